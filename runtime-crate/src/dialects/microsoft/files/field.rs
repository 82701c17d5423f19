//! FIELD, and the statements that change a string in place: LSET, RSET and `MID$()=`.

use super::{Stream, with_channel};
use crate::dialects::microsoft::charset::{character, code_of};
use crate::dialects::microsoft::errors::{Error, argument};
use crate::dialects::microsoft::text::{BLANKS, len, split};
use crate::session::run::{Scoped, state};
use crate::session::stop::Result;
use std::cell::RefCell;
use std::ops::Range;

struct RecordBuffers {
    /// The record buffer of each file number. It outlasts CLOSE, and so do the views of it.
    by_number: RefCell<Vec<Vec<u8>>>,
}

impl Default for RecordBuffers {
    fn default() -> Self {
        Self { by_number: RefCell::new(vec![Vec::new(); 256]) }
    }
}

pub(super) fn with_buffer<T>(number: usize, part: Range<usize>, action: impl FnOnce(&mut [u8]) -> T) -> T {
    state::<RecordBuffers>().by_number.with_borrow_mut(|buffers| {
        let buffer = &mut buffers[number];
        buffer.resize(buffer.len().max(part.end), 0);
        action(&mut buffer[part])
    })
}

fn byte_of(character: char) -> Result<u8> {
    let lacking = || format!("a record cannot hold {character:?}, which code page 437 lacks");
    code_of(character).ok_or_else(|| Error::IllegalCall.because(lacking()))
}

pub(super) fn bytes_of(text: &str) -> Result<Vec<u8>> {
    text.chars().map(byte_of).collect()
}

/// A string variable that some FIELD names: a view of a record, or else an ordinary string.
#[derive(Debug, Clone, Default)]
pub struct Field {
    own: String,
    /// A file number and a part of its buffer.
    view: Option<(usize, Range<usize>)>,
}

/// A FIELD statement under way.
#[derive(Debug)]
pub struct Fields {
    number: usize,
    unused: Range<usize>,
}

/// Begins a FIELD statement.
pub fn fields(channel: i64) -> Result<Fields> {
    with_channel(channel, |open| match &open.stream {
        Stream::Random(records) => Ok(Fields { number: channel as usize, unused: 0..records.length }),
        _ => Err(Error::BadFileMode.into()),
    })
}

/// `width AS variable`.
pub fn field(fields: &mut Fields, width: i64, variable: &mut Field) -> Result {
    let part = fields.unused.start..fields.unused.start + argument(width, 0..=255)?;
    if part.end > fields.unused.end {
        return Err(Error::FieldOverflow.into());
    }
    fields.unused.start = part.end;
    variable.view = Some((fields.number, part));
    Ok(())
}

/// The variable's value.
pub fn field_text(variable: &Field) -> String {
    match variable.view.clone() {
        Some((number, part)) => {
            with_buffer(number, part, |bytes| bytes.iter().copied().map(character).collect())
        }
        None => variable.own.clone(),
    }
}

/// For SWAP: the string, with its view of a record.
pub fn copy_of_field(variable: &Field) -> Field {
    variable.clone()
}

/// An ordinary assignment, after which the variable is no view of a record.
pub fn set_field(variable: &mut Field, text: &str) {
    variable.view = None;
    text.clone_into(&mut variable.own);
}

/// A `String` or a [`Field`].
pub trait StringVariable {
    #[doc(hidden)]
    fn length(&self) -> usize;

    /// Replaces as many characters as `text` has, from the index `start` on. They must be there.
    #[doc(hidden)]
    fn overwrite(&mut self, start: usize, text: &str) -> Result;
}

impl StringVariable for String {
    fn length(&self) -> usize {
        len(self) as usize
    }

    fn overwrite(&mut self, start: usize, text: &str) -> Result {
        let (before, rest) = split(self, start);
        let place = before.len()..before.len() + split(rest, len(text) as usize).0.len();
        self.replace_range(place, text);
        Ok(())
    }
}

impl StringVariable for Field {
    fn length(&self) -> usize {
        self.view.as_ref().map_or_else(|| self.own.length(), |(_, part)| part.len())
    }

    fn overwrite(&mut self, start: usize, text: &str) -> Result {
        let Some((number, part)) = self.view.clone() else { return self.own.overwrite(start, text) };
        with_buffer(number, part, |bytes| {
            let mut places = bytes.iter_mut().skip(start).zip(text.chars());
            places.try_for_each(|(byte, character)| byte_of(character).map(|code| *byte = code))
        })
    }
}

/// `text` cut to `width`, and the blanks that fill the rest.
fn fitted(text: &str, width: usize) -> (&str, &str) {
    let text = split(text, width).0;
    (text, split(BLANKS, width - len(text) as usize).0)
}

/// LSET.
pub fn lset(variable: &mut impl StringVariable, text: &str) -> Result {
    let (text, blanks) = fitted(text, variable.length());
    variable.overwrite(0, text)?;
    variable.overwrite(len(text) as usize, blanks)
}

/// RSET.
pub fn rset(variable: &mut impl StringVariable, text: &str) -> Result {
    let (text, blanks) = fitted(text, variable.length());
    variable.overwrite(0, blanks)?;
    variable.overwrite(blanks.len(), text)
}

/// `MID$(variable, start, count) = text`, which never changes the length.
pub fn set_mid(variable: &mut impl StringVariable, start: i64, count: i64, text: &str) -> Result {
    let (length, count) = (variable.length(), argument(count, 0..=255)?);
    if count == 0 {
        return Ok(());
    }
    let start = argument(start, 1..=length as i64)? - 1;
    variable.overwrite(start, split(text, count.min(length - start)).0)
}

/// [`set_mid`] with the variable as its own value. The copy runs forward over what it has just written.
pub fn set_mid_to_itself(variable: &mut impl StringVariable, start: i64, count: i64, text: &str) -> Result {
    let head = split(text, start.clamp(1, 255) as usize - 1).0;
    let repeated =
        if head.is_empty() { text.to_owned() } else { head.chars().cycle().take(text.len()).collect() };
    set_mid(variable, start, count, &repeated)
}
