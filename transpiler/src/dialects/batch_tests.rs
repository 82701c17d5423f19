//! Card decks and batch streams.

use super::{Dialect, named};
use crate::batch::{Program, Role, Step};
use crate::diagnostic::Diagnostic;
use crate::source::Text;
use crate::translate::{Options, Source, check};
use proptest::prelude::*;

fn dialect(name: &str) -> &'static Dialect {
    named(name).unwrap()
}

/// The steps, and the codes of the diagnostics. `|` ends a row, and the library holds TAX.
fn played(name: &str, rows: &str) -> (Vec<String>, String) {
    let (text, tax) = (Text::new(rows.replace('|', "\n")), Text::new("5 GOTO 9\n9 END\n".to_owned()));
    let plan = dialect(name).plan(&text, &|name| (name == "TAX").then_some(&tax));
    let listed = |program: &Program| {
        let lines = program.lines.iter().map(|line| &plan.appendix.text(&text).as_str()[line.span()]);
        lines.collect::<Vec<_>>().join("|")
    };
    let step = |step: &Step| match step {
        Step::Run { program, input } => {
            let is_its = |saved: &&Program| matches!(saved.role, Role::Saved { job, .. } if job == *program);
            let saved: String =
                plan.programs.iter().filter(is_its).map(|it| format!(" + {}", listed(it))).collect();
            let input: String = input.iter().flatten().map(|line| format!(" <{line}")).collect();
            listed(&plan.programs[*program]) + &saved + &input
        }
        Step::Save { element, lines, .. } => format!("{element} = {}", lines.join("|")),
        Step::System { command, .. } => format!("$ {command}"),
    };
    let codes: Vec<&str> = plan.diagnostics.iter().map(|diagnostic| diagnostic.code.id()).collect();
    (plan.steps.iter().map(step).collect(), codes.join(" "))
}

#[track_caller]
fn stream(rows: &str, steps: &[&str], codes: &str) {
    let (played, reported) = played("os3", rows);
    assert_eq!((played, reported.as_str()), (steps.iter().map(ToString::to_string).collect(), codes));
}

#[test]
fn new_and_delete_take_lines_away() {
    stream("1 STOP|9 END|NEW|8 END|RUN", &["8 END"], "");
    stream("1 STOP|9 END|DELETE|8 END|RU", &["8 END"], "");
    stream("1 A=1|2 A=2|3 A=3|4 A=4|9 END|delete 1, 3 - 8|RUN", &["2 A=2|9 END"], "");
    stream(
        "1 REM X|2 A=2|3 REM \"Y|4 REM \"Y|9 END|DELETE 2-3 \"\"\"Y\"|DELETE \"X\"|RUN",
        &["2 A=2|4 REM \"Y|9 END"],
        "",
    );
}

#[test]
fn bye_loses_the_workspace_and_system_keeps_it() {
    stream("1 STOP|9 END|BYE|BASIC|8 END|RUN|BYE|LOGOFF", &["8 END"], "");
    stream("9 END|SYSTEM|FSTATUS|RESUME|SYSTEM ls -l|RUN", &["$ ls -l", "9 END"], "W0003");
    stream("9 END|RUN|LOGOFF|RUN", &["9 END"], "W0003");
}

#[test]
fn saved_programs_come_back_from_their_own_library() {
    let saves = ["P,A = 1 END", "P,B(KEY),PACK01 = 2 END"];
    stream(
        "1 END|SAVE P,A|NEW|2 END|SAVE P,B(KEY),PACK01|OLD p,a|RUN|RUNOLD P,B",
        &[saves[0], saves[1], "1 END", "2 END"],
        "",
    );
    stream("1 A=1|5 A=5|MERGE TAX,LIB|RUN", &["1 A=1|5 GOTO 9|9 END"], "");
    stream("OLD NONE,LIB|9 END|RUN", &[], "E0045");
    stream("RUNOLD TAX,LIB|RUN", &["5 GOTO 9|9 END"], "E0044");
}

#[test]
fn resequence_changes_only_the_copy_that_it_saves() {
    let copy = "10 ON X GOTO 15, 10|15 END";
    let steps = [&format!("P,L = {copy}"), "1 ON X GOTO 2, 1|2 END", copy];
    stream("1 ON X GOTO 2, 1|2 END|RESEQ 10:5:P,L|RUN|RUNOLD P,L", &steps, "");
    stream("7 END|RESEQUENCE :P,L|RESEQUENCE 50|BYE", &["P,L = 100 END"], "W0003 W0003");
    stream("1 GOTO 7|2 END|RESEQ :P,L|RESEQ 99999:1:P,L|BYE", &[], "E0044 E0044");
}

#[test]
fn a_run_reaches_what_was_saved_before_it() {
    let rows = "1 END|SAVE P,L|NEW|1 CHAIN \"P,L\"|RUN|SAVE M,L|NEW|2 END|SAVE P,L|RUNOLD M,L";
    let steps = played("os3", rows).0;
    assert_eq!([&steps[1], &steps[4]], ["1 CHAIN \"P,L\" + 1 END", "1 CHAIN \"P,L\" + 2 END"]);
}

#[test]
fn statements_after_a_run_s_input_are_edits() {
    stream("1 A=1|9 END|RUN|1|2 A=2|RUN", &["1 A=1|9 END", "2 A=2|9 END"], "");
    stream("1 INPUT A|RUN|5|2 A=2|1|RUN", &["1 INPUT A <5", "2 A=2"], "W0009");
    stream("1 INPUT A|RUN|5|LIST|2 A=2|RUN|6", &["1 INPUT A <5", "1 INPUT A|2 A=2 <6"], "");
}

