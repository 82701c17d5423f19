//! Every way that control can take between the steps of a program.
//!
//! The ways depend on each other: a trap adds jumps, which bring a NEXT other loops to go on with,
//! which lead to other RETURNs. So they are worked out again until nothing new turns up.
//!
//! ```text
//! 10 GOSUB 30      Call to 30, and Over to 20
//! 20 END
//! 30 RETURN        Back to a node that gathers the RETURNs of 30, and from there Back to 20
//! ```
//!
//! An analysis can so go through a subroutine or step over it, as suits it.

use super::armed;
use super::running_loops::{self, LoopId, Running};
use super::values::possible_values;
use crate::digraph::{self, Edges};
use crate::lower::builder::Lowerer;
use crate::lower::outline::{Outline, PerStep, StepId, action};
use crate::lower::rules::Loops;
use crate::syntax::ast::{Expr, ExprKind, Kind, Resume, Role, Target};
use smallvec::SmallVec;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::hash::BuildHasher;
use std::rc::Rc;
use thin_vec::ThinVec;

/// Beyond this much searching, every subroutine is taken to reach every RETURN.
const SEARCH_BUDGET: usize = 20_000_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Way {
    Plain,
    /// From a FOR or NEXT, into the body of this loop or out of it.
    Pass(LoopId),
    Done,
    /// The step failed, and the trap sent control here or let it go on here.
    Trap,
    /// Into the lines that ON ERROR named.
    Handler,
    /// RESUME with a line number.
    Resume,
    /// Into a subroutine, and over the one at this step to where it returns.
    Call,
    Over(StepId),
    /// From a RETURN or RESUME, by way of a node that gathers them, to where it leads.
    Back,
}

impl Way {
    pub fn keeps_depth(self) -> bool {
        !matches!(self, Self::Call | Self::Back)
    }

    /// Whether the step has been carried out to its end.
    pub fn completes(self) -> bool {
        !matches!(self, Self::Trap | Self::Handler)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Hash)]
pub struct Edge {
    pub to: StepId,
    pub way: Way,
}

/// The edges from one step. Most steps have one, and that takes no allocation.
type Ways = SmallVec<[Edge; 1]>;

/// Where a RETURN leads.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Landing {
    /// So many statements from the one after the GOSUB.
    Offset(i64),
    AnyOffset,
    Step(StepId),
}

/// A trap is known by the first step that arms it, and a subroutine by its first step.
#[derive(Default)]
pub struct Paths {
    /// The nodes are the steps, the program's end, and then gathering nodes.
    pub(super) edges: PerStep<Ways>,
    pub roots: Vec<StepId>,
    /// For each step that can fail, the traps that may be armed there.
    pub armed: PerStep<ThinVec<StepId>>,
    /// The trap that each arming step arms.
    pub trap_of: HashMap<StepId, StepId>,
    /// The steps that return, and for each subroutine those that it can reach.
    pub(super) returning: BTreeMap<StepId, BTreeSet<Landing>>,
    pub(super) returns_of: BTreeMap<StepId, Vec<StepId>>,
    /// The subroutines that never return to the statement after their call.
    never_usual: BTreeSet<StepId>,
    /// For each subroutine that can return to its own call, the variables that it may assign.
    assigned_by: BTreeMap<StepId, HashSet<String>>,
    /// Whether each step can reach a RETURN at its own depth.
    pub(super) can_return: PerStep<bool>,
    /// The NEXT or WEND that each FOR or WHILE skips to.
    pub next_of: BTreeMap<StepId, StepId>,
    pub(super) running: Running,
    /// The step with which each counted statement starts, and the count of each step.
    first_of_statement: Vec<StepId>,
    statement_of: PerStep<u32>,
}

/// The node that gathers the RESUMEs.
pub(super) fn resumes_node(outline: &Outline) -> StepId {
    outline.end().following()
}

