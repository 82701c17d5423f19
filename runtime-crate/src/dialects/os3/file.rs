//! An open channel: where its records live, its pointer, and the output that it holds back.

use super::contents::{self, Contents, DEFAULT_MARGIN, WIDEST_MARGIN};
use super::ebcdic::visible;
use super::element::{self, Element};
use super::errors;
use super::names::{self, Name};
use super::paths::Purpose;
use crate::dialects::dartmouth::text::len;
use crate::io::channels::{Channels, Handle};
use crate::io::line_items::Items;
use crate::io::using::Format;
use crate::session::fault::Fault;
use crate::session::run::{Scoped, state};
use crate::session::stop::{Result, Stop};
use crate::session::terminal;
use crate::storage::catalog;
use crate::text::page::{Layout, Page, TabPast};
use std::cell::RefCell;
use std::fmt::Display;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::{Rc, Weak};

pub(super) const LAYOUT: Layout =
    Layout { margin: 80, zone: 15, whole_zones_only: true, tab_past: TabPast::NewLine };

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
    /// `None` for a name that leads out of the data folder.
    fn of(name: &Name, purpose: Purpose) -> io::Result<Option<Self>> {
        if name.file.is_none() {
            return Ok(Some(Self::Temporary));
        }
        let Some(plain) = name.plain_path() else { return Ok(None) };
        let path = name.path(&plain, purpose, is_open_without_volume(&plain))?;
        Ok(Some(if name.module.is_some() { Self::Library(path) } else { Self::Miram(path) }))
    }

    fn path(&self) -> Option<&Path> {
        match self {
            Self::Library(path) | Self::Miram(path) => Some(path),
            _ => None,
        }
    }

    /// The margin, if this kind of file can have it.
    pub(super) fn margin(&self, width: i64) -> Result<usize> {
        let widest = match self {
            Self::Closed | Self::Terminal => 4095,
            Self::Temporary => 496,
            Self::Library(_) => 256,
            Self::Miram(_) => WIDEST_MARGIN as i64,
        };
        if (1..=widest).contains(&width) { Ok(width as usize) } else { Err(errors::MARGIN.into()) }
    }
}

/// A USING clause, which belongs to its channel until something ends it.
pub(super) struct Clause {
    pub format: Format,
    /// The current pass over the format, which will be printed as one item.
    pub pass: String,
}

pub(super) struct File {
    pub name: String,
    pub home: Home,
    pub contents: Handle<Contents>,
    /// The elements that it has been a copy of. The last is its home, if that is a library.
    elements: Vec<Handle<Element>>,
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

pub(super) struct Files {
    pub terminal: Handle<File>,
    /// The channels of every program and SUB that is under way.
    channels: RefCell<Vec<Weak<RefCell<File>>>>,
}

impl Default for Files {
    fn default() -> Self {
        Self {
            terminal: Rc::new(RefCell::new(File::new("the terminal", Home::Terminal))),
            channels: RefCell::new(Vec::new()),
        }
    }
}

/// The channels of the running program or SUB.
#[derive(Default)]
struct Current(RefCell<Rc<Channels<File>>>);

pub(super) fn channels() -> Rc<Channels<File>> {
    state::<Current>().0.borrow().clone()
}

/// Runs `body` with these as the running program's channels.
pub(super) fn running<T>(channels: &Rc<Channels<File>>, body: impl FnOnce() -> T) -> T {
    let current = state::<Current>();
    let outer = current.0.replace(Rc::clone(channels));
    let outcome = body();
    current.0.replace(outer);
    outcome
}

pub(super) fn terminal() -> Handle<File> {
    Rc::clone(&state::<Files>().terminal)
}

/// Makes `file` one that [`save_all`] knows of.
pub(super) fn register(file: &Handle<File>) {
    unregister(file);
    state::<Files>().channels.with_borrow_mut(|files| files.push(Rc::downgrade(file)));
}

pub(super) fn unregister(file: &Handle<File>) {
    let file = Rc::downgrade(file);
    state::<Files>()
        .channels
        .with_borrow_mut(|files| files.retain(|known| known.strong_count() > 0 && !known.ptr_eq(&file)));
}

/// Every open file but one that a statement is in the middle of.
fn idle_files() -> Vec<Handle<File>> {
    let files = state::<Files>()
        .channels
        .with_borrow(|files| files.iter().filter_map(Weak::upgrade).collect::<Vec<_>>());
    let is_idle =
        |file: &File| file.contents.try_borrow_mut().is_ok() && file.elements.iter().all(element::is_idle);
    files.into_iter().filter(|file| file.try_borrow_mut().is_ok_and(|file| is_idle(&file))).collect()
}

fn is_open_without_volume(path: &Path) -> bool {
    idle_files().iter().any(|file| file.borrow().is_without_volume(path))
}

/// Leaves in every file what closing it now would.
pub(super) fn save_all() -> Result {
    let files = idle_files();
    for file in &files {
        file.borrow_mut().publish()?;
    }
    for file in &files {
        let file = file.borrow();
        // Several channels may have one MIRAM file.
        let sharing = files
            .iter()
            .map(|other| other.borrow())
            .filter(|other| Rc::ptr_eq(&other.contents, &file.contents));
        let unfinished: String = sharing.map(|other| other.unfinished_record()).collect();
        file.writing(|contents| contents.save(&unfinished))?;
    }
    Ok(())
}

/// The file on this channel of the running program, if it is open.
pub(super) fn find(channel: i64) -> Option<Handle<File>> {
    if channel == 0 {
        return Some(terminal());
    }
    channels().get(channel).filter(|file| file.borrow().home != Home::Closed)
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
            elements: Vec::new(),
            page: Page::new(Layout { margin: DEFAULT_MARGIN, ..LAYOUT }),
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
        let home = Home::of(&name, Purpose::Open).map_err(|error| errors::READ_FAILED.because(error))?;
        let mut file = Self::new(text, home.ok_or_else(|| refuse("leads out of the data folder"))?);

        let given_margin = name.record_size.map(|size| file.home.margin(size)).transpose()?;
        file.page.layout.margin = given_margin.unwrap_or(DEFAULT_MARGIN);
        match file.home.clone() {
            Home::Library(path) => file.copy_element(&path)?,
            Home::Miram(path) => file.open_in_place(&path, given_margin, name.init)?,
            _ => {}
        }
        Ok(file)
    }

