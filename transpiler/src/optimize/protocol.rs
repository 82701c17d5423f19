//! Writes the protocol of an error trap once: call the handler, and then retry or go on.
//!
//! `lower` spells that out after every statement that can fail, so that the analyses see each way.
//! Once they are done, each such *site* becomes one call of a [`RoutineKind::Trap`].

use crate::ir::{
    BlockId, Call, Exit, Expr, Home, Op, Relation, Routine, RoutineId, RoutineKind, Scope, Switch, Type,
    Unit, VarId, rust,
};

/// The outcome of a guarded IF is preset, assigned and tested.
const MENTIONS_OF_OUTCOME: usize = 3;

/// What follows a failure.
struct Protocol {
    /// They change only fields.
    statements: Vec<Expr>,
    call: Call,
    retry: Retry,
}

enum Retry {
    Never,
    Always,
    If(Expr),
}

/// A guard whose failure leads to a protocol.
struct Site {
    block: BlockId,
    protocol: Protocol,
    after_success: BlockId,
    /// The same as `after_success` if the handler always retries.
    after_failure: BlockId,
}

/// The call that a guard's failure leads to, and the statements before it.
fn handler_call(unit: &Unit, guard: BlockId) -> Option<(&[Expr], &Call)> {
    let Exit::Branch { condition, yes, .. } = &unit[guard].exit else { return None };
    let Exit::Call(call) = &unit[*yes].exit else { return None };
    (condition.op == Op::Attempt).then_some((&unit[*yes].statements, call))
}

/// The subroutines that a failure calls. They take no arguments, so that one protocol can serve every site.
pub fn handlers(unit: &Unit) -> Vec<RoutineId> {
    unit.block_ids().filter_map(|block| Some(handler_call(unit, block)?.1.routine)).collect()
}

pub fn share(unit: &mut Unit) {
    unit.block_ids().for_each(|block| ask_for_retry_first(unit, block));
    let mentions = unit.count_mentions();
    let mut traps: Vec<(Protocol, RoutineId)> = Vec::new();
    let mut ways_in = unit.per_block(0);
    for next in unit.blocks.iter().flat_map(|block| block.exit.successors()) {
        ways_in[next] += 1;
    }

    for block in unit.block_ids() {
        let Some(site) = Site::at(unit, block) else { continue };
        let is_result_private = site.protocol.call.result.is_none_or(|result| mentions[result] <= 2);
        if !is_result_private || !site.can_enclose_its_block(unit) {
            continue;
        }

        let known =
            traps.iter().find(|(protocol, _)| protocol.same_as(&site.protocol)).map(|(_, trap)| *trap);
        let trap = known.unwrap_or_else(|| site.protocol.add_routine(unit));
        // A flag that is read elsewhere too must stay.
        let asked = unit[site.after_success].exit.operands().first().and_then(tested_flag);
        let is_only_test = asked.is_some_and(|flag| mentions[flag] <= MENTIONS_OF_OUTCOME);
        site.become_call(unit, trap, is_only_test && ways_in[site.after_success] == 1);
        if known.is_none() {
            traps.push((site.protocol, trap));
        }
    }

    if !traps.is_empty() {
        crate::flow::simplify(unit);
    }
}

/// Where a handler has several ways on, makes the retry a test of its own, which the protocol can take over.
fn ask_for_retry_first(unit: &mut Unit, guard: BlockId) {
    let Some(after) = handler_call(unit, guard).map(|(_, call)| call.next) else { return };
    let Exit::Switch(mut switch) = unit[after].exit.clone() else { return };
    let Some(retry) = switch.cases.iter().position(|&(_, target)| target == guard) else { return };
    if switch.cases.len() == 1 || switch.selector.variable().is_none() {
        return;
    }

    let (value, _) = switch.cases.remove(retry);
    let retries = Expr::compare(Relation::Equal, switch.selector.clone(), Expr::whole(value));
    let others = unit.add_beside(after, Vec::new(), Exit::Switch(switch));
    unit[after].exit = Exit::branch(retries, guard, others);
}

impl Protocol {
    fn same_as(&self, other: &Self) -> bool {
        let is_same_retry = match (&self.retry, &other.retry) {
            (Retry::Never, Retry::Never) | (Retry::Always, Retry::Always) => true,
            (Retry::If(one), Retry::If(another)) => {
                one.op == another.op && one.args[1].same_as(&another.args[1])
            }
            _ => false,
        };
        self.call.routine == other.call.routine
            && is_same_retry
            && self.statements.len() == other.statements.len()
            && self.statements.iter().zip(&other.statements).all(|(one, another)| one.same_as(another))
    }

