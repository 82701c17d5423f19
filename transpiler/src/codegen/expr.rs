//! Expressions, with no more parentheses and type annotations than Rust needs.

use super::function::Writer;
use super::types::{self, ident};
use crate::ir::{
    BitOperator, Expr, Failure, Home, NumberForm, NumberType, Op, Operator, RoutineId, RuntimeFn, Type,
    UnitId, VarId,
};
use proc_macro2::{Literal, Punct, Spacing, TokenStream, TokenTree};
use quote::quote;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    Or,
    And,
    Comparison,
    Bits,
    Sum,
    Product,
    Cast,
    Unary,
    Postfix,
}

pub struct Code {
    pub tokens: TokenStream,
    precedence: Precedence,
    /// The `Result`, if the code ends in `?`.
    result: Option<TokenStream>,
}

impl Code {
    pub fn new(tokens: TokenStream, precedence: Precedence) -> Self {
        Self { tokens, precedence, result: None }
    }

    pub fn atom(tokens: TokenStream) -> Self {
        Self::new(tokens, Precedence::Postfix)
    }

    pub fn tried(result: TokenStream) -> Self {
        Self { tokens: quote!(#result?), precedence: Precedence::Postfix, result: Some(result) }
    }

    pub fn at_least(self, precedence: Precedence) -> TokenStream {
        let tokens = self.tokens;
        if self.precedence < precedence { quote!((#tokens)) } else { tokens }
    }

    /// The code as a `Result`.
    pub fn into_result(self) -> TokenStream {
        let tokens = self.tokens;
        self.result.unwrap_or_else(|| quote!(Ok(#tokens)))
    }
}

/// `call`, if the statement is `call?;`.
pub fn result_of(statement: &TokenStream) -> Option<TokenStream> {
    let tokens = Vec::from_iter(statement.clone());
    let is =
        |token: &TokenTree, sign: char| matches!(token, TokenTree::Punct(punct) if punct.as_char() == sign);
    let [call @ .., question, end] = &tokens[..] else { return None };
    (is(question, '?') && is(end, ';') && !call.iter().any(|token| is(token, '=')))
        .then(|| call.iter().cloned().collect())
}

pub fn line_literal(line: u32) -> Literal {
    Literal::u32_unsuffixed(line)
}

/// Whether Rust can tell the number's type from the expression alone.
pub fn is_typed(expr: &Expr) -> bool {
    match &expr.op {
        Op::Integer(_) => false,
        Op::Number(..) => !expr.ty.number().is_some_and(NumberType::is_native),
        Op::Negate | Op::Not | Op::Bitwise(_) | Op::Arithmetic { checked: false, .. } => {
            expr.args.iter().any(is_typed)
        }
        Op::Runtime(runtime_fn)
            if runtime_fn.is_generic && expr.args.first().is_some_and(|first| first.ty == expr.ty) =>
        {
            expr.args.iter().any(is_typed)
        }
        _ => true,
    }
}

fn is_checked(expr: &Expr) -> bool {
    matches!(expr.op, Op::Arithmetic { checked: true, .. })
}

fn binary(operator: Operator, left: Code, right: Code) -> Code {
    let (token, precedence, tighter) = match operator {
        Operator::Add => (quote!(+), Precedence::Sum, Precedence::Product),
        Operator::Subtract => (quote!(-), Precedence::Sum, Precedence::Product),
        Operator::Multiply => (quote!(*), Precedence::Product, Precedence::Cast),
        Operator::Divide => (quote!(/), Precedence::Product, Precedence::Cast),
    };
    let (left, right) = (left.at_least(precedence), right.at_least(tighter));
    Code::new(quote!(#left #token #right), precedence)
}

impl Writer<'_> {
    /// The expression as it is passed to a call.
    pub fn argument(&mut self, expr: &Expr) -> TokenStream {
        match (&expr.op, &expr.ty) {
            (Op::Mutable, _) => self.lend_mutably(&expr.args[0]),
            (Op::Alias, _) => self.lend_alias(&expr.args[0]),
            (_, Type::Text) => self.lent_text(expr),
            (Op::Variable(variable), _)
                if self.context.is_reference(*variable)
                    && !expr.ty.is_scalar()
                    && !self.unit[*variable].shared =>
            {
                self.path(*variable)
            }
            (Op::Element { array, proven: false }, Type::Object(_)) => {
                self.element_by(quote!(element), *array, expr).tokens
            }
            (_, Type::Array(_) | Type::Object(_) | Type::Function(_)) => {
                let lent = self.value(expr).tokens;
                quote!(&#lent)
            }
            _ => self.value(expr).tokens,
        }
    }

    pub fn arguments(&mut self, args: &[Expr]) -> Vec<TokenStream> {
        args.iter().map(|argument| self.argument(argument)).collect()
    }

    /// The expression as something to keep.
    pub fn owned(&mut self, expr: &Expr) -> Code {
        match (expr.variable(), &expr.ty) {
            (_, Type::Text) => self.owned_text(expr),
            (Some(variable), Type::Array(_) | Type::Object(_)) if !self.unit[variable].shared => {
                let path = self.path(variable);
                Code::atom(quote!(#path.clone()))
            }
            _ => self.value(expr),
        }
    }

    /// The expression where nothing else says its type. Rust's default would not do for an `f32`.
    pub fn pinned(&mut self, expr: &Expr) -> Code {
        self.suffix_wanted |=
            !is_typed(expr) && expr.ty.number().is_some_and(|number| number.form == NumberForm::F32);
        self.value(expr)
    }

    pub fn value(&mut self, expr: &Expr) -> Code {
        if let Some(code) =
            self.macro_call(expr).or_else(|| self.marked_once(expr)).or_else(|| self.plain_print(expr))
        {
            return code;
        }

        self.lints.check_operation(expr);
        match (&expr.op, &expr.args[..]) {
            (Op::Bool(value), _) => Code::atom(quote!(#value)),
            (Op::Integer(value), _) => self.integer(*value),
            (Op::Number(numeral), _) => self.number(numeral.value, &numeral.digits, &expr.ty),
            (Op::Text(_), _) => Code::atom(self.lent_text(expr)),
            (Op::Symbol(name), _) => self.symbol(name),
            (Op::Outcome(section, index), _) => Code::atom(self.context.outcome(*section, *index as usize)),
            (Op::List, items) => {
                let items = self.arguments(items);
                Code::atom(quote!([#(#items),*]))
            }
            (Op::Variable(_) | Op::Element { .. }, _) => self.read(expr),
            (Op::Mutable | Op::Alias, _) => Code::new(self.argument(expr), Precedence::Unary),

            (Op::Not | Op::Runtime(_), _) if let Some(test) = self.compare_padded_characters(expr) => test,
            (Op::Negate | Op::Not, [operand]) => self.unary(&expr.op, operand),
            (Op::Convert, [operand]) => self.conversion(operand, &expr.ty),
            (Op::Arithmetic { checked: true, .. }, _) => self.settled(expr),
            (Op::Arithmetic { operator, .. }, [left, right]) => {
                binary(*operator, self.value(left), self.value(right))
            }
            (Op::Bitwise(operator), [left, right]) => self.bitwise(*operator, left, right),
            (Op::Compare(relation), [left, right]) => self.comparison(*relation, left, right),
            (Op::Logic { and, lazy }, _) => self.logic(expr, *and, *lazy),
            (Op::Within { .. }, _) => self.runtime_fn(crate::ir::common::WITHIN, expr),
            (Op::Join, parts) => {
                let parts = self.arguments(parts);
                self.tried_at(quote!(join([#(#parts),*])), expr.line)
            }

            (Op::Runtime(RuntimeFn { name: symbol @ ("/" | "%"), .. }), [left, right]) => {
                let token = if *symbol == "/" { quote!(/) } else { quote!(%) };
                let (left, right) = (
                    self.value(left).at_least(Precedence::Product),
                    self.value(right).at_least(Precedence::Cast),
                );
                Code::new(quote!(#left #token #right), Precedence::Product)
            }
            (Op::Runtime(_), _) if let Some(call) = self.call_on_chars(expr) => call,
            (Op::Runtime(runtime_fn), _) => self.runtime_fn(**runtime_fn, expr),
            (Op::Function(routine), args) => self.function_call(*routine, args, expr.line),
            (Op::Passed(parameter), args) => self.foreign_call(self.callable(*parameter), args, expr.line),
            (Op::Sub(unit), args) => self.foreign_call(self.entry_path(*unit), args, expr.line),
            (Op::Foreign(routine), args) => {
                let (module, name) = (ident(&self.context.module.external), ident(&routine.function));
                self.foreign_call(quote!(crate::#module::#name), args, expr.line)
            }

            (Op::Closure(parameters), body) => self.closure(parameters, body, false),
            (Op::Jumped, [gosub]) => {
                let call = self.value(gosub).into_result();
                let outcome = if let Op::Function(callee) = gosub.op {
                    self.without_result(callee, call)
                } else {
                    call
                };
                Code::tried(quote!(jumped(#outcome)))
            }
            (Op::Attempt, [closure]) => self.attempt(closure),
            (op, _) => unreachable!("{op:?} is not a value"),
        }
    }

    fn symbol(&self, name: &str) -> Code {
        Code::atom(match self.context.constants.get(name) {
            Some(constant) => quote!(#constant),
            None => types::path(name),
        })
    }

    fn unary(&mut self, op: &Op, operand: &Expr) -> Code {
        // With its sign inside the macro, the number can stand in a constant.
        if let (Op::Negate, Op::Number(numeral)) = (op, &operand.op)
            && !operand.ty.number().is_some_and(NumberType::is_native)
        {
            return self.number(-numeral.value, &numeral.digits, &operand.ty);
        }

        let sign = if *op == Op::Negate { quote!(-) } else { quote!(!) };
        let is_doubled = operand.op == *op;
        let operand =
            self.value(operand).at_least(if is_doubled { Precedence::Postfix } else { Precedence::Unary });
        Code::new(quote!(#sign #operand), Precedence::Unary)
    }

    fn bitwise(&mut self, operator: BitOperator, left: &Expr, right: &Expr) -> Code {
        let token = match operator {
            BitOperator::And => quote!(&),
            BitOperator::Or => quote!(|),
            BitOperator::Xor => quote!(^),
        };
        let left = self.value(left).at_least(Precedence::Cast);
        let right = self.value(right).at_least(Precedence::Cast);
        Code::new(quote!(#left #token #right), Precedence::Bits)
    }

    fn function_call(&mut self, routine: RoutineId, args: &[Expr], line: u32) -> Code {
        let call = self.call_of(routine, args);
        let line = line_literal(line);
        match (self.context.needs[routine].can_stop, self.unit[routine].blames_caller) {
            (true, true) => Code::tried(quote!(#call.called_at(#line))),
            (true, false) => Code::tried(call),
            (false, _) => Code::atom(call),
        }
    }

    fn integer(&mut self, value: i64) -> Code {
        let suffixed = std::mem::take(&mut self.suffix_wanted) || i32::try_from(value).is_err();
        let literal = types::path(&format!("{value}{}", if suffixed { "_i64" } else { "" }));
        Code::new(literal, if value < 0 { Precedence::Unary } else { Precedence::Postfix })
    }

    fn number(&mut self, value: f64, digits: &str, ty: &Type) -> Code {
        let suffixed = std::mem::take(&mut self.suffix_wanted);
        let (shortest, suffix) = match ty.number().map(|number| number.form) {
            Some(NumberForm::Macro(name)) => {
                let (name, digits) = (ident(name), types::path(digits.strip_suffix(".0").unwrap_or(digits)));
                // A joint sign is printed without a blank after it.
                let sign = value.is_sign_negative().then(|| Punct::new('-', Spacing::Joint));
                return Code::atom(quote!(#name!(#sign #digits)));
            }
            Some(NumberForm::F32) => (format!("{:?}", value as f32), "_f32"),
            _ => (format!("{value:?}"), "_f64"),
        };
        Code::atom(types::path(&format!("{shortest}{}", if suffixed { suffix } else { "" })))
    }

    fn conversion(&mut self, operand: &Expr, to: &Type) -> Code {
        let ty = types::owned(to);
        let code = self.pinned(operand);
        if to.number().is_some_and(NumberType::is_native) {
            let operand = code.at_least(Precedence::Cast);
            return Code::new(quote!(#operand as #ty), Precedence::Cast);
        }
        let operand = code.tokens;
        Code::atom(quote!(#ty::from(#operand)))
    }

    /// A checked calculation with its `.at(line)`.
    fn settled(&mut self, expr: &Expr) -> Code {
        let (calculation, line) =
            (self.calculation(expr).at_least(Precedence::Postfix), line_literal(expr.line));
        if self.named_line == Some(expr.line) && expr.ty.number().is_some_and(NumberType::only_fails) {
            return Code::tried(quote!(#calculation.value()));
        }
        let settled = quote!(#calculation.at(#line));
        if expr.ty.number().is_some_and(|number| number.exception_fails) {
            Code::tried(settled)
        } else {
            Code::atom(settled)
        }
    }

    /// Checked operations that are still to be settled.
    fn calculation(&mut self, expr: &Expr) -> Code {
        let (Op::Arithmetic { operator, .. }, [left, right], Some(number)) =
            (&expr.op, &expr.args[..], expr.ty.number())
        else {
            return self.value(expr);
        };
        self.lints.check_operation(expr);

        // An exception on the left must be reported before anything on the right happens.
        let must_settle = right.has_effect();
        let left = if is_checked(left) && !must_settle {
            self.calculation(left)
        } else if is_checked(right) && is_typed(left) {
            self.value(left)
        } else {
            let (checked, left) = (ident(number.checked), self.value(left).tokens);
            Code::atom(quote!(#checked(#left)))
        };

        binary(*operator, left, if is_checked(right) { self.calculation(right) } else { self.value(right) })
    }

    fn runtime_fn(&mut self, runtime_fn: RuntimeFn, call: &Expr) -> Code {
        let (receiver, operands) = match &call.args[..] {
            [receiver, operands @ ..] if runtime_fn.is_method => {
                let receiver = self.receiver(receiver);
                (quote!(#receiver.), operands)
            }
            operands => (quote!(), operands),
        };

        let has_typed_number =
            operands.iter().any(|operand| operand.ty.number().is_some() && is_typed(operand));
        let needs_type = runtime_fn.is_generic && !has_typed_number;
        let mut args: Vec<TokenStream> = Vec::new();
        for operand in operands {
            let is_number = operand.ty.number().is_some() && !matches!(operand.op, Op::Mutable | Op::Alias);
            args.push(if needs_type && is_number {
                self.pinned(operand).tokens
            } else {
                self.argument(operand)
            });
        }
        if matches!(runtime_fn.failure, Failure::Warns | Failure::WarnsOrFails) {
            let line = line_literal(call.line);
            args.push(quote!(#line));
        }

        let name = types::path(runtime_fn.name);
        let ty = runtime_fn.names_type.then(|| types::owned(&call.ty)).map(|ty| quote!(::<#ty>));
        let invocation = quote!(#receiver #name #ty(#(#args),*));
        match runtime_fn.failure {
            Failure::Never | Failure::Warns => Code::atom(invocation),
            Failure::Stops | Failure::WarnsOrFails => Code::tried(invocation),
            Failure::Fails | Failure::Fatal => self.tried_at(invocation, call.line),
        }
    }

    fn callable(&self, parameter: VarId) -> TokenStream {
        let path = self.path(parameter);
        if self.unit[parameter].home == Home::Field { quote!((#path)) } else { path }
    }

    fn entry_path(&self, unit: UnitId) -> TokenStream {
        let workspace = self.context.workspace;
        let (entry, file) =
            (ident(&workspace.entries[unit.index()]), workspace.units[unit.index()].unit.file);
        match &workspace.modules[file].library_name {
            Some(module) if file != self.unit.file => {
                let module = ident(module);
                quote!(crate::#module::#entry)
            }
            _ => quote!(#entry),
        }
    }

    /// A call of code outside the unit, which may always fail.
    fn foreign_call(&mut self, function: TokenStream, args: &[Expr], line: u32) -> Code {
        let args = self.arguments(args);
        self.tried_at(quote!(#function(#(#args),*)), line)
    }

    fn attempt(&mut self, closure: &Expr) -> Code {
        let mut stops = |part: &Expr| {
            part.can_raise() || matches!(part.op, Op::Runtime(runtime_fn) if runtime_fn.can_fail())
        };

        // A lone call with no `?` in its arguments needs no closure to keep its error from leaving the function.
        if let [call] = &closure.args[..]
            && call.ty == Type::Unit
            && stops(call)
            && !call.args.iter().any(|operand| operand.any(&mut stops))
        {
            let outcome = self.value(call).into_result();
            return Code::tried(quote!(failed(#outcome)));
        }

        let closure = self.closure(&[], &closure.args, true).tokens;
        Code::tried(quote!(fails(#closure)))
    }

    /// If it `is_statement`, it gives `()` whatever its last call gives.
    pub fn closure(&mut self, parameters: &[VarId], body: &[Expr], is_statement: bool) -> Code {
        let body = self.closure_body(body, is_statement);
        let names = parameters.iter().map(|&parameter| self.context.variables.of(parameter));
        Code::new(quote!(|#(#names),*| #body), Precedence::Or)
    }

    /// An expression that gives a `Result`.
    pub fn closure_body(&mut self, body: &[Expr], is_statement: bool) -> TokenStream {
        self.lints.check_closure(body);
        let Some((last, earlier)) = body.split_last() else { return quote!(Ok(())) };
        let mut block = TokenStream::new();
        for (index, statement) in earlier.iter().enumerate() {
            block.extend(self.closure_statement(statement, &body[index + 1..]));
        }

        let (statement, result) = self.closure_ending(last, is_statement);
        block.extend(statement);
        if block.is_empty() { result } else { quote!({ #block #result }) }
    }

    /// What a closure's last expression becomes: perhaps a statement, and then the closure's result.
    fn closure_ending(&mut self, last: &Expr, is_statement: bool) -> (Option<TokenStream>, TokenStream) {
        if last.op == Op::Assign
            && let Some(call) = self.assignment_as_call(&last.args[0], &last.args[1])
        {
            return (None, call);
        }
        if last.op == Op::Assign || last.is_comment() {
            let statement = self.closure_statement(last, &[]);
            return result_of(&statement).map_or((Some(statement), quote!(Ok(()))), |result| (None, result));
        }

        let code = self.owned(last);
        let gives_result = if last.ty == Type::Unit { code.result.is_some() } else { !is_statement };
        if gives_result {
            return (None, code.into_result());
        }
        let call = code.tokens;
        (Some(quote!(#call;)), quote!(Ok(())))
    }
}
