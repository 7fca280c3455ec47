//! What happens before and after a visitor reads each value.

use super::attempt::{Attempt, Request, abandoned_attempt};
use super::clues::Clues;
use super::findings::{Question, Response};
use super::load::{Fields, Subject};
use super::plan::Task;
use super::route::OnRoute;
use super::trail::Trail;
use crate::error::{Complaint, Error, ErrorKind, Fault, Result, redact, refusals};
use crate::eval::{Item, Key, Val};
use crate::serde_internals::TypeName;

/// The deserializer for one value. As two words, it is passed in registers.
pub(crate) struct ValueDeserializer<'a, 'p, 'de> {
    pub(super) attempt: &'a mut Attempt<'p, 'de>,
    begun: &'a Begun<'a>,
}

impl<'a> ValueDeserializer<'a, '_, '_> {
    #[inline]
    pub(super) fn subject(&self) -> &'a Subject {
        &self.begun.subject
    }

    #[inline]
    pub(super) fn trail(&self) -> &'a Trail<'a> {
        &self.begun.trail
    }
}

/// A value that is being read, and how long the attempt's records were when that began.
pub(super) struct Begun<'t> {
    subject: Subject,
    trail: Trail<'t>,
    /// Those of the struct that the value is a member of.
    fields: Fields,
    on_route: OnRoute,
    copied_keys: usize,
    open: usize,
    refused_dates: usize,
    copied_indices: usize,
}

