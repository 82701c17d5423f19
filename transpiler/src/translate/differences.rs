//! Finds the first line of a program that two dialects, which both accept it, compute differently.

use super::reading::Reading;
use crate::diagnostic::{Code, Diagnostic};
use crate::dialects::{Characters, Dialect};
use crate::ir::Relation;
use crate::lower::rules::DataPools;
use crate::syntax::ast::{BinaryOperator, Expr, ExprKind, Kind, Line};
use std::collections::HashMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

/// What is kept of another dialect's reading, to compare the chosen one with.
pub struct Digest {
    dialect: &'static Dialect,
    /// The `shape` of each line, by where the line starts.
    shapes: HashMap<usize, u64>,
}

impl Digest {
    pub fn new(reading: &Reading) -> Self {
        let shapes = reading.lines().iter().map(|line| (line.span.start, shape(line))).collect();
        Self { dialect: reading.dialect, shapes }
    }
}

pub fn first(chosen: &Reading, others: &[&Digest]) -> Option<Diagnostic> {
    let differences = others.iter().filter_map(|other| Some((other.dialect, between(chosen, other)?)));
    let (other, (line, how)) = differences.min_by_key(|(_, (line, _))| line.span.start)?;
    let message = format!(
        "this is read as {}, but {} accepts the program too, and {how}",
        chosen.dialect.name, other.name
    );
    Some(Diagnostic::new(Code::AmbiguousDialect, line.span.clone(), message).on_line(line.number))
}

fn between<'a>(chosen: &'a Reading, other: &Digest) -> Option<(&'a Line, &'static str)> {
    let has_two_pools = |dialect: &Dialect| matches!(dialect.semantics.data, DataPools::Apart);
    let pools_differ = has_two_pools(chosen.dialect) != has_two_pools(other.dialect)
        && !reads_in_written_order(chosen.lines());
    let is_ebcdic = |dialect: &Dialect| dialect.characters == Characters::Ebcdic;
    let rounds = |dialect: &Dialect| dialect.semantics.subscript.meaning;

    chosen.lines().iter().find_map(|line| {
        let has = |test: &dyn Fn(&Kind) -> bool| {
            line.all_statements().iter().any(|statement| test(&statement.kind))
        };
        let how = if other.shapes.get(&line.span.start).is_some_and(|&twin| twin != shape(line)) {
            "groups this line's parts differently"
        } else if is_ebcdic(chosen.dialect) != is_ebcdic(other.dialect) && has(&uses_codes) {
            "has other character codes"
        } else if pools_differ
            && has(&|kind| matches!(kind, Kind::Read { channel, .. } if channel.is_standard()))
        {
            "differs in whether numbers and strings in DATA are read apart"
        } else if rounds(chosen.dialect) != rounds(other.dialect) && has(&selects_by_fraction) {
            "differs in whether this fraction is rounded or cut"
        } else {
            return None;
        };
        Some((line, how))
    })
}

/// A hash of the operators and operands of a line's expressions, in prefix order.
fn shape(line: &Line) -> u64 {
    let mut shape = Vec::new();
    for statement in line.all_statements() {
        statement.kind.walk_exprs(&mut |expr| {
            shape.extend(match &expr.kind {
                ExprKind::Number(numeral) => Some(numeral.value().to_string()),
                ExprKind::Text(text) => Some(text.clone()),
                ExprKind::Variable(name) => Some(name.base.to_string()),
                ExprKind::Element(name, _) | ExprKind::Function(name, _) => Some(name.base.to_string()),
                ExprKind::Builtin(form, _) => Some(form.name.to_owned()),
                ExprKind::Unary(operator, _) => Some(format!("{operator:?}")),
                ExprKind::Binary(operator, ..) => Some(format!("{operator:?}")),
                ExprKind::Word(word) => Some(format!("({word})")),
                _ => None,
            });
        });
    }
    BuildHasherDefault::<DefaultHasher>::new().hash_one(shape)
}

fn uses_codes(kind: &Kind) -> bool {
    matches!(kind, Kind::Change { .. })
        || kind.any_expr(|expr| match &expr.kind {
            ExprKind::Builtin(form, _) => form.uses_codes,
            ExprKind::Binary(BinaryOperator::Compare(relation), left, _) => {
                left.is_text() && !matches!(relation, Relation::Equal | Relation::NotEqual)
            }
            _ => false,
        })
}

fn selects_by_fraction(kind: &Kind) -> bool {
    let is_fraction = |expr: &Expr| expr.constant().is_some_and(|value| value.abs().fract() >= 0.5);
    matches!(kind, Kind::On { selector, .. } if is_fraction(selector))
        || kind.any_expr(|expr| {
            let ExprKind::Element(_, subscripts) = &expr.kind else { return false };
            subscripts.iter().any(is_fraction)
        })
}

/// Whether one pool and two must give the same: DATA has one type, or repeats the pattern of the READs.
fn reads_in_written_order(lines: &[Line]) -> bool {
    let (mut written, mut read) = (Vec::new(), Vec::new());
    for statement in lines.iter().flat_map(Line::all_statements) {
        match &statement.kind {
            Kind::Data { items, .. } => written.extend(items.iter().map(|datum| datum.number.is_none())),
            Kind::Read { channel, targets, .. } if channel.is_standard() => {
                read.extend(targets.iter().map(Expr::is_text))
            }
            _ => {}
        }
    }
    let is_uniform = written.iter().chain(&read).all(|kind| Some(kind) == written.first());
    is_uniform
        || (written.len() >= read.len()
            && written.iter().zip(read.iter().cycle()).all(|(written, read)| written == read))
}
