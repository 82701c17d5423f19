//! Ports, which are processes that share a data folder: SIGNAL and $TRXCO.
//!
//! They meet in the folder `.iris`. `signals-N` queues the signals for port N, and a lock on
//! `port-N` shows that a process runs as that port.

use super::arguments::{Argument, Arguments};
use super::commands::Command;
use super::decimal::Decimal;
use super::errors::Error;
use super::interrupt::wait_for;
use super::sharing::{admit_newcomers, open_shared, shared_path};
use super::text::{Chars, equal};
use crate::session::run::{Scoped, state, with_run};
use crate::session::stop::{Result, Stop};
use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::process::{self, Child, Stdio};
use std::time::SystemTime;

/// The argument with which $TRXCO starts this executable again, before the command.
pub(super) const COMMAND_FLAG: &str = "--port-command";
const PORTS: std::ops::Range<i64> = 0..128;
const LARGEST_VALUE: i64 = 32_767;
const MOST_SIGNALS: usize = 4096;
const SIGNAL_LIFE_SECONDS: i64 = 3600;
const QUEUE_HEADING: &str = "bas2rs signals 1\n";

/// This run as one of the folder's ports.
#[derive(Default)]
struct Port {
    presence: OnceCell<Option<File>>,
    started: RefCell<HashMap<i64, Child>>,
}

/// `BASIC_PORT`, or 0.
pub(super) fn own_port() -> Result<i64> {
    let Some(text) = with_run(|run| run.settings.port.clone()) else { return Ok(0) };
    let port = text.trim().parse().ok().filter(|port| PORTS.contains(port));
    port.ok_or_else(|| Stop::host(format!("BASIC_PORT must be a number from 0 to 127, not {text:?}")))
}

/// Begins a run. The signals that came while nobody was logged on at this port are dropped.
pub(super) fn log_on() {
    // A program that shares nothing leaves no trace, and a bad BASIC_PORT is reported where it matters.
    let (true, Ok(port)) = (shared_path("").is_dir(), own_port()) else { return };
    admit_newcomers();
    if let Ok(Some(lock)) = claim(port) {
        drop_signals(port);
        let _ = lock.unlock();
    }
    let _ = announce();
}

fn drop_signals(port: i64) {
    if shared_path(&format!("signals-{port}")).exists() {
        // SIGNAL 2 meets the same failure, and reports it.
        let _ = with_queue(port, Vec::clear);
    }
}

/// Shows other ports that this one is busy.
pub(super) fn announce() -> Result {
    let port = own_port()?;
    // A port that $TRXCO started holds the lock already, and a read-only folder has no other ports.
    let lock = || open_shared(&format!("port-{port}")).ok().filter(|file| file.try_lock_shared().is_ok());
    _ = state::<Port>().presence.get_or_init(lock);
    Ok(())
}

fn seconds_now() -> i64 {
    SystemTime::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_secs() as i64)
}

/// Lets `change` work on a port's queue, which has a line for each signal: time, sender and values.
fn with_queue<T>(port: i64, change: impl FnOnce(&mut Vec<[i64; 4]>) -> T) -> Result<T> {
    let name = format!("signals-{port}");
    let update = || {
        let mut file = open_shared(&name)?;
        file.lock()?;
        let mut old = String::new();
        file.read_to_string(&mut old)?;
        let lines = old.strip_prefix(QUEUE_HEADING).or(old.is_empty().then_some(""));
        let lines = lines.ok_or_else(|| io::Error::other("it is not a list of signals of this version"))?;
        let parse =
            |line: &str| line.split(' ').map_while(|n| n.parse().ok()).collect::<Vec<_>>().try_into().ok();
        // A blank line ends the list, so a port that dies before it shortens the file repeats nothing.
        let mut queue: Vec<[i64; 4]> = lines.lines().map_while(parse).collect();
        queue.retain(|signal| seconds_now().saturating_sub(signal[0]) < SIGNAL_LIFE_SECONDS);
        let outcome = change(&mut queue);
        let lines: String =
            queue.iter().map(|[time, from, a, b]| format!("{time} {from} {a} {b}\n")).collect();
        let new = format!("{QUEUE_HEADING}{lines}\n");
        if new != old {
            file.rewind()?;
            file.write_all(new.as_bytes())?;
            file.set_len(new.len() as u64)?;
        }
        Ok(outcome)
    };
    update().map_err(|error| Error::of_host(shared_path(&name).display(), &error))
}

