//! Lines of text, on their way in and out. Nothing here touches the world outside.

pub(crate) mod lines;
pub(crate) mod page;
