//! The date, the time, the processor time and the user's name.

use super::run::with_run;

/// The session's date and time as text, unless they are the host's.
pub(crate) fn given_time() -> Option<String> {
    with_run(|run| run.settings.given_time())
}

/// The local date and time.
#[cfg(feature = "clock")]
pub(crate) fn now() -> crate::session::stop::Result<jiff::civil::DateTime> {
    given_time().map_or_else(|| Ok(jiff::ZonedDateTime::now().datetime()), |text| fixed(&text))
}

#[cfg(feature = "clock")]
pub(crate) fn formatted_now(form: &str) -> crate::session::stop::Result<String> {
    Ok(now()?.strftime(form).to_string())
}

#[cfg(feature = "clock")]
fn fixed(text: &str) -> crate::session::stop::Result<jiff::civil::DateTime> {
    text.trim().parse().map_err(|_| unreadable(text))
}

pub(crate) fn unreadable(now: &str) -> crate::session::stop::Stop {
    crate::session::stop::Stop::host(format!(
        "BASIC_NOW must be a date and time like 1983-08-30T16:22:36, not {now:?}"
    ))
}

pub(crate) fn user() -> String {
    with_run(|run| run.settings.user.clone())
}

/// The seconds since the run started.
pub(crate) fn elapsed_seconds() -> f64 {
    with_run(|run| run.started.elapsed().as_secs_f64())
}

/// The processor time of the calling thread, or the elapsed time on a host that does not tell it.
pub(crate) fn processor_seconds() -> f64 {
    let read = |name| std::fs::read_to_string(name).ok();
    let precise = || Some(read("/proc/thread-self/schedstat")?.split(' ').next()?.parse::<f64>().ok()? / 1e9);
    let coarse = || ticks(&read("/proc/self/stat")?).map(|ticks| ticks / 100.0);
    precise().or_else(coarse).unwrap_or_else(elapsed_seconds)
}

/// User and system time, which are the 12th and 13th fields after the command's name.
fn ticks(status: &str) -> Option<f64> {
    let fields = status.rsplit_once(')')?.1.split_whitespace();
    fields.skip(11).take(2).map(|field| field.parse::<f64>().ok()).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_command_name_may_hold_blanks_and_parentheses() {
        assert_eq!(ticks("7 (a) b) R 1 2 3 4 5 6 7 8 9 10 30 12 0 0"), Some(42.0));
    }

    #[cfg(feature = "clock")]
    #[test]
    fn a_fixed_time_must_exist() {
        assert_eq!(fixed("1983-08-30T16:22:36").unwrap().minute(), 22);
        assert!(fixed("1983-02-30T16:22:36").unwrap_err().to_string().contains("BASIC_NOW"));
    }
}
