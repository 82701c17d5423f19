//! CALL, CHAIN and SIGNAL.

use super::files::update;
use super::rt;
use super::statement::Signal;
use crate::diagnostic::{Code, Span};
use crate::ir::{BlockId, Exit, Expr, RuntimeFn, Switch, SwitchKind, Type};
use crate::lower::interpreted::possible_values;
use crate::lower::{Lowered, Lowerer};
use crate::syntax::ast::{self, ExprKind};

/// The type of a CALL's list of variables, which the user's own routines take too.
const ARGUMENTS: Type = Type::Handle(&"[Argument]");

/// A CALL that IRIS had built in.
struct BuiltIn {
    number: i64,
    name: Option<&'static str>,
    function: RuntimeFn,
}

static BUILT_IN: [BuiltIn; 7] = [
    BuiltIn { number: 82, name: Some("STRING"), function: rt::CALL_STRING },
    BuiltIn { number: 88, name: Some("LOGIC"), function: rt::CALL_LOGIC },
    BuiltIn { number: 91, name: None, function: rt::CALL_POLYFILE },
    BuiltIn { number: 96, name: Some("FINDF"), function: rt::CALL_FINDF },
    BuiltIn { number: 97, name: Some("RDFHD"), function: rt::CALL_RDFHD },
    BuiltIn { number: 98, name: Some("TRXCO"), function: rt::CALL_TRXCO },
    BuiltIn { number: 99, name: Some("TIME"), function: rt::CALL_TIME },
];

pub fn call(lowerer: &mut Lowerer, routine: &ast::Expr, args: &[ast::Expr], next: BlockId) -> Lowered {
    let list = arguments(lowerer, args)?;
    let name = match (&routine.kind, routine.constant()) {
        (ExprKind::Word(name), _) => name.clone(),
        (_, Some(number)) => (number as i64).to_string(),
        _ => return computed_call(lowerer, routine, list, next),
    };
    if let Some(known) = BUILT_IN.iter().find(|it| it.name == Some(&name) || it.number.to_string() == name) {
        built_in(lowerer, known.function, list, Some(&routine.span));
        return Ok(());
    }

    lowerer.findings.missing.insert(format!("CALL {name}"));
    lowerer.fault(
        Code::MissingRoutine,
        &routine.span,
        format!("CALL {name} is a routine of the original site's own"),
    )?;
    lowerer.call_foreign(&name, vec![list], rt::NO_SUCH_CALL, None);
    Ok(())
}

/// `named_at` is where the CALL names the routine, unless it computes its number.
fn built_in(lowerer: &mut Lowerer, function: RuntimeFn, list: Expr, named_at: Option<&Span>) {
    let (is_trxco, is_allowed) = (function == rt::CALL_TRXCO, lowerer.options.allow_system);
    // These two find or start the programs that CHAIN would.
    if function == rt::CALL_FINDF || (is_trxco && is_allowed) {
        lowerer.note_chain(None, &(0..0));
    }
    if let Some(span) = named_at.filter(|_| is_trxco && !is_allowed) {
        _ = lowerer.fault(Code::NeedsAllowSystem, span, "$TRXCO starts another process");
    }
    lowerer.emit(if is_trxco { rt::call_trxco(list, Expr::bool(is_allowed)) } else { function.call([list]) });
}

fn computed_call(lowerer: &mut Lowerer, routine: &ast::Expr, list: Expr, next: BlockId) -> Lowered {
    let possible = possible_values(&lowerer.outline, routine);
    let (variable, value) = (lowerer.hidden("routine", Type::Integer), lowerer.count(routine)?);
    lowerer.set(variable, value);
    let selector = lowerer.unit.read(variable);

    let mut cases = Vec::new();
    for known in
        BUILT_IN.iter().filter(|it| possible.as_ref().is_none_or(|possible| possible.contains(&it.number)))
    {
        let block = lowerer.new_block(Exit::Goto(next));
        lowerer.within(block, |lowerer| built_in(lowerer, known.function, list.clone(), None));
        cases.push((known.number, block));
    }

    let (default, args) = (lowerer.new_block(Exit::Goto(next)), vec![selector.clone(), list]);
    lowerer.within(default, |lowerer| lowerer.call_foreign("by number", args, rt::NO_SUCH_CALL, None));
    lowerer.leave(Exit::switch(Switch { selector, cases, default, kind: SwitchKind::Written }));
    Ok(())
}

