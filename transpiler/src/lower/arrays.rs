//! The ranks and bounds of arrays, in the dialects where DIM is a declaration.

use super::builder::{Lowered, Lowerer};
use super::outline::StepId;
use super::rules::{Arrays, Declarations};
use super::variables::Key;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::ir::{Expr, Type, VarId, common};
use crate::syntax::ast::{self, DimItem, ExprKind, Fill, Kind, MatValue, Name};
use std::collections::{HashMap, HashSet};

pub const DEFAULT_BOUND: i64 = 10;

#[derive(Default)]
pub struct ArrayTable {
    /// The lowest subscript.
    pub base: i64,
    default_rank: usize,
    ranks: HashMap<Key, usize>,
    bounds: HashMap<Key, Vec<i64>>,
    /// Those that MAT or a SUB may give other bounds.
    reshaped: HashSet<Key>,
}

impl ArrayTable {
    pub fn is_declared(&self, name: &Name) -> bool {
        self.ranks.contains_key(&Key::array(name))
    }

    pub fn rank(&self, name: &Name) -> Option<usize> {
        self.ranks.get(&Key::array(name)).copied()
    }
}

impl Lowerer<'_> {
    pub fn declare_arrays(&mut self) {
        let Declarations::Compiled(rules) = self.rules.declarations else { return };
        self.arrays.default_rank = rules.default_rank;

        let outline = self.outline.clone();
        let mut has_option = false;
        for (index, kind) in outline.kinds() {
            self.step = index;
            match kind {
                Kind::OptionBase(base) => {
                    let span = self.span();
                    if std::mem::replace(&mut has_option, true) {
                        _ = self.fault(Code::SecondDim, &span, "the program has two OPTION statements");
                    } else if !self.arrays.ranks.is_empty() {
                        _ = self.fault(Code::DeclarationOrder, &span, "OPTION comes after the first array");
                    }
                    self.arrays.base = *base;
                }
                Kind::Dim(items) => items.iter().for_each(|item| _ = self.declare_array(item, rules)),
                _ => self.note_array_uses(kind),
            }
        }
        self.infer_ranks();
        self.step = StepId::FIRST;
    }

    fn declare_array(&mut self, item: &DimItem, rules: Arrays) -> Lowered {
        let DimItem::Variable(name, written) = item else { return Ok(()) };
        let key = Key::array(name);
        if self.arrays.bounds.contains_key(&key) || self.variables.known.contains_key(&key) {
            return self.fault(Code::SecondDim, &name.span, format!("{name} has its bounds already"));
        }

        let is_late = self.arrays.is_declared(name);
        self.note_rank(name, written.len(), &name.span)?;
        if is_late {
            self.fault(Code::DeclarationOrder, &name.span, format!("{name} is used before its DIM"))?;
        }

        let least = rules.least_bound.max(self.arrays.base);
        let mut bounds = Vec::new();
        for bound in written {
            let is_integer =
                self.written(&bound.span).bytes().all(|byte| byte.is_ascii_digit() || byte == b' ');
            match bound.constant().filter(|&value| is_integer && value >= least as f64) {
                Some(value) => bounds.push(value as i64),
                None => {
                    return self.fault(
                        Code::ArrayBound,
                        &bound.span,
                        format!("a bound is a whole constant from {least} up"),
                    );
                }
            }
        }

        let size = bounds.iter().map(|&bound| (bound - self.arrays.base) as f64 + 1.0).product::<f64>();
        let most = rules.most_elements;
        if size > most as f64 {
            return self.fault(
                Code::ArrayBound,
                &name.span,
                format!("{name} would have {size} elements, and {most} is the most"),
            );
        }
        self.arrays.bounds.insert(key, bounds);
        Ok(())
    }

    fn note_rank(&mut self, name: &Name, rank: usize, span: &Span) -> Lowered {
        match *self.arrays.ranks.entry(Key::array(name)).or_insert(rank) {
            known if known == rank => Ok(()),
            known => self.report(Diagnostic::new(
                Code::ArrayRank,
                span.clone(),
                format!("{name} has {known} subscript{} elsewhere", if known == 1 { "" } else { "s" }),
            )),
        }
    }

    fn note_array_uses(&mut self, kind: &Kind) {
        kind.walk_exprs(&mut |expr| match &expr.kind {
            ExprKind::Element(name, subscripts) => _ = self.note_rank(name, subscripts.len(), &expr.span),
            ExprKind::Array(name, rank) => {
                _ = self.note_rank(name, *rank, &expr.span);
                self.arrays.reshaped.insert(Key::array(name));
            }
            _ => {}
        });

        match kind {
            Kind::Change { from, to, .. } => {
                let vector = if from.is_text() { to } else { from };
                vector.name().into_iter().for_each(|name| _ = self.note_rank(name, 1, &vector.span));
            }
            Kind::MatLet { target, value } if let ExprKind::Variable(name) = &target.kind => {
                self.arrays.reshaped.insert(Key::array(name));
                if let MatValue::Fill(_, bounds) = &**value
                    && !bounds.is_empty()
                {
                    _ = self.note_rank(name, bounds.len(), &target.span);
                }
            }
            Kind::Mat(inner) => self
                .arrays
                .reshaped
                .extend(inner.exprs().into_iter().filter_map(ast::Expr::name).map(Key::array)),
            _ => {}
        }
    }

    /// Ranks that follow from MAT statements. What is still open then has the dialect's default.
    ///
    /// After `DIM A(3)`, `MAT B=A+C` makes B and C vectors, which may settle more. When nothing
    /// more follows, an operand of a product is guessed to be a matrix, and the search goes on.
    fn infer_ranks(&mut self) {
        let outline = self.outline.clone();
        let assignments = outline.kinds().filter_map(|(_, kind)| match kind {
            Kind::MatLet { target, value } => Some((&**target, &**value)),
            _ => None,
        });
        let assignments: Vec<(&ast::Expr, &MatValue)> = assignments.collect();
        for guess in [false, true] {
            let mut known = usize::MAX;
            while std::mem::replace(&mut known, self.arrays.ranks.len()) != known {
                for (target, value) in &assignments {
                    for (name, rank) in self.implied_ranks(target, value, guess) {
                        self.arrays.ranks.entry(Key::array(name)).or_insert(rank);
                    }
                }
            }
        }
    }

    fn implied_ranks<'n>(
        &self,
        target: &'n ast::Expr,
        value: &'n MatValue,
        guess: bool,
    ) -> Vec<(&'n Name, usize)> {
        let rank = |name: &Name| self.arrays.rank(name);
        let array = if let ExprKind::Variable(name) = &target.kind {
            Some(name).filter(|name| name.base.len() == 1)
        } else {
            None
        };
        let alike = |names: Vec<&'n Name>, fixed: Option<usize>| {
            let names: Vec<&Name> = names.into_iter().chain(array).collect();
            let shared = fixed.or_else(|| names.iter().find_map(|name| rank(name)));
            names.into_iter().filter_map(|name| Some((name, shared?))).collect()
        };

        match (value, array) {
            (MatValue::Product(left, right), None) => vec![(left, 1), (right, 1)],
            (MatValue::Product(left, right), Some(target)) => match (rank(target), rank(left), rank(right)) {
                (_, Some(1), Some(1)) => Vec::new(),
                (None, Some(a), Some(b)) => vec![(target, a.min(b))],
                (Some(1), Some(a), None) => vec![(right, 3 - a)],
                (Some(1), None, Some(b)) => vec![(left, 3 - b)],
                (Some(2), ..) => vec![(left, 2), (right, 2)],
                (_, None, _) if guess => vec![(left, 2)],
                (_, _, None) if guess => vec![(right, 2)],
                _ => Vec::new(),
            },
            (MatValue::Sum(left, right) | MatValue::Difference(left, right), _) => {
                alike(vec![left, right], None)
            }
            (MatValue::Inverse(operand), _) => alike(vec![operand], Some(2)),
            (MatValue::Copy(operand) | MatValue::Scaled(_, operand) | MatValue::Transpose(operand), _) => {
                alike(vec![operand], None)
            }
            (MatValue::Fill(fill, _), _) => alike(Vec::new(), (*fill == Fill::Identity).then_some(2)),
        }
    }

    pub fn declared_array(&mut self, name: &Name) -> Lowered<VarId> {
        if name.base.len() > 1 {
            return self.error(Code::Syntax, &name.span, "an array's name is one letter");
        }
        let key = Key::array(name);
        let is_new = !self.variables.known.contains_key(&key);
        let array = self.variable_for(key.clone(), Type::array_of(self.type_of(name)));
        if is_new {
            let rank = *self.arrays.ranks.entry(key.clone()).or_insert(self.arrays.default_rank);
            let bounds = self.arrays.bounds.get(&key).cloned().unwrap_or_else(|| vec![DEFAULT_BOUND; rank]);
            self.give_bounds(array, &bounds, !self.arrays.reshaped.contains(&key));
        }
        Ok(array)
    }

    pub fn give_bounds(&mut self, array: VarId, bounds: &[i64], for_good: bool) {
        let base = self.arrays.base;
        self.unit[array].initial = Some(self.new_array(array, bounds));
        self.unit[array].bounds = for_good.then(|| bounds.iter().map(|&bound| (base, bound)).collect());
    }

    fn new_array(&self, array: VarId, bounds: &[i64]) -> Expr {
        let bounds = subscripts(bounds.iter().copied().map(Expr::whole).collect());
        let ty = self.unit[array].ty.clone();
        match self.arrays.base {
            0 => common::array::new(bounds, ty),
            base => common::array::with_base(Expr::whole(base), bounds, ty),
        }
    }

    pub fn whole_array(&mut self, name: &Name) -> Lowered<Expr> {
        self.declared_array(name).map(|array| self.unit.read(array))
    }
}

/// One number, or a list of several, as the runtime takes subscripts and bounds.
pub fn subscripts(mut values: Vec<Expr>) -> Expr {
    if values.len() == 1 { values.remove(0) } else { Expr::list(values) }
}
