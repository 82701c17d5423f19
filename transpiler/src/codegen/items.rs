//! The items of one unit: its constants, the struct of its fields, and its functions.

use super::comments::Comments;
use super::function::{Context, Writer};
use super::lines::Lines;
use super::names::{self, Namer, VariableNames};
use super::state::State;
use super::types::{self, ident};
use super::{Module, Workspace, routine_names};
use crate::ir::{Home, Op, RoutineId, Type, Unit, UnitId, VarId};
use crate::optimize::{Needs, Receiver};
use crate::structure::Structured;
use proc_macro2::TokenStream;
use quote::quote;
use std::collections::BTreeSet;

pub fn of_unit(
    workspace: &Workspace,
    module: &Module,
    id: UnitId,
    namer: &mut Namer,
    comments: &mut Comments,
) -> Vec<TokenStream> {
    let context = context(workspace, module, id, namer);
    let (unit, entry) = (context.unit, &workspace.entries[id.0]);
    let (methods, functions) = methods_and_functions(&context, &workspace.units[id.0], comments);

    let mut items = Vec::from_iter(fixed_variables(&context, comments));
    items.extend(constants_in_use(&context, comments));

    let state_name = match unit.is_main {
        true => ident("State"),
        false => ident(&namer.unique(&names::struct_name(entry)).replace('_', "")),
    };
    let state = (!methods.is_empty()).then(|| State::new(&context, state_name));
    let constructor = state.as_ref().map(State::constructor);
    if unit.is_main && module.library_name.is_none() {
        let program = constructor.map_or(quote!(run), |constructor| quote!(|| #constructor().run()));
        items.push(quote!(fn main() -> ExitCode { start(#program) }));
    } else if let Some(constructor) = constructor {
        items.push(
            Writer::new(&context, RoutineId::BODY, comments).entry_function(&ident(entry), &constructor),
        );
    }

    if let Some(state) = state {
        items.extend(state.items(&methods, comments));
    }
    items.extend(functions);

    if !unit.closing_remarks.is_empty() {
        let mut writer = Writer::new(&context, RoutineId::BODY, comments);
        items.push(unit.closing_remarks.iter().map(|remark| writer.statement(remark)).collect());
    }
    items
}

/// Names all that the unit's functions mention.
fn context<'a>(workspace: &'a Workspace, module: &'a Module, id: UnitId, namer: &mut Namer) -> Context<'a> {
    let structured = &workspace.units[id.0];
    let (unit, entry) = (&structured.unit, &workspace.entries[id.0]);
    let needs = Needs::of_routines(unit);

    let is_method = needs[RoutineId::BODY].receiver != Receiver::None;
    let mut routines = vec![ident(if is_method { "run" } else { entry })];
    routines.extend(routine_names::wanted(structured).map(|name| ident(&namer.unique(&name))));

    let prefix = if unit.is_main { String::new() } else { format!("{entry}_") };
    let constant_name = |name: &String| (name.clone(), ident(&format!("{prefix}{name}").to_uppercase()));
    Context {
        workspace,
        module,
        unit,
        needs,
        variables: VariableNames::new(unit, &structured.bodies, &prefix),
        lines: Lines::new(structured),
        routines: routines.into(),
        constants: unit.constants.iter().map(|constant| constant_name(&constant.name)).collect(),
    }
}

/// The body comes first, and the others as in the source.
fn methods_and_functions(
    context: &Context,
    Structured { unit, bodies }: &Structured,
    comments: &mut Comments,
) -> (Vec<TokenStream>, Vec<TokenStream>) {
    let mut in_order: Vec<RoutineId> = unit.routine_ids().collect();
    in_order.sort_by_key(|&routine| {
        let entry = &unit[unit[routine].entry];
        (routine != RoutineId::BODY, entry.order, entry.line)
    });

    let (mut methods, mut functions) = (Vec::new(), Vec::new());
    for routine in in_order {
        let function = Writer::new(context, routine, comments).function(bodies[routine].clone());
        match context.needs[routine].receiver {
            Receiver::None => functions.push(function),
            Receiver::Shared | Receiver::Mutable => methods.push(function),
        }
    }
    (methods, functions)
}

/// The enum that the sections of a module's units return, if any has several ways out.
pub fn outcomes<'a>(units: impl Iterator<Item = &'a Unit>) -> Option<TokenStream> {
    let names: BTreeSet<(usize, &String)> =
        units.flat_map(|unit| &unit.outcomes).map(|name| (name.len(), name)).collect();
    let variants = names.iter().map(|(_, name)| ident(name));
    (!names.is_empty()).then(|| {
        quote! {
            /// Where the program goes on after a section of it.
            #[derive(PartialEq)]
            enum Next { #(#variants),* }
        }
    })
}

fn fixed_variables(context: &Context, comments: &mut Comments) -> Option<TokenStream> {
    let mut fixed: Vec<VarId> =
        context.variables.mentioned().filter(|&id| context.unit[id].home == Home::Constant).collect();
    fixed.sort_by_key(|&id| context.unit[id].initial.as_ref().map(|value| value.line));

    let item = |id| {
        let mut writer = Writer::new(context, RoutineId::BODY, comments);
        let (name, value) = (context.variables.of(id), writer.initial_value(id));
        let ty = if context.unit[id].ty == Type::Literal { quote!(&str) } else { context.variable_type(id) };
        let allowed = writer.lints.attributes();
        quote!(#allowed const #name: #ty = #value;)
    };
    (!fixed.is_empty()).then(|| fixed.into_iter().map(item).collect())
}

fn constants_in_use(context: &Context, comments: &mut Comments) -> Vec<TokenStream> {
    let unit = context.unit;
    let mut items = Vec::new();
    for constant in &unit.constants {
        let mut names_it =
            |part: &crate::ir::Expr| matches!(&part.op, Op::Symbol(name) if *name == constant.name);
        let mut initials =
            context.variables.mentioned().filter_map(|variable| unit[variable].initial.as_ref());
        let is_used = initials.any(|initial| initial.any(&mut names_it))
            || unit.exprs().any(|expr| expr.any(&mut names_it));

        let mut writer = Writer::new(context, RoutineId::BODY, comments);
        let values: Vec<TokenStream> = constant.items.iter().map(|item| writer.argument(item)).collect();
        let (name, item_type) =
            (&context.constants[&constant.name], types::lent(&constant.item_type, &quote!()));

        let unused =
            (!is_used).then(|| quote!(#[allow(dead_code, reason = "the program never reads its DATA")]));
        let allowed = writer.lints.attributes();
        if is_used || !values.is_empty() {
            items.push(quote!(#allowed #unused const #name: &[#item_type] = &[#(#values),*];));
        }
    }
    items
}