/// Where RESUME NEXT goes on. It looks for the next separator, which after an IF lies inside its THEN.
pub(super) fn after_failure(outline: &Outline, failed: StepId) -> StepId {
    let passed = match outline[failed].kind {
        Kind::If { then, .. } if !then.is_empty() => outline[failed].branches[0],
        _ => failed,
    };

    // The faulty end of a statement is a step of its own, but has no separator before it.
    let (step, next) = (&outline[passed], outline[passed].next);
    let is_own_end =
        matches!(outline.kind(next), Some(Kind::Broken(_))) && outline[next].span.start == step.span.end;
    if is_own_end { outline[next].next } else { step.next }
}

/// Building them.
impl Paths {
    pub(super) fn new(lowerer: &Lowerer) -> Self {
        let paths = Self::find(lowerer, BTreeSet::new(), BTreeMap::new());
        let is_never_usual = |&subroutine: &StepId| {
            let landings = paths.landings_of(subroutine);
            !landings.is_empty()
                && !landings.contains(&Landing::Offset(0))
                && !landings.contains(&Landing::AnyOffset)
        };

        // A handler that only ever retries is common, and without its usual landing far less can happen.
        let never_usual: BTreeSet<StepId> = paths.returns_of.keys().copied().filter(is_never_usual).collect();
        let retries = |subroutine: &StepId| paths.landings_of(*subroutine).contains(&Landing::Offset(-1));
        let retrying = paths.returns_of.keys().copied().filter(retries);
        let assigned_by: BTreeMap<_, _> = retrying
            .map(|subroutine| (subroutine, paths.assigned_from(&lowerer.outline, subroutine)))
            .collect();

        if never_usual.is_empty() && assigned_by.is_empty() {
            return paths;
        }
        Self::find(lowerer, never_usual, assigned_by)
    }

    /// The names that may be assigned before a subroutine returns, by the statements of traps too.
    fn assigned_from(&self, outline: &Outline, subroutine: StepId) -> HashSet<String> {
        let steps = self.reach(subroutine, |way| way != Way::Back, |_| true);
        let mut kinds = Vec::from_iter(steps.into_iter().filter_map(|step| outline.kind(step)));
        for (_, kind) in outline.kinds() {
            if let Kind::IfError { action: Some(armed), .. } = kind {
                armed.walk(&mut |statement| kinds.push(&statement.kind));
            }
        }

        let stepped =
            kinds.iter().filter_map(|kind| if let Kind::Next(name) = kind { name.as_ref() } else { None });
        kinds
            .iter()
            .flat_map(|kind| kind.names_given_values())
            .chain(stepped)
            .map(ToString::to_string)
            .collect()
    }

    /// Whether the IF that guards `site` is sure to hold again after a call from there, so that a retry can skip it.
    fn still_holds(&self, outline: &Outline, guard: StepId, site: StepId, subroutine: StepId) -> bool {
        let (Some(Kind::If { condition, .. }), Some(assigned)) =
            (outline.kind(guard), self.assigned_by.get(&subroutine))
        else {
            return false;
        };
        let own = outline[site].kind.names_given_values();
        let may_change = |part: &Expr| match (&part.kind, part.name()) {
            (ExprKind::Builtin(form, _), _) => form.runtime_fn().is_none_or(|function| function.has_effect),
            (_, Some(name)) => assigned.contains(&name.to_string()) || own.iter().any(|it| it.is_same(name)),
            _ => part.called().is_some(),
        };
        outline[guard].branches[0] == site
            && !matches!(outline[site].kind, Kind::Next(_))
            && !condition.any(may_change)
    }

