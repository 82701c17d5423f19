//! DATA, READ and RESTORE.
//!
//! DATA is often a program's input, which people will edit in the Rust. So nothing is concluded from
//! its values or their count: READ may give any number, and RESTORE finds its line when it runs.

use super::builder::{Lowered, Lowerer};
use super::outline::StepId;
use super::rules::{DataPools, MixedData};
use crate::ir::common::{data, datum};
use crate::ir::{Constant, Expr, Scope, Type, VarId};
use crate::syntax::ast::{self, Datum, Kind, Target};
use crate::syntax::fitted;
use std::collections::BTreeMap;

#[derive(Default)]
pub struct Pools {
    /// One pool, or one of numbers and one of strings.
    pools: Vec<Pool>,
    count: usize,
}

#[derive(Clone)]
struct Pool {
    variable: VarId,
    /// `Datum`, if the items are kept as they were written because either type may be read.
    item: Type,
}

impl Pools {
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }
}

#[derive(Clone, Copy)]
struct Item<'a> {
    step: StepId,
    datum: &'a Datum,
    precision: Option<u8>,
}

/// What the program does with its DATA.
#[derive(Default)]
struct Uses {
    reads_numbers: bool,
    reads_texts: bool,
    is_lent: bool,
}

impl<'a> Lowerer<'a> {
    /// Makes the pools, each of the plainest type that serves every READ.
    pub(super) fn collect_data(&mut self) {
        let (items, uses) = (self.data_items(), self.data_uses());
        self.pools.count = items.len();

        match self.rules.data {
            DataPools::Numbers => self.number_pool("data", &items),
            DataPools::Apart => {
                let (numbers, texts): (Vec<_>, Vec<_>) =
                    items.iter().partition(|item| item.datum.number.is_some());
                self.number_pool("numbers", &numbers);
                self.text_pool("strings", &texts);
            }
            DataPools::Mixed(rules) => {
                let is_plain =
                    |item: &Item| item.datum.number.as_deref().is_some_and(|(_, it)| (rules.is_plain)(it));
                let is_sound = items.iter().all(|item| !item.datum.is_malformed);
                let may_be_simpler = !items.is_empty() && !uses.is_lent && is_sound;
                if may_be_simpler && !uses.reads_texts && items.iter().all(is_plain) {
                    self.number_pool("data", &items);
                } else if may_be_simpler && !uses.reads_numbers {
                    self.text_pool("data", &items);
                } else {
                    self.mixed_pool(&items, rules);
                }
            }
        }
    }

    fn data_items(&self) -> Vec<Item<'a>> {
        let mut all = Vec::new();
        for (step, kind) in self.outline.kinds_and_actions() {
            // READ runs out of DATA at a faulty one, so that it never gives a later item in its place.
            if self.is_broken(step, "DATA") {
                break;
            }
            if let Kind::Data { precision, items } = kind {
                all.extend(items.iter().map(|datum| Item { step, datum, precision: *precision }));
            }
        }
        fitted(all)
    }

    fn data_uses(&mut self) -> Uses {
        let mut uses = Uses::default();
        for (step, kind) in self.outline.clone().kinds_and_actions() {
            uses.is_lent |= self.dialect.lends_data(kind);

            let (Kind::Read { channel, targets, .. }, _) = kind.without_mat() else { continue };
            for target in targets.iter().filter(|_| channel.is_standard()) {
                let is_text = match target.name() {
                    Some(name) => self.at_step(step, |lowerer| lowerer.key(name).is_text()),
                    None => target.is_text(),
                };
                uses.reads_texts |= is_text;
                uses.reads_numbers |= !is_text;
            }
        }
        uses
    }

    fn number_pool(&mut self, name: &str, items: &[Item]) {
        self.add_pool(name, self.number_type(), items, |lowerer, &Item { datum, precision, .. }| {
            let (is_negative, numeral) = datum.number.as_deref()?;
            let value = lowerer.dialect.datum(lowerer, numeral, precision, &datum.span);
            let value = value.unwrap_or_else(|_| Expr::number(0.0, lowerer.number));
            Some(if *is_negative && !numeral.is_zero() { value.negate() } else { value })
        });
    }

    fn text_pool(&mut self, name: &str, items: &[Item]) {
        self.add_pool(name, Type::Text, items, |_, item| Some(Expr::text(&item.datum.text)));
    }

    fn mixed_pool(&mut self, items: &[Item], rules: MixedData) {
        self.add_pool("data", datum::HANDLE, items, |lowerer, item| {
            let text = Expr::text(&item.datum.text);
            if item.datum.is_malformed {
                return Some(datum::malformed(text));
            }
            Some(if (rules.is_number)(lowerer, item.datum) { datum::number(text) } else { datum::text(text) })
        });
    }

    /// `value` works at the step of the item's DATA.
    fn add_pool(
        &mut self,
        name: &str,
        item: Type,
        items: &[Item],
        value: impl Fn(&mut Self, &Item) -> Option<Expr>,
    ) {
        let ty = Type::object_of(data::NAME, &item);
        let variable = self.unit.add_hidden(name, ty.clone(), Scope::Unit);
        self.unit[variable].initial =
            Some(data::FROM_LINES.call_giving([Expr::symbol(name, Type::Inferred)], ty));
        self.pools.pools.push(Pool { variable, item: item.clone() });

        let mut rows: BTreeMap<u32, Vec<Expr>> = BTreeMap::new();
        for statement in items.chunk_by(|first, second| first.step == second.step) {
            let row = rows.entry(self.outline[statement[0].step].line.number).or_default();
            row.reserve_exact(statement.len());
            self.at_step(statement[0].step, |lowerer| {
                row.extend(statement.iter().filter_map(|item| value(lowerer, item)))
            });
        }
        rows.retain(|_, row| !row.is_empty());
        self.unit.constants.push(Constant { name: name.to_owned(), item_type: item, rows });
    }

    /// The pool from which a variable of this kind is read.
    fn pool(&self, is_text: bool) -> &Pool {
        &self.pools.pools[if is_text { self.pools.pools.len() - 1 } else { 0 }]
    }

    pub fn lent_pool(&self, is_text: bool) -> Expr {
        self.unit.read(self.pool(is_text).variable).mutable()
    }

    pub fn read_data(&mut self, targets: &[ast::Expr]) -> Lowered {
        self.fill(targets, |lowerer, ty| {
            let is_text = *ty == Type::Text;
            let (Pool { item, .. }, lent) = (lowerer.pool(is_text), lowerer.lent_pool(is_text));
            match lowerer.rules.data {
                DataPools::Mixed(rules) if *item == datum::HANDLE => (rules.read)(lent, ty),
                _ if *item == Type::Text => data::READ.lends().call_giving([lent], Type::Text),
                _ => data::READ.call_giving([lent], item.clone()),
            }
        })
    }

    pub fn restore(&mut self, line: Option<&Target>) -> Lowered {
        if let Some(target) = line
            && let Err(fault) = self.target_step(target)?
        {
            self.fail_for(fault);
            return Ok(());
        }

        for pool in self.pools.pools.clone() {
            let lent = self.unit.read(pool.variable).mutable();
            self.emit(match line {
                Some(target) => data::restore_to_line(lent, Expr::whole(target.line.into())),
                None => data::restore(lent),
            });
        }
        Ok(())
    }
}
