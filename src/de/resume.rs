//! Finds the errors after the first, with the caller's own `Deserialize`.
//!
//! The type is run again. Each list or tuple that held a failure starts after the member that
//! failed, and ends in an error of its own, so that no one sees partial data and no field seems
//! to be missing. An attempt reads only what no earlier one has, so the time is linear.

use super::load::Load;
use super::trail::{Step, Trail};
use crate::arena::Id;
use crate::error::{Error, ErrorKind, Fault};
use crate::eval::Tuple;

/// Attempts that only leave a list or a tuple find no error, so they need a bound of their own.
const ATTEMPTS_PER_ERROR: usize = 64;

/// Where an attempt ended.
#[derive(Clone, Default)]
pub(super) struct Failure {
    steps: Vec<Step>,
    /// The tuple there failed as a whole, but its keys can still be read.
    can_enter: bool,
    /// Whether the error is only ours, for the end of what was resumed.
    is_silent: bool,
}

#[derive(Default)]
pub(super) struct Resumption {
    /// The way to the previous attempt's failure, if there was one.
    pub(super) goal: Option<Failure>,
    /// How much of that way this attempt has gone.
    depth: usize,
    failure: Failure,
    /// Found beside the attempt's own error.
    others: Vec<Error>,
}

/// Where a list or a tuple on the way to the last failure starts.
#[derive(Clone, Copy)]
pub(super) enum Start {
    First,
    At(Step),
    After(Step),
}

impl Resumption {
    pub(super) fn towards(goal: Option<Failure>) -> Self {
        Self { goal, ..Self::default() }
    }

    /// `None` for a list or a tuple that no attempt has failed in.
    #[inline]
    pub(super) fn start(&mut self, trail: &Trail<'_>) -> Option<Start> {
        let goal = self.goal.as_ref().filter(|_| trail.depth == self.depth)?;
        self.depth += 1;
        match goal.steps.get(trail.depth) {
            None => (goal.can_enter && trail.depth == goal.steps.len()).then_some(Start::First),
            Some(&step) if trail.depth + 1 < goal.steps.len() || goal.can_enter => {
                Some(Start::At(step))
            }
            Some(&step) => {
                self.goal = None;
                Some(Start::After(step))
            }
        }
    }

    /// The way goes on only through the first member that is read.
    #[inline]
    pub(super) fn leave_way(&mut self) {
        self.goal = None;
    }

    /// For the end of a resumed list or tuple.
    #[cold]
    pub(super) fn end(&mut self, trail: &Trail<'_>) -> Error {
        self.failure = Failure { steps: trail.steps(), can_enter: false, is_silent: true };
        Error::new(ErrorKind::Data, "an earlier part of this value has an error")
    }

    pub(super) fn fail_at(&mut self, trail: &Trail<'_>) {
        self.failure = Failure { steps: trail.steps(), ..Failure::default() };
    }
}

impl Load<'_> {
    /// `first`, with what further attempts find.
    #[cold]
    pub(super) fn with_further_errors(
        &mut self,
        mut first: Error,
        attempt: &mut dyn FnMut(&mut Self) -> Option<Error>,
    ) -> Error {
        let most = self.most_errors;
        for _ in 0..most.saturating_mul(ATTEMPTS_PER_ERROR) {
            let Resumption { failure, others, .. } = std::mem::take(&mut self.resumption);
            first = first.with_more(others);
            let is_over = failure.steps.is_empty() && !failure.can_enter;
            if is_over || first.kind() == ErrorKind::Limit || first.all().count() >= most {
                break;
            }
            self.resumption.goal = Some(failure);
            match attempt(self).filter(|error| error.kind() != ErrorKind::Limit) {
                Some(_) if self.resumption.failure.is_silent => {}
                Some(error) => first = first.with_more([error]),
                None => break,
            }
        }
        self.resumption = Resumption::default();
        first.with_at_most(most)
    }

    /// A member's error has its place already. Any other outcome is for partial data.
    #[cold]
    pub(super) fn end_resumed(&mut self, error: Option<Error>, trail: &Trail<'_>) -> Error {
        error.filter(|it| it.complaint().is_none()).unwrap_or_else(|| self.resumption.end(trail))
    }

    /// For a tuple that lacks a required key, or breaks an assertion.
    #[cold]
    pub(super) fn invalid(&mut self, fault: Fault, tuple: Id<Tuple>, trail: &Trail<'_>) -> Error {
        let can_go_on = !fault.is_limit() && self.most_errors > 1 && self.revisions.can_repeat;
        if can_go_on {
            for other in
                self.store.validation_faults(tuple).into_iter().skip(1).take(self.most_errors)
            {
                let error = self.error(other.at(self.store.tuple_origin(tuple)), trail);
                self.resumption.others.push(error);
            }
        }
        let error = self.error(fault, trail);
        self.resumption.failure.can_enter = can_go_on;
        error
    }
}
