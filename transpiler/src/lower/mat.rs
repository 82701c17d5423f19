//! MAT assignments, in the dialects where DIM is a declaration.

use super::arrays::subscripts;
use super::builder::{Lowered, Lowerer};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::ir::{Expr, RuntimeFn, Type};
use crate::syntax::ast::{self, ExprKind, Kind, MatValue, Name};

const VALUE: Type = Type::Handle("Mat");

impl Lowerer<'_> {
    pub fn whole_array(&mut self, name: &Name) -> Lowered<Expr> {
        self.declared_array(name).map(|array| self.unit.read(array))
    }

    pub fn numeric_array(&mut self, name: &Name) -> Lowered<Expr> {
        if name.is_text() {
            return self.error(
                Code::TypeMismatch,
                &name.span,
                format!("{name} holds strings, and numbers are wanted"),
            );
        }
        self.whole_array(name)
    }

    /// An array in a MAT list, after it has been given any new bounds that follow its name.
    pub fn listed_array(&mut self, item: &ast::Expr) -> Lowered<Expr> {
        match &item.kind {
            ExprKind::Variable(name) => self.whole_array(name),
            ExprKind::Element(name, bounds) => self.redimensioned(name, bounds),
            _ => self.error(Code::Syntax, &item.span, "expected an array"),
        }
    }

    fn redimensioned(&mut self, name: &Name, bounds: &[ast::Expr]) -> Lowered<Expr> {
        let array = self.whole_array(name)?;
        self.check_ranks(bounds.len() <= 2, &name.span)?;
        if !bounds.is_empty() {
            let bounds =
                bounds.iter().map(|bound| self.whole(bound, self.rules.subscript)).collect::<Lowered<_>>()?;
            self.run(RuntimeFn::action("redim"), vec![array.clone().mutable(), subscripts(bounds)]);
        }
        Ok(array)
    }

    pub fn mat_assignment(&mut self, target: &ast::Expr, value: &MatValue) -> Lowered {
        if let MatValue::Binary(left, '*', right) = value
            && [left, right].map(|name| self.arrays.rank(name)) == [Some(1); 2]
        {
            return self.inner_product(target, left, right);
        }
        let ExprKind::Variable(name) = &target.kind else {
            return self.error(Code::Syntax, &target.span, "expected an array's name");
        };
        let (function, operands, factor) = match value {
            MatValue::Constant(word, bounds) => return self.mat_constant(name, word, bounds),
            MatValue::Copy(source) => return self.mat_copy(name, source),
            MatValue::Binary(left, '+', right) => {
                (RuntimeFn::function("Mat::sum").fails(), vec![left, right], None)
            }
            MatValue::Binary(left, '-', right) => {
                (RuntimeFn::function("Mat::difference").fails(), vec![left, right], None)
            }
            MatValue::Binary(left, _, right) => {
                (RuntimeFn::function("Mat::product").fails(), vec![left, right], None)
            }
            MatValue::Scaled(factor, operand) => {
                (RuntimeFn::function("Mat::scaled"), vec![operand], Some(self.number(factor)?))
            }
            MatValue::Function("INV", operand) => (RuntimeFn::action("Mat::inv"), vec![operand], None),
            MatValue::Function(_, operand) => (RuntimeFn::function("Mat::trn"), vec![operand], None),
        };
        let array = self.numeric_array(name)?;
        let arrays =
            operands.iter().map(|operand| self.numeric_array(operand)).collect::<Lowered<Vec<Expr>>>()?;
        let multiplies = matches!(value, MatValue::Binary(_, '*', _));
        let ranks: Vec<Option<usize>> = operands.iter().map(|operand| self.arrays.rank(operand)).collect();
        let fits = match value {
            _ if multiplies => ranks.iter().min() == Some(&self.arrays.rank(name)),
            MatValue::Function("INV", _) => ranks == [Some(2)] && self.arrays.rank(name) == Some(2),
            _ => ranks.iter().all(|&rank| rank == self.arrays.rank(name)),
        };
        self.check_ranks(fits, &target.span)?;
        if self.own.mat_works_apart()
            && (multiplies || matches!(value, MatValue::Function(..)))
            && arrays.contains(&array)
        {
            self.fault(Code::Matrix, &target.span, format!("{name} stands on both sides"))?;
        }
        let is_large = multiplies && arrays.iter().all(|operand| self.may_be_large(operand));
        let computed = Expr::call(
            if is_large { function.needs(&["matrix"]) } else { function },
            factor.into_iter().chain(arrays).collect(),
            VALUE,
        );
        self.run(RuntimeFn::method("assign_to").effect().warns_or_fails(), vec![computed, array.mutable()]);
        Ok(())
    }

    /// Whether a tuned multiplication could pay for the crate that it needs.
    fn may_be_large(&self, array: &Expr) -> bool {
        const TUNED_FROM: f64 = 24.0 * 24.0;
        let initial = array.variable().and_then(|variable| self.unit[variable].initial.as_ref());
        initial
            .and_then(|initial| initial.args.last())
            .is_none_or(|bounds| bounds.args.iter().filter_map(Expr::constant).product::<f64>() >= TUNED_FROM)
    }

    fn check_ranks(&mut self, fit: bool, span: &Span) -> Lowered {
        let unfit = Diagnostic::new(
            Code::ArrayRank,
            span.clone(),
            "the arrays of this statement do not have fitting numbers of dimensions",
        );
        if fit { Ok(()) } else { self.report(unfit.with_hint("give each of them a DIM")) }
    }

    fn inner_product(&mut self, target: &ast::Expr, left: &Name, right: &Name) -> Lowered {
        if self.own.mat_works_apart()
            && !matches!(&target.kind, ExprKind::Variable(name) if name.base.len() == 2)
        {
            return self.error(
                Code::ArrayRank,
                &target.span,
                "the product of two vectors goes to a variable named by a letter and a digit",
            );
        }
        let (place, vectors) =
            (self.place(target)?, vec![self.numeric_array(left)?, self.numeric_array(right)?]);
        self.store(
            place,
            Expr::call(RuntimeFn::function("Mat::dot").warns_or_fails(), vectors, Type::Number(self.number)),
            &target.span,
        )
    }

    fn mat_constant(&mut self, name: &Name, word: &str, bounds: &[ast::Expr]) -> Lowered {
        if name.is_text() != (word == "NUL$") {
            return self.error(Code::TypeMismatch, &name.span, format!("{word} does not suit {name}"));
        }
        let array = self.redimensioned(name, bounds)?;
        self.check_ranks(word != "IDN" || self.arrays.rank(name) == Some(2), &name.span)?;
        if bounds.is_empty() && self.own.mat_refuses_empty() && self.may_be_empty(name, &array) {
            self.run(RuntimeFn::action("require_elements"), vec![array.clone()]);
        }
        let fill = match word {
            "CON" => RuntimeFn::function("mat_con").effect(),
            "IDN" => RuntimeFn::action("mat_idn"),
            _ => RuntimeFn::function("mat_zer").effect(),
        };
        self.run(fill, vec![array.mutable()]);
        Ok(())
    }

    /// Only a bound of 0 or an empty reply to MAT INPUT, here or in a SUB, leaves an array without elements.
    fn may_be_empty(&self, name: &Name, array: &Expr) -> bool {
        let initial = array.variable().and_then(|variable| self.unit[variable].initial.as_ref());
        let has_zero = |bounds: &Expr| bounds.any(&mut |bound| bound.constant() == Some(0.0));
        let is_it = |expr: &&ast::Expr| matches!(&expr.kind, ExprKind::Variable(other) | ExprKind::Array(other, _) if other.base == name.base);
        let may_empty_it = |kind: &Kind| match kind {
            Kind::Mat(inner) => matches!(**inner, Kind::Input(_)) && inner.exprs().iter().any(is_it),
            Kind::Call { args, .. } => args.iter().any(|arg| is_it(&arg)),
            _ => false,
        };
        initial.and_then(|initial| initial.args.last()).is_none_or(has_zero) || self.program.has(may_empty_it)
    }

    fn mat_copy(&mut self, name: &Name, source: &Name) -> Lowered {
        if self.own.mat_works_apart() {
            let missing = Diagnostic::new(
                Code::Syntax,
                source.span.clone(),
                "this dialect has no MAT statement that copies an array",
            );
            return self.report(missing.with_hint(format!("write MAT {name}=(1)*{source}")));
        }
        let (array, original) = (self.whole_array(name)?, self.whole_array(source)?);
        if array.ty != original.ty {
            return self.error(
                Code::TypeMismatch,
                &source.span,
                format!("{source} cannot be copied to {name}"),
            );
        }
        self.check_ranks(self.arrays.rank(name) == self.arrays.rank(source), &source.span)?;
        if array != original {
            self.run(RuntimeFn::action("mat_copy"), vec![array.mutable(), original]);
        }
        Ok(())
    }
}
