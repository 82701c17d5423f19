//! A run.

pub(crate) mod clock;
pub(crate) mod keyboard;
#[cfg(feature = "terminal")]
pub(crate) mod keys;
pub(crate) mod launch;
pub(crate) mod profile;
pub(crate) mod random;
#[cfg(feature = "interrupt")]
pub(crate) mod signals;
pub(crate) mod stop;
pub(crate) mod terminal;
