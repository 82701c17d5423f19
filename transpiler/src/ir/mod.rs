//! The typed control-flow graph that `lower` builds and the later stages refine.
//!
//! It knows no dialect. Whatever a dialect does in its own way is a [`RuntimeFn`]: a call of the
//! runtime, with the facts about it that the stages need.

mod effects;
mod expr;
mod graph;
mod macros;
mod number;
mod printing;
mod range;
mod recent;
mod region;
mod runtime_fn;
mod types;

pub use effects::Access;
pub use expr::{BitOperator, Expr, Foreign, Op, Operator, Relation};
pub use graph::{Block, Call, Exit, Switch, SwitchKind};
pub use number::{Mantissa, NumberForm, NumberType, Rounding};
pub use printing::{PlainPrint, PrintItem, unmark_print};
pub use range::Range;
pub use region::{Position, Region, callees, copy_blocks};
pub(crate) use runtime_fn::import_runtime;
pub use runtime_fn::{Failure, Meaning, RuntimeFn, Sort, common, declared, rust};
pub use types::{Signature, Type};

use crate::table::{Table, id};
use std::collections::BTreeMap;
use std::ops::{Index, IndexMut};

id!(pub VarId);
id!(pub BlockId);
id!(pub RoutineId);
id!(
    /// A place in the list of all the units that are translated together.
    pub UnitId
);

/// Lets `unit[id]` stand for an item of one of the unit's lists.
macro_rules! index_unit {
    ($($id:ident => $list:ident: $item:ty),*) => {$(
        impl Index<$id> for Unit {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$list[id.index()]
            }
        }

        impl IndexMut<$id> for Unit {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$list[id.index()]
            }
        }
    )*};
}

index_unit!(VarId => variables: Variable, BlockId => blocks: Block, RoutineId => routines: Routine);

impl RoutineId {
    /// The unit's own statements, outside every subroutine and function.
    pub const BODY: Self = Self::new(0);
}

/// A main program or a SUB: one set of variables and line numbers.
#[derive(Debug, Clone, Default)]
pub struct Unit {
    pub name: String,
    /// The index of its source file.
    pub file: usize,
    pub is_main: bool,
    /// Whether anything runs it: it is a main program, or some CALL may name it.
    pub is_called: bool,
    /// The runtime function that gives each entry to a SUB its own files and state.
    pub frame: Option<&'static str>,
    /// The variable that counts the pending GOSUBs, where their number matters.
    pub gosub_depth: Option<VarId>,
    /// What the dialect does to it when it has been optimised.
    pub last_rewrite: Option<fn(&mut Self)>,
    pub parameters: Vec<VarId>,
    pub variables: Vec<Variable>,
    pub blocks: Vec<Block>,
    pub routines: Vec<Routine>,
    pub constants: Vec<Constant>,
    /// Remarks that no statement follows.
    pub closing_remarks: Vec<Expr>,
    pub listing: Vec<SourceLine>,
}

/// A line of the BASIC.
#[derive(Debug, Clone)]
pub struct SourceLine {
    pub number: u32,
    pub text: String,
    /// Its bytes in the text that was lowered.
    pub span: std::ops::Range<usize>,
    /// Where its code starts, or for a remark the next code, until `flow` changes the graph.
    pub block: BlockId,
    pub is_remark: bool,
    /// It has a NEXT or WEND.
    pub ends_loop: bool,
}

/// A pool of DATA, which becomes a Rust `const`.
#[derive(Debug, Clone)]
pub struct Constant {
    pub name: String,
    pub item_type: Type,
    /// The items of each line, by its number.
    pub rows: BTreeMap<u32, Vec<Expr>>,
}

/// What becomes one Rust function.
#[derive(Debug, Clone)]
pub struct Routine {
    pub kind: RoutineKind,
    pub entry: BlockId,
    pub parameters: Vec<VarId>,
    pub result: Type,
    /// Whether it can call itself, directly or not.
    pub recursive: bool,
    /// The runtime counts it among the pending GOSUBs.
    pub is_counted: bool,
    /// Whether it can leave through [`Exit::Escape`], directly or not.
    pub escapes: bool,
    /// It is known to leave the unit's variables as they are.
    pub changes_nothing: bool,
    /// An error inside it names the line of the call.
    pub blames_caller: bool,
    /// It counts steps toward the session's limits, which can stop it.
    pub counts_steps: bool,
    /// The names of a section's ways out, if it has several. Its result says which it took.
    pub outcomes: Vec<String>,
    /// It is a trap whose handler comes back only to try the failed statement again.
    pub always_retries: bool,
    /// What the names file calls it.
    pub given_name: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum RoutineKind {
    Body,
    /// A DEF, by its name.
    Function(String),
    /// The target of a GOSUB, or code that several of them share.
    Subroutine,
    /// A part of a long routine, which is called from just that place.
    Section,
    /// What an error trap does between a failure and going on. A call has one operand, a closure,
    /// and stands for running that under the trap. The body runs only when the closure fails.
    Trap,
}

impl Routine {
    pub fn new(kind: RoutineKind, entry: BlockId) -> Self {
        Self {
            kind,
            entry,
            parameters: Vec::new(),
            result: Type::Unit,
            recursive: false,
            is_counted: false,
            escapes: false,
            changes_nothing: false,
            blames_caller: false,
            counts_steps: false,
            outcomes: Vec::new(),
            always_retries: false,
            given_name: None,
        }
    }

    pub fn is_function(&self) -> bool {
        matches!(self.kind, RoutineKind::Function(_))
    }

