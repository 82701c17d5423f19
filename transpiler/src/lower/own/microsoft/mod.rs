//! Microsoft BASIC: three types of number, names whose type and arrays whose shape the run decides.

mod arrays;
mod chain;
mod name_types;
mod numbers;
mod strings;
mod transfer;
mod val;
mod while_loops;

use super::Own;
use crate::diagnostic::{Code, Span};
use crate::dialect::{Form, precisions};
use crate::ir::{BlockId, Exit, Expr, Meaning, NumberType, Operator, RuntimeFn, Type, VarId};
use crate::lower::builder::{Lowered, Lowerer};
use crate::lower::loops::Parts;
use crate::lower::variables::Key;
use crate::syntax::ast::{self, ExprKind, Kind, Name, Numeral, Target};
use std::collections::{BTreeSet, HashSet};

#[derive(Default)]
pub struct Facts {
    types: name_types::NameTypes,
    arrays: arrays::Plans,
    /// The strings and string arrays that some FIELD names, with a rank of 0 or 1.
    fields: HashSet<Key>,
    /// The names that a CHAIN to this program may pass, or `None` for all.
    arriving: Option<HashSet<String>>,
    /// The CLEARs that have something to clear.
    clears: BTreeSet<usize>,
    pending: chain::Pending,
    while_flags: while_loops::Flags,
}

pub struct Microsoft;

impl Own for Microsoft {
    fn prepare(&self, lowerer: &mut Lowerer) {
        lowerer.number = precisions(has_trap(lowerer))[0];
        lowerer.interpreted.microsoft.arriving = lowerer.catalog.passed_to(lowerer.index);
        lowerer.interpreted.microsoft.clears = chain::clearing_steps(lowerer);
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
        if has_trap(lowerer) {
            lowerer.step = lowerer.outline.end() - 1;
            lowerer.within(BlockId(lowerer.outline.end()), |lowerer| {
                lowerer.run(RuntimeFn::action("ran_off_end"), Vec::new())
            });
        }
    }

    fn statement(&self, lowerer: &mut Lowerer, kind: &Kind, next: BlockId) -> Lowered<bool> {
        arrays::create_on_first_use(lowerer, kind);
        match kind {
            Kind::For { variable, .. } if self.key(lowerer, variable).sign == Some('#') => {
                return lowerer.error(
                    Code::TypeMismatch,
                    &variable.span,
                    "a loop counts with an integer or a single",
                );
            }
            Kind::While(condition) => while_loops::head(lowerer, condition, next)?,
            Kind::Wend => while_loops::end(lowerer, next),
            Kind::OnError(handler) => on_error(lowerer, handler.as_ref())?,
            Kind::Dim(items) => items.iter().try_for_each(|item| arrays::dim(lowerer, item))?,
            Kind::OptionBase(base) => arrays::option_base(lowerer, *base),
            Kind::List("ERASE", names) => {
                names.iter().filter_map(ast::Expr::name).for_each(|name| arrays::erase(lowerer, name))
            }
            Kind::List("SWAP", places) => swap(lowerer, &places[0], &places[1])?,
            // Every name has its type from `name_types` already.
            Kind::DefType(..) => {}
            Kind::Command(form, operands) if form.runtime_fn.is_none() => command(lowerer, form, operands)?,
            _ => {
                return Ok(transfer::statement(lowerer, kind)?
                    || strings::statement(lowerer, kind)?
                    || chain::statement(lowerer, kind)?);
            }
        }
        Ok(true)
    }

    fn expr(&self, lowerer: &mut Lowerer, expr: &ast::Expr) -> Lowered<Option<Expr>> {
        match &expr.kind {
            ExprKind::Builtin(form, args) if form.name == "STRING$" => {
                strings::repeated(lowerer, &args[0], &args[1]).map(Some)
            }
            _ => numbers::expr(lowerer, expr),
        }
    }

