//! A small part of IRIS BASIC: its text, and an interpreter that shares no code with bas2rs.
//!
//! All its numbers are whole, so that it needs no decimal arithmetic.

use std::fmt::{Display, Formatter, Result as Written};

/// The elements of V, and these, are 1% variables. The others keep 6 digits.
const NARROW: [char; 2] = ['K', 'L'];
pub const BOUND: i64 = 12;
const DEEPEST_GOSUB: usize = 8;
const MOST_STEPS: usize = 5_000;

#[derive(Clone)]
pub enum Expr {
    Number(i64),
    Simple(char),
    Element(Box<Expr>),
    Call(&'static str, Box<Expr>),
    /// `/` stands for the floor of the quotient.
    Binary(Box<Expr>, char, Box<Expr>),
}

/// A target is the index of a line.
#[derive(Clone)]
pub enum Statement {
    Let(Expr, Expr),
    Print(Expr),
    If(Expr, &'static str, Expr, Box<Statement>),
    Goto(usize),
    On(Expr, [usize; 2]),
    Gosub(usize),
    Return(Expr),
    For(char, [Expr; 3]),
    Next(char),
    IfErr(Option<Box<Statement>>),
    Remark,
    End,
}

pub struct Program {
    pub lines: Vec<Vec<Statement>>,
}

fn line_number(index: usize) -> usize {
    index * 10 + 100
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter) -> Written {
        match self {
            Self::Number(value) => write!(f, "{value}"),
            Self::Simple(name) => write!(f, "{name}"),
            Self::Element(index) => write!(f, "V[{index}]"),
            Self::Call(name, operand) => write!(f, "{name}({operand})"),
            Self::Binary(left, '/', right) => write!(f, "INT(({left})/({right}))"),
            Self::Binary(left, operator, right) => write!(f, "({left}{operator}({right}))"),
        }
    }
}

impl Display for Statement {
    fn fmt(&self, f: &mut Formatter) -> Written {
        match self {
            Self::Let(place, value) => write!(f, "LET {place}={value}"),
            Self::Print(value) => write!(f, "PRINT {value}"),
            Self::If(left, relation, right, guarded) => write!(f, "IF {left}{relation}{right} {guarded}"),
            Self::Goto(to) => write!(f, "GOTO {}", line_number(*to)),
            Self::On(value, [a, b]) => write!(f, "ON {value} GOTO {},{}", line_number(*a), line_number(*b)),
            Self::Gosub(to) => write!(f, "GOSUB {}", line_number(*to)),
            Self::Return(Expr::Number(0)) => write!(f, "RETURN"),
            Self::Return(offset) => write!(f, "RETURN {offset}"),
            Self::For(name, [a, b, c]) => write!(f, "FOR {name}={a} TO {b} STEP {c}"),
            Self::Next(name) => write!(f, "NEXT {name}"),
            Self::IfErr(Some(armed)) => write!(f, "IF ERR 0 {armed}"),
            Self::IfErr(None) => write!(f, "IF ERR 0"),
            Self::Remark => write!(f, "REM A PART"),
            Self::End => write!(f, "END"),
        }
    }
}

impl Display for Program {
    fn fmt(&self, f: &mut Formatter) -> Written {
        writeln!(f, "10 DIM 1%,K,L,V[{BOUND}],2%")?;
        for (index, line) in self.lines.iter().enumerate() {
            let statements: Vec<String> = line.iter().map(Statement::to_string).collect();
            writeln!(f, "{} {}", line_number(index), statements.join(" \\ "))?;
        }
        Ok(())
    }
}

enum Stop {
    Error(i64),
    End,
    /// The manual does not say what happens, or this interpreter cannot work it out.
    Unknown,
}

/// Where a statement is executed: its place among all statements, and that of the one that follows it.
#[derive(Clone, Copy)]
struct Site {
    here: usize,
    next: usize,
}

struct Loop {
    name: char,
    limit: i64,
    step: i64,
    body: usize,
}

#[derive(Default)]
pub struct Run<'a> {
    /// Each with the index of its line.
    statements: Vec<(usize, &'a Statement)>,
    simple: [i64; 26],
    array: [i64; BOUND as usize + 1],
    gosubs: Vec<Site>,
    loops: Vec<Loop>,
    armed: Option<&'a Statement>,
    /// The number and the line of the last error.
    last_error: (i64, i64),
    pub trapped: usize,
    pub printed: Vec<i64>,
    pub failed: bool,
}

fn narrow(value: i64) -> Result<i64, Stop> {
    if value.abs() <= 7999 { Ok(value) } else { Err(Stop::Error(15)) }
}

fn six_digits(value: i64) -> i64 {
    let unit = 10_i64.pow(value.abs().checked_ilog10().unwrap_or(0).saturating_sub(5));
    value / unit * unit
}

impl<'a> Run<'a> {
    /// `None` if the program does not end, or does something that is not known.
    pub fn of(program: &'a Program) -> Option<Self> {
        let lines = program.lines.iter().enumerate();
        let statements = lines.flat_map(|(index, line)| line.iter().map(move |it| (index, it))).collect();
        let mut run = Self { statements, ..Self::default() };

        let mut here = 0;
        for _ in 0..MOST_STEPS {
            here = match run.step(here) {
                Ok(next) => next,
                Err(Stop::End) => return Some(run),
                Err(Stop::Error(_)) => return Some(Self { failed: true, ..run }),
                Err(Stop::Unknown) => return None,
            };
        }
        None
    }

