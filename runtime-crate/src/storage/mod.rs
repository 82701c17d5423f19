//! Host files that survive a kill and a second program. docs/data-files.md gives the guarantees.

#[cfg(any(feature = "os3", feature = "b1700"))]
pub(crate) mod catalog;
pub(crate) mod drafts;
pub(crate) mod folder;
pub(crate) mod lock;
pub(crate) mod records;
pub(crate) mod redo;
pub(crate) mod store;
pub(crate) mod survey;
pub(crate) mod text_file;
pub(crate) mod text_style;
