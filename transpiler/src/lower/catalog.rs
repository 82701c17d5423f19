//! What the programs that are translated together need to know about each other.

use super::SourceFile;
use super::programs::Program;
use crate::digraph;
use crate::syntax::ast::{self, ExprKind, Kind, Name, PrintItem};
use std::cell::RefCell;
use std::collections::HashSet;

/// The kind of a parameter or argument.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Shape {
    /// Whether it is a string.
    Simple(bool),
    Array {
        text: bool,
        rank: usize,
    },
    /// Whether it gives a string.
    Function(bool),
    File,
}

impl Shape {
    pub fn of(expr: &ast::Expr, dialect: &crate::dialect::Dialect) -> Self {
        match &expr.kind {
            ExprKind::Channel(_) => Self::File,
            ExprKind::Array(name, rank) => Self::Array { text: name.is_text(), rank: *rank },
            ExprKind::Function(name, None) => Self::Function(name.is_text()),
            ExprKind::BuiltinName(name) => {
                Self::Function(dialect.function(name).any(|form| form.gives == crate::dialect::Gives::Text))
            }
            _ => Self::Simple(expr.is_text()),
        }
    }
}

pub struct Catalog<'a> {
    pub files: &'a [SourceFile<'a>],
    pub programs: &'a [Program<'a>],
    /// The programs that each one's CALLs may reach.
    pub calls: Vec<Vec<usize>>,
    is_timed: Vec<bool>,
    /// Whether each ends some PRINT inside a USING clause.
    leaves_clause_open: Vec<bool>,
    /// The routines that the user is to supply: each one's name, and the types of its arguments.
    pub foreign: RefCell<Vec<(String, Vec<crate::ir::Type>)>>,
}

