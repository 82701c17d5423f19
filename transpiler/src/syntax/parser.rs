//! The state of parsing one line: where we are, and what went wrong furthest along.
//!
//! Parsers work on the line's own text, so spans need no mapping. They fail with `()`, having told
//! the [`Parser`] what they expected, which is how an error can list every way to go on.

use super::grammar::{DefSyntax, Grammar, Names, Production};
use super::tokens::skip;
use crate::diagnostic::{Code, Diagnostic, Span, alternatives};
use crate::source::SourceLine;
use arcstr::ArcStr;
use std::cell::{Cell, RefCell};
use std::collections::HashSet;

pub type Parse<'a, T> = nom::IResult<&'a str, T, ()>;

/// A failure after which something else may be tried.
pub const NO_MATCH: nom::Err<()> = nom::Err::Error(());

/// How deep parentheses and IFs may nest, and how many operands a line may have outside DATA.
const DEEPEST: usize = 100;
const MOST_OPERANDS: usize = 1000;

/// What holds for every line of a program, worked out once from the grammar.
pub struct Vocabulary {
    grammar: &'static Grammar,
    /// Keywords count wherever they start, even inside what looks like a name.
    pub crunched: bool,
    /// Longest first.
    pub functions: Vec<&'static str>,
    /// What a long name may not be.
    pub reserved: Vec<&'static str>,
    pub def: DefSyntax,
    pub has_next_lists: bool,
    /// The names that have been read so far.
    names: RefCell<HashSet<ArcStr>>,
}

impl Vocabulary {
    pub fn new(grammar: &'static Grammar, crunched: bool) -> Self {
        let mut functions: Vec<&str> = grammar.function_forms().map(|form| form.name).collect();
        functions.sort_by_key(|name| (std::cmp::Reverse(name.len()), *name));
        functions.dedup();

        let mut reserved =
            if let Names::Long(names) = grammar.names { names.keywords.concat() } else { Vec::new() };
        reserved.extend(grammar.commands.iter().map(|form| form.name));
        reserved.extend(&functions);

        let has_next_lists =
            grammar.statements.iter().any(|it| matches!(it, Production::Next { lists: true }));
        Self {
            grammar,
            crunched,
            functions,
            reserved,
            def: grammar.def(),
            has_next_lists,
            names: RefCell::default(),
        }
    }

    pub fn shared_name(&self, name: &str) -> ArcStr {
        let known = self.names.borrow().get(name).cloned();
        known.unwrap_or_else(|| {
            let new = ArcStr::from(name);
            self.names.borrow_mut().insert(new.clone());
            new
        })
    }
}

pub struct Parser<'a> {
    /// The file up to the line's end.
    pub(super) text: &'a str,
    start: usize,
    pub(super) vocabulary: &'a Vocabulary,
    pub grammar: &'static Grammar,
    /// The furthest offset at which something was expected, and all that was.
    furthest: Cell<usize>,
    expected: RefCell<Vec<&'static str>>,
    /// An error that says more than a list of expectations.
    verdict: RefCell<Option<Diagnostic>>,
    depth: Cell<usize>,
    operands: Cell<usize>,
    pub(super) comments: RefCell<Vec<String>>,
    /// A statement that cannot be read is no reason to give up its line.
    pub(super) recovers: bool,
}

impl<'a> Parser<'a> {
    pub(super) fn new(text: &'a str, line: &SourceLine, vocabulary: &'a Vocabulary) -> Self {
        Self {
            text: &text[..line.body.end],
            start: line.body.start,
            vocabulary,
            grammar: vocabulary.grammar,
            furthest: Cell::new(line.body.start),
            expected: RefCell::default(),
            verdict: RefCell::default(),
            depth: Cell::new(0),
            operands: Cell::new(0),
            comments: RefCell::default(),
            recovers: false,
        }
    }

    pub(super) fn recovering(self) -> Self {
        Self { recovers: true, ..self }
    }

