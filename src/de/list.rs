//! Hands the elements of a list to a visitor.

use std::ops::Range;

use serde_core::de::{DeserializeSeed, SeqAccess};

use super::attempt::Attempt;
use super::load::Subject;
use super::path::Segment;
use super::reading::Begun;
use super::route::Start;
use super::trail::{Step, Trail};
use crate::arena::Run;
use crate::error::{Error, Result, Seen};
use crate::eval::Item;
use crate::serde_internals::TypeName;
use crate::source::Span;

/// An experiment may shorten a list that is longer than any array or tuple that serde knows.
const LONGEST_UNSHORTENED: usize = 32;
/// How many elements from its start it then keeps.
const KEPT_AT_START: usize = 2;

pub(super) struct ListAccess<'a, 'p, 'de> {
    attempt: &'a mut Attempt<'p, 'de>,
    trail: &'a Trail<'a>,
    items: Run<Item>,
    /// The indexes that are still to come.
    rest: Range<usize>,
    /// In a shortened list, the one that comes after those.
    last: Option<usize>,
    is_resumed: bool,
}

impl<'a, 'p, 'de> ListAccess<'a, 'p, 'de> {
    pub(super) fn open(
        attempt: &'a mut Attempt<'p, 'de>,
        items: Run<Item>,
        origin: Span,
        visitor: TypeName,
        trail: &'a Trail<'a>,
    ) -> Result<Self> {
        let start = attempt.progress.start(trail);
        let (rest, is_resumed) = (0..items.len(), start.is_some());
        let mut access = Self { attempt, trail, items, rest, last: None, is_resumed };
        match start {
            Some(Start::At(Segment::Index(index))) if visitor.can_skip_elements() => {
                access.rest.start = index;
            }
            Some(Start::After(Segment::Index(index))) if visitor.can_skip_elements() => {
                access.rest.start = index + 1;
            }
            Some(Start::After(_)) => return Err(access.attempt.end_resumed(None, trail)),
            None | Some(Start::First | Start::At(_)) => {
                if access.attempt.experiment.is_some() {
                    access.shorten();
                }
                let shown = Run::new(items.start(), access.rest.len());
                let counted = access.attempt.load.store.open_list(shown, trail.depth);
                counted.map_err(|fault| access.attempt.error(fault.at(origin), trail))?;
            }
        }
        Ok(access)
    }

    #[cold]
    fn shorten(&mut self) {
        let Some(around) = self.attempt.experiment.and_then(|it| it.shortened_around) else {
            return;
        };
        if self.items.len() <= LONGEST_UNSHORTENED {
            return;
        }
        self.rest = 0..KEPT_AT_START;
        if let Some(Segment::Index(index)) = around.segment_after(&self.attempt.path(self.trail))
            && index >= KEPT_AT_START
        {
            self.last = Some(index);
        }
    }

    fn left(&self) -> usize {
        self.rest.len() + usize::from(self.last.is_some())
    }

    /// Gives the visitor's result, unless it left elements over.
    pub(super) fn finish(self, result: Result<()>) -> Result<()> {
        if self.is_resumed {
            return Err(self.attempt.end_resumed(result.err(), self.trail));
        }
        result?;
        if self.left() == 0 { Ok(()) } else { Err(self.too_long()) }
    }

    fn advance<'r>(&mut self, room: &'r mut Option<Begun<'a>>) -> Result<Option<&'r Begun<'a>>> {
        let index = self.rest.next().or_else(|| self.last.take());
        let Some((index, id)) = index.and_then(|index| Some((index, self.items.get(index)?)))
        else {
            if self.is_resumed {
                return Err(self.attempt.end_resumed(None, self.trail));
            }
            return Ok(None);
        };
        let element = Subject::Item(self.attempt.load.store.items[id]);
        Ok(Some(self.attempt.begin(element, self.trail.then(Step::Index(index)), &[], room)))
    }

    #[cold]
    fn too_long(&self) -> Error {
        let expected = format!("a list of {}", self.rest.start);
        Error::mismatch(Seen::ListOf(self.items.len()), &expected.as_str())
    }
}

impl<'de> SeqAccess<'de> for &mut ListAccess<'_, '_, 'de> {
    type Error = Error;

    // If this were inlined, each struct would have a copy for each of its fields.
    #[inline(never)]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let mut room = None;
        let Some(begun) = self.advance(&mut room)? else { return Ok(None) };
        Ok(Some(self.attempt.read(begun, |it| seed.deserialize(it))?))
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.left())
    }
}
