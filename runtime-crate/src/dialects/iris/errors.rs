//! The run-time errors and their numbers.

use crate::session::fault::{Cause, Fault};
use crate::session::stop::{Result, Stop};

macro_rules! errors {
    ($($number:literal $name:ident $text:literal $advice:literal;)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        #[allow(dead_code, reason = "some arise only under a Cargo feature")]
        pub(crate) enum Error { $($name),* }

        impl Error {
            pub(crate) fn fault(self) -> Fault {
                match self { $(Self::$name => Fault::numbered($number, $text)),* }
            }
        }

        /// Each error's number, its text, and what to do about it.
        #[doc(hidden)]
        pub const ERRORS: &[(Option<u16>, &str, &str)] = &[$((Some($number), $text, $advice)),*];
    };
}

errors! {
    6 NoSuchLine "no such line number" "A jump names a line that the program lacks. Add the line or correct the jump.";
    14 OutOfData "out of data" "READ has used up every DATA item. Add items, or RESTORE first.";
    15 Overflow "arithmetic overflow" "A result reached 1E63, a 1% variable passed 7999, a divisor was 0, a matrix was singular, or an argument lay outside its function's domain.";
    16 GosubsTooDeep "GOSUBs nested too deep" "Only eight GOSUBs can be pending. Look for a subroutine that is left by GOTO.";
    17 ReturnWithoutGosub "RETURN without GOSUB" "Execution ran or jumped into a subroutine. Put END or GOTO before it.";
    18 ForsTooDeep "FORs nested too deep" "Only eight FOR loops can be open, counting those that were left by a jump.";
    19 ForWithoutNext "FOR without NEXT" "A loop of no passes has no later NEXT of its variable at which to go on.";
    20 NextWithoutFor "NEXT without FOR" "No loop of this variable is open. Look for a jump into the loop, or for loops that cross.";
    23 ArrayTooLarge "array exceeds its first size" "DIM or MAT can reshape an array but not enlarge it. Make its first DIM large enough.";
    25 NotDimensioned "string not dimensioned" "A string must be named in a DIM that runs before the string is used.";
    28 OutOfRange "subscript, TAB, channel or signal value out of range" "Check the subscripts against the DIM. Channels are 0 to 99, and a signal's values lie within 32767 of 0.";
    29 IllegalFunction "illegal function usage" "SPC or CHF has no meaning for this argument.";
    30 UndefinedFunction "user function not defined" "A DEF must run before its function is called.";
    31 FunctionsTooDeep "functions nested too deep" "User functions nest five deep. Look for one that calls itself.";
    32 SizesDiffer "matrices differ in size" "MAT + and - need operands with the same rows and columns.";
    33 NotAMatrix "not a matrix" "MAT works on rows and columns from 1 up. Give the array two dimensions.";
    34 SizesDoNotFit "matrix sizes do not fit" "In MAT A=B*C, B needs as many columns as C has rows.";
    35 NotSquare "matrix is not square" "Only a square matrix has an inverse.";
    36 NoSuchCall "no such CALL number" "The number is not built in. Write the site's routine in the project's own Rust module.";
    38 InCall "error in a CALL" "The routine refused a mode, or an argument's type or value.";
    40 ChannelOpen "channel already open" "CLOSE the channel first. Channels stay open over CHAIN.";
    41 IllegalName "illegal filename" "A name is a letter and up to 13 letters, digits or periods, after an optional unit number and slash.";
    42 NotFound "file not found" "The data folder (BASIC_DATA_DIR, else the current folder) has no such file. A built file has no name until CLOSE.";
    44 Damaged "not a usable data file" "The file is damaged, is not host text, or a newer version wrote it. Restore it from a backup, convert it, or translate again with a newer bas2rs.";
    45 Protected "protected" "Maintenance modes of OPEN are not supported, and a printer cannot be read.";
    46 Forbidden "the host denies access to the file" "Check the permissions of the file and of the data folder.";
    47 NoSpace "no space to write" "The statement wrote nothing. Free some disk space and repeat it.";
    48 Host "the host cannot read or write the file" "The message gives the host's own reason.";
    49 ChannelNotOpen "channel not open" "OPEN or BUILD a file on the channel first.";
    51 IllegalRecord "illegal record number" "The record lies outside the file, or among the directory blocks of an indexed file.";
    52 NotWritten "record not written" "The formatted record has never been written, or the position lies past the end of the text.";
    53 IllegalItem "illegal item number" "The file's format has no such item.";
    54 TypesDiffer "item types differ" "A number, a string or a binary item met one of another kind. Text files hold only strings.";
    57 DimensionedAgain "string dimensioned again" "A string's DIM can run only once. Move it out of the loop or subroutine.";
    58 NoField "no field in format" "USING has a number to print, but its format has no digit position.";
    61 PrecisionsDiffer "matrices differ in precision" "The arrays of one MAT statement must have been dimensioned under the same n%.";
    62 NoSuchPort "no such port" "Ports are 0 to 127. The error also arises when a port's list of signals is full.";
    65 OtherType "cannot replace a file of another type" "BUILD with ! replaces only a file of the same type. KILL the old one first.";
    67 Exists "file exists" "Put ! after the name to replace the file.";
    98 IllegalInput "illegal input" "Under IF ERR, a reply that is not the numbers asked for is an error.";
    99 Interrupt "interrupt" "ESC was pressed, or Ctrl-D under IF ERR, or Ctrl-C under IF ERR 0.";
    123 Locked "record locked" "Another port held the record or the printer for longer than the statement's delay.";
    199 ControlC "interrupt by Ctrl-C" "Ctrl-C was pressed under IF ERR 1.";
}

