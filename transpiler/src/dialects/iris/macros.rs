//! Makes one macro of the calls that a READ #, WRITE #, SEARCH, INPUT or PRINT USING has become.
//!
//! ```text
//! let mut record = channel(2).record(trunc(r.get())).read()?;
//! d = Digits6::from(record.number(Precision::Digits6, d.get())?);     read_record!(2, r, [d], unlock)?;
//! record.unlock();
//! ```
//!
//! It runs last, so the analyses have seen each call. A statement that no macro can say stays as it is.

use super::harmless::SURE_SIZE;
use super::numbers::Precision;
use super::rt;
use super::strings::BUFFER;
use crate::ir::{Expr, Home, Meaning, Op, RoutineId, Type, Unit, VarId};
use std::collections::HashSet;

pub fn introduce(unit: &mut Unit) {
    declare_dimensioned(unit);

    let mut blocks = std::mem::take(&mut unit.blocks);
    for block in &mut blocks {
        Rewriter { unit, is_in_closure: false }.statements(&mut block.statements);

        for operand in block.exit.operands_mut() {
            operand.walk_mut(&mut |part| {
                if let Op::Closure(_) = part.op {
                    let mut body = std::mem::take(&mut part.args).into();
                    Rewriter { unit, is_in_closure: true }.statements(&mut body);
                    part.args = body.into();
                }
            });
        }
    }
    unit.blocks = blocks;
}

/// A local string starts with its size, if the program's first mention of it is a DIM that cannot fail.
fn declare_dimensioned(unit: &mut Unit) {
    let entry = unit[RoutineId::BODY].entry;
    if unit.blocks.iter().any(|block| block.exit.successors().contains(&entry)) {
        return;
    }

    let mut mentioned = HashSet::new();
    for statement in std::mem::take(&mut unit[entry].statements) {
        if let Some([lent, size]) = operands(&statement, "dim")
            && let Some(variable) = lent.args[0].variable().filter(|&id| unit[id].ty == BUFFER)
            && unit[variable].home == (Home::Local { preset: true })
            && size.constant().is_some_and(|size| (0.0..=SURE_SIZE).contains(&size))
            && mentioned.insert(variable)
        {
            unit[variable].initial = Some(rt::text::DIMENSIONED.call_giving([size.clone()], BUFFER));
            continue;
        }
        statement.accesses(&mut |variable, _| _ = mentioned.insert(variable));
        unit[entry].statements.push(statement);
    }
}

/// The operands of a call of the runtime's function or method of this name.
fn operands<'a>(call: &'a Expr, name: &str) -> Option<&'a [Expr]> {
    matches!(call.op, Op::Runtime(function) if function.name == name).then_some(&call.args[..])
}

fn name_of(call: &Expr) -> Option<&'static str> {
    if let Op::Runtime(function) = call.op { Some(function.name) } else { None }
}

/// The variable of `variable.get()`, which a macro takes as it is. Any other value stays.
fn bare(value: &Expr) -> Expr {
    match operands(value, "get") {
        Some([variable]) if variable.ty.number().is_some() => variable.clone(),
        _ => value.clone(),
    }
}

/// The value before it was cut or converted to fit a variable.
fn uncut(value: &Expr) -> &Expr {
    match &value.op {
        Op::Convert => uncut(&value.args[0]),
        Op::Runtime(cut) if matches!(cut.meaning, Meaning::Keeps(_)) && value.args.len() == 1 => {
            uncut(&value.args[0])
        }
        _ => value,
    }
}

/// `None` for a precision that only the run can tell.
fn known_precision(precision: &Expr) -> Option<Precision> {
    Precision::ALL.into_iter().find(|known| known.expr().same_as(precision))
}

fn word(word: &str) -> Expr {
    Expr::symbol(word, Type::Inferred)
}

