//! What one block does to the ranges.

use super::{Cell, Interpreter};
use crate::ir::{BlockId, Exit, Expr, Op, Range, RoutineId, Scope, Unit, VarId};
use crate::optimize::evaluate;
use crate::optimize::liveness::{Liveness, Point};

impl Interpreter<'_> {
    pub(super) fn visit(&mut self, unit: &mut Unit, routine: RoutineId, block: BlockId) {
        if !self.has_given_up && !self.load(Liveness::start(block)) {
            return;
        }

        let mut statements = std::mem::take(&mut unit[block].statements);
        let mut exit = std::mem::replace(&mut unit[block].exit, Exit::End);
        for expr in statements.iter_mut().chain(exit.operands_mut()) {
            self.evaluate(unit, expr, true);
        }
        self.leave(unit, routine, block, &exit);

        unit[block].statements = statements;
        unit[block].exit = exit;
    }

    /// Takes the present values from a point's state. False if nothing has reached it yet.
    fn load(&mut self, point: Point) -> bool {
        let Some(state) = &self.states[point] else { return false };
        for (&variable, &range) in self.live.at(point).iter().zip(state) {
            self.values[variable] = range;
        }
        true
    }

    fn restore(&mut self, saved: Vec<(VarId, Range)>) {
        for (variable, range) in saved {
            self.values[variable] = range;
        }
    }

    fn leave(&mut self, unit: &Unit, routine: RoutineId, block: BlockId, exit: &Exit) {
        match exit {
            Exit::Branch { condition, yes, no } => {
                self.branch(block, *yes, condition, true);
                self.branch(block, *no, condition, false);
                return;
            }
            Exit::Finish(Some(result)) => self.add_to_cell(Cell::of_result(unit, routine), *result.range),
            Exit::Call(call) => {
                self.enter(unit, call.routine, &[]);
                let has_returned = self.load(self.live.end(call.routine));
                if !has_returned {
                    return;
                }
            }
            _ => {}
        }

        for point in self.live.after(unit, routine, exit) {
            let widen = point == self.live.end(routine)
                || self.usage.is_back_edge(block, BlockId::new(point.index()));
            self.flow(point, widen);
        }
    }

    /// Follows the edge that is taken if the condition `holds`, or if it does not.
    fn branch(&mut self, from: BlockId, to: BlockId, condition: &Expr, holds: bool) {
        let mut saved = Vec::new();
        condition.accesses(&mut |variable, _| saved.push((variable, self.values[variable])));

        let changes_variables = condition.any(&mut |part| matches!(part.op, Op::Mutable | Op::Closure(_)));
        if !changes_variables {
            self.assume(condition, holds);
        }
        self.flow(Liveness::start(to), self.usage.is_back_edge(from, to));
        self.restore(saved);
    }

    /// Lets the present values flow into a routine, whose own variables start as its arguments or as 0.
    fn enter(&mut self, unit: &Unit, callee: RoutineId, args: &[Expr]) {
        let entry = Liveness::start(unit[callee].entry);
        let mut saved = Vec::new();
        for &variable in self.live.at(entry) {
            if unit[variable].scope != Scope::Unit {
                saved.push((variable, self.values[variable]));
                let position = unit[callee].parameters.iter().position(|&parameter| parameter == variable);
                self.values[variable] = position.map_or(Range::ZERO, |position| *args[position].range);
            }
        }

        self.flow(entry, true);
        self.restore(saved);
    }

    /// `is_certain` unless the expression may be skipped or cut short while the block goes on.
    fn evaluate(&mut self, unit: &Unit, expr: &mut Expr, is_certain: bool) {
        self.work += 1;
        if let (Op::Assign, [place, value]) = (&expr.op, &mut expr.args[..]) {
            return self.assign(unit, place, value, is_certain);
        }
        if let Op::Closure(parameters) = &expr.op {
            for &parameter in parameters {
                self.forget(parameter);
            }
        }

        let may_skip_operands = matches!(expr.op, Op::Closure(_) | Op::Logic { lazy: true, .. });
        for operand in &mut expr.args {
            self.evaluate(unit, operand, is_certain && !may_skip_operands);
        }

        let range = match expr.op {
            Op::Variable(variable) if self.usage.is_tracked(variable) && !self.has_given_up => {
                self.values[variable]
            }
            Op::Variable(variable) | Op::Element { array: variable, .. } => self.cell(Cell::of(variable)),
            Op::Function(callee) => {
                self.enter(unit, callee, &expr.args);
                self.cell(Cell::of_result(unit, callee))
            }
            _ => evaluate::operation(expr),
        };
        expr.range = range.shared();

        if matches!(expr.op, Op::Mutable | Op::Alias)
            && let Some(variable) = expr.args[0].root()
        {
            self.forget(variable);
        }
        if is_certain {
            self.assume_in_bounds(unit, expr);
        }
    }

    fn assign(&mut self, unit: &Unit, place: &mut Expr, value: &mut Expr, is_certain: bool) {
        for subscript in &mut place.args {
            self.evaluate(unit, subscript, is_certain);
        }
        self.evaluate(unit, value, is_certain);

        if is_certain && !value.has_effect() {
            self.assume_in_bounds(unit, place);
        }
        if let Some(variable) = place.root() {
            self.store(variable, *value.range, is_certain);
        }
    }

    fn store(&mut self, variable: VarId, range: Range, is_certain: bool) {
        if !self.usage.is_tracked(variable) {
            return self.add_to_cell(Cell::of(variable), range);
        }
        self.values[variable] = if is_certain { range } else { range.join(self.values[variable]) };
    }

    /// The variable may be anything from here on.
    fn forget(&mut self, variable: VarId) {
        self.store(variable, self.limits[Cell::of(variable)], false);
    }
}
