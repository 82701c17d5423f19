//! IRIS programs as real processes: ports on one data folder, crashes, signals and a terminal.
//!
//! The executable is both the tests and the programs that they run, so it has a harness of its own:
//! started with `IRIS_TEST_PROGRAM` set, it is that program.

#[cfg(unix)]
mod backups;
#[cfg(unix)]
mod failures;
#[cfg(unix)]
mod permissions;
mod sharing;
#[cfg(unix)]
mod terminal;
#[cfg(unix)]
mod texts;

use basic_runtime::iris::{Entry, ExitCode, Result, Text, start_chained};
use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdout, Command, Stdio};

const PROGRAM: &str = "IRIS_TEST_PROGRAM";

/// Functions with their names.
macro_rules! named {
    ($($function:ident),* $(,)?) => { &[$((stringify!($function), $function)),*] };
}
use named;

type Tests = &'static [(&'static str, fn())];
type Programs = &'static [(&'static str, Entry)];

const SUITES: &[(Tests, Programs)] = &[
    (sharing::TESTS, sharing::PROGRAMS),
    #[cfg(unix)]
    (failures::TESTS, failures::PROGRAMS),
    #[cfg(unix)]
    (terminal::TESTS, terminal::PROGRAMS),
    #[cfg(unix)]
    (texts::TESTS, texts::PROGRAMS),
    #[cfg(unix)]
    (backups::TESTS, backups::PROGRAMS),
    #[cfg(unix)]
    (permissions::TESTS, permissions::PROGRAMS),
];

fn main() -> ExitCode {
    if let Ok(wanted) = std::env::var(PROGRAM) {
        let programs: Vec<_> = SUITES.iter().flat_map(|suite| suite.1).copied().collect();
        let (_, first) = programs.iter().find(|(name, _)| *name == wanted).expect("a program of that name");
        return start_chained(*first, &programs);
    }
    let (options, filters): (Vec<_>, Vec<_>) =
        std::env::args().skip(1).partition(|word| word.starts_with('-'));
    let has = |option: &str| options.iter().any(|given| given == option);
    let mut status = ExitCode::SUCCESS;
    for (name, test) in SUITES.iter().flat_map(|suite| suite.0) {
        if has("--ignored") || !(filters.is_empty() || filters.iter().any(|filter| name.contains(filter))) {
            continue;
        } else if has("--list") {
            println!("{name}: test");
        } else if std::panic::catch_unwind(test).is_ok() {
            println!("test {name} ... ok");
        } else {
            println!("test {name} ... FAILED");
            status = ExitCode::FAILURE;
        }
    }
    status
}

/// A data folder.
struct Site(tempfile::TempDir);

impl Site {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn prepare(&self, mut command: Command, program: &str, port: usize) -> Command {
        command
            .env(PROGRAM, program)
            .env("BASIC_DATA_DIR", self.0.path())
            .env("BASIC_PORT", port.to_string());
        command.stdin(Stdio::piped()).stdout(Stdio::piped());
        command
    }

    fn command(&self, program: &str, port: usize) -> Command {
        self.prepare(Command::new(std::env::current_exe().unwrap()), program, port)
    }

    fn start(&self, program: &str, port: usize) -> Port {
        Port::new(&mut self.command(program, port))
    }

    fn run(&self, program: &str) -> String {
        self.start(program, 0).finish()
    }
}

/// A running program, which does not outlive its test.
struct Port {
    child: Child,
    output: BufReader<ChildStdout>,
}

impl Port {
    fn new(command: &mut Command) -> Self {
        let mut child = command.spawn().unwrap();
        Self { output: BufReader::new(child.stdout.take().unwrap()), child }
    }

    fn line(&mut self) -> String {
        let mut line = String::new();
        assert!(self.output.read_line(&mut line).unwrap() > 0, "the program has ended");
        line.trim().to_owned()
    }

    /// Types a line at an INPUT without a prompt, and gives the next line of output without the echo.
    fn ask(&mut self, reply: &str) -> String {
        writeln!(self.child.stdin.as_mut().unwrap(), "{reply}").unwrap();
        self.line().strip_prefix(reply).unwrap().trim().to_owned()
    }

    /// Ends its input, and gives the rest of its output, single-spaced, once it has succeeded.
    fn finish(mut self) -> String {
        drop(self.child.stdin.take());
        let output = std::io::read_to_string(&mut self.output).unwrap();
        assert!(self.child.wait().unwrap().success(), "the program failed after {output:?}");
        output.split_whitespace().collect::<Vec<_>>().join(" ")
    }
}

impl Drop for Port {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

fn string(size: i64, value: &str) -> Result<Text> {
    let mut text = Text::default();
    text.dim(size).and(text.set(value)).map(|()| text)
}
