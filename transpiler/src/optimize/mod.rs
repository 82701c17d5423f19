//! Finds out what the Rust can be told about variables, and rewrites the graph to say it.
//!
//! A FOR loop becomes a counted loop, each independent use of a variable becomes a variable of its
//! own with the narrowest home, whole numbers become `i64`, and checks that cannot fail go.
//! Last, a long routine is divided into functions.

mod arguments;
mod attempts;
mod captures;
mod constants;
mod dead_stores;
mod evaluate;
mod for_loops;
mod gosub_depth;
mod integer_variables;
mod integers;
mod literals;
mod liveness;
mod parameters;
mod protocol;
mod ranges;
mod remark_names;
mod sections;
mod sequence;
mod signatures;
mod usage;
mod webs;

pub use remark_names::title;
pub use sections::Refusal;
pub use signatures::{Needs, Receiver, stores_by_index};

use crate::flow;
use crate::ir::{RoutineId, Unit, VarId};
use liveness::Liveness;
use std::collections::HashSet;
use usage::Usage;

/// Gives the functions that the names file asks for and that cannot be made.
pub fn optimize(unit: &mut Unit) -> Vec<Refusal> {
    gosub_depth::leave_to_runtime(unit);
    dead_stores::remove_self_assignments(unit);
    captures::pass_as_arguments(unit);
    find_ranges(unit);
    attempts::simplify(unit);

    let set_first = split_variables(unit);
    integers::rewrite(unit);
    constants::drop_certain_flags(unit);
    dead_stores::remove(unit);
    flow::simplify(unit);

    arguments::inline(unit);
    literals::borrow(unit);
    constants::extract(unit, &set_first);
    protocol::share(unit);

    let refusals = sections::split_off(unit);
    parameters::drop_needless(unit);
    sequence::separate_borrows(unit);
    flow::simplify(unit);
    if let Some(shorten) = unit.last_rewrite {
        shorten(unit);
    }
    refusals
}

/// Gives each expression its range, and makes counted loops of the FOR loops that allow it.
fn find_ranges(unit: &mut Unit) {
    let usage = Usage::new(unit);
    let live = Liveness::new(unit, &usage);
    let loops = for_loops::find(unit, &usage);
    ranges::annotate(unit, &usage, &live);
    for_loops::count(unit, &live, loops);
}

/// Gives each independent use of a variable its home and type. The result is the BASIC variables
/// that no path reads before it assigns them.
fn split_variables(unit: &mut Unit) -> HashSet<VarId> {
    let usage = Usage::new(unit);
    let live = Liveness::new(unit, &usage);
    let read_first = live.at(Liveness::start(unit[RoutineId::BODY].entry));
    let set_first =
        unit.variable_ids().filter(|id| usage.is_tracked(*id) && !read_first.contains(id)).collect();

    let families = webs::split(unit, &usage, &live);
    integer_variables::choose(unit, &families);
    set_first
}
