//! Keeps the program's lines with its unit, for `--keep-basic`, the names file and later warnings.

use super::builder::Lowerer;
use crate::ir::SourceLine;
use crate::syntax::ast::Kind;

impl Lowerer<'_> {
    pub(super) fn list_lines(&mut self) {
        let outline = self.outline.clone();
        // From the end, since a remark belongs to the statement after it.
        let mut block = outline.end().block();
        for id in outline.steps.ids().rev() {
            let step = &outline[id];
            if !matches!(step.kind, Kind::Remark(_)) {
                block = self.functions.entry_of(id, &self.unit).unwrap_or(id.block());
            }
            if step.starts_line {
                let line = step.line;
                self.unit.listing.push(SourceLine {
                    number: line.number,
                    text: self.file.text.as_str()[line.span.clone()].trim().to_owned(),
                    span: line.span.clone(),
                    block,
                    ends_loop: line
                        .statements
                        .iter()
                        .any(|statement| matches!(statement.kind, Kind::Next(_) | Kind::Wend)),
                    is_remark: line
                        .statements
                        .iter()
                        .all(|statement| matches!(statement.kind, Kind::Remark(_))),
                });
            }
        }
        self.unit.listing.reverse();
    }
}
