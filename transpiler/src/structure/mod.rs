//! Turns a routine's graph into nested Rust control flow.
//!
//! # Terms
//!
//! A block *dominates* another if every path to that one passes through it. An edge to a block
//! that dominates its source is a *back edge*, and that block is the *head* of a loop. A *join* is
//! a block with several ways in, back edges aside. `flow` has made sure that every cycle has a head.
//!
//! # Method
//!
//! 1. `conditions` merges tests that share a destination into `&&` and `||`.
//! 2. `build` follows Norman Ramsey's "Beyond Relooper" (ICFP 2022). A head becomes a loop, and a
//!    back edge `continue`. A join comes right after a labelled block that holds the code of its
//!    dominator, and an edge to it is a `break` from that block. Any other block stands where its
//!    only edge is. Unlike Ramsey, we put what follows a loop after the loop, not inside it.
//! 3. `tidy` gets rid of most labels: a jump to where control would go anyway is dropped, a
//!    conditional `break` becomes `if` and `else`, and a loop that starts with its test, `while`.
//! 4. `endings` removes a label that leads to a short ending, by repeating that, and `tidy` runs again.
//! 5. `idioms` turns a row of tests on one number into `match`.
//! 6. `declare` gives each local a `let` in the narrowest scope that holds all its uses.

mod build;
mod conditions;
mod declare;
mod endings;
mod idioms;
mod reassigned;
mod steps;
mod tidy;
mod tree;

pub use steps::count_steps;
pub use tree::{Arm, Body, Jump, Label, LoopKind, Node};

use crate::ir::{RoutineId, Unit};
use crate::table::Table;

/// A unit, with the tree of each routine.
pub struct Structured {
    pub unit: Unit,
    pub bodies: Table<RoutineId, Body>,
}

pub fn structure(mut unit: Unit) -> Structured {
    let bodies = unit.routine_ids().map(|routine| structure_routine(&mut unit, routine)).collect();
    Structured { unit, bodies }
}

fn structure_routine(unit: &mut Unit, routine: RoutineId) -> Body {
    conditions::merge(unit, routine);
    let mut body = tidy::tidy(build::build(unit, routine));
    endings::repeat(unit, &mut body, Some(Jump::Return));
    body = idioms::apply(unit, tidy::tidy(body));
    declare::declare(unit, routine, &mut body);
    body
}

#[cfg(test)]
mod same_path;
