//! RND and RANDOMIZE, with GW-BASIC's own sequence.

use super::format::{Format, Ieee};
use super::{keyboard, scan, time};
use crate::session::random::{self, Generator};
use crate::session::stop::Result;

const RND: Generator = Generator { first: 5_228_370 };
pub(super) const MODULUS: u32 = 1 << 24;

#[inline]
fn after(state: u32) -> u32 {
    state.wrapping_mul(214_013).wrapping_add(2_531_011) % MODULUS
}

#[inline]
fn advance(step: impl FnOnce(u32) -> u32) -> u32 {
    RND.advance(|state| step(state as u32).into()) as u32
}

#[inline]
pub(super) fn next() -> u32 {
    advance(after)
}

pub(super) fn last() -> u32 {
    advance(|state| state)
}

/// RND of a negative number starts from its significand.
pub(super) fn pick_sequence(packed: u64) {
    advance(|_| (packed >> 32) as u32 % MODULUS);
}

/// RANDOMIZE with a single or a double.
pub(super) fn seed_with(packed: u64) {
    let [.., b0, b1, b2, b3] = packed.to_le_bytes();
    randomize_integer(u16::from_le_bytes([b2 ^ b0, b3 ^ b1]).into());
}

/// RANDOMIZE with an integer.
pub fn randomize_integer(seed: i64) {
    advance(|state| after(state % 256).wrapping_add((seed as u32).wrapping_mul(4_455_680)) % MODULUS);
}

/// RANDOMIZE TIMER, without the `clock` feature. It follows `BASIC_NOW`, else `BASIC_SEED`, else chance.
#[cfg_attr(bas2rs, declare(needs("clock")))]
pub fn randomize_timer() -> Result {
    match time::fixed_seconds()? {
        Some(seconds) => seed_with(Ieee::to_packed((seconds as f32).into())),
        None => randomize_integer(random::fresh_seed()?.cast_signed()),
    }
    Ok(())
}

/// RANDOMIZE without a seed, which asks for one.
pub fn randomize_asking() -> Result {
    loop {
        if let Some(seed) =
            scan::whole_item::<Ieee>(&keyboard::ask("Random number seed (-32768 to 32767)? ", false)?)?
        {
            return seed.to_integer().map(randomize_integer);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::*;
    use crate::dialects::microsoft::str_of;
    use crate::dialects::microsoft::testing::*;
    use crate::session::random;

    #[test]
    fn the_sequence_is_that_of_gw_basic() {
        assert_eq!([rnd_of(0.0), rnd(), rnd_of(0.0)].map(str_of).concat(), " .3116351 .1213501 .1213501");
        assert_eq!([rnd_of(-3.7), rnd()].map(|x| (x * 1e4) as i32), [1784, 4767]);
    }

    #[test]
    fn a_seed_counts_by_its_type() {
        let seedings: [fn(); 4] = [
            || randomize(40000.0),
            || randomize(-1.5),
            || randomize_double(1.234_567_89),
            || randomize(-5.0),
        ];
        let firsts = seedings.map(|seed| {
            seed();
            (rnd() * 1e5) as i32
        });
        assert_eq!(firsts, [69478, 42458, 23121, 63754]);
        random::restart();
        randomize_integer(-5);
        assert_eq!((rnd() * 1e5) as i32, 97150);
    }

    #[test]
    fn the_question_is_repeated_until_it_gets_a_number() {
        begin();
        typed("x\n5");
        randomize_asking().unwrap();
        assert_eq!((stdout().lines().count(), (rnd() * 1e6) as i32), (2, 35375));
    }
}
