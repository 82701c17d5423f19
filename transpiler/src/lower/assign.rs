//! LET, and storing a value in a place.

use super::builder::{Lowered, Lowerer};
use super::rules::Assignment;
use crate::diagnostic::Span;
use crate::ir::{Expr, Type};
use crate::syntax::ast;

impl Lowerer<'_> {
    pub fn assignment(&mut self, targets: &[ast::Expr], value: &ast::Expr) -> Lowered {
        let mut places = targets.iter().map(|target| self.place(target)).collect::<Lowered<Vec<Expr>>>()?;
        let (span, mut value) = (&value.span, self.expr(value)?);

        let subscripts_have_effect = places.iter().any(Expr::has_effect);
        let has_subscripts =
            places.iter().any(|place| place.args.iter().any(|subscript| !subscript.is_constant()));
        let is_chained = places.len() > 1;
        let order_shows = is_chained || subscripts_have_effect || (has_subscripts && value.has_effect());
        let order = self.rules.assignment;

        if order == Assignment::SubscriptsThenValue && is_chained {
            self.fix_subscripts(&mut places);
        }
        if is_chained || (order_shows && order != Assignment::SubscriptsThenValue) {
            value = self.temporary("value", value);
        }
        if order == Assignment::ValueThenSubscripts && is_chained {
            self.fix_subscripts(&mut places);
        }
        if order != Assignment::LeftToRight {
            places.reverse();
        }
        places.into_iter().try_for_each(|place| self.store(place, value.clone(), span))
    }

    /// Evaluates the subscripts now, before any assignment can change them.
    pub fn fix_subscripts(&mut self, places: &mut [Expr]) {
        for subscript in places.iter_mut().flat_map(|place| &mut place.args) {
            *subscript = self.temporary("index", subscript.take());
        }
    }

    /// `span` is where the value comes from.
    pub fn store(&mut self, place: Expr, value: Expr, span: &Span) -> Lowered {
        if self.dialect.store(self, &place, &value, span)? {
            return Ok(());
        }
        let value = self.converted(value, &place.ty, span)?;
        self.emit(Expr::assign(place, value));
        Ok(())
    }

    pub fn converted(&mut self, value: Expr, ty: &Type, span: &Span) -> Lowered<Expr> {
        if *ty == Type::Text {
            return self.as_text(value, span);
        }
        let value = self.as_numeric(value, span)?;
        Ok(self.dialect.converted(self, value, ty))
    }

    /// Assigns to each target what `value` gives for its type, one after the other.
    pub fn fill<'t>(
        &mut self,
        targets: impl IntoIterator<Item = &'t ast::Expr>,
        mut value: impl FnMut(&mut Self, &Type) -> Expr,
    ) -> Lowered {
        for target in targets {
            let place = self.place(target)?;
            let ty = self.value_of(place.clone()).ty;
            let value = value(self, &ty);
            self.store(place, value, &target.span)?;
        }
        Ok(())
    }
}
