//! RND for the dialects whose own generator is unknown, and what RANDOMIZE picks in all of them.

use super::registers;
use super::run::{state, with_run};
use super::stop::{Result, Stop};
use std::cell::Cell;
use std::hash::{BuildHasher, RandomState};

/// The step of SplitMix64, which is statistically sound and the same on every platform.
#[inline]
pub(crate) fn next(state: u64) -> u64 {
    state.wrapping_add(0x9E37_79B9_7F4A_7C15)
}

/// Its output.
#[inline]
pub(crate) fn mixed(state: u64) -> u64 {
    let mixed = (state ^ (state >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    mixed ^ (mixed >> 31)
}

/// A dialect's view of the run's one generator.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Generator {
    /// The register holds the state's difference from this, so that 0 is a new run in every dialect.
    pub first: u64,
}

impl Generator {
    pub(crate) const FROM_ZERO: Self = Self { first: 0 };

    /// Takes a step, and gives the new state.
    #[inline(always)]
    pub(crate) fn advance(self, step: impl FnOnce(u64) -> u64) -> u64 {
        registers::with(|registers| {
            let state = step(registers.random.get() ^ self.first);
            registers.random.set(state ^ self.first);
            state
        })
    }

    pub(crate) fn get(self) -> u64 {
        self.advance(|state| state)
    }

    pub(crate) fn set(self, state: u64) {
        self.advance(|_| state);
    }
}

/// Gives RND the sequence of a new run.
pub(crate) fn restart() {
    Generator::FROM_ZERO.set(0);
}

/// RND: the next number from 0 up to 1.
#[inline]
#[cfg_attr(bas2rs, declare(means(Fraction(f64::EPSILON / 2.0))))]
pub fn rnd() -> f64 {
    let bits = mixed(Generator::FROM_ZERO.advance(next));
    (bits >> 11) as i64 as f64 / (1_u64 << 53) as f64
}

/// RANDOMIZE.
pub fn randomize() -> Result {
    fresh_seed().map(|seed| Generator::FROM_ZERO.set(seed))
}

/// The generator that seeds come from, once one has been asked for.
#[derive(Default)]
struct Seeds(Cell<Option<u64>>);

/// A new seed at each call: unpredictable, unless the session fixes their sequence.
pub(crate) fn fresh_seed() -> Result<u64> {
    let seeds = state::<Seeds>();
    let last = seeds.0.get().map_or_else(first_seed, Ok)?;
    seeds.0.set(Some(next(last)));
    Ok(mixed(next(last)))
}

fn first_seed() -> Result<u64> {
    let Some(text) = with_run(|run| run.settings.seed.clone()) else {
        return Ok(RandomState::new().hash_one(std::process::id()));
    };
    let seed = text.trim().parse::<i128>();
    seed.map(|seed| seed as u64)
        .map_err(|_| Stop::host(format!("BASIC_SEED must be an integer, not {text:?}")))
}
