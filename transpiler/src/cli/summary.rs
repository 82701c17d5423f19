//! What `check` says about several programs.

use super::console::counted;
use crate::diagnostic::Code;
use crate::dialects;
use crate::translate::Report;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// How many programs are named in one row.
const MOST_NAMED: usize = 3;

pub fn summary(reports: &[Report], unchecked: usize) -> String {
    let good = reports.iter().filter(|report| !report.has_errors()).count();
    let total = counted(reports.len() + unchecked, "program");
    let mut lines = vec![format!("Summary: {good} of {total} can be translated")];
    lines.extend((unchecked > 0).then(|| format!("  {} could not be checked", counted(unchecked, "file"))));
    for dialect in dialects::all() {
        let own: Vec<&Report> = reports.iter().filter(|report| report.dialect == dialect).collect();
        let good = own.iter().filter(|report| !report.has_errors()).count();
        lines.extend((!own.is_empty()).then(|| format!("  {:<10} {good} of {}", dialect.name, own.len())));
    }

    let mut blockers: BTreeMap<Code, Vec<&Report>> = BTreeMap::new();
    let mut missing: BTreeMap<&str, Vec<&Report>> = BTreeMap::new();
    for report in reports {
        for (.., error) in report.located_diagnostics().filter(|(.., diagnostic)| diagnostic.is_error()) {
            let blocked = blockers.entry(error.code).or_default();
            if !blocked.last().is_some_and(|&last| std::ptr::eq(last, report)) {
                blocked.push(report);
            }
        }
        report.missing.iter().for_each(|name| missing.entry(name).or_default().push(report));
    }
    let blockers =
        blockers.into_iter().map(|(code, blocked)| (format!("{} {}", code.id(), code.title()), blocked));
    lines.extend(section("What blocks the rest:", blockers.collect()));
    let missing = missing.into_iter().map(|(name, callers)| (name.escape_debug().to_string(), callers));
    lines.extend(section("CHAIN and CALL targets that are missing:", missing.collect()));
    lines.join("\n")
}

/// The row that concerns the most programs comes first.
fn section(title: &str, mut rows: Vec<(String, Vec<&Report>)>) -> Vec<String> {
    rows.sort_by_key(|(_, reports)| Reverse(reports.len()));
    let line = |(subject, reports): &(String, Vec<&Report>)| {
        let named = reports.iter().take(MOST_NAMED).map(|report| report.path.display().to_string());
        let named: Vec<String> = named.chain(reports.get(MOST_NAMED).map(|_| "…".to_owned())).collect();
        format!("  {subject}: {} ({})", counted(reports.len(), "program"), named.join(", "))
    };
    rows.first().map(|_| title.to_owned()).into_iter().chain(rows.iter().map(line)).collect()
}
