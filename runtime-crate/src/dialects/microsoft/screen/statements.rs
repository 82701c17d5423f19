//! The statements and functions of the text screen.

#[cfg(feature = "cells")]
use super::cells;
use super::{Cursor, LAST_ROW, margin_of, place, row, send, window};
use crate::dialects::microsoft::errors::{Error, argument};
use crate::session::run::state;
use crate::session::stop::Result;
use crate::session::terminal::{is_screen, printed, with_page};
use crate::text::page::Page;

/// The row of the function keys.
pub(crate) const KEY_ROW: usize = LAST_ROW + 1;
const WHOLE: (usize, usize) = (1, LAST_ROW);

/// From here on the terminal's rows are those that are counted here. A pipe only gets a new line.
fn move_to(page: &mut Page, row: usize, sequence: &str) {
    page.is_followed = is_screen();
    if is_screen() {
        send(page, sequence)
    } else {
        page.end_open_line()
    }
    place(page, row, 0);
}

/// CLS, which clears only the window if there is one.
#[cfg_attr(bas2rs, declare(stops))]
pub fn cls() -> Result {
    let (top, bottom) = window::rows();
    let (last, sequence) = match (top, bottom) {
        WHOLE => (KEY_ROW, "\x1b[2J\x1b[H".to_owned()),
        _ => (bottom, (top..=bottom).rev().map(|row| format!("\x1b[{row}H\x1b[2K")).collect()),
    };
    with_page(|page| move_to(page, top, &sequence));

    #[cfg(feature = "cells")]
    cells::clear(top..=last);
    #[cfg(feature = "pc")]
    crate::dialects::microsoft::pc::soft_keys::redraw(last == KEY_ROW);
    #[cfg(not(feature = "pc"))]
    let _ = last;
    printed()
}

/// CLS with a number: 0 for the whole screen, 1 for the graphics, and 2 for the text window.
pub fn cls_part(part: i64) -> Result {
    match argument(part, 0..=2)? {
        0 => {
            let window = state::<Cursor>().window.replace(WHOLE);
            cls()?;
            state::<Cursor>().window.set(window);
            if window == WHOLE { Ok(()) } else { locate(Some(window.0 as i64), Some(1), None) }
        }
        1 => Ok(()),
        _ => cls(),
    }
}

/// VIEW PRINT: only these rows are printed on, and scroll.
pub fn view_print(top: i64, bottom: i64) -> Result {
    let window = (argument(top, 1..=LAST_ROW as i64)?, argument(bottom, top..=LAST_ROW as i64)?);
    state::<Cursor>().window.set(window);
    with_page(|page| move_to(page, window.0, &format!("\x1b[{top}H")));
    printed()
}

/// VIEW PRINT without rows. The cursor stays.
pub fn view_whole() {
    with_page(|page| place(page, row(page), page.column));
    state::<Cursor>().window.set(WHOLE);
}

/// SCREEN, whose only mode here is 0, and whose only page is 0.
pub fn screen_mode(mode: i64, drawn_page: i64, shown_page: i64) -> Result {
    match (mode, drawn_page, shown_page) {
        (0, 0, 0) => Ok(()),
        (0, ..) => Err(Error::IllegalCall.because("the screen has only page 0")),
        _ => Err(Error::IllegalCall.because(format_args!("SCREEN {mode} needs the original machine"))),
    }
}

/// LOCATE. Rows and columns count from 1, and a `cursor` of 0 hides it.
pub fn locate(row: Option<i64>, column: Option<i64>, cursor: Option<i64>) -> Result {
    with_page(|page| -> Result {
        let (old_row, old_column) = (self::row(page), page.column);
        let widest = if page.layout.margin == 0 { 255 } else { page.layout.margin as i64 };
        let (top, bottom) = Some(window::rows()).filter(|&rows| rows != WHOLE).unwrap_or((1, KEY_ROW));
        let on_screen =
            |row| argument(row, if row == KEY_ROW as i64 { row..=row } else { top as i64..=bottom as i64 });
        let new_row = row.map_or(Ok(old_row), on_screen)?;
        let new_column = column.map_or(Ok(old_column + 1), |column| argument(column, 1..=widest))? - 1;
        if let Some(cursor) = cursor {
            let is_hidden = argument(cursor, 0..=1)? == 0;
            state::<Cursor>().undo[1].set(if is_hidden { "\x1b[?25h" } else { "" });
            send(page, if is_hidden { "\x1b[?25l" } else { "\x1b[?25h" });
        }
        if !is_screen() {
            if new_row != old_row || new_column < old_column {
                page.end_open_line();
            }
            page.pad_to(new_column);
        } else if row.is_some() {
            page.is_followed = true;
            send(page, &format!("\x1b[{new_row};{}H", new_column + 1));
        } else if column.is_some() {
            // Until the first CLS, the terminal's row is not the one that is counted here.
            send(page, &format!("\x1b[{}G", new_column + 1));
        }
        place(page, new_row, new_column);
        Ok(())
    })?;
    printed()
}

