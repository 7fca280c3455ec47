//! pest's output as one flat stream, which is much cheaper to walk than nested `Pairs`.
//!
//! pest keeps 80 bytes for each pair until its parse is dropped. So a long file is given to
//! it in pieces that end between two top-level members, which keeps its output in cache.

use std::ops::Range;

use pest::iterators::Tokens;
use pest::{Parser as _, Token};

use super::{Grammar, Rule};

/// About how many bytes one piece has.
const PIECE: usize = 16 * 1024;

/// pest's error, and the offset of the text that it was given.
pub(super) type Refusal = (Box<pest::error::Error<Rule>>, usize);

pub(super) struct Cursor<'i> {
    text: &'i str,
    tokens: Tokens<'i, Rule>,
    /// The part of `text` that `tokens` are of.
    piece: Range<usize>,
    starting: Option<Rule>,
    position: usize,
    passed: usize,
    /// Set if pest refused a later piece. The file then seems to end before it.
    pub(super) refusal: Option<Refusal>,
}

impl<'i> Cursor<'i> {
    /// Starts inside `rule`, which takes the whole of `text`.
    pub(super) fn new(rule: Rule, text: &'i str) -> Result<Self, Refusal> {
        let (tokens, piece) = parse_piece(rule, text, 0)?;
        let mut cursor =
            Self { text, tokens, piece, starting: None, position: 0, passed: 0, refusal: None };
        cursor.advance();
        Ok(cursor)
    }

    /// A guess, from the first piece.
    pub(super) fn pairs_left(&self) -> usize {
        let pairs =
            self.tokens.len() as u64 / 2 * self.text.len() as u64 / self.piece.len().max(1) as u64;
        pairs as usize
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
        if self.piece.end == self.text.len() {
            return false;
        }
        match parse_piece(Rule::more_members, self.text, self.piece.end) {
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
        while matches!(self.text.as_bytes()[self.passed - 1], b' ' | b'=') {
            self.passed -= 1;
        }
        start..self.passed
    }
}

/// The tokens inside `rule` for the piece at `start`, and that piece.
fn parse_piece(
    rule: Rule,
    text: &str,
    start: usize,
) -> Result<(Tokens<'_, Rule>, Range<usize>), Refusal> {
    let parse = |end: usize| match Grammar::parse(rule, &text[start..end]) {
        Ok(pairs) => {
            let mut tokens = pairs.tokens();
            tokens.next();
            Ok((tokens, start..end))
        }
        Err(error) => Err((Box::new(error), start)),
    };
    // If the guess is inside a bracket or a string, that is left open, and the grammar says so.
    let piece = likely_end(text, start).and_then(|end| parse(end).ok());
    piece
        .filter(|(tokens, piece)| is_complete(tokens.clone(), piece.len()))
        .map_or_else(|| parse(text.len()), Ok)
}

/// The end of an unindented line that ends in `;` and has no comment.
fn likely_end(text: &str, start: usize) -> Option<usize> {
    let from = (start + PIECE..text.len()).find(|&offset| text.is_char_boundary(offset))?;
    let mut lines = text[from..].split_inclusive('\n');
    let mut end = from + lines.next()?.len();
    lines.find_map(|line| {
        end += line.len();
        let is_end =
            line.trim_end().ends_with(';') && !line.starts_with([' ', '\t']) && !line.contains('#');
        is_end.then_some(end)
    })
}

/// Whatever the grammar cannot take, it marks with a rule that runs to the end.
fn is_complete(tokens: Tokens<'_, Rule>, length: usize) -> bool {
    let mut at_end = tokens.rev().map_while(|token| {
        let (Token::Start { rule, pos } | Token::End { rule, pos }) = token;
        (pos.pos() == length).then_some(rule)
    });
    !at_end.any(|rule| matches!(rule, Rule::unexpected | Rule::missing_value))
}
