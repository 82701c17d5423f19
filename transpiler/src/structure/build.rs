//! The first, literal tree: every edge is an explicit jump, and no body falls off its end.

use super::tree::{Arm, Body, Jump, Label, LoopKind, Node};
use crate::flow::Layout;
use crate::ir::{BlockId, Exit, Expr, Op, RoutineId, Switch, Type, Unit, VarId};
use std::collections::HashMap;

/// A way out of a loop that has more statements than this goes after the loop.
const LONGEST_INSIDE_LOOP: usize = 12;

struct Builder<'a> {
    unit: &'a Unit,
    routine: RoutineId,
    layout: Layout,
    /// Whether each block follows a labelled block, rather than standing where its edge is.
    follows: Vec<bool>,
    /// What follows the code of each block, and what follows the loop that it heads.
    after_block: Vec<Vec<usize>>,
    after_loop: Vec<Vec<usize>>,
    counts: HashMap<VarId, &'a Expr>,
}

pub fn build(unit: &Unit, routine: RoutineId) -> Body {
    let layout = Layout::new(unit, routine).expect("flow leaves every routine reducible");
    let count = layout.blocks.len();
    let last_statements = layout.blocks.iter().flat_map(|&block| &unit[block].statements);
    let counts = last_statements.filter_map(|statement| {
        if let Op::Count(counter) = statement.op { Some((counter, statement)) } else { None }
    });
    let mut builder = Builder {
        unit,
        routine,
        counts: counts.collect(),
        layout,
        follows: vec![false; count],
        after_block: vec![Vec::new(); count],
        after_loop: vec![Vec::new(); count],
    };
    builder.place_followers();
    let mut body = Vec::new();
    builder.chain(0, &mut body);
    body
}

