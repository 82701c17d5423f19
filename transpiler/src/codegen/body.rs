//! A row of statements, in paragraphs, with the comments that name their BASIC lines.

use super::comments::Comments;
use super::function::Writer;
use super::paragraphs::paragraph_starts;
use crate::ir::{Expr, Op, RoutineKind, Type};
use crate::structure::{Jump, Node};
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;
use std::collections::BTreeSet;

/// After this many statements that name no BASIC line, a comment names one.
const LINE_COMMENT_EVERY: usize = 10;

fn gives_value(node: &Node) -> bool {
    !matches!(node, Node::Let { .. }) && node.any(&mut |inner| matches!(inner, Node::Value(_)))
}

impl Writer<'_> {
    pub fn function_body(&mut self, body: &[Node]) -> TokenStream {
        let diverges = body.last().is_some_and(Node::diverges);
        let statements = self.body(body, diverges);
        if body.last().is_some_and(|last| self.is_plain_call(last))
            && let Some(ending) = with_last_call_as_result(&statements)
        {
            return ending;
        }

        let finish = (self.can_stop() && !diverges).then(|| quote!(Ok(())));
        quote!(#statements #finish)
    }

    /// Whether the node is one call that gives nothing.
    fn is_plain_call(&self, node: &Node) -> bool {
        match node {
            Node::Do(call) => call.ty == Type::Unit && matches!(call.op, Op::Runtime(_) | Op::Sub(_)),
            Node::Call { call, .. } => {
                let callee = &self.unit[call.routine];
                let gives_nothing = match callee.kind {
                    RoutineKind::Trap => callee.always_retries,
                    _ => callee.result == Type::Unit,
                };
                gives_nothing && call.escapes.is_empty()
            }
            _ => false,
        }
    }

    /// `is_tail` if the body ends the function, so that its last node gives the result.
    pub fn body(&mut self, body: &[Node], is_tail: bool) -> TokenStream {
        self.lints.check_sequence(self.unit, body);
        let starts_paragraph = paragraph_starts(body);
        let mut tokens = std::mem::take(&mut self.quoting.waiting_comments);

        let mut index = 0;
        while let Some(node) = body.get(index) {
            if starts_paragraph[index] {
                tokens.extend(Comments::empty_line());
            }
            let is_last = index + 1 == body.len();
            tokens.extend(match self.context.listing {
                Some(_) => self.quote_lines(node),
                None => self.line_comment(node, body.len() > 2).unwrap_or_default(),
            });

            let own_lines = if matches!(node, Node::If { .. }) {
                self.quoting.last_quoted.clone()
            } else {
                BTreeSet::new()
            };
            let outer_lines = std::mem::replace(&mut self.quoting.lines_of_test, own_lines);
            let (code, count) = match self.let_and_return(&body[index..], is_tail) {
                Some(value) => (value, 2),
                None if self.context.listing.is_none()
                    && let Some(text) = super::printing::fixed_text(&body[index..], self.comments) =>
                {
                    text
                }
                None if let Some(call) = self.call_and_return(&body[index..], is_tail) => (call, 2),
                None if self.is_replaced_by_quotation(node, body) => (TokenStream::new(), 1),
                None => (self.node(node, is_tail && is_last), 1),
            };
            self.quoting.lines_of_test = outer_lines;
            index += count;

            // Nothing may follow a body's value.
            let ends_body =
                index == body.len() && (is_tail || node.diverges() || count == 2 || gives_value(node));
            tokens.extend(self.quote_inner_lines(node));
            let below = self.quote_lines_below(node, body.get(index));
            tokens.extend(if ends_body { [below, code] } else { [code, below] });
        }
        tokens
    }

    /// `return call;`, if all that is left of a body is `call?; return Ok(());`.
    fn call_and_return(&mut self, rest: &[Node], is_tail: bool) -> Option<TokenStream> {
        let [call, Node::Jump(Jump::Return)] = rest else { return None };
        if !self.is_plain_call(call) || !self.can_stop() || self.context.listing.is_some() {
            return None;
        }

        let statement = self.node(call, false);
        Some(match (with_last_call_as_result(&statement), is_tail) {
            (Some(result), true) => result,
            (Some(result), false) => quote!(return #result;),
            (None, true) => quote!(#statement Ok(())),
            (None, false) => quote!(#statement return Ok(());),
        })
    }

    /// Just `value`, if all that is left of a body is `let x = value; x`.
    fn let_and_return(&mut self, rest: &[Node], is_tail: bool) -> Option<TokenStream> {
        let [Node::Let { variable, value, .. }, last] = rest else { return None };
        // With `Ok` inside the branches, a recursive call can be the last thing that is done.
        if let (Some(branches @ (Node::If { .. } | Node::Match { .. })), Node::Return(result)) =
            (value.as_deref(), last)
            && is_tail
            && result.variable() == Some(*variable)
            && self.unit[self.routine].counts_depth()
        {
            let mut branches = branches.clone();
            return_values(&mut branches);
            return Some(self.node(&branches, true));
        }

        let result = match last {
            Node::Value(result) => result,
            Node::Return(result) if is_tail && !self.can_stop() => result,
            _ => return None,
        };
        if result.variable() != Some(*variable) || result.ty != self.unit[*variable].ty {
            return None;
        }

        Some(match value {
            Some(value) => self.first_value(value),
            None => self.initial_value(*variable),
        })
    }

    fn line_comment(&mut self, node: &Node, has_room: bool) -> Option<TokenStream> {
        let line = match node {
            // Its own documentation names its lines.
            Node::Call { call, .. } if self.unit[call.routine].kind == RoutineKind::Section => return None,
            Node::Call { call, .. } => call.line,
            _ => node.exprs().first().filter(|expr| !expr.is_comment() && expr.line > 0)?.line,
        };
        let is_new_line = line != self.last_line;
        self.last_line = line;
        self.since_line_named += 1;

        let names_line = node.exprs().iter().any(|expr| expr.any(&mut Expr::names_its_line));
        let is_due = has_room && is_new_line && self.since_line_named > LINE_COMMENT_EVERY;
        if names_line || is_due {
            self.since_line_named = 0;
        }
        (is_due && !names_line).then(|| self.comments.add(&format!("line {line}")))
    }
}

/// The statements with their last, `call?;`, as `call`, which saves an `Ok(())`.
fn with_last_call_as_result(statements: &TokenStream) -> Option<TokenStream> {
    let tokens = Vec::from_iter(statements.clone());
    let [result @ .., TokenTree::Punct(question), TokenTree::Punct(end)] = &tokens[..] else { return None };
    (question.as_char() == '?' && end.as_char() == ';').then(|| result.iter().cloned().collect())
}

/// Makes each branch return the value that it ends in.
fn return_values(node: &mut Node) {
    match node {
        Node::Value(value) => *node = Node::Return(value.take()),
        Node::If { .. } | Node::Match { .. } => {
            node.bodies_mut().into_iter().filter_map(|body| body.last_mut()).for_each(return_values);
        }
        _ => {}
    }
}
