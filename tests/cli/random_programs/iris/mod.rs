//! Makes programs in IRIS BASIC that fail often, under traps of every kind.
//!
//! Their handlers retry, go on, skip or jump away, and their subroutines skip too. Jumps enter and
//! leave loops freely, as IRIS pairs FOR and NEXT when it runs.

mod model;

use super::Sample;
use model::{BOUND, Expr, Program, Run, Statement};
use std::ops::Range;

const VARIABLES: [char; 7] = ['A', 'B', 'C', 'I', 'J', 'K', 'L'];
const LOOP_VARIABLES: [char; 3] = ['I', 'J', 'C'];
/// The program ends after this many jumps and errors, which it counts in F.
const FUEL: i64 = 60;
/// Each of the routines that follow the main part has so many lines. The first two are handlers.
const ROUTINES: usize = 4;
const ROUTINE_LINES: usize = 5;

struct Maker {
    random: fastrand::Rng,
    main_lines: usize,
    /// The share, in 24, of the lines that jump. Programs with few have the plainest Rust.
    jumpiness: u8,
}

impl Maker {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    fn place(&mut self) -> Expr {
        let name = Expr::Simple(self.pick(&VARIABLES));
        match self.random.u8(..8) {
            0 => Expr::Element(Box::new(Expr::Number(self.random.i64(0..=BOUND)))),
            1 => Expr::Element(Box::new(name)),
            _ => name,
        }
    }

    fn expr(&mut self, depth: u8) -> Expr {
        match self.random.u8(..if depth == 0 { 5 } else { 12 }) {
            0..=1 => Expr::Number(self.pick(&[0, 1, 1, 2, 3, 5, 12, -1, 100, 4097])),
            2..=4 => self.place(),
            5 => Expr::Call(self.pick(&["ABS", "SGN"]), Box::new(self.expr(depth - 1))),
            _ => {
                binary(self.expr(depth - 1), self.pick(&['+', '+', '-', '*', '/', '/']), self.expr(depth - 1))
            }
        }
    }

    fn plain(&mut self) -> Statement {
        if self.random.u8(..3) == 0 {
            Statement::Print(self.expr(2))
        } else {
            Statement::Let(self.place(), self.expr(2))
        }
    }

    fn when(&mut self, guarded: Statement) -> Statement {
        Statement::If(self.expr(1), self.pick(&["<", "=", ">=", "<>"]), self.expr(0), Box::new(guarded))
    }

    fn routine(&mut self, among: Range<usize>) -> usize {
        self.main_lines + 1 + self.random.usize(among) * ROUTINE_LINES
    }

    fn line_near(&mut self, line: usize) -> usize {
        self.random.usize(line.saturating_sub(4)..=(line + 8).min(self.main_lines))
    }

    fn trap(&mut self, line: usize) -> Statement {
        let armed = match self.random.u8(..12) {
            0 if line > 0 => return Statement::IfErr(None),
            1 => Statement::Goto(self.line_near(line + 4)),
            2 => Statement::Print(last_error(8)),
            3 => Statement::Let(Expr::Simple('B'), last_error(10)),
            _ => Statement::Gosub(self.routine(0..2)),
        };
        Statement::IfErr(Some(Box::new(armed)))
    }

    fn main_part(&mut self) -> Vec<Vec<Statement>> {
        let (mut lines, mut open) = (vec![vec![self.trap(0)]], Vec::new());
        while lines.len() < self.main_lines {
            let (line, must_close) = (lines.len(), self.main_lines - lines.len() <= open.len() + 1);
            let mut statements = Vec::from_iter((0..self.random.u8(..2)).map(|_| self.plain()));
            let last = match self.random.u8(..24) {
                choice
                    if (choice < 3 || must_close)
                        && let Some(name) = open.pop() =>
                {
                    Statement::Next(name)
                }
                3..=5 if !must_close && let Some(&name) = LOOP_VARIABLES.get(open.len()) => {
                    open.push(name);
                    let limit = if self.random.bool() { Expr::Number(3) } else { self.expr(1) };
                    Statement::For(name, [self.expr(0), limit, Expr::Number(self.pick(&[1, 1, 1, 2, -1]))])
                }
                6 => self.trap(line),
                7 => Statement::Remark,
                8..=9 => Statement::Gosub(self.routine(2..ROUTINES)),
                10..=11 => {
                    let guarded = if self.random.bool() {
                        self.plain()
                    } else {
                        Statement::Gosub(self.routine(2..ROUTINES))
                    };
                    statements.push(self.when(guarded));
                    self.plain()
                }
                choice if choice >= 24 - self.jumpiness => {
                    statements.push(burn_fuel());
                    self.jump(line)
                }
                _ => self.plain(),
            };
            statements.push(last);
            lines.push(statements);
        }
        lines.push(vec![Statement::Print(Expr::Simple('A')), Statement::End]);
        lines
    }

