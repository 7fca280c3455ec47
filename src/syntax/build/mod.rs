//! Turns pest's tokens for one file into nodes.

mod cursor;
mod dotted;
mod expression;
mod json;
mod literal;
mod members;
mod pieces;
mod seams;
mod text_block;

use std::ops::Range;

pub(super) use cursor::Cursor;
pub(crate) use literal::parse_number_literal;
pub(super) use pieces::{PieceSize, Pieces, most_pairs};
use seams::FileForm;

use super::recover::{Expecting, Recovery};
use super::{Input, Language, Link, Member, Name, Node, Rule, Tree};
use crate::arena::{Id, Run};
use crate::error::{Fault, Limit};
use crate::limits::Limits;
use crate::source::{Sources, Span};
use crate::stack;

pub(super) type Built<T = Id<Node>> = Result<T, Fault>;

pub(super) struct Builder<'a, 'src> {
    pub(super) cursor: Cursor<'a>,
    pub(super) input: Input<'a>,
    pub(super) tree: &'a mut Tree,
    pub(super) sources: &'a mut Sources<'src>,
    limits: &'a Limits,
    depth: usize,
    /// The offset of the innermost open bracket.
    pub(super) open_bracket: Option<usize>,
    /// Without it, the first mistake ends the work.
    pub(super) recovery: Option<&'a mut Recovery>,
    /// Whether the innermost member or element has had a mistake.
    pub(super) is_broken: bool,
    /// The offset of the latest member that has a value, or of the latest assertion.
    pub(super) last_assignment: usize,
    /// Whether the file's lines end in CR or CRLF, once that has mattered.
    saved_with_cr: Option<bool>,
    // The children of all open brackets and chains. Each moves its own children to the tree when
    // it closes, so that they end up side by side.
    members: Vec<Member>,
    pub(super) elements: Vec<Id<Node>>,
    links: Vec<Link>,
}

impl<'a, 'src> Builder<'a, 'src> {
    pub(super) fn new(
        cursor: Cursor<'a>,
        input: Input<'a>,
        tree: &'a mut Tree,
        sources: &'a mut Sources<'src>,
        limits: &'a Limits,
        recovery: Option<&'a mut Recovery>,
    ) -> Self {
        // A member with a plain value is two pairs. The shares are those of common files.
        let pairs = cursor.estimated_pairs();
        tree.nodes.reserve(pairs * 5 / 8);
        tree.members.reserve(pairs / 2);
        tree.literals.reserve(pairs / 8);
        tree.elements.reserve(pairs / 6);
        tree.names.reserve((pairs / 4).min(112));
        Self {
            cursor,
            input,
            tree,
            sources,
            limits,
            depth: 0,
            open_bracket: None,
            recovery,
            is_broken: false,
            last_assignment: 0,
            saved_with_cr: None,
            members: Vec::with_capacity(32),
            elements: Vec::with_capacity(32),
            links: Vec::new(),
        }
    }

    pub(super) fn build(&mut self) -> Built {
        match self.input.language {
            Language::Gcl => self.file(),
            Language::Json => self.json_file(),
        }
    }

    fn file(&mut self) -> Built {
        if FileForm::of(self.cursor.peek()) == FileForm::Members {
            let inside = self.members()?;
            let tuple = self.tuple(inside, self.input.span);
            self.expect_end(Expecting::Member)?;
            return Ok(self.tree.add(tuple, self.input.span));
        }
        let root = self.expression()?;
        self.expect_end(Expecting::EndOfFile)?;
        Ok(self.wrap_if_broken(root))
    }

    pub(super) fn span(&self, range: Range<usize>) -> Span {
        self.input.span.part(range)
    }

    /// From `start` to the end of what was last read.
    pub(super) fn span_from(&self, start: usize) -> Span {
        self.span(start..self.cursor.passed().max(start))
    }

    /// The character at `offset`.
    pub(super) fn span_at(&self, offset: usize) -> Span {
        self.input.span_at(offset)
    }

    fn name_text(&self, name: Name) -> &str {
        self.sources.text(self.tree.names.span(name))
    }

    /// Returns whether the grammar went on here, and notes a mistake if it did not.
    #[inline]
    fn expect(&mut self, expecting: Expecting) -> Built<bool> {
        if self.cursor.peek() != Some(Rule::unexpected) {
            return Ok(true);
        }
        self.report_unexpected(expecting)?;
        self.cursor.leaf();
        Ok(false)
    }

    /// Builds what stands one level further in.
    fn nested<T>(&mut self, build: impl FnOnce(&mut Self) -> Built<T>) -> Built<T> {
        if self.depth >= self.limits.nesting {
            let place = self.span_at(self.cursor.position());
            return Err(self.limits.exceeded(Limit::Nesting).at(place));
        }
        self.depth += 1;
        let built = stack::descend(|| build(self));
        self.depth -= 1;
        built
    }

    /// Builds the inside of the bracket at the cursor. The span takes in both brackets.
    fn bracketed<T>(&mut self, build: impl FnOnce(&mut Self) -> Built<T>) -> Built<(T, Span)> {
        self.nested(|builder| {
            let start = builder.cursor.advance();
            let outer = builder.open_bracket.replace(start);
            let inside = build(builder)?;
            builder.expect(Expecting::Closer)?;
            builder.open_bracket = outer;
            builder.cursor.advance();
            Ok((inside, builder.span_from(start)))
        })
    }

    pub(super) fn take_elements(&mut self, first: usize) -> Run<Id<Node>> {
        self.tree.elements.take_from(&mut self.elements, first)
    }
}
