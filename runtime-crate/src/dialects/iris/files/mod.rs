//! Data files. A channel holds a [`Medium`]: host text, or a database that stands for any other kind.

mod catalog;
mod channels;
#[cfg(feature = "database")]
mod database;
mod draft;
mod folder_lock;
mod lock_file;
mod locks;
mod name;
mod packing;
mod text_file;
mod transfer;

pub use catalog::{call_findf, call_rdfhd};
pub use channels::{build, build_text, chf, close, kill, open, open_in_mode, unlock};
pub(super) use channels::{clear_channels, save_channels};
pub use database::call_polyfile;
#[cfg(feature = "database")]
pub use database::tools;
pub(super) use draft::sweep_units;
pub(super) use folder_lock::Names;
pub(super) use text_file::put_characters;
pub(super) use transfer::Outlet;
pub use transfer::{Address, Found, Key, Reading, Search, Writing, channel, search};

use super::decimal::Decimal;
use super::errors::Error;
use super::variable::Precision;
use crate::session::stop::Result;

/// A disc block, which is also a text file's record.
const BLOCK_BYTES: u64 = 512;

/// The types of file that BUILD and $RDFHD tell apart, with their codes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum FileType {
    Text = 24,
    Formatted = 25,
    Contiguous = 26,
}

/// One thing that a statement writes.
#[derive(Debug, Clone)]
#[cfg_attr(not(feature = "database"), allow(dead_code, reason = "only a database uses all of it"))]
enum Item {
    Number(Decimal, Precision),
    /// The characters, how many the source could hold, and the bytes that it takes in a record.
    Text {
        bytes: Vec<u8>,
        size: usize,
        room: usize,
    },
    /// What MAT WRITE # writes, as it is stored.
    Block(Vec<u8>),
}

/// What a SEARCH asks.
#[derive(Debug)]
#[cfg_attr(not(feature = "database"), allow(dead_code, reason = "only a database uses all of it"))]
struct Query {
    mode: i64,
    directory: i64,
    key: Vec<u8>,
    /// The dimension of the key's variable.
    key_room: usize,
    record: Decimal,
    status: i64,
}

/// What a SEARCH answers. `None` leaves a variable alone.
#[derive(Debug, Default)]
struct Answer {
    status: i64,
    record: Option<Decimal>,
    key: Option<Vec<u8>>,
}

impl Answer {
    const NO_INDEX: i64 = 4;
    const NOT_CONTIGUOUS: i64 = 7;

    fn status(status: i64) -> Self {
        Self { status, ..Self::default() }
    }

    fn of_unkeyed_file(query: &Query) -> Self {
        Self::status(if query.mode == 0 { Self::NOT_CONTIGUOUS } else { Self::NO_INDEX })
    }
}

/// Whether a statement may go ahead.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Access {
    Granted,
    /// Another port holds this record.
    Locked(i64),
}

/// An open file, and its channel's place in it. A statement addresses it and then transfers items.
trait Medium: std::any::Any {
    /// Moves to the statement's record and item, if it can lock that record.
    fn address(&mut self, address: Address) -> Result<Access>;

    /// `None` is the end of a contiguous file.
    fn read_number(&mut self, _: Precision) -> Result<Option<Decimal>> {
        Err(Error::TypesDiffer.into())
    }

    /// At most `size` characters. In a contiguous file the string takes `room` bytes.
    fn read_text(&mut self, size: usize, room: usize) -> Result<Option<Vec<u8>>>;

    /// At most `size` bytes, as they are stored.
    fn read_block(&mut self, _size: usize) -> Result<Vec<u8>> {
        Err(Error::TypesDiffer.into())
    }

    /// Writes all the items or none of them.
    fn write(&mut self, items: &[Item]) -> Result;

    fn hold(&mut self) -> &mut locks::Hold;

    /// Brings the host's file up to date with all that the channel has written.
    fn save(&mut self) -> Result;

    /// CHF of the channel plus 100 times `which`.
    fn characteristic(&mut self, which: i64) -> Result<i64>;

    fn search(&mut self, query: &Query) -> Result<Answer> {
        Ok(Answer::of_unkeyed_file(query))
    }

    /// Whether the file is to get its name at CLOSE, which is now.
    fn keeps_own_name(&mut self) -> bool {
        true
    }
}

/// Stands in for the real module, to say what the program lacks.
#[cfg(not(feature = "database"))]
mod database {
    use super::{FileType, Medium, Result};
    use crate::dialects::iris::Argument;
    use std::path::Path;

    fn missing<T>(name: impl std::fmt::Display) -> Result<T> {
        Err(crate::dialects::iris::errors::needs_feature(
            format_args!("{name} is not a text file, so it"),
            "database",
        ))
    }

    pub(super) fn open(path: &Path) -> Result<Box<dyn Medium>> {
        missing(path.display())
    }

    pub(super) fn build(_: &Path, name: &Path, _: Option<(i64, i64)>) -> Result<Box<dyn Medium>> {
        missing(name.display())
    }

    pub(super) fn describe(path: &Path) -> Result<(FileType, u64)> {
        missing(path.display())
    }

    pub(super) fn is_open(_: &Path) -> bool {
        false
    }

    /// CALL 91. It needs the `database` feature.
    pub fn call_polyfile(_: &mut [Argument]) -> Result {
        missing("a polyfile")
    }
}

#[cfg(test)]
mod tests;
