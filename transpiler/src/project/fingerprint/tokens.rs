//! Cuts Rust source into tokens. Unlike proc-macro2, this keeps the comments.

use std::borrow::Cow;

/// Deeper brackets are not ours, and would strain the stack.
const DEEPEST: usize = 2000;

pub enum Tree<'a> {
    /// A word or literal also has the comments since the last one, without their blanks.
    Token { text: Cow<'a, str>, comments: String },
    /// With its opening bracket.
    Group(char, Vec<Tree<'a>>),
}

impl<'a> Tree<'a> {
    pub fn token(text: impl Into<Cow<'a, str>>) -> Self {
        Self::Token { text: text.into(), comments: String::new() }
    }

    pub fn is(&self, token: &str) -> bool {
        matches!(self, Self::Token { text, .. } if text == token)
    }
}

/// `None` if a bracket, a literal or a comment is not closed.
pub fn trees(mut rest: &str) -> Option<Vec<Tree<'_>>> {
    let (mut trees, mut comments) = (Vec::new(), String::new());
    let mut outer: Vec<(char, Vec<Tree>)> = Vec::new();

    while let Some(first) = rest.chars().next() {
        let mut length = first.len_utf8();
        match first {
            _ if first.is_whitespace() => {}
            '/' if rest.starts_with("//") => {
                length = rest.find('\n').unwrap_or(rest.len());
                comments.extend(rest[..length].trim_start_matches(['/', '!']).split_whitespace());
            }
            '/' if rest.starts_with("/*") => {
                length = rest[2..].find("*/")? + 4;
                comments.extend(rest[2..length - 2].split_whitespace());
            }
            '(' | '[' | '{' if outer.len() == DEEPEST => return None,
            '(' | '[' | '{' => outer.push((first, std::mem::take(&mut trees))),
            ')' | ']' | '}' => {
                let (opener, before) = outer.pop()?;
                let inside = std::mem::replace(&mut trees, before);
                trees.push(Tree::Group(opener, inside));
            }
            _ if is_in_word(first) || first == '"' || first == '\'' => {
                let text;
                (text, length) = word_or_literal(rest)?;
                trees.push(Tree::Token { text, comments: std::mem::take(&mut comments) });
            }
            _ => {
                length = if rest.starts_with("=>") { 2 } else { length };
                trees.push(Tree::token(&rest[..length]));
            }
        }
        rest = &rest[length..];
    }

    if !comments.is_empty() {
        trees.push(Tree::Token { text: "//".into(), comments });
    }
    outer.is_empty().then_some(trees)
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn word_length(text: &str) -> usize {
    text.find(|character| !is_in_word(character)).unwrap_or(text.len())
}

/// The token at the start of `text` in its one spelling, and its length there.
fn word_or_literal(text: &str) -> Option<(Cow<'_, str>, usize)> {
    let (word, after) = text.split_at(word_length(text));
    let hashes = &after[..after.len() - after.trim_start_matches('#').len()];

    let length = match (word, after.chars().next()) {
        ("", Some('"')) => return string(text),
        ("", _) => quoted_length(text)?,
        ("r" | "br", _) if after[hashes.len()..].starts_with('"') => {
            let start = word.len() + hashes.len() + 1;
            start + text[start..].find(&format!("\"{hashes}"))? + 1 + hashes.len()
        }
        _ if word.starts_with(|first: char| first.is_ascii_digit()) => return Some(number(text)),
        _ => word.len(),
    };
    Some((text[..length].into(), length))
}

/// A character, or a label or lifetime.
fn quoted_length(text: &str) -> Option<usize> {
    let first = text[1..].chars().next()?;
    let after_first = 1 + first.len_utf8();
    match first {
        '\\' => Some(text.get(3..)?.find('\'')? + 4),
        _ if text[after_first..].starts_with('\'') => Some(after_first + 1),
        _ => Some(1 + word_length(&text[1..])),
    }
}

/// Without the line breaks that a backslash hides.
fn string(text: &str) -> Option<(Cow<'_, str>, usize)> {
    let mut spelling = String::from('"');
    let mut rest = &text[1..];
    loop {
        let (plain, special) = rest.split_at(rest.find(['"', '\\'])?);
        spelling += &plain.replace("\r\n", "\n");
        let Some(escaped) = special.strip_prefix('\\') else {
            return Some((spelling.into(), text.len() - special.len() + 1));
        };

        rest = match escaped.chars().next()? {
            '\r' | '\n' => escaped.trim_start_matches([' ', '\t', '\r', '\n']),
            character => {
                spelling.extend(['\\', character]);
                &escaped[character.len_utf8()..]
            }
        };
    }
}

/// In lower case. `1.0` and `1.` are one number, and so are `1.0e9` and `1e9`.
fn number(text: &str) -> (Cow<'_, str>, usize) {
    let (whole, after) = text.split_at(word_length(text));
    let is_fraction =
        |rest: &&str| !rest.starts_with(|next: char| next == '.' || next == '_' || next.is_alphabetic());
    let Some(rest) = after.strip_prefix('.').filter(is_fraction) else {
        return (whole.to_lowercase().into(), whole.len());
    };

    let fraction = &rest[..word_length(rest)];
    let (digits, ending) =
        fraction.split_at(fraction.find(|it: char| !it.is_ascii_digit()).unwrap_or(fraction.len()));
    let digits = digits.trim_end_matches('0');
    let point = if digits.is_empty() && !ending.is_empty() { "" } else { "." };
    (format!("{whole}{point}{digits}{ending}").to_lowercase().into(), whole.len() + 1 + fraction.len())
}
