//! Walks over the syntax tree. No match here has a wildcard, so a new statement cannot be forgotten.

use super::ast::{
    Channel, DimItem, Expr, ExprKind, Input, InputItem, Kind, Line, MatValue, Name, Passing, PrintItem,
    Resume, Role, Statement, Target,
};

impl Expr {
    /// Visits it and all that it holds, outermost first.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        match &self.kind {
            ExprKind::Element(_, parts)
            | ExprKind::Builtin(_, parts)
            | ExprKind::Function(_, Some(parts))
            | ExprKind::Joined(parts) => parts.iter().for_each(|part| part.walk(visit)),
            ExprKind::Channel(inner)
            | ExprKind::FileTest { channel: inner, .. }
            | ExprKind::Group(inner)
            | ExprKind::Unary(_, inner) => inner.walk(visit),
            ExprKind::Binary(_, left, right) => {
                left.walk(visit);
                right.walk(visit);
            }
            ExprKind::Number(_)
            | ExprKind::Text(_)
            | ExprKind::Variable(_)
            | ExprKind::Array(..)
            | ExprKind::BuiltinName(_)
            | ExprKind::Function(_, None)
            | ExprKind::Broken { .. }
            | ExprKind::Word(_) => {}
        }
    }

    pub fn any(&self, mut test: impl FnMut(&Self) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |part| found |= test(part));
        found
    }

    /// The function of the user's that it calls itself, if it does.
    pub fn called(&self) -> Option<&Name> {
        if let ExprKind::Function(name, _) = &self.kind { Some(name) } else { None }
    }
}

impl PrintItem {
    pub fn exprs(&self) -> Vec<&Expr> {
        match self {
            Self::Value(only) | Self::Tab(only) | Self::Spc(only) | Self::Using(only) => vec![only],
            Self::Cursor(column, row) => vec![column, row],
            Self::Comma | Self::Semicolon | Self::Controls(..) => Vec::new(),
        }
    }
}

impl InputItem {
    fn exprs(&self) -> Vec<&Expr> {
        match self {
            Self::Target(only) | Self::Limit(only) => vec![only],
            Self::Cursor(column, row) => vec![column, row],
            Self::Prompt(_) => Vec::new(),
        }
    }
}

impl Input {
    pub fn targets(&self) -> Vec<&Expr> {
        let targets = self.items.iter().filter_map(|item| match item {
            InputItem::Target(target) => Some(target),
            InputItem::Prompt(_) | InputItem::Cursor(..) | InputItem::Limit(_) => None,
        });
        targets.collect()
    }
}

impl Channel {
    fn exprs(&self) -> impl Iterator<Item = &Expr> {
        let position = self.file().and_then(|address| address.position.as_ref());
        let parts = position.into_iter().flat_map(|at| [&at.record, &at.item, &at.delay]).flatten();
        self.number().into_iter().chain(parts)
    }
}

impl MatValue {
    /// The arrays that it is computed from.
    pub fn operands(&self) -> Vec<&Name> {
        match self {
            Self::Copy(only) | Self::Scaled(_, only) | Self::Transpose(only) | Self::Inverse(only) => {
                vec![only]
            }
            Self::Sum(left, right) | Self::Difference(left, right) | Self::Product(left, right) => {
                vec![left, right]
            }
            Self::Fill(..) => Vec::new(),
        }
    }

    fn exprs(&self) -> &[Expr] {
        match self {
            Self::Scaled(factor, _) => std::slice::from_ref(factor),
            Self::Fill(_, bounds) => bounds,
            Self::Copy(_)
            | Self::Transpose(_)
            | Self::Inverse(_)
            | Self::Sum(..)
            | Self::Difference(..)
            | Self::Product(..) => &[],
        }
    }
}

impl DimItem {
    /// The name and its bounds.
    pub fn variable(&self) -> Option<(&Name, &[Expr])> {
        match self {
            Self::Variable(name, bounds) => Some((name, bounds)),
            Self::Precision(_) => None,
        }
    }
}

