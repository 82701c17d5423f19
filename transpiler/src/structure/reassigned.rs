//! Tells whether a local needs `mut`, as rustc would: if some path assigns it twice.
//!
//! `let x; if c { x = 1 } else { x = 2 }` needs none, and `let x; loop { x = 1 }` does.

use super::tree::{Jump, Label, LoopKind, Node};
use crate::ir::{Access, VarId};
use std::collections::HashMap;

/// What holds at a place in the code. Where paths meet, the greatest of their states does.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum State {
    Unreachable,
    Unassigned,
    MaybeAssigned,
}

/// Whether some path through `scope`, which holds so many `changes`, makes two of them.
pub fn is_reassigned(scope: &[Node], variable: VarId, mut changes: usize) -> bool {
    let mut paths = Paths { variable, at_jumps: HashMap::new(), assigns_twice: false };
    let mut state = State::Unassigned;
    for node in scope {
        state = paths.follow(node, state);
        changes = changes.saturating_sub(node.count_changes(variable));
        if paths.assigns_twice || changes == 0 {
            break;
        }
    }
    paths.assigns_twice
}

struct Paths {
    variable: VarId,
    at_jumps: HashMap<Jump, State>,
    assigns_twice: bool,
}

impl Paths {
    /// Gives the state after `node`.
    fn follow(&mut self, node: &Node, mut state: State) -> State {
        if let Node::Let { value: Some(value), .. } = node {
            return self.follow(value, state);
        }
        if state == State::Unreachable {
            return state;
        }

        let mut assigns = false;
        node.accesses(&mut |used, access| assigns |= used == self.variable && access != Access::Read);
        if assigns {
            self.assigns_twice |= state == State::MaybeAssigned;
            state = State::MaybeAssigned;
        }

        let mut after_bodies = State::Unreachable;
        for body in node.bodies() {
            let at_end = body.iter().fold(state, |state, inner| self.follow(inner, state));
            after_bodies = after_bodies.max(at_end);
        }

        match node {
            Node::Loop { label, kind, .. } => self.after_loop(node, *label, kind, [state, after_bodies]),
            Node::Block { label, .. } => after_bodies.max(self.at(Jump::Break(*label))),
            Node::Jump(jump) => {
                self.at_jumps.insert(*jump, state.max(self.at(*jump)));
                State::Unreachable
            }
            Node::Return(_) | Node::Fail(_) => State::Unreachable,
            Node::If { .. } | Node::Match { .. } => after_bodies,
            _ => after_bodies.max(state),
        }
    }

    fn after_loop(
        &mut self,
        node: &Node,
        label: Label,
        kind: &LoopKind,
        [before, at_end]: [State; 2],
    ) -> State {
        let at_next_pass = at_end.max(self.at(Jump::Continue(label)));
        self.assigns_twice |= at_next_pass == State::MaybeAssigned && node.count_changes(self.variable) > 0;

        let by_test =
            if matches!(kind, LoopKind::Forever) { State::Unreachable } else { before.max(at_next_pass) };
        let by_break = match self.at(Jump::Break(label)) {
            State::Unreachable => State::Unreachable,
            in_first_pass => in_first_pass.max(at_next_pass),
        };
        by_test.max(by_break)
    }

    fn at(&self, jump: Jump) -> State {
        self.at_jumps.get(&jump).copied().unwrap_or(State::Unreachable)
    }
}
