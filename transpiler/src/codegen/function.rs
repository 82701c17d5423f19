//! One Rust function: its signature, and the state of writing its body.

use super::comments::Comments;
use super::lines::Lines;
use super::lints::{Lint, Lints};
use super::listing::Listing;
use super::names::VariableNames;
use super::quoting::Quoting;
use super::statements::Enclosing;
use super::{Module, Workspace, dead_values, routine_names, types};
use crate::ir::{Expr, Home, Op, Region, RoutineId, RoutineKind, Type, Unit, VarId, callees, common};
use crate::optimize::{Needs, Receiver};
use crate::structure::Body;
use crate::table::Table;
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use std::collections::{BTreeMap, HashMap, HashSet};

/// Clippy objects to more.
pub const MOST_PARAMETERS: usize = 7;

/// What holds for every function of a unit.
pub struct Context<'a> {
    pub workspace: &'a Workspace<'a>,
    pub module: &'a Module,
    pub unit: &'a Unit,
    pub needs: Table<RoutineId, Needs>,
    pub variables: VariableNames,
    pub routines: Table<RoutineId, Ident>,
    /// The enum of each section that has several ways out.
    pub outcome_types: BTreeMap<RoutineId, Ident>,
    pub lines: Lines,
    /// Under `--keep-basic`.
    pub listing: Option<Listing<'a>>,
    pub constants: HashMap<String, Ident>,
}

