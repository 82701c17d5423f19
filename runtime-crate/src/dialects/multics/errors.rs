//! The run-time messages of Multics BASIC.

use crate::session::fault::{Cause, Fault};
use crate::session::run::state;
use crate::session::stop::{Result, Stop};
use std::cell::Cell;

crate::dialects::dartmouth::errors! {
    NEGATIVE_POWER_OF_ZERO = Some(96), "Negative power of zero",
        "0 was raised to a negative power. The result is 0 and the program goes on.";
    SUBSCRIPT = Some(100), "Subscript out of bounds",
        "A subscript is negative or above the array's current bound. Without dim the bound is 10, and mat statements change it.";
    ON_RANGE = Some(101), "On evaluated out of range",
        "The value after on, cut to a whole number, is below 1 or above the number of lines listed.";
    RETURN = Some(102), "Return before gosub",
        "No gosub of this program or function is pending. Look for a missing stop or goto before a subroutine.";
    OUT_OF_DATA = Some(103), "Out of data",
        "read has used up its pool. Numbers and strings form separate pools, and reset rewinds both.";
    STRING_TOO_LONG = Some(104), "String too long", "A string would have more than 4095 characters.";
    BAD_NUMBER = Some(105), "Incorrect numeric input",
        "An item of the reply is not a number in range. Type it and the items after it again.";
    BAD_STRING = Some(106), "Incorrect string input",
        "A quotation mark in the reply is not closed, or text follows it. Type that item and those after it again.";
    TOO_LITTLE_INPUT = Some(107), "Not enough input", "The reply has too few items. Type the rest.";
    TOO_MUCH_INPUT = Some(108), "Too much input",
        "The line has more items than the statement needs, and they are dropped. A comma at the end of the statement saves them.";
    HALTED = Some(109), "Program halted",
        "A reply for a number began with s, which means stop. The program ends normally.";
    MISSING_LINE = Some(112), "Attempt to transfer to missing line",
        "The jump names a line that does not exist, or leads into or out of a function.";
    FOR_WITHOUT_NEXT = Some(113), "Attempt to execute for without next",
        "A loop that should run no times has no next to go on after. Add one.";
    EXP_TOO_SMALL = Some(114), "Exp too small",
        "The result of exp is below the smallest number. It is 0 and the program goes on.";
    EXP_TOO_LARGE = Some(115), "Exp too large",
        "The argument of exp is above 88.03. The result is the largest number and the program goes on.";
    LOG_OF_ZERO = Some(116), "Log of zero",
        "log or clg was given 0. The result is the most negative number and the program goes on.";
    LOG_OF_NEGATIVE = Some(117), "Log of negative number",
        "log or clg was given a negative number. The result is the most negative number and the program goes on.";
    ROOT_OF_NEGATIVE = Some(120), "Square root of negative number",
        "sqr was given a negative number. Its absolute value is used and the program goes on.";
    POWER_OF_NEGATIVE = Some(121), "Power of negative number",
        "A negative number was raised to a fractional power. Its absolute value is used and the program goes on.";
    BAD_VAL = Some(124), "Invalid val argument", "The string is not a number in range. Test it with tst first.";
    OVERFLOW = Some(125), "Overflow",
        "A result is beyond 1.70141 E+38. That number is used, whatever the sign, and the program goes on.";
    MISSING_FUNCTION = Some(127), "Attempt to transfer to missing function",
        "The function has no def in this program. Each sub needs its own.";
    FUNCTION_ARGUMENTS = Some(128), "Function arguments incorrect",
        "A function that was passed to this sub takes other arguments than it is given here.";
    STACK = Some(130), "Stack space exhausted",
        "Gosubs, functions or subs are nested without end. Look for recursion that never stops, or a gosub that never returns.";
    MARGIN = Some(131), "Invalid margin",
        "A margin must be from 0 to 4095, and that of a random file can change only while it is empty.";
    FILE_TYPE = Some(132), "File type and usage conflict",
        "The statement does not suit the file: print and input need text, read and write a random file of the same type. scratch lets a file change its type.";
    END_OF_FILE = Some(133), "End-of-file", "Nothing is left to read. Test a file with if end or if more first.";
    FILE_NAME = Some(134), "Invalid file name", "The name is empty or malformed, or leads out of the data folder.";
    FILE_NUMBER = Some(135), "Invalid file number",
        "The number is outside 0 to 16, no file statement of this program has opened it, or its file does not allow this function.";
    POINTER = Some(136), "Random file pointer invalid", "reset can move the pointer only from 0 to lof.";
    REDIMENSION = Some(137), "Redimension error",
        "New bounds are below 1 or need more storage than dim gave, counting row and column 0.";
    CHANGE = Some(138), "Change error",
        "The vector is too short, a code does not fit its bits, or the width is outside 1 to 27.";
    ARRAY = Some(139), "Array error", "The current shapes of the arrays do not suit this mat operation.";
    UNDERFLOW = Some(140), "Underflow", "A result is below 1.46937 E-39. It becomes 0 and the program goes on.";
    EMPTY_FORMAT = Some(141), "Zero length print using string", "The format is an empty string.";
    BAD_FIELD = Some(142), "Invalid field in print using string",
        "A value has no field of its type, # or ^ stands before the first field, or a numeric field has two points or not five ^. Every + - $ < > starts a field.";
    DIVISION_BY_ZERO = Some(144), "Division by zero", "The result is the largest number and the program goes on.";
    FILE_FORMAT = Some(145), "Incorrect format for file input",
        "An item in the file is not a number where one is needed, or has a misplaced quotation mark.";
    TIME_UP = Some(146), "Time up", "The program has used the processor time that its time statement allows.";
    CANNOT_OPEN = Some(147), "Could not open file",
        "The file is unreadable, damaged or of the other precision, or the name asks for an attachment that is not supported.";
    PARAMETER_COUNT = Some(150), "Subroutine \"x\" called with wrong number of parameters",
        "The call and the sub statement list different numbers of items.";
    PARAMETER_TYPE = Some(151), "Subroutine \"x\" called with wrong parameter type",
        "An argument is not of the kind that the sub statement names.";
    NO_SUBROUTINE = Some(152), "Subroutine \"x\" cannot be called",
        "No routine of this name was translated with the program. Translate its source file too, or supply it in Rust.";
    DIGITS = Some(166), "Number of digits specified out of range",
        "setdigits takes 1 to 19. The setting stays as it was and the program goes on.";
    TRANSFER = None, "Could not read or write file",
        "The host refused or failed, or a record is damaged. The message gives the file and the reason.";
}

