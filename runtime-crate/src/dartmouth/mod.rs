//! What Multics, OS/3 and B 1700 BASIC have in common as descendants of Dartmouth's.

pub(crate) mod figures;
#[cfg(any(feature = "os3", feature = "b1700"))]
pub(crate) mod jobs;
pub(crate) mod number;
pub(crate) mod range;
#[cfg(any(feature = "os3", feature = "b1700"))]
pub(crate) mod records;
pub(crate) mod store;
pub(crate) mod text_file;
pub(crate) mod text_style;

#[cfg(any(feature = "multics", feature = "os3"))]
pub(crate) mod change;
#[cfg(any(feature = "multics", feature = "os3"))]
pub(crate) mod channels;
#[cfg(any(feature = "multics", feature = "os3"))]
pub(crate) mod items;
#[cfg(any(feature = "multics", feature = "os3"))]
pub(crate) mod mat;
#[cfg(any(feature = "multics", feature = "os3"))]
pub(crate) mod text;
#[cfg(any(feature = "multics", feature = "os3"))]
pub(crate) mod time;
#[cfg(any(feature = "multics", feature = "os3"))]
pub(crate) mod using;

/// What Multics and OS/3 both re-export.
#[cfg(any(feature = "multics", feature = "os3"))]
pub(crate) mod prelude {
    pub use super::mat::{Spacing, mat_con, mat_idn, mat_zer, redim};
    pub use super::number::Printable;
    pub use super::text::{equal, len, seg};
    #[cfg(feature = "clock")]
    pub use super::time::clk;
    pub use super::time::{tick, time_limit};
    pub use crate::data::Data;
    pub use crate::host::needs_allow_system;
    pub use crate::prelude::*;
    pub use crate::shared::{Edit, Shared};
    pub use crate::strings::{append, assign, join, prepend};
}

/// Declares a dialect's run-time errors once: as constants, and as the table that explains them.
macro_rules! errors {
    ($($name:ident = $number:expr, $text:literal, $advice:literal;)*) => {
        $(pub(super) const $name: $crate::profile::Fault =
            $crate::profile::Fault { number: $number, text: std::borrow::Cow::Borrowed($text) };)*

        /// Each run-time error's number, its text, and its cause and cure.
        #[doc(hidden)]
        pub const ERRORS: &[(Option<u16>, &str, &str)] = &[$(($number, $text, $advice)),*];
    };
}
pub(crate) use errors;

/// The number of the error that a test expects.
#[cfg(test)]
pub(crate) fn number_of<T>(outcome: crate::stop::Result<T>) -> u16 {
    use crate::stop::Reason::{Error, Fatal};
    match outcome.err().expect("it should fail").reason() {
        Error(fault) | Fatal(fault) => fault.number.expect("the error should have a number"),
        other => panic!("{other:?} is no error"),
    }
}
