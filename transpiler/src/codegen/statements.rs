//! Statements and control flow.

use super::expr::{is_typed, line_literal};
use super::function::Writer;
use super::types;
use crate::ir::{Call, Expr, Home, NumberForm, Op, RoutineId, RoutineKind, Scope, Type, VarId};
use crate::optimize::Receiver;
use crate::structure::{Arm, Body, Jump, Label, Node};
use proc_macro2::{Span, TokenStream};
use quote::quote;

/// A loop or labelled block around the place that is being written.
pub struct Enclosing {
    pub label: Label,
    name: syn::Lifetime,
    is_named_by_jump: bool,
}

impl Writer<'_> {
    pub fn node(&mut self, node: &Node, is_tail: bool) -> TokenStream {
        match node {
            Node::Do(statement) => self.statement(statement),
            Node::Call { call, escapes } => self.gosub(call, escapes),
            Node::If { condition, then, otherwise } => self.conditional(condition, then, otherwise, is_tail),
            Node::Match { selector, arms } => self.selection(selector, arms, is_tail),
            Node::Loop { label, kind, body } => self.looping(*label, kind, body),
            Node::Block { label, body } => {
                let (label, body) = self.labelled(*label, body);
                quote!(#label { #body })
            }
            Node::Jump(_) | Node::Return(_) | Node::Fail(_) => {
                let leaving = self.leaving(node, is_tail);
                if is_tail { leaving } else { quote!(#leaving;) }
            }
            Node::Let { variable, mutable, value } => self.declaration(*variable, *mutable, value.as_deref()),
            Node::Value(value) => self.owned(value).tokens,
        }
    }

    pub fn leaving(&mut self, node: &Node, is_tail: bool) -> TokenStream {
        let result = match node {
            Node::Jump(Jump::Break(label)) => return self.jump(quote!(break), *label),
            Node::Jump(Jump::Continue(label)) => return self.jump(quote!(continue), *label),
            Node::Jump(Jump::End) => quote!(Err(end())),
            Node::Jump(Jump::Escape { code, line }) => {
                let (code, line) = (line_literal(*code), line_literal(*line));
                quote!(leave_to(#code).at(#line))
            }
            Node::Return(result) => self.result(result),
            Node::Fail(call) => self.value(call).into_result(),
            _ if self.can_stop() => quote!(Ok(())),
            _ => quote!(),
        };
        if is_tail { result } else { quote!(return #result) }
    }

    fn result(&mut self, result: &Expr) -> TokenStream {
        // A local is moved out, where anything else is copied.
        let is_local =
            |&id: &VarId| matches!(self.unit[id].home, Home::Local { .. }) && !self.unit[id].shared;
        let value = match result.variable().filter(is_local) {
            Some(local) => self.place(local),
            None => self.owned(result),
        };
        if self.can_stop() { value.into_result() } else { value.tokens }
    }

    fn jump(&mut self, keyword: TokenStream, label: Label) -> TokenStream {
        if label.of_loop && self.enclosing.last().is_some_and(|innermost| innermost.label == label) {
            return keyword;
        }

        let target = self.enclosing.iter_mut().rfind(|around| around.label == label);
        let Enclosing { name, is_named_by_jump, .. } = target.expect("a jump lies inside its label");
        *is_named_by_jump = true;
        quote!(#keyword #name)
    }

    /// The label, if some jump needs it, and the body.
    pub fn labelled(&mut self, label: Label, body: &[Node]) -> (Option<TokenStream>, TokenStream) {
        let mut name = format!("'{}_{}", if label.of_loop { "line" } else { "to" }, label.line);
        let is_namesake =
            |around: &&Enclosing| around.label.of_loop == label.of_loop && around.label.line == label.line;
        let namesakes = self.enclosing.iter().filter(is_namesake).count();
        if namesakes > 0 {
            name = format!("{name}_{}", namesakes + 1);
        }

        let name = syn::Lifetime::new(&name, Span::call_site());
        self.enclosing.push(Enclosing { label, name: name.clone(), is_named_by_jump: false });
        let body = self.body(body, false);
        let is_needed = self.enclosing.pop().is_some_and(|own| own.is_named_by_jump);
        (is_needed.then(|| quote!(#name:)), body)
    }

    pub fn is_in_loop(&self) -> bool {
        self.enclosing.iter().any(|around| around.label.of_loop)
    }

    fn conditional(&mut self, condition: &Expr, then: &Body, otherwise: &Body, is_tail: bool) -> TokenStream {
        self.lints.check_branches(self.unit, condition, then, otherwise);
        if then.is_empty() && otherwise.is_empty() {
            return self.statement(condition);
        }

        let condition = self.value(condition).tokens;
        let then = self.body(then, is_tail);
        match &otherwise[..] {
            [] => quote!(if #condition { #then }),
            [chained @ Node::If { then: inner, .. }] if !inner.is_empty() => {
                // No comment can stand between `else` and `if`.
                self.quoting.waiting_comments = self.quote_lines(chained);
                let chained = self.node(chained, is_tail);
                quote!(if #condition { #then } else #chained)
            }
            _ => {
                let otherwise = self.body(otherwise, is_tail);
                quote!(if #condition { #then } else { #otherwise })
            }
        }
    }

    pub fn call_of(&mut self, routine: RoutineId, args: &[Expr]) -> TokenStream {
        if self.unit[routine].kind == RoutineKind::Trap {
            return self.call_attempt(routine, &args[0]);
        }

        let name = &self.context.routines[routine];
        let receiver = (self.context.needs[routine].receiver != Receiver::None).then(|| self.own_state());
        let mut args = self.arguments(args);
        if self.unit[routine].counts_depth() {
            args.push(if self.unit[self.routine].counts_depth() {
                quote!(depth)
            } else {
                quote!(Depth::TOP)
            });
        }
        quote!(#receiver #name(#(#args),*))
    }

    pub fn gosub_value(&mut self, call: &Call) -> TokenStream {
        let invocation = self.call_of(call.routine, &call.args);
        if self.context.needs[call.routine].can_stop { quote!(#invocation?) } else { invocation }
    }

    fn gosub(&mut self, call: &Call, escapes: &[Arm]) -> TokenStream {
        if !call.escapes.is_empty() {
            let invocation = self.call_of(call.routine, &call.args);
            return self.escapes(self.without_result(call.routine, invocation), escapes);
        }

        let value = self.gosub_value(call);
        match call.result.map(|result| self.path(result)) {
            Some(target) => quote!(#target = #value;),
            None => quote!(#value;),
        }
    }

    /// The value with which a `let` starts.
    pub fn first_value(&mut self, node: &Node) -> TokenStream {
        match node {
            Node::Do(assignment) => self.owned(&assignment.args[1]).tokens,
            Node::Call { call, .. } => self.gosub_value(call),
            branches => self.node(branches, false),
        }
    }

    pub fn initial_value(&mut self, id: VarId) -> TokenStream {
        let variable = &self.unit[id];
        match (&variable.initial, variable.shared) {
            (Some(initial), false) => self.owned(initial).tokens,
            (Some(initial), true) => {
                let initial = self.owned(initial).tokens;
                quote!(Shared::new(#initial))
            }
            (None, false) => types::default_value(&variable.ty),
            (None, true) => quote!(Shared::default()),
        }
    }

    fn declaration(&mut self, id: VarId, mutable: bool, value: Option<&Node>) -> TokenStream {
        let ty = self.context.variable_type(id);
        let annotation = self.needs_annotation(id, value).then(|| quote!(: #ty));

        let value = match value {
            Some(value) => Some(self.first_value(value)),
            None if self.unit[id].home == (Home::Local { preset: true }) => Some(self.initial_value(id)),
            None => {
                self.assigned_late.insert(id);
                None
            }
        };

        let name = self.context.variables.of(id);
        let mutable = mutable.then(|| quote!(mut));
        let value = value.map(|value| quote!(= #value));
        quote!(let #mutable #name #annotation #value;)
    }

    /// Whether Rust might infer no type for a local, or the wrong one.
    fn needs_annotation(&self, id: VarId, value: Option<&Node>) -> bool {
        let variable = &self.unit[id];
        let is_preset = variable.home == Home::Local { preset: true };
        let value_has_type = match value {
            Some(Node::Do(assignment)) => is_typed(&assignment.args[1]),
            Some(Node::Call { .. }) => true,
            _ => false,
        };

        match &variable.ty {
            _ if variable.shared => true,
            Type::Integer => self.needs_wide_integers && !value_has_type,
            Type::Number(number) => !value_has_type && !matches!(number.form, NumberForm::Macro(_)),
            Type::Array(_) => value.is_none() || variable.scope != Scope::Temporary,
            Type::Object(name) => is_preset && name.contains('<') && variable.initial.is_none(),
            _ => false,
        }
    }

    pub fn statement(&mut self, statement: &Expr) -> TokenStream {
        match (&statement.op, &statement.args[..]) {
            (Op::Remark(text), _) => self.comments.add(text),
            (Op::Unreached(text), _) => self.comments.add(&format!("never reached: {text}")),
            (Op::Assign, _) => self.marked_assignment(statement),
            _ => {
                let call = self.value(statement).tokens;
                if statement.ty == Type::Unit || statement.op == Op::Attempt {
                    quote!(#call;)
                } else {
                    quote!(_ = #call;)
                }
            }
        }
    }

    /// A statement inside a closure, where nothing has declared the temporaries.
    pub fn closure_statement(&mut self, statement: &Expr, rest: &[Expr]) -> TokenStream {
        let Some((variable, _)) =
            statement.assignment().filter(|(variable, _)| self.unit[*variable].scope == Scope::Temporary)
        else {
            return self.statement(statement);
        };

        let mut is_lent = |part: &Expr| part.op == Op::Mutable && part.args[0].root() == Some(variable);
        let mutable = rest.iter().any(|later| later.any(&mut is_lent));
        self.declaration(variable, mutable, Some(&Node::Do(statement.clone())))
    }
}
