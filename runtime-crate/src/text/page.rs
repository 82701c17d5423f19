//! The print engine: columns, zones, tabs and the margin, for the terminal and for files.

/// How a dialect lays out a printed line.
#[derive(Debug, Clone, Copy)]
pub struct Layout {
    /// The terminal's first margin. 0 never wraps.
    pub margin: usize,
    pub zone: usize,
    /// Whether a comma skips a last zone that the margin cuts short.
    pub whole_zones_only: bool,
    pub tab_past: TabPast,
}

/// What TAB does when the line is already beyond its column.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TabPast {
    NewLine,
    Stay,
}

/// Printed text on its way out. Its owner takes `text` away when it sees fit.
#[derive(Debug, Clone)]
pub struct Page {
    /// UTF-8.
    pub text: Vec<u8>,
    /// Counts from 0.
    pub column: usize,
    pub lines_ended: usize,
    /// Starts as the dialect's, and MARGIN or WIDTH changes it.
    pub layout: Layout,
    /// Its owner has to see each line end, since the cursor has been put in a known place.
    pub is_followed: bool,
}

impl Page {
    pub(crate) const fn new(layout: Layout) -> Self {
        Self { text: Vec::new(), column: 0, lines_ended: 0, layout, is_followed: false }
    }

    /// Whether `width` more characters stay within the margin.
    #[inline]
    pub(crate) fn fits(&self, width: usize) -> bool {
        self.layout.margin == 0 || self.column + width <= self.layout.margin
    }

    /// Places an item: on a new line if the begun one lacks room, and broken at the margin.
    pub(crate) fn item(&mut self, item: &str) {
        let width = if item.is_ascii() { item.len() } else { item.chars().count() };
        if self.column > 0 && !self.fits(width) {
            self.end_line();
        }
        if self.fits(width) {
            self.put(item.as_bytes(), width);
        } else {
            self.wrapped(item);
        }
    }

    /// [`Page::item`] for a formatted number, which is ASCII.
    #[inline]
    pub(crate) fn ascii_item(&mut self, item: &[u8]) {
        if self.fits(item.len()) {
            self.put(item, item.len());
        } else {
            self.item(&String::from_utf8_lossy(item));
        }
    }

    /// Writes text from the current column on, starting a new line at each margin.
    pub(crate) fn wrapped(&mut self, text: &str) {
        for character in text.chars() {
            if !self.fits(1) {
                self.end_line();
            }
            self.put(character.encode_utf8(&mut [0; 4]).as_bytes(), 1);
        }
    }

    /// Writes UTF-8 that takes `width` columns, whatever the margin.
    #[inline]
    pub(crate) fn put(&mut self, text: &[u8], width: usize) {
        self.text.extend_from_slice(text);
        self.column += width;
    }

    #[inline]
    pub(crate) fn end_line(&mut self) {
        self.text.push(b'\n');
        self.column = 0;
        self.lines_ended += 1;
    }

    pub(crate) fn end_open_line(&mut self) {
        if self.column > 0 {
            self.end_line();
        }
    }

    /// Takes away the first line that has been ended, without its line end.
    pub(crate) fn take_line(&mut self) -> Option<String> {
        let end = self.text.iter().position(|&byte| byte == b'\n')?;
        let line = String::from_utf8_lossy(&self.text[..end]).into_owned();
        self.text.drain(..=end);
        Some(line)
    }

    /// Moves to the next zone, or ends the line if there is none.
    #[inline]
    pub(crate) fn comma(&mut self) {
        let Layout { margin, zone, whole_zones_only, .. } = self.layout;
        let next = (self.column / zone + 1) * zone;
        let needed = if whole_zones_only { zone } else { 1 };
        if margin != 0 && next + needed > margin {
            self.end_line();
        } else {
            self.pad_to(next);
        }
    }

    /// Moves to `column`, which counts from 0 and is taken modulo the margin.
    pub(crate) fn tab(&mut self, column: usize) {
        let column = column.checked_rem(self.layout.margin).unwrap_or(column);
        if column < self.column && self.layout.tab_past == TabPast::NewLine {
            self.end_line();
        }
        self.pad_to(column);
    }

    #[inline]
    pub(crate) fn pad_to(&mut self, column: usize) {
        let blanks = column.saturating_sub(self.column);
        self.text.resize(self.text.len() + blanks, b' ');
        self.column += blanks;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn printed(tab_past: TabPast, print: impl FnOnce(&mut Page)) -> String {
        let mut page = Page::new(Layout { margin: 10, zone: 4, whole_zones_only: true, tab_past });
        print(&mut page);
        String::from_utf8(page.text).unwrap()
    }

    #[test]
    fn a_long_item_starts_a_line_and_breaks_at_the_margin() {
        let text = printed(TabPast::Stay, |page| {
            page.item("ab");
            page.item("0123456789é");
        });
        assert_eq!(text, "ab\n0123456789\né");
    }

    #[test]
    fn a_comma_skips_a_short_last_zone() {
        let text = printed(TabPast::Stay, |page| {
            for item in ["a", "b"] {
                page.item(item);
                page.comma();
            }
        });
        assert_eq!(text, "a   b\n");
    }

    #[test]
    fn a_tab_behind_the_column_follows_the_layout() {
        let print = |page: &mut Page| {
            page.item("abcd");
            page.tab(12);
            page.item("x");
        };
        assert_eq!(printed(TabPast::NewLine, print), "abcd\n  x");
        assert_eq!(printed(TabPast::Stay, print), "abcdx");
    }
}
