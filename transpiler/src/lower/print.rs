//! A printing statement as a chain of calls, one for each item.

use super::builder::{Lowered, Lowerer};
use crate::ir::{Expr, Failure, RuntimeFn, Type};
use crate::syntax::ast::PrintItem;

/// A chain of method calls under construction.
pub struct Chain(Expr);

impl Chain {
    pub fn new(start: RuntimeFn, args: Vec<Expr>) -> Self {
        Self(Expr::call(start, args, Type::Handle("_")))
    }

    pub fn terminal() -> Self {
        Self::new(RuntimeFn::function("print").effect(), Vec::new())
    }

    pub fn add_as(&mut self, method: RuntimeFn, args: impl IntoIterator<Item = Expr>) {
        let args = [self.0.take()].into_iter().chain(args).collect();
        self.0 = Expr::call(method.effect(), args, Type::Handle("_"));
    }

    pub fn add(&mut self, method: &'static str, args: impl IntoIterator<Item = Expr>) {
        self.add_as(RuntimeFn::method(method), args);
    }

    /// A string or a number.
    pub fn value(&mut self, value: Expr) {
        match value.ty.is_numeric() {
            true => self.add_as(RuntimeFn::method("number").takes_whole(), [value]),
            false => self.add("text", [value]),
        }
    }

    pub fn into_expr(self) -> Expr {
        self.0
    }

    /// Ends the chain with a call that gives `ty`.
    pub fn finish(mut self, method: RuntimeFn, ty: Type) -> Expr {
        self.add_as(method, []);
        Expr { ty, ..self.0 }
    }

    pub fn end(self, method: &'static str, failure: Failure) -> Expr {
        self.finish(RuntimeFn::method(method).failure(failure), Type::Unit)
    }
}

pub fn holds_line(items: &[PrintItem]) -> bool {
    matches!(items.last(), Some(PrintItem::Comma | PrintItem::Semicolon))
}

impl Lowerer<'_> {
    /// `print_line(..)`, if the items are one string or none. `failure` is how printing can fail.
    pub fn print_line(&mut self, items: &[PrintItem], failure: Failure) -> Lowered<bool> {
        let text = match items {
            [] => Expr::text(""),
            [PrintItem::Value(value)] if value.is_text() && !self.may_print(value) => self.text(value)?,
            _ => return Ok(false),
        };
        self.run(RuntimeFn::action("print_line").failure(failure), vec![text]);
        Ok(true)
    }

    /// Whether a multi-line function, which may itself print, is called in the value.
    fn may_print(&self, value: &crate::syntax::ast::Expr) -> bool {
        let mut calls = false;
        value.walk(&mut |part| calls |= matches!(part.kind, crate::syntax::ast::ExprKind::Function(..)));
        calls && !self.rules.interpreted
    }

    /// Adds an item that means the same in every dialect. `tab` is how TAB can go wrong.
    pub fn print_item(&mut self, chain: &mut Chain, item: &PrintItem, tab: Failure) -> Lowered {
        match item {
            PrintItem::Value(value) => {
                let lowered = self.expr(value)?;
                chain.value(if lowered.ty == Type::Bool {
                    self.as_numeric(lowered, &value.span)?
                } else {
                    lowered
                });
            }
            PrintItem::Comma => chain.add("zone", []),
            PrintItem::Tab(column) => chain
                .add_as(RuntimeFn::method("tab").failure(tab), [self.whole(column, self.rules.subscript)?]),
            PrintItem::Spc(count) => {
                chain.add_as(RuntimeFn::method("spc").failure(tab), [self.count(count)?])
            }
            PrintItem::Using(format) => chain.add("using", [self.text(format)?]),
            PrintItem::Semicolon | PrintItem::Cursor(..) | PrintItem::Mnemonics(..) => {}
        }
        Ok(())
    }
}
