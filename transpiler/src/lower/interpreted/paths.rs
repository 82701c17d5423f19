//! Every way that control can take between the steps of a program.
//!
//! The ways depend on each other: a trap adds jumps, which bring a NEXT other loops to go on with,
//! which lead to other RETURNs. So they are worked out again until nothing new turns up.

use super::running_loops::{self, Running};
use super::values::possible_values;
use crate::dialect::Loops;
use crate::digraph;
use crate::lower::builder::Lowerer;
use crate::lower::outline::Outline;
use crate::syntax::ast::{Kind, Resume, Target};
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::hash::BuildHasher;

/// Beyond this much searching, every subroutine is taken to reach every RETURN.
const SEARCH_BUDGET: usize = 20_000_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Way {
    Plain,
    /// From a FOR or NEXT, into the body of the loop with this head or out of it.
    Pass(usize),
    Done,
    /// The step failed, and the trap sent control here or let it go on here.
    Trap,
    /// Into the lines that ON ERROR named.
    Handler,
    /// RESUME with a line number.
    Resume,
    /// Into a subroutine, and over it to where it returns.
    Call,
    Over(usize),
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

/// Where a RETURN leads.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Landing {
    /// So many statements from the one after the GOSUB.
    Offset(i64),
    AnyOffset,
    Step(usize),
}

#[derive(Default)]
pub struct Paths {
    /// The nodes are the steps, the program's end, and then gathering nodes.
    pub edges: Vec<Vec<(usize, Way)>>,
    pub roots: Vec<usize>,
    /// For each step that can fail, the traps that may be armed there, each by its first step.
    pub armed: Vec<Vec<usize>>,
    /// The first step that arms the same trap as each arming step.
    pub trap_of: HashMap<usize, usize>,
    /// The steps that return, and for each subroutine those that it can reach.
    pub returning: BTreeMap<usize, BTreeSet<Landing>>,
    pub returns_of: BTreeMap<usize, Vec<usize>>,
    /// Whether each step can reach a RETURN at its own depth.
    pub can_return: Vec<bool>,
    /// The NEXT or WEND that each FOR or WHILE skips to.
    pub next_of: BTreeMap<usize, usize>,
    pub running: Running,
    /// The step with which each counted statement starts, and the count of each step.
    first_of_statement: Vec<usize>,
    statement_of: Vec<usize>,
}

/// The statement that IF ERR arms, unless that has steps of its own.
pub fn action(kind: &Kind) -> Option<&Kind> {
    let Kind::IfError { action: Some(action), .. } = kind else { return None };
    (!action.kind.exists_once()).then_some(&action.kind)
}

impl Paths {
    pub fn new(lowerer: &Lowerer) -> Self {
        let outline = &*lowerer.outline;
        let mut paths =
            Self { armed: vec![Vec::new(); outline.end()], roots: lowerer.entry_steps(), ..Self::default() };
        paths.count_statements(outline);
        paths.next_of = running_loops::pair(outline, lowerer.rules.loops);
        paths.trap_of = super::traps::distinct_traps(lowerer);
        let may_fail = super::traps::fallible_steps(lowerer, &paths);
        let (mut edge_count, mut seen, mut goes_round) = (usize::MAX, HashSet::new(), false);
        loop {
            paths.connect(outline, lowerer.rules.loops);
            if std::mem::replace(&mut edge_count, paths.edges.iter().map(Vec::len).sum()) == edge_count
                && paths.running.is_settled
            {
                return paths;
            }
            // A way that was taken for granted may disprove itself, and then be taken for granted
            // again. Once a round repeats, nothing is taken back any more, so the rounds must end.
            goes_round |= !seen.insert(seen.hasher().hash_one((&paths.edges, paths.running.pairs())));
            let mut running = Running::find(&paths, outline, lowerer.rules.loops);
            if goes_round {
                running.include(&paths.running);
            }
            paths.running = running;
            let armed = super::traps::armed(&paths, outline, &may_fail, lowerer.rules.loops);
            for (known, mut found) in paths.armed.iter_mut().zip(armed) {
                found.extend(known.iter().filter(|_| goes_round));
                *known = found.into_iter().collect::<BTreeSet<_>>().into_iter().collect();
            }
        }
    }

    /// An IF and the statement that it guards count as one, as do IF ERR and what it arms.
    fn count_statements(&mut self, outline: &Outline) {
        for index in 0..=outline.end() {
            let is_armed = outline.steps.get(index).is_some_and(|step| step.is_armed);
            if index == 0 || !(is_armed || matches!(outline.steps[index - 1].kind, Kind::If { .. })) {
                self.first_of_statement.push(index);
            }
            self.statement_of.push(self.first_of_statement.len() - 1);
        }
    }

