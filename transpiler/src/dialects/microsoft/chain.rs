//! CHAIN, COMMON, RUN and CLEAR, which deal with all the variables at once.
//!
//! Those are known only when every statement has been lowered, so each leaves a block to be filled.

use super::lower::{state, state_mut};
use super::statement::Statement;
use super::{arrays, rt};
use crate::diagnostic::Code;
use crate::ir::{BlockId, Exit, Expr, Meaning, Switch, SwitchKind, Type, VarId};
use crate::lower::{Key, Lowered, Lowerer, StepId};
use crate::syntax::ast::{self, ExprKind, Kind, Passing, Role, Target};
use basic_runtime::microsoft::find_program;
use std::collections::{BTreeSet, HashSet};

/// The name under which OPTION BASE travels, which no variable can have.
const BASE_LABEL: &str = "OPTION BASE";
/// In place of a line's number.
const FIRST_LINE: i64 = 0;

#[derive(Default)]
pub struct Facts {
    /// The names that a CHAIN to this program may pass, or `None` for all.
    arriving: Option<HashSet<String>>,
    /// The CLEARs that have something to clear.
    pub clears: BTreeSet<StepId>,
    pending: Pending,
}

#[derive(Default)]
struct Pending {
    /// Each CHAIN's block, and whether it passes every variable.
    chains: Vec<(BlockId, bool)>,
    clears: Vec<BlockId>,
    /// What COMMON lists, with a rank of 1 for any array.
    common: BTreeSet<Key>,
}

fn pending<'a>(lowerer: &'a mut Lowerer) -> &'a mut Pending {
    &mut state_mut(lowerer).chain.pending
}

// What the other programs can do to this one.

/// What a CHAIN or RUN calls a file, without its drive and folder, and without the usual ending.
pub fn file_name(written: &str) -> String {
    let name = written.rsplit([':', '\\', '/']).next().unwrap_or(written).trim();
    match name.rsplit_once('.') {
        Some((stem, ending)) if ending.eq_ignore_ascii_case("BAS") => stem.to_owned(),
        _ => name.to_owned(),
    }
}

fn may_name_this(lowerer: &Lowerer, written: &ast::Expr) -> bool {
    written.literal().is_none_or(|name| find_program(name, &[lowerer.file.name]).is_some())
}

/// The lines at which CHAIN or RUN may start the program, or `None` if one of them is computed.
fn start_lines(lowerer: &Lowerer) -> Option<Vec<u32>> {
    let mut lines = Vec::new();
    for (index, peer) in lowerer.catalog.peers(lowerer.index) {
        for (_, statement) in peer.statements() {
            if let Kind::Chain { program, line: Some(line), .. } = &statement.kind
                && may_name_this(lowerer, program)
            {
                lines.push(line.constant()? as u32);
            } else if let Some(Statement::Restart(Some(target))) = statement.kind.downcast()
                && index == lowerer.index
            {
                lines.push(target.line);
            }
        }
    }
    Some(lines)
}

pub fn entry_steps(lowerer: &Lowerer) -> Vec<StepId> {
    let outline = &lowerer.outline;
    let mut steps: BTreeSet<StepId> = match start_lines(lowerer) {
        Some(lines) => lines.into_iter().filter_map(|line| outline.step_of(line)).collect(),
        None => outline.steps.ids().filter(|&step| outline[step].starts_line).collect(),
    };
    steps.insert(StepId::FIRST);
    steps.into_iter().collect()
}

fn arriving_names(lowerer: &Lowerer) -> Option<HashSet<String>> {
    let mut names = HashSet::new();
    for (_, peer) in lowerer.catalog.peers(lowerer.index) {
        let (mut chains_here, mut common) = (false, Vec::new());
        for (_, statement) in peer.statements() {
            match &statement.kind {
                Kind::Chain { program, .. } if !may_name_this(lowerer, program) => {}
                Kind::Chain { passing, .. } if passing.has_all_variables() => return None,
                Kind::Chain { .. } => chains_here = true,
                kind if let Some(Statement::Common(listed)) = kind.downcast() => common.extend(listed),
                _ => {}
            }
        }

        if chains_here {
            names.extend(common.into_iter().filter_map(ast::Expr::name).map(|name| name.base.to_string()));
        }
    }
    Some(names)
}

