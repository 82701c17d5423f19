//! Spots where the BASIC itself is odd enough for clippy to object.
//!
//! We must not mend such code: `3.14159` is not π. The function gets an `allow` with the reason.

use super::alike::same_bodies;
use super::conditions::{against_constant, fixed_value};
use crate::ir::{Access, BitOperator, Expr, NumberForm, Op, Operator, Relation, Type, Unit};
use crate::structure::{Arm, Body, LoopKind, Node};
use proc_macro2::TokenStream;
use quote::quote;
use std::collections::BTreeSet;
use std::f64::consts;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Lint {
    ApproxConstant,
    AssignOpPattern,
    Clamp,
    CollapsibleMatch,
    EmptyLoop,
    EqualOperands,
    ErasingOp,
    ExplicitCounter,
    IdentityOp,
    ImmutableCondition,
    IntPlusOne,
    MisrefactoredAssignOp,
    MutatedBound,
    NeedlessMatch,
    NegMultiply,
    OddConditions,
    OnlyInRecursion,
    SameBranches,
    SameConditions,
    Swap,
    TooManyArguments,
    UnusedAssignment,
}

impl Lint {
    fn names_and_reason(self) -> (&'static str, &'static str) {
        match self {
            Self::ApproxConstant => ("approx_constant", "results depend on the program's own digits"),
            Self::AssignOpPattern => ("assign_op_pattern", "the call may change the variable"),
            Self::Clamp => ("manual_clamp", "the program tests each bound by itself"),
            Self::NeedlessMatch => ("needless_match", "the program maps each value to itself"),
            Self::CollapsibleMatch => ("collapsible_match", "the program selects first, and then tests"),
            Self::EmptyLoop => ("empty_loop", "the program loops for ever here"),
            Self::EqualOperands => ("eq_op", "the program has the same on both sides"),
            Self::ErasingOp => ("erasing_op", "the program multiplies by 0"),
            Self::ExplicitCounter => ("explicit_counter_loop", "the program keeps its own count"),
            Self::IdentityOp => ("identity_op", "the program adds 0 or multiplies by 1"),
            Self::ImmutableCondition => {
                ("while_immutable_condition", "the program's loop never changes its test")
            }
            Self::IntPlusOne => ("int_plus_one", "the program compares this way"),
            Self::MisrefactoredAssignOp => ("misrefactored_assign_op", "the program uses the variable twice"),
            Self::MutatedBound => ("mut_range_bound", "FOR takes its bounds once"),
            Self::OnlyInRecursion => ("only_used_in_recursion", "the program only passes the value on"),
            Self::UnusedAssignment => ("unused_assignments", "the program stores a value that it never uses"),
            Self::NegMultiply => ("neg_multiply", "the program multiplies by -1"),
            Self::OddConditions => (
                "double_comparisons impossible_comparisons nonminimal_bool overly_complex_bool_expr redundant_comparisons",
                "the program's tests overlap",
            ),
            Self::SameBranches => ("if_same_then_else", "the program does the same in two branches"),
            Self::SameConditions => ("ifs_same_cond", "the program makes the same test twice"),
            Self::Swap => ("almost_swapped manual_swap", "the program exchanges values this way"),
            Self::TooManyArguments => ("too_many_arguments", "the program passes this many"),
        }
    }
}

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

#[derive(Default)]
pub struct Lints(BTreeSet<Lint>);

impl Lints {
    pub fn add(&mut self, lint: Lint) {
        self.0.insert(lint);
    }

    fn add_if(&mut self, lint: Lint, applies: bool) {
        self.0.extend(applies.then_some(lint));
    }

