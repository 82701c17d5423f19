//! PRINT, USING and INPUT.

use super::files::address;
use super::strings::{self, PIECE};
use crate::diagnostic::Code;
use crate::ir::{Expr, Failure, RuntimeFn, Type};
use crate::lower::builder::{Lowered, Lowerer};
use crate::lower::print::{Chain, holds_line};
use crate::syntax::ast::{self, ExprKind, Input, InputItem, PrintItem};

pub fn print(lowerer: &mut Lowerer, channel: &[ast::Expr], items: &[PrintItem]) -> Lowered {
    check_separators(lowerer, items)?;
    if channel.is_empty() && lowerer.print_line(items, Failure::Fails)? {
        return Ok(());
    }
    let mut chain = if channel.is_empty() { Chain::terminal() } else { address(lowerer, channel, "print")? };
    let listed = match items {
        [PrintItem::Using(written), rest @ ..] => {
            chain.add("using", [format(lowerer, written)?]);
            &rest[usize::from(matches!(rest.first(), Some(PrintItem::Semicolon | PrintItem::Comma)))..]
        }
        _ => items,
    };
    add_items(lowerer, &mut chain, listed, listed.len() < items.len())?;
    lowerer.emit(chain.end(if holds_line(listed) { "end" } else { "end_line" }, Failure::Fails));
    Ok(())
}

pub fn format_into(
    lowerer: &mut Lowerer,
    target: &ast::Expr,
    items: &[PrintItem],
    written: &ast::Expr,
) -> Lowered {
    check_separators(lowerer, items)?;
    let mut chain = Chain::new(RuntimeFn::function("format_using").effect(), vec![lowerer.text(written)?]);
    add_items(lowerer, &mut chain, items, true)?;
    strings::store(lowerer, target, chain.finish(RuntimeFn::method("into_text"), PIECE))
}

/// Blanks do not count, so without this `PRINT 1 ELSE 2` would print the variables E, L, S and E2.
pub fn check_separators(lowerer: &mut Lowerer, items: &[PrintItem]) -> Lowered {
    for pair in items.windows(2) {
        if let [PrintItem::Value(first), PrintItem::Value(second)] = pair
            && !first.is_text()
            && !matches!(second.kind, ExprKind::Text(_))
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
        positions.truncate(1);
    }
    lowerer.text(&written)
}

fn add_items(lowerer: &mut Lowerer, chain: &mut Chain, items: &[PrintItem], is_formatted: bool) -> Lowered {
    for item in items {
        match item {
            PrintItem::Value(value) if is_formatted && !value.is_text() => {
                chain.add_as(RuntimeFn::method("field").takes_whole().fails(), [lowerer.numeric(value)?])
            }
            PrintItem::Cursor(column, row) => add_cursor(lowerer, chain, column, row)?,
            PrintItem::Mnemonics(letters, span) => {
                let letters: Vec<char> = letters.chars().collect();
                let (known, unknown): (Vec<String>, Vec<String>) = letters
                    .chunks(2)
                    .map(String::from_iter)
                    .partition(|name| basic_runtime::iris::is_mnemonic(name));
                for name in unknown {
                    lowerer.fault(
                        Code::Ignored,
                        span,
                        format!("{name:?} is not a mnemonic that bas2rs knows, and prints nothing"),
                    )?;
                }
                chain.add("mnemonics", [Expr::text(known.concat())]);
            }
            _ => lowerer.print_item(chain, item, Failure::Fails)?,
        }
    }
    Ok(())
}

fn add_cursor(lowerer: &mut Lowerer, chain: &mut Chain, column: &ast::Expr, row: &ast::Expr) -> Lowered {
    chain.add_as(RuntimeFn::method("cursor").fails(), [lowerer.count(column)?, lowerer.count(row)?]);
    Ok(())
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
                    let mut chain = Chain::terminal();
                    add_cursor(lowerer, &mut chain, column, row)?;
                    lowerer.emit(chain.end("end", Failure::Fails));
                }
            }
        }
        ask(lowerer, Expr::text(prompt.as_deref().unwrap_or("?")), limit, &targets)?;
    }
    Ok(())
}

fn ask(lowerer: &mut Lowerer, prompt: Expr, limit: Option<Expr>, targets: &[&ast::Expr]) -> Lowered {
    let numbers = targets.iter().filter(|target| !target.is_text()).count();
    // A trap takes the ESC key, which only the terminal's raw mode delivers.
    let features: &[&str] = if lowerer.is_guarded() { &["terminal"] } else { &[] };
    let (source, [number, text]) = if targets.len() == 1 && limit.is_none() {
        (prompt, ["input_number", "input_text"].map(|name| RuntimeFn::action(name).needs(features)))
    } else {
        let begin = RuntimeFn::function("input").effect().needs(features);
        let mut chain = Chain::new(begin, vec![prompt, Expr::whole(numbers as i64)]);
        if numbers < targets.len() {
            chain.add("and_text", []);
        }
        limit
            .into_iter()
            .for_each(|limit| chain.add_as(RuntimeFn::method("limit").needs(&["terminal"]), [limit]));
        (
            lowerer.temporary("reply", chain.into_expr()).mutable(),
            ["number", "text"].map(|name| RuntimeFn::method(name).effect().fails()),
        )
    };
    for &target in targets {
        if target.is_text() {
            strings::store(lowerer, target, Expr::call(text, vec![source.clone()], PIECE))?;
        } else {
            lowerer.fill([target], |_, ty: &Type| Expr::call(number, vec![source.clone()], ty.clone()))?;
        }
    }
    Ok(())
}
