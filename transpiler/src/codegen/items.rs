//! The items of one unit: its constants, the struct of its fields, and its functions.

use super::comments::Comments;
use super::function::{Context, Writer};
use super::names::{self, Namer, VariableNames};
use super::types::{self, ident};
use super::{Estate, Module, routine_names};
use crate::analysis::{Receiver, Traits};
use crate::ir::{Home, Op, RoutineId, Unit, UnitId, VarId};
use proc_macro2::TokenStream;
use quote::quote;
use std::collections::BTreeSet;

pub fn of_unit(
    estate: &Estate,
    module: &Module,
    id: UnitId,
    namer: &mut Namer,
    comments: &mut Comments,
) -> Vec<TokenStream> {
    let structured = &estate.units[id.0];
    let (unit, entry) = (&structured.unit, &estate.entries[id.0]);
    let traits = Traits::of_routines(unit);
    let is_method = |routine: RoutineId| traits[routine.0].receiver != Receiver::None;
    let routine_name = |routine: RoutineId| match routine {
        RoutineId::BODY if is_method(routine) => ident("run"),
        RoutineId::BODY => ident(entry),
        _ => {
            let line = unit[unit[routine].entry].line;
            ident(&namer.unique(&routine_names::wanted_name(
                &unit[routine].kind,
                &structured.bodies[routine.0],
                line,
            )))
        }
    };
    let routines = unit.routine_ids().map(routine_name).collect();
    let prefix = if unit.is_main { String::new() } else { format!("{entry}_") };
    let constants = unit
        .constants
        .iter()
        .map(|constant| (constant.name.clone(), ident(&format!("{prefix}{}", constant.name).to_uppercase())));
    let variables = VariableNames::new(unit, &structured.bodies);
    let context = Context {
        estate,
        module,
        unit,
        traits: &traits,
        variables,
        routines,
        constants: constants.collect(),
    };

    let mut in_order: Vec<RoutineId> = unit.routine_ids().collect();
    in_order.sort_by_key(|&routine| {
        (routine != RoutineId::BODY, unit[unit[routine].entry].order, unit[unit[routine].entry].line)
    });
    let (mut methods, mut functions) = (Vec::new(), Vec::new());
    for routine in in_order {
        let function =
            Writer::new(&context, routine, comments).function(structured.bodies[routine.0].clone());
        if is_method(routine) { methods.push(function) } else { functions.push(function) }
    }

    let mut items = constants_in_use(&context, comments);
    let name = match unit.is_main {
        true => ident("State"),
        false => ident(&namer.unique(&names::struct_name(entry)).replace('_', "")),
    };
    let has_struct = !methods.is_empty();
    if unit.is_main && module.library_name.is_none() {
        let program = if has_struct { quote!(|| #name::new().run()) } else { quote!(run) };
        items.push(quote!(fn main() -> ExitCode { start(#program) }));
    } else if has_struct {
        items.push(Writer::new(&context, RoutineId::BODY, comments).entry_function(&ident(entry), &name));
    }
    if has_struct {
        items.extend(state(&context, &name, &methods, comments));
    }
    items.extend(functions);
    if !unit.closing_remarks.is_empty() {
        let mut writer = Writer::new(&context, RoutineId::BODY, comments);
        items.push(unit.closing_remarks.iter().map(|remark| writer.statement(remark)).collect());
    }
    items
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

fn constants_in_use(context: &Context, comments: &mut Comments) -> Vec<TokenStream> {
    let unit = context.unit;
    let mut items = Vec::new();
    for constant in &unit.constants {
        let mut names_it =
            |part: &crate::ir::Expr| matches!(&part.op, Op::Symbol(name) if *name == constant.name);
        let mut initials =
            context.variables.mentioned().filter_map(|variable| unit[variable].initial.as_ref());
        let is_used = initials.any(|initial| initial.any(&mut names_it))
            || unit.blocks.iter().flat_map(|block| block.exprs()).any(|expr| expr.any(&mut names_it));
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

/// The struct of the variables that routines share, and its `impl`.
fn state(
    context: &Context,
    name: &proc_macro2::Ident,
    methods: &[TokenStream],
    comments: &mut Comments,
) -> [TokenStream; 2] {
    let unit = context.unit;
    let mut fields: Vec<VarId> =
        context.variables.mentioned().filter(|&variable| unit[variable].home == Home::Field).collect();
    fields.sort_by_key(|&field| (unit[field].hidden, &unit[field].name));
    let is_parameter = |field: &VarId| unit.parameters.contains(field);
    let borrows = fields.iter().any(|&field| is_parameter(&field) && context.is_reference(field));
    let lifetime = if borrows { quote!('a) } else { quote!() };
    let generics = borrows.then(|| quote!(<'a>));

    let mut writer = Writer::new(context, RoutineId::BODY, comments);
    let (mut declarations, mut values) = (Vec::new(), Vec::new());
    for &field in &fields {
        let field_name = context.variables.of(field);
        if is_parameter(&field) {
            let ty = context.parameter_type(field, &lifetime);
            declarations.push(quote!(#field_name: #ty));
            values.push(quote!(#field_name));
        } else {
            let (ty, value) = (context.variable_type(field), writer.initial_value(field));
            declarations.push(quote!(#field_name: #ty));
            values.push(quote!(#field_name: #value));
        }
    }
    let kept: Vec<VarId> =
        unit.parameters.iter().copied().filter(|parameter| fields.contains(parameter)).collect();
    let parameters = writer.parameters(&kept, &lifetime);
    let allowed = writer.lints.attributes();
    let doc = if unit.is_main {
        " The variables that the program's routines share."
    } else {
        " The variables that the routines of one call share."
    };
    [
        quote!(#[doc = #doc] struct #name #generics { #(#declarations),* }),
        quote!(impl #generics #name #generics {
            #allowed
            fn new(#(#parameters),*) -> Self { Self { #(#values),* } }
            #(#methods)*
        }),
    ]
}
