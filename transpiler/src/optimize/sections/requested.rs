//! The sections that the names file asks for, each at an `Op::Heading`.
//!
//! One takes all that can be reached only through its heading, up to the next heading or the end of
//! the loop that it is in. A loop that starts inside it goes with it whole, further headings and all.

use super::Refusal;
use super::chooser::Chooser;
use super::length::can_be_divided;
use crate::ir::{Expr, Position, Region, Unit};

/// A way out of the loop that is no longer than this, such as a message and END, comes along.
const SHORT_WAY_OUT: usize = 6;

pub fn refuse_in_whole_routines(unit: &mut Unit) -> Vec<Refusal> {
    let mut refusals = Vec::new();
    for routine in unit.routine_ids().filter(|&routine| !can_be_divided(unit, routine)) {
        let reason = match unit[routine].is_function() {
            true => "the line is inside a DEF",
            false => "the line is inside a subroutine that can call itself",
        };
        for block in Region::of_routine(unit, routine) {
            for name in unit[block].statements.iter().filter_map(Expr::heading) {
                refusals.push(Refusal { name: name.to_owned(), reason: reason.to_owned() });
            }
        }
    }

    remove_headings(unit, &refusals);
    refusals
}

pub fn remove_headings(unit: &mut Unit, refusals: &[Refusal]) {
    let is_refused = |name: &str| refusals.iter().any(|refusal| refusal.name == name);
    for block in &mut unit.blocks {
        block.statements.retain(|statement| !statement.heading().is_some_and(is_refused));
    }
}

impl<'a> Chooser<'a, '_> {
    pub fn take_requested(&mut self) -> Vec<Refusal> {
        let mut refusals = Vec::new();
        for head in self.layout.blocks.ids() {
            if let Some(name) = self.heading(head).filter(|_| !self.is_taken[head])
                && let Err(reason) = self.take_heading(head, name)
            {
                refusals.push(Refusal { name: name.to_owned(), reason });
            }
        }
        refusals
    }

    /// `paragraphs` has put each heading first in its block.
    fn heading(&self, node: Position) -> Option<&'a str> {
        self.block(node).statements.first()?.heading()
    }

    fn take_heading(&mut self, head: Position, name: &str) -> Result<(), String> {
        let own_loop = self.layout.loops_around(head).find(|&around| around != head);
        let is_stop = |node: Position| {
            let is_in_inner_loop =
                self.layout.loops_around(node).any(|around| around > head && around != node);
            let has_left_loop =
                own_loop.is_some_and(|own| self.layout.loops_around(node).all(|it| it != own));
            (self.heading(node).is_some() && !is_in_inner_loop)
                || (has_left_loop && self.dominated_length[node] > SHORT_WAY_OUT)
        };
        let nodes = self.with_one_entry(head, self.reach(head, usize::MAX, is_stop));
        if self.length_of(&nodes) == 0 {
            return Err(
                "from that line on there is nothing to do before a jump, a NEXT or the next name".to_owned()
            );
        }

        let mut section = self.section(&nodes).map_err(|variable| {
            format!(
                "the jumps around the line need `{}`, which cannot be handed to a function",
                self.unit[variable].name
            )
        })?;
        section.given_name = Some(name.to_owned());
        self.take(section);
        Ok(())
    }
}
