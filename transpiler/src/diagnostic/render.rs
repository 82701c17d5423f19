//! Shows a diagnostic under its source line.

use super::{Diagnostic, Severity};
use crate::source::Text;
use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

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
        let level = if self.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
        let original = self
            .original
            .map(|original| Level::NOTE.message(format!("the original system said: {original}")));
        let report =
            level.primary_title(&self.message).id(self.code.id()).element(snippet).elements(original);
        let renderer = if color { Renderer::styled() } else { Renderer::plain() };
        renderer.render(&[report.element(Level::HELP.message(self.hint()))])
    }
}
