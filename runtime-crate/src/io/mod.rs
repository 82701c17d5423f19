//! Printing, replies, USING and channels, each set by a dialect's rules.

pub(crate) mod channels;
pub(crate) mod host;
pub(crate) mod items;
pub(crate) mod line_items;
pub(crate) mod printer;
pub(crate) mod reply;
pub(crate) mod using;
