//! The run-time errors and their numbers.

use crate::session::fault::{Cause, Fault};
use crate::session::stop::{Result, Stop};
use std::fmt::Display;
use std::ops::RangeInclusive;

const ONLY_BY_ERROR: &str = "Only the program's own ERROR statement raises this.";

/// Each error's number, its text, and what to do about it.
#[doc(hidden)]
#[rustfmt::skip]
pub const ERRORS: &[(Option<u16>, &str, &str)] = &[
    (Some(1), "NEXT without FOR", "No loop of this variable is open. Look for a jump into the loop, or for loops that cross."),
    (Some(2), "Syntax error", "READ met a DATA item that is not a number, or a statement that could not be translated was reached."),
    (Some(3), "RETURN without GOSUB", "Execution ran or jumped into a subroutine. Put END or GOTO before it."),
    (Some(4), "Out of DATA", "READ has used up every DATA item. Add items, or RESTORE first."),
    (Some(5), "Illegal function call", "An argument is outside its range: a negative subscript, SQR or LOG of a negative number, a count above 255, a position of 0, ASC of an empty string, a USING string without a field, an address that has no meaning here, or a graphics statement."),
    (Some(6), "Overflow", "An integer left -32768 to 32767, which is an error, or a single or double passed 1.7E+38, which only warns unless ON ERROR is in force."),
    (Some(7), "Out of memory", "An array is too large, or GOSUBs or functions nest without end. Look for a subroutine that is left by GOTO."),
    (Some(8), "Undefined line number", "A jump names a line that the program lacks. Add the line or correct the jump."),
    (Some(9), "Subscript out of range", "A subscript lies outside the array's bounds, or their count is wrong. Without DIM each bound is 10."),
    (Some(10), "Duplicate Definition", "The array exists already, from an earlier DIM or use. ERASE it first, or run the DIM only once."),
    (Some(11), "Division by zero", "A divisor was 0, or 0 was raised to a negative power. It only warns unless ON ERROR is in force."),
    (Some(12), "Illegal direct", ONLY_BY_ERROR),
    (Some(13), "Type mismatch", "A string stands where a number is needed, or the reverse. In PRINT USING, check the order of fields and values."),
    (Some(14), "Out of string space", ONLY_BY_ERROR),
    (Some(15), "String too long", "Joining strings would give more than 255 characters."),
    (Some(16), "String formula too complex", ONLY_BY_ERROR),
    (Some(17), "Can't continue", ONLY_BY_ERROR),
    (Some(18), "Undefined user function", "A DEF FN must run before its function is called."),
    (Some(19), "No RESUME", "An error handler ran past the last line. End it with RESUME or END."),
    (Some(20), "RESUME without error", "Execution ran or jumped into an error handler. Put END or GOTO before it."),
    (Some(22), "Missing operand", "A statement that could not be translated ends where an expression should follow."),
    (Some(23), "Line buffer overflow", "A typed line has more than 255 characters. The program goes on with the first 255."),
    (Some(24), "Device Timeout", ONLY_BY_ERROR),
    (Some(25), "Device Fault", ONLY_BY_ERROR),
    (Some(26), "FOR without NEXT", "No NEXT later in the text closes this loop. Count the FORs and NEXTs after it, those in IF branches too."),
    (Some(27), "Out of paper", ONLY_BY_ERROR),
    (Some(29), "WHILE without WEND", "No WEND later in the text closes this loop."),
    (Some(30), "WEND without WHILE", "No WHILE is open. Look for a jump into the loop."),
    (Some(50), "FIELD overflow", "FIELD, PRINT# or INPUT# goes past the end of the record. Give OPEN a larger record length."),
    (Some(51), "Internal error", ONLY_BY_ERROR),
    (Some(52), "Bad file number", "No file is open under this number, or OPEN was given the number 0 or an empty name."),
    (Some(53), "File not found", "The data folder (BASIC_DATA_DIR, else the current folder) has no such file. For CHAIN and RUN, translate both programs together."),
    (Some(54), "Bad file mode", "The statement does not suit the way the file was opened, or the mode is none of I, O, A and R."),
    (Some(55), "File already open", "The number is in use, or an open file is to be written, renamed or deleted. CLOSE it first."),
    (Some(57), "Device I/O error", "The host could not read or write the file. The message gives its reason."),
    (Some(58), "File already exists", "NAME does not replace a file. KILL the old one first."),
    (Some(61), "Disk full", "The disk or the quota has no room left."),
    (Some(62), "Input past end", "The file or stdin has nothing left to read. Test a file with EOF first."),
    (Some(63), "Bad record number", "Records are numbered from 1 to 33554432."),
    (Some(64), "Bad file name", "The name would lead out of the data folder, or the host does not allow it."),
    (Some(66), "Direct statement in file", ONLY_BY_ERROR),
    (Some(67), "Too many files", ONLY_BY_ERROR),
    (Some(68), "Device Unavailable", "OPEN names a serial port or the cassette, which have no meaning here."),
    (Some(69), "Communication buffer overflow", ONLY_BY_ERROR),
    (Some(70), "Permission Denied", "Check the permissions of the file and of the data folder."),
    (Some(71), "Disk not Ready", ONLY_BY_ERROR),
    (Some(72), "Disk media error", ONLY_BY_ERROR),
    (Some(73), "Advanced Feature", "A command such as SAVE or LIST was reached, and there is no interpreter for it to work on."),
    (Some(74), "Rename across disks", ONLY_BY_ERROR),
    (Some(75), "Path/File access error", "A file has the name of a folder or the reverse, a folder is not empty, or two drives lead to one file."),
    (Some(76), "Path not found", "A folder in the name does not exist. Make it under the data folder."),
    (Some(77), "Deadlock", ONLY_BY_ERROR),
];

