//! The text of one tokenized line.

use super::constants;
use super::keywords::Interpreter;

pub struct Lister<'a> {
    pub text: Vec<u8>,
    pub rest: &'a [u8],
    /// How many statements start with what no statement can.
    pub oddities: usize,
    interpreter: &'a Interpreter,
    /// A keyword has just been listed, which must not run into a name or a number.
    needs_blank: bool,
}

/// What is wrong with the line, as the end of a sentence about it.
type Listed<T = ()> = Result<T, String>;

const ENDS_EARLY: &str = "breaks off";
/// No statement starts with one of these. Each interpreter has statements where the other has them.
const OPERATORS: &[&str] =
    &["TO", "THEN", "STEP", "TAB(", "SPC(", "USR", "FN", "NOT", "USING", "=", "<", ">"];

fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'.'
}

impl<'a> Lister<'a> {
    pub fn new(number: u16, tokens: &'a [u8], interpreter: &'a Interpreter) -> Self {
        Self { text: format!("{number} ").into(), rest: tokens, oddities: 0, interpreter, needs_blank: false }
    }

    /// Reads up to and with the NUL that ends the line.
    pub fn list(&mut self) -> Listed {
        let mut statement = Statement::default();
        loop {
            match self.take::<1>()? {
                [0] => break,
                [b'"'] => self.string(),
                [b':'] => {
                    self.oddities += usize::from(std::mem::take(&mut statement).is_odd());
                    self.put(b":");
                }
                [token @ 0x80..=0xFF] => {
                    let keyword = self.keyword(token)?;
                    statement.keywords.push(keyword);
                }
                [lead] => match constants::length(lead) {
                    Some(length) => self.constant(lead, length)?,
                    None => {
                        statement.starts_with_name |=
                            statement.keywords.is_empty() && lead.is_ascii_alphabetic();
                        self.put(&[lead]);
                    }
                },
            }
        }
        self.oddities += usize::from(statement.is_odd());

        // A bare number would delete its line.
        if self.text.trim_ascii_end().iter().all(u8::is_ascii_digit) {
            self.text.push(b':');
        }
        Ok(())
    }

    fn take<const COUNT: usize>(&mut self) -> Listed<[u8; COUNT]> {
        let (taken, rest) = self.rest.split_first_chunk().ok_or(ENDS_EARLY)?;
        self.rest = rest;
        Ok(*taken)
    }

    fn put(&mut self, text: &[u8]) {
        let runs_on = text.first().is_some_and(|&first| is_in_word(first) || first == b'&');
        if std::mem::take(&mut self.needs_blank) && runs_on {
            self.text.push(b' ');
        }
        self.text.extend(text);
    }

    /// Text that holds no tokens, up to the line's end or a byte that `ends` it.
    fn verbatim(&mut self, mut ends: impl FnMut(u8) -> bool) {
        let length = self.rest.iter().position(|&byte| byte == 0 || ends(byte)).unwrap_or(self.rest.len());
        let (text, rest) = self.rest.split_at(length);
        self.put(text);
        self.rest = rest;
    }

    fn string(&mut self) {
        self.put(b"\"");
        self.verbatim(|byte| byte == b'"');
        if let [b'"', rest @ ..] = self.rest {
            self.put(b"\"");
            self.rest = rest;
        }
    }

    fn constant(&mut self, lead: u8, length: usize) -> Listed {
        let (bytes, rest) = self.rest.split_at_checked(length).ok_or(ENDS_EARLY)?;
        self.rest = rest;
        self.put(
            constants::text(lead, bytes).ok_or("holds an address in place of a line number")?.as_bytes(),
        );
        Ok(())
    }

    fn keyword(&mut self, token: u8) -> Listed<&'static str> {
        let keyword = match self.interpreter.page(token) {
            Some(page) => {
                let [second] = self.take()?;
                page.keyword(second)
                    .ok_or_else(|| format!("holds {token:#04X} {second:#04X}, which is no token"))?
            }
            None => self
                .interpreter
                .tokens
                .keyword(token)
                .ok_or_else(|| format!("holds {token:#04X}, which is no token"))?,
        };
        let next = self.rest.first().and_then(|&next| self.interpreter.tokens.keyword(next));

        // The interpreter stores `'` as `:REM'`, ELSE as `:ELSE`, and WHILE as `WHILE+`.
        let is_apostrophe = keyword == "REM" && next == Some("'") && self.text.ends_with(b":");
        if is_apostrophe || keyword == "ELSE" {
            self.text.pop_if(|last| *last == b':');
        }
        if is_apostrophe || (keyword == "WHILE" && next == Some("+")) {
            self.rest = &self.rest[1..];
        }

        let spelt = if is_apostrophe { "'" } else { keyword };
        let is_word = spelt.starts_with(char::is_alphabetic);
        self.needs_blank |=
            self.text.last().is_some_and(|&last| is_in_word(last)) && !self.text.ends_with(b"FN");
        self.put(spelt.as_bytes());
        self.needs_blank = is_word && !matches!(keyword, "FN" | "USR" | "TAB(" | "SPC(");

        match keyword {
            "REM" | "'" => self.verbatim(|_| false),
            "DATA" => {
                let mut is_quoted = false;
                self.verbatim(|byte| {
                    is_quoted ^= byte == b'"';
                    byte == b':' && !is_quoted
                });
            }
            _ => {}
        }
        Ok(keyword)
    }
}

/// As much of a statement as tells whether the tokens are the right interpreter's.
#[derive(Default)]
struct Statement {
    starts_with_name: bool,
    keywords: Vec<&'static str>,
}

impl Statement {
    fn is_odd(&self) -> bool {
        let has = |wanted: &str| self.keywords.contains(&wanted);
        match self.keywords.first().copied() {
            None => false,
            _ if self.starts_with_name => !has("="),
            Some("FOR") => !has("TO"),
            Some("IF") => !has("THEN") && !has("GOTO"),
            Some(first) => OPERATORS.contains(&first),
        }
    }
}
