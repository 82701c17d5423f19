//! Hands each statement to the code that lowers it.

use super::builder::{Lowered, Lowerer};
use crate::diagnostic::{Case, Code, Diagnostic};
use crate::ir::{BlockId, Exit, Expr, Type};
use crate::syntax::Action;
use crate::syntax::ast::Kind;

impl Lowerer<'_> {
    /// `next` is where control goes if the statement does not jump.
    pub(super) fn statement(&mut self, kind: &Kind, next: BlockId) -> Lowered {
        if self.dialect.statement(self, kind, next)? {
            return Ok(());
        }

        match kind {
            // What follows is translated too, for whoever replaces the failing call.
            Kind::Broken(error) => self.emit(self.dialect.deferred(self, error, Type::Unit)),
            Kind::Let { targets, value } => self.assignment(targets, value)?,
            Kind::Read { targets, .. } => self.read_data(targets)?,
            Kind::Restore(line) => self.restore(line.as_ref())?,
            Kind::Command(form, operands) => {
                let Action::Call(runtime_fn) = form.action else { return self.not_in_dialect() };
                let values = self.operands(form, operands)?;
                self.emit(runtime_fn.call(values));
            }

            Kind::Goto(target) => self.jump(target, false, next)?,
            Kind::Gosub(target) => self.jump(target, true, next)?,
            Kind::Return => self.return_with(Expr::whole(0)),
            Kind::ReturnSkipping(offset) => self.count(offset).map(|offset| self.return_with(offset))?,
            Kind::ReturnTo(target) => self.return_to_line(target)?,
            Kind::If { condition, then, otherwise } => {
                self.conditional(kind, condition, [then, otherwise], next)?
            }
            Kind::On { selector, gosub, targets } => {
                let selector = self.subscript(selector)?;
                self.on(selector, *gosub, targets, next)?;
            }
            Kind::For { start, limit, step, .. } => self.for_loop(start, limit, step.as_deref())?,
            Kind::Next(_) => self.next_pass()?,

            Kind::Def { name, body, .. } => self.define(name, body.as_deref())?,
            Kind::FnEnd => self.end_function(),
            Kind::Call { routine, args } => self.call(routine, args)?,
            Kind::Stop if let Some(stop) = self.rules.control.stop => self.leave_by(stop.call([])),
            Kind::SubExit if self.current().function.is_some() => {
                let misplaced =
                    Diagnostic::new(Code::StraySubEnd, self.span(), "SUBEXIT stands inside a function");
                self.report(misplaced.in_case(Case::SubExitInFunction))?;
            }
            Kind::Stop | Kind::End | Kind::SubEnd | Kind::SubExit => self.leave(Exit::End),

            // Declarations, which were dealt with before the first statement.
            Kind::Remark(_)
            | Kind::Data { .. }
            | Kind::Dim(_)
            | Kind::OptionBase(_)
            | Kind::Sub { .. }
            | Kind::Time(_)
            | Kind::Library => {}

            // These call the dialect's own part of the runtime, so only it can lower them.
            Kind::Print { .. }
            | Kind::Write { .. }
            | Kind::Input(_)
            | Kind::IfError { .. }
            | Kind::OnError(_)
            | Kind::Resume(_)
            | Kind::While(_)
            | Kind::Wend
            | Kind::Change { .. }
            | Kind::MatLet { .. }
            | Kind::Mat(_)
            | Kind::Chain { .. }
            | Kind::Dialect(_) => self.not_in_dialect()?,
        }
        Ok(())
    }
}