pub fn prepare(lowerer: &mut Lowerer) {
    lowerer.file.name.clone_into(&mut lowerer.unit.name);
    state_mut(lowerer).chain.arriving = arriving_names(lowerer);
    state_mut(lowerer).chain.clears = clearing_steps(lowerer);
}

/// Whether a CHAIN to this program may bring a variable or an array of this name.
pub fn may_arrive(lowerer: &Lowerer, key: &Key) -> bool {
    state(lowerer).chain.arriving.as_ref().is_none_or(|names| names.contains(&key.base))
}

/// Whether a CHAIN to this program may bring anything.
pub fn receives(lowerer: &Lowerer) -> bool {
    state(lowerer).chain.arriving.as_ref().is_none_or(|names| !names.is_empty())
}

/// The CLEARs that may find something to clear, which the usual one at a program's start does not.
fn clearing_steps(lowerer: &Lowerer) -> BTreeSet<StepId> {
    let (outline, receives) = (&lowerer.outline, receives(lowerer));
    let busy = outline.kinds().filter(|(_, kind)| receives || !is_idle(kind)).map(|(step, _)| step);
    let after_work = lowerer.paths().reachable(busy, |_| true);
    outline.steps.ids().filter(|&step| outline[step].kind.has_role(Role::Clear) && after_work[step]).collect()
}

/// Whether the statement surely leaves nothing for a CLEAR to do.
fn is_idle(kind: &Kind) -> bool {
    use Statement::{Clear, Color, DefType, Error, Locate, PrinterWidth, Randomize, System, Width};

    let is_on_screen = matches!(
        kind.downcast(),
        Some(Statement::Screen(_) | Locate { .. } | Color { .. } | Width { .. } | PrinterWidth(_))
    );
    let keeps_nothing = is_on_screen
        || matches!(kind.downcast(), Some(DefType { .. } | Clear | Randomize(_) | Error(_) | System))
        || matches!(kind, Kind::Remark(_) | Kind::Data { .. } | Kind::Print { .. } | Kind::Command(..))
        || matches!(kind, Kind::Goto(_) | Kind::Gosub(_) | Kind::Return);
    keeps_nothing && !kind.any_expr(|expr| expr.name().is_some())
}

// The statements.

pub fn common(lowerer: &mut Lowerer, names: &[ast::Expr]) {
    for listed in names {
        let rank = usize::from(matches!(listed.kind, ExprKind::Array(..)));
        let key = listed.name().map(|name| Key { rank, ..lowerer.key(name) });
        pending(lowerer).common.extend(key);
    }
}

pub fn clear(lowerer: &mut Lowerer) -> Lowered {
    lowerer.emit(rt::clear());
    if state(lowerer).chain.clears.contains(&lowerer.step) {
        lowerer.restore(None)?;
        lowerer.forget_loops()?;
        let block = lowerer.block;
        pending(lowerer).clears.push(block);
    }
    Ok(())
}

pub fn chain(
    lowerer: &mut Lowerer,
    program: &ast::Expr,
    line: Option<&ast::Expr>,
    passing: &Passing,
) -> Lowered {
    let passes = lowerer.unguarded_rest();
    pending(lowerer).chains.push((passes, passing.has_all_variables()));
    lowerer.block = lowerer.within(passes, Lowerer::next_block);

    let name = successor(lowerer, program)?;
    let line = line.map_or(Ok(Expr::whole(FIRST_LINE)), |line| lowerer.count(line))?;
    lowerer.leave_by(rt::chain(name, line));
    Ok(())
}

pub fn run(lowerer: &mut Lowerer, program: &ast::Expr, keeps_files: bool) -> Lowered {
    let name = successor(lowerer, program)?;
    lowerer.leave_by(rt::run_program(name, Expr::whole(FIRST_LINE), Expr::bool(keeps_files)));
    Ok(())
}

pub fn restart(lowerer: &mut Lowerer, line: Option<&Target>) -> Lowered {
    match line.map(|line| lowerer.target_step(line)).transpose()? {
        Some(Err(fault)) => lowerer.fail_for(fault),
        _ => lowerer.leave_by(rt::run_again(Expr::whole(line.map_or(FIRST_LINE, |line| line.line.into())))),
    }
    Ok(())
}