impl<'p, 'de> Attempt<'p, 'de> {
    /// Lets `visit` read the value that has [begun](Self::begin), and gives its complaint a place.
    #[inline]
    pub(super) fn read<T>(
        &mut self,
        begun: &Begun<'_>,
        visit: impl FnOnce(ValueDeserializer<'_, 'p, 'de>) -> Result<T>,
    ) -> Result<T> {
        match visit(ValueDeserializer { attempt: self, begun }) {
            Ok(value) => {
                self.accepted(begun)?;
                Ok(value)
            }
            Err(error) => Err(self.refused(error, begun)),
        }
    }

    /// Whether there is no route to follow and nothing in a copy to watch, as in most loads.
    #[inline]
    fn is_usual(&self) -> bool {
        matches!(self.task, Task::Whole) && !self.has_copied_date && self.copied_indices == 0
    }

    /// Begins a value. Its record is built in the caller's `room`, since it is too large to move.
    #[inline]
    pub(super) fn begin<'r, 't>(
        &mut self,
        subject: Subject,
        trail: Trail<'t>,
        fields: Fields,
        room: &'r mut Option<Begun<'t>>,
    ) -> &'r Begun<'t> {
        let begun = room.insert(Begun {
            subject,
            trail,
            fields,
            on_route: OnRoute::No,
            copied_keys: self.clues.copied_keys.len(),
            open: 0,
            refused_dates: 0,
            copied_indices: 0,
        });
        if !self.is_usual() {
            self.begin_unusual(begun);
        }
        begun
    }

    /// Follows the route, and starts the experiment at its end.
    #[cold]
    fn begin_unusual(&mut self, begun: &mut Begun<'_>) {
        begun.on_route = self.progress.enter(&begun.trail, &self.load.store);
        if let (OnRoute::AtTheEnd, Task::Experiment(_, conditions)) = (begun.on_route, self.task) {
            self.experiment = Some(conditions);
            // What was refused on the way here is no part of the response.
            refusals::take();
        }
        begun.open = self.open.len();
        begun.copied_indices = self.copied_indices;
        begun.refused_dates = refusals::by_dates();
        if let Some(decoy) = self.decoy_for(begun.subject) {
            begun.subject = Subject::Item(decoy);
        }
    }

    fn decoy_for(&mut self, subject: Subject) -> Option<Item> {
        let withheld = self.experiment?.withheld?;
        if matches!(subject, Subject::Key(key) if !self.load.store.was_evaluated(key)) {
            return None;
        }
        let item = self.load.value(subject).ok()?;
        let text = item.val.as_text()?;
        if !withheld.contains(&text) {
            return None;
        }
        let sources = &mut self.load.store.sources;
        Some(Val::String(sources.push(&redact::decoy(sources.text(text)))).at(item.origin))
    }

    fn accepted(&mut self, begun: &Begun<'_>) -> Result<()> {
        if !self.is_usual() {
            self.end_unusual(None, begun);
        }
        self.end(begun);
        // The visitor may have dropped the error that was to end the attempt.
        if self.is_abandoned() { Err(abandoned_attempt()) } else { Ok(()) }
    }

    #[cold]
    fn refused(&mut self, error: Error, begun: &Begun<'_>) -> Error {
        // An adapter such as `serde-untagged` hands our own error back as text.
        let error = match &self.last_placed {
            Some(placed)
                if error.complaint().is_some() && placed.to_string() == error.message() =>
            {
                placed.clone()
            }
            _ => error,
        };
        self.end_unusual(Some(&error), begun);
        let error = self.place(error, begun);
        self.end(begun);
        error
    }

    /// Asks for a search if another form could change the outcome, or ends the experiment.
    #[cold]
    fn end_unusual(&mut self, error: Option<&Error>, begun: &Begun<'_>) {
        let trail = &begun.trail;
        if begun.on_route != OnRoute::No {
            self.progress.leave();
        }
        if self.experiment.is_none() {
            let has_refused_date =
                self.plan.can_repeat && refusals::forget_dates(begun.refused_dates);
            let has_complaint = error.is_some_and(|it| it.complaint().is_some());
            // The copies in this value have been used, so a number may have passed as an enum's tag.
            let is_copy =
                self.request == Request::Any && self.untyped_as.is_some_and(TypeName::is_copy);
            let is_used = !is_copy || trail.depth == 0;
            let may_have_misread_tag = is_used && self.copied_indices > begun.copied_indices;
            if is_used {
                self.copied_indices = begun.copied_indices;
            }
            // An untagged enum may have found a variant, but only after one that wanted a date.
            let is_in_doubt = match error {
                None => has_refused_date || may_have_misread_tag,
                Some(_) => has_complaint && (has_refused_date || self.load.has_overrides),
            };
            if is_in_doubt && !self.plan.searched.contains(&self.path(trail)) {
                self.ask(Question::Forms, trail);
            }
        } else if begun.on_route == OnRoute::AtTheEnd {
            self.experiment = None;
            let open = std::mem::take(&mut self.open);
            let response = Response { error: error.cloned(), refusals: refusals::take(), open };
            self.findings.response = Some(response);
        } else if error.is_none() && self.request != Request::Any {
            // This value is no part of a copy, so nothing in it can be refused later.
            self.open.truncate(begun.open);
        }
    }

    /// Notes for the enclosing struct what its visitor has done with the value.
    #[inline]
    fn end(&mut self, begun: &Begun<'_>) {
        let request = std::mem::take(&mut self.request);
        self.clues.copied_keys.truncate(begun.copied_keys);
        let Subject::Key(key) = begun.subject else { return };
        if request == Request::Any {
            self.clues.copied_keys.push(key);
        }
        if self.load.usage.is_some() {
            self.note_usage(key, request, begun);
        }
    }

    #[inline(never)]
    fn note_usage(&mut self, key: Key, request: Request, begun: &Begun<'_>) {
        let Some(usage) = &mut self.load.usage else { return };
        let store = &self.load.store;
        if request == Request::Ignored {
            usage.ignore(store, key, begun.trail.path(store), begun.fields);
        } else if !begun.fields.is_empty() {
            usage.claim(store, key);
        }
    }

    /// Turns a visitor's complaint into an error with a place, unless something is to be asked
    /// first.
    fn place(&mut self, error: Error, begun: &Begun<'_>) -> Error {
        let trail = &begun.trail;
        let Some(complaint) = error.complaint() else { return error };
        if self.is_abandoned() || self.experiment.is_some() {
            return error;
        }
        if begun.on_route == OnRoute::OnTheWay {
            // The type has seen only a part of this value, or is rewording our own error about
            // that.
            return self.end_resumed(None, trail);
        }
        let Ok(item) = self.load.value(begun.subject) else {
            return self.error(Fault::new(ErrorKind::Data, error.message()), trail);
        };
        if matches!(complaint, Complaint::DuplicateField(_)) {
            match self.plan.field_ids {
                None => self.ask(Question::Aliases, trail),
                Some(_) => self.settle_duplicate(trail),
            }
        }
        let decoy_error = self.plan.decoy_errors.get(&self.path(trail));
        if decoy_error.is_none() {
            let echoed = self.load.strings_echoed_by(&error, item);
            if !echoed.is_empty() {
                self.ask(Question::Quotation(echoed), trail);
            }
        }
        if self.is_abandoned() {
            return abandoned_attempt();
        }
        let fault = self.load.fault_safe_to_log(&error, item, decoy_error.and_then(Option::as_ref));
        let clues = Clues {
            copied_keys: self.clues.copied_keys.split_off(begun.copied_keys),
            is_copy: self.request == Request::Any,
            ..self.clues
        };
        let (subject, field_ids) = (begun.subject, &self.findings.field_ids);
        let placed = self.load.blame(fault, complaint, (subject, item), trail, &clues, field_ids);
        self.failed_at(trail, placed)
    }
}