/// The errors that the runtime raises.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Error {
    NextWithoutFor = 1,
    Syntax = 2,
    ReturnWithoutGosub = 3,
    OutOfData = 4,
    IllegalCall = 5,
    Overflow = 6,
    OutOfMemory = 7,
    UndefinedLine = 8,
    Subscript = 9,
    DuplicateDefinition = 10,
    DivisionByZero = 11,
    TypeMismatch = 13,
    StringTooLong = 15,
    UndefinedFunction = 18,
    NoResume = 19,
    ResumeWithout = 20,
    LineTooLong = 23,
    ForWithoutNext = 26,
    WhileWithoutWend = 29,
    WendWithoutWhile = 30,
    FieldOverflow = 50,
    BadFileNumber = 52,
    FileNotFound = 53,
    BadFileMode = 54,
    AlreadyOpen = 55,
    Device = 57,
    AlreadyExists = 58,
    DiskFull = 61,
    InputPastEnd = 62,
    BadRecordNumber = 63,
    BadFileName = 64,
    DeviceUnavailable = 68,
    PermissionDenied = 70,
    PathAccess = 75,
    PathNotFound = 76,
}

fn numbered(number: u16) -> Fault {
    let entry = ERRORS.iter().find(|entry| entry.0 == Some(number));
    Fault::numbered(number, entry.map_or("Unprintable error", |entry| entry.1))
}

impl Error {
    pub(super) fn fault(self) -> Fault {
        numbered(self as u16)
    }

    #[cold]
    pub(super) fn because(self, reason: impl Display) -> Stop {
        self.fault().because(reason).into()
    }

    /// Reports the error, after which the program goes on.
    #[cold]
    pub(super) fn warn(self, line: Option<u32>) {
        super::screen::notice(&format!("{}{}", self.fault().text, place(line)));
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
        Cause::Subscript(0..=32767) => Error::Subscript.fault(),
        Cause::Subscript(subscript) => refusal(subscript).fault(),
        Cause::OnOutOfRange => Error::IllegalCall.fault(),
        Cause::ReturnWithoutGosub => Error::ReturnWithoutGosub.fault(),
        Cause::NestedTooDeep => Error::OutOfMemory.fault().because(cause.plain().text),
        Cause::OutOfData => Error::OutOfData.fault(),
        Cause::DataType => Error::Syntax.fault().because(cause.plain().text),
        Cause::EndOfInput => Error::InputPastEnd.fault().because("stdin has ended"),
        Cause::StringTooLong => Error::StringTooLong.fault(),
        _ => cause.plain(),
    }
}

