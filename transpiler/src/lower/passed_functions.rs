//! Functions as the arguments of a CALL.

use super::builder::{Lowered, Lowerer, Reported};
use super::expr::as_whole;
use super::outline::StepId;
use super::variables::Key;
use crate::diagnostic::{Case, Code, Diagnostic};
use crate::ir::{Expr, Home, Op, RuntimeFn, Scope, Type, VarId};
use crate::syntax::ast::{self, ExprKind, Name};
use crate::syntax::{Form, Part};

impl Lowerer<'_> {
    /// A closure of the type that the SUB uses the function with. `owner` holds the calling
    /// program, once some argument has needed it.
    pub(super) fn function_argument(
        &mut self,
        arg: &ast::Expr,
        ty: Type,
        owner: &mut Option<Expr>,
    ) -> Lowered<Expr> {
        let Type::Function(signature) = &ty else { return Err(Reported) };
        let name = arg.called().cloned().unwrap_or_else(|| Name {
            base: self.written(&arg.span).to_uppercase().into(),
            sign: None,
            span: arg.span.clone(),
        });
        let passed = self.functions.passed.get(&Key::simple(&name)).copied();
        if let Some(parameter) = passed.filter(|&parameter| self.unit[parameter].ty == ty) {
            return Ok(self.unit.read(parameter));
        }

        let parameters = self.closure_parameters(&signature.parameters);
        let values: Vec<Expr> = parameters.iter().map(|&parameter| self.unit.read(parameter)).collect();
        let call = match &arg.kind {
            ExprKind::BuiltinName(builtin) => self.passed_builtin(builtin, values),
            _ => self.passed_function(&name, values, passed.is_some())?,
        };

        let body = match call {
            // The error belongs to the SUB's line that makes the call.
            None => self.misuse(&name)?.stops().call_giving([], signature.result.clone()),
            Some(call) if call.has_effect() && passed.is_none() => self.run_in_owner(call, owner)?,
            Some(call) => call,
        };
        Ok(closure(parameters, body, ty))
    }

    fn closure_parameters(&mut self, types: &[Type]) -> Vec<VarId> {
        let mut parameters = Vec::new();
        for (ty, number) in types.iter().zip(1..) {
            let parameter = self.unit.add_hidden(&format!("arg_{number}"), ty.clone(), Scope::Temporary);
            self.unit[parameter].home = Home::Parameter;
            parameters.push(parameter);
        }
        parameters
    }

    /// A function sees the files and the RND of the program that defines it, not those of the SUB.
    fn run_in_owner(&mut self, call: Expr, owner: &mut Option<Expr>) -> Lowered<Expr> {
        let subs = self.rules.subs.ok_or(Reported)?;
        let owner = owner.get_or_insert_with(|| self.temporary("owner", subs.current_program.call([])));

        let result = call.ty.clone();
        Ok(subs
            .run_in_program
            .call_giving([owner.clone(), closure(Vec::new(), call, Type::Inferred)], result))
    }

    /// `None` if no form of the function takes these values.
    fn passed_builtin(&mut self, name: &str, values: Vec<Expr>) -> Option<Expr> {
        let suits = |(part, value): (Part, &Expr)| {
            !matches!(part, Part::Channel | Part::Character)
                && (part == Part::Text) == (value.ty == Type::Text)
        };
        let fits = |form: &&Form| form.takes_count(values.len()) && form.operands().zip(&values).all(suits);
        let form = self.rules.grammar.function(name).find(fits)?;

        let made_whole = |(part, value)| self.rounding(part).into_iter().fold(value, as_whole);
        let values = form.operands().zip(values).map(made_whole).collect();
        let call = self.apply(form, values);
        Some(self.as_number(call))
    }

    /// `None` if the function does not take these values.
    fn passed_function(
        &mut self,
        name: &Name,
        values: Vec<Expr>,
        is_passed_on: bool,
    ) -> Lowered<Option<Expr>> {
        let fits = match self.functions.first_def(name) {
            Some(def) => {
                self.check_defined_before(def, name)?;
                let types = self.parameter_types(self.functions.definitions[&def].routine);
                types.iter().eq(values.iter().map(|value| &value.ty))
            }
            // The call reports an undefined function.
            None => !is_passed_on,
        };
        fits.then(|| self.call_function(name, values, &name.span)).transpose()
    }

    fn check_defined_before(&mut self, def: StepId, name: &Name) -> Lowered {
        if def > self.step {
            let late = Diagnostic::new(
                Code::DefAfterUse,
                name.span.clone(),
                format!("{name} is passed before its DEF"),
            );
            self.report(late.in_case(Case::PassedBeforeDef))?;
        }
        Ok(())
    }

    /// A function that the SUB has no use for is not passed, but it must exist.
    pub(super) fn check_unused_function(&mut self, arg: &ast::Expr) -> Lowered {
        let Some(name) = arg.called() else { return Ok(()) };
        match self.functions.first_def(name) {
            Some(def) => self.check_defined_before(def, name),
            None if self.functions.passed.contains_key(&Key::simple(name)) => Ok(()),
            None => self.call_function(name, Vec::new(), &name.span).map(drop),
        }
    }

    /// A call, inside a SUB, of the function that it was given as `parameter`.
    pub(super) fn call_passed(&mut self, name: &Name, parameter: VarId, values: Vec<Expr>) -> Lowered<Expr> {
        let values: Vec<Expr> = values.into_iter().map(|value| self.as_number(value)).collect();
        let result = self.type_of(name);

        let types = values.iter().map(|value| &value.ty);
        if let Type::Function(signature) = &self.unit[parameter].ty
            && signature.parameters.iter().eq(types)
        {
            Ok(Expr::new(Op::Passed(parameter), values, result))
        } else {
            Ok(self.misuse(name)?.call_giving([], result))
        }
    }

    /// Reports that a passed function is used with other arguments than it has, and gives the run-time error.
    fn misuse(&mut self, name: &Name) -> Lowered<RuntimeFn> {
        let message = format!("{name} is used with other arguments than it takes");
        let misused = Diagnostic::new(Code::CallArguments, name.span.clone(), message);
        self.report(misused.in_case(Case::PassedFunctionMisused))?;

        let misfits = self.rules.subs.and_then(|subs| subs.misfits).ok_or(Reported)?;
        Ok(misfits.function_arguments.naming_type())
    }
}

pub fn closure(parameters: Vec<VarId>, result: Expr, ty: Type) -> Expr {
    Expr::new(Op::Closure(parameters.into()), vec![result], ty)
}
