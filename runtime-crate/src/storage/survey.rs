//! Judges from a sample whether a file is text at all, and how it was saved.

use crate::text::lines::Encoding;
use std::io::{self, ErrorKind};

/// How much of each end of a file is looked at.
pub(crate) const SAMPLE_BYTES: usize = 8 << 10;

/// How to make a foreign file one of ours.
pub(crate) const CONVERT: &str = "convert it with `bas2rs record-file import`";

pub(crate) fn foreign(problem: impl Into<String>) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, problem.into())
}

/// The encoding of the text that starts with `head`, and the length of its byte-order mark.
///
/// It fails for EBCDIC, and for what is plainly not text.
pub(crate) fn encoding_of(head: &[u8]) -> io::Result<(Encoding, usize)> {
    let (encoding, mark) = Encoding::detect(head);
    if mark > 0 {
        Ok((encoding, mark))
    } else if let Some(encoding) = unmarked_utf16(head) {
        Ok((encoding, 0))
    } else if is_ebcdic(head) {
        Err(foreign(format!("it is in EBCDIC; {CONVERT}")))
    } else if is_binary(&head[..head.len().min(512)]) {
        Err(foreign("it is not a text file"))
    } else {
        Ok((Encoding::Bytes, 0))
    }
}

/// UTF-16 in Latin letters has a NUL in every other byte.
fn unmarked_utf16(head: &[u8]) -> Option<Encoding> {
    let units = head.as_chunks::<2>().0;
    let is_text = |byte: u8| byte >= b' ' || b"\t\r\n".contains(&byte);
    let fits = |high: usize| {
        let latin = units.iter().filter(|unit| unit[high] == 0 && is_text(unit[1 - high])).count();
        units.len() >= 2 && head.len().is_multiple_of(2) && latin * 10 >= units.len() * 9
    };
    [true, false]
        .into_iter()
        .find(|&big| fits(usize::from(!big)))
        .map(|big_endian| Encoding::Utf16 { big_endian })
}

/// EBCDIC has its letters and digits above 127, and control codes where ASCII has its blank and digits.
pub(crate) fn is_ebcdic(head: &[u8]) -> bool {
    const BLANK: u8 = 0x40;
    let count = |test: fn(u8) -> bool| head.iter().filter(|&&byte| test(byte)).count();
    let blanks = count(|byte| byte == BLANK);
    let letters_and_digits = count(|byte| match byte >> 4 {
        0x8 | 0x9 | 0xC | 0xD => (1..=9).contains(&(byte & 0xF)),
        0xA | 0xE => (2..=9).contains(&(byte & 0xF)),
        0xF => byte <= 0xF9,
        _ => false,
    });
    let ascii_only = count(|byte| matches!(byte, b' ' | b'0'..=b'9' | b'A'..=b'I' | b'b'..=b'i'));
    let filled = count(|byte| byte != 0);

    // A row of a DOS box is all EBCDIC letters too, but ends as host text does.
    let is_one_host_word = blanks == 0 && (head.contains(&b'\n') || head.contains(&b'\r'));
    !is_utf8(head)
        && !is_one_host_word
        && blanks + letters_and_digits >= 3
        && (blanks + letters_and_digits) * 2 > filled
        && ascii_only * 10 <= filled
}

/// A sample may end in the middle of a character.
pub(crate) fn is_utf8(sample: &[u8]) -> bool {
    let is_cut = sample.len() >= SAMPLE_BYTES;
    std::str::from_utf8(sample).err().is_none_or(|error| is_cut && error.error_len().is_none())
}

/// Text may be padded with NULs and may ring a bell, but it is not full of other control codes.
fn is_binary(head: &[u8]) -> bool {
    let odd = head.iter().filter(|byte| matches!(byte, 1..=6 | 14..=25 | 28..=31)).count();
    let nuls = head.iter().filter(|&&byte| byte == 0).count();
    odd > 0 && (odd + nuls) * 10 > head.len() && (nuls > 0 || std::str::from_utf8(head).is_err())
}

/// Whether a text without line ends divides into equal records that are each padded with blanks.
pub(crate) fn is_padded_records(text: &[u8]) -> bool {
    const SHORTEST: usize = 8;
    let divides_into = |size: usize| {
        let is_padded = |record: &[u8]| matches!(record.last(), Some(b' ' | 0));
        let used = text.chunks(size).filter(|record| !record.trim_ascii().is_empty()).count();
        used >= 2 && text.chunks(size).all(is_padded)
    };
    (SHORTEST..=text.len() / 2).any(|size| text.len().is_multiple_of(size) && divides_into(size))
}

/// The line end of a sample: that of its last whole line, or LF.
pub(crate) fn line_end_of(units: &[u16]) -> &'static str {
    let mut backward =
        units.iter().rev().filter(|&&unit| unit != 0).skip_while(|&&unit| !matches!(unit, 0x0A | 0x0D));
    match (backward.next(), backward.next()) {
        (Some(0x0A), Some(0x0D)) => "\r\n",
        // Among line feeds, a carriage return is only there to overprint.
        (Some(0x0D), _) if !units.contains(&0x0A) => "\r",
        _ => "\n",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ebcdic_is_refused_with_or_without_padding_and_line_ends() {
        let forms: [&[u8]; 5] = [
            b"\xc1\xc2\x6b\xf1\x40\x40\x40\x40\xc3\xc4\x6b\xf2\x40\x40\x40\x40",
            b"\xf1\xf0\xf0\x6b\xf4\xf1\x25\xf1\xf1\xf0\x6b\xf7\x25",
            b"\xc8\x85\x93\x93\x96\x15",
            b"\xf1\xf0\xf0\x40\xf4\xf1\r\n",
            b"\xc2\xd6\xd3\xe3\xe2\x40\x40\x40\x00\x12\x5c",
        ];
        for form in forms {
            assert!(encoding_of(form).unwrap_err().to_string().contains("EBCDIC"), "{form:?}");
        }
    }

    #[test]
    fn host_text_in_any_code_page_is_taken() {
        let forms: [&[u8]; 6] = [
            b"M\xdcLLER,K\xd6LN\n",
            b"\xc4\xc4\xc4\xc4\xc4\r\n",
            b"\xe9t\xe9",
            b"@@@@@@@@",
            "ÄÖÜäöü".as_bytes(),
            b"\x07bell\x1b[0m\x01\n",
        ];
        for form in forms {
            assert_eq!(encoding_of(form).unwrap(), (Encoding::Bytes, 0), "{form:?}");
        }
        assert_eq!(encoding_of(b"A\0B\0\n\0").unwrap(), (Encoding::Utf16 { big_endian: false }, 0));
        assert!(encoding_of(b"\x7fELF\x02\x01\x01\0\0\0\0\0").is_err());
    }

    #[test]
    fn padded_records_are_told_from_one_line() {
        assert!(is_padded_records(b"BOLTS,12  NUTS,7    "));
        assert!(!is_padded_records(b"BOLTS,12            "));
        assert!(!is_padded_records(b"100 1, 2, 3, 4, 5, 6"));
    }

    #[test]
    fn the_line_end_is_that_of_the_last_whole_line() {
        let end = |text: &str| line_end_of(&text.encode_utf16().collect::<Vec<_>>());
        assert_eq!(
            ["a\r\nb", "a\r\0\n", "a\rb\r", "a\nb\r", "a"].map(end),
            ["\r\n", "\r\n", "\r", "\n", "\n"]
        );
    }
}
