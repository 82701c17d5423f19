//! Decodes a file's bytes.

use super::Text;
use crate::diagnostic::{Code, Diagnostic};

pub const MOST_BYTES: usize = 4 << 20;

pub fn decode(bytes: &[u8], _encoding: Option<super::Encoding>) -> (Text, Vec<Diagnostic>) {
    match std::str::from_utf8(bytes) {
        Ok(text) => (
            Text::new(text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n")),
            Vec::new(),
        ),
        Err(_) => (
            Text::new(String::new()),
            vec![Diagnostic::new(Code::NotText, 0..0, "the file is not UTF-8 text")],
        ),
    }
}
