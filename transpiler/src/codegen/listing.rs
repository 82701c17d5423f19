//! `--keep-basic`: decides where each BASIC line stands as a comment.
//!
//! A line that has Rust of its own is an *anchor*, and stands above that. The others, such as REM,
//! NEXT and GOTO, go with a neighbour: below the last anchor, or from a remark on above the next one.

use crate::ir::{Expr, Op, SourceLine};
use crate::structure::{Node, Structured};
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Default)]
struct Anchor {
    above: Vec<u32>,
    below: Vec<u32>,
}

pub struct Listing<'a> {
    lines: BTreeMap<u32, &'a SourceLine>,
    anchors: BTreeMap<u32, Anchor>,
    /// No part of these can run.
    dead: BTreeSet<u32>,
    quoted: RefCell<BTreeSet<u32>>,
}

impl<'a> Listing<'a> {
    /// `elsewhere` are the lines that constants stand for.
    pub fn new(Structured { unit, bodies }: &'a Structured, elsewhere: &BTreeSet<u32>) -> Self {
        let (mut with_code, mut one_line_functions) = (BTreeSet::new(), BTreeSet::new());
        for (routine, body) in bodies.entries() {
            let mut own = BTreeSet::new();
            for node in body {
                node.walk(&mut |node| own.extend(lines_of(node)));
            }
            if unit[routine].is_function() && own.len() == 1 {
                one_line_functions.extend(own.iter().copied());
            }
            with_code.append(&mut own);
        }

        let mut anchors: BTreeMap<u32, Anchor> = BTreeMap::new();
        let (mut last_anchor, mut waiting) = (None, Vec::new());
        for line in &unit.listing {
            if one_line_functions.contains(&line.number) {
                // Its neighbours are not about it.
                anchors.insert(line.number, Anchor::default());
            } else if with_code.contains(&line.number) {
                anchors
                    .insert(line.number, Anchor { above: std::mem::take(&mut waiting), below: Vec::new() });
                last_anchor = Some(line.number);
            } else if elsewhere.contains(&line.number) {
                continue;
            } else if let Some(anchor) = last_anchor.filter(|_| waiting.is_empty() && !line.is_remark) {
                anchors.entry(anchor).or_default().below.push(line.number);
            } else {
                waiting.push(line.number);
            }
        }

        let unreached =
            unit.exprs().chain(&unit.closing_remarks).filter(|expr| matches!(expr.op, Op::Unreached(_)));
        Self {
            lines: unit.listing.iter().map(|line| (line.number, line)).collect(),
            dead: unreached.map(|expr| expr.line).filter(|line| !with_code.contains(line)).collect(),
            anchors,
            quoted: RefCell::default(),
        }
    }

    /// Whether a quoted line says all that the comment would.
    pub fn replaces(&self, comment: &Expr) -> bool {
        comment.remark().is_some() || (comment.is_comment() && self.dead.contains(&comment.line))
    }

    /// These anchors, each with the lines above it if those are still to be quoted.
    pub fn above(&self, anchors: impl IntoIterator<Item = u32>) -> Vec<String> {
        let mut texts = Vec::new();
        for (line, anchor) in anchors.into_iter().filter_map(|line| Some((line, self.anchors.get(&line)?))) {
            texts.extend(self.once(anchor.above.iter().copied()));
            texts.extend(self.quote(line));
        }
        texts
    }

    pub fn below(&self, anchor: u32) -> &[u32] {
        self.anchors.get(&anchor).map_or(&[], |anchor| &anchor.below)
    }

    pub fn ends_loop(&self, line: u32) -> bool {
        self.lines.get(&line).is_some_and(|line| line.ends_loop)
    }

    /// Those of the lines that have not been quoted yet.
    pub fn once(&self, lines: impl IntoIterator<Item = u32>) -> Vec<String> {
        lines.into_iter().filter(|&line| !self.is_quoted(line)).filter_map(|line| self.quote(line)).collect()
    }

    pub fn rest(&self) -> Vec<String> {
        self.once(self.lines.keys().copied())
    }

    pub fn is_quoted(&self, line: u32) -> bool {
        self.quoted.borrow().contains(&line)
    }

    fn quote(&self, line: u32) -> Option<String> {
        let text = &self.lines.get(&line)?.text;
        self.quoted.borrow_mut().insert(line);
        Some(if self.dead.contains(&line) { format!("never reached: {text}") } else { text.clone() })
    }
}

/// The lines from which the node itself comes. Several can have been joined in one condition or call.
pub fn lines_of(node: &Node) -> BTreeSet<u32> {
    let mut lines = BTreeSet::new();
    for expr in node.exprs() {
        expr.walk(&mut |part| {
            if !part.is_comment() && !part.is_constant() {
                lines.insert(part.line);
            }
        });
    }
    match node {
        Node::Call { call, .. } => _ = lines.insert(call.line),
        Node::Let { value: Some(value), .. } => lines.extend(lines_of(value)),
        _ => {}
    }
    lines.remove(&0);
    lines
}
