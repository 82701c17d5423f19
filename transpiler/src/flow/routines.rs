//! Turns GOSUBs into calls, and jumps between routines into calls or escapes.
//!
//! `owners` has said which blocks belong together. An edge that leaves its group becomes:
//!
//! | from | to | what |
//! | --- | --- | --- |
//! | a subroutine | another one | a call and a RETURN |
//! | a subroutine | the body | an escape; see `escapes` |
//! | the body | a subroutine | a call, and then the error of a RETURN without GOSUB |

use super::calls::{drop_uncalled, mark_recursion};
use super::cleanup::discard_dead;
use super::escapes::Escapes;
use super::gosub_stack::{self, WhenEmpty};
use super::owners::{self, Group, Owners};
use crate::ir::{
    BlockId, Exit, Expr, Region, Routine, RoutineId, RoutineKind, Scope, Switch, SwitchKind, Type, Unit,
    VarId, common, copy_blocks,
};
use crate::table::Table;
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// A shared ending of at most this many statements is copied rather than called.
const COPIED_ENDING: usize = 4;

pub fn extract(unit: &mut Unit) {
    // The body gets an entry of its own, since a GOSUB may name its first line.
    let first = unit[RoutineId::BODY].entry;
    unit[RoutineId::BODY].entry = unit.add_beside(first, Vec::new(), Exit::Goto(first));
    copy_shared_endings(unit);

    let owners = owners::find(unit);
    let mut cutter = Cutter::new(unit, &owners);
    for group in owners.heads.ids() {
        cutter.cut(group);
    }

    let escapes = cutter.escapes;
    escapes.catch(unit);
    drop_uncalled(unit);
    mark_recursion(unit);
}

/// Gives each routine its own copy of a short ending, such as a lone RETURN, that it jumps to.
fn copy_shared_endings(unit: &mut Unit) {
    let Owners { group_of, .. } = owners::find(unit);
    let mut is_called = unit.per_block(false);
    for block in &unit.blocks {
        if let Exit::Gosub { target, .. } = block.exit {
            is_called[target] = true;
        }
    }

    let mut copies: HashMap<(Group, BlockId), BlockId> = HashMap::new();
    for (block, group) in group_of.entries() {
        let Some(group) = *group else { continue };
        let mut exit = unit[block].exit.clone();
        exit.redirect(|next| {
            if group_of[next] == Some(group) {
                return next;
            }

            // What a GOSUB names will be a function anyway.
            let longest = if is_called[next] { 1 } else { COPIED_ENDING };
            *copies.entry((group, next)).or_insert_with(|| match short_ending(unit, next, longest) {
                Some(ending) => copy_blocks(unit, &ending)[&next],
                None => next,
            })
        });
        unit[block].exit = exit;
    }
    discard_dead(unit);
}

/// The blocks from `start` on, if they run straight to an end in at most `longest` statements.
fn short_ending(unit: &Unit, start: BlockId, longest: usize) -> Option<Vec<BlockId>> {
    let mut blocks = vec![start];
    let mut weight = 0;
    loop {
        let block = &unit[blocks[blocks.len() - 1]];
        weight += block.weight();
        match block.exit.successors()[..] {
            _ if weight > longest => return None,
            [] => return Some(blocks),
            [next] if !blocks.contains(&next) => blocks.push(next),
            _ => return None,
        }
    }
}

/// The routine that a group becomes.
#[derive(Clone, Copy)]
struct Callee {
    routine: RoutineId,
    /// The variable that tells a routine of several heads where to start. Heads count from 1.
    selector: Option<VarId>,
}

struct Cutter<'a> {
    unit: &'a mut Unit,
    owners: &'a Owners,
    members: Table<Group, Vec<BlockId>>,
    callees: Table<Group, Callee>,
    /// The lines of the RETURNs that the body can reach with no GOSUB pending.
    stray_returns: BTreeMap<BlockId, u32>,
    /// Holds the line of the last of those, if there are several.
    return_line: Option<VarId>,
    escapes: Escapes,
}

impl<'a> Cutter<'a> {
    fn new(unit: &'a mut Unit, owners: &'a Owners) -> Self {
        let mut members: Table<Group, Vec<BlockId>> = Table::filled(owners.heads.len(), Vec::new());
        let mut entered_from_outside = BTreeSet::new();
        for block in unit.block_ids() {
            let Some(group) = owners.group_of[block] else { continue };
            members[group].push(block);
            for target in unit[block].exit.targets() {
                if owners.group_of[target] != Some(group) {
                    entered_from_outside.insert(target);
                }
            }
        }

        let stray_returns = stray_returns(unit, owners);
        let stray_lines: BTreeSet<&u32> = stray_returns.values().collect();
        let return_line =
            (stray_lines.len() > 1).then(|| unit.add_hidden("return_line", Type::Integer, Scope::Unit));

        let mut callees = Table::from(vec![Callee { routine: RoutineId::BODY, selector: None }]);
        for heads in owners.heads.iter().skip(1) {
            callees.push(add_subroutine(unit, heads, &entered_from_outside));
        }
        Self { unit, owners, members, callees, stray_returns, return_line, escapes: Escapes::default() }
    }