    /// Whether it takes a `Depth`, and hands it on to the functions that it calls.
    pub fn counts_depth(&self) -> bool {
        self.recursive && self.is_function()
    }
}

#[derive(Debug, Clone)]
pub struct Variable {
    /// In snake case. Only hidden variables, and the uses of one origin, have the same.
    pub name: String,
    /// The name is from the names file.
    pub has_given_name: bool,
    /// As the BASIC has it, in capitals and with `()` after an array.
    pub spelling: Option<String>,
    pub ty: Type,
    pub scope: Scope,
    pub home: Home,
    /// Its first value, where that is not the type's default.
    pub initial: Option<Expr>,
    /// An array's lowest and highest subscripts, if they never change.
    pub bounds: Option<Vec<(i64, i64)>>,
    /// Made by us, as a FOR loop's limit is.
    pub hidden: bool,
    /// A parameter of the unit that the unit changes.
    pub by_reference: bool,
    /// It may have an alias, so it lives in a `Shared`.
    pub shared: bool,
    /// The BASIC variable of which this is one independent use. That may be this one itself.
    pub origin: VarId,
    /// Numbers locals of one name that must be visible at once: `x` has 0, and `x_2` has 1.
    pub twin: u32,
}

/// Who may mention a variable.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    Unit,
    /// Each call of the routine has its own.
    Routine(RoutineId),
    /// Assigned once and used close by, or a closure's parameter.
    Temporary,
}

/// Where a variable lives in the Rust code. `optimize` decides it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Home {
    Field,
    Parameter,
    /// A `const`, whose value is the variable's `initial`.
    Constant,
    /// `preset` if it can be read before any assignment.
    Local {
        preset: bool,
    },
}

impl Unit {
    pub fn add_variable(&mut self, name: &str, ty: Type, scope: Scope) -> VarId {
        let id = VarId::new(self.variables.len());
        self.variables.push(Variable {
            name: name.to_owned(),
            has_given_name: false,
            spelling: None,
            ty,
            scope,
            home: Home::Local { preset: false },
            initial: None,
            bounds: None,
            hidden: false,
            by_reference: false,
            shared: false,
            origin: id,
            twin: 0,
        });
        id
    }

    pub fn add_hidden(&mut self, name: &str, ty: Type, scope: Scope) -> VarId {
        let id = self.add_variable(name, ty, scope);
        self[id].hidden = true;
        id
    }

    pub fn add_block(&mut self, block: Block) -> BlockId {
        self.blocks.push(block);
        BlockId::new(self.blocks.len() - 1)
    }

    /// A new block that belongs at the same place in the source as `beside`.
    pub fn add_beside(&mut self, beside: BlockId, statements: Vec<Expr>, exit: Exit) -> BlockId {
        let Block { line, order, .. } = self[beside];
        self.add_block(Block { statements, exit, line, order, source: None })
    }

    pub fn add_routine(&mut self, routine: Routine) -> RoutineId {
        self.routines.push(routine);
        RoutineId::new(self.routines.len() - 1)
    }

    pub fn routine_ids(&self) -> impl Iterator<Item = RoutineId> + use<> {
        (0..self.routines.len()).map(RoutineId::new)
    }

    pub fn variable_ids(&self) -> impl Iterator<Item = VarId> + use<> {
        (0..self.variables.len()).map(VarId::new)
    }

    pub fn block_ids(&self) -> impl Iterator<Item = BlockId> + use<> {
        (0..self.blocks.len()).map(BlockId::new)
    }

    /// Whether the expression is a field, or an element of one.
    pub fn is_field(&self, place: &Expr) -> bool {
        place.root().is_some_and(|variable| self[variable].home == Home::Field)
    }

    pub fn per_block<T: Clone>(&self, value: T) -> Table<BlockId, T> {
        Table::filled(self.blocks.len(), value)
    }

    pub fn per_variable<T: Clone>(&self, value: T) -> Table<VarId, T> {
        Table::filled(self.variables.len(), value)
    }

    pub fn per_routine<T: Clone>(&self, value: T) -> Table<RoutineId, T> {
        Table::filled(self.routines.len(), value)
    }

    /// The statements and the operands of the exits, in all blocks.
    pub fn exprs(&self) -> impl Iterator<Item = &Expr> {
        self.blocks.iter().flat_map(Block::exprs)
    }

    /// Visits every expression and each of its parts.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        for expr in self.exprs() {
            expr.walk(visit);
        }
    }

    /// Lets `edit` change a block's expressions while it looks at the rest of the unit.
    pub fn edit_exprs(&mut self, block: BlockId, edit: impl FnOnce(&Self, &mut [Expr])) {
        let mut exprs: Vec<Expr> = self[block].exprs_mut().map(Expr::take).collect();
        edit(self, &mut exprs);
        for (place, expr) in self[block].exprs_mut().zip(exprs) {
            *place = expr;
        }
    }

    /// How often each variable is mentioned.
    pub fn count_mentions(&self) -> Table<VarId, usize> {
        let mut mentions = self.per_variable(0);
        for block in &self.blocks {
            block.accesses(&mut |variable, _| mentions[variable] += 1);
        }
        mentions
    }

    /// A further variable like `original`, for one of its independent uses.
    pub fn add_copy(&mut self, original: VarId, home: Home) -> VarId {
        self.variables.push(Variable { home, ..self[original].clone() });
        VarId::new(self.variables.len() - 1)
    }

    pub fn read(&self, variable: VarId) -> Expr {
        Expr::leaf(Op::Variable(variable), self[variable].ty.clone())
    }

    pub fn assign(&self, variable: VarId, value: Expr) -> Expr {
        Expr::assign(self.read(variable), value)
    }
}
