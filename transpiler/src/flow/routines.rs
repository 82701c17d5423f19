//! Turns GOSUBs into calls, and jumps between routines into calls or escapes.

use super::cleanup::live_blocks;
use super::gosub_stack::{self, WhenEmpty};
use super::owners::{self, BODY, Owners};
use crate::digraph;
use crate::ir::{
    BlockId, Exit, Expr, Op, Region, Routine, RoutineId, RoutineKind, Scope, Switch, SwitchKind, Type, Unit,
    VarId, callees, common, copy_blocks,
};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// A shared ending of at most this many statements is copied rather than called.
const COPIED_ENDING: usize = 4;

pub fn extract(unit: &mut Unit) {
    let first = unit[RoutineId::BODY].entry;
    unit[RoutineId::BODY].entry = unit.add_beside(first, Vec::new(), Exit::Goto(first));
    copy_shared_endings(unit);
    let owners = owners::find(unit);
    let mut cutter = Cutter::new(unit, &owners);
    for group in 0..owners.groups.len() {
        cutter.cut(group);
    }
    let escape_targets = cutter.escape_targets;
    catch_escapes(unit, &escape_targets);
    drop_uncalled(unit);
    mark_recursion(unit);
}

/// Gives each routine its own copy of a short ending, such as a lone RETURN, that it jumps to.
fn copy_shared_endings(unit: &mut Unit) {
    let Owners { group_of, .. } = owners::find(unit);
    let called: BTreeSet<BlockId> = unit
        .blocks
        .iter()
        .filter_map(|block| match block.exit {
            Exit::Gosub { target, .. } => Some(target),
            _ => None,
        })
        .collect();
    let mut copies: HashMap<(usize, BlockId), BlockId> = HashMap::new();
    for block in (0..group_of.len()).map(BlockId) {
        let Some(group) = group_of[block.0] else { continue };
        let mut exit = unit[block].exit.clone();
        exit.redirect(|next| {
            let longest = if called.contains(&next) { 1 } else { COPIED_ENDING };
            if group_of[next.0] == Some(group) {
                return next;
            }
            *copies.entry((group, next)).or_insert_with(|| match short_ending(unit, next, longest) {
                Some(ending) => copy_blocks(unit, &ending)[&next],
                None => next,
            })
        });
        unit[block].exit = exit;
    }
    let live = live_blocks(unit);
    unit.blocks.iter_mut().zip(live).filter(|(_, live)| !live).for_each(|(block, _)| block.discard());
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

struct Cutter<'a> {
    unit: &'a mut Unit,
    owners: &'a Owners,
    members: Vec<Vec<BlockId>>,
    routines: Vec<RoutineId>,
    /// The variable that tells a routine of several heads where to start.
    selectors: Vec<Option<VarId>>,
    /// The lines of the RETURNs that the body can reach with no GOSUB pending.
    stray_returns: BTreeMap<BlockId, u32>,
    /// Holds the line of the last of those, if there are several.
    return_line: Option<VarId>,
    escape_targets: BTreeMap<u32, BlockId>,
    escape_codes: HashMap<BlockId, u32>,
}

impl<'a> Cutter<'a> {
    fn new(unit: &'a mut Unit, owners: &'a Owners) -> Self {
        let mut members = vec![Vec::new(); owners.groups.len()];
        let mut entered_from_outside = BTreeSet::new();
        for block in unit.block_ids() {
            let Some(group) = owners.group_of[block.0] else { continue };
            members[group].push(block);
            entered_from_outside.extend(
                unit[block].exit.targets().into_iter().filter(|next| owners.group_of[next.0] != Some(group)),
            );
        }
        let mut stray_returns = BTreeMap::new();
        for block in Region::of_routine(unit, RoutineId::BODY) {
            if let (Exit::Return(line), Some(1..)) = (&unit[block].exit, owners.group_of[block.0]) {
                stray_returns.insert(block, *line);
            }
        }
        let several = stray_returns.values().collect::<BTreeSet<_>>().len() > 1;
        let return_line = several.then(|| unit.add_hidden("return_line", Type::Integer, Scope::Unit));

        let (mut routines, mut selectors) = (vec![RoutineId::BODY], vec![None]);
        for heads in &owners.groups[1..] {
            let mut cases: Vec<(i64, BlockId)> = (1..)
                .zip(heads.iter().copied())
                .filter(|(_, head)| entered_from_outside.contains(head))
                .collect();
            let default = cases.pop().map_or(heads[0], |case| case.1);
            let selector = (!cases.is_empty()).then(|| unit.add_hidden("entry", Type::Integer, Scope::Unit));
            let entry = selector.map_or(default, |selector| {
                let switch =
                    Switch { selector: unit.read(selector), cases, default, kind: SwitchKind::Dispatch };
                unit.add_beside(heads[0], Vec::new(), Exit::Switch(switch))
            });
            routines.push(unit.add_routine(Routine::new(RoutineKind::Subroutine, entry)));
            selectors.push(selector);
        }
        let (escape_targets, escape_codes) = Default::default();
        Self {
            unit,
            owners,
            members,
            routines,
            selectors,
            stray_returns,
            return_line,
            escape_targets,
            escape_codes,
        }
    }

    fn group_of(&self, block: BlockId) -> Option<usize> {
        self.owners.group_of.get(block.0).copied().flatten()
    }

