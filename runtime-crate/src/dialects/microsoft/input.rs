//! INPUT, whose reply is checked whole before anything is assigned, and READ.

use super::format::Format;
use super::keyboard::{ask, take_stay_on_line};
use super::mixed::Mixed;
use super::scan::whole_item;
use crate::language::data::{Data, Datum};
use crate::number::real::Real;
use crate::session::fault::Cause;
use crate::session::stop::{Result, Stop};

const BLANKS: [char; 2] = [' ', '\t'];

/// The type of a variable in an INPUT list.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// `A%`.
    Integer,
    /// `A!`.
    Single,
    /// `A#`.
    Double,
    /// `A$`.
    Text,
}

/// The items of an accepted reply, to be taken in order. Each is within the range and precision of its kind.
#[derive(Debug, Default)]
pub struct Reply<F: Format>(crate::io::reply::Reply<F::Double>);

impl<F: Format> Reply<F> {
    /// The next item, an integer.
    #[cfg_attr(bas2rs, declare(between(-32768.0, 32767.0)))]
    pub fn integer(&mut self) -> i64 {
        self.double().to_whole()
    }

    /// The next item, a single.
    pub fn single(&mut self) -> F::Single {
        F::shortened(self.double())
    }

    /// The next item, a double.
    pub fn double(&mut self) -> F::Double {
        self.0.number()
    }

    /// The next item, a string.
    pub fn text(&mut self) -> String {
        self.0.text()
    }
}

/// The first item of `line`, whether it is quoted, and what follows it. The last quote may be missing.
fn first_item(line: &str) -> (&str, bool, &str) {
    let line = line.trim_start_matches(BLANKS);
    let Some(quoted) = line.strip_prefix('"') else {
        let (item, rest) = line.split_at(line.find(',').unwrap_or(line.len()));
        return (item.trim_end_matches(BLANKS), false, rest);
    };
    let (item, rest) = quoted.split_once('"').unwrap_or((quoted, ""));
    (item, true, rest.trim_start_matches(BLANKS))
}

/// `None` is a reply that must be typed again.
fn accept<F: Format>(mut line: &str, kinds: &[Kind]) -> Result<Option<Reply<F>>> {
    let mut reply = Reply(crate::io::reply::Reply::default());
    for (index, &kind) in kinds.iter().enumerate() {
        let Some(rest) = line.strip_prefix(if index == 0 { "" } else { "," }) else { return Ok(None) };
        let (item, is_quoted, rest) = first_item(rest);
        line = rest;
        if kind == Kind::Text {
            reply.0.texts.push_back(item.to_owned());
            continue;
        }
        let Some(number) = (if is_quoted { None } else { whole_item::<F>(item)? }) else { return Ok(None) };
        reply.0.numbers.push_back(match kind {
            Kind::Integer => Real::from_whole(number.to_integer()?),
            Kind::Single => number.to_single()?.into(),
            _ => number.value,
        });
    }
    Ok(line.is_empty().then_some(reply))
}

pub(super) fn ask_for<F: Format>(prompt: &str, kinds: &[Kind]) -> Result<Reply<F>> {
    let stay_on_line = take_stay_on_line();
    loop {
        if let Some(reply) = accept(&ask(prompt, stay_on_line)?, kinds)? {
            return Ok(reply);
        }
        crate::session::terminal::with_page(crate::text::page::Page::end_open_line);
        super::screen::notice("?Redo from start");
    }
}

/// LINE INPUT.
pub fn line_input(prompt: &str) -> Result<String> {
    ask(prompt, take_stay_on_line())
}

/// READ into a number. An item that is none, or that `convert` refuses, is left for the next READ.
pub(super) fn read_number<F: Format, T>(
    data: &mut Data<Datum>,
    convert: impl FnOnce(Mixed<F>) -> Result<T>,
) -> Result<T> {
    let mut ahead = data.clone();
    let number = match ahead.read()? {
        Datum::Number(text) => whole_item(text)?,
        Datum::Text(_) | Datum::Malformed(_) => None,
    };
    let number = convert(number.ok_or_else(|| faulty_item(&ahead))?)?;
    *data = ahead;
    Ok(number)
}

/// READ into a string.
pub fn read_text(data: &mut Data<Datum>) -> Result<&'static str> {
    match data.read()? {
        Datum::Number(text) | Datum::Text(text) => Ok(text),
        Datum::Malformed(_) => Err(faulty_item(data)),
    }
}

/// The interpreter blamed the DATA, not the READ.
fn faulty_item(data: &Data<Datum>) -> Stop {
    let stop = Stop::from(Cause::DataType);
    match data.line() {
        Some(line) => stop.on_line(line),
        None => stop,
    }
}

#[cfg(test)]
mod tests {
    use super::super::format::Ieee;
    use super::super::*;
    use super::accept;
    use crate::dialects::microsoft::stay_on_line;
    use crate::dialects::microsoft::testing::*;

    #[test]
    fn a_reply_is_taken_whole_or_not_at_all() {
        let kinds = [Kind::Integer, Kind::Text];
        for (line, number, text) in
            [("6.5 , a b ", 7, "a b"), (",", 0, ""), ("1 2,\" a,b", 12, " a,b"), ("&H10,a\"b", 16, "a\"b")]
        {
            let mut reply = accept::<Ieee>(line, &kinds).unwrap().unwrap();
            assert_eq!((reply.integer(), reply.text().as_str()), (number, text));
        }
        for bad in ["1", "1,a,", "1x,a", "\"1\",a", "1,\"a\"b"] {
            assert!(accept::<Ieee>(bad, &kinds).unwrap().is_none(), "{bad}");
        }
        assert_eq!(number_of(accept::<Ieee>("40000,a", &kinds)), 6);
    }

    #[test]
    fn the_whole_prompt_is_repeated() {
        begin();
        typed("x\n1.5\nb");
        assert_eq!(input_single("N? ").unwrap(), 1.5);
        stay_on_line();
        assert_eq!(input_text("? ").unwrap(), "b");
        assert_eq!((stdout().as_str(), stderr().as_str()), ("N? x\nN? 1.5\n? b", "?Redo from start\n"));
    }

    #[test]
    fn data_is_read_by_the_type_of_the_variable() {
        begin();
        let mut data = Data::new(&[Datum::Number("&H10"), Datum::Number(""), Datum::Number("pear")]);
        assert_eq!((read_integer(&mut data).unwrap(), read_double(&mut data).unwrap()), (16, 0.0));
        assert_eq!(number_of(read_single(&mut data)), 2);
        assert_eq!(read_text(&mut data).unwrap(), "pear");
        assert_eq!(number_of(read_text(&mut data)), 4);
    }
}
