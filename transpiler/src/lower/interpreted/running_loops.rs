//! Which loop each NEXT goes on with, where the interpreter kept a stack of running loops.
//!
//! ```text
//! 10 IF X GOTO 40
//! 20 FOR I=1 TO 3
//! 30 GOTO 50
//! 40 FOR I=5 TO 9
//! 50 NEXT I
//! 60 FOR J=1 TO 2
//! 70 NEXT J
//! ```
//!
//! We follow the stack along every path, and keep for each step the loops that are certainly
//! running and those that may be. At line 70 the loop of line 60 is certain, so the two become an
//! ordinary Rust loop. At line 50 two loops on I are possible and neither is certain, so that NEXT
//! has to ask at run time.
//!
//! This is one round of [`Paths`]. What it finds adds edges from the NEXTs, for the next round.

use super::paths::{Paths, Way};
use crate::lower::outline::{Outline, PerStep, StepId};
use crate::lower::rules::Loops;
use crate::syntax::ast::{Kind, Role};
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::hash::Hash;
use std::rc::Rc;

/// A loop, by the step of its FOR.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LoopId(pub(super) StepId);

impl LoopId {
    pub(super) fn head(self) -> StepId {
        self.0
    }
}

/// The loops that are running before a step.
#[derive(Clone, Default, PartialEq)]
struct Stack {
    /// Those that certainly are, outermost first. `None` says nothing either way.
    certain: Option<Vec<LoopId>>,
    /// Only kept where NEXT searches a stack. One that has a single FOR may always go on with that.
    possible: BTreeSet<LoopId>,
}

/// What is known about a NEXT.
#[derive(PartialEq, Hash)]
struct Pairing {
    /// The loops that it may go on with, in the order of the text.
    candidates: Vec<LoopId>,
    /// Whether it has one, which is running whenever it is reached.
    is_certain: bool,
}

#[derive(Default)]
pub struct Running {
    pairings: BTreeMap<StepId, Pairing>,
    before: PerStep<Option<Rc<Stack>>>,
    /// Whether the last round found nothing new.
    pub is_settled: bool,
}

/// The variable that a FOR or NEXT names.
pub fn variable<'a>(outline: &Outline<'a>, step: StepId) -> Option<&'a str> {
    match outline.kind(step)? {
        Kind::For { variable, .. } => Some(&variable.base),
        Kind::Next(Some(variable)) => Some(&variable.base),
        _ => None,
    }
}

/// The NEXT or WEND that each FOR or WHILE finds by looking ahead in the text.
pub fn pair_in_text(outline: &Outline, loops: Loops) -> BTreeMap<StepId, StepId> {
    let mut next_of = BTreeMap::new();
    let (mut fors, mut whiles) = (Vec::new(), Vec::new());
    for (step, kind) in outline.kinds().filter(|&(step, _)| !outline[step].is_armed) {
        let closed: Vec<StepId> = match kind {
            Kind::Wend => whiles.pop().into_iter().collect(),
            Kind::Next(_) if loops == Loops::Scanned => fors.pop().into_iter().collect(),
            Kind::Next(_) => {
                fors.extract_if(.., |head| variable(outline, *head) == variable(outline, step)).collect()
            }
            _ => Vec::new(),
        };
        next_of.extend(closed.into_iter().map(|head| (head, step)));

        match kind {
            Kind::For { .. } => fors.push(step),
            Kind::While(_) => whiles.push(step),
            _ => {}
        }
    }
    next_of
}

impl Running {
    pub fn find(paths: &Paths, outline: &Outline, loops: Loops) -> Self {
        let analysis = Analysis::new(paths, outline, loops);
        let along = |step, stack: &Stack, way| analysis.along(step, stack.clone(), way);
        let before = paths.solve_sharing(Stack::empty(), along, Stack::join);

        let nexts = outline.kinds().filter(|(_, kind)| matches!(kind, Kind::Next(_)));
        let pairings =
            nexts.map(|(next, _)| (next, analysis.pairing(next, before[next].as_deref()))).collect();
        Self { is_settled: pairings == paths.running.pairings, pairings, before }
    }

    /// Leaves to run time each NEXT about which the `earlier` round said something else.
    pub fn include(&mut self, earlier: &Self) {
        for (found, known) in self.pairings.values_mut().zip(earlier.pairings.values()) {
            if found != known {
                let all: BTreeSet<LoopId> =
                    found.candidates.iter().chain(&known.candidates).copied().collect();
                *found = Pairing { candidates: all.into_iter().collect(), is_certain: false };
            }
        }
        self.is_settled = self.pairings == earlier.pairings;
    }

