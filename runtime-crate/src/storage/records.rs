//! A text file's lines by number. Only every 32nd line's offset is kept, and only once it is needed.

use crate::storage::text_file::{Extent, TextFile};
use std::io;

const STRIDE: u64 = 32;

/// A line's number, from 0, and the offset at which it starts.
type Place = (u64, u64);

#[derive(Debug)]
pub(crate) struct Records {
    pub text: TextFile,
    marks: Vec<u64>,
    /// The first line that has never been read.
    frontier: Place,
    /// Whether the frontier is the end of the file.
    complete: bool,
    /// The line read last and the one after it, which are the likeliest to be wanted.
    recent: [Place; 2],
}

impl Records {
    pub(crate) fn new(text: TextFile) -> Self {
        Self { text, marks: vec![0], frontier: (0, 0), complete: false, recent: [(0, 0); 2] }
    }

    fn advance(&mut self, offset: u64) {
        self.frontier = (self.frontier.0 + 1, offset);
        if self.frontier.0.is_multiple_of(STRIDE) {
            self.marks.push(offset);
        }
    }

    pub(crate) fn get(&mut self, index: u64) -> io::Result<Option<String>> {
        self.extent(index)?.map(|extent| self.text.line_in(&extent)).transpose()
    }

    pub(crate) fn extent(&mut self, wanted: u64) -> io::Result<Option<Extent>> {
        if self.complete && wanted >= self.frontier.0 {
            return Ok(None);
        }
        let mark = wanted.min(self.frontier.0) / STRIDE;
        let known = self.recent.into_iter().chain([self.frontier]).filter(|place| place.0 <= wanted);
        let (mut index, mut offset) = known.fold((mark * STRIDE, self.marks[mark as usize]), Place::max);
        while let Some(extent) = self.text.extent_at(offset)? {
            let next = extent.next;
            if index == self.frontier.0 {
                self.advance(next);
            }
            if index == wanted {
                self.recent = [(index, offset), (index + 1, next)];
                return Ok(Some(extent));
            }
            (index, offset) = (index + 1, next);
        }
        self.complete = true;
        Ok(None)
    }

    pub(crate) fn count(&mut self) -> io::Result<u64> {
        self.extent(u64::MAX)?;
        Ok(self.frontier.0)
    }

    /// `line` must hold no line end.
    pub(crate) fn push(&mut self, line: &str) -> io::Result<()> {
        self.text.append(&[line, "\n"].concat())?;
        if self.complete {
            self.advance(self.text.store.len());
        }
        Ok(())
    }

    pub(crate) fn clear(&mut self) -> io::Result<()> {
        self.text.clear()?;
        let placeholder = TextFile::temporary(self.text.rules());
        *self = Self::new(std::mem::replace(&mut self.text, placeholder));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::storage::text_style::TextRules;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 60, ..Default::default() })]

        #[test]
        fn lines_are_found_in_any_order_while_the_file_grows(first in 1..100u64, reads in prop::collection::vec(0..150u64, 80)) {
            let unfinished = (0..first).map(|index| index.to_string()).collect::<Vec<_>>().join("\r\n");
            let mut records = Records::new(TextFile::temporary(TextRules { longest_line: 80, has_control_z: false }));
            records.text.store.write_at(0, unfinished.as_bytes()).unwrap();
            for (count, wanted) in (first..).zip(reads) {
                prop_assert_eq!(records.get(wanted).unwrap(), (wanted < count).then(|| wanted.to_string()));
                records.push(&count.to_string()).unwrap();
            }
            prop_assert_eq!(records.count().unwrap(), first + 80);
        }
    }
}
