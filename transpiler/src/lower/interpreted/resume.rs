//! ON ERROR's handlers and RESUME.
//!
//! ```text
//! 10 ON ERROR GOTO 90
//! 20 X=1/Y
//! 30 END
//! 90 IF ERR=11 THEN Y=1: RESUME ELSE RESUME NEXT
//! ```
//!
//! The part of a handler that leads to RESUME or RESUME NEXT is copied into a subroutine. Line 20
//! calls that when it fails, and then goes to line 20 or 30 as the subroutine says. The original
//! lines stay for code that gets there without an error.

use super::paths::after_failure;
use crate::digraph::{self, Edges};
use crate::ir::{Block, BlockId, Exit, Expr, Scope, Switch, SwitchKind, Type, VarId};
use crate::lower::builder::{Lowered, Lowerer};
use crate::lower::outline::StepId;
use crate::syntax::ast::Resume;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

const BEYOND_LINES: i64 = 100_000;

/// How the program goes on after a handler.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Onward {
    Again,
    Next,
    /// The handler jumps to code that may return from the failed statement's subroutine.
    At(BlockId),
}

impl Onward {
    /// What stands for it in generated code: where it can, the number of the line.
    fn number(self, lowerer: &Lowerer) -> i64 {
        match self {
            Self::Again => -1,
            Self::Next => 0,
            Self::At(block) => match lowerer.outline.steps.get(StepId::new(block.index())) {
                Some(step) if step.starts_line && step.line.number > 0 => step.line.number.into(),
                _ => BEYOND_LINES + block.index() as i64,
            },
        }
    }
}

/// A block that enters a handler, and the step whose failure leads there.
#[derive(Clone, Copy)]
struct Site {
    block: BlockId,
    failed: StepId,
}

#[derive(Default)]
pub struct Resumes {
    /// By the handler's first step.
    sites: BTreeMap<StepId, Vec<Site>>,
    /// The blocks that end with RESUME or RESUME NEXT.
    ends: BTreeMap<BlockId, Onward>,
    /// The blocks that RESUME a line.
    elsewhere: HashSet<BlockId>,
}

