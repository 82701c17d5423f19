//! The open files, by their numbers.

pub(super) mod devices;
mod dos_lines;
pub(super) mod field;
pub(super) mod folders;
pub(super) mod items;
mod names;
pub(super) mod paths;
mod random_file;
mod reader;
pub(super) mod records;
mod sink;
#[cfg(test)]
mod tests;

use super::errors::{Error, argument};
use super::math::truth;
use super::print::Target;
use super::screen::margin_of;
use crate::io::channels::{Channels, Handle};
use crate::session::run::state;
use crate::session::stop::Result;
use crate::text::page::Page;
use devices::{Device, FIRST_PRINTER};
use names::Name;
use random_file::RandomFile;
use reader::Reader;
use records::Records;
use sink::Sink;
use std::cell::RefCell;
use std::io;
use std::rc::Rc;

/// A random file's usual record, and the unit of LOC in a sequential one.
const BLOCK: u64 = 128;

enum Stream {
    Input(Reader),
    Output(Sink),
    Random(Records),
    Screen,
    /// It holds the rest of the last typed line.
    Keyboard(Reader),
    /// The number of the file that stands for it.
    Printer(usize),
    Null(Page),
}

struct Channel {
    name: Name,
    stream: Stream,
}

/// A number that has been used before may be closed now.
type Numbers = Channels<Option<Channel>>;

impl Channel {
    fn page(&mut self) -> Option<&mut Page> {
        match &mut self.stream {
            Stream::Input(_) | Stream::Keyboard(_) | Stream::Screen | Stream::Printer(_) => None,
            Stream::Null(page) => Some(page),
            Stream::Output(sink) => Some(&mut sink.page),
            Stream::Random(records) => Some(&mut records.page),
        }
    }

    fn flush(&mut self) -> Result {
        let Stream::Output(sink) = &mut self.stream else { return Ok(()) };
        sink.flush().map_err(|error| self.name.failure(&error))
    }

    fn size(&mut self) -> Result<u64> {
        self.flush()?;
        let size = match &self.stream {
            Stream::Random(records) => records.file.borrow_mut().length(),
            _ if self.name.path.as_os_str().is_empty() => Ok(0),
            _ => self.name.path.metadata().map(|metadata| metadata.len()),
        };
        size.map_err(|error| self.name.failure(&error))
    }
}

fn file_number(channel: i64) -> Result<usize> {
    match argument(channel, 0..=255)? {
        0 => Err(Error::BadFileNumber.into()),
        number => Ok(number),
    }
}

fn with_slot<T>(number: usize, action: impl FnOnce(&mut Option<Channel>) -> T) -> T {
    let slot = state::<Numbers>().slot(number as i64, || None);
    action(&mut slot.borrow_mut())
}

fn with_channel<T>(channel: i64, action: impl FnOnce(&mut Channel) -> Result<T>) -> Result<T> {
    with_slot(file_number(channel)?, |slot| action(slot.as_mut().ok_or(Error::BadFileNumber)?))
}

/// Does `action` to every open file but one that a statement is in the middle of.
fn for_each_open(mut action: impl FnMut(usize, &mut Channel) -> Result) -> Result {
    for (number, slot) in state::<Numbers>().all() {
        if let Ok(Some(channel)) = slot.try_borrow_mut().as_deref_mut() {
            action(number as usize, channel)?;
        }
    }
    Ok(())
}

/// Writes out all that has been printed, and lets other programs at the printer and the random files.
pub(super) fn save_all() -> Result {
    for_each_open(|number, channel| {
        channel.flush()?;
        match &mut channel.stream {
            Stream::Output(sink) if number >= FIRST_PRINTER => sink.release(),
            Stream::Random(records) if let Ok(mut file) = records.file.try_borrow_mut() => file.unlock(),
            _ => {}
        }
        Ok(())
    })
}

/// Whether the file is open. What has been printed to it is then written out.
fn settle(name: &Name) -> Result<bool> {
    let mut is_open = false;
    for_each_open(|_, channel| {
        let has_it = channel.name.path == name.path;
        is_open |= has_it;
        if has_it { channel.flush() } else { Ok(()) }
    })?;
    Ok(is_open)
}

/// The random file of this name, which another number may have already.
fn random_file(name: &Name) -> io::Result<Rc<RefCell<RandomFile>>> {
    let shared = |(_, slot): &(i64, Handle<Option<Channel>>)| match &*slot.borrow() {
        Some(Channel { name: other, stream: Stream::Random(records) }) if other.path == name.path => {
            Some(Rc::clone(&records.file))
        }
        _ => None,
    };
    match state::<Numbers>().all().iter().find_map(shared) {
        Some(file) => Ok(file),
        None => RandomFile::open(&name.path).map(|file| Rc::new(RefCell::new(file))),
    }
}

/// OPEN. The first letter of `mode` is I, O, A or R, and a random file has records of 128 bytes.
pub fn open(mode: &str, channel: i64, name: &str) -> Result {
    open_with_length(mode, channel, name, BLOCK as i64)
}

