//! Decides how much text pest is given at once.
//!
//! pest keeps 80 bytes for each pair until its parse is dropped. So a long file goes to it
//! in pieces that end between two top-level members, which keeps its output in cache.

use std::ops::Range;

use pest::error::Error;
use pest::iterators::Tokens;
use pest::{Parser as _, Token};

use super::{Grammar, Rule};

/// About how many bytes one piece has.
const PIECE: usize = 16 * 1024;
/// What a pair takes in pest and in the tree.
const PAIR_BYTES: usize = 100;
/// A low limit on memory is meant for values, and does not refuse an ordinary file.
const PAIRS_ALWAYS_ALLOWED: usize = 1024 * 1024;

pub(super) enum Refusal {
    /// pest's error, and the offset of the text that it was given.
    Parser(Box<Error<Rule>>, usize),
    /// The piece at this offset needs too much memory.
    Memory(usize),
}

pub(super) struct Pieces<'i> {
    pub(super) text: &'i str,
    pub(super) most_pairs: usize,
}

type Piece<'i> = (Tokens<'i, Rule>, Range<usize>);

impl<'i> Pieces<'i> {
    pub(super) fn new(text: &'i str, memory: usize) -> Self {
        Self { text, most_pairs: (memory / PAIR_BYTES).max(PAIRS_ALWAYS_ALLOWED) }
    }

    /// The tokens inside `rule` for the piece at `start`, and that piece.
    pub(super) fn parse(&self, rule: Rule, start: usize) -> Result<Piece<'i>, Refusal> {
        // If the guess is inside a bracket or a string, that is left open, and the grammar says so.
        let piece = likely_end(self.text, start)
            .and_then(|end| self.parse_within_memory(rule, start..end).ok());
        match piece.filter(|(tokens, piece)| is_complete(tokens.clone(), piece.len())) {
            Some(piece) => Ok(piece),
            None => self.parse_within_memory(rule, start..self.text.len()),
        }
    }

    /// pest cannot be stopped. But a byte makes about one pair at most, so a huge piece is
    /// tried in ever longer parts, none of which can go far past the limit.
    fn parse_within_memory(&self, rule: Rule, piece: Range<usize>) -> Result<Piece<'i>, Refusal> {
        let (mut end, mut room) = (piece.start, self.most_pairs);
        loop {
            end = boundary_from(self.text, end.saturating_add(room.max(self.most_pairs / 2)))
                .unwrap_or(piece.end)
                .min(piece.end);
            let parsed = Grammar::parse(rule, &self.text[piece.start..end]);
            let mut tokens =
                parsed.map_err(|error| Refusal::Parser(error.into(), piece.start))?.tokens();
            room = self
                .most_pairs
                .checked_sub(tokens.len() / 2)
                .ok_or(Refusal::Memory(piece.start))?;
            if end == piece.end {
                tokens.next();
                return Ok((tokens, piece));
            }
        }
    }
}

fn boundary_from(text: &str, offset: usize) -> Option<usize> {
    (offset..text.len()).find(|&offset| text.is_char_boundary(offset))
}

/// The end of an unindented line that ends in `;` and has no comment.
fn likely_end(text: &str, start: usize) -> Option<usize> {
    let from = boundary_from(text, start + PIECE)?;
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
