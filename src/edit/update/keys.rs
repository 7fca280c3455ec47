//! The edits of a struct or a map.

use std::collections::HashSet;

use super::translate::{Place, Translator};
use crate::edit::Action;
use crate::edit::compare::{Change, Detail, KeyChange, Matching, Part};
use crate::{Result, Value, stack};

impl Translator<'_, '_> {
    pub(super) fn keys(
        &mut self,
        change: &Change<'_>,
        keys: &[KeyChange<'_>],
        matching: &Matching,
        place: &Place<'_>,
    ) -> Result<()> {
        let Some(old) = change.old else { return Ok(()) };
        // To rename twice would undo a swap.
        if keys.iter().any(|it| it.old_key.is_some_and(|old| old != it.key))
            && change.is_in(place.current)
        {
            return Ok(());
        }
        let old_entries: Vec<_> = old.entries().collect();
        self.doubts.add(&matching.doubts, |position| {
            let (key, part) = old_entries[position];
            Some(place.at_key(key, key, key, part))
        });

        let kept: HashSet<&str> = keys.iter().filter_map(|it| it.old_key).collect();
        let renamed_to: HashSet<&str> =
            keys.iter().filter(|it| it.old_key.is_some()).map(|it| it.key).collect();
        for &(key, part) in old_entries.iter().filter(|(key, _)| !kept.contains(key)) {
            // A new entry under the same key is set over it.
            if change.new.get(key).is_none() || renamed_to.contains(key) {
                let inner = self.place_of_key(place, key, key, part);
                self.remove_key(part, &inner);
            }
        }

        for &KeyChange { key, old_key, ref change } in keys {
            if old_key == Some(key) && matches!(change.detail, Detail::Same) {
                continue;
            }
            let inner = self.place_of_key(place, old_key.unwrap_or(key), key, change.new);
            match old_key {
                None if kept.contains(key) => {
                    let step = self.set(change.new, &inner);
                    (step.follows_rename, step.is_optional) = (true, false);
                }
                // Another call has renamed it, or someone else has removed it.
                Some(old_key) if old_key != key && inner.current.is_none() => {
                    let inner = self.place_of_key(place, key, key, change.new);
                    self.translate(change, inner)?;
                }
                Some(old_key) if old_key != key => {
                    self.translate(change, inner.clone())?;
                    self.push(&inner, Action::Rename(key.into()));
                }
                _ => self.translate(change, inner)?,
            }
        }
        Ok(())
    }

    fn place_of_key<'a>(
        &mut self,
        tuple: &Place<'a>,
        old_key: &str,
        key: &'a str,
        part: Part<'_>,
    ) -> Place<'a> {
        let place = tuple.at_key(old_key, old_key, key, part);
        if let Some(typed) = &mut self.typed
            && !self.file.has_last_word(&place.path)
            && (part.is_field() || place.current.is_some())
            && let Some(alias) = typed.aliases.find(self.file, tuple, old_key)
        {
            return tuple.at_key(&alias, old_key, key, part);
        }
        place
    }

    fn remove_key(&mut self, old: Part<'_>, place: &Place<'_>) {
        if place.current.is_none() {
            return;
        }
        self.departures.add(place);
        // A section that is skipped as a default can keep its comments and its unknown keys.
        let is_written = matches!(place.raw, Some(Value::Tuple(_)));
        if is_written && old.is_field() && old.has_fields() && self.takes_first_way(place) {
            self.remove_fields(old, place);
        } else {
            self.push(place, Action::Remove);
        }
    }

    fn remove_fields(&mut self, old: Part<'_>, place: &Place<'_>) {
        for (key, part) in old.entries() {
            let inner = self.place_of_key(place, key, key, part);
            match inner.raw {
                Some(Value::Tuple(_)) if part.has_fields() => {
                    stack::descend(|| self.remove_fields(part, &inner));
                }
                Some(_) => self.push(&inner, Action::Remove).is_optional = true,
                None => {}
            }
        }
    }

    /// For a tuple that the type did not show before. Its defaults are unknown, so each key that
    /// the file does not have as it is gets an edit, and those that are not needed are left out.
    pub(super) fn unskipped_keys(&mut self, new: Part<'_>, place: &Place<'_>) -> Result<()> {
        let first = self.script.steps.len();
        for (key, part) in new.entries() {
            let inner = self.place_of_key(place, key, key, part);
            if inner.raw != Some(part.value) {
                stack::descend(|| self.replace(part, &inner))?;
            }
        }
        if !new.has_fields() {
            for (key, part) in place.raw.into_iter().flat_map(|it| Part::untyped(it).entries()) {
                if new.get(key).is_none() {
                    self.push(&place.at_key(key, key, key, part), Action::Remove);
                }
            }
        }
        for step in &mut self.script.steps[first..] {
            step.is_optional = true;
        }
        Ok(())
    }
}
