//! Tells whether a local needs `mut`, as rustc would.

use super::tree::{Jump, Label, LoopKind, Node};
use crate::ir::{Access, VarId};
use std::collections::HashSet;

/// Whether some path through `scope`, which holds so many `changes`, makes two of them.
pub fn is_reassigned(scope: &[Node], variable: VarId, mut changes: usize) -> bool {
    let mut paths = Paths { variable, assigned_at: HashSet::new(), twice: false };
    let mut assigned = Some(false);
    for node in scope {
        assigned = paths.follow(node, assigned);
        changes = changes.saturating_sub(node.count_changes(variable));
        if paths.twice || changes == 0 {
            break;
        }
    }
    paths.twice
}

struct Paths {
    variable: VarId,
    /// The jumps that are taken with the variable assigned, or without.
    assigned_at: HashSet<(Label, bool, bool)>,
    twice: bool,
}

impl Paths {
    /// Whether the variable may be assigned after `node`. `None` stands for no path at all.
    fn follow(&mut self, node: &Node, before: Option<bool>) -> Option<bool> {
        if let Node::Let { value: Some(value), .. } = node {
            return self.follow(value, before);
        }
        let mut assigned = before?;
        let mut changes = 0;
        node.accesses(&mut |used, access| {
            changes += usize::from(used == self.variable && access != Access::Read)
        });
        self.twice |= assigned && changes > 0;
        assigned |= changes > 0;
        let ends: Vec<Option<bool>> = node
            .bodies()
            .into_iter()
            .map(|body| body.iter().try_fold(assigned, |state, inner| self.follow(inner, Some(state))))
            .collect();
        let after = ends.into_iter().max().flatten();
        let jumped = |label: Label, breaks: bool| {
            [true, false].into_iter().find(|&state| self.assigned_at.contains(&(label, breaks, state)))
        };
        match node {
            Node::Loop { label, kind, .. } => {
                let again = after.max(jumped(*label, false));
                let ended = if matches!(kind, LoopKind::Forever) { None } else { again.max(Some(assigned)) };
                let left = jumped(*label, true).map(|state| state || again == Some(true));
                self.twice |= again == Some(true) && node.count_changes(self.variable) > 0;
                ended.max(left)
            }
            Node::Block { label, .. } => after.max(jumped(*label, true)),
            Node::Jump(jump @ (Jump::Break(label) | Jump::Continue(label))) => {
                self.assigned_at.insert((*label, matches!(jump, Jump::Break(_)), assigned));
                None
            }
            Node::Jump(_) | Node::Return(_) | Node::Fail(_) => None,
            Node::If { .. } | Node::Match { .. } => after,
            _ => after.max(Some(assigned)),
        }
    }
}
