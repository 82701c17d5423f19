//! What the IRIS and Microsoft interpreters settled only as they ran: which FOR a NEXT belongs to,
//! where a RETURN leads, which error trap is armed, and which DIM or DEF has been executed.
//!
//! `paths` works out every way that control can take between the steps. From that we learn where
//! the answer is the same on all of them, which is nearly everywhere, and there the Rust is as
//! plain as in any other dialect. Only the rest asks at run time.

mod certainty;
mod paths;
mod resume;
mod returns;
mod running_loops;
mod traps;
mod values;

pub use certainty::Done;
pub use paths::{Paths, Way, action};
pub use values::possible_values;

use super::builder::Lowerer;
use super::own::{IrisFacts, MicrosoftFacts};
use super::variables::Key;
use crate::syntax::ast::{ExprKind, Kind};
use std::collections::HashSet;
use std::rc::Rc;

#[derive(Default)]
pub struct Interpreted {
    pub paths: Rc<Paths>,
    /// The functions that have several DEFs, or may be called before theirs.
    pub uncertain_functions: HashSet<Key>,
    returns: returns::Returns,
    loops: running_loops::Bookkeeping,
    traps: traps::Traps,
    pub iris: IrisFacts,
    pub microsoft: MicrosoftFacts,
}

impl Lowerer<'_> {
    pub fn follow_paths(&mut self) {
        if !self.rules.interpreted {
            return;
        }
        let paths = Paths::new(self);
        paths.next_of.iter().for_each(|(&head, &next)| _ = self.loops.next_of.insert(head, next));
        self.interpreted.paths = Rc::new(paths);
        self.plan_returns();
        self.plan_loops();
    }

    /// The steps at which the program can be started: its first, and those that CHAIN or RUN names.
    pub fn entry_steps(&self) -> Vec<usize> {
        let named = self
            .catalog
            .start_lines(self.index)
            .map(|lines| lines.into_iter().filter_map(|line| self.outline.step_of(line)).collect());
        let all = || (0..self.outline.end()).filter(|&step| self.outline.steps[step].starts_line).collect();
        let steps: std::collections::BTreeSet<usize> = named.unwrap_or_else(all);
        [0].into_iter().chain(steps.into_iter().filter(|&step| step > 0)).collect()
    }

    /// Must run once the types of names are known, as they are part of a function's name.
    pub fn find_uncertain_functions(&mut self) {
        let outline = self.outline.clone();
        let mut defined = vec![Vec::new(); outline.end()];
        let mut called = defined.clone();
        for (index, kind) in outline.kinds() {
            self.step = index;
            defined[index].extend(if let Kind::Def { name, .. } = kind {
                Some(self.own.key(self, name))
            } else {
                None
            });
            for kind in [kind].into_iter().chain(paths::action(kind)) {
                kind.walk_exprs(&mut |expr| {
                    called[index].extend(if let ExprKind::Function(name, _) = &expr.kind {
                        Some(self.own.key(self, name))
                    } else {
                        None
                    })
                });
            }
        }
        self.step = 0;
        let forgets = |step: usize| matches!(outline.steps[step].kind, Kind::List("CLEAR", _));
        let certain = self.interpreted.paths.certain(&defined, |step, _| forgets(step));
        let mut seen = HashSet::new();
        let mut uncertain: HashSet<Key> =
            defined.iter().flatten().filter(|key| !seen.insert(*key)).cloned().collect();
        for step in (0..outline.end()).filter(|&step| defined[step].is_empty()) {
            // A function's own calls happen when it is called.
            let mut pending: Vec<&Key> = called[step].iter().collect();
            let mut visited = HashSet::new();
            while let Some(key) = pending.pop() {
                if visited.insert(key) {
                    uncertain.extend((!certain.holds(step, key)).then(|| key.clone()));
                    pending.extend(certain.steps_giving(key).iter().flat_map(|&def| &called[def]));
                }
            }
        }
        self.interpreted.uncertain_functions = uncertain;
    }
}
