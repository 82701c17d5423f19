//! INPUT, LINPUT and their MAT forms. A typed line is taken whole or not at all.

use super::errors::{self, warn};
use super::file::{self, File};
use super::math::Univac;
use crate::dialects::dartmouth::mat;
use crate::dialects::dartmouth::text::storable;
use crate::io::items::Item;
use crate::io::line_items::{Items, unquoted};
use crate::io::reply::{Kind, Reply};
use crate::language::array::Array;
use crate::number::float::Float;
use crate::number::range::Limits;
use crate::session::run::state;
use crate::session::stop::{At, Result};
use crate::session::terminal;
use std::cell::Cell;

#[derive(Default)]
pub(super) struct LastMatInput {
    pub count: Cell<i64>,
}

/// NUM: how many values the last MAT INPUT from the terminal gave its last vector.
#[cfg_attr(bas2rs, declare(between(0.0, 1e9)))]
pub fn num() -> i64 {
    state::<LastMatInput>().count.get()
}

/// What one array of a MAT INPUT list takes.
#[derive(Debug, Clone, Copy)]
pub struct Wanted {
    kind: Kind,
    count: usize,
    /// The most that a last vector without a trimmer takes from the terminal, in place of `count`.
    up_to: Option<usize>,
}

impl Wanted {
    pub(super) fn one(kind: Kind) -> Self {
        Self { kind, count: 1, up_to: None }
    }

    /// A value for each element within the current bounds.
    #[cfg_attr(bas2rs, declare(pure))]
    pub fn all<T>(kind: Kind, array: &Array<T>) -> Self {
        Self { kind, count: mat::size(array), up_to: None }
    }

    /// The values that are left, for a last vector without a trimmer.
    #[cfg_attr(bas2rs, declare(pure))]
    pub fn rest<T>(kind: Kind, vector: &Array<T>) -> Self {
        Self { up_to: Some(mat::room(vector)), ..Self::all(kind, vector) }
    }
}

impl<N: Float> Reply<N> {
    /// Fills a numeric array that was [`Wanted::all`].
    pub fn numbers(&mut self, array: &mut Array<N>) -> Result {
        mat::fill(array, || Ok(self.number()))
    }

    /// Fills a string array that was [`Wanted::all`].
    pub fn texts(&mut self, array: &mut Array<String>) -> Result {
        mat::fill(array, || Ok(self.text()))
    }

    /// Fills a numeric vector that was [`Wanted::rest`], and sets its bound.
    pub fn rest_numbers(&mut self, vector: &mut Array<N>) -> Result {
        mat::fill_vector(vector, self.numbers.drain(..).collect())
    }

    /// Fills a string vector that was [`Wanted::rest`], and sets its bound.
    pub fn rest_texts(&mut self, vector: &mut Array<String>) -> Result {
        mat::fill_vector(vector, self.texts.drain(..).collect())
    }

    fn len(&self) -> usize {
        self.numbers.len() + self.texts.len()
    }

    /// `None` if the item does not suit the kind.
    fn accept(&mut self, kind: Kind, item: Item) -> Option<()> {
        match (kind, item) {
            (Kind::Number, Item::Bare(text)) => self.numbers.push_back(Univac::scanned(text)?),
            (Kind::Text, Item::Bare(text)) => {
                self.texts.push_back(storable(text.trim_end_matches([' ', '\t']).to_owned()).ok()?)
            }
            (Kind::Text, Item::Quoted(text)) => self.texts.push_back(storable(unquoted(text)).ok()?),
            _ => return None,
        }
        Some(())
    }

    /// Adds all of a typed line, or nothing.
    fn accept_line(&mut self, items: &mut Items, list: &[Wanted]) -> bool {
        let before = (self.numbers.len(), self.texts.len());
        let each = list
            .iter()
            .flat_map(|wanted| std::iter::repeat_n(wanted.kind, wanted.up_to.unwrap_or(wanted.count)));
        let mut kinds = each.skip(self.len());
        while let Some(item) = items.take() {
            if item == Item::Bare("") || kinds.next().and_then(|kind| self.accept(kind, item)).is_none() {
                self.numbers.truncate(before.0);
                self.texts.truncate(before.1);
                return false;
            }
        }
        true
    }
}

fn from_terminal<N: Float>(list: &[Wanted], is_mat: bool, line: u32) -> Result<Reply<N>> {
    let needed: usize = list.iter().filter(|wanted| wanted.up_to.is_none()).map(|wanted| wanted.count).sum();
    let is_open = list.iter().any(|wanted| wanted.up_to.is_some());
    let mut reply = Reply::default();
    loop {
        let typed = terminal::ask("?")?;
        if typed.get(..4).is_some_and(|word| word.eq_ignore_ascii_case("STOP")) {
            return Err(errors::STOPPED.into());
        }
        let mut items = Items::new(typed);
        if is_mat {
            items.find_continuation();
        }
        if !reply.accept_line(&mut items, list) {
            warn(errors::RETYPE, line);
        } else if reply.len() >= needed && !(is_open && items.continued) {
            break;
        }
    }
    if is_open {
        state::<LastMatInput>().count.set((reply.len() - needed) as i64);
    }
    Ok(reply)
}