/// SIGNAL 1. The signal waits up to an hour for the program that now runs as that port to receive it.
pub fn send_signal(port: i64, first: i64, second: i64) -> Result {
    if !PORTS.contains(&port) {
        return Err(Error::NoSuchPort.into());
    } else if first.unsigned_abs().max(second.unsigned_abs()) > LARGEST_VALUE as u64 {
        return Err(Error::OutOfRange.into());
    }
    announce()?;
    let signal = [seconds_now(), own_port()?, first, second];
    let queued = with_queue(port, |queue| {
        // A port may be running without having announced itself, so even an absent one gets its signals.
        if queue.len() >= MOST_SIGNALS && matches!(claim(port), Ok(Some(_))) {
            queue.drain(..MOST_SIGNALS / 2);
        }
        (queue.len() < MOST_SIGNALS).then(|| queue.push(signal))
    })?;
    queued.ok_or_else(|| Error::NoSuchPort.with("its list of signals is full"))
}

/// What SIGNAL 2 has received, if anything.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Signal(Option<[i64; 3]>);

impl Signal {
    /// The sender, or -1 if no signal came.
    #[cfg_attr(bas2rs, declare(pure, between(-1.0, 127.0)))]
    pub fn port(self) -> i64 {
        self.0.map_or(-1, |[port, ..]| port)
    }

    /// The first value, or the variable's `old` one if no signal came.
    #[cfg_attr(bas2rs, declare(pure))]
    pub fn first(self, old: Decimal) -> Decimal {
        self.0.map_or(old, |[_, first, _]| first.into())
    }

    /// The second value, or the variable's `old` one if no signal came.
    #[cfg_attr(bas2rs, declare(pure))]
    pub fn second(self, old: Decimal) -> Decimal {
        self.0.map_or(old, |[.., second]| second.into())
    }
}

fn delay(tenths: i64) -> Result<Option<u64>> {
    if (0..=LARGEST_VALUE).contains(&tenths) {
        Ok(Some(tenths as u64))
    } else {
        Err(Error::OutOfRange.into())
    }
}

/// SIGNAL 2, which waits up to `tenths` of a second.
pub fn receive_signal(tenths: i64) -> Result<Signal> {
    let (port, patience) = (own_port()?, delay(tenths)?);
    announce()?;
    let signal =
        wait_for(patience, || with_queue(port, |queue| (!queue.is_empty()).then(|| queue.remove(0))))?;
    Ok(Signal(signal.map(|[_, port, first, second]| [port, first, second])))
}

/// SIGNAL 3: shows what has been printed, and waits `tenths` of a second.
pub fn pause(tenths: i64) -> Result {
    crate::session::terminal::before_waiting()?;
    wait_for(delay(tenths)?, || Ok(None::<()>)).map(drop)
}

/// CALL $TRXCO (98): runs one of the chained programs as another port, if `allow_system`.
pub fn call_trxco(arguments: &mut [Argument], allow_system: bool) -> Result {
    let status = match (arguments.whole(0), arguments.text(1)) {
        (Err(_), _) => 1,
        (Ok(port), _) if !PORTS.contains(&port) => 2,
        (Ok(port), _) if port == own_port()? => 4,
        (_, Err(_)) => 5,
        _ if !allow_system => {
            super::clear_trap();
            return crate::io::host::needs_allow_system("CALL $TRXCO");
        }
        (Ok(port), Ok(command)) if equal(command, "\\") => abort(port)?,
        (Ok(port), Ok(command)) => transmit(port, &command.piece().ascii())?,
    };
    match status {
        _ if arguments.len() > 2 => arguments.set_number(2, status),
        0 => Ok(()),
        _ => Err(Error::InCall.with(format_args!("$TRXCO has status {status}"))),
    }
}

/// The port's file, locked, or `None` if a process runs as that port.
fn claim(port: i64) -> Result<Option<File>> {
    let name = format!("port-{port}");
    let file = open_shared(&name).map_err(|error| Error::of_host(shared_path(&name).display(), &error))?;
    match file.try_lock() {
        Ok(()) => Ok(Some(file)),
        Err(fs::TryLockError::WouldBlock) => Ok(None),
        Err(fs::TryLockError::Error(error)) => Err(Error::of_host(name, &error)),
    }
}

