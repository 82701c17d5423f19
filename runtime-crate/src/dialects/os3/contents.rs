//! A file's records: lines of host text, and the replacements that WRITE has made since it was saved.
//!
//! A replacement that fits its line is saved in place, with blanks after it. One that does not
//! makes the file be written anew with room to spare in every line, much as the original's records
//! had, so that the next ones fit. A small file loses those blanks again when it is closed.

use crate::io::channels::{Handle, OpenFiles};
use crate::session::run::state;
use crate::storage::records::Records;
use crate::storage::store::Store;
use crate::storage::text_file::{Extent, TextFile};
use crate::storage::text_style::{TextRules, TextStyle};
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// The margin of a file that has been given none.
pub(super) const DEFAULT_MARGIN: usize = 256;
pub(super) const WIDEST_MARGIN: usize = 16384;
/// A file up to this size costs no more to write anew than one buffer does.
const SMALL_BYTES: u64 = 64 << 10;

/// Where a replacement lies in the work file.
#[derive(Debug, Clone, Copy)]
struct Slot {
    offset: u64,
    length: u32,
    room: u32,
}

/// What follows each record when a file is written anew.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Blanks {
    AsTheyAre,
    None,
    UpToBytes(usize),
}

pub(super) struct Contents {
    records: Records,
    /// Replacements wait in `work`, in the file's encoding, until the file is saved.
    replaced: BTreeMap<u64, Slot>,
    work: Store,
    /// Whether blanks have been put after a record since the file was opened.
    has_new_blanks: bool,
    /// How wide a line is to be added, once that is known.
    line_width: Option<usize>,
}

/// A MIRAM file, which is created if it is missing.
pub(super) fn in_place(path: &Path, margin: usize) -> io::Result<Handle<Contents>> {
    let open = || {
        if !path.exists() {
            crate::storage::folder::make_parents(path)?;
            std::fs::File::options().append(true).create(true).open(path)?;
        }
        Contents::open(path, margin)
    };
    state::<OpenFiles<Contents>>().open(path, open)
}

/// Lets the process that `run` starts use the MIRAM files, and then sees what it has written.
pub(super) fn lend_all<T>(run: impl FnOnce() -> T) -> io::Result<T> {
    let files = state::<OpenFiles<Contents>>().all();
    for (_, contents) in &files {
        contents.borrow_mut().unlock()?;
    }
    let outcome = run();
    for (path, contents) in &files {
        let mut contents = contents.borrow_mut();
        if contents.store().is_stale() {
            *contents = Contents::open(path, contents.margin())?;
        }
    }
    Ok(outcome)
}

/// Output turns control codes into blanks.
const fn rules(margin: usize) -> TextRules {
    TextRules { longest_line: margin, has_control_z: false }
}

impl Contents {
    fn new(text: TextFile) -> Self {
        let (records, work) = (Records::new(text), Store::temporary());
        Self { records, replaced: BTreeMap::new(), work, has_new_blanks: false, line_width: None }
    }

    pub(super) fn temporary() -> Self {
        Self::new(TextFile::temporary(rules(WIDEST_MARGIN)))
    }

    /// A missing file is empty, and stays missing until it is written.
    pub(super) fn open(path: &Path, margin: usize) -> io::Result<Self> {
        TextFile::new(Store::open(path.to_owned())?, rules(margin)).map(Self::new)
    }

    pub(super) fn store(&self) -> &Store {
        &self.records.text.store
    }

    pub(super) fn style(&self) -> TextStyle {
        self.records.text.style
    }

    fn margin(&self) -> usize {
        self.records.text.rules().longest_line
    }

    pub(super) fn lock(&mut self) -> io::Result<()> {
        self.records.text.lock()
    }

    pub(super) fn unlock(&mut self) -> io::Result<()> {
        self.close()?;
        self.records.text.store.unlock()
    }

    pub(super) fn count(&mut self) -> io::Result<u64> {
        self.records.count()
    }

    /// Whether there is such a record. It reads no further than that.
    pub(super) fn has(&mut self, index: u64) -> io::Result<bool> {
        Ok(self.records.extent(index)?.is_some())
    }

    pub(super) fn get(&mut self, index: u64) -> io::Result<Option<String>> {
        let Some(&slot) = self.replaced.get(&index) else { return self.records.get(index) };
        let record = self.replacement(slot)?;
        Ok(Some(self.style().decode(record)))
    }

    fn replacement(&mut self, slot: Slot) -> io::Result<Vec<u8>> {
        let mut record = Vec::new();
        self.work.read(slot.offset..slot.offset + u64::from(slot.length), &mut record)?;
        Ok(record)
    }

    pub(super) fn push(&mut self, record: &str) -> io::Result<()> {
        self.lock()?;
        match (record.trim_end_matches(' '), self.line_width()?) {
            (record, 0) => self.records.push(record),
            (record, width) => self.records.push(&format!("{record:width$}")),
        }
    }

