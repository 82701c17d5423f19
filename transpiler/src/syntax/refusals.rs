//! What GW-BASIC has and bas2rs does not translate, refused by name.

use super::ast::{Expr, ExprKind, Kind};
use super::parser::{Parse, Parser};
use super::tokens::skip;
use crate::diagnostic::{Code, Diagnostic};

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

impl<'a> Parser<'a> {
    fn needs_machine<T>(&self, input: &'a str, rest: &'a str, what: &str) -> Parse<'a, T> {
        let message = format!("{what} needs the original machine");
        self.reject(Diagnostic::new(Code::Hardware, self.span(input, rest), message))
    }

    /// Refuses a statement or an operand that starts with a word for hardware.
    pub fn refuse_hardware(&self, input: &'a str) -> Parse<'a, ()> {
        // INPUT starts like INP.
        let is_whole_word = |(_, word): &(&str, &str)| {
            *word != "INP" || self.reserved_word(skip(input), &["INPUT"]).is_none()
        };
        match self.reserved_word(skip(input), self.grammar.hardware).filter(is_whole_word) {
            Some((rest, word)) => self.needs_machine(input, rest, word),
            None => Ok((input, ())),
        }
    }

    /// `SCREEN 0`, with or without its colour switch and page 0, asks for the only mode there is.
    pub fn text_screen(&self, input: &'a str) -> Option<(&'a str, Kind)> {
        let (rest, _) =
            self.reserved_word(skip(input), &["SCREEN"]).filter(|_| !self.grammar.hardware.is_empty())?;
        let (operands, rest) = rest.split_at(rest.find(|c| !"01, \t".contains(c)).unwrap_or(rest.len()));
        let mut operands = operands.split(',').map(str::trim);
        let is_text = operands.next() == Some("0") && operands.skip(1).all(|page| matches!(page, "" | "0"));
        (is_text && self.is_at_end(rest)).then(|| (rest, Kind::Remark(String::new())))
    }

    /// Refuses a file's name that is a constant and names a device.
    pub fn refuse_device(&self, name: &Expr) -> Parse<'a, ()> {
        let ExprKind::Text(text) = &name.kind else { return Ok(("", ())) };
        match DEVICES.iter().find(|device| text.trim().to_ascii_uppercase().starts_with(*device)) {
            Some(device) => self.reject(Diagnostic::new(
                Code::Hardware,
                name.span.clone(),
                format!("the device {device} needs the original machine"),
            )),
            None => Ok(("", ())),
        }
    }

    /// Names the statement that could not be read, if it is one of GW-BASIC's.
    pub fn refuse_untranslated(&self, input: &'a str) -> Parse<'a, ()> {
        if self.grammar.hardware.is_empty() {
            return Ok((input, ()));
        }
        let starting = |words| {
            self.reserved_word(skip(input), words).filter(|(rest, word)| {
                word.contains(' ') || !skip(rest).starts_with(['=', '%', '!', '#']) || word.ends_with("LOCK")
            })
        };
        if let Some((rest, word)) = starting(HARDWARE_STATEMENTS) {
            return self.needs_machine(input, rest, word);
        }
        if let Some((rest, _)) = starting(&["DEF"]) {
            self.refuse_hardware(rest)?;
        }
        if let Some((rest, word)) = starting(&["LINE", "GET", "PUT"])
            && (skip(rest).starts_with(['(', '-']) || self.reserved_word(skip(rest), &["STEP"]).is_some())
        {
            return self.needs_machine(input, rest, &format!("{word} in graphics"));
        }
        let Some((rest, word)) = starting(SYSTEM_COMMANDS) else { return Ok((input, ())) };
        let message = format!("{word} works on the interpreter or on DOS, and is not translated");
        let hint = "remove the statement, or translate with --defer-errors and replace it in the Rust";
        self.reject(Diagnostic::new(Code::Syntax, self.span(input, rest), message).with_hint(hint))
    }
}