    /// The blocks that cutting adds have none.
    fn group_of(&self, block: BlockId) -> Option<Group> {
        self.owners.group_of.get(block.index()).copied().flatten()
    }

    /// Replaces the edges that leave a group.
    fn cut(&mut self, group: Group) {
        let mut members = std::mem::take(&mut self.members[group]);
        let first_new = self.unit.blocks.len();
        let is_entangled = group != Group::BODY && self.owners.heads[group].len() > 1;

        for &block in &members {
            let line = self.last_line(block);
            let mut exit = self.unit[block].exit.clone();
            exit.redirect(|next| match self.group_of(next) {
                Some(other) if other != group => self.jump_across(block, next, group, line),
                _ => next,
            });

            if let (Some(variable), Some(&line)) = (self.return_line, self.stray_returns.get(&block)) {
                let note = self.unit.assign(variable, Expr::whole(line.into()));
                self.unit[block].statements.push(note.on_line(line));
            }

            self.unit[block].exit = match exit {
                Exit::Gosub { target, next, line }
                    if !is_entangled || self.group_of(target) != Some(group) =>
                {
                    Exit::Goto(self.call(block, target, next, line))
                }
                Exit::Return(line) if group == Group::BODY => stray_return(line),
                exit => exit,
            };
        }

        if is_entangled {
            // The RETURNs that `jump_across` has just added must pop the stack too.
            members.extend(self.unit.block_ids().skip(first_new));
            gosub_stack::inline(self.unit, self.callees[group].routine, &members, WhenEmpty::Return);
        }
    }

    fn last_line(&self, block: BlockId) -> u32 {
        let block = &self.unit[block];
        block.exprs().last().map_or(block.line, |expr| expr.line)
    }

    /// A block that calls the routine at `head` and goes on to `next`.
    fn call(&mut self, from: BlockId, head: BlockId, next: BlockId, line: u32) -> BlockId {
        let group = self.group_of(head).unwrap_or(Group::BODY);
        let Callee { routine, selector } = self.callees[group];

        let mut statements = Vec::new();
        if let Some(selector) = selector {
            let position = self.owners.heads[group].iter().position(|&other| other == head).unwrap_or(0);
            statements.push(self.unit.assign(selector, Expr::whole(position as i64 + 1)).on_line(line));
        }
        self.unit.add_beside(from, statements, Exit::call(routine, next, line))
    }

    /// A block that stands for a jump from `from`, in `group`, to another routine's `head`.
    fn jump_across(&mut self, from: BlockId, head: BlockId, group: Group, line: u32) -> BlockId {
        if self.group_of(head) == Some(Group::BODY) {
            let code = self.escapes.code(self.unit, head);
            return self.unit.add_beside(from, Vec::new(), Exit::Escape { code, line });
        }

        let afterwards = match (group, self.return_line, self.stray_returns.values().next()) {
            (Group::BODY, ..) if !self.owners.returns[head] => Exit::End,
            (Group::BODY, Some(variable), _) => {
                Exit::fail(Expr::run(common::STRAY_RETURN, vec![self.unit.read(variable)]).on_line(line))
            }
            (Group::BODY, None, Some(&line)) => stray_return(line),
            _ => Exit::Return(line),
        };
        let next = self.unit.add_beside(from, Vec::new(), afterwards);
        self.call(from, head, next, line)
    }
}

fn add_subroutine(unit: &mut Unit, heads: &[BlockId], entered_from_outside: &BTreeSet<BlockId>) -> Callee {
    let numbered = (1..).zip(heads.iter().copied());
    let mut cases: Vec<(i64, BlockId)> =
        numbered.filter(|(_, head)| entered_from_outside.contains(head)).collect();
    let default = cases.pop().map_or(heads[0], |(_, head)| head);

    let (mut entry, mut selector) = (default, None);
    if !cases.is_empty() {
        let variable = unit.add_hidden("entry", Type::Integer, Scope::Unit);
        let switch = Switch { selector: unit.read(variable), cases, default, kind: SwitchKind::Dispatch };
        entry = unit.add_beside(heads[0], Vec::new(), Exit::switch(switch));
        selector = Some(variable);
    }
    Callee { routine: unit.add_routine(Routine::new(RoutineKind::Subroutine, entry)), selector }
}

/// The RETURNs of subroutines into which the body can fall or jump.
fn stray_returns(unit: &Unit, owners: &Owners) -> BTreeMap<BlockId, u32> {
    let mut lines = BTreeMap::new();
    for block in Region::of_routine(unit, RoutineId::BODY) {
        if let Exit::Return(line) = unit[block].exit
            && owners.group_of[block].is_some_and(|group| group != Group::BODY)
        {
            lines.insert(block, line);
        }
    }
    lines
}

fn stray_return(line: u32) -> Exit {
    Exit::fail(Expr::run(common::RETURN_WITHOUT_GOSUB, Vec::new()).on_line(line))
}
