//! Statements and control flow.

use super::expr::{Precedence, is_typed, line_literal};
use super::function::Writer;
use super::types;
use crate::analysis::Receiver;
use crate::ir::{
    Call, Expr, Home, NumberForm, Op, Operator, RoutineId, RoutineKind, Scope, Type, Unit, VarId, common,
};
use crate::structure::{Arm, Body, Jump, Label, LoopKind, Node};
use proc_macro2::{Literal, Span, TokenStream};
use quote::quote;

/// After this many statements that name no BASIC line, a comment names one.
const LINE_COMMENT_EVERY: usize = 10;

/// The operator and operand with which `place = value` can be written as `place += operand`.
pub fn compound<'a>(place: &Expr, value: &'a Expr) -> Option<(Operator, &'a Expr)> {
    let (Op::Arithmetic { operator, checked: false }, [left, right]) = (&value.op, &value.args[..]) else {
        return None;
    };
    let commutes = matches!(operator, Operator::Add | Operator::Multiply);
    let operand =
        if left.same_as(place) { right } else { (commutes && right.same_as(place)).then_some(left)? };
    let may_change_place =
        operand.any(&mut |part| matches!(part.op, Op::Function(_) | Op::Passed(_) | Op::Mutable));
    (!place.has_effect() && !may_change_place).then_some((*operator, operand))
}

fn only_computes(body: &Body) -> bool {
    let mut does_more = |node: &Node| {
        node.exprs().iter().any(|expr| expr.any(&mut |part| matches!(part.op, Op::Service(service) if service.has_effect && service.can_fail())))
    };
    !body.iter().any(|node| node.any(&mut does_more))
}

/// `limit + 1`, if that cannot overflow.
fn successor(limit: &Expr) -> Option<Expr> {
    let offset =
        |operand: &Expr| operand.constant().filter(|_| operand.ty == Type::Whole).map(|value| value as i64);
    let (base, offset) = match (&limit.op, &limit.args[..]) {
        (Op::Whole(value), _) => return Some(Expr::whole(value.checked_add(1)?)),
        (Op::Arithmetic { operator: Operator::Add, .. }, [base, more]) if let Some(more) = offset(more) => {
            (base, more + 1)
        }
        (Op::Arithmetic { operator: Operator::Subtract, .. }, [base, less])
            if let Some(less) = offset(less) =>
        {
            (base, 1 - less)
        }
        (Op::Service(common::COUNTED), _) => (limit, 1),
        _ if limit.range.magnitude() < 1e18 => (limit, 1),
        _ => return None,
    };
    let operator = if offset < 0 { Operator::Subtract } else { Operator::Add };
    let end = Expr::arithmetic(operator, base.clone(), Expr::whole(offset.abs())).in_range(limit.range);
    Some(if offset == 0 { base.clone() } else { end })
}

