//! CHAIN MERGE.
//!
//! Each text that a program can come to have by merging is translated as a program of its own,
//! and a CHAIN MERGE is a CHAIN to that.

use crate::batch::{self, Library, Plan, Program, Role};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::source::{self, SourceLine, Text};
use crate::syntax::ast::{Kind, Line, Passing};
use crate::syntax::{self, Grammar};
use sha2::{Digest, Sha256};
use std::collections::{BTreeMap, HashMap};
use std::ops::RangeInclusive;

/// Overlays that do not replace each other's lines multiply.
const MOST_TEXTS: usize = 64;

struct Merge {
    file: String,
    /// That of the file's name.
    span: Span,
    deleted: Option<RangeInclusive<u32>>,
}

pub fn plan<'a>(text: &'a Text, grammar: &'static Grammar, library: Library<'a>) -> Plan {
    let mut plan = batch::one_program(text, grammar, library);
    if !text.as_str().to_ascii_uppercase().contains("MERGE") {
        return plan;
    }

    let mut overlays = HashMap::new();
    let mut next = 0;
    while let Some(program) = plan.programs.get(next) {
        for merge in merges(&syntax::parse(plan.appendix.text(text), &program.lines, grammar).lines) {
            let overlay = overlays.entry(merge.file.clone());
            let Some(overlay) = overlay.or_insert_with(|| load(&mut plan, text, grammar, library, &merge))
            else {
                continue;
            };
            let lines = merged(&plan.programs[next].lines, &merge, overlay);
            match name_of(&mut plan, text, lines, &merge) {
                Ok(name) => plan.programs[next].chains.push((merge.span.start, name)),
                Err(fault) => {
                    plan.diagnostics.push(fault);
                    return plan;
                }
            }
        }
        next += 1;
    }
    plan
}

fn merges(lines: &[Line]) -> Vec<Merge> {
    let merge = |kind: &Kind| {
        let Kind::Chain { program, passing: Passing::Merging { deleted, .. }, .. } = kind else {
            return None;
        };
        Some(Merge {
            file: super::chain::file_name(program.literal()?),
            span: program.span.clone(),
            deleted: deleted.clone(),
        })
    };
    lines.iter().flat_map(Line::all_statements).filter_map(|statement| merge(&statement.kind)).collect()
}

/// The lines of the file, which are added to the plan's text. A bare number among them deletes its line.
fn load<'a>(
    plan: &mut Plan,
    own: &Text,
    grammar: &Grammar,
    library: Library<'a>,
    merge: &Merge,
) -> Option<Vec<SourceLine>> {
    let text = library(&format!("{}.BAS", merge.file)).or_else(|| library(&merge.file))?;
    plan.loaded.push(merge.file.clone());

    let start = plan.appendix.add(own, text.as_str(), merge.span.clone(), merge.file.clone());
    let moved = |span: &Span| span.start + start..span.end + start;
    let listing = source::listing(text, &grammar.lines);
    let lines = listing.replaced.iter().filter(|line| line.body.is_empty()).chain(&listing.lines);
    Some(
        lines
            .map(|it| SourceLine {
                number: it.number,
                number_span: moved(&it.number_span),
                body: moved(&it.body),
            })
            .collect(),
    )
}

fn merged(lines: &[SourceLine], merge: &Merge, overlay: &[SourceLine]) -> Vec<SourceLine> {
    let kept = lines
        .iter()
        .filter(|line| merge.deleted.as_ref().is_none_or(|deleted| !deleted.contains(&line.number)));
    let by_number: BTreeMap<u32, &SourceLine> = kept.chain(overlay).map(|line| (line.number, line)).collect();
    by_number.into_values().filter(|line| !line.body.is_empty()).cloned().collect()
}

/// That of the program with these lines, which is added if it is new.
fn name_of(plan: &mut Plan, own: &Text, lines: Vec<SourceLine>, merge: &Merge) -> Result<String, Diagnostic> {
    let names = || {
        plan.programs
            .iter()
            .filter_map(|it| if let Role::Merged { name } = &it.role { Some((name, it)) } else { None })
    };
    if let Some((name, _)) = names().find(|(_, known)| known.lines == lines) {
        return Ok(name.clone());
    }
    if plan.programs.len() > MOST_TEXTS {
        let message = format!("merging can give the program more than {MOST_TEXTS} different texts");
        let fault = Diagnostic::new(Code::Limit, merge.span.clone(), message);
        return Err(fault.with_hint("let each CHAIN MERGE delete the lines of the overlay before it"));
    }

    // No name of DOS has a `+`. The checksum tells it from what another program becomes.
    let checksum = Sha256::digest(own.as_str());
    let name = format!(
        "{:02X}{:02X}{:02X}-{}+{}",
        checksum[0],
        checksum[1],
        checksum[2],
        plan.programs.len(),
        merge.file.replace('.', " ")
    );
    plan.programs.push(Program::new(lines, Role::Merged { name: name.clone() }));
    Ok(name)
}
