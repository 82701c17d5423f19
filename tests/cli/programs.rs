//! The BASIC programs in tests/programs and the example application, against their transcripts.

#[test]
fn every_program_matches_its_transcripts() {
    let mut test = crate::support::bas2rs();
    let ran = test
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .args(["test", "../tests/programs", "../examples/stock"])
        .output()
        .unwrap();
    let [stdout, stderr] = [&ran.stdout, &ran.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    let news: Vec<&str> = stdout.lines().filter(|line| !line.starts_with("ok ")).collect();
    assert!(ran.status.success() && stderr.is_empty(), "{}\n{stderr}", news.join("\n"));
}
