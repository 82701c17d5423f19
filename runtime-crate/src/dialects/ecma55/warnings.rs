//! The exceptions after which a program goes on.

#[cold]
pub(super) fn warn(text: &str, line: u32) {
    crate::session::terminal::message(&format!("warning in line {line}: {text}"));
}
