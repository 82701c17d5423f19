//! PRINT USING.

use super::errors::Error;
use super::format::AsDouble;
use super::numeral::{Printable, Printed};
use super::print::{Printer, recycle, spare};
use super::text::{len, split};
use crate::number::digits::{Digits, Numeral};
use crate::session::stop::Result;
use std::iter::repeat_n;

const MOST_DIGITS: usize = 24;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Field {
    /// `!` or `\  \`, of this width, or `&`.
    Text(Option<usize>),
    Number(Picture),
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
struct Picture {
    width: usize,
    /// The places for digits before the point, and after it.
    before: usize,
    after: usize,
    point: bool,
    commas: bool,
    dollar: bool,
    stars: bool,
    exponent: bool,
    leading_plus: bool,
    /// What follows a number that is not negative, if the sign trails.
    trailing: Option<char>,
}

/// Takes `prefix` off the front of `rest`, if it is there.
fn take(rest: &mut &str, prefix: &str) -> bool {
    rest.strip_prefix(prefix).map(|after| *rest = after).is_some()
}

fn take_run<'a>(rest: &mut &'a str, of: &[char]) -> &'a str {
    let run;
    (run, *rest) = rest.split_at(rest.len() - rest.trim_start_matches(of).len());
    run
}

impl Field {
    /// The field that `format` starts with, and its length.
    fn parse(format: &str) -> Option<(Self, usize)> {
        match format.as_bytes().first()? {
            b'!' => Some((Self::Text(Some(1)), 1)),
            b'&' => Some((Self::Text(None), 1)),
            b'\\' => {
                let width = format.len() - format[1..].trim_start_matches(' ').strip_prefix('\\')?.len();
                Some((Self::Text(Some(width)), width))
            }
            b'+' | b'*' | b'$' | b'#' | b'.' => {
                Picture::parse(format).map(|picture| (Self::Number(picture), picture.width))
            }
            _ => None,
        }
    }
}

impl Picture {
    fn parse(format: &str) -> Option<Self> {
        let rest = &mut &*format;
        let mut picture = Self { leading_plus: take(rest, "+"), stars: take(rest, "**"), ..Self::default() };
        picture.dollar = take(rest, if picture.stars { "$" } else { "$$" });
        picture.before = if picture.stars { 2 } else { picture.dollar.into() };
        if picture.before == 0 && !rest.starts_with('#') && !rest.starts_with(".#") {
            return None;
        }
        let whole = take_run(rest, &['#', ',']);
        picture.before += whole.len();
        picture.commas = whole.contains(',');
        picture.point = take(rest, ".");
        picture.after = take_run(rest, &['#']).len();
        picture.exponent = take(rest, "^^^^");
        if !picture.leading_plus {
            picture.trailing = take(rest, "+").then_some('+').or_else(|| take(rest, "-").then_some(' '));
        }
        Some(Self { width: format.len() - rest.len(), ..picture })
    }

    /// Adds `number` to `out`, in ASCII.
    fn format(self, number: Printed, out: &mut String) -> Result {
        if self.before + self.after > MOST_DIGITS {
            return Err(Error::IllegalCall.because("a USING field has more than 24 digits"));
        }
        let (start, negative) = (out.len(), number.value < 0.0);
        if self.trailing.is_none() && (negative || self.leading_plus) {
            out.push(if negative { '-' } else { '+' });
        }
        out.extend(self.dollar.then_some('$'));
        let first_digit = out.len();
        if self.exponent {
            self.scientific(number, out)
        } else {
            self.fixed(number, out)
        }
        out.extend(self.trailing.map(|sign| if negative { '-' } else { sign }));
        if out.len() - start < self.width && out[first_digit..].starts_with('.') {
            out.insert(first_digit, '0');
        }
        match self.width.checked_sub(out.len() - start) {
            Some(room) => (0..room).for_each(|_| out.insert(start, if self.stars { '*' } else { ' ' })),
            None => out.insert(start, '%'),
        }
        Ok(())
    }

    fn fixed(self, number: Printed, out: &mut String) {
        let shown = number.digits().exponent + 1 + self.after as i32;
        let digits = rounded_at(number.digits_for(shown), -(self.after as i32));
        let is_fraction = digits.exponent < 0 || digits.as_bytes() == b"0";
        let before = if is_fraction { i32::from(self.after == 0) } else { digits.exponent + 1 };
        self.places(&digits, before, 0, out);
    }

