//! A line's statements, and the table that leads from a production to its parser.

use super::ast::{Expr, ExprKind, Kind, Statement};
use super::parser::{Parse, Parser};
use super::tokens::{first_of, skip};
use crate::diagnostic::Diagnostic;
use crate::dialect::{Blanks, Form, Production};
use nom::Parser as _;
use nom::branch::alt;
use nom::combinator::opt;
use nom::multi::many0;
use nom::sequence::{preceded, terminated};

impl<'a> Parser<'a> {
    /// The statements and comments of the line.
    pub fn line(self) -> Result<(Vec<Statement>, Vec<String>), Diagnostic> {
        let may_be_empty = self.grammar.blanks != Blanks::Required;
        match self.statements(self.body()) {
            Ok(("", statements)) if may_be_empty || !statements.is_empty() => {
                Ok((statements, self.comments.take()))
            }
            // The interpreter skips the rest of a line at an ELSE that no IF is looking for.
            Ok((rest, statements)) if self.is_at_end(rest) && !rest.is_empty() => {
                self.comments.borrow_mut().push(rest.trim_end().to_owned());
                Ok((statements, self.comments.take()))
            }
            Ok((rest, statements)) => {
                _ = self.expect::<()>(
                    rest,
                    if statements.is_empty() { "a statement" } else { "the end of the line" },
                );
                Err(self.failure())
            }
            Err(_) => Err(self.failure()),
        }
    }