    fn add_routine(&self, unit: &mut Unit) -> RoutineId {
        let handler = unit[self.call.routine].clone();
        let (result, retry) = match &self.retry {
            Retry::If(condition) => (Type::Bool, Some(condition.clone())),
            Retry::Never | Retry::Always => (Type::Unit, None),
        };

        let finish = unit.add_beside(handler.entry, Vec::new(), Exit::Finish(retry.map(Box::new)));
        let call = Call { next: finish, escapes: Vec::new(), ..self.call.clone() };
        let start = unit.add_beside(handler.entry, self.statements.clone(), Exit::Call(Box::new(call)));
        let entry = unit.add_beside(handler.entry, Vec::new(), Exit::Goto(start));
        unit.add_routine(Routine {
            result,
            escapes: handler.escapes,
            always_retries: matches!(self.retry, Retry::Always),
            ..Routine::new(RoutineKind::Trap, entry)
        })
    }
}

/// The test after a handler's call, as a comparison of a variable with a constant, and its two ways.
fn decision(unit: &Unit, block: BlockId) -> Option<(Expr, BlockId, BlockId)> {
    let (test, yes, no) = match &unit[block].exit {
        _ if !unit[block].statements.is_empty() => return None,
        Exit::Branch { condition, yes, no } => (Expr::clone(condition), *yes, *no),
        Exit::Switch(switch) => {
            let Switch { selector, cases, default, .. } = &**switch;
            let mut others = cases.iter().filter(|(_, target)| target != default);
            let &(value, yes) = others.next().filter(|_| others.next().is_none())?;
            (Expr::compare(Relation::Equal, selector.clone(), Expr::whole(value)), yes, *default)
        }
        _ => return None,
    };
    let asks_hidden =
        matches!(test.op, Op::Compare(_)) && test.args[0].variable().is_some_and(|id| unit[id].hidden);
    (asks_hidden && test.args[1].is_constant()).then_some((test, yes, no))
}

impl Site {
    fn at(unit: &Unit, block: BlockId) -> Option<Self> {
        let (statements, call) = handler_call(unit, block)?;
        let Exit::Branch { yes: on_failure, no: after_success, .. } = unit[block].exit else { return None };
        let mut is_local = |part: &Expr| part.root().is_some() && !unit.is_field(part);
        if !call.args.is_empty() || statements.iter().any(|it| it.is_comment() || it.any(&mut is_local)) {
            return None;
        }

        let (retry, after_failure) = match decision(unit, call.next) {
            _ if call.next == block => (Retry::Always, after_success),
            Some((test, yes, no)) if yes == block => (Retry::If(test), no),
            Some((test, yes, no)) if no == block => (Retry::If(test.inverted()), yes),
            _ => (Retry::Never, call.next),
        };
        let asks_result = match &retry {
            Retry::If(test) => {
                test.args[0].variable().filter(|&id| unit[id].home != Home::Field) == call.result
            }
            Retry::Never | Retry::Always => call.result.is_none(),
        };
        // A call that can escape has only one way on.
        let has_one_way =
            call.escapes.is_empty() || after_failure == after_success || after_success == on_failure;

        let protocol = Protocol { statements: statements.to_vec(), call: call.clone(), retry };
        (asks_result && has_one_way && after_failure != block).then_some(Self {
            block,
            protocol,
            after_success,
            after_failure,
        })
    }

    /// A retry runs the block's statements again, so they must go into the closure, or make no difference.
    fn can_enclose_its_block(&self, unit: &Unit) -> bool {
        let can_move = |statement: &Expr| {
            let mut changes_local = |part: &Expr| {
                matches!(part.op, Op::Assign | Op::Mutable)
                    && part.args[0].variable().is_some()
                    && !unit.is_field(&part.args[0])
            };
            !matches!(statement.op, Op::Count(_)) && !statement.any(&mut changes_local)
        };
        matches!(self.protocol.retry, Retry::Never)
            || unit[self.block].statements.iter().all(|it| stays_outside(unit, it) || can_move(it))
    }

