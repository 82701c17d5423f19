//! A run: its start, its SUBs, CHAIN, and the statements that stop it or start other processes.

use super::file::{self, File, Home, LAYOUT, running};
use super::{contents, errors, handover, input, math, names};
use crate::io::channels::{Channels, Handle};
use crate::language::control::{end, nest};
use crate::session::fault::Wording;
use crate::session::launch::{Entry, launch};
use crate::session::limits;
use crate::session::profile::Profile;
use crate::session::run::{Scoped, state};
use crate::session::stop::{At, Reason, Result, Stop};
use crate::session::terminal;
use crate::session::{Outcome, Session};
use crate::storage::folder::Scratch;
use crate::text::page::Page;
use std::cell::{Cell, RefCell};
use std::process::ExitCode;
use std::rc::Rc;

pub(super) static PROFILE: Profile = Profile {
    layout: LAYOUT,
    longest_string: 4095,
    wording: Wording { describe: errors::describe, message: errors::word },
    save: file::save_all,
    ..Profile::PLAIN
};

/// What a CHAIN leaves for the next program while the stack unwinds.
#[derive(Default)]
struct Bequest {
    files: Vec<Handle<File>>,
    /// The folder with the text of a `CHAIN #n`.
    source: Option<Scratch>,
}

#[derive(Default)]
struct Programs {
    bequest: RefCell<Bequest>,
    in_batch: Cell<bool>,
}

/// Runs a program as the whole process.
pub fn start(program: Entry) -> ExitCode {
    start_chained(program, &[])
}

/// Runs a program as the whole process. CHAIN finds `programs` by module name, ignoring case.
pub fn start_chained(program: Entry, programs: &[(&str, Entry)]) -> ExitCode {
    run_session_chained(&mut Session::of_process(), program, programs).into()
}

/// [`start`], in `session`.
pub fn run_session(session: &mut Session, program: Entry) -> Outcome {
    run_session_chained(session, program, &[])
}

/// [`start_chained`], in `session`.
pub fn run_session_chained(session: &mut Session, program: Entry, programs: &[(&str, Entry)]) -> Outcome {
    launch(session, &PROFILE, || run(program, programs, handover::adopt()?), &[])
}

pub(super) fn run(mut program: Entry, programs: &[(&str, Entry)], mut files: Vec<Handle<File>>) -> Result {
    loop {
        let outcome = enter(files, || {
            let outcome = limits::with_own_time_limit(program);
            after(outcome, file::terminal().borrow_mut().end_clause())
        });
        let bequest = state::<Programs>().bequest.take();
        let Err(stop) = outcome else { return Ok(()) };
        let named = |name: &str| programs.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
        match (stop.reason(), &bequest.source) {
            (Reason::Chain(_), Some(source)) => {
                let ran = handover::run(source, &bequest.files)
                    .map_err(|failed| stop.line().into_iter().fold(failed, Stop::on_line));
                return enter(bequest.files, || ran);
            }
            (Reason::Chain(name), None) if let Some(next) = named(name) => {
                (program, files) = (next.1, bequest.files)
            }
            (Reason::Error(fault), _) if *fault == errors::STOPPED => {
                terminal::message(&stop.to_string());
                return Ok(());
            }
            _ => return enter(bequest.files, || Err(stop)),
        }
        start_afresh();
        if let Err(stop) = limits::tick() {
            return enter(files, || Err(stop));
        }
    }
}

/// Forgets what an earlier program of this process has set.
pub(super) fn start_afresh() {
    crate::session::registers::forget_gosubs();
    math::start_afresh();
    state::<input::LastMatInput>().count.set(0);
    terminal::with_page(|page| page.layout = LAYOUT);
}

/// The outcome of a program and of tidying up after it. If both failed, both are reported.
fn after(outcome: Result, tidied: Result) -> Result {
    if let (Err(stop), Err(_)) = (&outcome, &tidied)
        && matches!(stop.reason(), Reason::Error(_) | Reason::Fatal(_))
    {
        terminal::report(stop);
    }
    tidied.and(outcome)
}