/// What a statement holds itself, apart from the statements that it governs.
#[derive(Default)]
pub struct Contents<'a> {
    /// In the order of the text.
    pub exprs: Vec<&'a Expr>,
    /// The variables and arrays that it declares, or may assign.
    pub assigned: Vec<&'a Name>,
    /// The lines that it names.
    pub targets: &'a [Target],
}

impl<'a> Contents<'a> {
    pub fn reading(exprs: impl IntoIterator<Item = &'a Expr>) -> Self {
        Self { exprs: exprs.into_iter().collect(), ..Self::default() }
    }

    /// Any operand that is a variable or an element is taken to be assigned.
    pub fn changing(exprs: impl IntoIterator<Item = &'a Expr>) -> Self {
        let exprs: Vec<&Expr> = exprs.into_iter().collect();
        Self::reading(exprs.clone()).assigning(exprs)
    }

    pub fn naming(targets: &'a [Target]) -> Self {
        Self { targets, ..Self::default() }
    }

    pub fn assigning(self, places: impl IntoIterator<Item = &'a Expr>) -> Self {
        self.declaring(places.into_iter().filter_map(Expr::name))
    }

    fn declaring(self, names: impl IntoIterator<Item = &'a Name>) -> Self {
        Self { assigned: names.into_iter().collect(), ..self }
    }
}

