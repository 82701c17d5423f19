//! Walks over the syntax tree.

use super::ast::{
    DimItem, Expr, ExprKind, InputItem, Kind, MatValue, Name, PrintItem, Resume, Statement, Target,
};

impl Expr {
    /// Visits it and all that it holds, outermost first.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        match &self.kind {
            ExprKind::Element(_, parts)
            | ExprKind::Builtin(_, parts)
            | ExprKind::Function(_, Some(parts))
            | ExprKind::Joined(parts) => {
                parts.iter().for_each(|part| part.walk(visit));
            }
            ExprKind::Channel(inner)
            | ExprKind::FileTest { channel: inner, .. }
            | ExprKind::Group(inner)
            | ExprKind::Unary(_, inner) => {
                inner.walk(visit);
            }
            ExprKind::Binary(_, left, right) => {
                left.walk(visit);
                right.walk(visit);
            }
            _ => {}
        }
    }
}

impl PrintItem {
    pub fn exprs(&self) -> Vec<&Expr> {
        match self {
            Self::Value(only) | Self::Tab(only) | Self::Spc(only) | Self::Using(only) => vec![only],
            Self::Cursor(column, row) => vec![column, row],
            Self::Comma | Self::Semicolon | Self::Mnemonics(..) => Vec::new(),
        }
    }
}

impl Kind {
    /// Its own expressions, not those of the statements that it governs.
    pub fn exprs(&self) -> Vec<&Expr> {
        match self {
            Self::Let { targets, value } => targets.iter().chain([value]).collect(),
            Self::LetUsing { target, items, format } => {
                items.iter().flat_map(PrintItem::exprs).chain([target, format]).collect()
            }
            Self::Print { channel, items } | Self::Write { channel, items } => {
                channel.iter().chain(items.iter().flat_map(PrintItem::exprs)).collect()
            }
            Self::Input(input) => {
                let of_item = |item| match item {
                    &InputItem::Target(ref only) | &InputItem::Limit(ref only) => vec![only],
                    InputItem::Cursor(column, row) => vec![column, row],
                    InputItem::Prompt(_) => Vec::new(),
                };
                input.channel.iter().chain(input.items.iter().flat_map(of_item)).collect()
            }
            Self::Read { channel, targets, .. } => channel.iter().chain(targets).collect(),
            Self::ReturnSkipping(only)
            | Self::If { condition: only, .. }
            | Self::On { selector: only, .. }
            | Self::IfError { mode: only, .. }
            | Self::While(only)
            | Self::Def { body: Some(only), .. }
            | Self::Time(only)
            | Self::Run(_, Some(only))
            | Self::Delimit { channel: only, .. } => vec![only],
            Self::For { start, limit, step, .. } => [start, limit].into_iter().chain(step).collect(),
            Self::Dim(items) => items
                .iter()
                .flat_map(|item| if let DimItem::Variable(_, bounds) = item { &bounds[..] } else { &[] })
                .collect(),
            Self::Call { routine, args } => [routine].into_iter().chain(args).collect(),
            Self::Change { from, to, bits } => [from, to].into_iter().chain(bits).collect(),
            Self::MatLet { target, value: MatValue::Scaled(factor, _) } => vec![target, factor],
            Self::MatLet { target, value: MatValue::Constant(_, bounds) } => {
                [target].into_iter().chain(bounds).collect()
            }
            Self::MatLet { target, .. } => vec![target],
            Self::Mat(inner) => inner.exprs(),
            Self::Chain { program, line, files, .. } => {
                [program].into_iter().chain(line).chain(files).collect()
            }
            Self::Sub { parameters: all, .. } | Self::List(_, all) | Self::Command(_, all) => {
                all.iter().collect()
            }
            _ => Vec::new(),
        }
    }

    pub fn walk_exprs<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        self.exprs().into_iter().for_each(|expr| expr.walk(visit));
    }

    /// The variables and arrays that it declares, or may assign.
    pub fn names_given_values(&self) -> Vec<&Name> {
        match self {
            Self::Let { targets, .. } | Self::Read { targets, .. } => {
                targets.iter().filter_map(Expr::name).collect()
            }
            Self::LetUsing { target, .. } | Self::MatLet { target, .. } | Self::Change { to: target, .. } => {
                target.name().into_iter().collect()
            }
            Self::Input(_) | Self::Call { .. } | Self::List(..) | Self::Command(..) => {
                self.exprs().into_iter().filter_map(Expr::name).collect()
            }
            Self::For { variable, .. } => vec![variable],
            Self::Def { parameters, .. } => parameters.iter().collect(),
            Self::Dim(items) => items
                .iter()
                .filter_map(|item| if let DimItem::Variable(name, _) = item { Some(name) } else { None })
                .collect(),
            Self::Mat(inner) => inner.names_given_values(),
            _ => Vec::new(),
        }
    }

    /// Whether it has an identity, so that IF ERR cannot copy it to each place where it may run.
    pub fn exists_once(&self) -> bool {
        match self {
            Self::Next(_) | Self::Def { .. } | Self::Dim(_) => true,
            Self::IfError { action, .. } => action.is_some(),
            Self::If { then, .. } => then.iter().any(|guarded| guarded.kind.exists_once()),
            _ => false,
        }
    }

    /// The lines that it names itself.
    pub fn targets(&self) -> &[Target] {
        match self {
            Self::Goto(only)
            | Self::Gosub(only)
            | Self::ReturnTo(only)
            | Self::Restore(Some(only))
            | Self::OnError(Some(only))
            | Self::Resume(Resume::Line(only))
            | Self::Run(Some(only), _) => std::slice::from_ref(only),
            Self::On { targets, .. } => targets,
            _ => &[],
        }
    }
}

impl Statement {
    /// Visits it and the statements that it governs, in the order of the text.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        match &self.kind {
            Kind::If { then, otherwise, .. } => {
                then.iter().chain(otherwise).for_each(|inner| inner.walk(visit))
            }
            Kind::IfError { action: Some(action), .. } => action.walk(visit),
            _ => {}
        }
    }
}

impl super::ast::Line {
    pub fn all_statements(&self) -> Vec<&Statement> {
        let mut all = Vec::new();
        self.statements.iter().for_each(|statement| statement.walk(&mut |inner| all.push(inner)));
        all
    }
}
