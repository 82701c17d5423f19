//! The statements and functions that manage files.

use super::contents::Contents;
use super::errors;
use super::file::{self, File, Home};
use crate::io::channels::Handle;
use crate::session::stop::Result;
use crate::session::terminal;
use std::rc::Rc;

/// `FILE #channel: name`.
pub fn file(channel: i64, name: &str) -> Result {
    if file::find(channel).is_some_and(|file| file.borrow().is_terminal()) {
        return Err(errors::FILE_ZERO.into());
    }
    if !(1..=4095).contains(&channel) {
        return Err(errors::CHANNEL.into());
    }
    let slot = file::channels().slot(channel, || File::new("", Home::Closed));
    slot.borrow_mut().close()?;
    slot.replace(File::open(name)?);
    file::register(&slot);
    Ok(())
}

/// A file as the argument of a CALL.
#[derive(Clone)]
pub struct Channel(Handle<File>);

/// The argument `#number`, which must be open.
pub fn channel(number: i64) -> Result<Channel> {
    file::handle(number).map(Channel)
}

/// Gives a SUB's parameter `#number` the file that was passed.
pub fn bind_file(number: i64, file: &Channel) {
    file::channels().borrow(number, Rc::clone(&file.0));
}

/// `MARGIN width`.
pub fn margin(width: i64) -> Result {
    margin_of(0, width)
}

/// `MARGIN #channel: width`.
pub fn margin_of(channel: i64, width: i64) -> Result {
    let file = file::interrupted(channel)?;
    let mut file = file.borrow_mut();
    let width = file.home.margin(width)?;
    match file.home {
        Home::Terminal => terminal::with_page(|page| page.layout.margin = width),
        Home::Miram(_) if file.reading(|contents| contents.get(0))?.is_some() => {
            return Err(file.fault(errors::MARGIN_OF_DATA, "it has records"));
        }
        _ => file.set_margin(width)?,
    }
    Ok(())
}

fn changing(channel: i64, change: impl FnOnce(&mut File) -> Result) -> Result {
    change(&mut file::stored(channel)?.borrow_mut())
}

/// `RESET #channel`.
pub fn reset(channel: i64) -> Result {
    reset_to(channel, 0)
}

/// `RESET #channel: record`.
pub fn reset_to(channel: i64, record: i64) -> Result {
    changing(channel, |file| {
        let exists = match u64::try_from(record) {
            Ok(0) => true,
            Ok(record) => file.reading(|contents| contents.has(record - 1))?,
            Err(_) => false,
        };
        if !exists {
            let count = file.reading(Contents::count)?;
            return Err(file.fault(errors::RESET, format_args!("{record}, but LOF is {count}")));
        }
        file.location = record.cast_unsigned();
        file.fields.clear();
        Ok(())
    })
}

/// `SCRATCH #channel`.
pub fn scratch(channel: i64) -> Result {
    changing(channel, |file| {
        file.writing(Contents::clear)?;
        (file.location, file.just_scratched) = (0, true);
        file.fields.clear();
        Ok(())
    })
}

/// `RENAME #channel: name`.
pub fn rename(channel: i64, name: &str) -> Result {
    changing(channel, |file| file.rename(name))
}

/// `IF END #channel`. `IF MORE` is its opposite.
pub fn at_end(channel: i64) -> Result<bool> {
    file::interrupted(channel)?.borrow().is_at_end()
}

/// LOC: the number of the record at the pointer.
#[cfg_attr(bas2rs, declare(between(-1.0, 1e15)))]
pub fn loc(channel: i64) -> Result<i64> {
    Ok(file::handle(channel)?.borrow().location as i64)
}

/// LOF: the number of records.
#[cfg_attr(bas2rs, declare(between(-1.0, 1e15)))]
pub fn lof(channel: i64) -> Result<i64> {
    Ok(file::handle(channel)?.borrow().reading(Contents::count)? as i64)
}

/// MAR.
#[cfg_attr(bas2rs, declare(between(-1.0, 1e15)))]
pub fn mar(channel: i64) -> Result<i64> {
    Ok(file::handle(channel)?.borrow().margin() as i64)
}

/// TYP: 1 if the file is of the named type, 0 if not, and -1 if there is no such type.
#[cfg_attr(bas2rs, declare(between(-1.0, 1e15)))]
pub fn typ(channel: i64, name: &str) -> Result<i64> {
    let home = file::find(channel).map_or(Home::Closed, |file| file.borrow().home.clone());
    Ok(i64::from(match name.trim_end_matches(' ') {
        "NUMERIC" | "STRING" => true,
        "ANY" | "TERMINAL" => home != Home::Closed,
        "RANDOM" => !matches!(home, Home::Closed | Home::Terminal),
        "TTY" => home == Home::Terminal,
        "WORK" => home == Home::Temporary,
        "LIBRARY" => matches!(home, Home::Library(_)),
        "PERM" => matches!(home, Home::Miram(_)),
        _ => return Ok(-1),
    }))
}