    /// What has been found out about each NEXT, to tell one round from another.
    pub fn pairings(&self) -> impl Hash {
        &self.pairings
    }

    pub fn candidates(&self, next: StepId) -> &[LoopId] {
        self.pairings.get(&next).map_or(&[], |pairing| &pairing.candidates)
    }

    /// Whether the step is a NEXT that has to ask at run time.
    pub fn is_uncertain(&self, step: StepId) -> bool {
        self.pairings.get(&step).is_some_and(|pairing| !pairing.is_certain && !pairing.candidates.is_empty())
    }

    pub fn uncertain_nexts(&self) -> impl Iterator<Item = StepId> {
        self.pairings.keys().copied().filter(|&next| self.is_uncertain(next))
    }

    fn stack_before(&self, step: StepId) -> Option<&Stack> {
        self.before.get(step)?.as_deref()
    }

    pub fn certainly_running(&self, step: StepId) -> &[LoopId] {
        self.stack_before(step).and_then(|stack| stack.certain.as_deref()).unwrap_or_default()
    }

    /// The variables of the loops that may be running before a step.
    pub fn variables<'a>(&self, outline: &Outline<'a>, step: StepId) -> HashSet<&'a str> {
        let possible = self.stack_before(step).into_iter().flat_map(|stack| &stack.possible);
        possible.filter_map(|running| variable(outline, running.head())).collect()
    }

    /// Whether a stack of this size may be full of other loops than this step's.
    pub fn may_overflow(&self, outline: &Outline, step: StepId, size: usize) -> bool {
        let own = variable(outline, step);
        self.variables(outline, step).into_iter().filter(|&other| Some(other) != own).count() >= size
    }
}

/// What one round needs to know. `paths.running` still has the results of the round before.
struct Analysis<'a> {
    paths: &'a Paths,
    outline: &'a Outline<'a>,
    /// Whether NEXT looks for its variable. If not, it belongs to the FOR that finds it in the text.
    searches: bool,
    written_loop: HashMap<StepId, LoopId>,
    is_in_subroutine: PerStep<bool>,
    /// For each subroutine, its FORs and NEXTs that can take a caller's loop off the stack.
    disturbers: HashMap<StepId, Vec<StepId>>,
}

impl<'a> Analysis<'a> {
    fn new(paths: &'a Paths, outline: &'a Outline<'a>, loops: Loops) -> Self {
        let searches = loops.stack().is_some();
        let disturbers_in = |subroutine: StepId| {
            let mut steps = paths.reach_returning(subroutine, |way| way != Way::Back);
            steps.retain(|&step| {
                matches!(outline.kind(step), Some(Kind::For { .. })) || paths.running.is_uncertain(step)
            });
            (subroutine, steps.into_iter().collect())
        };

        Self {
            paths,
            outline,
            searches,
            written_loop: paths.next_of.iter().map(|(&head, &next)| (next, LoopId(head))).collect(),
            is_in_subroutine: paths.inner_steps(),
            disturbers: paths.returns_of.keys().copied().filter(|_| searches).map(disturbers_in).collect(),
        }
    }

    /// Whether the FOR or NEXT at `step` starts afresh, or goes on with, this loop if it is running.
    fn belongs(&self, running: LoopId, step: StepId) -> bool {
        if self.searches {
            variable(self.outline, running.head()) == variable(self.outline, step)
        } else {
            running.head() == step || self.written_loop.get(&step) == Some(&running)
        }
    }

    /// The stack after `step` has left by `way`, or `None` if it cannot with this stack.
    fn along(&self, step: StepId, mut stack: Stack, way: Way) -> Option<Stack> {
        let kind = self.outline.kind(step);
        match way {
            Way::Plain if kind.is_some_and(|kind| kind.has_role(Role::Clear)) => stack = Stack::empty(),
            // A subroutine may have other callers, so it relies on none of their loops.
            Way::Call => stack.certain = Some(Vec::new()),
            // The caller's loops come over the call. Only those that the subroutine left running come back.
            Way::Back => {
                stack.certain = None;
                stack.possible.retain(|running| self.is_in_subroutine[running.head()]);
            }
            Way::Over(subroutine) => stack.retain_certain(|running| !self.may_disturb(subroutine, running)),
            Way::Pass(_) | Way::Done if matches!(kind, Some(Kind::For { .. })) => {
                stack.retain_certain(|running| !self.belongs(running, step));
                stack.possible.retain(|&running| !self.belongs(running, step));
            }
            Way::Pass(_) | Way::Done => stack = self.below_own_loop(step, stack, way)?,
            Way::Plain | Way::Trap | Way::Handler | Way::Resume => {}
        }

        if let Way::Pass(entered) = way {
            stack.certain.iter_mut().for_each(|certain| certain.push(entered));
            if self.searches {
                stack.possible.insert(entered);
            }
        }
        Some(stack)
    }

