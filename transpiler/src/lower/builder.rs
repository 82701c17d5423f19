//! The state of lowering one program, and the means to add to its graph.

use super::arrays::ArrayTable;
use super::catalog::Catalog;
use super::data::Pools;
use super::functions::FunctionTable;
use super::hooks::DialectLowering;
use super::interpreted::Interpreted;
use super::loops::LoopTable;
use super::outline::{Outline, Step, StepId};
use super::programs::Program;
use super::rules::Semantics;
use super::variables::VariableTable;
use super::{Detail, Findings, Options, SourceFile};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::ir::{
    Block, BlockId, Exit, Expr, NumberType, PlainPrint, Routine, RoutineKind, RuntimeFn, Scope, Type, Unit,
    VarId, common, unmark_print,
};
use crate::syntax::ast::Kind;
use crate::syntax::fitted;
use std::any::Any;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

/// An error has been recorded, and the statement is given up.
pub struct Reported;

pub type Lowered<T = ()> = Result<T, Reported>;

/// What a hidden variable is for, where a later step of the lowering has to know.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// The limit or the step of a FOR.
    LoopBound,
    /// A condition or a selector that is computed under an error trap.
    GuardedResult,
}

pub struct Lowerer<'a> {
    pub file: &'a SourceFile<'a>,
    pub program: &'a Program<'a>,
    /// Its place in the catalog.
    pub index: usize,
    pub catalog: &'a Catalog<'a>,
    pub rules: &'static Semantics,
    pub options: Options,
    pub number: &'static NumberType,
    pub outline: Rc<Outline<'a>>,
    pub findings: &'a mut Findings,
    pub unit: Unit,

    /// How many passes of loops have been counted in both kinds of arithmetic.
    pub(super) passes_compared: usize,
    /// The step being lowered, and the block that gets its code.
    pub step: StepId,
    pub block: BlockId,
    /// Runs before the first step.
    pub prologue: BlockId,

    pub variables: VariableTable,
    pub arrays: ArrayTable,
    pub functions: FunctionTable,
    pub pools: Pools,
    pub(super) loops: LoopTable,
    /// The steps that a jump leads back to.
    pub(super) loop_heads: HashSet<StepId>,
    pub(super) purposes: HashMap<VarId, Purpose>,
    pub(super) interpreted: Interpreted,

    pub(super) dialect: &'static dyn DialectLowering,
    state: Box<dyn Any>,
}

impl<'a> Lowerer<'a> {
    pub(super) fn new(
        index: usize,
        catalog: &'a Catalog<'a>,
        options: Options,
        findings: &'a mut Findings,
    ) -> Self {
        let program = &catalog.programs[index];
        let file = &catalog.files[program.file];
        let rules = file.rules;
        let outline = Rc::new(Outline::new(program, &mut findings.diagnostics));

        let name = program.sub.map_or(file.stem, |(name, _)| name).to_owned();
        let unit = Unit { name, file: program.file, is_main: program.sub.is_none(), ..Unit::default() };
        let prologue = outline.end().following().block();

        Self {
            file,
            program,
            index,
            catalog,
            rules,
            options,
            number: rules.numbers(file.mode).number,
            outline,
            findings,
            unit,
            passes_compared: 0,
            step: StepId::FIRST,
            block: prologue,
            prologue,
            variables: VariableTable::default(),
            arrays: ArrayTable::default(),
            functions: FunctionTable::default(),
            pools: Pools::default(),
            loops: LoopTable::default(),
            loop_heads: HashSet::new(),
            purposes: HashMap::new(),
            interpreted: Interpreted::default(),
            dialect: rules.lowering,
            state: rules.lowering.new_state(),
        }
    }

    /// Finds out what needs a view of the whole program. There are no blocks yet, so that they can have its memory.
    pub(super) fn analyse(&mut self) {
        self.find_loop_heads();
        self.follow_paths();
        self.dialect.prepare(self);
    }

