//! Hands each statement to the code that lowers it.

use super::builder::{Lowered, Lowerer};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{BlockId, Exit, Expr, RuntimeFn, common};
use crate::syntax::ast::{self, Kind};

impl Lowerer<'_> {
    /// `next` is where control goes if the statement does not jump.
    pub fn statement(&mut self, kind: &Kind, next: BlockId) -> Lowered {
        if self.own.statement(self, kind, next)? {
            return Ok(());
        }
        match kind {
            Kind::Broken(message) => {
                self.leave(Exit::Fail(Expr::run(common::BROKEN_LINE, vec![Expr::text(message)])))
            }
            Kind::Let { targets, value } => self.assignment(targets, value)?,
            Kind::Read { targets, .. } => self.read_data(targets)?,
            Kind::Restore(line) => self.restore(line.as_ref())?,
            Kind::Goto(target) => self.jump(target, false, next)?,
            Kind::Gosub(target) => self.jump(target, true, next)?,
            Kind::Return => self.return_with(Expr::whole(0)),
            Kind::ReturnSkipping(offset) => self.count(offset).map(|offset| self.return_with(offset))?,
            Kind::ReturnTo(target) => self.return_to_line(target)?,
            Kind::If { condition, then, otherwise } => {
                self.conditional(kind, condition, [then, otherwise], next)?
            }
            Kind::On { selector, gosub, targets } => self.on(selector, *gosub, targets, next)?,
            Kind::For { start, limit, step, .. } => self.for_loop(start, limit, step.as_ref())?,
            Kind::Next(_) => self.next_pass()?,
            Kind::Resume(resume) => self.resume(resume, next)?,
            Kind::Def { body, .. } => self.define(body.as_ref())?,
            Kind::FnEnd => self.end_function(),
            Kind::Stop if let Some(stop) = self.rules.stop => {
                self.leave(Exit::Fail(Expr::run(stop, Vec::new())))
            }
            Kind::SubExit if self.current().function.is_some() => {
                let misplaced = Diagnostic::new(
                    Code::StraySubEnd,
                    self.current().span.clone(),
                    "SUBEXIT stands inside a function",
                );
                self.report(Diagnostic {
                    original: Some("BA055 \"SUBEXIT\" NOT ALLOWED IN FUNCTION DEFINITION"),
                    ..misplaced
                })?;
            }
            Kind::Stop | Kind::End | Kind::SubEnd | Kind::SubExit => self.leave(Exit::End),
            Kind::Call { routine, args } => self.call(routine, args, next)?,
            Kind::MatLet { target, value } => self.mat_assignment(target, value)?,
            Kind::Command(form, operands) if let Some(runtime_fn) = form.runtime_fn => {
                self.command(runtime_fn, form.operands, operands)?
            }
            Kind::Library if self.rules.subs.is_some_and(|subs| !subs.need_library) => {
                let span = self.current().span.clone();
                self.fault(
                    Code::Ignored,
                    &span,
                    "LIBRARY is ignored: every file that is translated with this one is searched",
                )?;
            }
            // Declarations, which were dealt with before the first statement.
            Kind::Remark(_)
            | Kind::Data { .. }
            | Kind::Dim(_)
            | Kind::OptionBase(_)
            | Kind::Sub { .. }
            | Kind::Time(_)
            | Kind::Library => {}
            _ => {
                let span = self.current().span.clone();
                self.error(
                    Code::NotInDialect,
                    &span,
                    format!("{} has no such form of this statement", self.dialect.title),
                )?;
            }
        }
        Ok(())
    }

    pub fn command(&mut self, runtime_fn: RuntimeFn, pattern: &str, operands: &[ast::Expr]) -> Lowered {
        let values = self.operands(pattern, operands)?;
        self.run(runtime_fn, values);
        Ok(())
    }
}
