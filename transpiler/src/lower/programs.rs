//! Cuts a file into its main program and its SUBs, and checks the order of their lines.

use super::SourceFile;
use super::rules::End;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{LineOrder, Text};
use crate::syntax::ast::{Expr, Kind, Line, Statement};

pub struct Program<'a> {
    pub file: usize,
    /// The SUB's name and parameters, if it is one.
    pub sub: Option<(&'a str, &'a [Expr])>,
    /// With the remarks that stand around it.
    pub lines: Vec<&'a Line>,
}

impl<'a> Program<'a> {
    pub fn statements(&self) -> impl Iterator<Item = (u32, &'a Statement)> {
        self.lines
            .iter()
            .flat_map(|line| line.all_statements().into_iter().map(|statement| (line.number, statement)))
    }

    pub fn has(&self, wanted: impl Fn(&Kind) -> bool) -> bool {
        self.statements().any(|(_, statement)| wanted(&statement.kind))
    }

    /// Whether a line that could not be parsed starts with this word, so that its lack is no news.
    pub(super) fn has_broken(&self, text: &Text, word: &str) -> bool {
        let statements = self.lines.iter().flat_map(|line| &line.statements);
        let mut broken = statements.filter(|statement| matches!(statement.kind, Kind::Broken(_)));
        broken.any(|statement| {
            text.as_str()[statement.span.clone()].replace(' ', "").to_uppercase().starts_with(word)
        })
    }
}

pub fn split<'a>(index: usize, file: &SourceFile<'a>, diagnostics: &mut Vec<Diagnostic>) -> Vec<Program<'a>> {
    let mut programs = vec![Program { file: index, sub: None, lines: Vec::new() }];
    let end = file.rules.control.end;
    let mut is_closed = false;
    let mut has_code = false;

    for line in file.lines {
        let mut report = |code, statement: &Statement, message: &str| {
            diagnostics.push(Diagnostic::new(code, statement.span.clone(), message).on_line(line.number))
        };
        for (position, statement) in line.statements.iter().enumerate() {
            let is_sub = programs[programs.len() - 1].sub.is_some();
            match &statement.kind {
                Kind::Remark(_) if end != End::Last || !is_closed => continue,
                Kind::Sub { name, parameters } => {
                    if (has_code && !is_closed) || position > 0 {
                        report(Code::MisplacedSub, statement, "the program before this SUB has not ended");
                    }
                    start_sub(&mut programs, has_code, (name, parameters));
                    is_closed = false;
                }
                Kind::End if end == End::Anywhere => {}
                Kind::Broken(_) => {}
                _ if is_closed => {
                    report(
                        Code::AfterEnd,
                        statement,
                        if is_sub { "this stands after SUBEND" } else { "this stands after END" },
                    );
                    is_closed = matches!(statement.kind, Kind::End | Kind::SubEnd) || is_sub;
                }
                Kind::End if is_sub => {
                    report(Code::MisplacedSub, statement, "a SUB ends with SUBEND, not with END")
                }
                Kind::SubEnd | Kind::SubExit if !is_sub => {
                    report(Code::StraySubEnd, statement, "no SUB is open here")
                }
                Kind::End | Kind::SubEnd => is_closed = true,
                _ => {}
            }
            has_code = true;
        }
        programs.last_mut().into_iter().for_each(|program| program.lines.push(line));
    }

    for program in &programs {
        check(file, program, diagnostics);
    }
    programs
}

/// The remarks just above a SUB are about it.
fn start_sub<'a>(programs: &mut Vec<Program<'a>>, has_code: bool, sub: (&'a str, &'a [Expr])) {
    let Some(previous) = programs.last_mut() else { return };
    let is_code =
        |line: &&Line| line.statements.iter().any(|statement| !matches!(statement.kind, Kind::Remark(_)));
    let remarks =
        previous.lines.split_off(previous.lines.iter().rposition(is_code).map_or(0, |last| last + 1));
    let file = previous.file;
    programs.pop_if(|_| !has_code);
    programs.push(Program { file, sub: Some(sub), lines: remarks });
}

fn check(file: &SourceFile, program: &Program, diagnostics: &mut Vec<Diagnostic>) {
    // The remarks above a SUB are numbered as part of the program before it.
    let is_heading =
        |line: &&Line| matches!(line.statements.first(), Some(Statement { kind: Kind::Sub { .. }, .. }));
    let lines = program.lines.iter().copied().skip_while(|line| program.sub.is_some() && !is_heading(line));
    let lines: Vec<&Line> = lines.collect();

    if file.rules.grammar.lines.order == LineOrder::Ascending {
        for [earlier, line] in lines.array_windows().filter(|[earlier, line]| earlier.number >= line.number) {
            let message = format!("line {} comes after line {}", line.number, earlier.number);
            diagnostics.push(
                Diagnostic::new(Code::LineOrder, line.number_span.clone(), message).on_line(line.number),
            );
        }
    }

    let (code, word, line) = match program.sub {
        Some(_) => (Code::MisplacedSub, "SUBEND", lines.first()),
        None => (Code::MissingEnd, "END", lines.last()),
    };
    let is_ended = file.rules.control.end == End::Anywhere
        || program.has(|kind| matches!(kind, Kind::End | Kind::SubEnd))
        || program.has_broken(file.text, word);
    match line {
        None if program.sub.is_none() && diagnostics.is_empty() => {
            let empty = Diagnostic::new(Code::LineNumber, 0..0, "the file holds no numbered line");
            diagnostics.push(empty.with_hint("check that it is the right file"));
        }
        Some(line) if !is_ended => {
            let message = format!("the program has no {word}");
            diagnostics.push(Diagnostic::new(code, line.span.clone(), message).on_line(line.number));
        }
        _ => {}
    }
}
