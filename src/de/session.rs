//! The state that the attempts at one value share, and the way to make an attempt.

use super::attempt::{Attempt, abandoned_attempt};
use super::findings::{AttemptFindings, Response};
use super::load::{Load, Subject};
use super::path::DataPath;
use super::plan::{Conditions, ReadingPlan, Task};
use super::reading::ValueDeserializer;
use super::route::{Goal, Route};
use super::trail::Trail;
use crate::error::{Error, ErrorKind, Result, refusals};
use crate::eval::ExportsLeft;

/// Runs the caller's `Deserialize`. It is not generic, so that each type adds little code.
pub(crate) type Visit<'a, 'de> = &'a mut dyn FnMut(ValueDeserializer<'_, '_, 'de>) -> Result<()>;

pub(super) struct Session<'a, 'de> {
    pub(super) load: &'a mut Load<'de>,
    pub(super) plan: ReadingPlan,
    /// From the checks that follow an attempt. Each is made only once, so its error is kept even
    /// if that attempt does not count.
    pub(super) late_errors: Vec<Error>,
    subject: Subject,
    trail: Trail<'a>,
    visit: Visit<'a, 'de>,
    /// What could be exported before the first attempt, once that has begun.
    exports: Option<ExportsLeft>,
}

impl<'a, 'de> Session<'a, 'de> {
    pub(super) fn new(
        load: &'a mut Load<'de>,
        subject: Subject,
        path: &'a str,
        visit: Visit<'a, 'de>,
    ) -> Self {
        let plan = ReadingPlan { can_repeat: true, ..ReadingPlan::default() };
        let trail = Trail::new(path);
        Self { load, plan, late_errors: Vec::new(), subject, trail, visit, exports: None }
    }

    /// Gives the type's error, if any, and the findings. It fails if no more attempts can be made.
    pub(super) fn attempt(&mut self, task: Task<'_>) -> Result<(Option<Error>, AttemptFindings)> {
        // Each attempt may export all that the limits allow, but it pays for the last in steps.
        match self.exports {
            None => self.exports = Some(self.load.store.budget.exports_left()),
            Some(before) => {
                let refund = self.load.store.budget.refund_exports(before);
                refund.map_err(|fault| self.load.error(fault, &self.trail))?;
            }
        }
        if let Task::Resume(route) | Task::Experiment(route, _) = task {
            // Resumed lists and tuples are not exported again, but to go down through them is work.
            self.load.store.budget.record_steps(route.path.segments().len());
        }
        let mut attempt = Attempt::new(self.load, &self.plan, task);
        let result = refusals::record(|| {
            let mut room = None;
            let begun = attempt.begin(self.subject, self.trail, &[], &mut room);
            attempt.read(begun, &mut *self.visit)
        });
        let findings = attempt.findings;
        if let Err(fault) = self.load.store.end_query() {
            let error = self.load.error(fault, &self.trail);
            if error.kind() == ErrorKind::Limit {
                return Err(error);
            }
            self.late_errors.push(error);
        }
        Ok((result.err(), findings))
    }

    /// What the type makes of the value at `path`, with the plan as it is now.
    pub(super) fn experiment(
        &mut self,
        path: &DataPath,
        conditions: Conditions<'_>,
    ) -> Result<Response> {
        let route = Route { path: path.clone(), goal: Goal::Reread };
        let (error, findings) = self.attempt(Task::Experiment(&route, conditions))?;
        let response = findings.response.unwrap_or_else(|| Response {
            error: Some(error.unwrap_or_else(abandoned_attempt)),
            ..Response::default()
        });
        match response.error {
            Some(error) if error.kind() == ErrorKind::Limit => Err(error),
            _ => Ok(response),
        }
    }
}
