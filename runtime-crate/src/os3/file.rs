//! An open channel: where its records live, its pointer, and the output that it holds back.

use super::contents::{self, Contents};
use super::ebcdic::visible;
use super::errors;
use super::names::{self, Name};
use super::print::Clause;
use super::program::{self, LAYOUT};
use crate::dartmouth::channels::Handle;
use crate::dartmouth::items::Items;
use crate::dartmouth::text::len;
use crate::page::{Layout, Page};
use crate::profile::Fault;
use crate::stop::{Result, Stop};
use crate::terminal;
use std::cell::RefCell;
use std::fmt::Display;
use std::io;
use std::path::PathBuf;
use std::rc::Rc;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Home {
    Closed,
    Terminal,
    Temporary,
    /// A working copy, which goes to this path when it is closed.
    Library(PathBuf),
    Miram(PathBuf),
}

impl Home {
    pub(super) fn of(name: &Name) -> Option<Self> {
        match (name.file, name.module) {
            (None, _) => Some(Self::Temporary),
            (_, Some(_)) => name.path().map(Self::Library),
            (_, None) => name.path().map(Self::Miram),
        }
    }

    /// The margin, if this kind of file can have it.
    pub(super) fn margin(&self, width: i64) -> Result<usize> {
        let widest = match self {
            Self::Closed | Self::Terminal => 4095,
            Self::Temporary => 496,
            Self::Library(_) => 256,
            Self::Miram(_) => 16384,
        };
        if (1..=widest).contains(&width) { Ok(width as usize) } else { Err(errors::MARGIN.into()) }
    }
}

pub(super) struct File {
    pub name: String,
    pub home: Home,
    pub contents: Handle<Contents>,
    /// The unfinished PRINT record, and the margin.
    pub page: Page,
    pub clause: Option<Clause>,
    pub location: u64,
    /// What INPUT has left of a record.
    pub fields: Items,
    /// Whether it was written to or renamed.
    pub changed: bool,
    /// Whether SCRATCH was the last statement to use it.
    pub just_scratched: bool,
}

thread_local! {
    pub(super) static TERMINAL: Handle<File> = Rc::new(RefCell::new(File::new("the terminal", Home::Terminal)));
}

/// The file on this channel of the running program, if it is open.
pub(super) fn find(channel: i64) -> Option<Handle<File>> {
    if channel == 0 {
        return Some(TERMINAL.with(Rc::clone));
    }
    program::with_channels(|channels| channels.get(channel)).filter(|file| file.borrow().home != Home::Closed)
}

pub(super) fn handle(channel: i64) -> Result<Handle<File>> {
    find(channel).ok_or_else(|| errors::NOT_OPEN.because(format_args!("#{channel} is not open")).into())
}

/// Begins any statement but PRINT, which writes out what PRINT has left unfinished.
pub(super) fn interrupted(channel: i64) -> Result<Handle<File>> {
    let file = handle(channel)?;
    file.borrow_mut().interrupt()?;
    Ok(file)
}

/// [`interrupted`], for the statements that the terminal does not permit.
pub(super) fn stored(channel: i64) -> Result<Handle<File>> {
    let file = interrupted(channel)?;
    if file.borrow().is_terminal() { Err(errors::NOT_PERMITTED.into()) } else { Ok(file) }
}

impl File {
    pub(super) fn new(name: &str, home: Home) -> Self {
        Self {
            name: name.to_owned(),
            home,
            contents: Rc::new(RefCell::new(Contents::temporary())),
            page: Page::new(Layout { margin: 256, ..LAYOUT }),
            clause: None,
            location: 0,
            fields: Items::default(),
            changed: false,
            just_scratched: false,
        }
    }

    pub(super) fn open(text: &str) -> Result<Self> {
        let refuse = |problem| errors::FILE_NAME.because(format_args!("{text:?} {problem}"));
        let name = names::parse(text).ok_or_else(|| refuse("is not a file name"))?;
        let mut file =
            Self::new(text, Home::of(&name).ok_or_else(|| refuse("leads out of the data folder"))?);
        file.page.layout.margin = file.home.margin(name.record_size.unwrap_or(256))?;
        match &file.home {
            Home::Library(path) if !path.exists() => {
                return Err(file.fault(errors::NO_ELEMENT, path.display()));
            }
            Home::Library(path) => {
                file.contents.replace(
                    Contents::copy_of(path).map_err(|error| file.fault(errors::LIBRARY_OPEN, error))?,
                );
            }
            Home::Miram(path) => {
                file.contents =
                    contents::in_place(path).map_err(|error| file.fault(errors::READ_FAILED, error))?;
                if name.init {
                    file.writing(Contents::clear)?;
                }
            }
            _ => {}
        }
        Ok(file)
    }

