//! Tells files that are not text, and says what to do about each kind.

use super::encoding::{Character, Encoding, INVALID};
use crate::diagnostic::{Code, Diagnostic};

const RESAVE: &str = "open it in the program that wrote it, and save it as plain text";

/// Their first bytes, what they are, and the remedy if it is not the code's usual one.
const FORMATS: [(&[u8], &str, Option<&str>); 9] = [
    (b"\xFC\0", "in QuickBASIC's fast-load format", Some(RESAVE)),
    (
        b"PK\x03\x04",
        "a zip archive or an office document",
        Some("unpack it, or save the document as plain text"),
    ),
    (b"\x1F\x8B", "compressed with gzip", Some("unpack it")),
    (b"\xD0\xCF\x11\xE0", "an office document", Some(RESAVE)),
    (b"{\\rtf", "in Rich Text Format", Some(RESAVE)),
    (b"%PDF-", "a PDF document", Some("copy the listing into a text file")),
    (b"\x7FELF", "an executable", Some("give the BASIC source instead")),
    (
        b"SQLite format 3\0",
        "a database",
        Some("if it is an IRIS data file, `bas2rs iris-file dump` shows it"),
    ),
    (b"version https://git-lfs", "a Git LFS pointer", Some("fetch the file with `git lfs pull`")),
];

pub fn recognize(bytes: &[u8], characters: &[Character]) -> Option<Diagnostic> {
    let format = FORMATS.iter().find(|(start, ..)| bytes.starts_with(start) && bytes.len() > 2);
    let (what, hint) = match format {
        Some(&(_, what, hint)) => (what, hint),
        None if is_garbled(characters) => ("another system's tokenized program, or other binary data", None),
        None => return None,
    };
    let fault = Diagnostic::new(Code::NotText, 0..0, format!("the file is {what}, not text"));
    Some(Diagnostic { hint: hint.map(str::to_owned), ..fault })
}

/// A byte-order mark can be the start of a tokenized program too.
pub fn is_marked_text(bytes: &[u8]) -> bool {
    let characters = Encoding::marked(bytes).map(|encoding| encoding.characters(bytes));
    characters.is_some_and(|characters| !is_garbled(&characters) && has_much_ascii(&characters))
}

fn has_much_ascii(characters: &[Character]) -> bool {
    let values = || characters.iter().map(|character| character.value).filter(|&c| c != '\0');
    values().filter(char::is_ascii).count() * 2 >= values().count()
}

/// Programs do hold bells and escapes, and a few other controls in strings, but not many.
fn is_garbled(characters: &[Character]) -> bool {
    let text = || characters.iter().map(|character| character.value).take_while(|&c| c != '\x1a');
    let odd = text().filter(|c| matches!(c, '\x01'..='\x06' | '\x0e'..='\x19' | '\x1c'..='\x1f')).count();
    let (invalid, length) = (text().filter(|&c| c == INVALID).count(), text().count());
    // A tokenized line ends in a NUL, and its keywords are high bytes.
    let has_inner_nul = text().skip_while(|&c| c == '\0').skip_while(|&c| c != '\0').any(|c| c != '\0');
    let has_rows = text().any(|c| c == '\n' || c == '\r');
    let is_tokenized = invalid > 0 && has_inner_nul && (odd > 0 || !has_rows);
    let is_noise = odd > 2 && odd * if invalid > 2 { 25 } else { 10 } > length;
    is_tokenized || is_noise
}
