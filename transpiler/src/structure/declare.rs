//! Declares each local in the narrowest scope that holds all its uses.
//!
//! That is always sound: a local that is not preset is assigned on every path to a read, so no
//! value of it is carried into that scope, not even round a loop.
//!
//! Nodes are numbered in the order of the text, so each body covers a *span* of numbers. Going down
//! the tree, a local is handed to the inner body whose span holds its first and last uses. Where none
//! does, it is declared at the node with its first use, and if it can be, by that node:
//! `if c { x = 1 } else { x = 2 }` becomes `let x = if c { 1 } else { 2 }`.

use super::reassigned::is_reassigned;
use super::tree::{Body, LoopKind, Node};
use crate::ir::{Access, Expr, Home, Op, RoutineId, Scope, Type, Unit, VarId};
use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;

/// Where a variable is mentioned. A position counts nodes in the order of the text.
#[derive(Default)]
struct Uses {
    positions: Vec<usize>,
    /// How often it is assigned or changed.
    changes: usize,
}

struct Declarer<'a> {
    unit: &'a mut Unit,
    uses: BTreeMap<VarId, Uses>,
    /// The variables in scope under each name.
    visible: HashMap<String, Vec<VarId>>,
    /// The variables that a `for` or a closure declares.
    bound: HashSet<VarId>,
    /// Each use of a BASIC variable that would hide another one, with that other.
    twins: HashMap<VarId, VarId>,
}

pub fn declare(unit: &mut Unit, routine: RoutineId, body: &mut Body) {
    let mut as_they_were = BTreeMap::new();
    for node in body.iter() {
        node.walk(&mut |node| {
            node.accesses(&mut |id, _| _ = as_they_were.entry(id).or_insert_with(|| unit[id].clone()))
        });
    }

    let mut declared = body.clone();
    let twins = declare_once(unit, routine, &mut declared);
    if twins.is_empty() {
        *body = declared;
        return;
    }

    // One variable reads better than `x` beside `x_2`, and the uses of a BASIC variable never overlap.
    for (id, variable) in as_they_were {
        unit[id] = variable;
    }
    for node in body.iter_mut() {
        node.rename(&twins);
    }
    declare_once(unit, routine, body);
}

/// Gives the uses that would hide another use of their BASIC variable, each with that other.
fn declare_once(unit: &mut Unit, routine: RoutineId, body: &mut Body) -> HashMap<VarId, VarId> {
    let (mut uses, mut bound) = (BTreeMap::new(), HashSet::new());
    let mut position = 0;
    for node in body.iter() {
        node.walk(&mut |node| {
            note_uses(node, position, &mut uses, &mut bound);
            position += 1;
        });
    }

    let mut visible: HashMap<String, Vec<VarId>> = HashMap::new();
    for parameter in [&unit[routine].parameters[..], &unit.parameters].concat() {
        let namesakes = visible.entry(unit[parameter].name.clone()).or_default();
        unit[parameter].twin = namesakes.len() as u32;
        namesakes.push(parameter);
    }

    let mut declarer = Declarer { unit, uses, visible, bound, twins: HashMap::new() };
    let locals = declarer.uses.keys().copied().filter(|&variable| declarer.needs_let(variable)).collect();
    declarer.place(body, 0, locals);
    declarer.twins
}

/// `bound` gets the variables that a `for` or a closure declares.
fn note_uses(node: &Node, position: usize, uses: &mut BTreeMap<VarId, Uses>, bound: &mut HashSet<VarId>) {
    let mut note = |variable, access| {
        let uses: &mut Uses = uses.entry(variable).or_default();
        uses.positions.push(position);
        uses.changes += usize::from(access != Access::Read);
    };
    node.accesses(&mut note);

    for expr in node.exprs() {
        expr.walk(&mut |part| match &part.op {
            Op::Count(counter) => _ = bound.insert(*counter),
            Op::Closure(parameters) => bound.extend(parameters),
            _ => {}
        });
    }
}

fn size(node: &Node) -> usize {
    1 + node.bodies().into_iter().flatten().map(size).sum::<usize>()
}

