//! Lists a program that SAVE wrote without `,A`. docs/formats/tokenized-basic.md describes the bytes.

mod constants;
mod keywords;
mod line;
mod protection;
#[cfg(test)]
mod tests;

use crate::source::Unpacked;
use keywords::{BASIC_80, GW_BASIC, Interpreter};
use line::Lister;

const PLAIN: u8 = 0xFF;
const PROTECTED: u8 = 0xFE;
const CTRL_Z: u8 = 0x1A;

/// `None` if the file does not start as such a program does.
pub fn unpack(file: &[u8]) -> Option<Unpacked> {
    let (&mark, body) = file.split_first().filter(|(mark, _)| matches!(**mark, PLAIN | PROTECTED))?;

    // Nothing in the file names its interpreter, but the other one's tokens make little sense of it.
    let [first, second] = [&GW_BASIC, &BASIC_80].map(|interpreter| match mark {
        PROTECTED => list(&protection::remove(body, interpreter), interpreter),
        _ => list(body, interpreter),
    });
    let listing = if second.sense() > first.sense() { second } else { first };
    Some(listing.damage.map_or(Ok(listing.lines), Err))
}

#[derive(Default)]
struct Listing {
    lines: Vec<Vec<u8>>,
    oddities: usize,
    damage: Option<String>,
}

impl Listing {
    /// Greater for the better reading of one file.
    fn sense(&self) -> (bool, isize) {
        (self.damage.is_none(), self.lines.len() as isize - 2 * self.oddities as isize)
    }
}

fn list(body: &[u8], interpreter: &Interpreter) -> Listing {
    let (mut listing, mut rest) = (Listing::default(), body);
    let mut last_number = None;
    loop {
        let offset = body.len() - rest.len() + 1;
        let after =
            || last_number.map_or("before its first line".to_owned(), |line| format!("after line {line}"));
        let (number, tokens) = match rest {
            [0, 0, ..] | [0, CTRL_Z] => return listing,
            // The first two bytes are the address that the next line had in memory.
            [_, _, low, high, tokens @ ..] => (u16::from_le_bytes([*low, *high]), tokens),
            _ => return Listing { damage: Some(format!("it breaks off {}", after())), ..listing },
        };
        if last_number.is_some_and(|last| number <= last) {
            let damage = format!("line {number} comes {}, at byte {offset}", after());
            return Listing { damage: Some(damage), ..listing };
        }

        let mut lister = Lister::new(number, tokens, interpreter);
        if let Err(fault) = lister.list() {
            let offset = body.len() - lister.rest.len();
            return Listing { damage: Some(format!("line {number} {fault}, at byte {offset}")), ..listing };
        }
        listing.oddities += lister.oddities;
        listing.lines.push(lister.text);
        (rest, last_number) = (lister.rest, Some(number));
    }
}
