//! An open file: what it is attached to, its margin and its pointer.

use super::errors::{self, FILE_NUMBER, FILE_TYPE};
use super::names::{Switch, Target};
use super::precision::Precision;
use super::segment::{self, Kind, Segment};
use crate::io::channels::{Channels, Handle};
use crate::io::line_items::Items;
use crate::session::keyboard;
use crate::session::run::state;
use crate::session::stop::{Result, Stop};
use crate::session::terminal;
use crate::text::page::{Layout, Page, TabPast};
use std::cell::RefCell;
use std::io;
use std::rc::Rc;

pub(super) const LAYOUT: Layout =
    Layout { margin: 75, zone: 15, whole_zones_only: false, tab_past: TabPast::Stay };

pub(super) enum Device {
    Closed,
    Terminal,
    Switch(Switch),
    Segment(Handle<Segment>),
}

pub(super) struct File {
    pub name: String,
    pub device: Device,
    /// Whether it was opened through a switch, which cannot be a random file.
    pub text_only: bool,
    /// Its margin is also that of an empty file.
    pub page: Page,
    /// The kind of file whose margin the page has. `None` if it was set while the file was empty.
    pub margin_for: Option<Kind>,
    /// An offset in text, and the number of a record in a random file.
    pub pointer: u64,
    /// What an `input` that ends in a comma has saved.
    pub saved: Items,
}

/// File 0.
pub(super) struct Terminal {
    pub file: Handle<File>,
}

impl Default for Terminal {
    fn default() -> Self {
        Self { file: Rc::new(RefCell::new(File::new("the terminal", Device::Terminal))) }
    }
}

/// The file numbers of the running program.
#[derive(Default)]
pub(super) struct Numbers(pub RefCell<Rc<Channels<File>>>);

pub(super) fn numbers() -> Rc<Channels<File>> {
    state::<Numbers>().0.borrow().clone()
}

/// The file that has this number in the running program, if it is open.
pub(super) fn find(number: i64) -> Result<Option<Handle<File>>> {
    match number {
        0 => Ok(Some(Rc::clone(&state::<Terminal>().file))),
        1..=16 => {
            let file = numbers().get(number);
            Ok(file.filter(|file| !matches!(file.borrow().device, Device::Closed)))
        }
        _ => Err(FILE_NUMBER.into()),
    }
}

pub(super) fn handle(number: i64) -> Result<Handle<File>> {
    find(number)?.ok_or_else(|| FILE_NUMBER.because(format_args!("#{number} is not open")).into())
}

pub(super) fn with<T>(number: i64, action: impl FnOnce(&mut File) -> Result<T>) -> Result<T> {
    action(&mut handle(number)?.borrow_mut())
}

impl File {
    pub(super) fn new(name: &str, device: Device) -> Self {
        let (name, page, saved) = (name.to_owned(), Page::new(LAYOUT), Items::default());
        Self { name, device, text_only: false, page, margin_for: Some(Kind::Text), pointer: 0, saved }
    }

    pub(super) fn open<N: Precision>(name: &str, target: Target) -> Result<Self> {
        let refuse =
            |problem: &dyn std::fmt::Display| errors::CANNOT_OPEN.because(format_args!("{name}: {problem}"));
        let segment = match &target {
            Target::Switch(switch) => return Ok(Self::new(name, Device::Switch(*switch))),
            Target::Temporary => Rc::new(RefCell::new(Segment::temporary())),
            Target::Path(path) | Target::Attached(path) => {
                segment::open(path).map_err(|error| refuse(&error))?
            }
        };
        let (kind, text_only) = (segment.borrow().kind(), matches!(target, Target::Attached(_)));
        if text_only && kind.is_some_and(|kind| kind != Kind::Text) {
            return Err(refuse(&"a random file cannot be attached to a switch").into());
        }
        if kind.is_some_and(|kind| kind.is_numeric() && kind != Kind::numbers::<N>()) {
            return Err(refuse(&"its numbers have the other precision; convert it first").into());
        }
        Ok(Self { text_only, ..Self::new(name, Device::Segment(segment)) })
    }

    pub(super) fn is_terminal(&self) -> bool {
        matches!(self.device, Device::Terminal)
    }

    /// `None` while it is empty.
    pub(super) fn kind(&self) -> Option<Kind> {
        match &self.device {
            Device::Segment(segment) => segment.borrow().kind().or(self.text_only.then_some(Kind::Text)),
            _ => Some(Kind::Text),
        }
    }

    pub(super) fn is_random(&self) -> bool {
        self.kind().is_some_and(|kind| kind != Kind::Text)
    }

