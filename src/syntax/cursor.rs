//! pest's output as one flat stream, which is much cheaper to walk than nested `Pairs`.

use std::ops::Range;

use pest::Token;
use pest::iterators::Tokens;

use super::Rule;
use super::pieces::{Pieces, Refusal};

pub(super) struct Cursor<'i> {
    source: Pieces<'i>,
    tokens: Tokens<'i, Rule>,
    /// The part of the text that `tokens` are of.
    piece: Range<usize>,
    starting: Option<Rule>,
    position: usize,
    passed: usize,
    /// Set if pest refused a later piece. The file then seems to end before it.
    pub(super) refusal: Option<Refusal>,
}

impl<'i> Cursor<'i> {
    /// Starts inside `rule`, which takes the whole text.
    pub(super) fn new(rule: Rule, source: Pieces<'i>) -> Result<Self, Refusal> {
        let (tokens, piece) = source.parse(rule, 0)?;
        let mut cursor =
            Self { source, tokens, piece, starting: None, position: 0, passed: 0, refusal: None };
        cursor.advance();
        Ok(cursor)
    }

    /// A guess, from the first piece.
    pub(super) fn pairs_left(&self) -> usize {
        let pairs = self.tokens.len() as u64 / 2 * self.source.text.len() as u64
            / self.piece.len().max(1) as u64;
        (pairs as usize).min(self.source.most_pairs)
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
        self.read_token();
        self.passed
    }

    #[inline]
    fn read_token(&mut self) {
        (self.starting, self.position) = match self.tokens.next() {
            Some(Token::Start { rule, pos }) => (Some(rule), self.piece.start + pos.pos()),
            Some(Token::End { pos, .. }) => (None, self.piece.start + pos.pos()),
            None => (None, self.position),
        };
    }

    /// At the end of a piece, moves to the start of the next, if there is one.
    pub(super) fn next_piece(&mut self) -> bool {
        if self.piece.end == self.source.text.len() {
            return false;
        }
        match self.source.parse(Rule::more_members, self.piece.end) {
            Ok(next) => (self.tokens, self.piece) = next,
            Err(refusal) => self.refusal = Some(refusal),
        }
        self.read_token();
        self.refusal.is_none()
    }

    /// Moves over a rule that has no others inside.
    #[inline]
    pub(super) fn leaf(&mut self) -> Range<usize> {
        self.advance()..self.advance()
    }

    /// Moves over a `plain_key`, and leaves out its `=`.
    #[inline]
    pub(super) fn plain_key(&mut self) -> Range<usize> {
        let start = self.leaf().start;
        while matches!(self.source.text.as_bytes()[self.passed - 1], b' ' | b'=') {
            self.passed -= 1;
        }
        start..self.passed
    }
}
