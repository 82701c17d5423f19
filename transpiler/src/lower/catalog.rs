//! What the programs that are translated together need to know about each other.

use super::SourceFile;
use super::programs::Program;
use crate::diagnostic::Span;
use crate::digraph;
use crate::ir::Type;
use crate::syntax::ast::{self, ExprKind, Kind, Name};
use crate::syntax::{Gives, Grammar};
use std::cell::RefCell;
use std::collections::HashMap;

/// The kind of a parameter or argument.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Shape {
    Simple { text: bool },
    Array { text: bool, rank: usize },
    Function { text: bool },
    File,
}

impl Shape {
    pub fn of(expr: &ast::Expr, grammar: &Grammar) -> Self {
        match &expr.kind {
            ExprKind::Channel(_) => Self::File,
            ExprKind::Array(name, rank) => Self::Array { text: name.is_text(), rank: *rank },
            ExprKind::Function(name, None) => Self::Function { text: name.is_text() },
            ExprKind::BuiltinName(name) => {
                Self::Function { text: grammar.function(name).any(|form| form.gives == Gives::Text) }
            }
            _ => Self::Simple { text: expr.is_text() },
        }
    }
}

/// A program is known by its place in `programs`.
pub struct Catalog<'a> {
    pub files: &'a [SourceFile<'a>],
    pub programs: &'a [Program<'a>],
    /// The programs that each one's CALLs may reach.
    pub calls: Vec<Vec<usize>>,
    is_timed: Vec<bool>,
    /// For each routine that the user is to supply, the types of its arguments in each way of calling it.
    foreign: RefCell<HashMap<String, Vec<Vec<Type>>>>,
}

pub(super) struct CallSite<'a> {
    pub line: u32,
    pub span: &'a Span,
    args: &'a [ast::Expr],
    pub callees: Vec<usize>,
}

