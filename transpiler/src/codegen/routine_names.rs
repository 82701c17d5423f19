//! Names and documents a routine from the remarks at its head.

use crate::analysis::gist;
use crate::ir::{Op, RoutineKind};
use crate::structure::{Body, Node};

/// The remarks with which a body starts, inside a leading loop too.
fn leading_remarks(body: &Body) -> Vec<&str> {
    let mut remarks = Vec::new();
    for node in body {
        match node {
            Node::Do(comment) if let Op::Remark(text) = &comment.op => remarks.push(text.as_str()),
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

pub fn wanted_name(kind: &RoutineKind, body: &Body, line: u32) -> String {
    let nameless = match kind {
        RoutineKind::Body => return "run".to_owned(),
        RoutineKind::Function(name) => return name.clone(),
        RoutineKind::Subroutine => "gosub",
        RoutineKind::Section if body.iter().all(only_prints_text) => "print_text",
        RoutineKind::Section => "section",
    };
    leading_remarks(body).into_iter().find_map(gist).unwrap_or_else(|| format!("{nameless}_{line}"))
}

fn only_prints_text(node: &Node) -> bool {
    matches!(node, Node::Do(statement) if statement.is_comment() || statement.prints_fixed_text())
}

/// Takes the leading remarks off the body if rustdoc would show them as they are.
pub fn take_docs(body: &mut Body) -> Vec<String> {
    let count = body
        .iter()
        .take_while(|node| matches!(node, Node::Do(remark) if matches!(remark.op, Op::Remark(_))))
        .count();
    if count == 0 {
        return match body.iter_mut().find(|node| !matches!(node, Node::Let { value: None, .. })) {
            Some(Node::Loop { body, .. } | Node::Block { body, .. }) => take_docs(body),
            _ => Vec::new(),
        };
    }
    let text = |node: &Node| match &node.exprs()[0].op {
        Op::Remark(text) => text.trim().to_owned(),
        _ => String::new(),
    };
    let docs: Vec<String> = body[..count].iter().map(text).filter(|text| !text.is_empty()).collect();
    let is_plain = |text: &String| {
        text.starts_with(|c: char| c.is_ascii_alphabetic())
            && text.chars().all(|c| c.is_ascii_alphanumeric() || " .,;:!?'\"()+-/=$%&#".contains(c))
    };
    if !docs.iter().all(is_plain) {
        return Vec::new();
    }
    body.drain(..count);
    docs
}
