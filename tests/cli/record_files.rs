//! `record-file`.

use crate::support::Folder;

/// `AB,1` and `é`, in records of six bytes.
const EBCDIC: &[u8] = b"\xc1\xc2\x6b\xf1\x40\x40\x51\x40\x40\x40\x40\x40";

#[test]
fn records_convert_there_and_back() {
    let forms: [(&[u8], &str); 3] = [
        (EBCDIC, "--record-size 6"),
        (b"AB,1 \xe9    ", "--record-size 5 --code ascii"),
        (b"\xc1\xc2\x6b\xf1\x15\x51\x15", "--lines"),
    ];
    for (records, layout) in forms {
        let folder = Folder::with(&[]);
        folder.write("OLD", records);

        folder.run(&format!("record-file import OLD TEXT {layout}"), 0).says("2 records");
        assert_eq!(folder.read("TEXT"), "AB,1\né\n");

        folder.run(&format!("record-file export TEXT TEXT {layout}"), 2).says("--force");
        folder.run(&format!("record-file export TEXT TEXT {layout} --force"), 0);
        assert_eq!(std::fs::read(folder.path("TEXT")).unwrap(), records);
    }
}

#[test]
fn what_would_be_changed_or_cut_is_refused() {
    let folder = Folder::with(&[("TEXT", "SHORT\nTOO LONG\n€\n"), ("KEPT", "old")]);
    folder.write("RECORDS", EBCDIC);
    folder.write("PACKED", b"\xc1\x01\x2c");

    for (command, reason) in [
        ("import RECORDS KEPT --record-size 5", "record 3 has only 2 of 5 bytes"),
        ("import PACKED KEPT --record-size 3", "record 1 has the control code 01 in column 2"),
        ("import ABSENT KEPT --lines", "ABSENT"),
        ("import RECORDS KEPT", "--record-size"),
        ("export TEXT KEPT --record-size 6", "line 2 has 8 characters"),
        ("export TEXT KEPT --record-size 9", "line 3 has '€'"),
        ("export RECORDS KEPT --record-size 6", "EBCDIC"),
    ] {
        folder.run(&format!("record-file {command} --force"), 2).says(reason);
        assert_eq!(folder.read("KEPT"), "old");
    }
}
