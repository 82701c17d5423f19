//! Decides which runs to try, and keeps those that get somewhere new.

use super::dice::Dice;
use super::messages::{Brief, Budget};
use super::runner::{Ending, Runner};
use super::script::{Plan, Script, World};
use crate::session::probes::{Milestone, Trace};
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::io;
use std::rc::Rc;

/// A slow program gets fewer in each run, as there will be few runs to shorten its scripts.
const MOST_FURTHER_REPLIES: std::ops::RangeInclusive<f64> = 30.0..=400.0;
const RUNS_PER_FURTHER_REPLY: f64 = 10.0;
const MOST_REPLIES: usize = 1000;
/// A run of many more statements than this wears its goal as several would.
const EFFORT_OF_A_RUN: u64 = 5000;
/// When nothing is left to find, the search goes on for so many runs to look for errors.
const RUNS_WITHOUT_AIM: u64 = 3000;
/// A program that asks for nothing is tried with so many seeds and dates after its last new row.
const RUNS_WITHOUT_INPUT: u64 = 50;
/// Time is left for shortening the scripts by about so many runs.
const RUNS_TO_SHORTEN: f64 = 1000.0;

/// A run that is kept.
pub(super) struct Route {
    pub script: Script,
    /// The first time of each statement.
    pub statements: Vec<Milestone>,
}

/// A point on a route, after so many replies.
#[derive(Clone)]
pub(super) struct Foothold {
    pub route: Rc<Route>,
    pub replies: usize,
}

/// What tells one failure from another. `None` is a run beyond the limits, of which one is enough.
pub(super) type Symptom = Option<(usize, Option<u16>)>;

pub(super) struct Found {
    /// For each row that no scenario runs.
    pub rows: Vec<Foothold>,
    pub failures: BTreeMap<Symptom, Script>,
}

/// A milestone, or the closest that a comparison has come to going the other way.
struct Goal {
    foothold: Foothold,
    distance: f64,
    /// How many runs have reached it, or started from it.
    wear: u64,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Aim {
    Milestone { statement: usize, doublings: usize },
    Approach { statement: usize, comparison: usize },
}

struct Search<'a> {
    brief: &'a Brief,
    dice: Dice,
    goals: Vec<Goal>,
    places: HashMap<Aim, usize>,
    /// The goals of each statement that has run, and has a branch that has not.
    frontier: BTreeMap<usize, Vec<usize>>,
    rows: BTreeSet<usize>,
    failures: BTreeMap<Symptom, Script>,
    /// The statements for whose sake a run was given the long limits.
    indulged: BTreeSet<usize>,
    has_asked: bool,
    last_discovery: u64,
}

pub(super) fn search(brief: &Brief, runner: &mut Runner) -> io::Result<Found> {
    let mut search = Search::new(brief);
    search.try_plan(Script::default().into(), runner)?;
    for example in &brief.examples {
        search.try_plan(Script::of(example).into(), runner)?;
    }
    while !search.is_over(runner) {
        let goal = search.next_goal();
        let plan = search.plan_for(goal, runner.expected_runs());
        search.try_plan(plan, runner)?;

        if let Some(place) = goal {
            search.goals[place].wear += 1 + runner.trace().effort() / EFFORT_OF_A_RUN;
        }
    }

    let wanted = brief.statements.iter().filter(|(_, statement)| statement.wanted_row.is_some());
    let goals = wanted.filter_map(|(&statement, _)| search.places.get(&Aim::first_run_of(statement)));
    let rows = goals.map(|&place| search.goals[place].foothold.clone()).collect();
    Ok(Found { rows, failures: search.failures })
}

pub(super) fn symptom(ending: &Ending, trace: &Trace) -> Option<Symptom> {
    match ending {
        Ending::Normal => None,
        Ending::Failed(error) => Some(Some((trace.statement, error.number))),
        Ending::BeyondLimits => Some(None),
    }
}

impl Foothold {
    fn cost(&self) -> (bool, usize) {
        (self.route.script.is_long, self.replies)
    }
}

impl Aim {
    fn first_run_of(statement: usize) -> Self {
        Self::Milestone { statement, doublings: 0 }
    }
}

