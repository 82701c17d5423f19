//! The channels, and the statements that connect files to them.

use super::draft::{self, Draft};
use super::folder_lock::when_free;
use super::locks::{self, Locks};
use super::name::Name;
use super::text_file::{self, TextFile};
use super::{FileType, Medium, catalog, database};
use crate::dialects::iris::Chars;
use crate::dialects::iris::errors::Error;
use crate::session::run::{Scoped, state};
use crate::session::stop::Result;
use std::any::Any;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::Path;
use std::rc::Rc;

const CHANNELS: std::ops::Range<i64> = 0..100;

pub(super) struct Channel {
    pub medium: Box<dyn Medium>,
    pub name: Name,
    /// Present while the file is being built. It is dropped after the medium has closed the file.
    pub draft: Option<Draft>,
}

#[derive(Default)]
pub(super) struct ChannelTable {
    pub open: RefCell<BTreeMap<i64, Channel>>,
}

pub(super) fn is_open(channel: i64) -> bool {
    state::<ChannelTable>().open.with_borrow(|open| open.contains_key(&channel))
}

fn not_open(channel: i64) -> crate::session::stop::Stop {
    if CHANNELS.contains(&channel) { Error::ChannelNotOpen } else { Error::OutOfRange }
        .with(format_args!("#{channel}"))
}

pub(super) fn with_medium<T>(channel: i64, action: impl FnOnce(&mut dyn Medium) -> Result<T>) -> Result<T> {
    state::<ChannelTable>()
        .open
        .with_borrow_mut(|open| action(&mut *open.get_mut(&channel).ok_or_else(|| not_open(channel))?.medium))
}

pub(super) fn as_text(medium: &mut dyn Medium) -> Option<&mut TextFile> {
    (medium as &mut dyn Any).downcast_mut()
}

fn locks_of_text(channel: &mut Channel) -> Option<Rc<Locks>> {
    as_text(&mut *channel.medium)?.locks.clone()
}

/// The locks of the text at `path`, which another channel may have already.
pub(super) fn text_locks(path: &Path) -> std::io::Result<Rc<Locks>> {
    let name = locks::name_for_text(path)?;
    let known = state::<ChannelTable>().open.with_borrow_mut(|open| {
        open.values_mut().filter_map(locks_of_text).find(|locks| locks.name() == name && locks.are_current())
    });
    Ok(known.unwrap_or_else(|| Rc::new(Locks::open(name))))
}

/// Lets `channel` see what the port's other channels have written to the same text.
pub(super) fn save_twins(channel: i64) -> Result {
    state::<ChannelTable>().open.with_borrow_mut(|open| {
        let Some(own) = open.get_mut(&channel).and_then(locks_of_text) else { return Ok(()) };
        for (_, other) in open.iter_mut().filter(|(number, _)| **number != channel) {
            if locks_of_text(other).is_some_and(|locks| Rc::ptr_eq(&locks, &own)) {
                other.medium.save()?;
            }
        }
        Ok(())
    })
}

/// Brings every file up to date, even if one of them fails.
pub(crate) fn save_channels() -> Result {
    let table = state::<ChannelTable>();
    let Ok(mut open) = table.open.try_borrow_mut() else { return Ok(()) };
    let outcomes: Vec<Result> = open.values_mut().map(|channel| channel.medium.save()).collect();
    outcomes.into_iter().collect()
}

/// Drops every channel. Files that were being built vanish.
pub(crate) fn clear_channels() -> Result {
    let saved = save_channels();
    drop(state::<ChannelTable>().open.take());
    saved
}

fn connect(channel: i64, name: impl Chars, make: impl FnOnce(&Name) -> Result<Connection>) -> Result {
    if !CHANNELS.contains(&channel) {
        return Err(not_open(channel));
    } else if is_open(channel) {
        return Err(Error::ChannelOpen.with(format_args!("#{channel}")));
    }
    let name = Name::parse(&name.piece().ascii())?;
    let (medium, draft) = if name.is_printer() {
        (Box::new(TextFile::printer(&name.path()?)?) as _, None)
    } else {
        make(&name)?
    };
    state::<ChannelTable>()
        .open
        .with_borrow_mut(|open| open.insert(channel, Channel { medium, name, draft }));
    Ok(())
}