/// PER: 1 if the named statement would succeed next, 0 if not, and -1 if there is no such statement.
#[cfg_attr(bas2rs, declare(between(-1.0, 1e15)))]
pub fn per(channel: i64, statement: &str) -> Result<i64> {
    fn writable(file: &File) -> bool {
        !file.contents.borrow().store().is_read_only()
    }
    let permits: fn(&File) -> Result<bool> = match statement.trim_end_matches(' ') {
        "INPUT" | "LINPUT" => |file| Ok(!file.is_at_end()?),
        "READ" => |file| Ok(!file.is_terminal() && !file.is_at_end()?),
        "PRINT" => |file| Ok(writable(file)),
        "WRITE" | "SCRATCH" => |file| Ok(!file.is_terminal() && writable(file)),
        "RESET" => |file| Ok(!file.is_terminal()),
        "RENAME" => |file| Ok(matches!(file.home, Home::Temporary | Home::Library(_))),
        _ => return Ok(-1),
    };
    file::find(channel).map_or(Ok(false), |file| permits(&file.borrow())).map(i64::from)
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::super::*;

    #[test]
    fn write_goes_to_the_pointer_and_print_to_the_end() -> Result {
        let folder = begin();
        file(1, ",Data")?;
        write_to(1)?.text("A\nB  ").number(2).number(-3).end()?;
        reset_to(1, 1).and_then(|()| print_to(1)?.text("HELD").hold())?;
        assert_eq!(lof(1)?, 3);
        write_to(1)?.number(0.5).end()?;
        assert_eq!((read_from(1)?.number()?, loc(1)?, lof(1)?), (-3.0, 3, 4));
        let message = read_from(1)?.number().unwrap_err().to_string();
        assert!(message.starts_with("BA067") && message.ends_with(",Data: line 4 has \"HELD\""));
        assert_eq!((at_end(1)?, number_of(read_from(1)?.text())), (true, 77));
        file(1, "DATA")?;
        assert_eq!(saved(&folder, "Data").as_deref(), Some("A B\n .5\n-3\nHELD\n"));
        Ok(())
    }

    #[test]
    fn an_element_is_a_working_copy() -> Result {
        let folder = begin();
        assert_eq!(number_of(file(1, "M,LIB")), 114);
        file(1, "*").and_then(|()| write_to(1)?.text("ONE").end()).and_then(|()| rename(1, "M,LIB"))?;
        assert_eq!(saved(&folder, "LIB/M"), None);
        file(1, "M,LIB").and_then(|()| scratch(1))?;
        file(1, "M,LIB").and_then(|()| write_to(1)?.text("LOST").end()).and_then(|()| rename(1, "*"))?;
        file(1, "M,LIB").and_then(|()| print_to(1)?.text("TWO").hold()).and_then(|()| rename(1, "N,LIB"))?;
        file(1, "*")?;
        assert_eq!(["LIB/M", "LIB/N"].map(|name| saved(&folder, name).unwrap()), ["ONE\n", "ONE\nTWO\n"]);
        Ok(())
    }

    #[test]
    fn a_miram_file_goes_if_scratch_came_last() -> Result {
        let folder = begin();
        file(1, "GONE")
            .and(scratch(1))
            .and(file(1, "KEPT"))
            .and(scratch(1))
            .and(reset(1))
            .and(file(1, "*"))?;
        assert_eq!(["GONE", "KEPT"].map(|name| saved(&folder, name)), [None, Some(String::new())]);
        Ok(())
    }

    fn wait() {
        assert_eq!(number_of(linput()), 112);
    }

    #[test]
    fn a_program_that_waits_has_all_its_records_in_the_file() -> Result {
        let folder = begin();
        file(1, "F").and(file(2, "F")).and_then(|()| write_to(1)?.text("ONE").text("TWO").end())?;
        reset(1).and_then(|()| write_to(1)?.text("1").end())?;
        print_to(2)?.text("HELD").hold()?;

        wait();
        assert_eq!(saved(&folder, "F").unwrap(), "1  \nTWO\nHELD\n");

        print_to(2)?.text(" ON").end_line().and(file(2, "*"))?;
        assert_eq!(saved(&folder, "F").unwrap(), "1\nTWO\nHELD ON\n");
        Ok(())
    }

    #[test]
    fn an_element_that_was_saved_for_a_wait_is_still_a_working_copy() -> Result {
        let folder = begin();
        std::fs::create_dir(folder.path().join("LIB")).unwrap();
        std::fs::write(folder.path().join("LIB/M"), "OLD\r\n\x1a").unwrap();
        let texts = || ["LIB/M", "LIB/N"].map(|name| saved(&folder, name).unwrap_or("none".into()));
        file(1, "M,LIB").and_then(|()| print_to(1)?.text("NEW").end_line())?;

        wait();
        assert_eq!(texts(), ["OLD\r\nNEW\r\n", "none"]);
        assert_eq!(file(2, "M,LIB").and_then(|()| lof(2))?, 1);

        rename(1, "N,LIB")?;
        wait();
        assert_eq!(texts(), ["OLD\r\n\x1a", "OLD\r\nNEW\r\n"]);
        assert_eq!(number_of(file(3, "N,LIB")), 114);

        rename(1, "*").and(file(1, "*"))?;
        assert_eq!(texts(), ["OLD\r\n\x1a", "none"]);
        Ok(())
    }

    #[test]
    fn volumes_and_module_types_name_files_of_their_own() -> Result {
        let folder = begin();
        let elements = ["M,LIB,V1", "M,LIB,V2", "M,LIB,V1,P", "M,F,V3"];
        let files = [",F,V1", ",F,V2", ",LIB,V4", ",'LIB/M',V1"];
        for name in files {
            file(1, name).and_then(|()| write_to(1)?.text(name).end())?;
        }
        for name in elements {
            file(1, "*").and_then(|()| write_to(1)?.text(name).end()).and(rename(1, name))?;
        }

        let first_record = |name| file(1, name).and_then(|()| read_from(1)?.text());
        for name in files.into_iter().chain(elements) {
            assert_eq!(first_record(name)?, name);
        }
        assert_eq!([first_record("F")?, first_record("M,LIB,,P")?], [",F,V1", "M,LIB,V1,P"]);
        assert_eq!(["F", "F~V2"].map(|path| saved(&folder, path).unwrap()), [",F,V1\n", ",F,V2\n"]);
        assert_eq!(number_of(file(1, "M,LIB,V1,M")), 114);
        Ok(())
    }

    #[test]
    fn a_copy_to_a_named_volume_leaves_the_cataloged_file() -> Result {
        let folder = begin();
        std::fs::write(folder.path().join("F"), "KEPT\n").unwrap();
        file(1, ",F").and(file(2, ",F,BACKUP,INIT=YES"))?;
        assert_eq!((lof(1)?, lof(2)?), (1, 0));
        Ok(())
    }

    #[test]
    fn a_file_keeps_its_record_size_until_it_is_made_anew() -> Result {
        let _folder = begin();
        let margin_after =
            |name| file(1, name).and_then(|()| write_to(1)?.text("A").end()).and_then(|()| mar(1));
        file(1, "F").and(margin_of(1, 40)).and_then(|()| write_to(1)?.text("A").end())?;
        let names = ["F", "F,RCSZ=50", "F", "F,INIT=YES", "F"];
        assert_eq!(names.map(|name| margin_after(name).unwrap()), [40, 50, 40, 256, 256]);
        Ok(())
    }

    #[test]
    fn errors() -> Result {
        let _folder = begin();
        file(1, "F,RCSZ=3").and_then(|()| write_to(1)?.text("ABC").end()).and(file(2, "*"))?;
        for (outcome, number) in [
            (file(0, "*"), 16),
            (file(4096, "*"), 79),
            (file(3, "..,.."), 5),
            (file(3, "F,"), 5),
            (reset(3), 87),
            (scratch(0), 74),
            (reset_to(1, 2), 75),
            (margin_of(1, 9), 72),
            (margin_of(2, 497), 73),
            (margin(0), 73),
            (rename(1, "*"), 88),
            (rename(2, ",F"), 88),
            (write_to(1)?.text("ABCD").text("X").end(), 70),
        ] {
            assert_eq!(number_of(outcome), number);
        }
        assert_eq!((lof(1)?, mar(1)?, mar(2)?), (1, 3, 256));
        let row =
            |ask: fn(i64, &str) -> Result<i64>, word| [0, 1, 2, 3].map(|channel| ask(channel, word).unwrap());
        assert_eq!([row(typ, "PERM"), row(typ, "STRING"), row(typ, "DRUM")], [[0, 1, 0, 0], [1; 4], [-1; 4]]);
        assert_eq!(
            [row(per, "INPUT"), row(per, "RENAME"), row(per, "RESET")],
            [[1, 0, 0, 0], [0, 0, 1, 0], [0, 1, 1, 0]]
        );
        Ok(())
    }
}