    fn copy_element(&mut self, path: &Path) -> Result {
        let unreadable = |error| self.fault(errors::LIBRARY_OPEN, error);
        let element = element::open(path).map_err(unreadable)?;
        let copy = element.borrow_mut().working_copy().map_err(unreadable)?;

        self.contents.replace(copy.ok_or_else(|| self.fault(errors::NO_ELEMENT, path.display()))?);
        self.elements.push(element);
        Ok(())
    }

    fn open_in_place(&mut self, path: &Path, given_margin: Option<usize>, empties: bool) -> Result {
        let stored_margin = catalog::with(|catalog| Ok(catalog.record_size(path)));
        let stored_margin = stored_margin.map_err(|error| self.fault(errors::READ_FAILED, error))?;
        let margin = given_margin.or(stored_margin).unwrap_or(DEFAULT_MARGIN).clamp(1, WIDEST_MARGIN);

        self.contents =
            contents::in_place(path, margin).map_err(|error| self.fault(errors::READ_FAILED, error))?;
        if empties {
            self.writing(Contents::clear)?;
        }

        // An empty file takes its record size anew (4.3.1, note 7).
        if self.contents.borrow().store().len() == 0 {
            return self.set_margin(given_margin.unwrap_or(DEFAULT_MARGIN));
        }
        self.page.layout.margin = margin;
        if stored_margin.is_none() { self.set_margin(margin) } else { Ok(()) }
    }

    /// A MIRAM file keeps it as its record size.
    pub(super) fn set_margin(&mut self, margin: usize) -> Result {
        self.page.layout.margin = margin;
        let Home::Miram(path) = &self.home else { return Ok(()) };
        let stored = catalog::with(|catalog| match catalog.record_size(path) {
            None if margin == DEFAULT_MARGIN => Ok(()),
            _ => catalog.set_record_size(path, margin),
        });
        stored.map_err(|error| self.fault(errors::WRITE_FAILED, error))
    }

    /// A file that another process has passed on. Unless it is a MIRAM file, `copy` has its records.
    pub(super) fn adopt(name: &str, margin: usize, copy: &Path) -> io::Result<Self> {
        let invalid = || io::Error::other(format!("{name:?} is not a file name"));
        let home = Home::of(&names::parse(name).ok_or_else(invalid)?, Purpose::Replace)?;
        let mut file = Self::new(name, home.ok_or_else(invalid)?);
        file.page.layout.margin = margin;

        match &file.home {
            Home::Miram(path) => file.contents = contents::in_place(path, margin)?,
            _ => *file.contents.borrow_mut() = Contents::open(copy, WIDEST_MARGIN)?.copy()?,
        }
        if let Home::Library(path) = &file.home {
            file.elements.push(element::open(path)?);
        }
        Ok(file)
    }

    /// Gets ready for another process to [adopt](File::adopt) it.
    pub(super) fn hand_over(&mut self, copy: PathBuf) -> Result {
        if let Some(element) = self.element() {
            let released = element.borrow_mut().release(&mut self.contents);
            released.map_err(|error| self.fault(errors::LIBRARY_WRITE, error))?;
        }
        match self.home {
            Home::Miram(_) => self.writing(Contents::unlock),
            _ => self.writing(|contents| contents.save_as(copy).map(drop)),
        }
    }

