//! A printing statement as a chain of calls, one for each item.

use super::builder::{Lowered, Lowerer};
use crate::ir::{Expr, RuntimeFn, Type};
use crate::syntax::ast::PrintItem;

/// A function for numbers, and its twin for strings.
#[derive(Clone, Copy)]
pub struct ByType {
    pub number: RuntimeFn,
    pub text: RuntimeFn,
}

impl ByType {
    /// For a dialect that has no strings.
    pub const fn numbers(number: RuntimeFn) -> Self {
        Self { number, text: number }
    }

    /// The one for a value of this type, or for an array of such values.
    pub fn pick(self, ty: &Type) -> RuntimeFn {
        if ty.element().is_numeric() { self.number } else { self.text }
    }
}

/// The methods of a dialect's printer that every dialect has.
pub struct Printing {
    pub value: ByType,
    pub zone: RuntimeFn,
    pub tab: RuntimeFn,
    pub ending: Ending,
}

#[derive(Clone, Copy)]
pub struct Ending {
    pub end_line: RuntimeFn,
    /// Leaves the line open.
    pub hold: RuntimeFn,
}

impl Ending {
    pub fn after(self, items: &[PrintItem]) -> RuntimeFn {
        if items.last().is_some_and(PrintItem::is_separator) { self.hold } else { self.end_line }
    }
}

/// A chain of method calls under construction.
pub struct Chain(Expr);

impl Chain {
    pub fn new(start: Expr) -> Self {
        Self(start)
    }

    pub fn add(&mut self, method: RuntimeFn, args: impl IntoIterator<Item = Expr>) {
        self.0 = method.call([self.0.take()].into_iter().chain(args));
    }

    /// A string, a number, or an array of either.
    pub fn value(&mut self, methods: ByType, value: Expr) {
        self.add(methods.pick(&value.ty), [value]);
    }

    pub fn end(self, method: RuntimeFn) -> Expr {
        method.call([self.0])
    }

    pub fn into_expr(self) -> Expr {
        self.0
    }
}

impl Lowerer<'_> {
    /// Calls `print_line` if the items are one string or none, and says whether they are.
    pub fn print_line(&mut self, items: &[PrintItem], print_line: RuntimeFn) -> Lowered<bool> {
        // A multi-line function may print too, and that must find this statement begun.
        let functions_may_print = self.rules.grammar.def().multi_line;
        let text = match items {
            [] => Expr::text(""),
            [PrintItem::Value(value)] if functions_may_print && value.any(|part| part.called().is_some()) => {
                return Ok(false);
            }
            [PrintItem::Value(value)] if value.is_text() => self.text(value)?,
            _ => return Ok(false),
        };
        self.emit(print_line.call([text]));
        Ok(true)
    }

    /// Adds an item that every dialect has.
    pub fn print_item(&mut self, chain: &mut Chain, item: &PrintItem, printing: &Printing) -> Lowered {
        match item {
            PrintItem::Value(value) => chain.value(printing.value, self.expr(value)?),
            PrintItem::Comma => chain.add(printing.zone, []),
            PrintItem::Semicolon => {}
            PrintItem::Tab(column) => chain.add(printing.tab, [self.subscript(column)?]),
            PrintItem::Spc(_) | PrintItem::Using(_) | PrintItem::Cursor(..) | PrintItem::Controls(..) => {
                self.not_in_dialect()?
            }
        }
        Ok(())
    }

    /// Adds such items, and ends the statement.
    pub fn print_items(&mut self, mut chain: Chain, items: &[PrintItem], printing: &Printing) -> Lowered {
        for item in items {
            self.print_item(&mut chain, item, printing)?;
        }
        self.emit(chain.end(printing.ending.after(items)));
        Ok(())
    }
}
