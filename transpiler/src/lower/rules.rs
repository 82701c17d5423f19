//! What a dialect tells the lowering in the form of data. What takes code is in [`DialectLowering`].

use super::builder::Lowerer;
use super::catalog::Catalog;
use super::hooks::DialectLowering;
use crate::diagnostic::{Code, Policy};
use crate::ir::{Expr, NumberType, RuntimeFn, Type};
use crate::syntax::Grammar;
use crate::syntax::ast::{Datum, Numeral};

pub struct Semantics {
    /// What messages call the dialect.
    pub title: &'static str,
    pub grammar: &'static Grammar,
    pub lowering: &'static dyn DialectLowering,
    pub faults: Policy,
    /// The run-time error that stands in for each fault that the dialect tolerates.
    pub failures: &'static [(Code, RuntimeFn)],

    /// The Cargo feature of the runtime that it needs.
    pub feature: &'static str,
    pub ieee: Precisions,
    pub original: Original,
    /// Makes subscripts, ON and TAB whole.
    pub subscript: RuntimeFn,
    /// Makes every other count whole.
    pub count: RuntimeFn,
    pub power: RuntimeFn,
    /// Makes a number of a relation, where relations are values.
    pub truth: Option<RuntimeFn>,
    pub strings: Strings,

    pub assignment: Assignment,
    pub declarations: Declarations,
    pub functions: Functions,
    pub data: DataPools,
    pub subs: Option<SubRules>,
    pub control: Control,
}

/// Which of a dialect's kinds of number a program is translated with.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct NumberMode {
    pub is_extended: bool,
    pub is_original: bool,
}

/// The usual number type, and the path of the runtime's module for it.
#[derive(Clone, Copy)]
pub struct Numbers {
    pub number: &'static NumberType,
    pub runtime: &'static str,
}

#[derive(Clone, Copy)]
pub struct Precisions {
    pub single: Numbers,
    pub extended: Option<Numbers>,
}

impl Precisions {
    pub const fn only(number: &'static NumberType, runtime: &'static str) -> Self {
        Self { single: Numbers { number, runtime }, extended: None }
    }
}

/// What `--arithmetic original` means.
#[derive(Clone, Copy)]
pub enum Original {
    /// The dialect has no machine, or its usual arithmetic is that machine's already.
    NoDifference,
    /// No specification survives.
    Unknown,
    Known(Precisions),
}

impl Semantics {
    /// As much of `wanted` as the dialect has.
    pub fn mode(&self, wanted: NumberMode) -> NumberMode {
        NumberMode {
            is_extended: wanted.is_extended && self.has_extended_precision(),
            is_original: wanted.is_original && matches!(self.original, Original::Known(_)),
        }
    }

    pub fn has_extended_precision(&self) -> bool {
        self.ieee.extended.is_some()
    }

    pub fn numbers(&self, mode: NumberMode) -> Numbers {
        let precisions = match self.original {
            Original::Known(original) if mode.is_original => original,
            _ => self.ieee,
        };
        precisions.extended.filter(|_| mode.is_extended).unwrap_or(precisions.single)
    }
}

#[derive(Clone, Copy)]
pub struct Strings {
    /// Gives -1, 0 or 1. Without it strings have no order.
    pub compare: Option<RuntimeFn>,
    /// For what Rust's `==` cannot do: padding, and strings of the runtime's own types.
    pub equal: Option<RuntimeFn>,
    /// The shorter of two compares as if it were padded with blanks.
    pub padded: bool,
    pub plus_joins: bool,
}

impl Strings {
    pub const UNORDERED: Self = Self { compare: None, equal: None, padded: false, plus_joins: false };
}

/// The order of things in `A(I)=B(J)=X`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Assignment {
    SubscriptsThenValue,
    ValueThenSubscripts,
    /// The value, and then each target in turn with its subscripts.
    LeftToRight,
}