impl Builder<'_> {
    /// The loops that the edge from a block's dominator leaves, innermost first.
    fn loops_left(&self, node: usize) -> Vec<usize> {
        let own: Vec<usize> = self.layout.loops_around(node).collect();
        self.layout.loops_around(self.layout.dominator[node]).take_while(|head| !own.contains(head)).collect()
    }

    fn place_followers(&mut self) {
        let count = self.layout.blocks.len();
        let mut last_exit: HashMap<usize, usize> = HashMap::new();
        for node in (1..count).filter(|&node| self.ending(node).is_none()) {
            last_exit.extend(self.loops_left(node).last().map(|&head| (head, node)));
        }
        for node in (1..count).filter(|&node| self.ending(node).is_none()).collect::<Vec<_>>() {
            let (left, above) = (self.loops_left(node), self.layout.dominator[node]);
            let is_join = self.layout.ways_in[node] > 1;
            let ends_count = |head: usize| matches!(self.exit(head), Exit::Counted { .. });
            let is_sequel = |head: usize| {
                let natural = last_exit[&head] == node && !ends_count(head);
                // Each command of a menu stays in its arm, where it needs no label.
                let is_arm = matches!(self.exit(above), Exit::Switch(_));
                is_join || natural || (self.layout.size[node] > LONGEST_INSIDE_LOOP && !is_arm)
            };
            match left.last() {
                Some(&head) if !is_join && left[0] == above && ends_count(above) && head != above => {
                    self.after_loop[above].push(node)
                }
                Some(&head) if is_sequel(head) || (head == above && ends_count(head)) => {
                    self.after_loop[head].push(node)
                }
                None if is_join => self.after_block[above].push(node),
                _ => continue,
            }
            self.follows[node] = true;
        }
    }

    fn exit(&self, node: usize) -> &Exit {
        &self.unit[self.layout.blocks[node]].exit
    }

    fn label(&self, node: usize, of_loop: bool) -> Label {
        Label { block: node, of_loop, line: self.unit[self.layout.blocks[node]].line }
    }

    /// The node of a block that does nothing but leave, which is repeated wherever it is wanted.
    fn ending(&self, node: usize) -> Option<Node> {
        let is_bare = self.unit[self.layout.blocks[node]].statements.is_empty();
        let is_plain = |leaving: &Node| leaving.exprs().iter().all(|result| result.ty == Type::OUTCOME);
        self.leaving(self.exit(node))
            .filter(|leaving| is_bare && (is_plain(leaving) || self.layout.ways_in[node] == 1))
    }

    fn leaving(&self, exit: &Exit) -> Option<Node> {
        Some(match exit {
            Exit::Finish(Some(result)) => Node::Return(result.clone()),
            Exit::End if self.routine != RoutineId::BODY => Node::Jump(Jump::End),
            Exit::End | Exit::Finish(None) | Exit::Return(_) => Node::Jump(Jump::Return),
            Exit::Escape { code, line } => Node::Jump(Jump::Escape { code: *code, line: *line }),
            Exit::Fail(call) => Node::Fail(call.clone()),
            _ => return None,
        })
    }

    /// Emits `first` and whatever comes after it at the same depth.
    fn chain(&self, first: usize, out: &mut Body) {
        let mut next = Some(first);
        while let Some(node) = next {
            next = if self.layout.is_head(node) {
                self.followed_by(&self.after_loop[node], out, |out| self.whole_loop(node, out))
            } else {
                self.followed_by(&self.after_block[node], out, |out| self.block(node, out))
            };
        }
    }

    /// Wraps `code` in a labelled block for each follower. Gives the block to emit next, if any.
    fn followed_by(
        &self,
        followers: &[usize],
        out: &mut Body,
        code: impl FnOnce(&mut Body) -> Option<usize>,
    ) -> Option<usize> {
        let Some((&last, earlier)) = followers.split_last() else { return code(out) };
        let mut body = Vec::new();
        code(&mut body).into_iter().for_each(|next| self.chain(next, &mut body));
        for &follower in earlier {
            body = vec![Node::Block { label: self.label(follower, false), body }];
            self.chain(follower, &mut body);
        }
        out.push(Node::Block { label: self.label(last, false), body });
        Some(last)
    }

    fn whole_loop(&self, head: usize, out: &mut Body) -> Option<usize> {
        let mut body = Vec::new();
        let next = self.followed_by(&self.after_block[head], &mut body, |body| self.block(head, body));
        next.into_iter().for_each(|next| self.chain(next, &mut body));
        let label = self.label(head, true);
        let Exit::Counted { counter, done, .. } = self.exit(head) else {
            out.push(Node::Loop { label, kind: LoopKind::Forever, body });
            return None;
        };
        out.push(Node::Loop { label, kind: LoopKind::For(*counter, self.counts[counter].clone()), body });
        self.edge(head, *done, out)
    }

    fn block(&self, node: usize, out: &mut Body) -> Option<usize> {
        let block = &self.unit[self.layout.blocks[node]];
        out.extend(
            block
                .statements
                .iter()
                .filter(|statement| !matches!(statement.op, Op::Count(_)))
                .cloned()
                .map(Node::Do),
        );
        match &block.exit {
            Exit::Goto(next) | Exit::Counted { body: next, .. } => self.edge(node, *next, out),
            Exit::Branch { condition, yes, no } if yes == no => {
                out.push(Node::If { condition: condition.clone(), then: Vec::new(), otherwise: Vec::new() });
                self.edge(node, *yes, out)
            }
            Exit::Branch { condition, yes, no } => {
                // The shorter way goes inside the `if`, so that long programs stay flat.
                let (condition, inside, onward) = if self.length(node, *yes) <= self.length(node, *no) {
                    (condition.clone(), *yes, *no)
                } else {
                    (condition.clone().inverted(), *no, *yes)
                };
                out.push(Node::If { condition, then: self.branch(node, inside), otherwise: Vec::new() });
                self.edge(node, onward, out)
            }
            Exit::Switch(Switch { selector, cases, default, .. }) => {
                let mut arms = self.arms(node, cases.iter().copied());
                arms.push(Arm { values: Vec::new(), body: self.branch(node, *default) });
                out.push(Node::Match { selector: selector.clone(), arms });
                None
            }
            Exit::Call(call) => {
                let elsewhere = call.escapes.iter().filter(|escape| escape.1 != call.next);
                let escapes = self.arms(node, elsewhere.map(|&(code, target)| (code.into(), target)));
                out.push(Node::Call { call: call.clone(), escapes });
                self.edge(node, call.next, out)
            }
            exit => {
                out.extend(self.leaving(exit));
                None
            }
        }
    }

    fn arms(&self, from: usize, cases: impl Iterator<Item = (i64, BlockId)>) -> Vec<Arm> {
        let mut arm_of = HashMap::new();
        let mut arms = Vec::new();
        for (value, target) in cases {
            let index = *arm_of.entry(target).or_insert_with(|| {
                arms.push(Arm { values: Vec::new(), body: self.branch(from, target) });
                arms.len() - 1
            });
            arms[index].values.push(value);
        }
        arms
    }

    /// How much code an edge stands for. Of two plain jumps, the one that goes further is shorter.
    fn length(&self, from: usize, to: BlockId) -> (usize, std::cmp::Reverse<usize>) {
        let to = self.layout.index[&to];
        let is_jump = to <= from || self.follows[to] || self.ending(to).is_some();
        let distance = match self.ending(to) {
            Some(_) => usize::MAX,
            None if to <= from => 0,
            None => to,
        };
        (if is_jump { 0 } else { self.layout.size[to] + 1 }, std::cmp::Reverse(distance))
    }

    fn branch(&self, from: usize, to: BlockId) -> Body {
        let mut body = Vec::new();
        self.edge(from, to, &mut body).into_iter().for_each(|next| self.chain(next, &mut body));
        body
    }

    /// Emits the jump for an edge, or gives its block if that is to stand right here.
    fn edge(&self, from: usize, to: BlockId, out: &mut Body) -> Option<usize> {
        let to = self.layout.index[&to];
        out.push(match self.ending(to) {
            Some(ending) => ending,
            None if to <= from => Node::Jump(Jump::Continue(self.label(to, true))),
            None if self.follows[to] => Node::Jump(Jump::Break(self.label(to, false))),
            None => return Some(to),
        });
        None
    }
}
