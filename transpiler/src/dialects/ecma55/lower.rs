//! Minimal BASIC's PRINT and INPUT.

use super::rt::{self, kind, printer, reply};
use crate::diagnostic::Span;
use crate::ir::{BlockId, Expr, NumberType, Type};
use crate::lower::{ByType, Chain, DialectLowering, Ending, Lowered, Lowerer, Printing};
use crate::syntax::ast::{Input, Kind};

pub const READ: ByType = ByType { number: rt::READ_NUMBER, text: rt::READ_TEXT };

/// With only the terminal to print on, no failure is the fault of a line.
const PRINTING: Printing = Printing {
    value: ByType { number: printer::NUMBER, text: printer::TEXT },
    zone: printer::ZONE,
    tab: printer::TAB,
    ending: Ending { end_line: printer::END_LINE.stops(), hold: printer::HOLD.stops() },
};

pub struct Minimal;

impl DialectLowering for Minimal {
    fn statement(&self, lowerer: &mut Lowerer, kind: &Kind, _: BlockId) -> Lowered<bool> {
        match kind {
            Kind::Print { items, .. } => {
                if !lowerer.print_line(items, rt::PRINT_LINE)? {
                    lowerer.print_items(Chain::new(rt::print()), items, &PRINTING)?;
                }
            }
            Kind::Input(statement) => input(lowerer, statement)?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn constant_out_of_range(
        &self,
        _: &mut Lowerer,
        _: bool,
        number: &'static NumberType,
        _: &Span,
    ) -> Lowered<Expr> {
        Ok(rt::overflowed(Type::Number(number)))
    }
}

/// The reply is checked against the whole list before anything is assigned.
fn input(lowerer: &mut Lowerer, input: &Input) -> Lowered {
    if lowerer.single_input(input, ByType { number: rt::INPUT_NUMBER, text: rt::INPUT_TEXT })? {
        return Ok(());
    }

    let targets = input.targets();
    let kinds = targets.iter().map(|target| if target.is_text() { kind::text() } else { kind::number() });
    let reply =
        lowerer.temporary("reply", rt::INPUT.call_giving([Expr::list(kinds.collect())], reply::OBJECT));
    lowerer.take_items(&reply, targets, ByType { number: reply::NUMBER, text: reply::TEXT })
}
