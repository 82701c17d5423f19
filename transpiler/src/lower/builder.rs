//! The state of lowering one program, and the means to add to its graph.

use super::arrays::ArrayTable;
use super::catalog::Catalog;
use super::data::Pools;
use super::functions::Functions;
use super::interpreted::Interpreted;
use super::loops::LoopTable;
use super::outline::{Outline, Step};
use super::programs::Program;
use super::variables::VariableTable;
use super::{Findings, Options, SourceFile, own};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::dialect::{Dialect, Semantics};
use crate::ir::{
    Block, BlockId, Exit, Expr, NumberType, Op, Routine, RoutineKind, RuntimeFn, Scope, Type, Unit, VarId,
};
use crate::syntax::ast::Kind;
use std::collections::HashSet;
use std::rc::Rc;

/// An error has been recorded, and the statement is given up.
pub struct Reported;

pub type Lowered<T = ()> = Result<T, Reported>;

pub struct Lowerer<'a> {
    pub file: &'a SourceFile<'a>,
    pub program: &'a Program<'a>,
    /// Its place in the catalog.
    pub index: usize,
    pub catalog: &'a Catalog<'a>,
    pub dialect: &'static Dialect,
    pub rules: &'static Semantics,
    pub options: Options,
    pub number: &'static NumberType,
    pub outline: Rc<Outline<'a>>,
    pub findings: &'a mut Findings,
    pub unit: Unit,

    /// The step being lowered, and the block that gets its code. Step `n` starts in block `n`.
    pub step: usize,
    pub block: BlockId,
    /// Runs before the first step.
    pub prologue: BlockId,
    /// The steps that a jump leads back to.
    pub loop_heads: HashSet<usize>,

    pub variables: VariableTable,
    pub arrays: ArrayTable,
    pub functions: Functions,
    pub loops: LoopTable,
    pub pools: Pools,
    pub own: &'static dyn own::Own,
    /// What is known of the program's paths, in a dialect whose interpreter followed them.
    pub interpreted: Interpreted,
}

impl<'a> Lowerer<'a> {
    pub fn new(
        file: &'a SourceFile<'a>,
        program: &'a Program<'a>,
        index: usize,
        catalog: &'a Catalog<'a>,
        options: Options,
        findings: &'a mut Findings,
    ) -> Self {
        let outline = Rc::new(Outline::new(program, &mut findings.diagnostics));
        let rules = &file.dialect.semantics;
        let name = program.sub.map_or(file.stem, |(name, _)| name).to_owned();
        let mut unit = Unit { name, file: program.file, is_main: program.sub.is_none(), ..Unit::default() };
        let block = |order, line, exit| Block { statements: Vec::new(), exit, line, order, source: None };
        for (order, step) in outline.steps.iter().enumerate() {
            unit.add_block(block(order, step.line.number, Exit::Goto(BlockId(step.next))));
        }
        let line_of = |step: Option<&Step>| step.map_or(0, |step| step.line.number);
        unit.add_block(block(outline.end(), line_of(outline.steps.last()), Exit::End));
        let prologue = unit.add_block(block(0, line_of(outline.steps.first()), Exit::Goto(BlockId(0))));
        unit.add_routine(Routine::new(RoutineKind::Body, prologue));
        let number =
            rules.extended.filter(|_| file.extended_precision).map_or(rules.number, |(number, _)| number);
        Self {
            file,
            program,
            index,
            catalog,
            dialect: file.dialect,
            rules,
            options,
            number,
            outline,
            findings,
            unit,
            step: 0,
            block: prologue,
            prologue,
            loop_heads: HashSet::new(),
            variables: VariableTable::default(),
            arrays: ArrayTable::default(),
            functions: Functions::default(),
            loops: LoopTable::default(),
            pools: Pools::default(),
            own: own::of(rules.statements),
            interpreted: Interpreted::default(),
        }
    }

    pub fn lower(mut self) -> Unit {
        if self.outline.steps.is_empty() {
            return self.unit;
        }
        self.find_loop_heads();
        self.follow_paths();
        self.own.prepare(&mut self);
        self.declare_parameters();
        self.declare_arrays();
        self.declare_functions();
        self.collect_data();
        self.pair_loops();
        self.start_clock();
        if let Some(cards) = self.file.input.filter(|_| self.unit.is_main) {
            self.run(
                RuntimeFn::function("cards").effect(),
                vec![Expr::slice(cards.iter().map(Expr::text).collect())],
            );
        }
        self.own.begin(&mut self);
        for step in 0..self.outline.end() {
            self.lower_step(step);
        }
        self.place_remarks();
        self.check_recursion();
        self.finish_traps();
        self.own.finish(&mut self);
        self.name_variables();
        self.unit
    }

