//! IRIS's MAT statements, other than those on files.

use crate::diagnostic::Code;
use crate::ir::{Expr, RuntimeFn, Type};
use crate::lower::arrays::subscripts;
use crate::lower::builder::{Lowered, Lowerer};
use crate::syntax::ast::{self, ExprKind, InputItem, Kind, MatValue, Name, PrintItem};

const MATRIX: Type = Type::Handle("Matrix");

fn act(lowerer: &mut Lowerer, method: &'static str, args: Vec<Expr>) {
    lowerer.run(RuntimeFn::method(method).effect().fails(), args);
}

/// The array, lent mutably, after it has been given the size that follows its name.
fn sized(lowerer: &mut Lowerer, written: &ast::Expr, size: &[ast::Expr]) -> Lowered<Expr> {
    let (name, size) = match &written.kind {
        ExprKind::Variable(name) => (name, size),
        ExprKind::Element(name, own) if size.is_empty() => (name, &own[..]),
        _ => return lowerer.error(Code::Syntax, &written.span, "expected an array's name"),
    };
    let array = lowerer.numeric_place(name)?.mutable();
    if size.len() > 2 {
        return lowerer.error(Code::ArrayRank, &written.span, "an array has at most two dimensions");
    } else if !size.is_empty() {
        let bounds = size.iter().map(|bound| lowerer.count(bound)).collect::<Lowered<_>>()?;
        act(lowerer, "mat_dim", vec![array.clone(), subscripts(bounds)]);
    }
    Ok(array)
}

pub fn assign(lowerer: &mut Lowerer, target: &ast::Expr, value: &MatValue) -> Lowered {
    let matrix = |lowerer: &mut Lowerer, name: &Name| {
        lowerer
            .numeric_place(name)
            .map(|array| Expr::call(RuntimeFn::method("matrix").effect().fails(), vec![array], MATRIX))
    };
    let operation = |name, args| Expr::call(RuntimeFn::method(name).effect().fails(), args, MATRIX);
    let computed = match value {
        MatValue::Constant("NUL$", _) => {
            return lowerer.error(Code::NotInDialect, &target.span, "IRIS has no arrays of strings");
        }
        MatValue::Constant(word, size) => {
            let array = sized(lowerer, target, size)?;
            act(
                lowerer,
                ["zer", "con", "idn"]
                    .into_iter()
                    .find(|method| method.eq_ignore_ascii_case(word))
                    .unwrap_or_default(),
                vec![array],
            );
            return Ok(());
        }
        MatValue::Copy(source) => matrix(lowerer, source)?,
        MatValue::Function("TRN", source) => {
            Expr::call(RuntimeFn::method("trn"), vec![matrix(lowerer, source)?], MATRIX)
        }
        MatValue::Function(_, source) => operation("inv", vec![matrix(lowerer, source)?]),
        MatValue::Scaled(factor, source) => {
            operation("scaled", vec![matrix(lowerer, source)?, lowerer.number(factor)?])
        }
        MatValue::Binary(left, '+', right) => {
            operation("plus", vec![matrix(lowerer, left)?, matrix(lowerer, right)?])
        }
        MatValue::Binary(left, '-', right) => {
            operation("minus", vec![matrix(lowerer, left)?, matrix(lowerer, right)?])
        }
        MatValue::Binary(left, _, right) => {
            operation("times", vec![matrix(lowerer, left)?, matrix(lowerer, right)?])
        }
    };
    if !matches!(target.kind, ExprKind::Variable(_)) {
        return lowerer.error(Code::Syntax, &target.span, "expected an array's name");
    }
    sized(lowerer, target, &[]).map(|array| act(lowerer, "assign", vec![array, computed]))
}

pub fn transfer(lowerer: &mut Lowerer, kind: &Kind) -> Lowered<bool> {
    let Kind::Mat(inner) = kind else { return Ok(false) };
    match &**inner {
        Kind::Read { targets, .. } => {
            for target in targets {
                let args = vec![sized(lowerer, target, &[])?, lowerer.lent_pool(false)];
                act(lowerer, "mat_read", args);
            }
        }
        Kind::Input(input) if input.items.iter().all(|item| matches!(item, InputItem::Target(_))) => {
            for target in inner.exprs() {
                sized(lowerer, target, &[]).map(|array| act(lowerer, "mat_input", vec![array]))?;
            }
        }
        Kind::Print { channel, items } if channel.is_empty() => {
            for (index, item) in items
                .iter()
                .enumerate()
                .filter(|(_, item)| !matches!(item, PrintItem::Comma | PrintItem::Semicolon))
            {
                let PrintItem::Value(ast::Expr { kind: ExprKind::Variable(name), .. }) = item else {
                    return Ok(false);
                };
                let spacing = match items.get(index + 1) {
                    Some(PrintItem::Semicolon) => "Spacing::Semicolon",
                    Some(_) => "Spacing::Comma",
                    None => "Spacing::Last",
                };
                lowerer
                    .numeric_place(name)
                    .map(|array| act(lowerer, "mat_print", vec![array, Expr::symbol(spacing)]))?;
            }
        }
        _ => return Ok(false),
    }
    Ok(true)
}
