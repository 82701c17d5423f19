//! DEF, and calls of the functions that it defines.

use super::builder::{Lowered, Lowerer, Reported};
use super::outline::{Step, StepId};
use super::rules::Declarations;
use super::variables::Key;
use crate::diagnostic::{Case, Code, Diagnostic, Span};
use crate::digraph;
use crate::ir::{
    BlockId, Exit, Expr, Op, Routine, RoutineId, RoutineKind, Scope, Switch, SwitchKind, Type, Unit, VarId,
};
use crate::syntax::ast::{self, Kind, Name};
use std::collections::{BTreeMap, HashMap};

/// A definition is known by the step of its DEF.
#[derive(Default)]
pub struct FunctionTable {
    pub(super) definitions: BTreeMap<StepId, Definition>,
    /// The DEFs of each name. Only where DEF is executed can there be several.
    pub(super) by_name: BTreeMap<Key, Vec<StepId>>,
    choosers: BTreeMap<Key, Chooser>,
    /// The functions that the unit is given as parameters.
    pub passed: HashMap<Key, VarId>,
    /// The DEF whose parameters and locals each step sees.
    scope_of: HashMap<StepId, StepId>,
    calls: Vec<InnerCall>,
}

pub(super) struct Definition {
    pub routine: RoutineId,
    private: Vec<(Key, VarId)>,
    has_locals: bool,
    /// The variable that a multi-line function returns.
    result: Option<VarId>,
}

/// Where it is not certain which DEF holds: the variable that says, and the routine that asks it.
#[derive(Clone, Copy)]
struct Chooser {
    choice: VarId,
    routine: RoutineId,
}

/// A call that one function makes of another.
struct InnerCall {
    caller: StepId,
    callee: StepId,
    line: u32,
    span: Span,
}

impl FunctionTable {
    pub(super) fn entry_of(&self, step: StepId, unit: &Unit) -> Option<BlockId> {
        self.definitions.get(&step).map(|definition| unit[definition.routine].entry)
    }

    /// The variables that say which DEF holds.
    pub fn choices(&self) -> impl Iterator<Item = VarId> {
        self.choosers.values().map(|chooser| chooser.choice)
    }

    pub(super) fn routine_around(&self, step: &Step) -> Option<RoutineId> {
        self.definitions.get(&step.function?).map(|definition| definition.routine)
    }

    pub(super) fn private(&self, step: StepId, key: &Key) -> Option<VarId> {
        let private = &self.definitions.get(self.scope_of.get(&step)?)?.private;
        private.iter().find(|(known, _)| known == key).map(|&(_, variable)| variable)
    }

    pub(super) fn first_def(&self, name: &Name) -> Option<StepId> {
        self.by_name.get(&Key::simple(name))?.first().copied()
    }
}

