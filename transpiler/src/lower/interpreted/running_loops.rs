//! FOR and NEXT where the interpreter kept a stack of running loops.

use super::paths::{Paths, Way};
use crate::diagnostic::Code;
use crate::dialect::Loops;
use crate::ir::{BlockId, Exit, Expr, RuntimeFn, Scope, Switch, SwitchKind, Type, VarId};
use crate::lower::builder::{Lowered, Lowerer};
use crate::lower::loops::Parts;
use crate::lower::outline::Outline;
use crate::syntax::ast::Kind;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::hash::Hash;

/// How many loops IRIS can have running.
const STACK_SIZE: usize = 8;

/// The loops, by their FOR steps, that are running before a step.
#[derive(Clone, Default, PartialEq)]
struct Stack {
    /// Those that certainly are, outermost first. `None` says nothing either way.
    certain: Option<Vec<usize>>,
    /// Only kept for a stack. Where a NEXT has one FOR, that is always taken to be possible.
    possible: BTreeSet<usize>,
}

#[derive(Default)]
pub struct Running {
    /// For each NEXT the loops that it may go on with, and whether it is certainly the one.
    heads: BTreeMap<usize, (Vec<usize>, bool)>,
    before: Vec<Option<Stack>>,
    /// Whether the last round of the analysis found nothing new.
    pub is_settled: bool,
}

fn variable<'a>(outline: &Outline<'a>, step: usize) -> Option<&'a str> {
    match outline.steps.get(step)?.kind {
        Kind::For { variable, .. } | Kind::Next(Some(variable)) => Some(&variable.base),
        _ => None,
    }
}

/// The NEXT or WEND that each FOR or WHILE finds by looking ahead in the text.
pub fn pair(outline: &Outline, loops: Loops) -> BTreeMap<usize, usize> {
    let mut next_of = BTreeMap::new();
    let (mut fors, mut whiles) = (Vec::new(), Vec::new());
    for (index, kind) in outline.kinds().filter(|&(index, _)| !outline.steps[index].is_armed) {
        match kind {
            Kind::For { .. } => fors.push(index),
            Kind::While(_) => whiles.push(index),
            Kind::Wend => next_of.extend(whiles.pop().map(|head| (head, index))),
            Kind::Next(_) if loops == Loops::Scanned => next_of.extend(fors.pop().map(|head| (head, index))),
            Kind::Next(_) => next_of.extend(
                fors.extract_if(.., |head| variable(outline, *head) == variable(outline, index))
                    .map(|head| (head, index)),
            ),
            _ => {}
        }
    }
    next_of
}

impl Running {
    pub fn heads(&self, next: usize) -> &[usize] {
        self.heads.get(&next).map_or(&[], |(heads, _)| heads)
    }

    /// What has been found out about each NEXT, to tell one round from another.
    pub fn pairs(&self) -> impl Hash {
        &self.heads
    }

    /// Leaves to run time each NEXT about which the `earlier` round said something else.
    pub fn include(&mut self, earlier: &Self) {
        for (found, known) in
            self.heads.values_mut().zip(earlier.heads.values()).filter(|(found, known)| **found != **known)
        {
            let all: BTreeSet<usize> = found.0.iter().chain(&known.0).copied().collect();
            *found = (all.into_iter().collect(), false);
        }
        self.is_settled = self.heads == earlier.heads;
    }

    fn is_uncertain(&self, next: usize) -> bool {
        self.heads.get(&next).is_some_and(|(heads, is_certain)| !is_certain && !heads.is_empty())
    }