impl Context<'_> {
    /// Whether the Rust variable is a reference to the BASIC one.
    pub fn is_reference(&self, id: VarId) -> bool {
        let variable = &self.unit[id];
        let is_lent = variable.ty.is_lent() || matches!(variable.ty, Type::Function(_));
        if self.unit.parameters.contains(&id) {
            return variable.by_reference || variable.shared || is_lent;
        }
        is_lent && variable.home == Home::Parameter && !self.variables.is_changed(id)
    }

    pub fn outcome(&self, section: RoutineId, index: usize) -> TokenStream {
        let (ty, variant) =
            (&self.outcome_types[&section], types::ident(&self.unit[section].outcomes[index]));
        quote!(#ty::#variant)
    }

    pub fn variable_type(&self, id: VarId) -> TokenStream {
        let owned = types::owned(&self.unit[id].ty);
        if self.unit[id].shared { quote!(Shared<#owned>) } else { owned }
    }

    pub fn parameter_type(&self, id: VarId, lifetime: &TokenStream) -> TokenStream {
        let (variable, ty) = (&self.unit[id], self.variable_type(id));
        match (variable.shared, variable.by_reference) {
            (true, _) => quote!(&#lifetime #ty),
            (false, true) => quote!(&#lifetime mut #ty),
            (false, false) => types::lent(&variable.ty, lifetime),
        }
    }
}

pub struct Writer<'a> {
    pub context: &'a Context<'a>,
    pub unit: &'a Unit,
    pub routine: RoutineId,
    pub comments: &'a mut Comments,
    pub lints: Lints,
    /// The innermost is last.
    pub enclosing: Vec<Enclosing>,
    /// Locals that were declared without a value, so that rustc may not know them to have one.
    pub assigned_late: HashSet<VarId>,
    /// The strings that have a `Chars` at the present place, and its name.
    pub chars: Vec<(VarId, Ident)>,
    /// The line that errors get from a call around the present place.
    pub named_line: Option<u32>,
    /// The present place is in a closure that has `self` under another name.
    pub is_state_lent: bool,
    /// Some integer needs more than 32 bits, so none may be left to Rust's default type.
    pub needs_wide_integers: bool,
    /// The next numeric literal gets a suffix.
    pub suffix_wanted: bool,
    /// The last BASIC line passed, and how many statements ago a line was named.
    pub last_line: u32,
    pub since_line_named: usize,
    pub quoting: Quoting,
}

impl<'a> Writer<'a> {
    pub fn new(context: &'a Context<'a>, routine: RoutineId, comments: &'a mut Comments) -> Self {
        Self {
            context,
            unit: context.unit,
            routine,
            comments,
            lints: Lints::default(),
            enclosing: Vec::new(),
            assigned_late: HashSet::new(),
            chars: Vec::new(),
            named_line: None,
            is_state_lent: false,
            needs_wide_integers: false,
            suffix_wanted: false,
            last_line: 0,
            since_line_named: 0,
            quoting: Quoting::default(),
        }
    }

    pub fn can_stop(&self) -> bool {
        self.context.needs[self.routine].can_stop
    }

    pub fn function(mut self, mut body: Body) -> TokenStream {
        let docs = self.docs(&mut body);
        self.needs_wide_integers = has_wide_integers(&body);
        self.check_dead_values(&body);

        // A body with no fields to work on needs no function to make them first.
        let is_entry =
            self.routine == RoutineId::BODY && self.context.needs[self.routine].receiver == Receiver::None;
        let signature = self.signature();
        let prologue = self.prologue();
        let statements = self.function_body(&body);
        let mut block = quote!(#prologue #statements);
        if is_entry {
            block = self.in_frame(quote!({ #block })).unwrap_or(block);
        }

        let visibility = is_entry.then(|| self.visibility());
        let allowed = self.lints.attributes();
        quote!(#(#[doc = #docs])* #allowed #visibility #signature { #block })
    }

    fn signature(&mut self) -> TokenStream {
        let (unit, routine) = (self.unit, &self.unit[self.routine]);
        let taken: Vec<VarId> = if self.routine == RoutineId::BODY {
            unit.parameters.iter().copied().filter(|&parameter| unit[parameter].home != Home::Field).collect()
        } else {
            routine.parameters.clone()
        };

        let mut parameters = match self.context.needs[self.routine].receiver {
            Receiver::None => Vec::new(),
            Receiver::Shared => vec![quote!(&self)],
            Receiver::Mutable => vec![quote!(&mut self)],
        };
        parameters.extend(self.parameters(&taken, &quote!()));
        parameters.extend(routine.counts_depth().then(|| quote!(depth: Depth)));
        if parameters.len() > MOST_PARAMETERS {
            self.lints.add(Lint::TooManyArguments);
        }

        let value = match self.context.outcome_types.get(&self.routine) {
            Some(own) => quote!(#own),
            None => types::owned(&routine.result),
        };
        let result = match (self.can_stop(), &routine.result) {
            (true, Type::Unit) => quote!(-> Result),
            (true, _) => quote!(-> Result<#value>),
            (false, Type::Unit) => quote!(),
            (false, _) => quote!(-> #value),
        };
        let name = &self.context.routines[self.routine];
        quote!(fn #name(#(#parameters),*) #result)
    }

    fn check_dead_values(&mut self, body: &Body) {
        if dead_values::replaces_array(self.unit, body) {
            self.lints.add(Lint::UnusedAssignment);
        }

        let routine = &self.unit[self.routine];
        let is_only_passed_on = |&parameter: &VarId| dead_values::is_only_passed_on(parameter, body);
        if routine.recursive && routine.parameters.iter().any(is_only_passed_on) {
            self.lints.add(Lint::OnlyInRecursion);
        }
    }

    /// The function that makes a unit's struct and runs it.
    pub fn entry_function(mut self, name: &Ident, constructor: &TokenStream) -> TokenStream {
        let parameters = self.parameters(&self.unit.parameters, &quote!());
        let (fields, others): (Vec<VarId>, Vec<VarId>) =
            self.unit.parameters.iter().partition(|&&id| self.unit[id].home == Home::Field);
        let names = |ids: Vec<VarId>| ids.into_iter().map(|id| self.context.variables.of(id));
        let (fields, others) = (names(fields), names(others));

        let run = quote!(#constructor(#(#fields),*).run(#(#others),*));
        let run = self.in_frame(run.clone()).unwrap_or(run);
        let (visibility, allowed) = (self.visibility(), self.lints.attributes());
        quote!(#allowed #visibility fn #name(#(#parameters),*) -> Result { #run })
    }

    fn visibility(&self) -> TokenStream {
        match self.context.module.library_name {
            Some(_) => quote!(pub),
            None if self.unit.is_called => quote!(),
            None => quote!(#[allow(dead_code, reason = "the program never calls this SUB")]),
        }
    }

    fn in_frame(&self, code: TokenStream) -> Option<TokenStream> {
        let (frame, name) = (types::ident(self.unit.frame?), &self.unit.name);
        Some(quote!(#frame(#name, || #code)))
    }

    pub fn parameters(&mut self, parameters: &[VarId], lifetime: &TokenStream) -> Vec<TokenStream> {
        if parameters.len() > MOST_PARAMETERS {
            self.lints.add(Lint::TooManyArguments);
        }

        let parameter = |&id: &VarId| {
            let (name, ty) = (self.context.variables.of(id), self.context.parameter_type(id, lifetime));
            let is_own_copy = !self.unit.parameters.contains(&id) && !self.unit[id].ty.is_lent();
            let mutable = (is_own_copy && self.context.variables.is_changed(id)).then(|| quote!(mut));
            quote!(#mutable #name: #ty)
        };
        parameters.iter().map(parameter).collect()
    }

    fn prologue(&mut self) -> TokenStream {
        let routine = &self.unit[self.routine];
        let mut prologue = TokenStream::new();
        let line = super::expr::line_literal(self.unit[routine.entry].line);
        if routine.counts_depth() {
            // The way back to it may lead through a GOSUB, which has a guard of its own.
            let blocks = Region::of_routine(self.unit, self.routine).into_iter();
            let hands_on =
                blocks.flat_map(|id| callees(&self.unit[id])).any(|id| self.unit[id].counts_depth());
            let binding = hands_on.then(|| quote!(let depth =));
            prologue.extend(quote!(#binding depth.deeper().at(#line)?;));
        } else if routine.recursive || routine.is_counted {
            prologue.extend(quote!(let _level = nest_gosub().at(#line)?;));
        }

        for &parameter in &routine.parameters {
            if self.unit[parameter].ty == Type::Text && self.context.variables.is_changed(parameter) {
                let name = self.context.variables.of(parameter);
                prologue.extend(quote!(let mut #name = #name.to_owned();));
            }
        }
        prologue
    }

    fn docs(&mut self, body: &mut Body) -> Vec<String> {
        let mut docs = routine_names::take_docs(body);
        let routine = &self.unit[self.routine];
        self.last_line = self.unit[routine.entry].line;

        if routine.kind == RoutineKind::Trap {
            return vec![super::attempts::handler_docs(routine).to_owned()];
        }
        if routine.kind == RoutineKind::Body && self.unit.is_main {
            // Nothing has named a line yet, so a comment is due at once.
            self.since_line_named = usize::MAX / 2;
        } else {
            if !docs.is_empty() {
                docs.push(String::new());
            }
            docs.push(self.context.lines.of(self.routine));
        }
        docs.into_iter().map(|line| if line.is_empty() { line } else { format!(" {line}") }).collect()
    }
}

fn has_wide_integers(body: &Body) -> bool {
    let mut is_wide = |part: &Expr| {
        let computes =
            matches!(part.op, Op::Arithmetic { .. } | Op::Integer(_) | Op::Runtime(&common::SQUARE));
        computes && part.ty == Type::Integer && part.range.magnitude() > f64::from(i32::MAX)
    };
    body.iter().any(|node| node.any_expr(&mut is_wide))
}
