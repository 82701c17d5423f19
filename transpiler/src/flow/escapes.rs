//! Jumps out of a subroutine into the body, which abandon the pending GOSUBs.
//!
//! In `10 GOSUB 100 ... 100 IF X THEN 10`, the subroutine ends in an [`Exit::Escape`] with the code 10.
//! That unwinds every call, and the call in the body goes on at the block which the code stands for.

use super::calls::call_graph;
use crate::digraph;
use crate::ir::{BlockId, Exit, Region, RoutineId, Unit};
use crate::table::Table;
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// The blocks of the body to which subroutines jump.
#[derive(Default)]
pub struct Escapes {
    target_of: BTreeMap<u32, BlockId>,
    code_of: HashMap<BlockId, u32>,
}

impl Escapes {
    /// The target's line number, or the next free number if another target is on that line.
    pub fn code(&mut self, unit: &Unit, target: BlockId) -> u32 {
        if let Some(&code) = self.code_of.get(&target) {
            return code;
        }

        let mut code = unit[target].line;
        while self.target_of.contains_key(&code) {
            code += 1;
        }
        self.target_of.insert(code, target);
        self.code_of.insert(target, code);
        code
    }

    /// Tells each call in the body where its routine may escape to.
    pub fn catch(&self, unit: &mut Unit) {
        let codes = codes_of_routines(unit);
        for routine in unit.routine_ids() {
            unit[routine].escapes = !codes[routine].is_empty();
        }

        // A target may be reached by nothing but an escape.
        let mut entries: BTreeSet<BlockId> = self.target_of.values().copied().collect();
        entries.insert(unit[RoutineId::BODY].entry);
        for block in Region::reach(unit, &Vec::from_iter(entries), |_| true) {
            if let Exit::Call(call) = &mut unit[block].exit {
                call.escapes = codes[call.routine].iter().map(|code| (*code, self.target_of[code])).collect();
            }
        }
    }
}

/// The escapes that each routine can take, through its calls too. The body catches them all.
fn codes_of_routines(unit: &Unit) -> Table<RoutineId, BTreeSet<u32>> {
    let calls = call_graph(unit);
    let mut codes = unit.per_routine(BTreeSet::new());
    for component in digraph::components(&calls) {
        let mut found = BTreeSet::new();
        for &routine in &component {
            for block in Region::of_routine(unit, routine) {
                if let Exit::Escape { code, .. } = unit[block].exit {
                    found.insert(code);
                }
            }
            for &callee in &calls[routine] {
                found.extend(&codes[callee]);
            }
        }

        for routine in component {
            if routine != RoutineId::BODY {
                codes[routine].clone_from(&found);
            }
        }
    }
    codes
}
