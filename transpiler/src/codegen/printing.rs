//! Statements as macros: PRINT, a run of fixed lines as one block of text, and those of a dialect.

use super::comments::{Comments, MACRO_MARK};
use super::expr::{Code, is_typed};
use super::function::Writer;
use super::types::ident;
use crate::ir::{Expr, NumberForm, Op, PlainPrint, PrintItem, Type};
use crate::structure::Node;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

/// Fewer lines are shorter as statements.
const SHORTEST_BLOCK: usize = 4;

/// The name of a macro, written so that prettyplease lays out its operands as those of a call.
fn macro_name(name: &str) -> Ident {
    ident(&format!("{name}{MACRO_MARK}"))
}

/// The text, if the node only prints a line that can stand in a block as it is.
fn fixed_line(node: &Node) -> Option<&str> {
    let Node::Do(statement) = node else { return None };
    let print = PlainPrint::of(statement).filter(|print| print.ends_line && !statement.names_its_line())?;
    let text = match print.items[..] {
        [] => "",
        [PrintItem::Value(Expr { op: Op::Text(text), .. })] => text,
        _ => return None,
    };

    // An editor might trim a blank at its end.
    let is_plain = text.bytes().all(|byte| matches!(byte, b' '..=b'~') && !b"\"\\".contains(&byte));
    (is_plain && !text.ends_with(' ')).then_some(text)
}

/// One statement for the fixed lines with which `nodes` start, and how many they are.
pub fn fixed_text(nodes: &[Node], comments: &mut Comments) -> Option<(TokenStream, usize)> {
    let lines: Vec<&str> = nodes.iter().map_while(fixed_line).collect();
    let blank = lines.iter().take_while(|line| line.is_empty()).count();

    if lines.len() >= SHORTEST_BLOCK && blank < lines.len() {
        let text = comments.add_text(lines.iter().map(ToString::to_string).collect());
        return Some((quote!(#text?;), lines.len()));
    }
    let count = Literal::usize_unsuffixed(blank);
    (blank > 1).then(|| (quote!(blank_lines!(#count)?;), blank))
}

impl Writer<'_> {
    /// A macro catches the errors of its operands too, so its own mark serves them all.
    pub fn macro_call(&mut self, call: &Expr) -> Option<Code> {
        let name = macro_name(call.macro_name()?);
        let operands = self.with_line_named(call.line, |writer| writer.macro_operands(&call.args));
        Some(self.tried_at(quote!(#name(#(#operands),*)), call.line))
    }

    fn macro_operands(&mut self, operands: &[Expr]) -> Vec<TokenStream> {
        let operand = |operand: &Expr| match &operand.op {
            Op::Mutable if let Some(variable) = operand.args[0].variable() => self.path(variable),
            Op::List => {
                let items = self.macro_operands(&operand.args);
                quote!([#(#items),*])
            }
            Op::Runtime(call) if let Some(name) = call.name.strip_suffix('=') => {
                let (name, value) = (ident(name), self.argument(&operand.args[0]));
                quote!(#name = #value)
            }
            _ => self.argument(operand),
        };
        operands.iter().map(operand).collect()
    }

    pub fn plain_print(&mut self, statement: &Expr) -> Option<Code> {
        let print = PlainPrint::of(statement)?;
        let name = macro_name(if print.ends_line { "print_line" } else { "print_part" });
        let items: Vec<TokenStream> = print.items.into_iter().map(|item| self.print_item(item)).collect();

        let call = quote!(#name(#(#items),*));
        Some(if statement.names_its_line() { self.tried_at(call, statement.line) } else { Code::tried(call) })
    }

    fn print_item(&mut self, item: PrintItem) -> TokenStream {
        let (name, operand) = match item {
            PrintItem::Zone => return quote!(Zone),
            PrintItem::Value(value) => return self.printed_value(value),
            PrintItem::Tab(column) => (quote!(Tab), column),
            PrintItem::Spc(count) => (quote!(Spc), count),
        };
        let operand = self.argument(operand);
        quote!(#name(#operand))
    }

    /// Nothing converts an item, so it must have its very type.
    fn printed_value(&mut self, value: &Expr) -> TokenStream {
        match value.variable() {
            Some(id) if value.ty == Type::Text && self.unit[id].by_reference && !self.unit[id].shared => {
                let path = self.path(id);
                quote!(#path.as_str())
            }
            _ if value.ty.number().is_some() && !is_typed(value) => {
                // A dialect with two kinds of float prints either.
                self.suffix_wanted = value
                    .ty
                    .number()
                    .is_some_and(|number| number.checked != "checked" || number.form == NumberForm::F32);
                self.value(value).tokens
            }
            _ => self.argument(value),
        }
    }
}
