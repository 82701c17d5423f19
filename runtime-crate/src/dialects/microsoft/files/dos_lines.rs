//! Items and lines in a file from DOS, where only CR ends a line.
//!
//! A line feed that follows no CR continues the line, as it did on the screen. It also takes the
//! meaning from a CR or an opening quote that comes right after it.

use super::reader::Reader;
use crate::dialects::microsoft::text::LONGEST;
use std::io;

impl Reader {
    /// Reads one item, and says whether there was any.
    pub(super) fn dos_item(&mut self, is_number: bool, text: &mut String) -> io::Result<bool> {
        let is_escaped = matches!(self.skip_gap()?, Some('\n' | '\0'));
        if self.peek()?.is_none() {
            return Ok(is_escaped);
        }

        if !is_number && !is_escaped && self.next_if(|next| next == '"')?.is_some() {
            self.quoted(text)?;
        } else {
            self.unquoted(is_number, text)?;
        }
        while self.next_if(|next| next == ' ')?.is_some() {}
        self.step(|next| matches!(next, ',' | '\r')).map(|_| true)
    }

    /// Reads one line, and says whether there was any.
    pub(super) fn dos_line(&mut self, text: &mut String) -> io::Result<bool> {
        for _ in 0..LONGEST {
            let is_escaped = text.ends_with('\n');
            if !is_escaped && self.step(|next| next == '\r')?.is_some() {
                return Ok(true);
            }
            let Some(next) = self.next_if(|_| true)? else { break };
            text.push(next);
        }
        Ok(!text.is_empty())
    }

    /// Passes what may stand before an item, and gives the last of it.
    fn skip_gap(&mut self) -> io::Result<Option<char>> {
        let mut last = None;
        while let Some(next) = self.next_if(|next| matches!(next, ' ' | '\0' | '\n'))? {
            self.next_if(|after| (next, after) == ('\n', '\r'))?;
            last = Some(next);
        }
        Ok(last)
    }

    fn quoted(&mut self, text: &mut String) -> io::Result<()> {
        for _ in 0..LONGEST {
            let Some(next) = self.next_if(|next| next != '"')? else { break };
            text.extend((next != '\0').then_some(next));
        }
        self.next_if(|next| next == '"').map(drop)
    }

    fn unquoted(&mut self, is_number: bool, text: &mut String) -> io::Result<()> {
        let ends = |next| matches!(next, ',' | '\r') || (is_number && next == ' ');
        let mut room = LONGEST;
        while room > 0
            && let Some(next) = self.next_if(|next| !ends(next))?
        {
            match next {
                '\n' => _ = self.next_if(|after| after == '\r')?,
                '\0' => {}
                _ => {
                    text.push(next);
                    room -= 1;
                }
            }
        }
        text.truncate(text.trim_end_matches(' ').len());
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn all(file: &str, read: fn(&mut Reader, &mut String) -> io::Result<bool>) -> Vec<String> {
        let mut reader = Reader::of_text(file);
        let next = || {
            let mut text = String::new();
            read(&mut reader, &mut text).unwrap().then_some(text)
        };
        std::iter::from_fn(next).collect()
    }

    #[test]
    fn a_lone_line_feed_continues_a_line() {
        let file = "12 High St\nLeeds\r\n\r\nleft\n\rright\r\n\x1a";
        assert_eq!(all(file, Reader::dos_line), ["12 High St\nLeeds", "", "left\n\rright"]);
    }

    #[test]
    fn an_item_keeps_a_line_feed_only_in_quotes() {
        let file = "a\nb , \"c\nd\" \r\n\n\"e\"\r\n4\x005 6\r\n\x1a";
        assert_eq!(all(file, |reader, text| reader.dos_item(false, text)), ["ab", "c\nd", "\"e\"", "45 6"]);
        assert_eq!(all("1\n2 3\r\n", |reader, text| reader.dos_item(true, text)), ["12", "3"]);
    }
}