/// The channel, the record and whatever else is given of an address.
fn address(chain: &Expr) -> Option<Vec<Expr>> {
    let (name, [.., last]) = (name_of(chain)?, &chain.args[..]) else { return None };
    if name == "channel" {
        return Some(vec![last.clone()]);
    }

    let mut parts = address(&chain.args[0])?;
    match name {
        "record" => parts.push(bare(operands(last, "trunc").map_or(last, |number| &number[0]))),
        _ if parts.len() == 1 => return None,
        "item" if last.constant() == Some(0.0) => {}
        "item" => parts.push(chain.as_named("item=", last.clone())),
        _ => parts.push(chain.as_named("wait=", last.clone())),
    }
    Some(parts)
}

struct Rewriter<'a> {
    unit: &'a Unit,
    /// There every variable has a value before it is assigned, so that it can be lent.
    is_in_closure: bool,
}

/// A macro, and how many statements it stands for.
type Found = Option<(Expr, usize)>;

impl Rewriter<'_> {
    fn statements(&self, statements: &mut Vec<Expr>) {
        let (old, mut done) = (std::mem::take(statements), 0);
        while let rest @ [first, ..] = &old[done..] {
            let whole = self.read(rest).or_else(|| self.search(rest)).or_else(|| self.input(rest));
            let single = || write(first).or_else(|| print(first)).unwrap_or_else(|| first.clone());
            let (statement, count) = whole.unwrap_or_else(|| (single(), 1));
            statements.push(statement);
            done += count;
        }
    }

    /// The variable of a statement that gives it, perhaps cut, what the method `name` takes from `source`.
    fn filled<'a>(&self, statement: &'a Expr, name: &str, source: VarId) -> Option<(VarId, &'a [Expr])> {
        let (variable, value) = statement.assignment()?;
        let [from, rest @ ..] = operands(uncut(value), name)? else { return None };
        is_of(from, source).then_some((variable, rest))
    }

    fn lent(&self, variable: VarId) -> Expr {
        self.unit.read(variable).mutable()
    }

    fn read(&self, statements: &[Expr]) -> Found {
        let (record, begin) = statements[0].assignment()?;
        let [chain] = operands(begin, "read")? else { return None };
        let mut args = address(chain)?;

        let field = |statement: &Expr| match (name_of(statement), &statement.args[..]) {
            (Some("read"), [whole, from]) | (Some("mat"), [from, whole]) if is_of(from, record) => {
                Some(whole.clone())
            }
            _ => {
                let (variable, [precision, old]) = self.filled(statement, "number", record)? else {
                    return None;
                };
                let has_own_type = self.unit[variable].ty == known_precision(precision)?.ty();
                (has_own_type && bare(old).variable() == Some(variable)).then(|| self.lent(variable))
            }
        };
        let fields: Vec<Expr> = statements[1..].iter().map_while(field).collect();
        let count = fields.len() + 2;

        let end =
            statements.get(count - 1).filter(|end| end.args.first().is_some_and(|it| is_of(it, record)))?;
        args.push(Expr::list(fields));
        match name_of(end)? {
            "unlock" => args.push(word("unlock")),
            "end" => {}
            _ => return None,
        }
        Some((begin.as_macro("read_record!", args), count))
    }

    fn search(&self, statements: &[Expr]) -> Found {
        let (found, call) = statements[0].assignment()?;
        let [channel, mode, directory, key, record, status] = operands(call, "search")? else { return None };
        let Op::Symbol(mode) = &mode.op else { return None };
        let mut args = vec![channel.clone(), word(mode.strip_prefix("Search::")?), directory.clone()];
        args.push(Some(key.clone()).filter(|key| key.op == Op::Mutable)?);

        // What nothing reads afterwards has lost its assignment.
        let mut count = 1;
        for (name, old) in [("record", record), ("status", status)] {
            let variable = uncut(operands(old, "trunc").map_or(old, |number| &number[0])).variable()?;
            match statements.get(count).and_then(|statement| self.filled(statement, name, found)) {
                Some((assigned, _)) if assigned == variable => count += 1,
                None if self.unit[variable].home != Home::Constant
                    && self.unit[variable].ty != Type::Integer => {}
                _ => return None,
            }
            args.push(self.lent(variable));
        }

        let is_all = !statements[count..].iter().any(|later| later.mentions(found));
        (is_all && args[4].args[0].variable() != args[5].args[0].variable())
            .then(|| (call.as_macro("search_index!", args), count))
    }

    fn input(&self, statements: &[Expr]) -> Found {
        let (reply, mut begin) = statements[0].assignment().filter(|_| self.is_in_closure)?;
        let mut args = Vec::new();
        if let Some([earlier, characters]) = operands(begin, "limit") {
            args.push(begin.as_named("limit=", characters.clone()));
            begin = earlier;
        }
        begin = operands(begin, "and_text").map_or(begin, |earlier| &earlier[0]);
        args.push(operands(begin, "input")?[0].clone());

        let place = |statement: &Expr| match operands(statement, "set") {
            Some([text, value]) if is_of(operands(value, "text")?.first()?, reply) => Some(text.clone()),
            _ => {
                let (variable, _) = self.filled(statement, "number", reply)?;
                self.unit[variable].ty.number().map(|_| self.lent(variable))
            }
        };
        let places: Vec<Expr> = statements[1..].iter().map_while(place).collect();
        let count = places.len() + 1;

        args.extend(places);
        let is_all = count > 1 && !statements[count..].iter().any(|later| later.mentions(reply));
        is_all.then(|| (begin.as_macro("input_line!", args), count))
    }
}

