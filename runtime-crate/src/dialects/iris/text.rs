//! Strings: fixed buffers of bytes, ended by a zero byte, whose characters have the high bit set.

use super::decimal::Decimal;
use super::errors::Error;
use crate::number::digits::Numeral;
use crate::session::stop::Result;
use std::cell::Cell;
use std::fmt;
use std::ops::Range;

pub(super) const HIGH_BIT: u8 = 0x80;
pub(super) const RETURN: u8 = 0o215;
/// Keeps a wild DIM from filling the memory.
const LONGEST: i64 = 1 << 24;
/// Where literals keep the bytes that lack the high bit: a block of private-use characters.
const LOW_BYTES: u32 = 0xF000;

/// The character that stands for `byte` in a literal: ASCII for `\200\` and up, else U+F000 + byte.
#[doc(hidden)]
pub fn literal_char(byte: u8) -> char {
    let code = if byte < HIGH_BIT { LOW_BYTES + u32::from(byte) } else { u32::from(byte ^ HIGH_BIT) };
    char::from_u32(code).unwrap_or('?')
}

#[inline]
pub(super) fn byte_of(character: char) -> u8 {
    match u32::from(character) {
        code @ ..0x80 => code as u8 | HIGH_BIT,
        code @ LOW_BYTES..0xF080 => code as u8,
        _ => foreign(),
    }
}

/// The byte for a character that IRIS does not have.
#[cold]
pub(super) fn foreign() -> u8 {
    #[derive(Default)]
    struct Warned(Cell<bool>);

    if !crate::session::run::state::<Warned>().0.replace(true) {
        // The terminal's page may be borrowed, so this cannot wait for it to be flushed.
        crate::session::terminal::write_to_stderr(
            "warning: IRIS strings are ASCII; other characters become ?\n",
        );
    }
    b'?' | HIGH_BIT
}

/// The subscripts of a string.
#[derive(Debug, Clone, Copy)]
pub(super) enum Span {
    From(i64),
    Between(i64, i64),
}

impl Span {
    pub(super) const ALL: Self = Self::From(1);

    /// The bytes that a string in a contiguous file takes. Only two subscripts leave out the zero byte.
    pub(super) fn room(self, length: usize) -> usize {
        length + usize::from(matches!(self, Self::From(_)))
    }
}

/// A string as a source: a literal, a variable or a part of one.
#[derive(Debug, Clone, Copy)]
pub struct Piece<'a>(Source<'a>);

#[derive(Debug, Clone, Copy)]
enum Source<'a> {
    Literal(&'a str),
    /// All the bytes that the span covers, whether or not a zero byte comes sooner.
    Bytes(&'a [u8], Span),
    /// A part of the string that is being assigned to.
    Own(Span),
}

impl<'a> Piece<'a> {
    /// The bytes before the first zero.
    #[inline]
    pub(super) fn bytes(self) -> impl Iterator<Item = u8> + 'a {
        let (mut literal, mut bytes) = match self.0 {
            Source::Literal(text) => (text.chars(), [].iter()),
            Source::Bytes(bytes, _) => ("".chars(), bytes.iter()),
            Source::Own(_) => ("".chars(), [].iter()),
        };
        std::iter::from_fn(move || bytes.next().copied().or_else(|| literal.next().map(byte_of)))
            .take_while(|&byte| byte != 0)
    }

    /// How many characters the source could hold, and its subscripts.
    pub(super) fn extent(self) -> (usize, Span) {
        match self.0 {
            Source::Bytes(bytes, span) => (bytes.len(), span),
            _ => (self.bytes().count(), Span::ALL),
        }
    }

    /// The characters without their high bit, for names and commands.
    pub(super) fn ascii(self) -> String {
        self.bytes().map(|byte| char::from(byte & !HIGH_BIT)).collect()
    }
}

