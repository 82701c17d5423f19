//! How a dialect judges the faults that the stages find.

use super::{Code, Diagnostic, Severity};

/// What is a fault only in a dialect that says so.
const OPTIONAL: [Code; 3] = [Code::JumpIntoLoop, Code::DeclarationOrder, Code::NameClash];

pub struct Policy {
    /// The optional faults that it has.
    pub forbids: &'static [Code],
    /// Faults that the original system let a program run with. They become warnings.
    pub tolerates: &'static [Code],
    /// What is no fault here at all.
    pub allows: &'static [Code],
    /// The original's messages for what we reject. One for the case goes before one for the code.
    pub code_messages: &'static [(Code, &'static str)],
    pub case_messages: &'static [(Case, &'static str)],
}

/// A kind of fault within a [`Code`], which an original system may have had a message for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Case {
    SecondSub,
    SubCallsItself,
    SubExitInFunction,
    /// An argument of a CALL is not what its parameter wants.
    WantsSimpleVariable,
    WantsArray,
    WantsFunction,
    WantsFile,
    PassedFunctionMisused,
    PassedBeforeDef,
    OtherFunctionsResult,
    TabInUsing,
    UsingInUsing,
}

impl Policy {
    pub const USUAL: Self =
        Self { forbids: &[], tolerates: &[], allows: &[], code_messages: &[], case_messages: &[] };

    /// The diagnostic as this dialect sees the matter, if it sees a fault at all.
    pub fn judge(&self, mut diagnostic: Diagnostic) -> Option<Diagnostic> {
        let code = diagnostic.code;
        if self.allows.contains(&code) || (OPTIONAL.contains(&code) && !self.forbids.contains(&code)) {
            return None;
        }
        if self.tolerates.contains(&code) {
            diagnostic.severity = Severity::Warning;
        }

        let for_case = diagnostic.case.and_then(|case| message(self.case_messages, case));
        diagnostic.original = diagnostic.original.or(for_case).or(message(self.code_messages, code));
        Some(diagnostic)
    }
}

fn message<K: PartialEq>(table: &[(K, &'static str)], key: K) -> Option<&'static str> {
    table.iter().find(|(known, _)| *known == key).map(|&(_, message)| message)
}
