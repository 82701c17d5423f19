//! Text files, which are host text however it was saved, and the printers.
//!
//! A text's records, which are what a channel locks, are its blocks of 512 characters. A printer
//! is one record.

mod form;
mod writing;

use super::catalog::names_of;
use super::channels::text_locks;
use super::folder_lock::{Names, folder_of};
use super::lock_file::IN_USE;
use super::locks::{Hold, Locks};
use super::{Access, Address, BLOCK_BYTES, Item, Medium};
use crate::dialects::iris::errors::Error;
use crate::dialects::iris::print::{LAYOUT, put_bytes};
use crate::dialects::iris::sharing;
use crate::dialects::iris::text::{HIGH_BIT, RETURN, foreign};
use crate::session::stop::{Result, Stop};
use crate::storage::lock::is_at;
use crate::storage::redo;
use crate::text::page::Page;
use form::{Form, Place};
use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use writing::Overwrite;

/// Whether the file is anything but text, such as EBCDIC or a picture.
pub(super) fn is_foreign(path: &Path) -> bool {
    File::open(path)
        .and_then(|file| Form::of(&file))
        .is_err_and(|error| error.kind() == ErrorKind::InvalidData)
}

#[derive(Debug)]
pub(super) struct TextFile {
    file: File,
    path: PathBuf,
    form: Form,
    /// While an `overwrite` is kept back, this is where it starts.
    place: Place,
    overwrite: Option<Overwrite>,
    /// Whether each byte is one character, once that has been looked into.
    plain: Option<bool>,
    /// Record -2 reads through the ends of lines.
    by_lines: bool,
    pub is_printer: bool,
    is_writable: bool,
    /// Whether `path` is not this file's name: it is being built, or has been killed or replaced.
    is_nameless: bool,
    /// `None` while the file is being built, when no other port can reach it.
    pub locks: Option<Rc<Locks>>,
    hold: Hold,
    pub column: usize,
}

impl TextFile {
    fn of(file: File, path: &Path, form: Form) -> Self {
        Self {
            file,
            path: path.to_owned(),
            form,
            place: form.start,
            overwrite: None,
            plain: None,
            by_lines: true,
            is_printer: false,
            is_writable: true,
            is_nameless: false,
            locks: None,
            hold: Hold::default(),
            column: 0,
        }
    }

    /// The empty file `draft`, which is going to be `path`.
    pub(super) fn new(draft: &Path, path: &Path) -> Result<Self> {
        let file =
            File::options().read(true).write(true).open(draft).map_err(|error| failure(path, &error))?;
        Ok(Self { is_nameless: true, ..Self::of(file, path, Form::OWN) })
    }

    pub(super) fn printer(path: &Path) -> Result<Self> {
        let open = || {
            sharing::make_folder(folder_of(path))?;
            let _names = Names::lock(path);
            if File::create_new(path).is_ok() {
                sharing::share(path);
            }
            redo::repair(path)?;

            // The name may lead to a device, which cannot be read.
            let file =
                File::options().read(path.is_file()).write(true).create(true).truncate(false).open(path)?;
            let form = if path.is_file() { Form::of(&file)? } else { Form::OWN };
            Ok(Self { is_printer: true, locks: Some(text_locks(path)?), ..Self::of(file, path, form) })
        };
        open().map_err(|error| failure(path, &error))
    }

    pub(super) fn open(path: &Path) -> Result<Self> {
        let open = || {
            redo::repair(path)?;
            let (file, is_writable) = open_as_allowed(path)?;
            let form = Form::of(&file)?;
            Ok(Self { is_writable, locks: Some(text_locks(path)?), ..Self::of(file, path, form) })
        };
        open().map_err(|error| failure(path, &error))
    }

    /// Lets the rest of the present statement read through the ends of lines.
    pub(super) fn ignore_lines(&mut self) {
        self.by_lines = false;
    }

    fn failure(&self, error: &io::Error) -> Stop {
        failure(&self.path, error)
    }

    /// The characters before the channel's place.
    fn position(&self) -> u64 {
        self.place.characters + self.overwrite.as_ref().map_or(0, Overwrite::characters)
    }

    /// The place of character `goal`, or the end of the text if that comes first.
    fn find(&mut self, goal: u64) -> io::Result<Place> {
        let length = self.file.metadata()?.len();
        if self.plain.is_none() {
            let end = self.form.scan(&self.file, self.form.start, 8192)?.skip_to(u64::MAX)?;
            self.plain = Some(end.characters == length);
        }
        if self.plain == Some(true) {
            return Ok(Place { characters: goal.min(length), offset: goal.min(length) });
        }
        let from = if goal >= self.place.characters { self.place } else { self.form.start };
        self.form.scan(&self.file, from, 8192)?.skip_to(goal)
    }

    fn has_lost_its_name(&self) -> io::Result<bool> {
        Ok(!self.is_nameless && names_of(&self.file.metadata()?) == 0)
    }

    /// Moves on to the new host file, if another channel has rewritten the text.
    fn follow_rewrite(&mut self) -> io::Result<()> {
        if !self.has_lost_its_name()? {
            return Ok(());
        }
        let _names = Names::lock(&self.path);
        if !self.is_still_meant() {
            self.is_nameless = true;
            return Ok(());
        }

        let (file, is_writable) = open_as_allowed(&self.path)?;
        let form = Form::of(&file)?;
        self.place = form.scan(&file, form.start, 8192)?.skip_to(self.place.characters)?;
        (self.file, self.is_writable, self.form, self.plain) = (file, is_writable, form, None);
        Ok(())
    }

