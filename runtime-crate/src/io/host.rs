//! Other processes, which only a program translated with `--allow-system` starts.

use crate::session::keyboard;
use crate::session::run::{owns_process, with_run};
use crate::session::stdio::READ_AHEAD;
use crate::session::stop::{Result, Stop};
use crate::session::terminal;
use crate::storage::folder::Scratch;
use std::collections::BTreeMap;
use std::io;
use std::path::Path;
use std::process::{Command, ExitStatus, Output};

/// The error of a statement that would start a process in a program translated without the flag.
pub fn needs_allow_system<T>(statement: &str) -> Result<T> {
    Err(Stop::error(format!("{statement} starts another process: translate with --allow-system")))
}

/// Hands `command` to the host's shell, in the data folder, and waits for it.
pub(crate) fn shell(command: &str) -> Result<ExitStatus> {
    shell_in(command, &crate::storage::folder::root(), &BTreeMap::new())
}

/// [`shell`] in `folder`, with `settings` added to its environment.
pub(crate) fn shell_in(
    command: &str,
    folder: &Path,
    settings: &BTreeMap<String, String>,
) -> Result<ExitStatus> {
    let (shell, option) = if cfg!(windows) { ("cmd", "/C") } else { ("sh", "-c") };
    let mut child = Command::new(shell);
    child.args([option, command]).envs(settings).env_remove(READ_AHEAD);
    if folder.is_dir() {
        child.current_dir(folder);
    }
    terminal::before_waiting()?;
    run_child(&mut child, Command::status)
        .map_err(|error| Stop::error(format!("cannot run {shell}: {error}")))
}

/// Runs `child` by `on_stdio` if the run has the process's terminal. Otherwise it gets no input, and its output is passed on.
fn run_child(
    child: &mut Command,
    on_stdio: impl FnOnce(&mut Command) -> io::Result<ExitStatus>,
) -> io::Result<ExitStatus> {
    with_run(|run| run.settings.export(child));
    if owns_process() {
        return on_stdio(child);
    }
    let Output { status, stdout, stderr } = child.env_remove(READ_AHEAD).output()?;
    terminal::with_page(|page| page.put(&stdout, 0));
    terminal::write_to_stderr(&String::from_utf8_lossy(&stderr));
    Ok(status)
}

/// Has `bas2rs run` translate and run the BASIC text in `source`, on this program's terminal.
///
/// `options` name the dialect, and `settings` are added to the environment.
pub(crate) fn run_basic(options: &[&str], source: &Path, settings: &[(&str, &Path)]) -> Result<ExitStatus> {
    let translator = std::env::var_os("BAS2RS").filter(|name| !name.is_empty()).unwrap_or("bas2rs".into());
    let mut child = Command::new(&translator);
    child.arg("run").args(options).arg("--allow-system").arg(source).envs(settings.iter().copied());
    terminal::before_waiting()?;
    let outcome = run_child(&mut child, |child| keyboard::lend(child, &Scratch::new()?.path("stdin")));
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
        let folder = crate::session::testing::begin_plain();
        assert_eq!(shell("echo made > note; exit 3").unwrap().code(), Some(3));
        assert_eq!(std::fs::read_to_string(folder.path().join("note")).unwrap(), "made\n");
    }
}
