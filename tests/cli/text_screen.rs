//! Microsoft BASIC's text screen and keys, on a pseudo-terminal.

use crate::support::Folder;
use rustix::fs::{Mode, OFlags};
use rustix::io::{FdFlags, fcntl_setfd};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{LocalModes, tcgetattr};
use std::fs::File;
use std::io::{Read, Write};
use std::process::Child;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

/// It only ends a test that would hang.
const PATIENCE: Duration = Duration::from_secs(600);

struct Terminal {
    child: Child,
    master: File,
    output: Receiver<Vec<u8>>,
    emulator: vt100::Parser,
    _folder: Folder,
}

impl Terminal {
    /// The terminal is taller than the PC's screen, as most are.
    fn running(name: &str, program: &str) -> Self {
        let master = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
        fcntl_setfd(&master, FdFlags::CLOEXEC).unwrap();
        pty::grantpt(&master).and(pty::unlockpt(&master)).unwrap();
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let slave = File::from(
            rustix::fs::open(pty::ptsname(&master, Vec::new()).unwrap(), flags, Mode::empty()).unwrap(),
        );

        let folder = Folder::with(&[(name, program)]);
        let mut run = folder.command(&format!("run {name} --dialect microsoft"));
        let [input, messages] = [(); 2].map(|()| slave.try_clone().unwrap());
        let child = run.stdin(input).stdout(slave).stderr(messages).spawn().unwrap();

        let (master, (sender, output)) = (File::from(master), channel());
        let mut reader = master.try_clone().unwrap();
        std::thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(count @ 1..) = reader.read(&mut bytes)
                && sender.send(bytes[..count].to_vec()).is_ok()
            {}
        });
        Self { child, master, output, emulator: vt100::Parser::new(30, 80, 0), _folder: folder }
    }

    /// The rows, once one of them has this text.
    fn showing(&mut self, text: &str) -> Vec<String> {
        while !self.emulator.screen().contents().contains(text) {
            let bytes = self.output.recv_timeout(PATIENCE);
            self.emulator.process(
                &bytes.unwrap_or_else(|_| panic!("no {text} in\n{}", self.emulator.screen().contents())),
            );
        }
        self.emulator.screen().rows(0, 80).map(|row| row.trim_end().to_owned()).collect()
    }

    fn echoes(&self) -> bool {
        tcgetattr(&self.master).unwrap().local_modes.contains(LocalModes::ECHO)
    }

    /// Presses a key when the program is looking for one, so that the host does not echo it.
    fn press(&mut self, key: &str) {
        while self.echoes() {
            assert!(self.child.try_wait().unwrap().is_none(), "the program has ended");
            std::thread::yield_now();
        }
        self.master.write_all(key.as_bytes()).unwrap();
    }

    fn ends_well(mut self) {
        assert!(self.child.wait().unwrap().success());
        assert!(self.echoes());
    }
}

#[test]
fn only_the_window_scrolls() {
    let program = "10 CLS:PRINT \"HEAD\":LOCATE 25,1:PRINT \"FOOT\";:VIEW PRINT 3 TO 5
20 FOR I=1 TO 6:PRINT I:NEXT:INPUT \"NAME\";N$
30 PRINT N$;SCREEN(3,2);CSRLIN;:DEF SEG=&HB800:POKE 0,3:PRINT \"DONE\";";
    let mut terminal = Terminal::running("window.bas", program);
    assert_eq!(terminal.showing("NAME?")[..6], ["HEAD", "", " 5", " 6", "NAME?", ""]);

    terminal.master.write_all(b"ADA\n").unwrap();
    let rows = terminal.showing("DONE");
    assert_eq!((rows[0].as_str(), rows[24].as_str()), ("♥EAD", "FOOT"));
    assert!(
        rows[2..5].contains(&"NAME? ADA".to_owned()) && rows[2..5].contains(&"ADA 54  5 DONE".to_owned()),
        "{rows:?}"
    );
    terminal.ends_well();
}

#[test]
fn keys_and_the_timer_call_their_subroutines() {
    let program = "10 CLS:KEY 2,\"OK\":KEY ON:ON KEY(1) GOSUB 100:KEY(1) ON:PRINT \"READY\"
20 IF DONE=0 THEN 20
30 PRINT \"SOFT\";:PRINT \"=\";INPUT$(2):ON TIMER(1) GOSUB 200:TIMER ON
40 GOTO 40
50 PRINT \"TICK\":BEEP:END
100 PRINT \"HELP\":DONE=1:RETURN
200 RETURN 50";
    let mut terminal = Terminal::running("events.bas", program);
    assert!(terminal.showing("READY")[24].starts_with("1LIST   2OK     3LOAD\""));

    terminal.press("\x1bOP");
    terminal.showing("SOFT");
    terminal.press("\x1bOQ");
    assert_eq!(terminal.showing("TICK")[..4], ["READY", "HELP", "SOFT=OK", "TICK"]);
    terminal.ends_well();
}

#[test]
fn a_full_line_and_a_message_move_the_cursor_down() {
    let program = "10 CLS:PRINT STRING$(80,45);:LOCATE CSRLIN-1,3:PRINT \"TITLE\"
20 PRINT STRING$(80,61);:LOCATE CSRLIN,5:INPUT \"AGE\";A:PRINT \"ROW\";CSRLIN;\"DONE\"";
    let mut terminal = Terminal::running("rows.bas", program);
    let rows = terminal.showing("AGE?");
    assert!(rows[0].starts_with("--TITLE--") && rows[2] == "    AGE?", "{rows:?}");

    terminal.master.write_all(b"OLD\n").unwrap();
    terminal.showing("start\nAGE?");
    terminal.master.write_all(b"7\n").unwrap();
    assert_eq!(terminal.showing("DONE")[3..6], ["?Redo from start", "AGE? 7", "ROW 6 DONE"]);
    terminal.ends_well();
}
