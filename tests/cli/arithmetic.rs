//! `--arithmetic original`: that the analysis keeps its results, and what the flag does around them.

use crate::support::{Folder, seeds};

/// Near where some machine's whole numbers end, or not exact on any.
const CONSTANTS: [&str; 16] = [
    "0", "1", "2", "3", "7", "10", "100", "4097", "11585", "8388607", "9999999", ".5", ".1", "19.99", ".001",
    "2.50",
];
const VARIABLES: [&str; 4] = ["A", "B", "C", "D"];

/// Makes programs that all three dialects accept. A constant is written `{n}`, by its place in [`CONSTANTS`].
struct Maker(fastrand::Rng);

impl Maker {
    fn constant(&mut self) -> String {
        format!("{{{}}}", self.0.usize(..CONSTANTS.len()))
    }

    fn place(&mut self) -> String {
        match self.0.u8(..5) {
            0 => "V(I)".to_owned(),
            _ => VARIABLES[self.0.usize(..VARIABLES.len())].to_owned(),
        }
    }

    fn expr(&mut self, depth: u8) -> String {
        if depth == 0 {
            return [self.constant(), self.place(), "I".to_owned()][self.0.usize(..3)].clone();
        }
        let (left, right) = (self.expr(depth - 1), self.expr(depth - 1));
        let divisor = format!("{{{}}}", self.0.usize(1..CONSTANTS.len()));
        match self.0.u8(..10) {
            0 => format!("INT({left}/{divisor})"),
            1 => format!("({left}-INT({left}/{divisor})*{divisor})"),
            2 => format!("{left}/{divisor}*{divisor}"),
            3 => format!("INT({left})"),
            4 => format!("ABS({left})"),
            5 | 6 => format!("({left}+{right})"),
            7 => format!("({left}-{right})"),
            _ => format!("{left}*{right}"),
        }
    }

    fn program(&mut self) -> String {
        let mut statements = Vec::new();
        for _ in 0..3 {
            statements.push(format!("LET {}={}", VARIABLES[self.0.usize(..4)], self.constant()));
            statements.push(
                ["FOR I={1} TO {4}", "FOR I={4} TO {1} STEP -{2}", "FOR I={1} TO {2} STEP {12}"]
                    [self.0.usize(..3)]
                .into(),
            );
            for _ in 0..3 {
                if self.0.u8(..3) == 0 {
                    let (skipped_to, relation) =
                        (102 + statements.len(), ["<", "=", ">="][self.0.usize(..3)]);
                    statements.push(format!(
                        "IF {}{relation}{} THEN {skipped_to}",
                        self.expr(1),
                        self.expr(0)
                    ));
                }
                let (place, depth) = (self.place(), self.0.u8(1..3));
                statements.push(format!("LET {place}={}", self.expr(depth)));

                // The second and third number show the digits that the first does not.
                statements
                    .push(format!("PRINT {place};{place}-INT({place});{place}-INT({place}/{{6}})*{{6}}"));
            }
            statements.push("NEXT I".to_owned());
        }
        statements.push("END".to_owned());
        statements.iter().zip(100..).map(|(statement, number)| format!("{number} {statement}\n")).collect()
    }
}

fn filled(program: &str, constant: impl Fn(usize) -> String) -> String {
    (0..CONSTANTS.len())
        .fold(program.to_owned(), |text, index| text.replace(&format!("{{{index}}}"), &constant(index)))
}

