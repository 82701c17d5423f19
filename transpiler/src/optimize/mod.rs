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
mod integer_variables;
mod integers;
mod literals;
mod liveness;
mod ranges;
mod remark_names;
mod sections;
mod sequence;
mod signatures;
mod usage;
mod webs;

pub use remark_names::title;
pub use signatures::{Receiver, Traits, stores_by_index};

use crate::ir::{RoutineId, Unit, VarId};
use liveness::Liveness;
use usage::Usage;

pub fn optimize(unit: &mut Unit) {
    dead_stores::remove_self_assignments(unit);
    captures::pass_as_arguments(unit);
    let usage = Usage::new(unit);
    let live = Liveness::new(unit, &usage);
    let loops = for_loops::find(unit, &usage);
    ranges::annotate(unit, &usage, &live);
    for_loops::count(unit, &live, loops);
    attempts::simplify(unit);

    let usage = Usage::new(unit);
    let live = Liveness::new(unit, &usage);
    let read_first = live.at(Liveness::start(unit[RoutineId::BODY].entry));
    let set_first =
        usage.tracked.ones().map(VarId).filter(|variable| !read_first.contains(variable)).collect();
    let families = webs::split(unit, &usage, &live);
    integer_variables::choose(unit, &families);
    integers::rewrite(unit);
    constants::drop_certain_flags(unit);
    dead_stores::remove(unit);
    crate::flow::simplify(unit);
    arguments::inline(unit);
    literals::borrow(unit);
    constants::extract(unit, &set_first);
    sections::split_off(unit);
    sequence::separate_borrows(unit);
    crate::flow::simplify(unit);
}
