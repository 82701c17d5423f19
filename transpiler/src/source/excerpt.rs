//! Shows a diagnostic under its source line.

use super::Text;
use crate::diagnostic::{Diagnostic, Severity};
use annotate_snippets::{AnnotationKind, Element, Level, Origin, Renderer, Snippet};

impl Diagnostic {
    pub fn render(&self, file: &str, text: &Text, color: bool) -> String {
        let (row, line) = text.row_at(self.span.start);
        let within = |offset: usize| offset.clamp(line.start, line.end) - line.start;
        let place = self.line.map_or_else(String::new, |line| format!("in BASIC line {line}"));
        let mark = AnnotationKind::Primary.span(within(self.span.start)..within(self.span.end));
        let snippet = Snippet::source(&text.as_str()[line.clone()])
            .line_start(row)
            .path(file)
            .annotation(mark.label(Some(place).filter(|place| !place.is_empty())));
        // A fault of the whole file has no line to show.
        let is_whole_file = self.span == (0..0) && self.line.is_none();
        let place: Element = if is_whole_file { Origin::path(file).into() } else { snippet.into() };
        let level = if self.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
        let original = self
            .original
            .map(|original| Level::NOTE.message(format!("the original system said: {original}")));
        let report = level.primary_title(&self.message).id(self.code.id()).element(place).elements(original);
        let renderer = if color { Renderer::styled() } else { Renderer::plain() };
        renderer.render(&[report.element(Level::HELP.message(self.hint()))])
    }
}
