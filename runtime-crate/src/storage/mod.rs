//! Host files that survive a kill and a second program. docs/data-files.md gives the guarantees.

#[cfg(feature = "dartmouth")]
pub(crate) mod catalog;
pub(crate) mod drafts;
pub(crate) mod folder;
pub(crate) mod lock;
#[cfg(feature = "dartmouth")]
pub(crate) mod records;
pub(crate) mod redo;
#[cfg(feature = "dartmouth")]
pub(crate) mod store;
pub(crate) mod survey;
#[cfg(feature = "dartmouth")]
pub(crate) mod text_file;
#[cfg(feature = "dartmouth")]
pub(crate) mod text_style;
