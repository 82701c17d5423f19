//! Declares each local in the narrowest scope that holds all its uses.
//!
//! That is always sound: a local that is not preset is assigned on every path to a read, so no
//! value of it is carried into that scope, not even round a loop.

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
    twins: HashMap<VarId, VarId>,
}

pub fn declare(unit: &mut Unit, routine: RoutineId, body: &mut Body) {
    let mut locals = BTreeMap::new();
    let mut note = |id: VarId, _| _ = locals.entry(id).or_insert_with(|| unit[id].clone());
    body.iter().for_each(|node| node.walk(&mut |node| node.accesses(&mut note)));
    let mut declared = body.clone();
    let hidden_by = declare_once(unit, routine, &mut declared);
    if hidden_by.is_empty() {
        return *body = declared;
    }
    // One variable reads better than `x` beside `x_2`, and the uses of a BASIC variable never overlap.
    locals.into_iter().for_each(|(id, variable)| unit[id] = variable);
    body.iter_mut().for_each(|node| node.rename(&hidden_by));
    declare_once(unit, routine, body);
}

/// Gives the uses that would hide another use of their BASIC variable, each with that other.
fn declare_once(unit: &mut Unit, routine: RoutineId, body: &mut Body) -> HashMap<VarId, VarId> {
    let mut uses = BTreeMap::new();
    let mut bound = HashSet::new();
    let mut position = 0;
    for node in body.iter() {
        node.walk(&mut |node| {
            note_uses(node, position, &mut uses, &mut bound);
            position += 1;
        });
    }
    let is_local =
        |variable: &VarId| matches!(unit[*variable].home, Home::Local { .. }) && !bound.contains(variable);
    let locals: Vec<VarId> = uses.keys().copied().filter(is_local).collect();
    let parameters = unit[routine].parameters.iter().chain(&unit.parameters);
    let mut visible: HashMap<String, Vec<VarId>> = HashMap::new();
    for parameter in parameters.copied().collect::<Vec<VarId>>() {
        let namesakes = visible.entry(unit[parameter].name.clone()).or_default();
        unit[parameter].twin = namesakes.len() as u32;
        namesakes.push(parameter);
    }
    let mut declarer = Declarer { unit, uses, visible, bound, twins: HashMap::new() };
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
            let mut inner = vec![Vec::new(); spans.len()];
            let mut own = Vec::new();
            while let Some(variable) = locals.pop_if(|variable| self.first(*variable) < node_end) {
                let index = spans.partition_point(|span| span.end <= self.first(variable));
                let holds = |span: &&Range<usize>| {
                    span.start <= self.first(variable) && self.last(variable) < span.end
                };
                let holder = spans.get(index).filter(holds).map(|_| index);
                match holder {
                    Some(index)
                        if !matches!(node, Node::Loop { .. }) || !self.outlives_pass(variable, &node) =>
                    {
                        inner[index].push(variable)
                    }
                    _ if self.is_closure_temporary(variable, &node) => {
                        self.name(variable, position..position + 1, false)
                    }
                    _ => own.push(variable),
                }
            }
            // A variable that this node assigns is declared by it, so after the others.
            own.sort_by_key(|&variable| node.assigned() == Some(variable));
            for &variable in &own {
                self.name(variable, position..end, node.assigned() == Some(variable));
            }
            let counter = self.bind_counter(&mut node, &mut inner, position..node_end);
            for ((body, span), locals) in node.bodies_mut().into_iter().zip(spans).zip(inner) {
                self.place(body, span.start + counter.map_or(0, |(_, removed)| removed), locals);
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

    /// A local that is declared without a value needs `mut` only if some path changes it twice.
    fn settle_mutability(&self, body: &mut Body) {
        for index in 0..body.len() {
            if let [Node::Let { variable, mutable: mutable @ true, value: None }, scope @ ..] =
                &mut body[index..]
                && self.unit[*variable].home != (Home::Local { preset: true })
            {
                *mutable = is_reassigned(scope, *variable, self.uses[variable].changes);
            }
        }
    }

    /// Whether the variable must be declared outside this loop. A string is, to keep its room, if
    /// the loop only computes and can always assign it in place.
    fn outlives_pass(&mut self, variable: VarId, looping: &Node) -> bool {
        let is_preset = self.unit[variable].home == Home::Local { preset: true };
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
        let keeps_room = computed && in_place && !looping.talks();
        self.unit[variable].home = Home::Local { preset: keeps_room };
        keeps_room
    }

    /// A temporary inside a closure is declared where the closure assigns it.
    fn is_closure_temporary(&self, variable: VarId, node: &Node) -> bool {
        self.unit[variable].scope == Scope::Temporary
            && node.assigned() != Some(variable)
            && self.first(variable) == self.last(variable)
    }

    /// Lets `for` declare the BASIC variable itself. Gives its variable, and the nodes that this saves.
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
        self.name(*bound, scope, true);
        Some((*bound, removed))
    }

    /// Lets the variable shadow others of its name, unless one of them is still used in its scope.
    fn name(&mut self, variable: VarId, scope: Range<usize>, after_first_node: bool) {
        let from = scope.start + usize::from(after_first_node);
        let visible = self.visible.entry(self.unit[variable].name.clone()).or_default();
        let needed = |other: &&VarId| {
            let positions = self.uses.get(other).map_or(&[][..], |uses| &uses.positions);
            positions
                .get(positions.partition_point(|&position| position < from))
                .is_some_and(|&next| next < scope.end)
        };
        let taken: Vec<u32> = visible.iter().filter(needed).map(|&other| self.unit[other].twin).collect();
        let twin = (0..).find(|twin| !taken.contains(twin)).unwrap_or(0);
        let (unit, uses) = (&*self.unit, &self.uses[&variable]);
        let is_plain = |id: &VarId| matches!(unit[*id].home, Home::Local { .. }) && !self.bound.contains(id);
        let is_same = |other: &&VarId| {
            (unit[**other].origin, &unit[**other].ty) == (unit[variable].origin, &unit[variable].ty)
                && is_plain(other)
        };
        if let Some(other) = visible.iter().filter(needed).find(is_same)
            && is_plain(&variable)
            && unit[variable].home == (Home::Local { preset: false })
            && uses.positions.len() > uses.changes
        {
            self.twins.insert(variable, *self.twins.get(other).unwrap_or(other));
        }
        visible.retain(|other| {
            self.uses.get(other).and_then(|uses| uses.positions.last()).is_some_and(|&last| last >= from)
        });
        visible.push(variable);
        self.unit[variable].twin = twin;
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
        if let Node::Do(statement) = &node
            && let Some((variable, value)) = statement.assignment()
            && own.contains(&variable)
            && !self.unit[variable].shared
            && !value.mentions(variable)
        {
            self.unit[variable].home = Home::Local { preset: false };
        }
        let is_preset = |variable: VarId| self.unit[variable].home == Home::Local { preset: true };
        let by_node =
            own.iter().copied().rfind(|&variable| !is_preset(variable) && node.assigned() == Some(variable));
        let by_branches = || {
            let ends_each_branch = |variable| {
                final_assignments(&node, variable) == Some(node.count_accesses(variable, |_| true))
            };
            own.iter().copied().find(|&variable| !is_preset(variable) && ends_each_branch(variable))
        };
        let valued = by_node.or_else(by_branches);
        // Remarks belong to the statement, so the declarations go above them.
        let above = out.iter().rposition(|earlier| !earlier.is_comment()).map_or(0, |index| index + 1);
        for &variable in own.iter().rev().filter(|&&variable| Some(variable) != valued) {
            let changes = self.uses[&variable].changes;
            let mutable = changes > 0;
            out.insert(
                above,
                Node::Let { variable, mutable: mutable && !self.unit[variable].shared, value: None },
            );
        }
        let Some(variable) = valued else { return out.push(node) };
        let mutable = self.uses[&variable].changes > node.count_changes(variable);
        if by_node.is_none() {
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

fn yield_values(node: &mut Node, variable: VarId, ty: &Type) {
    match node {
        Node::Do(statement) if statement.assignment().is_some_and(|(assigned, _)| assigned == variable) => {
            *node = Node::Value(statement.args[1].take());
        }
        Node::Call { call, .. } if call.result == Some(variable) => {
            let args = std::mem::take(&mut call.args);
            *node = Node::Value(Expr::new(Op::Function(call.routine), args, ty.clone()).on_line(call.line));
        }
        _ if node.diverges() => {}
        _ => node
            .bodies_mut()
            .into_iter()
            .filter_map(|body| body.last_mut())
            .for_each(|last| yield_values(last, variable, ty)),
    }
}
