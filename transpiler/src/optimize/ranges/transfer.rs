//! What one block does to the ranges, and what its tests and subscripts reveal.

use super::Interpreter;
use crate::ir::{
    BlockId, Call, Exit, Expr, Meaning, Op, Operator, Range, Relation, RoutineId, RuntimeFn, Scope, Unit,
    VarId,
};
use crate::optimize::evaluate::{self, exact_limit, kept_limit};
use crate::optimize::liveness::{Liveness, Point};

/// Bounds up to this are exact in every number type, so they can be moved across a sum.
const SMALL: f64 = 100_000.0;

impl Interpreter<'_> {
    pub(super) fn visit(&mut self, unit: &mut Unit, routine: RoutineId, block: BlockId) {
        if !self.blind && !self.load(Liveness::start(block)) {
            return;
        }
        let mut statements = std::mem::take(&mut unit[block].statements);
        let mut exit = std::mem::replace(&mut unit[block].exit, Exit::End);
        for expr in statements.iter_mut().chain(exit.operands_mut()) {
            self.evaluate(unit, expr, true);
        }
        self.leave(unit, routine, block, &exit);
        (unit[block].statements, unit[block].exit) = (statements, exit);
    }

    fn load(&mut self, point: Point) -> bool {
        let Some(state) = &self.states[point.0] else { return false };
        self.live.at(point).iter().zip(state).for_each(|(variable, range)| self.values[variable.0] = *range);
        true
    }

    fn leave(&mut self, unit: &Unit, routine: RoutineId, block: BlockId, exit: &Exit) {
        match exit {
            Exit::Branch { condition, yes, no } => {
                for (holds, &next) in [(true, yes), (false, no)] {
                    let mut before = Vec::new();
                    condition.accesses(&mut |variable, _| before.push((variable, self.values[variable.0])));
                    if !condition.any(&mut |part| matches!(part.op, Op::Mutable | Op::Closure(_))) {
                        self.assume(condition, holds);
                    }
                    self.flow(Liveness::start(next), self.usage.is_back_edge(block, next));
                    before.into_iter().for_each(|(variable, range)| self.values[variable.0] = range);
                }
                return;
            }
            Exit::Finish(Some(result)) => self.add_to_cell(unit.variables.len() + routine.0, result.range),
            Exit::Call(Call { routine: callee, .. }) => {
                self.enter(unit, *callee, &[]);
                if !self.load(self.live.end(*callee)) {
                    return;
                }
            }
            _ => {}
        }
        for point in self.live.after(unit, routine, exit) {
            let widen = point == self.live.end(routine) || self.usage.is_back_edge(block, BlockId(point.0));
            self.flow(point, widen);
        }
    }

    fn enter(&mut self, unit: &Unit, callee: RoutineId, args: &[Expr]) {
        let entry = Liveness::start(unit[callee].entry);
        let own = self.live.at(entry).iter().filter(|variable| unit[**variable].scope != Scope::Unit);
        let callers: Vec<(VarId, Range)> = own.map(|&variable| (variable, self.values[variable.0])).collect();
        for &(variable, _) in &callers {
            let position = unit[callee].parameters.iter().position(|&parameter| parameter == variable);
            self.values[variable.0] = position.map_or(Range::ZERO, |position| args[position].range);
        }
        self.flow(entry, true);
        callers.into_iter().for_each(|(variable, range)| self.values[variable.0] = range);
    }

    /// `certain` unless the expression may be skipped or cut short while the block goes on.
    fn evaluate(&mut self, unit: &Unit, expr: &mut Expr, certain: bool) {
        self.work += 1;
        if let Op::Closure(parameters) = &expr.op {
            parameters.iter().for_each(|&parameter| self.store(parameter, self.limits[parameter.0], false));
        }
        if expr.op == Op::Assign {
            let [place, value] = &mut expr.args[..] else { return };
            place
                .args
                .iter_mut()
                .chain([&mut *value])
                .for_each(|operand| self.evaluate(unit, operand, certain));
            self.assume_in_bounds(unit, place, certain && !value.has_effect());
            return place.root().into_iter().for_each(|variable| self.store(variable, value.range, certain));
        }
        let surely = certain && !matches!(expr.op, Op::Closure(_) | Op::Logic { lazy: true, .. });
        expr.args.iter_mut().for_each(|operand| self.evaluate(unit, operand, surely));
        expr.range = match expr.op {
            Op::Variable(variable) if self.usage.tracked[variable.0] && !self.blind => {
                self.values[variable.0]
            }
            Op::Variable(variable) | Op::Element { array: variable, .. } => self.cell(variable.0),
            Op::Function(callee) => {
                self.enter(unit, callee, &expr.args);
                self.cell(unit.variables.len() + callee.0)
            }
            _ => evaluate::operation(expr),
        };
        if let (Op::Mutable | Op::Alias, Some(variable)) = (&expr.op, expr.args.first().and_then(Expr::root))
        {
            self.store(variable, self.limits[variable.0], false);
        }
        self.assume_in_bounds(unit, expr, certain);
    }

    fn store(&mut self, variable: VarId, range: Range, certain: bool) {
        if !self.usage.tracked[variable.0] {
            return self.add_to_cell(variable.0, range);
        }
        self.values[variable.0] = if certain { range } else { range.join(self.values[variable.0]) };
    }

    /// Once an element has been used or an array made, its subscripts or bounds are known to be in range.
    fn assume_in_bounds(&mut self, unit: &Unit, element: &Expr, certain: bool) {
        if let (Op::Runtime(RuntimeFn { meaning: Meaning::Zeros(most), .. }), Some(last), true) =
            (&element.op, element.args.last(), certain)
        {
            let bounds = if last.op == Op::List { &last.args[..] } else { std::slice::from_ref(last) };
            bounds.iter().for_each(|bound| self.limit(bound, 0.0, *most));
        }
        if let (Op::Element { array, .. }, true) = (&element.op, certain) {
            for (subscript, &(low, high)) in element.args.iter().zip(unit[*array].bounds.iter().flatten()) {
                self.limit(subscript, low as f64, high as f64);
            }
        }
    }

    fn assume(&mut self, condition: &Expr, holds: bool) {
        match (&condition.op, &condition.args[..]) {
            (Op::Not, [inner]) => self.assume(inner, !holds),
            (Op::Logic { and, .. }, both) if *and == holds => {
                both.iter().for_each(|part| self.assume(part, holds))
            }
            (Op::Compare(relation), [left, right]) if left.ty.is_numeric() => {
                let relation = if holds { *relation } else { relation.opposite() };
                self.relate(left, relation, right.range);
                self.relate(right, relation.mirrored(), left.range);
            }
            (Op::Within { steady }, [variable, limit, step]) if !step.range.includes(0.0) => {
                let relation =
                    if step.range.low > 0.0 { Relation::LessOrEqual } else { Relation::GreaterOrEqual };
                self.relate(variable, if holds { relation } else { relation.opposite() }, limit.range);
                // No loop lives to count that far in small steps; see the runtime's `counted`.
                let horizon = exact_limit(variable) / 2.0;
                let near = |bound: f64| bound.abs() <= super::LADDER[1];
                let starts_near =
                    near(if step.range.low > 0.0 { variable.range.low } else { variable.range.high });
                if *steady
                    && holds
                    && horizon > 1e13
                    && step.range.is_whole_up_to(16.0)
                    && starts_near
                    && variable.range.whole
                {
                    self.limit(variable, -horizon, horizon);
                }
            }
            _ => {}
        }
    }

    fn relate(&mut self, expr: &Expr, relation: Relation, other: Range) {
        let own = expr.range;
        let exact = |bound: f64| own.whole && bound.abs() < exact_limit(expr);
        let below = |bound: f64| if exact(bound) { bound.ceil() - 1.0 } else { bound };
        let above = |bound: f64| if exact(bound) { bound.floor() + 1.0 } else { bound };
        let is_only = |value: f64| other.whole && other.low == value && other.high == value;
        let (low, high) = match relation {
            Relation::Equal => (other.low, other.high),
            Relation::NotEqual if is_only(own.low) => (above(own.low), own.high),
            Relation::NotEqual if is_only(own.high) => (own.low, below(own.high)),
            Relation::NotEqual => return,
            Relation::Less => (own.low, below(other.high)),
            Relation::LessOrEqual => (own.low, other.high),
            Relation::Greater => (above(other.low), own.high),
            Relation::GreaterOrEqual => (other.low, own.high),
        };
        self.limit(expr, low, high);
    }

    /// Narrows the variables in `expr`, which has turned out to lie between these bounds.
    fn limit(&mut self, expr: &Expr, low: f64, high: f64) {
        let unchanged = |inner: &Expr| inner.range.is_whole_up_to(exact_limit(expr));
        match (&expr.op, &expr.args[..]) {
            (Op::Variable(variable), _) => {
                self.values[variable.0] = self.values[variable.0].limited(low, high)
            }
            (Op::Negate, [inner]) => self.limit(inner, -high, -low),
            // `IF D*D>N` ends most searches for a factor.
            (_, [root, _]) if is_squaring(expr) && (0.0..=exact_limit(expr)).contains(&high) => {
                let largest = high.sqrt() * 1.001;
                self.limit(root, -largest, largest)
            }
            (Op::Convert, [inner]) if unchanged(inner) => self.limit(inner, low, high),
            (_, [inner]) if kept_limit(expr).is_some_and(|limit| limit.is_infinite() || unchanged(inner)) => {
                self.limit(inner, low, high);
            }
            (Op::Runtime(runtime_fn), [inner]) => {
                let rounds = matches!(
                    runtime_fn.meaning,
                    Meaning::Floor | Meaning::Truncate | Meaning::Round | Meaning::RoundsInto(..)
                );
                let slack = if inner.range.whole { 0.0 } else { 1.0 };
                if rounds {
                    self.limit(inner, if_small(low - slack, f64::MIN), if_small(high + slack, f64::MAX));
                }
            }
            (
                Op::Arithmetic { operator: operator @ (Operator::Add | Operator::Subtract), .. },
                [left, right],
            ) if left.range.whole
                && right.range.whole
                && left.range.magnitude().min(right.range.magnitude()) < 1e20 =>
            {
                let (low, high) = (if_small(low, f64::NEG_INFINITY), if_small(high, f64::INFINITY));
                let rest = |other: Range| {
                    (low - if_small(other.high, f64::INFINITY), high - if_small(other.low, f64::NEG_INFINITY))
                };
                let adds = *operator == Operator::Add;
                let (left_low, left_high) = rest(if adds { right.range } else { right.range.negated() });
                self.limit(left, left_low, left_high);
                let (right_low, right_high) = rest(left.range);
                if adds {
                    self.limit(right, right_low, right_high)
                } else {
                    self.limit(right, -right_high, -right_low)
                }
            }
            _ => {}
        }
    }
}

/// Only whole numbers, as the square of a tiny one may underflow.
fn is_squaring(expr: &Expr) -> bool {
    let squares = match expr.op {
        Op::Arithmetic { operator: Operator::Multiply, .. } => expr.args[0].same_as(&expr.args[1]),
        Op::Runtime(runtime_fn) => runtime_fn.meaning == Meaning::Power && evaluate::is_square(expr),
        _ => false,
    };
    squares && expr.args[0].range.whole && expr.args[0].variable().is_some() && expr.range.low >= 0.0
}

fn if_small(bound: f64, otherwise: f64) -> f64 {
    if bound.abs() <= SMALL { bound } else { otherwise }
}
