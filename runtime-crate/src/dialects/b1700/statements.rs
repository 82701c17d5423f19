//! The FILES list, and the statements and functions that manage its files.

use super::Number;
use super::errors;
use super::file::File;
use super::names::Name;
use crate::io::channels::{Channels, Handle};
use crate::language::data::Data;
use crate::session::run::state;
use crate::session::stop::Result;
use crate::session::terminal;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// By their designators. `None` is a `*`.
type FilesList = Channels<Option<File>>;

/// The cards and the printer, as a file.
pub(super) struct DesignatorZero {
    /// That of designator 0: the cards' and the printer's.
    pub delimiter: Cell<char>,
}

impl Default for DesignatorZero {
    fn default() -> Self {
        Self { delimiter: Cell::new(',') }
    }
}

fn with_entry<T>(designator: i64, action: impl FnOnce(&mut Option<File>) -> Result<T>) -> Result<T> {
    let entry = state::<FilesList>().get(designator);
    let unlisted = || errors::DESIGNATOR.because(format_args!("#{designator} is not in the FILES list"));
    action(&mut entry.ok_or_else(unlisted)?.borrow_mut())
}

pub(super) fn with_file<T>(designator: i64, action: impl FnOnce(&mut File) -> Result<T>) -> Result<T> {
    with_entry(designator, |entry| action(entry.as_mut().ok_or(errors::NOT_OPEN)?))
}

fn named(name: &str) -> Result<Option<File>> {
    if name.trim() == "*" {
        return Ok(None);
    }
    let outside = || errors::FILE_NAME.because(format_args!("{name:?} names no file in the data folder"));
    let name = Name::new(name).ok_or_else(outside)?;

    let has_it = |entry: &Handle<Option<File>>| {
        entry.borrow().as_ref().is_some_and(|file| file.name.full == name.full)
    };
    if state::<FilesList>().all().iter().any(|(_, entry)| has_it(entry)) {
        return Err(errors::ALREADY_OPEN.because(format_args!("the file is {}", name.written)).into());
    }
    Ok(Some(File::new(name)))
}

/// FILES: adds these names, or `*`, to the list.
pub fn files(names: &[&str]) -> Result {
    for name in names {
        let entry = named(name)?;
        // A host file `A/B` that no name owns yet goes to `A/B` rather than `A/B/`, whichever is used first.
        if let Some(file) = entry.as_ref().filter(|file| !file.name.is_one_name_on_a_pack()) {
            // The first use reports a failure.
            let _ = file.name.path(false);
        }
        let list = state::<FilesList>();
        list.own(list.all().len() as i64 + 1, Rc::new(RefCell::new(entry)));
    }
    Ok(())
}

/// `FILE #designator, name`. The name `*` only closes.
pub fn file(designator: i64, name: &str) -> Result {
    with_entry(designator, |entry| entry.take().map_or(Ok(()), |mut file| file.close()))?;
    let opened = named(name)?;
    with_entry(designator, |entry| {
        *entry = opened;
        Ok(())
    })
}

pub(super) fn save_all() -> Result {
    for (_, entry) in state::<FilesList>().all() {
        if let Ok(Some(file)) = entry.try_borrow_mut().as_deref_mut() {
            file.save()?;
        }
    }
    Ok(())
}

/// Closes every file, even after a failure.
pub(super) fn close_all() -> Result {
    state::<FilesList>().close(|entry| entry.take().map_or(Ok(()), |mut file| file.close()))
}

/// SCRATCH: empties the file, or creates it, and puts it in write mode.
pub fn scratch(designator: i64) -> Result {
    with_file(designator, File::scratch)
}

/// APPEND: puts the file in write mode at its end, and creates it if need be.
pub fn append(designator: i64) -> Result {
    with_file(designator, File::append)
}

/// `RESTORE #designator`: puts the file in read mode at its start. With 0 it does nothing.
pub fn restore(designator: i64) -> Result {
    if designator == 0 { Ok(()) } else { with_file(designator, File::restore) }
}