    fn lower_step(&mut self, step: usize) {
        (self.step, self.block) = (step, BlockId(step));
        let first_new_block = self.unit.blocks.len();
        let Step { kind, next, ref span, .. } = self.outline.clone().steps[step];
        self.poll();
        let outcome = self.statement(kind, BlockId(next)).or_else(|Reported| self.fail_when_reached(kind));
        self.unit[BlockId(step)].statements.shrink_to_fit();
        if outcome.is_ok() {
            self.guard_step(first_new_block);
        }
        let is_bare_line_number =
            |span: &Span| self.file.text.as_str()[span.clone()].starts_with(|c: char| c.is_ascii_digit());
        if is_worth_quoting(kind) && !is_bare_line_number(span) {
            let text = match kind {
                Kind::If { then, .. }
                    if let Some(first) = then.first().filter(|first| !is_bare_line_number(&first.span)) =>
                {
                    &self.file.text.as_str()[span.start..first.span.start]
                }
                _ => &self.file.text.as_str()[span.clone()],
            };
            let holder = self.functions.entry_of(step, &self.unit).unwrap_or(BlockId(step));
            self.unit[holder].source = Some(format!("{} {}", self.line(), text.trim()));
        }
    }

    /// Turns a statement that could not be lowered into an error, if its fault is one that is tolerated.
    fn fail_when_reached(&mut self, kind: &Kind) -> Lowered {
        let code = self.findings.diagnostics.last().map(|last| last.code);
        let code = code.filter(|code| self.dialect.tolerates.contains(code)).ok_or(Reported)?;
        if !matches!(kind, Kind::Def { .. }) {
            self.block = BlockId(self.step);
            self.unit[self.block].statements.clear();
            self.leave(Exit::Fail(self.failure(code, Type::Unit)));
        }
        Ok(())
    }

    /// Gives each remark to the statement that it is about.
    fn place_remarks(&mut self) {
        let outline = self.outline.clone();
        let targets: HashSet<u32> =
            outline.kinds().flat_map(|(_, kind)| kind.targets()).map(|target| target.line).collect();
        let mut waiting: Vec<Expr> = Vec::new();
        let mut named_line = None;
        for (index, step) in outline.steps.iter().enumerate() {
            let remark =
                |text: &String| Expr::leaf(Op::Remark(text.clone()), Type::Unit).on_line(step.line.number);
            if step.starts_line {
                for statement in step.line.all_statements() {
                    waiting.extend(if let Kind::Remark(text) = &statement.kind {
                        Some(remark(text))
                    } else {
                        None
                    });
                }
                waiting.extend(step.line.comments.iter().map(remark));
                named_line = Some(step.line.number).filter(|line| targets.contains(line)).or(named_line);
            }
            if matches!(step.kind, Kind::Remark(_) | Kind::Sub { .. }) && index + 1 < outline.end() {
                continue;
            }
            let is_blank = |remark: &Expr| matches!(&remark.op, Op::Remark(text) if text.trim().is_empty());
            while waiting.pop_if(|last| is_blank(last)).is_some() {}
            let is_first = outline.steps[..index]
                .iter()
                .rev()
                .all(|earlier| matches!(earlier.kind, Kind::Remark(_) | Kind::Sub { .. }));
            let holder = self.functions.entry_of(index, &self.unit).unwrap_or(BlockId(index));
            let heads_program =
                is_first && (holder != BlockId(index) || !self.unit[self.prologue].statements.is_empty());
            let block = &mut self.unit[if heads_program { self.prologue } else { holder }];
            block.statements.splice(0..0, waiting.drain(..).skip_while(is_blank));
            block.line = named_line.take().unwrap_or(block.line);
        }
    }

