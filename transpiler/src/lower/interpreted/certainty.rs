//! Which things, such as a DIM or a DEF, have certainly or possibly been done before each step.

use super::paths::{Paths, Way};
use fixedbitset::FixedBitSet;
use std::collections::HashMap;
use std::hash::Hash;

pub struct Done<K> {
    /// Each thing's number, and the steps that do it.
    things: HashMap<K, (usize, Vec<usize>)>,
    /// `None` for a step that is never reached.
    before: Vec<Option<FixedBitSet>>,
    is_certainty: bool,
}

impl<K> Default for Done<K> {
    fn default() -> Self {
        Self { things: HashMap::new(), before: Vec::new(), is_certainty: true }
    }
}

impl<K: Eq + Hash> Done<K> {
    pub fn holds(&self, step: usize, thing: &K) -> bool {
        match self.before.get(step) {
            Some(Some(done)) => self.things.get(thing).is_some_and(|(number, _)| done[*number]),
            _ => self.is_certainty,
        }
    }

    pub fn steps_giving(&self, thing: &K) -> &[usize] {
        self.things.get(thing).map_or(&[], |(_, steps)| steps)
    }
}

impl Paths {
    /// `gives` lists what each step does, and `undoes` says what a step takes back.
    pub fn certain<K: Clone + Eq + Hash>(
        &self,
        gives: &[Vec<K>],
        undoes: impl Fn(usize, &K) -> bool,
    ) -> Done<K> {
        self.done(gives, undoes, true)
    }

    pub fn possible<K: Clone + Eq + Hash>(
        &self,
        gives: &[Vec<K>],
        undoes: impl Fn(usize, &K) -> bool,
    ) -> Done<K> {
        self.done(gives, undoes, false)
    }

    fn done<K: Clone + Eq + Hash>(
        &self,
        gives: &[Vec<K>],
        undoes: impl Fn(usize, &K) -> bool,
        is_certainty: bool,
    ) -> Done<K> {
        let mut things: HashMap<K, (usize, Vec<usize>)> = HashMap::new();
        for (step, thing) in
            gives.iter().enumerate().flat_map(|(step, given)| given.iter().map(move |thing| (step, thing)))
        {
            let number = things.len();
            things.entry(thing.clone()).or_insert((number, Vec::new())).1.push(step);
        }
        if things.is_empty() {
            return Done { things, before: vec![Some(FixedBitSet::new()); gives.len()], is_certainty };
        }
        let undone: Vec<Vec<usize>> = (0..gives.len())
            .map(|step| {
                things.iter().filter(|(thing, _)| undoes(step, thing)).map(|(_, entry)| entry.0).collect()
            })
            .collect();
        let along = |step: usize, done: &FixedBitSet, way: Way| {
            let mut done = done.clone();
            if step < gives.len() && way.completes() {
                undone[step].iter().for_each(|&number| done.remove(number));
            }
            // A step that fails may have got part of the way.
            if step < gives.len() && (way.completes() || !is_certainty) {
                done.extend(gives[step].iter().map(|thing| things[thing].0));
            }
            Some(done)
        };
        let join = |done: &mut FixedBitSet, arriving: FixedBitSet| {
            let count = done.count_ones(..);
            if is_certainty {
                done.intersect_with(&arriving)
            } else {
                done.union_with(&arriving)
            }
            done.count_ones(..) != count
        };
        let solve = |skipped: fn(Way) -> bool| {
            let along = |step, done: &FixedBitSet, way| along(step, done, way).filter(|_| !skipped(way));
            self.solve(FixedBitSet::with_capacity(things.len()), along, join)
        };
        let mut before = solve(|way| matches!(way, Way::Over(_)));
        // A RETURN mixes what all the callers knew. What nothing undoes survives the call as well.
        if is_certainty {
            let undoable: FixedBitSet = undone.iter().flatten().copied().collect();
            for (done, kept) in before.iter_mut().zip(solve(|way| way == Way::Back)) {
                done.iter_mut().zip(kept).for_each(|(done, kept)| done.extend(kept.difference(&undoable)));
            }
        }
        Done { things, before, is_certainty }
    }
}