    pub fn attributes(&self) -> TokenStream {
        let attribute = |lint: &Lint| {
            let (names, reason) = lint.names_and_reason();
            let names = names.split(' ').map(super::types::ident);
            let tool = (*lint != Lint::UnusedAssignment).then(|| quote!(clippy::));
            quote!(#[allow(#(#tool #names,)* reason = #reason)])
        };
        self.0.iter().map(attribute).collect()
    }

    pub fn check_operation(&mut self, expr: &Expr) {
        if let (Op::Number(value, _), true) =
            (&expr.op, expr.ty.number().is_some_and(|number| number.is_native()))
        {
            let is_single = expr.ty.number().is_some_and(|number| number.form == NumberForm::F32);
            let written = if is_single { (*value as f32).to_string() } else { value.to_string() };
            let decimals = written.split_once('.').map_or(0, |(_, decimals)| decimals.len()).min(6) as i32;
            self.add_if(
                Lint::ApproxConstant,
                decimals >= 2
                    && FAMOUS.iter().any(|&famous| {
                        (decimals > 2 || famous > 3.0) && (value - famous).abs() < 10_f64.powi(-decimals)
                    }),
            );
        }
        let [left, right] = &expr.args[..] else { return };
        let either = |value: f64| left.constant() == Some(value) || right.constant() == Some(value);
        let (same, whole) = (
            (left.same_as(right) && !left.has_effect())
                || (folded(left).is_some() && folded(left) == folded(right)),
            left.ty == Type::Integer,
        );
        match expr.op {
            Op::Arithmetic { operator, checked: false } => {
                let (multiplies, adds) = (operator == Operator::Multiply, operator == Operator::Add);
                self.add_if(Lint::EqualOperands, same && !multiplies && !adds);
                self.add_if(Lint::ErasingOp, whole && multiplies && either(0.0));
                self.add_if(Lint::NegMultiply, multiplies && either(-1.0));
                self.add_if(
                    Lint::IdentityOp,
                    whole
                        && if multiplies {
                            either(1.0)
                        } else {
                            right.constant() == Some(0.0) || (adds && either(0.0))
                        },
                );
            }
            Op::Runtime(runtime_fn) if matches!(runtime_fn.name, "/" | "%") => {
                self.add_if(Lint::EqualOperands, same);
                self.add_if(Lint::IdentityOp, either(1.0) || folded(left).is_some());
                self.add_if(Lint::ErasingOp, either(0.0));
            }
            Op::Bitwise(operator) => {
                self.add_if(Lint::EqualOperands, same);
                self.add_if(
                    if operator == BitOperator::And { Lint::ErasingOp } else { Lint::IdentityOp },
                    either(0.0),
                );
                self.add_if(Lint::IdentityOp, operator == BitOperator::And && either(-1.0));
            }
            Op::Compare(relation) => {
                self.add_if(Lint::EqualOperands, same);
                let (greater, lesser) =
                    if relation == Relation::LessOrEqual { (right, left) } else { (left, right) };
                let offset = |side: &Expr, wanted| {
                    matches!(side.op, Op::Arithmetic { operator, .. } if operator == wanted)
                        && side.args.iter().any(|part| part.constant() == Some(1.0))
                };
                let inclusive = matches!(relation, Relation::LessOrEqual | Relation::GreaterOrEqual);
                self.add_if(
                    Lint::IntPlusOne,
                    whole
                        && inclusive
                        && (offset(lesser, Operator::Add) || offset(greater, Operator::Subtract)),
                );
            }
            _ => {}
        }
    }

    /// Looks at the terms of one `&&` or `||`.
    pub fn check_terms(&mut self, unit: &Unit, terms: &[&Expr], and: bool) {
        let mut leaves = Vec::new();
        terms.iter().for_each(|term| {
            term.walk(&mut |part| {
                leaves.extend(
                    (part.ty == Type::Bool && matches!(part.op, Op::Compare(_) | Op::Bool(_)))
                        .then_some(part),
                )
            })
        });
        for (index, first) in leaves.iter().enumerate() {
            let is_settled = first.args.iter().all(|operand| folded(operand).is_some());
            self.add_if(Lint::OddConditions, is_settled);
            self.add_if(Lint::EqualOperands, is_settled && index > 0);
            for second in &leaves[index + 1..] {
                let same_operands = first.args.len() == 2 && second.args.len() == 2 && {
                    let same = |a: usize, b: usize| first.args[a].same_as(&second.args[b]);
                    (same(0, 0) && same(1, 1)) || (same(0, 1) && same(1, 0))
                };
                let is_one_term = terms.iter().any(|term| {
                    term.any(&mut |part| std::ptr::eq(part, *first))
                        && term.any(&mut |part| std::ptr::eq(part, *second))
                });
                self.add_if(
                    Lint::OddConditions,
                    same_operands || (and && !is_one_term && bounds_overlap(unit, first, second)),
                );
                self.add_if(Lint::EqualOperands, first.same_as(second) && !is_one_term);
            }
        }
    }

    pub fn check_branches(&mut self, unit: &Unit, condition: &Expr, then: &Body, otherwise: &Body) {
        self.add_if(
            Lint::Clamp,
            is_bounding(unit, condition, then) && otherwise.first().is_some_and(|next| bounds(unit, next)),
        );
        let mut next = otherwise;
        while let [Node::If { condition: later, otherwise, .. }] = &next[..] {
            self.add_if(Lint::SameConditions, later.same_as(condition) && !condition.has_effect());
            next = otherwise;
        }
        let second = if let [Node::If { then, .. }] = &otherwise[..] { then } else { otherwise };
        self.add_if(Lint::SameBranches, !otherwise.is_empty() && same_bodies(unit, then, second));
    }

    /// Clippy wants a guard for an `if` that otherwise does what the last arm does.
    pub fn check_arm(&mut self, unit: &Unit, arm: &[Node], default: &[Node]) {
        let code: Vec<&Node> = arm.iter().filter(|node| !node.is_comment()).collect();
        self.add_if(
            Lint::CollapsibleMatch,
            matches!(code[..], [Node::If { otherwise, .. }] if same_bodies(unit, otherwise, default)),
        );
    }

    pub fn check_loop(&mut self, unit: &Unit, kind: &LoopKind, body: &Body) {
        match kind {
            LoopKind::Forever => self.add_if(Lint::EmptyLoop, body.iter().all(Node::is_comment)),
            LoopKind::While(condition) => {
                let mut changes_test = |node: &Node| {
                    let mut changes =
                        matches!(node, Node::Call { .. }) && condition.any(&mut |part| unit.is_field(part));
                    node.accesses(&mut |variable, access| {
                        changes |= access != Access::Read && condition.mentions(variable)
                    });
                    changes
                };
                self.add_if(
                    Lint::ImmutableCondition,
                    !condition.has_effect() && !body.iter().any(|node| node.any(&mut changes_test)),
                );
            }
            LoopKind::For(_, count) => {
                let bounds: Vec<_> = count.args.iter().filter_map(Expr::variable).collect();
                let mut changes_bound =
                    |node: &Node| node.assigned().is_some_and(|variable| bounds.contains(&variable));
                self.add_if(Lint::MutatedBound, body.iter().any(|node| node.any(&mut changes_bound)));
                let counts = |node: &Node| match node.exprs() {
                    [statement]
                        if statement.assignment().is_some_and(|(id, _)| {
                            unit[id].ty == Type::Integer && unit[id].home != crate::ir::Home::Field
                        }) =>
                    {
                        super::statements::compound(unit, &statement.args[0], &statement.args[1]).is_some_and(
                            |(operator, step)| operator == Operator::Add && step.constant() == Some(1.0),
                        )
                    }
                    _ => false,
                };
                self.add_if(Lint::ExplicitCounter, body.iter().any(counts));
            }
        }
    }

    pub fn check_match(&mut self, selector: &Expr, arms: &[Arm]) {
        let gives_itself = |arm: &Arm| match (&arm.values[..], &arm.body[..]) {
            ([value], [Node::Value(result) | Node::Return(result)]) => result.op == Op::Integer(*value),
            (_, [Node::Value(result) | Node::Return(result)]) => result.same_as(selector),
            _ => false,
        };
        self.add_if(Lint::NeedlessMatch, arms.iter().all(gives_itself));
    }

    /// A closure's stores stay, as an error can end it between any two.
    pub fn check_closure(&mut self, statements: &[Expr]) {
        let mut unread = BTreeSet::new();
        for statement in statements {
            let assignment = statement.assignment();
            let evaluated = assignment.map_or(statement, |(_, value)| value);
            evaluated.accesses(&mut |read, _| _ = unread.remove(&read));
            if evaluated.any(&mut Expr::can_raise) {
                unread.clear();
            }
            self.add_if(
                Lint::UnusedAssignment,
                assignment.is_some_and(|(variable, _)| !unread.insert(variable)),
            );
        }
    }

    pub fn check_sequence(&mut self, unit: &Unit, body: &[Node]) {
        let code: Vec<&Node> = body.iter().filter(|node| !node.is_comment()).collect();
        self.add_if(
            Lint::Clamp,
            code.windows(2).any(|pair| {
                pair.iter().all(|node| bounds(unit, node))
                    && pair[0].exprs()[0].args[0].same_as(&pair[1].exprs()[0].args[0])
            }),
        );
        let statements: Vec<&Expr> = code
            .iter()
            .filter(|node| node.bodies().is_empty())
            .filter_map(|node| node.exprs().first())
            .collect();
        let copies = |statement: &Expr| {
            statement.op == Op::Assign
                && statement.args[1].root().is_some()
                && statement.args.iter().all(Expr::is_inert)
        };
        let follows = |first: &Expr, second: &Expr| {
            copies(first) && copies(second) && second.args[0].same_as(&first.args[1])
        };
        for (index, pair) in statements.windows(2).enumerate().filter(|(_, pair)| follows(pair[0], pair[1])) {
            let closes = |last: &Expr| last.args[1].same_as(&pair[0].args[0]);
            self.add_if(
                Lint::Swap,
                closes(pair[1])
                    || statements
                        .get(index + 2)
                        .is_some_and(|third| follows(pair[1], third) && closes(third)),
            );
        }
    }
}

fn bounds(unit: &Unit, node: &Node) -> bool {
    matches!(node, Node::If { condition, then, .. } if is_bounding(unit, condition, then))
}

/// Whether this is `if x > LIMIT { x = LIMIT }`, or the like.
fn is_bounding(unit: &Unit, condition: &Expr, then: &[Node]) -> bool {
    let (Some((_, relation, limit)), [only]) = (against_constant(unit, condition), then) else {
        return false;
    };
    let gives_limit = |expr: &Expr| if expr.op == Op::Assign { &expr.args[1] } else { expr }.same_as(limit);
    !matches!(relation, Relation::Equal | Relation::NotEqual) && only.exprs().iter().any(gives_limit)
}

/// The value of an expression of constants, which clippy works out too.
fn folded(expr: &Expr) -> Option<f64> {
    let (Op::Arithmetic { operator, checked: false }, [left, right]) = (&expr.op, &expr.args[..]) else {
        return expr.constant();
    };
    let (left, right) = (folded(left)?, folded(right)?);
    Some(match operator {
        Operator::Add => left + right,
        Operator::Subtract => left - right,
        Operator::Multiply => left * right,
        Operator::Divide => left / right,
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
    bound(first).zip(bound(second)).is_some_and(
        |((value, is_lower, limit), (other, other_is_lower, other_limit))| {
            value.same_as(other)
                && (is_lower == other_is_lower
                    || if is_lower { limit >= other_limit } else { other_limit >= limit })
        },
    )
}
