//! Functions as the arguments of a CALL.

use super::builder::{Lowered, Lowerer, Reported};
use super::variables::Key;
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{Expr, Failure, Home, Op, RuntimeFn, Scope, Type, VarId};
use crate::syntax::ast::{self, ExprKind, Name};

impl Lowerer<'_> {
    /// A closure of the type that the SUB uses the function with.
    pub fn function_argument(
        &mut self,
        arg: &ast::Expr,
        ty: Type,
        owner: &mut Option<Expr>,
    ) -> Lowered<Expr> {
        let Type::Function(signature) = &ty else { return Err(Reported) };
        let name = match &arg.kind {
            ExprKind::Function(name, _) => name.clone(),
            _ => Name {
                base: self.file.text.as_str()[arg.span.clone()].to_uppercase(),
                sign: None,
                span: arg.span.clone(),
            },
        };
        let passed = self.functions.passed.get(&Key::simple(&name)).copied();
        if let Some(parameter) = passed.filter(|&parameter| self.unit[parameter].ty == ty) {
            return Ok(self.unit.read(parameter));
        }
        let mut parameters = Vec::new();
        for (parameter_type, number) in signature.parameters.iter().zip(1..) {
            parameters.push(self.unit.add_hidden(
                &format!("arg_{number}"),
                parameter_type.clone(),
                Scope::Temporary,
            ));
            self.unit[parameters[number - 1]].home = Home::Parameter;
        }
        let values: Vec<Expr> = parameters.iter().map(|&parameter| self.unit.read(parameter)).collect();
        let call = match &arg.kind {
            ExprKind::BuiltinName(builtin) => self.passed_builtin(builtin, values),
            _ => self.passed_function(&name, values, passed.is_some())?,
        };
        let Some(call) = call else {
            // The error belongs to the SUB's line that makes the call.
            let unfit = self.unfit_function(&name, Failure::Stops, signature.result.clone())?;
            return Ok(closure(parameters, unfit, ty));
        };
        if !call.has_effect() || passed.is_some() {
            return Ok(closure(parameters, call, ty));
        }
        let current = || {
            Expr::call(RuntimeFn::function("current_program").effect(), Vec::new(), Type::Handle("Program"))
        };
        let owner = owner.get_or_insert_with(|| self.temporary("owner", current())).clone();
        let result = call.ty.clone();
        Ok(closure(
            parameters,
            Expr::call(
                RuntimeFn::method("run").effect().stops(),
                vec![owner, closure(Vec::new(), call, Type::Handle("_"))],
                result,
            ),
            ty,
        ))
    }

    fn passed_builtin(&mut self, name: &str, values: Vec<Expr>) -> Option<Expr> {
        let fits = |form: &&crate::dialect::Form| {
            let suits = |(letter, value): (char, &Expr)| {
                !"#c".contains(letter) && (letter == 's') == (value.ty == Type::Text)
            };
            (form.operands.len() == values.len() || (form.operands == "*" && !values.is_empty()))
                && form.operands.chars().cycle().zip(&values).all(suits)
        };
        let form = self.dialect.function(name).find(fits)?;
        let rounding = |letter| match letter {
            'i' => Some(self.rules.count),
            'r' => Some(self.rules.subscript),
            'f' => Some(crate::ir::common::FLOOR),
            _ => None,
        };
        let made_whole = |(letter, value)| rounding(letter).into_iter().fold(value, super::expr::as_whole);
        let values = form.operands.chars().cycle().zip(values).map(made_whole).collect();
        let call = self.apply(form, values);
        Some(self.as_number(call))
    }

    fn passed_function(
        &mut self,
        name: &Name,
        values: Vec<Expr>,
        is_passed_on: bool,
    ) -> Lowered<Option<Expr>> {
        let Some(&def) = self.functions.by_name.get(&Key::simple(name)).and_then(|defs| defs.first()) else {
            return if is_passed_on {
                Ok(None)
            } else {
                self.call_function(name, values, &name.span).map(Some)
            };
        };
        self.check_defined_before(def, name)?;
        let parameters = &self.unit[self.functions.definitions[&def].routine].parameters;
        let fits = parameters
            .iter()
            .map(|&parameter| &self.unit[parameter].ty)
            .eq(values.iter().map(|value| &value.ty));
        if fits { self.call_function(name, values, &name.span).map(Some) } else { Ok(None) }
    }

    fn check_defined_before(&mut self, def: usize, name: &Name) -> Lowered {
        if def > self.step {
            let late = Diagnostic::new(
                Code::DefAfterUse,
                name.span.clone(),
                format!("{name} is passed before its DEF"),
            );
            self.report(Diagnostic {
                original: Some("BA044 FUNCTION DEF MUST PRECEDE USE IN \"CALL\""),
                ..late
            })?;
        }
        Ok(())
    }

    /// A function that the SUB has no use for is not passed, but it must exist.
    pub fn check_unused_function(&mut self, arg: &ast::Expr) -> Lowered {
        let ExprKind::Function(name, _) = &arg.kind else { return Ok(()) };
        match self.functions.by_name.get(&Key::simple(name)).and_then(|defs| defs.first()) {
            Some(&def) => self.check_defined_before(def, name),
            None if self.functions.passed.contains_key(&Key::simple(name)) => Ok(()),
            None => self.call_function(name, Vec::new(), &name.span).map(drop),
        }
    }
}

pub fn closure(parameters: Vec<VarId>, result: Expr, ty: Type) -> Expr {
    Expr::new(Op::Closure(parameters), vec![result], ty)
}
