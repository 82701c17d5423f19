//! Names and documents a routine from the remarks at its head.

use super::lines::code_lines;
use super::names::Namer;
use crate::ir::{Expr, Routine, RoutineKind};
use crate::optimize::title;
use crate::structure::{Body, Node, Structured};
use std::collections::{HashMap, HashSet};

/// The remarks with which a body starts, inside a leading loop too.
fn leading_remarks(body: &Body) -> Vec<&Expr> {
    let mut remarks = Vec::new();
    for node in body {
        match node {
            Node::Do(comment) if comment.remark().is_some() => remarks.push(comment),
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

/// A name for each routine but the body. Those whose remarks give the same one get their lines added.
pub fn choose(Structured { unit, bodies }: &Structured, namer: &mut Namer) -> Vec<String> {
    let mut wanted = Vec::new();
    let mut lines_of: HashMap<String, HashSet<u32>> = HashMap::new();
    for routine in unit.routine_ids().skip(1) {
        let line = unit[unit[routine].entry].line;
        let name = own_name(&unit[routine], &bodies[routine], line);
        lines_of.entry(name.clone()).or_default().insert(line);
        wanted.push((routine, name, line));
    }

    // The namer has set aside what the names file gives. Copies of a line can want one such name twice.
    let mut given = HashSet::new();
    let mut names = Vec::new();
    for (routine, name, line) in wanted {
        names.push(match &unit[routine].given_name {
            Some(_) if given.insert(name.clone()) => name,
            None if lines_of[&name].len() > 1 => namer.unique(&format!("{name}_{line}")),
            _ => namer.unique(&name),
        });
    }
    names
}

fn own_name(routine: &Routine, body: &Body, line: u32) -> String {
    if let Some(name) = &routine.given_name {
        return name.clone();
    }
    let nameless = match &routine.kind {
        RoutineKind::Body => return "run".to_owned(),
        RoutineKind::Function(name) => return name.clone(),
        RoutineKind::Trap => return "on_error".to_owned(),
        RoutineKind::Subroutine => "gosub",
        RoutineKind::Section if body.iter().all(only_prints_text) => "print_text",
        RoutineKind::Section => "section",
    };

    // A remark at the end of a line is about that line, which must then be all there is.
    let code_lines = code_lines(body);
    let mut remarks = leading_remarks(body);
    remarks.retain(|remark| code_lines.len() == 1 || !code_lines.contains(&remark.line));
    title(remarks.into_iter().filter_map(Expr::remark)).unwrap_or_else(|| format!("{nameless}_{line}"))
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
