//! READ # and WRITE #, which move whole records.

use super::ebcdic::visible;
use super::file::{self, File};
use super::math::Univac;
use super::print;
use crate::dialects::dartmouth::mat;
use crate::dialects::dartmouth::text::storable;
use crate::io::channels::Handle;
use crate::language::array::Array;
use crate::number::float::{Float, Printable};
use crate::number::range::Limits;
use crate::session::stop::Result;
use std::marker::PhantomData;

/// A `READ #n` under way.
pub struct Reader<N>(Handle<File>, PhantomData<N>);

pub(super) fn reader<N>(channel: i64) -> Result<Reader<N>> {
    Ok(Reader(file::stored(channel)?, PhantomData))
}

impl<N: Float> Reader<N> {
    /// The next record, which must be one number.
    pub fn number(&mut self) -> Result<N> {
        let mut file = self.0.borrow_mut();
        let record = file.next_record()?;
        Univac::scanned(&record).ok_or_else(|| file.bad_item(&record))
    }

    /// The next record.
    pub fn text(&mut self) -> Result<String> {
        self.0.borrow_mut().next_record().and_then(storable)
    }

    /// Fills a numeric array, a record to each element.
    pub fn numbers(&mut self, array: &mut Array<N>) -> Result {
        mat::fill(array, || self.number())
    }

    /// Fills a string array, a record to each element.
    pub fn texts(&mut self, array: &mut Array<String>) -> Result {
        mat::fill(array, || self.text())
    }
}

/// A `WRITE #n` under way. After a failure it writes no more, and [`end`](Self::end) reports it.
#[must_use]
pub struct Writer<N>(Result<Handle<File>>, PhantomData<N>);

pub(super) fn writer<N>(channel: i64) -> Result<Writer<N>> {
    Ok(Writer(Ok(file::stored(channel)?), PhantomData))
}

fn write(file: &mut File, record: &str) -> Result {
    file.check_width(record)?;
    file.change()?;
    file.writing(|contents| contents.set(file.location, &visible(record)))?;
    file.location += 1;
    file.fields.clear();
    Ok(())
}

impl<N: Float> Writer<N> {
    /// A record with a number as PRINT shows it.
    #[cfg_attr(bas2rs, declare(takes_whole))]
    pub fn number(self, number: impl Printable<N>) -> Self {
        self.text(print::numeral(number.value()).as_str().trim_end())
    }

    /// A record with a string.
    pub fn text(self, text: &str) -> Self {
        let written = self.0.as_ref().map_or(Ok(()), |file| write(&mut file.borrow_mut(), text));
        Self(written.and(self.0), PhantomData)
    }

    /// A record for each element of a numeric array.
    pub fn numbers(self, array: &Array<N>) -> Self {
        mat::rows(array).flatten().copied().fold(self, Self::number)
    }

    /// A record for each element of a string array.
    pub fn texts(self, array: &Array<String>) -> Self {
        mat::rows(array).flatten().map(String::as_str).fold(self, Self::text)
    }

    /// Ends the statement.
    pub fn end(self) -> Result {
        self.0.map(drop)
    }
}