    pub(super) fn lower(mut self) -> Unit {
        if self.outline.end() == StepId::FIRST {
            self.add_first_blocks();
            return self.unit;
        }

        self.analyse();
        self.forget_ways();
        self.add_first_blocks();

        self.declare_parameters();
        self.declare_arrays();
        self.declare_functions();
        self.collect_data();
        self.pair_loops();

        self.dialect.begin(&mut self);
        for step in self.outline.steps.ids() {
            self.lower_step(step);
        }

        self.place_remarks();
        self.list_lines();
        self.check_recursion();
        // Handlers are copied next, and each copy needs the probes.
        self.add_probes();
        self.finish_traps();
        self.dialect.finish(&mut self);
        self.watch_comparisons();
        self.name_variables();
        self.unit
    }

    /// Adds a block for each step, one for the end, and the prologue.
    fn add_first_blocks(&mut self) {
        // A list that grows is there twice for a moment, and this is the largest. `flow` adds to it too.
        let expected = self.prologue.index() + 1 + self.blocks_for_guards();
        let (unit, outline) = (&mut self.unit, &self.outline);
        unit.blocks.reserve_exact(expected + expected / 8);

        let block = |step: StepId, line, exit| Block {
            statements: Vec::new(),
            exit,
            line,
            order: step.order(),
            source: None,
        };
        for (id, step) in outline.steps.iter() {
            unit.add_block(block(id, step.line.number, Exit::Goto(step.next.block())));
        }

        let lines = || outline.steps.values().map(|step| step.line.number);
        unit.add_block(block(outline.end(), lines().next_back().unwrap_or(0), Exit::End));
        unit.add_block(block(StepId::FIRST, lines().next().unwrap_or(0), Exit::Goto(StepId::FIRST.block())));
        unit.add_routine(Routine::new(RoutineKind::Body, self.prologue));
    }

    fn lower_step(&mut self, step: StepId) {
        (self.step, self.block) = (step, step.block());
        let first_new_block = BlockId::new(self.unit.blocks.len());
        let Step { kind, next, .. } = self.outline[step];

        self.poll();
        let outcome = self.statement(kind, next.block()).or_else(|Reported| self.fail_when_reached(kind));

        if outcome.is_ok() {
            self.guard_step(first_new_block);
        }
        self.keep_source();

        for block in (first_new_block.index()..self.unit.blocks.len()).map(BlockId::new).chain([step.block()])
        {
            self.unit[block].statements = fitted(std::mem::take(&mut self.unit[block].statements));
            if self.options.detail == Detail::Abridged {
                self.abridge(block);
            }
        }
    }

    /// Turns a statement that could not be lowered into an error, if its fault is one that is tolerated.
    fn fail_when_reached(&mut self, kind: &Kind) -> Lowered {
        let code = self.findings.diagnostics.last().map(|last| last.code);
        let code = code.filter(|code| self.rules.faults.tolerates.contains(code)).ok_or(Reported)?;

        if !matches!(kind, Kind::Def { .. }) {
            self.block = self.step.block();
            self.unit[self.block].statements.clear();
            self.fail_for(code);
        }
        Ok(())
    }

    /// The dialect's own state. `T` is what its [`DialectLowering::new_state`] makes.
    pub fn state<T: Any>(&self) -> &T {
        self.state.downcast_ref().expect("a dialect asks for its own state")
    }

    pub fn state_mut<T: Any>(&mut self) -> &mut T {
        self.state.downcast_mut().expect("a dialect asks for its own state")
    }

    pub fn current(&self) -> &Step<'a> {
        &self.outline[self.step]
    }

    pub fn line(&self) -> u32 {
        self.current().line.number
    }

    /// That of the present statement.
    pub fn span(&self) -> Span {
        self.current().span.clone()
    }

    pub fn written(&self, span: &Span) -> &'a str {
        &self.file.text.as_str()[span.clone()]
    }

    pub fn number_type(&self) -> Type {
        Type::Number(self.number)
    }

    /// Works as if another step were the present one: with its names, its line and its span.
    pub fn at_step<T>(&mut self, step: StepId, work: impl FnOnce(&mut Self) -> T) -> T {
        let present = std::mem::replace(&mut self.step, step);
        let done = work(self);
        self.step = present;
        done
    }
}

