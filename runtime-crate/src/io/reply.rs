//! The reply to an INPUT, in the dialects that check it whole before anything is assigned.

use std::collections::VecDeque;

/// The type of a variable in an INPUT list.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// A numeric variable.
    Number,
    /// A string variable.
    Text,
}

/// The items of an accepted reply, to be taken in order.
#[derive(Debug, Default, PartialEq)]
pub struct Reply<N> {
    pub(crate) numbers: VecDeque<N>,
    pub(crate) texts: VecDeque<String>,
}

impl<N: Default> Reply<N> {
    /// The next number.
    pub fn number(&mut self) -> N {
        self.numbers.pop_front().unwrap_or_default()
    }

    /// The next string.
    pub fn text(&mut self) -> String {
        self.texts.pop_front().unwrap_or_default()
    }
}
