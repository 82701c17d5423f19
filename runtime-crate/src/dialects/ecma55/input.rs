//! INPUT: a reply is checked whole before anything is assigned.

use super::Number;
use crate::io::items::{self, Item};
use crate::io::reply::Kind;
use crate::number::float::Float;
use crate::session::stop::Result;
use crate::session::terminal;

/// The items of an accepted reply, to be taken in order.
pub type Reply = crate::io::reply::Reply<Number>;

/// Asks until a reply has one item of each of these kinds.
pub fn input<const N: usize>(kinds: [Kind; N]) -> Result<Reply> {
    loop {
        match accept(&terminal::ask("? ")?, &kinds) {
            Ok(reply) => return Ok(reply),
            Err(problem) => terminal::message(&format!("{problem}; type the whole reply again")),
        }
    }
}

/// Asks for one number.
pub fn input_number() -> Result<Number> {
    Ok(input([Kind::Number])?.number())
}

/// Asks for one string.
pub fn input_text() -> Result<String> {
    Ok(input([Kind::Text])?.text())
}

fn accept(line: &str, kinds: &[Kind]) -> Result<Reply, &'static str> {
    let mut reply = Reply::default();
    let mut items = items::items(line);
    for kind in kinds {
        match (kind, items.next().ok_or("too few items")?) {
            (_, Item::Malformed) => return Err("a quotation mark is misplaced"),
            (_, Item::Bare("")) => return Err("an item is empty"),
            (Kind::Number, Item::Quoted(_)) => return Err("a string was given for a number"),
            (Kind::Number, Item::Bare(text)) => match Number::parse(text) {
                Some(number) if number.is_finite() => reply.numbers.push_back(number),
                Some(_) => return Err("a number is too large"),
                None => return Err("a string was given for a number"),
            },
            (Kind::Text, Item::Quoted(text)) if text.contains('"') => {
                return Err("a quotation mark is misplaced");
            }
            (Kind::Text, Item::Quoted(text)) => reply.texts.push_back(text.to_owned()),
            (Kind::Text, Item::Bare(text)) => {
                let text = text.trim_end_matches([' ', '\t']);
                if !text.chars().all(|c| c.is_alphanumeric() || " +-.".contains(c)) {
                    return Err("a string with this punctuation needs quotation marks");
                }
                reply.texts.push_back(text.to_owned());
            }
        }
    }
    if items.next().is_some() { Err("too many items") } else { Ok(reply) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reply_is_taken_whole_or_not_at_all() {
        let kinds = [Kind::Text, Kind::Number];
        let mut reply = accept(" A B , 2E1", &kinds).unwrap();
        assert_eq!((reply.text().as_str(), reply.number()), ("A B", 20.0));
        for bad in ["A", "A,1,2", "A,B", ",1", "A?,1", "\"A\"B,1", "A,1E999", "A,\"1\""] {
            assert!(accept(bad, &kinds).is_err(), "{bad}");
        }
    }
}