    /// Executes a statement, and in its place the armed one if it fails.
    fn step(&mut self, here: usize) -> Result<usize, Stop> {
        let &(line, statement) = self.statements.get(here).ok_or(Stop::End)?;
        let mut site = Site { here, next: here + 1 };
        match (self.execute(statement, &mut site), self.armed) {
            (Err(Stop::Error(number)), Some(armed)) => {
                self.last_error = (number, line_number(line) as i64);
                self.trapped += 1;
                self.execute(armed, &mut site)
            }
            (outcome, _) => outcome,
        }
    }

    fn start_of(&self, line: usize) -> usize {
        self.statements.partition_point(|&(own, _)| own < line)
    }

    /// Gives the statement that comes next.
    fn execute(&mut self, statement: &'a Statement, site: &mut Site) -> Result<usize, Stop> {
        match statement {
            Statement::Let(place, value) => self.assign(place, value)?,
            Statement::Print(value) => self.value(value).map(|value| self.printed.push(value))?,
            Statement::If(left, relation, right, guarded) => {
                // Until the condition is known to hold, the next line is what follows.
                site.next = self.start_of(self.statements[site.here].0 + 1);
                let order = self.value(left)?.cmp(&self.value(right)?);
                if relation.contains(["<", "=", ">"][(order as i8 + 1) as usize]) {
                    site.next = site.here + 1;
                    return self.execute(guarded, site);
                }
            }
            Statement::Goto(to) => return Ok(self.start_of(*to)),
            Statement::On(value, targets) => {
                if let choice @ (1 | 2) = self.value(value)? {
                    return Ok(self.start_of(targets[choice as usize - 1]));
                }
            }
            Statement::Gosub(_) if self.gosubs.len() == DEEPEST_GOSUB => return Err(Stop::Error(16)),
            Statement::Gosub(to) => {
                self.gosubs.push(*site);
                return Ok(self.start_of(*to));
            }
            Statement::Return(offset) => return self.leave_subroutine(offset),
            Statement::For(name, bounds) => return self.start_loop(*name, bounds, site.here),
            Statement::Next(name) => return self.next_pass(*name, site.next),
            Statement::IfErr(armed) => self.armed = armed.as_deref(),
            Statement::Remark => {}
            Statement::End => return Err(Stop::End),
        }
        Ok(site.next)
    }

