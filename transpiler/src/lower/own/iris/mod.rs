//! IRIS Business BASIC: decimal variables with their precisions, and its statements.

mod calls;
mod files;
mod harmless;
mod mat;
mod precisions;
mod screen;
mod strings;
#[cfg(test)]
mod tests;

use super::Own;
use crate::diagnostic::{Code, Span};
use crate::dialect::{DIGITS_6, DIGITS_10, Form, INTEGER};
use crate::digraph;
use crate::ir::{BlockId, Expr, Meaning, NumberType, Operator, RuntimeFn, Type, VarId};
use crate::lower::arrays::subscripts;
use crate::lower::builder::{Lowered, Lowerer};
use crate::lower::interpreted::Done;
use crate::lower::loops::Parts;
use crate::lower::outline::Outline;
use crate::lower::variables::Key;
use crate::syntax::ast::{self, DimItem, ExprKind, Kind, Name, Numeral};
use std::collections::{HashMap, HashSet};

const DEEPEST_FUNCTIONS: usize = 5;
const SIGNIFICANT_DIGITS: [usize; 4] = [4, 6, 10, 14];
const PRECISIONS: [&str; 4] =
    ["Precision::Integer", "Precision::Digits6", "Precision::Digits10", "Precision::Digits14"];
const ARRAYS: [&str; 4] = ["Array<Integer>", "Array<Digits6>", "Array<Digits10>", "Array<Decimal>"];
/// The types of a variable and an array whose precision only the run can tell.
const LATE: Type = Type::Object("Number");
const LATE_ARRAY: Type = Type::Object("Array<Number>");

#[derive(Default)]
pub struct Facts {
    /// The precision, from 1 to 4, of each numeric variable that always gets the same.
    precisions: HashMap<String, usize>,
    has_late_precisions: bool,
    arrays: HashSet<String>,
    dimensioned_strings: Done<String>,
    counts_functions: bool,
}

pub struct Iris;

impl Own for Iris {
    fn prepare(&self, lowerer: &mut Lowerer) {
        lowerer.find_uncertain_functions();
        precisions::find(lowerer);
        lowerer.interpreted.iris.counts_functions = functions_may_nest_too_deep(lowerer);
    }

    fn harmless_steps(&self, outline: &Outline, has_integers: bool) -> HashSet<usize> {
        harmless::steps(outline, has_integers)
    }

    fn poll(&self, lowerer: &mut Lowerer) {
        if lowerer.is_guarded() {
            lowerer.run(RuntimeFn::action("interrupted"), Vec::new());
            lowerer.block = lowerer.next_block();
        }
    }

    fn statement(&self, lowerer: &mut Lowerer, kind: &Kind, next: BlockId) -> Lowered<bool> {
        match kind {
            Kind::Let { targets, value } if targets[0].is_text() || value.is_text() => {
                strings::assign(lowerer, &targets[0], value)?
            }
            Kind::Def { parameters, .. }
                if let Some(text) = parameters.iter().find(|name| name.is_text()) =>
            {
                lowerer.error(Code::TypeMismatch, &text.span, "a function's parameter is a number")?
            }
            Kind::LetUsing { target, items, format } => screen::format_into(lowerer, target, items, format)?,
            Kind::Print { channel, items } => screen::print(lowerer, channel, items)?,
            Kind::Input(input) => screen::input(lowerer, input)?,
            Kind::Dim(items) => items.iter().try_for_each(|item| dim(lowerer, item))?,
            Kind::IfError { mode, action: Some(action) } => lowerer.arm_statement(mode, action, next)?,
            Kind::IfError { .. } => lowerer.run(RuntimeFn::function("clear_trap").effect(), Vec::new()),
            Kind::MatLet { target, value } => mat::assign(lowerer, target, value)?,
            Kind::Call { routine, args } => calls::call(lowerer, routine, args, next)?,
            Kind::Chain { program, .. } => calls::chain(lowerer, program)?,
            Kind::Command(form, operands) if form.name == "SIGNAL" => calls::signal(lowerer, operands)?,
            _ => return Ok(files::statement(lowerer, kind)? || mat::transfer(lowerer, kind)?),
        }
        Ok(true)
    }

    fn expr(&self, lowerer: &mut Lowerer, expr: &ast::Expr) -> Lowered<Option<Expr>> {
        match &expr.kind {
            ExprKind::Number(numeral) => constant(lowerer, numeral, 4).map(Some),
            ExprKind::Variable(_) | ExprKind::Element(..) | ExprKind::Joined(_) if expr.is_text() => {
                strings::source(lowerer, expr, None).map(Some)
            }
            _ => Ok(None),
        }
    }

    fn variable(&self, lowerer: &mut Lowerer, name: &Name) -> Option<Expr> {
        let variable = lowerer.variable_for(Key::simple(name), |lowerer| {
            let facts = &lowerer.interpreted.iris;
            match (facts.precisions.get(&name.base), facts.arrays.contains(&name.base)) {
                _ if name.is_text() => strings::BUFFER,
                (Some(precision), true) => Type::Object(ARRAYS[precision - 1]),
                (Some(precision), false) => {
                    Type::Number([&INTEGER, &DIGITS_6, &DIGITS_10, lowerer.number][precision - 1])
                }
                (None, true) => LATE_ARRAY,
                (None, false) => LATE,
            }
        });
        Some(lowerer.unit.read(variable))
    }

