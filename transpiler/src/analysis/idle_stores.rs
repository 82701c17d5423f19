//! Drops assignments that do nothing: of a variable to itself, or of a constant that nothing reads.

use crate::ir::{Access, Home, Op, Unit};

/// Must run once each independent use of a variable is a variable of its own.
pub fn remove(unit: &mut Unit) {
    let mut is_read = vec![false; unit.variables.len()];
    for block in &unit.blocks {
        block.exprs().for_each(|expr| {
            expr.accesses(&mut |variable, access| is_read[variable.0] |= access != Access::Write)
        });
    }
    let Unit { blocks, variables, .. } = unit;
    for block in blocks {
        block.statements.retain(|statement| {
            !(statement.op == Op::Assign
                && statement.args[0].same_as(&statement.args[1])
                && statement.args[1].is_inert())
        });
        block.statements.retain(|statement| {
            statement.assignment().is_none_or(|(id, value)| {
                is_read[id.0]
                    || !value.is_constant()
                    || variables[id.0].shared
                    || !matches!(variables[id.0].home, Home::Local { .. })
            })
        });
    }
}