/// Runs `body` with channels of its own, which start with `files` and are closed after it.
fn enter(files: Vec<Handle<File>>, body: impl FnOnce() -> Result) -> Result {
    let channels = Rc::new(Channels::default());
    (1..).zip(files).for_each(|(number, file)| channels.own(number, file));
    let outcome = running(&channels, body);
    let is_passed_on = |file: &Handle<File>| {
        state::<Programs>()
            .bequest
            .with_borrow(|bequest| bequest.files.iter().any(|passed| Rc::ptr_eq(passed, file)))
    };
    let closed = channels.close(|file| if is_passed_on(file) { Ok(()) } else { file.borrow_mut().close() });
    after(outcome.or_else(|stop| if stop.reason() == end().reason() { Ok(()) } else { Err(stop) }), closed)
}

/// Runs `body` as a SUB, with channels of its own. [`end`] only returns from it, as SUBEXIT does.
///
/// The name is for the reader: OS/3's messages do not give it.
pub fn subprogram(_name: &str, body: impl FnOnce() -> Result) -> Result {
    let _level = nest()?;
    enter(Vec::new(), body)
}

/// The program or SUB that passes one of its functions to another.
#[derive(Clone)]
pub struct Program(Rc<Channels<File>>);

/// The running program or SUB.
pub fn current_program() -> Program {
    Program(file::channels())
}

impl Program {
    /// Runs a function of this program, with its channels, for the SUB that calls it.
    #[cfg_attr(bas2rs, declare(stops))]
    pub fn run<T>(&self, function: impl FnOnce() -> Result<T>) -> Result<T> {
        running(&self.0, function)
    }
}

/// STOP, which ends the whole run from anywhere, with a notice and exit status 0.
pub fn stop<T>() -> Result<T> {
    Err(errors::STOPPED.into())
}

/// Makes the run a batch stream's: these lines are read before stdin, and PAUSE does not wait.
pub fn cards(lines: &[&str]) {
    // A program that is chained to again does not bring its input a second time.
    if !state::<Programs>().in_batch.get() {
        begin_batch_run(lines);
    }
}

pub(super) fn begin_batch_run(input: &[&str]) {
    state::<Programs>().in_batch.set(true);
    terminal::type_ahead(input.iter().map(|&line| line.to_owned()));
}

fn end_terminal_line() -> Result {
    file::interrupted(0)?.borrow_mut().put(Page::end_open_line)
}

/// PAUSE.
pub fn pause(line: u32) -> Result {
    end_terminal_line()?;
    let prompt = format!("{} CONTINUE (Y,N)?", errors::at_line(&errors::PAUSED, line));
    if state::<Programs>().in_batch.get() {
        terminal::with_page(|page| page.put(format!("{prompt}Y\n").as_bytes(), 0));
        return terminal::printed();
    }
    loop {
        match terminal::ask(&prompt).at(line)?.trim().to_uppercase().as_str() {
            "Y" | "YES" => return Ok(()),
            "N" | "NO" => return Err(Stop::new(Reason::Exit(0))),
            _ => {}
        }
    }
}

/// SYSTEM: hands `command` to the host's shell, in the data folder, and ignores its status.
pub fn system(command: &str) -> Result {
    file::interrupted(0)?;
    let outcome = contents::lend_all(|| crate::io::host::shell(command));
    outcome.map_err(|error| errors::WRITE_FAILED.because(error))?.map(drop)
}

fn bequeath<T>(name: &str, channels: &[i64], source: Option<Scratch>) -> Result<T> {
    let passed = |&channel: &i64| -> Result<Handle<File>> {
        let file = file::find(channel).filter(|file| !file.borrow().is_terminal());
        let file =
            file.ok_or_else(|| errors::CHAIN.because(format_args!("#{channel} is not an open file")))?;
        file.borrow_mut().interrupt()?;
        Ok(file)
    };
    let files = channels.iter().map(passed).collect::<Result<_>>()?;
    end_terminal_line()?;
    state::<Programs>().bequest.replace(Bequest { files, source });
    Err(Stop::new(Reason::Chain(name.to_owned())))
}

/// `CHAIN name WITH channels`. Those files become #1, #2 and so on of the next program.
pub fn chain<T>(name: &str, channels: &[i64]) -> Result<T> {
    let module = names::parse(name).and_then(|name| name.module.or(name.file));
    bequeath(module.unwrap_or(name), channels, None)
}

