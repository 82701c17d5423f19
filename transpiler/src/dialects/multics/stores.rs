//! Where the original's compiled code stored a result, which cut it from the register to a word.
//!
//! The machine had one working register. So the shape of an expression decides: in `a*b + c` the
//! product stays there, and in `a*b + c*d` it must make room for the next.

use crate::ir::{Exit, Expr, Meaning, Op, Type, Unit, common};

crate::ir::import_runtime!("multics-original" as original);

pub fn insert(unit: &mut Unit) {
    for id in unit.block_ids() {
        let block = &mut unit[id];
        for expr in block.statements.iter_mut().chain(block.exit.operands_mut()) {
            expr.walk_mut(&mut store_operands);
        }
        if let Exit::Finish(Some(result)) = &mut block.exit {
            store(result);
        }
    }
}

fn store_operands(expr: &mut Expr) {
    match (&expr.op, &mut expr.args[..]) {
        (Op::Arithmetic { .. }, [left, right]) if !right.is_constant() && right.variable().is_none() => {
            store(left)
        }
        (Op::Element { .. }, subscripts) => subscripts.iter_mut().for_each(floor_subscript),
        // A comparison sees only a word's bits anyway, and the runtime stores what it prints or writes.
        (Op::Arithmetic { .. } | Op::Negate | Op::Compare(_) | Op::Within { .. }, _) => {}
        (Op::Runtime(runtime_fn), _) if runtime_fn.is_method => {}
        (Op::Runtime(runtime_fn), _) if !matches!(runtime_fn.meaning, Meaning::Power | Meaning::Modulo) => {}
        (_, operands) => operands.iter_mut().for_each(store),
    }
}

fn store(value: &mut Expr) {
    if is_in_register(value) {
        let (ty, line) = (value.ty.clone(), value.line);
        *value = original::store(value.take(), ty).on_line(line);
    }
}

/// The functions that are not named here round to a word themselves.
fn is_in_register(value: &Expr) -> bool {
    use Meaning::{Abs, Exp, Floor, Fraction, Modulo, Power};
    matches!(value.ty, Type::Number(_))
        && match value.op {
            Op::Arithmetic { .. } => true,
            Op::Negate => !value.is_constant(),
            Op::Runtime(runtime_fn) => {
                matches!(runtime_fn.meaning, Abs | Exp | Floor | Fraction(_) | Modulo | Power)
            }
            _ => false,
        }
}

/// A result that lies just below 0 is then no subscript, as it was none.
fn floor_subscript(subscript: &mut Expr) {
    if subscript.op == Op::Runtime(&common::TRUNC) {
        subscript.op = Op::Runtime(&common::FLOOR);
    }
}
