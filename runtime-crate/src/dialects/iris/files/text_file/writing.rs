//! Writing to a text file, so that a kill leaves each statement's output whole or absent.
//!
//! Most statements go to the host at once. But new characters may take more or fewer bytes than the
//! old ones, as when a CR LF takes the place of a letter, and then the rest of the file has to move.
//! Such a statement and those that follow on from it are kept back, and the file is rewritten once.

use super::TextFile;
use super::form::Place;
use crate::dialects::iris::files::folder_lock::Names;
use crate::dialects::iris::files::locks::RecordLock;
use crate::session::stop::Result;
use crate::storage::{drafts, redo};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::rc::Rc;

const MOST_KEPT_BACK: usize = 4 << 20;

/// Output that has been kept back.
#[derive(Debug, Default)]
pub(super) struct Overwrite {
    ascii: Vec<u8>,
    /// Its blocks stay locked until other ports can see it.
    locks: Vec<Rc<RecordLock>>,
}

impl Overwrite {
    pub(super) fn characters(&self) -> u64 {
        self.ascii.len() as u64
    }
}

impl TextFile {
    /// Writes ASCII in which RETURN is `\r`, after which the line is at `column`.
    pub(in crate::dialects::iris::files) fn put(&mut self, ascii: &[u8], column: usize) -> Result {
        self.write_or_keep_back(ascii).map_err(|error| self.failure(&error))?;
        self.column = column;
        Ok(())
    }

    fn write_or_keep_back(&mut self, ascii: &[u8]) -> io::Result<()> {
        if !self.is_writable {
            return Err(ErrorKind::PermissionDenied.into());
        } else if self.overwrite.as_ref().is_some_and(|kept| kept.ascii.len() >= MOST_KEPT_BACK) {
            self.finish_overwrite()?;
        }
        if self.overwrite.is_none() && self.in_turn(|text| text.write_in_place(ascii))? {
            return Ok(());
        }

        let kept = self.overwrite.get_or_insert_default();
        kept.ascii.extend(ascii);
        let is_new = |lock: &Rc<RecordLock>| kept.locks.last().is_none_or(|last| last.record != lock.record);
        let lock = self.hold.lock.clone().filter(is_new);
        kept.locks.extend(lock);
        Ok(())
    }

    /// Runs `write` while no other port writes any part of the file, and no backup reads it.
    fn in_turn<T>(&mut self, write: impl FnOnce(&mut Self) -> io::Result<T>) -> io::Result<T> {
        if self.is_nameless {
            return write(self);
        }
        // A file system without locks leaves us with the locks on records.
        let _ = self.file.lock();
        while self.has_lost_its_name()? {
            let _ = self.file.unlock();
            self.follow_rewrite()?;
            let _ = self.file.lock();
        }
        let outcome = write(self);
        let _ = self.file.unlock();
        outcome
    }

    /// Overwrites as many characters as it writes. It is false, and does nothing, if later text would move.
    fn write_in_place(&mut self, ascii: &[u8]) -> io::Result<bool> {
        let length = self.file.seek(SeekFrom::End(0))?;
        if self.is_printer || self.place.offset > length {
            self.place.offset = length;
        }
        let mut bytes = self.form.encode(ascii);
        let after = self.place_after(ascii, &bytes);

        if self.place.offset < length {
            let replaced = self.form.scan(&self.file, self.place, 512)?.skip_to(after.characters)?;
            if replaced == self.place {
                // Only padding or DOS's end mark follows, and it stays last.
                bytes.extend(redo::read_at(
                    &self.file,
                    replaced.offset,
                    (length - replaced.offset) as usize,
                )?);
            } else if replaced.offset != after.offset
                && (replaced.offset, true) != (length, after.offset > length)
            {
                return Ok(false);
            }
        }
        self.write_here(&bytes, length)?;
        self.move_to(after);
        Ok(true)
    }

    fn write_here(&self, bytes: &[u8], length: u64) -> io::Result<()> {
        let written = if self.is_nameless && self.place.offset == length {
            redo::write_at(&self.file, length, bytes)
        } else {
            redo::write_whole(&self.file, &self.path, self.place.offset, bytes)
        };
        // If even shortening fails, the write's own error is the one to report.
        written.inspect_err(|_| _ = self.file.set_len(length))
    }

    fn place_after(&self, ascii: &[u8], bytes: &[u8]) -> Place {
        let Place { characters, offset } = self.place;
        Place { characters: characters + ascii.len() as u64, offset: offset + bytes.len() as u64 }
    }

    fn move_to(&mut self, place: Place) {
        if place.offset != place.characters {
            self.plain = Some(false);
        }
        self.place = place;
    }

    /// Puts what has been kept back into the file. If that fails, it is still kept.
    pub(super) fn finish_overwrite(&mut self) -> io::Result<()> {
        let Some(kept) = self.overwrite.take() else { return Ok(()) };
        let _names = Names::lock(&self.path);
        self.in_turn(|text| text.rewrite(&kept.ascii)).inspect_err(|_| self.overwrite = Some(kept))
    }

    fn rewrite(&mut self, ascii: &[u8]) -> io::Result<()> {
        let mut bytes = self.form.encode(ascii);
        let after = self.place_after(ascii, &bytes);
        let replaced = self.form.scan(&self.file, self.place, 8192)?.skip_to(after.characters)?;
        self.file.seek(SeekFrom::Start(replaced.offset))?;
        self.file.read_to_end(&mut bytes)?;

        if !self.replace_from_here(&bytes)? {
            self.write_here(&bytes, self.file.metadata()?.len())?;
            self.file.set_len(self.place.offset + bytes.len() as u64)?;
        }
        self.move_to(after);
        Ok(())
    }

    /// Puts a new host file in this one's place, which ends with `rest`. False if we may not.
    fn replace_from_here(&mut self, rest: &[u8]) -> io::Result<bool> {
        if !self.can_be_replaced()? {
            return Ok(false);
        }
        let replaced = drafts::replace(&self.path, |new| {
            (&self.file).rewind()?;
            io::copy(&mut (&self.file).take(self.place.offset), new)?;
            new.write_all(rest)
        });
        match replaced {
            Ok(new) => self.file = new,
            Err(error) if error.kind() == ErrorKind::PermissionDenied => return Ok(false),
            Err(error) => return Err(error),
        }
        Ok(true)
    }
}
