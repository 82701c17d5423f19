//! A line of input that is used up an item at a time, perhaps by several statements.

use crate::io::items::{self, Item};

#[derive(Debug, Default)]
pub(crate) struct Items {
    line: String,
    used: usize,
    /// Whether a MAT INPUT has found a final `&`, which asks for another line.
    pub continued: bool,
}

impl Items {
    pub(crate) fn new(line: String) -> Self {
        Self { line, used: 0, continued: false }
    }

    pub(crate) fn clear(&mut self) {
        self.line.clear();
        (self.used, self.continued) = (0, false);
    }

    /// What follows the last comma used.
    pub(crate) fn rest(&self) -> &str {
        &self.line[self.used..]
    }

    pub(crate) fn is_blank(&self) -> bool {
        self.rest().trim_start_matches([' ', '\t']).is_empty()
    }

    /// Takes a final `&` off the line.
    pub(crate) fn find_continuation(&mut self) {
        if !self.continued
            && let Some(before) = self.rest().trim_end_matches([' ', '\t']).strip_suffix('&')
        {
            self.line.truncate(self.used + before.len());
            self.continued = true;
        }
    }

    /// A blank line has no item, and a final comma adds none.
    pub(crate) fn take(&mut self) -> Option<Item<'_>> {
        if self.is_blank() {
            return None;
        }
        let (item, rest) = items::first_item(&self.line[self.used..]);
        self.used = self.line.len() - rest.map_or(0, str::len);
        Some(item)
    }
}

/// The string that an [`Item::Quoted`] stands for.
pub(crate) fn unquoted(text: &str) -> String {
    text.replace("\"\"", "\"")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_ampersand_continues_a_line_unless_it_is_quoted() {
        let mut items = Items::new("a, b&& ".into());
        items.find_continuation();
        assert_eq!(items.take(), Some(Item::Bare("a")));
        items.find_continuation();
        assert_eq!((items.rest(), items.continued), (" b&", true));
        let mut quoted = Items::new("\"b&\"".into());
        quoted.find_continuation();
        assert!(!quoted.continued);
    }
}
