//! Abstract interpretation over [`Range`]s, which leaves each expression with its own.
//!
//! The program is run with a range in place of each number, until no range grows any more. Tracked
//! variables have a range at each point where they are live. The others, and the results of
//! functions, have one range for the whole run, in a *cell*.
//!
//! ```text
//! 10 LET I=0
//! 20 LET I=I+1
//! 30 IF I<500 THEN 20
//! ```
//!
//! At line 20, `I` would be 0, then 0 to 1, then 0 to 2, and so on. To get done, a bound that grows
//! along a back edge is *widened* to the next rung of a short ladder, here 2^19. A *survey* then goes
//! over every block once without widening, and sees that only 0 to 499 arrives. That is the first rung
//! in the next round, and surveys at the end *narrow* what is still too wide.

mod assume;
mod transfer;

use super::liveness::{Liveness, Point};
use super::usage::Usage;
use crate::ir::{BlockId, Exit, Range, RoutineId, Unit, VarId};
use crate::table::{Table, id};
use std::collections::BTreeSet;

/// Steps of work after which the analysis gives up, so that its time stays bounded.
const BUDGET: usize = 12_000_000;
/// The last rung holds the variable of any FOR loop in small steps.
const LADDER: [f64; 3] = [(1 << 19) as f64, (1_u64 << 40) as f64, (1_u64 << 52) as f64];
/// A bound beyond this probably comes from the ladder itself, and makes no good rung.
const MODEST: f64 = LADDER[0] / 2.0;
const ROUNDS: usize = 2;
const NARROWINGS: usize = 2;

id!(
    /// There is one for each variable, and then one for each routine's result.
    Cell
);

impl Cell {
    fn of(variable: VarId) -> Self {
        Self::new(variable.index())
    }

    fn of_result(unit: &Unit, routine: RoutineId) -> Self {
        Self::new(unit.variables.len() + routine.index())
    }
}

/// For each point its live variables' ranges, or `None` if not reached. One more point holds the cells.
type States = Table<Point, Option<Vec<Range>>>;

/// What arrives at each point.
#[derive(Default)]
struct Survey {
    joined: States,
    /// The same without the bounds beyond [`MODEST`].
    modest: States,
}

struct Interpreter<'a> {
    usage: &'a Usage,
    live: &'a Liveness,
    /// All that each cell's type allows.
    limits: Table<Cell, Range>,
    /// No subscript of an array that DIM makes at run time is above this.
    highest_bound: Option<f64>,
    states: States,
    /// The first rungs, from the last survey.
    hints: States,
    /// While there is one, values flow into it and the states stay as they are.
    survey: Option<Survey>,
    changed: Vec<Point>,
    /// The tracked variables at the present place.
    values: Table<VarId, Range>,
    /// The budget is spent, and every variable may be anything.
    has_given_up: bool,
    work: usize,
}

pub fn annotate(unit: &mut Unit, usage: &Usage, live: &Liveness) {
    let values: Table<VarId, Range> = unit.variables.iter().map(|variable| variable.ty.range()).collect();
    let results = unit.routines.iter().map(|routine| routine.result.range());
    let mut interpreter = Interpreter {
        usage,
        live,
        limits: values.iter().copied().chain(results).collect(),
        highest_bound: assume::highest_bound(unit),
        values,
        states: States::default(),
        hints: States::filled(live.point_count() + 1, None),
        survey: None,
        changed: Vec::new(),
        has_given_up: false,
        work: 0,
    };

    let mut joined = States::default();
    for _ in 0..ROUNDS {
        if !interpreter.ascend(unit) {
            interpreter.has_given_up = true;
            return interpreter.visit_all(unit);
        }
        let survey = interpreter.survey(unit);
        (joined, interpreter.hints) = (survey.joined, survey.modest);
    }

    for _ in 0..NARROWINGS {
        interpreter.states = joined;
        joined = interpreter.survey(unit).joined;
    }
}

