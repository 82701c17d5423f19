//! Damaged copies of the test programs: none makes bas2rs panic, and rustc accepts whatever `check` does.

use crate::support::{Folder, finish, seeds};
use fastrand::Rng;
use std::path::Path;
use std::process::Command;

/// Names, numbers and strings are one piece each, and so is any other character.
fn pieces(line: &str) -> Vec<String> {
    let mut pieces: Vec<String> = Vec::new();
    for character in line.chars() {
        let is_wordy = |c: char| c.is_ascii_alphanumeric() || "$.%".contains(c);
        let goes_on = |last: &&mut String| match last.strip_prefix('"') {
            Some(rest) => !rest.ends_with('"'),
            None => last.ends_with(is_wordy) && is_wordy(character),
        };
        match pieces.last_mut().filter(goes_on) {
            Some(last) => last.push(character),
            None => pieces.push(character.into()),
        }
    }
    pieces
}

/// Pieces of one kind can often stand for each other.
fn kind(piece: &str) -> (bool, bool, bool, bool) {
    let starts = |test: fn(&char) -> bool| piece.chars().next().as_ref().is_some_and(test);
    (
        starts(char::is_ascii_digit),
        starts(char::is_ascii_alphabetic),
        piece.ends_with(['$', '"']),
        piece.len() > 2 && starts(char::is_ascii_alphabetic),
    )
}

fn mutant(program: &str, rng: &mut Rng) -> String {
    let mut lines: Vec<Vec<String>> = program.lines().map(pieces).filter(|line| line.len() > 2).collect();
    let stock = lines.concat();
    for _ in 0..rng.usize(1..5) {
        let (here, other) = (rng.usize(..lines.len()), lines[rng.usize(..lines.len())].clone());
        let line = &mut lines[here];
        match rng.u8(..8) {
            0 => drop(line.splice(1.., other[1..].iter().cloned())),
            1 => drop(line.splice(1.., [" GOTO ".to_owned(), other[0].clone()])),
            2 => drop(line.splice(1.., [" GOSUB ".to_owned(), other[0].clone()])),
            3 => drop(line.splice(1.., [" REM".to_owned()])),
            _ => {
                let place = rng.usize(1..line.len());
                let alike: Vec<&String> =
                    stock.iter().filter(|piece| kind(piece) == kind(&line[place])).collect();
                line[place] = rng.choice(alike).unwrap_or(&line[place]).clone();
            }
        }
    }
    lines.iter().map(|line| line.concat() + "\n").collect()
}

fn programs_in(folder: &Path) -> Vec<String> {
    let mut paths: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let programs = paths.iter().filter(|path| path.extension().is_some_and(|ending| ending == "bas"));
    programs
        .filter_map(|path| std::fs::read_to_string(path).ok())
        .filter(|text| text.lines().count() > 3)
        .collect()
}

#[test]
fn rustc_accepts_whatever_check_accepts() {
    let folder = Folder::with(&[]);
    let corpus = std::env::var_os("BAS2RS_TEST_CORPUS")
        .map_or(Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/programs"), Into::into);
    for entry in corpus.read_dir().unwrap().map(Result::unwrap) {
        let (dialect, programs) = (entry.file_name().into_string().unwrap(), programs_in(&entry.path()));
        folder.write(&format!("in/{dialect}/bas2rs.flags"), format!("--dialect {dialect}"));
        for seed in seeds() {
            let mut rng = Rng::with_seed(seed);
            let Some(program) = rng.choice(&programs) else { break };
            let (name, text) = (format!("in/{dialect}/{dialect}_{seed}.bas"), mutant(program, &mut rng));
            folder.write(&name, &text);
            let checked = folder.command(&format!("check {name}")).output().unwrap();
            match checked.status.code() {
                Some(0) => {}
                Some(1) => std::fs::remove_file(folder.path(&name)).unwrap(),
                _ => panic!("{text}\n{}", String::from_utf8_lossy(&checked.stderr)),
            }
        }
    }
    folder.run("in --out rust", 0);
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("mutants");
    let mut check = Command::new(env!("CARGO"));
    check
        .args(["check", "--quiet", "--keep-going", "--target-dir"])
        .arg(target)
        .current_dir(folder.path("rust"));
    finish(&mut check, 0);
}
