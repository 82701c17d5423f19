//! Strings: borrowed where they can be, and changed in place where that saves an allocation.

use super::comments::MACRO_MARK;
use super::expr::{Code, Precedence};
use super::function::Writer;
use crate::ir::{Expr, Home, Op, Relation, Type, VarId};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

/// The Rust type of a string expression.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    /// `&str`.
    Slice,
    /// `&String` or `&mut String`.
    Reference,
    /// A `String` that belongs to a variable.
    Place,
    /// A new `String`.
    Fresh,
}

pub fn string_literal(text: &str) -> Literal {
    let plain = Literal::string(text);
    if !text.contains(MACRO_MARK) {
        return plain;
    }
    let escaped = plain.to_string().replace(MACRO_MARK, &MACRO_MARK.escape_unicode().to_string());
    escaped.parse().unwrap_or(plain)
}

impl Writer<'_> {
    fn text(&mut self, expr: &Expr) -> (Code, Form) {
        match &expr.op {
            Op::Text(text) => {
                let literal = string_literal(text);
                (Code::atom(quote!(#literal)), Form::Slice)
            }
            _ if expr.root().is_some_and(|variable| self.unit[variable].shared) => {
                (self.read(expr), Form::Fresh)
            }
            Op::Variable(variable) if self.unit[*variable].ty == Type::Literal => {
                (Code::atom(self.path(*variable)), Form::Slice)
            }
            Op::Variable(variable) => {
                let form = match (self.unit[*variable].by_reference, self.context.is_reference(*variable)) {
                    (true, _) => Form::Reference,
                    (false, true) => Form::Slice,
                    (false, false) => Form::Place,
                };
                (Code::atom(self.path(*variable)), form)
            }
            Op::Element { array, proven: true } => (self.indexed(*array, expr), Form::Place),
            Op::Element { array, proven: false } => {
                (self.element_by(quote!(element), *array, expr), Form::Reference)
            }
            Op::Runtime(runtime_fn) if runtime_fn.lends => (self.value(expr), Form::Slice),
            _ => (self.value(expr), Form::Fresh),
        }
    }

    /// Something that Rust takes for a `&str`.
    pub fn lent_text(&mut self, expr: &Expr) -> TokenStream {
        match self.text(expr) {
            (Code { tokens, .. }, Form::Slice | Form::Reference) => tokens,
            (Code { tokens, .. }, Form::Place | Form::Fresh) => quote!(&#tokens),
        }
    }

    pub fn owned_text(&mut self, expr: &Expr) -> Code {
        match &expr.op {
            Op::Text(text) if text.is_empty() => return Code::atom(quote!(String::new())),
            Op::Element { proven: false, .. } => return self.read(expr),
            _ => {}
        }
        match self.text(expr) {
            (code, Form::Fresh) => code,
            (Code { tokens, .. }, Form::Slice) => Code::atom(quote!(#tokens.to_owned())),
            (Code { tokens, .. }, Form::Place | Form::Reference) => Code::atom(quote!(#tokens.clone())),
        }
    }

    pub fn compare_texts(&mut self, relation: Relation, left: &Expr, right: &Expr) -> Code {
        if let Some(of_characters) = self.compare_characters(relation, left, right) {
            return of_characters;
        }

        let is_equality = matches!(relation, Relation::Equal | Relation::NotEqual);
        let is_empty = |expr: &Expr| matches!(&expr.op, Op::Text(text) if text.is_empty());
        if is_equality && (is_empty(left) || is_empty(right)) {
            let text = self.text(if is_empty(right) { left } else { right }).0.tokens;
            let not = (relation == Relation::NotEqual).then(|| quote!(!));
            return Code::new(quote!(#not #text.is_empty()), Precedence::Unary);
        }

        let [left, right] = [left, right].map(|side| match self.text(side) {
            (Code { tokens, .. }, Form::Slice) => tokens,
            (Code { tokens, .. }, Form::Place | Form::Fresh) if is_equality => tokens,
            (Code { tokens, .. }, _) => quote!(#tokens.as_str()),
        });
        let relation = super::conditions::relation_token(relation);
        Code::new(quote!(#left #relation #right), Precedence::Comparison)
    }

    /// An assignment that reuses the variable's buffer, where that matters and Rust allows it.
    pub fn text_in_place(&mut self, variable: VarId, value: &Expr) -> Option<TokenStream> {
        let mut calls = |part: &Expr| matches!(part.op, Op::Function(_) | Op::Passed(_));
        if self.assigned_late.contains(&variable)
            || (self.unit[variable].home == Home::Field && value.any(&mut calls))
        {
            return None;
        }

        let is_target = |part: &Expr| part.variable() == Some(variable);
        let (function, parts) = match (&value.op, &value.args[..]) {
            (Op::Text(text), _) if text.is_empty() => {
                let target = self.path(variable);
                return Some(quote!(#target.clear();));
            }
            (Op::Join, [first, rest @ ..]) if is_target(first) => (quote!(append), rest),
            (Op::Join, [rest @ .., last]) if is_target(last) => (quote!(prepend), rest),
            (Op::Join, all) => (quote!(assign), all),
            _ => return self.copy_text(variable, value),
        };
        if parts.iter().any(|part| part.mentions(variable)) {
            return None;
        }

        let (target, parts) = (self.lend_mutably(&self.unit.read(variable)), self.arguments(parts));
        let call = self.tried_at(quote!(#function(#target, [#(#parts),*])), value.line).tokens;
        Some(quote!(#call;))
    }

    /// An assignment to an element that reuses its buffer, where that matters and Rust allows it.
    pub fn element_in_place(&mut self, element: &Expr, value: &Expr) -> Option<TokenStream> {
        let Op::Element { array, .. } = element.op else { return None };
        let has_plain_subscripts =
            |place: &Expr| place.args.iter().all(|it| it.can_go_first() && !it.mentions(array));
        if !self.is_in_loop()
            || self.unit[array].shared
            || !value.is_lent_text()
            || !has_plain_subscripts(element)
        {
            return None;
        }

        if value.root() == Some(array) && has_plain_subscripts(value) && self.can_stop() {
            let (path, from, to) = (self.path(array), self.subscripts(value), self.subscripts(element));
            let copy = self.tried_at(quote!(#path.copy_element(#from, #to)), element.line).tokens;
            return Some(quote!(#copy;));
        }

        // The element is looked up before the value, which must then have nothing to report.
        if value.mentions(array) || value.has_effect() || matches!(value.op, Op::Text(_)) || !value.is_inert()
        {
            return None;
        }
        let (target, value) = (self.lend_mutably(element), self.lent_text(value));
        Some(quote!(copy_text(#target, #value);))
    }

    fn copy_text(&mut self, variable: VarId, value: &Expr) -> Option<TokenStream> {
        let is_worthwhile =
            !matches!(value.op, Op::Text(_)) || self.unit[variable].home == Home::Local { preset: true };
        if !self.is_in_loop() || !is_worthwhile || !value.is_lent_text() || value.mentions(variable) {
            return None;
        }

        let (target, value) = (self.lend_mutably(&self.unit.read(variable)), self.lent_text(value));
        Some(quote!(copy_text(#target, #value);))
    }
}
