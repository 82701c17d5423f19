//! Where the input of a run ends.
//!
//! On OS/3 a run read as many rows as it needed, and BASIC got the rest. We must know the next
//! program before this one has run, so the rows up to the next command are input, except for
//! statements at their end:
//!
//! ```text
//! RUN
//! 12,SMITH          input
//! 40 PRINT A*2      an edit
//! RUN
//! ```

use super::command::Verb;
use super::{Row, Session};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Listing, surroundings};
use crate::syntax::ast::{Channel, Expr, ExprKind, Kind, Line};

/// How many rows a program reads.
#[derive(Clone, Copy, PartialEq)]
pub enum Appetite {
    Nothing,
    AtLeast(usize),
}

impl Appetite {
    pub fn of(program: &[Line]) -> Self {
        let kinds = || program.iter().flat_map(Line::all_statements).map(|statement| &statement.kind);
        let may_read = |kind: &Kind| match kind {
            Kind::Mat(inner) => matches!(&**inner, Kind::Input(input) if may_be_terminal(&input.channel)),
            Kind::Input(input) => may_be_terminal(&input.channel),
            _ => matches!(kind, Kind::Chain { .. } | Kind::Library | Kind::Broken(_)),
        };
        if !kinds().any(may_read) {
            return Self::Nothing;
        }

        let may_turn_away = |kind: &Kind| {
            use Kind::{Chain, Def, End, For, If, Stop};
            !kind.targets().is_empty()
                || matches!(kind, If { .. } | For { .. } | Def { body: None, .. } | Chain { .. } | Stop | End)
        };
        let rows_read = |kind: &Kind| match kind {
            Kind::Input(input) if input.channel.is_standard() && input.whole_lines => input.items.len(),
            Kind::Input(input) if input.channel.is_standard() => 1,
            _ => 0,
        };
        Self::AtLeast(kinds().take_while(|kind| !may_turn_away(kind)).map(rows_read).sum())
    }
}

fn may_be_terminal(channel: &Channel) -> bool {
    let number =
        |channel: &Expr| if let ExprKind::Channel(number) = &channel.kind { number.constant() } else { None };
    channel.number().and_then(number).is_none_or(|number| number < 1.0)
}

/// A reply may start like a command, as NEW YORK does.
fn well_formed(row: &Row) -> Option<Verb> {
    row.command.as_ref().filter(|command| command.operands.is_some()).map(|command| command.verb)
}

/// Whether a command will use the workspace as these rows find it.
fn uses_workspace(rows: &[Row]) -> bool {
    let decides = |verb: Verb| match verb {
        Verb::Run | Verb::Save | Verb::Resequence => Some(true),
        Verb::New | Verb::Old | Verb::RunOld | Verb::Bye | Verb::Logoff => Some(false),
        _ => None,
    };
    rows.iter().filter_map(well_formed).find_map(decides).unwrap_or(false)
}

impl Session<'_> {
    /// Takes a run's input off the start of `later`. `None` if this is no stream, but a listing
    /// whose last word is RUN.
    pub(super) fn take_input(&mut self, later: &mut &[Row], appetite: Appetite) -> Option<Vec<String>> {
        let end = self.next_command(later, appetite);
        let is_edited = uses_workspace(&later[end..]);
        let length = if is_edited { self.first_edit(&later[..end], appetite) } else { end };

        let (input, rest) = later.split_at(length);
        *later = rest;
        self.warn_of_doubtful(input, appetite);

        let input: Vec<String> = input.iter().map(|row| self.written(&row.span).to_owned()).collect();
        let is_listing = rest.is_empty() && self.plan.steps.is_empty();
        Some(input).filter(|input| {
            !is_listing || !input.iter().all(|row| row.is_empty() || surroundings::is_prompt(row))
        })
    }

    fn warn_of_doubtful(&mut self, input: &[Row], appetite: Appetite) {
        if appetite == Appetite::Nothing {
            let is_news =
                |row: &&Row| !row.span.is_empty() && !surroundings::is_prompt(self.written(&row.span));
            if let Some(row) = input.iter().find(is_news) {
                self.report(
                    Code::Ignored,
                    &row.span,
                    "this is no command, and the program that runs reads no input",
                );
            }
        }

        // Once is enough for a run whose replies are all like that.
        if let Some(row) = input.iter().find(|row| row.command.is_some()) {
            let doubt = Diagnostic::new(
                Code::InputOrEdit,
                row.span.clone(),
                "this is taken for input, and not for a command",
            );
            self.plan
                .diagnostics
                .push(doubt.with_hint("put a reply that reads like a command in quotation marks"));
        }
    }

    fn next_command(&self, rows: &[Row], appetite: Appetite) -> usize {
        // A menu's choices may be LIST, PRINT or HELP. They were replies if another reply follows.
        let is_harmless = |row: &Row| matches!(well_formed(row), Some(Verb::List | Verb::Help));
        let mut end = 0;
        while let Some(row) = rows.get(end) {
            let is_command = if appetite == Appetite::Nothing {
                row.command.is_some()
            } else {
                well_formed(row).is_some()
            };
            if !is_command {
                end += 1;
                continue;
            }

            let harmless =
                rows[end..].iter().take_while(|row| is_harmless(row) || row.span.is_empty()).count();
            let is_reply = |row: &Row| well_formed(row).is_none() && self.as_edit(row).is_none();
            if appetite == Appetite::Nothing
                || harmless == 0
                || !rows.get(end + harmless).is_some_and(is_reply)
            {
                break;
            }
            end += harmless;
        }
        end
    }

    /// Where the edits start among the rows before a command.
    fn first_edit(&mut self, rows: &[Row], appetite: Appetite) -> usize {
        let Appetite::AtLeast(surely_read) = appetite else {
            let is_numbered = |row: &Row| surroundings::is_numbered(self.written(&row.span).trim_start());
            let is_edit =
                |row: &Row| is_numbered(row) && self.written(&row.span).contains(char::is_alphabetic);
            return rows
                .iter()
                .position(|row| is_edit(row) || self.as_edit(row).is_some())
                .unwrap_or(rows.len());
        };

        // A bare number could be a reply too, so the edits start with a whole statement.
        let last_reply = rows.iter().rposition(|row| !row.span.is_empty() && self.as_edit(row).is_none());
        let earliest = last_reply.map_or(0, |last| last + 1).max(surely_read);
        let first = (earliest..rows.len()).find(|&index| self.as_edit(&rows[index]) == Some(Edit::Statement));
        if let Some(first) = first {
            self.report(
                Code::InputOrEdit,
                &rows[first].span,
                "this is taken for an edit of the program, and not for its input",
            );
        }
        first.unwrap_or(rows.len())
    }

    /// What the row would do to the workspace, if it is correct as an edit.
    fn as_edit(&self, row: &Row) -> Option<Edit> {
        let line = Listing::line(self.own_text, row.span.clone(), &self.grammar.lines).ok()?;
        if line.body.is_empty() {
            return Some(Edit::Deletion);
        }
        self.parse(&[line]).diagnostics.is_empty().then_some(Edit::Statement)
    }
}

#[derive(PartialEq)]
enum Edit {
    Statement,
    Deletion,
}
