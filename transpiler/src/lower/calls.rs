//! SUB and CALL. Every variable goes as `&mut` here; `aliases` then decides how it really does.

use super::Findings;
use super::builder::{Lowered, Lowerer, Reported};
use super::catalog::{Catalog, Shape};
use super::outline::StepId;
use super::passed_functions::closure;
use super::rules::SubRules;
use super::variables::Key;
use crate::diagnostic::{Case, Code, Diagnostic, Span};
use crate::digraph;
use crate::ir::{Expr, Foreign, Op, RuntimeFn, Scope, Signature, Sort, Type, UnitId, VarId};
use crate::syntax::ast::{self, ExprKind, Kind, Name};
use std::collections::HashMap;
use std::sync::Arc;

impl SubRules {
    /// The type of a file parameter.
    fn file_type(&self) -> Type {
        let Sort::Named(name) = self.channel.types.result else { unreachable!("`channel` gives a file") };
        Type::Object(name)
    }
}

/// The SUB's side.
impl Lowerer<'_> {
    pub(super) fn declare_parameters(&mut self) {
        let (Some((name, parameters)), Some(subs)) = (self.program.sub, &self.rules.subs) else { return };
        let heading = self.outline.kinds().find(|(_, kind)| matches!(kind, Kind::Sub { .. }));
        self.step = heading.map_or(StepId::FIRST, |(step, _)| step);
        self.unit.frame = Some(subs.frame.name);
        _ = self.check_sub_name(name, subs.longest_name);

        let (mut declared, mut files) = (Vec::new(), HashMap::new());
        for parameter in parameters {
            let variable = self.parameter(parameter, subs, &mut files);
            let variable =
                variable.unwrap_or_else(|_| self.unit.add_hidden("parameter", subs.file_type(), Scope::Unit));
            if declared.contains(&variable) {
                _ = self.fault(Code::SecondDef, &parameter.span, "this parameter stands twice");
            }

            declared.push(variable);
            if self.catalog.is_needed(self.index, parameter) {
                self.unit.parameters.push(variable);
            }
        }
    }

    fn check_sub_name(&mut self, name: &str, longest: usize) -> Lowered {
        if name.chars().count() > longest {
            return self.fault(
                Code::SubName,
                &self.span(),
                format!("a SUB's name has at most {longest} characters"),
            );
        }

        let is_twin =
            |first: usize| first != self.index && self.catalog.programs[first].file == self.program.file;
        if self.catalog.find(self.index, name).is_some_and(is_twin) {
            let second =
                Diagnostic::new(Code::Ignored, self.span(), format!("this second SUB {name:?} is ignored"));
            self.report(second.in_case(Case::SecondSub))?;
        }
        Ok(())
    }

    /// `files` has the file parameters so far, by their numbers.
    fn parameter(
        &mut self,
        parameter: &ast::Expr,
        subs: &SubRules,
        files: &mut HashMap<i64, VarId>,
    ) -> Lowered<VarId> {
        let written = match &parameter.kind {
            ExprKind::Array(name, _) => {
                return Ok(self.variable_for(Key::array(name), Type::array_of(self.type_of(name))));
            }
            ExprKind::Variable(name) => return Ok(self.variable_for(Key::simple(name), self.type_of(name))),
            ExprKind::Function(name, _) => {
                let variable = self.variable_for(Key::simple(name), self.function_type(self.index, name));
                self.functions.passed.insert(Key::simple(name), variable);
                return Ok(variable);
            }
            ExprKind::Channel(number) => number,
            _ => parameter,
        };

        let Some(number) = written.constant().map(|number| number as i64).filter(|&number| number >= 1)
        else {
            return self.error(
                Code::Syntax,
                &parameter.span,
                "a file parameter is `#` and a constant from 1 up",
            );
        };
        Ok(*files.entry(number).or_insert_with(|| {
            let file = self.unit.add_hidden(&format!("file_{number}"), subs.file_type(), Scope::Unit);
            self.emit(subs.bind_file.call([Expr::whole(number), self.unit.read(file)]));
            file
        }))
    }

    fn function_type(&self, sub: usize, name: &Name) -> Type {
        let of = |is_text| if is_text { Type::Text } else { self.number_type() };
        let parameters = self.catalog.signature(sub, name).into_iter().flatten().map(of).collect();
        Type::Function(Arc::new(Signature { parameters, result: self.type_of(name) }))
    }
}

