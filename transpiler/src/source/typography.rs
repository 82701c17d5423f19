//! Undoes what a word processor does to a program. Strings and remarks keep their own characters.

use super::encoding::Character;

/// The plain character that a typographic one stands for. NUL is for those that do not show at all.
fn plain(character: char) -> Option<char> {
    match character {
        '“' | '”' | '„' | '‟' | '″' => Some('"'),
        '‘' | '’' => Some('\''),
        '\u{a0}' | '\u{2002}'..='\u{200a}' | '\u{202f}' | '\u{3000}' => Some(' '),
        '‐' | '‑' | '–' | '−' => Some('-'),
        '\u{ad}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{feff}' => Some('\0'),
        _ => None,
    }
}

pub fn describe(character: char) -> String {
    let (what, reading) = match plain(character) {
        Some(' ') => ("no-break or other special space", "read as a blank"),
        Some('-') => ("dash", "read as a minus sign"),
        Some('\0') => ("invisible character", "ignored"),
        _ => ("typographic quotation mark", "read as a plain one"),
    };
    format!("the {what} U+{:04X} is {reading}", u32::from(character))
}

#[derive(Clone, Copy, PartialEq)]
enum Context {
    Code,
    /// An unquoted item may hold any character.
    Data,
    Remark,
    /// `is_curly` if a typographic mark opened it.
    Text {
        is_curly: bool,
        in_data: bool,
    },
}

/// Gives the first character of each row that was replaced.
pub fn simplify(characters: &mut Vec<Character>) -> Vec<Character> {
    let mut replaced = Vec::new();
    if characters.iter().all(|character| plain(character.value).is_none() && character.value != '\t') {
        return replaced;
    }
    for row in characters.split_mut(|character| character.value == '\n') {
        let first = row.iter().find(|it| !it.value.is_whitespace() && plain(it.value) != Some('\0'));
        // What has no number may be a deck's input.
        if first.is_none_or(|first| first.value.is_ascii_digit()) {
            replaced.extend(simplify_row(row));
        }
    }
    characters.retain(|character| character.value != '\0');
    replaced
}

fn simplify_row(row: &mut [Character]) -> Option<Character> {
    let last_straight = row.iter().rposition(|character| character.value == '"');
    let (mut context, mut first, mut is_statement_start, mut has_special_blanks) =
        (Context::Code, None, true, false);
    let mut keyword_end = 0;
    for index in 0..row.len() {
        let starts = |word: &str| {
            let own = row[index..].iter().map(|character| character.value.to_ascii_uppercase());
            is_statement_start && own.take(word.len()).eq(word.chars())
        };
        for (keyword, governed) in [("REM", Context::Remark), ("DATA", Context::Data)] {
            if context == Context::Code && starts(keyword) {
                (context, keyword_end) = (governed, index + keyword.len());
            }
        }
        // A strict dialect wants real blanks around its keywords. A tab is too common for a warning.
        if row[index].value == '\t' && (context == Context::Code || index == keyword_end) {
            row[index].value = ' ';
        }
        let original = row[index];
        let replacement = plain(original.value).filter(|&plain| match context {
            Context::Code => true,
            Context::Data => plain != '\'',
            _ if plain == ' ' && has_special_blanks => true,
            Context::Remark => false,
            Context::Text { is_curly: true, .. } => plain != '-' && plain != '\0',
            // It closes the string if nothing else does.
            Context::Text { .. } => plain == '"' && last_straight < Some(index),
        });
        let value = replacement.unwrap_or(original.value);
        row[index].value = value;
        first = first.or(replacement.map(|_| original));
        has_special_blanks |= replacement == Some(' ');
        context = match (context, value) {
            (Context::Code | Context::Data, '"') => {
                Context::Text { is_curly: replacement.is_some(), in_data: context == Context::Data }
            }
            (Context::Text { in_data: true, .. }, '"') => Context::Data,
            (Context::Text { .. }, '"') | (Context::Data, ':') | (Context::Data | Context::Remark, '\\') => {
                Context::Code
            }
            (other, _) => other,
        };
        is_statement_start = matches!(value, ':' | '\\')
            || is_statement_start && matches!(value, '0'..='9' | ' ' | '\t' | '\0');
    }
    first
}
