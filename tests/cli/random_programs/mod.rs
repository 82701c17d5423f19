//! Random programs translate, compile, and print what an interpreter prints.

mod iris;
mod microsoft;

use crate::support::{Folder, seeds};

/// A program, and what its interpreter made of it.
struct Sample {
    text: String,
    printed: Vec<f64>,
    failed: bool,
}

/// A printed number may be out by `tolerance` times its size.
fn compare(dialect: &str, tolerance: f64, make: impl Fn(fastrand::Rng) -> Sample) {
    let samples: Vec<(u64, Sample)> =
        seeds().map(|seed| (seed, make(fastrand::Rng::with_seed(seed)))).collect();
    let folder = Folder::with(&[]);
    for (seed, sample) in &samples {
        folder.write(&format!("p{seed}.bas"), &sample.text);
        folder.write(&format!("p{seed}.status"), format!("{}\n", u8::from(sample.failed)));
        folder.write(&format!("p{seed}.stdout"), "");
    }
    folder.run(&format!("test . --dialect {dialect} --bless"), 0);

    let differs = |(seed, expected): &&(u64, Sample)| {
        let (stdout, status) = (folder.read(&format!("p{seed}.stdout")), format!("p{seed}.status"));
        let printed: Vec<f64> = stdout.split_whitespace().map(|number| number.parse().unwrap()).collect();
        let failed = folder.has(&status) && folder.read(&status).trim() != "0";

        let agree = |(a, b): (&f64, &f64)| (a - b).abs() <= a.abs() * tolerance + 1e-37;
        let same = printed.len() == expected.printed.len()
            && printed.iter().zip(&expected.printed).all(agree)
            && failed == expected.failed;
        if !same {
            println!("seed {seed}:\n{}expected {:?} {}", expected.text, expected.printed, expected.failed);
            println!("printed  {printed:?} {failed}");
        }
        !same
    };
    assert_eq!(samples.iter().filter(differs).count(), 0);
}

#[test]
fn microsoft_programs_do_what_an_interpreter_does() {
    compare("microsoft", 1e-6, microsoft::sample);
}

#[test]
fn iris_programs_do_what_an_interpreter_does() {
    compare("iris", 0.0, iris::sample);
}
