//! Turns what the search has found into a few short scripts, and tells bas2rs of them.

use super::messages::{Brief, Budget, News};
use super::runner::{Ending, Runner};
use super::script::{Script, World};
use super::search::{Foothold, Found, Symptom, symptom};
use super::tell;
use crate::session::probes::Milestone;
use std::collections::BTreeSet;
use std::io;

/// One more scenario is thought as bad as so many more replies.
const REPLIES_PER_SCENARIO: usize = 30;
/// To shorten one script, where the budget is not a time.
const MOST_TRIES: u64 = 400;
const MOST_ENDLESS_TRIES: u64 = 30;
/// In replies.
const LONGEST_JOINED: usize = 40;

type Rows = BTreeSet<usize>;

pub(super) fn harvest(brief: &Brief, runner: &mut Runner, found: Found) -> io::Result<()> {
    let mut chosen = cover(brief, &found.rows);
    // Each script gets a share of the budget that is left, and so does joining them.
    let mut shares = chosen.len() + 1 + found.failures.len();
    let mut next_allowance = |runner: &Runner| {
        shares -= 1;
        Allowance::new(brief.budget, runner, shares + 1)
    };

    // The last that were chosen add least for their length, and the others may do without them.
    for index in (0..chosen.len()).rev() {
        let (allowance, own) = (next_allowance(runner), rows_only_of(&[index], &chosen));
        let (script, mut rows) = chosen.remove(index);
        if own.is_empty() {
            continue;
        }
        let script = shorten(script, runner, allowance, |runner, ending| {
            rows_including(&own, brief, runner, ending).map(|now| rows = now).is_some()
        })?;
        chosen.insert(index, (script, rows));
    }

    let allowance = next_allowance(runner);
    join(&mut chosen, brief, runner, allowance)?;
    for (script, _) in &chosen {
        tell(&News::Scenario(script.to_input()))?;
    }

    for (symptom, script) in found.failures {
        let allowance = next_allowance(runner);
        tell_failure(symptom, script, runner, allowance)?;
    }
    runner.tell_progress()
}

/// The rows that would be lost without these scripts.
fn rows_only_of(places: &[usize], chosen: &[(Script, Rows)]) -> Rows {
    let others = || (0..chosen.len()).filter(|place| !places.contains(place));
    let rows = places.iter().flat_map(|&place| &chosen[place].1).copied();
    rows.filter(|row| others().all(|other| !chosen[other].1.contains(row))).collect()
}

/// Those of the last run, if it can be a scenario and has all that are `needed`.
fn rows_including(needed: &Rows, brief: &Brief, runner: &Runner, ending: &Ending) -> Option<Rows> {
    let rows = wanted_rows(brief, runner.trace().statements());
    (*ending != Ending::BeyondLimits && needed.is_subset(&rows)).then_some(rows)
}

/// Makes one script of two, where the first leaves the program at the prompt at which the second goes its own way.
fn join(
    chosen: &mut Vec<(Script, Rows)>,
    brief: &Brief,
    runner: &mut Runner,
    allowance: Allowance,
) -> io::Result<()> {
    for second in (0..chosen.len()).rev() {
        for first in (0..chosen.len()).filter(|&first| first != second) {
            let script = chosen[first].0.followed_by(&chosen[second].0);
            if script.replies.len() > LONGEST_JOINED || allowance.is_used_up(runner) {
                continue;
            }

            let (script, ending) = runner.run(script.into())?;
            if let Some(rows) =
                rows_including(&rows_only_of(&[first, second], chosen), brief, runner, &ending)
            {
                chosen[first] = (script, rows);
                chosen.remove(second);
                break;
            }
        }
    }
    Ok(())
}

fn tell_failure(wanted: Symptom, found: Script, runner: &mut Runner, allowance: Allowance) -> io::Result<()> {
    let is_same = |runner: &Runner, ending: &Ending| symptom(ending, &runner.trace()) == Some(wanted);
    let short = match wanted {
        Some(_) => shorten(found.clone(), runner, allowance, is_same)?,
        // Each try takes until the limits, so it gets the usual ones, and only the result the long ones.
        None => {
            let allowance = Allowance { runs: runner.runs + MOST_ENDLESS_TRIES, ..allowance };
            let short = shorten(Script { is_long: false, ..found.clone() }, runner, allowance, is_same)?;
            Script { is_long: true, ..short }
        }
    };

    for script in [short, found] {
        let (script, ending) = runner.run(script.into())?;
        let message = match ending {
            Ending::Normal => continue,
            Ending::Failed(error) => error.message,
            Ending::BeyondLimits => "it goes beyond the limits on steps, time, output or pauses".to_owned(),
        };
        return tell(&News::Error { statement: runner.trace().statement, message, input: script.to_input() });
    }
    Ok(())
}

