//! Translated programs as processes that are killed, and that meet on one file.

use crate::support::{Folder, finish};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::LazyLock;

/// Each reads a count, adds that many lines to `LOG`, begins one more, and asks again.
const LOGGERS: [(&str, &str); 4] = [
    (
        "os3",
        "10 FILE #1:\",LOG\"\n20 INPUT N\n30 FOR I=1 TO N\n40 PRINT #1:7;I;9\n50 NEXT I\n60 PRINT #1:8;\n",
    ),
    (
        "multics",
        "10 file #1:\"LOG\"\n20 input n\n30 for i=1 to n\n40 print #1:7;i;\n45 print #1:9\n50 next i\n60 print #1:8;\n",
    ),
    (
        "b1700",
        "10 FILES LOG\n20 INPUT N\n25 APPEND #1\n30 FOR I=1 TO N\n40 PRINT #1,7;I;9\n50 NEXT I\n60 PRINT #1,8;\n",
    ),
    (
        "microsoft",
        "20 INPUT N\n25 OPEN \"A\",1,\"LOG\"\n30 FOR I=1 TO N\n40 PRINT #1,7;I;:PRINT #1,9\n50 NEXT\n60 PRINT #1,8;\n",
    ),
];
const ASK_AGAIN: &str = "70 PRINT \"!\"\n80 INPUT N\n90 END\n";

static PROGRAMS: LazyLock<Vec<PathBuf>> = LazyLock::new(|| {
    let folder = Folder::with(&[]);
    for (dialect, text) in LOGGERS {
        folder.write(&format!("basic/log_{dialect}.bas"), format!("{text}{ASK_AGAIN}"));
        folder.write(&format!("basic/log_{dialect}.flags"), format!("--dialect {dialect}"));
    }
    folder.run("basic --out rust", 0);

    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("loggers");
    finish(
        Command::new("cargo").args(["build", "--target-dir"]).arg(&target).current_dir(folder.path("rust")),
        0,
    );
    LOGGERS.iter().map(|(dialect, _)| target.join(format!("debug/log_{dialect}"))).collect()
});

/// A running logger, which is killed when it is dropped.
struct Logger(Child);

impl Logger {
    fn start(program: &Path, data: &Folder, lines: u32) -> Self {
        let mut command = Command::new(program);
        command
            .current_dir(data.path(""))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let mut logger = Self(command.spawn().unwrap());
        writeln!(logger.0.stdin.as_mut().unwrap(), "{lines}").unwrap();
        logger
    }

    /// False if it ends without asking again.
    fn asks(&mut self) -> bool {
        let (stdout, mut byte) = (self.0.stdout.as_mut().unwrap(), [0]);
        while stdout.read_exact(&mut byte).is_ok() {
            if byte == *b"!" {
                return true;
            }
        }
        false
    }
}

impl Drop for Logger {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).unwrap();
    }
}

fn lines(data: &Folder) -> Vec<String> {
    data.read("LOG").lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

#[test]
fn a_kill_at_a_prompt_loses_nothing() {
    for program in PROGRAMS.iter() {
        let data = Folder::with(&[("LOG", "1\n")]);
        assert!(Logger::start(program, &data, 2).asks());
        assert_eq!(lines(&data), ["1", "7 1 9", "7 2 9", "8"], "{program:?}");
    }
}

#[test]
fn a_kill_while_writing_leaves_whole_lines_and_no_litter() {
    for program in PROGRAMS.iter() {
        let data = Folder::with(&[("LOG", "")]);
        let logger = Logger::start(program, &data, 900_000);
        while data.path("LOG").metadata().unwrap().len() == 0 {
            std::thread::yield_now();
        }
        drop(logger);

        assert!(Logger::start(program, &data, 0).asks());
        let lines = lines(&data);
        let expected = (1..lines.len()).map(|count| format!("7 {count} 9")).chain(["8".to_owned()]);
        assert!(expected.eq(lines), "{program:?}");
        assert_eq!(std::fs::read_dir(data.path("")).unwrap().count(), 1, "{program:?}");
    }
}

#[test]
fn a_second_writer_waits_for_the_first_or_gives_up() {
    let try_one = |program: &Path| {
        let data = Folder::with(&[("LOG", "")]);
        let mut first = Logger::start(program, &data, 1);
        assert!(first.asks());

        let mut impatient = Logger::start(program, &data, 3);
        assert!(!impatient.asks());
        let message = std::io::read_to_string(impatient.0.stderr.take().unwrap()).unwrap();
        assert!(message.contains("another program is writing it"), "{message}");

        let mut patient = Logger::start(program, &data, 2);
        drop(first);
        assert!(patient.asks());
        assert!(lines(&data).join(" ") == "7 1 9 8 7 1 9 7 2 9 8", "{program:?}");
    };
    std::thread::scope(|scope| {
        for program in PROGRAMS.iter() {
            scope.spawn(|| try_one(program));
        }
    });
}
