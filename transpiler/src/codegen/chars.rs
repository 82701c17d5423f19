//! Strings that a loop looks into by position, and does not change.
//!
//! A position in a `str` takes a scan to find. So the loop gets a `Chars`, which scans once:
//!
//! ```text
//! FOR I=1 TO LEN(A$)                      let a_chars = Chars::of(&a_str);
//!   IF MID$(A$,I,1)=" " THEN N=N+1        for i in 1..=a_chars.length() {
//! NEXT                                        if a_chars.get(i) == Some(' ') {
//! ```

use super::expr::{Code, Precedence};
use super::function::Writer;
use super::types::ident;
use crate::ir::{Expr, Home, Meaning, Op, Relation, RuntimeFn, Type, VarId};
use crate::optimize::Receiver;
use crate::structure::{Body, LoopKind, Node};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, quote};

/// The function and the variable, if this is LEN of a variable, or a part of one.
fn by_position(call: &Expr) -> Option<(RuntimeFn, VarId)> {
    let Op::Runtime(runtime_fn) = call.op else { return None };
    let counts =
        matches!(runtime_fn.meaning, Meaning::Length(_) | Meaning::PartByCount(_) | Meaning::PartByEnds);
    Some((*runtime_fn, call.args.first().filter(|_| counts)?.variable()?))
}