fn number_pattern(values: &[i64]) -> TokenStream {
    let literals: Vec<Literal> = values.iter().map(|&value| Literal::i64_unsuffixed(value)).collect();
    match &literals[..] {
        [first, _, .., last] if values.windows(2).all(|pair| pair[0] + 1 == pair[1]) => {
            quote!(#first..=#last)
        }
        _ => quote!(#(#literals)|*),
    }
}

fn outcome_pattern(unit: &Unit, values: &[i64]) -> TokenStream {
    let variants = values.iter().map(|&value| types::ident(&unit.outcomes[value as usize]));
    quote!(#(Next::#variants)|*)
}

impl Writer<'_> {
    pub fn function_body(&mut self, body: &[Node]) -> TokenStream {
        let diverges = body.last().is_some_and(Node::diverges);
        let statements = self.body(body, diverges);
        let finish = (self.can_stop() && !diverges).then(|| quote!(Ok(())));
        quote!(#statements #finish)
    }

    /// `is_tail` if the body ends the function, so that its last node gives the result.
    fn body(&mut self, body: &[Node], is_tail: bool) -> TokenStream {
        self.lints.check_sequence(body);
        let mut tokens = TokenStream::new();
        for (index, node) in body.iter().enumerate() {
            tokens.extend(self.line_comment(node));
            if let (Node::Let { variable, value, .. }, [last]) = (node, &body[index + 1..])
                && (matches!(last, Node::Value(_))
                    || (is_tail && !self.can_stop() && matches!(last, Node::Return(_))))
                && last.exprs()[0].variable() == Some(*variable)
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

    fn line_comment(&mut self, node: &Node) -> Option<TokenStream> {
        let line = match node {
            // Its own documentation names its lines.
            Node::Call { call, .. } if self.unit[call.routine].kind == RoutineKind::Section => return None,
            Node::Call { call, .. } => call.line,
            _ => node.exprs().first().filter(|expr| !expr.is_comment() && expr.line > 0)?.line,
        };
        let is_new_line = std::mem::replace(&mut self.last_line, line) != line;
        self.since_line_named += 1;
        let names_line = node.exprs().iter().any(|expr| expr.any(&mut Expr::names_its_line));
        let due = is_new_line && self.since_line_named > LINE_COMMENT_EVERY;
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
            Node::Match { selector, arms } => {
                let unit = self.unit;
                let arms = |writer: &mut Self| match selector.ty == Type::OUTCOME {
                    true => writer.arms(arms, is_tail, |values| outcome_pattern(unit, values)),
                    false => writer.arms(arms, is_tail, number_pattern),
                };
                let (selector, arms) = (self.value(selector).tokens, arms(self));
                quote!(match #selector { #arms })
            }
            Node::Loop { label, kind, body } => {
                self.lints.check_loop(self.unit, kind, body);
                let runs_once = self.routine == RoutineId::BODY
                    && self.enclosing.iter().all(|around| !around.0.of_loop)
                    && node.exprs().iter().all(|count| count.args.iter().all(Expr::is_constant))
                    && !body.iter().any(|inner| inner.any(&mut |inner| matches!(inner, Node::Loop { .. })));
                let head = self.loop_head(kind, !runs_once && only_computes(body));
                let (label, body) = self.labelled(*label, body);
                quote!(#label #head { #body })
            }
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

    fn leaving(&mut self, node: &Node, is_tail: bool) -> TokenStream {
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

    fn labelled(&mut self, label: Label, body: &Body) -> (Option<TokenStream>, TokenStream) {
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

    fn arms(&mut self, arms: &[Arm], is_tail: bool, pattern: impl Fn(&[i64]) -> TokenStream) -> TokenStream {
        let mut tokens = TokenStream::new();
        for Arm { values, body } in arms {
            let pattern = if values.is_empty() { quote!(_) } else { pattern(values) };
            let action = match &body[..] {
                [Node::Jump(Jump::Return)] if is_tail && !self.can_stop() => quote!({}),
                [leaving @ (Node::Jump(_) | Node::Return(_) | Node::Fail(_))] => {
                    self.leaving(leaving, is_tail)
                }
                [] if arms.len() == 2 => {
                    let remark = self.comments.add("straight on");
                    quote!({ #remark })
                }
                _ => {
                    let body = self.body(body, is_tail);
                    quote!({ #body })
                }
            };
            tokens.extend(quote!(#pattern => #action,));
        }
        tokens
    }

    fn loop_head(&mut self, kind: &LoopKind, is_tight: bool) -> TokenStream {
        match kind {
            LoopKind::Forever => quote!(loop),
            LoopKind::While(condition) => {
                let condition = self.value(condition).tokens;
                quote!(while #condition)
            }
            LoopKind::For(variable, count) => {
                let (name, values) =
                    (self.context.variables.of(*variable), self.counted_values(count, is_tight));
                quote!(for #name in #values)
            }
        }
    }

    fn counted_values(&mut self, count: &Expr, is_tight: bool) -> TokenStream {
        let [start, limit, step] = &count.args[..] else { return quote!() };
        let is_whole = start.ty == Type::Whole;
        self.suffix_wanted = if is_whole {
            self.needs_wide_integers && start.constant().is_some()
        } else {
            !count.args.iter().any(is_typed)
        };
        let first = self.value(start).at_least(Precedence::Sum);
        self.suffix_wanted = false;
        let is_empty = |step: f64| {
            start.constant().zip(limit.constant()).is_some_and(|(start, limit)| (limit - start) * step < 0.0)
        };
        let Some(stride) = step.constant().filter(|&step| is_whole && step != 0.0 && !is_empty(step)) else {
            let (last, step) = (self.value(limit).tokens, self.value(step).tokens);
            return quote!(steps(#first, #last, #step));
        };
        // LLVM makes much better code of a half-open range, which shows in a loop that only computes.
        let end =
            successor(limit).filter(|end| stride > 0.0 && (is_tight || end.args.len() < limit.args.len()));
        let last = self.value(end.as_ref().unwrap_or(limit)).at_least(Precedence::Sum);
        let range = match end {
            Some(_) => quote!(#first..#last),
            None if stride > 0.0 => quote!(#first..=#last),
            None => quote!((#last..=#first).rev()),
        };
        let length = Literal::usize_unsuffixed(stride.abs() as usize);
        match stride {
            1.0 | -1.0 => range,
            ..0.0 => quote!(#range.step_by(#length)),
            _ => quote!((#range).step_by(#length)),
        }
    }

    pub fn call_of(&mut self, routine: RoutineId, args: &[Expr]) -> TokenStream {
        let name = &self.context.routines[routine.0];
        let receiver = (self.context.traits[routine.0].receiver != Receiver::None).then(|| quote!(self.));
        let args = self.arguments(args);
        quote!(#receiver #name(#(#args),*))
    }

    fn gosub_value(&mut self, call: &Call) -> TokenStream {
        let invocation = self.call_of(call.routine, &call.args);
        if self.context.traits[call.routine.0].can_stop { quote!(#invocation?) } else { invocation }
    }

    fn gosub(&mut self, call: &Call, escapes: &[Arm]) -> TokenStream {
        if call.escapes.is_empty() {
            let (target, value) = (call.result.map(|result| self.path(result)), self.gosub_value(call));
            return target.map_or_else(|| quote!(#value;), |target| quote!(#target = #value;));
        }
        let invocation = self.call_of(call.routine, &call.args);
        match escapes {
            [] => quote!(jumped(#invocation)?;),
            [Arm { values, body }] if values.len() == 1 => {
                let (line, body) = (Literal::i64_unsuffixed(values[0]), self.body(body, false));
                quote!(if jumped(#invocation)? == Some(#line) { #body })
            }
            _ => {
                let arms = self.arms(escapes, false, |lines| {
                    let lines = number_pattern(lines);
                    quote!(Some(#lines))
                });
                quote!(match jumped(#invocation)? { #arms _ => {} })
            }
        }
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
            Type::Whole => self.needs_wide_integers && !says_its_type,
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
