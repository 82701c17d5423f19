//! The first, literal tree: every edge is an explicit jump, and no body falls off its end.
//!
//! ```text
//! 10 IF A THEN 30      'to_30: {
//! 20 PRINT "X"             if a { break 'to_30; }
//!                          print("X"); break 'to_30;
//!                      }
//! 30 PRINT "Y"         print("Y");
//! ```
//!
//! Line 30 has two ways in, so it is a *follower*: it comes after a labelled block around the code of
//! its dominator, line 10. What comes after a loop is a follower too, of a block around the whole loop.

use super::tree::{Arm, Body, Jump, Label, LoopKind, Node};
use crate::flow::Layout;
use crate::ir::{BlockId, Exit, Expr, Op, Position, RoutineId, Switch, Type, Unit, VarId};
use crate::table::Table;
use std::cmp::Reverse;
use std::collections::HashMap;

/// A way out of a loop that has more statements than this goes after the loop.
const LONGEST_INSIDE_LOOP: usize = 12;

struct Builder<'a> {
    unit: &'a Unit,
    routine: RoutineId,
    layout: Layout,
    /// Whether each block follows a labelled block, rather than standing where its edge is.
    follows: Table<Position, bool>,
    /// What follows the code of each block, and what follows the loop that it heads.
    after_block: Table<Position, Vec<Position>>,
    after_loop: Table<Position, Vec<Position>>,
    counts: HashMap<VarId, &'a Expr>,
}

pub fn build(unit: &Unit, routine: RoutineId) -> Body {
    let layout = Layout::new(unit, routine).expect("flow leaves every routine reducible");
    let mut counts = HashMap::new();
    for statement in layout.blocks.iter().flat_map(|&block| &unit[block].statements) {
        if let Op::Count(counter) = statement.op {
            counts.insert(counter, statement);
        }
    }

    let length = layout.blocks.len();
    let mut builder = Builder {
        unit,
        routine,
        counts,
        layout,
        follows: Table::filled(length, false),
        after_block: Table::filled(length, Vec::new()),
        after_loop: Table::filled(length, Vec::new()),
    };
    builder.place_followers();

    let mut body = Vec::new();
    builder.chain(Some(Position::ENTRY), &mut body);
    body
}

