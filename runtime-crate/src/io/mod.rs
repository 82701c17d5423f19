//! Printing, replies, USING and channels, each set by a dialect's rules.

#[cfg(feature = "files")]
pub(crate) mod channels;
#[cfg(feature = "files")]
pub(crate) mod host;
#[cfg(feature = "floats")]
pub(crate) mod items;
#[cfg(feature = "dartmouth")]
pub(crate) mod line_items;
pub(crate) mod print_items;
pub(crate) mod printer;
pub(crate) mod reply;
#[cfg(feature = "dartmouth")]
pub(crate) mod using;