/// Anything that can be read as a string: `&str`, `&Text`, a [`Piece`] or a [`numeral`].
///
/// An undimensioned `&Text` reads as empty. [`Text::all`] makes that error 25.
pub trait Chars {
    /// The characters, borrowed.
    fn piece(&self) -> Piece<'_>;
}

impl Chars for str {
    #[inline]
    fn piece(&self) -> Piece<'_> {
        Piece(Source::Literal(self))
    }
}

impl Chars for Piece<'_> {
    #[inline]
    fn piece(&self) -> Piece<'_> {
        *self
    }
}

impl Chars for Text {
    #[inline]
    fn piece(&self) -> Piece<'_> {
        Piece(Source::Bytes(self.bytes(), Span::ALL))
    }
}

impl<T: Chars + ?Sized> Chars for &T {
    #[inline]
    fn piece(&self) -> Piece<'_> {
        T::piece(self)
    }
}

/// One string, or an array of [`Piece`]s that commas join.
pub trait Joined {
    /// The pieces in order.
    #[doc(hidden)]
    fn pieces(&self) -> impl Iterator<Item = Piece<'_>>;
}

impl<T: Chars> Joined for T {
    #[inline]
    fn pieces(&self) -> impl Iterator<Item = Piece<'_>> {
        std::iter::once(self.piece())
    }
}

impl<const N: usize> Joined for [Piece<'_>; N] {
    #[inline]
    fn pieces(&self) -> impl Iterator<Item = Piece<'_>> {
        self.iter().map(Chars::piece)
    }
}

/// A literal or a variable as one of several joined pieces.
#[inline]
#[cfg_attr(bas2rs, declare(pure))]
pub fn text<T: Chars + ?Sized>(source: &T) -> Piece<'_> {
    source.piece()
}

/// Among the sources of a LET, the string that is being assigned to.
#[cfg_attr(bas2rs, declare(pure))]
pub fn own() -> Piece<'static> {
    own_from(1)
}

/// As [`own`], with one subscript.
#[cfg_attr(bas2rs, declare(pure))]
pub fn own_from(first: i64) -> Piece<'static> {
    Piece(Source::Own(Span::From(first)))
}

/// As [`own`], with two subscripts.
#[cfg_attr(bas2rs, declare(pure))]
pub fn own_part(first: i64, last: i64) -> Piece<'static> {
    Piece(Source::Own(Span::Between(first, last)))
}

/// LEN.
#[inline]
#[cfg_attr(bas2rs, declare(pure, between(0.0, 65_535.0)))]
pub fn len(source: impl Chars) -> i64 {
    source.piece().bytes().count() as i64
}

/// -1, 0 or 1, as `left` is less than, equal to or greater than `right`.
#[inline]
#[cfg_attr(bas2rs, declare(pure, between(-1.0, 1.0)))]
pub fn compare(left: impl Joined, right: impl Joined) -> i64 {
    left.pieces().flat_map(Piece::bytes).cmp(right.pieces().flat_map(Piece::bytes)) as i64
}

/// Whether two strings are equal.
#[inline]
#[cfg_attr(bas2rs, declare(pure))]
pub fn equal(left: impl Joined, right: impl Joined) -> bool {
    compare(left, right) == 0
}

/// `LET A = A$`: the number that the string starts with, or 0.
#[cfg_attr(bas2rs, declare(pure))]
pub fn val(source: impl Chars) -> Result<Decimal> {
    let text = source.piece().ascii();
    Decimal::scan(text.trim_start_matches(' ').as_bytes()).0.ok_or_else(|| Error::Overflow.into())
}

/// `LET A$ = x`: the number as PRINT shows it, without the blanks.
#[cfg_attr(bas2rs, declare(pure))]
pub fn numeral(value: Decimal) -> impl Chars {
    struct Spelled(Numeral);

    impl Chars for Spelled {
        fn piece(&self) -> Piece<'_> {
            self.0.as_str().piece()
        }
    }
    Spelled(value.spelled())
}

