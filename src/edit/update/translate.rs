//! Goes through a change and the file side by side, and collects the edits.

use std::collections::HashSet;

use super::aliases::Aliases;
use super::doubts::Doubts;
use super::outside::Outside;
use super::script::{Script, Step};
use super::then;
use super::transfers::Departures;
use crate::edit::compare::{Change, Detail, Kind, Part};
use crate::edit::trial::Trial;
use crate::edit::{Action, Edit, Privacy};
use crate::syntax::PathStep;
use crate::{Result, Value, stack};

/// Where a value is, in the file and in the caller's data.
#[derive(Clone)]
pub(super) struct Place<'a> {
    /// In the file, which may use an alias, another order or an older key.
    pub(super) path: Vec<PathStep>,
    /// In the new value.
    pub(super) new_path: Vec<PathStep>,
    /// The nearest field of a struct on the way here.
    pub(super) field: &'a str,
    /// What the file gives here.
    pub(super) raw: Option<&'a Value>,
    /// What the type makes of that.
    pub(super) current: Option<&'a Value>,
}

impl<'a> Place<'a> {
    pub(super) fn new(path: &[PathStep], raw: &'a Value, current: &'a Value) -> Self {
        let (raw, current) = (Some(raw), Some(current));
        Self { path: path.into(), new_path: path.into(), field: "", raw, current }
    }

    pub(super) fn at_key(
        &self,
        in_file: &str,
        old_key: &str,
        key: &'a str,
        part: Part<'_>,
    ) -> Self {
        Self {
            path: then(&self.path, PathStep::Key(in_file.into())),
            new_path: then(&self.new_path, PathStep::Key(key.into())),
            field: if part.is_field() { key } else { self.field },
            raw: self.raw.and_then(|it| it.get(in_file)),
            current: self.current.and_then(|it| it.get(old_key)),
        }
    }
}

/// What only an update has, since it knows the type and takes the values from it.
pub(super) struct Typed<'t, 'u> {
    pub(super) outside: &'t Outside<'u>,
    pub(super) aliases: &'t mut Aliases<'u>,
}

pub(super) struct Translator<'t, 'u> {
    pub(super) file: &'t mut Trial,
    /// The paths at which the first of two ways has failed.
    failed: &'t HashSet<String>,
    pub(super) typed: Option<Typed<'t, 'u>>,
    pub(super) doubts: Doubts,
    pub(super) departures: Departures,
    pub(super) script: Script,
}

impl<'t, 'u> Translator<'t, 'u> {
    pub(super) fn untyped(file: &'t mut Trial, failed: &'t HashSet<String>) -> Self {
        let (doubts, departures, script) = Default::default();
        Self { file, failed, typed: None, doubts, departures, script }
    }

    pub(super) fn typed(
        file: &'t mut Trial,
        failed: &'t HashSet<String>,
        outside: &'t Outside<'u>,
        aliases: &'t mut Aliases<'u>,
    ) -> Self {
        Self { typed: Some(Typed { outside, aliases }), ..Self::untyped(file, failed) }
    }

    pub(super) fn finish(self) -> Result<Script> {
        if self.typed.is_some() {
            self.doubts.require_harmless(self.file)?;
            self.departures.require_lossless(self.file, &self.script)?;
        }
        Ok(self.script)
    }

    /// Whether the first of two ways is still to be tried at this place.
    pub(super) fn takes_first_way(&mut self, place: &Place<'_>) -> bool {
        let choice = PathStep::join(&place.new_path);
        let is_first = !self.failed.contains(&choice);
        self.script.choices.push(choice);
        is_first
    }

    pub(super) fn translate(&mut self, change: &Change<'_>, place: Place<'_>) -> Result<()> {
        if matches!(change.detail, Detail::Same) || place.current == Some(change.new.value) {
            return Ok(());
        }
        stack::descend(|| match (&change.detail, place.raw, place.current) {
            (Detail::Keys(keys, matching), Some(Value::Tuple(_)), _) => {
                self.keys(change, keys, matching, &place)
            }
            (Detail::Keys(keys, matching), None, Some(Value::Tuple(_)))
                if self.takes_first_way(&place) =>
            {
                self.script.started_tuples.push(place.new_path.clone());
                self.keys(change, keys, matching, &place)
            }
            (Detail::Elements(changes, matching), Some(Value::List(_)), Some(Value::List(_))) => {
                self.elements(change, changes, matching, &place)
            }
            _ => self.replace(change.new, &place),
        })
    }

    pub(super) fn replace(&mut self, new: Part<'_>, place: &Place<'_>) -> Result<()> {
        // A field that is skipped as a default is in neither value, but it may be in the file.
        if place.current.is_none() && self.typed.is_some() {
            match (place.raw, new.value) {
                (Some(Value::Tuple(_)), Value::Tuple(_)) if new.kind() != Kind::Variant => {
                    return self.unskipped_keys(new, place);
                }
                (None, _) if new.is_field() && new.has_fields() && self.takes_first_way(place) => {
                    let first = self.script.steps.len();
                    self.unskipped_keys(new, place)?;
                    for step in &mut self.script.steps[first..] {
                        step.new_struct = Some(place.path.len());
                    }
                    return Ok(());
                }
                (Some(raw @ Value::List(elements)), Value::List(_))
                    if elements.iter().all(|it| it.as_tuple().is_none()) =>
                {
                    let change = Change::between(Some(Part::untyped(raw)), new);
                    return self.translate(&change, Place { current: Some(raw), ..place.clone() });
                }
                _ => {}
            }
        }
        self.departures.add(place);
        let is_key = matches!(place.path.last(), Some(PathStep::Key(_)));
        // A schema may refuse `null`, and take no value instead.
        if new.value.is_null() && is_key && place.raw.is_some() && !self.takes_first_way(place) {
            self.push(place, Action::Remove);
        } else {
            self.set(new, place);
        }
        Ok(())
    }

    pub(super) fn set(&mut self, new: Part<'_>, place: &Place<'_>) -> &mut Step {
        let privacy = if place.current.is_none() { Privacy::Lifted } else { Privacy::Kept };
        let copy = self.first_copy(new, place.field, &place.new_path);
        let is_optional = place.raw.is_some() && self.file.may_be_derived(&place.path);
        let step = self.push(place, Action::Set(new.value.clone(), privacy));
        step.copy = step.copy.take().or(copy);
        step.is_optional = is_optional;
        step
    }

    /// The path of a value from outside the file in `new`, which is at `path`.
    pub(super) fn first_copy(
        &self,
        new: Part<'_>,
        field: &str,
        path: &[PathStep],
    ) -> Option<Vec<PathStep>> {
        let inner = self.typed.as_ref()?.outside.first_copy(new, field)?;
        Some([path, &inner].concat())
    }

    pub(super) fn push(&mut self, place: &Place<'_>, action: Action) -> &mut Step {
        let copy = match &self.typed {
            Some(typed) => typed.outside.first_copied_key(self.file, place),
            None => None,
        };
        let edit = Edit { path: place.path.clone(), action };
        let position = self.script.steps.len();
        self.script.steps.push(Step {
            edit,
            is_optional: false,
            follows_rename: false,
            new_struct: None,
            copy,
        });
        &mut self.script.steps[position]
    }
}
