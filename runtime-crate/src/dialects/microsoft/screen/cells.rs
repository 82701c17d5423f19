//! A copy of what the screen shows, for SCREEN() and for the video memory.

use super::statements::{KEY_ROW, coloring};
use super::{GLYPHS, glyph, send, window};
use crate::dialects::microsoft::charset::{character, code_of};
use crate::dialects::microsoft::errors::argument;
use crate::session::run::state;
use crate::session::stop::Result;
use crate::session::terminal::{printed, with_page};
use std::cell::{Cell, RefCell};
use std::ops::RangeInclusive;

const COLUMNS: usize = 80;
const GREY_ON_BLACK: u8 = 0x07;

/// A character's code and its attribute, as the video memory has them.
type Pair = [u8; 2];

struct Cells {
    rows: RefCell<[[Pair; COLUMNS]; KEY_ROW]>,
    /// Blinking, three bits of background, and four of foreground.
    attribute: Cell<u8>,
}

impl Default for Cells {
    fn default() -> Self {
        Self {
            rows: RefCell::new([[[b' ', GREY_ON_BLACK]; COLUMNS]; KEY_ROW]),
            attribute: Cell::new(GREY_ON_BLACK),
        }
    }
}

pub(super) fn set_colors(foreground: Option<usize>, background: Option<usize>) {
    let cells = state::<Cells>();
    let old = cells.attribute.get();
    let text = foreground.map_or(old & 0x8F, |color| (color as u8 & 0x0F) | (color as u8 & 0x10) << 3);
    cells.attribute.set(text | background.map_or(old & 0x70, |color| (color as u8 & 0x07) << 4));
}

/// Rows count from 1, and columns from 0.
pub(crate) fn write(row: usize, column: usize, text: &str) {
    let of_glyph = |shown| GLYPHS.chars().position(|glyph| glyph == shown).map(|code| code as u8);
    let code = |shown| {
        code_of(shown).or_else(|| of_glyph(shown)).unwrap_or(if shown == '⌂' { 0x7F } else { b'?' })
    };

    let cells = state::<Cells>();
    for (cell, shown) in cells.rows.borrow_mut()[row - 1].iter_mut().skip(column).zip(text.chars()) {
        *cell = [code(shown), cells.attribute.get()];
    }
}

pub(super) fn clear(rows: RangeInclusive<usize>) {
    let cells = state::<Cells>();
    cells.rows.borrow_mut()[rows.start() - 1..*rows.end()].fill([[b' ', cells.attribute.get()]; COLUMNS]);
}

pub(super) fn scroll(rows: RangeInclusive<usize>) {
    state::<Cells>().rows.borrow_mut()[rows.start() - 1..*rows.end()].rotate_left(1);
    clear(*rows.end()..=*rows.end());
}

pub(crate) fn columns() -> usize {
    if with_page(|page| page.layout.margin) == 40 { 40 } else { COLUMNS }
}

/// SCREEN of a row and a column: the code of the character there.
#[cfg_attr(bas2rs, declare(between(0.0, 255.0)))]
pub fn screen_character(row: i64, column: i64) -> Result<i64> {
    screen_cell(row, column, 0)
}

/// SCREEN with a third operand. Unless that is 0, it gives the attribute.
#[cfg_attr(bas2rs, declare(between(0.0, 255.0)))]
pub fn screen_cell(row: i64, column: i64, wants_attribute: i64) -> Result<i64> {
    let (top, bottom) = window::rows();
    let rows =
        if (top, bottom + 1) == (1, KEY_ROW) { 0..=KEY_ROW as i64 } else { top as i64..=bottom as i64 };
    let (row, column) = (argument(row, rows)?.max(1), argument(column, 0..=columns() as i64)?.max(1));

    let half = usize::from(argument(wants_attribute, 0..=255)? != 0);
    Ok(state::<Cells>().rows.borrow()[row - 1][column - 1][half].into())
}

/// The row and the column, both from 0, that have this byte of the video memory.
fn cell_at(offset: usize) -> Option<(usize, usize)> {
    Some((offset / 2 / columns(), offset / 2 % columns())).filter(|&(row, _)| row < KEY_ROW)
}

pub(crate) fn peek(offset: usize) -> Option<u8> {
    cell_at(offset).map(|(row, column)| state::<Cells>().rows.borrow()[row][column][offset % 2])
}

/// Whether the byte is one of the screen's. A terminal shows the change, and a pipe does not.
pub(crate) fn poke(offset: usize, byte: u8) -> Result<bool> {
    let Some((row, column)) = cell_at(offset) else { return Ok(false) };
    let cells = state::<Cells>();
    cells.rows.borrow_mut()[row][column][offset % 2] = byte;

    let [code, attribute] = cells.rows.borrow()[row][column].map(usize::from);
    let colors = coloring(Some(attribute & 0x0F | attribute >> 7 << 4), Some(attribute >> 4 & 0x07));
    let shown = GLYPHS.chars().nth(code).unwrap_or_else(|| glyph(character(code as u8)));
    with_page(|page| send(page, &format!("\x1b7\x1b[{};{}H{colors}{shown}\x1b8", row + 1, column + 1)));
    printed().map(|()| true)
}
