//! Abstract interpretation over [`Range`]s, which leaves each expression with its own.
//!
//! Tracked variables have a range at each point where they are live. The others, and the results
//! of functions, have one range for the whole run, in a *cell*. A bound that keeps growing is
//! widened up a short ladder. The first rung is the largest modest value that reached the same
//! place in an earlier round, which finds most of the bounds that tests and subscripts impose.

mod transfer;

use super::liveness::{Liveness, Point};
use super::usage::Usage;
use crate::ir::{BlockId, Exit, Range, RoutineId, Unit};
use std::collections::BTreeSet;

/// Steps of work after which the analysis gives up, so that its time stays bounded.
const BUDGET: usize = 12_000_000;
/// The last rung holds the variable of any FOR loop in small steps.
const LADDER: [f64; 3] = [(1 << 19) as f64, (1_u64 << 40) as f64, (1_u64 << 52) as f64];
const MODEST: f64 = LADDER[0] / 2.0;
const ROUNDS: usize = 2;
const NARROWINGS: usize = 2;

/// For each point its live variables' ranges, or `None` if not reached. The cells come last.
type States = Vec<Option<Vec<Range>>>;

struct Interpreter<'a> {
    usage: &'a Usage,
    live: &'a Liveness,
    /// The range of each variable's type, and then of each routine's result type.
    limits: Vec<Range>,
    states: States,
    hints: States,
    /// While surveying: the plain join of all that arrives, and the same without immodest bounds.
    survey: Option<(States, States)>,
    changed: Vec<Point>,
    /// The tracked variables at the present place.
    values: Vec<Range>,
    /// Every variable may be anything.
    blind: bool,
    work: usize,
}

pub fn annotate(unit: &mut Unit, usage: &Usage, live: &Liveness) {
    let types = unit
        .variables
        .iter()
        .map(|variable| &variable.ty)
        .chain(unit.routines.iter().map(|routine| &routine.result));
    let limits: Vec<Range> = types.map(|ty| ty.range()).collect();
    let mut interpreter = Interpreter {
        usage,
        live,
        values: limits.clone(),
        limits,
        states: Vec::new(),
        hints: vec![None; live.point_count() + 1],
        survey: None,
        changed: Vec::new(),
        blind: false,
        work: 0,
    };
    let mut joined = Vec::new();
    for _ in 0..ROUNDS {
        if !interpreter.ascend(unit) {
            interpreter.blind = true;
            return usage.all_blocks().for_each(|(routine, block)| interpreter.visit(unit, routine, block));
        }
        (joined, interpreter.hints) = interpreter.survey(unit);
    }
    for _ in 0..NARROWINGS {
        interpreter.states = joined;
        (joined, _) = interpreter.survey(unit);
    }
}