/// [`restore`] where the designator may be 0, which stands for `data`.
pub fn restore_or(designator: i64, data: &mut Data<Number>) -> Result {
    if designator == 0 {
        data.restore();
    }
    restore(designator)
}

/// BACKSPACE: by a line after INPUT or PRINT, and otherwise by an item.
pub fn backspace(designator: i64) -> Result {
    with_file(designator, File::backspace)
}

/// IF END: whether the last read ran short.
pub fn ran_short(designator: i64) -> Result<bool> {
    with_file(designator, |file| Ok(file.ran_short))
}

/// IF MORE: whether an item is left to read. In write mode there is always room.
pub fn has_more(designator: i64) -> Result<bool> {
    with_file(designator, File::has_more)
}

/// DELIMIT.
pub fn delimit(designator: i64, delimiter: &str) -> Result {
    let delimiter = delimiter.chars().next().unwrap_or(' ');
    if designator == 0 {
        state::<DesignatorZero>().delimiter.set(delimiter);
        return Ok(());
    }
    with_file(designator, |file| {
        file.delimiter = delimiter;
        Ok(())
    })
}

/// MARGIN. A width outside 1 to 158 means 158.
pub fn margin(designator: i64, width: i64) -> Result {
    let set = |page: &mut crate::text::page::Page| {
        page.layout.margin = if (1..=158).contains(&width) { width as usize } else { 158 };
        Ok(())
    };
    if designator == 0 { terminal::with_page(set) } else { with_file(designator, |file| set(&mut file.page)) }
}

/// HPS: the position in the current line.
#[cfg_attr(bas2rs, declare(between(-1.0, 1e15)))]
pub fn hps(designator: i64) -> Result<i64> {
    match designator {
        0 => Ok(terminal::with_page(|page| page.column) as i64),
        _ => with_file(designator, |file| Ok(file.position() as i64)),
    }
}

/// VPS: the number of whole lines before the pointer.
#[cfg_attr(bas2rs, declare(between(-1.0, 1e15)))]
pub fn vps(designator: i64) -> Result<i64> {
    Ok(if designator == 0 {
        terminal::with_page(|page| page.lines_ended as u64)
    } else {
        with_file(designator, File::lines_before)?
    } as i64)
}

