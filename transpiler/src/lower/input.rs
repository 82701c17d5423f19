//! The ways of INPUT that several dialects share.

use super::builder::{Lowered, Lowerer};
use super::print::ByType;
use crate::ir::Expr;
use crate::syntax::ast::{self, Input};

impl Lowerer<'_> {
    /// The lines of input that came with a main program in its deck or batch stream.
    pub fn built_in_input(&self) -> Option<Expr> {
        let lines = self.file.input.filter(|_| self.unit.is_main)?;
        Some(Expr::slice(lines.iter().map(Expr::text).collect()))
    }

    /// Asks for a lone variable with one call, unless its subscripts could notice. Says whether it has.
    pub fn single_input(&mut self, input: &Input, ask: ByType) -> Lowered<bool> {
        let targets = input.targets();
        let is_lone = targets.len() == 1 && input.channel.is_standard() && !input.keeps_line;
        if !is_lone || !self.place(targets[0])?.args.iter().all(Expr::is_inert) {
            return Ok(false);
        }

        self.fill(targets, |_, ty| ask.pick(ty).call_giving([], ty.clone()))?;
        Ok(true)
    }

    /// Assigns the items of a reply or a record, with its method for the type of each.
    pub fn take_items<'t>(
        &mut self,
        source: &Expr,
        targets: impl IntoIterator<Item = &'t ast::Expr>,
        take: ByType,
    ) -> Lowered {
        self.fill(targets, |_, ty| take.pick(ty).call_giving([source.clone().mutable()], ty.clone()))
    }
}