    fn find(
        lowerer: &Lowerer,
        never_usual: BTreeSet<StepId>,
        assigned_by: BTreeMap<StepId, HashSet<String>>,
    ) -> Self {
        let (outline, loops) = (&*lowerer.outline, lowerer.rules.control.loops);
        let mut paths = Self {
            roots: lowerer.dialect.entry_steps(lowerer),
            armed: PerStep::filled(ThinVec::new(), outline.end()),
            trap_of: armed::distinct_traps(lowerer),
            next_of: running_loops::pair_in_text(outline, loops),
            never_usual,
            assigned_by,
            ..Self::default()
        };
        paths.count_statements(outline);
        let may_fail = armed::fallible_steps(lowerer, &paths);

        let mut last_edge_count = None;
        let mut rounds = HashSet::new();
        let mut only_grows = false;
        loop {
            paths.connect(outline, loops);
            let edge_count = Some(paths.edges.values().map(Ways::len).sum::<usize>());
            if edge_count == last_edge_count && paths.running.is_settled {
                return paths;
            }
            last_edge_count = edge_count;

            // An assumed way can lead to facts that rule it out, after which it is assumed again.
            // Once a round repeats an earlier one, no fact is withdrawn any more, so the rounds end.
            let round = rounds.hasher().hash_one((&paths.edges, paths.running.pairings()));
            only_grows |= !rounds.insert(round);
            paths.update_facts(outline, loops, &may_fail, only_grows);
        }
    }

    fn update_facts(&mut self, outline: &Outline, loops: Loops, may_fail: &PerStep<bool>, only_grows: bool) {
        let mut running = Running::find(self, outline, loops);
        if only_grows {
            running.include(&self.running);
        }
        self.running = running;

        for (step, found) in armed::traps_met(self, outline, may_fail, loops).iter() {
            let earlier = self.armed[step].iter().filter(|_| only_grows);
            let traps: BTreeSet<StepId> = found.iter().chain(earlier).copied().collect();
            self.armed[step] = traps.into_iter().collect();
        }
    }

    /// An IF and the statement that it guards count as one, as do a trap and what it arms.
    fn count_statements(&mut self, outline: &Outline) {
        let mut follows_if = false;
        for step in outline.steps.ids().chain([outline.end()]) {
            let is_armed = outline.steps.get(step).is_some_and(|step| step.is_armed);
            if !is_armed && !follows_if {
                self.first_of_statement.push(step);
            }
            self.statement_of.push(self.first_of_statement.len() as u32 - 1);
            follows_if = matches!(outline.kind(step), Some(Kind::If { .. }));
        }
    }

    /// The places to which a subroutine that `site` calls can return, by the number that says which:
    /// an offset in statements, or a line's number plus 1.
    pub(super) fn landings(
        &self,
        outline: &Outline,
        site: StepId,
        subroutine: StepId,
    ) -> BTreeMap<i64, StepId> {
        let after = i64::from(self.statement_of[site]) + 1;
        let at_offset = |offset: i64| {
            let statement = usize::try_from(after.saturating_add(offset)).ok()?;
            let step = self.first_of_statement.get(statement).copied().unwrap_or(outline.end());
            match offset {
                0 => Some((offset, outline[site].next)),
                -1 if self.still_holds(outline, step, site, subroutine) => Some((offset, site)),
                _ => Some((offset, step)),
            }
        };

        // The usual landing is assumed. To wait for proof would take a round for each level of subroutines.
        let usual = at_offset(0).filter(|_| !self.never_usual.contains(&subroutine));
        let mut landings: BTreeMap<i64, StepId> = usual.into_iter().collect();
        for landing in self.landings_of(subroutine) {
            match landing {
                Landing::Offset(offset) => landings.extend(at_offset(offset)),
                Landing::AnyOffset => {
                    let offsets = -after..self.first_of_statement.len() as i64 - after;
                    landings.extend(offsets.filter_map(at_offset));
                }
                Landing::Step(step) => _ = landings.insert(i64::from(outline[step].line.number) + 1, step),
            }
        }
        landings
    }

    /// Those of all the RETURNs that a subroutine can reach.
    pub(super) fn landings_of(&self, subroutine: StepId) -> BTreeSet<Landing> {
        let returns = self.returns_of.get(&subroutine).into_iter().flatten();
        returns.flat_map(|step| &self.returning[step]).copied().collect()
    }

    fn link(&mut self, from: StepId, to: StepId, way: Way) {
        self.edges[from].push(Edge { to, way });
    }

    fn link_to_line(&mut self, outline: &Outline, from: StepId, target: &Target, way: Way) {
        if let Some(to) = outline.step_of(target.line) {
            self.link(from, to, way);
        }
    }

