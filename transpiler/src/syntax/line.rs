//! A line's statements, and the table that leads from a production to its parser.

use super::ast::{Expr, ExprKind, Kind, Statement};
use super::forms::{Form, Part};
use super::grammar::{Blanks, Production};
use super::parser::{NO_MATCH, Parse, Parser};
use super::tokens::{first_of, skip};
use crate::diagnostic::Diagnostic;
use nom::Parser as _;
use nom::branch::alt;
use nom::combinator::opt;
use nom::multi::many0;
use nom::sequence::{preceded, terminated};
use thin_vec::ThinVec;

impl<'a> Parser<'a> {
    /// The statements and comments of the line.
    pub(super) fn line(self) -> Result<(Vec<Statement>, Vec<String>), Diagnostic> {
        let Ok((rest, statements)) = self.statements(self.body()) else { return Err(self.failure()) };

        let may_be_empty = self.grammar.blanks != Blanks::Required;
        if rest.is_empty() && (may_be_empty || !statements.is_empty()) {
            return Ok((statements, self.comments.take()));
        }
        // An ELSE that no IF is looking for skips the rest of its line.
        if !rest.is_empty() && self.is_at_end(rest) {
            self.comments.borrow_mut().push(rest.trim_end().to_owned());
            return Ok((statements, self.comments.take()));
        }

        _ = self
            .expect::<()>(rest, if statements.is_empty() { "a statement" } else { "the end of the line" });
        Err(self.failure())
    }