    fn leave_subroutine(&mut self, offset: &Expr) -> Result<usize, Stop> {
        let offset = self.value(offset)?;
        let Site { here, next } = self.gosubs.pop().ok_or(Stop::Error(17))?;
        match offset {
            -1 => Ok(here),
            0 => Ok(next),
            // From a condition that failed, it might count from the next statement or from the next line.
            1.. if next == here + 1 => Ok(next + offset as usize),
            _ => Err(Stop::Unknown),
        }
    }

    fn start_loop(
        &mut self,
        name: char,
        [start, limit, step]: &[Expr; 3],
        here: usize,
    ) -> Result<usize, Stop> {
        self.assign(&Expr::Simple(name), start)?;
        let (limit, step) = (self.value(limit)?, self.value(step)?);
        if six_digits(limit) != limit {
            return Err(Stop::Unknown);
        }

        self.loops.retain(|running| running.name != name);
        if (limit - *self.variable(name)) * step >= 0 {
            self.loops.push(Loop { name, limit, step, body: here + 1 });
            return Ok(here + 1);
        }
        let closes =
            |(_, statement): &(usize, &Statement)| matches!(statement, Statement::Next(own) if *own == name);
        Ok(here + self.statements[here..].iter().position(closes).ok_or(Stop::Error(19))? + 1)
    }

    fn next_pass(&mut self, name: char, after: usize) -> Result<usize, Stop> {
        let position = self.loops.iter().rposition(|running| running.name == name).ok_or(Stop::Error(20))?;
        let Loop { limit, step, body, .. } = self.loops[position];
        let value = *self.variable(name) + step;
        if six_digits(value) != value {
            return Err(Stop::Unknown);
        }

        *self.variable(name) = value;
        let goes_on = (limit - value) * step >= 0;
        self.loops.truncate(position + usize::from(goes_on));
        Ok(if goes_on { body } else { after })
    }

    fn variable(&mut self, name: char) -> &mut i64 {
        &mut self.simple[name as usize - 'A' as usize]
    }

    fn index(&mut self, subscript: &Expr) -> Result<usize, Stop> {
        let index = self.value(subscript)?;
        if (0..=BOUND).contains(&index) { Ok(index as usize) } else { Err(Stop::Error(28)) }
    }

    fn assign(&mut self, place: &Expr, value: &Expr) -> Result<(), Stop> {
        match place {
            Expr::Simple(name) if NARROW.contains(name) => {
                *self.variable(*name) = narrow(self.value(value)?)?
            }
            Expr::Simple(name) => *self.variable(*name) = six_digits(self.value(value)?),
            Expr::Element(subscript) => match (self.index(subscript), self.value(value).and_then(narrow)) {
                // Which of the two errors comes first is not known.
                (Err(_), Err(_)) => return Err(Stop::Unknown),
                (index, value) => self.array[index?] = value?,
            },
            _ => unreachable!("only variables are assigned"),
        }
        Ok(())
    }

    fn value(&mut self, expr: &Expr) -> Result<i64, Stop> {
        let value = match expr {
            Expr::Number(value) => *value,
            Expr::Simple(name) => *self.variable(*name),
            Expr::Element(subscript) => self.index(subscript).map(|index| self.array[index])?,
            Expr::Call(name, operand) => match (*name, self.value(operand)?) {
                ("ABS", x) => x.abs(),
                ("SGN", x) => x.signum(),
                ("SPC", 8) => self.last_error.0,
                _ => self.last_error.1,
            },
            Expr::Binary(left, operator, right) => match (self.value(left)?, operator, self.value(right)?) {
                (a, '+', b) => a + b,
                (a, '-', b) => a - b,
                (a, '*', b) => a * b,
                (_, _, 0) => return Err(Stop::Error(15)),
                (a, _, b) => (a * b.signum()).div_euclid(b.abs()),
            },
        };
        // Up to here, 14 digits lose nothing that matters.
        if value.abs() < 1_000_000_000 { Ok(value) } else { Err(Stop::Unknown) }
    }
}
