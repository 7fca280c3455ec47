//! The state shared by the parts that turn one file's tokens into nodes.

use std::ops::Range;

use super::cursor::Cursor;
use super::diagnose::Expecting;
use super::{Expr, Input, Language, Link, Literal, Member, Name, Node, Rule, Tree};
use crate::arena::{Id, Run};
use crate::error::Fault;
use crate::error::Limit;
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
    /// The first string that looks as if it ended at the opening quote of the next one.
    pub(super) runaway_string: Option<Range<usize>>,
    /// Whether the file's lines end in CR or CRLF, once that has mattered.
    pub(super) saved_with_cr: Option<bool>,
    pub(super) first_literal: Id<Literal>,
    // The children of all open constructs. Each moves its own to the tree when it closes,
    // so that they end up side by side.
    pub(super) members: Vec<Member>,
    pub(super) elements: Vec<Id<Node>>,
    pub(super) links: Vec<Link>,
}

impl<'a, 'src> Builder<'a, 'src> {
    pub(super) fn new(
        cursor: Cursor<'a>,
        input: Input<'a>,
        tree: &'a mut Tree,
        sources: &'a mut Sources<'src>,
        limits: &'a Limits,
    ) -> Self {
        // A member with a plain value is two pairs.
        tree.nodes.reserve(cursor.pairs_left() * 5 / 8);
        tree.members.reserve(cursor.pairs_left() / 2);
        Self {
            cursor,
            input,
            first_literal: tree.literals.next_id(),
            tree,
            sources,
            limits,
            depth: 0,
            open_bracket: None,
            runaway_string: None,
            saved_with_cr: None,
            members: Vec::new(),
            elements: Vec::new(),
            links: Vec::new(),
        }
    }

    pub(super) fn build(&mut self) -> Built {
        let root = match self.input.language {
            Language::Gcl => self.file(),
            Language::Json => self.json_file(),
        };
        root.map_err(|fault| self.root_cause(fault))
    }

    fn file(&mut self) -> Built {
        if matches!(
            self.cursor.peek(),
            Some(Rule::key | Rule::plain_key | Rule::inherit | Rule::unexpected | Rule::EOI)
        ) {
            let members = self.members()?;
            let literal = self.tree.literals.push(Literal { members, span: self.input.span });
            return Ok(self.tree.add(Expr::Tuple(literal), self.input.span));
        }
        let root = self.expression()?;
        self.expect(Expecting::EndOfFile)?;
        Ok(root)
    }

    pub(super) fn span(&self, range: Range<usize>) -> Span {
        self.input.span.part(range)
    }

    /// From `start` to the end of what was last read.
    pub(super) fn span_from(&self, start: usize) -> Span {
        self.span(start..self.cursor.passed())
    }

    /// The character at `offset`.
    pub(super) fn span_at(&self, offset: usize) -> Span {
        let length = self.input.text[offset..].chars().next().map_or(0, char::len_utf8);
        self.span(offset..offset + length)
    }

    pub(super) fn name_text(&self, name: Name) -> &str {
        self.sources.text(self.tree.names.span(name))
    }

    /// Fails if the grammar stopped here.
    #[inline]
    pub(super) fn expect(&self, expecting: Expecting) -> Built<()> {
        match self.cursor.peek() {
            Some(Rule::unexpected) => Err(self.diagnose(expecting)),
            _ => Ok(()),
        }
    }

    /// Builds what stands one level further in.
    pub(super) fn nested<T>(&mut self, build: impl FnOnce(&mut Self) -> Built<T>) -> Built<T> {
        if self.depth >= self.limits.nesting {
            return Err(self
                .limits
                .exceeded(Limit::Nesting)
                .at(self.span_at(self.cursor.position())));
        }
        self.depth += 1;
        let built = stack::descend(|| build(self));
        self.depth -= 1;
        built
    }

    /// Builds the inside of the bracket at the cursor. The span takes in both brackets.
    pub(super) fn bracketed<T>(
        &mut self,
        build: impl FnOnce(&mut Self) -> Built<T>,
    ) -> Built<(T, Span)> {
        self.nested(|builder| {
            let start = builder.cursor.advance();
            let outer = builder.open_bracket.replace(start);
            let inside = build(builder)?;
            builder.open_bracket = outer;
            builder.cursor.advance();
            Ok((inside, builder.span_from(start)))
        })
    }

    pub(super) fn take_elements(&mut self, first: usize) -> Run<Id<Node>> {
        self.tree.elements.extend(self.elements.drain(first..))
    }

    /// Builds the next element of the list whose elements start at `first`.
    pub(super) fn element(
        &mut self,
        first: usize,
        build: impl FnOnce(&mut Self) -> Built,
    ) -> Built {
        let index = self.elements.len() - first;
        build(self).map_err(|fault| fault.below_index(index))
    }

    pub(super) fn below_key(&self, fault: Fault, name: Name) -> Fault {
        fault.below_key(self.name_text(name))
    }
}
