//! One run of the caller's `Deserialize`: what happens before and after each value is read.

use super::clues::Clues;
use super::findings::{Findings, Open, OpenContent, Question, Trial};
use super::load::{Fields, Load, Subject};
use super::path::DataPath;
use super::plan::{Conditions, Form, Plan, Slot, Task};
use super::route::{Goal, OnRoute, Progress, Route};
use super::trail::Trail;
use crate::arena::Id;
use crate::error::{Complaint, Error, ErrorKind, Fault, Result, Seen, refusals};
use crate::eval::{Item, Key, Tuple, Val};

/// Stands in for a string that the type must not see. No file or host has this name, so even a
/// `Deserialize` that acts on its input can do nothing with it.
const DECOY: &str = "\0";

pub(super) struct Attempt<'p, 'de> {
    pub(super) load: &'p mut Load<'de>,
    pub(super) plan: &'p Plan,
    task: Task<'p>,
    pub(super) progress: Progress<'p>,
    pub(super) findings: Findings,
    /// Set while the value of an experiment is being read.
    pub(super) experiment: Option<Conditions<'p>>,
    /// The open keys and values that the experiment has offered.
    open: Vec<Open>,
    /// How the visitor asked for the value that was read last.
    pub(super) request: Request,
    pub(super) clues: Clues,
    /// Whether a string that may be a date has gone into a copy.
    pub(super) has_copied_date: bool,
    last_placed: Option<Error>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Request {
    #[default]
    Typed,
    /// Through `deserialize_any`, which is how serde makes its copies.
    Any,
    Ignored,
}

/// The deserializer for one value.
pub(crate) struct ValueDeserializer<'a, 'p, 'de> {
    pub(super) attempt: &'a mut Attempt<'p, 'de>,
    pub(super) subject: Subject,
    pub(super) trail: &'a Trail<'a>,
}

/// A value that is being read, and how long the attempt's records were when that began.
#[derive(Clone, Copy)]
struct Begun {
    subject: Subject,
    on_route: OnRoute,
    copied_keys: usize,
    open: usize,
    refused_dates: usize,
}

/// What unwinds the visitors of an attempt whose result is of no use. No user sees it.
pub(super) fn abandoned_attempt() -> Error {
    Error::new(ErrorKind::Data, "this attempt to read the value was given up")
}

impl<'p, 'de> Attempt<'p, 'de> {
    pub(super) fn new(load: &'p mut Load<'de>, plan: &'p Plan, task: Task<'p>) -> Self {
        let route = match task {
            Task::Whole => None,
            Task::Resume(route) | Task::Experiment(route, _) => Some(route),
        };
        Self {
            load,
            plan,
            task,
            progress: Progress::new(route),
            findings: Findings::default(),
            experiment: None,
            open: Vec::new(),
            request: Request::Typed,
            clues: Clues::default(),
            has_copied_date: false,
            last_placed: None,
        }
    }

