//! What every dialect's module re-exports.

pub use crate::io::print_items::{Spc, Tab, Zone, print_each_line};
pub use crate::language::array::{Array, Subscript};
pub use crate::language::control::{
    Assign, Depth, GosubStack, Level, abandon_gosub, broken_line, end, jumped, leave_to, nest, nest_gosub,
    on_out_of_range, pending_gosubs, return_without_gosub, stray_return,
};
pub use crate::language::data::{Data, DataLine, Datum};
pub use crate::language::strings::copy_text;
pub use crate::number::checked::Checked;
pub use crate::number::real::{
    Real, abs, atn, cos, counted, floor, int, is_whole, modulo, quotient, round, sgn, sin, square, steps,
    trunc, within,
};
pub use crate::number::sums::sums;
pub use crate::session::launch::Entry;
pub use crate::session::limits::tick;
#[cfg(feature = "probes")]
pub use crate::session::probes::{probe_number, probe_statement, probe_text, probe_whole};
pub use crate::session::stop::{At, Result, Stop, on_line};
#[doc(inline)]
pub use crate::{blank_lines, print_line, print_part, print_text};
pub use std::process::ExitCode;
