//! Goes through what a dialect's module exports: functions, and types with their methods and variants.

use crate::declaration::{Function, Marker, Owner, snake_case};
use crate::modules::{self, Crate, Definition, ModulePath, Namespace};
use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use std::collections::BTreeMap;
use syn::{Fields, ImplItem, Item, TraitItem, Visibility};

/// `root` is a dialect, the prelude, or a private folder that a family of dialects shares.
pub fn of_dialect(runtime: &Crate, root: &ModulePath) -> TokenStream {
    let prelude = runtime.children(root).find(|child| child.ends_with(&["prelude".to_owned()]));
    let exporter = prelude.unwrap_or(root);

    let mut items = TokenStream::new();
    let mut types = BTreeMap::new();
    for name in runtime.public_names(exporter) {
        if let Some(Definition { module, item: Item::Fn(function), features }) =
            runtime.look_up(exporter, &name, Namespace::Functions)
        {
            let (signature, attributes) = (&function.sig, &function.attrs);
            items.extend(
                Function { runtime, module, owner: None, name: &name, signature, attributes, features }
                    .items(),
            );
        }
        let ty = runtime.look_up(exporter, &name, Namespace::Types);
        types.extend(ty.and_then(|ty| runtime.without_aliases(ty)).map(|ty| (name, ty)));
    }

    // Each member of a family exports the family's generic types under an alias of the same name.
    if prelude.is_some() {
        for (module, item) in runtime.items().filter(|(module, _)| module.starts_with(root)) {
            if let Item::Struct(ty) = item
                && modules::is_public(item)
            {
                types.insert(ty.ident.to_string(), Definition { module, item, features: Vec::new() });
            }
        }
    }

    for (name, ty) in types.iter().filter(|(_, ty)| !matches!(ty.item, Item::Mod(_))) {
        items.extend(type_module(runtime, root, name, ty));
    }
    items
}

fn type_module(runtime: &Crate, root: &ModulePath, name: &str, ty: &Definition) -> TokenStream {
    let mut members: BTreeMap<String, TokenStream> = BTreeMap::new();
    match ty.item {
        Item::Enum(item) => {
            members.extend(item.variants.iter().filter_map(|it| variant(runtime, ty, name, it)))
        }
        Item::Trait(item) => members.extend(trait_methods(runtime, ty, item)),
        _ => {}
    }
    members.extend(methods(runtime, root, name, ty));
    if derives_default(ty.item) {
        let path = format!("{name}::default");
        members.insert(
            "default".to_owned(),
            quote!(pub const DEFAULT: RuntimeFn = RuntimeFn::default_of(#path);),
        );
    }

    let (module, members) = (format_ident!("{}", snake_case(name)), members.values());
    quote! {
        pub mod #module {
            use crate::ir::declared::*;
            pub const NAME: &str = #name;
            pub const HANDLE: Type = Type::Handle(&NAME);
            pub const OBJECT: Type = Type::Object(&NAME);
            #(#members)*
        }
    }
}

/// Those that the dialect can call. Its own come last, and so replace shared ones of the same name.
fn methods(
    runtime: &Crate,
    root: &ModulePath,
    type_name: &str,
    ty: &Definition,
) -> Vec<(String, TokenStream)> {
    let is_foreign = |module: &ModulePath| {
        module.len() > 1 && module[0] == root[0] && module[1] != root[1] && runtime.is_public(&module[..2])
    };
    let mut blocks = runtime.impls_of(ty);
    blocks.retain(|(module, _)| !is_foreign(module));
    blocks.sort_by_key(|(module, _)| module.starts_with(root));

    let mut methods = Vec::new();
    for (module, block) in blocks {
        let owner = Some(Owner { name: type_name, ty, generics: &block.generics });
        for member in &block.items {
            let ImplItem::Fn(method) = member else { continue };
            // A trait's method is imported only if it asks to be.
            if matches!(method.vis, Visibility::Public(_)) || Marker::of(&method.attrs).is_some() {
                let (name, features) = (method.sig.ident.to_string(), modules::features(&method.attrs));
                let (signature, attributes) = (&method.sig, &method.attrs);
                let items =
                    Function { runtime, module, owner, name: &name, signature, attributes, features }.items();
                methods.push((name, items));
            }
        }
    }
    methods
}

fn trait_methods(runtime: &Crate, ty: &Definition, item: &syn::ItemTrait) -> Vec<(String, TokenStream)> {
    let type_name = item.ident.to_string();
    let (module, owner) = (ty.module, Some(Owner { name: &type_name, ty, generics: &item.generics }));

    let mut methods = Vec::new();
    for member in &item.items {
        let TraitItem::Fn(method) = member else { continue };
        let (name, signature, attributes) = (method.sig.ident.to_string(), &method.sig, &method.attrs);
        let function =
            Function { runtime, module, owner, name: &name, signature, attributes, features: Vec::new() };
        methods.push((name.clone(), function.items()));
    }
    methods
}

/// A variant without fields is a constant, and one with fields is a pure function.
fn variant(
    runtime: &Crate,
    ty: &Definition,
    type_name: &str,
    variant: &syn::Variant,
) -> Option<(String, TokenStream)> {
    let name = variant.ident.to_string();
    let items = match &variant.fields {
        Fields::Unit => {
            let (function, path) = (format_ident!("{}", snake_case(&name)), format!("{type_name}::{name}"));
            quote!(pub fn #function() -> Expr { Expr::symbol(#path, HANDLE) })
        }
        Fields::Unnamed(fields) => {
            let types = fields.unnamed.iter().map(|field| &field.ty);
            let function: syn::ItemFn = syn::parse_quote! {
                #[cfg_attr(bas2rs, declare(pure))]
                fn variant(#(_: #types),*) -> Self {}
            };
            let (module, signature, attributes) = (ty.module, &function.sig, &function.attrs);
            let owner = Some(Owner { name: type_name, ty, generics: &signature.generics });
            Function { runtime, module, owner, name: &name, signature, attributes, features: Vec::new() }
                .items()
        }
        Fields::Named(_) => return None,
    };
    Some((name, items))
}

fn derives_default(item: &Item) -> bool {
    let Item::Struct(item) = item else { return false };
    let mut derives = item.attrs.iter().filter(|attribute| attribute.path().is_ident("derive"));
    derives.any(|derive| derive.meta.to_token_stream().to_string().contains("Default"))
}
