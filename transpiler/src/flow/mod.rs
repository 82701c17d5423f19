//! Makes a unit's graph fit for Rust: divides it into functions, and gives each loop one entry.
//!
//! Afterwards every block belongs to exactly one routine, no `Exit::Gosub` is left, and each
//! routine's graph is reducible. Whatever state that takes is in ordinary variables, so the later
//! stages see exactly the paths that rustc will see.

mod calls;
mod cleanup;
mod escapes;
mod gosub_stack;
mod layout;
mod owners;
mod reduce;
mod routines;
#[cfg(test)]
mod tests;

pub use calls::{call_graph, callees_first, drop_uncalled};
pub use cleanup::simplify;
pub use layout::Layout;

use crate::ir::{Exit, SwitchKind, Unit};

pub fn divide(unit: &mut Unit) {
    cleanup::demote_endless_gosubs(unit);
    cleanup::drop_unreached(unit);
    simplify(unit);

    gosub_stack::inline_in_functions(unit);
    routines::extract(unit);
    simplify(unit);

    cleanup::drop_empty_calls(unit);
    drop_uncalled(unit);
    simplify(unit);

    for routine in unit.routine_ids() {
        reduce::make_reducible(unit, routine);
    }
    simplify(unit);
    for routine in unit.routine_ids() {
        reduce::limit_nesting(unit, routine);
    }
}

/// How many cases the code tells apart by a state, because structured Rust cannot express the
/// jumps: the arms of each dispatch, and each line that an abandoned GOSUB can lead to.
pub fn dispatch_states(unit: &Unit) -> usize {
    let mut escapes = std::collections::HashSet::new();
    let mut arms = 0;
    for block in &unit.blocks {
        match &block.exit {
            Exit::Switch(switch) if switch.kind == SwitchKind::Dispatch => arms += switch.cases.len() + 1,
            Exit::Escape { code, .. } => _ = escapes.insert(code),
            _ => {}
        }
    }
    arms + escapes.len()
}
