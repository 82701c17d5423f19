//! From a file's bytes to numbered lines.

mod decode;
mod listing;
mod text;

pub use decode::decode;
pub use listing::{SourceLine, listing};
pub use text::Text;