    /// The places to which a subroutine that `site` calls can return, by the number that says which.
    pub fn landings(&self, outline: &Outline, site: usize, target: usize) -> BTreeMap<i64, usize> {
        let after = self.statement_of[site] as i64 + 1;
        let at_offset = |offset: i64| {
            let statement = usize::try_from(after.saturating_add(offset)).ok()?;
            Some((
                offset,
                if offset == 0 {
                    outline.steps[site].next
                } else {
                    self.first_of_statement.get(statement).copied().unwrap_or(outline.end())
                },
            ))
        };
        // Taking the usual landing for granted saves a round for each level of subroutines.
        let mut landings: BTreeMap<i64, usize> = at_offset(0).into_iter().collect();
        for landing in self
            .returns_of
            .get(&target)
            .into_iter()
            .flatten()
            .flat_map(|step| &self.returning[step])
            .collect::<BTreeSet<_>>()
        {
            match *landing {
                Landing::Offset(offset) => landings.extend(at_offset(offset)),
                Landing::AnyOffset => landings
                    .extend((-after..self.first_of_statement.len() as i64 - after).filter_map(at_offset)),
                Landing::Step(step) => {
                    _ = landings.insert(i64::from(outline.steps[step].line.number) + 1, step)
                }
            }
        }
        landings
    }

    fn connect(&mut self, outline: &Outline, loops: Loops) {
        // One more node gathers the RESUMEs.
        let resumes = outline.end() + 1;
        self.edges = vec![Vec::new(); resumes + 1];
        let resumes_next = outline.kinds().any(|(_, kind)| matches!(kind, Kind::Resume(Resume::Next)));
        for (index, step) in outline.steps.iter().enumerate() {
            self.connect_step(outline, index, step.kind, Way::Plain, loops);
            for trap in self.armed[index].clone() {
                match outline.steps[trap].kind {
                    Kind::OnError(Some(handler)) => {
                        self.edges[index]
                            .extend(outline.step_of(handler.line).map(|handler| (handler, Way::Handler)));
                        self.edges[resumes]
                            .extend([index, after_failure(outline, index)].map(|step| (step, Way::Back)));
                        if resumes_next {
                            self.edges[index].push((after_failure(outline, index), Way::Trap));
                        }
                    }
                    _ if let Some(end) = outline.end_of_armed(trap) => {
                        self.edges[index].push((trap + 1, Way::Trap));
                        self.edges[end].push((step.next, Way::Plain));
                    }
                    arming => action(arming)
                        .into_iter()
                        .for_each(|action| self.connect_step(outline, index, action, Way::Trap, loops)),
                }
            }
        }
        self.find_returns();
    }

    fn connect_step(&mut self, outline: &Outline, index: usize, kind: &Kind, plain: Way, loops: Loops) {
        let step = &outline.steps[index];
        let to = |target: &Target, way| outline.step_of(target.line).map(|step| (step, way));
        let after = |partner: Option<&usize>, way| partner.map(|&partner| (outline.steps[partner].next, way));
        let mut edges = Vec::new();
        match kind {
            Kind::Goto(target) => edges.extend(to(target, plain)),
            Kind::Resume(Resume::Line(target)) => edges.extend(to(target, Way::Resume)),
            Kind::Resume(_) => edges.push((outline.end() + 1, Way::Back)),
            Kind::Gosub(_) | Kind::On { gosub: true, .. } => {
                for (target, way) in kind.targets().iter().filter_map(|target| to(target, Way::Call)) {
                    edges.push((target, way));
                    edges.extend(
                        self.landings(outline, index, target)
                            .into_values()
                            .map(|landing| (landing, Way::Over(target))),
                    );
                }
                edges.extend(matches!(kind, Kind::On { .. }).then_some((step.next, plain)));
            }
            Kind::On { targets, .. } => edges
                .extend(targets.iter().filter_map(|target| to(target, plain)).chain([(step.next, plain)])),
            Kind::Return => _ = self.returning.entry(index).or_default().insert(Landing::Offset(0)),
            Kind::ReturnSkipping(offset) => {
                let offsets = possible_values(outline, offset)
                    .map_or(vec![Landing::AnyOffset], |values| values.map(Landing::Offset).collect());
                self.returning.entry(index).or_default().extend(offsets);
            }
            Kind::ReturnTo(target) => self
                .returning
                .entry(index)
                .or_default()
                .extend(outline.step_of(target.line).map(Landing::Step)),
            Kind::If { .. } if plain == Way::Plain => {
                edges.extend([step.branches.0, step.branches.1].map(|branch| (branch, plain)))
            }
            Kind::If { then, .. } => {
                then.iter().for_each(|inner| self.connect_step(outline, index, &inner.kind, plain, loops));
                edges.push((step.next, plain));
            }
            Kind::For { .. } if loops == Loops::Scanned && !self.next_of.contains_key(&index) => {}
            Kind::For { .. } => edges.extend(
                [(step.next, Way::Pass(index))].into_iter().chain(after(self.next_of.get(&index), Way::Done)),
            ),
            Kind::Next(_) => {
                let heads = self.running.heads(index);
                edges.extend(heads.iter().map(|&head| (outline.steps[head].next, Way::Pass(head))));
                edges.extend((!heads.is_empty()).then_some((step.next, Way::Done)));
            }
            Kind::While(_) => edges.extend(
                after(self.next_of.get(&index), plain)
                    .into_iter()
                    .flat_map(|skip| [skip, (step.next, plain)]),
            ),
            Kind::Wend => edges.extend(
                self.next_of.iter().find(|(_, wend)| **wend == index).map(|(&head, _)| (head, plain)),
            ),
            Kind::End | Kind::Stop | Kind::Chain { .. } | Kind::Run(..) | Kind::Broken(_) => {}
            _ => edges.push((step.next, plain)),
        }
        self.edges[index].append(&mut edges);
    }