    fn element(&self) -> Option<Handle<Element>> {
        self.elements.last().filter(|_| matches!(self.home, Home::Library(_))).cloned()
    }

    fn is_without_volume(&self, path: &Path) -> bool {
        self.home.path() == Some(path) && names::parse(&self.name).is_some_and(|name| name.volume.is_none())
    }

    pub(super) fn rename(&mut self, text: &str) -> Result {
        if matches!(self.home, Home::Miram(_)) {
            return Err(self.fault(errors::RENAME, "it is a MIRAM file"));
        }
        let home = self
            .new_home(text)
            .map_err(|error| self.fault(errors::RENAME, format_args!("{text:?}: {error}")))?;

        if let Some(old) = self.element() {
            let withdrawn = old.borrow_mut().withdraw(&mut self.contents);
            withdrawn.map_err(|error| self.fault(errors::LIBRARY_WRITE, error))?;
        }
        if let Home::Library(path) = &home {
            let adapted = element::open(path).and_then(|new| {
                new.borrow().adapt(&self.contents)?;
                new.borrow().reserve()?;
                Ok(new)
            });
            let new =
                adapted.map_err(|error| self.fault(errors::RENAME, format_args!("{text:?}: {error}")))?;
            self.elements.retain(|old| !Rc::ptr_eq(old, &new));
            self.elements.push(new);
        }
        (self.name, self.home, self.changed) = (text.to_owned(), home, true);
        Ok(())
    }

    fn new_home(&self, text: &str) -> io::Result<Home> {
        let no_element = || io::Error::other("it names no library element in the data folder");
        let name = names::parse(text).ok_or_else(no_element)?;
        if name.file.is_none() {
            return Ok(Home::Temporary);
        }
        let plain = name.plain_path().filter(|_| name.module.is_some()).ok_or_else(no_element)?;
        let is_in_use = self.is_without_volume(&plain) || is_open_without_volume(&plain);
        name.path(&plain, Purpose::Replace, is_in_use).map(Home::Library)
    }

    /// Begins a statement that writes, which no other program may do from now on.
    pub(super) fn change(&mut self) -> Result {
        if let Some(element) = self.element().filter(|_| !self.changed) {
            element.borrow().reserve().map_err(|error| self.fault(errors::LIBRARY_WRITE, error))?;
        }
        self.changed = true;
        self.writing(Contents::lock)
    }

    fn publish(&mut self) -> Result {
        let Some(element) = self.element().filter(|_| self.changed) else { return Ok(()) };
        let published = element.borrow_mut().publish(&mut self.contents);
        published.map_err(|error| self.fault(errors::LIBRARY_WRITE, error))
    }

    /// What PRINT holds back, as closing the file would write it.
    fn unfinished_record(&self) -> String {
        let mut page = self.page.clone();
        if let Some(clause) = self.clause.as_ref().filter(|clause| !clause.pass.is_empty()) {
            page.item(&visible(&clause.pass));
        }
        page.end_open_line();
        std::iter::from_fn(|| page.take_line())
            .map(|line| format!("{}\n", line.trim_end_matches(' ')))
            .collect()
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
        Ok(!self.is_terminal() && !self.reading(|contents| contents.has(self.location))?)
    }

    /// Prints on the page, and adds the lines that this ends to the file.
    pub(super) fn put(&mut self, print: impl FnOnce(&mut Page)) -> Result {
        if self.is_terminal() {
            terminal::with_page(print);
            return Ok(());
        }
        print(&mut self.page);
        if !self.page.text.is_empty() {
            self.change()?;
        }
        while let Some(record) = self.page.take_line() {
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
        let item = crate::dialects::dartmouth::text::seg(item, 1, 60);
        self.fault(errors::BAD_NUMBER, format_args!("line {} has {item:?}", self.location))
    }

    pub(super) fn close(&mut self) -> Result {
        let deleted = self.just_scratched && Rc::strong_count(&self.contents) == 1;
        let ended = self.interrupt();
        let saved = match (&self.home, self.element()) {
            (_, Some(element)) if self.changed => {
                let written = element.borrow_mut().write_back(&self.contents);
                written.map_err(|error| self.fault(errors::LIBRARY_WRITE, error))
            }
            (Home::Miram(path), _) => self.writing(|contents| match deleted && contents.count()? == 0 {
                true => std::fs::remove_file(path),
                false => contents.close(),
            }),
            _ => Ok(()),
        };
        *self = Self::new("", Home::Closed);
        ended.and(saved)
    }
}