/// LIN: the number of the line that held the last item of a READ or WRITE.
#[cfg_attr(bas2rs, declare(between(-1.0, 1e15)))]
pub fn lin(designator: i64) -> Result<i64> {
    if designator == 0 { Ok(0) } else { with_file(designator, |file| Ok(file.line_number)) }
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::super::*;

    fn read(count: usize) -> Vec<f64> {
        let mut reader = read_from(1).unwrap();
        (0..count).map(|_| reader.number().unwrap()).collect()
    }

    fn place() -> [i64; 3] {
        [hps, lin, vps].map(|function| function(1).unwrap())
    }

    #[test]
    fn if_end_looks_back_and_if_more_ahead() -> Result {
        let _folder = holding("10 1, 22 ,3\n20\n\n30 4,\n40");
        assert_eq!((read(2), place()), (vec![1.0, 22.0], [7, 10, 0]));
        assert_eq!((read(2), place()), (vec![3.0, 4.0], [0, 30, 4]));
        assert_eq!((has_more(1)?, ran_short(1)?), (false, false));
        assert_eq!((read(1), ran_short(1)?), (vec![0.0], true));
        restore(1)?;
        assert_eq!((place(), ran_short(1)?), ([0, 0, 0], false));
        Ok(())
    }

    #[test]
    fn backspace_by_items_wraps_round_the_first_line() -> Result {
        let _folder = holding("10 1,2\n20\n30 3,4,5");
        let back = |times| (0..times).try_for_each(|_| backspace(1)).map(|()| read(1)[0]);
        read(4);
        assert_eq!(
            [back(1)?, back(2)?, back(2)?, back(2)?, back(2)?, back(4)?],
            [4.0, 3.0, 2.0, 1.0, 3.0, 3.0]
        );
        Ok(())
    }

    #[test]
    fn backspace_by_lines_follows_input_and_print() -> Result {
        let _folder = holding("1,2\n3,4\n");
        append(1).and_then(|()| print_to(1)?.number(5).hold())?;
        backspace(1).and(backspace(1))?;
        let mut line = input_from(1)?;
        assert_eq!(line.number()?, 3.0);
        line.end()?;
        assert_eq!(input_from(1)?.number()?, 5.0);
        Ok(())
    }

    #[test]
    fn write_numbers_its_lines_and_print_may_continue_one() -> Result {
        let folder = holding("25 9");
        append(1).and(margin(1, 9)).and(delimit(1, "/"))?;
        write_to(1)?.number(1).text("AB").number(2).hold()?;
        assert_eq!(place(), [4, 45, 2]);
        print_to(1)?.text("C").text("WRAPPED").hold()?;
        assert_eq!(message(write_to(1)), "WRITE AFTER PRINT\n  the file is F");
        super::close_all()?;
        assert_eq!(saved(&folder, "F").unwrap(), "25 9\n00035  1 /AB/\n00045  2 /C\nWRAPPED\n");
        Ok(())
    }

    #[test]
    fn a_program_that_waits_has_its_unfinished_line_in_the_file() -> Result {
        let folder = holding("10 1\r\n");
        scratch(1).and_then(|()| write_to(1)?.number(2).hold())?;
        assert_eq!(saved(&folder, "F").unwrap(), "10 1\r\n");

        assert!(input_number().is_err());
        assert_eq!(saved(&folder, "F").unwrap(), "00100  2 ,\r\n");

        write_to(1)?.number(3).end_line().and(super::close_all())?;
        assert_eq!(saved(&folder, "F").unwrap(), "00100  2 , 3 ,\r\n");
        Ok(())
    }

    #[test]
    fn append_numbers_on_from_the_last_line_that_is_not_blank() -> Result {
        let _folder = holding("70 1\n \n\n");
        append(1).and_then(|()| write_to(1)?.number(2).end_line())?;
        assert_eq!(lin(1)?, 80);
        Ok(())
    }

    #[test]
    fn names_that_differ_are_different_files_in_any_order() -> Result {
        let mut names = ["A", "A/B", "A/B/", "A/B/C", "A~B"];
        for _ in 0..names.len() {
            let _folder = begin();
            names.rotate_left(1);
            files(&names)?;
            for designator in 1..=5 {
                scratch(designator).and_then(|()| write_to(designator)?.number(designator).end_line())?;
            }
            super::close_all().and_then(|()| files(&names))?;
            let read: Result<Vec<f64>> = (1..=5).map(|designator| read_from(designator)?.number()).collect();
            assert_eq!(read?, [1.0, 2.0, 3.0, 4.0, 5.0], "{names:?}");
            super::close_all()?;
        }
        Ok(())
    }

    #[test]
    fn errors() -> Result {
        let folder = holding("10 1\n20 ONE");
        files(&["*", "A/B/"])?;
        for (outcome, text) in [
            (scratch(0), "INVALID FILE DESIGNATOR"),
            (backspace(4), "INVALID FILE DESIGNATOR"),
            (restore(2), "FILE NOT OPEN"),
            (has_more(3).map(drop), "FILE NOT FOUND"),
            (file(2, "f"), "FILE ALREADY OPEN"),
            (file(2, "../F"), "INVALID FILE NAME"),
            (print_to(1).map(drop), "FILE NOT IN WRITE MODE"),
            (scratch(3).and(read_from(3).map(drop)), "FILE NOT IN READ MODE"),
            (
                read_from(1)?.number().and(read_from(1)?.number()).map(drop).at(5),
                "BAD DATA IN LINE 5\n  line 2 of F has \"ONE\"",
            ),
        ] {
            assert!(message(outcome).starts_with(text), "{text}");
        }
        assert_eq!(saved(&folder, "A/B").unwrap(), "");
        Ok(())
    }
}
