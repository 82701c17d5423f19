//! Splits a statement whose parts Rust would not let borrow at once, keeping their order.
//!
//! `A(FNF(1)) = 2` borrows the array while `FNF` wants all of `self`. The parts evaluated up to the
//! one that clashes go into temporaries first.

use super::signatures::{Receiver, Traits};
use crate::ir::{Exit, Expr, Home, Op, Scope, Type, Unit};

struct Sequencer<'a> {
    unit: &'a mut Unit,
    traits: Vec<Traits>,
}

pub fn separate_borrows(unit: &mut Unit) {
    let mut sequencer = Sequencer { traits: Traits::of_routines(unit), unit };
    for block in sequencer.unit.block_ids() {
        let statements = std::mem::take(&mut sequencer.unit[block].statements);
        let mut statements = sequencer.statements(statements);
        let mut exit = sequencer.unit[block].exit.clone();
        exit.operands_mut().iter_mut().for_each(|operand| sequencer.split(operand, &mut statements));
        if let Exit::Call(call) = &mut exit
            && sequencer.traits[call.routine.0].receiver == Receiver::Mutable
        {
            for argument in &mut call.args {
                if argument.ty.is_lent() && argument.any(&mut |part| sequencer.unit.is_field(part)) {
                    sequencer.move_to_temporary(argument, &mut statements);
                }
            }
        }
        (sequencer.unit[block].statements, sequencer.unit[block].exit) = (statements, exit);
    }
}

