//! Chooses the variables and arrays that become `i64`: those that can, where it does some good.
//!
//! One can if all that it is assigned is whole and exact. It does good if it counts or selects, as
//! `I` does in `A(I)`, or at least if it need never be converted, as `N` would in `X=N*.5`. Variables
//! that meet in integer operations, such as `J=I+1`, are decided alike, to save conversions between them.

use super::evaluate::{exact_limit, is_exact, kept_limit, quotient_operands, remainder_operands};
use super::webs::Families;
use crate::digraph::{Digraph, Edges};
use crate::ir::{Exit, Expr, Op, Region, Type, Unit, VarId};
use crate::table::Table;

/// What is known of each family, under the variable that stands for it.
struct Census<'a> {
    unit: &'a Unit,
    families: &'a Families,
    /// It may hold something that is not an exact whole number, or its type is not ours to change.
    is_barred: Table<VarId, bool>,
    /// It counts or selects something.
    is_wanted: Table<VarId, bool>,
    /// It would have to be converted somewhere.
    is_mixed: Table<VarId, bool>,
    /// The families that meet in integer operations.
    neighbours: Digraph<VarId>,
}

pub fn choose(unit: &mut Unit, families: &Families) {
    let is_integer = Census::take(unit, families).verdicts();
    for id in unit.variable_ids() {
        let ty = &mut unit[id].ty;
        if ty.element().number().is_some() && is_integer[families[id]] {
            *ty = if matches!(ty, Type::Array(_)) { Type::array_of(Type::Integer) } else { Type::Integer };
        }
    }
    retype_results(unit);
}

/// A subroutine's result is the type of the variable that it returns.
fn retype_results(unit: &mut Unit) {
    for routine in unit.routine_ids() {
        if unit[routine].is_function() {
            continue;
        }
        for block in Region::of_routine(unit, routine) {
            if let Exit::Finish(Some(result)) = &unit[block].exit
                && let Some(variable) = result.variable()
            {
                unit[routine].result = unit[variable].ty.clone();
            }
        }
    }

    // One that turns out never to return has only its callers to go by.
    for block in unit.block_ids() {
        if let Exit::Call(call) = &unit[block].exit
            && let (routine, Some(result)) = (call.routine, call.result)
        {
            unit[routine].result = unit[result].ty.clone();
        }
    }
}

impl<'a> Census<'a> {
    fn take(unit: &'a Unit, families: &'a Families) -> Self {
        let mut census = Self {
            unit,
            families,
            is_barred: unit.per_variable(false),
            is_wanted: unit.per_variable(false),
            is_mixed: unit.per_variable(false),
            neighbours: unit.per_variable(Edges::new()),
        };

        // Other units see these.
        for variable in unit.variable_ids().filter(|&id| unit[id].shared || unit.parameters.contains(&id)) {
            census.bar(variable);
        }
        unit.walk(&mut |part| census.note(part));
        census
    }

    /// Whether each family becomes integers.
    fn verdicts(self) -> Table<VarId, bool> {
        let Self { unit, is_barred, is_wanted, mut is_mixed, mut neighbours, .. } = self;
        let stays_number = |other: &VarId| is_barred[*other] && unit[*other].ty.element().number().is_some();
        for family in unit.variable_ids() {
            is_mixed[family] |= neighbours[family].iter().any(stays_number);
            neighbours[family].retain(|&mut other| !is_barred[other]);
        }

        let spread = |marks: &Table<VarId, bool>| {
            neighbours.reachable_from(marks.ids().filter(|&family| marks[family] && !is_barred[family]))
        };
        let (is_wanted, is_mixed) = (spread(&is_wanted), spread(&is_mixed));
        unit.variable_ids()
            .map(|family| !is_barred[family] && (is_wanted[family] || !is_mixed[family]))
            .collect()
    }

    fn bar(&mut self, variable: VarId) {
        self.is_barred[self.families[variable]] = true;
    }

    /// The families that `expr` is computed from by operations on whole numbers alone.
    fn sources(&self, expr: &Expr) -> Vec<VarId> {
        if let Some(variable) = expr.root() {
            return vec![self.families[variable]];
        }
        let whole_operands = expr.args.iter().filter(|operand| operand.range.whole);
        whole_operands.flat_map(|operand| self.sources(operand)).collect()
    }

    fn want<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) {
        for expr in exprs {
            for family in self.sources(expr) {
                self.is_wanted[family] = true;
            }
        }
    }

    fn link<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) {
        let candidates = exprs.into_iter().filter(|expr| expr.range.whole || expr.root().is_some());
        let families: Vec<VarId> = candidates.flat_map(|expr| self.sources(expr)).collect();
        for pair in families.windows(2) {
            self.neighbours[pair[0]].push(pair[1]);
            self.neighbours[pair[1]].push(pair[0]);
        }
    }

    fn note(&mut self, expr: &Expr) {
        match (&expr.op, &expr.args[..]) {
            (Op::Assign, [place, value]) => self.note_assignment(place, value),
            (Op::Function(callee), args) => {
                for (&parameter, argument) in self.unit[*callee].parameters.iter().zip(args) {
                    self.note_assignment(&self.unit.read(parameter), argument);
                }
            }
            (Op::Compare(_), both) if takes_integers(expr) => self.link(both),
            _ if let Some((dividend, divisor)) = remainder_operands(expr).or(quotient_operands(expr)) => {
                self.want([dividend, divisor]);
            }
            (Op::Count(counter), _) => self.note_count(*counter, expr),

            // What is lent keeps the type that the borrower expects.
            (Op::Mutable | Op::Alias, [place]) => {
                if let Some(variable) = place.root() {
                    self.bar(variable);
                }
            }
            (Op::Closure(parameters), _) => {
                for &parameter in parameters {
                    self.bar(parameter);
                }
            }
            (Op::Variable(array), _) if matches!(expr.ty, Type::Array(_)) => self.bar(*array),

            (Op::Within { .. }, [variable, ..]) => self.want([variable]),
            (op, operands) if expr.ty == Type::Integer && !matches!(op, Op::Element { .. }) => {
                self.want(operands)
            }
            (_, operands) if !takes_integers(expr) => {
                for operand in operands.iter().filter(|operand| operand.range.whole) {
                    for family in self.sources(operand) {
                        self.is_mixed[family] = true;
                    }
                }
            }
            _ => {}
        }
    }

    fn note_assignment(&mut self, place: &Expr, value: &Expr) {
        let Some(variable) = place.root() else { return };
        if !value.range.is_whole_up_to(exact_limit(place)) {
            self.bar(variable);
        }
        self.link([place, value]);
    }

    fn note_count(&mut self, counter: VarId, count: &Expr) {
        let [_, limit, step] = &count.args[..] else { return };
        let fits = |expr: &Expr| expr.range.is_whole_up_to(exact_limit(limit));
        // A limit with a fraction is rounded toward the start, for which the step's sign must be known.
        let can_round_limit = fits(limit) || !step.range.includes(0.0);
        if !(fits(count) && fits(step) && can_round_limit) {
            self.bar(counter);
        }

        self.is_wanted[counter] = true;
        self.want(&count.args);
    }
}

/// Whether the operation can take integers as they are.
fn takes_integers(expr: &Expr) -> bool {
    match &expr.op {
        Op::Compare(_) => expr.args.iter().all(is_exact),
        Op::Runtime(runtime_fn) => runtime_fn.takes_whole || kept_limit(expr).is_some() || is_exact(expr),
        _ => is_exact(expr),
    }
}