impl Error {
    /// The error, with the place or the cause that its text leaves out.
    #[cold]
    pub(crate) fn with(self, detail: impl std::fmt::Display) -> Stop {
        self.fault().with(detail).into()
    }

    /// The error for a failure of the host on the file `name`.
    #[cold]
    pub(crate) fn of_host(name: impl std::fmt::Display, error: &std::io::Error) -> Stop {
        use std::io::ErrorKind::*;
        match error.kind() {
            NotFound => Self::NotFound,
            PermissionDenied | ReadOnlyFilesystem => Self::Forbidden,
            StorageFull | QuotaExceeded | FileTooLarge => Self::NoSpace,
            _ => Self::Host,
        }
        .with(format_args!("{name}: {error}"))
    }
}

impl From<Error> for Stop {
    #[cold]
    #[inline(never)]
    fn from(error: Error) -> Self {
        error.fault().into()
    }
}

pub(super) fn describe(cause: Cause) -> Fault {
    match cause {
        Cause::Subscript(_) => Error::OutOfRange.fault(),
        Cause::ReturnWithoutGosub => Error::ReturnWithoutGosub.fault(),
        Cause::NestedTooDeep => Error::GosubsTooDeep.fault(),
        Cause::OutOfData => Error::OutOfData.fault(),
        other => other.plain(),
    }
}

pub(super) fn word(fault: &Fault, line: Option<u32>) -> String {
    let number = fault.number.map(|number| format!(" #{number}")).unwrap_or_default();
    let place = line.map(|line| format!(" AT {line}")).unwrap_or_default();
    format!("ERROR{number}{place}: {}", fault.text)
}

/// What a call says when the runtime was built without the Cargo feature it needs.
#[cfg(not(all(feature = "clock", feature = "database")))]
pub(super) fn needs_feature(what: impl std::fmt::Display, feature: &str) -> Stop {
    Stop::host(format!("{what} needs the `{feature}` feature of basic-runtime: add it in Cargo.toml"))
}

/// Error 6: a jump to a line that does not exist.
#[cold]
pub fn no_such_line<T>() -> Result<T> {
    Err(Error::NoSuchLine.into())
}

/// Error 15: a constant that is too large.
#[cold]
pub fn overflow<T>() -> Result<T> {
    Err(Error::Overflow.into())
}

/// Error 16: a ninth pending GOSUB.
#[cold]
pub fn gosubs_too_deep<T>() -> Result<T> {
    Err(Error::GosubsTooDeep.into())
}

/// Error 19: a loop of no passes that has no NEXT.
#[cold]
pub fn for_without_next<T>() -> Result<T> {
    Err(Error::ForWithoutNext.into())
}

/// Error 20: a NEXT whose loop is not open.
#[cold]
pub fn next_without_for<T>() -> Result<T> {
    Err(Error::NextWithoutFor.into())
}

/// Error 30: a function whose DEF has not run.
#[cold]
pub fn undefined_function<T>() -> Result<T> {
    Err(Error::UndefinedFunction.into())
}

/// Error 36: a CALL number that nothing implements.
#[cold]
pub fn no_such_call<T>() -> Result<T> {
    Err(Error::NoSuchCall.into())
}

/// Error 38: a CALL's routine refuses its arguments.
#[cold]
pub fn call_failed<T>() -> Result<T> {
    Err(Error::InCall.into())
}

/// The number of the error in `outcome`, or 0.
#[cfg(test)]
pub(crate) fn number_of<T>(outcome: Result<T>) -> u16 {
    match outcome.as_ref().map_err(Stop::reason) {
        Ok(_) => 0,
        Err(crate::session::stop::Reason::Error(Fault { number: Some(number), .. })) => *number,
        Err(other) => panic!("not a numbered error: {other:?}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_listed_once_and_in_order() {
        assert!(ERRORS.is_sorted_by(|one, next| one.0 < next.0));
    }

    #[test]
    fn a_message_has_the_number_and_the_line() {
        assert_eq!(word(&Error::OutOfData.fault(), Some(20)), "ERROR #14 AT 20: out of data");
        assert_eq!(word(&Fault::unnumbered("end of input"), None), "ERROR: end of input");
    }
}
