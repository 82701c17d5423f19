//! Other processes, which only a program translated with `--allow-system` starts.

use crate::stop::{Result, Stop};
use crate::terminal;
use std::process::{Command, ExitStatus};

/// The error of a statement that would start a process in a program translated without the flag.
pub fn needs_allow_system<T>(statement: &str) -> Result<T> {
    Err(Stop::error(format!("{statement} starts another process: translate with --allow-system")))
}

/// Hands `command` to the host's shell, in the data folder, and waits for it.
pub(crate) fn shell(command: &str) -> Result<ExitStatus> {
    let (shell, option) = if cfg!(windows) { ("cmd", "/C") } else { ("sh", "-c") };
    let folder = std::path::absolute(crate::folder::root()).ok().filter(|folder| folder.is_dir());
    let mut child = Command::new(shell);
    child.args([option, command]);
    if let Some(folder) = folder {
        child.env("BASIC_DATA_DIR", &folder).current_dir(folder);
    }
    terminal::flush()?;
    child.status().map_err(|error| Stop::error(format!("cannot run {shell}: {error}")))
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_command_runs_in_the_data_folder() {
        let folder = crate::folder::for_test();
        assert_eq!(shell("echo made > note; exit 3").unwrap().code(), Some(3));
        assert_eq!(std::fs::read_to_string(folder.path().join("note")).unwrap(), "made\n");
    }
}
