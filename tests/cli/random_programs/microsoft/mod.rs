//! Makes programs in Microsoft BASIC.
//!
//! They are made to tempt the analysis: whole numbers that stop being whole, subscripts near their
//! bounds, loops that change their own variable, and jumps into and out of subroutines.
//! Half of them are long enough to be divided into sections.

mod model;

use super::Sample;
use model::{BOUND, Expr, Handler, Program, Resume, Run, SIMPLE, Statement};
use std::ops::Range;

struct Maker(fastrand::Rng);

impl Maker {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.0.usize(..choices.len())]
    }

    fn number(&mut self) -> Expr {
        Expr::Number(self.pick(&[0.0, 1.0, 1.0, 2.0, 2.0, 3.0, 5.0, 7.0, 12.0, -1.0, 0.5, 100.0, 4097.0]))
    }

    fn place(&mut self) -> Expr {
        let name = Expr::Simple(self.0.usize(..SIMPLE.len()));
        let folded = |value| binary(value, "AND", Expr::Number(7.0));
        match self.0.u8(..12) {
            0 => Expr::Element(Box::new(Expr::Number(self.0.usize(..=BOUND) as f32))),
            1 => Expr::Element(Box::new(folded(name))),
            2 => Expr::Element(Box::new(Expr::Simple(self.0.usize(3..6)))),
            _ => name,
        }
    }

    fn expr(&mut self, depth: u8, calls: bool) -> Expr {
        let choice = self.0.u8(..if depth == 0 { 5 } else { 18 });
        let mut operand = || self.expr(depth - 1, calls);
        match choice {
            0..=1 => self.number(),
            2..=4 => self.place(),
            5..=7 => Expr::Call(
                ["INT", "ABS", "SGN", "-", "FNA"][self.0.usize(..4 + usize::from(calls))],
                Box::new(self.expr(depth - 1, calls)),
            ),
            8 => Expr::Call("INT", Box::new(binary(operand(), "/", Expr::Number(3.0)))),
            9 => binary(operand(), "MOD", Expr::Number(5.0)),
            _ => binary(
                operand(),
                self.pick(&["+", "+", "+", "-", "-", "*", "/", "<", "AND", "OR"]),
                self.expr(depth - 1, calls),
            ),
        }
    }

    fn test(&mut self) -> Expr {
        let relation = binary(self.expr(1, true), self.pick(&["<", "=", ">="]), self.expr(0, true));
        if self.0.u8(..4) == 0 { binary(relation, self.pick(&["AND", "OR"]), self.test()) } else { relation }
    }

    fn program(&mut self) -> Program {
        let (mut statements, mut open, mut around) = (Vec::new(), Vec::new(), Vec::new());
        let is_long = self.0.bool();
        let length = self.0.usize(if is_long { 60..130 } else { 8..45 });
        // A long program keeps its subroutines at the end, and its jumps short.
        let (subroutines, reach) = if is_long { (length - 12, 12) } else { (0, length * 2) };
        while statements.len() < length || !open.is_empty() {
            around.push(open.clone());
            let statement = match self.0.u8(..24) {
                choice
                    if (choice < 4 || statements.len() >= length)
                        && let Some((_, name)) = open.pop() =>
                {
                    Statement::Next(name)
                }
                4..=6 if open.len() < 3 => {
                    open.push((statements.len(), 3 + open.len()));
                    let step = Expr::Number(self.pick(&[1.0, 1.0, 1.0, 2.0, -1.0, 1.5]));
                    Statement::For(open.len() + 2, [self.expr(0, false), self.expr(1, true), step])
                }
                7..=9 => Statement::If(self.test(), 0),
                10 => Statement::On(Expr::Call("ABS", Box::new(self.expr(1, true))), [0, 0]),
                11..=12 => Statement::Gosub(0),
                13 if statements.len() > subroutines.max(length / 2) => Statement::Return,
                14..=15 if is_long => Statement::Remark,
                13..=17 => Statement::Print(self.expr(2, true)),
                _ => Statement::Let(self.place(), self.expr(2, true)),
            };
            statements.push(statement);
        }
        around.push(Vec::new());
        for (index, statement) in statements.iter_mut().enumerate() {
            // No jump enters a loop, and a GOSUB leaves them all.
            let mut target = |from: &[(usize, usize)], places: Range<usize>| {
                let places = places.start..places.end.min(around.len());
                self.pick(&Vec::from_iter(places.filter(|&to| from.starts_with(&around[to]))))
            };
            let (near, called) = (index.saturating_sub(reach / 3)..index + reach, subroutines..usize::MAX);
            match statement {
                Statement::If(_, to) => *to = target(&around[index], near),
                Statement::On(_, targets) => targets.fill_with(|| target(&around[index], near.clone())),
                Statement::Gosub(to) => *to = target(&[], called.clone()).max(target(&[], called)),
                _ => {}
            }
        }

        let outside_loops = Vec::from_iter((0..around.len()).filter(|&index| around[index].is_empty()));
        let handler = self.0.bool().then(|| {
            let ways = [Resume::Next, Resume::Again, Resume::At(self.pick(&outside_loops))];
            Handler {
                usual: self.pick(&ways),
                every_third: self.pick(&ways),
                mended: self.0.usize(..SIMPLE.len()),
            }
        });
        Program { statements, function: self.expr(2, false), handler }
    }
}

fn binary(left: Expr, operator: &'static str, right: Expr) -> Expr {
    Expr::Binary(Box::new(left), operator, Box::new(right))
}

pub fn sample(random: fastrand::Rng) -> Sample {
    let program = Maker(random).program();
    let Run { printed, failed, .. } = Run::of(&program);
    Sample { text: program.to_string(), printed: printed.into_iter().map(f64::from).collect(), failed }
}
