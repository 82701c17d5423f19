//! The struct of the variables that a unit's routines share.

use super::comments::Comments;
use super::function::{Context, Writer};
use crate::ir::{Home, RoutineId, Type, VarId, common};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// Fewer fields than this that start as zero or empty are spelled out beside the others.
const FEWEST_DEFAULTS: usize = 4;

pub struct State<'a> {
    context: &'a Context<'a>,
    name: Ident,
    fields: Vec<VarId>,
    derives_default: bool,
}

impl<'a> State<'a> {
    pub fn new(context: &'a Context<'a>, name: Ident) -> Self {
        let unit = context.unit;
        let mut fields: Vec<VarId> =
            context.variables.mentioned().filter(|&variable| unit[variable].home == Home::Field).collect();
        fields.sort_by_key(|&field| (unit[field].hidden, &unit[field].name));

        let has_default = |field: &VarId| {
            let variable = &unit[*field];
            let is_pool = matches!(variable.ty, Type::Object(name) if name.starts_with(common::data::NAME));
            !unit.parameters.contains(field)
                && (variable.initial.is_none() || is_pool || matches!(variable.ty, Type::Array(_)))
        };
        let defaults = fields.iter().filter(|&&field| unit[field].initial.is_none()).count();
        let derives_default = fields.iter().all(has_default) && defaults >= FEWEST_DEFAULTS.min(fields.len());
        Self { context, name, fields, derives_default }
    }

    /// The fields that `new` names.
    fn given(&self) -> impl Iterator<Item = VarId> {
        let has_initial = |field: &VarId| self.context.unit[*field].initial.is_some();
        self.fields.iter().copied().filter(move |field| !self.derives_default || has_initial(field))
    }

    pub fn constructor(&self) -> TokenStream {
        let name = &self.name;
        if self.given().next().is_some() { quote!(#name::new) } else { quote!(#name::default) }
    }

    /// The struct and its `impl`.
    pub fn items(&self, methods: &[TokenStream], comments: &mut Comments) -> [TokenStream; 2] {
        let Self { context, name, fields, .. } = self;
        let is_parameter = |field: VarId| context.unit.parameters.contains(&field);
        let borrows = fields.iter().any(|&field| is_parameter(field) && context.is_reference(field));
        let lifetime = if borrows { quote!('a) } else { quote!() };
        let generics = borrows.then(|| quote!(<'a>));

        let declarations = fields.iter().map(|&field| {
            let name = context.variables.of(field);
            let ty = match is_parameter(field) {
                true => context.parameter_type(field, &lifetime),
                false => context.variable_type(field),
            };
            quote!(#name: #ty)
        });

        let doc = match context.unit.is_main {
            true => " The variables that the program's routines share.",
            false => " The variables that the routines of one call share.",
        };
        let derive = self.derives_default.then(|| quote!(#[derive(Default)]));
        let new = self.given().next().map(|_| self.new_function(&lifetime, comments));
        [
            quote!(#[doc = #doc] #derive struct #name #generics { #(#declarations),* }),
            quote!(impl #generics #name #generics { #new #(#methods)* }),
        ]
    }

    fn new_function(&self, lifetime: &TokenStream, comments: &mut Comments) -> TokenStream {
        let mut writer = Writer::new(self.context, RoutineId::BODY, comments);
        let mut kept = self.context.unit.parameters.clone();
        kept.retain(|parameter| self.fields.contains(parameter));

        let value = |field| {
            let name = self.context.variables.of(field);
            let value =
                (!kept.contains(&field)).then(|| writer.initial_value(field)).map(|value| quote!(: #value));
            quote!(#name #value)
        };
        let mut values: Vec<TokenStream> = self.given().map(value).collect();
        if self.derives_default {
            values.push(quote!(..Self::default()));
        }

        let parameters = writer.parameters(&kept, lifetime);
        let allowed = writer.lints.attributes();
        quote!(#allowed fn new(#(#parameters),*) -> Self { Self { #(#values),* } })
    }
}