    fn jump(&mut self, line: usize) -> Statement {
        let (first, second) = (self.line_near(line), self.line_near(line));
        match self.random.u8(..8) {
            0 => Statement::On(self.expr(1), [first, second]),
            // Going back is for the IF that sees some fuel left.
            _ if first <= line => if_fuel("<", Statement::Goto(first)),
            _ => self.when(Statement::Goto(first)),
        }
    }

    /// It has a usual way back, and may have another.
    fn routine_lines(&mut self, is_handler: bool) -> [Vec<Statement>; ROUTINE_LINES] {
        let offsets: &[i64] = if is_handler { &[-1, -1, 0, 0, 1] } else { &[0, 0, 0, 1, 2] };
        let mended = Statement::Let(Expr::Simple(self.pick(&VARIABLES)), Expr::Simple('F'));
        let work = match is_handler {
            true => vec![Statement::Print(last_error(8)), Statement::Print(last_error(10)), mended],
            false => vec![self.plain(), self.plain()],
        };

        let every_third = |guarded| {
            let third = binary(Expr::Simple('F'), '/', Expr::Number(3));
            Statement::If(binary(third, '*', Expr::Number(3)), "=", Expr::Simple('F'), Box::new(guarded))
        };
        let mut usual = Expr::Number(self.pick(offsets));
        let other = match self.random.u8(..8) {
            0..=2 => vec![Statement::Remark],
            3 => vec![every_third(Statement::Goto(self.random.usize(1..self.main_lines)))],
            4 => {
                let set = |offset| Statement::Let(Expr::Simple('R'), offset);
                let usual = std::mem::replace(&mut usual, Expr::Simple('R'));
                vec![set(usual), every_third(set(Expr::Number(self.pick(&[-1, 0, 1]))))]
            }
            _ => vec![every_third(Statement::Return(Expr::Number(self.pick(&[-1, 0, 1, 2]))))],
        };
        [vec![burn_fuel()], vec![if_fuel(">=", Statement::End)], work, other, vec![Statement::Return(usual)]]
    }
}

fn binary(left: Expr, operator: char, right: Expr) -> Expr {
    Expr::Binary(Box::new(left), operator, Box::new(right))
}

/// 8 gives its number, and 10 its line.
fn last_error(what: i64) -> Expr {
    Expr::Call("SPC", Box::new(Expr::Number(what)))
}

fn burn_fuel() -> Statement {
    Statement::Let(Expr::Simple('F'), binary(Expr::Simple('F'), '+', Expr::Number(1)))
}

fn if_fuel(relation: &'static str, guarded: Statement) -> Statement {
    Statement::If(Expr::Simple('F'), relation, Expr::Number(FUEL), Box::new(guarded))
}

/// The first program of this series that ends, and traps some errors on its way.
pub fn sample(random: fastrand::Rng) -> Sample {
    let mut maker = Maker { random, main_lines: 0, jumpiness: 0 };
    (maker.main_lines, maker.jumpiness) = (maker.pick(&[6, 12, 20, 50]), maker.pick(&[0, 2, 5]));
    loop {
        let mut lines = maker.main_part();
        lines.extend((0..ROUTINES).flat_map(|routine| maker.routine_lines(routine < 2)));

        let program = Program { lines };
        if let Some(run) = Run::of(&program).filter(|run| run.trapped >= 2) {
            let printed = run.printed.iter().map(|&number| number as f64).collect();
            return Sample { text: program.to_string(), printed, failed: run.failed };
        }
    }
}