    fn connect(&mut self, outline: &Outline, loops: Loops) {
        self.edges.refill(Ways::new(), resumes_node(outline).following());
        let resumes_next = outline.has(|kind| matches!(kind, Kind::Resume(Resume::Next)));

        for (step, kind) in outline.kinds() {
            self.connect_step(outline, step, kind, Way::Plain, loops);
            for trap in self.armed[step].clone() {
                self.connect_trap(outline, step, trap, resumes_next, loops);
            }
        }
        self.connect_returns();
    }

    /// Adds the ways that `step` takes when it fails under `trap`.
    fn connect_trap(
        &mut self,
        outline: &Outline,
        step: StepId,
        trap: StepId,
        resumes_next: bool,
        loops: Loops,
    ) {
        let arming = outline[trap].kind;
        if let Kind::OnError(Some(handler)) = arming {
            let after = after_failure(outline, step);
            self.link_to_line(outline, step, handler, Way::Handler);
            self.link(resumes_node(outline), step, Way::Back);
            self.link(resumes_node(outline), after, Way::Back);
            if resumes_next {
                self.link(step, after, Way::Trap);
            }
        } else if let Some(end) = outline.end_of_armed(trap) {
            self.link(step, trap.following(), Way::Trap);
            self.link(end, outline[step].next, Way::Plain);
        } else if let Some(action) = action(arming) {
            self.connect_step(outline, step, action, Way::Trap, loops);
        }
    }

    /// `kind` is the statement of `step` itself, or with a `plain` of `Trap` one that is armed there.
    fn connect_step(&mut self, outline: &Outline, step: StepId, kind: &Kind, plain: Way, loops: Loops) {
        let next = outline[step].next;
        match kind {
            Kind::Goto(target) => self.link_to_line(outline, step, target, plain),
            Kind::Gosub(target) => self.connect_call(outline, step, target),
            Kind::On { targets, gosub, .. } => {
                for target in targets {
                    if *gosub {
                        self.connect_call(outline, step, target);
                    } else {
                        self.link_to_line(outline, step, target, plain);
                    }
                }
                self.link(step, next, plain);
            }
            Kind::If { .. } if plain == Way::Plain => {
                outline[step].branches.into_iter().for_each(|branch| self.link(step, branch, plain));
            }
            Kind::If { then, .. } => {
                then.iter().for_each(|inner| self.connect_step(outline, step, &inner.kind, plain, loops));
                self.link(step, next, plain);
            }

            Kind::Resume(Resume::Line(target)) => self.link_to_line(outline, step, target, Way::Resume),
            Kind::Resume(Resume::Again | Resume::Next) => self.link(step, resumes_node(outline), Way::Back),
            Kind::Return => self.note_return(step, [Landing::Offset(0)]),
            Kind::ReturnTo(target) => self.note_return(step, outline.step_of(target.line).map(Landing::Step)),
            Kind::ReturnSkipping(offset) => match possible_values(outline, offset) {
                Some(offsets) => self.note_return(step, offsets.map(Landing::Offset)),
                None => self.note_return(step, [Landing::AnyOffset]),
            },

            Kind::For { .. } => self.connect_for(outline, step, loops),
            Kind::Next(_) => self.connect_next(outline, step),
            Kind::While(_) => {
                if let Some(&wend) = self.next_of.get(&step) {
                    self.link(step, outline[wend].next, plain);
                    self.link(step, next, plain);
                }
            }
            Kind::Wend => {
                if let Some(head) = self.head_of(step) {
                    self.link(step, head, plain);
                }
            }

            Kind::End | Kind::Stop | Kind::Chain { .. } => {}
            Kind::Dialect(statement) if statement.role() == Role::Exit => {}

            Kind::Remark(_)
            | Kind::Broken(_)
            | Kind::Let { .. }
            | Kind::Print { .. }
            | Kind::Write { .. }
            | Kind::Input(_)
            | Kind::Read { .. }
            | Kind::Data { .. }
            | Kind::Restore(_)
            | Kind::IfError { .. }
            | Kind::OnError(_)
            | Kind::Dim(_)
            | Kind::OptionBase(_)
            | Kind::Def { .. }
            | Kind::FnEnd
            | Kind::Sub { .. }
            | Kind::SubEnd
            | Kind::SubExit
            | Kind::Call { .. }
            | Kind::Change { .. }
            | Kind::MatLet { .. }
            | Kind::Mat(_)
            | Kind::Time(_)
            | Kind::Library
            | Kind::Command(..)
            | Kind::Dialect(_) => self.link(step, next, plain),
        }
    }

