//! A small part of Microsoft BASIC: its text, and an interpreter that shares no code with bas2rs.

use std::fmt::{Display, Formatter, Result as Written};

pub const SIMPLE: [&str; 7] = ["A", "B", "C", "I", "J", "K%", "L%"];
pub const BOUND: usize = 12;
const LARGEST: f32 = f32::MAX / 2.0;

#[derive(Debug, Clone)]
pub enum Expr {
    Number(f32),
    Simple(usize),
    Element(Box<Expr>),
    Call(&'static str, Box<Expr>),
    Binary(Box<Expr>, &'static str, Box<Expr>),
}

/// A target is the index of a statement.
#[derive(Debug, Clone)]
pub enum Statement {
    Let(Expr, Expr),
    Print(Expr),
    If(Expr, usize),
    On(Expr, [usize; 2]),
    Gosub(usize),
    Return,
    Remark,
    For(usize, [Expr; 3]),
    Next(usize),
}

pub struct Program {
    pub statements: Vec<Statement>,
    /// The body of `FNA(A)`.
    pub function: Expr,
    pub handler: Option<Handler>,
}

/// It prints each error's number, sets the `mended` variable to 1, and resumes.
pub struct Handler {
    pub mended: usize,
    pub usual: Resume,
    pub every_third: Resume,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Resume {
    Next,
    Again,
    At(usize),
}

/// The program ends after this many jumps.
const FUEL: u32 = 120;
/// Or after this many errors.
const MOST_ERRORS: u32 = 60;

fn line(index: usize) -> usize {
    index * 10 + 100
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter) -> Written {
        match self {
            Self::Number(value) => write!(f, "({value})"),
            Self::Simple(name) => f.write_str(SIMPLE[*name]),
            Self::Element(index) => write!(f, "V({index})"),
            Self::Call(name, operand) => write!(f, "{name}({operand})"),
            Self::Binary(left, operator, right) => write!(f, "({left} {operator} {right})"),
        }
    }
}

impl Display for Resume {
    fn fmt(&self, f: &mut Formatter) -> Written {
        match self {
            Self::Next => write!(f, "RESUME NEXT"),
            Self::Again => write!(f, "RESUME"),
            Self::At(index) => write!(f, "RESUME {}", line(*index)),
        }
    }
}

impl Display for Program {
    fn fmt(&self, f: &mut Formatter) -> Written {
        writeln!(f, "10 DIM V({BOUND}): DEF FNA(A)={}", self.function)?;
        if let Some(Handler { mended, usual, every_third }) = &self.handler {
            writeln!(f, "20 ON ERROR GOTO 30: GOTO 100")?;
            writeln!(f, "30 PRINT ERR: E=E+1: {}=1: IF E>{MOST_ERRORS} THEN END", SIMPLE[*mended])?;
            if every_third != usual {
                writeln!(f, "40 IF E MOD 3=0 THEN {every_third}")?;
            }
            writeln!(f, "50 {usual}")?;
        }
        let burn = format!("F=F+1: IF F>{FUEL} THEN END");
        for (index, statement) in self.statements.iter().enumerate() {
            let (own, more) = (line(index), line(index) + 5);
            match statement {
                Statement::Let(place, value) => writeln!(f, "{own} {place}={value}"),
                Statement::Print(value) => writeln!(f, "{own} PRINT {value}"),
                Statement::If(test, to) => writeln!(f, "{own} {burn}\n{more} IF {test} THEN {}", line(*to)),
                Statement::On(value, [a, b]) => {
                    writeln!(f, "{own} {burn}\n{more} ON {value} GOTO {},{}", line(*a), line(*b))
                }
                Statement::Gosub(to) => writeln!(f, "{own} {burn}\n{more} GOSUB {}", line(*to)),
                Statement::Remark => writeln!(f, "{own} REM PART {index}"),
                Statement::Return => writeln!(f, "{own} RETURN"),
                Statement::For(name, [a, b, c]) => {
                    writeln!(f, "{own} FOR {}={a} TO {b} STEP {c}", SIMPLE[*name])
                }
                Statement::Next(name) => writeln!(f, "{own} {burn}\n{more} NEXT {}", SIMPLE[*name]),
            }?;
        }
        writeln!(f, "{} END", line(self.statements.len()))
    }
}

/// An error's number.
type Error = u8;

enum Frame {
    Gosub(usize),
    For { head: usize, limit: f32, step: f32 },
}

pub struct Run<'a> {
    program: &'a Program,
    simple: [f32; SIMPLE.len()],
    array: [f32; BOUND + 1],
    frames: Vec<Frame>,
    pub printed: Vec<f32>,
    pub failed: bool,
}

fn integer(value: f32) -> Result<i16, Error> {
    i16::try_from(value.round() as i64).or(Err(6))
}

fn stored(name: usize, value: f32) -> Result<f32, Error> {
    if SIMPLE[name].ends_with('%') { integer(value).map(f32::from) } else { Ok(value) }
}

impl<'a> Run<'a> {
    pub fn of(program: &'a Program) -> Self {
        let mut run = Self {
            program,
            simple: Default::default(),
            array: Default::default(),
            frames: Vec::new(),
            printed: Vec::new(),
            failed: false,
        };
        let (mut here, mut jumps, mut errors, mut is_retry) = (0, 0, 0, false);
        while let Some(statement) = program.statements.get(here) {
            let jumps_now = matches!(
                statement,
                Statement::If(..) | Statement::On(..) | Statement::Gosub(_) | Statement::Next(_)
            );
            // The line that counts the jump is not the one that is tried again.
            jumps += u32::from(!std::mem::take(&mut is_retry) && jumps_now);
            if jumps > FUEL || errors > MOST_ERRORS {
                break;
            }

            here = match (run.execute(statement, here), &program.handler) {
                (Ok(next), _) => next,
                (Err(_), None) => return Self { failed: true, ..run },
                (Err(number), Some(handler)) => {
                    run.printed.push(number.into());
                    run.simple[handler.mended] = 1.0;
                    errors += 1;

                    let resume = if errors % 3 == 0 { handler.every_third } else { handler.usual };
                    is_retry = resume == Resume::Again;
                    match resume {
                        Resume::Next => here + 1,
                        Resume::Again => here,
                        Resume::At(index) => index,
                    }
                }
            };
        }
        run
    }

