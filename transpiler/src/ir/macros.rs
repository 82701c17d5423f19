//! Calls of the runtime's macros, which stand for several calls once the analyses are done with those.

use super::{Expr, Failure, Meaning, Op, RuntimeFn, Type};

impl Expr {
    /// A statement in place of this call, whose line and features it keeps. `name` ends in `!`.
    /// The macro takes what it changes without `&mut`.
    pub fn as_macro(&self, name: &'static str, args: Vec<Self>) -> Self {
        self.renamed(name, Failure::Fails, args, Type::Unit)
    }

    /// An operand of a macro in place of this call: `name = value` if `name` ends in `=`, or else `Name(value)`.
    pub fn as_named(&self, name: &'static str, value: Self) -> Self {
        self.renamed(name, Failure::Never, vec![value], Type::Inferred)
    }

    pub fn macro_name(&self) -> Option<&'static str> {
        if let Op::Runtime(call) = self.op { call.name.strip_suffix('!') } else { None }
    }

    fn renamed(&self, name: &'static str, failure: Failure, args: Vec<Self>, ty: Type) -> Self {
        let Op::Runtime(call) = self.op else { unreachable!("only a call of the runtime is replaced") };
        let call = RuntimeFn {
            name,
            failure,
            is_method: false,
            is_generic: false,
            has_effect: true,
            meaning: Meaning::Unknown,
            ..*call
        };
        Self::new(Op::Runtime(call.interned()), args, ty).on_line(self.line)
    }
}
