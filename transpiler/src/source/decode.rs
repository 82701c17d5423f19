//! Decodes a file's bytes, so that every way of saving a program gives the same text.

use super::encoding::{Character, Encoding, INVALID};
use super::{Text, binary, dos, rows, typography};
use crate::diagnostic::{Code, Diagnostic, Severity, Span};

pub const MOST_BYTES: usize = 4 << 20;
/// More than any dialect has line numbers. Each row can cost a diagnostic in each dialect.
const MOST_ROWS: usize = 120_000;
const CTRL_Z: char = '\x1a';

/// A text, and how it lies in its file.
pub struct Decoded {
    pub text: Text,
    pub diagnostics: Vec<Diagnostic>,
    pub encoding: Encoding,
    /// If every row is a card, which must keep its width.
    pub is_cards: bool,
    characters: Vec<Character>,
}

/// `strict` is for a file that is said to be in a standard's dialect, and may take no liberties.
pub fn decode(bytes: &[u8], stated: Option<Encoding>, strict: bool) -> Decoded {
    let encoding = Encoding::marked(bytes).or(stated).unwrap_or_else(|| Encoding::apparent(bytes));
    let refusal = |fault| Decoded::refused(fault, encoding);
    if bytes.len() > MOST_BYTES {
        let message = format!("the file is larger than {} MiB", MOST_BYTES >> 20);
        return refusal(Diagnostic::new(Code::Limit, 0..0, message));
    }
    let mut characters = encoding.characters(bytes);
    if let Some(fault) = binary::recognize(bytes, &characters) {
        return refusal(fault);
    }
    let end = characters.iter().position(|character| character.value == CTRL_Z).unwrap_or(characters.len());
    let hides_text = characters.split_off(end).iter().any(|character| character.value.is_alphanumeric());
    dos::mark_continuations(&mut characters);
    let (mut characters, is_cards) = rows::tidy(characters);
    if characters.split(|it| it.value == '\n').filter(|row| !row.is_empty()).count() > MOST_ROWS {
        return refusal(Diagnostic::new(
            Code::Limit,
            0..0,
            format!("the file has more than {MOST_ROWS} lines"),
        ));
    }
    let replaced = if strict { Vec::new() } else { typography::simplify(&mut characters) };

    let shown =
        characters.iter().map(|it| if it.value == INVALID { char::REPLACEMENT_CHARACTER } else { it.value });
    let text = Text::with_continuations(shown.collect()).with_strictness(strict);
    let mut decoded = Decoded { text, diagnostics: Vec::new(), encoding, is_cards, characters };
    let mut diagnostics = decoded.typography(&replaced);
    let is_guess = stated.is_none() && Encoding::marked(bytes).is_none();
    diagnostics.extend(decoded.invalid(bytes, is_guess));
    diagnostics.extend(decoded.variant_of_ebcdic(bytes).filter(|_| is_guess));
    if hides_text {
        let end = decoded.text.as_str().trim_end().len();
        let ignored = Diagnostic::new(
            Code::Ignored,
            end..end,
            "the text ends at a Ctrl-Z, and what follows is ignored",
        );
        diagnostics.push(ignored.with_hint("if the rest belongs to the program, remove the Ctrl-Z"));
    }
    decoded.diagnostics = diagnostics;
    decoded
}

/// The lines of a tokenized program in its code page, or how it is damaged.
pub type Unpacked = Result<Vec<Vec<u8>>, String>;

pub fn may_be_packed(bytes: &[u8]) -> bool {
    bytes.len() <= MOST_BYTES && !binary::is_marked_text(bytes)
}

/// Such lines need no tidying, and their strings may hold any character.
pub fn decode_unpacked(unpacked: Unpacked, stated: Option<Encoding>) -> Decoded {
    let encoding = stated.filter(|stated| stated.extends_ascii()).unwrap_or(Encoding::Cp437);
    let lines = match unpacked {
        Ok(lines) => lines,
        Err(damage) => {
            let fault =
                Diagnostic::new(Code::NotText, 0..0, format!("this tokenized program is damaged: {damage}"));
            return Decoded::refused(
                fault.with_hint("copy it again from its disk, as a binary file"),
                encoding,
            );
        }
    };

    let mut text = String::new();
    for line in lines {
        let characters = encoding.characters(&line).into_iter().map(|character| character.value);
        text.extend(characters.map(|c| if c == '\n' { dos::CONTINUATION } else { c }).chain(['\n']));
    }
    let text = Text::with_continuations(text).with_strictness(false);
    Decoded { text, diagnostics: Vec::new(), encoding, is_cards: false, characters: Vec::new() }
}

