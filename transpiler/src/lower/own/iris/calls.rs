//! CALL, CHAIN and SIGNAL.

use super::files::update;
use crate::diagnostic::Code;
use crate::ir::{BlockId, Exit, Expr, RuntimeFn, Switch, SwitchKind, Type};
use crate::lower::builder::{Lowered, Lowerer};
use crate::lower::interpreted::possible_values;
use crate::syntax::ast::{self, ExprKind};

const FINDF: i64 = 96;
const TRXCO: i64 = 98;
/// The number, name, runtime function and features of each CALL that IRIS had built in.
const BUILT_IN: [(i64, &str, &str, &[&str]); 7] = [
    (82, "STRING", "call_string", &[]),
    (88, "LOGIC", "call_logic", &[]),
    (91, "", "call_polyfile", &["database"]),
    (FINDF, "FINDF", "call_findf", &[]),
    (97, "RDFHD", "call_rdfhd", &["clock", "database"]),
    (TRXCO, "TRXCO", "call_trxco", &[]),
    (99, "TIME", "call_time", &["clock"]),
];

pub fn call(lowerer: &mut Lowerer, routine: &ast::Expr, args: &[ast::Expr], next: BlockId) -> Lowered {
    let list = arguments(lowerer, args)?;
    let name = match (&routine.kind, routine.constant()) {
        (ExprKind::Word(name), _) => name.clone(),
        (_, Some(number)) => (number as i64).to_string(),
        _ => return computed_call(lowerer, routine, list, next),
    };
    if let Some(index) = BUILT_IN.iter().position(|entry| entry.1 == name || entry.0.to_string() == name) {
        built_in(lowerer, index, list, Some(routine));
        return Ok(());
    }
    lowerer.findings.missing.insert(format!("CALL {name}"));
    lowerer.fault(
        Code::MissingRoutine,
        &routine.span,
        format!("CALL {name} is a routine of the original site's own"),
    )?;
    lowerer.call_foreign(&name, vec![list], ("no_such_call", None));
    Ok(())
}

fn built_in(lowerer: &mut Lowerer, index: usize, list: Expr, named_by: Option<&ast::Expr>) {
    let (number, _, function, features) = BUILT_IN[index];
    let mut args = vec![list];
    if number == FINDF {
        // It finds the programs that CHAIN would.
        lowerer.note_chain(None, &(0..0));
    } else if number == TRXCO {
        let is_allowed = lowerer.options.allow_system;
        if let (Some(routine), false) = (named_by, is_allowed) {
            _ = lowerer.fault(Code::NeedsAllowSystem, &routine.span, "$TRXCO starts another process");
        }
        if is_allowed {
            lowerer.note_chain(None, &(0..0));
        }
        args.push(Expr::bool(is_allowed));
    }
    lowerer.run(RuntimeFn::action(function).needs(features), args);
}

fn computed_call(lowerer: &mut Lowerer, routine: &ast::Expr, list: Expr, next: BlockId) -> Lowered {
    let possible = possible_values(&lowerer.outline, routine);
    let (variable, value) = (lowerer.hidden("routine", Type::Integer), lowerer.count(routine)?);
    lowerer.set(variable, value);
    let mut cases = Vec::new();
    for (index, (number, ..)) in BUILT_IN
        .into_iter()
        .enumerate()
        .filter(|(_, entry)| possible.as_ref().is_none_or(|possible| possible.contains(&entry.0)))
    {
        cases.push((number, lowerer.new_block(Exit::Goto(next))));
        lowerer.within(cases[cases.len() - 1].1, |lowerer| built_in(lowerer, index, list.clone(), None));
    }
    let default = lowerer.new_block(Exit::Goto(next));
    lowerer.within(default, |lowerer| {
        lowerer.call_foreign("by number", vec![lowerer.unit.read(variable), list], ("no_such_call", None))
    });
    lowerer.leave(Exit::Switch(Switch {
        selector: lowerer.unit.read(variable),
        cases,
        default,
        kind: SwitchKind::Written,
    }));
    Ok(())
}

