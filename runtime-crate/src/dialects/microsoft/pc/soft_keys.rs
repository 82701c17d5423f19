//! KEY: the texts of the function keys, their row on the screen, and the keys that a trap can name.

use crate::dialects::microsoft::errors::{Error, argument};
use crate::dialects::microsoft::print::print_line;
use crate::dialects::microsoft::screen::{self, statements::KEY_ROW};
use crate::dialects::microsoft::text::{len, split};
use crate::session::run::state;
use crate::session::stop::Result;
use crate::session::terminal::{printed, with_page};
use std::cell::{Cell, RefCell};

const FUNCTION_KEYS: usize = 10;
const FIRST_OWN: usize = 15;
const LONGEST_TEXT: usize = 15;
const AT_START: [&str; FUNCTION_KEYS] = [
    "LIST ",
    "RUN\r",
    "LOAD\"",
    "SAVE\"",
    "CONT\r",
    ",\"LPT1:\"\r",
    "TRON\r",
    "TROFF\r",
    "KEY ",
    "SCREEN 0,0,0\r",
];

struct SoftKeys {
    /// By the key's number. Those from 15 on hold a shift state and a scan code.
    texts: RefCell<[String; 21]>,
    is_shown: Cell<bool>,
}

impl Default for SoftKeys {
    fn default() -> Self {
        let text =
            |key: usize| AT_START.get(key.wrapping_sub(1)).map_or_else(String::new, |&text| text.to_owned());
        Self { texts: RefCell::new(std::array::from_fn(text)), is_shown: Cell::new(false) }
    }
}

/// `KEY key,text`. A function key with an empty text gives its scan code to INKEY$.
pub fn define_key(key: i64, text: &str) -> Result {
    let key = argument(key, 1..=20)?;
    if key > FUNCTION_KEYS && (key < FIRST_OWN || len(text) != 2) {
        return Err(Error::IllegalCall.into());
    }
    split(text, LONGEST_TEXT).0.clone_into(&mut state::<SoftKeys>().texts.borrow_mut()[key]);
    redraw(true);
    printed()
}

/// KEY ON.
#[cfg_attr(bas2rs, declare(stops))]
pub fn key_on() -> Result {
    state::<SoftKeys>().is_shown.set(true);
    redraw(true);
    printed()
}

/// KEY OFF.
#[cfg_attr(bas2rs, declare(stops))]
pub fn key_off() -> Result {
    if state::<SoftKeys>().is_shown.take() {
        draw_row(&" ".repeat(8 * FUNCTION_KEYS));
    }
    printed()
}

fn legible(key: usize) -> String {
    state::<SoftKeys>().texts.borrow()[key].replace('\r', "←").replace(char::is_control, " ")
}

/// KEY LIST.
pub fn key_list() -> Result {
    (1..=FUNCTION_KEYS).try_for_each(|key| print_line(&format!("F{key} {}", legible(key))))
}

/// Shows the keys' row again if it is on and `is_stale`.
pub(crate) fn redraw(is_stale: bool) {
    if is_stale && state::<SoftKeys>().is_shown.get() {
        draw_row(
            &(1..=FUNCTION_KEYS).map(|key| format!("{}{:<6.6} ", key % 10, legible(key))).collect::<String>(),
        );
    }
}

/// Only on a screen that the program has taken over, where the row's place is known.
fn draw_row(text: &str) {
    with_page(|page| {
        let text = split(text, if page.layout.margin == 40 { 40 } else { 79 }).0;
        #[cfg(feature = "cells")]
        screen::cells::write(KEY_ROW, 0, text);
        if page.is_followed {
            screen::send(page, &format!("\x1b7\x1b[{KEY_ROW}H{text}\x1b8"));
        }
    });
}

/// What a key on the terminal gives the program, where `key` is what INKEY$ would make of it alone.
#[cfg(feature = "terminal")]
pub(crate) fn meaning(key: String) -> String {
    let soft_keys = state::<SoftKeys>();
    let texts = soft_keys.texts.borrow();
    let Some((shifts, scan_code)) = stroke(&key) else { return key };

    let is_own = |&number: &usize| {
        let codes: Vec<u8> =
            texts[number].chars().filter_map(crate::dialects::microsoft::charset::code_of).collect();
        matches!(codes[..], [own_shifts, own] if own == scan_code && own_shifts & (CONTROL | ALT) == shifts)
    };
    let fixed = match scan_code {
        59..=68 => Some(usize::from(scan_code) - 58),
        _ => [72, 75, 77, 80]
            .iter()
            .position(|&arrow| arrow == scan_code)
            .map(|arrow| FUNCTION_KEYS + 1 + arrow),
    };
    if fixed.into_iter().chain((FIRST_OWN..texts.len()).filter(is_own)).any(super::events::takes_key) {
        return String::new();
    }

    #[cfg(feature = "cells")]
    if super::key_buffer::has_caps_lock() && !key.starts_with('\0') {
        return key.to_ascii_uppercase();
    }
    fixed.map(|number| texts[number].clone()).filter(|text| !text.is_empty()).unwrap_or(key)
}

#[cfg(feature = "terminal")]
const CONTROL: u8 = 0x04;
#[cfg(feature = "terminal")]
const ALT: u8 = 0x08;

/// Whether Ctrl was held, and the scan code of the key on an American keyboard.
#[cfg(feature = "terminal")]
fn stroke(key: &str) -> Option<(u8, u8)> {
    const BY_SCAN_CODE: &str = "\0\x1b1234567890-=\x08\tqwertyuiop[]\r\0asdfghjkl;'`\0\\zxcvbnm,./\0*\0 ";
    let scan_code = |typed: char| BY_SCAN_CODE.find(typed.to_ascii_lowercase()).map(|code| code as u8);

    let mut characters = key.chars();
    match characters.next()? {
        '\0' => Some((0, crate::dialects::microsoft::charset::code_of(characters.next()?)?)),
        typed if let Some(code) = scan_code(typed) => Some((0, code)),
        control @ ..' ' => Some((CONTROL, scan_code(char::from(control as u8 | 0x40))?)),
        _ => None,
    }
}
