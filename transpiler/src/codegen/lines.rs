//! Which BASIC lines each routine stands for.

use crate::ir::RoutineId;
use crate::structure::{Body, Node, Structured};
use crate::table::Table;
use std::collections::BTreeSet;

/// A routine in more pieces than this is given by its first and last lines.
const MOST_PIECES: usize = 4;

pub struct Lines {
    own: Table<RoutineId, BTreeSet<u32>>,
    all: BTreeSet<u32>,
}

impl Lines {
    pub fn new(Structured { unit, bodies }: &Structured) -> Self {
        let lines = |routine: RoutineId| {
            let mut lines = code_lines(&bodies[routine]);
            lines.insert(unit[unit[routine].entry].line);
            lines
        };

        let own: Table<RoutineId, BTreeSet<u32>> = unit.routine_ids().map(lines).collect();
        Self { all: own.iter().flatten().copied().collect(), own }
    }

    /// As a sentence. Where another routine's lines come between, a new range starts.
    pub fn of(&self, routine: RoutineId) -> String {
        let mut pieces: Vec<(u32, u32)> = Vec::new();
        for &line in &self.own[routine] {
            match pieces.last_mut() {
                Some((_, last)) if self.all.range(..line).next_back() == Some(last) => *last = line,
                _ => pieces.push((line, line)),
            }
        }
        if pieces.len() > MOST_PIECES {
            pieces = vec![(pieces[0].0, pieces[pieces.len() - 1].1)];
        }

        let range = |&(first, last): &(u32, u32)| {
            if first == last { first.to_string() } else { format!("{first}-{last}") }
        };
        let noun = if self.own[routine].len() == 1 { "Line" } else { "Lines" };
        format!("{noun} {}.", pieces.iter().map(range).collect::<Vec<_>>().join(", "))
    }
}

/// The BASIC lines of its statements.
pub fn code_lines(body: &Body) -> BTreeSet<u32> {
    let mut lines = BTreeSet::new();
    for node in body {
        node.walk(&mut |node| match node {
            Node::Call { call, .. } => _ = lines.insert(call.line),
            _ => lines.extend(node.exprs().iter().filter(|expr| !expr.is_comment()).map(|expr| expr.line)),
        });
    }
    lines.remove(&0);
    lines
}
