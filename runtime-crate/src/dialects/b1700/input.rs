//! INPUT, which reads cards, and READ and INPUT on a file.

use super::Number;
use super::errors::OUT_OF_DATA;
use super::file::Transfer;
use super::scan::Scan;
use super::statements::{DesignatorZero, with_file};
use crate::language::data::Data;
use crate::session::fault::Cause;
use crate::session::run::state;
use crate::session::stop::{Result, Stop};
use crate::session::terminal;
use std::cell::Cell;

/// The cards that INPUT reads.
#[derive(Default)]
struct CardReader {
    deck: Cell<Option<&'static [&'static str]>>,
    cards_read: Cell<usize>,
}

/// Makes these cards the program's input. Stdin is then never read.
pub fn cards(deck: &'static [&'static str]) {
    load_reader(Some(deck));
}

/// `None` is stdin.
pub(super) fn load_reader(deck: Option<&'static [&'static str]>) {
    state::<CardReader>().deck.set(deck);
    state::<CardReader>().cards_read.set(0);
}

fn next_card() -> Result<String> {
    let card = match state::<CardReader>().deck.get() {
        Some(deck) => deck.get(state::<CardReader>().cards_read.get()).map(|&card| card.to_owned()),
        None => terminal::next_line()?.map(|typed| typed.text),
    };
    state::<CardReader>().cards_read.set(state::<CardReader>().cards_read.get() + 1);
    card.ok_or_else(|| Stop::fatal(Cause::EndOfInput))
}

/// An INPUT under way. It runs on to further lines, and [`end`](Self::end) drops the rest of the last.
#[must_use]
pub struct Reply {
    designator: i64,
    card: Scan,
}

/// Begins an INPUT. Its reply needs no [`end`](Reply::end).
pub fn input() -> Reply {
    Reply { designator: 0, card: Scan::default() }
}

/// Begins an `INPUT #designator`.
pub fn input_from(designator: i64) -> Result<Reply> {
    if designator != 0 {
        with_file(designator, |file| file.begin(Transfer::Input))?;
    }
    Ok(Reply { designator, ..input() })
}

/// Reads one number from the cards.
pub fn input_number() -> Result<Number> {
    input().number()
}

impl Reply {
    /// The next number. Past a file's end it is 0.
    pub fn number(&mut self) -> Result<Number> {
        if self.designator != 0 {
            return with_file(self.designator, |file| file.number(false));
        }
        loop {
            match self.card.number(
                state::<DesignatorZero>().delimiter.get(),
                format_args!("card {} of the input", state::<CardReader>().cards_read.get()),
            )? {
                Some(value) => return Ok(value),
                None => self.card = Scan { line: next_card()?, at: 0 },
            }
        }
    }

    /// Ends the statement.
    pub fn end(self) -> Result {
        if self.designator == 0 {
            return Ok(());
        }
        with_file(self.designator, |file| {
            file.finish_line();
            Ok(())
        })
    }
}

/// A `READ #n` under way.
pub struct Reader(i64);

/// Begins a `READ #designator`.
pub fn read_from(designator: i64) -> Result<Reader> {
    if designator != 0 {
        with_file(designator, |file| file.begin(Transfer::Read))?;
    }
    Ok(Reader(designator))
}

impl Reader {
    /// The next number, passing over line numbers. Past the file's end it is 0.
    pub fn number(&mut self) -> Result<Number> {
        if self.0 == 0 { Err(OUT_OF_DATA.into()) } else { with_file(self.0, |file| file.number(true)) }
    }

    /// [`number`](Self::number) where the designator may be 0, which stands for `data`.
    pub fn number_or(&mut self, data: &mut Data<Number>) -> Result<Number> {
        if self.0 == 0 { data.read() } else { self.number() }
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::super::*;

    #[test]
    fn cards_have_no_prompt_and_no_echo() -> Result {
        let _folder = begin();
        typed("1\n\n2,DROPPED\n3;X");
        let mut reply = input();
        assert_eq!([reply.number()?, reply.number()?], [1.0, 2.0]);
        delimit(0, ";")?;
        let mut reply = input_from(0)?;
        assert_eq!(reply.number()?, 3.0);
        assert_eq!(message(reply.number()), "BAD DATA\n  card 4 of the input has \"X\"");
        assert_eq!(stdout(), "");
        Ok(())
    }

    #[test]
    fn a_deck_takes_the_place_of_stdin() {
        let _folder = begin();
        typed("1");
        cards(&["2"]);
        assert_eq!((input_number().unwrap(), message(input_number()).as_str()), (2.0, "OUT OF INPUT"));
    }

    #[test]
    fn designator_zero_reads_data_and_input_keeps_line_numbers() -> Result {
        let _folder = holding("10 1,2\n20 3");
        let mut data = Data::new(&[7.0]);
        assert_eq!(read_from(0)?.number_or(&mut data)?, 7.0);
        restore_or(0, &mut data)?;
        assert_eq!([data.read()?, read_from(1)?.number_or(&mut data)?], [7.0, 1.0]);
        let mut reply = input_from(1)?;
        assert_eq!([reply.number()?, reply.number()?, reply.number()?], [2.0, 203.0, 0.0]);
        Ok(())
    }
}