/// The caller's side.
impl Lowerer<'_> {
    pub(super) fn call(&mut self, routine: &ast::Expr, args: &[ast::Expr]) -> Lowered {
        let Some(name) = routine.literal() else { return self.not_in_dialect() };
        if let Some(callee) = self.catalog.find(self.index, name) {
            return self.call_program(callee, Expr::text(name), args, Some(self.span()));
        }

        self.report_missing_sub(name, &routine.span)?;
        self.fail_for(Code::MissingRoutine);
        Ok(())
    }

    pub fn report_missing_sub(&mut self, name: &str, span: &Span) -> Lowered {
        self.findings.missing.insert(name.to_owned());
        self.fault(
            Code::MissingRoutine,
            span,
            format!("no SUB {name:?} is among the files translated together"),
        )
    }

    /// Calls a routine of the user's Rust module. Each way of calling it gets a function of its own.
    /// Until the user writes that, it calls `stand_in`, with any `argument`.
    pub fn call_foreign(
        &mut self,
        name: &str,
        args: Vec<Expr>,
        stand_in: RuntimeFn,
        argument: Option<String>,
    ) {
        let words = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
        let base = ["call"].into_iter().chain(words).collect::<Vec<_>>().join("_").to_lowercase();

        let function = match self.catalog.foreign_form(&base, args.iter().map(|arg| arg.ty.clone()).collect())
        {
            0 => base,
            earlier => format!("{base}_form_{}", earlier + 1),
        };
        let routine = Foreign { function, until_supplied: (stand_in.name, argument) };
        self.emit(Expr::new(Op::Foreign(Arc::new(routine)), args, Type::Unit));
    }

    /// A misfit is reported at `span`, if there is one, and is a run-time error where that is tolerated.
    pub fn call_program(
        &mut self,
        callee: usize,
        name: Expr,
        args: &[ast::Expr],
        span: Option<Span>,
    ) -> Lowered {
        let subs = self.rules.subs.as_ref().ok_or(Reported)?;
        let parameters = self.catalog.parameters(callee);
        if let Some(misfit) = self.misfit(parameters, args, span.clone().unwrap_or_default()) {
            if span.is_some() {
                self.report(misfit)?;
            }
            let errors = subs.misfits.ok_or(Reported)?;
            let error = if parameters.len() == args.len() { errors.kind } else { errors.count };
            self.leave_by(error.call([name]));
            return Ok(());
        }

        let call = Expr::new(Op::Sub(UnitId::new(callee)), self.arguments(callee, args, subs)?, Type::Unit);
        let program = &self.catalog.programs[callee];
        if program.sub.is_some() {
            self.emit(call);
        } else {
            // A SUB opens its own frame, but a main program does not expect to be called.
            let name = Expr::text(self.catalog.files[program.file].stem);
            self.emit(subs.frame.call([name, closure(Vec::new(), call, Type::Inferred)]));
        }
        Ok(())
    }

    fn misfit(&self, parameters: &[ast::Expr], args: &[ast::Expr], call: Span) -> Option<Diagnostic> {
        if parameters.len() != args.len() {
            let message =
                format!("the SUB has {} parameters, and the CALL {} arguments", parameters.len(), args.len());
            return Some(Diagnostic::new(Code::CallArguments, call, message));
        }

        let shape = |expr| Shape::of(expr, self.rules.grammar);
        let (wanted, arg) =
            parameters.iter().map(shape).zip(args).find(|(wanted, arg)| *wanted != shape(arg))?;
        let (description, case) = describe(&wanted);
        let message = format!("the SUB wants {description} here");
        Some(Diagnostic::new(Code::CallArguments, arg.span.clone(), message).in_case(case))
    }

    fn arguments(&mut self, callee: usize, args: &[ast::Expr], subs: &SubRules) -> Lowered<Vec<Expr>> {
        let in_steps = calls_functions(args);
        let (mut values, mut owner) = (Vec::new(), None);
        for (arg, parameter) in args.iter().zip(self.catalog.parameters(callee)) {
            if !self.catalog.is_needed(callee, parameter) {
                self.check_unused_function(arg)?;
                continue;
            }

            values.push(match &parameter.kind {
                ExprKind::Channel(_) => {
                    let file = subs.channel.call_giving([self.channel(arg)?], subs.file_type());
                    if in_steps { self.temporary("file", file) } else { file }
                }
                ExprKind::Function(wanted, _) => {
                    self.function_argument(arg, self.function_type(callee, wanted), &mut owner)?
                }
                _ => self.variable_argument(arg, in_steps)?.mutable(),
            });
        }
        Ok(values)
    }

    /// The variable or array itself, or the value of anything else.
    ///
    /// `in_steps` computes values and subscripts before the call. A variable that then goes by value
    /// is read after the functions among the arguments have had their chance to change it.
    pub fn variable_argument(&mut self, arg: &ast::Expr, in_steps: bool) -> Lowered<Expr> {
        if let ExprKind::Array(name, _) = &arg.kind {
            return self.whole_array(name);
        }
        if arg.name().is_some() {
            let mut places = [self.place(arg)?];
            if in_steps {
                self.fix_subscripts(&mut places);
            }
            let [place] = places;
            return Ok(place);
        }

        let value = self.expr(arg).map(|value| self.as_number(value))?;
        let is_copied = value.root().is_some() || (in_steps && !value.is_constant());
        if !is_copied {
            return Ok(value);
        }
        // Unlike a temporary, this can become `Shared`.
        let copy = self.hidden("copy", value.ty.clone());
        self.set(copy, value);
        Ok(self.unit.read(copy))
    }

    /// Notes where a CHAIN can lead, and warns if that is nowhere. Without a name it can lead anywhere.
    pub fn note_chain(&mut self, name: Option<&str>, span: &Span) {
        self.note_chain_to(self.catalog.chainable(self.index, name), name, span);
    }

    /// The same, where the dialect has found the `files` itself.
    pub fn note_chain_to(&mut self, files: Vec<usize>, name: Option<&str>, span: &Span) {
        if let (Some(name), []) = (name, &files[..]) {
            self.findings.missing.insert(name.to_owned());
            let message = format!("no program {name} is among the files translated together");
            _ = self.fault(Code::MissingProgram, span, message);
        }
        self.findings.chains = true;
        self.findings.chains_to.extend(files);
    }
}