    /// New lines get room to spare if the file's first has it.
    fn line_width(&mut self) -> io::Result<usize> {
        if self.line_width.is_none() {
            let is_large = self.store().path().is_some() && self.store().len() > SMALL_BYTES;
            let first = if is_large { self.records.get(0)? } else { None };
            self.line_width =
                Some(first.filter(|line| line.ends_with(' ')).map_or(0, |line| line.chars().count()));
        }
        Ok(self.line_width.unwrap_or(0).min(WIDEST_MARGIN))
    }

    /// Replaces a record, or adds one at the end.
    pub(super) fn set(&mut self, index: u64, record: &str) -> io::Result<()> {
        self.lock()?;
        if !self.has(index)? {
            return self.push(record);
        }
        let record = self.records.text.encode(record.trim_end_matches(' '))?;
        let length = record.len() as u32;

        let fresh = Slot { offset: self.work.len(), length, room: length };
        let roomy = self.replaced.get(&index).filter(|slot| slot.room >= length);
        let slot = roomy.map_or(fresh, |slot| Slot { length, ..*slot });
        self.work.write_at(slot.offset, &record)?;
        self.replaced.insert(index, slot);
        Ok(())
    }

    pub(super) fn clear(&mut self) -> io::Result<()> {
        self.records.clear()?;
        self.forget_replacements();
        (self.has_new_blanks, self.line_width) = (false, None);
        Ok(())
    }

    fn forget_replacements(&mut self) {
        (self.replaced, self.work) = (BTreeMap::new(), Store::temporary());
    }

    /// Brings the file up to date, with the lines that PRINT has left `unfinished` after its records.
    pub(super) fn save(&mut self, unfinished: &str) -> io::Result<()> {
        if self.store().path().is_none() {
            return Ok(());
        }
        match self.longest_misfit()? {
            // Doubling bounds the number of times that a growing record can bring us here.
            Some(length) => self.rewrite(Blanks::UpToBytes((2 * length).min(self.margin()).max(length)))?,
            None => self.replace_in_place()?,
        }
        self.records.text.flush(unfinished)
    }

    /// [`Contents::save`], for the last time.
    pub(super) fn close(&mut self) -> io::Result<()> {
        if self.store().path().is_some() && self.store().len() <= SMALL_BYTES {
            let changes_length = self.lengths()?.iter().any(|(new, old)| new != old);
            if self.has_new_blanks || changes_length {
                self.rewrite(if self.has_new_blanks { Blanks::None } else { Blanks::AsTheyAre })?;
            }
        }
        self.save("")
    }

    /// The length in bytes of each replacement, and of the line that it replaces.
    fn lengths(&mut self) -> io::Result<Vec<(usize, usize)>> {
        let mut lengths = Vec::new();
        for (&index, slot) in &self.replaced {
            let line = self.records.extent(index)?.map_or(0, |line| line.text.end - line.text.start);
            lengths.push((slot.length as usize, line as usize));
        }
        Ok(lengths)
    }

    fn longest_misfit(&mut self) -> io::Result<Option<usize>> {
        Ok(self.lengths()?.into_iter().filter(|(new, old)| new > old).map(|(new, _)| new).max())
    }

    fn replace_in_place(&mut self) -> io::Result<()> {
        for (index, slot) in self.replaced.clone() {
            let Some(Extent { text: line, .. }) = self.records.extent(index)? else { continue };
            let mut record = self.replacement(slot)?;
            self.has_new_blanks |= self.pad(&mut record, (line.end - line.start) as usize);
            self.records.text.store.write_at(line.start, &record)?;
        }
        self.forget_replacements();
        Ok(())
    }

    /// Whether it needed blanks to reach that many bytes.
    fn pad(&self, record: &mut Vec<u8>, bytes: usize) -> bool {
        let blank = self.style().encoding.encode(" ");
        let blanks = bytes.saturating_sub(record.len()) / blank.len();
        record.extend(blank.repeat(blanks));
        blanks > 0
    }

    fn rewrite(&mut self, blanks: Blanks) -> io::Result<()> {
        let Some(path) = self.store().path().map(Path::to_owned) else { return Ok(()) };
        let file = crate::storage::folder::replace(&path, |file| self.write_lines(file, blanks))?;

        let text = TextFile::styled(Store::locked(path, file)?, self.style(), self.records.text.rules());
        *self = Self { has_new_blanks: matches!(blanks, Blanks::UpToBytes(_)), ..Self::new(text) };
        self.records.text.was_read = true;
        Ok(())
    }

