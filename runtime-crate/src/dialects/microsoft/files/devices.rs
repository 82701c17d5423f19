//! The screen, the keyboard and the printers, as OPEN and WIDTH name them.

use super::names::Name;
use super::reader::Reader;
use super::sink::{FILE_PAGE, Sink};
use super::{Channel, Stream, with_page, with_slot};
use crate::dialects::microsoft::errors::Error;
use crate::dialects::microsoft::screen::margin_of;
use crate::session::run::state;
use crate::session::stop::Result;
use crate::storage::folder;
use std::cell::RefCell;
use std::collections::HashMap;

/// The printers have numbers that a program cannot open.
pub(crate) const FIRST_PRINTER: usize = 256;
const USUAL_MARGIN: usize = 80;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Device {
    Screen,
    Keyboard,
    /// The screen for output, and the keyboard for input.
    Console,
    Printer(usize),
    Null,
    /// A serial port or the cassette.
    Absent,
}

#[derive(Default)]
struct Margins(RefCell<HashMap<usize, usize>>);

impl Device {
    pub(super) fn named(written: &str) -> Option<Self> {
        let name = written.trim_matches(' ').to_ascii_uppercase();
        let printer = |number: &str| Self::Printer(FIRST_PRINTER + usize::from(number.as_bytes()[3] - b'1'));
        Some(match name.split_once(':') {
            Some(("SCRN" | "CONS", _)) => Self::Screen,
            Some(("KYBD", _)) => Self::Keyboard,
            Some((number @ ("LPT1" | "LPT2" | "LPT3"), _)) => printer(number),
            Some(("COM1" | "COM2" | "CAS1", _)) => Self::Absent,
            // These are DOS's own, and a host file of such a name comes first.
            _ => match name.trim_end_matches(':') {
                "PRN" | "CON" | "NUL" if folder::locate(written).is_some_and(|path| path.exists()) => {
                    return None;
                }
                "PRN" => Self::Printer(FIRST_PRINTER),
                "CON" => Self::Console,
                "NUL" => Self::Null,
                _ => return None,
            },
        })
    }

    /// `mode` is the letter of the OPEN.
    pub(super) fn open(self, mode: u8, name: &Name) -> Result<Stream> {
        Ok(match (self, mode) {
            (Self::Absent, _) => return Err(name.refusal(Error::DeviceUnavailable)),
            (Self::Keyboard, b'I' | b'R') | (Self::Console, b'I') => {
                Stream::Keyboard(Reader::of_bytes(Vec::new()))
            }
            (Self::Null, b'I') => Stream::Input(Reader::of_bytes(Vec::new())),
            (Self::Keyboard, _) | (_, b'I') => return Err(name.refusal(Error::BadFileMode)),
            (Self::Screen | Self::Console, _) => Stream::Screen,
            (Self::Printer(number), _) => Stream::Printer(number),
            (Self::Null, _) => Stream::Null(FILE_PAGE),
        })
    }
}

/// Opens the file `LPT1`, `LPT2` or `LPT3` at the top of the data folder, and gives its `number` back.
pub(crate) fn printer(number: usize) -> Result<usize> {
    with_slot(number, |slot| {
        if slot.is_none() {
            let name = Name::new(&format!("\\LPT{}", number - FIRST_PRINTER + 1))?;
            let mut sink = Sink::append(&name.path).map_err(|error| name.failure(&error))?;
            sink.page.layout.margin =
                state::<Margins>().0.borrow().get(&number).copied().unwrap_or(USUAL_MARGIN);
            *slot = Some(Channel { name, stream: Stream::Output(sink) });
        }
        Ok(number)
    })
}

pub(super) fn set_margin(printer: usize, margin: usize) {
    state::<Margins>().0.borrow_mut().insert(printer, margin);
    with_page(printer, |page| page.layout.margin = margin);
}

/// WIDTH LPRINT.
pub fn printer_width(width: i64) -> Result {
    margin_of(width).map(|margin| set_margin(FIRST_PRINTER, margin))
}

/// WIDTH with a device's name.
pub fn device_width(device: &str, width: i64) -> Result {
    let margin = margin_of(width)?;
    match Device::named(device) {
        Some(Device::Printer(number)) => set_margin(number, margin),
        Some(Device::Screen) => crate::session::terminal::with_page(|page| page.layout.margin = margin),
        Some(Device::Absent) => return Err(Name::of_device(device).refusal(Error::DeviceUnavailable)),
        _ => return Err(Name::of_device(device).refusal(Error::BadFileName)),
    }
    Ok(())
}

/// LPOS: the printer's column, from 1.
#[cfg_attr(bas2rs, declare(between(0.0, 256.0)))]
pub fn lpos() -> i64 {
    let column =
        with_slot(FIRST_PRINTER, |slot| slot.as_mut().and_then(Channel::page).map(|page| page.column));
    column.unwrap_or(0) as i64 % 256 + 1
}