    /// The variables of the loops that may be running before a step.
    fn variables<'a>(&self, outline: &Outline<'a>, step: usize) -> HashSet<&'a str> {
        let heads = self.before[step].iter().flat_map(|stack| &stack.possible);
        heads.filter_map(|&head| variable(outline, head)).collect()
    }

    /// Whether the IRIS stack may be full of other loops than this step's.
    pub fn may_overflow(&self, outline: &Outline, step: usize) -> bool {
        let others =
            self.variables(outline, step).into_iter().filter(|&other| Some(other) != variable(outline, step));
        others.count() >= STACK_SIZE
    }

    pub fn find(paths: &Paths, outline: &Outline, loops: Loops) -> Self {
        let for_of: HashMap<usize, usize> = paths.next_of.iter().map(|(&head, &next)| (next, head)).collect();
        let belongs = |head: usize, step: usize| match loops {
            Loops::Stacked => variable(outline, head) == variable(outline, step),
            _ => head == step || for_of.get(&step) == Some(&head),
        };
        let inner = paths.inner_steps();
        // A subroutine that uses a loop's variable takes that loop off the stack.
        let disturbing = |target: usize| {
            let steps = paths
                .reach(target, |way| way != Way::Back, true)
                .into_iter()
                .filter(|&step| variable(outline, step).is_some());
            (
                target,
                steps
                    .filter(|&step| {
                        matches!(outline.steps[step].kind, Kind::For { .. })
                            || paths.running.is_uncertain(step)
                    })
                    .collect(),
            )
        };
        let disturbers: HashMap<usize, Vec<usize>> =
            paths.returns_of.keys().copied().filter(|_| loops == Loops::Stacked).map(disturbing).collect();
        let along = |step: usize, stack: &Stack, way: Way| {
            let mut stack = stack.clone();
            match (way, outline.steps.get(step).map(|step| step.kind)) {
                (Way::Plain, Some(Kind::List("CLEAR", _))) => {
                    stack = Stack { certain: Some(Vec::new()), possible: BTreeSet::new() }
                }
                (Way::Call, _) => stack.certain = Some(Vec::new()),
                (Way::Back, _) => {
                    stack = Stack {
                        certain: None,
                        possible: stack.possible.into_iter().filter(|&head| inner[head]).collect(),
                    }
                }
                (Way::Over(target), _) => {
                    let disturbs = |head: usize| {
                        disturbers
                            .get(&target)
                            .into_iter()
                            .flatten()
                            .any(|&other| belongs(head, other) || paths.running.is_uncertain(other))
                    };
                    stack.certain.iter_mut().for_each(|certain| certain.retain(|&head| !disturbs(head)));
                }
                (Way::Pass(_) | Way::Done, Some(Kind::For { .. })) => {
                    stack.certain.iter_mut().for_each(|certain| certain.retain(|&head| !belongs(head, step)));
                    stack.possible.retain(|&head| !belongs(head, step));
                }
                (Way::Pass(_) | Way::Done, _) => stack.take_off(
                    step,
                    way,
                    loops,
                    |head| belongs(head, step),
                    |head| loops == Loops::Scanned && paths.next_of.get(&head) > Some(&step),
                )?,
                _ => {}
            }
            if let Way::Pass(head) = way {
                stack.certain.iter_mut().for_each(|certain| certain.push(head));
                stack.possible.extend((loops == Loops::Stacked).then_some(head));
            }
            Some(stack)
        };
        let before =
            paths.solve(Stack { certain: Some(Vec::new()), possible: BTreeSet::new() }, along, Stack::join);

        let mut heads = BTreeMap::new();
        for (next, _) in outline.kinds().filter(|(_, kind)| matches!(kind, Kind::Next(_))) {
            let stack = before[next].clone().unwrap_or_default();
            let certain = stack.certain.into_iter().flatten().rfind(|&head| belongs(head, next));
            // Taking the text's pairing for granted saves a round for each loop in a row.
            let written = paths
                .next_of
                .iter()
                .filter(|(_, other)| **other == next && (before[next].is_none() || loops == Loops::Scanned))
                .map(|(&head, _)| head);
            let possible = stack.possible.into_iter().filter(|&head| belongs(head, next)).chain(written);
            let all: BTreeSet<usize> = certain.map_or_else(|| possible.collect(), |certain| [certain].into());
            let was_uncertain = paths.running.is_uncertain(next)
                && paths.running.before.get(next).is_some_and(Option::is_some);
            let all = all
                .into_iter()
                .chain(paths.running.heads(next).iter().copied().filter(|_| was_uncertain))
                .collect::<BTreeSet<usize>>();
            heads.insert(
                next,
                (all.into_iter().collect(), (certain.is_some() || before[next].is_none()) && !was_uncertain),
            );
        }
        Self { is_settled: heads == paths.running.heads, heads, before }
    }
}

impl Stack {
    /// What a NEXT leaves below its own loop, or `None` if it cannot take this way.
    fn take_off(
        &mut self,
        next: usize,
        way: Way,
        loops: Loops,
        belongs: impl Fn(usize) -> bool,
        encloses: impl Fn(usize) -> bool,
    ) -> Option<()> {
        let own = self.certain.as_ref().and_then(|certain| certain.iter().rposition(|&head| belongs(head)));
        if let (Some(certain), Some(position)) = (&mut self.certain, own) {
            let head = certain[position];
            certain.truncate(position);
            self.possible.retain(|&other| !belongs(other) && !(head..next).contains(&other));
            return (way == Way::Done || way == Way::Pass(head)).then_some(());
        }
        let is_possible =
            self.possible.iter().any(|&head| belongs(head) && (way == Way::Done || way == Way::Pass(head)));
        self.certain.iter_mut().for_each(|certain| certain.retain(|&head| encloses(head)));
        self.possible.retain(|&head| !belongs(head));
        (is_possible || loops == Loops::Scanned).then_some(())
    }

