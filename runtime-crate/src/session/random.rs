//! RND for the dialects whose own generator is unknown, and what RANDOMIZE picks in all of them.

use crate::session::profile::Fault;
use crate::session::stop::{Reason, Result, Stop};
use std::cell::Cell;
use std::hash::{BuildHasher, RandomState};

/// SplitMix64: statistically sound, and the same on every platform.
#[inline]
fn next(state: &mut u64) -> u64 {
    *state = state.wrapping_add(0x9E37_79B9_7F4A_7C15);
    let mixed = (*state ^ (*state >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    mixed ^ (mixed >> 31)
}

/// A multiple of 2^-53 from 0 up to 1.
#[inline]
pub(crate) fn next_fraction(state: &mut u64) -> f64 {
    (next(state) >> 11) as i64 as f64 / (1_u64 << 53) as f64
}

thread_local! {
    static SEEDS: Cell<Option<u64>> = const { Cell::new(None) };
    static RND: Cell<u64> = const { Cell::new(0) };
}

/// RND: the next number from 0 up to 1.
#[inline]
pub fn rnd() -> f64 {
    let mut state = RND.get();
    let fraction = next_fraction(&mut state);
    RND.set(state);
    fraction
}

/// Gives the next job of a deck the sequence of a new run.
pub(crate) fn restart() {
    RND.set(0);
}

/// RANDOMIZE.
pub fn randomize() -> Result {
    fresh_seed().map(|seed| RND.set(seed))
}

/// A new seed at each call: unpredictable, unless `BASIC_SEED` fixes their sequence.
pub(crate) fn fresh_seed() -> Result<u64> {
    let mut state = match (SEEDS.get(), std::env::var_os("BASIC_SEED")) {
        (Some(state), _) => state,
        (None, Some(text)) if !text.is_empty() => {
            let text = text.to_string_lossy();
            text.trim().parse::<i128>().map_err(|_| {
                let problem = format!("BASIC_SEED must be an integer, not {text:?}");
                Stop::new(Reason::Fatal(Fault::unnumbered(problem)))
            })? as u64
        }
        (None, _) => RandomState::new().hash_one(std::process::id()),
    };
    let seed = next(&mut state);
    SEEDS.set(Some(state));
    Ok(seed)
}