fn place(line: Option<u32>) -> String {
    line.map(|line| format!(" in {line}")).unwrap_or_default()
}

pub(super) fn word(fault: &Fault, line: Option<u32>) -> String {
    let (text, reason) = fault.parts();
    let number = fault.number.map(|number| format!(" (error {number})")).unwrap_or_default();
    format!("{text}{}{number}{reason}", place(line))
}

/// An argument that must lie in `range`. Outside it is error 5, or 6 if it is not even an integer.
#[inline(always)]
pub(super) fn argument(value: i64, range: RangeInclusive<i64>) -> Result<usize> {
    if range.contains(&value) { Ok(value as usize) } else { Err(refusal(value).into()) }
}

#[cold]
fn refusal(value: i64) -> Error {
    if i16::try_from(value).is_ok() { Error::IllegalCall } else { Error::Overflow }
}

/// An argument that may be written with a sign or without, as its 16 bits.
pub(super) fn unsigned(value: i64) -> Result<u16> {
    if (-32768..=65535).contains(&value) { Ok(value as u16) } else { Err(Error::Overflow.into()) }
}

/// ERROR.
pub fn error<T>(number: i64) -> Result<T> {
    Err(numbered(argument(number, 1..=255)? as u16).into())
}

/// Error 2, for a line that could not be translated.
pub fn broken_line<T>(message: &str) -> Result<T> {
    Err(Error::Syntax.because(message))
}

/// The error of this number, for a statement that could not be translated.
pub fn broken_statement<T>(number: i64, message: &str) -> Result<T> {
    Err(numbered(number as u16).because(message).into())
}

/// Error 1.
pub fn next_without_for<T>() -> Result<T> {
    Err(Error::NextWithoutFor.into())
}

/// Error 8.
pub fn undefined_line<T>() -> Result<T> {
    Err(Error::UndefinedLine.into())
}

/// Error 10.
pub fn duplicate_definition<T>() -> Result<T> {
    Err(Error::DuplicateDefinition.into())
}

/// Error 13.
pub fn type_mismatch<T>() -> Result<T> {
    Err(Error::TypeMismatch.into())
}

/// Error 18.
pub fn undefined_function<T>() -> Result<T> {
    Err(Error::UndefinedFunction.into())
}

/// Error 26.
pub fn for_without_next<T>() -> Result<T> {
    Err(Error::ForWithoutNext.into())
}

/// Error 29.
pub fn while_without_wend<T>() -> Result<T> {
    Err(Error::WhileWithoutWend.into())
}

/// Error 30.
pub fn wend_without_while<T>() -> Result<T> {
    Err(Error::WendWithoutWhile.into())
}

#[cfg(test)]
mod tests {
    use crate::dialects::microsoft::testing::*;
    use crate::dialects::microsoft::*;

    #[test]
    fn a_message_has_the_text_the_line_and_the_number() {
        begin();
        let said = |outcome: Result| outcome.at(40).unwrap_err().to_string();
        assert_eq!(said(error(53)), "File not found in 40 (error 53)");
        assert_eq!(said(error(200)), "Unprintable error in 40 (error 200)");
        assert_eq!(said(broken_line("no THEN")), "Syntax error in 40 (error 2)\n  no THEN");
    }

    #[test]
    fn a_bad_subscript_has_three_numbers() {
        begin();
        let list = Array::<f32>::new(10);
        assert_eq!([11, -1, 40000].map(|subscript| number_of(list.get(subscript))), [9, 5, 6]);
    }

    #[test]
    fn error_checks_its_own_argument() {
        assert_eq!([0, 255, 256, 40000].map(|number| number_of(error::<()>(number))), [5, 255, 5, 6]);
    }
}
