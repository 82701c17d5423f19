//! What we tell the user about a program.

mod codes;
mod policy;

pub use codes::Code;
pub use policy::{Case, Policy};

/// A range of bytes in a file's decoded text.
pub type Span = std::ops::Range<usize>;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    Warning,
    Error,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub code: Code,
    pub message: String,
    /// The BASIC line.
    pub line: Option<u32>,
    pub span: Span,
    /// Replaces the code's own hint.
    pub hint: Option<String>,
    pub case: Option<Case>,
    /// What the original system said in this case.
    pub original: Option<&'static str>,
}

impl Diagnostic {
    /// An error, unless its code is only ever a warning.
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Self {
        let severity = if code.id().starts_with('W') { Severity::Warning } else { Severity::Error };
        Self {
            severity,
            code,
            message: message.into(),
            line: None,
            span,
            hint: None,
            case: None,
            original: None,
        }
    }

    pub fn on_line(self, line: u32) -> Self {
        Self { line: Some(line), ..self }
    }

    pub fn with_hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    pub fn in_case(self, case: Case) -> Self {
        Self { case: Some(case), ..self }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    pub fn hint(&self) -> &str {
        self.hint.as_deref().unwrap_or(self.code.hint())
    }
}

/// "a", "a or b", "a, b or c".
pub fn alternatives<T: AsRef<str>>(items: &[T]) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        Some((last, earlier @ [_, ..])) => format!("{} or {last}", earlier.join(", ")),
        _ => items.concat(),
    }
}

/// "1 program", "2 programs".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
