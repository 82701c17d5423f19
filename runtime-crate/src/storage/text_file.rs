//! Host text that is read from the start of any line and grows at its end, however it was saved.

use crate::storage::lock;
use crate::storage::store::Store;
use crate::storage::survey::{self, SAMPLE_BYTES};
use crate::storage::text_style::{CR, LF, TextRules, TextStyle};
use crate::text::lines::{CTRL_Z, Encoding, LONGEST_LINE};
use std::borrow::Cow;
use std::io;
use std::ops::Range;

/// Where a line lies in its file.
#[derive(Debug, Clone)]
pub(crate) struct Extent {
    /// Without the line end.
    pub text: Range<u64>,
    /// Where the next line starts.
    pub next: u64,
}

#[derive(Debug)]
pub(crate) struct TextFile {
    pub store: Store,
    pub style: TextStyle,
    rules: TextRules,
    /// Where the first line starts, after any byte-order mark.
    first: u64,
    /// A Ctrl-Z that only padding follows.
    end_mark: Option<u64>,
    /// Whether the program may act on what the file held.
    pub was_read: bool,
    /// Whether the last line that was added is unfinished. `None` until something is added.
    in_line: Option<bool>,
    /// The line end that we gave an unfinished last line. A reader that stood there moves past it.
    supplied: Range<u64>,
}

/// The last characters of the text, and the offset of a Ctrl-Z that ends it.
fn last_units(store: &mut Store, style: TextStyle, rules: TextRules) -> io::Result<(Vec<u16>, Option<u64>)> {
    let (start, mut tail) = (store.len().saturating_sub(SAMPLE_BYTES as u64).next_multiple_of(2), Vec::new());
    store.read(start..store.len(), &mut tail)?;

    let mut units = style.encoding.units(&tail);
    let end_mark = rules.end_mark(&units);
    units.truncate(end_mark.unwrap_or(usize::MAX));
    Ok((units, end_mark.map(|mark| start + (mark * style.encoding.unit_bytes()) as u64)))
}

impl TextFile {
    pub(crate) fn temporary(rules: TextRules) -> Self {
        Self::styled(Store::temporary(), TextStyle::PLAIN, rules)
    }

    /// A file that we have written ourselves, and so need not look at.
    pub(crate) fn styled(store: Store, style: TextStyle, rules: TextRules) -> Self {
        let first = style.byte_order_mark().len() as u64;
        Self { store, style, rules, first, end_mark: None, was_read: false, in_line: None, supplied: 0..0 }
    }

    /// A copy of a file that has been looked at, which may still have its closing Ctrl-Z.
    pub(crate) fn own(mut store: Store, style: TextStyle, rules: TextRules) -> io::Result<Self> {
        let (_, end_mark) = last_units(&mut store, style, rules)?;
        Ok(Self { end_mark, ..Self::styled(store, style, rules) })
    }

    /// Fails for a file that is not text in lines.
    pub(crate) fn new(mut store: Store, rules: TextRules) -> io::Result<Self> {
        let mut head = Vec::new();
        store
            .read(0..rules.longest_line.saturating_add(1).clamp(SAMPLE_BYTES, 64 << 10) as u64, &mut head)?;

        let (encoding, mark) = survey::encoding_of(&head)?;
        let mut style = TextStyle { encoding, has_byte_order_mark: mark > 0, ..TextStyle::PLAIN };
        let (last_units, end_mark) = last_units(&mut store, style, rules)?;
        let length = end_mark.unwrap_or(store.len());
        head.truncate(length as usize);

        rules.refuse_control_z(&style.encoding.units(&head)).and(rules.refuse_control_z(&last_units))?;
        if encoding == Encoding::Bytes {
            rules.refuse_fixed_records(&head[mark..], length - mark as u64)?;
        }
        style.line_end = survey::line_end_of(&last_units);
        style.learn_from(&head);
        // A short file is then all in the buffer, where a change by another program shows.
        store.bytes_at(0)?;
        Ok(Self { end_mark, ..Self::styled(store, style, rules) })
    }

