//! Polyfiles. All the volumes of one lie in its master's database, which lists them.

use super::DataFile;
use super::connection::{Db, Kind, Outcome};
use super::directories::add_directory;
use super::status::*;
use super::store::Store;
use crate::dialects::iris::errors::Error;
use crate::dialects::iris::files::channels::{Channel, ChannelTable};
use crate::dialects::iris::files::name::{MOST_RECORDS, Name};
use crate::dialects::iris::files::{Answer, BLOCK_BYTES, FileType, Query};
use crate::dialects::iris::{Argument, Arguments, Real};
use crate::session::run::{Scoped, state};
use crate::session::stop::{Result, Stop};
use std::any::Any;
use std::collections::BTreeMap;
use std::rc::Rc;

const VOLUMES: std::ops::Range<i64> = 0..64;
/// Where CALL 91's array lists a volume's directories.
const KEY_LENGTHS: std::ops::Range<usize> = 10..73;
const FIRST_EXTENSION: i64 = 64;
const FIRST_DATA: i64 = 128;

/// A volume's place in its polyfile, which it loses again unless its channel is CLOSEd.
#[derive(Debug)]
pub(super) struct Link {
    master: Option<Rc<Store>>,
    volume: i64,
}

impl Link {
    pub(super) fn make_permanent(&mut self) {
        self.master = None;
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        if let Some(master) = &self.master {
            // At worst an unused volume stays listed.
            let _ = master
                .run(|db| db.change("DELETE FROM volumes WHERE volume = ? AND role = 'none'", [self.volume]));
        }
    }
}

/// Why CALL 91 refuses, as the value of its S.
#[derive(Debug, Clone, Copy)]
enum Refusal {
    ChannelNotOpen = 1,
    NotBeingBuilt = 2,
    IllegalVolume = 3,
    NotAPolyfile = 4,
    WrongName = 5,
    WrongType = 6,
    VolumeExists = 11,
    NoVolumeLeft = 15,
    NoSuchVolume = 16,
    NotAnArray = 18,
    ArrayTooSmall = 19,
    NotContiguous = 20,
    AlreadyAVolume = 22,
}

enum Failed {
    Refused(Refusal),
    Stopped(Stop),
}

impl From<Refusal> for Failed {
    fn from(refusal: Refusal) -> Self {
        Self::Refused(refusal)
    }
}

impl From<Stop> for Failed {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Volume {
    pub number: i64,
    pub records: i64,
    pub words: i64,
}

impl Volume {
    pub(super) fn add(self, db: &Db) -> Outcome {
        let sql = "INSERT INTO volumes (volume, role, records, words) VALUES (?, 'none', ?, ?)";
        db.change(sql, (self.number, self.records, self.words)).map(drop)
    }

    fn key_bytes(self, db: &Db) -> Outcome<Vec<i64>> {
        let mut query =
            db.0.prepare("SELECT key_bytes FROM directories WHERE volume = ? ORDER BY directory")?;
        Ok(query.query_map([self.number], |row| row.get(0))?.collect::<Result<_, _>>()?)
    }

