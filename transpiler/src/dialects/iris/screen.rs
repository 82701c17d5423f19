//! PRINT, USING and INPUT.

use super::rt::{self, printer, reply};
use super::statement::LetUsing;
use super::{files, strings};
use crate::diagnostic::{Code, Span};
use crate::ir::Expr;
use crate::lower::{ByType, Chain, Ending, Lowered, Lowerer, Printing};
use crate::syntax::ast::{self, Channel, ExprKind, Input, InputItem, PrintItem};

const PRINTING: Printing = Printing {
    value: ByType { number: printer::NUMBER, text: printer::TEXT },
    zone: printer::ZONE,
    tab: printer::TAB,
    ending: Ending { end_line: printer::END_LINE, hold: printer::END },
};

/// Under a format, a number takes its next field.
const FORMATTING: Printing =
    Printing { value: ByType { number: printer::FIELD, text: printer::TEXT }, ..PRINTING };

pub fn print(lowerer: &mut Lowerer, channel: &Channel, items: &[PrintItem]) -> Lowered {
    check_separators(lowerer, items)?;
    let mut chain = Chain::new(match channel.file() {
        Some(address) => rt::address::print(files::address(lowerer, address)?),
        None if lowerer.print_line(items, rt::PRINT_LINE)? => return Ok(()),
        None => rt::print(),
    });

    let (listed, printing) = match items {
        [PrintItem::Using(written), rest @ ..] => {
            chain.add(printer::USING, [format(lowerer, written)?]);
            (&rest[usize::from(rest.first().is_some_and(PrintItem::is_separator))..], &FORMATTING)
        }
        _ => (items, &PRINTING),
    };
    add_items(lowerer, &mut chain, listed, printing)?;
    lowerer.emit(chain.end(printing.ending.after(listed)));
    Ok(())
}

pub fn format_into(lowerer: &mut Lowerer, LetUsing { target, items, format }: &LetUsing) -> Lowered {
    check_separators(lowerer, items)?;
    let mut chain = Chain::new(rt::format_using(lowerer.text(format)?));
    add_items(lowerer, &mut chain, items, &FORMATTING)?;
    strings::store(lowerer, target, chain.end(printer::INTO_TEXT))
}

/// Blanks do not count, so without this `PRINT 1 ELSE 2` would print the variables E, L, S and E2.
pub fn check_separators(lowerer: &mut Lowerer, items: &[PrintItem]) -> Lowered {
    for pair in items.windows(2) {
        if let [PrintItem::Value(first), PrintItem::Value(second)] = pair
            && !first.is_text()
            && second.literal().is_none()
        {
            return lowerer.error(Code::Syntax, &second.span, "expected `,` or `;` after a number");
        }
    }
    Ok(())
}

/// PRINT ignores a second position after its format.
fn format(lowerer: &mut Lowerer, written: &ast::Expr) -> Lowered<Expr> {
    let mut written = written.clone();
    if let ExprKind::Element(_, positions) = &mut written.kind {
        *positions = positions[..1].into();
    }
    lowerer.text(&written)
}

fn add_items(lowerer: &mut Lowerer, chain: &mut Chain, items: &[PrintItem], printing: &Printing) -> Lowered {
    for item in items {
        match item {
            PrintItem::Using(format) => chain.add(printer::USING, [lowerer.text(format)?]),
            PrintItem::Cursor(column, row) => {
                chain.add(printer::CURSOR, [lowerer.count(column)?, lowerer.count(row)?])
            }
            PrintItem::Controls(letters, span) => {
                chain.add(printer::MNEMONICS, [mnemonics(lowerer, letters, span)?])
            }
            _ => lowerer.print_item(chain, item, printing)?,
        }
    }
    Ok(())
}

/// Those among the pairs of letters that the runtime knows.
fn mnemonics(lowerer: &mut Lowerer, letters: &str, span: &Span) -> Lowered<Expr> {
    let mut known = String::new();
    for name in letters.chars().collect::<Vec<char>>().chunks(2).map(String::from_iter) {
        if basic_runtime::iris::is_mnemonic(&name) {
            known.push_str(&name);
        } else {
            let message = format!("{name:?} is not a mnemonic that bas2rs knows, and prints nothing");
            lowerer.fault(Code::Ignored, span, message)?;
        }
    }
    Ok(Expr::text(known))
}

/// One typed line serves the variables up to the next prompt.
pub fn input(lowerer: &mut Lowerer, input: &Input) -> Lowered {
    let is_target = |item: &InputItem| matches!(item, InputItem::Target(_));
    for group in input.items.chunk_by(|first, second| !is_target(first) || is_target(second)) {
        let (mut prompt, mut limit, mut targets) = (None, None, Vec::new());
        for item in group {
            match item {
                InputItem::Prompt(text) => prompt.get_or_insert_with(String::new).push_str(text),
                InputItem::Limit(characters) => limit = Some(lowerer.count(characters)?),
                InputItem::Target(target) => targets.push(target),
                InputItem::Cursor(column, row) => {
                    let moved = printer::cursor(rt::print(), lowerer.count(column)?, lowerer.count(row)?);
                    lowerer.emit(printer::end(moved));
                }
            }
        }
        ask(lowerer, Expr::text(prompt.as_deref().unwrap_or("?")), limit, &targets)?;
    }
    Ok(())
}

fn ask(lowerer: &mut Lowerer, prompt: Expr, limit: Option<Expr>, targets: &[&ast::Expr]) -> Lowered {
    // A trap takes the ESC key, which only the terminal's raw mode delivers.
    let features: &[&str] = if lowerer.is_guarded() { &["terminal"] } else { &[] };
    if targets.len() == 1 && limit.is_none() {
        let ask = ByType { number: rt::INPUT_NUMBER.needs(features), text: rt::INPUT_TEXT.needs(features) };
        return assign(lowerer, targets, ask, &prompt);
    }

    let numbers = targets.iter().filter(|target| !target.is_text()).count();
    let mut begin = rt::INPUT.needs(features).call([prompt, Expr::whole(numbers as i64)]);
    if numbers < targets.len() {
        begin = reply::and_text(begin);
    }
    if let Some(limit) = limit {
        begin = reply::limit(begin, limit);
    }

    let reply = lowerer.temporary("reply", begin).mutable();
    assign(lowerer, targets, ByType { number: reply::NUMBER, text: reply::TEXT }, &reply)
}

/// Gives each target what the function for its type makes of `source`.
fn assign(lowerer: &mut Lowerer, targets: &[&ast::Expr], take: ByType, source: &Expr) -> Lowered {
    for &target in targets {
        if target.is_text() {
            strings::store(lowerer, target, take.text.call([source.clone()]))?;
        } else {
            lowerer.fill([target], |_, ty| take.number.call_giving([source.clone()], ty.clone()))?;
        }
    }
    Ok(())
}
