//! Finds the variable that a name stands for, and in the end gives each its Rust name.

use super::builder::{Lowered, Lowerer};
use crate::diagnostic::Code;
use crate::ir::{Expr, Op, Scope, Type, VarId};
use crate::syntax::ast::{self, ExprKind, Name};
use std::collections::BTreeMap;

/// What makes two names the same variable.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key {
    pub base: String,
    /// 0 for a simple variable. Where an array has one rank throughout, any array has 1 here.
    pub rank: usize,
    pub sign: Option<char>,
}

impl Key {
    pub fn simple(name: &Name) -> Self {
        Self { base: name.base.clone(), rank: 0, sign: name.sign }
    }

    pub fn array(name: &Name) -> Self {
        Self { rank: 1, ..Self::simple(name) }
    }
}

#[derive(Default)]
pub struct VariableTable {
    pub known: BTreeMap<Key, VarId>,
    /// The parameters and locals of every function.
    private: Vec<(Key, VarId)>,
}

impl Lowerer<'_> {
    pub fn type_of(&self, name: &Name) -> Type {
        if name.is_text() { Type::Text } else { Type::Number(self.number) }
    }

    /// The unit's variable for this key, which `make` gives a type when it is first met.
    pub fn variable_for(&mut self, key: Key, make: impl FnOnce(&mut Self) -> Type) -> VarId {
        if let Some(&variable) = self.variables.known.get(&key) {
            return variable;
        }
        let ty = make(self);
        let variable = self.unit.add_variable("", ty, Scope::Unit);
        self.variables.known.insert(key, variable);
        variable
    }

    pub fn private_variable(&mut self, key: Key, ty: Type, scope: Scope) -> VarId {
        let variable = self.unit.add_variable("", ty, scope);
        self.variables.private.push((key, variable));
        variable
    }

    pub fn simple_variable(&mut self, name: &Name) -> Lowered<Expr> {
        if let Some(variable) = self.functions.private(self.step, &self.own.key(self, name)) {
            return Ok(self.unit.read(variable));
        }
        if let Some(place) = self.own.variable(self, name) {
            return Ok(place);
        }
        if name.base.len() == 1 && !name.is_text() && self.arrays.is_declared(name) {
            self.fault(Code::NameClash, &name.span, format!("{name} is an array too"))?;
        }
        let variable = self.variable_for(Key::simple(name), |lowerer| lowerer.type_of(name));
        Ok(self.unit.read(variable))
    }

    pub fn numeric_place(&mut self, name: &Name) -> Lowered<Expr> {
        if self.own.key(self, name).sign == Some('$') {
            return self.error(
                Code::TypeMismatch,
                &name.span,
                format!("{name} is a string, and a number is wanted"),
            );
        }
        if self.rules.name_reads_result && name.base.starts_with("FN") {
            return self.result_variable(name);
        }
        self.simple_variable(name)
    }

    /// A variable, an element or a function's result, as something to read or assign.
    pub fn place(&mut self, target: &ast::Expr) -> Lowered<Expr> {
        match &target.kind {
            ExprKind::Variable(name) => self.simple_variable(name),
            ExprKind::Element(name, subscripts) => {
                let array = self.own.array(self, name, subscripts.len())?;
                let subscripts = subscripts
                    .iter()
                    .map(|subscript| self.whole(subscript, self.rules.subscript))
                    .collect::<Lowered<_>>()?;
                let ty = match &self.unit[array].ty {
                    Type::Array(element) => (**element).clone(),
                    _ => Type::Number(self.number),
                };
                Ok(Expr::new(Op::Element { array, proven: false }, subscripts, ty))
            }
            ExprKind::Function(name, None) => self.result_variable(name),
            _ => self.error(Code::Syntax, &target.span, "expected a variable"),
        }
    }

    /// The plain name goes to the first of those that share a base. A string always says what it is.
    pub fn name_variables(&mut self) {
        let table = std::mem::take(&mut self.variables);
        let mut all: Vec<(Key, VarId)> = table.known.into_iter().chain(table.private).collect();
        all.sort_by_key(|(key, _)| (key.base.clone(), key.sign == Some('$'), key.rank, key.sign));
        let mut given: BTreeMap<String, Key> = BTreeMap::new();
        for (key, variable) in all {
            let words: Vec<String> =
                key.base.split('.').filter(|word| !word.is_empty()).map(str::to_lowercase).collect();
            let mut name = words.iter().skip(1).fold(words[0].clone(), |name, word| {
                if word.starts_with(|c: char| c.is_ascii_digit()) {
                    format!("{name}_n{word}")
                } else {
                    format!("{name}_{word}")
                }
            });
            if key.sign == Some('$') {
                name.push_str(if key.rank == 0 { "_str" } else { "_strs" });
            }
            while let Some(other) = given.get(&name).filter(|other| **other != key) {
                name.push_str(match key.sign {
                    _ if key.rank > 0 && other.rank == 0 => "_array",
                    Some('%') => "_int",
                    Some('#') => "_double",
                    _ => "_other",
                });
            }
            self.unit[variable].name.clone_from(&name);
            given.insert(name, key);
        }
    }
}