    /// Writes every record with its own line end. Those that were not replaced keep their bytes.
    fn write_lines(&mut self, file: &mut dyn Write, blanks: Blanks) -> io::Result<()> {
        let style = self.style();
        let (blank, line_end) = (style.encoding.encode(" "), style.encoding.encode(style.line_end));
        file.write_all(&style.byte_order_mark())?;

        let (mut index, mut offset, mut line) = (0, 0, Vec::new());
        while let Some(Extent { text, next }) = self.records.text.extent_at(offset)? {
            line.clear();
            match self.replaced.get(&index) {
                Some(&slot) => line = self.replacement(slot)?,
                None => self.records.text.store.read(text.clone(), &mut line)?,
            }
            while blanks == Blanks::None && line.ends_with(&blank) {
                line.truncate(line.len() - blank.len());
            }
            if let Blanks::UpToBytes(bytes) = blanks {
                self.pad(&mut line, bytes);
            }
            if text.end < next {
                self.records.text.store.read(text.end..next, &mut line)?;
            } else {
                line.extend_from_slice(&line_end);
            }
            file.write_all(&line)?;
            (index, offset) = (index + 1, next);
        }
        Ok(())
    }

    /// Writes the file as it would be if it were closed now.
    pub(super) fn write_to(&mut self, file: &mut dyn Write) -> io::Result<()> {
        self.records.text.was_read = true;
        if self.has_new_blanks {
            self.write_lines(file, Blanks::None)
        } else if self.replaced.is_empty() {
            io::copy(&mut self.records.text.store.reader(0), file).map(drop)
        } else {
            self.write_lines(file, Blanks::AsTheyAre)
        }
    }

    /// A working copy, byte for byte.
    pub(super) fn copy(&mut self) -> io::Result<Self> {
        let mut copy = Store::temporary();
        self.write_to(&mut copy)?;
        TextFile::own(copy, self.style(), rules(WIDEST_MARGIN)).map(Self::new)
    }

    /// A working copy that is saved in another way.
    pub(super) fn restyled(&mut self, style: TextStyle) -> io::Result<Self> {
        let mut copy = Self::new(TextFile::styled(Store::temporary(), style, rules(WIDEST_MARGIN)));
        for index in 0..self.count()? {
            copy.push(&self.get(index)?.unwrap_or_default())?;
        }
        Ok(copy)
    }

    /// Replaces the file at `path` with these records, or leaves it whole. It comes back locked.
    pub(super) fn save_as(&mut self, path: PathBuf) -> io::Result<Self> {
        let file = crate::storage::folder::replace(&path, |file| self.write_to(file))?;
        let mut text = TextFile::own(Store::locked(path, file)?, self.style(), rules(DEFAULT_MARGIN))?;
        text.was_read = true;
        Ok(Self::new(text))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    #[test]
    fn a_small_file_keeps_its_style_and_gets_no_blanks() -> io::Result<()> {
        let folder = tempfile::tempdir()?;
        let path = folder.path().join("F");
        std::fs::write(&path, b"\xc4\r\nB\r\nC")?;
        let mut contents = Contents::open(&path, 80)?;

        contents.set(1, "LONGER").and_then(|()| contents.save(""))?;
        contents.set(1, "É  ").and_then(|()| contents.set(3, "D")).and_then(|()| contents.close())?;

        assert_eq!(std::fs::read(&path)?, b"\xc4\r\n\xc9\r\nC\r\nD\r\n");
        Ok(())
    }

    #[cfg(unix)]
    #[test]
    fn a_large_file_is_not_written_anew_at_each_close() -> io::Result<()> {
        let folder = tempfile::tempdir()?;
        let path = folder.path().join("F");
        std::fs::write(&path, "RECORD\n".repeat(10_000))?;

        let mut rewrites = 0;
        for round in 0..60 {
            let before = std::fs::File::open(&path)?;
            let mut contents = Contents::open(&path, 80)?;
            contents.set(round * 7, &"X".repeat(round as usize)).and_then(|()| contents.close())?;
            rewrites += u32::from(!crate::storage::lock::is_at(&before, &path));
        }

        assert_eq!(rewrites, 3, "at the lengths 7, 15 and 31");
        assert_eq!(Contents::open(&path, 80)?.get(21)?.unwrap().trim_end(), "XXX");
        Ok(())
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 30, ..Default::default() })]

        #[test]
        fn the_saved_file_is_always_the_records(steps in prop::collection::vec((0..9u64, "[aé]{0,12}", 0..4), 1..25)) {
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join("F");
            let (mut contents, mut model) = (Contents::open(&path, 80).unwrap(), Vec::new());
            for (index, record, then) in steps {
                let index = index.min(model.len() as u64);
                contents.set(index, &record).unwrap();
                model.resize(model.len().max(index as usize + 1), String::new());
                model[index as usize] = record;

                let mut expected = model.clone();
                match then {
                    0 => continue,
                    1 => contents.close().unwrap(),
                    2 => contents.save("").unwrap(),
                    _ => contents.save("held\n").map(|()| expected.push("held".into())).unwrap(),
                }
                let text = std::fs::read_to_string(&path).unwrap();
                prop_assert_eq!(text.lines().map(str::trim_end).collect::<Vec<_>>(), expected);
            }
        }
    }
}
