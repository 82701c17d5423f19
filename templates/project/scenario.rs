//! Runs a program against one recorded scenario. `bas2rs test` uses this same code.
//!
//! A scenario is the files that share a name: `NAME.stdout` and, where they are needed, `.stdin`,
//! `.args`, `.env`, `.status`, `.stderr` and the folders `.before` and `.after`.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

const FIXED_SETTINGS: [(&str, &str); 4] = [
    ("BASIC_NOW", "1983-08-30T16:22:36"),
    ("BASIC_SEED", "1"),
    ("BASIC_USER", "TESTER"),
    ("BASIC_PORT", "0"),
];
const MOST_OUTPUT_MIB: u64 = 64;

/// The path that its files share, without their endings.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Scenario(pub PathBuf);

/// What a run gave.
pub struct Outcome {
    pub stdout: Vec<u8>,
    pub stderr: String,
    pub status: i32,
    /// The data folder.
    pub data: PathBuf,
}

pub enum Mismatch {
    Contents { what: String, expected: String, actual: String },
    Other(String),
}

impl Scenario {
    pub fn part(&self, ending: &str) -> PathBuf {
        let mut name = self.0.clone().into_os_string();
        name.push(format!(".{ending}"));
        name.into()
    }

    pub fn lines(&self, ending: &str) -> io::Result<Vec<String>> {
        let bytes = read_if_there(&self.part(ending))?.unwrap_or_default();
        Ok(text(&bytes).lines().map(str::to_owned).collect())
    }

    /// Makes the folder `data` with the files of `.before`, and gives the program its arguments and settings.
    pub fn set_up(&self, program: &mut Command, data: &Path) -> io::Result<()> {
        fs::create_dir(data)?;
        copy_files(&self.part("before"), data)?;

        program.args(self.lines("args")?).envs(FIXED_SETTINGS);
        for line in self.lines("env")?.iter().filter(|line| !line.trim().is_empty()) {
            let invalid =
                || about(&self.part("env"))(io::Error::other(format!("{line:?} is not NAME=VALUE")));
            program.envs([line.split_once('=').ok_or_else(invalid)?]);
        }
        program.env("BASIC_DATA_DIR", std::path::absolute(data)?).current_dir(data);
        Ok(())
    }

    /// `scratch` is an empty folder.
    pub fn run(&self, mut program: Command, scratch: &Path, limit: Duration) -> io::Result<Outcome> {
        let [data, stdout, stderr] = ["data", "stdout", "stderr"].map(|name| scratch.join(name));
        self.set_up(&mut program, &data)?;

        let input = self.part("stdin");
        let input =
            if input.exists() { File::open(&input).map_err(about(&input))?.into() } else { Stdio::null() };
        program.stdin(input).stdout(File::create(&stdout)?).stderr(File::create(&stderr)?);
        let mut child = program.spawn()?;
        let status = wait(&mut child, limit, [&stdout, &stderr]).inspect_err(|_| {
            _ = child.kill();
            _ = child.wait();
        })?;
        let stderr = String::from_utf8_lossy(&fs::read(stderr)?).into_owned();
        Ok(Outcome { stdout: fs::read(stdout)?, stderr, status, data })
    }

    pub fn status(&self) -> io::Result<i32> {
        let lines = self.lines("status")?;
        let invalid = |_| about(&self.part("status"))(io::Error::other("it must hold a whole number"));
        lines.first().map_or(Ok(0), |line| line.trim().parse().map_err(invalid))
    }

    /// The lines of `.stderr` that the run's messages do not contain.
    pub fn missing_messages(&self, outcome: &Outcome) -> io::Result<Vec<String>> {
        Ok(self.lines("stderr")?.into_iter().filter(|line| !outcome.stderr.contains(line.trim())).collect())
    }

    pub fn compare(&self, outcome: &Outcome) -> io::Result<Vec<Mismatch>> {
        let mut found = Vec::new();
        match read_if_there(&self.part("stdout"))? {
            Some(expected) => found.extend(mismatch("stdout", &expected, &outcome.stdout)),
            None => found.push(Mismatch::Other("it has no .stdout file: record one with --bless".to_owned())),
        }
        let (expected, actual) = (self.status()?, outcome.status);
        if expected != actual {
            let remedy = "if that is right, put it in the .status file";
            found.push(Mismatch::Other(format!("the exit status is {actual}, not {expected}; {remedy}")));
        }
        for line in self.missing_messages(outcome)? {
            found.push(Mismatch::Other(format!("stderr lacks {line:?}")));
        }
        for name in files_under(&self.part("after"))? {
            let what = format!("the file {}", name.display());
            let expected = read_if_there(&self.part("after").join(&name))?.unwrap_or_default();
            match read_if_there(&outcome.data.join(&name))? {
                Some(actual) => found.extend(mismatch(&what, &expected, &actual)),
                None => found.push(Mismatch::Other(format!("{what} was not written"))),
            }
        }
        Ok(found)
    }
}

