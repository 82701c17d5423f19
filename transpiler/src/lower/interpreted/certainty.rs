//! Which things, such as a DIM or a DEF, have certainly or possibly been done before each step.
//!
//! ```text
//! 10 IF X THEN DIM A(5)
//! 20 DIM B(5)
//! 30 PRINT A(1), B(1)
//! ```
//!
//! Before line 30 both are possible, but only B is certain. Each thing is a bit. A step sets the
//! bits of what it does, and where paths meet their bits are intersected, or for "possible" united.

use super::paths::{Paths, Way};
use crate::lower::outline::{PerStep, StepId};
use fixedbitset::FixedBitSet;
use std::collections::HashMap;
use std::hash::Hash;
use std::rc::Rc;

pub struct Done<K> {
    things: HashMap<K, Thing>,
    /// `None` for a step that is never reached, and as a whole if no step does anything.
    before: Option<PerStep<Option<Rc<FixedBitSet>>>>,
    question: Question,
}

struct Thing {
    bit: usize,
    done_by: Vec<StepId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Question {
    Certain,
    Possible,
}

impl<K> Default for Done<K> {
    fn default() -> Self {
        Self { things: HashMap::new(), before: Some(PerStep::default()), question: Question::Certain }
    }
}

impl<K: Eq + Hash> Done<K> {
    /// At a step that is never reached, everything is certain and nothing is possible.
    pub fn holds(&self, step: StepId, thing: &K) -> bool {
        let Some(before) = &self.before else { return false };
        match before.get(step) {
            Some(Some(done)) => self.things.get(thing).is_some_and(|thing| done[thing.bit]),
            _ => self.question == Question::Certain,
        }
    }

    pub fn steps_giving(&self, thing: &K) -> &[StepId] {
        self.things.get(thing).map_or(&[], |thing| &thing.done_by)
    }
}

impl Paths {
    /// `gives` lists what each step in turn does, and `undoes` says what a step takes back.
    pub fn certain<K: Eq + Hash>(
        &self,
        gives: impl IntoIterator<Item = Vec<K>>,
        undoes: impl Fn(StepId, &K) -> bool,
    ) -> Done<K> {
        self.done(gives, undoes, Question::Certain)
    }

    pub fn possible<K: Eq + Hash>(
        &self,
        gives: impl IntoIterator<Item = Vec<K>>,
        undoes: impl Fn(StepId, &K) -> bool,
    ) -> Done<K> {
        self.done(gives, undoes, Question::Possible)
    }

    fn done<K: Eq + Hash>(
        &self,
        gives: impl IntoIterator<Item = Vec<K>>,
        undoes: impl Fn(StepId, &K) -> bool,
        question: Question,
    ) -> Done<K> {
        let mut things: HashMap<K, Thing> = HashMap::new();
        let mut note = |step: StepId, key: K| {
            let bit = things.len();
            let thing = things.entry(key).or_insert(Thing { bit, done_by: Vec::new() });
            thing.done_by.push(step);
            thing.bit
        };
        let set_by = |(step, given): (usize, Vec<K>)| {
            given.into_iter().map(|key| note(StepId::new(step), key)).collect()
        };
        let set: PerStep<BitList> = gives.into_iter().enumerate().map(set_by).collect();
        if things.is_empty() {
            return Done { things, before: None, question };
        }

        let undone_by =
            |step| things.iter().filter(|(key, _)| undoes(step, key)).map(|(_, it)| it.bit).collect();
        let bits = Bits { count: things.len(), cleared: set.ids().map(undone_by).collect(), set, question };
        Done { before: Some(bits.before_each_step(self)), things, question }
    }
}

type BitList = Box<[usize]>;

/// What each step does to the bits.
struct Bits {
    count: usize,
    set: PerStep<BitList>,
    cleared: PerStep<BitList>,
    question: Question,
}

impl Bits {
    fn before_each_step(&self, paths: &Paths) -> PerStep<Option<Rc<FixedBitSet>>> {
        let mut before = self.solve(paths, |way| !matches!(way, Way::Over(_)));
        if self.question == Question::Possible {
            return before;
        }

        // A RETURN mixes what all the callers knew, and so loses what was certain for only one of
        // them. What nothing undoes is found again by stepping over the calls.
        let undoable: FixedBitSet = self.cleared.values().flatten().copied().collect();
        for (step, kept) in self.solve(paths, |way| way != Way::Back).iter() {
            if let (Some(done), Some(kept)) = (&mut before[step], kept)
                && kept.difference(done).any(|bit| !undoable.contains(bit))
            {
                Rc::make_mut(done).extend(kept.difference(&undoable));
            }
        }
        before
    }

    fn solve(&self, paths: &Paths, is_taken: fn(Way) -> bool) -> PerStep<Option<Rc<FixedBitSet>>> {
        let along =
            |step, done: &FixedBitSet, way| is_taken(way).then(|| self.after(step, done.clone(), way));
        let join = |done: &mut FixedBitSet, arriving: FixedBitSet| {
            let count = done.count_ones(..);
            match self.question {
                Question::Certain => done.intersect_with(&arriving),
                Question::Possible => done.union_with(&arriving),
            }
            done.count_ones(..) != count
        };
        paths.solve_sharing(FixedBitSet::with_capacity(self.count), along, join)
    }

    fn after(&self, step: StepId, mut done: FixedBitSet, way: Way) -> FixedBitSet {
        let Some(set) = self.set.get(step) else { return done };
        if way.completes() {
            self.cleared[step].iter().for_each(|&bit| done.remove(bit));
        }
        // A step that fails may have got part of the way.
        if way.completes() || self.question == Question::Possible {
            done.extend(set.iter().copied());
        }
        done
    }
}
