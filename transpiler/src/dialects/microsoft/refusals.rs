//! What GW-BASIC has and bas2rs does not translate, refused by name.

use super::statement::Statement;
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::ast::{Expr, Kind};
use crate::syntax::{NO_MATCH, Parse, Parser, skip};

/// These are keywords, although the dialect as we translate it lacks them.
pub const HARDWARE: &[&str] = &[
    "BLOAD", "BSAVE", "CALL", "CIRCLE", "DRAW", "INP", "IOCTL", "MOTOR", "OUT", "PAINT", "PALETTE", "PCOPY",
    "PEN", "PMAP", "POINT", "PRESET", "PSET", "STICK", "STRIG", "USR", "VARPTR", "WAIT", "WINDOW", "ERDEV",
    "ERDEV$", "IOCTL$", "VARPTR$", "USR0", "USR1", "USR2", "USR3", "USR4", "USR5", "USR6", "USR7", "USR8",
    "USR9",
];

/// These words are names in BASIC-80, or start other statements too, so they count only where no
/// statement can be read.
const HARDWARE_STATEMENTS: &[&str] = &[
    "COM",
    "LCOPY",
    "LOCK",
    "NOISE",
    "ON COM",
    "ON PEN",
    "ON PLAY",
    "ON STRIG",
    "PLAY ON",
    "PLAY OFF",
    "PLAY STOP",
    "UNLOCK",
];
/// They work on the program's text.
const INTERPRETER_COMMANDS: &[&str] =
    &["AUTO", "CONT", "DELETE", "EDIT", "LIST", "LLIST", "LOAD", "MERGE", "NEW", "RENUM", "SAVE", "TRON"];
const DEVICES: [&str; 3] = ["CAS1:", "COM1:", "COM2:"];

fn needs_machine<'a, T>(parser: &Parser<'a>, input: &'a str, rest: &'a str, what: &str) -> Parse<'a, T> {
    let message = format!("{what} needs the original machine");
    parser.reject(Diagnostic::new(Code::Hardware, parser.span(input, rest), message))
}

/// Refuses a statement or an operand that starts with a word for hardware.
pub fn hardware<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, ()> {
    match parser.reserved_word(skip(input), HARDWARE) {
        // INPUT starts like INP.
        Some((_, "INP")) if parser.reserved_word(skip(input), &["INPUT"]).is_some() => Ok((input, ())),
        Some((rest, word)) => needs_machine(parser, input, rest, word),
        None => Ok((input, ())),
    }
}

pub fn hardware_statement<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    hardware(parser, input).and(Err(NO_MATCH))
}

/// Authors left these in their programs, mostly where no run gets to.
pub fn interpreter_command<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    // No trace can have been turned on.
    if let Ok((rest, _)) = parser.keyword("TROFF")(input) {
        return Ok((rest, Kind::Remark(String::new())));
    }

    let (rest, word) = parser.reserved_word(skip(input), INTERPRETER_COMMANDS).ok_or(NO_MATCH)?;
    let is_variable =
        skip(rest).starts_with(['=', '%', '!', '#', '(']) || rest.starts_with(char::is_alphabetic);
    if is_variable && !matches!(word, "LOAD" | "MERGE" | "SAVE") || skip(rest).starts_with('=') {
        return Err(NO_MATCH);
    }
    Ok((parser.statement_end(rest), Statement::Command(word).into()))
}

/// Refuses a file's name that is a constant and names a device.
pub fn device<'a>(parser: &Parser<'a>, name: &Expr) -> Parse<'a, ()> {
    let text = name.literal().unwrap_or_default().trim().to_ascii_uppercase();
    let Some(device) = DEVICES.iter().find(|device| text.starts_with(*device)) else { return Ok(("", ())) };

    let message = format!("the device {device} needs the original machine");
    parser.reject(Diagnostic::new(Code::Hardware, name.span.clone(), message))
}

/// Names the statement that could not be read, if it is one of GW-BASIC's.
pub fn untranslated<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, ()> {
    hardware(parser, input)?;

    // A word that `=` or a type sign follows is a variable, except in `LOCK #1`.
    let is_command = |(rest, word): &(&str, &str)| {
        word.contains(' ') || !skip(rest).starts_with(['=', '%', '!', '#']) || word.ends_with("LOCK")
    };
    let starting = |words| parser.reserved_word(skip(input), words).filter(is_command);

    if let Some((rest, word)) = starting(HARDWARE_STATEMENTS) {
        return needs_machine(parser, input, rest, word);
    }
    if let Some((rest, _)) = starting(&["VIEW"]).filter(|(rest, _)| parser.word("PRINT")(rest).is_err()) {
        return needs_machine(parser, input, rest, "VIEW in graphics");
    }
    if let Some((rest, _)) = starting(&["DEF"]) {
        hardware(parser, rest)?;
    }
    if let Some((rest, word)) = starting(&["LINE", "GET", "PUT"])
        && (skip(rest).starts_with(['(', '-']) || parser.reserved_word(skip(rest), &["STEP"]).is_some())
    {
        return needs_machine(parser, input, rest, &format!("{word} in graphics"));
    }
    Ok((input, ()))
}