    fn may_disturb(&self, subroutine: StepId, running: LoopId) -> bool {
        let mut steps = self.disturbers.get(&subroutine).into_iter().flatten();
        steps.any(|&step| self.belongs(running, step) || self.paths.running.is_uncertain(step))
    }

    /// What a NEXT leaves when it has dropped its own loop and those inside it.
    fn below_own_loop(&self, next: StepId, mut stack: Stack, way: Way) -> Option<Stack> {
        let is_own = |running: LoopId| self.belongs(running, next);
        let suits_way = |running: LoopId| way == Way::Done || way == Way::Pass(running);

        if let Some(certain) = &mut stack.certain
            && let Some(position) = certain.iter().rposition(|&running| is_own(running))
        {
            let own = certain[position];
            certain.truncate(position);
            stack.possible.retain(|&other| !is_own(other) && !(own.head()..next).contains(&other.head()));
            return suits_way(own).then_some(stack);
        }

        // Its loop may lie anywhere on the stack, so only those around it in the text are safe.
        let can_take_way = !self.searches || stack.possible.iter().any(|&it| is_own(it) && suits_way(it));
        stack.retain_certain(|running| {
            !self.searches && self.paths.next_of.get(&running.head()) > Some(&next)
        });
        stack.possible.retain(|&running| !is_own(running));
        can_take_way.then_some(stack)
    }

    /// `stack` is `None` if no path reaches the NEXT yet.
    fn pairing(&self, next: StepId, stack: Option<&Stack>) -> Pairing {
        let is_own = |running: &LoopId| self.belongs(*running, next);
        let certain = stack.and_then(|stack| stack.certain.iter().flatten().copied().rfind(is_own));

        let mut candidates: BTreeSet<LoopId> = certain.into_iter().collect();
        if certain.is_none() {
            candidates.extend(stack.into_iter().flat_map(|stack| &stack.possible).copied().filter(is_own));
            // A NEXT that is not reached yet is assumed to pair as in the text. To wait until it is
            // reached would take a round for each of a program's loops, one after the other.
            if stack.is_none() || !self.searches {
                let written = self.paths.next_of.iter().filter(|(_, closing)| **closing == next);
                candidates.extend(written.map(|(&head, _)| LoopId(head)));
            }
        }

        // What was seen to be uncertain stays so, or the rounds could swing between two answers.
        let earlier = &self.paths.running;
        let was_uncertain = earlier.is_uncertain(next) && earlier.stack_before(next).is_some();
        if was_uncertain {
            candidates.extend(earlier.candidates(next));
        }

        let is_certain = (certain.is_some() || stack.is_none()) && !was_uncertain;
        Pairing { candidates: candidates.into_iter().collect(), is_certain }
    }
}

impl Stack {
    fn empty() -> Self {
        Self { certain: Some(Vec::new()), possible: BTreeSet::new() }
    }

    fn retain_certain(&mut self, stays: impl Fn(LoopId) -> bool) {
        if let Some(certain) = &mut self.certain {
            certain.retain(|&running| stays(running));
        }
    }

    /// Says whether that changed anything. A loop stays certain if both have it, in the same order.
    fn join(&mut self, other: Self) -> bool {
        let sizes = |stack: &Self| (stack.certain.as_ref().map(Vec::len), stack.possible.len());
        let before = sizes(self);

        self.possible.extend(other.possible);
        match (&mut self.certain, other.certain) {
            (Some(own), Some(theirs)) => {
                let mut rest = &theirs[..];
                own.retain(|running| {
                    let Some(position) = rest.iter().position(|other| other == running) else { return false };
                    rest = &rest[position + 1..];
                    true
                });
            }
            (own @ None, theirs) => *own = theirs,
            (Some(_), None) => {}
        }
        sizes(self) != before
    }
}
