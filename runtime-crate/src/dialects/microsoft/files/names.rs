//! The names of files, and KILL and NAME.

use crate::dialects::microsoft::errors::Error;
use crate::session::stop::{Result, Stop};
use std::io::{self, ErrorKind};
use std::path::PathBuf;

const DEVICES: [&str; 9] = ["SCRN", "KYBD", "CONS", "CAS1", "COM1", "COM2", "LPT1", "LPT2", "LPT3"];

/// A file as the program names it, and where it lies.
pub(super) struct Name {
    written: String,
    pub path: PathBuf,
}

impl Name {
    pub(super) fn new(written: &str) -> Result<Self> {
        let written = written.trim_matches(' ');
        let is_device = |head: &str| DEVICES.iter().any(|device| device.eq_ignore_ascii_case(head));
        if written.split_once(':').is_some_and(|(head, _)| is_device(head)) {
            let reason = format_args!("{written:?} is a device, and only files are supported");
            return Err(Error::DeviceUnavailable.because(reason));
        }
        let outside =
            || Error::BadFileName.because(format_args!("{written:?} names no file under the data folder"));
        let name = Self {
            written: written.to_owned(),
            path: crate::storage::folder::locate(written).ok_or_else(outside)?,
        };
        if name.path.is_dir() { Err(name.refusal(Error::PathAccess)) } else { Ok(name) }
    }

    pub(super) fn refusal(&self, error: Error) -> Stop {
        error.because(format_args!("the file is {:?}", self.written))
    }

    /// The BASIC error for one of the host's.
    #[cold]
    pub(super) fn failure(&self, cause: &io::Error) -> Stop {
        let error = match cause.kind() {
            ErrorKind::NotFound if self.path.parent().is_some_and(|folder| folder.is_dir()) => {
                Error::FileNotFound
            }
            ErrorKind::NotFound | ErrorKind::NotADirectory => Error::PathNotFound,
            // DOS gave this error for a file that another program had, too.
            ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem | ErrorKind::ResourceBusy => {
                Error::PermissionDenied
            }
            ErrorKind::InvalidData => Error::BadFileMode,
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => Error::DiskFull,
            ErrorKind::InvalidFilename => Error::BadFileName,
            _ => Error::Device,
        };
        error.because(format_args!("{}: {cause}", self.path.display()))
    }

    /// The name of a file that exists and that neither this program has open nor another is writing.
    fn closed(written: &str) -> Result<Self> {
        let name = Self::new(written)?;
        name.path.symlink_metadata().map_err(|error| name.failure(&error))?;
        if super::settle(&name)? {
            return Err(name.refusal(Error::AlreadyOpen));
        }
        if name.path.is_file()
            && let Err(error) = crate::storage::lock::wait_for_writer(&name.path)
            && error.kind() == ErrorKind::ResourceBusy
        {
            return Err(name.failure(&error));
        }
        Ok(name)
    }
}

/// KILL. The name has no wildcards.
pub fn kill(name: &str) -> Result {
    let name = Name::closed(name)?;
    std::fs::remove_file(&name.path).map_err(|error| name.failure(&error))
}

/// NAME.
pub fn rename(old: &str, new: &str) -> Result {
    let (old, new) = (Name::closed(old)?, Name::new(new)?);
    if new.path.symlink_metadata().is_ok() {
        return Err(new.refusal(Error::AlreadyExists));
    }
    std::fs::rename(&old.path, &new.path).map_err(|error| new.failure(&error))
}
