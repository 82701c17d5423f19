//! From a file's bytes to numbered lines.

mod binary;
mod decode;
mod dos;
mod encoding;
mod excerpt;
mod listing;
mod rows;
pub mod surroundings;
mod text;
mod typography;

pub use decode::{Decoded, MOST_BYTES, Unpacked, decode, decode_unpacked, may_be_packed};
pub use encoding::Encoding;
pub use listing::{LineOrder, LineRules, Listing, SourceLine, listing};
pub use text::Text;