/// When DIM and DEF take effect.
#[derive(Clone, Copy, PartialEq)]
pub enum Declarations {
    /// Before the run, wherever they stand.
    Compiled(Arrays),
    /// When they are executed. The dialect lowers DIM itself.
    Executed,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Arrays {
    pub least_bound: i64,
    pub most_elements: u64,
    /// The rank of an array that only MAT statements mention.
    pub default_rank: usize,
}

impl Arrays {
    /// The number of elements is our own limit.
    pub const USUAL: Self = Self { least_bound: 0, most_elements: 50_000_000, default_rank: 1 };
}

/// About the functions that DEF defines.
#[derive(Clone, Copy)]
pub struct Functions {
    pub text_parameters: bool,
    /// Inside a multi-line function, its bare name reads the result so far.
    pub name_reads_result: bool,
    /// An error inside one names the line of the call.
    pub errors_name_caller: bool,
    /// A call evaluates its arguments before it can find that the function is undefined.
    pub arguments_come_first: bool,
}

impl Functions {
    pub const USUAL: Self = Self {
        text_parameters: true,
        name_reads_result: false,
        errors_name_caller: false,
        arguments_come_first: true,
    };
}

/// How READ finds the items of DATA.
#[derive(Clone, Copy)]
pub enum DataPools {
    Numbers,
    /// Numbers and strings form a pool each.
    Apart,
    /// One pool, of which an item may be read as a number or as a string.
    Mixed(MixedData),
}

#[derive(Clone, Copy)]
pub struct MixedData {
    /// Reads the next item from the pool as a value of this type.
    pub read: fn(Expr, &Type) -> Expr,
    /// Whether READ may find a number in the item.
    pub is_number: fn(&mut Lowerer, &Datum) -> bool,
    /// Whether the item can be a constant of the dialect's usual type, whatever reads it.
    pub is_plain: fn(&Numeral) -> bool,
}

#[derive(Clone, Copy)]
pub struct SubRules {
    pub longest_name: usize,
    /// The program that a CALL in the given one means by a name.
    pub find: fn(&Catalog, usize, &str) -> Option<usize>,
    /// Every name that a computed CALL in the given program could usefully have, and its program.
    pub callable: fn(&Catalog, usize) -> Vec<(String, usize)>,

    /// Runs a SUB's body with files and state of its own.
    pub frame: RuntimeFn,
    /// Gives the file behind a number, and gives a file a number in the SUB.
    pub channel: RuntimeFn,
    pub bind_file: RuntimeFn,
    /// Gives the running program, and runs a function that it has passed as a part of it.
    pub current_program: RuntimeFn,
    pub run_in_program: RuntimeFn,
    /// The run-time errors, if a CALL that does not fit its SUB is tolerated.
    pub misfits: Option<Misfits>,
}

#[derive(Clone, Copy)]
pub struct Misfits {
    pub count: RuntimeFn,
    pub kind: RuntimeFn,
    pub function_arguments: RuntimeFn,
}

#[derive(Clone, Copy)]
pub struct Control {
    pub loops: Loops,
    pub end: End,
    /// What STOP calls, where it does more than END.
    pub stop: Option<RuntimeFn>,
    /// An ON whose selector is out of range goes on to the next statement, and is no error.
    pub on_falls_through: bool,
    /// How many GOSUBs may be pending, where programs relied on that, and the error beyond it.
    pub deepest_gosub: Option<(usize, RuntimeFn)>,
    /// The user's interrupt is an error that the program can trap.
    pub traps_interrupts: bool,
}

impl Control {
    pub const USUAL: Self = Self {
        loops: Loops::Standard,
        end: End::BeforeRemarks,
        stop: None,
        on_falls_through: false,
        deepest_gosub: None,
        traps_interrupts: false,
    };
}

/// Where END stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum End {
    Last,
    /// Only remarks and SUBs may follow it.
    BeforeRemarks,
    /// It is a statement like any other, and may be missing.
    Anywhere,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Loops {
    /// Paired in the text. The limit and step are evaluated before the start, and are 0 until then.
    Standard,
    /// Paired in the text. The start is evaluated first, and a constant limit or step always holds.
    StartFirst,
    /// Paired in the text, and counted in a hidden variable that is copied before each pass.
    HiddenCounter { deepest: usize },
    /// A FOR finds its NEXT by scanning, and a NEXT fails unless its loop is running.
    Scanned,
    /// NEXT looks for its variable on a stack of running loops.
    Stacked(&'static LoopStack),
}

/// The runtime's stack of running loops, and its methods.
#[derive(PartialEq)]
pub struct LoopStack {
    pub size: usize,
    pub ty: Type,
    pub push: RuntimeFn,
    /// Drops the loops inside that of a variable, and gives the number that it was pushed with.
    pub find: RuntimeFn,
    pub pop: RuntimeFn,
}

impl Loops {
    pub fn pair_at_run_time(self) -> bool {
        matches!(self, Self::Scanned | Self::Stacked(_))
    }

    pub fn stack(self) -> Option<&'static LoopStack> {
        if let Self::Stacked(stack) = self { Some(stack) } else { None }
    }
}
