//! DATA, READ and RESTORE.

use super::builder::{Lowered, Lowerer};
use super::interpreted::action;
use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::DataForm;
use crate::ir::{Constant, Expr, Range, RuntimeFn, Scope, Type, VarId};
use crate::syntax::ast::{self, Datum, Kind, Target};

/// Whole numbers up to this are exact in every dialect's narrowest type that DATA feeds.
const LARGEST_WHOLE: f64 = 999_999.0;

#[derive(Default)]
pub struct Pools {
    /// One pool, or one of numbers and one of strings.
    pools: Vec<Pool>,
    /// For each DATA statement its line, and how many items come before it.
    starts: Vec<(u32, usize)>,
    count: usize,
}

#[derive(Clone)]
pub struct Pool {
    pub variable: VarId,
    /// `Datum`, if the items are kept as they were written because either type may be read.
    pub item: Type,
    range: Range,
}

impl Pools {
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }
}

pub const DATUM: Type = Type::Handle("Datum");

/// Whether Microsoft's READ, which skips blanks and takes nothing for 0, may find a number here.
fn is_spaced_numeral(text: &str) -> bool {
    text.chars().all(|character| character.is_ascii_digit() || " +-.EeDd".contains(character))
        && !text.starts_with(char::is_alphabetic)
}

