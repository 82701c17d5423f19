//! The items of one unit: its constants, the struct of its fields, and its functions.

use super::comments::Comments;
use super::function::{Context, Writer};
use super::lines::Lines;
use super::listing::Listing;
use super::names::{self, Namer, VariableNames};
use super::state::State;
use super::types::{self, ident};
use super::{Module, Workspace, data_rows, routine_names};
use crate::ir::{Expr, Home, Op, RoutineId, RoutineKind, Type, Unit, UnitId, VarId};
use crate::optimize::{Needs, Receiver};
use crate::structure::Structured;
use crate::table::Table;
use proc_macro2::TokenStream;
use quote::quote;
use std::collections::{BTreeMap, BTreeSet};

pub fn of_unit(
    workspace: &Workspace,
    module: &Module,
    id: UnitId,
    namer: &mut Namer,
    comments: &mut Comments,
) -> Vec<TokenStream> {
    let context = context(workspace, module, id, namer);
    let (unit, entry) = (context.unit, &workspace.entries[id.index()]);
    let (methods, functions) = methods_and_functions(&context, &workspace.units[id.index()], comments);

    let mut items = Vec::from_iter(fixed_variables(&context, comments));
    items.extend(data_tables(&context, comments));

    let state_name = match unit.is_main {
        true => ident("State"),
        false => ident(&namer.unique(&format!("{}State", names::camel_case(entry))).replace('_', "")),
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
    items.extend(outcome_types(&context));

    let mut writer = Writer::new(&context, RoutineId::BODY, comments);
    let closing: TokenStream = match &context.listing {
        Some(listing) => writer.comments.add_all(listing.rest()),
        None => unit.closing_remarks.iter().map(|remark| writer.statement(remark)).collect(),
    };
    if !closing.is_empty() {
        items.push(closing);
    }
    items
}

/// The BASIC lines that `const` items stand for.
fn lines_of_constants(unit: &Unit) -> BTreeSet<u32> {
    let fixed = unit.variables.iter().filter(|variable| variable.home == Home::Constant);
    let of_values = fixed.filter_map(|variable| Some(variable.initial.as_ref()?.line));
    of_values.chain(unit.constants.iter().flat_map(|constant| constant.rows.keys().copied())).collect()
}

/// The lines as comments, under `--keep-basic`.
fn quoted(context: &Context, lines: impl IntoIterator<Item = u32>, comments: &mut Comments) -> TokenStream {
    context.listing.as_ref().map(|listing| comments.add_all(listing.once(lines))).unwrap_or_default()
}

/// Names all that the unit's functions mention.
fn context<'a>(workspace: &'a Workspace, module: &'a Module, id: UnitId, namer: &mut Namer) -> Context<'a> {
    let structured = &workspace.units[id.index()];
    let (unit, entry) = (&structured.unit, &workspace.entries[id.index()]);
    let needs = Needs::of_routines(unit);

    let is_method = needs[RoutineId::BODY].receiver != Receiver::None;
    let mut routines: Table<RoutineId, _> = Table::from(vec![ident(if is_method { "run" } else { entry })]);
    let mut outcome_types = BTreeMap::new();
    for name in routine_names::choose(structured, namer) {
        let routine = routines.push(ident(&name));
        if !unit[routine].outcomes.is_empty() {
            let ty = namer.unique(&format!("After{}", names::camel_case(&name)));
            outcome_types.insert(routine, ident(&ty.replace('_', "Way")));
        }
    }

    let prefix = if unit.is_main { String::new() } else { format!("{entry}_") };
    let constant_name = |name: &String| (name.clone(), ident(&format!("{prefix}{name}").to_uppercase()));
    let neighbours = module.units.iter().map(|id| &workspace.units[id.index()].unit);
    Context {
        workspace,
        module,
        unit,
        needs,
        variables: VariableNames::new(unit, &structured.bodies, &prefix, neighbours),
        listing: module.keeps_basic.then(|| Listing::new(structured, &lines_of_constants(unit))),
        lines: Lines::new(structured),
        routines,
        outcome_types,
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
        let items =
            if context.needs[routine].receiver == Receiver::None { &mut functions } else { &mut methods };
        let writer = Writer::new(context, routine, comments);
        if unit[routine].kind == RoutineKind::Trap {
            items.extend(writer.attempt_functions(&bodies[routine]));
            if writer.only_call(&bodies[routine]).is_some() {
                continue;
            }
        }
        items.push(writer.function(bodies[routine].clone()));
    }
    (methods, functions)
}

/// The enums that the sections with several ways out return.
fn outcome_types(context: &Context) -> Vec<TokenStream> {
    let mut items = Vec::new();
    for (&section, name) in &context.outcome_types {
        let doc = format!(" Where the program goes on after `{}`.", context.routines[section]);
        let mut variants: Vec<&String> = context.unit[section].outcomes.iter().collect();
        variants.sort_by_key(|variant| (variant.len(), *variant));
        let variants = variants.into_iter().map(|variant| ident(variant));
        items.push(quote!(#[doc = #doc] #[derive(PartialEq)] enum #name { #(#variants),* }));
    }
    items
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
        let basic = quoted(context, context.unit[id].initial.as_ref().map(|value| value.line), comments);
        quote!(#basic #allowed const #name: #ty = #value;)
    };
    (!fixed.is_empty()).then(|| fixed.into_iter().map(item).collect())
}

fn data_tables(context: &Context, comments: &mut Comments) -> Vec<TokenStream> {
    let unit = context.unit;
    let mut items = Vec::new();
    for constant in &unit.constants {
        let initials = context.variables.mentioned().filter_map(|variable| unit[variable].initial.as_ref());
        let mut names_it = |part: &Expr| matches!(&part.op, Op::Symbol(name) if *name == constant.name);
        let is_used = initials.chain(unit.exprs()).any(|expr| expr.any(&mut names_it));
        if !is_used && constant.rows.is_empty() {
            continue;
        }

        let basic = quoted(context, constant.rows.keys().copied(), comments);
        let mut writer = Writer::new(context, RoutineId::BODY, comments);
        let mut rows = Vec::new();
        for (&line, values) in &constant.rows {
            rows.extend(data_rows::row(line, &writer.arguments(values)));
        }

        let (name, item_type) =
            (&context.constants[&constant.name], types::lent(&constant.item_type, &quote!()));
        let unused =
            (!is_used).then(|| quote!(#[allow(dead_code, reason = "the program never reads its DATA")]));
        let allowed = writer.lints.attributes();
        let kept = (!rows.is_empty()).then(|| quote!(#[rustfmt::skip]));
        let rows = (!rows.is_empty()).then(|| comments.add_rows(rows));
        items.push(quote!(#basic #allowed #unused #kept const #name: &[DataLine<#item_type>] = &[#rows];));
    }
    items
}
