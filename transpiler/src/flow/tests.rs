//! What shape small graphs get. `structure::same_path` checks that any graph keeps its meaning.

use super::{Layout, dispatch_states, divide, simplify};
use crate::ir::{
    Block, BlockId, Exit, Expr, Op, Position, Region, Routine, RoutineId, RoutineKind, Scope, Type, Unit,
    common,
};

/// A unit with a block for each of these comma-separated statements, on lines 1, 2 and so on.
///
/// `work N` stands for N statements, each of which assigns its line. `if N` jumps or goes on.
fn unit(program: &str) -> Unit {
    let mut unit = Unit { is_main: true, ..Unit::default() };
    let (flag, mark) = (
        unit.add_variable("flag", Type::Bool, Scope::Unit),
        unit.add_variable("mark", Type::Integer, Scope::Unit),
    );

    for (order, text) in program.split(", ").enumerate() {
        let (word, number) = text.split_once(' ').map_or((text, 1), |(word, n)| (word, n.parse().unwrap()));
        let (line, target, next) = (order as u32 + 1, BlockId::new(number - 1), BlockId::new(order + 1));
        let work = unit.assign(mark, Expr::whole(line.into())).on_line(line);
        let (statements, exit) = match word {
            "work" => (vec![work; number], Exit::Goto(next)),
            "goto" => (Vec::new(), Exit::Goto(target)),
            "if" => (Vec::new(), Exit::branch(unit.read(flag).on_line(line), target, next)),
            "gosub" => (Vec::new(), Exit::Gosub { target, next, line }),
            "return" => (Vec::new(), Exit::Return(line)),
            "end" => (Vec::new(), Exit::End),
            _ => panic!("{word} is no statement"),
        };
        unit.add_block(Block { statements, exit, line, order: order as u32, source: Some(text.into()) });
    }

    let entry = unit.add_beside(BlockId::new(0), Vec::new(), Exit::Goto(BlockId::new(0)));
    unit.add_routine(Routine::new(RoutineKind::Body, entry));
    unit
}

fn divided(program: &str) -> Unit {
    let mut unit = unit(program);
    divide(&mut unit);
    assert!(unit.routine_ids().all(|routine| Layout::new(&unit, routine).is_some()));
    unit
}

/// For each routine, the lines of its `work`, once for each copy.
fn work_by_routine(unit: &Unit) -> Vec<Vec<u32>> {
    let lines_of = |routine| {
        let mut lines = Vec::new();
        for block in Region::of_routine(unit, routine) {
            let is_work = |statement: &&Expr| statement.assignment().is_some_and(|(id, _)| !unit[id].hidden);
            let mut own: Vec<u32> =
                unit[block].statements.iter().filter(is_work).map(|work| work.line).collect();
            own.dedup();
            lines.append(&mut own);
        }
        lines.sort_unstable();
        lines
    };
    unit.routine_ids().map(lines_of).collect()
}

fn has(unit: &Unit, op: &Op) -> bool {
    unit.exprs().any(|expr| expr.any(&mut |part| part.op == *op))
}

#[test]
fn a_gosub_target_becomes_a_routine() {
    let unit = divided("work, gosub 5, gosub 5, end, work, return");
    assert_eq!(work_by_routine(&unit), [[1], [5]]);
    assert_eq!(dispatch_states(&unit), 0);
}

#[test]
fn a_long_shared_ending_is_called_and_a_short_one_copied() {
    let program = |length| format!("gosub 4, gosub 6, end, work, goto 7, work, work {length}, return");
    assert_eq!(work_by_routine(&divided(&program(9))), [vec![], vec![4], vec![6], vec![7]]);
    assert_eq!(work_by_routine(&divided(&program(1))), [vec![], vec![4, 7], vec![6, 7]]);
}

#[test]
fn a_gosub_that_never_returns_is_a_counted_jump() {
    let unit = divided("work, gosub 4, end, work, goto 1");
    assert_eq!(work_by_routine(&unit), [[1, 4]]);
    assert!(has(&unit, &Op::Runtime(&common::ABANDON_GOSUB)));
}

