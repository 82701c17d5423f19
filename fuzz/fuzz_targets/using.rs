//! Any format and values, through the PRINT USING of each dialect, print or fail and never panic.

#![no_main]

use basic_runtime::{iris, microsoft, multics, os3};
use std::sync::Mutex;

/// A program's entry takes no arguments.
static INPUT: Mutex<(f64, String, String)> = Mutex::new((0.0, String::new(), String::new()));

fn input() -> (f64, String, String) {
    INPUT.lock().unwrap().clone()
}

libfuzzer_sys::fuzz_target!(|values: (f64, String, String)| {
    // Every dialect's numbers reach this far.
    if values.0.abs() < 1e38 {
        *INPUT.lock().unwrap() = values;
        microsoft::start(|| {
            let (x, format, text) = input();
            _ = microsoft::print().using(&format).number(x as f32).double(x).end_line();
            microsoft::print().using(&format).text(&text).double(x).end_line()
        });
        multics::start(|| {
            let (x, format, text) = input();
            _ = multics::print().using(&format).number(x).number(-x).end_line();
            multics::print().using(&format).text(&text).number(x).end_line()
        });
        os3::start(|| {
            let (x, format, text) = input();
            _ = os3::print().using(&format).number(x).zone().number(-x).end_line();
            os3::print().using(&format).text(&text).zone().number(x).end_line()
        });
        iris::start(|| {
            let (x, format, text) = input();
            let x = iris::Decimal::parse(&format!("{x:e}")).unwrap_or_default();
            iris::print().using(format.as_str()).field(x)?.text(text.as_str()).field(-x)?.end_line()
        });
    }
});
