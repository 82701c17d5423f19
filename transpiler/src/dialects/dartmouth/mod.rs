//! What Multics and OS/3 BASIC have in common as descendants of Dartmouth's. It is no dialect itself.

pub mod input;
pub mod mat;
pub mod output;
pub mod statements;
pub mod syntax;

crate::ir::import_runtime!("dartmouth");

use crate::ir::{RuntimeFn, Type};
use crate::lower::ByType;

/// The functions that each of the two has in a version of its own.
pub struct Calls {
    pub print: RuntimeFn,
    pub print_to: RuntimeFn,

    pub linput: RuntimeFn,
    pub linput_from: RuntimeFn,
    pub mat_linput: RuntimeFn,
    /// The reply's methods that fill an array, and that give a vector all that is left.
    pub reply_arrays: ByType,
    pub reply_rest: ByType,

    pub read_from: RuntimeFn,
    pub reader: Type,
    pub read_values: ByType,
    pub read_arrays: ByType,

    pub write_to: RuntimeFn,
    pub write_values: ByType,
    pub write_arrays: ByType,
    pub end_write: RuntimeFn,

    pub at_end: RuntimeFn,
    pub change_to_codes: RuntimeFn,
    pub change_to_text: RuntimeFn,
}

/// The [`Calls`] of the dialect whose module `rt` is in scope.
macro_rules! calls {
    () => {
        $crate::dialects::dartmouth::Calls {
            print: rt::PRINT,
            print_to: rt::PRINT_TO,
            linput: rt::LINPUT,
            linput_from: rt::LINPUT_FROM,
            mat_linput: rt::MAT_LINPUT,
            reply_arrays: ByType { number: rt::reply::NUMBERS, text: rt::reply::TEXTS },
            reply_rest: ByType { number: rt::reply::REST_NUMBERS, text: rt::reply::REST_TEXTS },
            read_from: rt::READ_FROM,
            reader: rt::reader::OBJECT,
            read_values: ByType { number: rt::reader::NUMBER, text: rt::reader::TEXT },
            read_arrays: ByType { number: rt::reader::NUMBERS, text: rt::reader::TEXTS },
            write_to: rt::WRITE_TO,
            write_values: ByType { number: rt::writer::NUMBER, text: rt::writer::TEXT },
            write_arrays: ByType { number: rt::writer::NUMBERS, text: rt::writer::TEXTS },
            end_write: rt::writer::END,
            at_end: rt::AT_END,
            change_to_codes: rt::CHANGE_TO_CODES,
            change_to_text: rt::CHANGE_TO_TEXT,
        }
    };
}
pub(super) use calls;

/// The place of an abbreviation in a table of them, which has `-` for a code without one.
pub fn position_in(table: &str, word: &str) -> Option<u8> {
    let position =
        table.split(' ').position(|names| names.split('/').any(|name| name.eq_ignore_ascii_case(word)));
    position?.try_into().ok()
}

/// The letter of an abbreviation such as `LCA`.
pub fn letter_after(prefix: &str, word: &str) -> Option<char> {
    let letter = word.to_ascii_uppercase().strip_prefix(prefix)?.parse::<char>().ok();
    letter.filter(char::is_ascii_alphabetic)
}