/// Learning from a run.
impl<'a> Search<'a> {
    fn new(brief: &'a Brief) -> Self {
        Self {
            brief,
            dice: Dice(!brief.seed),
            goals: Vec::new(),
            places: HashMap::new(),
            frontier: BTreeMap::new(),
            rows: BTreeSet::new(),
            failures: BTreeMap::new(),
            indulged: BTreeSet::new(),
            has_asked: false,
            last_discovery: 0,
        }
    }

    fn has_run(&self, statement: usize) -> bool {
        self.places.contains_key(&Aim::first_run_of(statement))
    }

    fn try_plan(&mut self, plan: Plan, runner: &mut Runner) -> io::Result<()> {
        let (mut script, mut ending) = runner.run(plan)?;
        if ending == Ending::BeyondLimits && !script.is_long && self.deserves_long_limits(&runner.trace()) {
            (script, ending) = runner.run(Script { is_long: true, ..script }.into())?;
        }
        self.has_asked |= !script.replies.is_empty();

        let trace = runner.trace();
        let is_certain = ending != Ending::BeyondLimits || script.is_long;
        if let Some(symptom) = symptom(&ending, &trace).filter(|_| is_certain)
            && self.failures.get(&symptom).is_none_or(|known| script.replies.len() < known.replies.len())
        {
            self.failures.insert(symptom, script.clone());
        }

        // No scenario can hold what comes after the last reply of a run that does not end.
        let usable_end = script.replies.len() + usize::from(ending != Ending::BeyondLimits);
        let route = Rc::new(Route { script, statements: trace.statements().collect() });
        if self.note_milestones(&trace, &route, usable_end) {
            self.last_discovery = runner.runs;
        }
        self.note_approaches(&trace, &route, usable_end);

        drop(trace);
        runner.rows_found = self.rows.len();
        Ok(())
    }

    fn deserves_long_limits(&mut self, trace: &Trace) -> bool {
        let new: Vec<usize> =
            trace.statements().map(|it| it.statement).filter(|&it| !self.has_run(it)).collect();
        let known = self.indulged.len();
        self.indulged.extend(new);
        self.indulged.len() > known
    }

    /// Gives whether a statement has run for the first time.
    fn note_milestones(&mut self, trace: &Trace, route: &Rc<Route>, usable_end: usize) -> bool {
        let mut is_discovery = false;
        for &Milestone { statement, doublings, replies } in
            trace.milestones.iter().filter(|it| it.replies < usable_end)
        {
            let (aim, foothold) =
                (Aim::Milestone { statement, doublings }, || Foothold { route: Rc::clone(route), replies });
            if let Some(&place) = self.places.get(&aim) {
                let goal = &mut self.goals[place];
                goal.wear += 1;
                if (route.script.is_long, replies) < goal.foothold.cost() {
                    goal.foothold = foothold();
                }
                continue;
            }

            if doublings == 0 {
                is_discovery = true;
                self.rows.extend(self.brief.wanted_row(statement));
                self.frontier.insert(statement, Vec::new());
            }
            self.add_goal(aim, statement, foothold(), 0.0);
        }

        if is_discovery {
            let mut frontier = std::mem::take(&mut self.frontier);
            let branches =
                |statement| self.brief.statements.get(&statement).into_iter().flat_map(|it| &it.branches);
            frontier.retain(|&statement, _| branches(statement).any(|&branch| !self.has_run(branch)));
            self.frontier = frontier;
        }
        is_discovery
    }

    fn note_approaches(&mut self, trace: &Trace, route: &Rc<Route>, usable_end: usize) {
        for Milestone { statement, .. } in trace.statements() {
            if !self.frontier.contains_key(&statement) {
                continue;
            }
            for (comparison, approach) in trace.approaches(statement).iter().enumerate() {
                let Some(approach) = approach.filter(|approach| approach.replies < usable_end) else {
                    continue;
                };
                let aim = Aim::Approach { statement, comparison };
                let foothold = Foothold { route: Rc::clone(route), replies: approach.replies };

                match self.places.get(&aim).map(|&place| &mut self.goals[place]) {
                    None => self.add_goal(aim, statement, foothold, approach.distance),
                    Some(goal) if approach.distance < goal.distance => {
                        *goal = Goal { foothold, distance: approach.distance, wear: goal.wear / 2 };
                    }
                    // Drifting among equals gets a search out of a dead end.
                    Some(goal) if approach.distance == goal.distance => {
                        if foothold.cost() < goal.foothold.cost() || self.dice.percent(5) {
                            goal.foothold = foothold;
                        }
                    }
                    Some(_) => {}
                }
            }
        }
    }

