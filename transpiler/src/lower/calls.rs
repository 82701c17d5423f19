//! SUB and CALL. Every variable goes as `&mut` here; `aliases` then decides how it really does.

use super::Findings;
use super::builder::{Lowered, Lowerer};
use super::catalog::{Catalog, Shape};
use super::passed_functions::closure;
use super::variables::Key;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::digraph;
use crate::ir::{
    BlockId, Exit, Expr, Foreign, Op, Relation, RuntimeFn, Scope, Signature, Type, UnitId, VarId,
};
use crate::syntax::ast::{self, ExprKind, Kind, Name};
use std::sync::Arc;

const FILE: Type = Type::Object("Channel");
const FRAME: &str = "subprogram";

impl Lowerer<'_> {
    pub fn declare_parameters(&mut self) {
        let Some((name, parameters)) = self.program.sub else { return };
        self.step = self.outline.kinds().position(|(_, kind)| matches!(kind, Kind::Sub { .. })).unwrap_or(0);
        self.unit.frame = Some(FRAME);
        let span = self.current().span.clone();
        let longest = self.rules.subs.map_or(0, |subs| subs.longest_name);
        if name.chars().count() > longest {
            _ = self.fault(Code::SubName, &span, format!("a SUB's name has at most {longest} characters"));
        } else if self.catalog.find(self.index, name).is_some_and(|first| {
            first != self.index && self.catalog.programs[first].file == self.program.file
        }) {
            let second = Diagnostic::new(Code::Ignored, span, format!("this second SUB {name:?} is ignored"));
            _ = self.report(Diagnostic {
                original: Some("BA051 SECOND DEFINITION OF SUB - DEFINITION IGNORED"),
                ..second
            });
        }
        for parameter in parameters {
            let variable = self
                .parameter(parameter)
                .unwrap_or_else(|_| self.unit.add_hidden("parameter", FILE, Scope::Unit));
            if self.unit.parameters.contains(&variable) {
                _ = self.fault(Code::SecondDef, &parameter.span, "this parameter stands twice");
            }
            self.unit.parameters.push(variable);
        }
        let mut written = parameters.iter();
        self.unit
            .parameters
            .retain(|_| written.next().is_some_and(|it| self.catalog.is_needed(self.index, it)));
    }

    fn parameter(&mut self, parameter: &ast::Expr) -> Lowered<VarId> {
        Ok(match &parameter.kind {
            ExprKind::Array(name, _) => {
                self.variable_for(Key::array(name), |lowerer| Type::array_of(lowerer.type_of(name)))
            }
            ExprKind::Variable(name) => self.variable_for(Key::simple(name), |lowerer| lowerer.type_of(name)),
            ExprKind::Function(name, _) => {
                let variable = self
                    .variable_for(Key::simple(name), |lowerer| lowerer.function_type(lowerer.index, name));
                self.functions.passed.insert(Key::simple(name), variable);
                variable
            }
            _ => {
                let written =
                    if let ExprKind::Channel(number) = &parameter.kind { number } else { parameter };
                let Some(number) = written.constant().map(f64::trunc).filter(|&number| number >= 1.0) else {
                    return self.error(
                        Code::Syntax,
                        &parameter.span,
                        "a file parameter is `#` and a constant from 1 up",
                    );
                };
                let name = format!("file_{number}");
                if let Some(&twin) = self.unit.parameters.iter().find(|&&other| self.unit[other].name == name)
                {
                    return Ok(twin);
                }
                let variable = self.unit.add_hidden(&name, FILE, Scope::Unit);
                self.run(
                    RuntimeFn::function("bind_file").effect(),
                    vec![Expr::whole(number as i64), self.unit.read(variable)],
                );
                variable
            }
        })
    }

    fn function_type(&self, sub: usize, name: &Name) -> Type {
        let of = |is_text| if is_text { Type::Text } else { Type::Number(self.number) };
        Type::Function(Arc::new(Signature {
            parameters: self.catalog.signature(sub, name).into_iter().flatten().map(of).collect(),
            result: self.type_of(name),
        }))
    }

    pub fn call(&mut self, routine: &ast::Expr, args: &[ast::Expr], next: BlockId) -> Lowered {
        let ExprKind::Text(name) = &routine.kind else { return self.computed_call(routine, args, next) };
        if let Some(callee) = self.catalog.find(self.index, name) {
            let span = self.current().span.clone();
            return self.call_program(callee, Expr::text(name), args, Some(&span));
        }
        if self.rules.subs.is_some_and(|subs| name.chars().count() > subs.longest_name && subs.need_library) {
            return self.error(Code::SubName, &routine.span, "no SUB can have so long a name");
        }
        if self.own.calls_system(self, name, args)? {
            return Ok(());
        }
        self.findings.missing.insert(name.clone());
        self.fault(
            Code::MissingRoutine,
            &routine.span,
            format!("no SUB {name:?} is among the files translated together"),
        )?;
        if args.iter().any(|arg| {
            !matches!(Shape::of(arg, self.dialect), Shape::Simple(_) | Shape::Array { text: false, .. })
        }) {
            self.leave(Exit::Fail(Expr::run(RuntimeFn::action("missing_routine"), vec![Expr::text(name)])));
            return Ok(());
        }
        let mut values: Vec<Expr> = Vec::new();
        for arg in args {
            let value = self.variable_argument(arg, calls_functions(args))?;
            // Rust lends a variable only once, so a second mention gets a copy.
            let is_repeated = value.root().is_some_and(|variable| {
                values.iter().any(|earlier| earlier.args[0].root() == Some(variable))
            });
            values.push(if is_repeated { self.temporary("copy", value) } else { value }.mutable());
        }
        self.call_foreign(name, values, ("routine_not_supplied", Some(name.clone())));
        Ok(())
    }

    /// Calls a routine of the user's Rust module. Each way of calling it gets a function of its own.
    pub fn call_foreign(
        &mut self,
        name: &str,
        args: Vec<Expr>,
        until_supplied: (&'static str, Option<String>),
    ) {
        let words: Vec<&str> = name
            .rsplit(['>', '<'])
            .next()
            .unwrap_or(name)
            .split(|c: char| !c.is_ascii_alphanumeric())
            .filter(|word| !word.is_empty())
            .collect();
        let base = ["call"].into_iter().chain(words).collect::<Vec<_>>().join("_").to_lowercase();
        let types: Vec<Type> = args.iter().map(|arg| arg.ty.clone()).collect();
        let mut known = self.catalog.foreign.borrow_mut();
        if !known.contains(&(base.clone(), types.clone())) {
            known.push((base.clone(), types.clone()));
        }
        let variant = known
            .iter()
            .filter(|(other, _)| *other == base)
            .position(|(_, other)| *other == types)
            .unwrap_or(0);
        drop(known);
        let function = if variant == 0 { base } else { format!("{base}_form_{}", variant + 1) };
        self.emit(Expr::new(Op::Foreign(Arc::new(Foreign { function, until_supplied })), args, Type::Unit));
    }

    fn computed_call(&mut self, routine: &ast::Expr, args: &[ast::Expr], next: BlockId) -> Lowered {
        let written = self.text(routine)?;
        let name = self.hidden("routine", Type::Text);
        self.set(name, Expr::call(RuntimeFn::function("routine_name").lends(), vec![written], Type::Text));
        let mut names_of: std::collections::BTreeMap<usize, Vec<String>> = Default::default();
        self.catalog
            .callable(self.index)
            .into_iter()
            .for_each(|(name, callee)| names_of.entry(callee).or_default().push(name));
        for (callee, names) in names_of {
            let tests = names
                .into_iter()
                .map(|known| Expr::compare(Relation::Equal, self.unit.read(name), Expr::text(known)));
            let Some(test) = tests.reduce(|a, b| Expr::logic(false, a, b)) else { continue };
            let (found, others) = (self.new_block(Exit::Goto(next)), self.new_block(Exit::End));
            self.leave(Exit::branch(test, found, others));
            self.within(found, |lowerer| lowerer.call_program(callee, lowerer.unit.read(name), args, None))?;
            self.block = others;
        }
        self.leave(Exit::Fail(Expr::run(RuntimeFn::action("missing_routine"), vec![self.unit.read(name)])));
        Ok(())
    }

    /// A misfit is reported at `span`, if there is one, and is a run-time error where that is tolerated.
    fn call_program(
        &mut self,
        callee: usize,
        name: Expr,
        args: &[ast::Expr],
        span: Option<&Span>,
    ) -> Lowered {
        let parameters = self.catalog.parameters(callee);
        let shapes = |exprs: &[ast::Expr]| {
            exprs.iter().map(|expr| Shape::of(expr, self.dialect)).collect::<Vec<Shape>>()
        };
        let misfit = shapes(parameters)
            .into_iter()
            .zip(shapes(args))
            .zip(args)
            .find(|((wanted, given), _)| wanted != given);
        let fault = match misfit {
            _ if parameters.len() != args.len() => Some((
                "wrong_parameter_count",
                span.cloned(),
                format!("the SUB has {} parameters, and the CALL {} arguments", parameters.len(), args.len()),
                None,
            )),
            Some(((wanted, _), arg)) => Some((
                "wrong_parameter_type",
                span.map(|_| arg.span.clone()),
                format!("the SUB wants {} here", describe(&wanted)),
                Some(original_message(&wanted)),
            )),
            None => None,
        };
        if let Some((failure, span, message, original)) = fault {
            span.map_or(Ok(()), |span| {
                self.report(Diagnostic { original, ..Diagnostic::new(Code::CallArguments, span, message) })
            })?;
            self.leave(Exit::Fail(Expr::run(RuntimeFn::action(failure), vec![name])));
            return Ok(());
        }
        let mut owner = None;
        let mut values = Vec::new();
        let in_steps = calls_functions(args);
        for (arg, parameter) in args.iter().zip(parameters) {
            values.push(match &parameter.kind {
                _ if !self.catalog.is_needed(callee, parameter) => {
                    self.check_unused_function(arg)?;
                    continue;
                }
                ExprKind::Channel(_) if in_steps => {
                    let file = Expr::call(RuntimeFn::action("channel"), vec![self.channel(arg)?], FILE);
                    self.temporary("file", file)
                }
                ExprKind::Channel(_) => {
                    Expr::call(RuntimeFn::action("channel"), vec![self.channel(arg)?], FILE)
                }
                ExprKind::Function(wanted, _) => {
                    self.function_argument(arg, self.function_type(callee, wanted), &mut owner)?
                }
                _ => self.variable_argument(arg, in_steps)?.mutable(),
            });
        }
        let call = Expr::new(Op::Sub(UnitId(callee)), values, Type::Unit);
        match self.catalog.programs[callee].sub {
            Some(_) => self.emit(call),
            None => {
                let name = Expr::text(self.catalog.files[self.catalog.programs[callee].file].stem);
                self.run(RuntimeFn::action(FRAME), vec![name, closure(Vec::new(), call, Type::Handle("_"))])
            }
        }
        Ok(())
    }

    /// The variable or array itself, or the value of anything else.
    ///
    /// `in_steps` computes values and subscripts before the call. A variable that then goes by value
    /// is read after the functions among the arguments have had their chance to change it.
    fn variable_argument(&mut self, arg: &ast::Expr, in_steps: bool) -> Lowered<Expr> {
        match &arg.kind {
            ExprKind::Array(name, _) => self.whole_array(name),
            ExprKind::Variable(_) | ExprKind::Element(..) => {
                let mut place = self.place(arg)?;
                for subscript in
                    place.args.iter_mut().filter(|subscript| in_steps && !subscript.is_constant())
                {
                    *subscript = self.temporary("index", subscript.clone());
                }
                Ok(place)
            }
            _ => {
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
        }
    }

    /// Notes where a CHAIN can lead, and warns if that is nowhere.
    pub fn note_chain(&mut self, name: Option<&str>, span: &Span) {
        let files = self.catalog.chainable(self.index, name);
        if let (Some(name), []) = (name, &files[..]) {
            self.findings.missing.insert(name.to_owned());
            _ = self.fault(
                Code::MissingProgram,
                span,
                format!("no program {name} is among the files translated together"),
            );
        }
        self.findings.chains = true;
        self.findings.chains_to.extend(files);
    }
}

/// Whether computing the arguments calls a function of the user's.
fn calls_functions(args: &[ast::Expr]) -> bool {
    let mut found = false;
    for arg in args.iter().filter(|arg| !matches!(arg.kind, ExprKind::Function(_, None))) {
        arg.walk(&mut |part| found |= matches!(part.kind, ExprKind::Function(..)));
    }
    found
}

fn describe(shape: &Shape) -> &'static str {
    match shape {
        Shape::Simple(false) => "a number",
        Shape::Simple(true) => "a string",
        Shape::Array { text: false, rank: 1 } => "a vector of numbers, as in `A()`",
        Shape::Array { text: false, .. } => "a matrix of numbers, as in `A(,)`",
        Shape::Array { rank: 1, .. } => "a vector of strings, as in `A$()`",
        Shape::Array { .. } => "a matrix of strings, as in `A$(,)`",
        Shape::Function(false) => "a numeric function",
        Shape::Function(true) => "a string function",
        Shape::File => "a file, as in `#1`",
    }
}

