//! SPC, and the clock as IRIS counts it.

use super::control::last_error;
use super::errors::Error;
use crate::session::stop::Result;

const BASE_YEAR: i64 = 1980;

/// A local date and time. The month and the day count from 1.
#[derive(Debug, Clone, Copy)]
pub(super) struct Moment {
    year: i64,
    month: i64,
    day: i64,
    hour: i64,
    tenths_into_hour: i64,
}

#[cfg(feature = "clock")]
impl Moment {
    fn new(time: jiff::civil::DateTime) -> Self {
        let seconds = i64::from(time.minute()) * 60 + i64::from(time.second());
        Self {
            year: time.year().into(),
            month: time.month().into(),
            day: time.day().into(),
            hour: time.hour().into(),
            tenths_into_hour: seconds * 10 + i64::from(time.millisecond()) / 100,
        }
    }

    pub(super) fn now() -> Result<Self> {
        crate::session::clock::now().map(Self::new)
    }

    pub(super) fn of_host(time: std::time::SystemTime) -> Result<Self> {
        jiff::ZonedDateTime::try_from(time)
            .map_or_else(|_| Self::now(), |time| Ok(Self::new(time.datetime())))
    }
}

#[cfg(not(feature = "clock"))]
impl Moment {
    pub(super) fn now() -> Result<Self> {
        Err(super::errors::needs_feature("the date and time", "clock"))
    }

    pub(super) fn of_host(_: std::time::SystemTime) -> Result<Self> {
        Self::now()
    }
}

impl Moment {
    /// The hours since the base year began, every month having 31 days.
    pub(super) fn hours(self) -> i64 {
        (((self.year - BASE_YEAR) * 12 + self.month - 1) * 31 + self.day - 1) * 24 + self.hour
    }

    /// As $TIME gives it.
    pub(super) fn spelled(self) -> String {
        let Self { year, day, hour, .. } = self;
        let month = &"JANFEBMARAPRMAYJUNJULAUGSEPOCTNOVDEC"[(self.month as usize - 1) * 3..][..3];
        let (minute, second) = (self.tenths_into_hour / 600, self.tenths_into_hour / 10 % 60);
        format!("{month} {day:02}, {year} {hour:02}:{minute:02}:{second:02}")
    }
}

/// SPC, on BASIC line `line`. 2 and 3 need the `clock` feature.
#[cfg_attr(bas2rs, declare(between(0.0, 1e12)))]
pub fn spc(which: i64, line: u32) -> Result<i64> {
    let value = match which {
        0 => Ok((crate::session::clock::processor_seconds() * 10.0) as i64),
        1 => Ok((crate::session::clock::elapsed_seconds() / 60.0) as i64),
        2 => Moment::now().map(Moment::hours),
        3 => Moment::now().map(|now| now.tenths_into_hour),
        5 => Ok(0),
        6 => super::ports::own_port(),
        8 => Ok(error_number()),
        9 => Ok(line.into()),
        10 => Ok(error_line()),
        18 => Ok(BASE_YEAR),
        _ => Err(Error::IllegalFunction.into()),
    };
    crate::session::stop::At::at(value, line)
}

/// SPC(8): the number of the last trapped error.
#[cfg_attr(bas2rs, declare(between(0.0, 999.0)))]
pub fn error_number() -> i64 {
    last_error().0.into()
}

/// SPC(10): the line of the last trapped error.
#[cfg_attr(bas2rs, declare(between(0.0, 9999.0)))]
pub fn error_line() -> i64 {
    last_error().1.into()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialects::iris::errors::number_of;

    #[test]
    fn every_month_has_31_days() {
        let moment = Moment { year: 1981, month: 3, day: 2, hour: 5, tenths_into_hour: 679 };
        assert_eq!(moment.hours(), (14 * 31 + 1) * 24 + 5);
        assert_eq!(moment.spelled(), "MAR 02, 1981 05:01:07");
    }

    #[test]
    fn spc_knows_its_line_and_refuses_other_numbers() {
        assert_eq!([8, 9, 18].map(|which| spc(which, 40).unwrap()), [0, 40, 1980]);
        assert_eq!(number_of(spc(-1, 40)), 29);
    }
}