    /// So that what is expected from `input` on counts, however far an earlier statement got.
    pub(super) fn forget_failures(&self, input: &str) {
        self.furthest.set(self.offset(input));
        self.expected.take();
        self.verdict.take();
    }

    pub fn body(&self) -> &'a str {
        &self.text[self.start..]
    }

    pub fn offset(&self, rest: &str) -> usize {
        self.text.len() - rest.len()
    }

    /// From the first character of `from` that is not a blank up to `to`.
    pub fn span(&self, from: &str, to: &str) -> Span {
        self.offset(skip(from)).min(self.offset(to))..self.offset(to)
    }

    /// Fails, so that something else may be tried.
    pub fn expect<T>(&self, input: &str, what: &'static str) -> Parse<'a, T> {
        let offset = self.offset(skip(input));
        let mut expected = self.expected.borrow_mut();
        if offset > self.furthest.get() {
            self.furthest.set(offset);
            expected.clear();
        }
        if offset == self.furthest.get() && !expected.contains(&what) {
            expected.push(what);
        }
        Err(NO_MATCH)
    }

    /// Runs `parser`. If it fails at once, `what` stands for all that it expected there.
    pub fn named<T>(
        &self,
        what: &'static str,
        input: &'a str,
        parser: impl FnOnce(&'a str) -> Parse<'a, T>,
    ) -> Parse<'a, T> {
        let offset = self.offset(skip(input));
        let earlier = if self.furthest.get() == offset { self.expected.borrow().len() } else { 0 };
        let result = parser(input);
        if matches!(result, Err(NO_MATCH)) && self.furthest.get() <= offset {
            self.expected.borrow_mut().truncate(earlier);
            return self.expect(input, what);
        }
        result
    }

    /// Fails for good.
    pub fn reject<T>(&self, diagnostic: Diagnostic) -> Parse<'a, T> {
        self.verdict.replace(Some(diagnostic));
        Err(nom::Err::Failure(()))
    }

    /// Runs a parser that may call itself.
    pub fn nested<T>(&self, input: &'a str, parser: impl FnOnce(&'a str) -> Parse<'a, T>) -> Parse<'a, T> {
        if self.depth.get() == DEEPEST {
            return self.beyond_limit(input, format!("this nests more than {DEEPEST} deep"));
        }

        self.depth.update(|depth| depth + 1);
        let result = parser(input);
        self.depth.update(|depth| depth - 1);
        result
    }

    pub(super) fn count_operand(&self, input: &'a str) -> Parse<'a, ()> {
        let earlier = self.operands.replace(self.operands.get() + 1);
        if earlier == MOST_OPERANDS {
            return self.beyond_limit(input, format!("the line has over {MOST_OPERANDS} operands"));
        }
        Ok((input, ()))
    }

    fn beyond_limit<T>(&self, input: &'a str, message: String) -> Parse<'a, T> {
        self.reject(Diagnostic::new(Code::Limit, self.span(input, input), message))
    }

    /// Why the line could not be parsed.
    pub(super) fn failure(&self) -> Diagnostic {
        if let Some(verdict) = self.verdict.take() {
            return verdict;
        }

        let offset = self.furthest.get();
        let found = first_token(&self.text[offset..]);
        let shown = match found {
            "" => "the end of the line".to_owned(),
            _ => format!("`{}`", found.chars().take(24).collect::<String>()),
        };

        // What is in lower case is a description, and the rest are keywords and symbols.
        let quoted = |&what: &&str| {
            if what.starts_with(char::is_lowercase) { what.to_owned() } else { format!("`{what}`") }
        };
        let expected: Vec<String> = self.expected.borrow().iter().map(quoted).collect();

        let message = format!("expected {}, found {shown}", alternatives(&expected));
        Diagnostic::new(Code::Syntax, offset..offset + found.len(), message)
    }
}

/// A word or number, or else one character.
fn first_token(text: &str) -> &str {
    match text.find(|c: char| !c.is_alphanumeric()).unwrap_or(text.len()) {
        0 => &text[..text.chars().next().map_or(0, char::len_utf8)],
        word => &text[..word],
    }
}
