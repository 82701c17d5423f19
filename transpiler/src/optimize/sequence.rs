//! Splits a statement whose parts Rust would not let borrow at once, keeping their order.
//!
//! `A(FNF(1)) = 2` borrows the array while `FNF` wants all of `self`. The parts evaluated up to the
//! one that clashes go into temporaries first.

use super::signatures::{Needs, Receiver};
use crate::ir::{Exit, Expr, Home, Op, RoutineId, Scope, Type, Unit};
use crate::table::Table;

struct Sequencer<'a> {
    unit: &'a mut Unit,
    needs: Table<RoutineId, Needs>,
}

pub fn separate_borrows(unit: &mut Unit) {
    let mut sequencer = Sequencer { needs: Needs::of_routines(unit), unit };
    for block in sequencer.unit.block_ids() {
        let statements = std::mem::take(&mut sequencer.unit[block].statements);
        let mut statements = sequencer.statements(statements);
        let mut exit = sequencer.unit[block].exit.clone();
        sequencer.split_exit(&mut exit, &mut statements);

        sequencer.unit[block].statements = statements;
        sequencer.unit[block].exit = exit;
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

    fn split_exit(&mut self, exit: &mut Exit, before: &mut Vec<Expr>) {
        for operand in exit.operands_mut() {
            self.split(operand, before);
        }

        if let Exit::Call(call) = exit
            && self.needs[call.routine].receiver == Receiver::Mutable
        {
            for argument in &mut call.args {
                if argument.ty.is_lent() && self.mentions_field(argument) {
                    self.move_to_temporary(argument, before);
                }
            }
        }
    }

    /// Adds to `before` the statements that take the clashes out of `expr`.
    fn split(&mut self, expr: &mut Expr, before: &mut Vec<Expr>) {
        if expr.is_closure() {
            expr.args = self.statements(std::mem::take(&mut expr.args).into()).into();
            return;
        }

        let last_clash = (0..expr.args.len()).rfind(|&index| self.clashes_at(expr, index));
        let Some(last) = last_clash else {
            for operand in &mut expr.args {
                self.split(operand, before);
            }
            return;
        };

        let must_move_last = self.clashes(expr, last);
        let is_assignment = expr.op == Op::Assign;
        for (index, operand) in expr.args.iter_mut().enumerate() {
            if is_assignment && index == 0 && index < last {
                self.hoist_subscripts(operand, before);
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
                if expr.op != Op::List && operand.root().is_some() {
                    self.hoist_subscripts(operand, before);
                } else {
                    self.hoist(operand, even_lent, before);
                }
            }
            return;
        }

        self.split(expr, before);
        // No call can change a local, and nobody wants a copy of a whole array.
        let is_big = matches!(expr.ty, Type::Array(_) | Type::Object(_) | Type::Function(_));
        let can_stay =
            expr.variable().is_some_and(|variable| is_big || self.unit[variable].home != Home::Field);
        let stays = (can_stay && !even_lent) || expr.is_constant() || expr.is_closure();
        if !stays {
            self.move_to_temporary(expr, before);
        }
    }

    fn hoist_subscripts(&mut self, place: &mut Expr, before: &mut Vec<Expr>) {
        for subscript in &mut place.args {
            self.hoist(subscript, true, before);
        }
    }

    fn move_to_temporary(&mut self, expr: &mut Expr, before: &mut Vec<Expr>) {
        let temporary = self.unit.add_hidden("value", expr.ty.clone(), Scope::Temporary);
        let read = self.unit.read(temporary).in_range(*expr.range).on_line(expr.line);
        let value = std::mem::replace(expr, read);
        before.push(self.unit.assign(temporary, value).on_line(expr.line));
    }

    /// Whether operand `index` clashes with `expr`, or has a clash inside it.
    fn clashes_at(&self, expr: &Expr, index: usize) -> bool {
        let operand = &expr.args[index];
        self.clashes(expr, index)
            || (!operand.is_closure() && (0..operand.args.len()).any(|inner| self.clashes_at(operand, inner)))
    }

    /// Whether operand `index` cannot be evaluated while `expr` holds what it borrows before that.
    fn clashes(&self, expr: &Expr, index: usize) -> bool {
        let operand = &expr.args[index];
        let needed = self.receiver_needed(operand);

        // `self.f(&self.a)`
        let takes_self_mutably =
            matches!(expr.op, Op::Function(callee) if self.needs[callee].receiver == Receiver::Mutable);
        if takes_self_mutably && operand.ty.is_lent() && self.mentions_field(operand) {
            return true;
        }

        // `self.a[self.f()]`, `g(&self.a, self.f())`
        if needed == Receiver::Mutable && self.holds_self(expr, index) {
            return true;
        }

        // `g(&mut a, a[1])`
        let has_closure = expr.is_closure() || operand.is_closure();
        expr.op != Op::Assign && !has_closure && self.touches_mutable_loan(expr, index, needed)
    }

    /// Whether `expr` has borrowed from `self` by the time that it evaluates operand `index`.
    fn holds_self(&self, expr: &Expr, index: usize) -> bool {
        if expr.op == Op::Assign {
            let place = &expr.args[0];
            let is_stored_by_call = !place.args.is_empty() || self.is_shared(place);
            return index == 1 && self.unit.is_field(place) && is_stored_by_call;
        }

        let holds_it_itself = match expr.op {
            Op::Function(callee) => self.needs[callee].receiver != Receiver::None,
            Op::Element { .. } => self.unit.is_field(expr),
            Op::Passed(parameter) => self.unit[parameter].home == Home::Field,
            _ => false,
        };
        let lends_field =
            |other: &Expr| (other.ty.is_lent() || other.op == Op::List) && self.mentions_field(other);
        holds_it_itself || expr.args[..index].iter().any(lends_field)
    }

    /// Whether operand `index` uses what another operand has lent with `&mut`.
    fn touches_mutable_loan(&self, expr: &Expr, index: usize, needed: Receiver) -> bool {
        let operand = &expr.args[index];
        let evaluated =
            if operand.op == Op::Mutable { &operand.args[0].args[..] } else { std::slice::from_ref(operand) };

        // Rust lets the arguments of a method read its receiver, if they keep no hold of it.
        let is_method = matches!(expr.op, Op::Runtime(runtime_fn) if runtime_fn.is_method);
        let only_reads = needed != Receiver::Mutable
            && !operand.ty.is_lent()
            && !operand.any(&mut |part| part.op == Op::Mutable);

        for (position, other) in expr.args.iter().enumerate() {
            let (Op::Mutable, [place]) = (&other.op, &other.args[..]) else { continue };
            let Some(variable) = place.root() else { continue };
            if self.is_shared(place) || (position == 0 && is_method && only_reads) {
                continue;
            }

            let overlaps = position < index || (position > index && operand.ty.is_lent());
            let uses_variable = evaluated.iter().any(|part| part.mentions(variable));
            let uses_self = self.unit.is_field(place) && position < index && needed != Receiver::None;
            if overlaps && (uses_variable || uses_self) {
                return true;
            }
        }
        false
    }

    fn mentions_field(&self, expr: &Expr) -> bool {
        expr.any(&mut |part| self.unit.is_field(part))
    }

    fn is_shared(&self, place: &Expr) -> bool {
        place.root().is_some_and(|variable| self.unit[variable].shared)
    }

    fn receiver_needed(&self, expr: &Expr) -> Receiver {
        let mut needed = Receiver::None;
        expr.walk(&mut |part| {
            if let Op::Function(callee) = part.op {
                needed = needed.max(self.needs[callee].receiver);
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
                self.hoist_subscripts(place, before);
                let original = place.clone();
                self.move_to_temporary(place, before);
                copied_back.push(Expr::assign(original, place.clone()));
            }
        }
        copied_back
    }
}
