//! A session, and the builders that set it up.

use super::console::{Console, Transcript};
use super::date_time::Clock;
use super::run::{SharedConsole, locked};
use super::settings::{Settings, TimeSource};
use super::stdio::Stdio;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::Duration;

/// The world in which a translated program runs: its console, clock, files and limits.
///
/// Each run in it starts afresh, and goes on with the input that the last one left. Sessions share
/// nothing, so any number can run at once, on as many threads.
pub struct Session {
    pub(super) settings: Settings,
    pub(super) console: SharedConsole,
    /// The console again, if it is ours and in memory.
    pub(super) transcript: Option<Arc<Mutex<Transcript>>>,
}

impl Session {
    /// A session with these lines as its input, which keeps what is printed.
    ///
    /// It ignores the environment. Until the builders say otherwise it has the current folder, the
    /// host's clock, no seed, the user `user`, port 0, no arguments and no limits.
    pub fn in_memory(input: impl AsRef<str>) -> Self {
        let input = input.as_ref().lines().map(str::to_owned).collect();
        let transcript = Arc::new(Mutex::new(Transcript { input, ..Transcript::default() }));
        Self { settings: Settings::default(), console: transcript.clone(), transcript: Some(transcript) }
    }

    /// The session of a translated program's binary: stdin, stdout, stderr, signals, arguments and `BASIC_` variables.
    pub fn of_process() -> Self {
        let session =
            Self { settings: Settings::of_process(), console: Arc::new(Mutex::new(Stdio)), transcript: None };
        #[cfg(feature = "record")]
        if let Some(recorder) = super::recorder::Recorder::of_process() {
            return session.console(recorder);
        }
        session
    }

    /// Gives it a console of the caller's own.
    #[must_use]
    pub fn console(mut self, console: impl Console + 'static) -> Self {
        self.settings.owns_process = false;
        Self { console: Arc::new(Mutex::new(console)), transcript: None, ..self }
    }

    /// Sets the folder under which the program's files lie.
    #[must_use]
    pub fn data_folder(mut self, folder: impl Into<PathBuf>) -> Self {
        self.settings.data_folder = folder.into();
        self
    }

    /// Sets the date and time, and how pauses pass.
    #[must_use]
    pub fn clock(mut self, clock: impl Clock + 'static) -> Self {
        self.settings.time = TimeSource::Own(Arc::new(clock));
        self
    }

    /// Fixes what randomizing picks, as `BASIC_SEED` does.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Self {
        self.settings.seed = Some(seed.to_string());
        self
    }

    /// Sets the user's name.
    #[must_use]
    pub fn user(mut self, name: impl Into<String>) -> Self {
        self.settings.user = name.into();
        self
    }

    /// Sets the number of the terminal's port, as `BASIC_PORT` does.
    #[must_use]
    pub fn port(mut self, number: u8) -> Self {
        self.settings.port = Some(number.to_string());
        self
    }

    /// Sets the command's arguments.
    #[must_use]
    pub fn arguments(mut self, arguments: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.settings.arguments = arguments.into_iter().map(Into::into).collect();
        self
    }

    /// Ends a run after so many steps: passes of loops, calls of recursive routines, CHAINs, pauses
    /// and lines of input.
    ///
    /// Only programs that were translated with `--lib` count the first two.
    #[must_use]
    pub fn step_limit(mut self, steps: u64) -> Self {
        self.settings.step_limit = Some(steps);
        self
    }

    /// Ends a run at its first step after this much real time.
    #[must_use]
    pub fn time_limit(mut self, time: Duration) -> Self {
        self.settings.time_limit = Some(time);
        self
    }

    /// Has the probes leave what they see in `trace`.
    #[cfg(feature = "explore")]
    pub(crate) fn traced(mut self, trace: super::probes::SharedTrace) -> Self {
        self.settings.trace = Some(trace);
        self
    }

    /// All that the runs have printed, if the session is [in memory](Self::in_memory).
    pub fn stdout(&self) -> String {
        self.transcript.as_ref().map(|transcript| locked(transcript).output.clone()).unwrap_or_default()
    }

    /// All their messages, if the session is [in memory](Self::in_memory).
    pub fn stderr(&self) -> String {
        self.transcript.as_ref().map(|transcript| locked(transcript).messages.clone()).unwrap_or_default()
    }
}

impl std::fmt::Debug for Session {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Session").field("data_folder", &self.settings.data_folder).finish_non_exhaustive()
    }
}