fn wanted_rows(brief: &Brief, statements: impl Iterator<Item = Milestone>) -> Rows {
    statements.filter_map(|ran| brief.wanted_row(ran.statement)).collect()
}

/// Takes the script that adds most rows for its length, until none adds any.
fn cover(brief: &Brief, footholds: &[Foothold]) -> Vec<(Script, Rows)> {
    let mut seen = BTreeSet::new();
    let different = footholds.iter().filter(|it| seen.insert((std::rc::Rc::as_ptr(&it.route), it.replies)));
    let candidate = |Foothold { route, replies }: &Foothold| {
        let statements = route.statements.iter().copied().filter(|ran| ran.replies <= *replies);
        (route.script.first(*replies), wanted_rows(brief, statements))
    };
    let mut candidates: Vec<(Script, Rows)> = different.map(candidate).collect();

    let (mut chosen, mut covered) = (Vec::new(), Rows::new());
    loop {
        candidates.retain(|(_, rows)| !rows.is_subset(&covered));
        let worth = |&index: &usize| {
            let (script, rows) = &candidates[index];
            rows.difference(&covered).count() * 10_000 / (script.replies.len() + REPLIES_PER_SCENARIO)
        };
        let Some(best) = (0..candidates.len()).max_by_key(worth) else { return chosen };
        covered.extend(&candidates[best].1);
        chosen.push(candidates.remove(best));
    }
}

/// Up to which count of runs, and which share of the budget, one script may be shortened.
#[derive(Clone, Copy)]
struct Allowance {
    runs: u64,
    spent: f64,
}

impl Allowance {
    fn new(budget: Budget, runner: &Runner, scripts_left: usize) -> Self {
        let spent = runner.spent();
        match budget {
            Budget::Time(_) => Self { runs: u64::MAX, spent: spent + (1.0 - spent) / scripts_left as f64 },
            Budget::Runs(_) => Self { runs: runner.runs + MOST_TRIES, spent: f64::INFINITY },
        }
    }

    fn is_used_up(self, runner: &Runner) -> bool {
        runner.runs >= self.runs || runner.spent() >= self.spent
    }
}

/// Leaves out ever shorter stretches of replies, for as long as the run `is_as_good`.
fn shorten(
    mut best: Script,
    runner: &mut Runner,
    allowance: Allowance,
    mut is_as_good: impl FnMut(&Runner, &Ending) -> bool,
) -> io::Result<Script> {
    let mut improve = |best: &mut Script, attempt: Script, runner: &mut Runner| {
        let (script, ending) = runner.run(attempt.into())?;
        let is_better = is_as_good(runner, &ending);
        if is_better {
            *best = script;
        }
        io::Result::Ok(is_better)
    };
    if best.world != World::default() {
        let usual = Script { world: World::default(), ..best.clone() };
        improve(&mut best, usual, runner)?;
    }

    loop {
        let length = best.replies.len();
        // A round of a dialogue has a few replies, which can only go together.
        let halves =
            std::iter::successors(Some(length / 2), |size| Some(size / 2)).take_while(|&size| size > 4);
        for size in halves.chain([4, 3, 2, 1]) {
            let mut end = best.replies.len();
            while end >= size && !allowance.is_used_up(runner) {
                let mut attempt = best.clone();
                attempt.replies.drain(end - size..end);
                let step = if improve(&mut best, attempt, runner)? || size > 4 { size } else { 1 };
                end = (end - step).min(best.replies.len());
            }
        }
        if best.replies.len() == length {
            break;
        }
    }

    // Then a reply that stands out is one that matters.
    let mut place = 0;
    while place < best.replies.len() && !allowance.is_used_up(runner) {
        if let Some(plain) = best.replies[place].plainer() {
            let mut attempt = best.clone();
            attempt.replies[place] = plain.into();
            improve(&mut best, attempt, runner)?;
        }
        place += 1;
    }
    Ok(best)
}
