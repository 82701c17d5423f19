//! Starts bas2rs in temporary folders, with one cache for all the tests.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

pub fn bas2rs() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_bas2rs"));
    command.env("BAS2RS_CACHE", Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache"));
    command
}

/// The seeds of a random test. `BAS2RS_TEST_SEEDS=100..400` tries others than the usual ones.
pub fn seeds() -> std::ops::Range<u64> {
    let seeds = std::env::var("BAS2RS_TEST_SEEDS").unwrap_or("0..25".into());
    let (first, end) = seeds.split_once("..").unwrap();
    first.parse().unwrap()..end.parse().unwrap()
}

pub const HELLO: &str = "10 PRINT \"HELLO\"\n20 END\n";
pub const DOUBLE: &str = "10 INPUT A\n20 PRINT A*2\n30 END\n";
pub const BROKEN: &str = "10 PRINT \"FIRST\"\n20 PRINT )(\n30 END\n";

/// A temporary folder in which commands run.
pub struct Folder(tempfile::TempDir);

#[derive(Debug)]
pub struct Ran {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn has(&self, name: &str) -> bool {
        self.path(name).exists()
    }

    /// The arguments are written as in a shell.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = bas2rs();
        command.current_dir(&self.0).args(shlex::split(arguments).unwrap());
        command
    }

    #[track_caller]
    pub fn run(&self, arguments: &str, status: i32) -> Ran {
        finish(&mut self.command(arguments), status)
    }
}

#[track_caller]
pub fn finish(command: &mut Command, status: i32) -> Ran {
    let output = command.output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    let ran = Ran { status: output.status.code(), stdout, stderr };
    assert_eq!(ran.status, Some(status), "{}\n{}", ran.stdout, ran.stderr);
    ran
}

impl Ran {
    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert!(self.stdout.contains(text), "stdout lacks {text:?}:\n{}", self.stdout);
        self
    }

    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "stderr lacks {text:?}:\n{}", self.stderr);
        self
    }
}