/// `CHAIN #channel WITH channels`, which runs the file's text through `bas2rs run`.
pub fn chain_file<T>(channel: i64, channels: &[i64]) -> Result<T> {
    let source = match &*file::interrupted(channel)?.borrow() {
        File { home: Home::Terminal, .. } => Err(errors::CHAIN_ZERO.into()),
        File { home: Home::Miram(_), .. } => Err(errors::FILE_TYPE.into()),
        file => handover::save_source(file),
    };
    bequeath("", channels, Some(source?))
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::super::*;
    use super::run;

    fn first() -> Result {
        file(7, "*").and(file(8, "CLOSED"))?;
        write_to(7)?.number(rnd()).text("SECOND").end().and(reset(7))?;
        print_to(8)?.text("HELD").hold().and(margin(20))?;
        print().using("OPEN-#").number(1).zone().hold()?;
        let passed = channel(7)?;
        subprogram("LEAVE", || {
            bind_file(2, &passed);
            chain("Next,LIB,VOL", &[2]).at(90)
        })
    }

    fn next() -> Result {
        assert_eq!((read_from(1)?.text()?, mar(0)?, typ(8, "ANY")?), (str(rnd()), 80, 0));
        rename(1, "KEPT,LIB")?;
        subprogram("HALT", || stop().at(40))?;
        print_line("NOT REACHED")
    }

    #[test]
    fn chain_passes_the_named_files_and_starts_afresh() {
        let folder = begin();
        run(first, &[("NEXT", next)], Vec::new()).unwrap();
        assert_eq!([stdout(), stderr()], ["OPEN 1\n", "BA062 EXECUTION STOPPED AT LINE 00040\n"]);
        assert_eq!(saved(&folder, "CLOSED").unwrap(), "HELD\n");
        assert!(saved(&folder, "LIB/KEPT").unwrap().ends_with("SECOND\n"));
    }

    #[test]
    fn a_chain_that_fails_still_saves_its_files() {
        let folder = begin();
        let program = || file(1, "*").and(rename(1, "M,LIB")).and_then(|()| chain("ABSENT", &[1]));
        assert!(run(program, &[], Vec::new()).is_err());
        assert_eq!(saved(&folder, "LIB/M").unwrap(), "");
        file(1, "F").unwrap();
        let failures: [Result; 4] =
            [chain("X", &[0]), chain("X", &[2]), chain_file(0, &[]), chain_file(1, &[])];
        assert_eq!(failures.map(number_of), [66, 66, 65, 71]);
    }

    #[test]
    fn a_sub_may_reopen_its_argument_and_a_passed_function_sees_its_owner() -> Result {
        let _folder = begin();
        file(1, "*")?;
        let (passed, owner) = (channel(1)?, current_program());
        subprogram("SWITCH", || {
            bind_file(9, &passed);
            file(9, "OTHER")?;
            assert_eq!((typ(1, "ANY")?, owner.run(|| typ(1, "PERM"))?), (0, 1));
            Err(end())
        })?;
        assert_eq!(typ(1, "PERM")?, 1);
        Ok(())
    }

    #[test]
    fn pause_asks_except_in_a_batch_stream() -> Result {
        let _folder = begin();
        typed("maybe\nyes\nN");
        pause(5)?;
        assert_eq!(pause(5).unwrap_err().to_string(), "the program exited with status 0");
        assert_eq!(stdout().matches("BA063 EXECUTION PAUSED AT LINE 00005 CONTINUE (Y,N)?").count(), 3);
        cards(&["CARD"]);
        pause(5)?;
        assert_eq!(linput()?, "CARD");
        assert!(stdout().ends_with("(Y,N)?Y\n?CARD\n"));
        Ok(())
    }

    #[cfg(unix)]
    #[test]
    fn a_command_and_the_program_see_each_other_s_records() -> Result {
        let _folder = begin();
        file(1, "F").and_then(|()| write_to(1)?.text("A").end())?;
        system("tr A B < F > G; cat G >> F")?;
        assert_eq!(read_from(1)?.text()?, "B");
        Ok(())
    }
}