/// COLOR. A foreground has 8 added for bright and 16 for blinking.
pub fn color(foreground: Option<i64>, background: Option<i64>) -> Result {
    let foreground = foreground.map(|color| argument(color, 0..=31)).transpose()?;
    let background = background.map(|color| argument(color, 0..=15)).transpose()?;
    state::<Cursor>().undo[0].set("\x1b[0m");
    #[cfg(feature = "cells")]
    cells::set_colors(foreground, background);

    with_page(|page| send(page, &coloring(foreground, background)));
    printed()
}

pub(super) fn coloring(foreground: Option<usize>, background: Option<usize>) -> String {
    // The PC has blue in the lowest bit, and ANSI has red there.
    const ANSI: [usize; 8] = [0, 4, 2, 6, 1, 5, 3, 7];
    let of_text = |color: usize| {
        let (blink, base) = (if color >= 16 { 5 } else { 25 }, if color % 16 >= 8 { 90 } else { 30 });
        format!("\x1b[{blink};{}m", base + ANSI[color % 8])
    };
    let of_ground = |color: usize| format!("\x1b[{}m", 40 + ANSI[color % 8]);
    foreground.map(of_text).into_iter().chain(background.map(of_ground)).collect()
}

/// CSRLIN: the cursor's row, counted from the start of the run or the last CLS.
#[cfg_attr(bas2rs, declare(between(1.0, 25.0)))]
pub fn csrlin() -> i64 {
    // After a full line the next character goes one row further, unless that takes a scroll.
    with_page(|page| row(page) + usize::from(!page.fits(1) && row(page) < window::rows().1)) as i64
}

/// POS: the column of the next character, from 1.
#[cfg_attr(bas2rs, declare(between(0.0, 256.0)))]
pub fn pos() -> i64 {
    with_page(|page| if page.fits(1) { page.column as i64 + 1 } else { 1 })
}

/// WIDTH. As in BASIC-80, it can be any up to 255, which never breaks a line.
pub fn width(width: i64) -> Result {
    let margin = margin_of(width)?;
    let old = with_page(|page| std::mem::replace(&mut page.layout.margin, margin));

    // A PC clears its screen to change between its two widths.
    if matches!((old, margin), (40, 80) | (80, 40)) && is_screen() {
        view_whole();
        return cls();
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialects::microsoft::testing::*;
    use crate::dialects::microsoft::{print, print_line};

    fn draw() -> String {
        print().text("a").hold().unwrap();
        cls().unwrap();
        color(Some(12), Some(1)).unwrap();
        locate(Some(5), Some(3), Some(0)).unwrap();
        print_line("b").unwrap();
        assert_eq!((csrlin(), pos()), (6, 1));
        super::super::restore();
        stdout()
    }

    #[test]
    fn a_terminal_gets_sequences_and_is_left_as_it_was() {
        crate::session::testing::begin_on(&crate::microsoft::program::PROFILE, true);
        assert_eq!(draw(), "a\x1b[2J\x1b[H\x1b[25;91m\x1b[44m\x1b[?25l\x1b[5;3Hb\n\x1b[0m\x1b[?25h");
    }

    #[test]
    fn a_pipe_gets_plain_text() {
        begin();
        assert_eq!(draw(), "a\n  b\n");
    }

    #[test]
    fn the_cursor_stays_on_the_screen() {
        begin();
        let outcomes =
            [locate(Some(26), None, None), locate(None, Some(81), None), color(Some(32), None), width(0)];
        assert_eq!(outcomes.map(number_of), [5; 4]);
        print_line(&"\n".repeat(40)).unwrap();
        assert_eq!(csrlin(), 24);
    }

    #[test]
    fn control_characters_move_the_column_as_on_a_pc() {
        begin();
        let columns = ["\x07", "\t", "\n", "\r", "\x0b", "\x1d", "\x1e", "é"].map(|control| {
            print().text("\nab").text(control).hold().unwrap();
            pos()
        });
        assert_eq!(columns, [3, 9, 1, 1, 1, 2, 3, 4]);
    }
}