/// Whether the operand is this variable, lent or not.
fn is_of(operand: &Expr, variable: VarId) -> bool {
    (if operand.op == Op::Mutable { &operand.args[0] } else { operand }).variable() == Some(variable)
}

fn write(statement: &Expr) -> Option<Expr> {
    let unlocks = name_of(statement).filter(|name| ["unlock", "end"].contains(name))? == "unlock";
    let (mut link, mut values) = (statement.args.first()?, Vec::new());
    while name_of(link)? != "write" {
        values.push(match (name_of(link)?, &link.args[..]) {
            ("text" | "mat", [_, value]) => value.clone(),
            ("number", [_, value, precision]) => in_precision(value, known_precision(precision)?)?,
            _ => return None,
        });
        link = &link.args[0];
    }
    values.reverse();

    let mut args = address(&link.args[0])?;
    args.push(Expr::list(values));
    args.extend(unlocks.then(|| word("unlock")));
    Some(link.as_macro("write_record!", args))
}

/// The number in the type of its variable, from which the macro takes the precision.
fn in_precision(value: &Expr, precision: Precision) -> Option<Expr> {
    let (value, ty) = (bare(value), precision.ty());
    match &value.ty {
        own if *own == ty => Some(value),
        Type::Integer => Some(Expr::new(Op::Convert, vec![value], ty)),
        _ => None,
    }
}

/// A PRINT with USING or a channel.
fn print(statement: &Expr) -> Option<Expr> {
    let holds = name_of(statement).filter(|name| ["end_line", "end"].contains(name))? == "end";
    let (mut link, mut items) = (statement.args.first()?, Vec::from_iter(holds.then(|| word("Hold"))));
    while name_of(link)? != "print" {
        items.push(match (name_of(link)?, &link.args[..]) {
            ("text" | "number" | "field", [_, value]) => bare(value),
            ("zone", [_]) => word("Zone"),
            ("tab", [_, column]) => link.as_named("Tab", column.clone()),
            ("using", [earlier, format]) if earlier.args.is_empty() => {
                items.push(format.clone());
                return Some(statement.as_macro("print_using!", items.into_iter().rev().collect()));
            }
            ("using", [_, format]) => link.as_named("Using", format.clone()),
            _ => return None,
        });
        link = &link.args[0];
    }

    items.push(operands(link.args.first()?, "channel")?[0].clone());
    Some(link.as_macro("print_to!", items.into_iter().rev().collect()))
}
