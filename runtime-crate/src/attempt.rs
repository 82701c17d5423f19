//! What the dialects that trap errors share.

use crate::stop::Result;

/// Runs a statement whose failure goes to `failed`.
#[inline(always)]
pub fn attempt<T>(statement: impl FnOnce() -> Result<T>) -> Result<T> {
    statement()
}
