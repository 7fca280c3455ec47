//! Hands the keys and values of a tuple to a visitor.

use std::cell::Cell;

use serde_core::de::Error as _;

use super::attempt::{Attempt, abandoned_attempt};
use super::findings::Question;
use super::key::KeyDeserializer;
use super::load::{Fields, Subject};
use super::path::{DataPath, Segment};
use super::plan::OfferedAs;
use super::reading::Begun;
use super::route::Start;
use super::trail::{Step, Trail};
use crate::arena::Id;
use crate::error::{Error, Result};
use crate::eval::{Key, Keys, Tuple, WillRead};
use crate::serde_internals::TypeName;
use crate::source::Span;

/// An experiment may shorten a tuple with more keys than a struct is likely to have.
const LONGEST_UNSHORTENED: usize = 64;
/// How many keys from its start it then keeps.
const KEPT_AT_START: usize = 8;

pub(super) struct TupleAccess<'a, 'p, 'de> {
    pub(super) attempt: &'a mut Attempt<'p, 'de>,
    pub(super) trail: &'a Trail<'a>,
    fields: Fields,
    rest: Rest,
    current: Option<Key>,
    /// Whether the visitor takes the keys for names of fields.
    as_fields: Cell<bool>,
    /// The made-up keys that have filled no field, and have other spellings.
    unmatched: Vec<DataPath>,
    is_resumed: bool,
}

/// The keys that are still to come.
enum Rest {
    All(Keys),
    Only(std::vec::IntoIter<Key>),
    /// Where a resumed tuple can start depends on how the visitor reads its first key.
    Undecided {
        tuple: Id<Tuple>,
        start: Start,
        visitor: TypeName,
    },
}

impl<'a, 'p, 'de> TupleAccess<'a, 'p, 'de> {
    pub(super) fn open(
        attempt: &'a mut Attempt<'p, 'de>,
        tuple: Id<Tuple>,
        origin: Span,
        fields: Fields,
        visitor: TypeName,
        trail: &'a Trail<'a>,
    ) -> Result<Self> {
        let start = attempt.progress.start(trail);
        let rest = match start {
            // What is wrong with a resumed tuple as a whole has been reported.
            Some(start) => Rest::Undecided { tuple, start, visitor },
            None => {
                let rest = match chosen_keys(attempt, tuple, trail) {
                    Some(keys) => {
                        let depth = attempt.load.store.budget.export_depth(trail.depth);
                        depth.map_err(|fault| attempt.error(fault.at(origin), trail))?;
                        Rest::Only(keys.into_iter())
                    }
                    None => Rest::All(counted_keys(attempt, tuple, origin, trail)?),
                };
                let validity = attempt.load.store.validate_to_export(tuple);
                validity.map_err(|fault| attempt.invalid(fault.at(origin), tuple, trail))?;
                rest
            }
        };
        Ok(Self {
            attempt,
            trail,
            fields,
            rest,
            current: None,
            as_fields: Cell::new(false),
            unmatched: Vec::new(),
            is_resumed: start.is_some(),
        })
    }

    /// Gives the visitor's result, unless it has seen only a part of the tuple.
    pub(super) fn finish(self, result: Result<()>) -> Result<()> {
        if self.is_resumed {
            return Err(self.attempt.end_resumed(result.err(), self.trail));
        }
        result
    }

    /// `key_type` is what the visitor reads the key as.
    pub(super) fn next_key(
        &mut self,
        key_type: TypeName,
    ) -> Result<Option<KeyDeserializer<'_, 'de>>> {
        self.current = self.advance(key_type)?;
        let Some(key) = self.current else { return Ok(None) };
        Ok(Some(self.attempt.begin_key(key, self.fields, self.trail, &self.as_fields)?))
    }

