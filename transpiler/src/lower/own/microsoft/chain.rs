//! CHAIN, COMMON, RUN and CLEAR, which deal with all the variables at once.
//!
//! Those are known only when every statement has been lowered, so each leaves a block to be filled.

use super::arrays;
use crate::diagnostic::Code;
use crate::digraph;
use crate::ir::{BlockId, Exit, Expr, Meaning, RuntimeFn, Switch, SwitchKind, Type, VarId};
use crate::lower::builder::{Lowered, Lowerer};
use crate::lower::catalog::program_name;
use crate::lower::variables::Key;
use crate::syntax::ast::{self, ExprKind, Kind};
use std::collections::BTreeSet;

/// The name under which OPTION BASE travels, which no variable can have.
const BASE_LABEL: &str = "OPTION BASE";

#[derive(Default)]
pub struct Pending {
    /// Each CHAIN's block, and whether it passes every variable.
    chains: Vec<(BlockId, bool)>,
    clears: Vec<BlockId>,
    /// What COMMON lists, with a rank of 1 for any array.
    common: BTreeSet<Key>,
}

fn pending<'a>(lowerer: &'a mut Lowerer) -> &'a mut Pending {
    &mut lowerer.interpreted.microsoft.pending
}

/// Whether a CHAIN to this program may bring a variable or an array of this name.
pub fn may_arrive(lowerer: &Lowerer, key: &Key) -> bool {
    lowerer.interpreted.microsoft.arriving.as_ref().is_none_or(|names| names.contains(&key.base))
}

/// Whether a CHAIN to this program may bring anything.
pub fn receives(lowerer: &Lowerer) -> bool {
    lowerer.interpreted.microsoft.arriving.as_ref().is_none_or(|names| !names.is_empty())
}

/// The CLEARs that may find something to clear, which the usual one at a program's start does not.
pub fn clearing_steps(lowerer: &Lowerer) -> BTreeSet<usize> {
    let is_idle = |kind: &Kind| match kind {
        Kind::Remark(_)
        | Kind::Goto(_)
        | Kind::Gosub(_)
        | Kind::Return
        | Kind::DefType(..)
        | Kind::Data { .. }
        | Kind::List("CLEAR", _) => true,
        Kind::Print { .. } | Kind::Command(..) => {
            let mut is_plain = true;
            kind.walk_exprs(&mut |expr| is_plain &= expr.name().is_none());
            is_plain
        }
        _ => false,
    };
    let receives = receives(lowerer);
    let busy = lowerer.outline.kinds().filter(|(_, kind)| receives || !is_idle(kind)).map(|(step, _)| step);
    let after_work = digraph::reachable(&lowerer.interpreted.paths.filtered(|_| true), busy);
    let clears = lowerer
        .outline
        .kinds()
        .filter(|&(step, kind)| matches!(kind, Kind::List("CLEAR", _)) && after_work[step]);
    clears.map(|(step, _)| step).collect()
}

pub fn statement(lowerer: &mut Lowerer, kind: &Kind) -> Lowered<bool> {
    match kind {
        Kind::List("COMMON", names) => {
            for listed in names {
                let rank = usize::from(matches!(listed.kind, ExprKind::Array(..)));
                let key = listed.name().map(|name| Key { rank, ..lowerer.own.key(lowerer, name) });
                pending(lowerer).common.extend(key);
            }
        }
        Kind::List("CLEAR", _) => {
            lowerer.run(RuntimeFn::function("clear").effect(), Vec::new());
            if lowerer.interpreted.microsoft.clears.contains(&lowerer.step) {
                lowerer.restore(None)?;
                lowerer.forget_loops()?;
                let block = lowerer.block;
                pending(lowerer).clears.push(block);
            }
        }
        Kind::Chain { program, line, all, .. } => {
            let block = lowerer.unguarded_rest();
            pending(lowerer).chains.push((block, *all));
            lowerer.block = block;
            lowerer.block = lowerer.next_block();
            let name = successor(lowerer, program)?;
            let line = line.as_ref().map_or(Ok(Expr::whole(0)), |line| lowerer.count(line))?;
            leave_by(lowerer, "chain", vec![name, line]);
        }
        Kind::Run(_, Some(program)) => run(lowerer, program, false)?,
        Kind::List("RUN R", program) => run(lowerer, &program[0], true)?,
        Kind::Run(line, None) => match line.as_ref().map(|line| lowerer.target_step(line)).transpose()? {
            Some(Err(fault)) => lowerer.leave(Exit::Fail(lowerer.failure(fault, Type::Unit))),
            _ => leave_by(
                lowerer,
                "run_again",
                vec![Expr::whole(line.as_ref().map_or(0, |line| line.line.into()))],
            ),
        },
        _ => return Ok(false),
    }
    Ok(true)
}

fn successor(lowerer: &mut Lowerer, program: &ast::Expr) -> Lowered<Expr> {
    lowerer.note_chain(program_name(program), &program.span);
    lowerer.text(program)
}