    fn key(&self, lowerer: &Lowerer, name: &Name) -> Key {
        Key { sign: Some(lowerer.interpreted.microsoft.types.sign(lowerer.step, name)), ..Key::simple(name) }
    }

    fn type_of(&self, lowerer: &Lowerer, name: &Name) -> Type {
        type_with_sign(lowerer, self.key(lowerer, name).sign)
    }

    fn variable(&self, lowerer: &mut Lowerer, name: &Name) -> Option<Expr> {
        let key = self.key(lowerer, name);
        let ty = stored_type(lowerer, &key);
        let variable = lowerer.variable_for(key, |_| ty);
        Some(lowerer.unit.read(variable))
    }

    fn array(&self, lowerer: &mut Lowerer, name: &Name, rank: usize) -> Lowered<VarId> {
        Ok(arrays::variable(lowerer, Key { rank, ..self.key(lowerer, name) }))
    }

    fn value_of(&self, _: &mut Lowerer, place: Expr) -> Expr {
        if place.ty != strings::FIELD {
            return place;
        }
        Expr::call(RuntimeFn::function("field_text").effect(), vec![place], Type::Text)
    }

    fn store(&self, lowerer: &mut Lowerer, place: &Expr, value: &Expr, span: &Span) -> Lowered<bool> {
        if place.ty == strings::FIELD {
            let value = lowerer.as_text(value.clone(), span)?;
            lowerer.run(RuntimeFn::function("set_field").effect(), vec![place.clone().mutable(), value]);
        }
        Ok(place.ty == strings::FIELD)
    }

    fn converted(&self, lowerer: &mut Lowerer, value: Expr, ty: &Type) -> Expr {
        numbers::converted(lowerer, value, ty)
    }

    fn narrowed(&self, lowerer: &mut Lowerer, values: Vec<Expr>) -> Vec<Expr> {
        let single =
            |value: Expr| if value.ty.number().is_some() { numbers::single(lowerer, value) } else { value };
        values.into_iter().map(single).collect()
    }

    fn constant_out_of_range(
        &self,
        lowerer: &mut Lowerer,
        _: bool,
        number: &'static NumberType,
        _: &Span,
    ) -> Lowered<Expr> {
        let too_large = vec![Expr::number(2e38, numbers::double_type(lowerer))];
        let report = if number == lowerer.number { "csng" } else { "in_range" };
        Ok(Expr::call(RuntimeFn::function(report).warns_or_fails(), too_large, Type::Number(number)))
    }

    fn special_function(&self, lowerer: &mut Lowerer, form: &'static Form, mut values: Vec<Expr>) -> Expr {
        numbers::function(lowerer, form.name, values.remove(0))
    }

    fn selector(&self, lowerer: &mut Lowerer, selector: &ast::Expr) -> Lowered<Expr> {
        let check = RuntimeFn::function("selector").fails().means(Meaning::RoundsInto(0.0, 255.0));
        lowerer.count(selector).map(|value| Expr::call(check, vec![value], Type::Integer))
    }

    fn loop_bound(&self, lowerer: &mut Lowerer, variable: &Expr, written: &ast::Expr) -> Lowered<Expr> {
        lowerer.numeric(written).map(|bound| numbers::converted(lowerer, bound, &variable.ty))
    }

    fn step_loop(&self, _: &mut Lowerer, parts: &Parts) -> Expr {
        let sum = Expr::arithmetic(Operator::Add, parts.variable.clone(), parts.step.clone());
        let kept = RuntimeFn::function("cint").fails().means(Meaning::Keeps(f64::from(i16::MAX)));
        let value = if sum.ty == Type::Integer { Expr::call(kept, vec![sum], Type::Integer) } else { sum };
        Expr::assign(parts.variable.clone(), value)
    }

    fn seeks_function_first(&self) -> bool {
        true
    }

    fn function_starts(&self, lowerer: &mut Lowerer) {
        arrays::create_missing(lowerer, lowerer.current().kind.exprs(), |_, _| false);
    }

