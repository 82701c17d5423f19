//! The page of all the programs.

use super::folder::PAGES;
use super::{Program, frame};
use crate::coverage::Tally;
use crate::diagnostic::counted;
use bas2rs_templates::ESTATE_SCRIPT;
use maud::{Markup, html};
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// How many programs are named beside one obstacle.
const MOST_NAMED: usize = 5;
/// Each with whether it holds numbers.
const COLUMNS: [(&str, bool); 9] = [
    ("Program", false),
    ("Dialect", false),
    ("Rows", true),
    ("Scenarios", true),
    ("Coverage", true),
    ("Not run", true),
    ("Unreachable", true),
    ("Warnings", true),
    ("Problems", false),
];

pub fn page(programs: &[Program], total: Tally) -> Markup {
    let body = html! {
        main {
            h1 { "BASIC programs and their coverage" }
            (figures(programs, total))
            (obstacles(programs))
            p #filtering hidden {
                label for="filter" { "Filter" }
                input #filter type="search" placeholder="name, dialect or problem" autocomplete="off";
                output #shown for="filter" {}
            }
            div.wide {
                table {
                    thead { tr { @for (title, is_number) in COLUMNS {
                        th.number[is_number] scope="col" { button type="button" { (title) } }
                    } } }
                    tbody { @for program in programs { (row(program)) "\n" } }
                }
            }
            p.quiet { "Coverage is the share of the rows that can run which some scenario runs. No path leads to an unreachable row." }
        }
    };
    frame::page("BASIC programs and their coverage", "estate", body, ESTATE_SCRIPT)
}

fn figures(programs: &[Program], total: Tally) -> Markup {
    let sum = |of: fn(&Program) -> usize| programs.iter().map(of).sum::<usize>();
    let translated = sum(|program| program.coverage.rows.is_some().into());
    let (scenarios, failures) = (sum(|program| program.results.len()), sum(|program| program.failures()));

    let mut dialects: BTreeMap<&str, usize> = BTreeMap::new();
    for dialect in programs.iter().filter_map(|program| program.listing.dialect) {
        *dialects.entry(dialect.name).or_default() += 1;
    }
    let dialects: Vec<String> = dialects.iter().map(|(name, count)| format!("{count} {name}")).collect();

    html! {
        dl.figures {
            div {
                dt { "Programs that translate" }
                dd.figure { (translated) " of " (programs.len()) }
                dd { (dialects.join(", ")) }
            }
            div {
                dt { "Coverage" }
                dd.figure { (frame::share(total)) }
                dd { (total.run) " of " (counted(total.can_run, "row")) "; " (total.unreachable) " unreachable" }
            }
            div {
                dt { "Scenarios that pass" }
                dd.figure.bad[failures > 0] { (scenarios - failures) " of " (scenarios) }
                dd { (counted(sum(|program| program.results.is_empty().into()), "file")) " without one" }
            }
            div {
                dt { "Warnings" }
                dd.figure { (sum(|program| program.listing.warnings())) }
                dd { "in " (counted(sum(|program| program.listing.rows.len()), "row")) " of BASIC" }
            }
        }
    }
}

/// The one that concerns the most programs comes first.
fn obstacles(programs: &[Program]) -> Markup {
    let mut concerned: BTreeMap<String, Vec<&Program>> = BTreeMap::new();
    for program in programs {
        for obstacle in obstacles_of(program) {
            concerned.entry(obstacle).or_default().push(program);
        }
    }
    let mut concerned = Vec::from_iter(concerned);
    concerned.sort_by_key(|(_, programs)| Reverse(programs.len()));

    html! {
        @if !concerned.is_empty() {
            details open[concerned.len() <= MOST_NAMED] {
                summary { "What blocks programs, and what they miss (" (concerned.len()) ")" }
                ul { @for (obstacle, programs) in &concerned { li {
                    strong { (obstacle) } ": "
                    @for (index, program) in programs.iter().take(MOST_NAMED).enumerate() {
                        @if index > 0 { ", " }
                        (link(program))
                    }
                    @if programs.len() > MOST_NAMED { " and " (programs.len() - MOST_NAMED) " more" }
                } } }
            }
        }
    }
}

fn obstacles_of(program: &Program) -> Vec<String> {
    let mut obstacles = Vec::new();
    for error in program.listing.errors() {
        let obstacle =
            error.code.map_or(error.message.clone(), |code| format!("{} {}", code.id(), code.title()));
        if !obstacles.contains(&obstacle) {
            obstacles.push(obstacle);
        }
    }
    obstacles.extend(program.listing.missing.iter().map(|name| format!("{name} is missing")));
    obstacles
}

fn link(program: &Program) -> Markup {
    html! { a href={ (PAGES) "/" (program.page) } { (program.name) } }
}

fn row(program: &Program) -> Markup {
    let (listing, tally) = (program.listing, program.coverage.tally());
    let number = |count: usize| html! { td.number.quiet[count == 0] { (count) } };

    let mut problems = obstacles_of(program);
    problems.extend((program.failures() > 0).then(|| counted(program.failures(), "failed scenario")));
    problems.extend((!program.errors.is_empty()).then(|| counted(program.errors.len(), "run-time error")));
    let is_serious = tally.is_none() || program.failures() > 0;

    html! {
        tr {
            th scope="row" { (link(program)) }
            td { (listing.dialect.map_or("", |dialect| dialect.name)) }
            (number(listing.rows.len()))
            (number(program.results.len()))
            @if let Some(tally) = tally {
                td.number { (frame::share(tally)) }
                (number(tally.can_run - tally.run))
                (number(tally.unreachable))
            } @else {
                td.number.bad { "blocked" } td {} td {}
            }
            (number(listing.warnings()))
            td.bad[is_serious] { (problems.join("; ")) }
        }
    }
}
