//! The loop that makes the attempts.
//!
//! A *pass* goes through the data once. Its first attempt starts at the top, and each further one
//! resumes where the last has stopped: after an error, or at a value that raised a question, once
//! that is answered. A pass with questions only serves to improve the plan, and another follows.
//! A pass without any gives the value, or else all the errors.

use serde_core::de::Deserialize;

use super::attempt::{Attempt, abandoned_attempt};
use super::findings::Question;
use super::load::{Load, Subject};
use super::path::DataPath;
use super::plan::{Conditions, FieldIds, ReadingPlan, Task};
use super::reading::ValueDeserializer;
use super::route::{Goal, Route};
use super::search::{Searched, search};
use super::session::{Session, Visit};
use super::trail::Trail;
use super::unused::KeyUsage;
use crate::collections::LeanSet;
use crate::error::{Error, ErrorKind, Result};
use crate::stack;

/// A mistake in a template fails in each of its instances, and is one error all the same. So the
/// number of errors is no bound on the attempts.
const ATTEMPTS_PER_ERROR: usize = 64;

const STOPPED_EARLY: &str = "the search for further errors was cut short, so there may be more";
const DATES_NOT_ALL_TRIED: &str =
    "there were too many ways to read strings as dates in untagged enums, so not all were tried";

/// The `T` that `read` has last made through its argument. So `read` need not be generic.
pub(crate) fn deserialize_with<'de, T: Deserialize<'de>>(
    read: impl FnOnce(Visit<'_, 'de>) -> Result<()>,
) -> Result<T> {
    let mut value = None;
    read(&mut |deserializer| {
        value = Some(T::deserialize(deserializer)?);
        Ok(())
    })?;
    value.ok_or_else(abandoned_attempt)
}

impl<'de> Load<'de> {
    /// Reads the whole root.
    pub(crate) fn deserialize<T: Deserialize<'de>>(&mut self) -> Result<T> {
        deserialize_with(|visit| self.visit_root(visit))
    }

    /// Reads the value at `path`.
    pub(crate) fn deserialize_at<T: Deserialize<'de>>(
        &mut self,
        subject: Subject,
        path: &str,
    ) -> Result<T> {
        deserialize_with(|visit| self.run(subject, path, visit))
    }

    pub(crate) fn visit_root(&mut self, visit: Visit<'_, 'de>) -> Result<()> {
        self.run(Subject::Item(self.root), "", visit)
    }

    fn run(&mut self, subject: Subject, path: &str, visit: Visit<'_, 'de>) -> Result<()> {
        let mut session = Session::new(self, subject, path, visit);
        stack::with_room(|| run_passes(&mut session))
    }

    /// Reads the whole root in a single attempt, for a visitor that is at hand only once.
    pub(crate) fn read_root<T>(
        &mut self,
        visit: impl FnOnce(ValueDeserializer<'_, '_, 'de>) -> Result<T>,
    ) -> Result<T> {
        let (plan, root, trail) =
            (ReadingPlan::default(), Subject::Item(self.root), Trail::new(""));
        let mut attempt = Attempt::new(self, &plan, Task::Whole);
        let mut room = None;
        let begun = attempt.begin(root, trail, &[], &mut room);
        let value = stack::with_room(|| attempt.read(begun, visit))?;
        self.store.end_query().map_err(|fault| self.error(fault, &trail))?;
        Ok(value)
    }
}

#[derive(Default)]
struct Pass {
    /// The first error, with the others behind it.
    errors: Option<Error>,
    had_questions: bool,
    /// Whether a limit, or the bound on attempts, has ended it before the data did.
    was_cut_short: bool,
}

