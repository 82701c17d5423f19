//! What GW-BASIC has of the IBM PC and of DOS, beyond its screen and its files.

pub(super) mod environment;
pub(super) mod events;
#[cfg(feature = "cells")]
pub(super) mod key_buffer;
#[cfg(feature = "cells")]
pub(super) mod memory;
pub(super) mod soft_keys;
pub(super) mod sound;
