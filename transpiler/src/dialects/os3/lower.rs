//! Hands each of OS/3's statements to its code, and has its rules for MAT.

use super::arithmetic;
use super::syntax::System;
use super::{CALLS, calls, characters, rt, transfer};
use crate::diagnostic::{Code, Diagnostic};
use crate::dialects::dartmouth::{mat, statements};
use crate::ir::{BlockId, Expr};
use crate::lower::original::Machine;
use crate::lower::{DialectLowering, Lowered, Lowerer};
use crate::syntax::ast::{self, ExprKind, Kind, Name, Passing};
use std::any::Any;

const CHARACTER_BITS: i64 = 8;

#[derive(Default)]
pub struct State {
    /// Whether a PRINT may find a USING clause that an earlier one has left open.
    pub clause_may_be_open: bool,
}

pub struct Os3;

impl DialectLowering for Os3 {
    fn new_state(&self) -> Box<dyn Any> {
        Box::new(State::default())
    }

    fn prepare(&self, lowerer: &mut Lowerer) {
        *lowerer.state_mut() = State { clause_may_be_open: transfer::clause_may_stay_open(lowerer) };
    }

    fn can_print_fail(&self, lowerer: &Lowerer) -> bool {
        lowerer.state::<State>().clause_may_be_open
    }

    fn begin(&self, lowerer: &mut Lowerer) {
        statements::limit_time(lowerer, lowerer.outline.clone().kinds().map(|(_, kind)| kind));
        if let Some(lines) = lowerer.built_in_input() {
            lowerer.emit(rt::cards(lines));
        }

        // The TIME of a SUB limits the whole run, whether or not it is called.
        if lowerer.program.sub.is_none() {
            let file = lowerer.program.file;
            let subs = lowerer.catalog.programs.iter().filter(|sub| sub.file == file && sub.sub.is_some());
            statements::limit_time(lowerer, subs.flat_map(|sub| sub.statements()).map(|(_, it)| &it.kind));
        }
    }

    fn original_machine(&self) -> Option<Machine> {
        Some(arithmetic::MACHINE)
    }

    fn statement(&self, lowerer: &mut Lowerer, kind: &Kind, _: BlockId) -> Lowered<bool> {
        match kind {
            Kind::Call { routine, .. } => return calls::check_name(lowerer, routine).map(|()| false),
            Kind::Chain { program, passing: Passing::Files(files), .. } => {
                calls::chain(lowerer, program, files)?
            }
            Kind::MatLet { target, value } => mat::assignment(lowerer, target, value, self)?,
            Kind::Change { from, to, bits } => {
                statements::change(lowerer, [from, to], bits.as_deref(), CHARACTER_BITS, &CALLS)?
            }
            Kind::Time(limit) => {
                if statements::check_time(lowerer, limit)?.fract() != 0.0 {
                    return lowerer.error(
                        Code::Syntax,
                        &limit.span,
                        "a time limit is a whole number of seconds",
                    );
                }
            }
            _ if let Some(System(command)) = kind.downcast() => {
                let command = lowerer.text(command)?;
                if lowerer.may_start_process("SYSTEM", rt::NEEDS_ALLOW_SYSTEM) {
                    lowerer.emit(rt::system(command));
                }
            }
            _ => return transfer::statement(lowerer, kind),
        }
        Ok(true)
    }

    fn expr(&self, lowerer: &mut Lowerer, expr: &ast::Expr) -> Lowered<Option<Expr>> {
        statements::expr(lowerer, expr, characters::code, &CALLS)
    }
}

impl mat::Assignments for Os3 {
    fn copy(&self, lowerer: &mut Lowerer, target: &Name, source: &Name) -> Lowered {
        let message = "this dialect has no MAT statement that copies an array";
        let missing = Diagnostic::new(Code::Syntax, source.span.clone(), message);
        lowerer.report(missing.with_hint(format!("write MAT {target}=(1)*{source}")))
    }

    fn in_place(&self, lowerer: &mut Lowerer, target: &Name) -> Lowered {
        lowerer.fault(Code::Matrix, &target.span, format!("{target} stands on both sides"))
    }

    fn check_scalar(&self, lowerer: &mut Lowerer, target: &ast::Expr) -> Lowered {
        if matches!(&target.kind, ExprKind::Variable(name) if name.base.len() == 2) {
            return Ok(());
        }
        let message = "the product of two vectors goes to a variable named by a letter and a digit";
        lowerer.error(Code::ArrayRank, &target.span, message)
    }
}