    /// Begins the value of the last key. `value_type` is what the visitor reads it as.
    pub(super) fn next_value<'r>(
        &mut self,
        value_type: TypeName,
        room: &'r mut Option<Begun<'a>>,
    ) -> Result<&'r Begun<'a>> {
        let Some(key) = self.current else {
            return Err(Error::custom("a value was asked for before its key"));
        };
        if self.attempt.load.store.is_invented(key) && value_type.is_copy() {
            self.note_copy_of_invented(key);
        }
        let trail = self.trail.then(Step::Key(key));
        if self.attempt.plan.aliases.is_empty() {
            return Ok(self.attempt.begin(Subject::Key(key), trail, self.fields, room));
        }
        let subject = self.attempt.subject_with_aliases(key, self.trail)?;
        Ok(self.attempt.begin(subject, trail, self.fields, room))
    }

    #[inline]
    fn advance(&mut self, key_type: TypeName) -> Result<Option<Key>> {
        let will_read = if self.fields.is_empty() {
            WillRead::Everything
        } else {
            WillRead::Fields(self.fields)
        };
        loop {
            let next = match &mut self.rest {
                Rest::All(keys) => self.attempt.load.store.next_exported(keys, will_read),
                Rest::Only(keys) => keys.next(),
                &mut Rest::Undecided { tuple, start, visitor } => {
                    self.rest =
                        Rest::All(self.resume(tuple, start, visitor.can_skip_keys(key_type))?);
                    continue;
                }
            };
            let Some(key) = next else { return self.end().map(|()| None) };
            let attempt = &mut *self.attempt;
            let is_hidden = attempt.load.store.is_invented(key) && attempt.is_superseded(key)
                || !attempt.plan.aliases.is_empty() && attempt.has_later_alias(key, self.trail);
            if !is_hidden {
                return Ok(Some(key));
            }
        }
    }

    #[cold]
    fn resume(&mut self, tuple: Id<Tuple>, start: Start, can_skip: bool) -> Result<Keys> {
        let store = &mut self.attempt.load.store;
        match start {
            Start::At(Segment::Key(name)) if can_skip => Ok(store.keys_from(tuple, Some(name))),
            Start::After(Segment::Key(name)) if can_skip => {
                let mut keys = store.keys_from(tuple, Some(name));
                store.next_key(&mut keys);
                Ok(keys)
            }
            Start::After(_) => Err(self.attempt.end_resumed(None, self.trail)),
            Start::First | Start::At(_) => {
                let origin = store.tuple_origin(tuple);
                counted_keys(self.attempt, tuple, origin, self.trail)
            }
        }
    }

    /// Fails if the visitor must not take what it has been given for the whole tuple.
    #[inline]
    fn end(&mut self) -> Result<()> {
        if !self.unmatched.is_empty() {
            return Err(self.ask_for_spellings());
        }
        if self.is_resumed {
            return Err(self.attempt.end_resumed(None, self.trail));
        }
        self.attempt.clues.last_key = None;
        Ok(())
    }

    #[cold]
    fn ask_for_spellings(&mut self) -> Error {
        let question = Question::Spellings(std::mem::take(&mut self.unmatched));
        self.attempt.ask(question, self.trail);
        abandoned_attempt()
    }

    /// Beside a `flatten`, serde copies the value of a key that it has no field for.
    #[cold]
    fn note_copy_of_invented(&mut self, key: Key) {
        let trail = &self.trail.then(Step::Key(key));
        if self.as_fields.get() && self.attempt.can_respell(key, trail) {
            self.unmatched.push(self.attempt.path(trail));
        }
    }
}

#[inline]
fn counted_keys(
    attempt: &mut Attempt<'_, '_>,
    tuple: Id<Tuple>,
    origin: Span,
    trail: &Trail<'_>,
) -> Result<Keys> {
    let keys = attempt.load.store.count_tuple(tuple, trail.depth);
    keys.map_err(|fault| attempt.error(fault.at(origin), trail))
}

/// The keys to show, where a revision or an experiment leaves some out.
#[inline]
fn chosen_keys(
    attempt: &mut Attempt<'_, '_>,
    tuple: Id<Tuple>,
    trail: &Trail<'_>,
) -> Option<Vec<Key>> {
    if attempt.load.has_overrides && attempt.form(trail) == Some(OfferedAs::LatestKey) {
        let keys = attempt.load.store.exported_keys(tuple).ok()?;
        return Some(vec![attempt.load.store.latest_key(&keys)?]);
    }
    let around = attempt.experiment?.shortened_around?;
    shortened(attempt, tuple, around.segment_after(&attempt.path(trail)))
}

/// The first keys of a long tuple, those that a struct needs, and the one that is `wanted`.
#[cold]
fn shortened(
    attempt: &mut Attempt<'_, '_>,
    tuple: Id<Tuple>,
    wanted: Option<Segment>,
) -> Option<Vec<Key>> {
    let store = &mut attempt.load.store;
    let mut all = store.keys_from(tuple, None);
    if all.most_left() <= LONGEST_UNSHORTENED {
        return None;
    }
    let mut kept = Vec::new();
    while kept.len() < KEPT_AT_START
        && let Some(key) = store.next_exported(&mut all, WillRead::Everything)
    {
        kept.push(key);
    }
    let mut names = Vec::new();
    for text in &attempt.plan.needed_keys {
        names.extend(store.tree.names.find(text, &store.sources));
    }
    if let Some(Segment::Key(name)) = wanted {
        names.push(name);
    }
    for name in names {
        if kept.iter().all(|&key| store.key_name(key) != name)
            && let Some(key) = store.find(tuple, name)
            && store.is_exported(key)
        {
            kept.push(key);
        }
    }
    Some(kept)
}
