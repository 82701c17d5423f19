//! Other processes, which only a program translated with `--allow-system` starts.

use crate::session::keyboard;
use crate::session::stop::{Result, Stop};
use crate::session::terminal;
use crate::storage::folder::Scratch;
use std::path::Path;
use std::process::{Command, ExitStatus};

/// The error of a statement that would start a process in a program translated without the flag.
pub fn needs_allow_system<T>(statement: &str) -> Result<T> {
    Err(Stop::error(format!("{statement} starts another process: translate with --allow-system")))
}

/// Hands `command` to the host's shell, in the data folder, and waits for it.
pub(crate) fn shell(command: &str) -> Result<ExitStatus> {
    let (shell, option) = if cfg!(windows) { ("cmd", "/C") } else { ("sh", "-c") };
    let folder = std::path::absolute(crate::storage::folder::root()).ok().filter(|folder| folder.is_dir());
    let mut child = Command::new(shell);
    child.args([option, command]).env_remove(keyboard::READ_AHEAD);
    if let Some(folder) = folder {
        child.env("BASIC_DATA_DIR", &folder).current_dir(folder);
    }
    terminal::before_waiting()?;
    child.status().map_err(|error| Stop::error(format!("cannot run {shell}: {error}")))
}

/// Has `bas2rs run` translate and run the BASIC text in `source`, on this program's terminal.
///
/// `options` name the dialect, and `settings` are added to the environment.
pub(crate) fn run_basic(options: &[&str], source: &Path, settings: &[(&str, &Path)]) -> Result<ExitStatus> {
    let translator = std::env::var_os("BAS2RS").filter(|name| !name.is_empty()).unwrap_or("bas2rs".into());
    let mut child = Command::new(&translator);
    child.arg("run").args(options).arg("--allow-system").arg(source).envs(settings.iter().copied());
    terminal::before_waiting()?;
    let outcome = Scratch::new().and_then(|scratch| keyboard::lend(&mut child, &scratch.path("stdin")));
    // The other program has ended its last line.
    terminal::with_page(|page| page.column = 0);
    outcome.map_err(|error| {
        let translator = translator.display();
        Stop::error(format!("cannot run {translator}: {error}; put bas2rs on PATH or name it in BAS2RS"))
    })
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_command_runs_in_the_data_folder() {
        let folder = crate::storage::folder::for_test();
        assert_eq!(shell("echo made > note; exit 3").unwrap().code(), Some(3));
        assert_eq!(std::fs::read_to_string(folder.path().join("note")).unwrap(), "made\n");
    }
}
