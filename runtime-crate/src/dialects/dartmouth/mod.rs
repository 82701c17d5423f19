//! What Multics, OS/3 and B 1700 BASIC have in common as descendants of Dartmouth's.

pub(crate) mod jobs;

pub(crate) mod change;
pub(crate) mod mat;
pub(crate) mod text;

/// What Multics and OS/3 both re-export.
pub(crate) mod prelude {
    #[cfg(feature = "clock")]
    pub use super::clk;
    pub use super::mat::{Spacing, mat_con, mat_idn, mat_zer, redim};
    pub use crate::dialects::dartmouth::text::{equal, len, seg};
    pub use crate::dialects::prelude::*;
    pub use crate::io::host::needs_allow_system;
    pub use crate::language::chars::Chars;
    pub use crate::language::shared::{Edit, Shared};
    pub use crate::language::strings::{append, assign, join, prepend};
    pub use crate::number::float::Printable;
    pub use crate::session::limits::time_limit;
}

/// CLK$: the time of day as `hh:mm:ss`. Needs the feature `clock`.
#[cfg(feature = "clock")]
pub fn clk() -> crate::session::stop::Result<String> {
    crate::session::clock::formatted_now("%H:%M:%S")
}

/// Declares a dialect's run-time errors once: as constants, and as the table that explains them.
macro_rules! errors {
    ($($name:ident = $number:expr, $text:literal, $advice:literal;)*) => {
        $(pub(super) const $name: $crate::session::fault::Fault =
            $crate::session::fault::Fault { number: $number, text: std::borrow::Cow::Borrowed($text) };)*

        /// Each run-time error's number, its text, and its cause and cure.
        #[doc(hidden)]
        pub const ERRORS: &[(Option<u16>, &str, &str)] = &[$(($number, $text, $advice)),*];
    };
}
pub(crate) use errors;

#[cfg(test)]
pub(crate) mod testing {
    /// The number of the error that a test expects.
    pub(crate) fn number_of<T>(outcome: crate::session::stop::Result<T>) -> u16 {
        use crate::session::stop::Reason::{Error, Fatal};
        match outcome.err().expect("it should fail").reason() {
            Error(fault) | Fatal(fault) => fault.number.expect("the error should have a number"),
            other => panic!("{other:?} is no error"),
        }
    }
}