fn successor(lowerer: &mut Lowerer, program: &ast::Expr) -> Lowered<Expr> {
    let mut files = lowerer.catalog.chainable(lowerer.index, None);
    if let Some(written) = program.literal() {
        let names: Vec<&str> = files.iter().map(|&file| lowerer.catalog.files[file].name).collect();
        files = Vec::from_iter(find_program(written, &names).map(|index| files[index]));
    }

    lowerer.note_chain_to(files, program.literal().map(file_name).as_deref(), &program.span);
    lowerer.text(program)
}

/// Lets CHAIN and RUN start the program at the lines that they name.
pub fn choose_start(lowerer: &mut Lowerer) {
    let kind = match start_lines(lowerer) {
        Some(lines) if lines.is_empty() => return,
        Some(_) => SwitchKind::Written,
        None => SwitchKind::Dispatch,
    };

    let mut cases = vec![(FIRST_LINE, StepId::FIRST.block())];
    let case = |&step: &StepId| (i64::from(lowerer.outline[step].line.number), step.block());
    cases.extend(lowerer.paths().roots.iter().map(case).filter(|&(line, _)| line != FIRST_LINE));

    let default = lowerer.failing_block(Code::MissingLine);
    lowerer.leave(Exit::switch(Switch { selector: rt::start_line(), cases, default, kind }));
}

// Filling the blocks.

/// Gives a variable what it has before its first use.
pub fn reset(lowerer: &mut Lowerer, variable: VarId) {
    let value = match lowerer.unit[variable].ty.clone() {
        Type::Integer => Expr::whole(0),
        Type::Number(number) => Expr::number(0.0, number),
        Type::Text => Expr::text(""),
        ty @ Type::Array(_) => rt::array::DEFAULT.means(Meaning::Zeros(0.0)).call_giving([], ty),
        ty => rt::field::DEFAULT.call_giving([], ty),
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
    let variables: Vec<(Key, VarId)> = lowerer.variables.known.clone().into_iter().collect();
    let enter = |lowerer: &mut Lowerer, block: BlockId| {
        (lowerer.step, lowerer.block) = (StepId::of(&lowerer.unit[block]), block)
    };

    enter(lowerer, lowerer.prologue);
    receive(lowerer, &variables);

    for (block, passes_all) in chains {
        enter(lowerer, block);
        pass(lowerer, &variables, Some(&common).filter(|_| !passes_all));
    }

    let hidden: Vec<VarId> = lowerer.functions.choices().chain(arrays::hidden_state(lowerer)).collect();
    for block in clears {
        enter(lowerer, block);
        variables
            .iter()
            .map(|(_, variable)| variable)
            .chain(&hidden)
            .for_each(|&variable| reset(lowerer, variable));
    }
}

fn receive(lowerer: &mut Lowerer, variables: &[(Key, VarId)]) {
    let arriving = variables.iter().filter(|(key, _)| may_arrive(lowerer, key));
    let mut places: Vec<(Expr, Expr)> =
        arriving.map(|(key, id)| (label(key), lowerer.unit.read(*id))).collect();
    let base = arrays::base(lowerer);
    if !base.is_constant() && arrays::may_inherit_base(lowerer) {
        places.push((Expr::text(BASE_LABEL), base));
    }

    // Whether anything has arrived is of no interest.
    for (label, place) in places {
        lowerer.emit(Expr { ty: Type::Unit, ..rt::receive(label, place.mutable()) });
    }
}

/// Without a list of what is `common`, all is passed.
fn pass(lowerer: &mut Lowerer, variables: &[(Key, VarId)], common: Option<&BTreeSet<Key>>) {
    if common.is_none() {
        lowerer.emit(rt::pass_on_all());
    }
    let base = arrays::base(lowerer);
    if common.is_none_or(|common| !common.is_empty()) && base.constant() != Some(0.0) {
        lowerer.emit(rt::pass_number(Expr::text(BASE_LABEL), base));
    }

    // What this program never mentions may have come from the one before it.
    for key in
        common.into_iter().flatten().filter(|key| variables.iter().all(|(own, _)| listed(own) != **key))
    {
        lowerer.emit(rt::pass_on(label(key)));
    }
    for (key, variable) in
        variables.iter().filter(|(key, _)| common.is_none_or(|common| common.contains(&listed(key))))
    {
        let value = lowerer.unit.read(*variable);
        let pass = match value.ty {
            Type::Integer | Type::Number(_) => rt::pass_number,
            Type::Text => rt::pass_text,
            _ => rt::pass,
        };
        lowerer.emit(pass(label(key), value));
    }
}
