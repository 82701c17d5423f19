//! `--keep-basic`.

use crate::support::{Folder, finish};
use std::path::Path;

#[test]
fn each_line_stands_above_its_rust() {
    let folder =
        Folder::with(&[("a.bas", "10 REM SQUARES\n20 FOR I=1 TO 3\n30 PRINT I*I\n40 NEXT I\n50 END\n")]);
    folder.run("a.bas --keep-basic --out p", 0);
    let rust = folder.read("p/src/bin/a.rs");

    let lines: Vec<&str> = rust.lines().map(str::trim).collect();
    let after = |comment: &str| lines[lines.iter().position(|line| *line == comment).unwrap() + 1];
    assert!(after("// 20 FOR I=1 TO 3").starts_with("for i in"), "{rust}");
    assert!(after("// 30 PRINT I*I").starts_with("print"), "{rust}");
    assert_eq!([after("// 40 NEXT I"), after("// 50 END")], ["}", "Ok(())"], "{rust}");
}

#[test]
fn no_line_is_lost() {
    let programs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/programs");
    for path in
        ["microsoft/traps", "microsoft/sections", "iris/traps", "multics/control", "os3/subs", "ecma55/sums"]
    {
        let (folder, path) = (Folder::with(&[]), programs.join(path).with_extension("bas"));
        finish(folder.command("--keep-basic --out p").arg(&path), 0);

        let rust = folder.read(&format!("p/src/bin/{}.rs", path.file_stem().unwrap().display()));
        for line in std::fs::read_to_string(&path).unwrap().lines() {
            assert!(rust.contains(&format!(" {}\n", line.trim())), "{line} is not in:\n{rust}");
        }
    }
}
