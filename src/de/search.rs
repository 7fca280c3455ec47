//! Finds the forms in which the type takes the open values of one copy.
//!
//! A complaint that the type returns is final, so the revision that answers it is certain. But an
//! untagged enum drops the complaints of its variants, and a variant that wants a date may not be
//! the one that matches in the end. So a date for an untagged enum is a *guess*: it is withdrawn if
//! no variant matches with it, and is kept only if a `Datetime` is shown to take it.

use super::experiments::Experiments;
use super::findings::{OpenContent, Response};
use super::path::DataPath;
use super::plan::{OfferedAs, Slot};
use super::session::Session;
use crate::collections::LeanSet;
use crate::error::{Complaint, Result, Seen};
use crate::eval::Reading;

/// With more open values than this, to read the whole copy again for each would take too long.
const MANY_OPEN_VALUES: usize = 32;
/// Guesses that are independent of each other can be combined in exponentially many ways.
const MOST_DEAD_ENDS: usize = 256;

/// How a search has ended. Whether the type accepts the value shows when that is next read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Searched {
    Fully,
    /// Not all guesses were tried, and the plan is left with some that the type refuses.
    InPart,
}

struct FormSearch<'s, 'a, 'de> {
    experiments: Experiments<'s, 'a, 'de>,
    /// The open values whose form is final.
    decided: LeanSet<Slot>,
    /// The variables that are known not to be the tag of an enum.
    not_tags: LeanSet<Slot>,
    searched: Searched,
}

/// The dates that are offered to untagged enums, as a stack for backtracking.
#[derive(Default)]
struct Guesses {
    /// Each with the length that `failed` had when it was made.
    active: Vec<(Slot, usize)>,
    /// Those that led nowhere, given the active ones before them.
    failed: Vec<Slot>,
}

/// Revises the plan for the copy at `path`.
pub(super) fn search(session: &mut Session<'_, '_>, path: &DataPath) -> Result<Searched> {
    let experiments = Experiments::new(session, path);
    let mut search = FormSearch {
        experiments,
        decided: LeanSet::new(),
        not_tags: LeanSet::new(),
        searched: Searched::Fully,
    };
    let mut response = search.experiments.run()?;
    let mut scalars = Vec::new();
    for open in &response.open {
        if !matches!(open.content, OpenContent::Tuple(_)) {
            scalars.push(&open.slot);
        }
    }
    if scalars.len() > MANY_OPEN_VALUES {
        search.solve_one_by_one(&scalars)?;
        response = search.experiments.run()?;
    }
    search.solve(response)?;
    Ok(search.searched)
}

impl FormSearch<'_, '_, '_> {
    /// Solves the copy around each of `slots` with its long lists and tuples shortened, which keeps
    /// the time linear. It stops at the first such part that the type does not accept.
    fn solve_one_by_one(&mut self, slots: &[&Slot]) -> Result<()> {
        for &slot in slots {
            if self.decided.contains(slot) {
                continue;
            }
            self.experiments.shortened_around = Some(slot.path().clone());
            let first = self.run_with_needed_keys()?;
            let last = self.solve(first)?;
            if !last.is_accepted() {
                // The shortening may be to blame, so nothing is concluded from this part.
                self.experiments.withdraw(&last, &self.decided);
                self.searched = Searched::Fully;
                break;
            }
            self.decided.extend(last.open.into_iter().map(|open| open.slot));
        }
        self.experiments.shortened_around = None;
        Ok(())
    }

    /// Runs an experiment on the shortened copy, and brings back the keys that a struct misses.
    fn run_with_needed_keys(&mut self) -> Result<Response> {
        loop {
            let response = self.experiments.run()?;
            let needed = &mut self.experiments.session.plan.needed_keys;
            match response.complaint() {
                Some(Complaint::MissingField(name)) if !needed.contains(name) => needed.push(name),
                _ => return Ok(response),
            }
        }
    }

    /// Revises until the type accepts the value, or nothing is left to try. Returns the last
    /// response.
    fn solve(&mut self, mut response: Response) -> Result<Response> {
        let mut guesses = Guesses::default();
        let mut not_dates = LeanSet::new();
        // The guesses with which the type got furthest before any was withdrawn.
        let mut first_dead_end = None;
        let mut dead_ends = 0;
        loop {
            if let Some(next) = self.experiments.answer_complaint(&response)? {
                response = next;
                continue;
            }
            if let Some(slot) = self.experiments.number_as_tag(&response, &mut self.not_tags)? {
                self.experiments.set(&slot, Some(OfferedAs::Scalar(Reading::Text)));
                response = self.experiments.run()?;
                continue;
            }
            let in_question = |slot: &Slot| {
                !self.decided.contains(slot)
                    && !not_dates.contains(slot)
                    && !guesses.failed.contains(slot)
            };
            if let Some(slot) = self.experiments.refused_date(&response, in_question)? {
                self.experiments.set(&slot, Some(OfferedAs::Datetime));
                guesses.active.push((slot, guesses.failed.len()));
            } else if response.is_accepted() {
                let Some(wrong) = self.wrong_guess(&guesses, &response)? else {
                    return Ok(response);
                };
                let (slot, _) = guesses.active.remove(wrong);
                self.experiments.set(&slot, None);
                not_dates.insert(slot);
            } else if !may_be_due_to_guess(&response) {
                return Ok(response);
            } else {
                let first = first_dead_end.get_or_insert_with(|| guesses.active.clone());
                dead_ends += 1;
                if dead_ends > MOST_DEAD_ENDS {
                    self.searched = Searched::InPart;
                    return Ok(response);
                }
                let Some((slot, failed_before)) = guesses.active.pop() else {
                    // No guess was to blame, so the error to report is the one that came first.
                    for (slot, _) in first.iter().filter(|(slot, _)| !not_dates.contains(slot)) {
                        self.experiments.set(slot, Some(OfferedAs::Datetime));
                    }
                    return Ok(response);
                };
                self.experiments.set(&slot, None);
                guesses.failed.truncate(failed_before);
                guesses.failed.push(slot);
            }
            response = self.experiments.run()?;
        }
    }

    /// The position of a guess that something other than a `Datetime` has taken.
    fn wrong_guess(&mut self, guesses: &Guesses, accepted: &Response) -> Result<Option<usize>> {
        for (position, (slot, _)) in guesses.active.iter().enumerate().rev() {
            if !self.experiments.is_taken_as_date(slot, accepted)? {
                return Ok(Some(position));
            }
        }
        Ok(None)
    }
}

/// An untagged enum fails with a message of its own. Anything else sees a date as a tuple.
fn may_be_due_to_guess(response: &Response) -> bool {
    matches!(
        response.complaint(),
        Some(Complaint::Other(_) | Complaint::Mismatch { seen: Seen::Tuple, .. })
    )
}
