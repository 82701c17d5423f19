//! TIMER, TIME$ and DATE$.

use crate::session::stop::Result;

/// The seconds since midnight of `HH`, `HH:MM` or `HH:MM:SS`.
fn seconds_of(time: &str) -> Option<f64> {
    let mut parts = time.split(':');
    let mut next = |limit: f64| {
        parts.next().unwrap_or("0").trim().parse().ok().filter(|part| (0.0..limit).contains(part))
    };
    let seconds = next(24.0)? * 3600.0 + next(60.0)? * 60.0 + next(60.0)?;
    // DOS took hundredths too.
    next(100.0)?;
    parts.next().is_none().then_some(seconds)
}

/// The time of day in `BASIC_NOW`, if that is set.
pub(super) fn fixed_seconds() -> Result<Option<f64>> {
    let Some(now) = crate::session::clock::given_time() else { return Ok(None) };
    let time = now.trim().split_once(['T', 't', ' ']).and_then(|(_, time)| seconds_of(time));
    time.map(Some).ok_or_else(|| crate::session::clock::unreadable(&now))
}

#[cfg(feature = "clock")]
pub(super) mod clock {
    use crate::dialects::microsoft::errors::Error;
    use crate::session::run::state;
    use crate::session::stop::Result;
    use jiff::{SignedDuration, civil::Date};
    use std::cell::Cell;

    const DAY: f64 = 86_400.0;
    /// A fixed clock starts to run after this many repeated readings, or a delay loop would never end.
    const READINGS_AT_REST: u32 = 9_999;

    #[derive(Default)]
    struct ProgramClock {
        last_reading: Cell<Option<f64>>,
        /// How often the clock has been found to stand still.
        readings: Cell<u32>,
        /// How far `TIME$=` has moved the program's clock from the host's.
        offset: Cell<f64>,
        days_ahead: Cell<SignedDuration>,
    }

    pub(crate) fn seconds() -> Result<f64> {
        let now = crate::session::clock::now()?;
        let minutes = f64::from(now.hour()) * 60.0 + f64::from(now.minute());
        let seconds = minutes * 60.0 + f64::from(now.second()) + f64::from(now.millisecond() / 10) / 100.0;
        if crate::session::clock::given_time().is_some()
            && state::<ProgramClock>().last_reading.replace(Some(seconds)) == Some(seconds)
        {
            state::<ProgramClock>().readings.set(state::<ProgramClock>().readings.get().saturating_add(1));
        }
        let run = f64::from(state::<ProgramClock>().readings.get().saturating_sub(READINGS_AT_REST)) / 100.0;
        Ok((seconds + run + state::<ProgramClock>().offset.get()).rem_euclid(DAY))
    }

    /// TIME$, as `HH:MM:SS`. Needs the `clock` feature.
    pub fn time() -> Result<String> {
        // The thousandth makes up for the rounding of the offset.
        let seconds = (seconds()? + 0.001) as u32;
        Ok(format!("{:02}:{:02}:{:02}", seconds / 3600 % 24, seconds / 60 % 60, seconds % 60))
    }

    /// `TIME$=`, which sets the program's clock and not the host's. Needs the `clock` feature.
    pub fn set_time(time: &str) -> Result {
        let wanted = super::seconds_of(time).ok_or(Error::IllegalCall)?;
        state::<ProgramClock>().offset.set(0.0);
        state::<ProgramClock>().offset.set(wanted - seconds()?);
        Ok(())
    }

    /// DATE$, as `MM-DD-YYYY`. Needs the `clock` feature.
    pub fn date() -> Result<String> {
        let now =
            crate::session::clock::now()?.date().saturating_add(state::<ProgramClock>().days_ahead.get());
        Ok(format!("{:02}-{:02}-{:04}", now.month(), now.day(), now.year()))
    }

    /// `DATE$=`, which sets the program's calendar and not the host's. Needs the `clock` feature.
    pub fn set_date(date: &str) -> Result {
        let wanted = date_of(date).ok_or(Error::IllegalCall)?;
        state::<ProgramClock>().days_ahead.set(wanted.duration_since(crate::session::clock::now()?.date()));
        Ok(())
    }

    /// Month, day and year, with `-` or `/` between them. DOS knows the years 1980 to 2099.
    fn date_of(text: &str) -> Option<Date> {
        let parts: Vec<i16> =
            text.split(['-', '/']).map(|part| part.trim().parse().ok()).collect::<Option<_>>()?;
        let &[month, day, year] = &parts[..] else { return None };
        let year = match year {
            0..=77 => year + 2000,
            80..=99 => year + 1900,
            1980..=2099 => year,
            _ => return None,
        };
        Date::new(year, month.try_into().ok()?, day.try_into().ok()?).ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_may_lack_its_last_parts() {
        assert_eq!(["16:22:36", "8", "0:01"].map(seconds_of), [Some(58956.0), Some(28800.0), Some(60.0)]);
        assert_eq!(["24", "1:60", "", "1:2:3:4:5"].map(seconds_of), [None; 4]);
    }

    #[cfg(feature = "clock")]
    #[test]
    fn the_program_can_set_its_own_clock() {
        clock::set_time("08:00").unwrap();
        assert!(clock::time().unwrap().starts_with("08:0"));
    }
}