impl<'a> Catalog<'a> {
    pub(super) fn new(files: &'a [SourceFile<'a>], programs: &'a [Program<'a>]) -> Self {
        let mut catalog =
            Self { files, programs, calls: Vec::new(), is_timed: Vec::new(), foreign: RefCell::default() };
        let callees = |caller| catalog.calls_in(caller).flat_map(|call| call.callees).collect();
        catalog.calls = (0..programs.len()).map(callees).collect();

        // A time limit may hold for its whole file, and holds for all that it calls.
        let with_limit = programs.iter().filter(|program| program.has(|kind| matches!(kind, Kind::Time(_))));
        let timed_files: Vec<usize> = with_limit.map(|program| program.file).collect();
        let timed = (0..programs.len()).filter(|&index| timed_files.contains(&programs[index].file));
        catalog.is_timed = digraph::reachable(&catalog.calls, timed);
        catalog
    }

    pub(super) fn is_timed(&self, program: usize) -> bool {
        self.is_timed[program]
    }

    pub fn file_of(&self, program: usize) -> &'a SourceFile<'a> {
        &self.files[self.programs[program].file]
    }

    pub(super) fn calls_in(&self, caller: usize) -> impl Iterator<Item = CallSite<'a>> {
        let subs = self.file_of(caller).rules.subs.as_ref();
        let statements = subs.into_iter().flat_map(move |_| self.programs[caller].statements());
        statements.filter_map(move |(line, statement)| {
            let Kind::Call { routine, args } = &statement.kind else { return None };
            let callees = match routine.literal() {
                Some(name) => self.find(caller, name).into_iter().collect(),
                None => (subs?.callable)(self, caller).into_iter().map(|(_, callee)| callee).collect(),
            };
            Some(CallSite { line, span: &statement.span, args, callees })
        })
    }

    /// The programs that `program` can name, those of its own circle first, and next those of its folder.
    pub fn peers(&self, program: usize) -> impl Iterator<Item = (usize, &Program<'a>)> + Clone {
        let own = self.file_of(program);
        let is_near = move |file: &SourceFile| !file.is_public && file.circle == own.circle;
        let is_alike = move |file: &SourceFile| {
            file.is_public && std::ptr::eq(file.rules, own.rules) && file.mode == own.mode
        };

        let is_beside = move |file: &SourceFile| file.folder.as_os_str() == own.folder.as_os_str();

        let all = self.programs.iter().enumerate();
        let near = all.clone().filter(move |(_, other)| is_near(&self.files[other.file]));
        let alike = all.filter(move |(_, other)| is_alike(&self.files[other.file]));
        let beside = alike.clone().filter(move |(_, other)| is_beside(&self.files[other.file]));
        near.chain(beside).chain(alike.filter(move |(_, other)| !is_beside(&self.files[other.file])))
    }

    /// The first of those that passes the test, which is given the stem of its file too.
    pub fn first_peer(&self, program: usize, test: impl Fn(&Program, &str) -> bool) -> Option<usize> {
        self.peers(program).find(|(_, peer)| test(peer, self.files[peer.file].stem)).map(|(index, _)| index)
    }

    /// The program that a CALL in `caller` means by `name`.
    pub fn find(&self, caller: usize, name: &str) -> Option<usize> {
        (self.file_of(caller).rules.subs.as_ref()?.find)(self, caller, name)
    }

    /// The files of the main programs that a CHAIN in `program` can start: all, or the one so named.
    pub fn chainable(&self, program: usize, name: Option<&str>) -> Vec<usize> {
        let is_named =
            |&file: &usize| name.is_none_or(|name| self.files[file].stem.eq_ignore_ascii_case(name));
        let mains = self.peers(program).filter(|(_, other)| other.sub.is_none());
        mains.map(|(_, other)| other.file).filter(is_named).collect()
    }

    /// How many other ways of calling a foreign routine were met before this one.
    pub(super) fn foreign_form(&self, name: &str, types: Vec<Type>) -> usize {
        let mut known = self.foreign.borrow_mut();
        let forms = known.entry(name.to_owned()).or_default();
        forms.iter().position(|form| *form == types).unwrap_or_else(|| {
            forms.push(types);
            forms.len() - 1
        })
    }

    pub(super) fn parameters(&self, program: usize) -> &'a [ast::Expr] {
        self.programs[program].sub.map_or(&[], |(_, parameters)| parameters)
    }

    /// False for a function parameter that nothing ever calls, which therefore has no type.
    pub(super) fn is_needed(&self, program: usize, parameter: &ast::Expr) -> bool {
        parameter.called().is_none_or(|name| self.signature(program, name).is_some())
    }

    /// For each argument of a SUB's function parameter, whether it is a string. Its first use says.
    pub(super) fn signature(&self, program: usize, function: &Name) -> Option<Vec<bool>> {
        self.signature_from(program, function, &mut Vec::new())
    }

    fn signature_from(
        &self,
        program: usize,
        function: &Name,
        visited: &mut Vec<(usize, String)>,
    ) -> Option<Vec<bool>> {
        if visited.contains(&(program, function.to_string())) {
            return None;
        }
        visited.push((program, function.to_string()));

        if let Some(args) = self.first_use(program, function) {
            return Some(args.iter().map(ast::Expr::is_text).collect());
        }

        // It is only passed on, so the SUB that gets it decides.
        for call in self.calls_in(program) {
            for &callee in &call.callees {
                for (arg, taker) in call.args.iter().zip(self.parameters(callee)) {
                    if let (ExprKind::Function(given, None), ExprKind::Function(name, None)) =
                        (&arg.kind, &taker.kind)
                        && given.is_same(function)
                        && let Some(signature) = self.signature_from(callee, name, visited)
                    {
                        return Some(signature);
                    }
                }
            }
        }
        None
    }

    /// The arguments with which the program first calls the function.
    fn first_use(&self, program: usize, function: &Name) -> Option<&'a [ast::Expr]> {
        let mut found = None;
        for (_, statement) in self.programs[program].statements() {
            let only_names_functions = matches!(statement.kind, Kind::Sub { .. } | Kind::Call { .. });
            for expr in statement.kind.exprs() {
                if only_names_functions && matches!(expr.kind, ExprKind::Function(_, None)) {
                    continue;
                }
                expr.walk(&mut |part| {
                    if let ExprKind::Function(name, args) = &part.kind
                        && name.is_same(function)
                    {
                        found.get_or_insert(args.as_deref().unwrap_or_default());
                    }
                });
            }
        }
        found
    }
}