    pub fn current(&self) -> &Step<'a> {
        &self.outline.steps[self.step]
    }

    pub fn line(&self) -> u32 {
        self.current().line.number
    }

    pub fn emit(&mut self, statement: Expr) {
        let statement = statement.on_line(self.line());
        self.unit[self.block].statements.push(statement);
    }

    pub fn run(&mut self, runtime_fn: RuntimeFn, args: Vec<Expr>) {
        self.emit(Expr::run(runtime_fn, args));
    }

    /// Ends the present block.
    pub fn leave(&mut self, mut exit: Exit) {
        let line = self.line();
        exit.operands_mut().iter_mut().for_each(|operand| *operand = operand.take().on_line(line));
        self.unit[self.block].exit = exit;
    }

    /// A block of the present step, with no statements yet.
    pub fn new_block(&mut self, exit: Exit) -> BlockId {
        let block = self.unit.add_beside(BlockId(self.step), Vec::new(), Exit::End);
        self.within(block, |lowerer| lowerer.leave(exit));
        block
    }

    /// Ends the present block, and gives a new one that takes over its exit.
    pub fn next_block(&mut self) -> BlockId {
        let rest = self.new_block(self.unit[self.block].exit.clone());
        self.leave(Exit::Goto(rest));
        rest
    }

    pub fn within<T>(&mut self, block: BlockId, build: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.block, block);
        let built = build(self);
        self.block = outer;
        built
    }

    /// Does what `build` adds only if the condition holds, and then goes on.
    pub fn when(&mut self, condition: Expr, build: impl FnOnce(&mut Self)) {
        let rest = self.next_block();
        let guarded = self.new_block(Exit::Goto(rest));
        self.leave(Exit::branch(condition, guarded, rest));
        self.within(guarded, build);
        self.block = rest;
    }

    /// Evaluates `value` now, and gives an expression for the result.
    pub fn temporary(&mut self, name: &str, value: Expr) -> Expr {
        if value.is_constant() {
            return value;
        }
        let (variable, range) = (self.unit.add_hidden(name, value.ty.clone(), Scope::Temporary), value.range);
        self.emit(self.unit.assign(variable, value));
        self.unit.read(variable).in_range(range)
    }

    /// A variable of our own that lasts from one statement to another.
    pub fn hidden(&mut self, name: &str, ty: Type) -> VarId {
        let scope = self.functions.routine_around(self.current()).map_or(Scope::Unit, Scope::Routine);
        self.unit.add_hidden(name, ty, scope)
    }

    pub fn set(&mut self, variable: VarId, value: Expr) {
        self.emit(self.unit.assign(variable, value));
    }

    /// Records a fault. It is an `Err` unless the dialect lets the program run with it.
    pub fn report(&mut self, diagnostic: Diagnostic) -> Lowered {
        let diagnostic = Diagnostic { line: diagnostic.line.or(Some(self.line())), ..diagnostic };
        let is_error = self.dialect.judge(diagnostic.clone()).is_some_and(|judged| judged.is_error());
        self.findings.diagnostics.push(diagnostic);
        if is_error { Err(Reported) } else { Ok(()) }
    }

    pub fn fault(&mut self, code: Code, span: &Span, message: impl Into<String>) -> Lowered {
        self.report(Diagnostic::new(code, span.clone(), message))
    }

    /// Records a fault after which the statement cannot be lowered.
    pub fn error<T>(&mut self, code: Code, span: &Span, message: impl Into<String>) -> Lowered<T> {
        self.fault(code, span, message).and(Err(Reported))
    }

    /// The run-time error for a fault that the dialect tolerates.
    pub fn failure(&self, code: Code, ty: Type) -> Expr {
        let known = self.rules.failures.iter().find(|(known, _)| *known == code);
        match known {
            Some((_, name)) => Expr::call(RuntimeFn::action(name), Vec::new(), ty),
            None => Expr::call(crate::ir::common::BROKEN_LINE, vec![Expr::text(code.title())], ty),
        }
    }

    pub fn failing_block(&mut self, code: Code) -> BlockId {
        self.new_block(Exit::Fail(self.failure(code, Type::Unit)))
    }

    /// Whether the statement may start another process. If not, it becomes an error that says why.
    pub fn may_start_process(&mut self, what: &str) -> bool {
        if !self.options.allow_system {
            let span = self.current().span.clone();
            _ = self.fault(Code::NeedsAllowSystem, &span, format!("{what} starts another process"));
            self.leave(Exit::Fail(Expr::run(
                RuntimeFn::action("needs_allow_system"),
                vec![Expr::text(what)],
            )));
        }
        self.options.allow_system
    }
}

/// Whether a reader would miss the statement if it were dropped as unreachable.
fn is_worth_quoting(kind: &Kind) -> bool {
    !matches!(
        kind,
        Kind::Remark(_)
            | Kind::OptionCard(_)
            | Kind::Data { .. }
            | Kind::Dim(_)
            | Kind::OptionBase(_)
            | Kind::End
            | Kind::Stop
            | Kind::Return
            | Kind::FnEnd
            | Kind::Sub { .. }
            | Kind::SubEnd
            | Kind::Time(_)
            | Kind::Files(_)
            | Kind::Library
    )
}
