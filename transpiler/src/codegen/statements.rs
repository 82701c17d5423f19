//! Statements and control flow.

use super::expr::{is_typed, line_literal};
use super::function::Writer;
use super::types;
use crate::ir::{
    Call, Expr, Home, NumberForm, Op, Operator, RoutineId, RoutineKind, Scope, Type, Unit, VarId,
};
use crate::optimize::Receiver;
use crate::structure::{Arm, Body, Jump, Label, Node};
use proc_macro2::{Span, TokenStream};
use quote::quote;

/// After this many statements that name no BASIC line, a comment names one.
const LINE_COMMENT_EVERY: usize = 10;

/// The operator and operand with which `place = value` can be written as `place += operand`.
pub fn compound<'a>(unit: &Unit, place: &Expr, value: &'a Expr) -> Option<(Operator, &'a Expr)> {
    let (Op::Arithmetic { operator, checked: false }, [left, right]) = (&value.op, &value.args[..]) else {
        return None;
    };
    let commutes = matches!(operator, Operator::Add | Operator::Multiply);
    let operand =
        if left.same_as(place) { right } else { (commutes && right.same_as(place)).then_some(left)? };
    let may_change_place = operand.may_change_variables(unit);
    (!place.has_effect() && !may_change_place).then_some((*operator, operand))
}

