//! On any graph, the structured routines take the same path as the graph itself.

use super::{Jump, LoopKind, Node, Structured, structure};
use crate::flow;
use crate::ir::{
    Block, BlockId, Exit, Expr, Home, Op, Relation, Routine, RoutineId, RoutineKind, RuntimeFn, Switch,
    SwitchKind, Type, Unit, VarId,
};
use proptest::prelude::*;
use std::collections::HashMap;

const MOST_VISITS: usize = 150;

/// Each block reports its visit, and tosses a coin where it has a choice.
fn graph(exits: &[(u8, usize, usize, usize)]) -> Unit {
    let mut unit = Unit { is_main: true, ..Unit::default() };
    let toss = |sides, ty| Expr::call(RuntimeFn::for_test("toss"), vec![Expr::whole(sides)], ty);
    for (order, &(kind, a, b, c)) in exits.iter().enumerate() {
        let line = order as u32 + 1;
        let [a, b, c, next] = [a, b, c, order + 1].map(|target| BlockId::new(target % exits.len()));
        let exit = match kind {
            0..=2 => Exit::Goto(next),
            3..=4 => Exit::Goto(a),
            5..=10 => Exit::branch(toss(2, Type::Bool), a, next),
            11 => Exit::switch(Switch {
                selector: toss(3, Type::Integer),
                cases: vec![(1, a), (2, b)],
                default: c,
                kind: SwitchKind::Written,
            }),
            12..=15 => Exit::Gosub { target: a, next, line },
            16..=18 => Exit::Return(line),
            _ => Exit::End,
        };
        let visit = Expr::run(RuntimeFn::for_test("visit"), vec![Expr::whole(line.into())]);
        // A block without statements lets neighbouring tests merge.
        let statements = if kind == 10 { Vec::new() } else { vec![visit.on_line(line)] };
        unit.add_block(Block { statements, exit, line, order: order as u32, source: None });
    }
    let entry = unit.add_beside(BlockId::new(0), Vec::new(), Exit::Goto(BlockId::new(0)));
    unit.add_routine(Routine::new(RoutineKind::Body, entry));
    unit
}

#[derive(Debug, PartialEq)]
enum Leaving {
    By(Jump),
    StrayReturn(i64),
    OutOfTime,
}

#[derive(Default)]
struct Machine {
    coin: u64,
    path: Vec<i64>,
    values: HashMap<VarId, i64>,
    /// Each call of a routine has its own explicit stack of GOSUBs.
    stacks: Vec<Vec<i64>>,
}

impl Machine {
    fn record(&mut self, event: i64) -> Result<i64, Leaving> {
        self.path.push(event);
        if self.path.len() < MOST_VISITS { Ok(event.abs()) } else { Err(Leaving::OutOfTime) }
    }

    fn value(&mut self, code: &Structured, expr: &Expr) -> Result<i64, Leaving> {
        Ok(match (&expr.op, &expr.args[..]) {
            (Op::Bool(value), _) => (*value).into(),
            (Op::Integer(value), _) => *value,
            (Op::Variable(variable), _) => self.values.get(variable).copied().unwrap_or(0),
            (Op::Symbol(some), _) => some.trim_matches(|c: char| !c.is_ascii_digit()).parse().unwrap(),
            (Op::Jumped, [Expr { op: Op::Function(routine), .. }]) => match self.call(code, *routine) {
                Err(Leaving::By(Jump::Escape { code: line, .. })) => line.into(),
                outcome => outcome.map(|()| -1)?,
            },
            (Op::Not, [operand]) => 1 - self.value(code, operand)?,
            (Op::Logic { and, .. }, [left, right]) => match self.value(code, left)? {
                first if (first == 1) == *and => self.value(code, right)?,
                first => first,
            },
            (Op::Compare(relation), [left, right]) => {
                ((self.value(code, left)? == self.value(code, right)?) == (*relation == Relation::Equal))
                    .into()
            }
            (Op::Assign, [place, value]) => {
                let value = self.value(code, value)?;
                self.values.insert(place.variable().unwrap(), value);
                value
            }
            (Op::Runtime(runtime_fn), args) => {
                let last = args
                    .last()
                    .filter(|last| last.op != Op::Mutable)
                    .map(|last| self.value(code, last))
                    .transpose()?;
                self.call_runtime(runtime_fn.name, last.unwrap_or(expr.line.into()))?
            }
            _ => panic!("{expr:?} has no place in a graph of jumps"),
        })
    }

