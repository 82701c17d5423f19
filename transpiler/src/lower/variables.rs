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
        Self { base: name.base.to_string(), rank: 0, sign: name.sign }
    }

    pub fn array(name: &Name) -> Self {
        Self { rank: 1, ..Self::simple(name) }
    }

    pub fn is_text(&self) -> bool {
        self.sign == Some('$')
    }

    /// The Rust name that it would have if it were alone.
    fn plain_name(&self) -> String {
        let mut name = String::new();
        for word in self.base.split('.').filter(|word| !word.is_empty()) {
            if !name.is_empty() {
                name.push_str(if word.starts_with(|c: char| c.is_ascii_digit()) { "_n" } else { "_" });
            }
            name.push_str(&word.to_lowercase());
        }

        if self.is_text() {
            name.push_str(if self.rank == 0 { "_str" } else { "_strs" });
        }
        name
    }
}

#[derive(Default)]
pub struct VariableTable {
    pub known: BTreeMap<Key, VarId>,
    /// The parameters and locals of every function.
    private: Vec<(Key, VarId)>,
}

impl Lowerer<'_> {
    /// The name with the type sign that it has at the present step.
    pub fn key(&self, name: &Name) -> Key {
        self.dialect.key(self, name)
    }

    pub fn type_of(&self, name: &Name) -> Type {
        self.dialect.type_of(self, name)
    }

    /// What reading a place gives.
    pub fn value_of(&self, place: Expr) -> Expr {
        self.dialect.value_of(self, place)
    }

    /// The unit's variable for this key, which gets the type if it is new.
    pub fn variable_for(&mut self, key: Key, ty: Type) -> VarId {
        *self.variables.known.entry(key).or_insert_with(|| self.unit.add_variable("", ty, Scope::Unit))
    }

    pub fn private_variable(&mut self, key: Key, ty: Type, scope: Scope) -> VarId {
        let variable = self.unit.add_variable("", ty, scope);
        self.variables.private.push((key, variable));
        variable
    }

    pub fn simple_variable(&mut self, name: &Name) -> Lowered<Expr> {
        if let Some(variable) = self.functions.private(self.step, &self.key(name)) {
            return Ok(self.unit.read(variable));
        }
        if let Some(variable) = self.dialect.variable(self, name) {
            return Ok(self.unit.read(variable));
        }

        if name.base.len() == 1 && !name.is_text() && self.arrays.is_declared(name) {
            self.fault(Code::NameClash, &name.span, format!("{name} is an array too"))?;
        }
        let variable = self.variable_for(Key::simple(name), self.type_of(name));
        Ok(self.unit.read(variable))
    }

    pub fn numeric_place(&mut self, name: &Name) -> Lowered<Expr> {
        if self.key(name).is_text() {
            return self.error(
                Code::TypeMismatch,
                &name.span,
                format!("{name} is a string, and a number is wanted"),
            );
        }
        if self.rules.functions.name_reads_result && name.base.starts_with("FN") {
            return self.result_variable(name);
        }
        self.simple_variable(name)
    }

    /// A variable, an element or a function's result, as something to read or assign.
    pub fn place(&mut self, target: &ast::Expr) -> Lowered<Expr> {
        match &target.kind {
            ExprKind::Variable(name) => self.simple_variable(name),
            ExprKind::Element(name, subscripts) => {
                let array = self.dialect.array(self, name, subscripts.len())?;
                let subscripts =
                    subscripts.iter().map(|subscript| self.subscript(subscript)).collect::<Lowered<_>>()?;
                let ty = match &self.unit[array].ty {
                    Type::Array(element) => (**element).clone(),
                    _ => self.number_type(),
                };
                Ok(Expr::new(Op::Element { array, proven: false }, subscripts, ty))
            }
            ExprKind::Function(name, None) => self.result_variable(name),
            _ => self.error(Code::Syntax, &target.span, "expected a variable"),
        }
    }

    /// How the names file spells each variable. A function's own are there only if no other is so spelled.
    fn note_spellings(&mut self, table: &VariableTable) {
        let private = table.private.iter().filter(|(key, _)| !table.known.contains_key(key));
        for (key, &variable) in table.known.iter().chain(private.map(|(key, variable)| (key, variable))) {
            let has_namesake = key.rank > 1 && table.known.contains_key(&Key { rank: 1, ..key.clone() });
            let brackets = match key.rank {
                0 => "",
                _ if has_namesake => "(,)",
                _ => "()",
            };
            let sign = String::from_iter(key.sign);
            self.unit[variable].spelling = Some(format!("{}{sign}{brackets}", key.base.to_uppercase()));
        }
    }

    /// The plain name goes to the first of those that share a base. A string always says what it is.
    pub fn name_variables(&mut self) {
        let table = std::mem::take(&mut self.variables);
        self.note_spellings(&table);
        let mut all: Vec<(Key, VarId)> = table.known.into_iter().chain(table.private).collect();
        all.sort_by_key(|(key, _)| (key.base.clone(), key.is_text(), key.rank, key.sign));

        let mut given: BTreeMap<String, Key> = BTreeMap::new();
        for (key, variable) in all {
            let mut name = key.plain_name();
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