    /// Lets `visit` read one value, and gives its complaint a place.
    /// `fields` are those of the struct that the value is a member of.
    #[inline]
    pub(super) fn read<T>(
        &mut self,
        subject: Subject,
        trail: &Trail<'_>,
        fields: Fields,
        visit: impl FnOnce(ValueDeserializer<'_, 'p, 'de>) -> Result<T>,
    ) -> Result<T> {
        let begun = self.begin(subject, trail);
        match visit(ValueDeserializer { attempt: self, subject: begun.subject, trail }) {
            Ok(value) => self.accepted(&begun, trail, fields).map(|()| value),
            Err(error) => Err(self.refused(error, &begun, trail, fields)),
        }
    }

    /// Whether there is no route to follow and no date to watch, as in most loads.
    #[inline]
    fn is_plain(&self) -> bool {
        matches!(self.task, Task::Whole) && !self.has_copied_date
    }

    #[inline]
    fn begin(&mut self, subject: Subject, trail: &Trail<'_>) -> Begun {
        let copied_keys = self.clues.copied_keys.len();
        let mut begun =
            Begun { subject, on_route: OnRoute::No, copied_keys, open: 0, refused_dates: 0 };
        if !self.is_plain() {
            self.begin_with_care(&mut begun, trail);
        }
        begun
    }

    #[cold]
    fn begin_with_care(&mut self, begun: &mut Begun, trail: &Trail<'_>) {
        begun.on_route = self.progress.enter(trail, &self.load.store);
        if let (OnRoute::AtTheEnd, Task::Experiment(_, conditions)) = (begun.on_route, self.task) {
            self.experiment = Some(conditions);
            refusals::take();
        }
        begun.open = self.open.len();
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
        if !withheld.contains(&item.val.as_text()?) {
            return None;
        }
        Some(Val::String(self.load.store.sources.push(DECOY)).at(item.origin))
    }

    #[inline]
    fn accepted(&mut self, begun: &Begun, trail: &Trail<'_>, fields: Fields) -> Result<()> {
        if !self.is_plain() {
            self.end_with_care(None, begun, trail);
        }
        self.end(begun, trail, fields);
        // The visitor may have dropped the error that was to end the attempt.
        if self.is_abandoned() { Err(abandoned_attempt()) } else { Ok(()) }
    }

    #[cold]
    fn refused(&mut self, error: Error, begun: &Begun, trail: &Trail<'_>, fields: Fields) -> Error {
        // An adapter such as `serde-untagged` hands our own error back as text.
        let error = match &self.last_placed {
            Some(placed) if placed.to_string() == error.message() => placed.clone(),
            _ => error,
        };
        self.end_with_care(Some(&error), begun, trail);
        let error = self.place(error, begun, trail);
        self.end(begun, trail, fields);
        error
    }

    #[cold]
    fn end_with_care(&mut self, error: Option<&Error>, begun: &Begun, trail: &Trail<'_>) {
        if begun.on_route != OnRoute::No {
            self.progress.leave();
        }
        if self.experiment.is_none() {
            let has_refused_date =
                self.plan.can_repeat && refusals::forget_dates(begun.refused_dates);
            let has_complaint = error.is_some_and(|it| it.complaint().is_some());
            // An untagged enum may have found a variant, but only after one that wanted a date.
            let is_in_doubt = match error {
                None => has_refused_date,
                Some(_) => has_complaint && (has_refused_date || self.load.has_overrides),
            };
            if is_in_doubt && !self.plan.searched.contains(&self.path(trail)) {
                self.ask(Question::Forms, trail);
            }
        } else if begun.on_route == OnRoute::AtTheEnd {
            self.experiment = None;
            let open = std::mem::take(&mut self.open);
            let trial = Trial { error: error.cloned(), refusals: refusals::take(), open };
            self.findings.trial = Some(trial);
        } else if error.is_none() && self.request != Request::Any {
            // This value is no part of a copy, so nothing in it can be refused later.
            self.open.truncate(begun.open);
        }
    }

    #[inline]
    fn end(&mut self, begun: &Begun, trail: &Trail<'_>, fields: Fields) {
        let request = std::mem::take(&mut self.request);
        self.clues.copied_keys.truncate(begun.copied_keys);
        let Subject::Key(key) = begun.subject else { return };
        if request == Request::Any {
            self.clues.copied_keys.push(key);
        }
        if let Some(usage) = &mut self.load.usage {
            let store = &self.load.store;
            if request == Request::Ignored {
                usage.ignore(store, key, trail.path(store), fields);
            } else if !fields.is_empty() {
                usage.claim(store, key);
            }
        }
    }

    /// Turns a visitor's complaint into an error with a place, unless something is to be asked first.
    fn place(&mut self, error: Error, begun: &Begun, trail: &Trail<'_>) -> Error {
        let Some(complaint) = error.complaint() else { return error };
        if self.is_abandoned() || self.experiment.is_some() {
            return error;
        }
        if begun.on_route == OnRoute::OnTheWay {
            // The type has seen only a part of this value, or is rewording our own error about that.
            return self.end_resumed(None, trail);
        }
        let Ok(item) = self.load.value(begun.subject) else {
            return self.error(Fault::new(ErrorKind::Data, error.message()), trail);
        };
        if matches!(complaint, Complaint::DuplicateField(_)) && self.plan.field_ids.is_none() {
            self.ask(Question::Aliases, trail);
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

    /// The error for a fault that arose in reading the end of `trail`.
    #[cold]
    pub(super) fn error(&mut self, fault: Fault, trail: &Trail<'_>) -> Error {
        let error = self.load.error(fault, trail);
        self.failed_at(trail, error)
    }

    fn failed_at(&mut self, trail: &Trail<'_>, error: Error) -> Error {
        self.findings.failure = Some(Route { path: self.path(trail), goal: Goal::Pass });
        self.findings.is_end_of_resumed = false;
        self.last_placed = Some(error.clone());
        error
    }

    /// For a tuple that lacks a required key, or breaks an assertion. Its keys can still be read.
    #[cold]
    pub(super) fn invalid(&mut self, fault: Fault, tuple: Id<Tuple>, trail: &Trail<'_>) -> Error {
        let most_errors = self.load.most_errors;
        if fault.is_limit() || most_errors <= 1 || !self.plan.can_repeat {
            return self.error(fault, trail);
        }
        let origin = self.load.store.tuple_origin(tuple);
        for other in self.load.store.validation_faults(tuple).into_iter().skip(1).take(most_errors)
        {
            self.findings.other_errors.push(self.load.error(other.at(origin), trail));
        }
        let error = self.error(fault, trail);
        self.findings.failure = Some(Route { path: self.path(trail), goal: Goal::Enter });
        error
    }

    /// What a resumed list or tuple ends in. `error` is what its visitor has returned.
    #[cold]
    pub(super) fn end_resumed(&mut self, error: Option<Error>, trail: &Trail<'_>) -> Error {
        match error {
            // A member's error has its place already. Any other outcome is about partial data.
            Some(error) if error.complaint().is_none() => error,
            _ => {
                let error =
                    Error::new(ErrorKind::Data, "an earlier part of this value has an error");
                let error = self.failed_at(trail, error);
                self.findings.is_end_of_resumed = true;
                error
            }
        }
    }

    /// Abandons the attempt, if there can be another. The first question is the one that counts.
    #[cold]
    pub(super) fn ask(&mut self, question: Question, trail: &Trail<'_>) {
        if self.plan.can_repeat && !self.is_abandoned() {
            self.findings.question = Some((self.path(trail), question));
        }
    }

    #[inline]
    pub(super) fn is_abandoned(&self) -> bool {
        self.findings.question.is_some() || self.findings.trial.is_some()
    }

    pub(super) fn path(&self, trail: &Trail<'_>) -> DataPath {
        DataPath::of(trail, &self.load.store)
    }

    /// The revision for the value at the end of `trail`.
    #[inline]
    pub(super) fn form(&self, trail: &Trail<'_>) -> Option<Form> {
        if self.plan.forms.is_empty() {
            return None;
        }
        self.plan.forms.get(&Slot::Value(self.path(trail))).copied()
    }

    /// Records for an experiment that the key or value at the end of `trail` has other forms.
    pub(super) fn note_open(&mut self, content: OpenContent, offered: Seen, trail: &Trail<'_>) {
        let slot = match content {
            OpenContent::Key(_) => Slot::Key(self.path(trail)),
            _ => Slot::Value(self.path(trail)),
        };
        self.open.push(Open { slot, content, offered });
    }

    /// For a complaint about a key's name. `trail` ends in the key.
    #[cold]
    pub(super) fn key_refused(&mut self, error: Error, key: Key, trail: &Trail<'_>) -> Error {
        let Some(complaint) = error.complaint() else { return error };
        let fault = Fault::new(ErrorKind::Data, error.message());
        let field_ids = &self.findings.field_ids;
        let fault = self.load.explain_key(fault, complaint, key, &self.clues, field_ids);
        self.error(fault, trail)
    }
}
