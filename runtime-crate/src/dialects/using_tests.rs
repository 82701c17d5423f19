//! The USING fields of Multics and OS/3, side by side.

use super::multics::print::USING as MULTICS;
use super::os3::print::USING as OS3;
use crate::io::using::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn filled(style: &'static UsingRules, field: &str, value: Value) -> Result<String, Misfit> {
    let mut output = String::new();
    Format::new(style, field).fill(value, &mut output).map(|()| output)
}

fn check(style: &'static UsingRules, precision: u32, rows: &[(&str, f64, &str)]) {
    for &(field, value, expected) in rows {
        assert_eq!(
            filled(style, field, Value::number(value, precision)).unwrap(),
            expected,
            "{field} {value}"
        );
    }
}

#[test]
fn multics_numbers() {
    let rows = [
        ("-#", 58.0, "58"),
        ("-#", -58.0, "**"),
        ("+#", 0.0, "+0"),
        ("+", 0.0, "*"),
        ("-#.#", -0.25, "-0.3"),
        ("-.#", 0.25, "0.3"),
        ("-.#", -0.25, "-.3"),
        ("$#.# each", 3.0, " $3.0 each"),
        ("$+#,###", -640.0, "  $-640"),
        ("$#,###.# net", 1e6, "***,***.* net"),
        ("-##/##", 7.0, "     7"),
        ("-.##########", 0.5, "0.50000000??"),
        ("+#.#########^^^^^", 250.0, "+2.5000000?? E+2 "),
        ("-##.#^^^^^", 0.0, " 00.0 E+0 "),
        ("+#.#^^^^^", 9.97e-13, "+1.0 E-12"),
        ("-.##^^^^^", 31.0, " .31 E+2 "),
    ];
    check(&MULTICS, 9, &rows);
}

#[test]
fn os3_numbers() {
    let rows = [
        ("-#.#", 0.25, "  .3"),
        ("-#", 0.25, " 0"),
        ("$#.#", 3.0, "$3.0"),
        ("$#.#", -3.0, "****"),
        ("$+.#", 1.5, "****"),
        ("$#,###.# NET", 1e6, "******** NET"),
        ("$#,###", -640.0, " $-640"),
        ("-##/##", 7.0, "   / 7"),
        ("-.#########", 0.00123456789, " .00123456?"),
        ("-#.#^^^^^", 31.0, "31.0 E+00"),
        ("-#.#↑↑↑↑↑", -31.0, "-3.1 E+01"),
        ("+#.#^^^^^", 0.0, " +.0 E+00"),
        ("-#. COSTS $5.", 2.0, " 2. COSTS $5."),
    ];
    check(&OS3, 6, &rows);
}

#[test]
fn strings_are_cut_at_the_far_end() {
    let text = |field, text| filled(&OS3, field, Value::Text(text)).unwrap();
    assert_eq!([text("<#/#", "été!"), text(">#/#", "été!"), text(">##", "#")], ["ét/é", "té/!", "  #"]);
}

#[test]
fn misfits() {
    let number = |field| filled(&MULTICS, field, Value::number(1.0, 9)).unwrap_err();
    assert_eq!(number("none"), Misfit::NoField);
    assert_eq!(number("<#"), Misfit::NumberForText);
    assert_eq!(number("-#.#."), Misfit::SecondPoint);
    assert_eq!(["-#^^^^", "-#^^^^^^", "-#^^^^^#"].map(number), [Misfit::Exponent; 3]);
    assert_eq!(filled(&OS3, "-#", Value::Text("")), Err(Misfit::TextForNumber));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 4000, ..Default::default() })]

    #[test]
    fn a_field_keeps_its_width(field in r"(\$?[-+]|\$#)[#,.é]{0,6}(\^{5}\.?)?", digits in -999..999, power in -9..9) {
        let value = Value::number(f64::from(digits) * 10f64.powi(power), 6);
        for (style, added) in [(&OS3, 0), (&MULTICS, usize::from(field.starts_with("$#")))] {
            if let Ok(output) = filled(style, &field, value) {
                prop_assert_eq!(output.chars().count(), field.chars().count() + added);
                prop_assert!(!output.contains('#'));
            }
        }
    }
}
