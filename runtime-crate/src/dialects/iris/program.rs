//! The start of a run, and CHAIN.

use super::commands::{Command, Commands, TO_SYSTEM};
use super::text::Chars;
use super::variable::{Precision, use_precision};
use super::{control, errors, files, keyboard, matrix, ports};
use crate::session::fault::Wording;
use crate::session::launch::{Entry, launch};
use crate::session::profile::Profile;
use crate::session::run::state;
use crate::session::stop::{Reason, Result, Stop};
use crate::session::{Outcome, Session};
use std::process::ExitCode;

pub(super) static PROFILE: Profile = Profile {
    layout: super::print::LAYOUT,
    wording: Wording { describe: errors::describe, message: errors::word },
    save: files::save_channels,
    finish: files::clear_channels,
    ..Profile::PLAIN
};

/// Runs a program as the whole process.
pub fn start(program: Entry) -> ExitCode {
    start_chained(program, &[])
}

/// Runs `first` as the whole process. CHAIN, $FINDF and $TRXCO can name any of `programs`.
pub fn start_chained(first: Entry, programs: &[(&str, Entry)]) -> ExitCode {
    run_session_chained(&mut Session::of_process(), first, programs).into()
}

/// [`start`], in `session`.
pub fn run_session(session: &mut Session, program: Entry) -> Outcome {
    run_session_chained(session, program, &[])
}

/// [`start_chained`], in `session`.
pub fn run_session_chained(session: &mut Session, first: Entry, programs: &[(&str, Entry)]) -> Outcome {
    let begin = || {
        state::<Commands>().programs.replace(programs.iter().map(|&(name, _)| name.to_owned()).collect());
        ports::log_on();
        files::sweep_units();

        let arguments = crate::session::run::with_run(|run| run.settings.arguments.clone());
        match &arguments[..] {
            [flag, command] if flag == ports::COMMAND_FLAG => chain(command.as_str(), false),
            _ => {
                state::<Commands>().parameters.replace(arguments.join(" "));
                first()
            }
        }
    };
    launch(session, &PROFILE, begin, programs)
}

/// CHAIN. It never returns a value: it unwinds to the next program, or ends the run.
///
/// A command that names no program goes to the host's shell, if `allow_system`.
pub fn chain<T>(commands: impl Chars, allow_system: bool) -> Result<T> {
    let commands = commands.piece().ascii();
    let mut lines = commands.split_terminator('\r');
    while let Some(line) = lines.next() {
        let command = Command::read(line);
        if line.starts_with(TO_SYSTEM) || !matches!(command, Command::Program { .. }) {
            files::clear_channels().map_err(Stop::untrappable)?;
        }
        match command {
            Command::Nothing => {}
            Command::LogOff => break,
            Command::Host(command) => run_on_host(command, allow_system)?,
            Command::Program { name, parameters } => {
                state::<Commands>().parameters.replace(parameters.to_owned());
                keyboard::type_ahead(lines.map(str::to_owned));
                use_precision(Precision::Digits6);
                matrix::forget_determinant();
                control::reset();
                return Err(Stop::new(Reason::Chain(name.to_owned())));
            }
        }
    }
    Err(crate::language::control::end())
}

/// The program is over by now, so its trap takes none of these errors.
fn run_on_host(command: &str, allow_system: bool) -> Result {
    control::clear_trap();
    if !allow_system {
        return crate::io::host::needs_allow_system(&format!("CHAIN to the host command {command:?}"));
    }
    crate::session::terminal::finish()?;
    crate::session::terminal::message(&format!("#{command}"));
    match crate::io::host::shell(command)? {
        status if status.success() => Ok(()),
        status => Err(Stop::host(format!("the host command {command:?} failed ({status})"))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialects::iris::commands::parameters;
    use crate::dialects::iris::{Number, Variable, failed, input_text, trap};

    fn reason(commands: &str, allow_system: bool) -> Reason {
        state::<Commands>().programs.replace(vec!["ledger".into()]);
        chain::<()>(commands, allow_system).unwrap_err().reason().clone()
    }

    #[test]
    fn a_program_gets_its_parameters_its_input_and_a_fresh_state() {
        use_precision(Precision::Integer);
        trap(0);
        assert_eq!(reason("\x183/Ledger  MAY 1\rfirst\r\rthird\r", false), Reason::Chain("Ledger".into()));
        assert_eq!(parameters(), "MAY 1");
        assert_eq!([(); 3].map(|()| input_text("").unwrap().to_string()), ["first", "", "third"]);
        assert_eq!(Number::default().precision(), Precision::Digits6);
        assert!(!control::trapping());
        assert_eq!(reason("RUN LEDGER", false), Reason::Chain("LEDGER".into()));
    }

    #[test]
    fn a_blank_or_bye_ends_the_run() {
        assert_eq!(["", "  ", "0/bye\rLEDGER"].map(|text| reason(text, false)), [const { Reason::End }; 3]);
    }

    #[test]
    fn no_trap_hides_that_a_host_command_needs_the_flag() {
        trap(0);
        assert!(failed(chain("LIBR", false)).unwrap_err().to_string().contains("--allow-system"));
    }

    #[test]
    #[cfg(unix)]
    fn host_commands_run_in_order_until_a_program_or_a_failure() {
        let folder = crate::session::testing::begin_plain();
        assert_eq!(reason("0/echo a > log\recho b >> log\rLEDGER", true), Reason::Chain("LEDGER".into()));
        assert!(matches!(reason("false\recho c >> log", true), Reason::Fatal(_)));
        assert_eq!(std::fs::read_to_string(folder.path().join("log")).unwrap(), "a\nb\n");
    }
}