    fn connect_call(&mut self, outline: &Outline, site: StepId, target: &Target) {
        let Some(subroutine) = outline.step_of(target.line) else { return };
        self.link(site, subroutine, Way::Call);
        for landing in self.landings(outline, site, subroutine).into_values() {
            self.link(site, landing, Way::Over(subroutine));
        }
    }

    fn note_return(&mut self, step: StepId, landings: impl IntoIterator<Item = Landing>) {
        self.returning.entry(step).or_default().extend(landings);
    }

    fn connect_for(&mut self, outline: &Outline, head: StepId, loops: Loops) {
        let closing = self.next_of.get(&head).copied();
        // A FOR that scans for its NEXT fails at once if there is none.
        if closing.is_some() || loops != Loops::Scanned {
            self.link(head, outline[head].next, Way::Pass(LoopId(head)));
        }
        if let Some(closing) = closing {
            self.link(head, outline[closing].next, Way::Done);
        }
    }

    fn connect_next(&mut self, outline: &Outline, next: StepId) {
        let candidates = self.running.candidates(next).to_vec();
        for &candidate in &candidates {
            self.link(next, outline[candidate.head()].next, Way::Pass(candidate));
        }
        if !candidates.is_empty() {
            self.link(next, outline[next].next, Way::Done);
        }
    }

    fn steps_that_can_return(&self) -> PerStep<bool> {
        if self.returning.is_empty() {
            return PerStep::filled(false, self.edges.end());
        }
        let callers = digraph::predecessors(&self.graph(Way::keeps_depth));
        digraph::reachable(&callers, self.returning.keys().copied().map(StepId::index)).into_iter().collect()
    }

    /// Finds each subroutine's RETURNs, and leads them through one node to all its landings.
    fn connect_returns(&mut self) {
        self.can_return = self.steps_that_can_return();

        let subroutines: BTreeSet<StepId> = self.targets_of(|way| way == Way::Call).collect();
        let search_size = subroutines.len() * self.can_return.values().filter(|&&can| can).count();
        let returns_of = |subroutine: StepId| {
            if search_size > SEARCH_BUDGET {
                return self.returning.keys().copied().collect();
            }
            let reached = self.reach_returning(subroutine, Way::keeps_depth).into_iter();
            reached.filter(|step| self.returning.contains_key(step)).collect()
        };
        self.returns_of =
            subroutines.into_iter().map(|subroutine| (subroutine, returns_of(subroutine))).collect();

        let sites = self.edges.ids();
        let mut gathering = HashMap::new();
        for (&subroutine, returns) in &self.returns_of {
            let node = self.edges.push(Ways::new());
            gathering.insert(subroutine, node);
            returns.iter().for_each(|&step| self.edges[step].push(Edge { to: node, way: Way::Back }));
        }
        for site in sites {
            for Edge { to, way } in self.edges[site].clone() {
                if let Way::Over(subroutine) = way {
                    self.link(gathering[&subroutine], to, Way::Back);
                }
            }
        }
    }
}

/// Asking about them.
impl Paths {
    /// The FOR or WHILE that skips to this NEXT or WEND.
    pub fn head_of(&self, closing: StepId) -> Option<StepId> {
        self.next_of.range(..closing).rfind(|(_, end)| **end == closing).map(|(&head, _)| head)
    }

    /// These ways, as `digraph` takes them.
    pub fn graph(&self, wanted: impl Fn(Way) -> bool) -> Vec<Edges<usize>> {
        let targets =
            |edges: &Ways| edges.iter().filter(|edge| wanted(edge.way)).map(|edge| edge.to.index()).collect();
        self.edges.values().map(targets).collect()
    }