fn wait(child: &mut Child, limit: Duration, outputs: [&Path; 2]) -> io::Result<i32> {
    let started = Instant::now();
    loop {
        let ended = child.try_wait()?;
        if outputs.iter().flat_map(fs::metadata).any(|file| file.len() > MOST_OUTPUT_MIB << 20) {
            return Err(io::Error::other(format!("it printed more than {MOST_OUTPUT_MIB} MiB")));
        }
        if let Some(status) = ended {
            return status.code().ok_or_else(|| io::Error::other(format!("it was ended by {status}")));
        }
        if started.elapsed() > limit {
            return Err(io::Error::other(format!("it timed out after {} s", limit.as_secs())));
        }
        std::thread::sleep(
            (started.elapsed() / 4).clamp(Duration::from_millis(1), Duration::from_millis(20)),
        );
    }
}

/// An editor or Git may have changed the expected text's encoding, its line ends or its last newline.
pub fn matches(expected: &[u8], actual: &[u8]) -> bool {
    let as_edited = |actual: &str| {
        let expected = text(expected);
        let actual = if expected.contains("\r\n") { actual.replace("\r\n", "\n") } else { actual.to_owned() };
        let expected = expected.replace("\r\n", "\n");
        let lacks_newline = !expected.is_empty() && !expected.ends_with('\n');
        expected == actual || lacks_newline && actual.strip_suffix('\n') == Some(&expected)
    };
    let is_text = |actual: &&str| !actual.contains(['\0', char::REPLACEMENT_CHARACTER]);
    expected == actual || std::str::from_utf8(actual).ok().filter(is_text).is_some_and(as_edited)
}

fn mismatch(what: &str, expected: &[u8], actual: &[u8]) -> Option<Mismatch> {
    if matches(expected, actual) {
        return None;
    }
    let shown = [expected, actual].map(|bytes| text(bytes).replace("\r\n", "\n"));
    if shown[0] == shown[1] || shown.iter().any(|text| text.contains('\0')) {
        let same = expected.iter().zip(actual).take_while(|(one, other)| one == other).count();
        return Some(Mismatch::Other(format!("{what} differs from byte {same} on")));
    }
    let [expected, actual] = shown;
    Some(Mismatch::Contents { what: what.to_owned(), expected, actual })
}

fn text(bytes: &[u8]) -> String {
    let wide = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&bytes.as_chunks().0.iter().copied().map(unit).collect::<Vec<u16>>())
    };
    match bytes {
        [0xFF, 0xFE, rest @ ..] => wide(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => wide(rest, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => String::from_utf8_lossy(rest).into_owned(),
    }
}

/// The files at any depth, relative to `folder`, which need not exist.
pub fn files_under(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    let mut pending = if folder.exists() { vec![PathBuf::new()] } else { Vec::new() };
    while let Some(inner) = pending.pop() {
        for entry in fs::read_dir(folder.join(&inner)).map_err(about(folder))? {
            let entry = entry?;
            let list = if entry.file_type()?.is_dir() { &mut pending } else { &mut files };
            list.push(inner.join(entry.file_name()));
        }
    }
    files.sort();
    Ok(files)
}

pub fn copy_files(from: &Path, to: &Path) -> io::Result<()> {
    for name in files_under(from)? {
        let (original, copy) = (from.join(&name), to.join(&name));
        copy.parent().map_or(Ok(()), fs::create_dir_all)?;
        fs::write(copy, fs::read(&original).map_err(about(&original))?)?;
    }
    Ok(())
}

pub fn read_if_there(path: &Path) -> io::Result<Option<Vec<u8>>> {
    match fs::read(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        other => other.map(Some).map_err(about(path)),
    }
}

fn about(path: &Path) -> impl FnOnce(io::Error) -> io::Error {
    move |error| io::Error::new(error.kind(), format!("{}: {error}", path.display()))
}
