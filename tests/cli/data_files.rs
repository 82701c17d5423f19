//! `iris-file` and `convert-numeric-file`.

use crate::support::Folder;

#[test]
fn each_kind_of_iris_file_survives_a_dump() {
    let folder = Folder::with(&[]);
    for (name, kind) in [
        ("F", "formatted --items S20,D2,B4"),
        ("C", "contiguous --records 3 --words 8"),
        ("X", "indexed --records 3 --words 8 --key-words 2,4"),
        ("P@", "polyfile --records 3 --words 8 --key-bytes 5"),
    ] {
        folder.run(&format!("iris-file create {name} {kind}"), 0);
        folder.run(&format!("iris-file create {name} {kind}"), 2).says("--force");
        let dump =
            folder.run(&format!("iris-file dump {name}"), 0).prints(kind.split(' ').next().unwrap()).stdout;
        folder.write("dump", format!("\u{feff}{}\r\n", dump.replace('\n', "\r\n")));
        folder.run(&format!("iris-file load COPY{name} dump"), 0);
        assert_eq!(folder.run(&format!("iris-file dump COPY{name}"), 0).stdout, dump);
    }
}

#[test]
fn a_bad_dump_leaves_the_old_file() {
    let folder = Folder::with(&[("TEXT", "no database")]);
    folder.run("iris-file create F formatted --items S5", 0);
    let dump = folder.run("iris-file dump F", 0).stdout;
    folder.write("cut", &dump[..dump.len() - 5]);
    folder.run("iris-file load F cut --force", 2).says("line 4 of the dump");
    assert_eq!(folder.run("iris-file dump F", 0).stdout, dump);
    folder.run("iris-file dump TEXT", 2).says("TEXT");
    folder.run("iris-file dump ABSENT", 2).says("ABSENT");
    folder.run("iris-file create G formatted --items D5", 2).says("D1 to D4");
    assert!(!folder.has("ABSENT") && folder.read("TEXT") == "no database");
}

#[test]
fn a_numeric_file_converts_there_and_back() {
    let folder = Folder::with(&[
        ("w.basic", "10 file #1: \"n\"\n20 write #1: 1.5, -2, 1e20\n30 end\n"),
        ("w.stdout", ""),
    ]);
    folder.run("test w.basic --bless", 0);
    folder.run("convert-numeric-file w.after/n wide --to extended", 0).says("3 numbers");
    folder.run("convert-numeric-file w.after/n wide --to extended", 2).says("--force");
    folder.run("convert-numeric-file wide wide --to extended", 2).says("already");
    folder.run("convert-numeric-file wide wide --to single", 0);
    let [old, new] = ["w.after/n", "wide"].map(|name| std::fs::read(folder.path(name)).unwrap());
    assert_eq!(old, new);
}
