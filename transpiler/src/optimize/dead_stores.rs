//! Drops dead stores: assignments that do nothing, which a reader would stumble over and rustc warn of.

use super::evaluate::unwrapped;
use crate::ir::{Access, BlockId, Exit, Expr, Home, Op, Unit, VarId};
use crate::table::Table;
use std::collections::HashSet;

/// A search for a use gives up after this many blocks.
const FURTHEST: usize = 100;

/// Drops `X=X`. This must come early: once the uses of a variable are told apart, the two sides differ.
pub fn remove_self_assignments(unit: &mut Unit) {
    let assigns_itself = |statement: &Expr| {
        statement.assignment().is_some_and(|(variable, value)| unwrapped(value).variable() == Some(variable))
    };
    for block in &mut unit.blocks {
        block.statements.retain(|statement| !assigns_itself(statement));
        for attempt in block.exprs_mut().filter(|expr| expr.op == Op::Attempt) {
            attempt.args[0].args.retain(|statement| !assigns_itself(statement));
        }
    }
}

/// Must run once each independent use of a variable is a variable of its own.
pub fn remove(unit: &mut Unit) {
    let uses = Uses::new(unit);
    for block in unit.block_ids() {
        let count = unit[block].statements.len();
        let dead: Vec<usize> = (0..count).filter(|&index| uses.is_dead_store(unit, block, index)).collect();
        for index in dead.into_iter().rev() {
            unit[block].statements.remove(index);
        }
    }
}

struct Uses {
    /// Something other than its own increment reads it.
    is_read: Table<VarId, bool>,
    is_incremented: Table<VarId, bool>,
}

impl Uses {
    fn new(unit: &Unit) -> Self {
        let mut is_read = unit.per_variable(false);
        for expr in unit.exprs() {
            let incremented = incremented_variable(expr);
            expr.accesses(&mut |variable, access| {
                is_read[variable] |= access != Access::Write && incremented != Some(variable);
            });
        }

        let mut is_incremented = unit.per_variable(false);
        for variable in
            unit.blocks.iter().flat_map(|block| &block.statements).filter_map(incremented_variable)
        {
            is_incremented[variable] = true;
        }
        Self { is_read, is_incremented }
    }

    fn is_dead_store(&self, unit: &Unit, block: BlockId, index: usize) -> bool {
        let statement = &unit[block].statements[index];
        let (Op::Assign, [place, value]) = (&statement.op, &statement.args[..]) else { return false };
        if !value.is_inert() {
            return false;
        }
        if place.same_as(value) {
            return true;
        }

        let is_local = |id: &VarId| matches!(unit[*id].home, Home::Local { .. }) && !unit[*id].shared;
        let Some(variable) = place.variable().filter(is_local) else { return false };
        if self.is_read[variable] {
            incremented_variable(statement).is_some() && !may_be_read(unit, variable, block, index + 1)
        } else {
            // A count that the program never looks at stays, as its reader may want to.
            value.is_constant() && !self.is_incremented[variable]
        }
    }
}

/// The variable of a statement like `n = n + 1`, which rustc does not count as a use of it.
fn incremented_variable(statement: &Expr) -> Option<VarId> {
    let (variable, value) = statement.assignment()?;
    let starts_with_itself = matches!(value.op, Op::Arithmetic { checked: false, .. })
        && value.args[0].variable() == Some(variable);
    (starts_with_itself && !value.args[1].mentions(variable)).then_some(variable)
}

/// Whether the value that the variable has before this statement of the block may matter.
fn may_be_read(unit: &Unit, variable: VarId, block: BlockId, statement: usize) -> bool {
    let mut pending = vec![(block, statement)];
    let mut seen = HashSet::new();
    while let Some((block, start)) = pending.pop() {
        match first_access(unit[block].exprs().skip(start), variable) {
            Some(Access::Write) => continue,
            Some(Access::Read | Access::Update) => return true,
            None => {}
        }

        let fans_out = matches!(&unit[block].exit, Exit::Switch(switch) if switch.cases.len() > FURTHEST);
        if seen.len() >= FURTHEST || fans_out {
            return true;
        }
        for next in unit[block].exit.successors() {
            if seen.insert(next) {
                pending.push((next, 0));
            }
        }
    }
    false
}

/// The variable's own increments aside.
fn first_access<'a>(exprs: impl Iterator<Item = &'a Expr>, variable: VarId) -> Option<Access> {
    let mut first = None;
    for expr in exprs.filter(|expr| incremented_variable(expr) != Some(variable)) {
        expr.accesses(&mut |accessed, access| {
            if accessed == variable {
                first.get_or_insert(access);
            }
        });
    }
    first
}