    fn cut(&mut self, group: usize) {
        let (mut members, first_new) = (std::mem::take(&mut self.members[group]), self.unit.blocks.len());
        let entangled = group != BODY && self.owners.groups[group].len() > 1;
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
                Exit::Gosub { target, next, line } if !entangled || self.group_of(target) != Some(group) => {
                    Exit::Goto(self.call(block, target, next, line))
                }
                Exit::Return(line) if group == BODY => stray_return(line),
                exit => exit,
            };
        }
        if entangled {
            // A jump to another routine has become a call and a RETURN, which is one of this routine's.
            members.extend(self.unit.block_ids().skip(first_new));
            gosub_stack::inline(self.unit, self.routines[group], &members, WhenEmpty::Return);
        }
    }

    fn last_line(&self, block: BlockId) -> u32 {
        let block = &self.unit[block];
        block.exprs().last().map_or(block.line, |expr| expr.line)
    }

    /// A block that calls the routine at `head` and goes on to `next`.
    fn call(&mut self, from: BlockId, head: BlockId, next: BlockId, line: u32) -> BlockId {
        let group = self.group_of(head).unwrap_or(BODY);
        let number =
            self.owners.groups[group].iter().position(|&other| other == head).unwrap_or(0) as i64 + 1;
        let select = self.selectors[group]
            .map(|selector| self.unit.assign(selector, Expr::whole(number)).on_line(line));
        self.unit.add_beside(from, select.into_iter().collect(), Exit::call(self.routines[group], next, line))
    }

    /// A block that stands for a jump from `from`, in `group`, to another routine's `head`.
    fn jump_across(&mut self, from: BlockId, head: BlockId, group: usize, line: u32) -> BlockId {
        if self.group_of(head) == Some(BODY) {
            let code = self.escape_code(head);
            return self.unit.add_beside(from, Vec::new(), Exit::Escape { code, line });
        }
        let afterwards = match (group, self.return_line, self.stray_returns.values().next()) {
            (BODY, ..) if !self.owners.returns[head.0] => Exit::End,
            (BODY, Some(variable), _) => {
                Exit::Fail(Expr::run(common::STRAY_RETURN, vec![self.unit.read(variable)]).on_line(line))
            }
            (BODY, None, Some(&line)) => stray_return(line),
            _ => Exit::Return(line),
        };
        let next = self.unit.add_beside(from, Vec::new(), afterwards);
        self.call(from, head, next, line)
    }

    /// The target's line number, or the next free number if another target is on that line.
    fn escape_code(&mut self, target: BlockId) -> u32 {
        *self.escape_codes.entry(target).or_insert_with(|| {
            let mut code = self.unit[target].line;
            while self.escape_targets.contains_key(&code) {
                code += 1;
            }
            self.escape_targets.insert(code, target);
            code
        })
    }
}

fn stray_return(line: u32) -> Exit {
    Exit::Fail(Expr::run(common::RETURN_WITHOUT_GOSUB, Vec::new()).on_line(line))
}

/// The routines that each routine calls.
pub fn call_graph(unit: &Unit) -> Vec<Vec<usize>> {
    let called_by = |routine| {
        let blocks = Region::of_routine(unit, routine);
        blocks.iter().flat_map(|&block| callees(&unit[block])).map(|callee| callee.0).collect()
    };
    unit.routine_ids().map(called_by).collect()
}

/// Tells each call in the body where its routine may escape to.
fn catch_escapes(unit: &mut Unit, targets: &BTreeMap<u32, BlockId>) {
    let calls = call_graph(unit);
    let mut codes = vec![BTreeSet::new(); calls.len()];
    for component in digraph::components(&calls) {
        let mut found = BTreeSet::new();
        for &routine in &component {
            for block in Region::of_routine(unit, RoutineId(routine)) {
                if let Exit::Escape { code, .. } = unit[block].exit {
                    found.insert(code);
                }
            }
            calls[routine].iter().for_each(|&callee| found.extend(&codes[callee]));
        }
        for &routine in component.iter().filter(|&&routine| routine != RoutineId::BODY.0) {
            unit.routines[routine].escapes = !found.is_empty();
            codes[routine].clone_from(&found);
        }
    }
    let entries: Vec<BlockId> = targets
        .values()
        .copied()
        .chain([unit[RoutineId::BODY].entry])
        .collect::<BTreeSet<_>>()
        .into_iter()
        .collect();
    for block in Region::reach(unit, &entries, |_| true) {
        if let Exit::Call(call) = &mut unit[block].exit {
            call.escapes = codes[call.routine.0].iter().map(|code| (*code, targets[code])).collect();
        }
    }
}

/// Renumbers the routines without those that nothing calls.
pub fn drop_uncalled(unit: &mut Unit) {
    let called = digraph::reachable(&call_graph(unit), [RoutineId::BODY.0]);
    let numbers = called.iter().scan(0, |count, &called| {
        *count += usize::from(called);
        Some(RoutineId(*count - 1))
    });
    let numbers: Vec<RoutineId> = numbers.collect();
    let live = live_blocks(unit);
    for (block, live) in unit.blocks.iter_mut().zip(live) {
        if !live {
            block.discard();
        }
        if let Exit::Call(call) = &mut block.exit {
            call.routine = numbers[call.routine.0];
        }
        for expr in block.exprs_mut() {
            expr.walk_mut(&mut |part| {
                if let Op::Function(routine) = &mut part.op {
                    *routine = numbers[routine.0];
                }
            });
        }
    }
    for variable in &mut unit.variables {
        if let Scope::Routine(routine) = &mut variable.scope {
            *routine = numbers[routine.0];
        }
    }
    let mut keep = called.into_iter();
    unit.routines.retain(|_| keep.next() == Some(true));
}

fn mark_recursion(unit: &mut Unit) {
    let calls = call_graph(unit);
    let cycles =
        digraph::components(&calls).into_iter().filter(|component| digraph::is_cycle(&calls, component));
    cycles.flatten().for_each(|routine| unit.routines[routine].recursive = true);
}