    fn join(&mut self, other: Self) -> bool {
        let before = (self.certain.as_ref().map(Vec::len), self.possible.len());
        self.possible.extend(other.possible);
        match (&mut self.certain, other.certain) {
            (Some(own), Some(other)) => {
                let mut rest = &other[..];
                own.retain(|head| {
                    rest.iter()
                        .position(|other| other == head)
                        .inspect(|&position| rest = &rest[position + 1..])
                        .is_some()
                });
            }
            (own @ None, other) => *own = other,
            _ => {}
        }
        before != (self.certain.as_ref().map(Vec::len), self.possible.len())
    }
}

/// What has to be kept at run time.
#[derive(Default)]
pub struct Bookkeeping {
    /// The IRIS stack, and the variables whose loops go on it.
    stack: Option<VarId>,
    stacked: HashSet<String>,
    /// The Microsoft loops whose NEXT may be reached while they are not running.
    flagged: BTreeSet<usize>,
}

impl Lowerer<'_> {
    pub(super) fn plan_loops(&mut self) {
        let (paths, outline) = (self.interpreted.paths.clone(), self.outline.clone());
        let running = &paths.running;
        let uncertain = running.heads.keys().copied().filter(|&next| running.is_uncertain(next));
        if self.rules.loops == Loops::Scanned {
            self.interpreted.loops.flagged =
                uncertain.flat_map(|next| running.heads(next)).copied().collect();
            return;
        }
        let with_variable = || (0..outline.end()).filter_map(|step| Some((step, variable(&outline, step)?)));
        let may_overflow = with_variable().any(|(step, _)| running.may_overflow(&outline, step));
        let sought: HashSet<&str> = uncertain.filter_map(|next| variable(&outline, next)).collect();
        // The NEXT of any other loop may drop those that are sought.
        let matters = |&(step, own): &(usize, &str)| {
            may_overflow
                || sought.contains(own)
                || (running.heads.contains_key(&step)
                    && !running.variables(&outline, step).is_disjoint(&sought))
        };
        let stacked: HashSet<String> =
            with_variable().filter(matters).map(|(_, own)| own.to_owned()).collect();
        self.interpreted.loops.stack = (!stacked.is_empty())
            .then(|| self.unit.add_hidden("loops", Type::Object("ForStack"), Scope::Unit));
        self.interpreted.loops.stacked = stacked;
    }

    pub fn is_stacked(&self, step: usize) -> bool {
        variable(&self.outline, step)
            .is_some_and(|variable| self.interpreted.loops.stacked.contains(variable))
    }

    /// A call on the IRIS stack, if the present step's loop is on it.
    fn stack_call(&self, method: RuntimeFn, args: Vec<Expr>, ty: Type) -> Option<Expr> {
        let stack = self.interpreted.loops.stack.filter(|_| self.is_stacked(self.step))?;
        Some(Expr::call(
            method.effect(),
            [self.unit.read(stack).mutable()].into_iter().chain(args).collect(),
            ty,
        ))
    }

    fn own_variable(&self) -> Expr {
        Expr::text(variable(&self.outline, self.step).unwrap_or_default())
    }

    /// Microsoft's FOR looks for its NEXT at once.
    pub fn fails_for_lack_of_next(&mut self) -> bool {
        if self.rules.loops != Loops::Scanned {
            return false;
        }
        let span = self.current().span.clone();
        let fault = match self.loops.next_of.get(&self.step).map(|&next| &self.outline.steps[next]) {
            None => (Code::ForWithoutNext, self.line(), "no NEXT closes this loop".to_owned()),
            Some(next) => match (next.kind, self.loop_variable(self.step)) {
                (Kind::Next(Some(name)), Some(own))
                    if self.own.key(self, name) != self.own.key(self, own) =>
                {
                    (
                        Code::LoopNesting,
                        next.line.number,
                        format!("the NEXT that closes this loop, in line {}, names {name}", next.line.number),
                    )
                }
                _ => return false,
            },
        };
        _ = self.fault(fault.0, &span, fault.2);
        self.leave(Exit::Fail(self.failure(fault.0, Type::Unit).on_line(fault.1)));
        true
    }

    /// Microsoft's CLEAR ends every loop.
    pub fn forget_loops(&mut self) -> Lowered {
        for head in self.interpreted.loops.flagged.clone() {
            let running = self.loop_parts(head)?.running;
            running.into_iter().for_each(|running| self.set(running, Expr::bool(false)));
        }
        Ok(())
    }

    pub fn loop_starts(&mut self) {
        let args = vec![self.own_variable(), Expr::whole(self.step as i64)];
        self.stack_call(RuntimeFn::method("push").fails(), args, Type::Unit)
            .into_iter()
            .for_each(|push| self.emit(push));
    }

    /// Gives the block that ends the loop and goes on to `done`.
    pub fn loop_over(&mut self, parts: &mut Parts, done: BlockId) -> BlockId {
        if self.interpreted.loops.flagged.contains(&self.step) {
            parts.running = Some(self.hidden(&format!("loop_{}_runs", self.line()), Type::Bool));
        }
        let stopped = parts
            .running
            .filter(|_| self.rules.interpreted)
            .map(|running| self.unit.assign(running, Expr::bool(false)));
        let Some(ending) =
            stopped.or_else(|| self.stack_call(RuntimeFn::method("pop"), Vec::new(), Type::Unit))
        else {
            return done;
        };
        let block = self.new_block(Exit::Goto(done));
        self.within(block, |lowerer| lowerer.emit(ending));
        block
    }

    pub fn next_of_running_loop(&mut self) -> Lowered {
        let paths = self.interpreted.paths.clone();
        let heads = paths.running.heads(self.step);
        let found =
            self.stack_call(RuntimeFn::method("next").fails(), vec![self.own_variable()], Type::Integer);
        match (heads, found) {
            ([], _) => self.leave(Exit::Fail(self.failure(Code::LoopNesting, Type::Unit))),
            ([head], found) => {
                found.into_iter().for_each(|found| self.emit(found));
                self.go_round(*head)?;
            }
            ([others @ .., last], found) => {
                let mut arm = |head: usize| {
                    let block = self.new_block(Exit::End);
                    self.within(block, |lowerer| lowerer.go_round(head)).map(|()| (head as i64, block))
                };
                let (cases, (_, default)) =
                    (others.iter().map(|&head| arm(head)).collect::<Lowered<_>>()?, arm(*last)?);
                self.leave(Exit::Switch(Switch {
                    selector: found.unwrap_or(Expr::whole(0)),
                    cases,
                    default,
                    kind: SwitchKind::Dispatch,
                }));
            }
        }
        Ok(())
    }

    fn go_round(&mut self, head: usize) -> Lowered {
        let mut parts = self.loop_parts(head)?;
        if let Some(running) = parts.running {
            self.when(self.unit.read(running).inverted(), |lowerer| {
                lowerer.leave(Exit::Fail(lowerer.failure(Code::LoopNesting, Type::Unit)))
            });
        }
        let left_running: Vec<usize> =
            self.interpreted.loops.flagged.range(head + 1..self.step.max(head + 1)).copied().collect();
        for inner in left_running {
            self.loop_parts(inner)?
                .running
                .into_iter()
                .for_each(|running| self.set(running, Expr::bool(false)));
        }
        let step = self.own.step_loop(self, &parts);
        // A small step cannot overflow a number, so it needs no guard.
        if parts.step.constant().is_some_and(|step| step.abs() < 1e9) && parts.variable.ty != Type::Integer {
            self.block = self.unguarded_rest();
        }
        self.emit(step);
        let test = match self.loops.next_of.get(&head) {
            Some(&next) if next == self.step => parts.head,
            _ => {
                let done = self.loop_over(&mut parts, BlockId(self.current().next));
                self.loop_test(&parts, done)
            }
        };
        self.leave(Exit::Goto(test));
        Ok(())
    }

    /// The limits and steps that a GOSUB here must keep, as its subroutine can start the same loops afresh.
    pub fn loop_state_at_risk(&mut self, target: usize) -> Lowered<Vec<Expr>> {
        let paths = self.interpreted.paths.clone();
        let stack = paths.running.before.get(self.step).and_then(|stack| stack.as_ref()?.certain.clone());
        let heads: Vec<usize> = stack
            .into_iter()
            .flatten()
            .filter(|&head| self.rules.loops == Loops::Scanned && paths.can_return[head])
            .collect();
        let mut at_risk = Vec::new();
        let mut reached = None;
        for head in heads {
            let parts = self.loop_parts(head)?;
            let holders: Vec<Expr> =
                [parts.limit, parts.step].into_iter().filter(|holder| !holder.is_constant()).collect();
            if !holders.is_empty()
                && reached
                    .get_or_insert_with(|| paths.reach(target, |way| way != Way::Back, true))
                    .contains(&head)
            {
                at_risk.extend(holders);
            }
        }
        Ok(at_risk)
    }
}
