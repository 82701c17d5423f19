//! Finds out what the Rust can be told about variables, and rewrites the graph to say it.
//!
//! A FOR loop becomes a counted loop, each independent use of a variable becomes a variable of its
//! own with the narrowest home, whole numbers become `i64`, and checks that cannot fail go.
//! Last, a long routine is divided into functions.

mod arguments;
mod attempts;
mod captures;
mod constants;
mod evaluate;
mod for_loops;
mod gist;
mod idle_stores;
mod literals;
mod liveness;
mod ranges;
mod sections;
mod sequence;
mod traits;
mod usage;
mod webs;
mod whole;
mod whole_variables;

pub use gist::title;
pub use traits::{Receiver, Traits, stores_by_index};

use crate::ir::{RoutineId, Unit, VarId};
use liveness::Liveness;
use usage::Usage;

pub fn analyse(unit: &mut Unit) {
    idle_stores::remove_self_assignments(unit);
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
    whole_variables::choose(unit, &families);
    whole::rewrite(unit);
    constants::drop_certain_flags(unit);
    idle_stores::remove(unit);
    crate::flow::simplify(unit);
    arguments::inline(unit);
    literals::borrow(unit);
    constants::extract(unit, &set_first);
    sections::split_off(unit);
    sequence::separate_borrows(unit);
    crate::flow::simplify(unit);
}