impl<'a> Catalog<'a> {
    pub fn new(files: &'a [SourceFile<'a>], programs: &'a [Program<'a>]) -> Self {
        let mut catalog = Self {
            files,
            programs,
            calls: Vec::new(),
            is_timed: Vec::new(),
            leaves_clause_open: programs.iter().map(|program| program.has(leaves_clause_open)).collect(),
            foreign: RefCell::default(),
        };
        catalog.calls = (0..programs.len())
            .map(|caller| catalog.calls_in(caller).flat_map(|(.., callees)| callees).collect())
            .collect();
        let those = |test: &dyn Fn(&Program) -> bool| {
            (0..programs.len()).filter(|&index| test(&programs[index])).collect::<Vec<_>>()
        };
        let mut timed = those(&|program| program.has(|kind| matches!(kind, Kind::Time(_))));
        // In OS/3 a SUB's TIME limits the whole run.
        let timed_files: Vec<usize> = timed.iter().map(|&index| programs[index].file).collect();
        timed.extend(those(&|program| timed_files.contains(&program.file)));
        catalog.is_timed = digraph::reachable(&catalog.calls, timed);
        catalog
    }

    pub fn is_timed(&self, program: usize) -> bool {
        self.is_timed[program]
    }

    /// Whether a PRINT of the program may find a USING clause open, from itself or across a CALL.
    pub fn clause_may_stay_open(&self, program: usize) -> bool {
        let is_linked = !self.calls[program].is_empty() || self.programs[program].sub.is_some();
        self.leaves_clause_open[program] || (is_linked && self.leaves_clause_open.contains(&true))
    }

    /// Each CALL of a program: its line, the statement, and the programs that it may reach.
    pub fn calls_in(&self, caller: usize) -> impl Iterator<Item = (u32, &'a ast::Statement, Vec<usize>)> {
        let has_subs = self.files[self.programs[caller].file].dialect.semantics.subs.is_some();
        self.programs[caller].statements().filter(move |_| has_subs).filter_map(move |(line, statement)| {
            let Kind::Call { routine, .. } = &statement.kind else { return None };
            let callees = match &routine.kind {
                ExprKind::Text(name) => self.find(caller, name).into_iter().collect(),
                _ => self.callable(caller).into_iter().map(|(_, callee)| callee).collect(),
            };
            Some((line, statement, callees))
        })
    }

    /// The programs that `program` can name, those of its own circle first.
    fn peers(&self, program: usize) -> impl Iterator<Item = (usize, &Program<'a>)> + Clone {
        let own = &self.files[self.programs[program].file];
        let is_near = move |file: &SourceFile| !file.is_public && file.circle == own.circle;
        let is_alike = move |file: &SourceFile| {
            file.is_public && file.dialect == own.dialect && file.extended_precision == own.extended_precision
        };
        let all = self.programs.iter().enumerate();
        let near = all.clone().filter(move |(_, other)| is_near(&self.files[other.file]));
        near.chain(all.filter(move |(_, other)| is_alike(&self.files[other.file])))
    }

    /// The program that a CALL in `caller` means by `name`.
    pub fn find(&self, caller: usize, name: &str) -> Option<usize> {
        let own_file = self.programs[caller].file;
        let peers = self.peers(caller);
        let first = |test: &dyn Fn(&Program, &str) -> bool| {
            peers
                .clone()
                .find(|(_, program)| test(program, self.files[program.file].stem))
                .map(|(index, _)| index)
        };
        if self.files[own_file].dialect.semantics.subs?.need_library {
            let is_named = |program: &Program| {
                program.sub.is_some_and(|(own, _)| own.trim().eq_ignore_ascii_case(name.trim()))
            };
            let may_search =
                peers.clone().any(|(_, program)| {
                    program.file == own_file && program.has(|kind| matches!(kind, Kind::Library))
                }) || peers.clone().all(|(_, program)| program.file != own_file || program.sub.is_some());
            let in_element = |program: &Program, stem: &str| {
                may_search
                    && is_named(program)
                    && (stem.eq_ignore_ascii_case(name.trim()) || self.loads(own_file, stem))
            };
            return first(&|program, _| program.file == own_file && is_named(program))
                .or_else(|| first(&in_element));
        }
        let name = name.rsplit(['>', '<']).next().unwrap_or(name);
        let is_sub = |program: &Program, name: &str| program.sub.is_some_and(|(own, _)| own == name);
        if let Some((file, entry)) = name.split_once('$') {
            return first(&|program, stem| {
                stem == file && (is_sub(program, entry) || (program.sub.is_none() && entry == file))
            });
        }
        first(&|program, _| program.file == own_file && is_sub(program, name))
            .or_else(|| first(&|program, stem| program.sub.is_none() && stem == name))
            .or_else(|| first(&|program, _| is_sub(program, name)))
    }

    /// Whether a CALL in `file` names the library element `stem`, whose other SUBs then come with it.
    fn loads(&self, file: usize, stem: &str) -> bool {
        let names_it = |kind: &Kind| matches!(kind, Kind::Call { routine: ast::Expr { kind: ExprKind::Text(name), .. }, .. } if name.trim().eq_ignore_ascii_case(stem));
        self.programs.iter().any(|program| program.file == file && program.has(names_it))
    }

    /// Every name that a computed CALL in `caller` could usefully have, with what it then means.
    pub fn callable(&self, caller: usize) -> Vec<(String, usize)> {
        let mut names = Vec::new();
        for (_, program) in self.peers(caller) {
            let stem = self.files[program.file].stem;
            let own = program.sub.map_or(stem, |(name, _)| name);
            names.extend([own.to_owned(), format!("{stem}${own}")]);
        }
        names.sort();
        names.dedup();
        names.into_iter().filter_map(|name| self.find(caller, &name).map(|callee| (name, callee))).collect()
    }

    pub fn parameters(&self, program: usize) -> &'a [ast::Expr] {
        self.programs[program].sub.map_or(&[], |(_, parameters)| parameters)
    }

    /// For each argument of a SUB's function parameter, whether it is a string. Its first use says.
    pub fn signature(&self, program: usize, function: &Name) -> Option<Vec<bool>> {
        self.signature_from(program, function, &mut Vec::new())
    }

    /// False for a function parameter that nothing ever calls, which therefore has no type.
    pub fn is_needed(&self, program: usize, parameter: &ast::Expr) -> bool {
        !matches!(&parameter.kind, ExprKind::Function(name, _) if self.signature(program, name).is_none())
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
        let is_it = |name: &Name| (&name.base, name.sign) == (&function.base, function.sign);
        let mut found = None;
        for (_, statement) in self.programs[program]
            .statements()
            .filter(|(_, statement)| !matches!(statement.kind, Kind::Sub { .. }))
        {
            let is_call = matches!(statement.kind, Kind::Call { .. });
            for expr in statement
                .kind
                .exprs()
                .into_iter()
                .filter(|expr| !is_call || !matches!(expr.kind, ExprKind::Function(_, None)))
            {
                expr.walk(&mut |part| match &part.kind {
                    ExprKind::Function(name, args) if is_it(name) => {
                        _ = found
                            .get_or_insert_with(|| args.iter().flatten().map(ast::Expr::is_text).collect())
                    }
                    _ => {}
                });
            }
        }
        // It is only passed on, so the SUB that gets it decides.
        found.or_else(|| {
            self.calls_in(program).find_map(|(_, statement, callees)| {
                let Kind::Call { args, .. } = &statement.kind else { return None };
                let mut pairs = callees.into_iter().flat_map(|callee| {
                    args.iter().zip(self.parameters(callee)).map(move |(arg, taker)| (callee, arg, taker))
                });
                pairs.find_map(|(callee, arg, taker)| match (&arg.kind, &taker.kind) {
                    (ExprKind::Function(given, None), ExprKind::Function(name, None)) if is_it(given) => {
                        self.signature_from(callee, name, visited)
                    }
                    _ => None,
                })
            })
        })
    }

    /// The lines at which CHAIN or RUN may start a program, or `None` if one of them is computed.
    pub fn start_lines(&self, program: usize) -> Option<Vec<u32>> {
        let stem = self.files[self.programs[program].file].stem;
        let mut lines = Vec::new();
        for (index, other) in self.peers(program) {
            for (_, statement) in other.statements() {
                match &statement.kind {
                    Kind::Run(Some(target), _) if index == program => lines.push(target.line),
                    Kind::Chain { program: name, line: Some(line), .. } if may_name(name, stem) => {
                        lines.push(line.constant()? as u32);
                    }
                    _ => {}
                }
            }
        }
        Some(lines)
    }

    /// The names that a CHAIN to `program` may pass in COMMON, or `None` if one passes ALL.
    pub fn passed_to(&self, program: usize) -> Option<HashSet<String>> {
        let stem = self.files[self.programs[program].file].stem;
        let mut names = HashSet::new();
        for (_, caller) in self.peers(program) {
            let chains = |only_all: bool| {
                caller.has(|kind| matches!(kind, Kind::Chain { program: name, all, .. } if (*all || !only_all) && may_name(name, stem)))
            };
            if chains(true) {
                return None;
            }
            for (_, statement) in caller.statements().take(if chains(false) { usize::MAX } else { 0 }) {
                if let Kind::List("COMMON", listed) = &statement.kind {
                    names.extend(listed.iter().filter_map(ast::Expr::name).map(|name| name.base.clone()));
                }
            }
        }
        Some(names)
    }

    /// Whether any program of the same dialect has OPTION BASE 1.
    pub fn any_counts_from_one(&self, program: usize) -> bool {
        self.peers(program).any(|(_, peer)| peer.has(|kind| matches!(kind, Kind::OptionBase(1))))
    }

    /// The files of the main programs that a CHAIN in `program` can start: all, or the one so named.
    pub fn chainable(&self, program: usize, name: Option<&str>) -> Vec<usize> {
        let is_named = |file: usize| name.is_none_or(|name| self.files[file].stem.eq_ignore_ascii_case(name));
        self.peers(program)
            .filter(|(_, other)| other.sub.is_none() && is_named(other.file))
            .map(|(_, other)| other.file)
            .collect()
    }
}

fn leaves_clause_open(kind: &Kind) -> bool {
    let Kind::Print { items, .. } = kind else { return false };
    matches!(items.last(), Some(PrintItem::Comma))
        && items.iter().any(|item| matches!(item, PrintItem::Using(_)))
}

fn may_name(written: &ast::Expr, stem: &str) -> bool {
    program_name(written).is_none_or(|name| name.eq_ignore_ascii_case(stem))
}

/// The stem of the file that a Microsoft CHAIN or RUN names, if that is a constant.
pub fn program_name(written: &ast::Expr) -> Option<&str> {
    let ExprKind::Text(path) = &written.kind else { return None };
    let name = path.rsplit([':', '\\', '/']).next().unwrap_or(path).trim();
    Some(name.rsplit_once('.').map_or(name, |(stem, _)| stem))
}
