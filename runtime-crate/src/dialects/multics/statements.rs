//! The statements and functions that manage files.

use super::errors::{FILE_NUMBER, MARGIN, POINTER};
use super::file::{self, Device, File};
use super::names::{self, Switch};
use super::precision::Precision;
use super::segment::{Kind, Segment, WIDEST_MARGIN};
use crate::io::channels::Handle;
use crate::session::stop::Result;
use std::rc::Rc;

pub(super) fn open<N: Precision>(number: i64, name: &str) -> Result {
    if file::find(number)?.is_some_and(|file| file.borrow().is_terminal()) {
        return Err(FILE_NUMBER.because("the terminal cannot be given another file").into());
    }
    let slot = file::numbers().slot(number, || File::new(name, Device::Closed));
    slot.borrow_mut().close()?;
    slot.replace(File::open::<N>(name, names::target(name)?)?);
    Ok(())
}

/// A file as the argument of a `call`.
#[derive(Clone)]
pub struct Channel(Handle<File>);

/// The argument `#number`.
pub fn channel(number: i64) -> Result<Channel> {
    file::handle(number).map(Channel)
}

/// Gives a sub's parameter `#number` the file that was passed.
pub fn bind_file(number: i64, file: &Channel) {
    file::numbers().borrow(number, Rc::clone(&file.0));
}

/// `margin width`.
pub fn margin(width: i64) -> Result {
    margin_of(0, width)
}

/// `margin #file: width`.
pub fn margin_of(file: i64, width: i64) -> Result {
    file::with(file, |file| {
        let width = usize::try_from(width).ok().filter(|&width| width <= WIDEST_MARGIN).ok_or(MARGIN)?;
        if file.is_random() {
            return if width == file.margin() { Ok(()) } else { Err(file.fault(MARGIN)) };
        }
        file.margin_for = file.kind();
        file.with_page(|page| page.layout.margin = width);
        Ok(())
    })
}

/// `scratch #file`.
pub fn scratch(file: i64) -> Result {
    file::with(file, |file| {
        // Nothing that was sent to a stream can be taken back.
        if matches!(file.device, Device::Switch(Switch::UserOutput | Switch::ErrorOutput)) {
            return Ok(());
        }
        let (kind, margin) = (file.kind(), file.margin());
        file.with_segment(Segment::clear)?;
        file.margin_for = kind.or(file.margin_for);
        (file.page.layout.margin, file.page.column, file.pointer) = (margin, 0, 0);
        file.saved.clear();
        Ok(())
    })
}

/// `reset #file`, of text.
pub fn reset(file: i64) -> Result {
    file::with(file, |file| {
        if file.is_terminal() {
            return Err(FILE_NUMBER.into());
        }
        file.expect(Kind::Text)?;
        file.end_open_line()?;
        file.pointer = 0;
        file.saved.clear();
        Ok(())
    })
}

/// `reset #file: record`, of a random file.
pub fn reset_to(file: i64, record: i64) -> Result {
    file::with(file, |file| {
        let length = file.with_segment(|segment| Ok(segment.count()))?;
        if file.kind() == Some(Kind::Text) {
            return Err(file.fault(super::errors::FILE_TYPE));
        }
        let pointer = u64::try_from(record).ok().filter(|&record| record <= length);
        file.pointer = pointer.ok_or_else(|| file.fault(POINTER))?;
        Ok(())
    })
}

/// `if end #file`. `if more` is its opposite.
pub fn at_end(file: i64) -> Result<bool> {
    file::with(file, |file| file.is_at_end())
}

/// `hps`: the print position in a text file's line.
#[cfg_attr(bas2rs, declare(between(-1.0, 1e15)))]
pub fn hps(file: i64) -> Result<i64> {
    file::with(file, |file| {
        if file.is_random() {
            Err(file.fault(FILE_NUMBER))
        } else {
            Ok(file.with_page(|page| page.column) as i64)
        }
    })
}

fn of_random_file(file: i64, measure: impl FnOnce(&File, &mut Segment) -> u64) -> Result<i64> {
    file::with(file, |file| match file.kind() {
        Some(Kind::Text) => Err(file.fault(FILE_NUMBER)),
        _ => file.with_segment(|segment| Ok(measure(file, segment) as i64)),
    })
}

/// `loc`: a random file's pointer.
#[cfg_attr(bas2rs, declare(between(-1.0, 1e15)))]
pub fn loc(file: i64) -> Result<i64> {
    of_random_file(file, |file, _| file.pointer)
}

/// `lof`: the number of a random file's values.
#[cfg_attr(bas2rs, declare(between(-1.0, 1e15)))]
pub fn lof(file: i64) -> Result<i64> {
    of_random_file(file, |_, segment| segment.count())
}

/// `mar`.
#[cfg_attr(bas2rs, declare(between(-1.0, 1e15)))]
pub fn mar(file: i64) -> Result<i64> {
    file::with(file, |file| Ok(file.margin() as i64))
}

/// 1 or 0 as `test` holds for an open file.
fn answer(file: i64, test: impl FnOnce(&File) -> bool) -> Result<i64> {
    Ok(file::find(file)?.is_some_and(|file| test(&file.borrow())).into())
}

/// `typ`: 1 if the file is of the named type, 0 if not, and -1 if there is no such type.
#[cfg_attr(bas2rs, declare(between(-1.0, 1e15)))]
pub fn typ(file: i64, name: &str) -> Result<i64> {
    match name.trim_end_matches(' ') {
        "any" => answer(file, |_| true),
        "tty" => answer(file, |file| matches!(file.device, Device::Terminal | Device::Switch(_))),
        "terminal" => answer(file, |file| !file.is_random()),
        "numeric" => answer(file, |file| file.kind().is_none_or(Kind::is_numeric)),
        "string" => answer(file, |file| file.kind().is_none_or(|kind| kind == Kind::Strings)),
        _ => Ok(-1),
    }
}

