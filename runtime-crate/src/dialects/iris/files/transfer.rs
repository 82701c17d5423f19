//! READ #, WRITE #, PRINT # and SEARCH.

use super::channels::{as_text, is_open, save_twins, with_medium};
use super::packing::{flip, pack, unpack};
use super::text_file::TextFile;
use super::{Access, Item, Medium, Query};
use crate::dialects::iris::errors::Error;
use crate::dialects::iris::interrupt::{interrupted, wait_for};
use crate::dialects::iris::text::{HIGH_BIT, Span};
use crate::dialects::iris::{Array, Chars, Decimal, Precision, Printer, Text, Variable};
use crate::session::stop::Result;

/// `#channel,record,item,delay;`
#[derive(Debug, Clone, Copy)]
#[must_use]
pub struct Address {
    channel: i64,
    pub(super) record: i64,
    pub(super) item: i64,
    /// In tenths of a second. `None` waits for ever.
    delay: Option<u64>,
}

/// Addresses the next record on a channel, from its first item.
#[cfg_attr(bas2rs, declare(pure))]
pub fn channel(number: i64) -> Address {
    Address { channel: number, record: -1, item: 0, delay: None }
}

impl Address {
    /// A record by its number. -1 is the next one, and -2 the same again.
    pub fn record(self, record: i64) -> Self {
        Self { record, ..self }
    }

    /// The first item of a formatted record, or else a displacement in bytes.
    pub fn item(self, item: i64) -> Self {
        Self { item, ..self }
    }

    /// How many tenths of a second to wait for a locked record before error 123. -1 is for ever.
    pub fn delay(self, tenths: i64) -> Self {
        Self { delay: u64::try_from(tenths).ok(), ..self }
    }

    fn begin(self) -> Result<Statement> {
        let statement = Statement { channel: self.channel };
        save_twins(self.channel)?;

        let attempt = || with_medium(self.channel, |medium| medium.address(self));
        if let Access::Locked(record) = attempt()? {
            let granted = wait_for(self.delay, || Ok((attempt()? == Access::Granted).then_some(())))?;
            granted.ok_or_else(|| Error::Locked.with(record))?;
        }
        Ok(statement)
    }

    /// Begins a READ # or a MAT READ #.
    pub fn read(self) -> Result<Reading> {
        interrupted()?;
        self.begin().map(Reading)
    }

    /// Begins a WRITE # or a MAT WRITE #.
    pub fn write(self) -> Result<Writing> {
        Ok(Writing { statement: self.begin()?, items: Vec::new() })
    }

    /// Begins a PRINT #. With nothing open on the channel it goes to the terminal.
    pub fn print(self) -> Result<Printer> {
        if !is_open(self.channel) {
            return Ok(crate::dialects::iris::print());
        }
        let statement = self.begin()?;
        let (target, column) = with_medium(self.channel, |medium| {
            Ok(match as_text(medium) {
                Some(file) => (if file.is_printer { Target::Printer } else { Target::Text }, file.column),
                None => (Target::Record, 0),
            })
        })?;
        Ok(Printer::detoured(Some(Outlet { statement, target }), column))
    }
}

/// A statement under way. If it is dropped before its end, it has failed.
#[derive(Debug)]
struct Statement {
    channel: i64,
}

impl Statement {
    fn tell(&self, news: impl FnOnce(&mut dyn Medium)) {
        // A channel that has been closed meanwhile holds no lock.
        let _ = with_medium(self.channel, |medium| {
            news(medium);
            Ok(())
        });
    }

    fn end(self, unlock: bool) {
        if unlock {
            self.tell(|medium| medium.hold().release());
        }
        std::mem::forget(self);
    }
}

impl Drop for Statement {
    fn drop(&mut self) {
        self.tell(|medium| medium.hold().abandon());
    }
}

/// Where a PRINT # goes.
#[derive(Debug)]
pub(crate) struct Outlet {
    statement: Statement,
    target: Target,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Target {
    Text,
    Printer,
    Record,
}

impl Outlet {
    pub(crate) fn is_text(&self) -> bool {
        self.target != Target::Record
    }

    /// Whether it takes even the codes that print nothing.
    pub(crate) fn takes_every_code(&self) -> bool {
        self.target == Target::Text
    }