impl Declarer<'_> {
    fn first(&self, variable: VarId) -> usize {
        self.uses[&variable].positions[0]
    }

    fn last(&self, variable: VarId) -> usize {
        self.uses[&variable].positions.last().copied().unwrap_or(0)
    }

    fn needs_let(&self, variable: VarId) -> bool {
        matches!(self.unit[variable].home, Home::Local { .. }) && !self.bound.contains(&variable)
    }

    fn is_preset(&self, variable: VarId) -> bool {
        self.unit[variable].home == Home::Local { preset: true }
    }

    /// Declares `locals`, all of whose uses lie in `body`, which starts at position `start`.
    fn place(&mut self, body: &mut Body, start: usize, mut locals: Vec<VarId>) {
        let end = start + body.iter().map(size).sum::<usize>();
        locals.sort_by_key(|&variable| std::cmp::Reverse((self.first(variable), variable)));

        let mut declared = Vec::new();
        let mut placed: Body = Vec::with_capacity(body.len());
        let mut position = start;
        for mut node in std::mem::take(body) {
            let spans = spans(&node, position);
            let node_end = spans.last().map_or(position + 1, |span| span.end);

            // Each local that is first used in this node goes to one of its bodies, or is declared here.
            let mut inner = vec![Vec::new(); spans.len()];
            let mut own = Vec::new();
            while let Some(variable) = locals.pop_if(|variable| self.first(*variable) < node_end) {
                if let Some(index) = self.body_that_holds(variable, &node, &spans) {
                    inner[index].push(variable);
                } else if self.is_closure_temporary(variable, &node) {
                    self.name(variable, position..position + 1);
                } else {
                    own.push(variable);
                }
            }

            // A variable that this node assigns comes into scope only after it, and so after the others.
            own.sort_by_key(|&variable| node.assigned() == Some(variable));
            for &variable in &own {
                let from = if node.assigned() == Some(variable) { position + 1 } else { position };
                self.name(variable, from..end);
            }

            let counter = self.bind_counter(&mut node, &mut inner, position + 1..node_end);
            let removed = counter.map_or(0, |(_, removed)| removed);
            for ((body, span), locals) in node.bodies_mut().into_iter().zip(spans).zip(inner) {
                self.place(body, span.start + removed, locals);
            }
            self.forget(counter.map(|(counter, _)| counter));

            self.declare_at(node, &own, &mut placed);
            declared.append(&mut own);
            position = node_end;
        }

        self.forget(declared);
        self.settle_mutability(&mut placed);
        *body = placed;
    }

    /// Which of the node's bodies can declare the variable, if one can.
    fn body_that_holds(&mut self, variable: VarId, node: &Node, spans: &[Range<usize>]) -> Option<usize> {
        let (first, last) = (self.first(variable), self.last(variable));
        let index = spans.partition_point(|span| span.end <= first);
        let span = spans.get(index)?;
        if first < span.start || span.end <= last {
            return None;
        }

        let must_stay_outside = matches!(node, Node::Loop { .. }) && self.outlives_pass(variable, node);
        (!must_stay_outside).then_some(index)
    }

    /// A local that is declared without a value needs `mut` only if some path changes it twice.
    fn settle_mutability(&self, body: &mut Body) {
        for index in 0..body.len() {
            if let [Node::Let { variable, mutable: mutable @ true, value: None }, scope @ ..] =
                &mut body[index..]
                && !self.is_preset(*variable)
            {
                *mutable = is_reassigned(scope, *variable, self.uses[variable].changes);
            }
        }
    }

    /// Whether the variable must be declared outside this loop. A string is, to keep its buffer, if
    /// the loop only computes and can always assign it in place.
    fn outlives_pass(&mut self, variable: VarId, looping: &Node) -> bool {
        let is_preset = self.is_preset(variable);
        if is_preset || self.unit[variable].ty != Type::Text || self.unit[variable].scope == Scope::Temporary
        {
            return is_preset;
        }

        let (mut computed, mut in_place) = (false, true);
        looping.walk(&mut |node| {
            if let (Node::Do(statement), true) = (node, node.assigned() == Some(variable)) {
                let value = &statement.args[1];
                computed |= !value.is_constant();
                in_place &= value.op == Op::Join || value.is_lent_text() || value.mentions(variable);
            }
        });

        let keeps_buffer = computed && in_place && !looping.has_side_effects();
        self.unit[variable].home = Home::Local { preset: keeps_buffer };
        keeps_buffer
    }

    /// A temporary inside a closure is declared where the closure assigns it.
    fn is_closure_temporary(&self, variable: VarId, node: &Node) -> bool {
        self.unit[variable].scope == Scope::Temporary
            && node.assigned() != Some(variable)
            && self.first(variable) == self.last(variable)
    }

    /// Turns `for counter in .. { i = counter; .. }` into `for i in .. { .. }` where `i` is only read.
    /// Gives the variable that the `for` declares, and how many nodes have gone from its body.
    fn bind_counter(
        &mut self,
        node: &mut Node,
        inner: &mut [Vec<VarId>],
        scope: Range<usize>,
    ) -> Option<(VarId, usize)> {
        let Node::Loop { kind: LoopKind::For(bound, _), body, .. } = node else { return None };
        let mut removed = 0;

        while let Some(Node::Do(copy)) = body.first()
            && let Some((variable, value)) = copy.assignment()
            && value.variable() == Some(*bound)
            && self.uses[bound].positions.len() == 2
            && self.uses[&variable].changes == 1
            && let Some(index) = inner[0].iter().position(|&local| local == variable)
        {
            *bound = inner[0].swap_remove(index);
            body.remove(0);
            removed += 1;
        }

        if removed == 0 {
            // The counter must not hide the variable that it is copied to.
            let name = format!("each_{}", self.unit[*bound].name);
            self.unit[*bound].name = name;
        }
        self.bound.insert(*bound);
        self.name(*bound, scope);
        Some((*bound, removed))
    }

    /// Lets the variable shadow others of its name, unless one of them is still used in its scope.
    fn name(&mut self, variable: VarId, scope: Range<usize>) {
        let name = self.unit[variable].name.clone();
        let mut namesakes = self.visible.remove(&name).unwrap_or_default();
        namesakes.retain(|&other| self.next_use(other, scope.start).is_some());
        let is_still_needed =
            |other: &VarId| self.next_use(*other, scope.start).is_some_and(|next| next < scope.end);
        let needed: Vec<VarId> = namesakes.iter().copied().filter(is_still_needed).collect();

        if let Some(other) = needed.iter().find(|&&other| self.can_merge(variable, other)) {
            self.twins.insert(variable, *self.twins.get(other).unwrap_or(other));
        }

        let is_free = |twin: &u32| needed.iter().all(|&other| self.unit[other].twin != *twin);
        self.unit[variable].twin = (0..).find(is_free).unwrap_or(0);
        namesakes.push(variable);
        self.visible.insert(name, namesakes);
    }

    fn next_use(&self, variable: VarId, from: usize) -> Option<usize> {
        let positions = &self.uses.get(&variable)?.positions;
        positions.get(positions.partition_point(|&position| position < from)).copied()
    }

    /// Whether `variable` could do without a `let`, by using the `other` one.
    fn can_merge(&self, variable: VarId, other: VarId) -> bool {
        let (this, that) = (&self.unit[variable], &self.unit[other]);
        let is_same = this.origin == that.origin && this.ty == that.ty;
        let is_read = self.uses[&variable].positions.len() > self.uses[&variable].changes;
        is_same && is_read && self.needs_let(variable) && self.needs_let(other) && !self.is_preset(variable)
    }

    fn forget(&mut self, variables: impl IntoIterator<Item = VarId>) {
        for variable in variables {
            self.visible
                .entry(self.unit[variable].name.clone())
                .or_default()
                .retain(|&other| other != variable);
        }
    }

    /// Emits `node`, which holds the first use of each variable in `own`, with their declarations.
    fn declare_at(&mut self, mut node: Node, own: &[VarId], out: &mut Body) {
        // A variable whose first use assigns it needs no preset.
        if let Node::Do(statement) = &node
            && let Some((variable, value)) = statement.assignment()
            && own.contains(&variable)
            && !self.unit[variable].shared
            && !value.mentions(variable)
        {
            self.unit[variable].home = Home::Local { preset: false };
        }

        // One variable can get its value from the node: by its assignment, or from each of its branches.
        let mut candidates = own.iter().copied().filter(|&variable| !self.is_preset(variable));
        let by_assignment = candidates.clone().find(|&variable| node.assigned() == Some(variable));
        let ends_each_branch = |&variable: &VarId| {
            final_assignments(&node, variable) == Some(node.count_accesses(variable, |_| true))
        };
        let valued = by_assignment.or_else(|| candidates.find(ends_each_branch));

        // Remarks belong to the statement, so the other declarations go above them.
        let above = out.iter().rposition(|earlier| !earlier.is_comment()).map_or(0, |index| index + 1);
        for &variable in own.iter().rev().filter(|&&variable| Some(variable) != valued) {
            let mutable = self.uses[&variable].changes > 0 && !self.unit[variable].shared;
            out.insert(above, Node::Let { variable, mutable, value: None });
        }

        let Some(variable) = valued else { return out.push(node) };
        let mutable = self.uses[&variable].changes > node.count_changes(variable);
        if by_assignment.is_none() {
            yield_values(&mut node, variable, &self.unit[variable].ty);
        }
        out.push(Node::Let { variable, mutable, value: Some(Box::new(node)) });
    }
}

