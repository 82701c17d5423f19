//! `input`, `linput` and their `mat` forms. Items are taken one by one, and those accepted stay.

use super::errors::{self, warn};
use super::file::{self, File};
use super::functions::require_elements;
use super::precision::Precision;
use super::program;
use super::segment::Kind;
use crate::dialects::dartmouth::mat;
use crate::dialects::dartmouth::text::storable;
use crate::io::channels::Handle;
use crate::io::items::Item;
use crate::io::line_items::{Items, unquoted};
use crate::language::array::Array;
use crate::language::control::end;
use crate::session::fault::Fault;
use crate::session::run::state;
use crate::session::stop::{At, Result};
use std::marker::PhantomData;
use std::rc::Rc;

/// An `input` under way. It ends with [`end`](Self::end), unless a final comma saves what is left.
#[must_use]
pub struct Reply<N> {
    file: Handle<File>,
    line: u32,
    /// Whether this statement has taken anything from the current line, or asked for it.
    begun: bool,
    precision: PhantomData<N>,
}

pub(super) fn from_terminal<N>(line: u32) -> Reply<N> {
    Reply { file: Rc::clone(&state::<file::Terminal>().file), line, begun: false, precision: PhantomData }
}

pub(super) fn from_file<N>(number: i64, line: u32) -> Result<Reply<N>> {
    let file = file::handle(number).at(line)?;
    file.borrow().expect(Kind::Text).at(line)?;
    Ok(Reply { file, ..from_terminal(line) })
}

/// Gives an item's value, or the message for a bad one.
type Convert<T> = fn(Item) -> Result<T, Fault>;

fn to_number<N: Precision>(item: Item) -> Result<N, Fault> {
    match item {
        Item::Bare(text) if text.starts_with(['s', 'S']) => Err(errors::HALTED),
        Item::Bare(text) => N::scan(text).ok_or(errors::BAD_NUMBER),
        _ => Err(errors::BAD_NUMBER),
    }
}

fn to_text(item: Item) -> Result<String, Fault> {
    match item {
        Item::Bare(text) => storable(text.to_owned()).map_err(|_| errors::BAD_STRING),
        Item::Quoted(text) => storable(unquoted(text)).map_err(|_| errors::BAD_STRING),
        Item::Malformed => Err(errors::BAD_STRING),
    }
}

/// The kinds of statement that ask for a value.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Input,
    /// A line may end in `&`.
    Mat,
    /// Also, a line that does not is the last.
    Rest,
}

impl<N: Precision> Reply<N> {
    /// The next value. It is `None` only at the end of a [`Mode::Rest`].
    fn next<T>(&mut self, convert: Convert<T>, mode: Mode) -> Result<Option<T>> {
        let file = &mut *self.file.borrow_mut();
        loop {
            if mode != Mode::Input {
                file.saved.find_continuation();
            }
            let Some(item) = file.saved.take() else {
                if self.begun && !file.saved.continued {
                    if mode == Mode::Rest {
                        return Ok(None);
                    } else if file.is_terminal() {
                        warn(errors::TOO_LITTLE_INPUT, self.line);
                    }
                }
                file.saved = Items::new(file.next_line().at(self.line)?);
                self.begun = true;
                continue;
            };
            if item == Item::Bare("") {
                continue;
            }
            let fault = match convert(item) {
                Ok(value) => {
                    self.begun = true;
                    return Ok(Some(value));
                }
                Err(fault) => fault,
            };
            let found = match item {
                Item::Bare(text) | Item::Quoted(text) => {
                    format!("{:?}", crate::dialects::dartmouth::text::seg(text, 1, 60))
                }
                Item::Malformed => "a misplaced quotation mark".to_owned(),
            };
            file.saved.clear();
            if !file.is_terminal() {
                return Err(errors::FILE_FORMAT.because(format_args!("{} has {found}", file.name)).into())
                    .at(self.line);
            }
            let halted = fault == errors::HALTED;
            warn(fault, self.line);
            if halted {
                return Err(end());
            }
            self.begun = false;
        }
    }

    /// The next number.
    #[cfg_attr(bas2rs, declare(stops))]
    pub fn number(&mut self) -> Result<N> {
        self.next(to_number, Mode::Input).map(Option::unwrap_or_default)
    }

    /// The next string.
    #[cfg_attr(bas2rs, declare(stops))]
    pub fn text(&mut self) -> Result<String> {
        self.next(to_text, Mode::Input).map(Option::unwrap_or_default)
    }

    fn fill<T: Default>(&mut self, array: &mut Array<T>, convert: Convert<T>) -> Result {
        require_elements(array).at(self.line)?;
        mat::fill(array, || self.next(convert, Mode::Mat).map(Option::unwrap_or_default))?;
        program::with(|program| program.num.set(mat::size(array) as i64));
        Ok(())
    }

    fn fill_rest<T: Default>(&mut self, vector: &mut Array<T>, convert: Convert<T>) -> Result {
        require_elements(vector).at(self.line)?;
        self.begun = self.file.borrow().has_saved_item();
        let mut values = Vec::new();
        for _ in 0..mat::room(vector) {
            let Some(value) = self.next(convert, Mode::Rest)? else { break };
            values.push(value);
        }
        program::with(|program| program.num.set(values.len() as i64));
        mat::fill_vector(vector, values).at(self.line)
    }