impl Sequencer<'_> {
    fn statements(&mut self, statements: Vec<Expr>) -> Vec<Expr> {
        let mut separated = Vec::new();
        for mut statement in statements {
            self.split(&mut statement, &mut separated);
            let copied_back = self.lend_copies(&mut statement, &mut separated);
            separated.push(statement);
            separated.extend(copied_back);
        }
        separated
    }

    fn split(&mut self, expr: &mut Expr, before: &mut Vec<Expr>) {
        if let Op::Closure(_) = expr.op {
            expr.args = self.statements(std::mem::take(&mut expr.args));
            return;
        }
        let last = (0..expr.args.len())
            .rev()
            .find(|&index| self.clashes(expr, index) || self.clashes_inside(&expr.args[index]));
        let Some(last) = last else {
            return expr.args.iter_mut().for_each(|operand| self.split(operand, before));
        };
        let must_move_last = self.clashes(expr, last);
        let is_assignment = expr.op == Op::Assign;
        for (index, operand) in expr.args.iter_mut().enumerate() {
            if index == 0 && is_assignment && index < last {
                operand.args.iter_mut().for_each(|subscript| self.hoist(subscript, true, before));
            } else if index < last || (index == last && must_move_last) {
                self.hoist(operand, index == last, before);
            } else {
                self.split(operand, before);
            }
        }
    }

    /// Evaluates `expr` now. A variable that is only lent stays where it is unless `even_lent`.
    fn hoist(&mut self, expr: &mut Expr, even_lent: bool, before: &mut Vec<Expr>) {
        if matches!(expr.op, Op::Mutable | Op::Alias | Op::List) {
            for operand in &mut expr.args {
                match operand.root() {
                    Some(_) if expr.op != Op::List => {
                        operand.args.iter_mut().for_each(|subscript| self.hoist(subscript, true, before))
                    }
                    _ => self.hoist(operand, even_lent, before),
                }
            }
            return;
        }
        self.split(expr, before);
        let stays = expr.variable().is_some_and(|variable| {
            let is_whole_thing = matches!(expr.ty, Type::Array(_) | Type::Object(_) | Type::Function(_));
            if is_whole_thing { !even_lent } else { self.unit[variable].home != Home::Field && !even_lent }
        });
        if !stays && !expr.is_constant() && !matches!(expr.op, Op::Closure(_)) {
            self.move_to_temporary(expr, before);
        }
    }

    fn move_to_temporary(&mut self, expr: &mut Expr, before: &mut Vec<Expr>) {
        let temporary = self.unit.add_hidden("value", expr.ty.clone(), Scope::Temporary);
        let read = self.unit.read(temporary).in_range(expr.range).on_line(expr.line);
        let value = std::mem::replace(expr, read);
        before.push(self.unit.assign(temporary, value).on_line(expr.line));
    }

    fn clashes_inside(&self, expr: &Expr) -> bool {
        !matches!(expr.op, Op::Closure(_))
            && (0..expr.args.len())
                .any(|index| self.clashes(expr, index) || self.clashes_inside(&expr.args[index]))
    }

    /// Whether operand `index` cannot be evaluated while `expr` holds what it borrows before that.
    fn clashes(&self, expr: &Expr, index: usize) -> bool {
        let operand = &expr.args[index];
        let needs = self.receiver_needed(operand);
        let is_field = |place: &Expr| self.unit.is_field(place);
        let holds_self = match &expr.op {
            Op::Function(callee) => self.traits[callee.0].receiver != Receiver::None,
            Op::Element { .. } => is_field(expr),
            Op::Passed(parameter) => self.unit[*parameter].home == Home::Field,
            Op::Assign => {
                index == 1
                    && is_field(&expr.args[0])
                    && (!expr.args[0].args.is_empty() || self.is_shared(&expr.args[0]))
            }
            _ => false,
        };
        if matches!(expr.op, Op::Function(callee) if self.traits[callee.0].receiver == Receiver::Mutable)
            && operand.ty.is_lent()
            && operand.any(&mut |part| is_field(part))
        {
            return true;
        }
        let earlier = if expr.op == Op::Assign { &[] } else { &expr.args[..index] };
        let lends_field = |other: &Expr| {
            (other.ty.is_lent() || other.op == Op::List) && other.any(&mut |part| is_field(part))
        };
        if needs == Receiver::Mutable && (holds_self || earlier.iter().any(lends_field)) {
            return true;
        }
        if matches!(expr.op, Op::Assign | Op::Closure(_)) || matches!(operand.op, Op::Closure(_)) {
            return false;
        }
        let inner =
            if operand.op == Op::Mutable { &operand.args[0].args[..] } else { std::slice::from_ref(operand) };
        let mut lent_mutably = expr.args.iter().enumerate().filter_map(|(position, other)| {
            let place =
                other.args.first().filter(|place| other.op == Op::Mutable && !self.is_shared(place))?;
            Some((position, place.root()?, is_field(place)))
        });
        lent_mutably.any(|(position, variable, is_field)| {
            // Rust lets the arguments of a method read its receiver, if they keep no hold of it.
            let is_receiver =
                position == 0 && matches!(expr.op, Op::Runtime(runtime_fn) if runtime_fn.is_method);
            if is_receiver
                && needs != Receiver::Mutable
                && !operand.ty.is_lent()
                && !operand.any(&mut |part| part.op == Op::Mutable)
            {
                return false;
            }
            let still_held = position < index || (position > index && operand.ty.is_lent());
            still_held
                && (inner.iter().any(|part| part.mentions(variable))
                    || (is_field && position < index && needs != Receiver::None))
        })
    }

    fn is_shared(&self, place: &Expr) -> bool {
        place.root().is_some_and(|variable| self.unit[variable].shared)
    }

    fn receiver_needed(&self, expr: &Expr) -> Receiver {
        let mut needed = Receiver::None;
        expr.walk(&mut |part| {
            if let Op::Function(callee) = part.op {
                needed = needed.max(self.traits[callee.0].receiver);
            }
        });
        needed
    }

    /// A function passed to a SUB borrows all of `self`, so the SUB gets copies of the fields that
    /// it changes. `lower` has shared those that the function itself uses.
    fn lend_copies(&mut self, call: &mut Expr, before: &mut Vec<Expr>) -> Vec<Expr> {
        let mut copied_back = Vec::new();
        if !matches!(call.op, Op::Sub(_)) || self.receiver_needed(call) == Receiver::None {
            return copied_back;
        }
        for argument in call.args.iter_mut().filter(|argument| argument.op == Op::Mutable) {
            let place = &mut argument.args[0];
            if self.unit.is_field(place) {
                place.args.iter_mut().for_each(|subscript| self.hoist(subscript, true, before));
                let original = place.clone();
                self.move_to_temporary(place, before);
                copied_back.push(Expr::assign(original, place.clone()));
            }
        }
        copied_back
    }
}