    pub(crate) fn rules(&self) -> TextRules {
        self.rules
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.store.len() <= self.first
    }

    /// Locks the file. Gives a new store if another program has changed it before this one read it.
    pub(crate) fn lock_store(&mut self) -> io::Result<Option<Store>> {
        match self.store.lock()? {
            Some(_) if self.was_read => Err(lock::changed_meanwhile()),
            changed => Ok(changed),
        }
    }

    /// Makes sure that the file exists, and that no other program writes it.
    #[inline]
    pub(crate) fn lock(&mut self) -> io::Result<()> {
        if !self.store.is_ours()
            && let Some(changed) = self.lock_store()?
        {
            *self = Self::new(changed, self.rules)?;
        }
        Ok(())
    }

    fn end(&self) -> u64 {
        self.end_mark.unwrap_or(self.store.len())
    }

    fn unit_at(&mut self, offset: u64) -> io::Result<Option<u16>> {
        if offset >= self.end() {
            return Ok(None);
        }
        Ok(match (self.style.encoding, self.store.bytes_at(offset)?) {
            (Encoding::Bytes, &[byte, ..]) => Some(byte.into()),
            (Encoding::Utf16 { big_endian: true }, &[high, low, ..])
            | (Encoding::Utf16 { big_endian: false }, &[low, high, ..]) => {
                Some(u16::from_be_bytes([high, low]))
            }
            _ => None,
        })
    }

    /// The first offset from `offset` on that may hold a control code.
    fn skip_plain(&mut self, offset: u64) -> io::Result<u64> {
        if self.style.encoding != Encoding::Bytes {
            return Ok(offset);
        }
        let bytes = self.store.bytes_at(offset)?;
        // A plain loop, because debug builds spend their time here.
        let mut plain = 0;
        while plain < bytes.len() && bytes[plain] >= b' ' {
            plain += 1;
        }
        Ok(offset + plain as u64)
    }

    /// The line that starts at `offset`. The first starts at 0.
    pub(crate) fn extent_at(&mut self, offset: u64) -> io::Result<Option<Extent>> {
        self.was_read = true;
        let start = if self.supplied.contains(&offset) { self.supplied.end } else { offset.max(self.first) };
        let width = self.style.encoding.unit_bytes() as u64;

        let (mut end, mut padding) = (start, 0);
        let line_end = loop {
            end = self.skip_plain(end)?;
            match self.unit_at(end)? {
                found @ (None | Some(CR | LF)) => break found,
                Some(0) => padding += width,
                Some(CTRL_Z) => self.rules.refuse_control_z(&[CTRL_Z])?,
                Some(_) if end - start - padding > LONGEST_LINE as u64 => {
                    return Err(survey::foreign("a line is over 16 MB long"));
                }
                Some(_) => {}
            }
            end += width;
        };

        let mut next = end + if line_end.is_some() { width } else { 0 };
        if line_end == Some(CR) {
            while self.unit_at(next)? == Some(0) {
                next += width;
            }
            next += if self.unit_at(next)? == Some(LF) { width } else { 0 };
        }
        Ok((next - start > padding).then_some(Extent { text: start..end, next }))
    }

    pub(crate) fn line_in(&mut self, extent: &Extent) -> io::Result<String> {
        let mut line = Vec::new();
        self.store.read(extent.text.clone(), &mut line)?;
        Ok(self.style.decode(line))
    }

    /// The line that starts at `offset`, and where the next one starts.
    pub(crate) fn line_at(&mut self, offset: u64) -> io::Result<Option<(String, u64)>> {
        let Some(extent) = self.extent_at(offset)? else { return Ok(None) };
        Ok(Some((self.line_in(&extent)?, extent.next)))
    }