/// Definitions.
impl Lowerer<'_> {
    pub(super) fn declare_functions(&mut self) {
        for (id, step) in self.outline.clone().steps.iter() {
            self.step = id;
            if let Kind::Def { name, parameters, locals, body } = step.kind {
                self.declare_function(name, parameters, locals, body.is_none());
                self.functions.scope_of.insert(id, id);
            } else if let Some(def) = step.function {
                self.functions.scope_of.insert(id, def);
            }
        }
        self.step = StepId::FIRST;
    }

    fn declare_function(&mut self, name: &Name, parameters: &[Name], locals: &[Name], is_multi_line: bool) {
        let key = self.key(name);
        let is_second =
            self.functions.by_name.contains_key(&key) && self.rules.declarations != Declarations::Executed;
        if is_second || self.functions.passed.contains_key(&key) {
            _ = self.fault(Code::SecondDef, &name.span, format!("{name} is defined already"));
        }

        let entry = self.new_block(Exit::Goto(self.step.following().block()));
        let (routine, result) = self.new_function(name, entry);
        let private = self.private_variables(parameters.iter().chain(locals), routine);
        self.unit[routine].parameters =
            private[..parameters.len()].iter().map(|&(_, variable)| variable).collect();
        let result = is_multi_line.then(|| self.unit.add_variable("result", result, Scope::Routine(routine)));

        let definition = Definition { routine, private, has_locals: !locals.is_empty(), result };
        self.functions.definitions.insert(self.step, definition);
        self.functions.by_name.entry(key).or_default().push(self.step);
    }

    fn private_variables<'n>(
        &mut self,
        names: impl Iterator<Item = &'n Name>,
        routine: RoutineId,
    ) -> Vec<(Key, VarId)> {
        let mut private: Vec<(Key, VarId)> = Vec::new();
        for name in names {
            let (key, ty) = (self.key(name), self.type_of(name));
            if private.iter().any(|(other, _)| *other == key) {
                _ = self.fault(Code::SecondDef, &name.span, format!("{name} stands twice in this DEF"));
            } else if ty == Type::Text && !self.rules.functions.text_parameters {
                _ = self.fault(Code::TypeMismatch, &name.span, "a function's parameter is a number");
            }
            private.push((key.clone(), self.private_variable(key, ty, Scope::Routine(routine))));
        }
        private
    }

    fn new_function(&mut self, name: &Name, entry: BlockId) -> (RoutineId, Type) {
        let result = self.type_of(name);
        let words: Vec<&str> = name.base.split('.').filter(|word| !word.is_empty()).collect();
        let rust_name = words.join("_").to_lowercase() + if result == Type::Text { "_str" } else { "" };

        let routine =
            Routine { result: result.clone(), ..Routine::new(RoutineKind::Function(rust_name), entry) };
        (self.unit.add_routine(routine), result)
    }

    pub(super) fn define(&mut self, name: &Name, body: Option<&ast::Expr>) -> Lowered {
        let routine = self.functions.definitions.get(&self.step).ok_or(Reported)?.routine;
        if let Some(body) = body {
            self.within(self.unit[routine].entry, |lowerer| lowerer.function_body(routine, body))?;
        }

        let key = self.key(name);
        if self.interpreted.uncertain_functions.contains(&key) {
            let position = self.functions.by_name[&key].iter().position(|&def| def == self.step).unwrap_or(0);
            let chooser = self.chooser(name)?;
            self.set(chooser.choice, Expr::whole(position as i64 + 1));
        }
        Ok(())
    }

    fn function_body(&mut self, routine: RoutineId, body: &ast::Expr) -> Lowered {
        self.dialect.function_starts(self);
        // This stands if the body has a fault that shows only when the function is called.
        self.fail_for(Code::TypeMismatch);

        let value = self.expr(body)?;
        let value = self.converted(value, &self.unit[routine].result.clone(), &body.span)?;
        self.leave(Exit::finish(value));
        Ok(())
    }

    pub(super) fn parameter_types(&self, routine: RoutineId) -> Vec<Type> {
        self.unit[routine].parameters.iter().map(|&parameter| self.unit[parameter].ty.clone()).collect()
    }

    /// A function that calls whichever DEF of the name was executed last.
    fn chooser(&mut self, name: &Name) -> Lowered<Chooser> {
        let key = self.key(name);
        if let Some(&chooser) = self.functions.choosers.get(&key) {
            return Ok(chooser);
        }

        let defs = self.functions.by_name[&key].iter();
        let defined: Vec<RoutineId> = defs.map(|def| self.functions.definitions[def].routine).collect();
        let types = self.parameter_types(defined[0]);
        if defined.iter().any(|&routine| self.parameter_types(routine) != types) {
            return self.error(
                Code::SecondDef,
                &name.span,
                format!("the DEFs of {name} have different parameters"),
            );
        }

        let entry = self.unit.add_beside(self.unit[defined[0]].entry, Vec::new(), Exit::End);
        let (routine, _) = self.new_function(name, entry);
        for (ty, letter) in types.into_iter().zip('a'..) {
            let parameter = self.unit.add_variable(&letter.to_string(), ty, Scope::Routine(routine));
            self.unit[routine].parameters.push(parameter);
        }
        let cases =
            (1..).zip(defined).map(|(number, def)| (number, self.forward(routine, def, number))).collect();

        let choice_name = format!("{}_def", key.base.to_lowercase().replace('.', ""));
        let choice = self.unit.add_hidden(&choice_name, Type::Integer, Scope::Unit);
        let undefined = self.failure(Code::UndefinedFunction, Type::Unit).on_line(self.unit[entry].line);
        let default = self.unit.add_beside(entry, Vec::new(), Exit::fail(undefined));
        let selector = self.unit.read(choice);
        self.unit[entry].exit = Exit::switch(Switch { selector, cases, default, kind: SwitchKind::Written });

        let chooser = Chooser { choice, routine };
        self.functions.choosers.insert(key, chooser);
        Ok(chooser)
    }

    /// The block in which `chooser` hands its arguments on to the DEF of this number.
    fn forward(&mut self, chooser: RoutineId, defined: RoutineId, number: i64) -> BlockId {
        if let RoutineKind::Function(name) = &mut self.unit[defined].kind {
            name.push_str(&format!("_def_{number}"));
        }

        let Routine { entry, ref parameters, ref result, .. } = self.unit[chooser];
        let args = parameters.iter().map(|&parameter| self.unit.read(parameter)).collect();
        let call = Expr::new(Op::Function(defined), args, result.clone());
        self.unit.add_beside(entry, Vec::new(), Exit::finish(call))
    }

    pub(super) fn end_function(&mut self) {
        let result = self.current().function.and_then(|def| self.functions.definitions.get(&def)?.result);
        self.leave(result.map_or(Exit::End, |result| Exit::finish(self.unit.read(result))));
    }

    /// The result of the function that the present step lies in, if that has this name.
    fn own_result(&self, name: &Name) -> Option<VarId> {
        let def = self.current().function?;
        let is_its_name = self.functions.by_name.get(&Key::simple(name))?.contains(&def);
        self.functions.definitions.get(&def)?.result.filter(|_| is_its_name)
    }

    pub(super) fn result_variable(&mut self, name: &Name) -> Lowered<Expr> {
        if let Some(result) = self.own_result(name) {
            return Ok(self.unit.read(result));
        }

        let message = format!("this is not inside the definition of {name}");
        let mut outside = Diagnostic::new(Code::ResultOutsideFunction, name.span.clone(), message);
        outside.case = self.current().function.map(|_| Case::OtherFunctionsResult);
        self.report(outside).and(Err(Reported))
    }
}

