//! Finds the numbered lines in a text, which may be a card deck or a batch stream.

use super::{Text, surroundings};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::dialect::{Dialect, LineOrder, Wrapping};
use std::collections::BTreeMap;

#[derive(Debug, Clone)]
pub struct SourceLine {
    pub number: u32,
    pub number_span: Span,
    /// What follows the number, without trailing blanks.
    pub body: Span,
}

#[derive(Debug, Default)]
pub struct Listing {
    /// In the order in which they run. Where numbers must ascend, `lower` checks that.
    pub lines: Vec<SourceLine>,
    /// Lines that were typed over or deleted, and the bare numbers that delete.
    pub replaced: Vec<SourceLine>,
    /// Input that the deck or stream carries for the program.
    pub input: Option<Vec<String>>,
    pub diagnostics: Vec<Diagnostic>,
}

/// The commands of an OS/3 batch stream that leave the program as it is.
const HARMLESS_COMMANDS: [&str; 7] = ["LOGON", "BASIC", "NEW", "LIST", "PRINT", "SAVE", "HELP"];

#[derive(PartialEq)]
enum Section {
    Program,
    Input,
    Finished,
}

pub fn listing(text: &Text, dialect: &Dialect) -> Listing {
    let mut listing = Listing::default();
    let mut section = Section::Program;
    let mut rows = Vec::new();
    let is_last_empty = |row: &Span| row.is_empty() && row.end == text.as_str().len();
    for row in text.rows().filter(|row| !is_last_empty(row)) {
        let content = text.as_str()[row.clone()].trim_end_matches([' ', '\t']);
        if let Some(next) = control(dialect.lines.wrapping, content, &section) {
            section = next;
            if section == Section::Input {
                listing.input.get_or_insert_default();
            }
            continue;
        }
        match section {
            Section::Program if !content.is_empty() => rows.push(row.start..row.start + content.len()),
            Section::Input => listing.input.get_or_insert_default().push(content.to_owned()),
            _ => {}
        }
    }
    if dialect.lines.wrapping == Wrapping::BatchStream && section == Section::Input {
        listing.input.take_if(|input| input.iter().all(|row| row.is_empty() || surroundings::is_prompt(row)));
    }
    let is_strict = dialect.lines.strict && text.is_strict();
    if !is_strict {
        listing.diagnostics = surroundings::remove(text.as_str(), &mut rows);
    }
    rows.into_iter().for_each(|row| listing.add(row.start, &text.as_str()[row], dialect, is_strict));
    if dialect.lines.order == LineOrder::AsTyped {
        listing.sort_as_typed();
    }
    listing
}

/// The section that comes next, if the row is a control card or a command.
fn control(wrapping: Wrapping, row: &str, section: &Section) -> Option<Section> {
    let row = row.trim_start().to_ascii_uppercase();
    let mut words = row.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let first = words.next().unwrap_or_default();
    let is_command = row.starts_with(|c: char| c.is_ascii_alphabetic() || c == '/');
    match (wrapping, section) {
        (Wrapping::CardDeck, _) if row.starts_with('?') => {
            Some(if first == "DATA" && words.next() == Some("INPUT") {
                Section::Input
            } else {
                Section::Program
            })
        }
        (Wrapping::BatchStream, _) if matches!(row.trim_start_matches('/'), "BYE" | "LOGOFF") => {
            Some(Section::Finished)
        }
        (Wrapping::BatchStream, Section::Program) if is_command && matches!(first, "RUN" | "RU") => {
            Some(Section::Input)
        }
        (Wrapping::BatchStream, Section::Program) if is_command && HARMLESS_COMMANDS.contains(&first) => {
            Some(Section::Program)
        }
        _ => None,
    }
}

impl Listing {
    fn sort_as_typed(&mut self) {
        let mut last_of_each = BTreeMap::new();
        self.replaced =
            self.lines.drain(..).filter_map(|line| last_of_each.insert(line.number, line)).collect();
        for line in last_of_each.into_values() {
            if line.body.is_empty() { &mut self.replaced } else { &mut self.lines }.push(line);
        }
    }

    fn add(&mut self, start: usize, row: &str, dialect: &Dialect, is_strict: bool) {
        let rules = &dialect.lines;
        let indent = row.len() - row.trim_start_matches([' ', '\t']).len();
        let digits = row[indent..].bytes().take_while(u8::is_ascii_digit).count();
        let number_span = start + indent..start + indent + digits;
        let number =
            row[indent..indent + digits].parse().ok().filter(|number| rules.numbers.contains(number));
        let Some(number) = number.filter(|_| rules.most_digits.is_none_or(|most| digits <= most)) else {
            let (span, message) = match digits {
                0 => (start + indent..start + row.len(), "the line has no number".to_owned()),
                _ => (
                    number_span,
                    format!("line numbers run from {} to {}", rules.numbers.start(), rules.numbers.end()),
                ),
            };
            let diagnostic = Diagnostic::new(Code::LineNumber, span, message);
            return self.diagnostics.push(if digits == 0 {
                diagnostic
            } else {
                diagnostic.with_hint("renumber the program")
            });
        };
        if rules.strict {
            let fault = match is_strict {
                true => strict_fault(start, row, indent),
                false => strict_fault(start + indent, &row[indent..].replace('\t', " "), 0),
            };
            self.diagnostics.extend(fault.map(|fault| fault.on_line(number)));
        }
        self.lines.push(SourceLine { number, body: number_span.end..start + row.len(), number_span });
    }
}

fn strict_fault(start: usize, row: &str, indent: usize) -> Option<Diagnostic> {
    const WIDTH: usize = 72;
    let is_standard =
        |c: char| c.is_ascii_uppercase() || c.is_ascii_digit() || " !\"#$%&'()*+,-./:;<=>?^_".contains(c);
    if indent > 0 {
        return Some(Diagnostic::new(
            Code::Blanks,
            start..start + indent,
            "a line may not begin with a blank",
        ));
    }
    if let Some((offset, character)) = row.char_indices().find(|&(_, c)| !is_standard(c)) {
        let span = start + offset..start + offset + character.len_utf8();
        return Some(Diagnostic::new(
            Code::Character,
            span,
            format!("{character:?} is not a character of Minimal BASIC"),
        ));
    }
    let message = || format!("the line has {} characters, and {WIDTH} are allowed", row.len());
    (row.len() > WIDTH)
        .then(|| Diagnostic::new(Code::LineTooLong, start + WIDTH..start + row.len(), message()))
}