/// What messages call the running program. `None` is the main program.
#[derive(Default)]
pub(super) struct RunningSub(pub Cell<Option<&'static str>>);

pub(super) fn describe(cause: Cause) -> Fault {
    match cause {
        Cause::Subscript(_) => SUBSCRIPT,
        Cause::OnOutOfRange => ON_RANGE,
        Cause::ReturnWithoutGosub => RETURN,
        Cause::NestedTooDeep => STACK,
        Cause::OutOfData => OUT_OF_DATA,
        Cause::EndOfInput => END_OF_FILE,
        Cause::StringTooLong => STRING_TOO_LONG,
        Cause::MatShape => ARRAY,
        Cause::MatTooLarge | Cause::MatBounds => REDIMENSION,
        Cause::Change => CHANGE,
        Cause::TimeUp => TIME_UP,
        other => other.plain(),
    }
}

pub(super) fn word(fault: &Fault, line: Option<u32>) -> String {
    let (text, reason) = fault.parts();
    let line = line.map(|line| format!(" in {line}")).unwrap_or_default();
    let sub = state::<RunningSub>().0.get().map(|name| format!(" of subprogram \"{name}\""));
    let number = fault.number.map(|number| format!(" (error {number})"));
    format!("{text}{line}{}{}{reason}", sub.unwrap_or_default(), number.unwrap_or_default())
}

/// Reports something after which the program goes on.
#[cold]
#[inline(never)]
pub(super) fn warn(fault: Fault, line: u32) {
    crate::session::terminal::message(&word(&fault, Some(line)));
}

/// The error of a jump to a line that does not exist, or into or out of a function.
pub fn missing_line<T>() -> Result<T> {
    Err(MISSING_LINE.into())
}

/// The error of a `for` without `next` that should run no times.
pub fn for_without_next<T>() -> Result<T> {
    Err(FOR_WITHOUT_NEXT.into())
}

/// The error of calling a function that has no `def`.
pub fn missing_function<T>() -> Result<T> {
    Err(MISSING_FUNCTION.into())
}

/// The error of calling a passed function with arguments that it does not take.
pub fn wrong_function_arguments<T>() -> Result<T> {
    Err(FUNCTION_ARGUMENTS.into())
}

fn naming(fault: Fault, routine: &str) -> Fault {
    Fault { text: fault.text.replacen("\"x\"", &format!("\"{routine}\""), 1).into(), ..fault }
}

/// The error of a `call` with too many or too few arguments.
pub fn wrong_parameter_count<T>(routine: &str) -> Result<T> {
    Err(naming(PARAMETER_COUNT, routine).into())
}

/// The error of a `call` with an argument of the wrong kind.
pub fn wrong_parameter_type<T>(routine: &str) -> Result<T> {
    Err(naming(PARAMETER_TYPE, routine).into())
}

/// The error of a `call` of a routine that does not exist.
pub fn missing_routine<T>(routine: &str) -> Result<T> {
    Err(naming(NO_SUBROUTINE, routine).into())
}

/// The error of a `call` of a PL/I or FORTRAN routine that has not been written in Rust yet.
pub fn routine_not_supplied<T>(routine: &str) -> Result<T> {
    Err(Stop::from(naming(NO_SUBROUTINE, routine).because("it has not been supplied in Rust yet")))
}
