//! Expressions, and the conversions between their types.

use super::builder::{Lowered, Lowerer};
use crate::diagnostic::{Code, Span};
use crate::ir::{
    Expr, Meaning, NumberForm, NumberType, Op, Operator, Range, Relation, RuntimeFn, Type, common,
};
use crate::syntax::ast::{self, BinaryOperator as Binary, ExprKind, Numeral, UnaryOperator as Unary};
use crate::syntax::{Form, Gives, Part};

impl Lowerer<'_> {
    /// The expression in whatever type it has by nature.
    pub fn expr(&mut self, expr: &ast::Expr) -> Lowered<Expr> {
        if let Some(lowered) = self.dialect.expr(self, expr)? {
            return Ok(lowered);
        }
        Ok(match &expr.kind {
            ExprKind::Number(numeral) => self.constant(numeral, self.number, &expr.span)?,
            ExprKind::Text(text) => Expr::text(text),
            ExprKind::Variable(_) | ExprKind::Element(..) => {
                self.place(expr).map(|place| self.value_of(place))?
            }
            ExprKind::Builtin(form, args) => {
                self.operands(form, args).map(|values| self.apply(form, values))?
            }
            ExprKind::Function(name, args) => self.function_call(name, args.as_deref(), &expr.span)?,
            ExprKind::Group(inner) => self.expr(inner)?,
            ExprKind::Broken { error, is_text } => {
                let ty = if *is_text { Type::Text } else { self.number_type() };
                self.dialect.deferred(self, error, ty).naming_type()
            }
            ExprKind::Unary(Unary::Plus, operand) => self.numeric(operand)?,
            ExprKind::Unary(_, operand) => self.number(operand)?.negate(),
            ExprKind::Binary(operator, left, right) => self.binary(*operator, left, right, &expr.span)?,
            ExprKind::Array(..)
            | ExprKind::BuiltinName(_)
            | ExprKind::Channel(_)
            | ExprKind::FileTest { .. }
            | ExprKind::Word(_)
            | ExprKind::Joined(_) => {
                return self.error(Code::Syntax, &expr.span, "expected a number or a string");
            }
        })
    }

    pub fn constant(&mut self, numeral: &Numeral, number: &'static NumberType, span: &Span) -> Lowered<Expr> {
        let value = numeral.value();
        let is_too_small = !numeral.is_zero() && value < number.smallest;
        if value > number.largest || is_too_small {
            return self.dialect.constant_out_of_range(self, is_too_small, number, span);
        }
        let value = if number.form == NumberForm::F32 {
            numeral.digits.parse::<f32>().map_or(value, f64::from)
        } else {
            value
        };
        let constant = Expr::spelled_number(value, numeral.digits.to_string(), number);
        self.compare_constant(&constant, span);
        Ok(constant)
    }

    pub fn refuse_constant(&mut self, is_too_small: bool, number: &NumberType, span: &Span) -> Lowered<Expr> {
        let message = match is_too_small {
            true => format!("no number but 0 is smaller than {:.5E}", number.smallest),
            false => format!("no number is larger than {:.5E}", number.largest),
        };
        self.error(Code::Constant, span, message)
    }

    /// A number of any of the dialect's types, or an integer.
    pub fn numeric(&mut self, expr: &ast::Expr) -> Lowered<Expr> {
        let value = self.expr(expr)?;
        self.as_numeric(value, &expr.span)
    }

    pub fn as_numeric(&mut self, value: Expr, span: &Span) -> Lowered<Expr> {
        match value.ty {
            Type::Bool if let Some(truth) = self.rules.truth => Ok(truth.call([value])),
            Type::Integer | Type::Number(_) => Ok(value),
            _ => self.error(Code::TypeMismatch, span, "this is a string, and a number is wanted"),
        }
    }

    /// As [`Self::numeric`], with an integer made a number.
    pub fn number(&mut self, expr: &ast::Expr) -> Lowered<Expr> {
        self.numeric(expr).map(|value| self.as_number(value))
    }

    pub fn as_number(&self, value: Expr) -> Expr {
        if value.ty == Type::Integer { value.convert(self.number) } else { value }
    }

    pub fn whole(&mut self, expr: &ast::Expr, rounding: RuntimeFn) -> Lowered<Expr> {
        self.numeric(expr).map(|value| as_whole(value, rounding))
    }

    pub fn count(&mut self, expr: &ast::Expr) -> Lowered<Expr> {
        self.whole(expr, self.rules.count)
    }

    pub fn subscript(&mut self, expr: &ast::Expr) -> Lowered<Expr> {
        self.whole(expr, self.rules.subscript)
    }

    /// A file's number, with or without its `#`.
    pub fn channel(&mut self, expr: &ast::Expr) -> Lowered<Expr> {
        self.count(if let ExprKind::Channel(number) = &expr.kind { number } else { expr })
    }

    pub fn text(&mut self, expr: &ast::Expr) -> Lowered<Expr> {
        let value = self.expr(expr)?;
        self.as_text(value, &expr.span)
    }

    pub fn as_text(&mut self, value: Expr, span: &Span) -> Lowered<Expr> {
        if value.ty.is_numeric() || value.ty == Type::Bool {
            return self.error(Code::TypeMismatch, span, "this is a number, and a string is wanted");
        }
        Ok(value)
    }

    pub fn condition(&mut self, expr: &ast::Expr) -> Lowered<Expr> {
        let value = self.expr(expr)?;
        if value.ty == Type::Bool {
            return Ok(value);
        }
        let value = self.as_numeric(value, &expr.span)?;
        let zero = value.ty.number().map_or(Expr::whole(0), |number| Expr::number(0.0, number));
        Ok(value.constant().map_or_else(
            || Expr::compare(Relation::NotEqual, value, zero),
            |constant| Expr::bool(constant != 0.0),
        ))
    }

    fn binary(
        &mut self,
        operator: Binary,
        left: &ast::Expr,
        right: &ast::Expr,
        span: &Span,
    ) -> Lowered<Expr> {
        let first = self.expr(left)?;
        let is_text = !first.ty.is_numeric() && first.ty != Type::Bool;
        if operator == Binary::Join || (is_text && operator == Binary::Add && self.rules.strings.plus_joins) {
            let parts = [self.as_text(first, &left.span)?, self.text(right)?];
            let parts = parts.into_iter().flat_map(Expr::joined_parts).collect();
            return Ok(Expr::new(Op::Join, parts, Type::Text));
        }
        if let (Binary::Compare(relation), true) = (operator, is_text) {
            let second = self.text(right)?;
            return self.compare_texts(relation, first, second, span);
        }

        let (first, second) = (self.as_numeric(first, &left.span)?, self.numeric(right)?);
        let both_whole = first.ty == Type::Integer && second.ty == Type::Integer;
        let (first, second) = match operator {
            Binary::Compare(_) if both_whole => (first, second),
            _ => self.in_common_type(first, second),
        };

        let ty = first.ty.clone();
        let operator = match operator {
            Binary::Compare(relation) => return Ok(Expr::compare(relation, first, second)),
            Binary::Power => return Ok(self.rules.power.call_giving([first, second], ty)),
            Binary::Add => Operator::Add,
            Binary::Subtract => Operator::Subtract,
            Binary::Multiply => Operator::Multiply,
            _ => Operator::Divide,
        };
        Ok(Expr::arithmetic(operator, first, second))
    }

    /// Both as numbers of the more exact of their types.
    pub fn in_common_type(&mut self, first: Expr, second: Expr) -> (Expr, Expr) {
        let types = [first.ty.number(), second.ty.number()].into_iter().flatten();
        let number =
            types.fold(self.number, |best, other| if other.exact > best.exact { other } else { best });
        [first, second].map(|operand| self.dialect.converted(self, operand, &Type::Number(number))).into()
    }

    fn compare_texts(&mut self, relation: Relation, first: Expr, second: Expr, span: &Span) -> Lowered<Expr> {
        let rules = self.rules.strings;
        if !matches!(relation, Relation::Equal | Relation::NotEqual) {
            let Some(compare) = rules.compare else {
                return self.error(Code::StringOrder, span, "strings can only be equal or unequal");
            };
            return Ok(Expr::compare(relation, compare.call([first, second]), Expr::whole(0)));
        }

        let is_plain = !rules.padded && first.ty == Type::Text && second.ty == Type::Text;
        let Some(equal) = rules.equal.filter(|_| !is_plain) else {
            return Ok(Expr::compare(relation, first, second));
        };
        let are_equal = equal.call([first, second]);
        Ok(if relation == Relation::Equal { are_equal } else { are_equal.inverted() })
    }

    /// A built-in function on operands that have the types it wants.
    pub fn apply(&mut self, form: &'static Form, mut values: Vec<Expr>) -> Expr {
        let Some(runtime_fn) = form.runtime_fn() else {
            return self.dialect.special_function(self, form, values);
        };
        let ty = match form.gives {
            Gives::Text => Type::Text,
            Gives::Integer => Type::Integer,
            _ if matches!(runtime_fn.meaning, Meaning::Floor | Meaning::Abs) => values[0].ty.clone(),
            Gives::Number | Gives::Nothing => self.number_type(),
        };

        // A function that computes in the usual type wants its operands in that type.
        if ty == self.number_type() {
            for value in values.iter_mut().filter(|value| value.ty.number().is_some()) {
                *value = self.dialect.converted(self, value.take(), &ty);
            }
        }
        if form.parts == [Part::Numbers] {
            values = vec![Expr::list(values)];
        }

        let call = runtime_fn.call_giving(values, ty);
        match runtime_fn.meaning {
            Meaning::Length(most) => call.in_range(Range::whole(0.0, most)),
            Meaning::Between(low, high) if call.ty == Type::Integer => call.in_range(Range::whole(low, high)),
            _ => call,
        }
    }

    /// The usual form of the function that `special` is another form of.
    pub fn apply_usual(&mut self, special: &Form, values: Vec<Expr>) -> Expr {
        let usual = self.rules.grammar.function(special.name).find(|usual| usual.runtime_fn().is_some());
        self.apply(usual.expect("the dialect has a usual form too"), values)
    }

    /// Lowers the operands of a function or a command as its form says.
    pub fn operands(&mut self, form: &Form, operands: &[ast::Expr]) -> Lowered<Vec<Expr>> {
        let lower = |(part, operand)| match (part, self.rounding(part)) {
            (Part::Text, _) => self.text(operand),
            (Part::Channel | Part::FileNumber, _) => self.channel(operand),
            (_, Some(rounding)) => self.whole(operand, rounding),
            (_, None) => self.number(operand),
        };
        form.operands().zip(operands).map(lower).collect()
    }

    /// What makes such an operand whole, if it is made whole.
    pub(super) fn rounding(&self, part: Part) -> Option<RuntimeFn> {
        match part {
            Part::Count => Some(self.rules.count),
            Part::Subscript => Some(self.rules.subscript),
            Part::Floored => Some(common::FLOOR),
            _ => None,
        }
    }
}

pub fn as_whole(mut value: Expr, rounding: RuntimeFn) -> Expr {
    match value.constant() {
        _ if value.ty == Type::Integer => value,
        Some(constant) if value.range.is_whole_up_to(1e6) => Expr::whole(constant as i64),
        _ if value.op == Op::Convert && value.args[0].ty == Type::Integer && value.range.whole => {
            value.args.remove(0)
        }
        _ => Expr::call(rounding, vec![value], Type::Integer),
    }
}
