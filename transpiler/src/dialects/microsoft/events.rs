//! ON KEY and ON TIMER.
//!
//! The interpreter looked for an event before each statement. Nothing tells just when one comes, so
//! it is enough to look wherever a program can stay: at the head of each loop. Each look is an
//! `ON .. GOSUB` over all the handlers, which every later stage understands.

use super::rt;
use super::statement::Statement;
use crate::diagnostic::Span;
use crate::ir::{BlockId, Exit, Expr};
use crate::lower::{Lowered, Lowerer};
use crate::syntax::ast::{self, ExprKind, Kind, Line, Target};
use crate::syntax::{Form, Parse, Parser};
use nom::Parser as _;
use nom::branch::alt;
use nom::sequence::preceded;
use std::collections::{BTreeMap, HashSet};

static NEXT_EVENT: Form = Form::call("EVENT", &[], rt::NEXT_EVENT);
static END_EVENT: Form = Form::call("EVENT", &[], rt::END_EVENT);

#[derive(Debug)]
pub enum Event {
    Key(ast::Expr),
    /// With its period, where that is being set.
    Timer(Option<ast::Expr>),
}

impl Event {
    pub fn operand(&self) -> Option<&ast::Expr> {
        match self {
            Self::Key(key) => Some(key),
            Self::Timer(period) => period.as_ref(),
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub enum Trapped {
    On,
    Off,
    Stop,
}

pub fn statement<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    let operand = || parser.parenthesized(parser.expr());
    let key = || preceded(parser.keyword("KEY"), operand()).map(Event::Key);
    let period = preceded(parser.keyword("TIMER"), operand()).map(|period| Event::Timer(Some(period)));
    let trapped = alt((
        parser.word("ON").map(|_| Trapped::On),
        parser.word("OFF").map(|_| Trapped::Off),
        parser.word("STOP").map(|_| Trapped::Stop),
    ));

    let naming =
        (parser.keyword("ON"), alt((key(), period)), parser.keyword("GO SUB"), |input| parser.target(input))
            .map(|(_, event, _, handler)| Statement::OnEvent {
                event,
                handler: Some(handler).filter(|it| it.line != 0),
            });
    let switching = (alt((key(), parser.keyword("TIMER").map(|_| Event::Timer(None)))), trapped)
        .map(|(event, trapped)| Statement::TrapEvent { event, trapped });
    alt((naming, switching)).map(Kind::from).parse(input)
}

/// Adds the looks for an event, if the program has a handler.
pub fn add_polls(lines: &mut [Line]) {
    let handlers = handlers(lines);
    if handlers.is_empty() {
        return;
    }

    let mut heads = HashSet::new();
    for line in &*lines {
        let jumps = line.all_statements().into_iter().filter(|it| {
            matches!(
                it.kind,
                Kind::Goto(_) | Kind::On { gosub: false, .. } | Kind::ReturnTo(_) | Kind::Resume(_)
            )
        });
        heads
            .extend(jumps.flat_map(|it| it.kind.targets()).map(|it| it.line).filter(|&to| to <= line.number));
    }

    for line in lines {
        line.statements = with_polls(std::mem::take(&mut line.statements), &handlers);
        if heads.contains(&line.number) {
            line.statements.splice(0..0, poll(&handlers, line.number_span.end));
        }
    }
}

fn handlers(lines: &[Line]) -> Vec<Target> {
    let mut by_line = BTreeMap::new();
    for statement in lines.iter().flat_map(Line::all_statements) {
        if let Some(Statement::OnEvent { handler: Some(handler), .. }) = statement.kind.downcast() {
            by_line.insert(handler.line, handler.clone());
        }
    }
    lines.iter().filter_map(|line| by_line.remove(&line.number)).collect()
}

fn with_polls(written: Vec<ast::Statement>, handlers: &[Target]) -> Vec<ast::Statement> {
    let mut statements = Vec::new();
    for mut statement in written {
        let start = statement.span.start;
        match &mut statement.kind {
            Kind::Next(_) | Kind::Wend => statements.extend(poll(handlers, start)),
            // It may be a handler's, which then does not come back to its look.
            Kind::ReturnTo(_) => statements.push(ending(start..start)),
            Kind::If { then, otherwise, .. } => {
                for branch in [then, otherwise] {
                    *branch = with_polls(std::mem::take(branch).into(), handlers).into();
                }
            }
            _ => {}
        }
        statements.push(statement);
    }
    statements
}

/// Its statements have no text.
fn poll(handlers: &[Target], offset: usize) -> [ast::Statement; 2] {
    let span = offset..offset;
    let selector = ast::Expr { kind: ExprKind::Builtin(&NEXT_EVENT, Box::default()), span: span.clone() };
    let call = Kind::On { selector: selector.into(), gosub: true, targets: handlers.to_vec() };
    [ast::Statement { kind: call, span: span.clone() }, ending(span)]
}

fn ending(span: Span) -> ast::Statement {
    ast::Statement { kind: Kind::Command(&END_EVENT, Vec::new()), span }
}

pub fn is_poll(selector: &ast::Expr) -> bool {
    matches!(selector.kind, ExprKind::Builtin(form, _) if form.calls(rt::NEXT_EVENT))
}

/// The runtime names a handler by its line, where ON counts.
pub fn lower_poll(lowerer: &mut Lowerer, handlers: &[Target], next: BlockId) -> Lowered {
    lowerer.on(rt::next_event(), true, handlers, next)?;
    if let Exit::Switch(switch) = &mut lowerer.unit[lowerer.block].exit {
        switch.cases.iter_mut().zip(handlers).for_each(|((value, _), handler)| *value = handler.line.into());
    }
    Ok(())
}

pub fn name_handler(lowerer: &mut Lowerer, event: &Event, handler: Option<&Target>) -> Lowered {
    if let Some(Err(fault)) = handler.map(|handler| lowerer.target_step(handler)).transpose()? {
        lowerer.fail_for(fault);
        return Ok(());
    }

    let operand = event.operand().map_or(Ok(Expr::whole(0)), |operand| lowerer.count(operand))?;
    let line = Expr::whole(handler.map_or(0, |handler| handler.line.into()));
    lowerer.emit(if matches!(event, Event::Key(_)) {
        rt::on_key(operand, line)
    } else {
        rt::on_timer(operand, line)
    });
    Ok(())
}

pub fn switch(lowerer: &mut Lowerer, event: &Event, trapped: Trapped) -> Lowered {
    let trapped = match trapped {
        Trapped::On => rt::trapped::on(),
        Trapped::Off => rt::trapped::off(),
        Trapped::Stop => rt::trapped::stop(),
    };
    let call = match event {
        Event::Key(key) => rt::trap_key(lowerer.count(key)?, trapped),
        Event::Timer(_) => rt::trap_timer(trapped),
    };
    lowerer.emit(call);
    Ok(())
}
