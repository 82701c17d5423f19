//! Cuts a text into statements without knowing its dialect.

use crate::diagnostic::Span;
use crate::source::Text;

/// A statement, or the part of an IF before or after its THEN or ELSE.
pub struct Statement<'a> {
    pub span: Span,
    pub row: usize,
    pub line: Option<u32>,
    pub written: &'a str,
    /// In capitals, without blanks, and with nothing between quotation marks.
    pub code: String,
    /// The `\` or `:` that stands before it.
    pub after: Option<char>,
}

/// Leaves out remarks and DATA, which may hold anything.
pub fn of(text: &Text) -> impl Iterator<Item = Statement<'_>> {
    text.trimmed_rows().zip(1..).flat_map(|(span, row)| of_row(text.as_str(), span, row))
}

fn of_row(text: &str, span: Span, row: usize) -> Vec<Statement<'_>> {
    let whole = text[span.clone()].trim_start();
    let mut rest = whole.trim_start_matches(|c: char| c.is_ascii_digit());
    let line = whole[..whole.len() - rest.len()].parse().ok();

    let (mut statements, mut after) = (Vec::new(), None);
    loop {
        rest = rest.trim_start();
        let (length, code, ending) = scan(rest);
        if code.starts_with("REM") || code.starts_with("DATA") {
            return statements;
        }

        let (start, written) = (span.end - rest.len(), rest[..length].trim_end());
        statements.push(Statement { span: start..start + written.len(), row, line, written, code, after });
        match ending {
            Ending::Row => return statements,
            Ending::Word => (rest, after) = (&rest[length..], None),
            Ending::Separator(separator) => (rest, after) = (&rest[length + 1..], Some(separator)),
        }
    }
}

enum Ending {
    Row,
    /// THEN or ELSE, which is the last of the statement.
    Word,
    Separator(char),
}

/// The length of the statement that starts `rest`, its code, and what ends it.
fn scan(rest: &str) -> (usize, String, Ending) {
    let (mut code, mut is_quoted) = (String::new(), false);
    for (offset, character) in rest.char_indices() {
        match character {
            '"' => is_quoted = !is_quoted,
            _ if is_quoted || character.is_whitespace() => continue,
            '\\' | ':' => return (offset, code, Ending::Separator(character)),
            '\'' => return (offset, code, Ending::Row),
            // After a name or a number it is a type sign.
            '!' if !rest[..offset].ends_with(char::is_alphanumeric) => {
                return (offset + 1, code + "!", Ending::Row);
            }
            _ => {}
        }

        code.push(character.to_ascii_uppercase());
        if code.ends_with("THEN") || code.ends_with("ELSE") {
            return (offset + 1, code, Ending::Word);
        }
    }
    (rest.len(), code, Ending::Row)
}

impl Statement<'_> {
    pub fn is(&self, codes: &[&str]) -> bool {
        codes.contains(&self.code.as_str())
    }

    /// Whether one of the words starts it as a keyword would: it is no assignment.
    pub fn starts(&self, words: &[&str]) -> bool {
        words.iter().any(|word| self.code.starts_with(word)) && !self.code.contains('=')
    }

    /// Whether it has one of the words, with no letter just before.
    pub fn has(&self, words: &[&str]) -> bool {
        let operands = self.code.trim_start_matches("PRINT").trim_start_matches("IF");
        let stands_alone = |(start, _)| !operands[..start].ends_with(char::is_alphabetic);
        words.iter().any(|word| operands.match_indices(word).any(stands_alone))
    }

    /// Whether it has the word with a blank on each side, outside its strings.
    pub fn has_spaced(&self, word: &str) -> bool {
        let mut words = self.written.split('"').step_by(2).flat_map(str::split_whitespace);
        words.any(|found| found.eq_ignore_ascii_case(word))
    }

    /// Whether a digit follows the word with which it starts.
    pub fn starts_with_number(&self, word: &str) -> bool {
        let operands = self.code.strip_prefix(word).filter(|rest| !rest.contains('='));
        operands.is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn strings_remarks_and_data_hide_what_is_in_them() {
        let text =
            Text::new("10 if a then print \"é:\\\" \\ home: REM X:Y\n20 DATA A:B\n  X!=1 ! NO:TE\n".into());
        let found: Vec<_> = of(&text).map(|it| (it.line, it.after, it.code)).collect();

        let expected = [
            (Some(10), None, "IFATHEN"),
            (Some(10), None, "PRINT\"\""),
            (Some(10), Some('\\'), "HOME"),
            (None, None, "X!=1!"),
        ];
        assert_eq!(found, expected.map(|(line, after, code)| (line, after, code.to_owned())));
    }
}
