//! `read #n` and `write #n`.

use super::errors::{END_OF_FILE, POINTER};
use super::file::{self, File};
use super::functions::require_elements;
use super::precision::Precision;
use super::segment::{Kind, Segment};
use crate::dialects::dartmouth::mat;
use crate::io::channels::Handle;
use crate::language::array::Array;
use crate::number::float::Printable;
use crate::session::stop::Result;
use std::io;
use std::marker::PhantomData;

fn stored(number: i64) -> Result<Handle<File>> {
    let file = file::handle(number)?;
    file.borrow().with_segment(|_| Ok(()))?;
    Ok(file)
}

/// A `read #n` under way.
pub struct Reader<N>(Handle<File>, PhantomData<N>);

pub(super) fn reader<N>(number: i64) -> Result<Reader<N>> {
    Ok(Reader(stored(number)?, PhantomData))
}

impl<N: Precision> Reader<N> {
    fn next<T>(&mut self, kind: Kind, read: fn(&mut Segment, u64) -> io::Result<T>) -> Result<T> {
        let mut file = self.0.borrow_mut();
        file.expect(kind)?;
        let index = file.pointer;
        let value =
            file.with_segment(|segment| (index < segment.len()).then(|| read(segment, index)).transpose())?;
        let value = value.ok_or_else(|| file.fault(END_OF_FILE))?;
        file.pointer += 1;
        Ok(value)
    }

    /// The next number.
    pub fn number(&mut self) -> Result<N> {
        self.next(Kind::numbers::<N>(), Segment::number)
    }

    /// The next string.
    pub fn text(&mut self) -> Result<String> {
        self.next(Kind::Strings, Segment::string)
    }

    /// Fills a numeric array.
    pub fn numbers(&mut self, array: &mut Array<N>) -> Result {
        require_elements(array)?;
        mat::fill(array, || self.number())
    }

    /// Fills a string array.
    pub fn texts(&mut self, array: &mut Array<String>) -> Result {
        require_elements(array)?;
        mat::fill(array, || self.text())
    }
}

/// A `write #n` under way. After a failure it writes no more, and [`end`](Self::end) reports it.
#[must_use]
pub struct Writer<N>(Result<Handle<File>>, PhantomData<N>);

pub(super) fn writer<N>(number: i64) -> Result<Writer<N>> {
    Ok(Writer(Ok(stored(number)?), PhantomData))
}

fn write(file: &mut File, kind: Kind, put: impl FnOnce(&mut Segment, u64) -> io::Result<()>) -> Result {
    file.begin_output(kind)?;
    if file.kind().is_none() {
        file.with_segment(|segment| segment.make_random(kind, file.page.layout.margin))?;
        file.pointer = 0;
    }
    // Another number may have scratched the file.
    let index = file.pointer;
    let written =
        file.with_segment(|segment| (index <= segment.len()).then(|| put(segment, index)).transpose())?;
    written.ok_or_else(|| file.fault(POINTER))?;
    file.pointer += 1;
    Ok(())
}

impl<N: Precision> Writer<N> {
    fn put(self, kind: Kind, put: impl FnOnce(&mut Segment, u64) -> io::Result<()>) -> Self {
        let written = self.0.and_then(|file| {
            write(&mut file.borrow_mut(), kind, put)?;
            Ok(file)
        });
        Self(written, PhantomData)
    }

    /// A number.
    #[cfg_attr(bas2rs, declare(takes_whole))]
    pub fn number(self, number: impl Printable<N>) -> Self {
        self.put(Kind::numbers::<N>(), |segment, index| segment.set_number(index, number.value()))
    }

    /// A string, cut at the file's margin.
    pub fn text(self, text: &str) -> Self {
        self.put(Kind::Strings, |segment, index| segment.set_string(index, text))
    }

    /// A numeric array.
    pub fn numbers(self, array: &Array<N>) -> Self {
        mat::rows(array).flatten().fold(self.unless_empty(array), |writer, &number| writer.number(number))
    }

    /// A string array.
    pub fn texts(self, array: &Array<String>) -> Self {
        mat::rows(array).flatten().fold(self.unless_empty(array), |writer, text| writer.text(text))
    }

    fn unless_empty<T>(self, array: &Array<T>) -> Self {
        Self(self.0.and_then(|file| require_elements(array).map(|()| file)), PhantomData)
    }

    /// Ends the statement.
    pub fn end(self) -> Result {
        self.0.map(drop)
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::super::*;
    use crate::dialects::dartmouth::mat::tests::{contents, counting};

    #[test]
    fn write_overwrites_or_extends() -> Result {
        let _folder = begin();
        file(1, "*")?;
        write_to(1)?.numbers(&counting([40, 50])).end()?;
        reset_to(1, 1999).and_then(|()| write_to(1)?.number(-1).number(-2).end())?;
        let mut tail = Array::new(3);
        reset_to(1, 1998).and_then(|()| read_from(1)?.numbers(&mut tail))?;
        assert_eq!(contents(&tail), [[1999.0, -1.0, -2.0]]);
        assert_eq!((loc(1)?, lof(1)?, at_end(1)?), (2001, 2001, true));
        assert_eq!((number_of(read_from(1)?.number()), number_of(read_from(1)?.text())), (133, 132));
        Ok(())
    }
}