impl Kind {
    fn contents(&self) -> Contents<'_> {
        match self {
            Self::Let { targets, value } => {
                Contents::reading(targets.iter().chain([value])).assigning(targets)
            }
            Self::Print { channel, items } | Self::Write { channel, items } => {
                Contents::reading(channel.exprs().chain(items.iter().flat_map(PrintItem::exprs)))
            }
            Self::Input(Input { channel, items, .. }) => {
                Contents::changing(channel.exprs().chain(items.iter().flat_map(InputItem::exprs)))
            }
            Self::Read { channel, targets, .. } => {
                Contents::reading(channel.exprs().chain(targets)).assigning(targets)
            }

            Self::Goto(line)
            | Self::Gosub(line)
            | Self::ReturnTo(line)
            | Self::Resume(Resume::Line(line)) => Contents::naming(std::slice::from_ref(line)),
            Self::Restore(line) | Self::OnError(line) => Contents::naming(line.as_slice()),
            Self::On { selector, targets, .. } => Contents { targets, ..Contents::reading([&**selector]) },
            Self::If { condition: only, .. } | Self::IfError { mode: only, .. } => {
                Contents::reading([&**only])
            }
            Self::ReturnSkipping(only) | Self::While(only) | Self::Time(only) => Contents::reading([only]),
            Self::For { variable, start, limit, step } => {
                Contents::reading([&**start, limit].into_iter().chain(step.as_deref()))
                    .declaring([&**variable])
            }

            Self::Dim(items) => {
                let variables = || items.iter().filter_map(DimItem::variable);
                Contents::reading(variables().flat_map(|(_, bounds)| bounds))
                    .declaring(variables().map(|(name, _)| name))
            }
            Self::Def { parameters, body, .. } => Contents::reading(body.as_deref()).declaring(parameters),
            Self::Sub { parameters, .. } => Contents::reading(parameters),
            Self::Call { routine, args } => Contents::changing([&**routine].into_iter().chain(args)),
            Self::Chain { program, line, passing } => {
                let files = if let Passing::Files(files) = passing { &files[..] } else { &[] };
                Contents::reading([&**program].into_iter().chain(line.as_deref()).chain(files))
            }

            Self::Change { from, to, bits } => {
                Contents::reading([&**from, to].into_iter().chain(bits.as_deref())).assigning([&**to])
            }
            Self::MatLet { target, value } => {
                Contents::reading([&**target].into_iter().chain(value.exprs())).assigning([&**target])
            }
            Self::Mat(inner) => inner.contents(),
            Self::Command(_, operands) => Contents::changing(operands),
            Self::Dialect(statement) => statement.contents(),

            Self::Broken(_)
            | Self::Remark(_)
            | Self::Data { .. }
            | Self::Return
            | Self::Resume(Resume::Again | Resume::Next)
            | Self::Next(_)
            | Self::Wend
            | Self::OptionBase(_)
            | Self::FnEnd
            | Self::Stop
            | Self::End
            | Self::SubEnd
            | Self::SubExit
            | Self::Library => Contents::default(),
        }
    }

    /// Its own expressions, not those of the statements that it governs.
    pub fn exprs(&self) -> Vec<&Expr> {
        self.contents().exprs
    }

    /// The variables and arrays that it declares, or may assign.
    pub fn names_given_values(&self) -> Vec<&Name> {
        self.contents().assigned
    }

    /// The lines that it names itself.
    pub fn targets(&self) -> &[Target] {
        self.contents().targets
    }

    pub fn walk_exprs<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        self.exprs().into_iter().for_each(|expr| expr.walk(visit));
    }

    pub fn any_expr(&self, mut test: impl FnMut(&Expr) -> bool) -> bool {
        self.exprs().into_iter().any(|expr| expr.any(&mut test))
    }

    /// The functions of the user's that it calls.
    pub fn called(&self) -> Vec<&Name> {
        let mut names = Vec::new();
        self.walk_exprs(&mut |expr| names.extend(expr.called()));
        names
    }

    /// The statements that it governs.
    fn inner(&self) -> impl Iterator<Item = &Statement> {
        let (first, second): (&[Statement], &[Statement]) = if let Self::If { then, otherwise, .. } = self {
            (then, otherwise)
        } else if let Self::IfError { action: Some(action), .. } = self {
            (std::slice::from_ref(action), &[])
        } else {
            (&[], &[])
        };
        first.iter().chain(second)
    }

    pub fn inner_mut(&mut self) -> impl Iterator<Item = &mut Statement> {
        let (first, second): (&mut [Statement], &mut [Statement]) = match self {
            Self::If { then, otherwise, .. } => (then, otherwise),
            Self::IfError { action: Some(action), .. } => (std::slice::from_mut(action), &mut []),
            _ => (&mut [], &mut []),
        };
        first.iter_mut().chain(second)
    }

    /// Whether it has an identity, so that a trap cannot copy it to each place where it may run.
    pub fn exists_once(&self) -> bool {
        let has_state = matches!(
            self,
            Self::Next(_) | Self::Def { .. } | Self::Dim(_) | Self::IfError { action: Some(_), .. }
        );
        has_state || self.inner().any(|guarded| guarded.kind.exists_once())
    }

    pub fn is_return(&self) -> bool {
        matches!(self, Self::Return | Self::ReturnSkipping(_) | Self::ReturnTo(_))
    }

    /// Whether it is a dialect's statement with this role.
    pub fn has_role(&self, role: Role) -> bool {
        matches!(self, Self::Dialect(statement) if statement.role() == role)
    }

    /// The statement after any MAT, and whether there was one.
    pub fn without_mat(&self) -> (&Self, bool) {
        if let Self::Mat(inner) = self { (inner, true) } else { (self, false) }
    }
}

impl Statement {
    /// Visits it and the statements that it governs, in the order of the text.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        self.kind.inner().for_each(|inner| inner.walk(visit));
    }

    pub fn walk_mut(&mut self, visit: &mut impl FnMut(&mut Self)) {
        visit(self);
        self.kind.inner_mut().for_each(|inner| inner.walk_mut(visit));
    }
}

impl Line {
    pub fn all_statements(&self) -> Vec<&Statement> {
        let mut all = Vec::new();
        self.statements.iter().for_each(|statement| statement.walk(&mut |inner| all.push(inner)));
        all
    }
}
