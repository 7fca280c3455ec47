//! Gives a key's name to a visitor, and matches those that a variable has made up to fields.

use std::cell::Cell;

use serde_core::de::DeserializeSeed;

use super::key::KeyReader;
use super::load::Load;
use super::revision::spoilt;
use super::trail::{Step, Trail};
use crate::error::{Fault, Result, code};
use crate::eval::{Key, Match, best_match, matches_loosely};

pub(super) type Fields = &'static [&'static str];

/// What to offer for a key that a variable has made up.
enum Offer {
    Name(String),
    /// Only to see which field this name fills.
    Probe(&'static str),
}

impl<'de> Load<'de> {
    /// `outer` leads to the key's tuple. `as_field` is set if `seed` takes it for a field's name.
    #[inline]
    pub(super) fn read_key<S: DeserializeSeed<'de>>(
        &mut self,
        key: Key,
        fields: Fields,
        outer: &Trail<'_>,
        as_field: &Cell<bool>,
        seed: S,
    ) -> Result<S::Value> {
        self.last_key = Some((key, fields));
        let spelling = self.store.key_spelling(key);
        if let Err(fault) = self.store.budget.export_bytes(spelling.len()) {
            return Err(self.error(fault, &outer.then(Step::Key(key))));
        }
        let offer =
            self.store.is_invented(key).then(|| self.offer(key, fields, outer)).transpose()?;
        let store = &self.store;
        let (text, lent) = match &offer {
            None => (store.sources.text(spelling), store.sources.borrowed_text(spelling)),
            Some(Offer::Name(name)) => (name.as_str(), None),
            Some(Offer::Probe(name)) => (*name, None),
        };
        let result = seed.deserialize(KeyReader { store, key, text, lent, as_field });
        let field =
            result.map_err(|error| self.place_at_key(error, key, &outer.then(Step::Key(key))))?;
        if self.revisions.fields.is_some() {
            let name = match &offer {
                Some(Offer::Probe(name)) => (*name).into(),
                _ => self.store.key_text(key).into(),
            };
            let id = self.revisions.id_of(&field);
            self.revisions.fields.get_or_insert_default().insert((fields, name), id);
        }
        if matches!(offer, Some(Offer::Probe(_))) { Err(spoilt()) } else { Ok(field) }
    }

    #[cold]
    fn offer(&mut self, key: Key, fields: Fields, outer: &Trail<'_>) -> Result<Offer> {
        let text = self.store.key_text(key);
        let alike = match best_match(text, fields.iter().copied(), |it| it) {
            Match::One(field) => return Ok(Offer::Name(field.into())),
            Match::None => {
                return Ok(Offer::Name(self.revised_spelling(key).unwrap_or(text.into())));
            }
            Match::Several(alike) => alike,
        };
        // They may be aliases of one field.
        let known = self.revisions.fields.get_or_insert_default();
        let ids: Vec<_> =
            alike.iter().map(|&name| known.get(&(fields, name.into())).copied()).collect();
        match ids.iter().position(Option::is_none) {
            Some(unknown) if self.revisions.can_repeat => {
                self.revisions.is_due = true;
                Ok(Offer::Probe(alike[unknown]))
            }
            None if ids.iter().all(|id| *id == ids[0]) => Ok(Offer::Name(alike[0].into())),
            _ => {
                let other = ids.iter().position(|id| *id != ids[0]).unwrap_or(1);
                let message =
                    format!("it could mean the field {} or {}", code(alike[0]), code(alike[other]));
                let fault = Fault::data(self.store.key_member(key).key, message);
                Err(self.error(fault, &outer.then(Step::Key(key))))
            }
        }
    }

    /// Whether a later layer has given a made-up key again, in its true spelling.
    #[cold]
    pub(super) fn is_superseded(&mut self, key: Key) -> bool {
        let keys = self.store.all_keys(key.tuple).unwrap_or_default();
        keys.into_iter().any(|other| {
            matches_loosely(self.store.key_text(other), self.store.key_text(key))
                && !self.store.is_invented(other)
                && self.store.has_value(other)
        })
    }

    /// The other key of the tuple that fills the same field as `key`, which is called `field`.
    pub(super) fn twin_of(&mut self, key: Key, fields: Fields, field: &str) -> Option<Key> {
        let mut keys = self.store.all_keys(key.tuple).ok()?;
        keys.retain(|&other| self.store.key_name(other) != self.store.key_name(key));
        let id = |key| {
            let ids = self.revisions.fields.as_ref()?;
            ids.get(&(fields, self.store.key_text(key).to_owned())).copied()
        };
        let same_field = keys.iter().find(|&&other| id(other).is_some() && id(other) == id(key));
        same_field
            .or_else(|| keys.iter().find(|&&other| self.store.key_text(other) == field))
            .copied()
    }
}
