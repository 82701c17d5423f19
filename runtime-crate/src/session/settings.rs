//! What a run takes from the world around it.

use super::date_time::Clock;
use std::path::PathBuf;
use std::process::Command;
use std::sync::Arc;
use std::time::Duration;

/// `seed`, `port` and a fixed time stay text, so that a bad one fails only the program that needs it.
#[derive(Clone)]
pub(crate) struct Settings {
    /// Whether the run has the process to itself, with its terminal and its signals.
    pub owns_process: bool,
    pub data_folder: PathBuf,
    pub time: TimeSource,
    pub seed: Option<String>,
    pub user: String,
    pub port: Option<String>,
    pub arguments: Vec<String>,
    pub step_limit: Option<u64>,
    pub time_limit: Option<Duration>,
    /// Where the run leaves what its probes have seen.
    #[cfg(feature = "probes")]
    pub trace: Option<super::probes::SharedTrace>,
}

#[derive(Clone)]
pub(crate) enum TimeSource {
    Host,
    /// `BASIC_NOW`.
    Fixed(String),
    Own(Arc<dyn Clock>),
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            owns_process: false,
            data_folder: ".".into(),
            time: TimeSource::Host,
            seed: None,
            user: "user".into(),
            port: None,
            arguments: Vec::new(),
            step_limit: None,
            time_limit: None,
            #[cfg(feature = "probes")]
            trace: None,
        }
    }
}

impl Settings {
    pub(super) fn of_process() -> Self {
        let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty());
        let text = |name| variable(name).map(|value| value.to_string_lossy().into_owned());
        let plain = Self::default();
        Self {
            owns_process: true,
            data_folder: variable("BASIC_DATA_DIR").map_or(plain.data_folder, PathBuf::from),
            time: text("BASIC_NOW").map_or(TimeSource::Host, TimeSource::Fixed),
            seed: text("BASIC_SEED"),
            user: ["BASIC_USER", "USER", "LOGNAME", "USERNAME"]
                .into_iter()
                .find_map(text)
                .unwrap_or(plain.user),
            port: text("BASIC_PORT"),
            arguments: std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()).collect(),
            ..plain
        }
    }

    /// The date and time as text, unless they are the host's.
    pub(crate) fn given_time(&self) -> Option<String> {
        match &self.time {
            TimeSource::Host => None,
            TimeSource::Fixed(text) => Some(text.clone()),
            TimeSource::Own(clock) => Some(clock.now().to_string()),
        }
    }

    /// Passes them on to a process, which may be a translated program.
    pub(crate) fn export(&self, child: &mut Command) {
        let folder = std::path::absolute(&self.data_folder).unwrap_or_else(|_| self.data_folder.clone());
        child.env("BASIC_DATA_DIR", folder).env("BASIC_USER", &self.user);

        for (name, value) in
            [("BASIC_NOW", &self.given_time()), ("BASIC_SEED", &self.seed), ("BASIC_PORT", &self.port)]
        {
            match value {
                Some(value) => child.env(name, value),
                None => child.env_remove(name),
            };
        }
    }
}
