//! The formats of PRINT USING and LET ... USING.

use super::decimal::Decimal;
use super::errors::Error;
use super::text::HIGH_BIT;
use crate::number::digits::{Digits, Numeral};
use crate::session::stop::Result;

/// A format and how far its statement has come in it.
#[derive(Debug, Default)]
pub(super) struct Format {
    bytes: Vec<u8>,
    next: usize,
}

/// Where the parts of one field end, counted from its start. Each part may be empty.
#[derive(Debug, Clone, Copy)]
struct Field {
    fixed: usize,
    floating: usize,
    integer: usize,
    fraction: usize,
    end: usize,
}

/// The character at `at`, in ASCII. Bytes without the high bit match no symbol.
fn symbol(format: &[u8], at: usize) -> u8 {
    format.get(at).map_or(0, |byte| byte ^ HIGH_BIT)
}

/// The end of a run of `symbols` from `start`. Commas belong to it only between two positions.
fn run(format: &[u8], start: usize, symbols: &[u8], mut after_position: bool) -> usize {
    let mut end = start;
    loop {
        let commas = (end..).take_while(|&at| after_position && symbol(format, at) == b',').count();
        if !symbols.contains(&symbol(format, end + commas)) {
            return end;
        }
        (end, after_position) = (end + commas + 1, true);
    }
}

impl Field {
    /// The longest field at the start of `format`.
    fn at_start(format: &[u8]) -> Option<Self> {
        let sign = usize::from(matches!(symbol(format, 0), b'+' | b'-'));
        let dollar = usize::from(symbol(format, sign) == b'$');
        // Of two readings that are equally long, the one that floats more comes last and wins.
        (0..=sign + dollar).rev().filter_map(|fixed| Self::after(format, fixed)).max_by_key(|field| field.end)
    }

    fn after(format: &[u8], fixed: usize) -> Option<Self> {
        let floating = match symbol(format, fixed) {
            first @ (b'+' | b'-' | b'$') => Some(run(format, fixed, &[first], false)),
            _ => None,
        };
        let floating = floating.filter(|&end| end > fixed + 1).unwrap_or(fixed);
        let integer = run(format, floating, b"#*", floating > fixed);
        let places = (integer + 1..).take_while(|&at| symbol(format, at) == b'#').count();
        let fraction =
            if symbol(format, integer) == b'.' && places > 0 { integer + 1 + places } else { integer };
        let carets = (fraction..fraction + 4).all(|at| symbol(format, at) == b'^');
        let end = if carets { fraction + 4 } else { fraction };
        (fraction > fixed).then_some(Self { fixed, floating, integer, fraction, end })
    }

    /// Turns a copy of the field, in ASCII, into the printed number.
    fn fill(self, cells: &mut [u8], value: Decimal) {
        let (zero, negative) = (value == Decimal::ZERO, value < Decimal::ZERO);
        let shown = |symbol: u8| match symbol {
            b'+' | b'-' if negative => b'-',
            b'-' => b' ',
            other => other,
        };
        let floats = self.floating > self.fixed;
        let floater = cells[self.fixed];
        let first_position = self.fixed + usize::from(floats);
        let positions =
            cells[first_position..self.integer].iter().filter(|&&cell| cell != b',').count() as i32;
        let starred = cells[self.floating..self.integer].contains(&b'*');

        let digits = value.digits();
        let scale = if self.end > self.fraction && !zero { value.order() - positions } else { 0 };
        let whole_digits = (value.order() - scale).max(0);
        let overflows = whole_digits > positions;
        let digit = |place: i32| if overflows { b'*' } else { digit_at(&digits, place + scale) };
        let bare_minus = floats && floater == b'-' && self.floating == self.end;
        let wanted = whole_digits.max((!bare_minus).into());

        cells[..self.fixed].iter_mut().for_each(|cell| *cell = shown(*cell));
        let (mut place, mut to_float) = (0, floats);
        for at in (self.fixed..self.integer).rev() {
            cells[at] = match cells[at] {
                b',' if place < wanted => b',',
                b',' => b' ',
                _ if place < wanted && at >= first_position => {
                    place += 1;
                    digit(place - 1)
                }
                _ if at >= self.floating && starred => b'*',
                _ if at < self.floating && std::mem::take(&mut to_float) => shown(floater),
                _ => b' ',
            };
        }
        for (cell, place) in cells[self.integer..self.fraction].iter_mut().skip(1).zip(1..) {
            *cell = digit(-place);
        }
        if self.end > self.fraction {
            let mut exponent = Numeral::empty();
            exponent.push(b'E');
            exponent.exponent(scale, 2);
            cells[self.fraction..].copy_from_slice(exponent.as_bytes().as_array().unwrap_or(b"****"));
        }
    }
}