fn from_file<N: Float>(file: &mut File, list: &[Wanted]) -> Result<Reply<N>> {
    let mut reply = Reply::default();
    for kind in list.iter().flat_map(|wanted| std::iter::repeat_n(wanted.kind, wanted.count)) {
        while file.fields.is_blank() {
            file.fields = Items::new(file.next_record()?);
        }
        if let Some(item) = file.fields.take()
            && reply.accept(kind, item).is_none()
        {
            let shown = if let Item::Bare(text) | Item::Quoted(text) = item { text } else { "\"" }.to_owned();
            return Err(file.bad_item(&shown));
        }
    }
    Ok(reply)
}

pub(super) fn read<N: Float>(channel: i64, list: &[Wanted], is_mat: bool, line: u32) -> Result<Reply<N>> {
    let file = file::interrupted(channel).at(line)?;
    let mut file = file.borrow_mut();
    if file.is_terminal() { from_terminal(list, is_mat, line) } else { from_file(&mut file, list) }.at(line)
}

/// One variable of a LINPUT.
pub fn linput() -> Result<String> {
    linput_from(0)
}

/// One variable of a `LINPUT #channel`: what INPUT has left of a record, or else the next record.
pub fn linput_from(channel: i64) -> Result<String> {
    let file = file::interrupted(channel)?;
    let mut file = file.borrow_mut();
    storable(match std::mem::take(&mut file.fields) {
        _ if file.is_terminal() => terminal::ask("?")?,
        fields if fields.is_blank() => file.next_record()?,
        fields => fields.rest().to_owned(),
    })
}

/// One array of a `MAT LINPUT #channel`. The terminal is channel 0.
pub fn mat_linput(channel: i64, array: &mut Array<String>) -> Result {
    mat::fill(array, || linput_from(channel))
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::super::*;
    use crate::dialects::dartmouth::mat::tests::contents;

    #[test]
    fn a_bad_line_is_dropped_whole_and_earlier_ones_stay() -> Result {
        let _folder = begin();
        typed("1,\n\nA,B\nA,2,3\n,2\n \"A\"\"\" , 2\nStop it");
        let mut reply = input([Kind::Number, Kind::Text, Kind::Number], 5)?;
        assert_eq!((reply.number(), reply.text().as_str(), reply.number()), (1.0, "A\"", 2.0));
        assert_eq!(stderr(), "BA068 INPUT DATA INCORRECT, RE-ENTER AT LINE 00005\n".repeat(3));
        assert_eq!(input_text(8).unwrap_err().to_string(), "BA062 EXECUTION STOPPED AT LINE 00008");
        Ok(())
    }

    #[test]
    fn a_last_vector_takes_what_is_left() -> Result {
        let _folder = begin();
        let (mut pair, mut list) = (Array::<f64>::new(2), Array::<f64>::new(3));
        typed("1\n2,3,&\n4,5,6\n4\n7,8");
        for (rest, count) in [(vec![3.0, 4.0], 2), (vec![], 0)] {
            let mut reply =
                mat_input(0, [Wanted::all(Kind::Number, &pair), Wanted::rest(Kind::Number, &list)], 5)?;
            reply.numbers(&mut pair).and(reply.rest_numbers(&mut list))?;
            assert_eq!((contents(&list), num()), (vec![rest], count));
        }
        assert_eq!((contents(&pair), stderr().lines().count()), (vec![vec![7.0, 8.0]], 1));
        Ok(())
    }

    #[test]
    fn a_file_keeps_the_fields_that_are_left() -> Result {
        let folder = begin();
        std::fs::write(folder.path().join("F"), "1,2\n\n3, X, Y  \n4,LOST\nZ\n").unwrap();
        file(1, "F")?;
        assert_eq!(input_from(1, [Kind::Number], 5)?.number(), 1.0);
        let mut list = Array::<f64>::new(2);
        mat_input(1, [Wanted::rest(Kind::Number, &list)], 5)?.rest_numbers(&mut list)?;
        assert_eq!((contents(&list), num(), linput_from(1)?.as_str()), (vec![vec![2.0, 3.0]], 0, " X, Y"));
        input_from(1, [Kind::Text], 5)?;
        assert_eq!(read_from(1)?.text()?, "Z");
        reset_to(1, 4)?;
        assert_eq!([(), ()].map(|()| number_of(input_from(1, [Kind::Number], 5))), [67, 77]);
        Ok(())
    }
}