    /// `is_rest_its_own` if a success leads to a test of the outcome that nothing else needs.
    fn become_call(&self, unit: &mut Unit, trap: RoutineId, is_rest_its_own: bool) {
        let Exit::Branch { mut condition, yes, no } = unit[self.block].exit.clone() else { return };
        let mut closure = condition.args.remove(0);
        closure.line = closure.args.iter().map(|statement| statement.line).max().unwrap_or(closure.line);
        let line = closure.line;

        if !matches!(self.protocol.retry, Retry::Never) {
            let statements = std::mem::take(&mut unit[self.block].statements);
            let (outside, inside): (Vec<Expr>, Vec<Expr>) =
                statements.into_iter().partition(|it| stays_outside(unit, it));
            unit[self.block].statements = outside;
            closure.args.splice(0..0, inside);
        }

        // A statement that always fails has only the handler's way on.
        let always_fails = yes == no;
        if always_fails
            || self.after_success == self.after_failure && !unit[trap].always_retries
            || !self.protocol.call.escapes.is_empty()
        {
            return self.call_and_go_on(unit, trap, closure, always_fails);
        }
        if is_rest_its_own && let Some(exit) = self.as_test(unit, trap, &closure) {
            unit[self.block].exit = exit;
        } else if self.after_success == self.after_failure {
            self.call_and_go_on(unit, trap, closure, false);
        } else {
            let succeeds = Expr::new(Op::Function(trap), vec![closure], Type::Bool).on_line(line);
            unit[self.block].exit = Exit::branch(succeeds, self.after_success, self.after_failure);
        }
    }

    fn call_and_go_on(&self, unit: &mut Unit, trap: RoutineId, closure: Expr, always_fails: bool) {
        let never_ends = always_fails && unit[trap].always_retries;
        let next =
            if never_ends { unit.add_beside(self.block, Vec::new(), Exit::End) } else { self.after_failure };
        let (line, escapes) = (closure.line, self.protocol.call.escapes.clone());
        unit[self.block].exit = Exit::Call(Box::new(Call {
            routine: trap,
            args: [closure].into(),
            result: None,
            next,
            escapes,
            line,
        }));
    }

    /// The exit that branches on the closure's own result, if it ends by noting the outcome of an IF.
    fn as_test(&self, unit: &mut Unit, trap: RoutineId, closure: &Expr) -> Option<Exit> {
        let (holds, test) = closure.args.last()?.assignment()?;
        let rest = &unit[self.after_success];
        let Exit::Branch { condition, yes, no } = &rest.exit else { return None };
        let (asked, yes, no) =
            if condition.op == Op::Not { (&condition.args[0], *no, *yes) } else { (&**condition, *yes, *no) };
        if !rest.statements.is_empty() || asked.variable() != Some(holds) || !is_guard_result(unit, holds) {
            return None;
        }

        let mut closure = Expr { ty: Type::Bool, ..closure.clone() };
        *closure.args.last_mut()? = test.clone();
        let outcome = |ty| Expr::new(Op::Function(trap), vec![closure.clone()], ty).on_line(closure.line);
        let is = |value| {
            let wanted = rust::SOME.call_giving([Expr::bool(value)], Type::Inferred);
            Expr::compare(Relation::Equal, outcome(Type::Inferred), wanted)
        };
        let exit = match self.after_failure {
            _ if unit[trap].always_retries => Exit::branch(outcome(Type::Bool), yes, no),
            failed if failed == no => Exit::branch(is(true), yes, no),
            failed if failed == yes => Exit::branch(is(false), no, yes),
            _ => return None,
        };

        unit[self.block].statements.retain(|preset| preset.assignment().is_none_or(|(set, _)| set != holds));
        Some(exit)
    }
}

fn tested_flag(condition: &Expr) -> Option<VarId> {
    if condition.op == Op::Not { condition.args[0].variable() } else { condition.variable() }
}

fn is_guard_result(unit: &Unit, variable: VarId) -> bool {
    unit[variable].hidden && unit[variable].ty == Type::Bool && unit[variable].home != Home::Field
}

/// A remark, or the first value of one of our own locals, which the closure is about to replace.
fn stays_outside(unit: &Unit, statement: &Expr) -> bool {
    let presets = |(id, value): (VarId, &Expr)| {
        unit[id].hidden
            && unit[id].scope == Scope::Unit
            && unit[id].home != Home::Field
            && value.is_constant()
    };
    statement.is_comment() || statement.assignment().is_some_and(presets)
}
