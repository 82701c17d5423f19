//! DEF, and calls of the functions that it defines.

use super::builder::{Lowered, Lowerer, Reported};
use super::has_broken;
use super::outline::Step;
use super::variables::Key;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::digraph;
use crate::ir::{
    BlockId, Exit, Expr, Failure, Op, Routine, RoutineId, RoutineKind, RuntimeFn, Scope, Switch, SwitchKind,
    Type, Unit, VarId,
};
use crate::syntax::ast::{self, Kind, Name};
use std::collections::{BTreeMap, HashMap};

#[derive(Default)]
pub struct Functions {
    /// By the step of the DEF.
    pub definitions: BTreeMap<usize, Definition>,
    /// The DEFs of each name. Only where DEF is executed can there be several.
    pub by_name: BTreeMap<Key, Vec<usize>>,
    /// Where it is not certain which DEF holds: the variable that says, and the routine that asks it.
    choosers: BTreeMap<Key, (VarId, RoutineId)>,
    /// The functions that the unit is given as parameters.
    pub passed: HashMap<Key, VarId>,
    /// The DEF whose parameters and locals each step sees.
    scope_of: HashMap<usize, usize>,
    /// Each call that one function makes of another: both DEFs, its line and its span.
    pub calls: Vec<(usize, usize, u32, Span)>,
}

pub struct Definition {
    pub routine: RoutineId,
    private: Vec<(Key, VarId)>,
    has_locals: bool,
    /// The variable that a multi-line function returns.
    result: Option<VarId>,
}

impl Functions {
    pub fn entry_of(&self, step: usize, unit: &Unit) -> Option<BlockId> {
        self.definitions.get(&step).map(|definition| unit[definition.routine].entry)
    }

    /// The variables that say which DEF holds.
    pub fn choices(&self) -> impl Iterator<Item = VarId> {
        self.choosers.values().map(|&(choice, _)| choice)
    }

    pub fn routine_around(&self, step: &Step) -> Option<RoutineId> {
        self.definitions.get(&step.function?).map(|definition| definition.routine)
    }

    pub fn private(&self, step: usize, key: &Key) -> Option<VarId> {
        let private = &self.definitions.get(self.scope_of.get(&step)?)?.private;
        private.iter().find(|(known, _)| known == key).map(|&(_, variable)| variable)
    }
}

