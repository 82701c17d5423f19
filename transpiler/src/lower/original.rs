//! Warnings where the original machine's arithmetic can be seen to go another way than the host's.

use super::builder::Lowerer;
use crate::diagnostic::{Code, Span};
use crate::ir::{Expr, NumberForm, Op};
use std::ops::{Add, Neg};

/// Longer loops are not counted, so that checking stays quick.
const MOST_PASSES: usize = 20_000;
/// Nor are any, once a program's have had this many in all.
const MOST_PASSES_IN_ALL: usize = 500_000;
/// Above this, a constant is seldom meant to be exact.
const LARGEST_COUNT: f64 = 1e10;

/// The original's arithmetic, as far as the warnings need it. Constants are in Rust's syntax.
#[derive(Clone, Copy)]
pub struct Machine {
    /// Of a FOR loop with this start, limit and step.
    pub passes: fn([&str; 3]) -> usize,
    pub value: fn(&str) -> f64,
}

/// The passes of a FOR loop in numbers that `literal` reads, and that `store` puts in a variable.
pub fn passes<N>(bounds: [&str; 3], literal: fn(&str) -> N, store: fn(N) -> N) -> usize
where
    N: Copy + Default + PartialOrd + Add<Output = N> + Neg<Output = N>,
{
    let [start, limit, step] =
        bounds.map(|text| text.strip_prefix('-').map_or_else(|| literal(text), |it| -literal(it)));
    let is_within = |value: &N| if step >= N::default() { *value <= limit } else { *value >= limit };
    std::iter::successors(Some(start), |&value| Some(store(value + step)))
        .take_while(is_within)
        .take(MOST_PASSES)
        .count()
}

fn spelling(constant: &Expr) -> Option<String> {
    match &constant.op {
        Op::Number(numeral) => Some(numeral.digits.to_string()),
        Op::Negate => Some(format!("-{}", spelling(&constant.args[0])?)),
        _ => None,
    }
}

impl Lowerer<'_> {
    /// It is known only for a value in the usual precision, and of no interest if it is in use.
    fn original_machine(&self, value: &Expr) -> Option<Machine> {
        let is_usual = self.file.mode == Default::default() && value.ty == self.number_type();
        self.dialect.original_machine().filter(|_| is_usual)
    }

    pub(super) fn compare_passes(&mut self, bounds: [&Expr; 3]) {
        let Some(machine) = self.original_machine(bounds[0]) else { return };
        let [Some(start), Some(limit), Some(step)] = bounds.map(spelling) else { return };
        if (bounds[0].range.whole && bounds[2].range.whole) || self.passes_compared > MOST_PASSES_IN_ALL {
            return;
        }

        let bounds = [&*start, &*limit, &*step];
        let here = match self.number.form {
            NumberForm::F32 => passes(bounds, |text| text.parse::<f32>().unwrap_or_default(), |it| it),
            _ => passes(bounds, |text| text.parse::<f64>().unwrap_or_default(), |it| it),
        };
        let there = (machine.passes)(bounds);
        self.passes_compared += here.max(there);

        if here != there && here.max(there) < MOST_PASSES {
            let message = format!("this loop makes {here} passes, and made {there} in {}", self.rules.title);
            _ = self.fault(Code::OtherArithmetic, &self.span(), message);
        }
    }

    /// Warns of a whole constant that the original could not hold.
    pub(super) fn compare_constant(&mut self, constant: &Expr, span: &Span) {
        let (Some(machine), Op::Number(here)) = (self.original_machine(constant), &constant.op) else {
            return;
        };
        if !constant.range.is_whole_up_to(LARGEST_COUNT) || here.value < 1e7 {
            return;
        }
        let there = (machine.value)(&here.digits);
        if there != here.value {
            _ = self.fault(
                Code::OtherArithmetic,
                span,
                format!("this constant was {there} in {}", self.rules.title),
            );
        }
    }
}