    fn call_runtime(&mut self, name: &str, argument: i64) -> Result<i64, Leaving> {
        match name {
            "visit" => self.record(argument),
            "toss" => {
                self.coin = self.coin.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
                self.record(-((self.coin >> 40) as i64 % argument))
            }
            "push" => {
                self.stacks.last_mut().unwrap().push(argument);
                Ok(0)
            }
            "pop" => Ok(self.stacks.last_mut().unwrap().pop().unwrap_or(0)),
            "abandon_gosub" => Ok(0),
            _ => Err(Leaving::StrayReturn(argument)),
        }
    }

    fn follow_graph(&mut self, code: &Structured) -> Result<(), Leaving> {
        let unit = &code.unit;
        let (mut here, mut pending) = (unit[RoutineId::BODY].entry, Vec::new());
        loop {
            unit[here].statements.iter().try_for_each(|statement| self.value(code, statement).map(drop))?;
            here = match &unit[here].exit {
                Exit::Goto(next) => *next,
                Exit::Branch { condition, yes, no } => *[no, yes][self.value(code, condition)? as usize],
                Exit::Switch(switch) => {
                    let value = self.value(code, &switch.selector)?;
                    switch.cases.iter().find(|case| case.0 == value).map_or(switch.default, |case| case.1)
                }
                Exit::Gosub { target, next, .. } => {
                    pending.push(*next);
                    *target
                }
                Exit::Return(line) => pending.pop().ok_or(Leaving::StrayReturn((*line).into()))?,
                _ => return Ok(()),
            };
        }
    }

    fn call(&mut self, code: &Structured, routine: RoutineId) -> Result<(), Leaving> {
        self.stacks.push(Vec::new());
        let outcome = self.run(code, &code.bodies[routine]);
        self.stacks.pop();
        if outcome == Err(Leaving::By(Jump::Return)) { Ok(()) } else { outcome }
    }

    fn run(&mut self, code: &Structured, body: &[Node]) -> Result<(), Leaving> {
        body.iter().try_for_each(|node| self.step(code, node))
    }

    fn step(&mut self, code: &Structured, node: &Node) -> Result<(), Leaving> {
        match node {
            Node::Do(expr) | Node::Fail(expr) => self.value(code, expr).map(drop),
            Node::If { condition, then, otherwise } => {
                let branch = if self.value(code, condition)? == 1 { then } else { otherwise };
                self.run(code, branch)
            }
            Node::Match { selector, arms } => {
                let value = self.value(code, selector)?;
                self.run(
                    code,
                    &arms.iter().find(|arm| arm.values.contains(&value)).or(arms.last()).unwrap().body,
                )
            }
            Node::Call { call, escapes } => match self.call(code, call.routine) {
                Err(Leaving::By(Jump::Escape { code: to, .. }))
                    if call.escapes.iter().any(|escape| escape.0 == to) =>
                {
                    let arm = escapes.iter().find(|arm| arm.values.contains(&to.into()));
                    arm.map_or(Ok(()), |arm| self.run(code, &arm.body))
                }
                outcome => outcome,
            },
            Node::Block { label, body } => match self.run(code, body) {
                Err(Leaving::By(Jump::Break(left))) if left == *label => Ok(()),
                outcome => outcome,
            },
            Node::Loop { label, kind, body } => loop {
                if let LoopKind::While(condition) = kind
                    && self.value(code, condition)? == 0
                {
                    return Ok(());
                }
                match self.run(code, body) {
                    Err(Leaving::By(Jump::Break(left))) if left == *label => return Ok(()),
                    Err(Leaving::By(Jump::Continue(again))) if again == *label => {}
                    outcome => outcome?,
                }
            },
            Node::Jump(jump) => Err(Leaving::By(*jump)),
            Node::Return(_) | Node::Let { .. } | Node::Value(_) => {
                panic!("there are no functions and no locals")
            }
        }
    }
}

proptest! {
    #![proptest_config(crate::seeded(1500))]

    #[test]
    fn the_tree_takes_the_path_of_the_graph(exits in prop::collection::vec((0..20_u8, 0..40_usize, 0..40_usize, 0..40_usize), 1..40)) {
        let original = graph(&exits);
        let mut divided = original.clone();
        flow::divide(&mut divided);
        divided.variables.iter_mut().for_each(|variable| variable.home = Home::Field);
        let code = structure(divided);
        let original = Structured { unit: original, bodies: Default::default() };
        for coin in 0..6 {
            let [mut on_graph, mut on_tree] = [coin; 2].map(|coin| Machine { coin, ..Machine::default() });
            let expected = on_graph.follow_graph(&original);
            let outcome = on_tree.call(&code, RoutineId::BODY);
            prop_assert_eq!(on_tree.path, on_graph.path);
            prop_assert_eq!(if outcome == Err(Leaving::By(Jump::End)) { Ok(()) } else { outcome }, expected);
        }
    }
}
