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
    let refusal = folder.run("iris-file dump TEXT", 2).says("TEXT").stderr;
    assert_eq!(refusal.matches("error:").count(), 1, "{refusal}");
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

fn with_data() -> Folder {
    let folder = Folder::with(&[("data/3/NOTES", "old\r\n"), ("data/$LPT", "page"), ("data/read me", "")]);
    folder.run("iris-file create data/RATES formatted --items S5", 0);
    folder
}

#[test]
fn a_backup_restores_the_folder_and_replaces_nothing_unasked() {
    let folder = with_data();
    let dump = folder.run("iris-file dump data/RATES", 0).stdout;
    folder.run("iris-file backup data saved/monday", 0).says("3 files").says("read me is left out");
    folder.run("iris-file backup data saved/monday", 2).says("--force");
    folder.run("iris-file backup data saved/monday --force", 0);
    assert_eq!(folder.run("iris-file dump saved/monday/RATES", 0).stdout, dump);
    assert_eq!(std::fs::read_dir(folder.path("saved")).unwrap().count(), 1);

    folder.run("iris-file create data/RATES formatted --items D1 --force", 0);
    folder.write("data/LATER", "kept");
    folder.write("data/3/NOTES", "new");
    std::fs::rename(folder.path("data/3/NOTES"), folder.path("data/3/Notes")).unwrap();
    folder.run("iris-file restore saved/monday data", 2).says("--force");
    assert_eq!(folder.read("data/3/Notes"), "new");

    folder.run("iris-file restore saved/monday data --force", 0).says("LATER is not in the backup");
    folder.run("iris-file restore saved/monday fresh", 0);
    assert_eq!(folder.run("iris-file dump data/RATES", 0).stdout, dump);
    let texts = ["data/3/Notes", "fresh/3/NOTES", "fresh/$LPT", "data/LATER"].map(|name| folder.read(name));
    assert_eq!(texts, ["old\r\n", "old\r\n", "page", "kept"]);
}

#[test]
fn a_backup_never_takes_the_place_of_other_things() {
    let folder = with_data();
    folder.write("letters/one", "dear");
    folder.run("iris-file backup data letters --force", 2).says("not a backup");
    folder.run("iris-file backup data data --force", 2).says("is the backup");
    folder.run("iris-file backup data data/7", 2).says("logical unit");
    folder.run("iris-file backup absent saved", 2).says("no such folder");
    assert!(folder.read("letters/one") == "dear" && !folder.has("saved"));
}

#[test]
fn a_flawed_backup_restores_nothing() {
    let folder = with_data();
    folder.run("iris-file restore data fresh", 2).says("not a finished backup");
    folder.run("iris-file backup data saved", 0);
    folder.write("saved/3/NOTES", "odd\r\n");
    folder.run("iris-file restore saved fresh", 2).says("NOTES has changed");
    std::fs::remove_file(folder.path("saved/$LPT")).unwrap();
    folder.run("iris-file restore saved fresh", 2).says("$LPT is missing");
    folder.write("saved/.iris-backup.json", r#"{"version": 2}"#);
    folder.run("iris-file restore saved fresh", 2).says("version 2");
    assert!(!folder.has("fresh"));
}
