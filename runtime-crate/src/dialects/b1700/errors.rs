//! The run-time errors of B 1700 BASIC. All are fatal, and only the first text is the original's.

use crate::session::fault::{Cause, Fault};
use crate::session::stop::Result;

crate::dialects::dartmouth::errors! {
    OUT_OF_DATA = None, "OUT OF DATA", "READ has used up the DATA statements. Many programs end this way on purpose.";
    OUT_OF_INPUT = None, "OUT OF INPUT", "INPUT finds no more cards in the deck or, without a deck, on stdin.";
    BAD_DATA = None, "BAD DATA",
        "An item of a card or file is not a number in range. It may be a string that WRITE wrote, or the file may need a DELIMIT.";
    DIVIDE_BY_ZERO = None, "DIVIDE BY ZERO", "A divisor is 0, as in MOD(X,0), COT(0) and 0 to a negative power.";
    OVERFLOW = None, "OVERFLOW", "A result is beyond 1E77.";
    INVALID_ARGUMENT = None, "INVALID ARGUMENT",
        "SQR was given a negative number, LOG one that is not positive, or a negative number was raised to a fractional power.";
    SUBSCRIPT = None, "SUBSCRIPT OUT OF RANGE", "A subscript is negative or above its bound, which is 10 without DIM.";
    ON_RANGE = None, "ON INDEX OUT OF RANGE", "The value after ON, cut to a whole number, is below 1 or above the number of lines listed.";
    RETURN = None, "RETURN WITHOUT GOSUB", "No GOSUB is pending. Look for a missing STOP or GO TO before a subroutine.";
    TOO_MANY_GOSUBS = None, "TOO MANY GOSUBS", "GOSUB keeps being executed without a RETURN.";
    NEXT = None, "NEXT WITHOUT FOR", "A jump entered a loop whose FOR has never run.";
    DESIGNATOR = None, "INVALID FILE DESIGNATOR",
        "The designator is negative or past the FILES list, or it is 0 in a statement that needs a disk file.";
    NOT_OPEN = None, "FILE NOT OPEN", "The entry is *. Give it a name with FILE first.";
    NOT_FOUND = None, "FILE NOT FOUND", "The data folder has no such file to read. SCRATCH and APPEND create one.";
    ALREADY_OPEN = None, "FILE ALREADY OPEN", "Another designator has this file. Close it there with FILE and \"*\".";
    FILE_NAME = None, "INVALID FILE NAME", "The name is empty or leads out of the data folder.";
    READ_MODE = None, "FILE NOT IN READ MODE", "The file is being written. RESTORE or BACKSPACE it before reading.";
    WRITE_MODE = None, "FILE NOT IN WRITE MODE", "A file opens for reading. SCRATCH or APPEND it before writing.";
    WRITE_AFTER_PRINT = None, "WRITE AFTER PRINT", "Once PRINT has written to a file, WRITE may not until SCRATCH or FILE.";
    TRANSFER = None, "FILE ERROR", "The file is not text, or the host could not read or write it. The message gives the reason.";
}

pub(super) fn describe(cause: Cause) -> Fault {
    match cause {
        Cause::Subscript(_) => SUBSCRIPT,
        Cause::OnOutOfRange => ON_RANGE,
        Cause::ReturnWithoutGosub => RETURN,
        Cause::NestedTooDeep => TOO_MANY_GOSUBS,
        Cause::OutOfData => OUT_OF_DATA,
        Cause::EndOfInput => OUT_OF_INPUT,
        other => other.plain(),
    }
}

pub(super) fn word(fault: &Fault, line: Option<u32>) -> String {
    let (text, reason) = fault.parts();
    line.map_or_else(|| format!("{text}{reason}"), |line| format!("{text} IN LINE {line}{reason}"))
}

/// The error of a NEXT whose FOR has never run.
pub fn next_without_for<T>() -> Result<T> {
    Err(NEXT.into())
}
