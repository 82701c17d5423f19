//! The run-time messages of OS/3 BASIC.

use crate::session::fault::{Cause, Fault};

crate::dialects::dartmouth::errors! {
    FILE_NAME = Some(5), "MISSING FILE PARAMETER",
        "The name is not \"*\", \"MODULE,FILE\", \",FILE\" or a keyword form, or it leads out of the data folder.";
    BAD_VAL = Some(7), "ILLEGAL VAL ARGUMENT", "The string is not one number in range, with at most blanks around it.";
    LOG = Some(8), "LOG OF A NON-POSITIVE NUMBER UNDEFINED", "LOG was given 0 or a negative number.";
    ROOT = Some(9), "SQUARE ROOT OF A NEGATIVE NUMBER UNDEFINED", "SQR was given a negative number.";
    UNDERFLOW = Some(10), "EXPONENT UNDERFLOW, EXECUTION CONTINUES", "A result is below 5.4E-79, and becomes 0.";
    POWER = Some(11), "EXPONENTIATION ERROR",
        "A negative number can be raised only to a whole power from 1 to 15 or from -1 to -15.";
    DIMENSIONS = Some(12), "MATRIX DIMENSIONS ARE INCORRECT FOR FUNCTION",
        "The arrays' current shapes do not suit the operation, or the result needs more storage than DIM gave the target.";
    TRIMMER = Some(14), "INVALID TRIMMER IN MATRIX STATEMENT",
        "New bounds are below 1 or need more storage than DIM gave, counting row and column 0.";
    SUBSCRIPT = Some(15), "ARRAY SUBSCRIPT OUT OF RANGE",
        "A rounded subscript lies outside the array's current bounds. Without DIM the bound is 10, and MAT statements change it.";
    FILE_ZERO = Some(16), "FILE STATEMENT INVALID FOR FILE #0", "Channel 0 is always the terminal. Use 1 to 4095.";
    STRING_TOO_LONG = Some(17), "STRING EXCEEDS 4095 CHARACTERS",
        "Joining strings, or reading a long line, would give more than a variable holds.";
    CHANGE = Some(18), "CHANGE ERROR",
        "The vector is too short, a value does not fit its bits, BIT is outside 1 to 24, or a character has no EBCDIC code.";
    TIME_UP = Some(59), "TIME UP --- PROGRAM LOOPING", "The program has used the processor time that TIME allows.";
    RETURN = Some(60), "RETURN WITHOUT MATCHING GOSUB CALL",
        "No GOSUB of this program or SUB is pending. Look for a missing STOP or GOTO before a subroutine.";
    ON_RANGE = Some(61), "EXPRESSION OUT OF COMPUTED GOTO RANGE",
        "The rounded value after ON is below 1 or above the number of lines listed.";
    STOPPED = Some(62), "EXECUTION STOPPED",
        "Names the line of a STOP, of a reply that began with STOP, or of the error reported just before.";
    PAUSED = Some(63), "EXECUTION PAUSED", "PAUSE waits for Y to go on or N to end the run.";
    CHAIN_ZERO = Some(65), "#0 INVALID ON CHAIN", "The next program's text must be in a temporary or library file.";
    CHAIN = Some(66), "CHAIN ERROR - INVALID NAME OR PASSING BAD FILE",
        "No program with this module name was translated with this one, or a channel after WITH has no open file.";
    BAD_NUMBER = Some(67), "ERROR ON READ FROM FILE (INVALID NUMBER)",
        "A record, a field or an item of DATA is not a number where one is needed, or has a misplaced quotation mark.";
    RETYPE = Some(68), "INPUT DATA INCORRECT, RE-ENTER",
        "The line has a bad item or too many. All of it is dropped, so type that line again.";
    TAB = Some(69), "INVALID TAB EXPRESSION FOR PRINTING", "TAB's columns count from 1.";
    OVER_MARGIN = Some(70), "PRINT TO FILE > MARGIN SIZE",
        "One item, or one pass over a USING string, is longer than the file's margin. Raise it with MARGIN or RCSZ.";
    FILE_TYPE = Some(71), "INVALID OPERATION FOR FILE TYPE", "CHAIN cannot take a program's text from a MIRAM file.";
    MARGIN_OF_DATA = Some(72), "SET MARGIN FOR DMS FILE NOT AT RECORD 0",
        "MARGIN suits a MIRAM file only while it is empty. Put RCSZ in its name instead.";
    MARGIN = Some(73), "INVALID MARGIN SIZE",
        "A margin runs from 1 to 4095 on the terminal, to 496 in a temporary file, 256 in a library element and 16384 in a MIRAM file.";
    NOT_PERMITTED = Some(74), "OPERATION NOT PERMITTED TO FILE",
        "READ, WRITE, RESET, SCRATCH and RENAME need a file, and channel 0 is the terminal.";
    RESET = Some(75), "ATTEMPTED TO RESET FILE BEYOND EOF OR NEGATIVE", "RESET can move the pointer only from 0 to LOF.";
    NO_MORE_DATA = Some(77), "INSUFFICIENT DATA TO READ",
        "DATA is used up, or the file's pointer is at its end. Test a file with IF END or IF MORE first.";
    CHANNEL = Some(79), "CHANNEL NUMBER INVALID IN FILE STATEMENT", "FILE takes a channel from 1 to 4095.";
    NO_FIELD = Some(80), "NO FORMAT STRING DEFINED IN USING STRING",
        "There is a value but no field. A field starts at + - $ < or >, never at #.";
    EMPTY_FORMAT = Some(81), "NULL USING STRING NOT ALLOWED", "The format is an empty string.";
    TEXT_FOR_NUMBER = Some(82), "INVALID FIELD DESCRIPTOR, EXPECTING <,>",
        "A string met a numeric field. Note that every hyphen in the format starts one.";
    NUMBER_FOR_TEXT = Some(83), "INVALID FIELD DESCRIPTOR, EXPECTING $,+,-", "A number met a string field.";
    EXPONENT_FIELD = Some(84), "INVALID EXPONENT FIELD IN USING STRING", "An exponent is exactly five ^, with no # after them.";
    DIVISION_BY_ZERO = Some(85), "DIVISION BY ZERO, EXECUTION CONTINUES",
        "The result of dividing by 0, or of raising 0 to a negative power, is the largest number.";
    OVERFLOW = Some(86), "EXPONENT OVERFLOW, EXECUTION CONTINUES", "A result is beyond 7.23701E+75, and becomes that number with its sign.";
    NOT_OPEN = Some(87), "BASIC FILE NOT OPEN OR NO DATA STATEMENTS",
        "No FILE statement of this program or SUB has opened the channel, or READ finds no DATA at all.";
    RENAME = Some(88), "RENAME ERROR", "The file is a MIRAM file, or the new name is neither \"*\" nor that of a library element.";
    LIBRARY_WRITE = Some(99), "LIBRARY FILE WRITE ERROR",
        "The element could not be written back, for the reason given. Its old version is whole.";
    READ_FAILED = Some(107), "I/O ERROR WHILE READING DATA FILE", "The file is not text, or the host could not read it.";
    WRITE_FAILED = Some(108), "I/O ERROR WHILE WRITING DATA FILE", "The host could not write the file, for the reason given.";
    LIBRARY_OPEN = Some(111), "LIBRARY FILE DOPEN ERROR", "The element is not text, or the host could not read it.";
    END_OF_INPUT = Some(112), "BATCH END-OF-DATA REACHED", "The program asked for a line after the last one of its input.";
    NO_ELEMENT = Some(114), "ELEMENT IS NOT IN THE LIBRARY FILE",
        "The data folder has no FILE/MODULE. To make an element, open \"*\" and RENAME it.";
    TANGENT = Some(115), "TANGENT/COTANGENT OUT OF RANGE", "The result of COT is too large, and becomes the largest number.";
    EXP = Some(116), "ARGUMENT TOO LARGE FOR EXP(X) FUNCTION", "EXP takes at most 174.67.";
    NESTING = None, "TOO MANY NESTED GOSUBS", "GOSUB keeps being executed without a RETURN.";
}

