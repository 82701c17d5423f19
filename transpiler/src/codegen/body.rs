//! A row of statements, with the comments that name their BASIC lines.

use super::function::Writer;
use crate::ir::{Expr, RoutineKind};
use crate::structure::Node;
use proc_macro2::TokenStream;
use quote::quote;

/// After this many statements that name no BASIC line, a comment names one.
const LINE_COMMENT_EVERY: usize = 10;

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
            if let Some(value) = self.let_and_return(&body[index..], is_tail) {
                tokens.extend(value);
                break;
            }
            tokens.extend(self.node(node, is_tail && index + 1 == body.len()));
        }
        tokens
    }

    /// Just `value`, if all that is left of a body is `let x = value; x`.
    fn let_and_return(&mut self, rest: &[Node], is_tail: bool) -> Option<TokenStream> {
        let [Node::Let { variable, value, .. }, last] = rest else { return None };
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
