//! GOTO, GOSUB, IF and ON, and the polls that keep a loop from running unwatched.

use super::builder::{Lowered, Lowerer};
use super::outline::StepId;
use crate::diagnostic::Code;
use crate::ir::{BlockId, Exit, Expr, Switch, SwitchKind, Type, common};
use crate::syntax::ast::{self, Kind, Statement, Target};

impl Lowerer<'_> {
    /// The step that a target names, unless the jump is a fault that the dialect lets pass.
    pub fn target_step(&mut self, target: &Target) -> Lowered<Result<StepId, Code>> {
        if target.is_left_out() {
            return Ok(Err(Code::Syntax));
        }
        let Some(step) = self.outline.step_of(target.line) else {
            self.fault(Code::MissingLine, &target.span, format!("there is no line {}", target.line))?;
            return Ok(Err(Code::MissingLine));
        };
        if self.outline[step].function != self.current().function {
            self.fault(
                Code::JumpAcrossFunction,
                &target.span,
                format!("a DEF or FNEND lies between here and line {}", target.line),
            )?;
            return Ok(Err(Code::JumpAcrossFunction));
        }

        let entered = self.loops.entered_by(self.step, step).next();
        if let Some(head) = entered {
            let head = self.outline[head].line.number;
            self.fault(
                Code::JumpIntoLoop,
                &target.span,
                format!("line {} is inside the loop that starts at line {head}", target.line),
            )?;
        }
        Ok(Ok(step))
    }

    fn exit_to(&mut self, target: &Target, gosub: bool, next: BlockId) -> Lowered<Exit> {
        Ok(match self.target_step(target)? {
            Ok(step) if gosub => self.gosub(step, next),
            Ok(step) => Exit::Goto(step.block()),
            Err(fault) => Exit::fail(self.failure(fault, Type::Unit)),
        })
    }

    pub fn jump(&mut self, target: &Target, gosub: bool, next: BlockId) -> Lowered {
        self.exit_to(target, gosub, next).map(|exit| self.leave(exit))
    }

    pub fn conditional(
        &mut self,
        kind: &Kind,
        condition: &ast::Expr,
        branches: [&[Statement]; 2],
        next: BlockId,
    ) -> Lowered {
        let condition = self.condition(condition)?;
        // An IF that a trap has armed is not a step, and nor are the statements that it governs.
        let [yes, no] = if std::ptr::eq(kind, self.current().kind) {
            self.current().branches.map(StepId::block)
        } else {
            [self.sequence(branches[0], next)?, self.sequence(branches[1], next)?]
        };
        self.leave(Exit::branch(condition, yes, no));
        Ok(())
    }

    /// Lowers statements that are not steps, and gives their first block.
    pub fn sequence(&mut self, statements: &[Statement], next: BlockId) -> Lowered<BlockId> {
        statements.iter().try_rfold(next, |next, statement| {
            let block = self.new_block(Exit::Goto(next));
            self.within(block, |lowerer| lowerer.statement(&statement.kind, next)).map(|()| block)
        })
    }

    pub fn on(&mut self, selector: Expr, gosub: bool, targets: &[Target], next: BlockId) -> Lowered {
        let mut cases: Vec<(i64, BlockId)> = Vec::new();
        for (index, target) in targets.iter().enumerate() {
            let block = match targets[..index].iter().position(|earlier| earlier.line == target.line) {
                Some(earlier) => cases[earlier].1,
                None => self.exit_to(target, gosub, next).map(|exit| self.new_block(exit))?,
            };
            cases.push((index as i64 + 1, block));
        }

        let default = if self.rules.control.on_falls_through {
            next
        } else {
            self.new_block(Exit::fail(common::on_out_of_range()))
        };
        self.leave(Exit::switch(Switch { selector, cases, default, kind: SwitchKind::Written }));
        Ok(())
    }

    /// Every cycle passes through one of these steps.
    pub fn find_loop_heads(&mut self) {
        for (index, kind) in self.outline.kinds() {
            let targets = kind.targets().iter().filter_map(|target| self.outline.step_of(target.line));
            self.loop_heads.extend(targets.filter(|&target| target <= index));
            if matches!(kind, Kind::Next(_) | Kind::Wend) {
                self.loop_heads.insert(index);
            }
        }
    }

    /// Lets a time limit, or the user, interrupt a loop or a recursion.
    pub fn poll(&mut self) {
        let step = self.current();
        let starts_routine = matches!(step.kind, Kind::Sub { .. })
            || step.function.is_some_and(|def| def.following() == self.step);
        if !self.loop_heads.contains(&self.step) && !starts_routine {
            return;
        }

        if self.catalog.is_timed(self.index) {
            self.emit(common::tick());
        }
        self.dialect.poll(self);
    }
}