    /// Fills a numeric array to its current bounds.
    #[cfg_attr(bas2rs, declare(stops))]
    pub fn numbers(&mut self, array: &mut Array<N>) -> Result {
        self.fill(array, to_number)
    }

    /// Fills a string array to its current bounds.
    #[cfg_attr(bas2rs, declare(stops))]
    pub fn texts(&mut self, array: &mut Array<String>) -> Result {
        self.fill(array, to_text)
    }

    /// Gives a last numeric vector without bounds the rest of the line, and the bound to match.
    #[cfg_attr(bas2rs, declare(stops))]
    pub fn rest_numbers(&mut self, vector: &mut Array<N>) -> Result {
        self.fill_rest(vector, to_number)
    }

    /// Gives a last string vector without bounds the rest of the line, and the bound to match.
    #[cfg_attr(bas2rs, declare(stops))]
    pub fn rest_texts(&mut self, vector: &mut Array<String>) -> Result {
        self.fill_rest(vector, to_text)
    }

    /// Ends the statement, and drops the items that are left with a message.
    pub fn end(self) {
        let mut file = self.file.borrow_mut();
        if file.has_saved_item() {
            warn(errors::TOO_MUCH_INPUT, self.line);
        }
        file.saved.clear();
    }

    pub(super) fn only<T>(mut self, take: fn(&mut Self) -> Result<T>) -> Result<T> {
        let value = take(&mut self)?;
        self.end();
        Ok(value)
    }
}

/// One variable of a `linput`.
pub fn linput() -> Result<String> {
    linput_from(0)
}

/// One variable of a `linput #file`: the saved part of a line, or else the next line.
pub fn linput_from(file: i64) -> Result<String> {
    file::with(file, |file| {
        file.expect(Kind::Text)?;
        let saved = std::mem::take(&mut file.saved);
        storable(if saved.rest().is_empty() { file.next_line()? } else { saved.rest().to_owned() })
    })
}

/// One array of a `mat linput #file`. The terminal is file 0.
pub fn mat_linput(file: i64, array: &mut Array<String>) -> Result {
    require_elements(array)?;
    mat::fill(array, || linput_from(file))
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::super::*;
    use crate::dialects::dartmouth::mat::tests::contents;

    fn messages() -> Vec<String> {
        stderr().lines().map(|line| line.split(" in 5").next().unwrap().to_owned()).collect()
    }

    #[test]
    fn accepted_items_stay_while_the_rest_is_typed_again() -> Result {
        let _folder = begin();
        typed("1 0,,x,3\n\n2\n\"open\n  Two \"words\" ,extra");
        let mut reply = input(5);
        assert_eq!((reply.number()?, reply.number()?, reply.text()?.as_str()), (10.0, 2.0, "Two \"words\" "));
        reply.end();
        let few = "Not enough input";
        assert_eq!(
            messages(),
            ["Incorrect numeric input", few, few, "Incorrect string input", "Too much input"]
        );
        assert_eq!(stdout().matches("? ").count(), 5);
        Ok(())
    }

    #[test]
    fn a_final_comma_saves_items_until_a_print() -> Result {
        let _folder = begin();
        typed("1,2, the rest\n3,4\n5");
        assert_eq!((input(5).number()?, input(5).number()?, linput()?.as_str()), (1.0, 2.0, " the rest"));
        assert_eq!(input(5).number()?, 3.0);
        print().hold()?;
        assert_eq!((input_number(5)?, stderr().as_str()), (5.0, ""));
        Ok(())
    }

    #[test]
    fn s_stops_only_where_a_number_is_wanted() {
        let _folder = begin();
        typed("stop\n Sure");
        assert_eq!(input_text(5).unwrap(), "stop");
        assert_eq!(input_number(5).unwrap_err().reason(), end().reason());
        assert_eq!(messages(), ["Program halted"]);
    }

    #[test]
    fn a_last_vector_takes_what_is_typed() -> Result {
        let _folder = begin();
        let (mut pair, mut list) = (Array::new([1, 2]), Array::new(3));
        typed("1&\n2\n3,&\n4\n\n5,6,7,8");
        let mut reply = input(5);
        reply.numbers(&mut pair).and_then(|()| reply.rest_numbers(&mut list))?;
        reply.end();
        assert_eq!(
            (contents(&pair), contents(&list), num()),
            (vec![vec![1.0, 2.0]], vec![vec![3.0, 4.0]], 2)
        );
        input(5).rest_numbers(&mut list)?;
        assert_eq!((num(), list.get(1).is_ok(), stderr().as_str()), (0, false, ""));
        input(5).only(|reply| reply.rest_numbers(&mut Array::new(3)))?;
        assert_eq!((num(), messages()), (3, vec!["Too much input".to_owned()]));
        Ok(())
    }

    #[test]
    fn a_file_runs_on_quietly_and_a_bad_item_is_named() -> Result {
        let folder = begin();
        std::fs::write(folder.path().join("in"), "1\r\n\r\n2,seven\r\n").unwrap();
        file(1, "in")?;
        let mut reply = input_from(1, 5)?;
        assert_eq!((reply.number()?, reply.number()?, at_end(1)?), (1.0, 2.0, false));
        let message = reply.number().unwrap_err().to_string();
        assert_eq!(message, "Incorrect format for file input in 5 (error 145)\n  in has \"seven\"");
        assert_eq!([stdout(), stderr()], ["", ""]);
        Ok(())
    }
}