/// A string variable. It is undimensioned by default.
#[derive(Clone, Default)]
pub struct Text {
    /// One byte more than the dimension, which stays zero. Empty before the DIM.
    buffer: Vec<u8>,
}

impl Text {
    /// A string just large enough for `bytes`.
    pub(super) fn holding(bytes: impl IntoIterator<Item = u8>) -> Self {
        Self { buffer: bytes.into_iter().chain([0]).collect() }
    }

    /// A string whose DIM has been executed, with a `size` that DIM accepts.
    #[cfg_attr(bas2rs, declare(pure))]
    pub fn dimensioned(size: i64) -> Self {
        Self { buffer: vec![0; size.clamp(0, LONGEST) as usize + 1] }
    }

    /// DIM.
    pub fn dim(&mut self, size: i64) -> Result {
        if !self.buffer.is_empty() {
            return Err(Error::DimensionedAgain.into());
        } else if !(0..=LONGEST).contains(&size) {
            return Err(Error::OutOfRange.into());
        }
        self.buffer = vec![0; size as usize + 1];
        Ok(())
    }

    /// Every byte of the dimension, zeros included.
    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.buffer[..self.buffer.len().saturating_sub(1)]
    }

    /// Every byte of the dimension, to be changed in place.
    pub fn bytes_mut(&mut self) -> &mut [u8] {
        let size = self.bytes().len();
        &mut self.buffer[..size]
    }

    #[inline]
    pub(super) fn range(&self, span: Span) -> Result<Range<usize>> {
        let size = self.buffer.len().checked_sub(1).ok_or(Error::NotDimensioned)?;
        match span {
            Span::From(1) => Ok(0..size),
            Span::From(first) if 1 <= first && first <= size as i64 => Ok(first as usize - 1..size),
            Span::Between(first, last) if 1 <= first && first <= last && last <= size as i64 => {
                Ok(first as usize - 1..last as usize)
            }
            _ => Err(Error::OutOfRange.into()),
        }
    }

    #[inline]
    pub(super) fn spanned(&self, span: Span) -> Result<Piece<'_>> {
        Ok(Piece(Source::Bytes(&self.buffer[self.range(span)?], span)))
    }

    /// `A$`, where it may not be dimensioned.
    #[inline]
    #[cfg_attr(bas2rs, declare(pure))]
    pub fn all(&self) -> Result<Piece<'_>> {
        self.spanned(Span::ALL)
    }

    /// `A$[first]`.
    #[inline]
    #[cfg_attr(bas2rs, declare(pure))]
    pub fn from(&self, first: i64) -> Result<Piece<'_>> {
        self.spanned(Span::From(first))
    }

    /// `A$[first, last]`.
    #[inline]
    #[cfg_attr(bas2rs, declare(pure))]
    pub fn part(&self, first: i64, last: i64) -> Result<Piece<'_>> {
        self.spanned(Span::Between(first, last))
    }

    /// `LET A$ = sources`.
    #[inline]
    pub fn set(&mut self, sources: impl Joined) -> Result {
        self.assign(Span::ALL, &sources)
    }

    /// `LET A$[first] = sources`.
    #[inline]
    pub fn set_from(&mut self, first: i64, sources: impl Joined) -> Result {
        self.assign(Span::From(first), &sources)
    }

    /// `LET A$[first, last] = sources`. Sources that are too short close up the rest of the string.
    #[inline]
    pub fn set_part(&mut self, first: i64, last: i64, sources: impl Joined) -> Result {
        self.assign(Span::Between(first, last), &sources)
    }

    fn assign(&mut self, span: Span, sources: &impl Joined) -> Result {
        let target = self.range(span)?;
        for piece in sources.pieces() {
            if let Source::Own(span) = piece.0 {
                self.range(span)?;
            }
        }
        let ends_here = matches!(span, Span::From(_)) || self.buffer[target.clone()].contains(&0);
        let mut next = target.start;
        for piece in sources.pieces() {
            next += self.copy(piece, next..target.end)?;
        }
        if ends_here {
            self.buffer[next] = 0;
        } else if next < target.end {
            let rest = self.buffer[target.end..].iter().take_while(|&&byte| byte != 0).count();
            self.buffer.copy_within(target.end..=target.end + rest, next);
        }
        Ok(())
    }

    /// Copies as much as fits, and counts it.
    #[inline]
    fn copy(&mut self, piece: Piece, room: Range<usize>) -> Result<usize> {
        let Source::Own(span) = piece.0 else {
            let pairs = self.buffer[room].iter_mut().zip(piece.bytes());
            return Ok(pairs.map(|(place, byte)| *place = byte).count());
        };
        // One byte at a time, so that the source sees what has just been stored.
        let mut count = 0;
        for (from, to) in self.range(span)?.zip(room) {
            if self.buffer[from] == 0 {
                break;
            }
            self.buffer[to] = self.buffer[from];
            count += 1;
        }
        Ok(count)
    }

    /// Stores as READ # does: nothing closes up, and a full `A$[i,j]` gets no zero byte.
    pub(super) fn overlay(&mut self, span: Span, bytes: &[u8]) -> Result {
        let target = self.range(span)?;
        let count = bytes.len().min(target.len());
        self.buffer[target.start..][..count].copy_from_slice(&bytes[..count]);
        if count < span.room(target.len()) {
            self.buffer[target.start + count] = 0;
        }
        Ok(())
    }
}

