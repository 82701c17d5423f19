//! Finds the line numbers that a line's statements hold.

use crate::diagnostic::{Code, Diagnostic, Span};
use crate::dialects::Dialect;
use crate::ir::Relation;
use crate::source::Text;
use crate::syntax::ast::{BinaryOperator, Expr, ExprKind, Kind, Line, PrintItem};

/// The line of an error in a command that was typed, which like 0 is no line.
const NO_LINE: f64 = 65535.0;

pub struct Reference {
    pub line: u32,
    pub span: Span,
    pub sense: Sense,
}

/// What the number must go on meaning if there is no such line.
#[derive(Clone, Copy, PartialEq)]
pub enum Sense {
    Jump,
    /// It is compared for equality.
    Exactly,
    /// It divides the lines from itself on from those before.
    From,
    /// It divides the lines up to itself from those after.
    UpTo,
}

#[derive(Default)]
pub struct Found {
    pub references: Vec<Reference>,
    pub doubts: Vec<Diagnostic>,
}

pub fn in_line(line: &Line, text: &Text, own_name: &str, dialect: &Dialect) -> Found {
    let mut found = Found::default();
    for statement in line.all_statements() {
        let jumps = statement.kind.targets().iter().filter(|target| !target.is_left_out());
        found.references.extend(jumps.map(|it| Reference {
            line: it.line,
            span: it.span.clone(),
            sense: Sense::Jump,
        }));
        found.error_lines(&statement.kind, dialect.is_error_line);
        match &statement.kind {
            Kind::Chain { program, line: Some(start), .. } => {
                match line_number(start, Sense::Jump).filter(|_| names(program, own_name)) {
                    Some(reference) => found.references.push(reference),
                    None => found
                        .doubt(start, "this line number is computed or is another program's, so it stays"),
                }
            }
            Kind::Broken(_) if may_name_lines(&text.as_str()[statement.span.clone()]) => {
                let message = "this line cannot be read, so the line numbers in it cannot be followed";
                let doubt = Diagnostic::new(Code::NotRenumbered, statement.span.clone(), message);
                found.doubts.push(Diagnostic { severity: crate::diagnostic::Severity::Error, ..doubt });
            }
            _ => {}
        }
    }
    found.doubts = found.doubts.into_iter().map(|doubt| doubt.on_line(line.number)).collect();
    found
}

impl Found {
    fn doubt(&mut self, place: &Expr, message: &str) {
        self.doubts.push(Diagnostic::new(Code::NotRenumbered, place.span.clone(), message));
    }

    /// Constants that are compared with the line of the last error.
    fn error_lines(&mut self, kind: &Kind, is_error_line: fn(&Expr) -> bool) {
        // Printing it needs no change.
        let mut settled: Vec<&Expr> = match kind {
            Kind::Print { items, .. } => items.iter().flat_map(PrintItem::exprs).collect(),
            _ => Vec::new(),
        };
        kind.walk_exprs(&mut |expr| {
            if let ExprKind::Binary(BinaryOperator::Compare(relation), left, right) = &expr.kind {
                for (subject, other, is_mirrored) in [(left, right, false), (right, left, true)] {
                    let (subject, other) = (ungrouped(subject), ungrouped(other));
                    if is_error_line(subject) && matches!(other.kind, ExprKind::Number(_)) {
                        let is_line =
                            other.constant().is_some_and(|number| number != 0.0 && number != NO_LINE);
                        let reference = line_number(other, sense(*relation, is_mirrored));
                        settled.extend((!is_line || reference.is_some()).then_some(subject));
                        self.references.extend(reference.filter(|_| is_line));
                    }
                }
            }
            if is_error_line(expr) && !settled.iter().any(|&known| std::ptr::eq(known, expr)) {
                self.doubt(
                    expr,
                    "this gives a line's number, and what it is later compared with is not renumbered",
                );
            }
        });
    }
}

fn sense(relation: Relation, is_mirrored: bool) -> Sense {
    match (relation, is_mirrored) {
        (Relation::Equal | Relation::NotEqual, _) => Sense::Exactly,
        (Relation::Less | Relation::GreaterOrEqual, false)
        | (Relation::Greater | Relation::LessOrEqual, true) => Sense::From,
        _ => Sense::UpTo,
    }
}

fn ungrouped(expr: &Expr) -> &Expr {
    if let ExprKind::Group(inner) = &expr.kind { ungrouped(inner) } else { expr }
}

fn line_number(expr: &Expr, sense: Sense) -> Option<Reference> {
    let ExprKind::Number(numeral) = &expr.kind else { return None };
    let line = numeral.value() as u32;
    (f64::from(line) == numeral.value()).then(|| Reference { line, span: expr.span.clone(), sense })
}

fn names(program: &Expr, own_name: &str) -> bool {
    let ExprKind::Text(name) = &program.kind else { return false };
    std::path::Path::new(name).file_stem().is_some_and(|stem| stem.eq_ignore_ascii_case(own_name))
}

fn may_name_lines(body: &str) -> bool {
    let body = body.replace([' ', '\t'], "").to_ascii_uppercase();
    let words = ["GOTO", "GOSUB", "THEN", "ELSE", "RESTORE", "RESUME", "RETURN", "RUN", "ERL"];
    let is_followed = |word| {
        body.split(word)
            .skip(1)
            .any(|rest| rest.trim_start_matches(['<', '=', '>']).starts_with(|c: char| c.is_ascii_digit()))
    };
    words.into_iter().any(is_followed)
}
