//! One run of the caller's `Deserialize`: its state, and how it records what it finds.

use super::clues::Clues;
use super::findings::{AttemptFindings, FilledField, Open, OpenContent, Question};
use super::load::Load;
use super::path::DataPath;
use super::plan::{Conditions, OfferedAs, ReadingPlan, Slot, Task};
use super::route::{Goal, Route, RouteProgress};
use super::trail::Trail;
use crate::arena::Id;
use crate::collections::LeanMap;
use crate::error::{Error, ErrorKind, Fault, Seen};
use crate::eval::Tuple;
use crate::serde_internals::TypeName;

pub(super) struct Attempt<'p, 'de> {
    pub(super) load: &'p mut Load<'de>,
    pub(super) plan: &'p ReadingPlan,
    pub(super) task: Task<'p>,
    pub(super) progress: RouteProgress<'p>,
    pub(super) findings: AttemptFindings,
    /// Set while the value of an experiment is being read.
    pub(super) experiment: Option<Conditions<'p>>,
    /// The open keys and values that the experiment has offered.
    pub(super) open: Vec<Open>,
    /// How the visitor asked for the value that was read last.
    pub(super) request: Request,
    pub(super) clues: Clues,
    /// The keys of each tuple that have been read. They are noted only once a struct has refused one.
    pub(super) filled: LeanMap<DataPath, Vec<FilledField>>,
    /// Whether a string that may be a date has gone into a copy.
    pub(super) has_copied_date: bool,
    /// How many variables have gone into a copy as small numbers, and have not been looked at.
    pub(super) copied_indices: usize,
    /// The type that the last [`Request::Any`] has made. If that is a copy, it is used only later.
    pub(super) untyped_as: Option<TypeName>,
    /// What is offered for the key whose name is being read, if a variable has made that up.
    pub(super) offer: Option<Offer>,
    /// The error that was last given a place.
    pub(super) last_placed: Option<Error>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Request {
    #[default]
    Typed,
    /// Through `deserialize_any`, which is how serde makes its copies.
    Any,
    Ignored,
}

/// What to offer for a key that a variable has made up.
pub(super) struct Offer {
    pub(super) name: String,
    /// Whether it is offered only to see which field it fills.
    pub(super) is_probe: bool,
}

/// What unwinds the visitors of an attempt whose result is of no use. No user sees it.
#[cold]
pub(super) fn abandoned_attempt() -> Error {
    Error::new(ErrorKind::Data, "this attempt to read the value was given up")
}

impl<'p, 'de> Attempt<'p, 'de> {
    pub(super) fn new(load: &'p mut Load<'de>, plan: &'p ReadingPlan, task: Task<'p>) -> Self {
        let route = match task {
            Task::Whole => None,
            Task::Resume(route) | Task::Experiment(route, _) => Some(route),
        };
        Self {
            load,
            plan,
            task,
            progress: RouteProgress::new(route),
            findings: AttemptFindings::default(),
            experiment: None,
            open: Vec::new(),
            request: Request::Typed,
            clues: Clues::default(),
            filled: LeanMap::default(),
            has_copied_date: false,
            copied_indices: 0,
            untyped_as: None,
            offer: None,
            last_placed: None,
        }
    }

    /// The error for a fault that arose in reading the end of `trail`.
    #[cold]
    pub(super) fn error(&mut self, fault: Fault, trail: &Trail<'_>) -> Error {
        let error = self.load.error(fault, trail);
        self.failed_at(trail, error)
    }

    /// Has the next attempt go on after the end of `trail`.
    pub(super) fn failed_at(&mut self, trail: &Trail<'_>, error: Error) -> Error {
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
        self.findings.question.is_some() || self.findings.response.is_some()
    }

    #[inline(never)]
    pub(super) fn path(&self, trail: &Trail<'_>) -> DataPath {
        DataPath::of(trail, &self.load.store)
    }

    /// The revision for the value at the end of `trail`.
    #[inline]
    pub(super) fn form(&self, trail: &Trail<'_>) -> Option<OfferedAs> {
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
}
