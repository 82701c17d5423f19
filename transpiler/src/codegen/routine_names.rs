//! Names and documents a routine from the remarks at its head.

use crate::ir::RoutineKind;
use crate::optimize::title;
use crate::structure::{Body, Node, Structured};
use std::collections::{HashMap, HashSet};

/// The remarks with which a body starts, inside a leading loop too.
fn leading_remarks(body: &Body) -> Vec<&str> {
    let mut remarks = Vec::new();
    for node in body {
        match node {
            Node::Do(comment) if let Some(text) = comment.remark() => remarks.push(text),
            // What came before dead code was about that code.
            Node::Do(comment) if comment.is_comment() => remarks.clear(),
            Node::Let { value: None, .. } => {}
            Node::Loop { body, .. } | Node::Block { body, .. } if remarks.is_empty() => {
                return leading_remarks(body);
            }
            _ => break,
        }
    }
    remarks
}

/// A name for each routine but the body. Those with the same remark go by their lines.
pub fn wanted(structured: &Structured) -> impl Iterator<Item = String> {
    let Structured { unit, bodies } = structured;
    let lines = unit.routines.iter().map(|routine| unit[routine.entry].line);
    let names: Vec<(String, u32)> = (unit.routines.iter().zip(bodies.iter()).zip(lines).skip(1))
        .map(|((routine, body), line)| (own_name(&routine.kind, body, line), line))
        .collect();
    let mut first_line = HashMap::new();
    let is_repeated = |(name, line): &&(String, u32)| first_line.entry(name.clone()).or_insert(*line) != line;
    let repeated: HashSet<String> = names.iter().filter(is_repeated).map(|(name, _)| name.clone()).collect();
    names
        .into_iter()
        .map(move |(name, line)| if repeated.contains(&name) { format!("{name}_{line}") } else { name })
}

fn own_name(kind: &RoutineKind, body: &Body, line: u32) -> String {
    let nameless = match kind {
        RoutineKind::Body => return "run".to_owned(),
        RoutineKind::Function(name) => return name.clone(),
        RoutineKind::Subroutine => "gosub",
        RoutineKind::Section if body.iter().all(only_prints_text) => "print_text",
        RoutineKind::Section => "section",
    };
    title(leading_remarks(body)).unwrap_or_else(|| format!("{nameless}_{line}"))
}

fn only_prints_text(node: &Node) -> bool {
    matches!(node, Node::Do(statement) if statement.is_comment() || statement.prints_fixed_text())
}

/// Takes the leading remarks off the body if rustdoc would show them as they are.
pub fn take_docs(body: &mut Body) -> Vec<String> {
    let start = body.iter().take_while(|node| matches!(node, Node::Let { value: None, .. })).count();
    let remarks: Vec<&str> = body[start..].iter().map_while(|node| node.exprs().first()?.remark()).collect();
    let count = remarks.len();
    if count == 0 {
        return match body.get_mut(start) {
            Some(Node::Loop { body, .. } | Node::Block { body, .. }) => take_docs(body),
            _ => Vec::new(),
        };
    }
    let docs: Vec<String> =
        remarks.into_iter().map(str::trim).filter(|text| !text.is_empty()).map(str::to_owned).collect();
    let is_plain = |text: &String| {
        text.starts_with(|c: char| c.is_ascii_alphabetic())
            && text.chars().all(|c| c.is_ascii_alphanumeric() || " .,;:!?'\"()+-/=$%&#".contains(c))
    };
    if !docs.iter().all(is_plain) {
        return Vec::new();
    }
    body.drain(start..start + count);
    docs
}