    /// Whether the name still stands for this text, though perhaps in another host file.
    fn is_still_meant(&self) -> bool {
        self.path.is_file() && self.locks.as_ref().is_some_and(|locks| locks.are_current())
    }

    /// Whether a new host file can take this one's place unnoticed.
    fn can_be_replaced(&self) -> io::Result<bool> {
        Ok(cfg!(unix)
            && names_of(&self.file.metadata()?) == 1
            && is_at(&self.file, &self.path)
            && self.is_still_meant())
    }

    /// Locks the block of character `position`, unless another port has it.
    fn lock(&mut self, position: u64) -> Result<Access> {
        let block = if self.is_printer { 0 } else { (position / BLOCK_BYTES).min(IN_USE as u64 - 1) as i64 };
        Ok(match &self.locks {
            Some(locks) if !self.hold.move_to(locks, block)? => Access::Locked(block),
            _ => Access::Granted,
        })
    }

    /// Moves to character `goal`, for a statement that names its record.
    fn go_to(&mut self, goal: u64) -> Result<Access> {
        if let locked @ Access::Locked(_) = self.lock(goal)? {
            // The old lock goes, or two ports that swap records would wait for each other.
            self.hold.release();
            return Ok(locked);
        }
        if self.overwrite.is_none() || goal != self.position() {
            self.save()?;
            let place =
                self.follow_rewrite().and_then(|()| self.find(goal)).map_err(|error| self.failure(&error))?;
            self.place = Some(place).filter(|place| place.characters == goal).ok_or(Error::NotWritten)?;
        }
        Ok(Access::Granted)
    }
}

/// The file, and whether it is open for writing too.
fn open_as_allowed(path: &Path) -> io::Result<(File, bool)> {
    match File::options().read(true).write(true).open(path) {
        Ok(file) => Ok((file, true)),
        Err(_) => Ok((File::open(path)?, false)),
    }
}

fn failure(path: &Path, error: &io::Error) -> Stop {
    if error.kind() == ErrorKind::InvalidData {
        return Error::Damaged.with(format_args!("{}: {error}", path.display()));
    }
    Error::of_host(path.display(), error)
}

/// Adds a string to what a statement writes. A text file sets each eighth bit, and so loses no character.
pub(crate) fn put_characters(page: &mut Page, bytes: impl Iterator<Item = u8>) {
    const RUBOUT: u8 = 0o377;
    for byte in bytes {
        match byte | HIGH_BIT {
            RUBOUT => page.text.push(RUBOUT ^ HIGH_BIT),
            character => put_bytes(page, std::iter::once(character), b'\r'),
        }
    }
}

impl Medium for TextFile {
    fn address(&mut self, Address { record, item, .. }: Address) -> Result<Access> {
        self.hold.begin_statement();
        self.by_lines = record != -2;
        if record < -2 {
            return Err(Error::IllegalRecord.into());
        } else if record < 0 || self.is_printer {
            // The old lock lasts until we have the next, so a port that waits behind us cannot overtake.
            return self.lock(self.position());
        }
        let item = u64::try_from(item).map_err(|_| Error::IllegalItem)?;
        self.go_to((record as u64).saturating_mul(BLOCK_BYTES).saturating_add(item))
    }

    fn read_text(&mut self, size: usize, _: usize) -> Result<Option<Vec<u8>>> {
        if self.is_printer {
            return Err(Error::Protected.with("a printer cannot be read"));
        }
        self.save()?;

        let mut read = || {
            self.follow_rewrite()?;
            let (mut scanner, mut bytes) = (self.form.scan(&self.file, self.place, 512)?, Vec::new());
            while bytes.len() < size && !(self.by_lines && bytes.last() == Some(&RETURN)) {
                let Some(byte) = scanner.next()? else { break };
                bytes.push(if byte == 0 { foreign() } else { byte });
            }
            self.place = scanner.place;
            Ok(Some(bytes))
        };
        read().map_err(|error| self.failure(&error))
    }

    fn write(&mut self, items: &[Item]) -> Result {
        let mut page = Page { column: self.column, ..Page::new(LAYOUT) };
        for item in items {
            match item {
                Item::Text { bytes, .. } if self.is_printer => {
                    put_bytes(&mut page, bytes.iter().copied(), b'\r')
                }
                Item::Text { bytes, .. } => put_characters(&mut page, bytes.iter().copied()),
                _ => return Err(Error::TypesDiffer.into()),
            }
        }
        self.put(&page.text, page.column)
    }

    fn hold(&mut self) -> &mut Hold {
        &mut self.hold
    }

    fn save(&mut self) -> Result {
        self.finish_overwrite().map_err(|error| self.failure(&error))
    }

    fn characteristic(&mut self, which: i64) -> Result<i64> {
        Ok(match which {
            0 if self.is_printer => 0,
            0 => {
                self.save()?;
                let end = self.follow_rewrite().and_then(|()| self.find(u64::MAX));
                end.map_err(|error| self.failure(&error))?.characters.div_ceil(BLOCK_BYTES)
            }
            1 => self.position() / BLOCK_BYTES,
            _ => BLOCK_BYTES / 2,
        } as i64)
    }
}