impl Decoded {
    fn refused(fault: Diagnostic, encoding: Encoding) -> Self {
        let (text, characters) = (Text::new(String::new()), Vec::new());
        Self { text, diagnostics: vec![fault], encoding, is_cards: false, characters }
    }

    /// Each character, with its place in the text.
    pub fn places(&self) -> impl Iterator<Item = (Span, Character)> + Clone {
        let spans = self.text.as_str().char_indices().map(|(start, c)| start..start + c.len_utf8());
        spans.zip(self.characters.iter().copied())
    }

    /// `replaced` are the characters as they were, in their order.
    fn typography(&self, replaced: &[Character]) -> Vec<Diagnostic> {
        let mut places = self.places().peekable();
        let warning = |old: &Character| {
            while places.next_if(|(_, character)| character.origin < old.origin).is_some() {}
            let end = self.text.as_str().len();
            let span = places.peek().map_or(end..end, |(span, _)| span.clone());
            self.on_its_line(Diagnostic::new(Code::Typography, span, typography::describe(old.value)))
        };
        replaced.iter().map(warning).collect()
    }

    fn on_its_line(&self, diagnostic: Diagnostic) -> Diagnostic {
        let row = self.row_of(&diagnostic.span).trim_start();
        let line = row.split(|c: char| !c.is_ascii_digit()).next().and_then(|digits| digits.parse().ok());
        Diagnostic { line, ..diagnostic }
    }

    fn row_of(&self, span: &Span) -> &str {
        &self.text.as_str()[self.text.row_at(span.start).1]
    }

    /// The first byte that is not of the encoding. In a remark, a wrong guess would change nothing that runs.
    fn invalid(&self, bytes: &[u8], is_guess: bool) -> Option<Diagnostic> {
        let invalid = self.places().filter(|(_, character)| character.value == INVALID);
        let mut harmless_until = 0;
        let harmful = invalid.clone().find(|(span, _)| {
            if span.start >= harmless_until && is_remark(self.row_of(span)) {
                harmless_until = self.text.row_at(span.start).1.end;
            }
            span.start >= harmless_until
        });
        let severity = if harmful.is_some() { Severity::Error } else { Severity::Warning };
        let (span, character) = harmful.or_else(|| invalid.clone().next())?;
        let byte = bytes[character.origin as usize];
        let message = if is_guess && self.encoding == Encoding::Utf8 {
            let [latin, dos] =
                [Encoding::Latin1, Encoding::Cp437].map(|page| page.characters(&[byte])[0].value);
            format!(
                "the file is not UTF-8: its byte {byte:#04X} is {latin:?} with --encoding latin-1, \
                 and {dos:?} with --encoding cp437"
            )
        } else {
            format!("the byte {byte:#04X} is not valid {} here", self.encoding.name())
        };
        Some(Diagnostic { severity, ..self.on_its_line(Diagnostic::new(Code::Encoding, span, message)) })
    }

    /// A character that few programs have, but that is a usual one in another EBCDIC code page.
    fn variant_of_ebcdic(&self, bytes: &[u8]) -> Option<Diagnostic> {
        let mut places = self.places().filter(|_| self.encoding == Encoding::Ebcdic);
        let (span, character) = places.find(|(_, character)| "¢|¬Ý¨".contains(character.value))?;
        let page = if "¢|".contains(character.value) { Encoding::Cp500 } else { Encoding::Cp1047 };
        let other = page.characters(&bytes[character.origin as usize..][..1])[0].value;
        let message = format!(
            "this is read as {:?}, as with --encoding ebcdic, but it is {other:?} with --encoding {}",
            character.value,
            page.name()
        );
        Some(Diagnostic {
            severity: Severity::Warning,
            ..self.on_its_line(Diagnostic::new(Code::Encoding, span, message))
        })
    }
}

/// In every dialect, and to the row's end.
fn is_remark(row: &str) -> bool {
    let body = row.trim_start_matches(|c: char| c.is_ascii_digit() || c.is_ascii_whitespace());
    body.get(..4).is_some_and(|word| word.eq_ignore_ascii_case("REM ")) && !body.contains('\\')
}

#[cfg(test)]
mod tests;
