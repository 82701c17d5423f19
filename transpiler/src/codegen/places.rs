//! Variables and array elements: reading, lending and assigning them.

use super::compound::compound;
use super::expr::{Code, Precedence};
use super::function::Writer;
use crate::ir::{Expr, Home, Op, Type, VarId};
use crate::optimize::stores_by_index;
use proc_macro2::TokenStream;
use quote::quote;

impl Writer<'_> {
    /// `a` or `self.a`, which may be a reference.
    pub fn path(&self, variable: VarId) -> TokenStream {
        let name = self.context.variables.of(variable);
        let state = (self.unit[variable].home == Home::Field).then(|| self.own_state());
        quote!(#state #name)
    }

    /// `self.`, or what stands for it in the closure of an attempt.
    pub fn own_state(&self) -> TokenStream {
        if self.is_state_lent { quote!(my.) } else { quote!(self.) }
    }

    /// The variable itself, behind any reference.
    pub fn place(&self, variable: VarId) -> Code {
        let path = self.path(variable);
        if self.unit[variable].by_reference {
            Code::new(quote!(*#path), Precedence::Unary)
        } else {
            Code::atom(path)
        }
    }

    pub fn subscripts(&mut self, element: &Expr) -> TokenStream {
        match &self.arguments(&element.args)[..] {
            [only] => only.clone(),
            several => quote!([#(#several),*]),
        }
    }

    /// `a[i]`.
    pub fn indexed(&mut self, array: VarId, element: &Expr) -> Code {
        let (array, subscripts) = (self.path(array), self.subscripts(element));
        Code::atom(quote!(#array[#subscripts]))
    }

    /// `a.method(i).at(line)?`.
    pub fn element_by(&mut self, method: TokenStream, array: VarId, element: &Expr) -> Code {
        let (array, subscripts) = (self.path(array), self.subscripts(element));
        self.tried_at(quote!(#array.#method(#subscripts)), element.line)
    }

    /// The value of a place that is `Copy`.
    pub fn read(&mut self, place: &Expr) -> Code {
        match place.op {
            Op::Variable(variable) if self.unit[variable].shared => {
                let path = self.path(variable);
                Code::atom(quote!(#path.value()))
            }
            Op::Variable(variable) => self.place(variable),
            Op::Element { array, proven: true } => self.indexed(array, place),
            Op::Element { array, proven: false } => self.element_by(quote!(get), array, place),
            _ => self.value(place),
        }
    }

    /// `&mut place`.
    pub fn lend_mutably(&mut self, place: &Expr) -> TokenStream {
        let lent = match (&place.op, place.root()) {
            (_, Some(variable)) if self.unit[variable].shared => {
                let alias = self.aliased(place);
                quote!(#alias.edit())
            }
            (Op::Variable(variable), _) if self.unit[*variable].by_reference => return self.path(*variable),
            (Op::Element { array, proven: false }, _) => {
                return self.element_by(quote!(element_mut), *array, place).tokens;
            }
            (_, Some(_)) => self.read(place).tokens,
            (_, None) => self.owned(place).at_least(Precedence::Unary),
        };
        quote!(&mut #lent)
    }

    /// The receiver of a method, which Rust borrows by itself.
    pub fn receiver(&mut self, operand: &Expr) -> TokenStream {
        let place = if operand.op == Op::Mutable { &operand.args[0] } else { operand };
        match place.op {
            Op::Variable(variable) if !self.unit[variable].shared => self.path(variable),
            Op::Variable(variable) if operand.op == Op::Mutable => {
                let path = self.path(variable);
                quote!(#path.edit())
            }
            _ => self.value(place).at_least(Precedence::Postfix),
        }
    }

    /// A `Shared` for a shared place, or a new one for any other value.
    fn aliased(&mut self, place: &Expr) -> TokenStream {
        match place.op {
            Op::Variable(variable) if self.unit[variable].shared => self.path(variable),
            Op::Element { array, .. } if self.unit[array].shared => {
                self.element_by(quote!(alias), array, place).tokens
            }
            _ => {
                let value = self.owned(place).tokens;
                quote!(Shared::new(#value))
            }
        }
    }

    pub fn lend_alias(&mut self, place: &Expr) -> TokenStream {
        let alias = self.aliased(place);
        let is_reference = place
            .variable()
            .is_some_and(|variable| self.unit[variable].shared && self.context.is_reference(variable));
        if is_reference { alias } else { quote!(&#alias) }
    }

    /// Whether `a(i) = a(i) + x` can look the element up once, after it has evaluated `x`.
    fn updates_in_place(&self, array: VarId, element: &Expr, value: &Expr) -> bool {
        !self.unit[array].shared
            && element.args.iter().all(|subscript| subscript.is_inert() && !subscript.mentions(array))
            && compound(self.unit, element, value).is_some_and(|(_, operand)| operand.can_go_first())
    }

    pub fn assignment(&mut self, place: &Expr, value: &Expr) -> TokenStream {
        let Some(variable) = place.root() else { return quote!() };
        let path = self.path(variable);

        let target = match place.op {
            Op::Variable(_) if self.unit[variable].shared => {
                let value = self.owned(value).tokens;
                return quote!(#path.store(#value););
            }
            Op::Variable(_)
                if place.ty == Type::Text
                    && let Some(in_place) = self.text_in_place(variable, value) =>
            {
                return in_place;
            }
            Op::Variable(_) => self.place(variable).tokens,
            Op::Element { .. }
                if place.ty == Type::Text
                    && let Some(in_place) = self.element_in_place(place, value) =>
            {
                return in_place;
            }
            Op::Element { .. } if stores_by_index(self.unit, place, value) => {
                self.indexed(variable, place).tokens
            }
            Op::Element { proven: false, .. } if self.updates_in_place(variable, place, value) => {
                let element = self.element_by(quote!(element_mut), variable, place).tokens;
                quote!(*#element)
            }
            _ => {
                let (subscripts, value) = (self.subscripts(place), self.owned(value).tokens);
                let set = self.tried_at(quote!(#path.set(#subscripts, #value)), place.line).tokens;
                return quote!(#set;);
            }
        };

        let assigning = self.assigning(place, value);
        quote!(#target #assigning;)
    }
}