/// OPEN with a record length, which matters only to a random file.
pub fn open_with_length(mode: &str, channel: i64, name: &str, length: i64) -> Result {
    let mode = mode.bytes().next().map(|letter| letter.to_ascii_uppercase());
    let mode = mode.filter(|mode| b"IOAR".contains(mode)).ok_or(Error::BadFileMode)?;
    let (number, length) = (file_number(channel)?, argument(length, 1..=32767)?);
    if name.is_empty() {
        return Err(Error::BadFileNumber.because("the file's name is empty"));
    }

    let device = Device::named(name);
    let name = if device.is_some() { Name::of_device(name) } else { Name::new(name)? };
    if with_slot(number, |slot| slot.is_some()) {
        return Err(name.refusal(Error::AlreadyOpen));
    }
    let stream =
        device.map_or_else(|| open_file(&name, mode, number, length), |device| device.open(mode, &name))?;
    with_slot(number, |slot| *slot = Some(Channel { name, stream }));
    Ok(())
}

fn open_file(name: &Name, mode: u8, number: usize, length: usize) -> Result<Stream> {
    if mode != b'I' {
        name.check_drive_before_change()?;
    }
    if settle(name)? && b"OA".contains(&mode) {
        return Err(name.refusal(Error::AlreadyOpen));
    }

    let stream = match mode {
        b'I' => Reader::open(&name.path).map(Stream::Input),
        b'O' => Sink::create(&name.path).map(Stream::Output),
        b'A' => Sink::append(&name.path).map(Stream::Output),
        _ => random_file(name).map(|file| Stream::Random(Records::new(file, number, length))),
    };
    stream.map_err(|error| name.failure(&error))
}

fn close_slot(number: usize) -> Result {
    with_slot(number, Option::take).map_or(Ok(()), |mut channel| channel.flush())
}

/// CLOSE of one file, which need not be open.
pub fn close(channel: i64) -> Result {
    if channel == 0 { Ok(()) } else { close_slot(file_number(channel)?) }
}

/// CLOSE without a number, and RESET. Every file is closed, even if one fails.
pub fn close_all() -> Result {
    let mut outcome = Ok(());
    for (number, _) in
        state::<Numbers>().all().into_iter().filter(|&(number, _)| number < FIRST_PRINTER as i64)
    {
        outcome = outcome.and(close_slot(number as usize));
    }
    outcome
}

pub(super) fn finish() -> Result {
    (FIRST_PRINTER..FIRST_PRINTER + 3).map(close_slot).fold(close_all(), Result::and)
}

/// Where PRINT# finds its page.
pub(super) fn for_printing(channel: i64) -> Result<Target> {
    with_channel(channel, |open| match open.stream {
        Stream::Screen => Ok(Target::Screen),
        Stream::Printer(number) => devices::printer(number).map(Target::File),
        Stream::Input(_) | Stream::Keyboard(_) => Err(Error::BadFileMode.into()),
        Stream::Output(_) | Stream::Random(_) | Stream::Null(_) => Ok(Target::File(channel as usize)),
    })
}

pub(super) fn with_page(number: usize, print: impl FnOnce(&mut Page)) {
    with_slot(number, |slot| slot.as_mut().and_then(Channel::page).map(print));
}

/// Ends a statement that has printed to a file.
pub(super) fn printed(number: usize) -> Result {
    with_slot(number, |slot| {
        let channel = slot.as_mut().ok_or(Error::BadFileNumber)?;
        match &mut channel.stream {
            Stream::Output(sink) if sink.is_full() => channel.flush(),
            Stream::Random(records) => records.printed(),
            Stream::Null(page) => {
                page.text.clear();
                Ok(())
            }
            _ => Ok(()),
        }
    })
}

/// WIDTH#.
pub fn file_width(channel: i64, width: i64) -> Result {
    let margin = margin_of(width)?;
    with_channel(channel, |open| {
        match open.stream {
            Stream::Printer(number) => devices::set_margin(number, margin),
            Stream::Screen => crate::session::terminal::with_page(|page| page.layout.margin = margin),
            _ => open.page().into_iter().for_each(|page| page.layout.margin = margin),
        }
        Ok(())
    })
}

/// EOF: -1 if nothing is left to read, or if the last GET went past the end of a random file.
#[cfg_attr(bas2rs, declare(between(-1.0, 0.0)))]
pub fn eof(channel: i64) -> Result<i64> {
    at_eof(channel).map(truth)
}

/// [`eof`] as a condition.
pub fn at_eof(channel: i64) -> Result<bool> {
    with_channel(channel, |channel| match &mut channel.stream {
        Stream::Input(reader) => Ok(reader.peek().map_err(|error| channel.name.failure(&error))?.is_none()),
        Stream::Keyboard(_) => Ok(false),
        Stream::Random(records) => Ok(records.past_end),
        Stream::Output(_) | Stream::Screen | Stream::Printer(_) | Stream::Null(_) => {
            Err(Error::BadFileMode.into())
        }
    })
}

/// LOF: the size in bytes.
#[cfg_attr(bas2rs, declare(between(0.0, 1e15)))]
pub fn lof(channel: i64) -> Result<i64> {
    with_channel(channel, Channel::size).map(u64::cast_signed)
}

/// LOC: the last record used, or how many blocks of 128 bytes have been read or written.
#[cfg_attr(bas2rs, declare(between(0.0, 1e15)))]
pub fn loc(channel: i64) -> Result<i64> {
    with_channel(channel, |channel| match &channel.stream {
        Stream::Input(reader) => Ok(reader.taken.div_ceil(BLOCK).max(1)),
        Stream::Random(records) => Ok(records.last),
        _ => Ok(channel.size()? / BLOCK),
    })
    .map(u64::cast_signed)
}
