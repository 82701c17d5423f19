//! Lines of text, on their way in and out. Nothing here touches the world outside.

#[cfg(any(feature = "os3", feature = "source"))]
pub mod ebcdic;
pub(crate) mod lines;
pub(crate) mod page;
