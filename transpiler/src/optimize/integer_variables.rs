//! Chooses the variables and arrays that become `i64`: those that can, where it does some good.

use super::evaluate::{exact_limit, kept_limit, quotient_operands, remainder_operands};
use super::webs::Families;
use crate::digraph;
use crate::ir::{Exit, Expr, Op, Type, Unit, VarId};

/// What is known of each family, at the place of the variable that stands for it.
struct Census<'a> {
    unit: &'a Unit,
    families: &'a Families,
    /// It may hold something that is not an exact whole number, or its type is not ours to change.
    barred: Vec<bool>,
    /// It counts or selects something.
    wanted: Vec<bool>,
    /// It would have to be converted somewhere.
    mixed: Vec<bool>,
    /// The families that meet in whole-number operations. They are decided alike.
    neighbours: Vec<Vec<usize>>,
}

pub fn choose(unit: &mut Unit, families: &Families) {
    let none = vec![false; families.len()];
    let neighbours = vec![Vec::new(); families.len()];
    let mut census =
        Census { unit, families, barred: none.clone(), wanted: none.clone(), mixed: none, neighbours };
    let lent = unit.variable_ids().filter(|&id| unit[id].shared).chain(unit.parameters.iter().copied());
    lent.for_each(|variable| census.bar(variable));
    for block in &unit.blocks {
        block.exprs().for_each(|expr| expr.walk(&mut |part| census.note(part)));
    }

    let Census { barred, wanted, mut mixed, mut neighbours, .. } = census;
    for (family, others) in neighbours.iter_mut().enumerate() {
        let is_number = |other: &usize| unit.variables[*other].ty.element().number().is_some();
        mixed[family] |= others.iter().any(|other| barred[*other] && is_number(other));
        others.retain(|&other| !barred[other]);
    }
    let spread = |marks: Vec<bool>| {
        digraph::reachable(&neighbours, (0..marks.len()).filter(|&family| marks[family] && !barred[family]))
    };
    let (wanted, mixed) = (spread(wanted), spread(mixed));
    for (variable, family) in unit.variables.iter_mut().zip(families) {
        if variable.ty.element().number().is_some()
            && !barred[family.0]
            && (wanted[family.0] || !mixed[family.0])
        {
            variable.ty = if matches!(variable.ty, Type::Array(_)) {
                Type::array_of(Type::Integer)
            } else {
                Type::Integer
            };
        }
    }
    retype_results(unit);
}

/// A subroutine's result is the type of the variable that it returns.
fn retype_results(unit: &mut Unit) {
    for routine in unit.routine_ids().filter(|&routine| !unit[routine].is_function()).collect::<Vec<_>>() {
        for block in crate::ir::Region::of_routine(unit, routine) {
            if let Exit::Finish(Some(result)) = &unit[block].exit
                && let Some(variable) = result.variable()
            {
                unit[routine].result = unit[variable].ty.clone();
            }
        }
    }
}

impl Census<'_> {
    fn family(&self, variable: VarId) -> usize {
        self.families[variable.0].0
    }

    fn bar(&mut self, variable: VarId) {
        self.barred[self.families[variable.0].0] = true;
    }

    /// The families that `expr` is computed from by whole-number operations alone.
    fn whole_sources(&self, expr: &Expr, found: &mut Vec<usize>) {
        match expr.root() {
            Some(variable) => found.push(self.family(variable)),
            None => expr
                .args
                .iter()
                .filter(|operand| operand.range.whole)
                .for_each(|operand| self.whole_sources(operand, found)),
        }
    }

    fn want(&mut self, expr: &Expr) {
        let mut found = Vec::new();
        self.whole_sources(expr, &mut found);
        found.into_iter().for_each(|family| self.wanted[family] = true);
    }

    fn assign(&mut self, place: &Expr, value: &Expr) {
        let Some(variable) = place.root() else { return };
        if !value.range.is_whole_up_to(exact_limit(place)) {
            self.bar(variable);
        }
        self.link([place, value].into_iter());
    }

    fn link<'e>(&mut self, exprs: impl Iterator<Item = &'e Expr>) {
        let mut found = Vec::new();
        exprs
            .filter(|expr| expr.range.whole || expr.root().is_some())
            .for_each(|expr| self.whole_sources(expr, &mut found));
        for pair in found.windows(2) {
            self.neighbours[pair[0]].push(pair[1]);
            self.neighbours[pair[1]].push(pair[0]);
        }
    }

    fn note(&mut self, expr: &Expr) {
        match (&expr.op, &expr.args[..]) {
            (Op::Assign, [place, value]) => {
                self.assign(place, value);
            }
            (Op::Function(callee), args) => {
                for (&parameter, argument) in self.unit[*callee].parameters.iter().zip(args) {
                    self.assign(&self.unit.read(parameter), argument);
                }
            }
            (Op::Compare(_), both) if stays_whole(expr) => self.link(both.iter()),
            _ if let Some((dividend, divisor)) = remainder_operands(expr).or(quotient_operands(expr)) => {
                self.want(dividend);
                self.want(divisor);
            }
            (Op::Count(counter), [_, limit, step]) => {
                let direction_known =
                    !step.range.includes(0.0) || limit.range.is_whole_up_to(exact_limit(limit));
                if !expr.range.is_whole_up_to(exact_limit(limit))
                    || !step.range.is_whole_up_to(exact_limit(limit))
                    || !direction_known
                {
                    self.bar(*counter);
                }
                self.wanted[counter.0] = true;
                expr.args.iter().for_each(|operand| self.want(operand));
            }
            (Op::Mutable | Op::Alias, [place]) => {
                place.root().into_iter().for_each(|variable| self.bar(variable))
            }
            (Op::Closure(parameters), _) => parameters.iter().for_each(|&parameter| self.bar(parameter)),
            (Op::Variable(variable), _) if matches!(expr.ty, Type::Array(_)) => self.bar(*variable),
            (Op::Within { .. }, [variable, ..]) => self.want(variable),
            _ if expr.ty == Type::Integer && !matches!(expr.op, Op::Element { .. }) => {
                expr.args.iter().for_each(|operand| self.want(operand))
            }
            _ if !stays_whole(expr) => {
                for operand in &expr.args {
                    let mut found = Vec::new();
                    self.whole_sources(operand, &mut found);
                    found
                        .into_iter()
                        .filter(|_| operand.range.whole)
                        .for_each(|family| self.mixed[family] = true);
                }
            }
            _ => {}
        }
    }
}

/// Whether the operation can take whole operands as they are.
fn stays_whole(expr: &Expr) -> bool {
    let exact = |expr: &Expr| expr.range.is_whole_up_to(exact_limit(expr));
    match &expr.op {
        Op::Compare(_) => expr.args.iter().all(exact),
        Op::Runtime(runtime_fn) => runtime_fn.takes_whole || kept_limit(expr).is_some() || exact(expr),
        _ => exact(expr),
    }
}
