//! pest's output as one flat stream, which is much cheaper to walk than nested `Pairs`.

use std::ops::Range;

use pest::Token;
use pest::iterators::{Pairs, Tokens};

use super::Rule;

pub(super) struct Cursor<'i> {
    tokens: Tokens<'i, Rule>,
    starting: Option<Rule>,
    position: usize,
    passed: usize,
}

impl<'i> Cursor<'i> {
    pub(super) fn new(pairs: Pairs<'i, Rule>) -> Self {
        let mut cursor = Self { tokens: pairs.tokens(), starting: None, position: 0, passed: 0 };
        cursor.advance();
        cursor
    }

    pub(super) fn pairs_left(&self) -> usize {
        self.tokens.len() / 2
    }

    /// The rule that starts next, or `None` where the enclosing one ends.
    pub(super) fn peek(&self) -> Option<Rule> {
        self.starting
    }

    /// The offset of the next start or end.
    pub(super) fn position(&self) -> usize {
        self.position
    }

    /// The offset of the previous start or end.
    pub(super) fn passed(&self) -> usize {
        self.passed
    }

    /// Moves over one start or end, and returns its offset.
    #[inline]
    pub(super) fn advance(&mut self) -> usize {
        self.passed = self.position;
        (self.starting, self.position) = match self.tokens.next() {
            Some(Token::Start { rule, pos }) => (Some(rule), pos.pos()),
            Some(Token::End { pos, .. }) => (None, pos.pos()),
            None => (None, self.position),
        };
        self.passed
    }

    /// Moves over a rule that has no others inside.
    #[inline]
    pub(super) fn leaf(&mut self) -> Range<usize> {
        self.advance()..self.advance()
    }
}