/// The positions that each body of a node covers.
fn spans(node: &Node, position: usize) -> Vec<Range<usize>> {
    let mut start = position + 1;
    let span = |body: &Body| {
        let span = start..start + body.iter().map(size).sum::<usize>();
        start = span.end;
        span
    };
    node.bodies().into_iter().map(span).collect()
}

/// How many branches end by assigning the variable, if all of them do that or never end.
fn final_assignments(node: &Node, variable: VarId) -> Option<usize> {
    match node {
        Node::Do(_) | Node::Call { .. } if node.assigned() == Some(variable) => Some(1),
        _ if node.diverges() => Some(0),
        Node::If { .. } | Node::Match { .. } => {
            node.bodies().into_iter().map(|body| final_assignments(body.last()?, variable)).sum()
        }
        _ => None,
    }
}

/// Turns those final assignments into the values of their branches.
fn yield_values(node: &mut Node, variable: VarId, ty: &Type) {
    match node {
        Node::Do(statement) if statement.assignment().is_some_and(|(assigned, _)| assigned == variable) => {
            *node = Node::Value(statement.args[1].take());
        }
        Node::Call { call, .. } if call.result == Some(variable) => {
            let args = std::mem::take(&mut call.args);
            *node = Node::Value(
                Expr::new(Op::Function(call.routine), args.into(), ty.clone()).on_line(call.line),
            );
        }
        _ if node.diverges() => {}
        _ => {
            for last in node.bodies_mut().into_iter().filter_map(|body| body.last_mut()) {
                yield_values(last, variable, ty);
            }
        }
    }
}
