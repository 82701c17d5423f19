//! The protocol of an error trap, written once, and the statements that run under it.
//!
//! ```text
//! 20 IF ERR 0 GOSUB 9000          trap(0);
//! 30 LET A=B/C                    self.attempt(30, |my| my.a.set((checked(b) / c).value()?))?;
//! ```

use super::expr::line_literal;
use super::function::Writer;
use super::types::{self, ident};
use crate::ir::{Exit, Expr, Failure, Home, Meaning, Op, Routine, RoutineId, RoutineKind, Scope, Sort, Type};
use crate::optimize::Receiver;
use crate::structure::{Body, Node};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

pub fn handler_docs(trap: &Routine) -> &'static str {
    match trap.result {
        Type::Bool => " Runs the program's handler, and says whether to try the failed statement again.",
        _ => " Runs the program's handler.",
    }
}

/// Whether the closure of an attempt gives the outcome of a test, where others give nothing.
fn is_test(closure: &Expr) -> bool {
    closure.ty == Type::Bool
}

impl Writer<'_> {
    /// Whether the program can go on without the statement that has failed.
    fn can_give_up(&self, trap: RoutineId) -> bool {
        !self.unit[trap].always_retries
    }

    /// The call as `jumped` takes it, which has no use for what an attempt gives.
    pub fn without_result(&self, callee: RoutineId, call: TokenStream) -> TokenStream {
        let gives_result = self.unit[callee].kind == RoutineKind::Trap && self.can_give_up(callee);
        if gives_result { quote!(#call.map(drop)) } else { call }
    }

    /// `attempt` for the first trap, and then with the numbers of the later ones.
    fn attempt_name(&self, trap: RoutineId, is_test: bool) -> Ident {
        let earlier = self
            .unit
            .routine_ids()
            .filter(|&id| id < trap && self.unit[id].kind == RoutineKind::Trap)
            .count();
        let name = if is_test { "holds" } else { "attempt" };
        ident(&if earlier == 0 { name.to_owned() } else { format!("{name}_{}", earlier + 1) })
    }

    pub fn call_attempt(&mut self, trap: RoutineId, closure: &Expr) -> TokenStream {
        let has_state = self.context.needs[trap].receiver != Receiver::None;
        let (name, receiver) =
            (self.attempt_name(trap, is_test(closure)), has_state.then(|| self.own_state()));

        let line = line_literal(closure.line);
        if let ([Expr { op: Op::Runtime(only), args, .. }], false) = (&closure.args[..], has_state)
            && args.is_empty()
            && matches!(only.failure, Failure::Fails | Failure::Stops)
            && matches!(only.types.result, Sort::Unit | Sort::Never)
        {
            let function = types::path(only.name);
            return quote!(#name(#line, #function));
        }

        self.is_state_lent = has_state;
        let body = self
            .with_line_named(closure.line, |writer| writer.closure_body(&closure.args, !is_test(closure)));
        self.is_state_lent = false;

        let uses_state = closure.any(&mut |part| match part.op {
            Op::Function(callee) => self.context.needs[callee].receiver != Receiver::None,
            _ => self.unit.is_field(part),
        });
        let parameter = has_state.then(|| if uses_state { quote!(my) } else { quote!(_) });
        quote!(#receiver #name(#line, |#parameter| #body))
    }

    /// The functions that run a statement, or make a test, under the trap that is being written.
    pub fn attempt_functions(&self, body: &Body) -> Vec<TokenStream> {
        let trap = self.routine;
        let (attempt, handler) =
            (self.attempt_name(trap, false), &self.context.routines[self.only_call(body).unwrap_or(trap)]);
        let has_state = self.context.needs[trap].receiver != Receiver::None;
        let handler = match self.context.needs[self.only_call(body).unwrap_or(trap)].receiver {
            Receiver::None => quote!(|_| #handler()),
            Receiver::Shared => quote!(|my| my.#handler()),
            Receiver::Mutable => quote!(Self::#handler),
        };
        let [own, lent, receiver, state] = match has_state {
            true => [quote!(&mut self,), quote!(&mut Self), quote!(self.), quote!(my)],
            false => Default::default(),
        };

        let (docs, gives, protocol) = match (&self.unit[trap].result, self.can_give_up(trap)) {
            (Type::Bool, _) => (
                " Runs a statement under the error trap. False if it has failed, and the handler has passed it over.",
                quote!(Result<bool>),
                quote!(asking),
            ),
            (_, true) => (
                " Runs a statement under the error trap. False if it has failed.",
                quote!(Result<bool>),
                quote!(once),
            ),
            (_, false) => (
                " Runs a statement under the error trap, and again after each failure.",
                quote!(Result),
                quote!(retrying),
            ),
        };
        let (mutable, operands) = match has_state {
            true => (None, quote!(self, line, run, #handler)),
            false => (Some(quote!(mut)), quote!(&mut (), line, |_| run(), #handler)),
        };
        let mut functions = vec![quote! {
            #[doc = #docs]
            fn #attempt(#own line: u32, #mutable run: impl FnMut(#lent) -> Result) -> #gives {
                Attempt::#protocol(#operands)
            }
        }];

        if self.makes_tests(trap) {
            let name = self.attempt_name(trap, true);
            let (docs, gives, unknown, known) = match self.can_give_up(trap) {
                true => (
                    " The same for a test, which gives `None` if it has failed.",
                    quote!(Option<bool>),
                    quote!(None),
                    quote!(Some(found)),
                ),
                false => (" The same for a test.", quote!(bool), quote!(false), quote!(found)),
            };
            functions.push(quote! {
                #[doc = #docs]
                fn #name(#own line: u32, mut run: impl FnMut(#lent) -> Result<bool>) -> Result<#gives> {
                    let mut outcome = #unknown;
                    #receiver #attempt(line, |#state| run(#state).map(|found| outcome = #known))?;
                    Ok(outcome)
                }
            });
        }
        functions
    }

    /// The handler, if calling it is all that the trap's own function would do.
    pub fn only_call(&self, body: &Body) -> Option<RoutineId> {
        let [Node::Call { call, .. }] = &body[..] else { return None };
        (self.context.needs[call.routine].can_stop && self.unit[call.routine].result == Type::Unit)
            .then_some(call.routine)
    }

    fn makes_tests(&self, trap: RoutineId) -> bool {
        let mut is_its_test = |part: &Expr| part.op == Op::Function(trap) && is_test(&part.args[0]);
        let exits = self.unit.blocks.iter().map(|block| &block.exit);
        exits.flat_map(Exit::operands).any(|operand| operand.any(&mut is_its_test))
    }

    /// `x.set(value)`, which can be all that a closure holds, where `x = value` needs a block.
    pub fn assignment_as_call(&mut self, place: &Expr, value: &Expr) -> Option<TokenStream> {
        let variable = &self.unit[place.variable()?];
        let may_borrow_it = value.any(&mut |part| match part.op {
            Op::Function(callee) => {
                variable.home == Home::Field && self.context.needs[callee].receiver == Receiver::Mutable
            }
            Op::Mutable | Op::Assign => part.args[0].root() == place.root(),
            _ => false,
        });
        let is_plain = match variable.ty {
            Type::Text => value.op != Op::Join,
            ref ty => ty.is_numeric() || *ty == Type::Bool,
        };
        if !is_plain
            || may_borrow_it
            || variable.shared
            || variable.by_reference
            || variable.scope == Scope::Temporary
        {
            return None;
        }

        // A decimal variable cuts what it is given by itself, and takes nothing that has been cut.
        let is_decimal = |expr: &Expr| expr.ty.number().is_some_and(|number| number.mantissa.radix == 10);
        let mut mark = None;
        let value = match (&value.op, &value.args[..]) {
            _ if !is_decimal(place) || place.ty.number().is_some_and(|number| number.rust == "Decimal") => {
                value
            }
            (Op::Runtime(cut), [whole])
                if matches!(cut.meaning, Meaning::Keeps(_))
                    && is_decimal(whole)
                    && !cut.name.ends_with("held") =>
            {
                let line = line_literal(value.line);
                mark = (cut.can_fail() && self.named_line != Some(value.line)).then(|| quote!(.at(#line)));
                whole
            }
            _ => return None,
        };
        let (path, value) = (self.path(place.variable()?), self.owned(value).tokens);
        Some(quote!(#path.set(#value) #mark))
    }
}