#[test]
fn a_lone_return_needs_no_call() {
    assert_eq!(work_by_routine(&divided("gosub 4, work, end, return")), [[2]]);
}

#[test]
fn only_a_routine_that_calls_itself_is_recursive() {
    let unit = divided("gosub 3, end, if 6, gosub 3, gosub 7, return, work, return");
    assert_eq!(Vec::from_iter(unit.routines.iter().map(|routine| routine.recursive)), [false, true, false]);
}

#[test]
fn a_jump_back_to_the_body_escapes_through_every_caller() {
    // Line 1 is a menu, which calls 4, which calls 7, which may go back to the menu.
    let unit = divided("work, gosub 4, goto 1, gosub 7, work, return, work, if 1, return");
    assert_eq!(work_by_routine(&unit), [[1], [5], [7]]);
    assert_eq!(Vec::from_iter(unit.routines.iter().map(|routine| routine.escapes)), [false, true, true]);
    assert_eq!(dispatch_states(&unit), 1);
}

#[test]
fn a_shared_way_to_the_end_is_a_routine_and_no_escape() {
    let unit = divided("if 6, gosub 4, end, if 6, return, work 9, end");
    assert_eq!(work_by_routine(&unit), [vec![], vec![], vec![6]]);
    assert_eq!(dispatch_states(&unit), 0);
}

#[test]
fn a_return_that_the_body_falls_into_is_an_error() {
    let unit = divided("gosub 2, work 9, return");
    assert!(has(&unit, &Op::Runtime(&common::RETURN_WITHOUT_GOSUB)));
    assert_eq!(work_by_routine(&unit), [vec![], vec![2]]);
}

#[test]
fn subroutines_that_jump_into_each_other_share_a_routine() {
    let unit = divided("gosub 4, gosub 7, end, work 20, if 7, return, work 20, if 4, return");
    assert_eq!(work_by_routine(&unit), [vec![], vec![4, 7]]);
    assert!(!unit.routines[1].recursive);
}

#[test]
fn a_side_entry_of_a_loop_gets_a_copy_if_that_is_short() {
    let unit = divided("if 3, work, work 20, if 2, end");
    assert_eq!(work_by_routine(&unit), [[2, 2, 3]]);
    assert_eq!(dispatch_states(&unit), 0);
}

#[test]
fn a_side_entry_of_a_loop_gets_a_state_if_a_copy_would_be_long() {
    let unit = divided("if 3, work 20, work 20, if 2, end");
    assert_eq!(work_by_routine(&unit), [[2, 3]]);
    assert_eq!(dispatch_states(&unit), 2);
}

#[test]
fn dead_code_becomes_a_comment_on_what_follows() {
    let unit = divided("goto 3, work 2, work, end");
    assert_eq!(work_by_routine(&unit), [[3]]);
    assert!(has(&unit, &Op::Unreached("work 2".into())));
}

#[test]
fn a_cycle_of_empty_blocks_stays_a_loop() {
    let mut unit = unit("goto 2, goto 3, goto 2");
    simplify(&mut unit);
    let layout = Layout::new(&unit, RoutineId::BODY).unwrap();
    assert!(layout.blocks.ids().any(|node| layout.is_head(node)));
}

#[test]
fn the_layout_finds_nested_loops_and_refuses_two_entries() {
    let nested = unit("work, work, if 2, if 1, end");
    let layout = Layout::new(&nested, RoutineId::BODY).unwrap();
    let node = |line: usize| layout.position_of[&BlockId::new(line - 1)];
    let loops_around = |line| layout.loops_around(node(line)).collect::<Vec<Position>>();

    assert_eq!(loops_around(3), [node(2), node(1)]);
    assert_eq!(loops_around(4), [node(1)]);
    assert_eq!(loops_around(5), []);
    assert_eq!((layout.dominator[node(5)], layout.nesting()), (node(4), 2));
    assert!(Layout::new(&unit("if 3, work, work, goto 2"), RoutineId::BODY).is_none());
}