    fn scientific(self, number: Printed, out: &mut String) {
        let keeps_place_for_sign = !(self.leading_plus || self.trailing.is_some() || self.dollar);
        // A field without any place for a digit shows none.
        let before = self.before.saturating_sub(keeps_place_for_sign.into()) as i32;
        let before = before.max((self.after == 0 && self.point).into());
        let digits = number.digits_for(before + self.after as i32);
        let digits = rounded_at(digits, digits.exponent + 1 - before - self.after as i32);
        // A single 0 has no digit at all, unless the field has a point.
        let zeros = i32::from(self.point || number.is_double);
        let (before, scale) =
            if number.value == 0.0 { (before.min(zeros), 0) } else { (before, digits.exponent + 1 - before) };
        Self { commas: false, ..self }.places(&digits, before, scale, out);
        let mut exponent = Numeral::empty();
        exponent.push(number.exponent_letter());
        exponent.exponent(scale, 2);
        out.push_str(exponent.as_str());
    }

    /// The digits divided by ten to the `scale`, from `before` places before the point on.
    fn places(self, digits: &Digits, before: i32, scale: i32, out: &mut String) {
        let digit = |place: i32| {
            let index = usize::try_from(digits.exponent - scale - place).ok();
            index.and_then(|index| digits.as_bytes().get(index)).map_or('0', |&digit| digit.into())
        };
        for place in (0..before).rev() {
            out.push(digit(place));
            out.extend((self.commas && place > 0 && place % 3 == 0).then_some(','));
        }
        out.extend(self.point.then_some('.'));
        out.extend((1..=self.after as i32).map(|place| digit(-place)));
    }
}

/// `digits` rounded to a multiple of ten to the `place`.
fn rounded_at(digits: Digits, place: i32) -> Digits {
    let Ok(kept) = usize::try_from(digits.exponent + 1 - place) else { return Digits::new(0, 0) };
    let Some((head, [next, ..])) = digits.as_bytes().split_at_checked(kept) else { return digits };
    let head = head.iter().fold(0, |sum, digit| sum * 10 + u64::from(digit - b'0'));
    Digits::new(head + u64::from(*next >= b'5'), place)
}

/// A PRINT USING statement under way. It ends with [`end_line`](Self::end_line) or [`hold`](Self::hold).
#[derive(Debug)]
#[must_use]
pub struct Using {
    printer: Printer,
    /// The format up to `length`, and then the item that is being made.
    buffer: String,
    length: usize,
    /// How much of the format has been used.
    at: usize,
}

impl Printer {
    /// USING, for the rest of the statement.
    #[cfg_attr(bas2rs, declare(needs("using")))]
    pub fn using(self, format: &str) -> Using {
        Using { printer: self, buffer: spare() + format, length: format.len(), at: 0 }
    }
}

impl Using {
    /// Prints the format up to its next field, and takes that.
    fn advance(mut self) -> (Self, Option<Field>) {
        while self.at < self.length {
            let rest = &self.buffer[self.at..self.length];
            if let Some((field, length)) = Field::parse(rest) {
                self.at += length;
                return (self, Some(field));
            }
            let quoted = rest.strip_prefix('_').filter(|quoted| !quoted.is_empty());
            let (literal, after) = split(quoted.unwrap_or(rest), 1);
            self.printer = self.printer.flow(literal);
            self.at = self.length - after.len();
        }
        (self, None)
    }

    fn item(self, make: impl FnOnce(Field, &mut String) -> Result) -> Self {
        let is_first = self.at == 0;
        let (mut using, field) = match self.advance() {
            (using, None) if !is_first => Self { at: 0, ..using }.advance(),
            found => found,
        };
        let field = field.ok_or_else(|| Error::IllegalCall.because("the USING string has no field"));
        let made = field.and_then(|field| make(field, &mut using.buffer));
        using.printer = using.printer.then(|_| made).text(&using.buffer[using.length..]);
        using.buffer.truncate(using.length);
        using
    }

