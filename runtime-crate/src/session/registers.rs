//! The few values of a run that inner loops use.
//!
//! They have a thread-local of their own, as one without a destructor costs no more than a global.
//! [`reset`] makes them a new run's.

use super::fault::Wording;
use std::cell::Cell;
use std::num::NonZeroUsize;

pub(crate) struct Registers {
    /// The state of RND's generator.
    pub random: Cell<u64>,
    /// How many recursive routines are under way.
    pub depth: Cell<u32>,
    /// Where the stack stood when the run began.
    stack_start: Cell<Option<NonZeroUsize>>,
    /// The GOSUBs that will never return.
    pub abandoned_gosubs: Cell<usize>,
    /// How many steps may pass before the limits are looked at again.
    pub free_steps: Cell<u32>,
    longest_string: Cell<usize>,
    wording: Cell<Wording>,
}

thread_local! {
    static REGISTERS: Registers = const {
        Registers {
            random: Cell::new(0),
            depth: Cell::new(0),
            stack_start: Cell::new(None),
            abandoned_gosubs: Cell::new(0),
            free_steps: Cell::new(0),
            longest_string: Cell::new(usize::MAX),
            wording: Cell::new(Wording::PLAIN),
        }
    };
}

#[inline(always)]
pub(crate) fn with<T>(action: impl FnOnce(&Registers) -> T) -> T {
    REGISTERS.with(action)
}

pub(super) fn reset(wording: Wording, longest_string: usize) {
    with(|registers| {
        registers.random.set(0);
        registers.depth.set(0);
        registers.stack_start.set(NonZeroUsize::new(stack_position()));
        registers.abandoned_gosubs.set(0);
        registers.free_steps.set(0);
        registers.longest_string.set(longest_string);
        registers.wording.set(wording);
    });
}

#[inline(always)]
fn stack_position() -> usize {
    let marker = 0_u8;
    std::ptr::from_ref(&marker).addr()
}

/// In bytes.
#[inline(always)]
pub(crate) fn stack_used() -> usize {
    with(|registers| registers.stack_start.get()).map_or(0, |start| start.get().abs_diff(stack_position()))
}

pub(crate) fn wording() -> Wording {
    with(|registers| registers.wording.get())
}

/// In characters.
#[inline]
pub(crate) fn longest_string() -> usize {
    with(|registers| registers.longest_string.get())
}

/// A new program has no GOSUB pending.
pub(crate) fn forget_gosubs() {
    with(|registers| registers.abandoned_gosubs.set(0));
}