    fn is_plain_datum(&self, numeral: &Numeral) -> bool {
        numeral.sign.is_none() && numeral.value() < 1e38
    }

    fn read_datum(&self, _: &mut Lowerer, pool: Expr, ty: &Type) -> Expr {
        transfer::typed_call(["read_integer", "read_single", "read_double", "read_text"], vec![pool], ty)
    }
}

fn has_trap(lowerer: &Lowerer) -> bool {
    !lowerer.interpreted.paths.trap_of.is_empty()
}

fn type_with_sign(lowerer: &Lowerer, sign: Option<char>) -> Type {
    match sign {
        Some('%') => Type::Integer,
        Some('#') => Type::Number(numbers::double_type(lowerer)),
        Some('$') => Type::Text,
        _ => Type::Number(lowerer.number),
    }
}

/// The type of a simple variable, or of an array's elements.
fn stored_type(lowerer: &Lowerer, key: &Key) -> Type {
    let is_field =
        lowerer.interpreted.microsoft.fields.contains(&Key { rank: key.rank.min(1), ..key.clone() });
    if is_field { strings::FIELD } else { type_with_sign(lowerer, key.sign) }
}

/// Ends the statement with one of the runtime's errors.
fn fail(lowerer: &mut Lowerer, error: &'static str) {
    lowerer.leave(Exit::Fail(Expr::run(RuntimeFn::action(error), Vec::new())));
}

fn on_error(lowerer: &mut Lowerer, handler: Option<&Target>) -> Lowered {
    match handler.map(|handler| lowerer.target_step(handler)).transpose()? {
        None => lowerer.run(RuntimeFn::action("clear_trap").stops(), Vec::new()),
        Some(Err(fault)) => lowerer.leave(Exit::Fail(lowerer.failure(fault, Type::Unit))),
        Some(Ok(_)) => {
            lowerer.run(RuntimeFn::function("trap").effect(), Vec::new());
            lowerer.note_armed();
        }
    }
    Ok(())
}

fn swap(lowerer: &mut Lowerer, first: &ast::Expr, second: &ast::Expr) -> Lowered {
    let mut places = [lowerer.place(first)?, lowerer.place(second)?];
    let changes_subscript = |place: &Expr, other: &Expr| {
        place
            .args
            .iter()
            .any(|index| index.has_effect() || other.root().is_some_and(|root| index.mentions(root)))
    };
    if places.iter().any(|place| places.iter().any(|other| changes_subscript(place, other))) {
        lowerer.fix_subscripts(&mut places);
    }
    let [old, new] = places.clone().map(|place| Microsoft.value_of(lowerer, place));
    if old.ty != new.ty {
        return lowerer.error(Code::TypeMismatch, &second.span, "SWAP needs two variables of one type");
    }
    let (held, [one, other]) = (lowerer.temporary("held", old), places);
    lowerer.store(one, new, &second.span)?;
    lowerer.store(other, held, &first.span)
}

fn command(lowerer: &mut Lowerer, form: &Form, operands: &[ast::Expr]) -> Lowered {
    match form.name {
        "RANDOMIZE" => numbers::randomize(lowerer, &operands[0])?,
        "ERROR" => {
            let number = lowerer.count(&operands[0])?;
            lowerer.leave(Exit::Fail(Expr::run(RuntimeFn::action("error"), vec![number])));
        }
        // A terminal has no border to take the third colour.
        "COLOR" => lowerer.command(RuntimeFn::action("color"), form.operands, &operands[..2])?,
        // Nor can it be told the cursor's shape, or its number of rows.
        "LOCATE" => lowerer.command(RuntimeFn::action("locate"), form.operands, &operands[..3])?,
        "WIDTH" => lowerer.command(RuntimeFn::action("width"), form.operands, &operands[..1])?,
        "SYSTEM" => lowerer.leave(Exit::End),
        // KEY ON and KEY OFF switch the line of function keys, which is never shown.
        _ => {}
    }
    Ok(())
}