    /// Statements up to the line's end or an ELSE.
    pub fn statements(&self, mut input: &'a str) -> Parse<'a, Vec<Statement>> {
        let mut statements = Vec::new();
        loop {
            if !self.is_at_end(input) {
                let (rest, statement) = self.statement(input)?;
                statements.push(statement);
                let (rest, more) = self.further_nexts(rest, &statements)?;
                statements.extend(more);
                input = rest;
            }
            input = skip(input);
            if let Some(comment) = self.grammar.comment.and_then(|sign| input.strip_prefix(sign)) {
                let (rest, text) = self.remark_text(comment, |text, separator| text.find(separator));
                self.comments.borrow_mut().push(text);
                input = rest;
            }
            match self.grammar.separator.and_then(|separator| input.strip_prefix(separator)) {
                Some(rest) => input = rest,
                None => return Ok((input, statements)),
            }
        }
    }

    pub fn is_at_end(&self, input: &'a str) -> bool {
        let input = skip(input);
        let is_else = self.grammar.logic && self.reserved_word(input, &["ELSE"]).is_some();
        input
            .chars()
            .next()
            .is_none_or(|next| Some(next) == self.grammar.separator || Some(next) == self.grammar.comment)
            || is_else
    }

    pub fn statement(&self, input: &'a str) -> Parse<'a, Statement> {
        self.count_operand(input)?;
        if let Some((rest, remark)) = self.text_screen(input) {
            return Ok((rest, Statement { kind: remark, span: self.span(input, rest) }));
        }
        self.refuse_hardware(input)?;
        let production = |production| self.complete(self.production(production, input));
        let parsed = self.named("a statement", input, |_| first_of(self.grammar.statements, production));
        if parsed.is_err() {
            self.refuse_untranslated(input)?;
        }
        let (rest, kind) = parsed?;
        Ok((rest, Statement { kind, span: self.span(input, rest) }))
    }

    /// Accepts a statement only if nothing is left of it, so that another reading can be tried.
    fn complete(&self, parsed: Parse<'a, Kind>) -> Parse<'a, Kind> {
        let (rest, kind) = parsed?;
        let goes_on = matches!(kind, Kind::Next(Some(_))) && self.grammar.logic;
        if goes_on || self.is_at_end(rest) {
            Ok((rest, kind))
        } else {
            self.expect(rest, "the end of the statement")
        }
    }

    fn production(&self, production: Production, input: &'a str) -> Parse<'a, Kind> {
        let bare = |word, kind: Kind| self.keyword(word)(input).map(|(rest, _)| (rest, kind));
        match production {
            Production::Rem => self.remark(input),
            Production::OptionCard => self.option_card(input),
            Production::Let { optional, chained } => self.assignment(input, optional, chained),
            Production::BufferLet => self.buffer_assignment(input),
            Production::Print(form) => self.print(input, form),
            Production::Write => self.write(input),
            Production::Input { trailing_comma } => self.input(input, "INPUT", trailing_comma),
            Production::Linput { trailing_comma } => self.input(input, "LINPUT", trailing_comma),
            Production::ScreenInput => self.screen_input(input),
            Production::PromptedInput => self.prompted_input(input),
            Production::Read => self.read(input),
            Production::Data => self.data(input),
            Production::Restore(words, to_line) => self.restore(input, words, to_line),
            Production::Goto => self.jump(input, &["GO TO"]),
            Production::Gosub => self.jump(input, &["GO SUB"]),
            Production::Return(form) => self.returning(input, form),
            Production::IfLine(words, file_tests) => self.if_line(input, words, file_tests),
            Production::IfGuard => self.nested(input, |input| self.if_guard(input)),
            Production::IfThenElse => self.nested(input, |input| self.if_then_else(input)),
            Production::On(words) => self.on(input, words),
            Production::OnError => self.on_error(input),
            Production::For { step_may_come_first } => self.for_loop(input, step_may_come_first),
            Production::Next { lists } => self.next(input, lists),
            Production::While => alt((preceded(self.keyword("WHILE"), self.expr()).map(Kind::While), |_| {
                bare("WEND", Kind::Wend)
            }))
            .parse(input),
            Production::Dim => self.dim(input),
            Production::OptionBase => self.option_base(input),
            Production::Def { most_parameters, locals, multi_line } => {
                self.def(input, most_parameters, locals, multi_line)
            }
            Production::DefType => self.def_type(input),
            Production::Stop => bare("STOP", Kind::Stop),
            Production::End => bare("END", Kind::End),
            Production::Subs { exits, computed_names } => self.subs(input, exits, computed_names),
            Production::NumberedCall => self.numbered_call(input),
            Production::Change => self.change(input),
            Production::Mat => self.mat(input),
            Production::Time => preceded(
                self.keyword("TIME"),
                self.spanned((|input| self.numeral(input)).map(ExprKind::Number)),
            )
            .map(Kind::Time)
            .parse(input),
            Production::Library => {
                preceded(self.any_keyword(&["LIBRARY", "LIB"]), self.list(|input| self.string(input)))
                    .map(|_| Kind::Library)
                    .parse(input)
            }
            Production::ChainWith => self.chain_with(input),
            Production::FileList => self.file_list(input),
            Production::ChannelLists => self.channel_lists(input),
            Production::DiskFiles => self.disk_files(input),
            Production::Common => self.common(input),
            Production::Variables => self.variable_statements(input),
            Production::Commands => {
                let forms: Vec<&'static Form> = self.dialect.commands.iter().collect();
                first_of(&forms, |form| self.complete(self.command(input, form)))
            }
        }
    }

    /// The statements that MAT may stand before.
    pub fn transfer(&self, input: &'a str) -> Parse<'a, Kind> {
        first_of(self.grammar.statements, |production| match production {
            Production::Print(_)
            | Production::Write
            | Production::Input { .. }
            | Production::ScreenInput
            | Production::Linput { .. }
            | Production::Read => self.production(production, input),
            _ => Err(nom::Err::Error(())),
        })
    }

    fn remark_text(
        &self,
        input: &'a str,
        find_end: impl Fn(&str, char) -> Option<usize>,
    ) -> (&'a str, String) {
        let separator = self.grammar.separator.filter(|_| self.grammar.separator_ends_remarks);
        let end = separator.and_then(|separator| find_end(input, separator));
        let (text, rest) = input.split_at(end.unwrap_or(input.len()));
        (rest, text.strip_prefix(' ').unwrap_or(text).trim_end().to_owned())
    }

    fn remark(&self, input: &'a str) -> Parse<'a, Kind> {
        let (rest, _) = self.keyword("REM")(input)?;
        let rest = rest
            .strip_prefix("ARK")
            .filter(|after| !after.starts_with(char::is_alphanumeric))
            .unwrap_or(rest);
        let (rest, text) = self.remark_text(rest, end_of_rem);
        Ok((rest, Kind::Remark(text)))
    }

    fn option_card(&self, input: &'a str) -> Parse<'a, Kind> {
        let option = |input: &'a str| {
            let start = input.trim_start_matches([' ', '\t', ',']);
            let (word, rest) = start.split_at(start.find([' ', '\t', ',']).unwrap_or(start.len()));
            if word.is_empty() {
                Err(nom::Err::Error(()))
            } else {
                Ok((rest, (word.to_uppercase(), self.span(start, rest))))
            }
        };
        preceded(self.symbol("$"), many0(option)).map(Kind::OptionCard).parse(input)
    }

    /// What can stand on the left of `=`.
    pub fn assignable(&self, input: &'a str) -> Parse<'a, Expr> {
        let has_results =
            self.dialect.has(|production| matches!(production, Production::Def { multi_line: true, .. }));
        match has_results {
            true => alt((
                self.spanned((|input| self.function_name(input)).map(|name| ExprKind::Function(name, None))),
                |input| self.place(input),
            ))
            .parse(input),
            false => self.place(input),
        }
    }

    fn assignment(&self, input: &'a str, optional: bool, chained: bool) -> Parse<'a, Kind> {
        let (input, written) = opt(self.keyword("LET")).parse(input)?;
        if written.is_none() && !optional {
            return Err(nom::Err::Error(()));
        }
        let target = || terminated(|input| self.assignable(input), self.symbol("="));
        let (input, first) =
            if written.is_some() { target().parse(input)? } else { self.unless_word(input, target())? };
        let (input, mut targets) = if chained { many0(target()).parse(input)? } else { (input, Vec::new()) };
        targets.insert(0, first);
        self.expr().map(|value| Kind::Let { targets: std::mem::take(&mut targets), value }).parse(input)
    }

    /// Keeps `PRNT X` from being reported as a variable `P` that lacks its `=`.
    pub fn unless_word<T>(
        &self,
        input: &'a str,
        mut parser: impl nom::Parser<&'a str, Output = T, Error = ()>,
    ) -> Parse<'a, T> {
        let is_word =
            self.name(input).is_ok_and(|(rest, _)| rest.starts_with(|c: char| c.is_ascii_alphabetic()));
        if is_word && self.function_name(input).is_err() {
            Err(nom::Err::Error(()))
        } else {
            parser.parse(input)
        }
    }

    fn command(&self, input: &'a str, form: &'static Form) -> Parse<'a, Kind> {
        let (mut input, _) = self.keyword(form.name)(input)?;
        let mut operands = Vec::new();
        let mut pattern = form.operands;
        while let Some(first) = pattern.chars().next() {
            let length = if first.is_ascii_uppercase() {
                pattern.find(|c: char| !c.is_ascii_uppercase()).unwrap_or(pattern.len())
            } else {
                1
            };
            let (token, later) = pattern.split_at(length);
            let is_optional = later.starts_with('?');
            let (rest, operand) = match token {
                "n" | "s" | "i" | "r" | "f" => self.expr().map(Some).parse(input)?,
                "#" => (|input| self.channel(input)).map(Some).parse(input)?,
                "%" => preceded(opt(self.symbol("#")), self.expr()).map(Some).parse(input)?,
                "v" => (|input| self.place(input)).map(Some).parse(input)?,
                "?" => alt((self.expr(), self.spanned(nom::combinator::success(ExprKind::Absent))))
                    .map(Some)
                    .parse(input)?,
                ":" => self.any_symbol(self.grammar.after_channel).map(|_| None).parse(input)?,
                _ if is_optional && self.is_at_end(input) => (input, None),
                _ if first.is_ascii_uppercase() => self.word(token).map(|_| None).parse(input)?,
                _ => self.symbol(token).map(|_| None).parse(input)?,
            };
            operands.extend(operand);
            (input, pattern) = (rest, later);
        }
        if form.name == "WIDTH" {
            self.refuse_device(&operands[0])?;
        }
        Ok((input, Kind::Command(form, operands)))
    }
}

/// Multics scans a `rem` as it does any statement. So a separator counts neither in a string nor
/// before `)`, where it could be the argument of `asc`, but always after the start of a comment.
fn end_of_rem(text: &str, separator: char) -> Option<usize> {
    let mut is_quoted = false;
    for (offset, character) in text.char_indices() {
        let rest = &text[offset + character.len_utf8()..];
        match character {
            '"' => is_quoted = !is_quoted,
            _ if is_quoted => {}
            '\'' => return text[offset..].find(separator).map(|length| offset + length),
            _ if character == separator && !skip(rest).starts_with(')') => return Some(offset),
            _ => {}
        }
    }
    None
}
