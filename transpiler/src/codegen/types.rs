//! Rust's spelling of types, paths and default values.

use crate::ir::{NumberForm, Type};
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

pub fn ident(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}

/// A path or type from our own tables, never from a user's text.
pub fn path(text: &str) -> TokenStream {
    text.parse().expect("the dialects' tables hold Rust")
}

pub fn owned(ty: &Type) -> TokenStream {
    match ty {
        Type::Unit => quote!(()),
        Type::Bool => quote!(bool),
        Type::Integer => quote!(i64),
        Type::Number(number) => path(number.rust),
        Type::Text => quote!(String),
        Type::Literal => quote!(&'static str),
        Type::Array(element) => {
            let element = owned(element);
            quote!(Array<#element>)
        }
        Type::Object(name) | Type::Handle(name) => path(name),
        Type::Inferred => quote!(_),
        Type::Function(signature) => {
            let parameters = signature.parameters.iter().map(|parameter| lent(parameter, &quote!()));
            let result = owned(&signature.result);
            quote!(dyn Fn(#(#parameters),*) -> Result<#result>)
        }
    }
}

/// The type of a parameter that is only read.
pub fn lent(ty: &Type, lifetime: &TokenStream) -> TokenStream {
    let owned = owned(ty);
    match ty {
        Type::Text => quote!(&#lifetime str),
        Type::Array(_) | Type::Object(_) | Type::Function(_) => quote!(&#lifetime #owned),
        _ => owned,
    }
}

pub fn default_value(ty: &Type) -> TokenStream {
    match ty {
        Type::Bool => quote!(false),
        Type::Integer => quote!(0),
        Type::Number(number) if !matches!(number.form, NumberForm::Macro(_)) => quote!(0.0),
        Type::Text => quote!(String::new()),
        Type::Literal => quote!(""),
        _ => {
            let name = owned(ty).into_iter().next();
            quote!(#name::default())
        }
    }
}
