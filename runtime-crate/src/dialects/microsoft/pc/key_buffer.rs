//! The BIOS's keyboard, as PEEK and POKE see it: the shift flags, and a ring of keys with its head and tail.
//!
//! The real keys wait elsewhere. The ring shows the first of them, and takes keys that a program pokes in.

use crate::dialects::microsoft::charset::{character, code_of};
use crate::dialects::microsoft::keyboard::Keyboard;
use crate::dialects::microsoft::keys::key_comes;
use crate::session::run::state;
use crate::session::stop::Result;
use std::cell::{Cell, RefCell};
use std::ops::RangeInclusive;
use std::time::Duration;

pub(super) const ADDRESSES: RangeInclusive<usize> = FLAGS..=0x43D;
const FLAGS: usize = 0x417;
const HEAD: usize = 0x41A;
const TAIL: usize = 0x41C;
/// Head and tail count from here.
const SEGMENT: usize = 0x400;
const FIRST_SLOT: u8 = 0x1E;
const RING_BYTES: u8 = 32;

struct Buffer {
    /// What the program has poked, from [`FLAGS`] on. A key is taken out when it is delivered.
    poked: RefCell<[Option<u8>; 0x43E - FLAGS]>,
    head: Cell<u8>,
    tail: Cell<u8>,
}

impl Default for Buffer {
    fn default() -> Self {
        Self { poked: RefCell::new([None; _]), head: Cell::new(FIRST_SLOT), tail: Cell::new(FIRST_SLOT) }
    }
}

fn slot_after(slot: u8) -> u8 {
    FIRST_SLOT + slot.wrapping_sub(FIRST_SLOT).wrapping_add(2) % RING_BYTES
}

#[cfg(feature = "terminal")]
pub(super) fn has_caps_lock() -> bool {
    state::<Buffer>().poked.borrow()[0].is_some_and(|flags| flags & 0x40 != 0)
}

/// Makes waiting keys of those that the program has put between head and tail.
pub(crate) fn deliver() {
    let buffer = state::<Buffer>();
    let mut poked = buffer.poked.borrow_mut();
    let mut take = |slot: usize| poked.get_mut((SEGMENT + slot).checked_sub(FLAGS)?)?.take();

    let mut keys = Vec::new();
    while buffer.head.get() != buffer.tail.get()
        && let Some(code) = take(buffer.head.get().into())
    {
        let scan_code = take(usize::from(buffer.head.get()) + 1).unwrap_or(0);
        keys.extend([code].into_iter().chain((code == 0).then_some(scan_code)).map(character));
        buffer.head.update(slot_after);
    }
    buffer.head.set(buffer.tail.get());

    let keyboard = state::<Keyboard>();
    keys.into_iter().rev().for_each(|key| keyboard.waiting.borrow_mut().push_front(key));
}

pub(super) fn peek(address: usize) -> Result<u8> {
    let buffer = state::<Buffer>();
    let has_key = || key_comes(Duration::ZERO);
    Ok(match address {
        HEAD => {
            deliver();
            buffer.head.get()
        }
        TAIL if has_key()? => slot_after(buffer.tail.get()),
        TAIL => buffer.tail.get(),
        _ if let Some(byte) = buffer.poked.borrow()[address - FLAGS] => byte,
        _ if address == SEGMENT + usize::from(buffer.head.get()) && has_key()? => {
            state::<Keyboard>().waiting.borrow().front().copied().and_then(code_of).unwrap_or(0)
        }
        _ => 0,
    })
}

pub(super) fn poke(address: usize, byte: u8) -> Result {
    let buffer = state::<Buffer>();
    match address {
        HEAD => buffer.head.set(byte),
        TAIL => buffer.tail.set(byte),
        _ => buffer.poked.borrow_mut()[address - FLAGS] = Some(byte),
    }

    // That throws away what was typed ahead. Piped input is a script, in which nothing is typed ahead.
    #[cfg(feature = "terminal")]
    if matches!(address, HEAD | TAIL) && crate::session::keys::available() {
        let head = buffer.head.replace(buffer.tail.get());
        state::<Keyboard>().waiting.take();
        while key_comes(Duration::ZERO)? {
            state::<Keyboard>().waiting.take();
        }
        buffer.head.set(head);
    }
    Ok(())
}
