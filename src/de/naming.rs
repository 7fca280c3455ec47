//! Gives a key's name to a visitor, and matches those that a variable has made up to fields.

use std::cell::Cell;

use super::attempt::{Attempt, Offer, abandoned_attempt};
use super::findings::{FilledField, OpenContent, Question};
use super::key::KeyDeserializer;
use super::load::Fields;
use super::plan::{OfferedAs, Slot, spelling};
use super::trail::{Step, Trail};
use crate::error::{Error, ErrorKind, Fault, Result, Seen, code};
use crate::eval::{Key, Match, best_name, matches_loosely};
use crate::serde_internals::FieldId;

impl<'de> Attempt<'_, 'de> {
    /// `outer` leads to the key's tuple. `as_field` is set if the visitor takes the key for a field's
    /// name. What it makes of the key goes to [`key_accepted`](Self::key_accepted) or
    /// [`key_refused`](Self::key_refused).
    #[inline(always)]
    pub(super) fn begin_key<'k>(
        &'k mut self,
        key: Key,
        fields: Fields,
        outer: &Trail<'_>,
        as_field: &'k Cell<bool>,
    ) -> Result<KeyDeserializer<'k, 'de>> {
        self.clues.last_key = Some((key, fields));
        let written = self.load.store.key_spelling(key);
        if let Err(fault) = self.load.store.budget.export_bytes(written.len()) {
            return Err(self.error(fault, &outer.then(Step::Key(key))));
        }
        let is_invented = self.load.store.is_invented(key);
        if is_invented {
            self.offer = Some(self.offer(key, fields, outer)?);
        }

        let store = &self.load.store;
        let borrowed = if is_invented { None } else { store.sources.borrowed_text(written) };
        let text = match &self.offer {
            Some(offer) if is_invented => &offer.name,
            _ => borrowed.unwrap_or_else(|| store.sources.text(written)),
        };
        Ok(KeyDeserializer { store, key, text, borrowed, as_field })
    }

    #[inline]
    pub(super) fn key_accepted(&mut self, id: FieldId, outer: &Trail<'_>) -> Result<()> {
        if self.offer.is_none() && self.plan.field_ids.is_none() {
            return Ok(());
        }
        self.note_field(id, outer)
    }

    /// Gives a complaint about the key's name its place.
    #[cold]
    pub(super) fn key_refused(&mut self, error: Error, outer: &Trail<'_>) -> Error {
        self.offer = None;
        let (Some(complaint), Some((key, _))) = (error.complaint(), self.clues.last_key) else {
            return error;
        };
        let fault = Fault::new(ErrorKind::Data, error.message());
        let field_ids = &self.findings.field_ids;
        let fault = self.load.explain_key(fault, complaint, key, &self.clues, field_ids);
        self.error(fault, &outer.then(Step::Key(key)))
    }

    #[cold]
    fn note_field(&mut self, id: FieldId, outer: &Trail<'_>) -> Result<()> {
        let Some((key, fields)) = self.clues.last_key else { return Ok(()) };
        if let Some(Offer { name, is_probe: true }) = self.offer.take() {
            self.findings.field_ids.insert((fields, name), id);
            self.ask(Question::Aliases, outer);
            return Err(abandoned_attempt());
        }
        self.findings.field_ids.insert((fields, self.load.store.key_text(key).into()), id);
        self.filled.get_or_default(self.path(outer)).push(FilledField { key, field: id });
        Ok(())
    }

    #[cold]
    fn offer(&mut self, key: Key, fields: Fields, outer: &Trail<'_>) -> Result<Offer> {
        let trail = outer.then(Step::Key(key));
        let name = match best_name(self.load.store.key_text(key), fields) {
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