fn original_message(shape: &Shape) -> &'static str {
    match shape {
        Shape::Simple(_) => "BA036 SIMPLE VARIABLE INCONSISTENT WITH CALL",
        Shape::Array { .. } => "BA042 DIMENSIONS INCONSISTENT IN SUB CALL",
        Shape::Function(_) => "BA053 FUNCTION EXPECTED IN CALL OR SUB LINE",
        Shape::File => "BA041 PARAMETER TYPE MIS-MATCH",
    }
}

/// Reports the CALL that closes each cycle of SUBs. A dialect with recursion drops that again.
pub fn forbid_recursion(catalog: &Catalog, findings: &mut [Findings]) {
    for cycle in digraph::components(&catalog.calls)
        .into_iter()
        .filter(|component| digraph::is_cycle(&catalog.calls, component))
    {
        let caller = cycle.iter().copied().max().unwrap_or(0);
        if let Some((line, statement, _)) =
            catalog.calls_in(caller).find(|(.., callees)| callees.iter().any(|callee| cycle.contains(callee)))
        {
            let recursion = Diagnostic::new(
                Code::Recursion,
                statement.span.clone(),
                "this CALL leads back to the SUB that makes it",
            )
            .on_line(line);
            let original = (cycle.len() == 1).then_some("BA045 SUBROUTINE CALLING ITSELF");
            findings[catalog.programs[caller].file].diagnostics.push(Diagnostic { original, ..recursion });
        }
    }
}