    fn find_returns(&mut self) {
        let level = self.filtered(Way::keeps_depth);
        self.can_return = digraph::reachable(&digraph::predecessors(&level), self.returning.keys().copied());
        let targets: BTreeSet<usize> =
            self.edges.iter().flatten().filter(|edge| edge.1 == Way::Call).map(|edge| edge.0).collect();
        let is_affordable =
            targets.len() * self.can_return.iter().filter(|&&can| can).count() <= SEARCH_BUDGET;
        let reached = |target: usize| match is_affordable {
            true => self
                .reach(target, Way::keeps_depth, true)
                .into_iter()
                .filter(|step| self.returning.contains_key(step))
                .collect(),
            false => self.returning.keys().copied().collect(),
        };
        self.returns_of = targets.into_iter().map(|target| (target, reached(target))).collect();
        let mut gathering = HashMap::new();
        for (&target, returns) in &self.returns_of {
            let node = self.edges.len();
            gathering.insert(target, node);
            returns.iter().for_each(|&step| self.edges[step].push((node, Way::Back)));
            self.edges.push(Vec::new());
        }
        for node in 0..level.len() {
            for (landing, way) in self.edges[node].clone() {
                if let Way::Over(target) = way {
                    self.edges[gathering[&target]].push((landing, Way::Back));
                }
            }
        }
    }

    pub fn filtered(&self, wanted: impl Fn(Way) -> bool) -> Vec<Vec<usize>> {
        self.edges
            .iter()
            .map(|edges| edges.iter().filter(|edge| wanted(edge.1)).map(|edge| edge.0).collect())
            .collect()
    }

    /// What `start` leads to by these ways; if `returning`, only through steps that can still return.
    pub fn reach(&self, start: usize, wanted: impl Fn(Way) -> bool, returning: bool) -> BTreeSet<usize> {
        let mut seen = BTreeSet::new();
        let mut pending = vec![start];
        while let Some(node) = pending.pop() {
            if (!returning || self.can_return[node]) && seen.insert(node) {
                pending.extend(self.edges[node].iter().filter(|edge| wanted(edge.1)).map(|edge| edge.0));
            }
        }
        seen
    }

    /// The steps that may run while no GOSUB is pending.
    pub fn outer_steps(&self) -> Vec<bool> {
        digraph::reachable(&self.filtered(Way::keeps_depth), self.roots.iter().copied())
    }

    /// The steps that may run inside some subroutine or handler.
    pub fn inner_steps(&self) -> Vec<bool> {
        let entries = self
            .edges
            .iter()
            .flatten()
            .filter(|edge| matches!(edge.1, Way::Call | Way::Handler))
            .map(|edge| edge.0);
        digraph::reachable(&self.filtered(|way| !matches!(way, Way::Back | Way::Resume)), entries)
    }

    /// A forward analysis. `along` gives what an edge carries, and `join` says whether it changed anything.
    pub fn solve<S: Clone>(
        &self,
        start: S,
        along: impl Fn(usize, &S, Way) -> Option<S>,
        join: impl Fn(&mut S, S) -> bool,
    ) -> Vec<Option<S>> {
        let mut states = vec![None; self.edges.len()];
        self.roots.iter().for_each(|&root| states[root] = Some(start.clone()));
        let mut pending: BTreeSet<usize> = self.roots.iter().copied().collect();
        let mut cursor = 0;
        while let Some(&node) = pending.range(cursor..).next().or(pending.first()) {
            pending.remove(&node);
            cursor = node;
            for &(next, way) in &self.edges[node] {
                let Some(arriving) = states[node].as_ref().and_then(|state| along(node, state, way)) else {
                    continue;
                };
                let changed = match &mut states[next] {
                    Some(state) => join(state, arriving),
                    unreached => unreached.replace(arriving).is_none(),
                };
                pending.extend(changed.then_some(next));
            }
        }
        states
    }
}

/// Where RESUME NEXT goes on. It looks for the next colon, which after an IF lies inside its THEN.
pub fn after_failure(outline: &Outline, index: usize) -> usize {
    let step = &outline.steps[index];
    match step.kind {
        Kind::If { then, .. } if !then.is_empty() => outline.steps[step.branches.0].next,
        _ => step.next,
    }
}
