//! Hands each of IRIS's statements to its code, and has its variables, loops and functions.

use super::numbers::{self, INTEGER, LATE, Precision};
use super::statement::Statement;
use super::strings::{self, BUFFER};
use super::syntax::{ERROR_LINE, ERROR_NUMBER, Special};
use super::{calls, files, harmless, mat, precisions, rt, screen};
use crate::diagnostic::{Code, Span};
use crate::digraph;
use crate::ir::{BlockId, Expr, Operator, Type, VarId};
use crate::lower::interpreted::Done;
use crate::lower::{DialectLowering, Key, Lowered, Lowerer, Outline, Parts, StepId, subscripts};
use crate::syntax::Form;
use crate::syntax::ast::{self, DimItem, ExprKind, InputItem, Kind, Name, Numeral};
use std::any::Any;
use std::collections::HashSet;

const DEEPEST_FUNCTIONS: usize = 5;
/// The arguments for which SPC reads the clock.
const CLOCK_READINGS: [f64; 2] = [2.0, 3.0];

#[derive(Default)]
pub struct State {
    precisions: precisions::Precisions,
    /// The numeric variables that are arrays.
    arrays: HashSet<String>,
    pub dimensioned_strings: Done<String>,
    counts_functions: bool,
}

pub struct Iris;

impl DialectLowering for Iris {
    fn new_state(&self) -> Box<dyn Any> {
        Box::new(State::default())
    }

