//! From a file's bytes to numbered lines.

mod decode;
mod encoding;
mod listing;
mod text;

pub use decode::{MOST_BYTES, decode};
pub use encoding::Encoding;
pub use listing::{SourceLine, listing};
pub use text::Text;
