//! The string functions, CHANGE, and READ from DATA.

use super::errors;
use crate::dialects::dartmouth::change::Alphabet;
use crate::dialects::dartmouth::mat;
use crate::dialects::dartmouth::text;
use crate::language::array::Array;
use crate::language::data::{Data, Datum};
use crate::session::stop::Result;
use crate::text::ebcdic;

/// POS: where `pattern` stands at or after position `from`, or 0.
#[inline]
#[cfg_attr(bas2rs, declare(pure, between(0.0, 1e9)))]
pub fn pos(text: &str, pattern: &str, from: i64) -> i64 {
    text::find(text, pattern, from)
}

/// USR$, cut or padded to six characters.
#[cfg_attr(bas2rs, declare(pure))]
pub fn usr() -> String {
    format!("{:6.6}", crate::session::clock::user())
}

/// DAT$: the date as `yy/mm/dd`. Needs the feature `clock`.
#[cfg(feature = "clock")]
pub fn dat() -> Result<String> {
    crate::session::clock::formatted_now("%y/%m/%d")
}

pub(super) const EBCDIC: Alphabet = Alphabet {
    bits: 8,
    widest: 24,
    code: |character| ebcdic::code(character).map(u32::from),
    character: |code| u8::try_from(code).ok().map(ebcdic::character),
};

pub(super) fn present(data: &mut Data<Datum>) -> Result<&mut Data<Datum>> {
    if data.is_empty() { Err(errors::NOT_OPEN.into()) } else { Ok(data) }
}

/// READ into a string variable.
pub fn read_text(data: &mut Data<Datum>) -> Result<&'static str> {
    present(data)?.read_text()
}

/// MAT READ into a string array.
pub fn mat_read_texts(array: &mut Array<String>, data: &mut Data<Datum>) -> Result {
    mat::fill(array, || read_text(data).map(str::to_owned))
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::super::*;

    #[test]
    fn strings() {
        let _folder = begin();
        assert_eq!([pos("ABA", "A", -5), pos("ABA", "A", 2), pos("ABA", "", 1)], [1, 3, 0]);
        assert_eq!((val(" 2E1 ").unwrap(), usr().chars().count()), (20.0, 6));
        assert_eq!(["1 2", "", "1E76"].map(|text| number_of(val(text))), [7; 3]);
        let mut codes = Array::new(2);
        change_to_codes("a0", &mut codes, 8).unwrap();
        assert_eq!(codes.elements(), [2.0, 129.0, 240.0]);
        assert_eq!(change_to_text(&codes, 8).unwrap(), "a0");
    }

    #[test]
    fn data_has_three_errors() {
        let _folder = begin();
        let mut data = Data::new(&[Datum::Number("07"), Datum::Number("07"), Datum::Text("X")]);
        let (mut names, mut numbers) = (Array::new(1), Array::new(2));
        mat_read_texts(&mut names, &mut data).unwrap();
        assert_eq!(number_of(mat_read_numbers(&mut numbers, &mut data, 5)), 67);
        assert_eq!((names[1].as_str(), numbers[1]), ("07", 7.0));
        assert_eq!([read_text(&mut data), read_text(&mut Data::new(&[]))].map(number_of), [77, 87]);
    }
}
