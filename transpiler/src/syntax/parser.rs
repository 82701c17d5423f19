//! The state of parsing one line: where we are, and what went wrong furthest along.
//!
//! Parsers work on the line's own text, so spans need no mapping. They fail with `()`, having told
//! the scanner what they expected, which is how an error can list every way to go on.

use crate::diagnostic::{Code, Diagnostic, Span, alternatives};
use crate::dialect::{Dialect, Grammar};
use crate::source::SourceLine;
use std::cell::{Cell, RefCell};

pub type Parse<'a, T> = nom::IResult<&'a str, T, ()>;

/// How deep parentheses and IFs may nest, and how many operands a line may have outside DATA.
const DEEPEST: usize = 100;
const MOST_OPERANDS: usize = 1000;

/// The words of Microsoft BASIC that no table of the dialect lists.
const STRUCTURAL_WORDS: &str = "AND CHAIN CLEAR CLOSE COMMON DATA DEF DEFDBL DEFINT DEFSNG DEFSTR DIM ELSE END EQV ERASE ERROR FIELD FN \
    FOR GOSUB GOTO IF IMP INPUT LET LINE LPRINT LSET MOD NEXT NOT ON OPEN OPTION OR PRINT READ REM RESTORE RESUME RETURN RSET RUN SPC \
    STEP STOP SWAP TAB THEN TO USING WEND WHILE WRITE XOR";

/// What holds for every line of a program.
pub struct Vocabulary {
    pub dialect: &'static Dialect,
    /// Keywords count wherever they start, even inside what looks like a name.
    pub crunched: bool,
    /// Longest first.
    pub functions: Vec<&'static str>,
    /// What a long name may not be.
    pub reserved: Vec<&'static str>,
}

impl Vocabulary {
    pub fn new(dialect: &'static Dialect, crunched: bool) -> Self {
        let mut functions: Vec<&str> = dialect.function_forms().map(|form| form.name).collect();
        functions.sort_by_key(|name| (std::cmp::Reverse(name.len()), *name));
        functions.dedup();
        let commands = dialect.commands.iter().map(|form| form.name);
        let reserved = STRUCTURAL_WORDS
            .split(' ')
            .chain(commands)
            .chain(functions.clone())
            .chain(dialect.grammar.hardware.iter().copied());
        Self { dialect, crunched, reserved: reserved.collect(), functions }
    }
}

pub struct Parser<'a> {
    /// The file up to the line's end.
    pub text: &'a str,
    start: usize,
    pub vocabulary: &'a Vocabulary,
    pub dialect: &'static Dialect,
    pub grammar: &'static Grammar,
    /// The furthest offset at which something was expected, and all that was.
    furthest: Cell<usize>,
    expected: RefCell<Vec<&'static str>>,
    /// An error that says more than a list of expectations.
    verdict: RefCell<Option<Diagnostic>>,
    depth: Cell<usize>,
    operands: Cell<usize>,
    pub comments: RefCell<Vec<String>>,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, line: &SourceLine, vocabulary: &'a Vocabulary) -> Self {
        Self {
            text: &text[..line.body.end],
            start: line.body.start,
            vocabulary,
            dialect: vocabulary.dialect,
            grammar: &vocabulary.dialect.grammar,
            furthest: Cell::new(line.body.start),
            expected: RefCell::default(),
            verdict: RefCell::default(),
            depth: Cell::new(0),
            operands: Cell::new(0),
            comments: RefCell::default(),
        }
    }

    pub fn body(&self) -> &'a str {
        &self.text[self.start..]
    }

    pub fn offset(&self, rest: &str) -> usize {
        self.text.len() - rest.len()
    }

    /// From the first character of `from` that is not a blank up to `to`.
    pub fn span(&self, from: &str, to: &str) -> Span {
        self.offset(super::tokens::skip(from)).min(self.offset(to))..self.offset(to)
    }

    /// Fails, so that something else may be tried.
    pub fn expect<T>(&self, input: &str, what: &'static str) -> Parse<'a, T> {
        let offset = self.offset(super::tokens::skip(input));
        let mut expected = self.expected.borrow_mut();
        if offset > self.furthest.replace(self.furthest.get().max(offset)) {
            expected.clear();
        }
        if offset == self.furthest.get() && !expected.contains(&what) {
            expected.push(what);
        }
        Err(nom::Err::Error(()))
    }

    /// Runs `parser`. If it fails at once, `what` stands for all that it expected there.
    pub fn named<T>(
        &self,
        what: &'static str,
        input: &'a str,
        parser: impl FnOnce(&'a str) -> Parse<'a, T>,
    ) -> Parse<'a, T> {
        let offset = self.offset(super::tokens::skip(input));
        let earlier = if self.furthest.get() == offset { self.expected.borrow().len() } else { 0 };
        let result = parser(input);
        if matches!(result, Err(nom::Err::Error(()))) && self.furthest.get() <= offset {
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

    pub fn nested<T>(&self, input: &'a str, parser: impl FnOnce(&'a str) -> Parse<'a, T>) -> Parse<'a, T> {
        if self.depth.get() == DEEPEST {
            return self.reject(Diagnostic::new(
                Code::Limit,
                self.span(input, input),
                format!("this nests more than {DEEPEST} deep"),
            ));
        }
        self.depth.set(self.depth.get() + 1);
        let result = parser(input);
        self.depth.set(self.depth.get() - 1);
        result
    }

    pub fn count_operand(&self, input: &'a str) -> Parse<'a, ()> {
        if self.operands.replace(self.operands.get() + 1) == MOST_OPERANDS {
            return self.reject(Diagnostic::new(
                Code::Limit,
                self.span(input, input),
                format!("the line has over {MOST_OPERANDS} operands"),
            ));
        }
        Ok((input, ()))
    }

    /// Why the line could not be parsed.
    pub fn failure(&self) -> Diagnostic {
        if let Some(verdict) = self.verdict.take() {
            return verdict;
        }
        let offset = self.furthest.get();
        let rest = &self.text[offset..];
        let word = rest.find(|c: char| !c.is_alphanumeric()).unwrap_or(rest.len());
        let found = &rest[..if word > 0 { word } else { rest.chars().next().map_or(0, char::len_utf8) }];
        let expected = self.expected.borrow();
        let is_description = |what: &str| what.starts_with(char::is_lowercase);
        let shown: Vec<String> = expected
            .iter()
            .map(|&what| if is_description(what) { what.to_owned() } else { format!("`{what}`") })
            .collect();
        let found_text = if found.is_empty() {
            "the end of the line".to_owned()
        } else {
            format!("`{}`", found.chars().take(24).collect::<String>())
        };
        Diagnostic::new(
            Code::Syntax,
            offset..offset + found.len(),
            format!("expected {}, found {found_text}", alternatives(&shown)),
        )
    }
}