impl Lowerer<'_> {
    pub(super) fn enter_handler(&mut self, handler: StepId) -> BlockId {
        let block = self.new_block(Exit::Goto(handler.block()));
        self.interpreted.resumes.sites.entry(handler).or_default().push(Site { block, failed: self.step });
        block
    }

    /// `end_handler` is the runtime's call that fails outside a handler, with an error that no trap takes.
    pub fn resume(&mut self, end_handler: Expr, resume: &Resume, next: BlockId) -> Lowered {
        self.unguarded(self.block);
        self.emit(end_handler);
        // Only the copy of this block gets so far, so its own exit is never taken.
        self.block = self.unguarded_rest();
        self.leave(Exit::End);

        let resumes = &mut self.interpreted.resumes;
        match resume {
            Resume::Again => _ = resumes.ends.insert(self.block, Onward::Again),
            Resume::Next => _ = resumes.ends.insert(self.block, Onward::Next),
            Resume::Line(target) => {
                resumes.elsewhere.insert(self.block);
                self.jump(target, false, next)?;
            }
        }
        Ok(())
    }

    pub(in crate::lower) fn finish_traps(&mut self) {
        let resumes = std::mem::take(&mut self.interpreted.resumes);
        if resumes.ends.is_empty() || resumes.sites.is_empty() {
            return;
        }

        // Handlers are a small part of most programs, so a node here is a place in this list.
        let inside = self.blocks_in_handlers(&resumes);
        let node = |block: BlockId| inside.binary_search(&block).ok();
        let edges_of = |&block| self.ways_in_handler(block, &resumes).into_iter().filter_map(node).collect();
        let edges: Vec<Edges<usize>> = inside.iter().map(edges_of).collect();
        let ends = resumes.ends.keys().copied().filter_map(node);
        let can_resume = digraph::reachable(&digraph::predecessors(&edges), ends);
        // A RESUME of a line is copied too, but not the program's own code into which a handler may jump.
        let own_step = |&block: &BlockId| [block, StepId::of(&self.unit[block]).block()];
        let leaving: HashSet<BlockId> = resumes.elsewhere.iter().flat_map(own_step).collect();

        let outcome = self.unit.add_hidden("resume_at", Type::Integer, Scope::Unit);
        // A copy could not return from a subroutine that resumes.
        let callees = inside.iter().filter_map(|&block| callee(&self.unit[block]));
        if callees.filter_map(node).any(|callee| can_resume[callee]) {
            return self.resume_by_dispatch(&resumes, outcome);
        }

        for (handler, sites) in &resumes.sites {
            let first = handler.block();
            if let Some(start) = node(first).filter(|&start| can_resume[start]) {
                let reached = digraph::reachable(&edges, [start]);
                let is_copied =
                    |&node: &usize| reached[node] && (can_resume[node] || leaving.contains(&inside[node]));
                let blocks = (0..inside.len()).filter(is_copied).map(|node| inside[node]);
                let (entry, exits) = self.copy_handler(first, blocks.collect(), &resumes, outcome);
                sites.iter().for_each(|&site| self.call_handler(site, entry, &exits, outcome));
            }
        }
    }

    /// Those that can run while a handler does, in its subroutines too. They are in ascending order.
    fn blocks_in_handlers(&self, resumes: &Resumes) -> Vec<BlockId> {
        let mut is_inside = self.unit.per_block(false);
        let mut pending: Vec<BlockId> = resumes.sites.keys().map(|handler| handler.block()).collect();
        while let Some(block) = pending.pop() {
            if !std::mem::replace(&mut is_inside[block], true) {
                pending.extend(
                    self.ways_in_handler(block, resumes).into_iter().chain(callee(&self.unit[block])),
                );
            }
        }
        self.unit.block_ids().filter(|&block| is_inside[block]).collect()
    }

    /// Where a block leads while a handler runs.
    fn ways_in_handler(&self, block: BlockId, resumes: &Resumes) -> Edges<BlockId> {
        match &self.unit[block].exit {
            _ if resumes.elsewhere.contains(&block) => Edges::new(),
            // No error is trapped then, so a guard never takes the way to its own handler.
            Exit::Branch { condition, yes, no } if condition.is_attempt() => {
                if yes == no {
                    Edges::new()
                } else {
                    Edges::from_slice(&[*no])
                }
            }
            exit => exit.successors(),
        }
    }

    fn landing(&self, failed: StepId, onward: Onward) -> BlockId {
        match onward {
            Onward::Again => failed.block(),
            Onward::Next => after_failure(&self.outline, failed).block(),
            Onward::At(block) => block,
        }
    }

    /// Makes a site call the handler's copy, and go on as `outcome` then says.
    fn call_handler(&mut self, site: Site, entry: BlockId, exits: &BTreeSet<Onward>, outcome: VarId) {
        let last = if exits.contains(&Onward::Next) { None } else { exits.last() };
        let usual = last.copied().unwrap_or(Onward::Next);
        let others = exits.iter().filter(|&&onward| onward != usual);
        let cases: Vec<_> =
            others.map(|&onward| (onward.number(self), self.landing(site.failed, onward))).collect();

        let default = self.landing(site.failed, usual);
        let exit = if cases.is_empty() {
            Exit::Goto(default)
        } else {
            Exit::switch(Switch {
                selector: self.unit.read(outcome),
                cases,
                default,
                kind: SwitchKind::Written,
            })
        };
        let next = self.unit.add_beside(site.block, Vec::new(), exit);
        self.unit[site.block].exit = Exit::Gosub { target: entry, next, line: self.unit[site.block].line };
    }

    /// Gives the copy's entry, and the ways of going on that it can ask for in `outcome`.
    fn copy_handler(
        &mut self,
        first: BlockId,
        blocks: Vec<BlockId>,
        resumes: &Resumes,
        outcome: VarId,
    ) -> (BlockId, BTreeSet<Onward>) {
        let first_new = self.unit.blocks.len();
        let copies: HashMap<BlockId, BlockId> =
            blocks.iter().map(|&block| (block, self.unit.add_block(self.unit[block].clone()))).collect();

        let mut exits = BTreeSet::new();
        for block in blocks {
            let (copy, line) = (copies[&block], self.unit[block].line);
            let mut returning = |lowerer: &mut Self, onward: Onward| {
                exits.insert(onward);
                let report = lowerer.unit.assign(outcome, Expr::whole(onward.number(lowerer))).on_line(line);
                lowerer.unit.add_beside(copy, vec![report], Exit::Return(line))
            };

            let mut exit = self.exit_without_guard(copy);
            exit.redirect(|next| match copies.get(&next) {
                Some(&inside) => inside,
                None if self.interpreted.paths.can_return[StepId::of(&self.unit[next])] => {
                    returning(self, Onward::At(next))
                }
                // Code that never returns has no use for the pending call, and is simply jumped to.
                None => next,
            });
            self.unit[copy].exit =
                resumes.ends.get(&block).map_or(exit, |&onward| Exit::Goto(returning(self, onward)));

            // The copy is the one that runs, so the original need not be shown as never reached.
            self.unit[block].source = None;
            self.unit[block].statements.retain(|statement| !statement.is_comment());
        }

        // With one way to go on, there is nothing to report.
        if exits.len() == 1 {
            for block in &mut self.unit.blocks[first_new..] {
                block
                    .statements
                    .retain(|statement| statement.assignment().is_none_or(|(set, _)| set != outcome));
            }
        }
        (copies[&first], exits)
    }

    /// If the block ends in a guard, the guarded statements become its own.
    fn exit_without_guard(&mut self, block: BlockId) -> Exit {
        match self.unit[block].exit.clone() {
            Exit::Branch { condition, no, .. } if condition.is_attempt() => {
                self.unit[block].statements.extend(condition.into_attempted());
                Exit::Goto(no)
            }
            exit => exit,
        }
    }

    /// The fallback: each failing statement leaves its number, and RESUME looks it up.
    fn resume_by_dispatch(&mut self, resumes: &Resumes, failed_step: VarId) {
        let sites = || resumes.sites.values().flatten();
        for site in sites() {
            let note = self.unit.assign(failed_step, Expr::whole(site.failed.number()));
            self.unit[site.block].statements.push(note);
        }

        let failed: BTreeSet<StepId> = sites().map(|site| site.failed).collect();
        for (&block, &onward) in &resumes.ends {
            self.unit[block].exit = Exit::switch(Switch {
                selector: self.unit.read(failed_step),
                cases: failed.iter().map(|&step| (step.number(), self.landing(step, onward))).collect(),
                default: self.outline.end().block(),
                kind: SwitchKind::Dispatch,
            });
        }
    }
}

fn callee(block: &Block) -> Option<BlockId> {
    if let Exit::Gosub { target, .. } = block.exit { Some(target) } else { None }
}
