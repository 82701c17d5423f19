//! The numbers of a tokenized line, which it holds in binary.

use basic_runtime::microsoft::original::{self, Double, Real, Single};

const OCTAL: u8 = 0x0B;
const HEXADECIMAL: u8 = 0x0C;
/// A running program has these in place of line numbers, and SAVE turns them back.
const LINE_ADDRESS: u8 = 0x0D;
const LINE_NUMBER: u8 = 0x0E;
const BYTE: u8 = 0x0F;
const ZERO: u8 = 0x11;
const TEN: u8 = 0x1B;
const INTEGER: u8 = 0x1C;
const SINGLE: u8 = 0x1D;
const DOUBLE: u8 = 0x1F;

/// How many bytes follow `lead`, if a number starts with it.
pub fn length(lead: u8) -> Option<usize> {
    match lead {
        ZERO..=TEN => Some(0),
        BYTE => Some(1),
        OCTAL..=LINE_NUMBER | INTEGER => Some(2),
        SINGLE => Some(4),
        DOUBLE => Some(8),
        _ => None,
    }
}

pub fn text(lead: u8, bytes: &[u8]) -> Option<String> {
    let word = || u16::from_le_bytes([bytes[0], bytes[1]]);
    let characters = || bytes.iter().flat_map(|&byte| original::chr(byte.into())).collect::<String>();
    Some(match lead {
        OCTAL => format!("&O{:o}", word()),
        HEXADECIMAL => format!("&H{:X}", word()),
        LINE_ADDRESS => return None,
        LINE_NUMBER => word().to_string(),
        BYTE => bytes[0].to_string(),
        INTEGER => word().cast_signed().to_string(),
        SINGLE => single(original::cvs(&characters()).ok()?),
        DOUBLE => double(original::cvd(&characters()).ok()?),
        _ => (lead - ZERO).to_string(),
    })
}

/// As LIST shows it, unless that is not quite the number that was typed and stored.
fn single(value: Single) -> String {
    let listed = original::str_of(value);
    let digits = spelling(listed.trim(), value.to_f64(), 9, |digits| Single::literal(digits) == value);

    let is_long =
        digits.split('E').next().is_some_and(|it| it.bytes().filter(u8::is_ascii_digit).count() > 7);
    if is_long || !digits.contains(['.', 'E']) { digits + "!" } else { digits }
}

fn double(value: Double) -> String {
    let listed = original::str_of_double(value).replace('D', "E");
    let digits = spelling(listed.trim(), value.to_f64(), 17, |digits| Double::literal(digits) == value);
    if digits.contains('E') { digits.replace('E', "D") } else { digits + "#" }
}

/// `listed` if that gives the number back, or else its shortest decimal of up to `most` digits that does.
fn spelling(listed: &str, value: f64, most: usize, gives_it: impl Fn(&str) -> bool) -> String {
    let rounded = |count: usize| {
        let scientific = format!("{value:.*E}", count - 1);
        match scientific.parse::<f64>() {
            Ok(plain) if (1e-4..1e7).contains(&plain) => plain.to_string().trim_start_matches('0').to_owned(),
            _ => scientific,
        }
    };
    let mut candidates = [listed.to_owned()].into_iter().chain((1..=most).map(rounded));
    candidates.find(|digits| value > 0.0 && gives_it(digits)).unwrap_or_else(|| listed.to_owned())
}
