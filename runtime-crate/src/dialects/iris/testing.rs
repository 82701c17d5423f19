//! What the unit tests share.

use super::{Text, keyboard};

/// Selects the dialect for the calling test, and types these lines ahead.
pub(super) fn typing(lines: &[&str]) {
    crate::session::testing::begin(&super::program::PROFILE);
    keyboard::type_ahead(lines.iter().map(|&line| line.to_owned()));
}

/// Takes what has been printed and not yet flushed.
pub(super) fn screen() -> String {
    String::from_utf8(crate::session::terminal::with_page(|page| std::mem::take(&mut page.text))).unwrap()
}

pub(super) fn string(size: i64, value: &str) -> Text {
    let mut text = Text::default();
    text.dim(size).unwrap();
    text.set(value).unwrap();
    text
}
