//! Spots where the BASIC itself is odd enough for clippy to object.
//!
//! We must not mend such code: `3.14159` is not π. The function gets an `allow` with the reason.

mod control;
mod operations;

use proc_macro2::TokenStream;
use quote::quote;
use std::collections::BTreeSet;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Lint {
    ApproxConstant,
    AssignOpPattern,
    Clamp,
    CollapsibleMatch,
    EmptyLoop,
    EqualOperands,
    ErasingOp,
    ExplicitCounter,
    IdentityOp,
    ImmutableCondition,
    IntPlusOne,
    MisrefactoredAssignOp,
    MutatedBound,
    NeedlessMatch,
    NegMultiply,
    OddConditions,
    OnlyInRecursion,
    SameBranches,
    SameConditions,
    Swap,
    TooManyArguments,
    UnusedAssignment,
}

impl Lint {
    fn names_and_reason(self) -> (&'static str, &'static str) {
        match self {
            Self::ApproxConstant => ("approx_constant", "results depend on the program's own digits"),
            Self::AssignOpPattern => ("assign_op_pattern", "the call may change the variable"),
            Self::Clamp => ("manual_clamp", "the program tests each bound by itself"),
            Self::NeedlessMatch => ("needless_match", "the program maps each value to itself"),
            Self::CollapsibleMatch => ("collapsible_match", "the program selects first, and then tests"),
            Self::EmptyLoop => ("empty_loop", "the program loops for ever here"),
            Self::EqualOperands => ("eq_op", "the program has the same on both sides"),
            Self::ErasingOp => ("erasing_op", "the program multiplies by 0"),
            Self::ExplicitCounter => ("explicit_counter_loop", "the program keeps its own count"),
            Self::IdentityOp => ("identity_op", "the program adds 0 or multiplies by 1"),
            Self::ImmutableCondition => {
                ("while_immutable_condition", "the program's loop never changes its test")
            }
            Self::IntPlusOne => ("int_plus_one", "the program compares this way"),
            Self::MisrefactoredAssignOp => ("misrefactored_assign_op", "the program uses the variable twice"),
            Self::MutatedBound => ("mut_range_bound", "FOR takes its bounds once"),
            Self::OnlyInRecursion => ("only_used_in_recursion", "the program only passes the value on"),
            Self::UnusedAssignment => ("unused_assignments", "the program stores a value that it never uses"),
            Self::NegMultiply => ("neg_multiply", "the program multiplies by -1"),
            Self::OddConditions => (
                "double_comparisons impossible_comparisons nonminimal_bool overly_complex_bool_expr redundant_comparisons",
                "the program's tests overlap",
            ),
            Self::SameBranches => ("if_same_then_else", "the program does the same in two branches"),
            Self::SameConditions => ("ifs_same_cond", "the program makes the same test twice"),
            Self::Swap => ("almost_swapped manual_swap", "the program exchanges values this way"),
            Self::TooManyArguments => ("too_many_arguments", "the program passes this many"),
        }
    }
}

#[derive(Default)]
pub struct Lints(BTreeSet<Lint>);

impl Lints {
    pub fn add(&mut self, lint: Lint) {
        self.0.insert(lint);
    }

    fn add_if(&mut self, lint: Lint, applies: bool) {
        if applies {
            self.add(lint);
        }
    }

    pub fn attributes(&self) -> TokenStream {
        let attribute = |lint: &Lint| {
            let (names, reason) = lint.names_and_reason();
            let names = names.split(' ').map(super::types::ident);
            let tool = (*lint != Lint::UnusedAssignment).then(|| quote!(clippy::));
            quote!(#[allow(#(#tool #names,)* reason = #reason)])
        };
        self.0.iter().map(attribute).collect()
    }
}