impl Interpreter<'_> {
    fn cells(&self) -> Point {
        Point(self.live.point_count())
    }

    fn initial(&self, unit: &Unit) -> States {
        let mut states = vec![None; self.live.point_count() + 1];
        let entry = Liveness::start(unit[RoutineId::BODY].entry);
        states[entry.0] = Some(vec![Range::ZERO; self.live.at(entry).len()]);
        let mut cells = vec![Range::ZERO; self.limits.len()];
        for variable in unit.variable_ids().filter(|&id| unit[id].shared || unit.parameters.contains(&id)) {
            cells[variable.0] = self.limits[variable.0];
        }
        states[self.cells().0] = Some(cells);
        states
    }

    /// Runs to a fixed point. False if that takes too long.
    fn ascend(&mut self, unit: &mut Unit) -> bool {
        self.states = self.initial(unit);
        let order: Vec<(RoutineId, BlockId)> = self.usage.all_blocks().collect();
        let mut readers = vec![Vec::new(); self.live.point_count()];
        for (position, &(_, block)) in order.iter().enumerate() {
            readers[block.0].push(position);
            if let Exit::Call(call) = &unit[block].exit {
                readers[self.live.end(call.routine).0].push(position);
            }
        }
        let mut pending = BTreeSet::from([0]);
        let mut cells_changed = false;
        let mut cursor = 0;
        while let Some(&position) = pending.range(cursor..).next().or(pending.first()) {
            pending.remove(&position);
            cursor = position;
            self.visit(unit, order[position].0, order[position].1);
            for point in self.changed.drain(..) {
                match readers.get(point.0) {
                    Some(readers) => pending.extend(readers),
                    None => cells_changed = true,
                }
            }
            if pending.is_empty() && std::mem::take(&mut cells_changed) {
                pending.extend(0..order.len());
            }
            if self.work > BUDGET {
                return false;
            }
        }
        true
    }

    /// Visits every block once without changing the states, and gives what arrives everywhere.
    fn survey(&mut self, unit: &mut Unit) -> (States, States) {
        self.survey = Some((self.initial(unit), self.initial(unit)));
        self.usage.all_blocks().for_each(|(routine, block)| self.visit(unit, routine, block));
        self.survey.take().unwrap_or_default()
    }

    /// Lets the present values flow to `point`.
    fn flow(&mut self, point: Point, widen: bool) {
        let variables = self.live.at(point);
        self.work += variables.len();
        let arriving =
            || Some(variables.iter().map(|variable| self.values[variable.0]).collect::<Vec<Range>>());
        match &mut self.survey {
            _ if self.blind => return,
            Some((joined, modest)) if joined[point.0].is_none() => {
                joined[point.0] = arriving();
                modest[point.0] = Some(vec![Range::ZERO; variables.len()]);
            }
            None if self.states[point.0].is_none() => {
                self.states[point.0] = arriving();
                return self.changed.push(point);
            }
            _ => {}
        }
        for (slot, variable) in variables.iter().enumerate() {
            self.merge(point, slot, self.values[variable.0], widen.then_some(self.limits[variable.0]));
        }
    }

    /// Joins `arriving` into one slot, widening toward `limit` if that is given.
    fn merge(&mut self, point: Point, slot: usize, arriving: Range, limit: Option<Range>) {
        if let Some((joined, modest)) = &mut self.survey {
            if let (Some(joined), Some(modest)) = (&mut joined[point.0], &mut modest[point.0]) {
                joined[slot] = joined[slot].join(arriving);
                let tamed = |bound: f64| if bound.abs() < MODEST { bound } else { 0.0 };
                modest[slot] = modest[slot].join(Range::between(tamed(arriving.low), tamed(arriving.high)));
            }
            return;
        }
        let Some(state) = &mut self.states[point.0] else { return };
        let arriving =
            if arriving.whole { Range { least: arriving.least.max(1.0), ..arriving } } else { arriving };
        let (old, mut new) = (state[slot], state[slot].join(arriving));
        if new == old {
            return;
        }
        if let Some(limit) = limit {
            let hint = self.hints[point.0].as_ref().map_or(Range::ZERO, |hints| hints[slot]);
            let climb = |bound: f64, hint: f64, limit: f64| {
                [-1.0, 0.0, hint]
                    .into_iter()
                    .chain(LADDER)
                    .find(|&rung| rung >= bound)
                    .unwrap_or(limit)
                    .min(limit)
                    .max(bound)
            };
            if new.high > old.high {
                new.high = climb(new.high, hint.high, limit.high);
            }
            if new.low < old.low {
                new.low = -climb(-new.low, -hint.low, -limit.low);
            }
            if new.least < old.least {
                new.least = if new.whole { 1.0 } else { limit.least.min(new.least) };
            }
        }
        state[slot] = new;
        if new != old && self.changed.last() != Some(&point) {
            self.changed.push(point);
        }
    }

    fn cell(&self, slot: usize) -> Range {
        match &self.states[self.cells().0] {
            Some(cells) if !self.blind => cells[slot],
            _ => self.limits[slot],
        }
    }

    fn add_to_cell(&mut self, slot: usize, range: Range) {
        self.merge(self.cells(), slot, range, Some(self.limits[slot]));
    }
}
