//! The names file, and `bas2rs names`.

use crate::support::{Folder, bas2rs, finish};
use std::path::Path;

const GAME: &str = "\
10 DIM G(3): K3=2: REM KLINGONS IN THIS QUADRANT
20 REM G(I) IS THE GALAXY
30 DEF FNS(X)=X*K3
40 INPUT A$: GOSUB 200
50 FOR I=1 TO 3
60 G(I)=FNS(I): PRINT G(I);
70 NEXT I
80 PRINT A$: GOSUB 300
90 END
100 PRINT \"NEVER\"
200 REM SHOW THEM
210 PRINT K3;G(1): RETURN
300 K3=K3-1
310 IF K3>0 THEN GOSUB 300
320 RETURN
";

fn game(names: &str) -> Folder {
    Folder::with(&[("game.bas", GAME), ("game.names.toml", names), ("bas2rs.flags", "--dialect microsoft")])
}

#[test]
fn variables_and_functions_get_their_names() {
    let folder = game(
        "[variables]\nk3 = \"klingons\"\n\"A$\" = \"reply\"\n\"G()\" = \"galaxy\"\n\
         [routines]\n30 = \"scaled\"\n50 = \"fill\"\n80 = \"finish\"\n210 = \"show\"\n300 = \"count_down\"\n",
    );
    assert!(!folder.run("game.bas --out p", 0).stderr.contains("warning"));

    let rust = folder.read("p/src/bin/game.rs");
    for text in
        ["klingons", "reply", "galaxy", "fn scaled(", "fn fill(", "fn finish(", "fn show(", "fn count_down("]
    {
        assert!(rust.contains(text), "{text} is not in:\n{rust}");
    }
    assert!(!["k3", "a_str", "gosub_3", "show_them"].iter().any(|old| rust.contains(old)), "{rust}");
}

#[test]
fn a_bad_entry_is_an_error_at_its_place() {
    for (entries, code, message) in [
        ("[variables]\nZ = \"zed\"", "E0047", "no variable Z"),
        ("[variables]\nG = \"galaxy\"", "E0047", "but it has G!()"),
        ("[routines]\n55 = \"half\"", "E0047", "no line 55"),
        ("[routines]\nFNS = \"scaled\"", "E0047", "no line number"),
        ("[variables]\nK3 = \"Klingons\"", "E0046", "not in snake case"),
        ("[variables]\nK3 = \"3k\"", "E0046", "does not start with a letter"),
        ("[variables]\nK3 = \"loop\"", "E0046", "keyword"),
        ("[variables]\nA$ = \"reply\"", "E0046", "quotation marks"),
        ("\n[functions]", "E0046", "unknown field"),
        ("[variables]\nK3 = \"i\"", "E0048", "the name of I! too"),
        ("variables.I = \"n\"\nvariables.K3 = \"n\"", "E0048", "the name of I! too"),
        ("variables.I = \"n\"\nroutines.200 = \"n\"", "E0048", "the name of I! too"),
        ("routines.200 = \"n\"\nroutines.300 = \"n\"", "E0048", "the function at line 200"),
        ("variables.I = \"n\"\nvariables.i = \"m\"", "E0048", "has the name `n` already"),
        ("[routines]\n200 = \"print\"", "E0048", "a function that the Rust of game.bas needs"),
    ] {
        let folder = game(entries);
        folder.run("game.bas --out p", 1).says(code).says(message).says("game.names.toml:2:");
        folder
            .run("check game.bas --format json", 1)
            .prints(r#""row":2"#)
            .prints(r#""file":"game.names.toml""#);
    }
}

#[test]
fn a_line_where_no_function_can_start_gets_the_reason() {
    for (line, reason) in [(100, "can never run"), (310, "can call itself"), (70, "nothing to do")] {
        game(&format!("[routines]\n{line} = \"part\"")).run("check game.bas", 0).says("W0012").says(reason);
    }
}

#[test]
fn a_sub_has_entries_of_its_own() {
    let names =
        "variables = { n = \"number\", \"twice:n\" = \"factor\" }\nroutines = { \"twice:10\" = \"double\" }";
    let program = "10 input n\n20 call \"twice\": n\n30 end\n10 sub \"twice\": n\n20 n=n*2\n30 subend\n";
    let folder = Folder::with(&[("a.basic", program), ("a.names.toml", names)]);
    folder.run("a.basic --out p", 0);
    let rust = folder.read("p/src/bin/a.rs");
    assert!(rust.contains("double(&mut number)") && rust.contains("fn double(factor: "), "{rust}");
}

#[test]
fn the_start_tells_of_each_variable_and_changes_nothing() {
    let folder = game("");
    folder.run("game.bas --out p", 0);
    let start = folder
        .run("names game.bas", 0)
        .prints("# set on 10, 300; read on 30, 210, 300, 310\n# 10: KLINGONS IN THIS QUADRANT\nK3 = \"k3\"\n")
        .prints("# 20: G(I) IS THE GALAXY\n\"G()\" = \"g\"\n")
        .prints("# called on 40\n200 = \"show_them\"\n");

    folder.write("game.names.toml", start.stdout);
    folder.run("game.bas --out p --check", 0);
}

/// With a name on every third line, so that cuts fall in every kind of place.
#[test]
fn no_cut_changes_what_a_program_does() {
    let programs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/programs");
    let folder = Folder::with(&[]);
    for (dialect, stem) in
        [("microsoft", "traps"), ("microsoft", "sections"), ("iris", "traps"), ("multics", "control")]
    {
        let original = |ending| std::fs::read_to_string(programs.join(format!("{dialect}/{stem}.{ending}")));
        let copy = |ending, text: &str| folder.write(&format!("{dialect}-{stem}.{ending}"), text);
        for ending in ["bas", "stdin", "stdout", "status"] {
            original(ending).into_iter().for_each(|text| copy(ending, &text));
        }

        let basic = original("bas").unwrap();
        let lines = basic.lines().step_by(3).filter_map(|line| line.split(' ').next());
        let names: String = lines.map(|line| format!("{line} = \"part_{line}\"\n")).collect();
        copy("names.toml", &format!("[routines]\n{names}"));
        copy("flags", &format!("--dialect {dialect}"));
    }
    finish(bas2rs().arg("test").arg(folder.path("")), 0).prints("4 passed");
}
