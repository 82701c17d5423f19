//! What clippy would say of a number, an operation or a condition.

use super::{Lint, Lints};
use crate::codegen::conditions::{against_constant, fixed_value};
use crate::ir::{BitOperator, Expr, NumberForm, Op, Operator, Relation, Type, Unit};
use std::f64::consts;

const FAMOUS: [f64; 19] = [
    consts::E,
    consts::FRAC_1_PI,
    consts::FRAC_1_SQRT_2,
    consts::FRAC_2_PI,
    consts::FRAC_2_SQRT_PI,
    consts::FRAC_PI_2,
    consts::FRAC_PI_3,
    consts::FRAC_PI_4,
    consts::FRAC_PI_6,
    consts::FRAC_PI_8,
    consts::LN_2,
    consts::LN_10,
    consts::LOG2_10,
    consts::LOG2_E,
    consts::LOG10_2,
    consts::LOG10_E,
    consts::PI,
    consts::SQRT_2,
    consts::TAU,
];

impl Lints {
    pub fn check_operation(&mut self, expr: &Expr) {
        if let (Op::Number(numeral), Some(number)) = (&expr.op, expr.ty.number()) {
            self.add_if(Lint::ApproxConstant, looks_famous(numeral.value, number.form));
        }

        let [left, right] = &expr.args[..] else { return };
        let either_is = |value: f64| left.constant() == Some(value) || right.constant() == Some(value);
        let is_same_value = folded(left).is_some() && folded(left) == folded(right);
        let are_same = is_same_value || (left.same_as(right) && !left.has_effect());
        let is_integer = left.ty == Type::Integer;

        match expr.op {
            Op::Arithmetic { operator, checked: false } => match operator {
                Operator::Add => self.add_if(Lint::IdentityOp, is_integer && either_is(0.0)),
                Operator::Multiply => {
                    self.add_if(Lint::ErasingOp, is_integer && either_is(0.0));
                    self.add_if(Lint::IdentityOp, is_integer && either_is(1.0));
                    self.add_if(Lint::NegMultiply, either_is(-1.0));
                }
                Operator::Subtract | Operator::Divide => {
                    self.add_if(Lint::EqualOperands, are_same);
                    self.add_if(Lint::IdentityOp, is_integer && right.constant() == Some(0.0));
                }
            },
            Op::Runtime(runtime_fn) if matches!(runtime_fn.name, "/" | "%") => {
                self.add_if(Lint::EqualOperands, are_same);
                self.add_if(Lint::IdentityOp, either_is(1.0) || folded(left).is_some());
                self.add_if(Lint::ErasingOp, either_is(0.0));
            }
            Op::Bitwise(BitOperator::And) => {
                self.add_if(Lint::EqualOperands, are_same);
                self.add_if(Lint::ErasingOp, either_is(0.0));
                self.add_if(Lint::IdentityOp, either_is(-1.0));
            }
            Op::Bitwise(BitOperator::Or | BitOperator::Xor) => {
                self.add_if(Lint::EqualOperands, are_same);
                self.add_if(Lint::IdentityOp, either_is(0.0));
            }
            Op::Compare(relation) => {
                self.add_if(Lint::EqualOperands, are_same);
                self.add_if(Lint::IntPlusOne, is_integer && could_be_strict(relation, left, right));
            }
            _ => {}
        }
    }

    /// Looks at the terms of one `&&` or `||`.
    pub fn check_terms(&mut self, unit: &Unit, terms: &[&Expr], and: bool) {
        // Each comparison, with the index of the term that it is a part of.
        let mut tests: Vec<(usize, &Expr)> = Vec::new();
        for (index, term) in terms.iter().enumerate() {
            term.walk(&mut |part| {
                if matches!(part.op, Op::Compare(_) | Op::Bool(_)) {
                    tests.push((index, part));
                }
            });
        }

        for (position, &(term, first)) in tests.iter().enumerate() {
            let is_settled = first.args.iter().all(|operand| folded(operand).is_some());
            self.add_if(Lint::OddConditions, is_settled);
            self.add_if(Lint::EqualOperands, is_settled && position > 0);

            for &(other_term, second) in &tests[position + 1..] {
                self.add_if(Lint::OddConditions, have_same_operands(first, second));
                if term != other_term {
                    self.add_if(Lint::OddConditions, and && bounds_overlap(unit, first, second));
                    self.add_if(Lint::EqualOperands, first.same_as(second));
                }
            }
        }
    }
}

