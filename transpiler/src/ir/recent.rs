//! Lets equal values share their memory, without keeping every value for good.

use std::sync::Arc;

/// A prime, so that every bit of a hash counts.
const SLOTS: usize = 251;

pub struct Recent<T>([Option<Arc<T>>; SLOTS]);

impl<T> Recent<T> {
    pub const fn new() -> Self {
        Self([const { None }; SLOTS])
    }

    /// The last value of this `hash` if that `is_same`, or else a new one.
    pub fn share(&mut self, hash: u64, value: T, is_same: impl Fn(&T, &T) -> bool) -> Arc<T> {
        let slot = &mut self.0[(hash % SLOTS as u64) as usize];
        slot.take_if(|known| !is_same(known, &value));
        slot.get_or_insert_with(|| Arc::new(value)).clone()
    }
}
