//! pest's output as one flat stream, which is much cheaper to walk than nested `Pairs`.

use std::ops::Range;

use super::pieces::{Mark, Pieces, Refusal};
use crate::syntax::Rule;

pub(in crate::syntax) struct Cursor<'i> {
    source: Pieces<'i>,
    /// Where the parsed text has a byte that the file lacks, in rising order.
    insertions: &'i [usize],
    marks: Vec<Mark>,
    index: usize,
    starting: Option<Rule>,
    position: usize,
    passed: usize,
    /// Set if pest refused a later piece. The file then seems to end before it.
    pub(in crate::syntax) refusal: Option<Refusal>,
}

impl<'i> Cursor<'i> {
    /// Starts inside the rule that takes the whole text.
    pub(in crate::syntax) fn new(
        source: Pieces<'i>,
        insertions: &'i [usize],
    ) -> Result<Self, Refusal> {
        let (marks, starting, refusal) = (Vec::new(), None, None);
        let mut cursor =
            Self { source, insertions, marks, index: 0, starting, position: 0, passed: 0, refusal };
        cursor.advance();
        cursor.refusal.take().map_or(Ok(cursor), Err)
    }

    /// A guess, from the first piece.
    pub(super) fn pairs_in_all(&self) -> usize {
        let (parsed, all) = self.source.progress();
        (self.marks.len() as u64 / 2 * all as u64 / parsed.max(1) as u64).min(1 << 22) as usize
    }

    /// Whether the parsed text has a byte in this range of the file that the file lacks.
    pub(super) fn has_insertion_in(&self, range: Range<usize>) -> bool {
        let mut in_file = self.insertions.iter().enumerate().map(|(before, it)| it - before);
        in_file.any(|it| range.start < it && it <= range.end)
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

    /// Of the rule that starts next, which has no others inside.
    pub(super) fn length(&self) -> usize {
        self.marks.get(self.index).map_or(0, |end| end.offset as usize - self.position)
    }

    /// The end of the last rule that cannot end in white space.
    pub(in crate::syntax) fn end_of_last_token(&self) -> usize {
        use Rule::{arguments, key_equals, private, required};
        use Rule::{atom, group, include, key, lexeme, list, negate, not, operator, tuple};
        let is_token = |mark: &&Mark| match mark.rule {
            tuple | list | group | arguments => true,
            atom | key | key_equals | operator | negate | not | include | private | required
            | lexeme => !mark.is_start,
            _ => false,
        };
        let before = &self.marks[..self.index.saturating_sub(1).min(self.marks.len())];
        let last = before.iter().rfind(is_token).or(before.first());
        last.map_or(self.passed, |mark| mark.offset as usize).min(self.position)
    }

    /// Moves over one start or end, and returns its offset.
    #[inline]
    pub(in crate::syntax) fn advance(&mut self) -> usize {
        self.passed = self.position;
        if self.index == self.marks.len() {
            self.refill();
        }
        match self.marks.get(self.index) {
            Some(&Mark { rule, is_start, offset }) => {
                (self.starting, self.position) = (is_start.then_some(rule), offset as usize);
                self.index += 1;
            }
            None => self.starting = None,
        }
        self.passed
    }

    #[cold]
    fn refill(&mut self) {
        self.index = 0;
        if let Err(refusal) = self.source.next(&mut self.marks) {
            self.refusal = Some(refusal);
            self.marks.clear();
        }
        for mark in self.marks.iter_mut().filter(|_| !self.insertions.is_empty()) {
            mark.offset -= self.insertions.partition_point(|&it| it < mark.offset as usize) as u32;
        }
    }

    /// Moves over a `key_equals` in `text`, and leaves out its `=`.
    #[inline]
    pub(super) fn key_equals(&mut self, text: &str) -> Range<usize> {
        let Range { start, mut end } = self.leaf();
        while matches!(text.as_bytes()[end - 1], b' ' | b'=') {
            end -= 1;
        }
        start..end
    }

    /// Moves over a rule that has no others inside.
    #[inline]
    pub(in crate::syntax) fn leaf(&mut self) -> Range<usize> {
        self.advance()..self.advance()
    }
}