/// A program's twin reads every constant as input, so nothing can be proved about it.
#[test]
fn no_proof_assumes_more_digits_than_the_machine_had() {
    let name_of = |index: usize| format!("{}{}", ["K", "L"][index / 10], index % 10);
    let inputs: String =
        (0..CONSTANTS.len()).map(|index| format!("{} INPUT {}\n", index + 1, name_of(index))).collect();
    let flags = ["multics", "os3", "microsoft", "multics --precision extended"];

    let folder = Folder::with(&[]);
    for seed in seeds() {
        let program = format!("99 PRINT \"START\"\n{}", Maker(fastrand::Rng::with_seed(seed)).program());
        folder.write(&format!("plain{seed}.bas"), filled(&program, |index| CONSTANTS[index].to_owned()));
        folder.write(&format!("twin{seed}.bas"), format!("{inputs}{}", filled(&program, name_of)));
        folder.write(&format!("twin{seed}.stdin"), CONSTANTS.join("\n") + "\n");
        for name in ["plain", "twin"] {
            let flags = format!("--arithmetic original --dialect {}", flags[seed as usize % flags.len()]);
            folder.write(&format!("{name}{seed}.flags"), flags);
            folder.write(&format!("{name}{seed}.stdout"), "");
        }
    }
    folder.run("test . --bless", 0);

    for seed in seeds() {
        let [plain, twin] = ["plain", "twin"].map(|name| folder.read(&format!("{name}{seed}.stdout")));
        let printed = |text: &str| text.split_once("START").unwrap().1.to_owned();
        assert_eq!(
            printed(&plain),
            printed(&twin),
            "seed {seed}:\n{}",
            folder.read(&format!("plain{seed}.bas"))
        );
    }
}

const TENTHS: &str = "10 FOR X=1 TO 2 STEP .1\n20 NEXT X\n30 END\n";

#[test]
fn check_names_the_flag_where_a_loop_went_another_way() {
    let folder = Folder::with(&[("tenths.bas", TENTHS), ("halves.bas", &TENTHS.replace(".1", ".5"))]);
    let report = |arguments: &str| folder.run(&format!("check --format json {arguments}"), 0).stdout;

    let warned = report("tenths.bas --dialect os3");
    assert!(
        warned.contains("makes 10 passes, and made 11") && warned.contains("--arithmetic original"),
        "{warned}"
    );
    for quiet in [
        "halves.bas --dialect os3",
        "tenths.bas --dialect os3 --arithmetic original",
        "tenths.bas --dialect b1700",
    ] {
        assert!(!report(quiet).contains("passes"), "{quiet}");
    }
    assert!(report("tenths.bas --dialect b1700 --arithmetic original").contains("no specification"));
}

#[test]
fn data_files_open_under_the_other_arithmetic() {
    let programs = [
        (
            "multics",
            "10 file #1: \"n\"\n20 write #1: 1.5, 1234\n30 end\n",
            "10 file #1: \"n\"\n20 read #1: a, b\n30 print a*b\n40 end\n",
        ),
        (
            "microsoft",
            "10 OPEN \"R\",1,\"N\",12:FIELD 1,4 AS A$,8 AS B$:LSET A$=MKS$(1.5):LSET B$=MKD$(1234):PUT 1,1\n",
            "10 OPEN \"R\",1,\"N\",12:FIELD 1,4 AS A$,8 AS B$:GET 1,1:PRINT CVS(A$)*CVD(B$)\n",
        ),
    ];
    for (dialect, writer, reader) in programs {
        for [writing, reading] in [["ieee", "original"], ["original", "ieee"]] {
            let folder = Folder::with(&[("write.bas", writer), ("read.bas", reader)]);
            folder.run(&format!("run write.bas --dialect {dialect} --arithmetic {writing}"), 0);
            folder.run(&format!("run read.bas --dialect {dialect} --arithmetic {reading}"), 0).prints("1851");
        }
    }
}

#[test]
fn a_sub_takes_the_arithmetic_of_its_caller() {
    let counter = "10 sub \"count\"\n20 for x=1 to 2 step .1\n30 n=n+1\n40 next x\n50 print n\n60 subend\n";
    let caller = "10 call \"count\"\n20 end\n";
    let folder = Folder::with(&[
        ("count.basic", counter),
        ("host.basic", caller),
        ("host.stdout", " 10 \n"),
        ("machine.basic", caller),
        ("machine.flags", "--arithmetic original"),
        ("machine.stdout", " 11 \n"),
    ]);
    folder.run("test .", 0).prints("2 passed");
}