    /// A whole line, or several, as this file would hold them.
    pub(crate) fn encode<'a>(&mut self, lines: &'a str) -> io::Result<Cow<'a, [u8]>> {
        if self.style.is_latin1.is_none() && !lines.is_ascii() {
            self.learn_encoding()?;
        }
        // Each line is decoded by itself, so one that Latin-1 cannot hold is kept as UTF-8.
        Ok(self.style.encode(lines).unwrap_or(lines.as_bytes().into()))
    }

    /// Looks beyond the sample for the first line that is not ASCII.
    fn learn_encoding(&mut self) -> io::Result<()> {
        let (mut offset, mut bytes) = (0, Vec::new());
        while self.style.is_latin1.is_none() && offset < self.store.len() {
            bytes.clear();
            self.store.read(offset..offset + SAMPLE_BYTES as u64 + 3, &mut bytes)?;
            if !bytes[..bytes.len().min(SAMPLE_BYTES)].is_ascii() {
                self.style.learn_from(&bytes);
            }
            offset += SAMPLE_BYTES as u64;
        }
        self.style.is_latin1.get_or_insert(false);
        Ok(())
    }

    fn with_line_ends<'a>(&self, text: &'a str) -> Cow<'a, str> {
        match self.style.line_end {
            "\n" => text.into(),
            line_end => text.replace('\n', line_end).into(),
        }
    }

    /// Adds `text`, whose lines end in LF. The first text to be added starts a new line.
    pub(crate) fn append(&mut self, text: &str) -> io::Result<()> {
        let was_in_line = self.prepare_end()?;
        let is_in_line = !text.ends_with('\n');
        let text = self.with_line_ends(text);
        let bytes = self.encode(&text)?;
        if (was_in_line || is_in_line) && self.style.encode(&text).is_none() {
            return Err(survey::foreign(format!("it is in Latin-1, which cannot hold {text:?}")));
        }

        self.in_line = Some(is_in_line);
        if was_in_line {
            self.store.extend_record(&bytes)
        } else {
            self.store.write_at(self.store.len(), &bytes)
        }
    }

    /// Gets ready to add text, and gives whether that goes on a begun line.
    fn prepare_end(&mut self) -> io::Result<bool> {
        self.lock()?;
        if let Some(in_line) = self.in_line {
            return Ok(in_line);
        }
        if let Some(mark) = self.end_mark.take() {
            self.store.truncate(mark)?;
        }
        if self.store.len() == 0 {
            self.store.write_at(0, &self.style.byte_order_mark())?;
        }

        let end = self.store.len();
        if self.last_unit()?.is_some_and(|last| last != LF && last != CR) {
            self.store.write_at(end, &self.style.encoding.encode(self.style.line_end))?;
            self.supplied = end..self.store.len();
        }
        self.in_line = Some(false);
        Ok(false)
    }

    /// The last character that is not padding.
    fn last_unit(&mut self) -> io::Result<Option<u16>> {
        let width = self.style.encoding.unit_bytes() as u64;
        for index in (self.first / width..self.store.len() / width).rev() {
            if let Some(unit @ 1..) = self.unit_at(index * width)? {
                return Ok(Some(unit));
            }
        }
        Ok(None)
    }

    /// Brings the file up to date as closing it would, with the lines that are still `unfinished`.
    pub(crate) fn flush(&mut self, unfinished: &str) -> io::Result<()> {
        if !self.store.is_ours() {
            return Ok(());
        }
        if !unfinished.is_empty() {
            self.prepare_end()?;
        }
        let rest = self.with_line_ends(if self.in_line == Some(true) { "\n" } else { unfinished });
        let bytes = self.encode(&rest)?;
        self.store.flush(&bytes)
    }

    /// Empties the file, which keeps its style.
    pub(crate) fn clear(&mut self) -> io::Result<()> {
        self.lock()?;
        self.store.truncate(0)?;
        *self = Self::styled(std::mem::take(&mut self.store), self.style, self.rules);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CARDS: TextRules = TextRules { longest_line: 80, has_control_z: false };

    fn holding(bytes: &[u8], rules: TextRules) -> io::Result<TextFile> {
        let mut store = Store::temporary();
        store.write_at(0, bytes)?;
        TextFile::new(store, rules)
    }

    fn read_on(file: &mut TextFile, offset: &mut u64) -> Vec<String> {
        let next = || {
            let (line, next) = file.line_at(*offset).unwrap()?;
            *offset = next;
            Some(line)
        };
        std::iter::from_fn(next).collect()
    }

    fn bytes(file: &mut TextFile) -> Vec<u8> {
        let mut bytes = Vec::new();
        file.store.read(0..u64::MAX, &mut bytes).unwrap();
        bytes
    }

    #[test]
    fn every_way_of_saving_can_be_read_and_continued() {
        let utf16: Vec<u8> = "\u{feff}é\r\n\r\nb".encode_utf16().flat_map(u16::to_be_bytes).collect();
        let forms: [&[u8]; 7] = [
            "é\n\nb\n".as_bytes(),
            "\u{feff}é\r\n\r\nb".as_bytes(),
            b"\xe9\r\rb\r\x1a\r\n",
            b"\xe9\n\nb\x1a\x1a",
            b"\xe9\r\0\n\nb\n\0\0",
            &utf16,
            &utf16[2..],
        ];
        for form in forms {
            let (mut file, mut offset) = (holding(form, CARDS).unwrap(), 0);
            assert_eq!(read_on(&mut file, &mut offset), ["é", "", "b"], "{form:?}");
            file.append("ç\n").and(file.append("€\n")).unwrap();
            assert_eq!(read_on(&mut file, &mut offset), ["ç", "€"], "{form:?}");
            assert_eq!(read_on(&mut file, &mut 0), ["é", "", "b", "ç", "€"], "{form:?}");
        }
    }

    #[test]
    fn new_lines_are_saved_as_the_old_ones_were() {
        let forms: [[&[u8]; 2]; 3] =
            [[b"\xe9\r\n", b"\xe7\r\n"], [b"a\r", b"\xc3\xa7\r"], [b"\xff\xfe\n\0", b"\xe7\0\n\0"]];
        for [old, new] in forms {
            let mut file = holding(old, CARDS).unwrap();
            file.append("ç\n").unwrap();
            assert_eq!(bytes(&mut file), [old, new].concat());

            file.clear().and_then(|()| file.append("ç\n")).unwrap();
            assert_eq!(bytes(&mut file), [&file.style.byte_order_mark(), new].concat());
        }
    }

    #[test]
    fn latin_1_is_found_beyond_the_sample() {
        let old = ["plain\n".repeat(5000).as_bytes(), b"\xe9\n"].concat();
        let mut file = holding(&old, CARDS).unwrap();
        file.append("ç\n").unwrap();
        assert!(bytes(&mut file).ends_with(b"\xe9\n\xe7\n"));
    }

    #[test]
    fn what_is_not_text_in_lines_is_refused() {
        let (cards, long) = (format!("{:80}{:80}", "ONE", "TWO"), "X".repeat(20_000));
        let forms: [(&[u8], &str); 6] = [
            (b"\x7fELF\x02\x01\x01\0\0\0\0\0", "not a text file"),
            (b"one\n\x1atwo\n", "Ctrl-Z"),
            (b"NUTS,7    BOLTS,12  ", "no line ends"),
            (cards.as_bytes(), "no line ends"),
            (long.as_bytes(), "no line ends"),
            (b"\xd6\xd5\xc5\x40\xe3\xe6\xd6\x40", "EBCDIC"),
        ];
        for (form, reason) in forms {
            assert!(holding(form, CARDS).unwrap_err().to_string().contains(reason), "{reason}");
        }
    }

    #[test]
    fn a_control_z_in_the_text_is_a_character_or_an_error() {
        let text = format!("{0}a\x1ab\n{0}", "line\n".repeat(4000));
        let mut file = holding(text.as_bytes(), TextRules { has_control_z: true, ..CARDS }).unwrap();
        assert_eq!(file.line_at(20_000).unwrap().unwrap().0, "a\x1ab");
        assert!(holding(text.as_bytes(), CARDS).unwrap().line_at(20_000).is_err());
    }
}
