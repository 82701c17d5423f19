//! Which SUB a CALL means, and CHAIN.

use super::rt;
use crate::diagnostic::Code;
use crate::ir::Expr;
use crate::lower::rules::SubRules;
use crate::lower::{Catalog, Lowered, Lowerer, Program};
use crate::syntax::ast::{self, ExprKind, Kind};

const LONGEST_NAME: usize = 8;

pub const RULES: SubRules = SubRules {
    longest_name: LONGEST_NAME,
    find,
    // A name is always a constant.
    callable: |_, _| Vec::new(),
    frame: rt::SUBPROGRAM,
    channel: rt::CHANNEL,
    bind_file: rt::BIND_FILE,
    current_program: rt::CURRENT_PROGRAM,
    run_in_program: rt::program::RUN,
    misfits: None,
};

/// The caller's own file comes first. Other files are searched only after LIBRARY, and by their own name.
fn find(catalog: &Catalog, caller: usize, name: &str) -> Option<usize> {
    let (own_file, name) = (catalog.programs[caller].file, name.trim());
    let is_named =
        |program: &Program| program.sub.is_some_and(|(own, _)| own.trim().eq_ignore_ascii_case(name));
    if let Some(near) = catalog.first_peer(caller, |program, _| program.file == own_file && is_named(program))
    {
        return Some(near);
    }

    // A file of SUBs alone was reached through some other file's LIBRARY.
    let own_programs = || catalog.programs.iter().filter(|program| program.file == own_file);
    let may_search = own_programs().any(|program| program.has(|kind| matches!(kind, Kind::Library)))
        || own_programs().all(|program| program.sub.is_some());

    // A CALL that loads a library element brings the element's other SUBs with it.
    let is_loaded = |stem: &str| own_programs().any(|program| program.has(|kind| calls(kind, stem)));
    catalog.first_peer(caller, |program, stem| {
        may_search && is_named(program) && (stem.eq_ignore_ascii_case(name) || is_loaded(stem))
    })
}

fn calls(kind: &Kind, wanted: &str) -> bool {
    let Kind::Call { routine, .. } = kind else { return false };
    routine.literal().is_some_and(|name| name.trim().eq_ignore_ascii_case(wanted))
}

pub fn check_name(lowerer: &mut Lowerer, routine: &ast::Expr) -> Lowered {
    let name = routine.literal().unwrap_or_default();
    if name.chars().count() > LONGEST_NAME && lowerer.catalog.find(lowerer.index, name).is_none() {
        return lowerer.error(Code::SubName, &routine.span, "no SUB can have so long a name");
    }
    Ok(())
}

/// To a program by its name, or to the text in an open file.
pub fn chain(lowerer: &mut Lowerer, program: &ast::Expr, files: &[ast::Expr]) -> Lowered {
    let is_file = matches!(program.kind, ExprKind::Channel(_));
    let next = if is_file { lowerer.channel(program)? } else { lowerer.text(program)? };
    let files = Expr::slice(files.iter().map(|file| lowerer.channel(file)).collect::<Lowered<_>>()?);

    if !is_file {
        // With keywords, the module's name may stand anywhere in the string.
        let positional = program.literal().filter(|name| !name.contains('='));
        lowerer.note_chain(positional.and_then(|name| name.split(',').next()).map(str::trim), &program.span);
        lowerer.leave_by(rt::chain(next, files));
    } else if lowerer.may_start_process("CHAIN #n", rt::NEEDS_ALLOW_SYSTEM) {
        lowerer.leave_by(rt::chain_file(next, files));
    }
    Ok(())
}