    fn prepare(&self, lowerer: &mut Lowerer) {
        lowerer.unit.last_rewrite = Some(super::macros::introduce);
        lowerer.find_uncertain_functions();

        let (outline, paths) = (lowerer.outline.clone(), lowerer.paths());
        let arrays = outline.kinds_and_actions().flat_map(|(_, kind)| array_names(kind));
        *lowerer.state_mut() = State {
            precisions: precisions::find(&outline, &paths),
            arrays: arrays.map(|name| name.base.to_string()).collect(),
            dimensioned_strings: paths
                .certain(outline.kinds().map(|(_, kind)| strings::dimensioned_by(kind)), |_, _| false),
            counts_functions: functions_may_nest_too_deep(&outline),
        };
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
            Kind::Read { channel, targets, .. }
                if let Some(text) =
                    targets.iter().find(|target| channel.is_standard() && target.is_text()) =>
            {
                lowerer.error(Code::Data, &text.span, "READ takes only numbers in this dialect")?
            }
            Kind::Print { channel, items } => screen::print(lowerer, channel, items)?,
            Kind::Input(input) => screen::input(lowerer, input)?,
            Kind::Dim(items) => items.iter().try_for_each(|item| dim(lowerer, item))?,
            Kind::IfError { mode, action: Some(action) } => {
                let mode = lowerer.count(mode)?;
                lowerer.emit(rt::trap(mode));
                lowerer.arm_statement(action, next)?;
            }
            Kind::IfError { action: None, .. } => lowerer.emit(rt::clear_trap()),
            Kind::MatLet { target, value } => mat::assign(lowerer, target, value)?,
            Kind::Call { routine, args } => calls::call(lowerer, routine, args, next)?,
            Kind::Chain { program, .. } => calls::chain(lowerer, program)?,
            _ if let Some(statement) = kind.downcast() => own_statement(lowerer, statement)?,
            _ => return Ok(files::transfer(lowerer, kind)? || mat::transfer(lowerer, kind)?),
        }
        Ok(true)
    }

    fn expr(&self, lowerer: &mut Lowerer, expr: &ast::Expr) -> Lowered<Option<Expr>> {
        match &expr.kind {
            ExprKind::Number(numeral) => Ok(Some(numbers::constant(numeral, Precision::Digits14))),
            ExprKind::Variable(_) | ExprKind::Element(..) | ExprKind::Joined(_) if expr.is_text() => {
                strings::source(lowerer, expr, None).map(Some)
            }
            _ => Ok(None),
        }
    }

    fn special_function(&self, lowerer: &mut Lowerer, form: &'static Form, operands: Vec<Expr>) -> Expr {
        match (form.which(), operands[0].constant()) {
            // Its argument is only there for the syntax.
            (Some(Special::Det), _) => rt::det(lowerer.number_type()),
            (_, Some(ERROR_NUMBER)) => rt::error_number(),
            (_, Some(ERROR_LINE)) => rt::error_line(),
            (_, Some(which)) if !CLOCK_READINGS.contains(&which) => rt::SPC.call(operands),
            _ => rt::SPC.needs(&["clock"]).call(operands),
        }
    }

    fn variable(&self, lowerer: &mut Lowerer, name: &Name) -> Option<VarId> {
        Some(variable(lowerer, name))
    }

    /// An array and the simple variable of its name are one.
    fn array(&self, lowerer: &mut Lowerer, name: &Name, _: usize) -> Lowered<VarId> {
        if name.is_text() {
            return lowerer.error(
                Code::TypeMismatch,
                &name.span,
                format!("{name} is a string, and a number is wanted"),
            );
        }
        Ok(variable(lowerer, name))
    }

    fn value_of(&self, _: &Lowerer, place: Expr) -> Expr {
        if place.ty == BUFFER { place } else { numbers::value_of(place) }
    }

    fn store(&self, lowerer: &mut Lowerer, place: &Expr, value: &Expr, span: &Span) -> Lowered<bool> {
        let set = match &place.ty {
            ty if *ty == BUFFER => {
                return lowerer.error(Code::TypeMismatch, span, "a numeric variable is wanted here");
            }
            ty if *ty == LATE => rt::variable::set,
            ty if numbers::is_array(ty) => rt::array::set_plain,
            _ => return Ok(false),
        };
        let value = lowerer.as_numeric(value.clone(), span)?;
        lowerer.emit(set(place.clone().mutable(), lowerer.as_number(value)));
        Ok(true)
    }

    fn converted(&self, lowerer: &Lowerer, value: Expr, ty: &Type) -> Expr {
        numbers::cut(lowerer.as_number(value), ty)
    }

    fn datum(
        &self,
        lowerer: &mut Lowerer,
        numeral: &Numeral,
        precision: Option<u8>,
        span: &Span,
    ) -> Lowered<Expr> {
        let precision = precision.map_or(Precision::USUAL, Precision::written);
        let number = if precision == Precision::Integer { &INTEGER } else { lowerer.number };
        if numeral.value().trunc() > number.largest {
            return lowerer.refuse_constant(false, number, span);
        }
        Ok(numbers::constant(numeral, precision))
    }

    /// A loop on a 1% variable cuts its limit and step too.
    fn loop_bound(&self, lowerer: &mut Lowerer, variable: &Expr, written: &ast::Expr) -> Lowered<Expr> {
        let bound = lowerer.number(written)?;
        let may_be_integer = Precision::of(&variable.ty).is_none_or(|known| known == Precision::Integer);
        if !may_be_integer || bound.range.whole {
            return Ok(bound);
        }
        Ok(rt::precision::loop_bound(numbers::precision_of(lowerer, variable), bound, lowerer.number_type()))
    }

    fn step_loop(&self, _: &Lowerer, parts: &Parts) -> Expr {
        let (variable, step) = (parts.variable.clone(), parts.step.clone());
        let Type::Number(number) = variable.ty else {
            let advance = if variable.ty == LATE { rt::variable::advance } else { rt::array::advance };
            return advance(variable.mutable(), step);
        };

        let (sum, ty) = (
            Expr::arithmetic(Operator::Add, numbers::value_of(variable.clone()), step),
            Type::Number(number),
        );
        Expr::assign(
            variable,
            if *number == INTEGER { rt::integer::held(sum, ty) } else { numbers::cut(sum, &ty) },
        )
    }

    fn poll(&self, lowerer: &mut Lowerer) {
        if lowerer.is_guarded() && !notices_control_c(lowerer.current().kind) {
            lowerer.emit(rt::interrupted());
            lowerer.block = lowerer.next_block();
        }
    }

    fn function_starts(&self, lowerer: &mut Lowerer) {
        if lowerer.state::<State>().counts_functions {
            lowerer.temporary("level", rt::enter_function());
        }
    }

    fn harmless_steps(&self, lowerer: &Lowerer) -> HashSet<StepId> {
        harmless::steps(&lowerer.outline)
    }
}

/// Whether the runtime looks for Ctrl-C as it begins the statement.
fn notices_control_c(kind: &Kind) -> bool {
    match kind {
        Kind::Input(input) => input.items.iter().any(|item| matches!(item, InputItem::Target(_))),
        Kind::Read { channel, .. } => channel.file().is_some(),
        _ => matches!(kind.downcast(), Some(Statement::Search(_))),
    }
}

