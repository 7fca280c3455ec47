//! Gives pest a long file piece by piece.
//!
//! pest keeps 80 bytes for each pair until its parse is dropped. Small pieces keep that in cache,
//! and within the limit on memory.
//!
//! **Pieces of any size give the events of the whole file.** A piece is cut anywhere, and only what
//! the cut cannot have influenced is kept:
//!
//! 1. A cut can change only a decision for which the parser read as far as the cut.
//! 2. The parser does not back up over a [`Seam`], the start of a member or an element. So a
//!    decision before the last seam but one has not read past the last, and is sure.
//! 3. The grammar's `assertion_start` is the exception, since it reads ahead without a bound. It is
//!    asked again on the uncut text, and the piece ends early where the answers differ.
//!
//! The next piece starts at that seam. A piece without a sure seam is made longer.

use std::ops::Range;

use super::seams::{FileForm, Seam, Seams};
use crate::spelling::is_blank;
use crate::syntax::grammar::{Event, ParseFailure, ParserInput, starts_assertion};
use crate::syntax::{Language, Rule, memo};

/// How many bytes a piece has at first.
#[derive(Clone, Copy)]
pub(in crate::syntax) struct PieceSize(pub(in crate::syntax) usize);

impl PieceSize {
    pub(in crate::syntax) const USUAL: Self = Self(16 * 1024);
}

/// What a pair takes in pest and in the tree.
const PAIR_BYTES: usize = 100;
/// A low limit on memory is meant for values, and does not refuse an ordinary file.
const PAIRS_ALWAYS_ALLOWED: usize = 1024 * 1024;

/// How many pairs may stand between two seams, under this limit on memory.
pub(in crate::syntax) fn most_pairs(memory: usize) -> usize {
    (memory / PAIR_BYTES).max(PAIRS_ALWAYS_ALLOWED)
}

pub(in crate::syntax) struct Pieces<'i> {
    text: &'i str,
    rule: Rule,
    size: usize,
    most_pairs: usize,
    /// Where the next piece starts, if there is one.
    start: Option<usize>,
    /// What stands before the next piece: see [`Seam::opening`].
    opening: String,
    form: FileForm,
}

impl<'i> Pieces<'i> {
    pub(in crate::syntax) fn new(
        text: &'i str,
        language: Language,
        size: PieceSize,
        memory: usize,
    ) -> Self {
        let most_pairs = most_pairs(memory);
        let (rule, size) = match language {
            Language::Gcl => (Rule::file, size.0.max(1)),
            // JSON has no seams. It is cut only to find out in time that it is too large.
            Language::Json => (Rule::json_file, most_pairs),
        };
        let opening = String::new();
        Self { text, rule, size, most_pairs, start: Some(0), opening, form: FileForm::Members }
    }

    /// How many bytes have been parsed, and how many there are.
    pub(super) fn progress(&self) -> (usize, usize) {
        (self.start.unwrap_or(self.text.len()), self.text.len())
    }

    /// Replaces `events` with those of the next piece. After the last there are none.
    pub(in crate::syntax) fn next(&mut self, events: &mut Vec<Event>) -> Result<(), ParseFailure> {
        events.clear();
        let Some(start) = self.start.take() else { return Ok(()) };
        let mut length =
            memo::end_of_stretch(self.text, start).map_or(self.size, |end| end - start);
        loop {
            let mut cut = start.saturating_add(length).min(self.text.len());
            while !self.text.is_char_boundary(cut) {
                cut += 1;
            }
            self.parse(start, cut, events)?;
            if cut == self.text.len() {
                return self.check_memory(events, start..cut);
            }
            let end = self.first_misread_assert(events, start..cut).unwrap_or(cut);
            self.check_memory(events, start..end)?;
            if start == 0 {
                self.form = FileForm::of(events.first().map(|it| it.rule));
            }
            if let Some(seam) = self.last_seam_but_one(events, end) {
                self.start = Some(events[seam.index].offset as usize);
                self.opening = seam.opening(self.form);
                events.truncate(seam.index);
                return Ok(());
            }
            // Growing by a factor keeps the time linear. pest cannot be stopped once it runs, but a
            // byte makes about one pair at most, so the step can respect the limit on memory.
            let room = self.most_pairs.saturating_sub(events.len() / 2);
            length += (3 * length).min(room.max(self.most_pairs / 2));
        }
    }

    fn parse(&self, start: usize, cut: usize, events: &mut Vec<Event>) -> Result<(), ParseFailure> {
        let piece = &self.text[start..cut];
        if self.opening.is_empty() {
            return ParserInput { text: piece, prefix: 0, start }.recall(self.rule, events);
        }
        let text = [&self.opening, piece].concat();
        ParserInput { text: &text, prefix: self.opening.len(), start }.recall(self.rule, events)
    }

    /// Refuses a stretch that has too many pairs, and no seam within `usable`.
    fn check_memory(&self, events: &[Event], usable: Range<usize>) -> Result<(), ParseFailure> {
        let most_events = 2 * self.most_pairs;
        if events.len() <= most_events {
            return Ok(());
        }
        let mut seams = Seams::before(usable.end, events, self.text);
        let mut end = events.len();
        while let Some(index) = seams.previous() {
            if end - index > most_events {
                return Err(ParseFailure::TooLarge { offset: events[index].offset as usize });
            }
            end = index;
        }
        if end > most_events {
            return Err(ParseFailure::TooLarge { offset: usable.start });
        }
        Ok(())
    }

    fn last_seam_but_one(&self, events: &[Event], end: usize) -> Option<Seam> {
        let mut seams = Seams::before(end, events, self.text);
        seams.previous()?;
        seams.previous()?;
        Some(seams.into_seam())
    }

    /// The first line whose `assert` means one thing in the piece, and may mean another in the file.
    fn first_misread_assert(&self, events: &[Event], piece: Range<usize>) -> Option<usize> {
        let cut = piece.end;
        if !self.text[piece].contains("assert") {
            return None;
        }
        // Several events can have one offset, and asking pest may be costly.
        let mut asked_at = None;
        for event in events {
            let offset = event.offset as usize;
            if self.text.as_bytes()[offset..cut].starts_with(b"assert")
                && asked_at != Some(offset)
                && self.text[..offset].trim_end_matches(is_blank).ends_with(['\n', '\r'])
            {
                asked_at = Some(offset);
                let in_piece = starts_assertion(&self.text[offset..cut]);
                if in_piece.is_none() || in_piece != starts_assertion(&self.text[offset..]) {
                    return Some(offset);
                }
            }
        }
        None
    }
}