fn run_passes(session: &mut Session<'_, '_>) -> Result<()> {
    let mut searched = Searched::Fully;
    loop {
        if let Some(usage) = &mut session.load.usage {
            *usage = KeyUsage::default();
        }
        let pass = run_pass(session, &mut searched)?;
        if session.load.store.take_stale_export() {
            // A variable has turned out to be of another type than it was offered as.
            session.plan.searched = LeanSet::new();
        } else if !pass.had_questions {
            let Some(errors) = pass.errors else { return Ok(()) };
            let mut errors = errors.with_at_most(session.load.most_errors);
            if searched == Searched::InPart {
                errors = errors.with_last_note(DATES_NOT_ALL_TRIED);
            }
            if pass.was_cut_short {
                errors = errors.with_last_note(STOPPED_EARLY);
            }
            return Err(errors);
        }
    }
}

fn run_pass(session: &mut Session<'_, '_>, searched: &mut Searched) -> Result<Pass> {
    let most_errors = session.load.most_errors;
    let mut failures_left = most_errors.saturating_mul(ATTEMPTS_PER_ERROR);
    let mut pass = Pass::default();
    let mut route = None;
    loop {
        let task = route.as_ref().map_or(Task::Whole, Task::Resume);
        let (error, findings) = match session.attempt(task) {
            Ok(outcome) => outcome,
            Err(error) => return pass.cut_short_by(error),
        };
        if let Some((path, question)) = findings.question {
            match answer(session, question, &path, findings.field_ids) {
                Ok(Searched::Fully) => {}
                Ok(Searched::InPart) => *searched = Searched::InPart,
                Err(error) => return pass.cut_short_by(error),
            }
            pass.had_questions = true;
            route = Some(Route { path, goal: Goal::Reread });
            continue;
        }

        for late in &session.late_errors {
            pass.add(late.clone());
        }
        let Some(error) = error else { return Ok(pass) };
        if error.kind() == ErrorKind::Limit {
            return pass.cut_short_by(error);
        }
        if !findings.is_end_of_resumed {
            pass.add(error);
            for other in findings.other_errors {
                pass.add(other);
            }
            failures_left = failures_left.saturating_sub(1);
        }
        let has_enough = pass.errors.as_ref().is_some_and(|it| it.all().count() >= most_errors);
        route = findings.failure;
        if has_enough || route.as_ref().is_none_or(Route::is_past_the_end) {
            return Ok(pass);
        }
        if failures_left == 0 {
            pass.was_cut_short = true;
            return Ok(pass);
        }
    }
}

impl Pass {
    fn add(&mut self, error: Error) {
        match &mut self.errors {
            Some(first) => first.add_more(error),
            None => self.errors = Some(error),
        }
    }

    /// `error` allows no further attempt. It is reported only if no other has been found before it.
    fn cut_short_by(mut self, error: Error) -> Result<Self> {
        if self.errors.is_none() {
            return Err(error);
        }
        self.was_cut_short = true;
        self.had_questions = false;
        Ok(self)
    }
}

/// Improves the plan, so that the value at `path` will not raise this question again.
fn answer(
    session: &mut Session<'_, '_>,
    question: Question,
    path: &DataPath,
    field_ids: FieldIds,
) -> Result<Searched> {
    match question {
        Question::Forms => {
            let searched = search(session, path)?;
            session.plan.searched.insert(path.clone());
            return Ok(searched);
        }
        Question::Spellings(keys) => {
            for key in keys {
                *session.plan.failed_spellings.get_or_default(key) += 1;
            }
            session.plan.reopen(path);
        }
        Question::Aliases => {
            session.plan.field_ids.get_or_insert_default().extend(field_ids);
            session.plan.reopen(path);
        }
        Question::SameField(names) => {
            session.plan.add_aliases(path, names);
            session.plan.reopen(path);
        }
        Question::Quotation(strings) => {
            let conditions = Conditions { withheld: Some(&strings), ..Conditions::default() };
            let response = session.experiment(path, conditions)?;
            session.plan.decoy_errors.insert(path.clone(), response.error);
        }
    }
    Ok(Searched::Fully)
}
