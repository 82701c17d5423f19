//! Several sums at a time, for loops such as those of a matrix product.

use crate::number::real::Real;
use std::ops::Range;

/// One sum must wait for each addition to end. This many keep the processor busy.
const LANES: i64 = 4;

/// For each `j` of `outer`: `j`, and the sum of `term(j, k)` for each `k` of `inner`.
///
/// Each sum is added up in order, so it is exactly that of a plain loop.
#[inline(always)]
pub fn sums<N: Real>(
    outer: Range<i64>,
    inner: Range<i64>,
    term: impl Fn(i64, i64) -> N,
) -> impl Iterator<Item = (i64, N)> {
    let (start, end) = (outer.start, outer.end);
    let (mut first, mut totals) = (start - LANES, [N::default(); LANES as usize]);
    outer.map(move |j| {
        if end - start < LANES {
            return (j, inner.clone().fold(N::default(), |total, k| total + term(j, k)));
        }
        if j - first >= LANES {
            // The last group overlaps the one before. The bounds also let LLVM drop the checks in `term`.
            first = j.min(end - LANES).max(start);
            totals = Default::default();
            for k in inner.clone() {
                for (ahead, total) in (0..).zip(&mut totals) {
                    *total = *total + term(first + ahead, k);
                }
            }
        }
        (j, totals[((j - first) % LANES) as usize])
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_sum_is_that_of_a_plain_loop_and_no_other_term_is_asked_for() {
        for end in -4..30 {
            let term = |j: i64, k: i64| {
                assert!((-3..end).contains(&j));
                (j as f32 + 0.1).powi(k as i32)
            };
            let plain = (-3..end).map(|j| (j, (1..9).fold(0.0, |total, k| total + term(j, k))));
            assert!(sums(-3..end, 1..9, term).eq(plain), "{end}");
        }
    }
}
