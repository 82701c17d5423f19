//! A PRINT on the terminal that has only the items which every dialect has.
//!
//! It is known by the names of its calls, which are the same in each module of the runtime.

use super::{Expr, Failure, Op, RuntimeFn};

/// No dialect refuses a TAB or SPC from 1 up to this.
const SAFE_MOVE: f64 = 255.0;

pub struct PlainPrint<'a> {
    pub items: Vec<PrintItem<'a>>,
    pub ends_line: bool,
}

#[derive(Clone, Copy)]
pub enum PrintItem<'a> {
    Value(&'a Expr),
    Zone,
    Tab(&'a Expr),
    Spc(&'a Expr),
}

impl<'a> PlainPrint<'a> {
    pub fn of(statement: &'a Expr) -> Option<Self> {
        let (mut items, mut link) = (Vec::new(), statement.args.first()?);
        let ends_line = match called(statement)?.name {
            "print_line" => {
                let is_empty = matches!(&link.op, Op::Text(text) if text.is_empty());
                items.extend((!is_empty).then_some(PrintItem::Value(link)));
                return Some(Self { items, ends_line: true });
            }
            "end_line" => true,
            "hold" | "end" => false,
            _ => return None,
        };

        loop {
            let call = called(link)?;
            let cannot_fail = call.failure == Failure::Never;
            items.push(match (call.name, &link.args[..]) {
                ("print", []) => break,
                ("text" | "number" | "double", [_, value]) if cannot_fail => PrintItem::Value(value),
                ("zone", [_]) => PrintItem::Zone,
                ("tab", [_, column]) if cannot_fail || (call.can_fail() && is_safe(column)) => {
                    PrintItem::Tab(column)
                }
                ("spc", [_, count]) if cannot_fail => PrintItem::Spc(count),
                _ => return None,
            });
            link = &link.args[0];
        }
        items.reverse();
        Some(Self { items, ends_line })
    }

    /// Whether its own calls fail only if the terminal does. Its operands may have faults of their own.
    pub fn is_safe(&self) -> bool {
        self.items.iter().all(|item| match item {
            PrintItem::Tab(count) | PrintItem::Spc(count) => is_safe(count),
            PrintItem::Value(_) | PrintItem::Zone => true,
        })
    }
}

fn called(expr: &Expr) -> Option<RuntimeFn> {
    if let Op::Runtime(runtime_fn) = expr.op { Some(*runtime_fn) } else { None }
}

fn is_safe(count: &Expr) -> bool {
    count.constant().is_some_and(|count| (1.0..=SAFE_MOVE).contains(&count))
}

/// Takes the line mark, and so any guard, off a PRINT that has no fault to report.
pub fn unmark_print(statement: &mut Expr) {
    let mut link = Some(statement);
    while let Some(Expr { op: Op::Runtime(call), args, .. }) = link {
        if call.failure == Failure::Fails {
            *call = RuntimeFn { failure: Failure::Stops, ..**call }.interned();
        }
        link = args.first_mut().filter(|_| call.is_method);
    }
}