impl Writer<'_> {
    pub fn function_body(&mut self, body: &[Node]) -> TokenStream {
        let diverges = body.last().is_some_and(Node::diverges);
        let statements = self.body(body, diverges);
        let finish = (self.can_stop() && !diverges).then(|| quote!(Ok(())));
        quote!(#statements #finish)
    }

    /// `is_tail` if the body ends the function, so that its last node gives the result.
    pub fn body(&mut self, body: &[Node], is_tail: bool) -> TokenStream {
        self.lints.check_sequence(self.unit, body);
        let mut tokens = TokenStream::new();
        for (index, node) in body.iter().enumerate() {
            tokens.extend(self.line_comment(node, body.len() > 2));
            if let (Node::Let { variable, value, .. }, [last]) = (node, &body[index + 1..])
                && (matches!(last, Node::Value(_))
                    || (is_tail && !self.can_stop() && matches!(last, Node::Return(_))))
                && last.exprs()[0].variable() == Some(*variable)
                && last.exprs()[0].ty == self.unit[*variable].ty
            {
                tokens.extend(match value {
                    Some(value) => self.first_value(value),
                    None => self.initial_value(*variable),
                });
                break;
            }
            tokens.extend(self.node(node, is_tail && index + 1 == body.len()));
        }
        tokens
    }

    fn line_comment(&mut self, node: &Node, has_room: bool) -> Option<TokenStream> {
        let line = match node {
            // Its own documentation names its lines.
            Node::Call { call, .. } if self.unit[call.routine].kind == RoutineKind::Section => return None,
            Node::Call { call, .. } => call.line,
            _ => node.exprs().first().filter(|expr| !expr.is_comment() && expr.line > 0)?.line,
        };
        let is_new_line = std::mem::replace(&mut self.last_line, line) != line;
        self.since_line_named += 1;
        let names_line = node.exprs().iter().any(|expr| expr.any(&mut Expr::names_its_line));
        let due = has_room && is_new_line && self.since_line_named > LINE_COMMENT_EVERY;
        if names_line || due {
            self.since_line_named = 0;
        }
        (due && !names_line).then(|| self.comments.add(&format!("line {line}")))
    }

    fn node(&mut self, node: &Node, is_tail: bool) -> TokenStream {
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
            Node::Return(result) => {
                let local = result
                    .variable()
                    .filter(|&id| matches!(self.unit[id].home, Home::Local { .. }) && !self.unit[id].shared);
                let value = match local {
                    Some(local) => self.place(local),
                    None => self.owned(result),
                };
                if self.can_stop() { value.into_result() } else { value.tokens }
            }
            Node::Fail(call) => self.value(call).into_result(),
            _ if self.can_stop() => quote!(Ok(())),
            _ => quote!(),
        };
        if is_tail { result } else { quote!(return #result) }
    }

    fn jump(&mut self, keyword: TokenStream, label: Label) -> TokenStream {
        if label.of_loop && self.enclosing.last().is_some_and(|innermost| innermost.0 == label) {
            return keyword;
        }
        let (_, name, used) = self
            .enclosing
            .iter_mut()
            .rfind(|around| around.0 == label)
            .expect("a jump lies inside its label");
        *used = true;
        let name = syn::Lifetime::new(name, Span::call_site());
        quote!(#keyword #name)
    }

    pub fn labelled(&mut self, label: Label, body: &[Node]) -> (Option<TokenStream>, TokenStream) {
        let mut name = format!("'{}_{}", if label.of_loop { "line" } else { "to" }, label.line);
        let same = self
            .enclosing
            .iter()
            .filter(|around| (around.0.of_loop, around.0.line) == (label.of_loop, label.line))
            .count();
        if same > 0 {
            name = format!("{name}_{}", same + 1);
        }
        self.enclosing.push((label, name, false));
        let body = self.body(body, false);
        let name = self
            .enclosing
            .pop()
            .filter(|(.., used)| *used)
            .map(|(_, name, _)| syn::Lifetime::new(&name, Span::call_site()));
        (name.map(|name| quote!(#name:)), body)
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
        let name = &self.context.routines[routine.0];
        let receiver = (self.context.traits[routine.0].receiver != Receiver::None).then(|| quote!(self.));
        let args = self.arguments(args);
        quote!(#receiver #name(#(#args),*))
    }

    pub fn gosub_value(&mut self, call: &Call) -> TokenStream {
        let invocation = self.call_of(call.routine, &call.args);
        if self.context.traits[call.routine.0].can_stop { quote!(#invocation?) } else { invocation }
    }

    fn gosub(&mut self, call: &Call, escapes: &[Arm]) -> TokenStream {
        if call.escapes.is_empty() {
            let (target, value) = (call.result.map(|result| self.path(result)), self.gosub_value(call));
            return target.map_or_else(|| quote!(#value;), |target| quote!(#target = #value;));
        }
        let invocation = self.call_of(call.routine, &call.args);
        self.escapes(invocation, escapes)
    }

    /// The value with which a `let` starts.
    fn first_value(&mut self, node: &Node) -> TokenStream {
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
        let variable = &self.unit[id];
        let is_preset = variable.home == Home::Local { preset: true };
        let says_its_type = match value {
            Some(Node::Do(assignment)) => is_typed(&assignment.args[1]),
            Some(Node::Call { .. }) => true,
            _ => false,
        };
        let needs_type = match &variable.ty {
            Type::Integer => self.needs_wide_integers && !says_its_type,
            Type::Number(number) => !says_its_type && !matches!(number.form, NumberForm::Macro(_)),
            Type::Array(_) => value.is_none() || variable.scope != Scope::Temporary,
            Type::Object(name) => is_preset && name.contains('<') && variable.initial.is_none(),
            _ => false,
        };
        let ty = self.context.variable_type(id);
        let ty = (needs_type || variable.shared).then(|| quote!(: #ty));
        let value = match value {
            Some(value) => Some(self.first_value(value)),
            None => is_preset.then(|| self.initial_value(id)),
        };
        self.assigned_late.extend(value.is_none().then_some(id));
        let (name, mutable) = (self.context.variables.of(id), mutable.then(|| quote!(mut)));
        let value = value.map(|value| quote!(= #value));
        quote!(let #mutable #name #ty #value;)
    }

    pub fn statement(&mut self, statement: &Expr) -> TokenStream {
        match (&statement.op, &statement.args[..]) {
            (Op::Remark(text), _) => self.comments.add(text),
            (Op::Unreached(text), _) => self.comments.add(&format!("never reached: {text}")),
            (Op::Assign, [place, value]) => self.assignment(place, value),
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