    /// A string.
    pub fn text(self, text: &str) -> Self {
        self.item(|field, out| {
            let Field::Text(width) = field else { return Err(Error::TypeMismatch.into()) };
            let text = width.map_or(text, |width| split(text, width).0);
            out.push_str(text);
            out.extend(repeat_n(' ', width.map_or(0, |width| width - len(text) as usize)));
            Ok(())
        })
    }

    /// A single or an integer.
    #[cfg_attr(bas2rs, declare(takes_whole))]
    pub fn number(self, number: impl Printable) -> Self {
        self.item(|field, out| match field {
            Field::Number(picture) => picture.format(number.into_printed(), out),
            Field::Text(_) => Err(Error::TypeMismatch.into()),
        })
    }

    /// A double.
    pub fn double(self, number: impl AsDouble) -> Self {
        self.number(number.as_double())
    }

    fn finish(self) -> Printer {
        let (using, _) = self.advance();
        recycle(using.buffer);
        using.printer
    }

    /// Ends the statement and the line.
    pub fn end_line(self) -> Result {
        self.finish().end_line()
    }

    /// Ends the statement and leaves the line open.
    pub fn hold(self) -> Result {
        self.finish().hold()
    }
}

#[cfg(test)]
mod tests {
    use crate::dialects::microsoft::testing::*;
    use crate::dialects::microsoft::*;

    fn check(cases: &[(&str, &[f32], &str)]) {
        begin();
        for (format, values, expected) in cases {
            values.iter().fold(print().using(format), |using, &x| using.number(x)).end_line().unwrap();
            assert_eq!(stdout(), format!("{expected}\n"), "{format}");
        }
    }

    #[test]
    fn fixed_fields() {
        check(&[
            ("#.## ", &[-0.5, 0.5, 0.0, 9.999, 1.005, 0.006], "-.50 0.50 0.00 %10.00 1.01 0.01 "),
            (".## ", &[0.256, 0.0, 1.0], ".26 .00 %1.00 "),
            ("# ", &[0.4, 0.5, -1.0], "0 1 %-1 "),
            ("##. ", &[0.0, 1.5], " 0.  2. "),
            ("+##.#|##.#-|##.#+", &[2.26, 2.26, -2.26], " +2.3| 2.3 | 2.3-"),
            ("**#.#|$$#.#|**$#.#", &[-0.9, -1.0, 2.0], "*-0.9|-$1.0|**$2.0"),
            ("#,#,# ##.#, ", &[123456.0, 1.0, 1234.0], "%123,456  1.0, 1,234 "),
            ("############", &[1.2345678e11], "123456800000"),
        ]);
    }

    #[test]
    fn fields_with_an_exponent() {
        check(&[
            ("##.##^^^^ ", &[0.0, 234.56, -0.00123, 9.999], " 0.00E+00  2.35E+02 -1.23E-03  1.00E+01 "),
            ("#.##^^^^ ", &[1.0, -1.0], "0.10E+01 -.10E+01 "),
            ("+##.#^^^^|##.#^^^^-", &[1.0, -153.0], "+10.0E-01|15.3E+01-"),
            ("##.#^^^", &[1.0], " 1.0^^^"),
        ]);
        print().using("##.#^^^^").double(1e-5).hold().unwrap();
        assert_eq!(stdout(), " 1.0D-05");
    }

    #[test]
    fn literals_stop_at_the_first_field_without_a_value() {
        check(&[("é_#a.b+c$ # (##) end", &[1.0], "é#a.b+c$ 1 ("), ("<#>_", &[1.0, 2.0], "<1>_<2>_")]);
    }

    #[test]
    fn string_fields_cut_and_pad() {
        begin();
        print().using(r"!|\ \|\a\|&|").text("").text("é═bc").text("whole").text("xy").hold().unwrap();
        assert_eq!(stdout(), r" |é═b|\a\|whole|x|");
    }

    #[test]
    fn a_value_needs_a_field_of_its_type() {
        begin();
        let number = |format: &str| number_of(print().using(format).number(1).hold());
        assert_eq!(["", "abc", "!", &"#".repeat(25)].map(number), [5, 5, 13, 5]);
        assert_eq!(number_of(print().using("#").text("a").hold()), 13);
        assert_eq!(stdout(), "abc");
    }
}