#[test]
fn input_may_look_like_a_statement_or_a_command() {
    stream("1 LINPUT A$|RUN|2 A=2|RUN|X", &["1 LINPUT A$ <2 A=2", "1 LINPUT A$ <X"], "");
    stream("1 LINPUT A$|RUN|X|2 A=2|BYE", &["1 LINPUT A$ <X <2 A=2"], "");
    stream(
        "1 INPUT A$|RUN|NEW YORK|RUN AWAY|SAVE ME|BYE",
        &["1 INPUT A$ <NEW YORK <RUN AWAY <SAVE ME"],
        "W0009",
    );
    stream("1 INPUT A$|RUN|LIST|QUIT|BYE", &["1 INPUT A$ <LIST <QUIT"], "W0009");
}

#[test]
fn only_a_session_needs_a_run() {
    stream("NEW|9 END|LIST", &["9 END"], "");
    stream("LOGON ME|9 END|SAVE P,L|BYE", &["P,L = 9 END"], "W0003");
}

#[test]
fn nothing_is_skipped_in_silence() {
    stream("9 END|DELETE 9-1|OLD|RUN", &[], "E0044 E0044");
    stream("9 END|SAVE|PRINT X|RUN|LIST|CATALOG", &["9 END"], "W0003 W0003 E0002");
    stream("9 END|RUN|CATALOG|BYE", &["9 END <CATALOG"], "W0003");
    stream("1 )(|NEW|9 END|RUN", &["9 END"], "W0003");
    assert!(played("os3", &format!("9 END{}", "|RUN".repeat(3000))).1.contains("E0009"));
}

#[test]
fn each_job_of_a_deck_has_its_own_lines_and_cards() {
    let deck = "?COMPILE A/B WITH BASIC|?DATA CARDS|1 A=1|?END|?DATA INPUT|7|?END|\
        ?COMPILE C BASIC. SYNTAX|1 A=2|?END|?DATA CARDS|1 A=3|?DATA INPUT|8";
    assert_eq!(
        played("b1700", deck),
        (vec!["1 A=1 <7".into(), "1 A=2".into(), "1 A=3 <8".into()], String::new())
    );
}

#[test]
fn a_card_that_is_not_obeyed_is_reported() {
    for card in
        ["?COMPILE A BASIC SYNTAX", "?COMPILE A COBOL", "?FILE LINE DISK", "?EXECUTE A", "?DATA MASTER"]
    {
        assert_eq!(played("b1700", &format!("{card}|1 END")).1, "W0003", "{card}");
    }
    assert_eq!(played("b1700", "1 A=1|?END|2 END").1, "W0003");
    assert_eq!(played("b1700", "?COMPILE A BASIC|?COMPILE B BASIC|1 END").1, "E0044");
}

fn source(name: &str, text: &str) -> Source {
    Source { path: name.into(), bytes: text.replace('|', "\n").into_bytes(), ..Source::default() }
}

#[test]
fn an_error_is_reported_once_and_at_the_command_that_loads_its_line() {
    let sources = [
        source("night.bas", "OLD TAX,L|9|7 GOTO 3|8 END|RUN|6 A=1|RUN"),
        source("tax.bas", "5 GOTO 9|9 END"),
    ];
    let report =
        check(&sources, Options { dialect: Some(dialect("os3")), ..Options::default() }).reports.remove(0);
    let shown = |it: &Diagnostic| (report.text.position(it.span.start).0, it.line, it.message.clone());
    assert_eq!(
        report.diagnostics.iter().map(shown).collect::<Vec<_>>(),
        [(1, Some(5), "in TAX: there is no line 9".into()), (3, Some(7), "there is no line 3".into())]
    );
}

#[test]
fn a_stream_s_dialect_is_that_of_what_any_of_its_runs_needs() {
    let night = source("night.bas", "9 END|RUN|NEW|1 CHAIN \"NEXT,L\"|9 END|RUN|RUNOLD TAX,L|BYE");
    let sources = [night, source("next.bas", "1 A=1|9 END"), source("tax.bas", "1 A=2|9 END")];
    for report in check(&sources, Options::default()).reports {
        assert_eq!(report.dialect.name, "os3", "{}", report.path.display());
        assert!(report.missing.is_empty());
    }
}

const ROWS: &str = "LOGON A|BASIC|NEW|RUN|RUN|LIST 1-2|BYE|SAVE P,L|SAVE S,L|OLD P,L|OLD TAX,L|MERGE TAX,L|RUNOLD P,L|\
    RESEQ 1:1:P,L|DELETE 1|SYSTEM|RESUME|SYSTEM é|é||1|1 INPUT A|2 CHAIN A$|2 CHAIN \"P\"|3 LIBRARY \"L\"|4 CALL \"S\"|\
    1 SUB \"S\"|9 SUBEND|9 END|9 END|9 END|?COMPILE A BASIC|?END|?DATA INPUT|?DATA CARDS";

proptest! {
    #![proptest_config(crate::seeded(1500))]

    #[test]
    fn any_stream_or_deck_is_translated_or_refused_in_its_own_text(
        rows in proptest::collection::vec(proptest::sample::select(ROWS.split('|').collect::<Vec<_>>()), 0..9),
        name in proptest::sample::select(&["os3", "os3", "b1700", "detected"][..]),
        defer_errors: bool,
    ) {
        let stream = Source { defer_errors, ..source("a.bas", &rows.join("|")) };
        let sources = [stream, source("tax.bas", "5 GOTO 9|9 END")];
        let dialect = named(name);
        let checked = check(&sources, Options { dialect, ..Options::default() });

        let report = &checked.reports[0];
        prop_assert!(report.diagnostics.iter().all(|it| report.text.as_str().get(it.span.clone()).is_some()));
        prop_assert!(checked.has_errors() || checked.generate().is_ok());
    }
}
