//! Hands each of Microsoft BASIC's statements to its code.
//!
//! It has three types of number, and names whose type and arrays whose shape the run decides.

use super::arithmetic;
use super::grammar::Special;
use super::statement::Statement;
use super::strings::FIELD;
use super::{arrays, chain, events, name_types, numbers, pc, rt, strings, transfer, while_loops};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::ir::{BlockId, Exit, Expr, Meaning, NumberType, Operator, Type, VarId, rust};
use crate::lower::interpreted::is_harmless_for;
use crate::lower::original::Machine;
use crate::lower::{DialectLowering, Key, Lowered, Lowerer, Parts, StepId};
use crate::syntax::Form;
use crate::syntax::ast::{self, ExprKind, Kind, Name, Target};
use std::any::Any;
use std::collections::HashSet;

const ILLEGAL_FUNCTION_CALL: i64 = 5;
const OVERFLOW: i64 = 6;
const OUT_OF_MEMORY: i64 = 7;
const TYPE_MISMATCH: i64 = 13;
const MISSING_OPERAND: i64 = 22;
const ADVANCED_FEATURE: i64 = 73;

#[derive(Default)]
pub struct State {
    pub types: name_types::NameTypes,
    pub arrays: arrays::Plans,
    /// The strings and string arrays that some FIELD names, with a rank of 0 or 1.
    pub fields: HashSet<Key>,
    pub chain: chain::Facts,
    pub while_flags: while_loops::Flags,
}

pub fn state<'a>(lowerer: &'a Lowerer) -> &'a State {
    lowerer.state()
}

pub fn state_mut<'a>(lowerer: &'a mut Lowerer) -> &'a mut State {
    lowerer.state_mut()
}

pub struct Microsoft;

impl DialectLowering for Microsoft {
    fn new_state(&self) -> Box<dyn Any> {
        Box::new(State::default())
    }

    fn prepare(&self, lowerer: &mut Lowerer) {
        lowerer.number = &arithmetic::Floats::of(lowerer, has_trap(lowerer)).single;
        chain::prepare(lowerer);
        name_types::find(lowerer);
        strings::find_fields(lowerer);
        lowerer.find_uncertain_functions();
        arrays::plan(lowerer);
        while_loops::find_entered(lowerer);
    }

    fn begin(&self, lowerer: &mut Lowerer) {
        chain::choose_start(lowerer);
    }

    fn finish(&self, lowerer: &mut Lowerer) {
        chain::finish(lowerer);

        // To run off the end inside a handler is an error.
        if let Some(last) = lowerer.outline.steps.ids().next_back().filter(|_| has_trap(lowerer)) {
            (lowerer.step, lowerer.block) = (last, lowerer.outline.end().block());
            lowerer.emit(rt::ran_off_end());
        }
    }

    fn original_machine(&self) -> Option<Machine> {
        Some(arithmetic::MACHINE)
    }