    /// Fails unless the file is empty or of this kind.
    pub(super) fn expect(&self, kind: Kind) -> Result {
        if self.kind().is_none_or(|own| own == kind) { Ok(()) } else { Err(self.fault(FILE_TYPE)) }
    }

    pub(super) fn fault(&self, fault: crate::session::fault::Fault) -> Stop {
        fault.because(format_args!("the file is {}", self.name)).into()
    }

    pub(super) fn with_segment<T>(&self, action: impl FnOnce(&mut Segment) -> io::Result<T>) -> Result<T> {
        match &self.device {
            Device::Segment(segment) => action(&mut segment.borrow_mut())
                .map_err(|error| errors::TRANSFER.because(format_args!("{}: {error}", self.name)).into()),
            Device::Switch(_) => Err(self.fault(FILE_TYPE)),
            Device::Terminal | Device::Closed => Err(FILE_NUMBER.into()),
        }
    }

    pub(super) fn with_page<T>(&mut self, action: impl FnOnce(&mut Page) -> T) -> T {
        if self.is_terminal() { terminal::with_page(action) } else { action(&mut self.page) }
    }

    pub(super) fn margin(&mut self) -> usize {
        let stored = if self.is_random() {
            self.with_segment(|segment| Ok(segment.random_margin())).ok()
        } else {
            None
        };
        stored.flatten().unwrap_or_else(|| self.with_page(|page| page.layout.margin))
    }

    /// Prepares for output. A margin that was meant for another kind of file is forgotten.
    pub(super) fn begin_output(&mut self, kind: Kind) -> Result {
        self.expect(kind)?;
        if matches!(self.device, Device::Segment(_)) {
            self.with_segment(Segment::lock)?;
            self.expect(kind)?;
        }
        if self.margin_for.is_some_and(|former| former != kind) || kind.is_numeric() {
            self.page.layout.margin = kind.default_margin();
        }
        self.margin_for = Some(kind);
        self.saved.clear();
        Ok(())
    }

    /// Passes on what has been printed.
    pub(super) fn send(&mut self) -> Result {
        let text = &self.page.text;
        let sent = match self.device {
            Device::Terminal => terminal::printed(),
            _ if text.is_empty() => Ok(()),
            Device::Switch(Switch::ErrorOutput) => {
                terminal::flush().map(|()| terminal::write_to_stderr(&String::from_utf8_lossy(text)))
            }
            Device::Switch(_) => {
                terminal::with_page(|page| {
                    page.put(text, 0);
                    page.column = self.page.column;
                });
                terminal::printed()
            }
            _ => {
                let end = self.with_segment(|segment| {
                    segment.text.append(&String::from_utf8_lossy(text)).map(|()| segment.text.store.len())
                });
                end.map(|end| self.pointer = end)
            }
        };
        self.page.text.clear();
        sent
    }

    pub(super) fn end_open_line(&mut self) -> Result {
        self.page.end_open_line();
        self.send()
    }

    /// The next line of text. Only the terminal prompts for it.
    pub(super) fn next_line(&mut self) -> Result<String> {
        match self.device {
            Device::Terminal => terminal::ask("? "),
            Device::Switch(Switch::UserInput) => terminal::ask(""),
            _ => {
                let line = self.with_segment(|segment| segment.text.line_at(self.pointer))?;
                let (line, next) = line.ok_or_else(|| self.fault(errors::END_OF_FILE))?;
                self.pointer = next;
                Ok(line)
            }
        }
    }

    pub(super) fn has_saved_item(&self) -> bool {
        !self.saved.rest().trim_start_matches([' ', '\t', ',']).is_empty()
    }

    pub(super) fn is_at_end(&self) -> Result<bool> {
        match self.device {
            _ if self.is_terminal() || self.has_saved_item() => Ok(false),
            Device::Switch(Switch::UserInput) => terminal::before_waiting().and_then(|()| keyboard::at_end()),
            Device::Switch(_) => Ok(true),
            _ if self.is_random() => self.with_segment(|segment| Ok(self.pointer >= segment.count())),
            _ => self.with_segment(|segment| Ok(segment.text.line_at(self.pointer)?.is_none())),
        }
    }

    pub(super) fn close(&mut self) -> Result {
        let ended = self.end_open_line();
        let flushed = match self.device {
            Device::Segment(_) => self.with_segment(|segment| segment.text.flush("")),
            _ => Ok(()),
        };
        self.device = Device::Closed;
        ended.and(flushed)
    }
}
