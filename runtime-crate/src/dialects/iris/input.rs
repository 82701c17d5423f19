//! INPUT.

use super::control::trapping;
use super::decimal::Decimal;
use super::errors::Error;
use super::keyboard::read_line;
use super::print::print;
use super::text::{Text, byte_of};
use crate::session::stop::Result;
use std::collections::VecDeque;

/// The variables of an INPUT from one prompt to the next. Nothing is read before the first is asked for.
#[derive(Debug)]
#[must_use = "`number` and `text` do the reading"]
pub struct Reply<'a> {
    prompt: &'a str,
    limit: usize,
    /// How many numbers have still to be typed.
    wanted: usize,
    ends_in_text: bool,
    numbers: VecDeque<Decimal>,
    rest: Option<String>,
}

/// Begins an INPUT of so many `numbers`. The prompt is `"?"` where the statement has none.
pub fn input(prompt: &str, numbers: i64) -> Reply<'_> {
    let wanted = usize::try_from(numbers).unwrap_or(0);
    Reply { prompt, limit: usize::MAX, wanted, ends_in_text: false, numbers: VecDeque::new(), rest: None }
}

/// An INPUT of one number.
pub fn input_number(prompt: &str) -> Result<Decimal> {
    input(prompt, 1).number()
}

/// An INPUT of one string, which is then assigned as by LET.
pub fn input_text(prompt: &str) -> Result<Text> {
    input(prompt, 0).and_text().text()
}

impl Reply<'_> {
    /// Says that a string follows the numbers.
    pub fn and_text(self) -> Self {
        Self { ends_in_text: true, ..self }
    }

    /// LEN. On a terminal, returning without the RETURN key needs the `terminal` feature.
    #[cfg_attr(bas2rs, declare(needs("terminal")))]
    pub fn limit(self, characters: i64) -> Self {
        Self { limit: usize::try_from(characters).ok().filter(|&n| n > 0).unwrap_or(usize::MAX), ..self }
    }

    /// The next number.
    pub fn number(&mut self) -> Result<Decimal> {
        loop {
            if let Some(number) = self.numbers.pop_front() {
                return Ok(number);
            }
            self.wanted = self.wanted.max(1);
            self.ask(false)?;
        }
    }

    /// The string: the rest of the line as it was typed.
    pub fn text(&mut self) -> Result<Text> {
        loop {
            if let Some(rest) = self.rest.take() {
                return Ok(Text::holding(rest.chars().map(byte_of)));
            }
            self.ends_in_text = true;
            self.ask(false)?;
        }
    }

    /// Prompts, and reads lines until one is good. If `complete`, it must have every number.
    fn ask(&mut self, complete: bool) -> Result {
        let _open = print().text(std::mem::replace(&mut self.prompt, "?"));
        loop {
            let line = read_line(std::mem::replace(&mut self.limit, usize::MAX))?;
            match self.split(&line)? {
                Some((numbers, rest)) if !complete || numbers.len() == self.wanted => {
                    self.wanted -= numbers.len();
                    (self.numbers, self.rest) = (numbers, rest.map(str::to_owned));
                    return Ok(());
                }
                _ if trapping() => return Err(Error::IllegalInput.into()),
                _ => refuse()?,
            }
        }
    }

    /// The line's numbers and its string, or `None` if it is refused.
    fn split<'l>(&self, line: &'l str) -> Result<Option<(VecDeque<Decimal>, Option<&'l str>)>> {
        let mut items = line.splitn(self.wanted + 1, ',');
        let mut numbers = VecDeque::new();
        for item in items.by_ref().take(self.wanted).map(|item| item.trim_matches([' ', '\t'])) {
            let (value, length) = Decimal::scan(item.as_bytes());
            if length < item.len() || (item.is_empty() && !trapping()) {
                return Ok(None);
            }
            numbers.push_back(value.ok_or(Error::Overflow)?);
        }
        let rest = items.next();
        Ok((rest.is_none() || self.ends_in_text).then_some((numbers, rest)))
    }
}

fn refuse() -> Result {
    use crate::session::terminal;
    terminal::flush()?;
    // On a screen the retyped line follows at once.
    terminal::write_to_stderr(if terminal::is_screen() { "\\?\x07" } else { "\\?\x07\n" });
    Ok(())
}

/// One row of MAT INPUT.
pub(super) fn matrix_row(columns: usize) -> Result<Vec<Decimal>> {
    let mut reply = input("?", columns as i64);
    reply.ask(true)?;
    print().end_line()?;
    Ok(reply.numbers.into())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialects::iris::errors::number_of;
    use crate::dialects::iris::testing::{screen, typing};
    use crate::dialects::iris::{clear_trap, dec, trap};

    #[test]
    fn a_short_line_asks_for_more_and_a_string_takes_the_rest() {
        typing(&[" 1 ", "2.5, a,b "]);
        let mut reply = input("N: ", 2).and_text();
        assert_eq!([reply.number().unwrap(), reply.number().unwrap()], [dec!(1), dec!(2.5)]);
        assert_eq!(reply.text().unwrap().to_string(), " a,b ");
        assert_eq!(screen(), "N:  1 ?2.5, a,b ");
    }

    #[test]
    fn len_leaves_the_rest_but_swallows_a_newline() {
        typing(&["abc", "de", "f"]);
        let mut read = |limit| input("", 0).limit(limit).text().unwrap().to_string();
        assert_eq!([1, 0, 2, 5].map(&mut read), ["a", "bc", "de", "f"]);
    }

    #[test]
    fn under_a_trap_empty_is_zero_and_anything_bad_is_error_98() {
        typing(&["", "1x", "1,2"]);
        trap(0);
        assert_eq!(input_number("?").unwrap(), dec!(0));
        assert_eq!([input_number("?"), input_number("?")].map(number_of), [98, 98]);
        clear_trap();
    }
}