    fn targets_of(&self, wanted: impl Fn(Way) -> bool) -> impl Iterator<Item = StepId> {
        self.edges.values().flatten().filter(move |edge| wanted(edge.way)).map(|edge| edge.to)
    }

    pub fn reachable(
        &self,
        starts: impl IntoIterator<Item = StepId>,
        wanted: impl Fn(Way) -> bool,
    ) -> PerStep<bool> {
        digraph::reachable(&self.graph(wanted), starts.into_iter().map(StepId::index)).into_iter().collect()
    }

    /// What `start` leads to by these ways, through steps that pass the test. It costs only what it finds.
    pub(super) fn reach(
        &self,
        start: StepId,
        wanted: impl Fn(Way) -> bool,
        passes: impl Fn(StepId) -> bool,
    ) -> BTreeSet<StepId> {
        let mut seen = BTreeSet::new();
        let mut pending = vec![start];
        while let Some(step) = pending.pop() {
            if passes(step) && seen.insert(step) {
                pending.extend(self.edges[step].iter().filter(|edge| wanted(edge.way)).map(|edge| edge.to));
            }
        }
        seen
    }

    /// The same, through steps that can still return.
    pub(super) fn reach_returning(&self, start: StepId, wanted: impl Fn(Way) -> bool) -> BTreeSet<StepId> {
        self.reach(start, wanted, |step| self.can_return[step])
    }

    /// The steps that may run while no GOSUB is pending.
    pub(super) fn outer_steps(&self) -> PerStep<bool> {
        self.reachable(self.roots.iter().copied(), Way::keeps_depth)
    }

    /// The steps that may run inside some subroutine or handler.
    pub fn inner_steps(&self) -> PerStep<bool> {
        let entries = self.targets_of(|way| matches!(way, Way::Call | Way::Handler));
        self.reachable(entries, |way| !matches!(way, Way::Back | Way::Resume))
    }

    /// A forward dataflow analysis, which gives the state before each step that is reached.
    ///
    /// `along` gives what an edge carries from a step, or `None` if it is not taken. `join` adds
    /// that to the state at the edge's end, and says whether it changed anything.
    pub fn solve<S: Clone>(
        &self,
        start: S,
        along: impl Fn(StepId, &S, Way) -> Option<S>,
        join: impl Fn(&mut S, S) -> bool,
    ) -> PerStep<Option<S>> {
        let mut states = PerStep::filled(None, self.edges.end());
        self.roots.iter().for_each(|&root| states[root] = Some(start.clone()));

        // The work goes round in the order of the text, which is mostly the order of the flow.
        let mut pending: BTreeSet<StepId> = self.roots.iter().copied().collect();
        let mut cursor = StepId::FIRST;
        while let Some(&step) = pending.range(cursor..).next().or(pending.first()) {
            pending.remove(&step);
            cursor = step;

            for &Edge { to, way } in &self.edges[step] {
                let Some(arriving) = states[step].as_ref().and_then(|state| along(step, state, way)) else {
                    continue;
                };
                let has_changed = match &mut states[to] {
                    Some(state) => join(state, arriving),
                    unreached => unreached.replace(arriving).is_none(),
                };
                if has_changed {
                    pending.insert(to);
                }
            }
        }
        states
    }

    /// As [`Self::solve`], for states on the heap. A step that changes nothing shares its state with the next.
    pub fn solve_sharing<S: Clone + PartialEq>(
        &self,
        start: S,
        along: impl Fn(StepId, &S, Way) -> Option<S>,
        join: impl Fn(&mut S, S) -> bool,
    ) -> PerStep<Option<Rc<S>>> {
        let along = |step, before: &Rc<S>, way| {
            along(step, before, way)
                .map(|after| if after == **before { before.clone() } else { Rc::new(after) })
        };
        let join = |state: &mut Rc<S>, arriving: Rc<S>| {
            let mut joined = S::clone(state);
            let has_changed = join(&mut joined, S::clone(&arriving));
            if has_changed {
                *state = if joined == *arriving { arriving } else { Rc::new(joined) };
            }
            has_changed
        };
        self.solve(Rc::new(start), along, join)
    }
}
