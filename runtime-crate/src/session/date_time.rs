//! The clock that a caller can give a session in place of the host's.

use std::fmt;
use std::time::Duration;

/// The clock of a [`Session`](crate::Session). A [`DateTime`] is one that stands still.
pub trait Clock: Send + Sync {
    /// The local date and time.
    fn now(&self) -> DateTime;

    /// Lets `duration` pass, for a program that pauses.
    fn sleep(&self, duration: Duration) {
        std::thread::sleep(duration);
    }
}

/// A local date and time. One that the calendar lacks is an error in the program that asks for it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct DateTime {
    pub(super) date: (i16, i8, i8),
    pub(super) time: (i8, i8, i8),
    pub(super) millisecond: i16,
}

impl DateTime {
    /// The month and the day count from 1.
    pub const fn new(year: i16, month: i8, day: i8, hour: i8, minute: i8, second: i8) -> Self {
        Self { date: (year, month, day), time: (hour, minute, second), millisecond: 0 }
    }

    /// So many thousandths into the same second.
    #[must_use]
    pub const fn with_millisecond(self, millisecond: i16) -> Self {
        Self { millisecond, ..self }
    }
}

impl Clock for DateTime {
    fn now(&self) -> DateTime {
        *self
    }
}

/// As `BASIC_NOW` takes it.
impl fmt::Display for DateTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { date: (year, month, day), time: (hour, minute, second), millisecond } = self;
        write!(f, "{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}.{millisecond:03}")
    }
}