pub(super) fn describe(cause: Cause) -> Fault {
    match cause {
        Cause::Subscript(_) => SUBSCRIPT,
        Cause::OnOutOfRange => ON_RANGE,
        Cause::ReturnWithoutGosub => RETURN,
        Cause::NestedTooDeep => NESTING,
        Cause::OutOfData => NO_MORE_DATA,
        Cause::DataType => BAD_NUMBER,
        Cause::EndOfInput => END_OF_INPUT,
        Cause::StringTooLong => STRING_TOO_LONG,
        Cause::NoSuchProgram => CHAIN,
        Cause::MatShape | Cause::MatTooLarge => DIMENSIONS,
        Cause::MatBounds => TRIMMER,
        Cause::Change => CHANGE,
        Cause::TimeUp => TIME_UP,
    }
}

fn numbered(fault: &Fault) -> String {
    fault.number.map_or_else(|| fault.text.to_string(), |number| format!("BA{number:03} {}", fault.text))
}

pub(super) fn at_line(fault: &Fault, line: u32) -> String {
    format!("{} AT LINE {line:05}", numbered(fault))
}

pub(super) fn word(fault: &Fault, line: Option<u32>) -> String {
    match line {
        None => numbered(fault),
        Some(line) if *fault == STOPPED => at_line(fault, line),
        Some(line) => format!("{}\n{}", numbered(fault), at_line(&STOPPED, line)),
    }
}

/// Reports something after which the program goes on.
#[cold]
#[inline(never)]
pub(super) fn warn(fault: Fault, line: u32) {
    crate::session::terminal::message(&at_line(&fault, line));
}