/// The characters without their high bit. RETURN is `\r`.
impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.piece().ascii())
    }
}

impl fmt::Debug for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.piece().ascii(), f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialects::iris::dec;
    use crate::dialects::iris::errors::number_of;
    use crate::dialects::iris::testing::string;

    #[test]
    fn a_target_among_its_sources_is_read_as_it_changes() {
        let mut line = string(7, "");
        line.set([text("ab"), own()]).unwrap();
        assert_eq!(line.to_string(), "abababa");
        line.set([own_part(2, len(&line) - 4), text("!")]).unwrap();
        assert_eq!(line.to_string(), "ba!");
        assert_eq!(line.from(5).unwrap().ascii(), "aba");
    }

    #[test]
    fn a_part_closes_up_unless_it_held_the_end() {
        let mut line = string(8, "12345678");
        line.set_part(2, 5, "x").unwrap();
        assert_eq!(line.to_string(), "1x678");
        line.set_part(2, 3, "long").unwrap();
        assert_eq!(line.to_string(), "1lo78");
        line.set_part(5, 6, "yz").unwrap();
        assert_eq!(line.to_string(), "1lo7yz");
    }

    #[test]
    fn a_failed_let_changes_nothing() {
        let mut line = string(3, "abc");
        assert_eq!(number_of(line.set([text("x"), own_from(4)])), 28);
        assert_eq!([(0, 1), (2, 1), (1, 4)].map(|(i, j)| number_of(line.set_part(i, j, "x"))), [28; 3]);
        assert_eq!(number_of(line.dim(3)), 57);
        assert_eq!(line.to_string(), "abc");
        assert_eq!(number_of(Text::default().set("x")), 25);
    }

    #[test]
    fn comparison_is_by_byte_and_unpadded() {
        assert_eq!([compare("AB", "AB "), compare("a", "Z"), compare("\u{f041}", " ")], [-1, 1, -1]);
        assert!(equal([text("A"), text(&string(5, "BC"))], "ABC"));
        assert!((0..=255).all(|byte| byte_of(literal_char(byte)) == byte));
    }

    #[test]
    fn numbers_convert_both_ways() {
        assert_eq!(["  -1.5E1x", "x1", ""].map(|source| val(source).unwrap()), [dec!(-15), dec!(0), dec!(0)]);
        assert_eq!(number_of(val("1E70")), 15);
        assert!(equal(numeral(dec!(-0.75)), "-.75"));
    }
}