fn own_statement(lowerer: &mut Lowerer, statement: &Statement) -> Lowered {
    match statement {
        Statement::LetUsing(statement) => screen::format_into(lowerer, statement),
        Statement::Open(list) => files::open(lowerer, list),
        Statement::Close(channels) => channels
            .iter()
            .try_for_each(|channel| lowerer.channel(channel).map(|it| lowerer.emit(rt::close(it)))),
        Statement::Kill(names) => {
            names.iter().try_for_each(|name| lowerer.text(name).map(|it| lowerer.emit(rt::kill(it))))
        }
        Statement::Search(search) => files::search(lowerer, search),
        Statement::Signal { mode, operands } => calls::signal(lowerer, mode, operands),
    }
}

fn variable(lowerer: &mut Lowerer, name: &Name) -> VarId {
    let state = lowerer.state::<State>();
    let element = state.precisions.of(&name.base).map_or(LATE, Precision::ty);
    let ty = if name.is_text() {
        BUFFER
    } else if state.arrays.contains(name.base.as_str()) {
        numbers::array_of(&element)
    } else {
        element
    };
    lowerer.variable_for(Key::simple(name), ty)
}

fn dim(lowerer: &mut Lowerer, item: &DimItem) -> Lowered {
    match item {
        DimItem::Variable(name, bounds) => return dim_variable(lowerer, name, bounds),
        DimItem::Precision(digit) if lowerer.state::<State>().precisions.some_are_late => {
            lowerer.emit(rt::use_precision(Precision::written(*digit).expr()))
        }
        // Every variable's type says its precision already.
        DimItem::Precision(_) => {}
    }
    Ok(())
}

fn dim_variable(lowerer: &mut Lowerer, name: &Name, bounds: &[ast::Expr]) -> Lowered {
    if name.is_text() && bounds.len() != 1 {
        return lowerer.error(Code::ArrayRank, &name.span, "a string is dimensioned with its length alone");
    }
    let variable = lowerer.simple_variable(name)?;
    let bounds: Vec<Expr> = bounds.iter().map(|bound| lowerer.count(bound)).collect::<Lowered<_>>()?;

    if !bounds.is_empty() {
        let dim = if name.is_text() { rt::text::dim } else { rt::array::dim };
        lowerer.emit(dim(variable.mutable(), subscripts(bounds)));
    } else if Precision::of(&variable.ty).is_none() {
        let declare = if variable.ty == LATE { rt::number::declare } else { rt::array::declare };
        lowerer.emit(declare(variable));
    }
    Ok(())
}

/// The numeric variables that the statement treats as arrays.
fn array_names(kind: &Kind) -> Vec<&Name> {
    let mut names: Vec<&Name> = match kind.without_mat() {
        (Kind::Dim(items), _) => {
            let variables = items.iter().filter_map(DimItem::variable);
            variables.filter(|(_, bounds)| !bounds.is_empty()).map(|(name, _)| name).collect()
        }
        (Kind::MatLet { target, value }, _) => value.operands().into_iter().chain(target.name()).collect(),
        // MAT moves a simple variable to or from a file as well.
        (Kind::Write { channel, .. } | Kind::Read { channel, .. }, _) if !channel.is_standard() => Vec::new(),
        (transfer, true) => transfer.exprs().into_iter().filter_map(ast::Expr::name).collect(),
        _ => Vec::new(),
    };

    kind.walk_exprs(&mut |expr| {
        if let ExprKind::Element(name, _) = &expr.kind {
            names.push(name);
        }
    });
    names.retain(|name| !name.is_text());
    names
}

fn functions_may_nest_too_deep(outline: &Outline) -> bool {
    let letter = |name: &Name| usize::from(name.base.bytes().last().unwrap_or(b'A') - b'A');
    let mut calls = vec![Vec::new(); 26];
    for (_, kind) in outline.kinds() {
        if let Kind::Def { name, .. } = kind {
            calls[letter(name)].extend(kind.called().into_iter().map(letter));
        }
    }

    // The components come with their callees first.
    let mut depth = [0; 26];
    for component in digraph::components(&calls) {
        if digraph::is_cycle(&calls, &component) {
            return true;
        }
        let function = component[0];
        depth[function] = 1 + calls[function].iter().map(|&callee| depth[callee]).max().unwrap_or(0);
    }
    depth.into_iter().any(|depth| depth > DEEPEST_FUNCTIONS)
}