    fn index(&mut self, subscript: &Expr) -> Result<usize, Error> {
        let index = usize::try_from(integer(self.value(subscript)?)?).or(Err(5))?;
        if index <= BOUND { Ok(index) } else { Err(9) }
    }

    fn mishap(&self, number: Error, sign: f32) -> Result<f32, Error> {
        if self.program.handler.is_some() {
            Err(number)
        } else {
            Ok(if sign < 0.0 { -LARGEST } else { LARGEST })
        }
    }

    fn value(&mut self, expr: &Expr) -> Result<f32, Error> {
        Ok(match expr {
            Expr::Number(value) => *value,
            Expr::Simple(name) => self.simple[*name],
            Expr::Element(subscript) => self.index(subscript).map(|index| self.array[index])?,
            Expr::Call(name, operand) => match (*name, self.value(operand)?) {
                ("INT", x) => x.floor(),
                ("ABS", x) => x.abs(),
                ("SGN", x) => f32::from(i8::from(x > 0.0) - i8::from(x < 0.0)),
                ("-", x) => -x,
                (_, x) => {
                    let outer = std::mem::replace(&mut self.simple[0], x);
                    let result = self.value(&self.program.function);
                    self.simple[0] = outer;
                    result?
                }
            },
            Expr::Binary(left, operator, right) => {
                let (a, b) = (self.value(left)?, self.value(right)?);
                let result = match *operator {
                    "+" => a + b,
                    "-" => a - b,
                    "*" => a * b,
                    "/" if b == 0.0 => return self.mishap(11, a),
                    "/" => a / b,
                    "<" => -f32::from(a < b),
                    "=" => -f32::from(a == b),
                    ">=" => -f32::from(a >= b),
                    "AND" => (integer(a)? & integer(b)?).into(),
                    "OR" => (integer(a)? | integer(b)?).into(),
                    _ => (integer(a)? % integer(b)?).into(),
                };
                if result.abs() <= LARGEST { result } else { self.mishap(6, result)? }
            }
        })
    }

    /// Gives the statement that comes next.
    fn execute(&mut self, statement: &Statement, here: usize) -> Result<usize, Error> {
        match statement {
            Statement::Let(Expr::Element(subscript), value) => {
                let subscript = self.value(subscript)?;
                let value = self.value(value)?;
                self.array[self.index(&Expr::Number(subscript))?] = value;
            }
            Statement::Let(Expr::Simple(name), value) => {
                self.simple[*name] = stored(*name, self.value(value)?)?
            }
            Statement::Remark => {}
            Statement::Let(..) => unreachable!("only variables are assigned"),
            Statement::Print(value) => self.value(value).map(|value| self.printed.push(value))?,
            Statement::If(test, to) => {
                return self.value(test).map(|value| if value == 0.0 { here + 1 } else { *to });
            }
            Statement::On(value, targets) => {
                let choice = u8::try_from(integer(self.value(value)?)?).or(Err(5))?;
                return Ok(usize::from(choice)
                    .checked_sub(1)
                    .and_then(|choice| targets.get(choice).copied())
                    .unwrap_or(here + 1));
            }
            Statement::Gosub(to) => {
                self.frames.push(Frame::Gosub(here + 1));
                return Ok(*to);
            }
            Statement::Return => {
                let position =
                    self.frames.iter().rposition(|frame| matches!(frame, Frame::Gosub(_))).ok_or(3)?;
                if let Some(Frame::Gosub(next)) = self.frames.drain(position..).next() {
                    return Ok(next);
                }
            }
            Statement::For(name, [start, limit, step]) => {
                let start = stored(*name, self.value(start)?)?;
                let (limit, step) = (stored(*name, self.value(limit)?)?, stored(*name, self.value(step)?)?);
                self.simple[*name] = start;
                self.frames.push(Frame::For { head: here, limit, step });
                return Ok(self.test(*name));
            }
            Statement::Next(name) => {
                let own =
                    |frame: &Frame| matches!(frame, Frame::For { head, .. } if self.next_of(*head) == here);
                let position = self.frames.iter().rposition(own).ok_or(1)?;
                self.frames.truncate(position + 1);
                if let Frame::For { step, .. } = self.frames[position] {
                    self.simple[*name] = stored(*name, self.simple[*name] + step)?;
                }
                return Ok(self.test(*name));
            }
        }
        Ok(here + 1)
    }

    fn next_of(&self, head: usize) -> usize {
        let mut depth = 0;
        let closes = |statement: &Statement| {
            depth += i32::from(matches!(statement, Statement::For(..)))
                - i32::from(matches!(statement, Statement::Next(_)));
            depth == 0
        };
        head + self.program.statements[head..].iter().position(closes).unwrap()
    }

    /// Starts a pass of the innermost loop, or ends it.
    fn test(&mut self, name: usize) -> usize {
        let Some(&Frame::For { head, limit, step }) = self.frames.last() else {
            unreachable!("a loop is running")
        };
        if if step > 0.0 { self.simple[name] <= limit } else { self.simple[name] >= limit } {
            return head + 1;
        }
        self.frames.pop();
        self.next_of(head) + 1
    }
}