impl Interpreter<'_> {
    fn cells(&self) -> Point {
        Point::new(self.live.point_count())
    }

    /// Every variable starts as 0, but for those that come from another unit.
    fn initial(&self, unit: &Unit) -> States {
        let mut states = States::filled(self.live.point_count() + 1, None);
        let entry = Liveness::start(unit[RoutineId::BODY].entry);
        states[entry] = Some(vec![Range::ZERO; self.live.at(entry).len()]);

        let mut cells = vec![Range::ZERO; self.limits.len()];
        for variable in unit.variable_ids().filter(|&id| unit[id].shared || unit.parameters.contains(&id)) {
            cells[variable.index()] = self.limits[Cell::of(variable)];
        }
        states[self.cells()] = Some(cells);
        states
    }

    /// Runs to a fixed point. False if that takes too long.
    fn ascend(&mut self, unit: &mut Unit) -> bool {
        self.states = self.initial(unit);
        let order: Vec<(RoutineId, BlockId)> = self.usage.all_blocks().collect();
        // The places in `order` of the blocks that must be visited again when a point's state grows.
        let mut dependents: Table<Point, Vec<usize>> = Table::filled(self.live.point_count(), Vec::new());
        for (position, &(_, block)) in order.iter().enumerate() {
            dependents[Liveness::start(block)].push(position);
            if let Exit::Call(call) = &unit[block].exit {
                dependents[self.live.end(call.routine)].push(position);
            }
        }

        let mut pending = BTreeSet::from([0]);
        let mut have_cells_changed = false;
        let mut cursor = 0;
        while let Some(&position) = pending.range(cursor..).next().or(pending.first()) {
            pending.remove(&position);
            cursor = position;
            let (routine, block) = order[position];
            self.visit(unit, routine, block);

            for point in std::mem::take(&mut self.changed) {
                if point == self.cells() {
                    have_cells_changed = true;
                } else {
                    pending.extend(&dependents[point]);
                }
            }
            // Any block may read a cell.
            if pending.is_empty() && have_cells_changed {
                have_cells_changed = false;
                pending.extend(0..order.len());
            }
            if self.work > BUDGET {
                return false;
            }
        }
        true
    }

    fn visit_all(&mut self, unit: &mut Unit) {
        for (routine, block) in self.usage.all_blocks() {
            self.visit(unit, routine, block);
        }
    }

    fn survey(&mut self, unit: &mut Unit) -> Survey {
        self.survey = Some(Survey { joined: self.initial(unit), modest: self.initial(unit) });
        self.visit_all(unit);
        self.survey.take().unwrap_or_default()
    }

    /// Lets the present values flow to `point`.
    fn flow(&mut self, point: Point, widen: bool) {
        let variables = self.live.at(point);
        self.work += variables.len();
        if self.has_given_up {
            return;
        }

        let arriving = || Some(variables.iter().map(|&variable| self.values[variable]).collect());
        match &mut self.survey {
            Some(survey) if survey.joined[point].is_none() => {
                survey.joined[point] = arriving();
                survey.modest[point] = Some(vec![Range::ZERO; variables.len()]);
            }
            None if self.states[point].is_none() => {
                self.states[point] = arriving();
                self.changed.push(point);
                return;
            }
            _ => {}
        }

        for (slot, &variable) in variables.iter().enumerate() {
            let limit = widen.then_some(self.limits[Cell::of(variable)]);
            self.merge(point, slot, self.values[variable], limit);
        }
    }

    /// Joins `arriving` into one slot of a state, widening toward `limit` if that is given.
    fn merge(&mut self, point: Point, slot: usize, mut arriving: Range, limit: Option<Range>) {
        if let Some(survey) = &mut self.survey {
            return survey.add(point, slot, arriving);
        }
        let Some(state) = &mut self.states[point] else { return };

        if arriving.whole {
            arriving.least = arriving.least.max(1.0);
        }
        let old = state[slot];
        let mut new = old.join(arriving);
        if let Some(limit) = limit {
            let hint = self.hints[point].as_ref().map_or(Range::ZERO, |hints| hints[slot]);
            new = widened(old, new, hint, limit);
        }

        state[slot] = new;
        if new != old && self.changed.last() != Some(&point) {
            self.changed.push(point);
        }
    }

    fn cell(&self, cell: Cell) -> Range {
        match &self.states[self.cells()] {
            Some(cells) if !self.has_given_up => cells[cell.index()],
            _ => self.limits[cell],
        }
    }

    fn add_to_cell(&mut self, cell: Cell, range: Range) {
        self.merge(self.cells(), cell.index(), range, Some(self.limits[cell]));
    }
}

impl Survey {
    fn add(&mut self, point: Point, slot: usize, arriving: Range) {
        let (Some(joined), Some(modest)) = (&mut self.joined[point], &mut self.modest[point]) else { return };
        let if_modest = |bound: f64| if bound.abs() < MODEST { bound } else { 0.0 };
        joined[slot] = joined[slot].join(arriving);
        modest[slot] = modest[slot].join(Range::between(if_modest(arriving.low), if_modest(arriving.high)));
    }
}

/// `new`, with each bound that has grown since `old` moved on to the next rung.
fn widened(old: Range, mut new: Range, hint: Range, limit: Range) -> Range {
    let climb = |bound: f64, hint: f64, limit: f64| {
        let mut rungs = [-1.0, 0.0, hint].into_iter().chain(LADDER);
        let rung = rungs.find(|&rung| rung >= bound).unwrap_or(limit);
        rung.min(limit).max(bound)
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
    new
}