    fn statement(&self, lowerer: &mut Lowerer, kind: &Kind, next: BlockId) -> Lowered<bool> {
        arrays::create_on_first_use(lowerer, kind);
        match kind {
            Kind::For { variable, .. } if lowerer.key(variable).sign == Some('#') => lowerer.error(
                Code::TypeMismatch,
                &variable.span,
                "a loop counts with an integer or a single",
            )?,
            Kind::On { selector, targets, .. } if events::is_poll(selector) => {
                events::lower_poll(lowerer, targets, next)?
            }
            Kind::On { selector, gosub, targets } => {
                let selector = rt::selector(lowerer.count(selector)?);
                lowerer.on(selector, *gosub, targets, next)?;
            }
            Kind::While(condition) => while_loops::head(lowerer, condition, next)?,
            Kind::Wend => while_loops::end(lowerer, next),
            Kind::OnError(handler) => on_error(lowerer, handler.as_ref())?,
            Kind::Resume(resume) => lowerer.resume(rt::resume(), resume, next)?,
            Kind::Chain { program, line, passing } => {
                chain::chain(lowerer, program, line.as_deref(), passing)?
            }
            Kind::Dim(items) => items.iter().try_for_each(|item| arrays::dim(lowerer, item))?,
            Kind::OptionBase(base) => arrays::option_base(lowerer, *base),
            Kind::Print { channel, items } => transfer::print(lowerer, channel, items)?,
            Kind::Write { channel, items } => transfer::write(lowerer, channel, items)?,
            Kind::Input(input) => transfer::input(lowerer, input)?,
            _ if let Some(statement) = kind.downcast() => own_statement(lowerer, statement)?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn expr(&self, lowerer: &mut Lowerer, expr: &ast::Expr) -> Lowered<Option<Expr>> {
        match &expr.kind {
            ExprKind::Builtin(form, args)
                if let (Some(Special::String), [count, what]) = (form.which(), &args[..]) =>
            {
                strings::repeated(lowerer, count, what).map(Some)
            }
            ExprKind::Builtin(form, args) if form.which() == Some(Special::Environ) => {
                pc::environ(lowerer, &args[0]).map(Some)
            }
            ExprKind::Builtin(form, args)
                if form.calls(rt::CHR)
                    && let Some(code @ 0.0..=255.0) = args[0].constant() =>
            {
                Ok(Some(rt::byte(Expr::whole(code.round() as i64))))
            }
            _ => numbers::expr(lowerer, expr),
        }
    }

    fn deferred(&self, lowerer: &Lowerer, error: &Diagnostic, ty: Type) -> Expr {
        let lacks_operand =
            error.message.contains("an expression") && matches!(lowerer.written(&error.span), "" | ":");
        let number = match error.code {
            // That is what a PC without the adapter said, and what programs test for.
            Code::Hardware => ILLEGAL_FUNCTION_CALL,
            Code::Constant => OVERFLOW,
            Code::Recursion => OUT_OF_MEMORY,
            Code::Arguments if error.message.contains(", not (") => TYPE_MISMATCH,
            Code::Syntax if lacks_operand => MISSING_OPERAND,
            code => return lowerer.failure_saying(code, &error.message, ty),
        };
        failing(number, &error.message, ty)
    }

    fn special_function(&self, lowerer: &mut Lowerer, form: &'static Form, mut operands: Vec<Expr>) -> Expr {
        numbers::function(lowerer, form.which().expect("the table has only `Special`s"), operands.remove(0))
    }

    fn key(&self, lowerer: &Lowerer, name: &Name) -> Key {
        Key { sign: Some(state(lowerer).types.sign(lowerer.step, name)), ..Key::simple(name) }
    }

    fn type_of(&self, lowerer: &Lowerer, name: &Name) -> Type {
        type_with_sign(lowerer, lowerer.key(name).sign)
    }

    fn variable(&self, lowerer: &mut Lowerer, name: &Name) -> Option<VarId> {
        let key = lowerer.key(name);
        let ty = stored_type(lowerer, &key);
        Some(lowerer.variable_for(key, ty))
    }

    fn array(&self, lowerer: &mut Lowerer, name: &Name, rank: usize) -> Lowered<VarId> {
        Ok(arrays::variable(lowerer, Key { rank, ..lowerer.key(name) }))
    }

    fn value_of(&self, _: &Lowerer, place: Expr) -> Expr {
        if place.ty == FIELD { rt::field_text(place) } else { place }
    }

    fn store(&self, lowerer: &mut Lowerer, place: &Expr, value: &Expr, span: &Span) -> Lowered<bool> {
        if place.ty == FIELD {
            let value = lowerer.as_text(value.clone(), span)?;
            lowerer.emit(rt::set_field(place.clone().mutable(), value));
        }
        Ok(place.ty == FIELD)
    }

    fn converted(&self, lowerer: &Lowerer, value: Expr, ty: &Type) -> Expr {
        numbers::converted(lowerer, value, ty)
    }

    /// The interpreter said Overflow as it loaded the line, and stored the largest number.
    fn constant_out_of_range(
        &self,
        lowerer: &mut Lowerer,
        _: bool,
        number: &'static NumberType,
        _: &Span,
    ) -> Lowered<Expr> {
        let largest = if number == lowerer.number { rt::LARGEST_SINGLE } else { rt::LARGEST_DOUBLE };
        Ok(largest.call_giving([], Type::Number(number)))
    }

    fn loop_bound(&self, lowerer: &mut Lowerer, variable: &Expr, written: &ast::Expr) -> Lowered<Expr> {
        lowerer.numeric(written).map(|bound| numbers::converted(lowerer, bound, &variable.ty))
    }

    fn step_loop(&self, _: &Lowerer, parts: &Parts) -> Expr {
        let sum = Expr::arithmetic(Operator::Add, parts.variable.clone(), parts.step.clone());
        // The sum of two integers needs no rounding, only the check.
        let check = rt::CINT.means(Meaning::Keeps(f64::from(i16::MAX)));
        Expr::assign(parts.variable.clone(), if sum.ty == Type::Integer { check.call([sum]) } else { sum })
    }

    fn function_starts(&self, lowerer: &mut Lowerer) {
        arrays::create_missing(lowerer, lowerer.current().kind.exprs(), |_, _| false);
    }

    fn entry_steps(&self, lowerer: &Lowerer) -> Vec<StepId> {
        chain::entry_steps(lowerer)
    }

    fn harmless_steps(&self, lowerer: &Lowerer) -> HashSet<StepId> {
        let outline = &lowerer.outline;
        let declares = |wanted| {
            outline.has(|kind| matches!(Statement::of(kind), Some(Statement::DefType { sign, .. }) if *sign == wanted))
        };
        let (has_defint, has_defdbl) = (declares('%'), declares('#'));
        let is_harmless = |kind: &Kind| match kind {
            Kind::For { variable, .. } if variable.sign.map_or(!has_defdbl, |sign| sign != '#') => {
                is_harmless_for(kind, variable.sign.map_or(has_defint, |sign| sign == '%'))
            }
            _ => false,
        };

        let loops = outline.kinds().filter(|(_, kind)| is_harmless(kind)).map(|(step, _)| step);
        loops.chain(super::opening::sure_dims(lowerer).into_keys()).collect()
    }
}

fn own_statement(lowerer: &mut Lowerer, statement: &Statement) -> Lowered {
    match statement {
        // Every name has its type from `name_types` already.
        Statement::DefType { .. } => {}
        Statement::Swap(first, second) => swap(lowerer, first, second)?,
        Statement::Erase(names) => {
            names.iter().filter_map(ast::Expr::name).for_each(|it| arrays::erase(lowerer, it))
        }
        Statement::SetMid { target, start, length, value } => {
            strings::set_mid(lowerer, target, start, length.as_ref(), value)?
        }
        Statement::Justify { to_right, target, value } => {
            strings::justify(lowerer, *to_right, target, value)?
        }

        Statement::Common(names) => chain::common(lowerer, names),
        Statement::Clear => chain::clear(lowerer)?,
        Statement::Restart(line) => chain::restart(lowerer, line.as_ref())?,
        Statement::Run { program, keeps_files } => chain::run(lowerer, program, *keeps_files)?,
        Statement::System => lowerer.leave(Exit::End),
        Statement::Error(number) => {
            lowerer.count(number).map(|number| lowerer.leave_by(rt::error(number)))?
        }
        Statement::Randomize(seed) => numbers::randomize(lowerer, seed).map(|call| lowerer.emit(call))?,

        Statement::Open(open) => transfer::open(lowerer, open)?,
        Statement::Close(numbers) => transfer::close(lowerer, numbers)?,
        Statement::Field { number, fields } => strings::field(lowerer, number, fields)?,

        Statement::Files(pattern) => pc::list_files(lowerer, pattern.as_ref())?,
        Statement::Shell(command) => pc::shell(lowerer, command.as_ref())?,
        Statement::Command(word) => {
            let message = format!("{word} works on the program's text, and is an error if it is reached");
            lowerer.fault(Code::InterpreterCommand, &lowerer.span(), message)?;
            lowerer.emit(failing(ADVANCED_FEATURE, &format!("{word} needs the interpreter"), Type::Unit));
        }

        Statement::OnEvent { event, handler } => events::name_handler(lowerer, event, handler.as_ref())?,
        Statement::TrapEvent { event, trapped } => events::switch(lowerer, event, *trapped)?,

        Statement::Screen(operands) => pc::lower_screen(lowerer, operands)?,
        Statement::DeviceWidth { device, columns } => {
            let call = rt::device_width(lowerer.text(device)?, lowerer.count(columns)?);
            lowerer.emit(call);
        }
        Statement::Locate { row, column, cursor, .. } => {
            let locate =
                rt::locate(optional(lowerer, row)?, optional(lowerer, column)?, optional(lowerer, cursor)?);
            lowerer.emit(locate);
        }
        // A terminal has no border, and cannot be told its number of rows.
        Statement::Color { foreground, background, .. } => {
            let is_within = |color: &Option<ast::Expr>, most| {
                color
                    .as_ref()
                    .is_none_or(|color| color.constant().is_some_and(|it| (0.0..=most).contains(&it)))
            };
            let is_sure = is_within(foreground, 31.0) && is_within(background, 15.0);
            let color = if is_sure { rt::COLOR.stops() } else { rt::COLOR };
            let operands = [optional(lowerer, foreground)?, optional(lowerer, background)?];
            lowerer.emit(color.call(operands));
        }
        Statement::Width { columns, .. } => lowerer.count(columns).map(|it| lowerer.emit(rt::width(it)))?,
        Statement::PrinterWidth(columns) => {
            lowerer.count(columns).map(|it| lowerer.emit(rt::printer_width(it)))?
        }
    }
    Ok(())
}

fn failing(error: i64, reason: &str, ty: Type) -> Expr {
    rt::BROKEN_STATEMENT.call_giving([Expr::whole(error), Expr::text(reason)], ty)
}

/// A count that may be left out, as an `Option`.
fn optional(lowerer: &mut Lowerer, operand: &Option<ast::Expr>) -> Lowered<Expr> {
    Ok(match operand {
        Some(count) => rust::SOME.call_giving([lowerer.count(count)?], Type::Inferred),
        None => Expr::symbol("None", Type::Inferred),
    })
}

fn has_trap(lowerer: &Lowerer) -> bool {
    !lowerer.paths().trap_of.is_empty()
}

fn type_with_sign(lowerer: &Lowerer, sign: Option<char>) -> Type {
    match sign {
        Some('%') => Type::Integer,
        Some('#') => Type::Number(numbers::double_type(lowerer)),
        Some('$') => Type::Text,
        _ => lowerer.number_type(),
    }
}

/// The type of a simple variable, or of an array's elements.
pub fn stored_type(lowerer: &Lowerer, key: &Key) -> Type {
    let is_field = state(lowerer).fields.contains(&Key { rank: key.rank.min(1), ..key.clone() });
    if is_field { FIELD } else { type_with_sign(lowerer, key.sign) }
}

fn on_error(lowerer: &mut Lowerer, handler: Option<&Target>) -> Lowered {
    match handler.map(|handler| lowerer.target_step(handler)).transpose()? {
        None => lowerer.emit(rt::clear_trap()),
        Some(Err(fault)) => lowerer.fail_for(fault),
        Some(Ok(_)) => {
            lowerer.emit(rt::trap());
            lowerer.note_armed();
        }
    }
    Ok(())
}

fn swap(lowerer: &mut Lowerer, first: &ast::Expr, second: &ast::Expr) -> Lowered {
    let mut places = [lowerer.place(first)?, lowerer.place(second)?];
    let may_change = |subscript: &Expr| {
        subscript.has_effect()
            || places.iter().filter_map(Expr::root).any(|swapped| subscript.mentions(swapped))
    };
    if places.iter().flat_map(|place| &place.args).any(may_change) {
        lowerer.fix_subscripts(&mut places);
    }

    // A string takes its view of a record along.
    if places.iter().all(|place| place.ty == FIELD) {
        let copy = |place: &Expr| rt::COPY_OF_FIELD.call_giving([place.clone()], FIELD);
        let (held, [one, other]) = (lowerer.temporary("held", copy(&places[0])), places);
        lowerer.emit(Expr::assign(one, copy(&other)));
        lowerer.emit(Expr::assign(other, held));
        return Ok(());
    }

    let [old, new] = places.clone().map(|place| lowerer.value_of(place));
    if old.ty != new.ty {
        return lowerer.error(Code::TypeMismatch, &second.span, "SWAP needs two variables of one type");
    }

    let (held, [one, other]) = (lowerer.temporary("held", old), places);
    lowerer.store(one, new, &second.span)?;
    lowerer.store(other, held, &first.span)
}
