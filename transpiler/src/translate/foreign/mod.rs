//! Notices a program in a BASIC that bas2rs does not have.
//!
//! One that no dialect accepts is told by its `signs`. One that a dialect accepts is the greater
//! danger, as it will run and do something else. It gets a warning if only its punctuation speaks
//! for that dialect, or if its RND cannot have been meant as that dialect has it.

mod signs;
mod statements;

use super::attempt::{Attempt, foreign_functions};
use super::reading::Reading;
use crate::diagnostic::{Code, Diagnostic};
use crate::dialects::{self, Dialect};
use crate::source::Text;
use crate::syntax::ast::{Expr, ExprKind};
use signs::{STRONG, System, WEAK};
use statements::Statement;
use std::collections::HashSet;

/// A system shows itself long before so many.
const MOST_STATEMENTS: usize = 10_000;

/// DEC and HP had these statements, and Microsoft did not.
const OF_DARTMOUTH: [&str; 3] = ["MAT", "CHANGE", "LINPUT"];

/// Our dialect that has the most in common with those that we lack.
fn microsoft() -> &'static Dialect {
    dialects::named("microsoft").expect("it is one of the dialects")
}

/// For a file that none of the `attempts` accepts, of which the first got furthest.
pub fn when_refused(text: &Text, attempts: &[Attempt]) -> Option<Diagnostic> {
    let statements: Vec<Statement> = statements::of(text).take(MOST_STATEMENTS).collect();
    let is_refused = |statement: &Statement| attempts[0].is_bad_row(statement.row);
    let by_backslash = || {
        let first = statements.iter().find(|statement| statement.after == Some('\\'))?;
        let fewest = attempts.iter().map(|attempt| attempt.unreadable_lines).min()?;
        (in_plain_punctuation(text).unreadable_lines() < fewest).then_some((&signs::DEC, first))
    };

    let (system, sign) = likeliest(&statements, STRONG, is_refused).or_else(by_backslash)?;
    let message = format!("this looks like {}, which bas2rs does not translate", system.name);
    Some(at(sign, Code::ForeignDialect, message))
}

/// For a file that `attempt` accepts.
pub fn when_accepted(text: &Text, attempt: &Attempt) -> Option<Diagnostic> {
    let statements: Vec<Statement> = statements::of(text).take(MOST_STATEMENTS).collect();
    let name = attempt.dialect.name;
    if attempt.dialect == microsoft() {
        let (system, sign) = likeliest(&statements, STRONG + WEAK, |_| true)?;
        let message = format!("this is read as {name}, but looks like {}", system.name);
        return Some(at(sign, Code::ThinEvidence, message));
    }

    let backslash = statements.iter().find(|statement| statement.after == Some('\\'));
    let bracket = || statements.iter().find(|statement| statement.code.contains('['));
    let (sign, what, system) = match backslash {
        Some(statement) => (statement, "the `\\` between statements", &signs::DEC),
        None => (bracket()?, "the square brackets", &signs::HP),
    };
    // Their terminals had only capitals.
    let has_small_letters = sign.written.starts_with(char::is_lowercase);
    if has_small_letters || attempt.is_unmistakable() || statements.iter().any(system.rules_out) {
        return None;
    }

    let plain = in_plain_punctuation(text);
    let message = format!("this is read as {name} only for {what}, which {} has too", system.name);
    let is_thin = plain.unreadable_lines() == 0 && foreign_functions(&plain).is_empty();
    is_thin.then(|| at(sign, Code::ThinEvidence, message))
}

/// In Microsoft BASIC `RND(0)` repeats the last number, and `RND(-1)` starts again. Elsewhere they give a new one.
pub fn stuck_random_numbers(reading: &Reading) -> Option<Diagnostic> {
    if reading.dialect != microsoft() {
        return None;
    }

    let mut assigned = HashSet::new();
    let mut calls: Vec<(u32, &Expr, Option<&Expr>)> = Vec::new();
    for line in reading.lines() {
        for statement in line.all_statements() {
            assigned.extend(statement.kind.names_given_values().into_iter().map(|name| &name.base));
            statement.kind.walk_exprs(&mut |expr| match &expr.kind {
                ExprKind::Builtin(form, args) if form.name == "RND" => {
                    calls.push((line.number, expr, args.first()))
                }
                _ => {}
            });
        }
    }

    let value = |argument: Option<&Expr>| match argument.map(|argument| &argument.kind) {
        None => Some(1.0),
        Some(ExprKind::Variable(name)) if !assigned.contains(&name.base) => Some(0.0),
        Some(_) => argument?.constant(),
    };
    let values: Vec<Option<f64>> = calls.iter().map(|&(.., argument)| value(argument)).collect();
    if values.iter().flatten().any(|&value| value > 0.0) {
        return None;
    }

    let always_restarts = values.iter().all(Option::is_some).then_some(0);
    let &(line, call, _) =
        calls.get(values.iter().position(|&value| value == Some(0.0)).or(always_restarts)?)?;
    let message = "this is read as microsoft, where this RND gives no new number; in other BASICs it does";
    let warning = Diagnostic::new(Code::ThinEvidence, call.span.clone(), message).on_line(line);
    Some(warning.with_hint("write RND(1) for a new number each time, or confirm the dialect with --dialect"))
}

/// The system whose signs weigh most, and at least `least`, with the first of its strongest that `tells`.
fn likeliest<'a>(
    statements: &'a [Statement<'a>],
    least: u32,
    tells: impl Fn(&Statement) -> bool,
) -> Option<(&'static System, &'a Statement<'a>)> {
    let weigh = |system: &'static System| {
        let found = system.signs.iter().filter(|sign| statements.iter().any(sign.is_in));
        let weight: u32 = found.map(|sign| sign.weight).sum();
        let first_of = |weight| {
            let is_sign =
                |it: &Statement| system.signs.iter().any(|sign| sign.weight == weight && (sign.is_in)(it));
            statements.iter().find(|statement| tells(statement) && is_sign(statement))
        };
        let is_likely = weight >= least && !statements.iter().any(system.rules_out);
        Some((weight, system, is_likely.then(|| first_of(STRONG).or_else(|| first_of(WEAK)))??))
    };
    let best = signs::ALL.into_iter().rev().filter_map(weigh).max_by_key(|(weight, ..)| *weight);
    best.map(|(_, system, sign)| (system, sign))
}

/// The file as Microsoft BASIC, with `:` for `\`, round brackets, and no statement `OF_DARTMOUTH`.
fn in_plain_punctuation(text: &Text) -> Reading {
    let mut plain = String::with_capacity(text.as_str().len());
    for statement in statements::of(text) {
        plain.push_str(&text.as_str()[plain.len()..statement.span.start].replace('\\', ":"));
        if OF_DARTMOUTH.iter().any(|word| statement.code.starts_with(word)) {
            plain.push_str(&" ".repeat(statement.written.len()));
        } else {
            plain.push_str(&statement.written.replace('[', "(").replace(']', ")"));
        }
    }
    plain.push_str(&text.as_str()[plain.len()..].replace('\\', ":"));
    Reading::new(&Text::new(plain).with_strictness(false), microsoft(), &|_| None)
}

fn at(statement: &Statement, code: Code, message: String) -> Diagnostic {
    Diagnostic { line: statement.line, ..Diagnostic::new(code, statement.span.clone(), message) }
}
