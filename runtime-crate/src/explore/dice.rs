//! The search's chance, which a seed fixes.

use crate::session::random::{mixed, next};

pub(super) struct Dice(pub u64);

impl Dice {
    pub(super) fn roll(&mut self) -> u64 {
        self.0 = next(self.0);
        mixed(self.0)
    }

    /// 0 if `end` is.
    pub(super) fn below(&mut self, end: usize) -> usize {
        (self.roll() % (end as u64).max(1)) as usize
    }

    /// From 0 to `most`, with every number of binary digits as likely as any other.
    pub(super) fn mostly_small(&mut self, most: usize) -> usize {
        let digits = self.below(most.max(1).ilog2() as usize + 1) + 1;
        self.below((1 << digits).min(most + 1))
    }

    pub(super) fn percent(&mut self, chance: usize) -> bool {
        self.below(100) < chance
    }

    pub(super) fn pick<'a, T>(&mut self, items: &'a [T]) -> Option<&'a T> {
        items.get(self.below(items.len()))
    }

    /// One of the last ones is likeliest.
    pub(super) fn pick_late<'a, T>(&mut self, items: &'a [T]) -> Option<&'a T> {
        let last = items.len().checked_sub(1)?;
        items.get(last - self.mostly_small(last))
    }

    pub(super) fn weighted<T: Copy>(&mut self, choices: &[(usize, T)]) -> T {
        let mut left = self.below(choices.iter().map(|(weight, _)| weight).sum());
        for &(weight, choice) in choices {
            if left < weight {
                return choice;
            }
            left -= weight;
        }
        choices[0].1
    }
}
