//! File names: `<protection> $cost [records:words] unit/NAME!`.

use crate::dialects::iris::errors::Error;
use crate::session::stop::{Result, Stop};
use std::path::PathBuf;

pub(super) const MOST_RECORDS: i64 = i32::MAX as i64;
pub(super) const MOST_WORDS: i64 = 65_535;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Name {
    /// The records of a contiguous file, and the words in each.
    pub size: Option<(i64, i64)>,
    pub unit: u32,
    /// A polyfile's ends in `@`.
    pub file: String,
    pub replaces: bool,
}

fn count(text: &str, most: i64) -> Option<i64> {
    text.trim().parse().ok().filter(|count| (1..=most).contains(count))
}

/// Whether a file on a unit can have this name.
pub(super) fn is_legal(file: &str) -> bool {
    let file = file.strip_suffix('@').unwrap_or(file);
    file.len() <= 14
        && file.starts_with(|first: char| first.is_ascii_alphabetic())
        && file.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'.')
}

/// Whether a folder of this name, in the data folder, is a logical unit.
pub(super) fn is_unit(folder: &str) -> bool {
    folder.parse::<u32>().is_ok_and(|unit| unit > 0 && unit.to_string() == folder)
}

/// Whether a program can reach the file at this path under the data folder.
#[cfg(feature = "database")]
pub(super) fn is_host_name(path: &str) -> bool {
    Name::read(path).is_some_and(|name| name.to_string().eq_ignore_ascii_case(path))
}

impl Name {
    pub(super) fn parse(text: &str) -> Result<Self> {
        Self::read(text).ok_or_else(|| Error::IllegalName.with(format_args!("{text:?}")))
    }

    fn read(text: &str) -> Option<Self> {
        let is_cost = |character: char| character.is_ascii_digit() || character == '.';
        // A name that was read from a text file still has its RETURN.
        let (mut rest, mut size) = (text.trim(), None);
        loop {
            rest = if let Some(after) = rest.strip_prefix('<') {
                after.split_once('>').filter(|(code, _)| code.trim().parse::<u8>().is_ok())?.1
            } else if let Some(after) = rest.strip_prefix('$').filter(|after| after.starts_with(is_cost)) {
                after.trim_start_matches(is_cost)
            } else if let Some(after) = rest.strip_prefix('[') {
                let (inside, after) = after.split_once(']')?;
                let (records, words) = inside.split_once(':')?;
                size = Some((count(records, MOST_RECORDS)?, count(words, MOST_WORDS)?));
                after
            } else {
                break;
            }
            .trim_start();
        }
        let (unit, rest) = rest.split_once('/').unwrap_or(("0", rest));
        let (file, replaces) = rest.strip_suffix('!').map_or((rest, false), |file| (file.trim_end(), true));
        let mut name = Self { size, unit: unit.parse().ok()?, file: file.to_owned(), replaces };
        if name.is_printer() {
            (name.unit, name.file) = (0, file.to_ascii_uppercase());
        }
        (name.is_printer() || is_legal(file)).then_some(name)
    }

    pub(super) fn is_printer(&self) -> bool {
        self.file.split_at_checked(4).is_some_and(|(start, number)| {
            start.eq_ignore_ascii_case("$LPT")
                && number.len() <= 10
                && number.bytes().all(|b| b.is_ascii_digit())
        })
    }

    pub(super) fn path(&self) -> Result<PathBuf> {
        crate::storage::folder::locate(&self.to_string()).ok_or_else(|| self.error(Error::IllegalName))
    }

    /// The path of a file that must exist.
    pub(super) fn existing_path(&self) -> Result<PathBuf> {
        Some(self.path()?).filter(|path| path.is_file()).ok_or_else(|| self.error(Error::NotFound))
    }

    pub(super) fn error(&self, error: Error) -> Stop {
        error.with(self)
    }
}

impl std::fmt::Display for Name {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.unit == 0 { f.write_str(&self.file) } else { write!(f, "{}/{}", self.unit, self.file) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_part_is_read() {
        let name = Name::read(" <77> $1.50 [ 20:8] 03/Pay.2! ").unwrap();
        assert_eq!(name, Name { size: Some((20, 8)), unit: 3, file: "Pay.2".into(), replaces: true });
        assert_eq!(Name::read("0/$lpt2").unwrap().to_string(), "$LPT2");
    }

    #[test]
    fn names_that_differed_have_different_paths() {
        let names =
            ["PAY", "1/PAY", "11/PAY", "1/PAY@", "PAY@", "PAY.", "PAY.1", "LPT", "$LPT", "$LPT1", "$LPT01"];
        let paths = names.map(|name| Name::read(name).unwrap().to_string());
        assert_eq!(paths, names);
        assert!(!is_legal("1"), "a file must not take a unit's place");
    }

    #[test]
    fn nothing_else_is_a_name() {
        for bad in
            ["", "1A", "../A", "/A", "1/2/A", "A B", "A-wal", "FIFTEENLETTERSX", "[0:1] A", "[1] A", "$TTY"]
        {
            assert_eq!(Name::read(bad), None, "{bad}");
        }
    }
}
