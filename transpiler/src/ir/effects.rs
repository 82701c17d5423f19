//! What evaluating an expression does: which variables it touches, and whether it can fail or be noticed.

use super::{Expr, Failure, Meaning, Op, Operator, Unit, VarId, common};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Read,
    /// The old value is certainly lost.
    Write,
    /// The old value may matter, and may change.
    Update,
}

impl Expr {
    /// Whether evaluating it earlier, later or twice could change what the program computes.
    pub fn has_effect(&self) -> bool {
        self.any(&mut Self::has_own_effect)
    }

    /// The same for this operation itself, operands aside.
    pub fn has_own_effect(&self) -> bool {
        match &self.op {
            Op::Runtime(runtime_fn) => runtime_fn.has_effect,
            Op::Function(_)
            | Op::Passed(_)
            | Op::Sub(_)
            | Op::Foreign(_)
            | Op::Attempt
            | Op::Mutable
            | Op::Assign
            | Op::Omitted
            | Op::OmittedAttempt(_) => true,
            _ => false,
        }
    }

    pub fn may_change_variables(&self, unit: &Unit) -> bool {
        self.any(&mut |part| match part.op {
            Op::Function(routine) => !unit[routine].changes_nothing,
            Op::Passed(_) | Op::Mutable => true,
            _ => false,
        })
    }

    /// Whether this operation itself, operands aside, can report anything on its line.
    pub fn names_its_line(&self) -> bool {
        match &self.op {
            Op::Runtime(runtime_fn) => !matches!(runtime_fn.failure, Failure::Never | Failure::Stops),
            Op::Element { proven, .. } => !proven,
            Op::Arithmetic { checked, .. } => *checked,
            Op::Join | Op::Sub(_) | Op::Foreign(_) | Op::Passed(_) => true,
            _ => false,
        }
    }

    /// Whether this operation itself can raise an error that a program may trap.
    pub fn can_raise(&self) -> bool {
        match &self.op {
            Op::Runtime(runtime_fn) => matches!(runtime_fn.failure, Failure::Fails | Failure::WarnsOrFails),
            Op::Arithmetic { checked, .. } => {
                *checked && self.ty.number().is_some_and(|number| number.exception_fails)
            }
            Op::Function(_) => true,
            _ => self.names_its_line(),
        }
    }

    /// Whether leaving it out could not be noticed.
    pub fn is_inert(&self) -> bool {
        !self.has_effect() && !self.any(&mut Self::names_its_line)
    }

    /// Whether an earlier check may be what makes it safe, so that it must not be moved before that.
    ///
    /// In `A(I)=0: B(I)=0`, the second subscript needs no check only because the first had one.
    pub fn relies_on_order(&self) -> bool {
        self.any(&mut |part| match part.op {
            Op::Element { .. } | Op::Function(_) => true,
            Op::Arithmetic { operator, .. } => matches!(operator, Operator::Multiply | Operator::Divide),
            Op::Runtime(runtime_fn) => {
                matches!(runtime_fn.meaning, Meaning::Power | Meaning::Modulo)
                    || [common::SQUARE, common::QUOTIENT, common::MODULO].contains(runtime_fn)
                    || matches!(runtime_fn.name, "/" | "%")
            }
            _ => false,
        })
    }

    /// Whether it can be evaluated before what precedes it, even if that fails.
    pub fn can_go_first(&self) -> bool {
        self.is_inert() && !self.relies_on_order()
    }

    pub fn has_element(&self) -> bool {
        self.any(&mut |part| matches!(part.op, Op::Element { .. }))
    }

    /// Visits each mention of a variable, in the order of evaluation.
    pub fn accesses(&self, visit: &mut impl FnMut(VarId, Access)) {
        self.accesses_as(Access::Read, false, visit);
    }

    fn accesses_as(&self, access: Access, may_be_skipped: bool, visit: &mut impl FnMut(VarId, Access)) {
        let may_be_skipped = may_be_skipped || matches!(self.op, Op::Closure(_));
        for (index, operand) in self.operand_accesses(may_be_skipped) {
            self.args[index].accesses_as(operand, may_be_skipped, visit);
        }

        match self.op {
            Op::Variable(variable) | Op::Element { array: variable, .. } | Op::Passed(variable) => {
                visit(variable, access);
            }
            Op::Count(counter) => visit(counter, Access::Write),
            _ => {}
        }
    }

    /// [`Expr::accesses`], to replace the variables.
    pub fn accesses_mut(&mut self, visit: &mut impl FnMut(&mut VarId)) {
        for (index, _) in self.operand_accesses(false) {
            self.args[index].accesses_mut(visit);
        }

        if let Op::Variable(variable)
        | Op::Element { array: variable, .. }
        | Op::Passed(variable)
        | Op::Count(variable) = &mut self.op
        {
            visit(variable);
        }
    }

    /// The index of each operand and what is done to it, in the order in which that happens.
    ///
    /// `may_be_skipped` inside a closure, where an assignment may not happen and the old value survive.
    fn operand_accesses(&self, may_be_skipped: bool) -> impl Iterator<Item = (usize, Access)> + use<> {
        let assigns_variable = self.assignment().is_some();
        let of_first = match self.op {
            Op::Assign if assigns_variable && !may_be_skipped => Access::Write,
            Op::Assign | Op::Mutable => Access::Update,
            _ => Access::Read,
        };

        (0..self.args.len()).map(move |position| {
            // A variable is assigned after its new value has been computed.
            let index = if assigns_variable { 1 - position } else { position };
            (index, if index == 0 { of_first } else { Access::Read })
        })
    }
}
