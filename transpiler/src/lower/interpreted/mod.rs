//! What an interpreter settled only as it ran: which FOR a NEXT belongs to, where a RETURN leads,
//! which error trap is armed, and which DIM or DEF has been executed.
//!
//! `paths` works out every way that control can take between the steps. From that we learn where
//! the answer is the same on all of them, which is nearly everywhere, and there the Rust is as
//! plain as in any other dialect. Only the rest asks at run time.
//!
//! `paths`, `running_loops`, `armed`, `certainty` and `values` find things out. `loop_stack`,
//! `returns`, `traps` and `resume` add the code.

mod armed;
mod certainty;
mod loop_stack;
mod paths;
mod resume;
mod returns;
mod running_loops;
#[cfg(test)]
mod tests;
mod traps;
mod values;

pub use armed::is_harmless_for;
pub use certainty::Done;
pub use paths::{Paths, Way};
pub use values::possible_values;

use super::builder::Lowerer;
use super::outline::PerStep;
use super::rules::Declarations;
use super::variables::Key;
use crate::syntax::ast::{Kind, Role};
use std::collections::HashSet;
use std::rc::Rc;
use thin_vec::ThinVec;

#[derive(Default)]
pub(super) struct Interpreted {
    paths: Rc<Paths>,
    /// The functions that have several DEFs, or may be called before theirs.
    pub uncertain_functions: HashSet<Key>,
    returns: returns::Returns,
    loops: loop_stack::Bookkeeping,
    traps: traps::Traps,
    resumes: resume::Resumes,
}

impl Lowerer<'_> {
    /// Empty in a dialect that settles its loops and declarations before the run.
    pub fn paths(&self) -> Rc<Paths> {
        self.interpreted.paths.clone()
    }

    pub(super) fn follow_paths(&mut self) {
        if !self.rules.control.loops.pair_at_run_time() && self.rules.declarations != Declarations::Executed {
            return;
        }

        let paths = Paths::new(self);
        self.loops.next_of.extend(&paths.next_of);
        self.interpreted.paths = Rc::new(paths);
        self.plan_returns();
        self.plan_loops();
    }

    /// Frees the ways between the steps, unless a GOSUB will ask for them when it is lowered.
    pub(super) fn forget_ways(&mut self) {
        if !self.may_have_loops_at_risk()
            && let Some(paths) = Rc::get_mut(&mut self.interpreted.paths)
        {
            paths.edges = PerStep::default();
        }
    }

    /// Must run once the types of names are known, as they are part of a function's name.
    pub fn find_uncertain_functions(&mut self) {
        let outline = self.outline.clone();
        let mut defined = PerStep::filled(ThinVec::new(), outline.end());
        let mut called = defined.clone();
        for (step, kind) in outline.kinds_and_actions() {
            self.at_step(step, |lowerer| {
                if let Kind::Def { name, .. } = kind {
                    defined[step].push(lowerer.key(name));
                }
                called[step].extend(kind.called().into_iter().map(|name| lowerer.key(name)));
            });
        }

        let mut seen = HashSet::new();
        let mut uncertain: HashSet<Key> =
            defined.values().flatten().filter(|key| !seen.insert(*key)).cloned().collect();

        let certain = self.paths().certain(defined.values().map(|keys| keys.to_vec()), |step, _| {
            outline[step].kind.has_role(Role::Clear)
        });
        for step in outline.steps.ids().filter(|&step| defined[step].is_empty()) {
            // A function's own calls happen when it is called.
            let mut pending: Vec<&Key> = called[step].iter().collect();
            let mut visited = HashSet::new();
            while let Some(key) = pending.pop() {
                if !visited.insert(key) {
                    continue;
                }
                if !certain.holds(step, key) {
                    uncertain.insert(key.clone());
                }
                pending.extend(certain.steps_giving(key).iter().flat_map(|&def| &called[def]));
            }
        }
        self.interpreted.uncertain_functions = uncertain;
    }
}