/// `per`: 1 if the file permits the named statement, 0 if not, and -1 if there is no such statement.
#[cfg_attr(bas2rs, declare(between(-1.0, 1e15)))]
pub fn per(file: i64, statement: &str) -> Result<i64> {
    let stored = |file: &File| matches!(file.device, Device::Segment(_));
    let reads =
        |file: &File| !matches!(file.device, Device::Switch(Switch::UserOutput | Switch::ErrorOutput));
    let writes = |file: &File| match &file.device {
        Device::Segment(segment) => !segment.borrow().text.store.is_read_only(),
        device => !matches!(device, Device::Switch(Switch::UserInput)),
    };
    match statement.trim_end_matches(' ') {
        "input" | "linput" => answer(file, |file| !file.is_random() && reads(file)),
        "print" => answer(file, |file| !file.is_random() && writes(file)),
        "read" => answer(file, |file| file.kind() != Some(Kind::Text)),
        "write" => answer(file, |file| file.kind() != Some(Kind::Text) && writes(file)),
        "reset" => answer(file, stored),
        "scratch" => answer(file, |file| stored(file) && writes(file)),
        _ => Ok(-1),
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::super::*;

    #[test]
    fn print_appends_and_reset_ends_the_line() -> Result {
        let folder = begin();
        std::fs::write(folder.path().join("Log"), "old").unwrap();
        file(1, "log")?;
        print_to(1)?.text("new").hold()?;
        assert!(at_end(1)?);
        reset(1)?;
        assert_eq!([linput_from(1)?, linput_from(1)?], ["old", "new"]);
        assert_eq!(number_of(linput_from(1)), 133);
        file(1, "unused")?;
        assert_eq!(std::fs::read_to_string(folder.path().join("Log")).unwrap(), "old\nnew\n");
        assert!(at_end(1)? && !at_end(0)? && !folder.path().join("unused").exists());
        Ok(())
    }

    #[test]
    fn two_numbers_on_one_file_see_each_other() -> Result {
        let _folder = begin();
        file(1, "both").and(file(2, "both"))?;
        write_to(1)?.number(4).end()?;
        assert_eq!((lof(2)?, read_from(2)?.number()?), (1, 4.0));
        Ok(())
    }

    #[test]
    fn the_margin_follows_the_type() -> Result {
        let _folder = begin();
        file(1, "words")?;
        assert_eq!(mar(1)?, 75);
        margin_of(1, 3).and_then(|()| write_to(1)?.text("abcd").end())?;
        assert_eq!(number_of(margin_of(1, 4)), 131);
        file(1, "words")?;
        assert_eq!((mar(1)?, read_from(1)?.text()?.as_str()), (3, "abc"));
        scratch(1).and_then(|()| write_to(1)?.text("").end())?;
        assert_eq!(mar(1)?, 3);
        scratch(1).and_then(|()| write_to(1)?.number(1).end())?;
        assert_eq!(mar(1)?, 1);
        scratch(1).and_then(|()| print_to(1)?.end_line())?;
        assert_eq!(mar(1)?, 75);
        scratch(1).and_then(|()| write_to(1)?.text("").end())?;
        assert_eq!((mar(1)?, number_of(margin(4096))), (10, 131));
        Ok(())
    }

    #[test]
    fn each_type_has_its_statements() -> Result {
        let _folder = begin();
        (1..=3).try_for_each(|number| file(number, "*"))?;
        print_to(1)?.end_line().and(write_to(2)?.number(1).end())?;
        let row =
            |ask: fn(i64, &str) -> Result<i64>, word| [0, 1, 2, 3, 4].map(|file| ask(file, word).unwrap());
        assert_eq!(row(typ, "terminal"), [1, 1, 0, 1, 0]);
        assert_eq!(row(typ, "numeric"), [0, 0, 1, 1, 0]);
        assert_eq!(row(typ, "tty"), [1, 0, 0, 0, 0]);
        assert_eq!(row(per, "write"), [0, 0, 1, 1, 0]);
        assert_eq!(row(per, "punch"), [-1; 5]);
        assert_eq!(
            [reset(2), reset_to(1, 0), print_to(2).map(drop), write_to(2)?.text("").end()].map(number_of),
            [132; 4]
        );
        assert_eq!([hps(2), lof(1), loc(0), mar(4), mar(17)].map(number_of), [135; 5]);
        assert_eq!([file(0, "*"), scratch(0), reset(0), read_from(0).map(drop)].map(number_of), [135; 4]);
        assert_eq!([reset_to(2, 2), reset_to(2, -1)].map(number_of), [136; 2]);
        Ok(())
    }

    #[test]
    fn switches_are_the_standard_streams() -> Result {
        let _folder = begin();
        file(1, ":user_input").and(file(2, ":user_output")).and(file(3, ":error_output"))?;
        typed("line");
        assert!(!at_end(1)?);
        let line = linput_from(1)?;
        print_to(2)?.text(&line).end_line().and(print_to(3)?.text("note").end_line())?;
        assert!(at_end(1)?);
        assert_eq!([stdout(), stderr()], ["line\nline\n", "note\n"]);
        assert_eq!([print_to(1).map(drop), linput_from(2).map(drop)].map(number_of), [132; 2]);
        Ok(())
    }
}