    pub(super) fn is_terminal(&self) -> bool {
        matches!(self.home, Home::Terminal)
    }

    pub(super) fn fault(&self, fault: Fault, reason: impl Display) -> Stop {
        fault.because(format_args!("{}: {reason}", self.name)).into()
    }

    pub(super) fn reading<T>(&self, action: impl FnOnce(&mut Contents) -> io::Result<T>) -> Result<T> {
        action(&mut self.contents.borrow_mut()).map_err(|error| self.fault(errors::READ_FAILED, error))
    }

    pub(super) fn writing(&self, action: impl FnOnce(&mut Contents) -> io::Result<()>) -> Result {
        action(&mut self.contents.borrow_mut()).map_err(|error| self.fault(errors::WRITE_FAILED, error))
    }

    pub(super) fn margin(&self) -> usize {
        if self.is_terminal() {
            terminal::with_page(|page| page.layout.margin)
        } else {
            self.page.layout.margin
        }
    }

    pub(super) fn is_at_end(&self) -> Result<bool> {
        Ok(!self.is_terminal() && self.location >= self.reading(Contents::count)?)
    }

    /// Prints on the page, and adds the lines that this ends to the file.
    pub(super) fn put(&mut self, print: impl FnOnce(&mut Page)) -> Result {
        if self.is_terminal() {
            terminal::with_page(print);
            return Ok(());
        }
        print(&mut self.page);
        while let Some(record) = self.page.take_line() {
            self.changed = true;
            self.writing(|contents| contents.push(&record))?;
        }
        Ok(())
    }

    /// Fails if a record cannot hold `text`.
    pub(super) fn check_width(&self, text: &str) -> Result {
        let (width, margin) = (len(text) as usize, self.page.layout.margin);
        if self.is_terminal() || width <= margin {
            return Ok(());
        }
        Err(self.fault(errors::OVER_MARGIN, format_args!("{width} characters, but the margin is {margin}")))
    }

    pub(super) fn item(&mut self, text: &str) -> Result {
        self.check_width(text)?;
        if text.is_empty() { Ok(()) } else { self.put(|page| page.item(&visible(text))) }
    }

    pub(super) fn end_clause(&mut self) -> Result {
        self.clause.take().map_or(Ok(()), |clause| self.item(&clause.pass))
    }

    pub(super) fn interrupt(&mut self) -> Result {
        self.just_scratched = false;
        self.end_clause()?;
        if self.is_terminal() { Ok(()) } else { self.put(Page::end_open_line) }
    }

    /// The record at the pointer, without its trailing blanks.
    pub(super) fn next_record(&mut self) -> Result<String> {
        self.fields.clear();
        let record = self.reading(|contents| contents.get(self.location))?;
        let mut record = record.ok_or_else(|| self.fault(errors::NO_MORE_DATA, "no record is left"))?;
        record.truncate(record.trim_end_matches(' ').len());
        self.location += 1;
        Ok(record)
    }

    /// The error of a bad item in the record that was read last.
    pub(super) fn bad_item(&self, item: &str) -> Stop {
        let item = crate::dartmouth::text::seg(item, 1, 60);
        self.fault(errors::BAD_NUMBER, format_args!("line {} has {item:?}", self.location))
    }

    pub(super) fn close(&mut self) -> Result {
        let deleted = self.just_scratched && Rc::strong_count(&self.contents) == 1;
        let ended = self.interrupt();
        let saved = match &self.home {
            Home::Library(path) if self.changed => self
                .contents
                .borrow_mut()
                .save_as(path)
                .map_err(|error| self.fault(errors::LIBRARY_WRITE, error)),
            Home::Miram(path) => self.writing(|contents| match deleted && contents.count()? == 0 {
                true => std::fs::remove_file(path),
                false => contents.flush(path),
            }),
            _ => Ok(()),
        };
        *self = Self::new("", Home::Closed);
        ended.and(saved)
    }
}
