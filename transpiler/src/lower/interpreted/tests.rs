//! What the analyses find in small programs, and that only what they cannot settle is left to the run.

use super::{Paths, Way, possible_values};
use crate::dialects::{self, testing};
use crate::lower::{Catalog, Circle, Lowerer, Options, SourceFile, StepId, split_all};
use crate::source::{Text, listing};
use crate::syntax::ast::{Kind, Role};
use std::collections::BTreeSet;

/// The lines are numbered from 1, and have `|` between them.
fn analysed<T>(dialect: &str, lines: &str, ask: impl FnOnce(&Lowerer, &Paths) -> T) -> T {
    let rules = dialects::named(dialect).unwrap().semantics;
    let text = Text::new(testing::numbered(lines));
    let parsed = crate::syntax::parse(&text, &listing(&text, &rules.grammar.lines).lines, rules.grammar);
    assert!(parsed.diagnostics.is_empty(), "{:?}", parsed.diagnostics);

    let files = [SourceFile {
        stem: "test",
        rules,
        text: &text,
        lines: &parsed.lines,
        input: None,
        name: "test.bas",
        folder: "".as_ref(),
        mode: Default::default(),
        is_public: true,
        circle: Circle { source: 0, job: 0 },
    }];
    let (programs, mut findings) = split_all(&files);
    let catalog = Catalog::new(&files, &programs);
    let mut lowerer = Lowerer::new(0, &catalog, Options::default(), &mut findings[0]);
    lowerer.analyse();
    ask(&lowerer, &lowerer.paths())
}

fn step(lowerer: &Lowerer, line: u32) -> StepId {
    lowerer.outline.step_of(line).unwrap()
}

fn lines_of(lowerer: &Lowerer, steps: impl IntoIterator<Item = StepId>) -> Vec<u32> {
    let lines = steps.into_iter().filter_map(|step| lowerer.outline.steps.get(step)).map(|it| it.line.number);
    lines.collect::<BTreeSet<_>>().into_iter().collect()
}

/// The lines of the FORs that a NEXT may go on with, and whether it has to ask at run time.
fn loops_of_next(dialect: &str, lines: &str, next: u32) -> (Vec<u32>, bool) {
    analysed(dialect, lines, |lowerer, paths| {
        let next = step(lowerer, next);
        let heads = paths.running.candidates(next).iter().map(|running| running.head());
        (lines_of(lowerer, heads), paths.running.is_uncertain(next))
    })
}

/// The lines that arm the traps which an error on this line may meet.
fn traps_at(dialect: &str, lines: &str, line: u32) -> Vec<u32> {
    analysed(dialect, lines, |lowerer, paths| lines_of(lowerer, paths.armed[step(lowerer, line)].to_vec()))
}

fn rust(dialect: &str, lines: &str) -> String {
    let checked = testing::checked(dialect, lines);
    assert!(!checked.has_errors(), "{lines}");
    checked.generate().unwrap().files.into_values().collect()
}

const TWO_FORS_ONE_NEXT: &str =
    "INPUT X|IF X GOTO 5|FOR I=1 TO 3|GOTO 6|FOR I=5 TO 9|NEXT I|FOR J=1 TO 2|NEXT J";

#[test]
fn nested_loops_are_paired_for_certain() {
    for dialect in ["iris", "microsoft"] {
        let lines = "FOR I=1 TO 3|FOR J=1 TO 3|NEXT J|NEXT I";
        assert_eq!(loops_of_next(dialect, lines, 3), (vec![2], false));
        assert_eq!(loops_of_next(dialect, lines, 4), (vec![1], false));
    }
}

#[test]
fn a_next_that_two_fors_reach_asks_at_run_time() {
    assert_eq!(loops_of_next("iris", TWO_FORS_ONE_NEXT, 6), (vec![3, 5], true));
    assert_eq!(loops_of_next("iris", TWO_FORS_ONE_NEXT, 8), (vec![7], false));
}

#[test]
fn a_loop_may_have_two_nexts() {
    let lines = "FOR I=1 TO 3|IF I=2 GOTO 5|NEXT I|END|NEXT I";
    assert_eq!(loops_of_next("iris", lines, 3), (vec![1], false));
    assert_eq!(loops_of_next("iris", lines, 5), (vec![1], false));
}

#[test]
fn a_jump_into_a_loop_makes_its_next_uncertain() {
    let lines = "INPUT X|IF X GOTO 4|FOR I=1 TO 3|PRINT I|NEXT I";
    for dialect in ["iris", "microsoft"] {
        assert_eq!(loops_of_next(dialect, lines, 5), (vec![3], true));
    }
}

#[test]
fn a_loop_outlives_a_subroutine_and_an_inner_loop_left_early() {
    let lines = "FOR I=1 TO 3|GOSUB 8|FOR J=1 TO 3|IF J=2 GOTO 6|NEXT J|NEXT I|END|RETURN";
    assert_eq!(loops_of_next("microsoft", lines, 6), (vec![1], false));
}

#[test]
fn only_a_program_with_an_uncertain_next_keeps_a_stack_of_loops() {
    assert!(rust("iris", TWO_FORS_ONE_NEXT).contains("ForStack"));
    assert!(!rust("iris", "FOR I=1 TO 3|PRINT I|NEXT I").contains("ForStack"));
}

