//! Adds the probes with which `test` counts statements and watches comparisons. No other translation has any.

use super::builder::Lowerer;
use super::outline::{PerStep, StepId};
use super::rules::Declarations;
use crate::ir::{Expr, Op, Type, common};
use crate::syntax::ast::{self, Input, InputItem, Kind, Role};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Probes {
    #[default]
    None,
    /// For coverage.
    Statements,
    /// Those, and the operands of each comparison, for exploring.
    Comparisons,
}

impl Probes {
    /// The Cargo feature of the runtime that goes with them.
    pub fn feature(self) -> Option<&'static str> {
        match self {
            Self::None => None,
            Self::Statements => Some("probes"),
            Self::Comparisons => Some("explore"),
        }
    }
}

/// A statement that is counted.
#[derive(Debug, Clone)]
pub struct Probe {
    /// What the running program calls it.
    pub number: usize,
    /// Its first byte in the text that was lowered.
    pub offset: usize,
    pub line: u32,
    pub clues: Clues,
}

/// What a statement tells a search for replies.
#[derive(Debug, Clone, Default)]
pub struct Clues {
    /// The probes that it chooses between.
    pub branches: Vec<usize>,
    /// For each value that it asks for, whether that is a string.
    pub fields: Vec<bool>,
    /// Its constants. A READ has those of the DATA.
    pub numbers: Vec<f64>,
    pub texts: Vec<String>,
}

/// Of a long pool of DATA, only so many items are clues.
const MOST_DATA: usize = 200;

impl Lowerer<'_> {
    pub(super) fn add_probes(&mut self) {
        if self.options.probes == Probes::None {
            return;
        }

        let mut unused = self.findings.first_probe + self.findings.probes.len()..;
        let numbers = self.outline.map(|kind| self.is_executed(kind).then(|| unused.next()).flatten());
        for (step, number) in numbers.iter().filter_map(|(step, number)| Some((step, (*number)?))) {
            let (offset, line) = (self.outline[step].span.start, self.outline[step].line.number);
            let clues = match self.options.probes {
                Probes::Comparisons => self.clues(step, &numbers),
                _ => Clues::default(),
            };
            self.findings.probes.push(Probe { number, offset, line, clues });

            let probe = common::probe_statement(Expr::whole(number as i64)).on_line(line);
            let holder = self.holder(step);
            self.unit[holder].statements.insert(0, probe);
        }
    }

    /// A DEF counts, as its function is called.
    fn is_executed(&self, kind: &Kind) -> bool {
        match kind {
            Kind::Remark(_) | Kind::Data { .. } | Kind::Sub { .. } | Kind::Time(_) | Kind::Library => false,
            Kind::Dim(_) | Kind::OptionBase(_) => self.rules.declarations == Declarations::Executed,
            _ => !kind.has_role(Role::Directive),
        }
    }

    /// Must come after the dialect's last pass, which may go by the shapes of operands.
    pub(super) fn watch_comparisons(&mut self) {
        if self.options.probes != Probes::Comparisons {
            return;
        }

        let of_strings = [self.rules.strings.compare, self.rules.strings.equal];
        let mut watch = |expr: &mut Expr| {
            let compares = match expr.op {
                Op::Runtime(runtime_fn) => of_strings.contains(&Some(*runtime_fn)),
                Op::Compare(_) => true,
                _ => false,
            };
            if let (true, [left, right]) = (compares, &mut expr.args[..])
                && left.ty == right.ty
            {
                (*left, *right) = (watched(left.take(), false), watched(right.take(), true));
            }
        };
        for expr in self.unit.blocks.iter_mut().flat_map(|block| block.exprs_mut()) {
            expr.walk_mut(&mut watch);
        }
    }

    fn clues(&self, step: StepId, numbers: &PerStep<Option<usize>>) -> Clues {
        let kind = self.outline[step].kind;
        let mut clues = Clues::default();

        let choices: Vec<StepId> = match kind {
            Kind::If { .. } => self.outline[step].branches.to_vec(),
            Kind::On { targets, .. } => {
                targets.iter().filter_map(|it| self.outline.step_of(it.line)).collect()
            }
            _ => Vec::new(),
        };
        let first_probe = |from: StepId| numbers.values().skip(from.index()).flatten().next().copied();
        clues.branches = choices.into_iter().filter_map(first_probe).collect();

        match kind.without_mat().0 {
            Kind::Input(input) => clues.fields = self.fields(input),
            Kind::Read { .. } => self.add_data(&mut clues),
            // What is printed is seen as the program runs.
            Kind::Print { .. } => {}
            _ => kind.walk_exprs(&mut |expr| {
                clues.numbers.extend(expr.constant());
                clues.texts.extend(expr.literal().map(str::to_owned));
            }),
        }
        clues
    }

    fn fields(&self, input: &Input) -> Vec<bool> {
        let is_text = |target: &ast::Expr| target.name().is_some_and(|name| self.type_of(name) == Type::Text);
        let field = |item: &InputItem| match item {
            InputItem::Target(target) => Some(input.whole_lines || target.is_text() || is_text(target)),
            _ => None,
        };
        input.items.iter().filter_map(field).collect()
    }

    fn add_data(&self, clues: &mut Clues) {
        let pools = self.outline.kinds().filter_map(|(_, kind)| match kind {
            Kind::Data { items, .. } => Some(items),
            _ => None,
        });
        for datum in pools.flatten().take(MOST_DATA) {
            match datum.number.as_deref() {
                Some((_, numeral)) => clues.numbers.push(numeral.value()),
                None => clues.texts.push(datum.text.clone()),
            }
        }
    }
}

fn watched(operand: Expr, is_right: bool) -> Expr {
    let probe = match operand.ty {
        Type::Number(_) => common::PROBE_NUMBER,
        Type::Integer => common::PROBE_WHOLE,
        Type::Text => common::PROBE_TEXT,
        _ => return operand,
    };
    let ty = operand.ty.clone();
    probe.call_giving([Expr::bool(is_right), operand], ty)
}
