//! The tests of a crate that depends on the programs in `basic/`. `tests/cli/library.rs` builds and runs it.
//!
//! The main program of each dialect reads a number first: 1 prints, 2 fails, 3 loops, and the rest are its own.

use programs::basic_runtime::{Clock, Console, DateTime, Outcome, RunErrorKind, Session};
use programs::{burroughs, business, caller, deck, gw, minimal, stream, univac};
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::Duration;

type Program = fn(&mut Session) -> Outcome;

const SIX: [Program; 6] =
    [minimal::run_in, gw::run_in, caller::run_in, univac::run_in, business::run_in, burroughs::run_in];
const NOON: DateTime = DateTime::new(1983, 8, 30, 12, 0, 0);

/// A session that makes this choice, with a data folder of its own.
fn choosing(choice: u8) -> Session {
    Session::in_memory(format!("{choice}\n")).data_folder(folder())
}

fn folder() -> PathBuf {
    let name = format!("data-{:?}", std::thread::current().id());
    std::fs::create_dir_all(&name).unwrap();
    name.into()
}

#[track_caller]
fn printed(program: Program, mut session: Session) -> String {
    let outcome = program(&mut session);
    assert_eq!((outcome.status, outcome.error), (0, None));
    session.stdout()
}

#[track_caller]
fn assert_ended_by_limit(program: Program, mut session: Session) -> String {
    let outcome = program(&mut session);
    assert_eq!((outcome.status, outcome.error.map(|error| error.kind)), (1, Some(RunErrorKind::Limit)));
    assert!(!session.stdout().contains("TRAPPED"));
    session.stdout()
}

#[test]
fn each_run_starts_afresh_with_the_input_that_is_left() {
    for program in SIX {
        let once = printed(program, choosing(1));
        assert!(once.contains("FINE"), "{once}");

        let mut session = Session::in_memory("1\n".repeat(200)).data_folder(folder());
        assert!((0..200).all(|_| program(&mut session).status == 0));
        assert_eq!(session.stdout(), once.repeat(200));
        assert_eq!(program(&mut session).error.unwrap().kind, RunErrorKind::EndOfInput);
    }
}

#[test]
fn sessions_on_several_threads_share_nothing() {
    let expected = SIX.map(|program| printed(program, choosing(1)));
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| {
                for (program, expected) in SIX.into_iter().zip(&expected).cycle().take(60) {
                    assert_eq!(program(&mut choosing(2)).status, 1);
                    assert_eq!(printed(program, choosing(1)), *expected);
                }
            });
        }
    });
}

#[test]
fn an_error_is_a_value() {
    for (program, line) in SIX.into_iter().zip([200, 200, 200, 210, 200, 200]) {
        let mut session = choosing(2);
        let outcome = program(&mut session);
        let error = outcome.error.unwrap();
        assert_eq!((outcome.status, error.kind, error.line), (1, RunErrorKind::Program, Some(line)));
        assert!(session.stderr().contains(&error.message));
    }

    assert_eq!(gw::run_in(&mut choosing(2)).error.unwrap().number, Some(5));
    assert_eq!(business::run_in(&mut choosing(2)).error.unwrap().number, Some(15));
    assert!(printed(gw::run_in, choosing(9)).ends_with("ON\n"), "a trapped error is none");
}

#[test]
fn a_value_of_data_that_was_edited_in_the_rust_is_checked() {
    let error = programs::table::run_in(&mut choosing(0)).error.unwrap();
    assert!(error.line == Some(40) && error.message.contains("subscript"), "{error}");
}

#[test]
fn both_limits_end_every_way_to_run_for_ever() {
    let others: [(Program, &[u8]); 4] = [
        (minimal::run_in, &[5]),
        (gw::run_in, &[4, 5, 8, 10]),
        (caller::run_in, &[4, 6, 7]),
        (business::run_in, &[4, 7]),
    ];
    for (program, choices) in SIX.map(|program| (program, &[3][..])).into_iter().chain(others) {
        for &choice in choices {
            assert_ended_by_limit(program, choosing(choice).step_limit(5000));
            assert_ended_by_limit(program, choosing(choice).time_limit(Duration::from_millis(20)));
        }
    }
}