#[test]
fn a_gosub_has_a_way_in_and_a_way_over() {
    analysed("microsoft", "GOSUB 4|END|PRINT|RETURN", |lowerer, paths| {
        let reached =
            |wanted: fn(Way) -> bool| lines_of(lowerer, paths.reach(StepId::FIRST, wanted, |_| true));

        assert_eq!(reached(Way::keeps_depth), [1, 2]);
        assert_eq!(reached(|way| way == Way::Call), [1, 4]);
        assert_eq!(reached(|way| !matches!(way, Way::Over(_))), [1, 2, 4]);
    });
}

#[test]
fn a_return_that_skips_leads_past_the_next_statement() {
    let reached = |lines| {
        analysed("iris", lines, |lowerer, paths| {
            lines_of(lowerer, paths.reach(StepId::FIRST, Way::keeps_depth, |_| true))
        })
    };

    assert_eq!(reached("GOSUB 4|END|STOP|RETURN"), [1, 2]);
    assert_eq!(reached("GOSUB 4|END|STOP|RETURN 1"), [1, 3]);
}

#[test]
fn a_variable_has_the_values_that_the_program_gives_it() {
    let values = |lines| {
        analysed("iris", lines, |lowerer, _| {
            let Kind::ReturnSkipping(count) = lowerer.outline[StepId::FIRST].kind else { panic!() };
            possible_values(&lowerer.outline, count)
        })
    };

    assert_eq!(values("RETURN K|LET K=2|LET K=-1"), Some(-1..=2));
    assert_eq!(values("RETURN 1+SGN(X)|INPUT X"), Some(0..=2));
    assert_eq!(values("RETURN K|INPUT K"), None);
    assert_eq!(values("RETURN K|LET K=K+1"), None);
}

#[test]
fn a_trap_holds_from_where_it_is_armed_but_not_in_its_handler() {
    let lines = "X=1/Y|ON ERROR GOTO 7|X=1/Y|ON ERROR GOTO 0|X=1/Y|END|X=1/Y|RESUME NEXT";
    let traps = [1, 3, 5, 7].map(|line| traps_at("microsoft", lines, line));
    assert_eq!(traps, [vec![], vec![2], vec![], vec![]]);
}

#[test]
fn a_step_may_meet_either_of_two_traps() {
    let lines = "IF ERR 0 GOTO 6|IF X GOTO 4|IF ERR 0 GOTO 7|INPUT X|END|STOP|STOP";
    assert_eq!(traps_at("iris", lines, 4), [1, 3]);
}

#[test]
fn traps_that_arm_the_same_handler_are_one() {
    let lines = "ON ERROR GOTO 6|IF X GOTO 4|ON ERROR GOTO 6|X=1/Y|END|RESUME NEXT";
    assert_eq!(traps_at("microsoft", lines, 4), [1]);
}

#[test]
fn a_trap_armed_in_a_subroutine_holds_after_it() {
    assert_eq!(traps_at("microsoft", "GOSUB 4|X=1/Y|END|ON ERROR GOTO 6|RETURN|RESUME NEXT", 2), [4]);
}

/// Whether a DIM has certainly, and whether it has possibly, been executed before a line.
fn is_dimensioned(lines: &str, line: u32) -> (bool, bool) {
    analysed("microsoft", lines, |lowerer, paths| {
        let outline = &lowerer.outline;
        let dims = || outline.kinds().map(|(_, kind)| vec![(); usize::from(matches!(kind, Kind::Dim(_)))]);
        let clears = |step: StepId, _: &()| outline[step].kind.has_role(Role::Clear);

        let at = step(lowerer, line);
        (paths.certain(dims(), clears).holds(at, &()), paths.possible(dims(), clears).holds(at, &()))
    })
}

#[test]
fn a_dim_is_certain_only_if_every_path_has_it() {
    assert_eq!(is_dimensioned("PRINT|DIM A(5)", 1), (false, false));
    assert_eq!(is_dimensioned("DIM A(5)|PRINT", 2), (true, true));
    assert_eq!(is_dimensioned("IF X THEN DIM A(5)|PRINT", 2), (false, true));
    assert_eq!(is_dimensioned("DIM A(5)|CLEAR|PRINT", 3), (false, false));
}

#[test]
fn a_dim_stays_certain_over_a_subroutine_that_is_called_before_it_too() {
    let lines = "GOSUB 6|DIM A(5)|GOSUB 6|PRINT|END|RETURN";
    assert_eq!(is_dimensioned(lines, 4), (true, true));
    assert_eq!(is_dimensioned(lines, 6), (false, true));
}

#[test]
fn a_function_is_uncertain_if_it_has_two_defs_or_may_be_called_before_its_own() {
    let count =
        |lines| analysed("microsoft", lines, |lowerer, _| lowerer.interpreted.uncertain_functions.len());

    assert_eq!(count("DEF FNA(X)=FNB(X)|DEF FNB(X)=X|PRINT FNA(1)"), 0);
    assert_eq!(count("DEF FNA(X)=FNB(X)|PRINT FNA(1)|DEF FNB(X)=X"), 1);
    assert_eq!(count("DEF FNA(X)=1|DEF FNA(X)=2|PRINT FNA(1)"), 1);
}
