//! Remembers what pest made of each stretch of text, for the language server.
//!
//! It reads nearly the same file several times for each keystroke, and pest takes most of that time.
//! A parse depends on nothing but its text, so remembering it cannot change a result. A load of an
//! application never starts a memo.

use std::cell::{Cell, RefCell};
use std::hash::BuildHasher;

use foldhash::fast::FixedState;

use super::Rule;
use super::grammar::{Event, ParseFailure, ParserInput};
use crate::collections::LeanMap;

/// The bounds of a stretch, in bytes.
const SHORTEST: usize = 512;
const LONGEST: usize = 16 * 1024;
/// About one line in so many ends a stretch.
const LINES_PER_STRETCH: u64 = 64;
/// How many bytes before a line's end decide that.
const DECIDING_BYTES: usize = 32;
/// A stretch is forgotten when it has not been read for so many turns.
const TURNS_KEPT: u64 = 8;
const MOST_BYTES: usize = 64 << 20;

thread_local! {
    static MEMO: RefCell<Memo> = RefCell::default();
    /// The first look at `MEMO` registers its destructor, which an application need not pay for.
    static HAS_MEMO: Cell<bool> = const { Cell::new(false) };
}

#[derive(Default)]
struct Memo {
    turn: u64,
    bytes: usize,
    /// One text can be parsed by several rules.
    parses: LeanMap<Box<str>, Vec<Parse>>,
}

struct Parse {
    rule: Rule,
    prefix: usize,
    /// As if the text started the file.
    events: Vec<Event>,
    last_turn: u64,
}

impl Parse {
    fn bytes(&self, text: &str) -> usize {
        text.len() + size_of_val(&self.events[..])
    }
}

/// Has this thread remember its parses, and forget those that the last few turns did not need.
pub(crate) fn next_turn() {
    HAS_MEMO.set(true);
    MEMO.with_borrow_mut(|memo| {
        let Memo { turn, bytes, parses } = memo;
        *turn += 1;
        *bytes = 0;
        parses.retain(|text, parses| {
            parses.retain(|parse| *turn - parse.last_turn <= TURNS_KEPT);
            *bytes += parses.iter().map(|parse| parse.bytes(text)).sum::<usize>();
            !parses.is_empty()
        });
    });
}

/// Where the stretch that begins at `start` should end: after a line, or with the text. The lines
/// choose themselves by their content, so that an edit leaves the stretches after it as they were.
///
/// `None` if the thread has no memo, or no line ends in time.
pub(super) fn end_of_stretch(text: &str, start: usize) -> Option<usize> {
    if !HAS_MEMO.get() {
        return None;
    }
    let bytes = text.as_bytes();
    let mut last_line_end = None;
    for offset in start + SHORTEST..bytes.len().min(start + LONGEST) {
        if bytes[offset] == b'\n' {
            last_line_end = Some(offset + 1);
            let hash = FixedState::default().hash_one(&bytes[offset - DECIDING_BYTES..offset]);
            if hash.is_multiple_of(LINES_PER_STRETCH) {
                return last_line_end;
            }
        }
    }
    if bytes.len() <= start + LONGEST { Some(bytes.len()) } else { last_line_end }
}

impl ParserInput<'_> {
    /// As [`parse`](Self::parse), by way of the thread's memo if it has one.
    pub(super) fn recall(self, rule: Rule, events: &mut Vec<Event>) -> Result<(), ParseFailure> {
        if HAS_MEMO.get() && self.text.len() - self.prefix <= LONGEST {
            return MEMO.with_borrow_mut(|memo| memo.parse(self, rule, events));
        }
        self.parse(rule, events)
    }
}

impl Memo {
    #[cold]
    fn parse(
        &mut self,
        input: ParserInput<'_>,
        rule: Rule,
        events: &mut Vec<Event>,
    ) -> Result<(), ParseFailure> {
        let (start, prefix) = (input.start as u32, input.prefix);
        if let Some(parses) = self.parses.get_mut(input.text)
            && let Some(known) = parses.iter_mut().find(|it| it.rule == rule && it.prefix == prefix)
        {
            known.last_turn = self.turn;
            events.clear();
            events.extend(known.events.iter().map(|&it| Event { offset: it.offset + start, ..it }));
            return Ok(());
        }
        input.parse(rule, events)?;
        if self.bytes < MOST_BYTES {
            let events = events.iter().map(|&it| Event { offset: it.offset - start, ..it });
            let parse = Parse { rule, prefix, events: events.collect(), last_turn: self.turn };
            self.bytes += parse.bytes(input.text);
            self.parses.get_or_default(input.text.into()).push(parse);
        }
        Ok(())
    }
}

/// How many texts the thread's memo has.
#[cfg(test)]
pub(super) fn len() -> usize {
    MEMO.with_borrow(|memo| memo.parses.len())
}