/// Whether computing the arguments calls a function of the user's. One that is passed is not called.
pub fn calls_functions(args: &[ast::Expr]) -> bool {
    let mut computed = args.iter().filter(|arg| !matches!(arg.kind, ExprKind::Function(_, None)));
    computed.any(|arg| arg.any(|part| part.called().is_some()))
}

fn describe(shape: &Shape) -> (&'static str, Case) {
    match shape {
        Shape::Simple { text: false } => ("a number", Case::WantsSimpleVariable),
        Shape::Simple { text: true } => ("a string", Case::WantsSimpleVariable),
        Shape::Array { text: false, rank: 1 } => ("a vector of numbers, as in `A()`", Case::WantsArray),
        Shape::Array { text: false, .. } => ("a matrix of numbers, as in `A(,)`", Case::WantsArray),
        Shape::Array { rank: 1, .. } => ("a vector of strings, as in `A$()`", Case::WantsArray),
        Shape::Array { .. } => ("a matrix of strings, as in `A$(,)`", Case::WantsArray),
        Shape::Function { text: false } => ("a numeric function", Case::WantsFunction),
        Shape::Function { text: true } => ("a string function", Case::WantsFunction),
        Shape::File => ("a file, as in `#1`", Case::WantsFile),
    }
}

/// Reports the CALL that closes each cycle of SUBs. A dialect with recursion drops that again.
pub(super) fn forbid_recursion(catalog: &Catalog, findings: &mut [Findings]) {
    let graph = &catalog.calls;
    for cycle in
        digraph::components(graph).into_iter().filter(|component| digraph::is_cycle(graph, component))
    {
        let caller = cycle.iter().copied().max().unwrap_or(0);
        let closing =
            catalog.calls_in(caller).find(|call| call.callees.iter().any(|callee| cycle.contains(callee)));
        let Some(call) = closing else { continue };

        let message = "this CALL leads back to the SUB that makes it";
        let mut recursion = Diagnostic::new(Code::Recursion, call.span.clone(), message).on_line(call.line);
        recursion.case = (cycle.len() == 1).then_some(Case::SubCallsItself);
        findings[catalog.programs[caller].file].diagnostics.push(recursion);
    }
}