    /// Statements up to the line's end or an ELSE.
    pub fn statements(&self, mut input: &'a str) -> Parse<'a, Vec<Statement>> {
        let mut statements = Vec::new();
        loop {
            if !self.is_at_end(input) {
                let (rest, statement) = self.statement(input)?;
                let (begun, statement) = self.split_off_begun(input, statement);
                statements.extend(begun);
                let is_list = self.starts_next_list(&statement.kind);
                let (rest, further) = if is_list { self.further_nexts(rest)? } else { (rest, Vec::new()) };
                statements.push(statement);
                statements.extend(further);
                input = rest;
            }

            input = self.after_comment(skip(input));
            match self.grammar.separator.and_then(|separator| input.strip_prefix(separator)) {
                Some(rest) => input = rest,
                None => return Ok((input, super::fitted(statements))),
            }
        }
    }

    /// Notes the comment that starts here, if one does.
    fn after_comment(&self, input: &'a str) -> &'a str {
        let Some(comment) = self.grammar.comment.and_then(|sign| input.strip_prefix(sign)) else {
            return input;
        };
        let separator = self.grammar.separator.filter(|_| self.grammar.separator_ends_comments);

        let (rest, text) = remark_text(comment, separator.and_then(|separator| comment.find(separator)));
        self.comments.borrow_mut().push(text);
        rest
    }

    /// Keeps the rest of a statement that the original never looked at as a comment.
    pub fn after_ignored(&self, input: &'a str) -> &'a str {
        let rest = self.statement_end(input);
        let ignored = input[..input.len() - rest.len()].trim();
        self.comments.borrow_mut().extend((!ignored.is_empty()).then(|| ignored.to_owned()));
        rest
    }

    pub fn is_at_end(&self, input: &'a str) -> bool {
        let input = skip(input);
        let Some(next) = input.chars().next() else { return true };
        [self.grammar.separator, self.grammar.comment].contains(&Some(next))
            || self.reserved_word(input, self.grammar.else_word.as_slice()).is_some()
    }

    pub fn statement(&self, input: &'a str) -> Parse<'a, Statement> {
        if !self.recovers {
            return self.sound_statement(input);
        }
        self.forget_failures(input);
        self.sound_statement(input).or_else(|_| self.recover(input))
    }

    fn sound_statement(&self, input: &'a str) -> Parse<'a, Statement> {
        self.count_operand(input)?;

        let production = |production| self.complete(self.production(production, input));
        let parsed = self.named("a statement", input, |_| first_of(self.grammar.statements, production));
        if let (Err(_), Some(refusals)) = (&parsed, &self.grammar.refusals) {
            (refusals.unreadable)(self, input)?;
        }

        let (rest, kind) = parsed?;
        Ok((rest, Statement { kind, span: self.span(input, rest) }))
    }

    /// Accepts a statement only if nothing is left of it, so that another reading can be tried.
    pub fn complete(&self, parsed: Parse<'a, Kind>) -> Parse<'a, Kind> {
        let (rest, kind) = parsed?;
        if self.starts_next_list(&kind) || self.is_at_end(rest) {
            Ok((rest, kind))
        } else {
            self.expect(rest, "the end of the statement")
        }
    }

    pub fn production(&self, production: Production, input: &'a str) -> Parse<'a, Kind> {
        let bare = |word, kind: Kind| self.keyword(word)(input).map(|(rest, _)| (rest, kind));
        match production {
            Production::Rem => self.remark(input, |_| None),
            Production::Let { optional, chained } => self.assignment(input, optional, chained),
            Production::Print(syntax) => self.print_operands(self.keyword("PRINT")(input)?.0, syntax),
            Production::Write { needs_channel } => self.write(input, needs_channel),
            Production::Input { trailing_comma } => self.input(input, false, trailing_comma),
            Production::Linput { trailing_comma } => self.input(input, true, trailing_comma),
            Production::Read { from_files, trailing_semicolon } => {
                self.read(input, from_files, trailing_semicolon)
            }
            Production::Data(syntax) => self.data(input, syntax),
            Production::Restore { words, to_line } => self.restore(input, words, to_line),
            Production::Goto => self.jump(input, &["GO TO"]),
            Production::Gosub => self.jump(input, &["GO SUB"]),
            Production::Return => bare("RETURN", Kind::Return),
            Production::IfLine { words, file_tests } => self.if_line(input, words, file_tests),
            Production::On(words) => self.on(input, words),
            Production::For { step_may_come_first } => self.for_loop(input, step_may_come_first),
            Production::Next { lists } => self.next(input, lists),
            Production::Dim { simple_variables } => self.dim(input, simple_variables),
            Production::OptionBase => self.option_base(input),
            Production::Def(syntax) => self.def(input, syntax),
            Production::Stop => bare("STOP", Kind::Stop),
            Production::End => bare("END", Kind::End),
            Production::Mat(transfers) => self.mat(input, transfers),
            Production::Commands => {
                let forms: Vec<&'static Form> = self.grammar.commands.iter().collect();
                first_of(&forms, |form| self.complete(self.command(input, form)))
            }
            Production::Custom(parser) => parser(self, input),
        }
    }

    /// `find_end` says where the text ends, if that is before the line's end.
    pub fn remark(&self, input: &'a str, find_end: fn(&str) -> Option<usize>) -> Parse<'a, Kind> {
        let (input, _) = self.keyword("REM")(input)?;
        let after_remark =
            input.strip_prefix("ARK").filter(|after| !after.starts_with(char::is_alphanumeric));
        let input = after_remark.unwrap_or(input);

        let (rest, text) = remark_text(input, find_end(input));
        Ok((rest, Kind::Remark(text)))
    }

    /// What can stand on the left of `=`.
    pub fn assignable(&self, input: &'a str) -> Parse<'a, Expr> {
        if !self.vocabulary.def.multi_line {
            return self.place(input);
        }
        let result = (|input| self.function_name(input)).map(|name| ExprKind::Function(name.into(), None));
        alt((self.spanned(result), |input| self.place(input))).parse(input)
    }

    fn assignment(&self, input: &'a str, optional: bool, chained: bool) -> Parse<'a, Kind> {
        let target = || terminated(|input| self.assignable(input), self.symbol("="));
        let (input, first) = self.first_target(input, optional)?;
        let (input, more) = if chained { many0(target()).parse(input)? } else { (input, Vec::new()) };
        let (rest, value) = self.expr()(input)?;

        let mut targets = ThinVec::with_capacity(1 + more.len());
        targets.extend([first].into_iter().chain(more));
        Ok((rest, Kind::Let { targets, value }))
    }

    /// The start of an assignment, up to its `=`.
    pub fn first_target(&self, input: &'a str, let_is_optional: bool) -> Parse<'a, Expr> {
        let (input, written) = opt(self.keyword("LET")).parse(input)?;
        if written.is_none() && (!let_is_optional || self.is_misspelt_keyword(input)) {
            return Err(NO_MATCH);
        }
        terminated(|input| self.assignable(input), self.symbol("=")).parse(input)
    }

    /// Keeps `PRNT X` from being reported as a variable `P` that lacks its `=`.
    fn is_misspelt_keyword(&self, input: &'a str) -> bool {
        let runs_on =
            self.name(input).is_ok_and(|(rest, _)| rest.starts_with(|c: char| c.is_ascii_alphabetic()));
        runs_on && self.function_name(input).is_err()
    }

    pub fn command(&self, input: &'a str, form: &'static Form) -> Parse<'a, Kind> {
        let (mut input, _) = self.keyword(form.name)(input)?;

        let mut operands = Vec::new();
        for &part in form.parts {
            let (rest, operand) = self.command_part(input, part)?;
            operands.extend(operand);
            input = rest;
        }
        Ok((input, Kind::Command(form, operands)))
    }

    fn command_part(&self, input: &'a str, part: Part) -> Parse<'a, Option<Expr>> {
        match part {
            Part::Number | Part::Text | Part::Count | Part::Subscript | Part::Floored => {
                self.expr().map(Some).parse(input)
            }
            Part::Channel => (|input| self.channel(input)).map(Some).parse(input),
            Part::FileNumber => (|input| self.file_number(input)).map(Some).parse(input),
            Part::Word(word) => self.word(word).map(|_| None).parse(input),
            Part::Symbol(symbol) => self.symbol(symbol).map(|_| None).parse(input),
            Part::AfterChannel => self.any_symbol(self.grammar.after_channel).map(|_| None).parse(input),
            Part::Numbers | Part::Character => unreachable!("`Form::call` gives no command such an operand"),
        }
    }

    /// A file's number, whose `#` is optional.
    pub fn file_number(&self, input: &'a str) -> Parse<'a, Expr> {
        preceded(opt(self.symbol("#")), self.expr()).parse(input)
    }
}

fn remark_text(input: &str, end: Option<usize>) -> (&str, String) {
    let (text, rest) = input.split_at(end.unwrap_or(input.len()));
    (rest, text.strip_prefix(' ').unwrap_or(text).trim_end().to_owned())
}