/// The digit that stands for ten to the `place`.
fn digit_at(digits: &Digits, place: i32) -> u8 {
    let index = usize::try_from(digits.exponent - place).ok();
    index.and_then(|index| digits.as_bytes().get(index)).copied().unwrap_or(b'0')
}

impl Format {
    pub(super) fn new(bytes: impl Iterator<Item = u8>) -> Self {
        Self { bytes: bytes.collect(), next: 0 }
    }

    fn field_from(&self, start: usize) -> Option<(usize, Field)> {
        (start..self.bytes.len()).find_map(|at| Some((at, Field::at_start(&self.bytes[at..])?)))
    }

    /// Gives `print` the text before the next field, `value` in it, and the text after it.
    pub(super) fn number(&mut self, value: Decimal, mut print: impl FnMut(&[u8])) -> Result {
        if self.next == self.bytes.len() {
            self.next = 0;
        }
        let (start, field) = self.field_from(self.next).ok_or(Error::NoField)?;
        let end = start + field.end;
        let following = self.field_from(end).map_or(self.bytes.len(), |(at, _)| at);
        // The number is made in spare room after the format, which saves an allocation.
        let spare = self.bytes.len();
        self.bytes.extend_from_within(start..end);
        let cells = &mut self.bytes[spare..];
        cells.iter_mut().for_each(|cell| *cell ^= HIGH_BIT);
        field.fill(cells, value);
        cells.iter_mut().for_each(|cell| *cell ^= HIGH_BIT);
        for range in [self.next..start, spare..self.bytes.len(), end..following] {
            print(&self.bytes[range]);
        }
        self.bytes.truncate(spare);
        self.next = following;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use crate::dialects::iris::errors::number_of;
    use crate::dialects::iris::{Decimal, dec, format_using};
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    fn shown(format: &str, values: &[&str]) -> String {
        let mut printer = format_using(format);
        for value in values {
            printer = printer.field(Decimal::parse(value).unwrap()).unwrap();
        }
        printer.into_text().to_string()
    }

    #[test]
    fn each_kind_of_field() {
        for (format, value, expected) in [
            ("###", "-31.9", " 31"),
            ("###", "0", "  0"),
            ("---", ".4", "   "),
            ("---.#", "-.46", " -0.4"),
            ("+#.#", "3", "+3.0"),
            ("-$##.##", "-5.678", "-$ 5.67"),
            ("+$$$$", "61", "+ $61"),
            ("$$##", "8", " $ 8"),
            ("$,$$$", "812", "$ 812"),
            ("++,+++", "-4321", "-4,321"),
            ("$*,***.#", "65", "$* *65.0"),
            ("-$$,$$$.#", "-65432", "-$*,***.*"),
            (".##", ".987", ".98"),
            (".##", "1", ".**"),
            ("##.##^^^^", "0", " 0.00E+00"),
            ("+##.#^^^^", "-.004567", "-45.6E-04"),
            (".##^^^^", "456", ".45E+03"),
            ("#, #.", "1", "1, "),
            ("$ - ##^^", "12", "$ - 12^^"),
        ] {
            assert_eq!(shown(format, &[value]), expected, "{format}");
        }
    }

    #[test]
    fn the_format_starts_over_and_stops_before_an_unused_field() {
        assert_eq!(shown("<#|#>", &["1", "2", "3"]), "<1|2><3|");
        assert_eq!(number_of(format_using("TOTAL: $").field(dec!(1))), 58);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 2000, ..Default::default() })]

        #[test]
        fn no_format_changes_its_width(format in "[-+$#*,.^ ]{0,12}#", value in "-?[0-9]{1,9}E-?[0-9]") {
            let mut printer = format_using(format.as_str());
            let mut width = 0;
            while width < format.len() {
                printer = printer.field(Decimal::parse(&value).unwrap()).unwrap();
                width = printer.detour().map_or(0, |detour| detour.page.column);
            }
            prop_assert_eq!(width, format.len());
        }
    }
}