fn run(lowerer: &mut Lowerer, program: &ast::Expr, keeps_files: bool) -> Lowered {
    successor(lowerer, program)
        .map(|name| leave_by(lowerer, "run_program", vec![name, Expr::whole(0), Expr::bool(keeps_files)]))
}

fn leave_by(lowerer: &mut Lowerer, runtime_fn: &'static str, args: Vec<Expr>) {
    lowerer.leave(Exit::Fail(Expr::run(RuntimeFn::action(runtime_fn), args)));
}

/// Lets CHAIN and RUN start the program at the lines that they name.
pub fn choose_start(lowerer: &mut Lowerer) {
    let lines = lowerer.catalog.start_lines(lowerer.index);
    if lines.as_ref().is_some_and(Vec::is_empty) {
        return;
    }
    let kind = if lines.is_some() { SwitchKind::Written } else { SwitchKind::Dispatch };
    let start = |step: usize| (i64::from(lowerer.outline.steps[step].line.number), BlockId(step));
    let mut cases: Vec<(i64, BlockId)> =
        lowerer.interpreted.paths.roots.iter().copied().map(start).filter(|case| case.0 != 0).collect();
    cases.insert(0, (0, BlockId(0)));
    let default = lowerer.failing_block(Code::MissingLine);
    let selector = Expr::call(RuntimeFn::function("start_line").effect(), Vec::new(), Type::Integer);
    lowerer.leave(Exit::Switch(Switch { selector, cases, default, kind }));
}

/// Gives a variable what it has before its first use.
pub fn reset(lowerer: &mut Lowerer, variable: VarId) {
    let value = match lowerer.unit[variable].ty.clone() {
        Type::Integer => Expr::whole(0),
        Type::Number(number) => Expr::number(0.0, number),
        Type::Text => Expr::text(""),
        ty @ Type::Array(_) => {
            Expr::call(RuntimeFn::function("Array::default").means(Meaning::Zeros(0.0)), Vec::new(), ty)
        }
        ty => Expr::call(RuntimeFn::function("Field::default"), Vec::new(), ty),
    };
    lowerer.set(variable, value);
}

/// The name under which a variable travels. It shows an array's rank, as each rank has its own variable.
fn label(key: &Key) -> Expr {
    let shape = key.rank.checked_sub(1).map(|commas| format!("({})", ",".repeat(commas)));
    Expr::text(format!("{}{}{}", key.base, key.sign.unwrap_or('!'), shape.unwrap_or_default()))
}

/// A variable as COMMON lists it.
fn listed(key: &Key) -> Key {
    Key { rank: key.rank.min(1), ..key.clone() }
}

pub fn finish(lowerer: &mut Lowerer) {
    let Pending { chains, clears, common } = std::mem::take(pending(lowerer));
    let variables: Vec<(Key, VarId)> =
        lowerer.variables.known.iter().map(|(key, &id)| (key.clone(), id)).collect();
    let in_block = |lowerer: &mut Lowerer, block: BlockId| {
        (lowerer.step, lowerer.block) = (lowerer.unit[block].order, block)
    };
    in_block(lowerer, lowerer.prologue);
    for (key, variable) in &variables {
        if may_arrive(lowerer, key) {
            lowerer.run(
                RuntimeFn::function("receive").effect(),
                vec![label(key), lowerer.unit.read(*variable).mutable()],
            );
        }
    }
    let base = arrays::base(lowerer);
    if !base.is_constant() && arrays::may_inherit_base(lowerer) {
        lowerer.run(
            RuntimeFn::function("receive").effect(),
            vec![Expr::text(BASE_LABEL), base.clone().mutable()],
        );
    }
    for (block, all) in chains {
        in_block(lowerer, block);
        if all {
            lowerer.run(RuntimeFn::function("pass_on_all").effect(), Vec::new());
        }
        if (all || !common.is_empty()) && base.constant() != Some(0.0) {
            let pass = RuntimeFn::function("pass_number").effect().takes_whole();
            lowerer.run(pass, vec![Expr::text(BASE_LABEL), base.clone()]);
        }
        for key in common.iter().filter(|key| !all && variables.iter().all(|(own, _)| listed(own) != **key)) {
            lowerer.run(RuntimeFn::function("pass_on").effect(), vec![label(key)]);
        }
        for (key, variable) in variables.iter().filter(|(key, _)| all || common.contains(&listed(key))) {
            let value = lowerer.unit.read(*variable);
            let pass = if value.ty.is_numeric() {
                "pass_number"
            } else if value.ty == Type::Text {
                "pass_text"
            } else {
                "pass"
            };
            lowerer.run(RuntimeFn::function(pass).effect().takes_whole(), vec![label(key), value]);
        }
    }
    for block in clears {
        in_block(lowerer, block);
        let hidden: Vec<VarId> = lowerer.functions.choices().chain(arrays::hidden_state(lowerer)).collect();
        variables
            .iter()
            .map(|&(_, variable)| variable)
            .chain(hidden)
            .for_each(|variable| reset(lowerer, variable));
    }
}