    /// The volume and its role.
    fn find(db: &Db, number: i64) -> Outcome<Option<(Self, String)>> {
        let row = db.row("SELECT records, words, role FROM volumes WHERE volume = ?", [number])?;
        Ok(row.map(|(records, words, role)| (Self { number, records, words }, role)))
    }
}

/// CALL 91: makes the contiguous file that is being built a volume of a polyfile, or describes a
/// volume. It needs the `database` feature.
#[cfg_attr(bas2rs, declare(needs("database")))]
pub fn call_polyfile(arguments: &mut [Argument]) -> Result {
    arguments.number(3)?;
    match convert(arguments) {
        Ok((volume, key_bytes)) => {
            arguments.set_number(2, volume.number)?;
            arguments.set_number(3, 0)?;
            describe(arguments, volume, &key_bytes)
        }
        Err(Failed::Refused(refusal)) => {
            arguments.set_number(3, refusal as i64)?;
            Err(Error::InCall.with(format_args!("CALL 91 has status {}", refusal as i64)))
        }
        Err(Failed::Stopped(stop)) => Err(stop),
    }
}

/// Fills as much of P as it has room for, but for the words that describe the original's disc.
fn describe(arguments: &mut [Argument], volume: Volume, key_bytes: &[i64]) -> Result {
    let blocks = 1 + ((volume.records * volume.words * 2) as u64).div_ceil(BLOCK_BYTES) as i64;
    let (not_installed, account, file_type) = (0, 0, FileType::Contiguous as i64);
    let header = (2..).zip([not_installed, account, file_type, blocks, volume.words, volume.records]);
    let keys = KEY_LENGTHS.zip(key_bytes.iter().copied().chain(std::iter::repeat(0)));
    let room = arguments.elements(4)?;
    let mut fitting = header.chain(keys).take_while(|&(at, _)| at < room);
    fitting.try_for_each(|(at, value)| arguments.set_element(4, at, value))
}

fn data_file(channel: &mut Channel) -> Option<&mut DataFile> {
    (&mut *channel.medium as &mut dyn Any).downcast_mut()
}

fn polyfile_on(open: &mut BTreeMap<i64, Channel>, number: i64) -> Result<(Rc<Store>, &Channel), Failed> {
    let channel = open.get_mut(&number).ok_or(Refusal::ChannelNotOpen)?;
    let store = Rc::clone(&data_file(channel).ok_or(Refusal::NotAPolyfile)?.store);
    if store.layout()?.kind == Kind::Polyfile {
        Ok((store, channel))
    } else {
        Err(Refusal::NotAPolyfile.into())
    }
}

/// Gives the volume, and the key length of each of its directories.
fn convert(arguments: &[Argument]) -> Result<(Volume, Vec<i64>), Failed> {
    let [Ok(own), Ok(master), Ok(number)] = [0, 1, 2].map(|at| arguments.whole(at)) else {
        return Err(Refusal::WrongType.into());
    };
    if arguments.elements(4).map_err(|_| Refusal::NotAnArray)? <= 10 {
        return Err(Refusal::ArrayTooSmall.into());
    } else if number >= VOLUMES.end {
        return Err(Refusal::IllegalVolume.into());
    }
    state::<ChannelTable>().open.with_borrow_mut(|open| {
        if own < 0 {
            let store = polyfile_on(open, master)?.0;
            let (volume, _) = store.run(|db| Volume::find(db, number))?.ok_or(Refusal::NoSuchVolume)?;
            return Ok((volume, store.run(|db| volume.key_bytes(db))?));
        }
        let master = polyfile_on(open, master).and_then(|(store, channel)| match channel.draft {
            None => Ok((store, channel.name.clone())),
            Some(_) => Err(Refusal::NotAPolyfile.into()),
        });
        let channel = open.get_mut(&own).ok_or(Refusal::ChannelNotOpen)?;
        channel.draft.as_ref().ok_or(Refusal::NotBeingBuilt)?;
        let name = Name { file: format!("{}@", channel.name.file), ..channel.name.clone() };
        let file = data_file(channel).ok_or(Refusal::NotContiguous)?;
        let layout = file.store.layout()?;
        match layout.kind {
            Kind::Formatted | Kind::Indexed => return Err(Refusal::NotContiguous.into()),
            _ if layout.kind == Kind::Polyfile || file.link.is_some() => return Err(Refusal::AlreadyAVolume.into()),
            _ if name.unit == 0 => return Err(Refusal::WrongName.into()),
            _ => {}
        }
        let volume = Volume { number, records: layout.records, words: layout.words };
        if number != 0 {
            let (master, master_name) = master?;
            if !master_name.file.eq_ignore_ascii_case(&name.file) {
                return Err(Refusal::WrongName.into());
            }
            let volume = master.transaction(|db| link(db, volume))??;
            file.link = Some(Link { master: Some(master), volume: volume.number });
            return Ok((volume, Vec::new()));
        } else if name.path()?.exists() && !name.replaces {
            return Err(Refusal::VolumeExists.into());
        }
        file.store.transaction(|db| {
            db.0.execute_batch(
                "UPDATE file SET kind = 'polyfile', records = 0; DELETE FROM records; DELETE FROM directories",
            )?;
            volume.add(db)
        })?;
        channel.name = name;
        Ok((volume, Vec::new()))
    })
}

fn link(db: &Db, volume: Volume) -> Outcome<Result<Volume, Refusal>> {
    let (candidates, refusal) = match volume.number {
        ..0 => (VOLUMES, Refusal::NoVolumeLeft),
        number => (number..number + 1, Refusal::VolumeExists),
    };
    for number in candidates {
        if Volume::find(db, number)?.is_none() {
            let volume = Volume { number, ..volume };
            return volume.add(db).map(|()| Ok(volume));
        }
    }
    Ok(Err(refusal))
}

/// SEARCH mode 0: gives a volume its role.
pub(super) fn structure(db: &Db, query: &Query) -> Outcome<Answer> {
    let number = match query.directory {
        ..0 => return Ok(Answer::status(OUT_OF_SEQUENCE)),
        0..FIRST_EXTENSION => query.status,
        FIRST_EXTENSION..192 => query.directory % VOLUMES.end,
        _ => return Ok(Answer::status(TOO_MANY_DIRECTORIES)),
    };
    let Some((volume, role)) = Volume::find(db, number)? else { return Ok(Answer::status(NO_SUCH_VOLUME)) };
    let directories: i64 = db.value("SELECT count(*) FROM directories WHERE volume = ?", [number])?;
    let set_role =
        |role: &str| db.change("UPDATE volumes SET role = ? WHERE volume = ?", (role, number)).map(|_| DONE);
    let r = query.record.to_whole();
    Ok(Answer::status(match query.directory {
        _ if role != "none" => ALREADY_INDEXED,
        0 if directories == 0 => OUT_OF_SEQUENCE,
        0 => {
            db.change("UPDATE directories SET organized = 1 WHERE volume = ?", [number])?;
            set_role("directory")?
        }
        1..FIRST_EXTENSION => {
            add_directory(db, query.directory, (1..=121).contains(&r).then_some(r), number)?
        }
        _ if directories > 0 => ALREADY_INDEXED,
        FIRST_EXTENSION..FIRST_DATA if Volume::find(db, query.status)?.is_none() => NO_SUCH_VOLUME,
        FIRST_EXTENSION..FIRST_DATA => set_role("extension")?,
        _ => return add_data(db, volume, r, query.status != 0),
    }))
}

pub(super) fn add_data(db: &Db, volume: Volume, wanted: i64, mapped: bool) -> Outcome<Answer> {
    let layout = db.layout()?;
    let highest: Option<i64> = db.value("SELECT max(volume) FROM volumes WHERE role = 'data'", ())?;
    let records = if wanted == 0 { volume.records } else { wanted };
    let status = match highest {
        _ if records < 0 => BAD_R,
        _ if volume.words != layout.words => RECORD_LENGTH_DIFFERS,
        Some(highest) if highest > volume.number => VOLUME_TOO_LOW,
        Some(_) if mapped != layout.mapped => MAP_DIFFERS,
        _ if records > volume.records => TOO_SMALL,
        _ if records > MOST_RECORDS - layout.records => BAD_R,
        _ => {
            db.change("UPDATE volumes SET role = 'data' WHERE volume = ?", [volume.number])?;
            db.change("UPDATE file SET records = records + ?, mapped = ?", (records, mapped))?;
            return Ok(Answer::record(records));
        }
    };
    Ok(Answer::status(status))
}
