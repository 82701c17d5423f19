//! `--keep-basic`: writes the comments that `listing` has placed, as a function's nodes go by.

use super::function::Writer;
use super::listing::lines_of;
use crate::structure::Node;
use proc_macro2::TokenStream;
use std::collections::BTreeSet;

#[derive(Default)]
pub struct Quoting {
    /// The lines of the last node that had any.
    pub last_quoted: BTreeSet<u32>,
    /// The lines of the `if` around the present body.
    pub lines_of_test: BTreeSet<u32>,
    /// They go at the start of the next body.
    pub waiting_comments: TokenStream,
    lines_after_loop: Vec<u32>,
}

impl Writer<'_> {
    /// Under `--keep-basic`, the node's lines, unless they have just been quoted.
    pub fn quote_lines(&mut self, node: &Node) -> TokenStream {
        let Some(listing) = &self.context.listing else { return TokenStream::new() };
        let lines = lines_of(node);
        let texts = listing.above(lines.difference(&self.quoting.last_quoted).copied());
        if !lines.is_empty() {
            self.quoting.last_quoted = lines;
        }
        self.comments.add_all(texts)
    }

    /// The lines inside a node that has been written, for which there was no place there.
    pub fn quote_inner_lines(&mut self, node: &Node) -> TokenStream {
        let Some(listing) = &self.context.listing else { return TokenStream::new() };
        let mut lines = BTreeSet::new();
        node.walk(&mut |inner| {
            lines.extend(lines_of(inner).into_iter().filter(|&line| !listing.is_quoted(line)))
        });
        self.comments.add_all(listing.above(lines))
    }

    /// What goes below the lines that end with this node. The line of an `if` ends only with the whole `if`.
    pub fn quote_lines_below(&mut self, node: &Node, next: Option<&Node>) -> TokenStream {
        let Some(listing) = &self.context.listing else { return TokenStream::new() };
        let going_on = match next {
            Some(next) => lines_of(next),
            None => self.quoting.lines_of_test.clone(),
        };

        let mut lines = Vec::new();
        if matches!(node, Node::Loop { .. }) {
            lines = std::mem::take(&mut self.quoting.lines_after_loop);
        }
        lines.extend(lines_of(node).difference(&going_on).flat_map(|&line| listing.below(line)));

        // What follows a NEXT follows its loop.
        if let Some(position) =
            lines.iter().position(|&line| listing.ends_loop(line)).filter(|_| self.is_in_loop())
        {
            self.quoting.lines_after_loop.extend(lines.split_off(position + 1));
        }
        self.comments.add_all(listing.once(lines))
    }

    /// A body that has only comments keeps them, since clippy objects to an empty one.
    pub fn is_replaced_by_quotation(&self, node: &Node, body: &[Node]) -> bool {
        let (Some(listing), Node::Do(comment)) = (&self.context.listing, node) else { return false };
        listing.replaces(comment) && !body.iter().all(Node::is_comment)
    }
}