impl Writer<'_> {
    /// Declares a `Chars` for each string that the loop should have one for. They hold until [`Self::chars`] is cut back.
    pub fn declare_chars(&mut self, kind: &LoopKind, body: &Body) -> TokenStream {
        let mut each_pass: Vec<&Expr> = Vec::new();
        if let LoopKind::While(condition) = kind {
            each_pass.push(condition);
        }
        for node in body {
            node.walk(&mut |inner| each_pass.extend(inner.exprs()));
        }

        // Beside printing or reading, the scan for a fixed position costs nothing.
        let only_computes = !body.iter().any(Node::has_side_effects);
        let is_worthwhile =
            |call: &Expr| only_computes || call.args.get(1).is_some_and(|at| !at.is_constant());
        let mut wanted: Vec<&Expr> = Vec::new();
        for expr in &each_pass {
            expr.walk(&mut |part| {
                if by_position(part).is_some() && is_worthwhile(part) {
                    wanted.push(&part.args[0]);
                }
            });
        }

        let mut declarations = TokenStream::new();
        let mut seen = Vec::new();
        for text in wanted {
            let Some(variable) = text.variable().filter(|variable| !seen.contains(variable)) else {
                continue;
            };
            seen.push(variable);
            if self.chars_of(variable).is_none() && self.can_be_lent_to(variable, kind, body) {
                let (name, text) = (self.name_for_chars(variable), self.lent_text(text));
                declarations.extend(quote!(let #name = Chars::of(#text);));
                self.chars.push((variable, name));
            }
        }
        declarations
    }

    /// Whether the string can stay borrowed for as long as the loop runs.
    fn can_be_lent_to(&self, id: VarId, kind: &LoopKind, body: &Body) -> bool {
        let variable = &self.unit[id];
        let changes_fields = |routine| self.context.needs[routine].receiver == Receiver::Mutable;
        let disturbs = |part: &Expr| match &part.op {
            Op::Assign | Op::Mutable | Op::Alias => part.args[0].root() == Some(id),
            Op::Function(routine) => variable.home == Home::Field && changes_fields(*routine),
            Op::Closure(parameters) => parameters.contains(&id),
            _ => false,
        };
        let mut is_disturbing = |node: &Node| match node {
            Node::Let { variable, .. } if *variable == id => true,
            _ if node.assigned() == Some(id) => true,
            _ if variable.home == Home::Field
                && node.gosub().is_some_and(|call| changes_fields(call.routine)) =>
            {
                true
            }
            _ => node.exprs().iter().any(|expr| expr.any(&mut |part| disturbs(part))),
        };

        let head = match kind {
            LoopKind::Forever => None,
            LoopKind::While(head) | LoopKind::For(_, head) => Some(head),
        };
        matches!(variable.ty, Type::Text | Type::Literal)
            && !variable.shared
            && !self.assigned_late.contains(&id)
            && !head.is_some_and(|head| head.any(&mut |part| disturbs(part)))
            && !body.iter().any(|node| node.any(&mut is_disturbing))
    }

    /// `a_chars` for `a_str`.
    fn name_for_chars(&self, variable: VarId) -> Ident {
        let variables = &self.context.variables;
        let own = variables.of(variable).to_string().to_lowercase();
        let mut name = format!("{}_chars", own.strip_suffix("_str").unwrap_or(own.trim_end_matches('_')));

        let is_taken = |name: &str| {
            let others = variables.mentioned().map(|other| variables.of(other));
            let mut names =
                others.chain(self.context.routines.iter()).chain(self.chars.iter().map(|(_, name)| name));
            names.any(|taken| taken == name)
        };
        while is_taken(&name) {
            name.push('_');
        }
        ident(&name)
    }

    fn chars_of(&self, variable: VarId) -> Option<Ident> {
        self.chars.iter().find(|(known, _)| *known == variable).map(|(_, name)| name.clone())
    }

    /// The call as one of a method of `Chars`, if its string has one here.
    pub fn call_on_chars(&mut self, call: &Expr) -> Option<Code> {
        let (runtime_fn, variable) = by_position(call)?;
        let chars = self.chars_of(variable)?;
        let method =
            ident(if matches!(runtime_fn.meaning, Meaning::Length(_)) { "length" } else { runtime_fn.name });

        let args = self.arguments(&call.args[1..]);
        let invocation = quote!(#chars.#method(#(#args),*));
        Some(if runtime_fn.can_fail() {
            self.tried_at(invocation, call.line)
        } else {
            Code::atom(invocation)
        })
    }

    /// The sides of a test for equality, if each is one character of a `Chars`, or a literal of one.
    pub fn as_characters<'e>(
        &self,
        relation: Relation,
        left: &'e Expr,
        right: &'e Expr,
    ) -> Option<[Character<'e>; 2]> {
        let sides = [self.character(left)?, self.character(right)?];
        let are_literals = sides.iter().all(|side| matches!(side, Character::Literal(_)));
        (!are_literals && matches!(relation, Relation::Equal | Relation::NotEqual)).then_some(sides)
    }

    /// Compares as `Option<char>`s, if the sides allow it.
    pub fn compare_characters(&mut self, relation: Relation, left: &Expr, right: &Expr) -> Option<Code> {
        let sides = self.as_characters(relation, left, right)?;
        let [left, right] = sides.map(|side| match side {
            Character::Literal(character) => {
                let character = Literal::character(character);
                quote!(Some(#character))
            }
            Character::At(chars, position) => {
                let position = self.value(position).tokens;
                quote!(#chars.get(#position))
            }
        });
        let relation = super::conditions::relation_token(relation);
        Some(Code::new(quote!(#left #relation #right), Precedence::Comparison))
    }

    /// The same in a dialect that pads with blanks, where the `test` is a call of `equal` or its negation.
    pub fn compare_padded_characters(&mut self, test: &Expr) -> Option<Code> {
        let (relation, call) = match (&test.op, &test.args[..]) {
            (Op::Not, [call]) => (Relation::NotEqual, call),
            _ => (Relation::Equal, test),
        };
        let (Op::Runtime(runtime_fn), [left, right]) = (&call.op, &call.args[..]) else { return None };
        if runtime_fn.meaning != Meaning::PaddedEquality {
            return None;
        }

        let [left, right] = self.as_characters(relation, left, right)?.map(|side| match side {
            Character::Literal(character) => Literal::character(character).into_token_stream(),
            Character::At(chars, position) => {
                let position = self.value(position).tokens;
                quote!(#chars.padded(#position))
            }
        });
        let relation = super::conditions::relation_token(relation);
        Some(Code::new(quote!(#left #relation #right), Precedence::Comparison))
    }

    fn character<'e>(&self, text: &'e Expr) -> Option<Character<'e>> {
        if let Op::Text(literal) = &text.op {
            return literal.parse().ok().filter(char::is_ascii).map(Character::Literal);
        }
        let (runtime_fn, variable) = by_position(text)?;
        let [_, position, extent] = &text.args[..] else { return None };
        let is_one = match runtime_fn.meaning {
            Meaning::PartByCount(furthest) => {
                extent.constant() == Some(1.0) && position.range.is_within(1.0, furthest)
            }
            Meaning::PartByEnds => position.same_as(extent) && position.is_inert(),
            _ => false,
        };
        Some(Character::At(self.chars_of(variable).filter(|_| is_one)?, position))
    }
}

pub enum Character<'a> {
    Literal(char),
    /// The name of a `Chars`, and a position.
    At(Ident, &'a Expr),
}