/// Whether the literal could be taken for the first digits of π or the like.
fn looks_famous(value: f64, form: NumberForm) -> bool {
    let written = match form {
        NumberForm::F64 => value.to_string(),
        NumberForm::F32 => (value as f32).to_string(),
        NumberForm::Macro(_) => return false,
    };
    let decimals = written.split_once('.').map_or(0, |(_, decimals)| decimals.len()).min(6) as i32;

    FAMOUS.iter().any(|&famous| {
        let fewest_decimals = if famous > 3.0 { 2 } else { 3 };
        decimals >= fewest_decimals && (value - famous).abs() < 10_f64.powi(-decimals)
    })
}

/// Whether this is `a >= b + 1`, `a - 1 >= b`, or one of those the other way round.
fn could_be_strict(relation: Relation, left: &Expr, right: &Expr) -> bool {
    let (greater, lesser) = match relation {
        Relation::GreaterOrEqual => (left, right),
        Relation::LessOrEqual => (right, left),
        _ => return false,
    };
    let is_off_by_one = |side: &Expr, wanted| {
        matches!(side.op, Op::Arithmetic { operator, .. } if operator == wanted)
            && side.args.iter().any(|part| part.constant() == Some(1.0))
    };
    is_off_by_one(lesser, Operator::Add) || is_off_by_one(greater, Operator::Subtract)
}

fn have_same_operands(first: &Expr, second: &Expr) -> bool {
    let ([a, b], [c, d]) = (&first.args[..], &second.args[..]) else { return false };
    (a.same_as(c) && b.same_as(d)) || (a.same_as(d) && b.same_as(c))
}

/// The value of an expression of constants, which clippy works out too.
fn folded(expr: &Expr) -> Option<f64> {
    let (left, right) = match (&expr.op, &expr.args[..]) {
        (Op::Negate, [operand]) => return Some(-folded(operand)?),
        (Op::Not, [operand]) => return Some(-folded(operand)? - 1.0),
        (_, [left, right]) => (folded(left)?, folded(right)?),
        _ => return expr.constant(),
    };

    Some(match expr.op {
        Op::Arithmetic { operator, checked: false } => match operator {
            Operator::Add => left + right,
            Operator::Subtract => left - right,
            Operator::Multiply => left * right,
            Operator::Divide => left / right,
        },
        Op::Bitwise(BitOperator::And) => (left as i64 & right as i64) as f64,
        Op::Bitwise(BitOperator::Or) => (left as i64 | right as i64) as f64,
        Op::Bitwise(BitOperator::Xor) => (left as i64 ^ right as i64) as f64,
        Op::Runtime(runtime_fn) if runtime_fn.name == "/" => (left / right).trunc(),
        Op::Runtime(runtime_fn) if runtime_fn.name == "%" => left % right,
        _ => return None,
    })
}

/// Whether two bounds on one value make one of them needless, or cannot both hold.
fn bounds_overlap(unit: &Unit, first: &Expr, second: &Expr) -> bool {
    let bound = |term| {
        let (value, relation, constant) = against_constant(unit, term)?;
        let is_lower = match relation {
            Relation::Greater | Relation::GreaterOrEqual => true,
            Relation::Less | Relation::LessOrEqual => false,
            Relation::Equal | Relation::NotEqual => return None,
        };
        Some((value, is_lower, fixed_value(unit, constant)?))
    };
    let (Some((value, is_lower, limit)), Some((other, other_is_lower, other_limit))) =
        (bound(first), bound(second))
    else {
        return false;
    };

    let exclude_each_other = if is_lower { limit >= other_limit } else { other_limit >= limit };
    value.same_as(other) && (is_lower == other_is_lower || exclude_each_other)
}
