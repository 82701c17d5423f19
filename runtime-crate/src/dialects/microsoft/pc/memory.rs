//! DEF SEG, PEEK and POKE, for the addresses that have a meaning away from a PC.

use super::key_buffer;
use crate::dialects::microsoft::errors::{Error, argument, unsigned};
use crate::dialects::microsoft::screen::{self, cells};
use crate::session::run::state;
use crate::session::stop::{Result, Stop};
use crate::session::terminal::{self, with_page};
use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::ops::Range;

/// Where we put the interpreter's own data.
const DATA_SEGMENT: u16 = 0x1000;
const DATA_START: usize = DATA_SEGMENT as usize * 16;
/// The length of a function key's text that is still to be read. Programs clear it.
const SOFT_KEY_LENGTH: usize = DATA_START + 106;
const MONOCHROME: Range<usize> = 0xB0000..0xB1000;
const COLOR: Range<usize> = 0xB8000..0xB9000;
const TIMER: Range<usize> = 0x46C..0x470;
/// Graphics memory and ROM.
const HARDWARE: Range<usize> = 0xA0000..0x100000;
/// A byte here steered the BIOS, DOS or the interpreter.
const SYSTEM: [Range<usize>; 2] = [0..0x600, DATA_START..DATA_START + 0x1000];

struct Memory {
    segment: Cell<u16>,
    poked: RefCell<HashMap<usize, u8>>,
}

impl Default for Memory {
    fn default() -> Self {
        Self { segment: Cell::new(DATA_SEGMENT), poked: RefCell::default() }
    }
}

/// DEF SEG with a segment.
pub fn def_seg(segment: i64) -> Result {
    unsigned(segment).map(|segment| state::<Memory>().segment.set(segment))
}

/// DEF SEG without one.
pub fn data_segment() {
    state::<Memory>().segment.set(DATA_SEGMENT);
}

fn address_of(offset: i64) -> Result<usize> {
    Ok((usize::from(state::<Memory>().segment.get()) * 16 + usize::from(unsigned(offset)?)) % HARDWARE.end)
}

fn spelt(offset: i64) -> String {
    match state::<Memory>().segment.get() {
        DATA_SEGMENT => format!("address {} of BASIC's own segment", offset as u16),
        segment => format!("address {segment:04X}:{:04X}", offset as u16),
    }
}

fn meaningless(offset: i64) -> Stop {
    Error::IllegalCall.because(format_args!("{} has no meaning here", spelt(offset)))
}

fn video_offset(address: usize) -> Option<usize> {
    [MONOCHROME, COLOR]
        .into_iter()
        .find(|memory| memory.contains(&address))
        .map(|memory| address - memory.start)
}

/// The BIOS's data, as on a PC with 640 KB, a colour adapter, one diskette drive and one printer.
fn described(address: usize) -> Option<u8> {
    let word = |start: usize, value: u16| value.to_le_bytes()[address - start];
    Some(match address {
        0x410..=0x411 => word(0x410, 0x4021),
        0x413..=0x414 => word(0x413, 640),
        0x449 if cells::columns() == 40 => 1,
        0x449 => 3,
        0x44A..=0x44B => word(0x44A, cells::columns() as u16),
        0x450 => with_page(|page| page.column.min(79) as u8),
        0x451 => with_page(|page| screen::row(page) as u8 - 1),
        0x462 | SOFT_KEY_LENGTH => 0,
        0x463..=0x464 => word(0x463, 0x3D4),
        0xFFFFE => 0xFF,
        _ => return None,
    })
}

/// Since midnight.
fn ticks() -> Result<u32> {
    #[cfg(feature = "clock")]
    let seconds = crate::dialects::microsoft::time::clock::seconds()?;
    #[cfg(not(feature = "clock"))]
    let seconds = crate::session::clock::elapsed_seconds();
    Ok((seconds * 1_193_180.0 / 65_536.0) as u32)
}

/// PEEK. A byte that has no meaning here and that the program has not poked is error 5.
#[cfg_attr(bas2rs, declare(between(0.0, 255.0), needs("clock", "terminal")))]
pub fn peek(offset: i64) -> Result<i64> {
    let address = address_of(offset)?;
    let poked = || state::<Memory>().poked.borrow().get(&address).copied();
    let byte = match address {
        _ if key_buffer::ADDRESSES.contains(&address) => Some(key_buffer::peek(address)?),
        _ if TIMER.contains(&address) => Some(ticks()?.to_le_bytes()[address - TIMER.start]),
        _ => video_offset(address).and_then(cells::peek).or_else(poked).or_else(|| described(address)),
    };
    byte.map(i64::from).ok_or_else(|| meaningless(offset))
}

/// POKE. Where a byte steered the system, it is only kept for PEEK, and a message says so once.
#[cfg_attr(bas2rs, declare(needs("terminal")))]
pub fn poke(offset: i64, value: i64) -> Result {
    let (address, byte) = (address_of(offset)?, argument(value, 0..=255)? as u8);
    if key_buffer::ADDRESSES.contains(&address) {
        return key_buffer::poke(address, byte);
    }
    match video_offset(address) {
        Some(offset) if cells::poke(offset, byte)? => return Ok(()),
        None if HARDWARE.contains(&address) => return Err(meaningless(offset)),
        _ => {}
    }

    let is_new = state::<Memory>().poked.borrow_mut().insert(address, byte).is_none();
    let is_known = matches!(address, 0x410..=0x411 | SOFT_KEY_LENGTH);
    if is_new && !is_known && SYSTEM.iter().any(|system| system.contains(&address)) {
        terminal::message(&format!("POKE at {} has no effect here", spelt(offset)));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialects::microsoft::testing::{begin, number_of, stderr, typed};
    use crate::dialects::microsoft::{inkey, line_input, print_line, screen_character};

    #[test]
    fn only_what_is_known_can_be_read() {
        let _folder = begin();
        assert_eq!(number_of(peek(40_000)), 5);
        poke(40_000, 7).unwrap();
        def_seg(i64::from(DATA_SEGMENT) + 2_000).unwrap();
        assert_eq!((peek(8_000).unwrap(), stderr()), (7, String::new()));

        def_seg(0).unwrap();
        assert_eq!(peek(0x410).unwrap() & 0x30, 0x20);
        poke(0x6C, 1).unwrap();
        assert_eq!(stderr(), "POKE at address 0000:006C has no effect here\n");
    }

    #[test]
    fn the_video_memory_is_the_screen() {
        let _folder = begin();
        (0..30).try_for_each(|row| print_line(&format!("{row}"))).unwrap();
        def_seg(0xB800).unwrap();
        assert_eq!([peek(0).unwrap(), peek(1).unwrap()], [i64::from(b'7'), 7]);

        poke(162, 65).unwrap();
        assert_eq!(screen_character(2, 2).unwrap(), 65);
    }

    #[test]
    fn poked_keys_come_before_typed_ones_and_clearing_spares_a_script() {
        let _folder = begin();
        typed("Q\n");
        def_seg(0).unwrap();
        assert_ne!(peek(1050).unwrap(), peek(1052).unwrap());
        poke(1050, peek(1052).unwrap()).unwrap();

        for (address, byte) in [(1050, 30), (1052, 34), (1054, b'Y'), (1056, b'\r')] {
            poke(address, byte.into()).unwrap();
        }
        assert_eq!([line_input("").unwrap(), inkey().unwrap()], ["Y", "Q"]);
    }
}