impl Lowerer<'_> {
    pub fn collect_data(&mut self) {
        let outline = self.outline.clone();
        let mut items: Vec<(usize, &Datum, Option<u8>)> = Vec::new();
        let (mut reads_numbers, mut reads_texts, mut reads_arrays) = (false, false, false);
        let statements = outline
            .kinds()
            .flat_map(|(index, kind)| [kind].into_iter().chain(action(kind)).map(move |kind| (index, kind)));
        for (index, kind) in statements {
            self.step = index;
            let (kind, is_mat) = if let Kind::Mat(inner) = kind { (&**inner, true) } else { (kind, false) };
            match kind {
                Kind::Data { precision, items: data } => {
                    self.pools.starts.push((self.line(), items.len()));
                    items.extend(data.iter().map(|datum| (index, datum, *precision)));
                }
                Kind::Read { channel, targets, .. }
                    if channel.is_empty() || self.dialect.grammar.data == DataForm::Numbers =>
                {
                    let is_text = |target: &ast::Expr| {
                        target
                            .name()
                            .map_or(target.is_text(), |name| self.own.key(self, name).sign == Some('$'))
                    };
                    reads_texts |= targets.iter().any(is_text);
                    reads_numbers |= !targets.iter().all(is_text);
                    reads_arrays |= is_mat || !channel.is_empty();
                }
                Kind::Command(form, _) if form.name == "RESTORE" => reads_arrays = true,
                _ => {}
            }
        }
        self.pools.count = items.len();
        let (numbers, texts): (Vec<_>, Vec<_>) =
            items.iter().copied().partition(|(_, datum, _)| datum.number.is_some());
        let is_plain = |(_, datum, _): &(usize, &Datum, Option<u8>)| {
            datum.number.as_ref().is_some_and(|(_, numeral)| self.own.is_plain_datum(numeral))
        };
        match self.dialect.grammar.data {
            DataForm::Folded => {
                self.number_pool("numbers", &numbers, !reads_arrays);
                self.add_pool(
                    "strings",
                    Type::Text,
                    texts.iter().map(|(_, datum, _)| Expr::text(&datum.text)).collect(),
                );
            }
            DataForm::Numbers | DataForm::NumbersWithPrecision => {
                self.number_pool("data", &items, !reads_arrays)
            }
            _ if items.is_empty() || reads_arrays => self.mixed_pool(&items),
            _ if !reads_texts && items.iter().all(is_plain) => self.number_pool("data", &items, true),
            _ if !reads_numbers => self.add_pool(
                "data",
                Type::Text,
                items.iter().map(|(_, datum, _)| Expr::text(&datum.text)).collect(),
            ),
            _ => self.mixed_pool(&items),
        }
        self.step = 0;
    }

    fn number_pool(&mut self, name: &str, items: &[(usize, &Datum, Option<u8>)], may_be_whole: bool) {
        let mut values = Vec::new();
        for &(step, datum, precision) in items {
            self.step = step;
            let Some((negative, numeral)) = &datum.number else { continue };
            let value = self
                .own
                .datum(self, numeral, precision, &datum.span)
                .unwrap_or_else(|_| Expr::number(0.0, self.number));
            values.push(if *negative && !numeral.is_zero() { value.negate() } else { value });
        }
        if may_be_whole && values.iter().all(|value| value.range.is_whole_up_to(LARGEST_WHOLE)) {
            return self.add_pool(
                name,
                Type::Integer,
                values.iter().map(|value| Expr::whole(value.range.low as i64)).collect(),
            );
        }
        self.add_pool(name, Type::Number(self.number), values);
    }

    fn mixed_pool(&mut self, items: &[(usize, &Datum, Option<u8>)]) {
        let mut written = Vec::new();
        for &(step, datum, _) in items {
            self.step = step;
            if let Some((_, numeral)) =
                datum.number.as_ref().filter(|_| self.dialect.grammar.data == DataForm::Trimmed)
            {
                _ = self.constant(numeral, self.number, &datum.span);
            }
            let is_number = datum.number.is_some()
                || (self.dialect.grammar.data == DataForm::MayBeEmpty
                    && !datum.quoted
                    && is_spaced_numeral(&datum.text));
            let variant = RuntimeFn::function(if is_number { "Datum::Number" } else { "Datum::Text" });
            written.push(Expr::call(variant, vec![Expr::text(&datum.text)], DATUM));
        }
        self.add_pool("data", DATUM, written);
    }

    fn add_pool(&mut self, name: &str, item: Type, items: Vec<Expr>) {
        let ty = Type::Object(match &item {
            Type::Integer => "Data<i64>",
            Type::Text => "Data<&'static str>",
            Type::Number(number) if number.rust == "f64" => "Data<f64>",
            Type::Number(number) if number.rust == "f32" => "Data<f32>",
            Type::Number(number) if number.rust == "Decimal" => "Data<Decimal>",
            Type::Number(_) => "Data<Extended>",
            _ => "Data<Datum>",
        });
        let variable = self.unit.add_hidden(name, ty.clone(), Scope::Unit);
        self.unit[variable].initial =
            Some(Expr::call(RuntimeFn::function("Data::new"), vec![Expr::symbol(name)], ty));
        let range = items.iter().map(|item| item.range).reduce(Range::join).unwrap_or(Range::ZERO);
        self.pools.pools.push(Pool { variable, item: item.clone(), range });
        self.unit.constants.push(Constant { name: name.to_owned(), item_type: item, items });
    }

    /// The pool from which a variable of this kind is read.
    pub fn pool(&self, is_text: bool) -> Pool {
        self.pools.pools[if is_text { self.pools.pools.len() - 1 } else { 0 }].clone()
    }

    pub fn lent_pool(&self, is_text: bool) -> Expr {
        self.unit.read(self.pool(is_text).variable).mutable()
    }

    pub fn read_data(&mut self, targets: &[ast::Expr]) -> Lowered {
        let span = self.current().span.clone();
        if self.dialect.grammar.data == DataForm::Numbers
            && self.pools.is_empty()
            && !super::has_broken(self.file.text, &self.program.lines, "DATA")
        {
            self.report(
                Diagnostic::new(Code::Data, span, "the program has no DATA to read")
                    .with_hint("add DATA, or use INPUT"),
            )?;
        }
        if let Some(target) = targets
            .iter()
            .find(|target| target.is_text())
            .filter(|_| self.dialect.grammar.data == DataForm::NumbersWithPrecision)
        {
            return self.error(Code::Data, &target.span, "READ takes only numbers in this dialect");
        }
        self.fill(targets, |lowerer, ty| {
            let (pool, lent) = (lowerer.pool(*ty == Type::Text), lowerer.lent_pool(*ty == Type::Text));
            let read = RuntimeFn::method("read").effect().fails();
            match pool.item {
                Type::Handle(_) => lowerer.own.read_datum(lowerer, lent, ty),
                Type::Text => Expr::call(read.lends(), vec![lent], Type::Text),
                item => Expr::call(read.between(pool.range.low, pool.range.high), vec![lent], item),
            }
        })
    }

    pub fn restore(&mut self, line: Option<&Target>) -> Lowered {
        let mut start = 0;
        if let Some(target) = line {
            if let Err(fault) = self.target_step(target)? {
                self.leave(crate::ir::Exit::Fail(self.failure(fault, Type::Unit)));
                return Ok(());
            }
            start = self
                .pools
                .starts
                .iter()
                .find(|(line, _)| *line >= target.line)
                .map_or(self.pools.count, |&(_, start)| start);
        }
        for pool in self.pools.pools.clone() {
            let lent = self.unit.read(pool.variable).mutable();
            match start {
                0 => self.run(RuntimeFn::method("restore").effect(), vec![lent]),
                start => {
                    self.run(RuntimeFn::method("restore_to").effect(), vec![lent, Expr::whole(start as i64)])
                }
            }
        }
        Ok(())
    }
}
