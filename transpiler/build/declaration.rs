//! Reads one function's declaration from its signature and its marker.

use crate::modules::{Crate, Definition, ModulePath};
use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::punctuated::Punctuated;
use syn::{Attribute, FnArg, GenericArgument, Generics, Ident, Item, Meta, Pat, PathArguments};
use syn::{ReceiverKind, ReturnType, Signature, Token, Type};

/// It is on by default, and `project` decides whether to carry it.
const DEFAULT_FEATURE: &str = "files";

/// The module that is compiled once for each number type, and the names by which its parent gives it the types.
const MOUNTED: &str = "numeric";
const NUMBER_ALIASES: [&str; 3] = ["Number", "Single", "Double"];

/// What `#[cfg_attr(bas2rs, declare(..))]` says. Without it, the worst is assumed.
#[derive(Default)]
pub struct Marker {
    is_pure: bool,
    stops: bool,
    is_fatal: bool,
    takes_whole: bool,
    /// On a struct: it is a number type.
    is_number: bool,
    meaning: Option<TokenStream>,
    features: Vec<String>,
}

impl Marker {
    pub fn of(attributes: &[Attribute]) -> Option<Self> {
        let conditional = attributes.iter().filter(|attribute| attribute.path().is_ident("cfg_attr"));
        let mut parts = conditional.flat_map(|attribute| list::<Meta>(&attribute.meta));
        let declared = parts.find(|part| part.path().is_ident("declare"))?;

        let mut marker = Self::default();
        for word in list::<Meta>(&declared) {
            let operands = word.require_list().map(|list| list.tokens.clone()).unwrap_or_default();
            match word.path().to_token_stream().to_string().as_str() {
                "pure" => marker.is_pure = true,
                "stops" => marker.stops = true,
                "fatal" => marker.is_fatal = true,
                "takes_whole" => marker.takes_whole = true,
                "number" => marker.is_number = true,
                "means" => marker.meaning = Some(operands),
                "between" => marker.meaning = Some(quote!(Between(#operands))),
                "needs" => marker.features = list::<syn::LitStr>(&word).map(|name| name.value()).collect(),
                unknown => panic!("`{unknown}` is no word of a declaration"),
            }
        }
        Some(marker)
    }
}

fn list<T: syn::parse::Parse>(meta: &Meta) -> impl Iterator<Item = T> + use<T> {
    let parts = meta
        .require_list()
        .and_then(|list| list.parse_args_with(Punctuated::<T, Token![,]>::parse_terminated));
    parts.unwrap_or_else(|error| panic!("{}: {error}", meta.to_token_stream())).into_iter()
}

/// The transpiler's `ir::Sort`, before it is written out.
#[derive(PartialEq)]
enum Sort {
    Unit,
    Bool,
    Integer,
    /// With its type's name, unless that is behind an alias.
    Number(Option<String>),
    Text,
    Array,
    Named(String),
    Any,
    Never,
}

impl ToTokens for Sort {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(match self {
            Self::Unit => quote!(Sort::Unit),
            Self::Bool => quote!(Sort::Bool),
            Self::Integer => quote!(Sort::Integer),
            Self::Number(None) => quote!(Sort::Number(None)),
            Self::Number(Some(name)) => quote!(Sort::Number(Some(#name))),
            Self::Text => quote!(Sort::Text),
            Self::Array => quote!(Sort::Array),
            Self::Named(name) => quote!(Sort::Named(&#name)),
            Self::Any => quote!(Sort::Any),
            Self::Never => quote!(Sort::Never),
        });
    }
}

struct Parameter {
    name: Ident,
    sort: Sort,
    is_mutable: bool,
}

/// The type whose method a function is.
#[derive(Clone, Copy)]
pub struct Owner<'a> {
    pub name: &'a str,
    pub ty: &'a Definition<'a>,
    pub generics: &'a Generics,
}

pub struct Function<'a> {
    pub runtime: &'a Crate,
    pub module: &'a ModulePath,
    pub owner: Option<Owner<'a>>,
    /// As it is exported.
    pub name: &'a str,
    pub signature: &'a Signature,
    pub attributes: &'a [Attribute],
    pub features: Vec<String>,
}

impl Function<'_> {
    /// The constant that describes it, and the function that builds a call of it.
    pub fn items(&self) -> TokenStream {
        let marker = Marker::of(self.attributes).unwrap_or_default();
        let mut inputs: Vec<&FnArg> = self.signature.inputs.iter().collect();
        let takes_line = inputs.pop_if(|last| is_line(last)).is_some();
        let parameters: Vec<Parameter> =
            inputs.iter().enumerate().map(|(at, it)| self.parameter(at, it)).collect();

        let (returned, can_fail) = self.returned();
        let result = returned.map_or(Sort::Unit, |ty| self.result_sort(ty));
        let lends = result == Sort::Text && matches!(returned, Some(Type::Reference(_)));
        let failure = match (can_fail, takes_line, marker.stops) {
            (true, false, true) => quote!(Stops),
            (_, _, true) => panic!("`{}` stops, so it must give a Result and take no line", self.name),
            (false, false, _) => quote!(Never),
            (true, false, _) if marker.is_fatal => quote!(Fatal),
            (true, false, _) => quote!(Fails),
            (false, true, _) => quote!(Warns),
            (true, true, _) => quote!(WarnsOrFails),
        };

        let is_method = self.signature.receiver().is_some();
        let path = match self.owner {
            Some(owner) if !is_method => format!("{}::{}", owner.name, self.name),
            _ => self.name.to_owned(),
        };
        let (has_effect, takes_whole, is_generic) = (!marker.is_pure, marker.takes_whole, self.is_generic());
        let meaning = marker.meaning.unwrap_or(quote!(Unknown));
        let features = self.features.iter().chain(&marker.features).filter(|name| *name != DEFAULT_FEATURE);
        let described = parameters.iter().map(
            |Parameter { sort, is_mutable, .. }| quote!(Parameter { sort: #sort, is_mutable: #is_mutable }),
        );

        let constant = format_ident!("{}", snake_case(self.name).to_uppercase());
        let builder = self.builder(&constant, &parameters, &result);
        quote! {
            pub const #constant: RuntimeFn = RuntimeFn {
                name: #path,
                is_method: #is_method,
                failure: Failure::#failure,
                has_effect: #has_effect,
                lends: #lends,
                takes_whole: #takes_whole,
                is_generic: #is_generic,
                names_type: false,
                meaning: Meaning::#meaning,
                features: &[#(#features),*],
                types: &Types { parameters: &[#(#described),*], result: #result },
            };
            #builder
        }
    }

    /// It takes the type of the result too, unless the signature settles that.
    fn builder(&self, constant: &Ident, parameters: &[Parameter], result: &Sort) -> TokenStream {
        let function = format_ident!("{}", snake_case(self.name));
        let names: Vec<&Ident> = parameters.iter().map(|parameter| &parameter.name).collect();
        if matches!(result, Sort::Number(_) | Sort::Array | Sort::Any) {
            quote! {
                pub fn #function(#(#names: Expr,)* gives: Type) -> Expr {
                    #constant.call_giving([#(#names),*], gives)
                }
            }
        } else {
            quote!(pub fn #function(#(#names: Expr),*) -> Expr { #constant.call([#(#names),*]) })
        }
    }

    fn parameter(&self, position: usize, input: &FnArg) -> Parameter {
        match input {
            FnArg::Receiver(receiver) => Parameter {
                name: format_ident!("receiver"),
                sort: self.own_sort(),
                is_mutable: matches!(receiver.kind, ReceiverKind::Reference(_, _, Some(_))),
            },
            FnArg::Typed(typed) => Parameter {
                name: match &*typed.pat {
                    Pat::Ident(pattern) => {
                        format_ident!("{}", pattern.ident.to_string().trim_start_matches('_'))
                    }
                    _ => format_ident!("operand_{position}"),
                },
                sort: self.sort(&typed.ty),
                is_mutable: matches!(&*typed.ty, Type::Reference(lent) if lent.mutability.is_some()),
            },
        }
    }

    /// The type that it gives, if any, and whether that is inside a `Result`.
    fn returned(&self) -> (Option<&Type>, bool) {
        let ReturnType::Type(_, ty) = &self.signature.output else { return (None, false) };
        let Some(result) = last_segment(ty).filter(|segment| segment.ident == "Result") else {
            return (Some(ty), false);
        };
        match &result.arguments {
            PathArguments::AngleBracketed(list)
                if let Some(GenericArgument::Type(ty)) = list.args.first() =>
            {
                (Some(ty), true)
            }
            _ => (None, true),
        }
    }

    /// A function that promises any type that its caller likes, as `fn stop<T>()` does, never returns.
    fn result_sort(&self, ty: &Type) -> Sort {
        let inputs = self.signature.inputs.to_token_stream().to_string();
        let is_free = |name: &Ident| {
            self.signature.generics.type_params().any(|parameter| parameter.ident == *name)
                && !inputs.split(|c: char| !c.is_alphanumeric()).any(|word| name == word)
        };
        if last_segment(ty).is_some_and(|last| is_free(&last.ident)) { Sort::Never } else { self.sort(ty) }
    }

    fn sort(&self, ty: &Type) -> Sort {
        if let Type::Reference(lent) = ty {
            return self.sort(&lent.elem);
        }
        let Some(last) = last_segment(ty) else { return Sort::Any };

        let name = last.ident.to_string();
        let generics = self.owner.iter().map(|owner| owner.generics).chain([&self.signature.generics]);
        match name.as_str() {
            _ if generics.flat_map(Generics::type_params).any(|parameter| parameter.ident == name) => {
                Sort::Any
            }
            "Self" => self.own_sort(),
            "bool" => Sort::Bool,
            "i64" | "u32" | "usize" => Sort::Integer,
            "f32" | "f64" => Sort::Number(Some(name)),
            "str" | "String" => Sort::Text,
            _ => self
                .runtime
                .resolve_type(self.module, ty)
                .map_or(Sort::Any, |found| self.defined_sort(name, &found)),
        }
    }

    fn own_sort(&self) -> Sort {
        self.owner.map_or(Sort::Any, |owner| self.defined_sort(owner.name.to_owned(), owner.ty))
    }

    fn defined_sort(&self, name: String, ty: &Definition) -> Sort {
        match ty.item {
            Item::Trait(_) => Sort::Any,
            Item::Struct(item) if Marker::of(&item.attrs).is_some_and(|it| it.is_number) => {
                let is_one_type = item.generics.params.is_empty() && !NUMBER_ALIASES.contains(&name.as_str());
                Sort::Number(is_one_type.then_some(name))
            }
            // A file that is written against such an alias is mounted once for each number type.
            Item::Type(_)
                if NUMBER_ALIASES.contains(&name.as_str()) && !ty.module.ends_with(&[MOUNTED.to_owned()]) =>
            {
                Sort::Number(None)
            }
            _ if name == "Array" => Sort::Array,
            _ => Sort::Named(name),
        }
    }

    fn is_generic(&self) -> bool {
        let takes_impl =
            |input: &FnArg| matches!(input, FnArg::Typed(typed) if matches!(*typed.ty, Type::ImplTrait(_)));
        self.signature.generics.type_params().next().is_some() || self.signature.inputs.iter().any(takes_impl)
    }
}

/// A last parameter `line: u32` is the BASIC line, which the code generator supplies.
fn is_line(input: &FnArg) -> bool {
    input.to_token_stream().to_string() == "line : u32"
}

fn last_segment(ty: &Type) -> Option<&syn::PathSegment> {
    if let Type::Path(ty) = ty { ty.path.segments.last() } else { None }
}

pub fn snake_case(name: &str) -> String {
    let mut words = String::new();
    for letter in name.chars() {
        if letter.is_uppercase() && !words.is_empty() {
            words.push('_');
        }
        words.push(letter.to_ascii_lowercase());
    }
    words
}