#[test]
fn a_step_is_a_pass_or_a_line_of_input() {
    assert!(printed(minimal::run_in, choosing(4).step_limit(101)).contains("5050"));
    assert_ended_by_limit(minimal::run_in, choosing(4).step_limit(100));
}

#[test]
fn a_limit_closes_the_files_in_the_data_folder() {
    assert_ended_by_limit(gw::run_in, choosing(6).step_limit(10));
    assert_eq!(std::fs::read_to_string(folder().join("NOTE")).unwrap().trim_end(), "KEPT");
}

#[test]
fn a_batch_runs_all_its_steps_unless_a_limit_is_reached() {
    for batch in [stream::run_in, deck::run_in] {
        let whole = printed(batch, choosing(0));
        assert!(whole.contains(" 2") && whole.contains("LAST"), "{whole}");

        let part = assert_ended_by_limit(batch, choosing(0).step_limit(100));
        assert!(part.contains(" 2") && !part.contains("LAST"), "{part}");
    }
}

#[test]
fn a_program_chains_within_its_session() {
    assert!(printed(univac::run_in, choosing(4)).ends_with("SEQUEL\n"));
}

#[test]
fn the_builders_reach_the_program() {
    let [first, again, other] = [1, 1, 2].map(|seed| printed(minimal::run_in, choosing(6).seed(seed)));
    assert!(first == again && first != other);

    let session = choosing(5).user("ADA").arguments(["one", "two"]).clock(NOON);
    assert_eq!(printed(caller::run_in, session), "? 5\nADA  2 two 08/30/83\n");
    assert!(printed(gw::run_in, choosing(7).clock(NOON)).ends_with("08-30-1983 12:00:00\n"));
    assert!(printed(business::run_in, choosing(5).port(7).arguments(["A", "B"])).ends_with(" 7 A B\n"));
}

/// Lets a pause pass at once, and adds it up.
struct Hurried(Arc<Mutex<Duration>>);

impl Clock for Hurried {
    fn now(&self) -> DateTime {
        NOON
    }

    fn sleep(&self, duration: Duration) {
        *self.0.lock().unwrap() += duration;
    }
}

#[test]
fn the_callers_clock_lets_pauses_pass() {
    let slept = Arc::new(Mutex::new(Duration::ZERO));
    assert!(printed(business::run_in, choosing(6).clock(Hurried(slept.clone()))).contains("AWAKE"));
    assert!(*slept.lock().unwrap() > Duration::from_secs(30));

    assert_ended_by_limit(business::run_in, choosing(6).time_limit(Duration::from_millis(20)));
}

/// Gives the same answer to every question, and keeps what it is told.
struct Parrot {
    answer: &'static str,
    heard: Arc<Mutex<String>>,
}

impl Console for Parrot {
    fn read_line(&mut self) -> std::io::Result<Option<String>> {
        Ok(Some(self.answer.to_owned()))
    }

    fn print(&mut self, text: &str) -> std::io::Result<()> {
        self.heard.lock().unwrap().push_str(text);
        Ok(())
    }

    fn report(&mut self, text: &str) {
        self.heard.lock().unwrap().push_str(text);
    }
}

#[test]
fn the_callers_console_is_asked_and_told() {
    for program in SIX {
        for (choice, answer) in [(1, "1"), (2, "2")] {
            let mut in_memory = choosing(choice);
            let expected = program(&mut in_memory);

            let heard = Arc::new(Mutex::new(String::new()));
            let outcome = program(&mut choosing(0).console(Parrot { answer, heard: heard.clone() }));
            assert_eq!(outcome, expected);
            assert_eq!(*heard.lock().unwrap(), in_memory.stdout() + &in_memory.stderr());
        }
    }
}

#[test]
fn a_limit_ends_a_question_that_is_answered_wrongly_for_ever() {
    // The B 1700 does not ask again.
    for &program in &SIX[..5] {
        let console = Parrot { answer: "WHAT", heard: Arc::default() };
        assert_ended_by_limit(program, choosing(0).console(console).step_limit(50));
    }
}