fn arguments(lowerer: &mut Lowerer, args: &[ast::Expr]) -> Lowered<Expr> {
    let variables = args.iter().map(|arg| lowerer.place(arg)).collect::<Lowered<Vec<Expr>>>()?;
    let argument = |(index, variable): (usize, &Expr)| match variables[..index]
        .iter()
        .position(|earlier| earlier.variable() == variable.variable())
    {
        Some(earlier) => {
            Expr::call(RuntimeFn::function("same_as"), vec![Expr::whole(earlier as i64)], Type::Handle("_"))
        }
        None => Expr::call(RuntimeFn::function("arg"), vec![variable.clone().mutable()], Type::Handle("_")),
    };
    Ok(Expr {
        ty: Type::Handle("[Argument]"),
        ..Expr::list(variables.iter().enumerate().map(argument).collect())
    }
    .mutable())
}

pub fn chain(lowerer: &mut Lowerer, program: &ast::Expr) -> Lowered {
    let commands = lowerer.text(program)?;
    let first_word = |text: &'_ str| {
        let word = text.trim_start_matches([' ', '\u{18}']).split([' ', '\r']).next().unwrap_or_default();
        word.rsplit('/').next().unwrap_or(word).to_owned()
    };
    let name = if let ExprKind::Text(text) = &program.kind {
        Some(text).filter(|text| !text.contains('\r')).map(|text| first_word(text))
    } else {
        None
    };
    let is_known = |name: &str| !lowerer.catalog.chainable(lowerer.index, Some(name)).is_empty();
    match name.as_deref() {
        Some(name) if name.is_empty() || name.eq_ignore_ascii_case("BYE") => {}
        Some(name) if !is_known(name) && !name.eq_ignore_ascii_case("RUN") => {
            lowerer.findings.missing.insert(name.to_owned());
            if !lowerer.options.allow_system {
                lowerer.fault(
                    Code::NeedsAllowSystem,
                    &program.span,
                    format!(
                        "{name} is not among the programs translated together, so it would be a host command"
                    ),
                )?;
            }
        }
        name => lowerer.note_chain(name.filter(|name| is_known(name)), &program.span),
    }
    lowerer.leave(Exit::Fail(Expr::run(
        RuntimeFn::action("chain"),
        vec![commands, Expr::bool(lowerer.options.allow_system)],
    )));
    Ok(())
}

pub fn signal(lowerer: &mut Lowerer, operands: &[ast::Expr]) -> Lowered {
    match (operands[0].constant(), &operands[1..]) {
        (Some(1.0), rest @ [_, _, _]) => lowerer.command(RuntimeFn::action("send_signal"), "iii", rest),
        (Some(3.0), rest @ [_]) => lowerer.command(RuntimeFn::action("pause"), "i", rest),
        (Some(2.0), [port, first, second, delay @ ..]) => {
            let delay = delay.first().map_or(Ok(Expr::whole(0)), |delay| lowerer.count(delay))?;
            let signal = lowerer.temporary(
                "signal",
                Expr::call(RuntimeFn::action("receive_signal"), vec![delay], Type::Handle("Signal")),
            );
            update(lowerer, port, |_, _, _| {
                Expr::call(
                    RuntimeFn::method("port").between(-1.0, 127.0),
                    vec![signal.clone()],
                    Type::Integer,
                )
            })?;
            [(first, "first"), (second, "second")].into_iter().try_for_each(|(target, method)| {
                update(lowerer, target, |lowerer, _, old| {
                    Expr::call(
                        RuntimeFn::method(method),
                        vec![signal.clone(), old],
                        Type::Number(lowerer.number),
                    )
                })
            })
        }
        _ => lowerer.error(
            Code::Syntax,
            &operands[0].span,
            "expected SIGNAL 1 with three values, SIGNAL 2 with three variables, or SIGNAL 3 with a time",
        ),
    }
}
