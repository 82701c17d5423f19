//! INPUT on a pseudo-terminal, and Ctrl-C.

use crate::{Port, Programs, Site, Tests, named, string};
use basic_runtime::iris::*;
use rustix::fs::{Mode, OFlags};
use rustix::io::{FdFlags, fcntl_setfd};
use rustix::process::{Pid, Signal, kill_process, kill_process_group};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{LocalModes, tcgetattr};
use std::fs::File;
use std::io::{Read, Write};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::Child;

pub const TESTS: Tests = named![
    len_returns_without_the_return_key,
    the_terminal_is_restored_however_input_ends,
    escape_control_c_and_control_d_are_trapped_keys,
    control_c_interrupts_loops_input_and_pauses,
    a_phantom_port_outlives_a_hang_up_of_its_starter,
    a_lost_terminal_ends_the_run_in_spite_of_a_trap,
];
pub const PROGRAMS: Programs =
    named![interview, catch_keys, catch_signals, start_phantom, phantom, call_phantom];

struct Screen {
    child: Child,
    master: File,
    /// Keeps the terminal, and so its modes, in being after the program has ended.
    _slave: File,
}

impl Screen {
    fn start(site: &Site, program: &str) -> Self {
        let master = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
        fcntl_setfd(&master, FdFlags::CLOEXEC).unwrap();
        pty::grantpt(&master).and(pty::unlockpt(&master)).unwrap();
        let name = pty::ptsname(&master, Vec::new()).unwrap();
        let slave = File::from(rustix::fs::open(name, OFlags::RDWR | OFlags::NOCTTY, Mode::empty()).unwrap());
        let end = || slave.try_clone().unwrap();
        let child = site.command(program, 0).stdin(end()).stdout(end()).stderr(end()).spawn().unwrap();
        Self { child, master: master.into(), _slave: slave }
    }

    /// Types `keys`, after which the program must show exactly `expected`.
    fn converse(&mut self, keys: &str, expected: &str) {
        // Keys that come between two reads would be echoed by the host.
        while !keys.is_empty() && tcgetattr(&self.master).unwrap().local_modes.contains(LocalModes::ECHO) {
            assert!(self.child.try_wait().unwrap().is_none(), "the program has ended");
            std::thread::yield_now();
        }
        self.master.write_all(keys.as_bytes()).unwrap();
        for (at, wanted) in expected.bytes().enumerate() {
            let mut shown = [0];
            self.master.read_exact(&mut shown).unwrap();
            assert_eq!(char::from(shown[0]), char::from(wanted), "at {at} of {expected:?}");
        }
    }

    /// The exit status, with the terminal back in its ordinary mode.
    fn finish(mut self) -> Option<i32> {
        let status = self.child.wait().unwrap();
        let ordinary = LocalModes::ICANON | LocalModes::ECHO | LocalModes::ISIG;
        assert!(tcgetattr(&self.master).unwrap().local_modes.contains(ordinary));
        status.code()
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

fn interview() -> Result {
    let answer = input("sure? ", 0).limit(1).text()?;
    let age = input_number(" age? ")?;
    print().tab(20)?.text(&answer).number(age).end_line()
}

fn len_returns_without_the_return_key() {
    let mut screen = Screen::start(&Site::new(), "interview");
    screen.converse("", "sure? ");
    screen.converse("Y", "Y age? ");
    screen.converse("x\r", "x\\?\x07");
    screen.converse("47\x7f2\r", "47\x08 \x082    Y 42 \r\n");
    assert_eq!(screen.finish(), Some(0));
}

fn the_terminal_is_restored_however_input_ends() {
    let ways = [
        (Ok("\x03"), 130),
        (Ok("\x04"), 1),
        (Ok("\x1b"), 1),
        (Err(Signal::TERM), 143),
        (Err(Signal::INT), 1),
    ];
    for (way, status) in ways {
        let mut screen = Screen::start(&Site::new(), "interview");
        screen.converse("", "sure? ");
        assert!(!tcgetattr(&screen.master).unwrap().local_modes.contains(LocalModes::ICANON));
        match way {
            Ok(key) => screen.converse(key, ""),
            Err(signal) => kill_process(Pid::from_child(&screen.child), signal).unwrap(),
        }
        assert_eq!(screen.finish(), Some(status), "{way:?}");
    }
}

fn catch_keys() -> Result {
    for mode in [0, 1, 1, 1] {
        trap(mode);
        assert!(failed(input_text("?").map(drop))?);
        print().number(error_number()).end()?;
    }
    Ok(())
}

fn escape_control_c_and_control_d_are_trapped_keys() {
    let mut screen = Screen::start(&Site::new(), "catch_keys");
    for (keys, expected) in
        [("", "?"), ("\x03", " 99 ?"), ("\x03", " 199 ?"), ("\x04", " 99 ?"), ("\x1b", " 99 ")]
    {
        screen.converse(keys, expected);
    }
    assert_eq!(screen.finish(), Some(0));
}

/// The terminal is not the program's controlling one, so no SIGHUP comes to its rescue.
fn a_lost_terminal_ends_the_run_in_spite_of_a_trap() {
    for last_keys in ["", "\x1b["] {
        let mut screen = Screen::start(&Site::new(), "catch_keys");
        screen.converse("", "?");
        screen.converse(last_keys, "");
        screen.master = tempfile::tempfile().unwrap();
        assert_eq!(screen.child.wait().unwrap().code(), Some(1));
    }
}

fn catch_signals() -> Result {
    let waits: [fn() -> Result; 3] =
        [|| (0..).try_for_each(|_: u64| interrupted()), || input_text("").map(drop), || pause(600)];
    for (mode, wait) in [0, 1, 0].into_iter().zip(waits) {
        trap(mode);
        print().number(error_number()).end_line().and(pause(0))?;
        assert!(failed(wait())?);
    }
    clear_trap();
    print().number(error_number()).end_line().and(pause(600))
}

fn control_c_interrupts_loops_input_and_pauses() {
    let site = Site::new();
    let mut port = site.start("catch_signals", 0);
    for last_error in ["0", "99", "199", "99"] {
        assert_eq!(port.line(), last_error);
        kill_process(Pid::from_child(&port.child), Signal::INT).unwrap();
    }
    assert_eq!(port.child.wait().unwrap().signal(), Some(Signal::INT.as_raw()));
}

fn start_phantom() -> Result {
    call_trxco(&mut [arg(&mut dec!(3)), arg(&mut string(9, "PHANTOM")?)], true)?;
    print_line("started").and(pause(600))
}

fn phantom() -> Result {
    send_signal(receive_signal(600)?.port(), 0, 0)
}

fn call_phantom() -> Result {
    send_signal(3, 0, 0)?;
    print().number(receive_signal(300)?.port()).end_line()
}

fn a_phantom_port_outlives_a_hang_up_of_its_starter() {
    let site = Site::new();
    let mut starter = Port::new(site.command("start_phantom", 1).process_group(0));
    assert_eq!(starter.line(), "started");
    kill_process_group(Pid::from_child(&starter.child), Signal::HUP).unwrap();
    starter.child.wait().unwrap();
    assert_eq!(site.run("call_phantom"), "3");
}