/// Calls.
impl Lowerer<'_> {
    pub(super) fn function_call(
        &mut self,
        name: &Name,
        args: Option<&[ast::Expr]>,
        span: &Span,
    ) -> Lowered<Expr> {
        let reads_result = args.is_none() && self.rules.functions.name_reads_result;
        if let Some(result) = self.own_result(name).filter(|_| reads_result) {
            return Ok(self.unit.read(result));
        }

        let values =
            args.unwrap_or_default().iter().map(|argument| self.expr(argument)).collect::<Lowered<_>>()?;
        self.call_function(name, values, span)
    }

    pub(super) fn call_function(&mut self, name: &Name, values: Vec<Expr>, span: &Span) -> Lowered<Expr> {
        let key = self.key(name);
        if let Some(&parameter) = self.functions.passed.get(&key) {
            return self.call_passed(name, parameter, values);
        }
        let Some(defs) = self.functions.by_name.get(&key).cloned() else {
            return self.undefined_call(name, values);
        };

        self.check_order(name, defs[0])?;
        if let Some(&caller) = self.functions.scope_of.get(&self.step) {
            let line = self.line();
            let calls = defs.iter().map(|&callee| InnerCall { caller, callee, line, span: span.clone() });
            self.functions.calls.extend(calls);
        }

        let routine = if self.interpreted.uncertain_functions.contains(&key) {
            self.chooser(name)?.routine
        } else {
            self.functions.definitions[&defs[0]].routine
        };
        let values = self.arguments_for(name, routine, values, span)?;
        self.unit[routine].blames_caller = self.rules.functions.errors_name_caller;
        Ok(Expr::new(Op::Function(routine), values, self.type_of(name)))
    }

    fn check_order(&mut self, name: &Name, def: StepId) -> Lowered {
        if def > self.step {
            self.fault(Code::DeclarationOrder, &name.span, format!("{name} is used before its DEF"))?;
            if self.functions.definitions[&def].has_locals {
                let message = format!("{name} has local variables, and is used before its DEF");
                self.fault(Code::DefAfterUse, &name.span, message)?;
            }
        }
        Ok(())
    }

    fn arguments_for(
        &mut self,
        name: &Name,
        routine: RoutineId,
        values: Vec<Expr>,
        span: &Span,
    ) -> Lowered<Vec<Expr>> {
        let types = self.parameter_types(routine);
        let is_text = |ty: &Type| *ty == Type::Text;
        if !types.iter().map(is_text).eq(values.iter().map(|value| is_text(&value.ty))) {
            let list = |types: Vec<&Type>| {
                Vec::from_iter(types.iter().map(|ty| if is_text(ty) { "string" } else { "number" }))
                    .join(", ")
            };
            let (wanted, given) =
                (list(types.iter().collect()), list(values.iter().map(|it| &it.ty).collect()));
            let message = match types.len() {
                0 => format!("{name} takes no arguments"),
                count if count == values.len() => format!("{name} takes ({wanted}), not ({given})"),
                _ => format!("{name} takes ({wanted})"),
            };
            return self.error(Code::Arguments, span, message);
        }
        values.into_iter().zip(&types).map(|(value, ty)| self.converted(value, ty, span)).collect()
    }

    fn undefined_call(&mut self, name: &Name, mut values: Vec<Expr>) -> Lowered<Expr> {
        if !self.has_broken("DEF") {
            self.fault(Code::UndefinedFunction, &name.span, format!("{name} is not defined"))?;
        }

        values.retain(|value| value.ty.is_numeric());
        if !self.rules.functions.arguments_come_first || values.iter().all(Expr::is_inert) {
            return Ok(self.failure(Code::UndefinedFunction, self.type_of(name)).naming_type());
        }

        // The arguments may fail first, so they go to a function that does nothing but fail.
        let entry = self.failing_block(Code::UndefinedFunction);
        self.unguarded(entry);
        let (routine, result) = self.new_function(name, entry);
        for value in &values {
            let parameter = self.unit.add_variable("argument", value.ty.clone(), Scope::Routine(routine));
            self.unit[routine].parameters.push(parameter);
        }
        self.unit[routine].blames_caller = self.rules.functions.errors_name_caller;
        Ok(Expr::new(Op::Function(routine), values, result))
    }

    /// Reports the call that closes each cycle of functions. A dialect with recursion drops that again.
    pub(super) fn check_recursion(&mut self) {
        let calls = &self.functions.calls;
        if calls.is_empty() {
            return;
        }

        let mut edges = vec![Vec::new(); self.outline.end().index()];
        calls.iter().for_each(|call| edges[call.caller.index()].push(call.callee.index()));
        for cycle in digraph::components(&edges).into_iter().filter(|it| digraph::is_cycle(&edges, it)) {
            let closing = calls
                .iter()
                .rfind(|call| cycle.contains(&call.caller.index()) && cycle.contains(&call.callee.index()));
            if let Some(InnerCall { line, span, .. }) = closing {
                let message = "this call leads back to the function that makes it";
                self.findings
                    .diagnostics
                    .push(Diagnostic::new(Code::Recursion, span.clone(), message).on_line(*line));
            }
        }
    }
}
