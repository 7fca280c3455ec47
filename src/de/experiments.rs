//! The experiments that show which open value of a copy the type wants in another form.

use super::findings::{Open, OpenContent, Response};
use super::marker::Marker;
use super::path::DataPath;
use super::plan::{Conditions, OfferedAs, Slot, may_be_variant_index};
use super::session::Session;
use crate::collections::{LeanMap, LeanSet};
use crate::error::{Complaint, Result, Seen};
use crate::serde_internals::expected;

/// No enum has a variant of this name.
const NO_VARIANT: &str = "\0";

/// Experiments on one value.
pub(super) struct Experiments<'s, 'a, 'de> {
    pub(super) session: &'s mut Session<'a, 'de>,
    path: &'s DataPath,
    /// See [`Conditions::shortened_around`].
    pub(super) shortened_around: Option<DataPath>,
    /// The revisions that have been made. None is made twice, so the search ends.
    made: LeanSet<(Slot, OfferedAs)>,
}

impl<'s, 'a, 'de> Experiments<'s, 'a, 'de> {
    pub(super) fn new(session: &'s mut Session<'a, 'de>, path: &'s DataPath) -> Self {
        Self { session, path, shortened_around: None, made: LeanSet::new() }
    }

    pub(super) fn run(&mut self) -> Result<Response> {
        let conditions =
            Conditions { shortened_around: self.shortened_around.as_ref(), withheld: None };
        self.session.experiment(self.path, conditions)
    }

    /// As [`run`](Self::run), with `slot` in this form for the one experiment.
    pub(super) fn run_with(&mut self, slot: &Slot, form: OfferedAs) -> Result<Response> {
        let before = self.set(slot, Some(form));
        let response = self.run();
        self.set(slot, before);
        response
    }

    /// Returns the form that the slot had.
    pub(super) fn set(&mut self, slot: &Slot, form: Option<OfferedAs>) -> Option<OfferedAs> {
        match form {
            Some(form) => self.session.plan.forms.insert(slot.clone(), form),
            None => self.session.plan.forms.remove(slot),
        }
    }

    /// Withdraws the revisions for the open values of `response` that are not among those `kept`.
    pub(super) fn withdraw(&mut self, response: &Response, kept: &LeanSet<Slot>) {
        for open in response.open.iter().filter(|open| !kept.contains(&open.slot)) {
            if let Some(form) = self.set(&open.slot, None) {
                self.made.remove(&(open.slot.clone(), form));
            }
        }
    }

    /// Makes the revision that answers the complaint of `response`, if there is one, and returns
    /// what the type says then.
    pub(super) fn answer_complaint(&mut self, response: &Response) -> Result<Option<Response>> {
        let Some(complaint) = response.complaint() else { return Ok(None) };
        // serde mostly reads a copy in order, so what follows the latest revision is likeliest.
        let forms = &self.session.plan.forms;
        let revised = response.open.iter().rposition(|open| forms.contains_key(&open.slot));
        let (earlier, later) = response.open.split_at(revised.unwrap_or(0));
        for open in later.iter().chain(earlier) {
            let Some(form) = open.form_to_answer(complaint, &mut self.session.load.store) else {
                continue;
            };
            if self.made.contains(&(open.slot.clone(), form)) {
                continue;
            }
            let next = self.run_with(&open.slot, form)?;
            // `LatestKey` hides keys. A complaint about one of those would vanish even if the tuple
            // is no enum, so there only the marker counts.
            let has_helped =
                form != OfferedAs::LatestKey && self.has_helped(&open.slot, complaint, &next);
            if has_helped || self.marker_confirms(open, form, complaint)? {
                self.made.insert((open.slot.clone(), form));
                self.set(&open.slot, Some(form));
                return Ok(Some(next));
            }
        }
        Ok(None)
    }

    /// Whether a change to `slot` alone has ended `complaint`, and has surely not caused another.
    fn has_helped(&self, slot: &Slot, complaint: &Complaint, next: &Response) -> bool {
        let store = &self.session.load.store;
        match next.complaint() {
            None => next.is_accepted(),
            Some(Complaint::Other(_) | Complaint::DuplicateField(_)) => false,
            Some(new) => {
                let is_cause = |open: &Open| open.slot == *slot && open.could_cause(new, store);
                new != complaint && !next.open.iter().any(is_cause)
            }
        }
    }

