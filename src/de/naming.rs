//! Gives a key's name to a visitor, and matches those that a variable has made up to fields.

use std::cell::Cell;

use serde_core::de::DeserializeSeed;

use super::attempt::{Attempt, abandoned_attempt};
use super::findings::{FilledField, OpenContent, Question};
use super::key::KeyDeserializer;
use super::load::Fields;
use super::plan::{OfferedAs, Slot, spelling};
use super::trail::{Step, Trail};
use crate::error::{Fault, Result, Seen, code};
use crate::eval::{Key, Match, best_match, matches_loosely};
use crate::serde_internals::FieldId;

/// What to offer for a key that a variable has made up.
struct Offer {
    name: String,
    /// Whether it is offered only to see which field it fills.
    is_probe: bool,
}

impl<'de> Attempt<'_, 'de> {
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
        self.clues.last_key = Some((key, fields));
        let written = self.load.store.key_spelling(key);
        if let Err(fault) = self.load.store.budget.export_bytes(written.len()) {
            return Err(self.error(fault, &outer.then(Step::Key(key))));
        }
        let is_invented = self.load.store.is_invented(key);
        let offer = if is_invented { Some(self.offer(key, fields, outer)?) } else { None };

        let store = &self.load.store;
        let (text, borrowed) = match &offer {
            None => (store.sources.text(written), store.sources.borrowed_text(written)),
            Some(offer) => (offer.name.as_str(), None),
        };
        let field = seed
            .deserialize(KeyDeserializer { store, key, text, borrowed, as_field })
            .map_err(|error| self.key_refused(error, key, &outer.then(Step::Key(key))))?;
        if is_invented || self.plan.field_ids.is_some() {
            self.note_field(FieldId::of(&field), key, offer, fields, outer)?;
        }
        Ok(field)
    }

    #[cold]
    fn note_field(
        &mut self,
        id: FieldId,
        key: Key,
        offer: Option<Offer>,
        fields: Fields,
        outer: &Trail<'_>,
    ) -> Result<()> {
        if let Some(Offer { name, is_probe: true }) = offer {
            self.findings.field_ids.insert((fields, name), id);
            self.ask(Question::Aliases, outer);
            return Err(abandoned_attempt());
        }
        self.findings.field_ids.insert((fields, self.load.store.key_text(key).into()), id);
        self.filled.entry(self.path(outer)).or_default().push(FilledField { key, field: id });
        Ok(())
    }

    #[cold]
    fn offer(&mut self, key: Key, fields: Fields, outer: &Trail<'_>) -> Result<Offer> {
        let trail = outer.then(Step::Key(key));
        let name = match best_match(self.load.store.key_text(key), fields.iter().copied(), |it| it)
        {
            Match::One(field) => field.into(),
            Match::Several(alike) => return self.offer_one_of(&alike, key, fields, &trail),
            Match::None => {
                let name = self.planned_spelling(key, &trail);
                if self.experiment.is_some() {
                    self.note_open(OpenContent::Key(key), Seen::String(name.clone()), &trail);
                }
                name
            }
        };
        Ok(Offer { name, is_probe: false })
    }

    /// For a key that could mean several names. It has a meaning if they are aliases of one field.
    fn offer_one_of(
        &mut self,
        alike: &[&str],
        key: Key,
        fields: Fields,
        trail: &Trail<'_>,
    ) -> Result<Offer> {
        let id_of = |name: &str| self.plan.field_ids.as_ref()?.get(&(fields, name.into())).copied();
        let other = match alike.iter().find(|name| id_of(name).is_none()) {
            Some(&unknown) if self.plan.can_repeat => {
                return Ok(Offer { name: unknown.into(), is_probe: true });
            }
            Some(_) => alike.get(1),
            None => alike.iter().find(|name| id_of(name) != id_of(alike[0])),
        };
        let Some(other) = other else {
            return Ok(Offer { name: alike[0].into(), is_probe: false });
        };
        let message = format!("it could mean the field {} or {}", code(alike[0]), code(other));
        Err(self.error(Fault::data(self.load.store.key_member(key).key, message), trail))
    }

    /// `trail` ends in `key`.
    fn planned_spelling(&self, key: Key, trail: &Trail<'_>) -> String {
        let (path, text) = (self.path(trail), self.load.store.key_text(key));
        let failures = self.plan.failed_spellings.get(&path).copied().unwrap_or(0);
        match self.plan.forms.get(&Slot::Key(path)) {
            Some(&OfferedAs::Name(name)) => name.into(),
            _ => spelling(text, failures).unwrap_or_else(|| text.into()),
        }
    }

    /// Whether a made-up key that fills no field will be offered differently next time. After the
    /// last of its spellings, it goes back to the first for good.
    #[cold]
    pub(super) fn can_respell(&self, key: Key, trail: &Trail<'_>) -> bool {
        let (path, text) = (self.path(trail), self.load.store.key_text(key));
        let failures = self.plan.failed_spellings.get(&path).copied().unwrap_or(0);
        self.plan.can_repeat
            && self.experiment.is_none()
            && spelling(text, failures.max(1)).is_some()
            && !self.plan.forms.contains_key(&Slot::Key(path))
    }

    /// Whether a later layer has given a made-up key again, in its true spelling.
    #[cold]
    pub(super) fn is_superseded(&mut self, key: Key) -> bool {
        let store = &mut self.load.store;
        let keys = store.all_keys(key.tuple).unwrap_or_default();
        keys.into_iter().any(|other| {
            matches_loosely(store.key_text(other), store.key_text(key))
                && !store.is_invented(other)
                && store.has_value(other)
        })
    }
}