    /// Writes the statement's output, after which a text file is at `column`.
    pub(crate) fn deliver(self, ascii: &[u8], column: usize) -> Result {
        with_medium(self.statement.channel, |medium| match as_text(medium) {
            Some(file) => file.put(ascii, column),
            None => {
                let bytes = ascii.iter().map(|byte| byte | HIGH_BIT).collect();
                medium.write(&[Item::Text { bytes, size: ascii.len(), room: ascii.len() + 1 }])
            }
        })?;
        self.statement.end(false);
        Ok(())
    }
}

/// The bytes that MAT moves for a string: its dimension and a zero byte, in whole words.
fn block_size(text: &Text) -> Result<usize> {
    Ok((text.range(Span::ALL)?.len() / 2 + 1) * 2)
}

/// A READ # under way. Strings are read with [`Text::read`].
#[derive(Debug)]
#[must_use = "a READ # ends with `end` or `unlock`"]
pub struct Reading(Statement);

impl Reading {
    /// The next number, for a variable that keeps its `old` value at the end of a contiguous file.
    pub fn number(&mut self, precision: Precision, old: Decimal) -> Result<Decimal> {
        Ok(with_medium(self.0.channel, |medium| medium.read_number(precision))?.unwrap_or(old))
    }

    fn block(&mut self, size: usize) -> Result<Vec<u8>> {
        with_medium(self.0.channel, |medium| medium.read_block(size))
    }

    /// MAT READ # of an array, row 0 and column 0 included.
    pub fn mat<T: Variable>(&mut self, array: &mut Array<T>) -> Result {
        let width = array.precision().bytes();
        let bytes = self.block(array.grid.size() * width)?;
        bytes.chunks_exact(width).enumerate().for_each(|(at, number)| array.grid.store(at, unpack(number)));
        Ok(())
    }

    /// MAT READ # of a simple variable, as an array of one element.
    pub fn mat_number(&mut self, precision: Precision, old: Decimal) -> Result<Decimal> {
        Ok(self.block(precision.bytes())?.chunks_exact(precision.bytes()).next().map_or(old, unpack))
    }

    /// MAT READ # of a whole string, zero bytes included. A text file fills it through the ends of lines.
    pub fn mat_text(&mut self, text: &mut Text) -> Result {
        if with_medium(self.0.channel, |medium| Ok(as_text(medium).map(TextFile::ignore_lines)))?.is_some() {
            return text.read(self);
        }
        let bytes = self.block(block_size(text)?)?;
        text.bytes_mut().iter_mut().zip(bytes).for_each(|(place, byte)| *place = flip(byte));
        Ok(())
    }

    /// Ends the statement, and leaves the record locked.
    pub fn end(self) {
        self.0.end(false);
    }

    /// Ends a statement that has a last `;`.
    pub fn unlock(self) {
        self.0.end(true);
    }
}

impl Text {
    /// READ # into `A$`.
    pub fn read(&mut self, record: &mut Reading) -> Result {
        self.read_span(Span::ALL, record)
    }

    /// READ # into `A$[first]`.
    pub fn read_from(&mut self, first: i64, record: &mut Reading) -> Result {
        self.read_span(Span::From(first), record)
    }

    /// READ # into `A$[first, last]`.
    pub fn read_part(&mut self, first: i64, last: i64, record: &mut Reading) -> Result {
        self.read_span(Span::Between(first, last), record)
    }

    fn read_span(&mut self, span: Span, record: &mut Reading) -> Result {
        let size = self.range(span)?.len();
        let bytes = with_medium(record.0.channel, |medium| medium.read_text(size, span.room(size)))?;
        bytes.map_or(Ok(()), |bytes| self.overlay(span, &bytes))
    }
}

/// A WRITE # under way. Its items reach the file together, when it ends.
#[derive(Debug)]
#[must_use = "nothing is written before `end` or `unlock`"]
pub struct Writing {
    statement: Statement,
    items: Vec<Item>,
}

impl Writing {
    fn with(mut self, item: Item) -> Self {
        self.items.push(item);
        self
    }

    /// A number, with the precision of its variable. That of an expression is 4%.
    #[cfg_attr(bas2rs, declare(takes_whole))]
    pub fn number(self, value: impl Into<Decimal>, precision: Precision) -> Self {
        self.with(Item::Number(value.into(), precision))
    }

    /// A string.
    pub fn text(self, text: impl Chars) -> Self {
        let (size, span) = text.piece().extent();
        self.with(Item::Text { bytes: text.piece().bytes().collect(), size, room: span.room(size) })
    }