impl Builder<'_> {
    /// The loops that the edge from a block's dominator leaves, innermost first.
    fn loops_left(&self, node: Position) -> Vec<Position> {
        let own: Vec<Position> = self.layout.loops_around(node).collect();
        self.layout.loops_around(self.layout.dominator[node]).take_while(|head| !own.contains(head)).collect()
    }

    fn place_followers(&mut self) {
        let candidates: Vec<Position> =
            self.layout.blocks.ids().skip(1).filter(|&it| self.ending(it).is_none()).collect();
        let mut last_exit_of = HashMap::new();
        for &node in &candidates {
            if let Some(&outermost) = self.loops_left(node).last() {
                last_exit_of.insert(outermost, node);
            }
        }

        for node in candidates {
            let followers = match self.loops_left(node)[..] {
                [] if self.layout.is_join(node) => &mut self.after_block[self.layout.dominator[node]],
                ref left if let Some(head) = self.loop_to_follow(node, left, &last_exit_of) => {
                    &mut self.after_loop[head]
                }
                _ => continue,
            };
            followers.push(node);
            self.follows[node] = true;
        }
    }

    /// The loop after which a block is put, of those that are `left` on the way to it. With `None`, it stays inside.
    fn loop_to_follow(
        &self,
        node: Position,
        left: &[Position],
        last_exit_of: &HashMap<Position, Position>,
    ) -> Option<Position> {
        let (&innermost, &outermost) = left.first().zip(left.last())?;
        let above = self.layout.dominator[node];
        let is_counted = |head: Position| matches!(self.exit(head), Exit::Counted { .. });
        if self.layout.is_join(node) {
            return Some(outermost);
        }
        // A `for` has no place inside it for what follows its last pass.
        if above == innermost && is_counted(innermost) {
            return Some(innermost);
        }

        let is_natural_end = last_exit_of[&outermost] == node && !is_counted(outermost);
        // Each command of a menu stays in its arm, where it needs no label.
        let is_arm = matches!(self.exit(above), Exit::Switch(_));
        let is_long = self.layout.size[node] > LONGEST_INSIDE_LOOP && !is_arm;
        (is_natural_end || is_long).then_some(outermost)
    }

    fn exit(&self, node: Position) -> &Exit {
        &self.unit[self.layout.blocks[node]].exit
    }

    fn label(&self, node: Position, of_loop: bool) -> Label {
        Label { block: node.index(), of_loop, line: self.unit[self.layout.blocks[node]].line }
    }

    /// The node of a block that does nothing but leave, which is repeated wherever it is wanted.
    fn ending(&self, node: Position) -> Option<Node> {
        if !self.unit[self.layout.blocks[node]].statements.is_empty() {
            return None;
        }
        let leaving = self.leaving(self.exit(node))?;
        let is_short = leaving.exprs().iter().all(|result| result.ty == Type::OUTCOME);
        (is_short || self.layout.ways_in[node] == 1).then_some(leaving)
    }

    fn leaving(&self, exit: &Exit) -> Option<Node> {
        Some(match exit {
            Exit::Finish(Some(result)) => Node::Return(Expr::clone(result)),
            Exit::End if self.routine != RoutineId::BODY => Node::Jump(Jump::End),
            Exit::End | Exit::Finish(None) | Exit::Return(_) => Node::Jump(Jump::Return),
            Exit::Escape { code, line } => Node::Jump(Jump::Escape { code: *code, line: *line }),
            Exit::Fail(call) => Node::Fail(Expr::clone(call)),
            _ => return None,
        })
    }

    /// Emits `next`, if there is one, and whatever comes after it at the same depth.
    fn chain(&self, mut next: Option<Position>, out: &mut Body) {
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
        followers: &[Position],
        out: &mut Body,
        code: impl FnOnce(&mut Body) -> Option<Position>,
    ) -> Option<Position> {
        let Some((&last, earlier)) = followers.split_last() else { return code(out) };
        let mut body = Vec::new();
        let next = code(&mut body);
        self.chain(next, &mut body);

        for &follower in earlier {
            body = vec![Node::Block { label: self.label(follower, false), body }];
            self.chain(Some(follower), &mut body);
        }
        out.push(Node::Block { label: self.label(last, false), body });
        Some(last)
    }

    fn whole_loop(&self, head: Position, out: &mut Body) -> Option<Position> {
        let mut body = Vec::new();
        let next = self.followed_by(&self.after_block[head], &mut body, |body| self.block(head, body));
        self.chain(next, &mut body);

        let label = self.label(head, true);
        let Exit::Counted { counter, done, .. } = self.exit(head) else {
            out.push(Node::Loop { label, kind: LoopKind::Forever, body });
            return None;
        };
        out.push(Node::Loop { label, kind: LoopKind::For(*counter, self.counts[counter].clone()), body });
        self.edge(head, *done, out)
    }

    fn block(&self, node: Position, out: &mut Body) -> Option<Position> {
        let block = &self.unit[self.layout.blocks[node]];
        for statement in &block.statements {
            // A count goes into the head of its `for`.
            if !matches!(statement.op, Op::Count(_)) {
                out.push(Node::Do(statement.clone()));
            }
        }

        match &block.exit {
            Exit::Goto(next) | Exit::Counted { body: next, .. } => self.edge(node, *next, out),
            Exit::Branch { condition, yes, no } if yes == no => {
                out.push(Node::If {
                    condition: Expr::clone(condition),
                    then: Vec::new(),
                    otherwise: Vec::new(),
                });
                self.edge(node, *yes, out)
            }
            Exit::Branch { condition, yes, no } => {
                // The shorter way goes inside the `if`, so that long programs stay flat.
                let (condition, inside, onward) = if self.length(node, *yes) <= self.length(node, *no) {
                    (Expr::clone(condition), *yes, *no)
                } else {
                    (Expr::clone(condition).inverted(), *no, *yes)
                };
                out.push(Node::If { condition, then: self.branch(node, inside), otherwise: Vec::new() });
                self.edge(node, onward, out)
            }
            Exit::Switch(switch) => {
                let Switch { selector, cases, default, .. } = &**switch;
                let mut arms = self.arms(node, cases.iter().copied());
                arms.push(Arm { values: Vec::new(), body: self.branch(node, *default) });
                out.push(Node::Match { selector: selector.clone(), arms });
                None
            }
            Exit::Call(call) => {
                let elsewhere = call.escapes.iter().filter(|escape| escape.1 != call.next);
                let escapes = self.arms(node, elsewhere.map(|&(code, target)| (code.into(), target)));
                out.push(Node::Call { call: (**call).clone(), escapes });
                self.edge(node, call.next, out)
            }
            exit => {
                out.extend(self.leaving(exit));
                None
            }
        }
    }

    fn arms(&self, from: Position, cases: impl Iterator<Item = (i64, BlockId)>) -> Vec<Arm> {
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

    /// How much code an edge stands for. Of two plain jumps, the one that goes further counts as less.
    fn length(&self, from: Position, to: BlockId) -> (usize, Reverse<usize>) {
        let to = self.layout.position_of[&to];
        let (size, distance) = match self.ending(to) {
            Some(_) => (0, usize::MAX),
            None if to <= from => (0, 0),
            None if self.follows[to] => (0, to.index()),
            None => (self.layout.size[to] + 1, to.index()),
        };
        (size, Reverse(distance))
    }

    fn branch(&self, from: Position, to: BlockId) -> Body {
        let mut body = Vec::new();
        let next = self.edge(from, to, &mut body);
        self.chain(next, &mut body);
        body
    }

    /// Emits the jump for an edge, or gives its block if that is to stand right here.
    fn edge(&self, from: Position, to: BlockId, out: &mut Body) -> Option<Position> {
        let to = self.layout.position_of[&to];
        out.push(match self.ending(to) {
            Some(ending) => ending,
            None if to <= from => Node::Jump(Jump::Continue(self.label(to, true))),
            None if self.follows[to] => Node::Jump(Jump::Break(self.label(to, false))),
            None => return Some(to),
        });
        None
    }
}
