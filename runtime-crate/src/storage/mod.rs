//! Host files that survive a kill and a second program. docs/data-files.md gives the guarantees.

#[cfg(any(feature = "os3", feature = "b1700"))]
pub(crate) mod catalog;
pub(crate) mod drafts;
pub(crate) mod lock;
pub(crate) mod redo;
pub(crate) mod survey;