    /// MAT WRITE # of an array, row 0 and column 0 included.
    pub fn mat<T: Variable>(self, array: &Array<T>) -> Self {
        let mut bytes = Vec::new();
        (0..array.grid.size()).for_each(|at| pack(array.grid.load(at), array.precision(), &mut bytes));
        self.with(Item::Block(bytes))
    }

    /// MAT WRITE # of a simple variable, as an array of one element.
    pub fn mat_number(self, value: Decimal, precision: Precision) -> Self {
        let mut bytes = Vec::new();
        pack(value, precision, &mut bytes);
        self.with(Item::Block(bytes))
    }

    /// MAT WRITE # of a whole string, zero bytes included. A text file gets only the characters.
    pub fn mat_text(self, text: &Text) -> Result<Self> {
        if with_medium(self.statement.channel, |medium| Ok(as_text(medium).is_some()))? {
            let bytes = text.bytes().iter().copied().filter(|&byte| byte != 0);
            return Ok(self.text(text.all().map(|_| Text::holding(bytes))?));
        }
        let mut bytes: Vec<u8> = text.bytes().iter().copied().map(flip).collect();
        bytes.resize(block_size(text)?, 0);
        Ok(self.with(Item::Block(bytes)))
    }

    /// Writes, and leaves the record locked.
    pub fn end(self) -> Result {
        self.finish(false)
    }

    /// Writes, for a statement that has a last `;`.
    pub fn unlock(self) -> Result {
        self.finish(true)
    }

    fn finish(self, unlock: bool) -> Result {
        with_medium(self.statement.channel, |medium| medium.write(&self.items))?;
        self.statement.end(unlock);
        Ok(())
    }
}

/// What a SEARCH leaves in its variables R and S.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Found {
    record: Decimal,
    status: i64,
}

impl Found {
    /// R, which is the old value where the SEARCH does not set it.
    #[cfg_attr(bas2rs, declare(pure))]
    pub fn record(self) -> Decimal {
        self.record
    }

    /// S, which is 0 for success.
    #[cfg_attr(bas2rs, declare(pure, between(0.0, 99.0)))]
    pub fn status(self) -> i64 {
        self.status
    }
}

/// The string variable of a SEARCH, or a part of it.
#[derive(Debug)]
pub struct Key<'a>(&'a mut Text, Span);

impl<'a> From<&'a mut Text> for Key<'a> {
    fn from(text: &'a mut Text) -> Self {
        Self(text, Span::ALL)
    }
}

impl Text {
    /// `K$[first]` in a SEARCH.
    #[cfg_attr(bas2rs, declare(pure))]
    pub fn key_from(&mut self, first: i64) -> Key<'_> {
        Key(self, Span::From(first))
    }

    /// `K$[first, last]` in a SEARCH.
    #[cfg_attr(bas2rs, declare(pure))]
    pub fn key_part(&mut self, first: i64, last: i64) -> Key<'_> {
        Key(self, Span::Between(first, last))
    }
}

/// The modes of [`search`].
#[derive(Debug)]
pub struct Search(());

impl Search {
    /// Gives a directory its key length, or with directory 0 lays the file out.
    pub const DEFINE: i64 = 0;
    /// Asks about a directory, or with directory 0 deals with the free records.
    pub const MANAGE: i64 = 1;
    /// Finds a key that starts with the given one.
    pub const FIND: i64 = 2;
    /// Finds the first key after the given one.
    pub const NEXT: i64 = 3;
    /// Adds a key, with its record number.
    pub const INSERT: i64 = 4;
    /// Takes a key out.
    pub const DELETE: i64 = 5;
}

/// SEARCH, given the present values of R and S. A key that is found is stored in `key`, as by READ #.
pub fn search<'a>(
    channel: i64,
    mode: i64,
    directory: i64,
    key: impl Into<Key<'a>>,
    record: Decimal,
    status: i64,
) -> Result<Found> {
    interrupted()?;
    let Key(text, span) = key.into();
    let (bytes, key_room) = (text.spanned(span)?.bytes().collect(), text.range(span)?.len());
    let query = Query { mode, directory, key: bytes, key_room, record, status };
    let answer = with_medium(channel, |medium| medium.search(&query))?;
    if let Some(found) = answer.key {
        text.overlay(span, &found)?;
    }
    Ok(Found { record: answer.record.unwrap_or(record), status: answer.status })
}