    fn add_goal(&mut self, aim: Aim, statement: usize, foothold: Foothold, distance: f64) {
        self.places.insert(aim, self.goals.len());
        if let Some(goals) = self.frontier.get_mut(&statement) {
            goals.push(self.goals.len());
        }
        self.goals.push(Goal { foothold, distance, wear: 0 });
    }
}

/// Choosing the next run.
impl Search<'_> {
    fn is_over(&self, runner: &Runner) -> bool {
        let spent = runner.spent();
        let reserve = match self.brief.budget {
            Budget::Time(_) => (RUNS_TO_SHORTEN / runner.expected_runs()).clamp(0.1, 0.3),
            Budget::Runs(_) => 0.0,
        };

        let idle = runner.runs - self.last_discovery;
        let is_complete = || self.brief.statements.keys().all(|&statement| self.has_run(statement));
        spent >= 1.0 - reserve
            || (!self.has_asked && idle > RUNS_WITHOUT_INPUT)
            || (idle > RUNS_WITHOUT_AIM && self.frontier.is_empty() && is_complete())
    }

    fn plan_for(&mut self, goal: Option<usize>, expected_runs: f64) -> Plan {
        let most = (expected_runs / RUNS_PER_FURTHER_REPLY)
            .clamp(*MOST_FURTHER_REPLIES.start(), *MOST_FURTHER_REPLIES.end());
        let further_replies = 1 + self.dice.mostly_small(most as usize);
        let mut plan = match goal {
            Some(place) => self.plan_from(&self.goals[place].foothold.clone(), further_replies),
            None => {
                let world = World(if self.dice.percent(50) { 0 } else { self.dice.below(1000) as u16 });
                Plan { start: Script { world, ..Script::default() }, further_replies, ..Plan::default() }
            }
        };
        plan.further_replies =
            plan.further_replies.min(MOST_REPLIES.saturating_sub(plan.start.replies.len()));
        plan
    }

    /// The least worn of a few that are drawn. `None` is a start from the beginning.
    fn next_goal(&mut self) -> Option<usize> {
        if self.goals.is_empty() || !self.has_asked || self.dice.percent(8) {
            return None;
        }

        let is_at_frontier = self.dice.percent(50);
        let count = if is_at_frontier { 2 } else { 2 + self.dice.mostly_small(40) };
        let draw = |_| {
            let goals = self.frontier.values().nth(self.dice.below(self.frontier.len()));
            let at_frontier = goals.filter(|_| is_at_frontier).and_then(|goals| self.dice.pick(goals));
            at_frontier.copied().unwrap_or_else(|| self.dice.below(self.goals.len()))
        };
        (0..count).map(draw).min_by_key(|&place| self.goals[place].wear)
    }

    fn plan_from(&mut self, Foothold { route, replies: end }: &Foothold, further_replies: usize) -> Plan {
        let (script, end) = (&route.script, *end);
        if end == 0 || self.dice.percent(30) {
            return Plan { start: script.first(end), further_replies, ..Plan::default() };
        }

        // What decides a branch was most likely typed just before it.
        let changed = if self.dice.percent(70) {
            end - 1 - self.dice.mostly_small(end - 1)
        } else {
            self.dice.below(end)
        };
        let rest = if self.dice.percent(75) { script.replies[changed + 1..end].to_vec() } else { Vec::new() };
        let beyond = if self.dice.percent(50) { 2 } else { further_replies };
        Plan {
            // It is most often a reply that has made a run long.
            start: Script { is_long: script.is_long && self.dice.percent(10), ..script.first(changed) },
            further_replies: end - changed + beyond,
            varied: Some(script.replies[changed].clone()),
            rest,
            restlessness: self.dice.weighted(&[(3, 0), (1, 5), (1, 25)]),
        }
    }
}