/// Building the graph.
impl Lowerer<'_> {
    pub fn emit(&mut self, statement: Expr) {
        let mut statement = statement.on_line(self.line());
        if PlainPrint::of(&statement)
            .is_some_and(|print| print.is_safe() && !self.dialect.can_print_fail(self))
        {
            unmark_print(&mut statement);
        }
        self.unit[self.block].statements.push(statement);
    }

    pub fn set(&mut self, variable: VarId, value: Expr) {
        self.emit(self.unit.assign(variable, value));
    }

    /// Ends the present block.
    pub fn leave(&mut self, mut exit: Exit) {
        let line = self.line();
        exit.operands_mut().iter_mut().for_each(|operand| *operand = operand.take().on_line(line));
        self.unit[self.block].exit = exit;
    }

    /// Ends the present block with a call that never returns.
    pub fn leave_by(&mut self, call: Expr) {
        self.leave(Exit::fail(call));
    }

    /// A block of the present step, with no statements yet.
    pub fn new_block(&mut self, exit: Exit) -> BlockId {
        let block = self.unit.add_beside(self.step.block(), Vec::new(), Exit::End);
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

        let range = *value.range;
        let variable = self.unit.add_hidden(name, value.ty.clone(), Scope::Temporary);
        self.set(variable, value);
        self.unit.read(variable).in_range(range)
    }

    /// A variable of our own that lasts from one statement to another.
    pub fn hidden(&mut self, name: &str, ty: Type) -> VarId {
        let scope = self.functions.routine_around(self.current()).map_or(Scope::Unit, Scope::Routine);
        self.unit.add_hidden(name, ty, scope)
    }

    pub(super) fn hidden_for(&mut self, purpose: Purpose, name: &str, ty: Type) -> VarId {
        let variable = self.hidden(name, ty);
        self.purposes.insert(variable, purpose);
        variable
    }
}

/// Faults.
impl Lowerer<'_> {
    /// Records a fault. It is an `Err` unless the dialect lets the program run with it.
    pub fn report(&mut self, diagnostic: Diagnostic) -> Lowered {
        let diagnostic = Diagnostic { line: diagnostic.line.or(Some(self.line())), ..diagnostic };
        let is_error = self.rules.faults.judge(diagnostic.clone()).is_some_and(|judged| judged.is_error());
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

    pub fn not_in_dialect<T>(&mut self) -> Lowered<T> {
        let message = format!("{} has no such form of this statement", self.rules.title);
        self.error(Code::NotInDialect, &self.span(), message)
    }

    /// Whether a line that could not be parsed starts with this word, so that its lack is no news.
    pub fn has_broken(&self, word: &str) -> bool {
        self.program.has_broken(self.file.text, word)
    }

    /// Whether this step is such a statement.
    pub fn is_broken(&self, step: StepId, word: &str) -> bool {
        let step = &self.outline[step];
        matches!(step.kind, Kind::Broken(_))
            && self.written(step.span).replace(' ', "").to_uppercase().starts_with(word)
    }

    /// Drops the faults that `work` finds, because they are reported from somewhere else.
    pub fn silently<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let reported = self.findings.diagnostics.len();
        let done = work(self);
        self.findings.diagnostics.truncate(reported);
        done
    }

    /// The run-time error for a fault that the dialect tolerates.
    pub fn failure(&self, code: Code, ty: Type) -> Expr {
        self.failure_saying(code, code.title(), ty)
    }

    /// It has the `message` only if the dialect has no error of its own for the fault.
    pub fn failure_saying(&self, code: Code, message: &str, ty: Type) -> Expr {
        match self.rules.failures.iter().find(|(known, _)| *known == code) {
            Some((_, failure)) => failure.call_giving([], ty),
            None => common::BROKEN_LINE.call_giving([Expr::text(message)], ty),
        }
    }

    /// Ends the present block with that error.
    pub fn fail_for(&mut self, code: Code) {
        self.leave_by(self.failure(code, Type::Unit));
    }

    pub fn failing_block(&mut self, code: Code) -> BlockId {
        self.new_block(Exit::fail(self.failure(code, Type::Unit)))
    }

    /// Whether the statement may start another process. If not, it becomes a call of `refusal`.
    pub fn may_start_process(&mut self, what: &str, refusal: RuntimeFn) -> bool {
        if !self.options.allow_system {
            _ = self.fault(Code::NeedsAllowSystem, &self.span(), format!("{what} starts another process"));
            self.leave_by(refusal.call([Expr::text(what)]));
        }
        self.options.allow_system
    }
}
