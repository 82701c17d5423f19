//! Puts a unit test inside a run whose console is in memory.

use super::console::Transcript;
use super::profile::Profile;
use super::run::{self, Run, locked, state};
use super::setup::Session;
use super::terminal;
use std::cell::OnceCell;
use std::sync::{Arc, Mutex};

#[derive(Default)]
struct Watched(OnceCell<Arc<Mutex<Transcript>>>);

/// Begins a run with an empty data folder, which lasts until it is dropped.
pub(crate) fn begin(profile: &'static Profile) -> tempfile::TempDir {
    begin_on(profile, false)
}

/// [`begin`], with a console that is a screen or not.
pub(crate) fn begin_on(profile: &'static Profile, is_screen: bool) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let session = Session::in_memory("").data_folder(folder.path());
    let mut new = Run::new(profile, session.settings, session.console);
    new.is_screen = is_screen;
    run::begin(new);
    state::<Watched>().0.set(session.transcript.unwrap()).unwrap();
    folder
}

/// [`begin`], in no dialect.
pub(crate) fn begin_plain() -> tempfile::TempDir {
    begin(&Profile::PLAIN)
}

fn with_transcript<T>(action: impl FnOnce(&mut Transcript) -> T) -> T {
    action(&mut locked(state::<Watched>().0.get().expect("the test should begin a run")))
}

/// What has been printed since the last call.
pub(crate) fn stdout() -> String {
    terminal::flush().unwrap();
    with_transcript(|transcript| std::mem::take(&mut transcript.output))
}

/// The messages since the last call.
pub(crate) fn stderr() -> String {
    with_transcript(|transcript| std::mem::take(&mut transcript.messages))
}

pub(crate) fn typed(text: &str) {
    with_transcript(|transcript| transcript.input.extend(text.lines().map(str::to_owned)));
}

/// What a file in the data folder holds, if it exists.
pub(crate) fn saved(folder: &tempfile::TempDir, name: &str) -> Option<String> {
    std::fs::read_to_string(folder.path().join(name)).ok()
}
