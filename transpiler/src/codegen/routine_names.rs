//! Names and documents a routine from the remarks at its head.

use crate::ir::{Op, RoutineKind};
use crate::structure::{Body, Node};

const MOST_WORDS: usize = 4;
const FILLERS: [&str; 16] = [
    "a",
    "an",
    "the",
    "this",
    "subroutine",
    "routine",
    "sub",
    "subr",
    "rem",
    "will",
    "here",
    "is",
    "following",
    "that",
    "which",
    "now",
];
/// Words that a name may hold, but not start or end with.
const LINKS: [&str; 13] =
    ["to", "for", "of", "and", "or", "in", "on", "by", "with", "if", "from", "at", "into"];

/// The remarks with which a body starts, inside a leading loop too.
fn leading_remarks(body: &Body) -> Vec<&str> {
    let mut remarks = Vec::new();
    for node in body {
        match node {
            Node::Do(comment) if let Op::Remark(text) = &comment.op => remarks.push(text.as_str()),
            // What came before dead code was about that code.
            Node::Do(comment) if comment.is_comment() => remarks.clear(),
            Node::Let { value: None, .. } => {}
            Node::Loop { body, .. } | Node::Block { body, .. } if remarks.is_empty() => {
                return leading_remarks(body);
            }
            _ => break,
        }
    }
    remarks
}

pub fn wanted_name(kind: &RoutineKind, body: &Body, line: u32) -> String {
    match kind {
        RoutineKind::Body => "run".to_owned(),
        RoutineKind::Function(name) => name.clone(),
        RoutineKind::Subroutine => {
            leading_remarks(body).into_iter().find_map(slug).unwrap_or_else(|| format!("gosub_{line}"))
        }
    }
}

fn slug(remark: &str) -> Option<String> {
    let remark = remark.to_ascii_lowercase().replace('\'', "");
    let mut phrases = remark.split(['.', ',', ';', ':']);
    phrases.find_map(|phrase| {
        let words = phrase
            .split(|c: char| !c.is_ascii_alphanumeric())
            .filter(|word| !word.is_empty() && !FILLERS.contains(word));
        let mut words: Vec<&str> = words
            .skip_while(|word| LINKS.contains(word) || word.starts_with(|c: char| c.is_ascii_digit()))
            .take(MOST_WORDS)
            .collect();
        while words.pop_if(|word| LINKS.contains(word)).is_some() {}
        Some(words.join("_")).filter(|name| (3..=40).contains(&name.len()))
    })
}

/// Takes the leading remarks off the body if rustdoc would show them as they are.
pub fn take_docs(body: &mut Body) -> Vec<String> {
    let count = body
        .iter()
        .take_while(|node| matches!(node, Node::Do(remark) if matches!(remark.op, Op::Remark(_))))
        .count();
    if count == 0 {
        return match body.iter_mut().find(|node| !matches!(node, Node::Let { value: None, .. })) {
            Some(Node::Loop { body, .. } | Node::Block { body, .. }) => take_docs(body),
            _ => Vec::new(),
        };
    }
    let text = |node: &Node| match &node.exprs()[0].op {
        Op::Remark(text) => text.trim().to_owned(),
        _ => String::new(),
    };
    let docs: Vec<String> = body[..count].iter().map(text).filter(|text| !text.is_empty()).collect();
    let is_plain = |text: &String| {
        text.starts_with(|c: char| c.is_ascii_alphabetic())
            && text.chars().all(|c| c.is_ascii_alphanumeric() || " .,;:!?'\"()+-/=$%&#".contains(c))
    };
    if !docs.iter().all(is_plain) {
        return Vec::new();
    }
    body.drain(..count);
    docs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_the_gist_of_a_remark() {
        assert_eq!(slug("*** SUBROUTINE TO DRAW THE BOARD ***").as_deref(), Some("draw_board"));
        assert_eq!(slug("FIND PLAYER'S BEST MOVE FOR THIS TURN").as_deref(), Some("find_players_best_move"));
        assert_eq!(slug("-----"), None);
    }
}