    /// Whether the type wants `form` for `open`, by what it says of a [`Marker`] in that place. This
    /// tells equal values apart, which all draw the same complaint.
    fn marker_confirms(
        &mut self,
        open: &Open,
        form: OfferedAs,
        complaint: &Complaint,
    ) -> Result<bool> {
        let value = Slot::Value(open.slot.path().clone());
        let wanted = self.expectation_at(&value)?;
        if let Slot::Key(_) = open.slot {
            // The type wants the new name if only under that does it read the key's value.
            if wanted.is_some() {
                return Ok(false);
            }
            let before = self.set(&open.slot, Some(form));
            let wanted = self.expectation_at(&value);
            self.set(&open.slot, before);
            return Ok(wanted?.is_some());
        }
        Ok(match (complaint, wanted.as_deref()) {
            (_, Some(expected::ENUM)) if form == OfferedAs::LatestKey => true,
            (Complaint::Mismatch { expected, .. }, Some(wanted)) => wanted == expected,
            (
                Complaint::UnknownVariant { variants, .. },
                Some(expected::ENUM | expected::VARIANT_NAME),
            ) => {
                let same_enum = Complaint::UnknownVariant { name: NO_VARIANT.into(), variants };
                self.run_with(&value, OfferedAs::Name(NO_VARIANT))?.complaint() == Some(&same_enum)
            }
            _ => false,
        })
    }

    /// The first variable in `response` that went into the copy as a number, and that the type takes
    /// for an enum's tag. serde would use the number as the index of a variant, without complaint.
    /// `cleared` collects those that are known to be no tag.
    pub(super) fn number_as_tag(
        &mut self,
        response: &Response,
        cleared: &mut LeanSet<Slot>,
    ) -> Result<Option<Slot>> {
        for open in &response.open {
            let is_candidate = matches!(open.content, OpenContent::Loose(_))
                && matches!(open.offered, Seen::Int(number) if may_be_variant_index(number))
                && !self.session.plan.forms.contains_key(&open.slot);
            if !is_candidate || cleared.contains(&open.slot) {
                continue;
            }
            match self.expectation_at(&open.slot)?.as_deref() {
                Some(expected::VARIANT_NAME) => return Ok(Some(open.slot.clone())),
                None if !response.is_accepted() => {}
                _ => _ = cleared.insert(open.slot.clone()),
            }
        }
        Ok(None)
    }

    /// What the type expects at `slot`. `None` if it does not get that far, or ignores it.
    fn expectation_at(&mut self, slot: &Slot) -> Result<Option<String>> {
        Ok(match self.run_with(slot, OfferedAs::Marker)?.complaint() {
            Some(Complaint::Mismatch { seen, expected, .. }) if Marker::is_what_was(seen) => {
                Some(expected.clone())
            }
            _ => None,
        })
    }

    /// The first string that a `Datetime` in some variant of an untagged enum has refused, among
    /// those that are `in_question`.
    pub(super) fn refused_date(
        &mut self,
        response: &Response,
        in_question: impl Fn(&Slot) -> bool,
    ) -> Result<Option<Slot>> {
        let mut slots_by_text: LeanMap<&str, Vec<&Slot>> = LeanMap::new();
        for open in &response.open {
            if let (OpenContent::String(_) | OpenContent::Loose(_), Seen::String(text)) =
                (open.content, &open.offered)
            {
                slots_by_text.get_or_default(text).push(&open.slot);
            }
        }
        for seen in &response.refusals.by_dates {
            let Seen::String(text) = seen else { continue };
            let slots = slots_by_text.remove(&text.as_str()).unwrap_or_default();
            for &slot in slots.iter().filter(|slot| in_question(slot)) {
                if slots.len() == 1 || self.is_asked_for_as_date(slot)? {
                    return Ok(Some(slot.clone()));
                }
            }
        }
        Ok(None)
    }

    fn is_asked_for_as_date(&mut self, slot: &Slot) -> Result<bool> {
        Ok(self
            .run_with(slot, OfferedAs::Marker)?
            .refusals
            .by_dates
            .iter()
            .any(Marker::is_what_was))
    }

    /// Whether what has taken the date at `slot` in the `accepted` response is a `Datetime`, and
    /// not a map or a `Value` in a later variant. Only a `Datetime` minds if the date is invalid.
    pub(super) fn is_taken_as_date(&mut self, slot: &Slot, accepted: &Response) -> Result<bool> {
        let invalid = self.run_with(slot, OfferedAs::InvalidDatetime)?;
        Ok(!invalid.is_accepted() || invalid.refusals.count > accepted.refusals.count)
    }
}
