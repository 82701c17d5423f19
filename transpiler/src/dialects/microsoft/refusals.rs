//! What GW-BASIC has and bas2rs does not translate, refused by name.

use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::ast::{Expr, Kind};
use crate::syntax::{NO_MATCH, Parse, Parser, skip};

/// These are keywords, although the dialect as we translate it lacks them.
pub const HARDWARE: &[&str] = &[
    "BEEP", "BLOAD", "BSAVE", "CALL", "CIRCLE", "DRAW", "INP", "IOCTL", "MOTOR", "OUT", "PAINT", "PALETTE",
    "PCOPY", "PEEK", "PEN", "PLAY", "PMAP", "POINT", "POKE", "PRESET", "PSET", "SCREEN", "SOUND", "STICK",
    "STRIG", "USR", "VARPTR", "VIEW", "WAIT", "WINDOW", "ERDEV", "ERDEV$", "IOCTL$", "VARPTR$", "ENVIRON$",
    "USR0", "USR1", "USR2", "USR3", "USR4", "USR5", "USR6", "USR7", "USR8", "USR9",
];

/// These words are names in BASIC-80, or start other statements too, so they count only where no
/// statement can be read.
const HARDWARE_STATEMENTS: &[&str] = &[
    "COM", "DEF SEG", "KEY", "LCOPY", "NOISE", "ON COM", "ON KEY", "ON PEN", "ON PLAY", "ON STRIG",
    "ON TIMER", "TIMER",
];
const SYSTEM_COMMANDS: &[&str] = &[
    "AUTO",
    "CHAIN MERGE",
    "CHDIR",
    "CONT",
    "DELETE",
    "EDIT",
    "ENVIRON",
    "FILES",
    "LIST",
    "LLIST",
    "LOAD",
    "LOCK",
    "MERGE",
    "MKDIR",
    "NEW",
    "NULL",
    "RENUM",
    "RMDIR",
    "SAVE",
    "SHELL",
    "TROFF",
    "TRON",
    "UNLOCK",
];
const DEVICES: [&str; 9] = ["SCRN:", "KYBD:", "CONS:", "CAS1:", "COM1:", "COM2:", "LPT1:", "LPT2:", "LPT3:"];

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

/// The only one that is accepted is `SCREEN 0`, which asks for the only mode there is.
pub fn hardware_statement<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    if let Some(rest) = after_text_screen(parser, input) {
        return Ok((rest, Kind::Remark(String::new())));
    }
    hardware(parser, input).and(Err(NO_MATCH))
}

/// `SCREEN 0`, with or without its colour switch and page 0.
fn after_text_screen<'a>(parser: &Parser<'a>, input: &'a str) -> Option<&'a str> {
    let (rest, _) = parser.reserved_word(skip(input), &["SCREEN"])?;
    let (operands, rest) = rest.split_at(rest.find(|c| !"01, \t".contains(c)).unwrap_or(rest.len()));

    let mut operands = operands.split(',').map(str::trim);
    let is_text = operands.next() == Some("0") && operands.skip(1).all(|page| matches!(page, "" | "0"));
    (is_text && parser.is_at_end(rest)).then_some(rest)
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
    if let Some((rest, _)) = starting(&["DEF"]) {
        hardware(parser, rest)?;
    }
    if let Some((rest, word)) = starting(&["LINE", "GET", "PUT"])
        && (skip(rest).starts_with(['(', '-']) || parser.reserved_word(skip(rest), &["STEP"]).is_some())
    {
        return needs_machine(parser, input, rest, &format!("{word} in graphics"));
    }

    let Some((rest, word)) = starting(SYSTEM_COMMANDS) else { return Ok((input, ())) };
    let message = format!("{word} works on the interpreter or on DOS, and is not translated");
    let hint = "remove the statement, or translate with --defer-errors and replace it in the Rust";
    parser.reject(Diagnostic::new(Code::Syntax, parser.span(input, rest), message).with_hint(hint))
}