/// Only a port that this process started can be aborted.
fn abort(port: i64) -> Result<i64> {
    if let Some(mut child) = state::<Port>().started.with_borrow_mut(|started| started.remove(&port)) {
        child.kill().and_then(|()| child.wait()).map_err(|error| Error::InCall.with(error))?;
    }
    Ok(if claim(port)?.is_some() { 0 } else { 12 })
}

fn transmit(port: i64, command: &str) -> Result<i64> {
    let Some(lock) = claim(port)? else { return Ok(6) };
    match Command::read(command.split('\r').next().unwrap_or(command)) {
        Command::Nothing | Command::LogOff => return Ok(0),
        Command::Host(line) => {
            return Err(
                Error::InCall.with(format_args!("{line:?} names no program translated with this one"))
            );
        }
        Command::Program { .. } => {}
    }
    if !with_run(|run| run.settings.owns_process) {
        return Err(Stop::host(
            "$TRXCO starts this executable again, so it needs the program's own binary".into(),
        ));
    }
    drop_signals(port);
    super::files::save_channels()?;

    // As the child's stdin, the empty file gives no input and keeps its lock until the child ends.
    let child = std::env::current_exe().and_then(|executable| {
        let mut child = process::Command::new(executable);
        child.args([COMMAND_FLAG, command]).env("BASIC_PORT", port.to_string());
        // Ctrl-C and a hang-up go to the starter's whole process group.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut child, 0);
        child.stdin(lock).stdout(Stdio::null()).spawn()
    });
    let child =
        child.map_err(|error| Error::InCall.with(format_args!("cannot start port {port}: {error}")))?;
    if let Some(mut ended) = state::<Port>().started.with_borrow_mut(|started| started.insert(port, child)) {
        // It has let go of the port, so this only collects its exit status.
        let _ = ended.wait();
    }
    Ok(0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialects::iris::errors::number_of;
    use crate::dialects::iris::testing::string;
    use crate::dialects::iris::{arg, dec};

    #[test]
    fn signals_queue_in_order_and_stale_ones_go() {
        let _folder = crate::session::testing::begin_plain();
        with_queue(0, |queue| queue.push([seconds_now() - 4000, 9, 9, 9])).unwrap();
        send_signal(0, 1, -32_767).unwrap();
        send_signal(5, 7, 7).unwrap();
        send_signal(0, 2, 0).unwrap();
        let received = [(); 3].map(|()| receive_signal(0).unwrap());
        assert_eq!(received.map(|signal| signal.0), [Some([0, 1, -32_767]), Some([0, 2, 0]), None]);
        assert_eq!((received[2].port(), received[2].first(dec!(1.5))), (-1, dec!(1.5)));
    }

    #[test]
    fn only_a_port_that_is_logged_on_has_a_list_that_fills() {
        let _folder = crate::session::testing::begin_plain();
        for port in [0, 5] {
            with_queue(port, |queue| queue.resize(MOST_SIGNALS, [seconds_now(), 9, 9, 9])).unwrap();
        }
        assert_eq!([0, 5].map(|port| number_of(send_signal(port, 1, 1))), [62, 0]);
    }

    #[test]
    fn values_out_of_range_are_refused() {
        let outcomes = [send_signal(128, 0, 0), send_signal(0, 0, i64::MIN), pause(-1), pause(32_768)];
        assert_eq!(outcomes.map(number_of), [62, 28, 28, 28]);
    }

    #[test]
    fn trxco_reports_through_its_status_or_else_as_error_38() {
        let (mut command, mut status) = (string(9, "JOB"), dec!(0));
        for (mut port, expected) in [(dec!(0), dec!(4)), (dec!(128), dec!(2))] {
            call_trxco(&mut [arg(&mut port), arg(&mut command), arg(&mut status)], false).unwrap();
            assert_eq!(status, expected);
            assert_eq!(number_of(call_trxco(&mut [arg(&mut port), arg(&mut command)], false)), 38);
        }
        let refused = call_trxco(&mut [arg(&mut dec!(3)), arg(&mut command)], false).unwrap_err();
        assert!(refused.to_string().contains("--allow-system"));
    }
}
