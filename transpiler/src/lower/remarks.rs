//! What survives of the BASIC text: remarks, and the statements that may turn out to be unreachable.

use super::Detail;
use super::builder::Lowerer;
use super::outline::StepId;
use crate::diagnostic::Span;
use crate::ir::{BlockId, Expr, Op, Type};
use crate::syntax::ast::{Kind, Line, Role};
use arcstr::ArcStr;
use std::collections::HashSet;

impl Lowerer<'_> {
    /// Notes the present statement's text, to be quoted if it can never run.
    pub(super) fn keep_source(&mut self) {
        let is_bare_line_number = |span: &Span| self.written(span).starts_with(|c: char| c.is_ascii_digit());
        let (kind, mut span) = (self.current().kind, self.span());
        if !is_worth_quoting(kind) || is_bare_line_number(&span) {
            return;
        }

        // The statements that an IF governs are quoted on their own.
        if let Kind::If { then, .. } = kind
            && let Some(first) = then.first().filter(|first| !is_bare_line_number(&first.span))
        {
            span.end = first.span.start;
        }
        let holder = self.holder(self.step);
        self.unit[holder].source = Some(match self.options.detail {
            Detail::Full => format!("{} {}", self.line(), self.written(&span).trim()).into(),
            Detail::Abridged => self.shared_line_number(),
        });
    }

    /// All that a diagnostic reads of a statement's text. The statements of a line share it.
    fn shared_line_number(&self) -> ArcStr {
        let previous = (!self.current().starts_line).then(|| StepId::new(self.step.index() - 1));
        let known = previous.and_then(|step| self.unit[step.block()].source.clone());
        known.unwrap_or_else(|| self.line().to_string().into())
    }

    /// The block that stands for a step in the Rust: for a DEF, that of its function.
    pub(super) fn holder(&self, step: StepId) -> BlockId {
        self.functions.entry_of(step, &self.unit).unwrap_or(step.block())
    }

    /// Gives each remark to the statement that it is about.
    pub(super) fn place_remarks(&mut self) {
        let outline = self.outline.clone();
        let targets: HashSet<u32> =
            outline.kinds().flat_map(|(_, kind)| kind.targets()).map(|target| target.line).collect();

        let mut waiting: Vec<Expr> = Vec::new();
        let mut named_line = None;
        let mut is_first = true;
        for (id, step) in outline.steps.iter() {
            if step.starts_line {
                waiting.extend(remarks_of(step.line));
                named_line = Some(step.line.number).filter(|line| targets.contains(line)).or(named_line);
            }
            let has_no_code = matches!(step.kind, Kind::Remark(_) | Kind::Sub { .. });
            if has_no_code && id.following() < outline.end() {
                continue;
            }

            // The remarks at the top are about the whole program, not about its first DEF.
            let holder = self.holder(id);
            let is_preceded = holder != id.block() || !self.unit[self.prologue].statements.is_empty();
            let heads_program = std::mem::take(&mut is_first) && is_preceded;
            let block = &mut self.unit[if heads_program { self.prologue } else { holder }];

            while waiting.pop_if(|last| is_blank(last)).is_some() {}
            block.statements.splice(0..0, waiting.drain(..).skip_while(is_blank));
            block.line = named_line.take().unwrap_or(block.line);
        }
    }
}

fn remarks_of(line: &Line) -> impl Iterator<Item = Expr> {
    let statements = line.all_statements().into_iter();
    let remarks =
        statements.filter_map(|it| if let Kind::Remark(text) = &it.kind { Some(text) } else { None });
    remarks
        .chain(&line.comments)
        .flat_map(|text| text.split('\n'))
        .map(|text| Expr::leaf(Op::Remark(text.into()), Type::Unit).on_line(line.number))
}

fn is_blank(remark: &Expr) -> bool {
    remark.remark().is_some_and(|text| text.trim().is_empty())
}

/// Whether a reader would miss the statement if it were dropped as unreachable.
fn is_worth_quoting(kind: &Kind) -> bool {
    let is_declaration = matches!(
        kind,
        Kind::Data { .. }
            | Kind::Dim(_)
            | Kind::OptionBase(_)
            | Kind::Sub { .. }
            | Kind::Time(_)
            | Kind::Library
    );
    let is_ending = matches!(kind, Kind::End | Kind::Stop | Kind::Return | Kind::FnEnd | Kind::SubEnd);
    !(is_declaration || is_ending || matches!(kind, Kind::Remark(_)) || kind.has_role(Role::Directive))
}
