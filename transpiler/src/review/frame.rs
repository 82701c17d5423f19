//! What all pages have in common.

use crate::coverage::Tally;
use bas2rs_templates::REVIEW_STYLE;
use maud::{DOCTYPE, Markup, PreEscaped, html};

/// Marks a file as one of these pages, in this layout.
pub const GENERATOR: &str = "bas2rs review 1";
/// A page carries its style and script, and may load nothing.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

pub fn page(title: &str, kind: &str, body: Markup, script: &'static str) -> Markup {
    html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="generator" content=(GENERATOR);
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) }
                style { (PreEscaped(REVIEW_STYLE)) }
            }
            body class=(kind) {
                (body)
                script { (PreEscaped(script)) }
            }
        }
    }
}

/// The percentage, after a bar that shows it.
pub fn share(tally: Tally) -> Markup {
    html! {
        @if let Some(percent) = tally.percent() {
            span.bar aria-hidden="true" { span style=(format!("width:{percent:.1}%")) {} }
        }
        span.percent { (tally) }
    }
}