impl Lowerer<'_> {
    pub fn declare_functions(&mut self) {
        let outline = self.outline.clone();
        for (index, step) in outline.steps.iter().enumerate() {
            self.step = index;
            if let Kind::Def { name, parameters, locals, body } = step.kind {
                self.declare_function(name, parameters, locals, body.is_none());
            }
            let scope = matches!(step.kind, Kind::Def { .. }).then_some(index).or(step.function);
            self.functions.scope_of.extend(scope.map(|def| (index, def)));
        }
        self.step = 0;
    }

    fn declare_function(&mut self, name: &Name, parameters: &[Name], locals: &[Name], is_multi_line: bool) {
        let key = self.own.key(self, name);
        let earlier = self.functions.by_name.get(&key).map_or(0, Vec::len);
        if (earlier > 0 && !self.rules.interpreted) || self.functions.passed.contains_key(&key) {
            _ = self.fault(Code::SecondDef, &name.span, format!("{name} is defined already"));
        }
        let entry = self.new_block(Exit::Goto(BlockId(self.step + 1)));
        let (routine, result) = self.new_function(name, entry);
        let mut private: Vec<(Key, VarId)> = Vec::new();
        for variable in parameters.iter().chain(locals) {
            let (key, ty) = (self.own.key(self, variable), self.own.type_of(self, variable));
            if private.iter().any(|(other, _)| *other == key) {
                _ = self.fault(
                    Code::SecondDef,
                    &variable.span,
                    format!("{variable} stands twice in this DEF"),
                );
            } else if ty == Type::Text && self.dialect.lines.strict {
                _ = self.fault(Code::TypeMismatch, &variable.span, "a function's parameter is a number");
            }
            private.push((key.clone(), self.private_variable(key, ty, Scope::Routine(routine))));
        }
        self.unit[routine].parameters =
            private.iter().take(parameters.len()).map(|&(_, variable)| variable).collect();
        let result = is_multi_line.then(|| self.unit.add_variable("result", result, Scope::Routine(routine)));
        self.functions
            .definitions
            .insert(self.step, Definition { routine, private, has_locals: !locals.is_empty(), result });
        self.functions.by_name.entry(key).or_default().push(self.step);
    }

    fn new_function(&mut self, name: &Name, entry: BlockId) -> (RoutineId, Type) {
        let result = self.own.type_of(self, name);
        let rust_name =
            name.base.to_lowercase().split('.').filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_")
                + if result == Type::Text { "_str" } else { "" };
        let routine =
            Routine { result: result.clone(), ..Routine::new(RoutineKind::Function(rust_name), entry) };
        (self.unit.add_routine(routine), result)
    }

    pub fn define(&mut self, body: Option<&ast::Expr>) -> Lowered {
        let Kind::Def { name, .. } = self.current().kind else { return Err(Reported) };
        let routine = self.functions.definitions[&self.step].routine;
        if let Some(body) = body {
            let (entry, ty) = (self.unit[routine].entry, self.unit[routine].result.clone());
            self.within(entry, |lowerer| {
                lowerer.own.function_starts(lowerer);
                // This stands if the body has a fault that shows only when the function is called.
                lowerer.leave(Exit::Fail(lowerer.failure(Code::TypeMismatch, Type::Unit)));
                let value = lowerer.expr(body)?;
                lowerer
                    .converted(value, &ty, &body.span)
                    .map(|value| lowerer.leave(Exit::Finish(Some(value))))
            })?;
        }
        let key = self.own.key(self, name);
        if self.interpreted.uncertain_functions.contains(&key) {
            let number =
                self.functions.by_name[&key].iter().position(|&def| def == self.step).unwrap_or(0) + 1;
            let (choice, _) = self.chooser(name)?;
            self.set(choice, Expr::whole(number as i64));
        }
        Ok(())
    }

    /// A function that calls whichever DEF of the name was executed last.
    fn chooser(&mut self, name: &Name) -> Lowered<(VarId, RoutineId)> {
        let key = self.own.key(self, name);
        if let Some(&chooser) = self.functions.choosers.get(&key) {
            return Ok(chooser);
        }
        let routines: Vec<RoutineId> =
            self.functions.by_name[&key].iter().map(|def| self.functions.definitions[def].routine).collect();
        let types = |routine: RoutineId| {
            self.unit[routine].parameters.iter().map(|&id| self.unit[id].ty.clone()).collect::<Vec<Type>>()
        };
        let parameter_types = types(routines[0]);
        if routines.iter().any(|&routine| types(routine) != parameter_types) {
            return self.error(
                Code::SecondDef,
                &name.span,
                format!("the DEFs of {name} have different parameters"),
            );
        }
        let entry = self.unit.add_beside(self.unit[routines[0]].entry, Vec::new(), Exit::End);
        let (routine, result) = self.new_function(name, entry);
        let parameters: Vec<VarId> = parameter_types
            .into_iter()
            .zip('a'..)
            .map(|(ty, letter)| self.unit.add_variable(&letter.to_string(), ty, Scope::Routine(routine)))
            .collect();
        let mut cases = Vec::new();
        for (number, defined) in (1..).zip(routines) {
            if let RoutineKind::Function(name) = &mut self.unit[defined].kind {
                name.push_str(&format!("_def_{number}"));
            }
            let call = Expr::new(
                Op::Function(defined),
                parameters.iter().map(|&id| self.unit.read(id)).collect(),
                result.clone(),
            );
            cases.push((number, self.unit.add_beside(entry, Vec::new(), Exit::Finish(Some(call)))));
        }
        let choice = self.unit.add_hidden(
            &format!("{}_def", key.base.to_lowercase().replace('.', "")),
            Type::Integer,
            Scope::Unit,
        );
        let undefined =
            Exit::Fail(self.failure(Code::UndefinedFunction, Type::Unit).on_line(self.unit[entry].line));
        let default = self.unit.add_beside(entry, Vec::new(), undefined);
        self.unit[entry].exit = Exit::Switch(Switch {
            selector: self.unit.read(choice),
            cases,
            default,
            kind: SwitchKind::Written,
        });
        self.unit[routine].parameters = parameters;
        self.functions.choosers.insert(key, (choice, routine));
        Ok((choice, routine))
    }

    pub fn end_function(&mut self) {
        let result = self.current().function.and_then(|def| self.functions.definitions.get(&def)?.result);
        self.leave(result.map_or(Exit::End, |result| Exit::Finish(Some(self.unit.read(result)))));
    }

    fn own_result(&self, name: &Name) -> Option<VarId> {
        let def = self.current().function?;
        self.functions.definitions.get(&def)?.result.filter(|_| {
            self.functions.by_name.get(&Key::simple(name)).is_some_and(|defs| defs.contains(&def))
        })
    }

    pub fn result_variable(&mut self, name: &Name) -> Lowered<Expr> {
        if let Some(result) = self.own_result(name) {
            return Ok(self.unit.read(result));
        }
        let original =
            self.current().function.map(|_| "BA037 FUNCTION ASSIGNMENT DOES NOT MATCH FUNCTION NAME");
        let outside = Diagnostic::new(
            Code::ResultOutsideFunction,
            name.span.clone(),
            format!("this is not inside the definition of {name}"),
        );
        self.report(Diagnostic { original, ..outside }).and(Err(Reported))
    }

    pub fn function_call(&mut self, name: &Name, args: Option<&[ast::Expr]>, span: &Span) -> Lowered<Expr> {
        if let (None, Some(result), true) = (args, self.own_result(name), self.rules.name_reads_result) {
            return Ok(self.unit.read(result));
        }
        let values = args
            .unwrap_or_default()
            .iter()
            .map(|argument| self.expr(argument))
            .collect::<Lowered<Vec<Expr>>>()?;
        self.call_function(name, values, span)
    }

    pub fn call_function(&mut self, name: &Name, values: Vec<Expr>, span: &Span) -> Lowered<Expr> {
        let (key, result) = (self.own.key(self, name), self.own.type_of(self, name));
        if let Some(&parameter) = self.functions.passed.get(&key) {
            let values: Vec<Expr> = values.into_iter().map(|value| self.as_number(value)).collect();
            let fits = matches!(&self.unit[parameter].ty, Type::Function(signature) if signature.parameters.iter().eq(values.iter().map(|value| &value.ty)));
            return if fits {
                Ok(Expr::new(Op::Passed(parameter), values, result))
            } else {
                self.unfit_function(name, Failure::Fails, result)
            };
        }
        let Some(defs) = self.functions.by_name.get(&key).cloned() else {
            if !has_broken(self.file.text, &self.program.lines, "DEF") {
                self.fault(Code::UndefinedFunction, &name.span, format!("{name} is not defined"))?;
            }
            if self.own.seeks_function_first()
                || values.iter().all(|value| value.is_inert() || !value.ty.is_numeric())
            {
                return Ok(any_value(self.failure(Code::UndefinedFunction, result)));
            }
            return Ok(self.undefined_call(name, values));
        };
        if defs[0] > self.step {
            self.fault(Code::DeclarationOrder, &name.span, format!("{name} is used before its DEF"))?;
            if self.functions.definitions[&defs[0]].has_locals {
                self.fault(
                    Code::DefAfterUse,
                    &name.span,
                    format!("{name} has local variables, and is used before its DEF"),
                )?;
            }
        }
        if let Some(&caller) = self.functions.scope_of.get(&self.step) {
            let line = self.line();
            self.functions.calls.extend(defs.iter().map(|&def| (caller, def, line, span.clone())));
        }
        let routine = if self.interpreted.uncertain_functions.contains(&key) {
            self.chooser(name)?.1
        } else {
            self.functions.definitions[&defs[0]].routine
        };
        let types: Vec<Type> =
            self.unit[routine].parameters.iter().map(|&parameter| self.unit[parameter].ty.clone()).collect();
        if types.len() != values.len()
            || types.iter().zip(&values).any(|(ty, value)| (*ty == Type::Text) != (value.ty == Type::Text))
        {
            let wanted: Vec<&str> =
                types.iter().map(|ty| if *ty == Type::Text { "string" } else { "number" }).collect();
            let wanted = if wanted.is_empty() {
                "no arguments".to_owned()
            } else {
                format!("({})", wanted.join(", "))
            };
            return self.error(Code::Arguments, span, format!("{name} takes {wanted}"));
        }
        let values = values
            .into_iter()
            .zip(&types)
            .map(|(value, ty)| self.converted(value, ty, span))
            .collect::<Lowered<_>>()?;
        self.unit[routine].blames_caller = self.rules.interpreted;
        Ok(Expr::new(Op::Function(routine), values, result))
    }

    /// A call that evaluates its numeric arguments, and then finds no function.
    fn undefined_call(&mut self, name: &Name, mut values: Vec<Expr>) -> Expr {
        values.retain(|value| value.ty.is_numeric());
        let entry = self.failing_block(Code::UndefinedFunction);
        self.unguarded(entry);
        let (routine, result) = self.new_function(name, entry);
        for value in &values {
            let parameter = self.unit.add_variable("argument", value.ty.clone(), Scope::Routine(routine));
            self.unit[routine].parameters.push(parameter);
        }
        self.unit[routine].blames_caller = self.rules.interpreted;
        Expr::new(Op::Function(routine), values, result)
    }

    /// A passed function that is used with other arguments than it has.
    pub fn unfit_function(&mut self, name: &Name, failure: Failure, ty: Type) -> Lowered<Expr> {
        let unfit = Diagnostic::new(
            Code::CallArguments,
            name.span.clone(),
            format!("{name} is used with other arguments than it takes"),
        );
        self.report(Diagnostic { original: Some("BA041 PARAMETER TYPE MIS-MATCH"), ..unfit })?;
        Ok(any_value(Expr::call(
            RuntimeFn::action("wrong_function_arguments").failure(failure),
            Vec::new(),
            ty,
        )))
    }

    /// Which DEFs call which, by their steps.
    pub fn function_graph(&self) -> Vec<Vec<usize>> {
        let mut edges = vec![Vec::new(); self.outline.end()];
        self.functions.calls.iter().for_each(|&(caller, callee, ..)| edges[caller].push(callee));
        edges
    }

    pub fn check_recursion(&mut self) {
        if self.functions.calls.is_empty() {
            return;
        }
        let edges = self.function_graph();
        for cycle in
            digraph::components(&edges).into_iter().filter(|component| digraph::is_cycle(&edges, component))
        {
            let closing = self
                .functions
                .calls
                .iter()
                .rfind(|(caller, callee, ..)| cycle.contains(caller) && cycle.contains(callee));
            if let Some((.., line, span)) = closing {
                self.findings.diagnostics.push(
                    Diagnostic::new(
                        Code::Recursion,
                        span.clone(),
                        "this call leads back to the function that makes it",
                    )
                    .on_line(*line),
                );
            }
        }
    }
}

/// A failing call stands for a value of any type, which rustc cannot always infer.
fn any_value(mut failure: Expr) -> Expr {
    if let Op::Runtime(runtime_fn) = &mut failure.op {
        runtime_fn.names_type = true;
    }
    failure
}
