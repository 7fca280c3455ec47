//! Finds the edits that mend a problem.
//!
//! The `generators` propose fixes, and need not be right. A `trial` loads the edited text, and only
//! a fix after which the problem is gone and no new one has come is shown.

mod generators;
mod replay;
mod search;
mod site;
mod trial;

pub(crate) use replay::{DataCheck, Replay};
use search::{Finding, Passed};
use trial::Trials;

use crate::error::{Error, ErrorKind};
use crate::eval::Store;

impl Replay {
    /// As [`mend_all`](Self::mend_all), for the errors of one call and the warnings beside them.
    #[cold]
    pub(crate) fn mend(&self, store: &Store<'_>, error: Error) -> Error {
        let problems = error.clone().into_problems();
        Error::of_problems(self.mend_all(store, problems, &|load| load.check())).unwrap_or(error)
    }

    /// Gives `problems`, which the load in `store` has, their fixes. It drops those that the fix of
    /// another also mends.
    pub(crate) fn mend_all(
        &self,
        store: &Store<'_>,
        problems: Vec<Error>,
        check_data: DataCheck<'_>,
    ) -> Vec<Error> {
        let has_place = problems.iter().any(|it| it.location().is_some());
        if !has_place || problems.iter().any(|it| it.kind() == ErrorKind::Limit) {
            return problems;
        }
        let Some(mut trials) = Trials::new(self, store, check_data) else { return problems };
        let (errors, warnings): (Vec<_>, Vec<_>) =
            (0..problems.len()).partition(|&index| problems[index].lint().is_none());
        let mut problems: Vec<_> = problems.into_iter().map(Some).collect();
        for index in errors.into_iter().chain(warnings) {
            let Some(mut problem) = problems[index].take() else { continue };
            match crate::stack::with_room(|| search::find(&mut trials, store, &problem)) {
                Finding::Passed(passed) => {
                    problem.show_fixes(passed.fixes.clone(), &store.sources);
                    problems[index] = absorb_mended(problem, &passed, &mut problems, store);
                }
                Finding::NonePassed => problems[index] = Some(problem.without_guesses()),
                Finding::NotTried => problems[index] = Some(problem),
            }
        }
        problems.into_iter().flatten().collect()
    }
}

/// Makes one report of `problem` and those `others` that its best fix also mends. An error must not
/// turn into a warning, so if `problem` is a warning, the error stays and gets its fix.
fn absorb_mended(
    problem: Error,
    passed: &Passed,
    others: &mut [Option<Error>],
    store: &Store<'_>,
) -> Option<Error> {
    let is_fatal = |it: &Error| it.lint().is_none_or(|lint| store.lint_levels().denies(lint));
    let mut has_heir = false;
    for slot in others {
        let Some(other) = slot.as_mut().filter(|other| passed.mends(other)) else { continue };
        if other.lint().is_none() && problem.lint().is_some() && !has_heir {
            other.blame_warning(&problem, &store.sources);
            has_heir = true;
        } else if has_heir || is_fatal(&problem) || !is_fatal(other) {
            *slot = None;
        }
    }
    if has_heir { None } else { Some(problem) }
}