/// Rust lends a variable only once, so a second mention refers to the first.
fn arguments(lowerer: &mut Lowerer, args: &[ast::Expr]) -> Lowered<Expr> {
    let variables: Vec<Expr> = args.iter().map(|arg| lowerer.place(arg)).collect::<Lowered<_>>()?;
    let argument = |(index, variable): (usize, &Expr)| match variables[..index]
        .iter()
        .position(|earlier| earlier.variable() == variable.variable())
    {
        Some(earlier) => rt::same_as(Expr::whole(earlier as i64)),
        None => rt::arg(variable.clone().mutable()),
    };
    let list = Expr::list(variables.iter().enumerate().map(argument).collect());
    Ok(Expr { ty: ARGUMENTS, ..list }.mutable())
}

pub fn chain(lowerer: &mut Lowerer, program: &ast::Expr) -> Lowered {
    let commands = lowerer.text(program)?;
    let is_known = |name: &str| !lowerer.catalog.chainable(lowerer.index, Some(name)).is_empty();

    match program.literal().and_then(only_command) {
        Some(name) if name.is_empty() || name.eq_ignore_ascii_case("BYE") => {}
        Some(name) if is_known(name) => lowerer.note_chain(Some(name), &program.span),
        Some(name) if !name.eq_ignore_ascii_case("RUN") => {
            lowerer.findings.missing.insert(name.to_owned());
            if !lowerer.options.allow_system {
                let message = format!(
                    "{name} is not among the programs translated together, so it would be a host command"
                );
                lowerer.fault(Code::NeedsAllowSystem, &program.span, message)?;
            }
        }
        _ => lowerer.note_chain(None, &program.span),
    }
    lowerer.leave_by(rt::chain(commands, Expr::bool(lowerer.options.allow_system)));
    Ok(())
}

/// The program or command that a CHAIN's string names, unless it holds several.
fn only_command(text: &str) -> Option<&str> {
    let word = text.trim_start_matches([' ', '\u{18}']).split(' ').next()?;
    word.rsplit('/').next().filter(|_| !text.contains('\r'))
}

pub fn signal(lowerer: &mut Lowerer, mode: &ast::Expr, operands: &Signal) -> Lowered {
    match (mode.constant(), operands) {
        (Some(1.0), Signal::Message { port, values, delay: None }) => {
            let [first, second] = &**values;
            let send = rt::send_signal(lowerer.count(port)?, lowerer.count(first)?, lowerer.count(second)?);
            lowerer.emit(send);
        }
        (Some(2.0), Signal::Message { port, values, delay }) => {
            let [first, second] = &**values;
            let delay = delay.as_ref().map_or(Ok(Expr::whole(0)), |delay| lowerer.count(delay))?;
            let signal = lowerer.temporary("signal", rt::receive_signal(delay));

            update(lowerer, port, |_, _, _| rt::signal::port(signal.clone()))?;
            update(lowerer, first, |lowerer, _, old| {
                rt::signal::first(signal.clone(), old, lowerer.number_type())
            })?;
            update(lowerer, second, |lowerer, _, old| {
                rt::signal::second(signal, old, lowerer.number_type())
            })?;
        }
        (Some(3.0), Signal::Time(tenths)) => {
            lowerer.count(tenths).map(|tenths| lowerer.emit(rt::pause(tenths)))?
        }
        _ => {
            let message =
                "expected SIGNAL 1 with three values, SIGNAL 2 with three variables, or SIGNAL 3 with a time";
            return lowerer.error(Code::Syntax, &mode.span, message);
        }
    }
    Ok(())
}
