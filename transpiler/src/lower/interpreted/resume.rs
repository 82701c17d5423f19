//! ON ERROR's handlers and RESUME.
//!
//! The part of a handler that leads to RESUME or RESUME NEXT is copied into a subroutine, which a
//! failing statement calls and which returns how to go on. The originals stay for code that gets
//! there without an error.

use super::paths::after_failure;
use crate::digraph;
use crate::ir::{BlockId, Exit, Expr, Op, RuntimeFn, Scope, Switch, SwitchKind, Type, VarId};
use crate::lower::builder::{Lowered, Lowerer};
use crate::syntax::ast::Resume;
use std::collections::{BTreeMap, HashMap, HashSet};

const AGAIN: i64 = 0;
const NEXT: i64 = 1;

#[derive(Default)]
pub struct Resumes {
    /// For each handler's step: the blocks that enter it, and the steps that failed.
    sites: BTreeMap<usize, Vec<(BlockId, usize)>>,
    /// The blocks that end with RESUME or RESUME NEXT.
    ends: BTreeMap<BlockId, i64>,
    /// The blocks that RESUME a line.
    elsewhere: HashSet<BlockId>,
}

impl Lowerer<'_> {
    pub(super) fn enter_handler(&mut self, handler: usize) -> BlockId {
        let site = self.new_block(Exit::Goto(BlockId(handler)));
        self.interpreted.traps.resumes.sites.entry(handler).or_default().push((site, self.step));
        site
    }

    pub fn resume(&mut self, resume: &Resume, next: BlockId) -> Lowered {
        self.run(RuntimeFn::action("resume"), Vec::new());
        // Outside a handler that call has failed, so this block's own exit is never taken.
        self.block = self.unguarded_rest();
        self.leave(Exit::End);
        match resume {
            Resume::Line(target) => {
                self.interpreted.traps.resumes.elsewhere.insert(self.block);
                self.jump(target, false, next)?;
            }
            _ => {
                _ = self
                    .interpreted
                    .traps
                    .resumes
                    .ends
                    .insert(self.block, if matches!(resume, Resume::Next) { NEXT } else { AGAIN })
            }
        }
        Ok(())
    }

    pub fn finish_traps(&mut self) {
        let resumes = std::mem::take(&mut self.interpreted.traps.resumes);
        if resumes.ends.is_empty() || resumes.sites.is_empty() {
            return;
        }
        // In a handler no error is trapped, so a guard's way to its own handler is never taken.
        let onward = |(index, block): (usize, &crate::ir::Block)| match &block.exit {
            _ if resumes.elsewhere.contains(&BlockId(index)) => Vec::new(),
            Exit::Branch { condition, yes, no } if condition.op == Op::Attempt => {
                (yes != no).then_some(no.0).into_iter().collect()
            }
            exit => exit.successors().iter().map(|next| next.0).collect(),
        };
        let edges: Vec<Vec<usize>> = self.unit.blocks.iter().enumerate().map(onward).collect();
        let resuming =
            digraph::reachable(&digraph::predecessors(&edges), resumes.ends.keys().map(|block| block.0));
        let outcome = self.unit.add_hidden("resume_at", Type::Integer, Scope::Unit);
        let mut with_calls = edges.clone();
        for (edges, block) in with_calls.iter_mut().zip(&self.unit.blocks) {
            edges.extend(if let Exit::Gosub { target, .. } = block.exit { Some(target.0) } else { None });
        }
        let in_handlers = digraph::reachable(&with_calls, resumes.sites.keys().copied());
        let resumes_in_subroutine = |(block, inside): (&crate::ir::Block, &bool)| {
            *inside && matches!(block.exit, Exit::Gosub { target, .. } if resuming[target.0])
        };
        if self.unit.blocks.iter().zip(&in_handlers).any(resumes_in_subroutine) {
            return self.resume_by_dispatch(&resumes, outcome);
        }
        for (&handler, sites) in resumes.sites.iter().filter(|(handler, _)| resuming[**handler]) {
            let reached = digraph::reachable(&edges, [handler]);
            let blocks =
                (0..edges.len()).filter(|&block| reached[block] && resuming[block]).map(BlockId).collect();
            let (entry, exits) = self.copy_handler(BlockId(handler), blocks, &resumes, outcome);
            for &(site, step) in sites {
                let (again, default) = (
                    exits.contains_key(&AGAIN).then_some((AGAIN, BlockId(step))),
                    BlockId(after_failure(&self.outline, step)),
                );
                let mut cases: Vec<(i64, BlockId)> = again
                    .into_iter()
                    .chain(exits.iter().filter_map(|(&code, block)| Some((code, (*block)?))))
                    .collect();
                let default = if exits.contains_key(&NEXT) {
                    default
                } else {
                    cases.pop().map_or(default, |case| case.1)
                };
                let switch =
                    Switch { selector: self.unit.read(outcome), cases, default, kind: SwitchKind::Written };
                let onward = if switch.cases.is_empty() { Exit::Goto(default) } else { Exit::Switch(switch) };
                let next = self.unit.add_beside(site, Vec::new(), onward);
                self.unit[site].exit = Exit::Gosub { target: entry, next, line: self.unit[site].line };
            }
        }
    }

    /// Gives the copy's entry, and what it can return: the two RESUMEs, or a block to go on at.
    fn copy_handler(
        &mut self,
        first: BlockId,
        blocks: Vec<BlockId>,
        resumes: &Resumes,
        outcome: VarId,
    ) -> (BlockId, BTreeMap<i64, Option<BlockId>>) {
        let first_new = self.unit.blocks.len();
        let copies: HashMap<BlockId, BlockId> =
            blocks.iter().map(|&block| (block, self.unit.add_block(self.unit[block].clone()))).collect();
        let mut exits = BTreeMap::new();
        for block in blocks {
            let (copy, line) = (copies[&block], self.unit[block].line);
            let mut returning = |lowerer: &mut Self, code: i64, target| {
                exits.insert(code, target);
                let set = lowerer.unit.assign(outcome, Expr::whole(code)).on_line(line);
                lowerer.unit.add_beside(copy, vec![set], Exit::Return(line))
            };
            let mut exit = self.unit[copy].exit.clone();
            if let Exit::Branch { condition, no, .. } = &exit
                && condition.op == Op::Attempt
            {
                self.unit[copy].statements.extend(condition.args[0].args.iter().cloned());
                exit = Exit::Goto(*no);
            }
            // Code that never returns has no use for the pending call, and is simply jumped to.
            exit.redirect(|next| match copies.get(&next) {
                Some(&inside) => inside,
                None if self.interpreted.paths.can_return[self.unit[next].order] => {
                    returning(self, next.0 as i64 + 2, Some(next))
                }
                None => next,
            });
            self.unit[copy].exit =
                resumes.ends.get(&block).map_or(exit, |&code| Exit::Goto(returning(self, code, None)));
            // The copy is the one that runs, so the original need not be shown as never reached.
            self.unit[block].source = None;
            self.unit[block].statements.retain(|statement| !statement.is_comment());
        }
        // With one way to go on, there is nothing to report.
        if exits.len() == 1 {
            let is_report =
                |statement: &Expr| statement.assignment().is_some_and(|assigned| assigned.0 == outcome);
            self.unit.blocks[first_new..]
                .iter_mut()
                .for_each(|block| block.statements.retain(|statement| !is_report(statement)));
        }
        (copies[&first], exits)
    }

    /// The fallback: each failing statement leaves its number, and RESUME looks it up.
    fn resume_by_dispatch(&mut self, resumes: &Resumes, failed_step: VarId) {
        let sites: Vec<(BlockId, usize)> = resumes.sites.values().flatten().copied().collect();
        for &(site, step) in &sites {
            let set = self.unit.assign(failed_step, Expr::whole(step as i64));
            self.unit[site].statements.push(set);
        }
        for (&block, &code) in &resumes.ends {
            let landing =
                |step| BlockId(if code == NEXT { after_failure(&self.outline, step) } else { step });
            let cases: BTreeMap<i64, BlockId> =
                sites.iter().map(|&(_, step)| (step as i64, landing(step))).collect();
            let switch = Switch {
                selector: self.unit.read(failed_step),
                cases: cases.into_iter().collect(),
                default: BlockId(self.outline.end()),
                kind: SwitchKind::Dispatch,
            };
            self.unit[block].exit = Exit::Switch(switch);
        }
    }
}