    fn array(&self, lowerer: &mut Lowerer, name: &Name, _: usize) -> Lowered<VarId> {
        if name.is_text() {
            return lowerer.error(
                Code::TypeMismatch,
                &name.span,
                format!("{name} is a string, and a number is wanted"),
            );
        }
        self.variable(lowerer, name).and_then(|array| array.variable()).ok_or(crate::lower::builder::Reported)
    }

    fn value_of(&self, lowerer: &mut Lowerer, place: Expr) -> Expr {
        let read = match &place.ty {
            Type::Number(number) if *number != lowerer.number => {
                RuntimeFn::method("get").means(Meaning::Keeps(f64::INFINITY))
            }
            Type::Number(_) => return place,
            ty if *ty == strings::BUFFER => return place,
            ty if *ty == LATE => RuntimeFn::method("get").effect(),
            _ => RuntimeFn::method("plain").effect(),
        };
        Expr::call(read, vec![place], Type::Number(lowerer.number))
    }

    fn store(&self, lowerer: &mut Lowerer, place: &Expr, value: &Expr, span: &Span) -> Lowered<bool> {
        let Type::Object(_) = place.ty else { return Ok(false) };
        if place.ty == strings::BUFFER {
            return lowerer.error(Code::TypeMismatch, span, "a numeric variable is wanted here");
        }
        let value = lowerer.as_numeric(value.clone(), span).map(|value| lowerer.as_number(value))?;
        lowerer.run(
            RuntimeFn::method(if place.ty == LATE { "set" } else { "set_plain" }).effect().fails(),
            vec![place.clone().mutable(), value],
        );
        Ok(true)
    }

    fn converted(&self, lowerer: &mut Lowerer, value: Expr, ty: &Type) -> Expr {
        let value = lowerer.as_number(value);
        let cut = match ty.number().map(|number| number.rust) {
            Some("Integer") => RuntimeFn::function("Integer::new").fails(),
            // These have the range of every number, so they never fail.
            Some("Digits6") => RuntimeFn::function("Digits6::from"),
            Some("Digits10") => RuntimeFn::function("Digits10::from"),
            _ => return value,
        };
        Expr::call(
            cut.means(Meaning::Keeps(ty.number().map_or(0.0, |number| number.exact))),
            vec![value],
            ty.clone(),
        )
    }

    fn special_function(&self, lowerer: &mut Lowerer, form: &'static Form, values: Vec<Expr>) -> Expr {
        let whole = |runtime_fn: RuntimeFn, args| Expr::call(runtime_fn.effect(), args, Type::Integer);
        match (form.name, values[0].constant()) {
            ("DET", _) => {
                Expr::call(RuntimeFn::function("det").effect(), Vec::new(), Type::Number(lowerer.number))
            }
            (_, Some(8.0)) => whole(RuntimeFn::function("error_number").between(0.0, 999.0), Vec::new()),
            (_, Some(10.0)) => whole(RuntimeFn::function("error_line").between(0.0, 9999.0), Vec::new()),
            (_, which) => {
                let features: &[&str] =
                    if which.is_none_or(|which| which == 2.0 || which == 3.0) { &["clock"] } else { &[] };
                whole(RuntimeFn::function("spc").warns_or_fails().between(0.0, 1e12).needs(features), values)
            }
        }
    }

    fn loop_bound(&self, lowerer: &mut Lowerer, variable: &Expr, written: &ast::Expr) -> Lowered<Expr> {
        let bound = lowerer.number(written)?;
        let is_integer = variable.ty == Type::Number(&INTEGER) || variable.ty == Type::Object(ARRAYS[0]);
        if (!is_integer && variable.ty != LATE && variable.ty != LATE_ARRAY) || bound.range.whole {
            return Ok(bound);
        }
        let ty = bound.ty.clone();
        Ok(Expr::call(
            RuntimeFn::method("loop_bound").means(Meaning::Keeps(lowerer.number.exact)),
            vec![precision_of(lowerer, variable), bound],
            ty,
        ))
    }

    fn step_loop(&self, lowerer: &mut Lowerer, parts: &Parts) -> Expr {
        let (variable, step) = (parts.variable.clone(), parts.step.clone());
        let Type::Number(number) = variable.ty else {
            return Expr::run(RuntimeFn::method("advance").effect().fails(), vec![variable.mutable(), step]);
        };
        let sum = Expr::arithmetic(Operator::Add, self.value_of(lowerer, variable.clone()), step);
        let held = RuntimeFn::function("Integer::held").means(Meaning::Keeps(INTEGER.exact));
        let value = if *number == INTEGER {
            Expr::call(held, vec![sum], variable.ty.clone())
        } else {
            self.converted(lowerer, sum, &variable.ty)
        };
        Expr::assign(variable, value)
    }

