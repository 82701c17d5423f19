//! `call`: which program a name means, names that are computed, and routines that are not there.

use super::rt;
use crate::dialects::dartmouth;
use crate::ir::{BlockId, Exit, Expr, Relation, Type};
use crate::lower::rules::{Misfits, SubRules};
use crate::lower::{Catalog, Lowered, Lowerer, Program, Shape, calls_functions};
use crate::syntax::ast;
use std::collections::BTreeMap;

pub const RULES: SubRules = SubRules {
    longest_name: 32,
    find,
    callable,
    frame: rt::SUBPROGRAM,
    channel: rt::CHANNEL,
    bind_file: rt::BIND_FILE,
    current_program: rt::CURRENT_PROGRAM,
    run_in_program: rt::program::RUN,
    misfits: Some(Misfits {
        count: rt::WRONG_PARAMETER_COUNT,
        kind: rt::WRONG_PARAMETER_TYPE,
        function_arguments: rt::WRONG_FUNCTION_ARGUMENTS,
    }),
};

fn without_directories(path: &str) -> &str {
    path.rsplit(['>', '<']).next().unwrap_or(path)
}

/// `file$entry` names both. A plain name is a `sub` of the caller's file, a file, or any other `sub`.
fn find(catalog: &Catalog, caller: usize, path: &str) -> Option<usize> {
    let name = without_directories(path);
    let is_sub = |program: &Program, name: &str| program.sub.is_some_and(|(own, _)| own == name);
    if let Some((file, entry)) = name.split_once('$') {
        let is_entry = |program: &Program| is_sub(program, entry) || (program.sub.is_none() && entry == file);
        return catalog.first_peer(caller, |program, stem| stem == file && is_entry(program));
    }

    let own_file = catalog.programs[caller].file;
    catalog
        .first_peer(caller, |program, _| program.file == own_file && is_sub(program, name))
        .or_else(|| catalog.first_peer(caller, |program, stem| program.sub.is_none() && stem == name))
        .or_else(|| catalog.first_peer(caller, |program, _| is_sub(program, name)))
}

fn callable(catalog: &Catalog, caller: usize) -> Vec<(String, usize)> {
    let mut names = Vec::new();
    for (_, program) in catalog.peers(caller) {
        let stem = catalog.files[program.file].stem;
        let own = program.sub.map_or(stem, |(name, _)| name);
        names.extend([own.to_owned(), format!("{stem}${own}")]);
    }

    names.sort();
    names.dedup();
    names.into_iter().filter_map(|name| find(catalog, caller, &name).map(|callee| (name, callee))).collect()
}

/// Lowers the call unless it names a program that is there, and says whether it has.
pub fn call(lowerer: &mut Lowerer, routine: &ast::Expr, args: &[ast::Expr], next: BlockId) -> Lowered<bool> {
    match (routine.literal(), args) {
        (None, _) => computed_call(lowerer, routine, args, next)?,
        (Some(name), _) if lowerer.catalog.find(lowerer.index, name).is_some() => return Ok(false),
        // This command of the system runs the text in a file.
        (Some("basic"), [file]) => {
            let file = lowerer.text(file)?;
            if lowerer.may_start_process("call \"basic\"", dartmouth::rt::NEEDS_ALLOW_SYSTEM) {
                lowerer.emit(rt::call_basic(file));
            }
        }
        (Some(name), _) => {
            lowerer.report_missing_sub(name, &routine.span)?;
            foreign_call(lowerer, name, args)?;
        }
    }
    Ok(true)
}

/// The user may supply the routine in Rust, if it takes what a routine in another language could.
fn foreign_call(lowerer: &mut Lowerer, name: &str, args: &[ast::Expr]) -> Lowered {
    let mut shapes = args.iter().map(|arg| Shape::of(arg, lowerer.rules.grammar));
    if !shapes.all(|shape| matches!(shape, Shape::Simple { .. } | Shape::Array { text: false, .. })) {
        lowerer.leave_by(rt::missing_routine(Expr::text(name)));
        return Ok(());
    }

    let (mut values, mut lent) = (Vec::new(), Vec::new());
    for arg in args {
        let mut value = lowerer.variable_argument(arg, calls_functions(args))?;
        // Rust lends a variable only once, so a second mention gets a copy.
        if value.root().is_some_and(|variable| lent.contains(&variable)) {
            value = lowerer.temporary("copy", value);
        }
        lent.extend(value.root());
        values.push(value.mutable());
    }
    lowerer.call_foreign(without_directories(name), values, rt::ROUTINE_NOT_SUPPLIED, Some(name.to_owned()));
    Ok(())
}

/// Compares the name with that of each program in turn.
fn computed_call(lowerer: &mut Lowerer, routine: &ast::Expr, args: &[ast::Expr], next: BlockId) -> Lowered {
    let written = lowerer.text(routine)?;
    let variable = lowerer.hidden("routine", Type::Text);
    lowerer.set(variable, rt::routine_name(written));
    let name = lowerer.unit.read(variable);

    let mut names_of: BTreeMap<usize, Vec<String>> = BTreeMap::new();
    for (known, callee) in callable(lowerer.catalog, lowerer.index) {
        names_of.entry(callee).or_default().push(known);
    }

    for (callee, names) in names_of {
        let tests =
            names.into_iter().map(|known| Expr::compare(Relation::Equal, name.clone(), Expr::text(known)));
        let Some(is_meant) = tests.reduce(|any, test| Expr::logic(false, any, test)) else { continue };

        let (found, others) = (lowerer.new_block(Exit::Goto(next)), lowerer.new_block(Exit::End));
        lowerer.leave(Exit::branch(is_meant, found, others));
        lowerer.within(found, |lowerer| lowerer.call_program(callee, name.clone(), args, None))?;
        lowerer.block = others;
    }
    lowerer.leave_by(rt::missing_routine(name));
    Ok(())
}
