//! Walks the events of a whole file, and hides where one piece ends and the next begins.

use std::ops::Range;

use super::pieces::Pieces;
use crate::syntax::Rule;
use crate::syntax::grammar::{Event, ParseFailure};

pub(in crate::syntax) struct Cursor<'i> {
    pieces: Pieces<'i>,
    /// Where the parsed text has a byte that the file lacks, in rising order.
    insertions: &'i [usize],
    /// Those of the current piece.
    events: Vec<Event>,
    /// Of the event after the next.
    index: usize,
    starting: Option<Rule>,
    position: usize,
    passed: usize,
    /// What [`end_of_last_token`](Self::end_of_last_token) was at the end of the piece before.
    earlier_token_end: Option<usize>,
    /// Set if pest failed on a later piece. The file then seems to end before it.
    pub(in crate::syntax) failure: Option<ParseFailure>,
}

impl<'i> Cursor<'i> {
    /// Starts inside the rule that takes the whole text.
    pub(in crate::syntax) fn new(
        pieces: Pieces<'i>,
        insertions: &'i [usize],
    ) -> Result<Self, ParseFailure> {
        let mut cursor = Self {
            pieces,
            insertions,
            events: Vec::new(),
            index: 0,
            starting: None,
            position: 0,
            passed: 0,
            earlier_token_end: None,
            failure: None,
        };
        cursor.advance();
        match cursor.failure.take() {
            Some(failure) => Err(failure),
            None => Ok(cursor),
        }
    }

    /// How many pairs the file has, if all of it is like its first piece.
    pub(super) fn estimated_pairs(&self) -> usize {
        let (parsed, all) = self.pieces.progress();
        let pairs = self.events.len() as u64 / 2 * all as u64 / parsed.max(1) as u64;
        pairs.min(1 << 22) as usize
    }

    /// Whether the parsed text has a byte in this range of the file that the file lacks.
    pub(super) fn has_insertion_in(&self, range: Range<usize>) -> bool {
        for (earlier_insertions, insertion) in self.insertions.iter().enumerate() {
            let in_file = insertion - earlier_insertions;
            if range.start < in_file && in_file <= range.end {
                return true;
            }
        }
        false
    }

    /// The rule that starts next, or `None` where the enclosing one ends.
    #[inline]
    pub(in crate::syntax) fn peek(&self) -> Option<Rule> {
        self.starting
    }

    /// The offset of the next start or end.
    #[inline]
    pub(in crate::syntax) fn position(&self) -> usize {
        self.position
    }

    /// The offset of the previous start or end.
    #[inline]
    pub(in crate::syntax) fn passed(&self) -> usize {
        self.passed
    }

    /// The length of the rule that starts next, which has no others inside.
    pub(super) fn length(&self) -> usize {
        self.events.get(self.index).map_or(0, |end| end.offset as usize - self.position)
    }

    /// The end of the last rule that cannot end in white space.
    pub(in crate::syntax) fn end_of_last_token(&self) -> usize {
        let passed = &self.events[..self.index.saturating_sub(1).min(self.events.len())];
        self.last_token_end(passed).unwrap_or(self.passed).min(self.position)
    }

    fn last_token_end(&self, events: &[Event]) -> Option<usize> {
        match events.iter().rfind(|event| is_at_token(event)) {
            Some(event) => Some(event.offset as usize),
            None => self.earlier_token_end.or(events.first().map(|event| event.offset as usize)),
        }
    }

    /// Moves over one start or end, and returns its offset.
    #[inline]
    pub(in crate::syntax) fn advance(&mut self) -> usize {
        self.passed = self.position;
        if self.index == self.events.len() {
            self.next_piece();
        }
        match self.events.get(self.index) {
            Some(&Event { rule, is_start, offset }) => {
                self.starting = is_start.then_some(rule);
                self.position = offset as usize;
                self.index += 1;
            }
            None => self.starting = None,
        }
        self.passed
    }

    #[cold]
    fn next_piece(&mut self) {
        self.earlier_token_end = self.last_token_end(&self.events);
        self.index = 0;
        if let Err(failure) = self.pieces.next(&mut self.events) {
            self.failure = Some(failure);
            self.events.clear();
        }
        if self.insertions.is_empty() {
            return;
        }
        for event in &mut self.events {
            event.offset -=
                self.insertions.partition_point(|&it| it < event.offset as usize) as u32;
        }
    }

    /// Moves over a rule that has no others inside.
    #[inline]
    pub(in crate::syntax) fn leaf(&mut self) -> Range<usize> {
        self.advance()..self.advance()
    }
}

/// Whether the event stands at a bracket, or at the end of a word, a literal or an operator.
fn is_at_token(event: &Event) -> bool {
    match event.rule {
        Rule::tuple | Rule::list | Rule::group | Rule::arguments => true,
        Rule::atom | Rule::key | Rule::operator | Rule::lexeme => !event.is_start,
        Rule::negate | Rule::not | Rule::include | Rule::private | Rule::required => {
            !event.is_start
        }
        _ => false,
    }
}