    fn function_starts(&self, lowerer: &mut Lowerer) {
        if lowerer.interpreted.iris.counts_functions {
            lowerer.temporary(
                "level",
                Expr::call(RuntimeFn::action("enter_function"), Vec::new(), Type::Handle("FunctionLevel")),
            );
        }
    }

    fn datum(
        &self,
        lowerer: &mut Lowerer,
        numeral: &Numeral,
        precision: Option<u8>,
        span: &Span,
    ) -> Lowered<Expr> {
        let precision = precision.map_or(2, usize::from);
        let number: &NumberType = if precision == 1 { &INTEGER } else { lowerer.number };
        if numeral.value().trunc() > number.largest {
            return lowerer.refuse_constant(false, number, span);
        }
        constant(lowerer, numeral, precision)
    }
}

/// A constant, cut to a precision.
fn constant(lowerer: &mut Lowerer, numeral: &Numeral, precision: usize) -> Lowered<Expr> {
    let (digits, exponent) = numeral.digits.split_once('e').unwrap_or((&numeral.digits, "0"));
    let mut significant = 0;
    let kept = digits.chars().map(|digit| {
        significant += usize::from(digit.is_ascii_digit() && (significant > 0 || digit != '0'));
        if significant > SIGNIFICANT_DIGITS[precision - 1] && digit != '.' { '0' } else { digit }
    });
    let value: f64 = format!("{}e{exponent}", kept.collect::<String>()).parse().unwrap_or(f64::INFINITY);
    Ok(match value {
        1e63.. => {
            let overflow = RuntimeFn { names_type: true, ..RuntimeFn::action("overflow") };
            Expr::call(overflow, Vec::new(), Type::Number(lowerer.number))
        }
        ..1e-64 => Expr::number(0.0, lowerer.number),
        _ => Expr::number(if precision == 1 { value.trunc() } else { value }, lowerer.number),
    })
}

/// The precision of a place, as the runtime's `Precision`.
fn precision_of(lowerer: &Lowerer, place: &Expr) -> Expr {
    let Some(holder) = place.root().map(|variable| lowerer.unit.read(variable)) else {
        return Expr::symbol(PRECISIONS[3]);
    };
    let is_it = |index: &usize| {
        holder.ty == Type::Object(ARRAYS[*index])
            || holder.ty == Type::Number([&INTEGER, &DIGITS_6, &DIGITS_10, lowerer.number][*index])
    };
    match (0..PRECISIONS.len()).find(is_it) {
        Some(index) => Expr::symbol(PRECISIONS[index]),
        None => Expr::call(RuntimeFn::method("precision").effect(), vec![holder], Type::Handle("Precision")),
    }
}

fn dim(lowerer: &mut Lowerer, item: &DimItem) -> Lowered {
    let (name, bounds) = match item {
        DimItem::Variable(name, bounds) => (name, bounds),
        DimItem::Precision(precision) => {
            // Otherwise every variable's type says its precision already.
            if lowerer.interpreted.iris.has_late_precisions {
                lowerer.run(
                    RuntimeFn::function("use_precision").effect(),
                    vec![Expr::symbol(PRECISIONS[usize::from(*precision) - 1])],
                );
            }
            return Ok(());
        }
    };
    if name.is_text() && bounds.len() != 1 {
        return lowerer.error(Code::ArrayRank, &name.span, "a string is dimensioned with its length alone");
    }
    let (variable, bounds) = (
        lowerer.simple_variable(name)?,
        bounds.iter().map(|bound| lowerer.count(bound)).collect::<Lowered<Vec<Expr>>>()?,
    );
    if !bounds.is_empty() {
        lowerer.run(RuntimeFn::method("dim").effect().fails(), vec![variable.mutable(), subscripts(bounds)]);
    } else if variable.ty == LATE || variable.ty == LATE_ARRAY {
        lowerer.run(RuntimeFn::method("declare").effect(), vec![variable]);
    }
    Ok(())
}

fn functions_may_nest_too_deep(lowerer: &Lowerer) -> bool {
    let letter = |name: &Name| usize::from(name.base.bytes().last().unwrap_or(b'A') - b'A');
    let mut calls = vec![Vec::new(); 26];
    for (_, kind) in lowerer.outline.kinds() {
        if let Kind::Def { name, .. } = kind {
            kind.walk_exprs(&mut |expr| {
                calls[letter(name)].extend(if let ExprKind::Function(callee, _) = &expr.kind {
                    Some(letter(callee))
                } else {
                    None
                })
            });
        }
    }
    let mut depth = [0; 26];
    for component in digraph::components(&calls) {
        let deepest_callee = calls[component[0]].iter().map(|&callee| depth[callee]).max().unwrap_or(0);
        let own =
            if digraph::is_cycle(&calls, &component) { DEEPEST_FUNCTIONS + 1 } else { deepest_callee + 1 };
        component.into_iter().for_each(|function| depth[function] = own);
    }
    depth.into_iter().any(|depth| depth > DEEPEST_FUNCTIONS)
}