type Connection = (Box<dyn Medium>, Option<Draft>);

/// OPEN. A file that is not text needs the `database` feature.
pub fn open(channel: i64, name: impl Chars) -> Result {
    connect(channel, name, |name| {
        let path = name.existing_path()?;
        let medium = when_free(&path, || {
            if catalog::is_database(&path)? {
                database::open(&path)
            } else {
                Ok(Box::new(TextFile::open(&path)?) as _)
            }
        })?;
        Ok((medium, None))
    })
}

/// `OPEN #channel=mode`. Any mode but 0 is error 45.
pub fn open_in_mode(channel: i64, mode: i64, name: impl Chars) -> Result {
    if mode == 0 { open(channel, name) } else { Err(Error::Protected.into()) }
}

/// BUILD of a formatted file, or of a contiguous one if the name has a size. It needs the `database` feature.
#[cfg_attr(bas2rs, declare(needs("database")))]
pub fn build(channel: i64, name: impl Chars) -> Result {
    connect(channel, name, |name| {
        let draft =
            begin(name, if name.size.is_some() { FileType::Contiguous } else { FileType::Formatted })?;
        Ok((database::build(&draft.path(), &name.path()?, name.size)?, Some(draft)))
    })
}

/// BUILD of a text file.
#[cfg_attr(bas2rs, declare(needs("locks")))]
pub fn build_text(channel: i64, name: impl Chars) -> Result {
    connect(channel, name, |name| {
        let draft = begin(name, FileType::Text)?;
        Ok((Box::new(TextFile::new(&draft.path(), &name.path()?)?), Some(draft)))
    })
}

fn begin(name: &Name, file_type: FileType) -> Result<Draft> {
    let path = name.path()?;
    if name.file.ends_with('@') || (file_type == FileType::Text && name.size.is_some()) {
        return Err(name.error(Error::IllegalName));
    } else if path.exists() && !name.replaces {
        return Err(name.error(Error::Exists));
    } else if path.exists() && (path.is_dir() || catalog::describe(&path)?.0 != file_type) {
        return Err(name.error(Error::OtherType));
    } else if file_type == FileType::Text && text_file::is_foreign(&path) {
        return Err(Error::OtherType.with(format_args!("{name} is not host text")));
    }
    Draft::beside(&path)
}

/// CLOSE. A file that was being built gets its name now; if that fails, the channel stays open.
pub fn close(channel: i64) -> Result {
    state::<ChannelTable>().open.with_borrow_mut(|open| {
        let Channel { medium, name, draft } = open.get_mut(&channel).ok_or_else(|| not_open(channel))?;
        if let Some(text) = as_text(&mut **medium) {
            text.save()?;
        }
        let _names = match draft {
            Some(draft) if medium.keeps_own_name() => Some(draft.publish(&name.path()?, name.replaces)?),
            _ => None,
        };
        open.remove(&channel);
        Ok(())
    })
}

/// KILL.
pub fn kill(name: impl Chars) -> Result {
    draft::remove(&Name::parse(&name.piece().ascii())?.existing_path()?)
}

/// `WRITE #channel;;`: unlocks the channel's record.
pub fn unlock(channel: i64) -> Result {
    with_medium(channel, |medium| {
        medium.hold().release();
        as_text(medium).map_or(Ok(()), TextFile::save)
    })
}

/// CHF: a file's records, or with 100 added to the channel its last record, with 300 a record's words.
#[cfg_attr(bas2rs, declare(between(-1.0, 1e12)))]
pub fn chf(which: i64) -> Result<i64> {
    if !matches!(which, 0..200 | 300..400) {
        return Err(Error::IllegalFunction.into());
    }
    save_twins(which % 100)?;
    with_medium(which % 100, |medium| medium.characteristic(which / 100))
}
