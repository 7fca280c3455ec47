//! Gives an application the warnings and unused keys of a load, or fails the load for them.

use std::sync::Arc;

use super::certainly_unused::certainly_unused;
use super::lints::{unused_keys, warnings, warnings_so_far};
use crate::de::{KeyUsage, Load, UnusedHandler};
use crate::error::{Error, ErrorKind, Lint, LintLevel, Warning};
use crate::eval::Store;
use crate::source::Location;

/// How many warnings a failed load's report shows.
const MOST_SUSPECTS: usize = 3;

type WarningHandler = Arc<dyn Fn(&Warning) + Send + Sync>;

/// What `Options::on_unused` and `on_warning` have set.
#[derive(Clone, Default)]
pub(crate) struct Review {
    pub(crate) on_unused: Option<UnusedHandler>,
    pub(crate) on_warning: Option<WarningHandler>,
}

impl Review {
    fn wants_warnings(&self, store: &Store<'_>) -> bool {
        self.on_warning.is_some() || store.lint_levels().denies_any()
    }

    /// Has the load record which keys its structs read, if anyone will ask.
    pub(crate) fn prepare(&self, load: &mut Load<'_>) {
        if self.wants_warnings(&load.store) || self.on_unused.is_some() {
            load.usage = Some(KeyUsage::default());
        }
    }

    /// Calls the handlers after a load that has succeeded. Fails if a warning is denied.
    pub(crate) fn after_success(&self, load: &mut Load<'_>) -> Result<(), Error> {
        let unused = load.unused();
        if let Some(handler) = &self.on_unused
            && load.store.lint_levels().of(Lint::UnusedKey) != LintLevel::Allow
        {
            for key in &unused {
                handler(key);
            }
        }
        if !self.wants_warnings(&load.store) {
            return Ok(());
        }
        // A `Document` has no usage, and has evaluated nothing yet.
        let find = if load.usage.is_some() { warnings } else { warnings_so_far };
        let mut found = find(&mut load.store, load.usage.as_ref());
        self.notify(&found);
        if load.store.lint_levels().denies(Lint::UnusedKey) {
            found.extend(unused_keys(&mut load.store, &unused, &found));
        }
        found.retain(|warning| load.store.lint_levels().denies(warning.lint()));
        let mut errors = found.into_iter().take(load.most_errors).map(Warning::denied);
        match errors.next() {
            Some(first) => Err(first.with_more(errors)),
            None => Ok(()),
        }
    }

    /// As [`after_failure`](Self::after_failure), once a type has been read. It also adds the
    /// unused keys that are denied, which would otherwise take another run.
    #[cold]
    pub(crate) fn after_failed_read(&self, load: &mut Load<'_>, mut error: Error) -> Error {
        if load.store.lint_levels().denies(Lint::UnusedKey) && error.kind() != ErrorKind::Limit {
            let unused = certainly_unused(load);
            let found = unused_keys(&mut load.store, &unused, &[]);
            let denied = found.into_iter().map(Warning::denied);
            error = error.with_more(denied).with_at_most(load.most_errors);
        }
        self.after_failure(&mut load.store, load.usage.as_ref(), error)
    }

    /// Calls the handler after a load that has failed, and adds the warnings that may be the cause.
    #[cold]
    pub(crate) fn after_failure(
        &self,
        store: &mut Store<'_>,
        usage: Option<&KeyUsage>,
        error: Error,
    ) -> Error {
        if matches!(error.kind(), ErrorKind::Limit | ErrorKind::Syntax) {
            return error;
        }
        let mut found = warnings_so_far(store, usage);
        self.notify(&found);
        let errors: Vec<&Error> = error.all().collect();
        found.retain(|warning| {
            // A warning that gives the same advice as the error adds nothing.
            let repeats =
                |it: &Error| it.help() == warning.as_error().help() || is_told_by(warning, it);
            errors.iter().any(|it| may_cause(warning.as_error(), it))
                && !errors.iter().any(|it| repeats(it))
        });
        found.truncate(MOST_SUSPECTS);
        error.with_suspects(found)
    }

    fn notify(&self, warnings: &[Warning]) {
        if let Some(handler) = &self.on_warning {
            for warning in warnings {
                handler(warning);
            }
        }
    }
}

/// The error for a missing key itself points to a tuple that has replaced the one with that key, or
/// to a key that has run into its schema.
pub(super) fn is_told_by(warning: &Warning, error: &Error) -> bool {
    matches!(warning.lint(), Lint::ReplacedTuple | Lint::ColonInKey)
        && error.related().iter().any(|(place, _)| Some(place) == warning.location())
}

/// Whether the warning is at a place that the error points to, or on the error's key path.
fn may_cause(warning: &Error, error: &Error) -> bool {
    if let Some(at) = warning.location()
        && error.places().iter().any(|place| overlaps(at, place))
    {
        return true;
    }
    match (warning.path(), error.path()) {
        (Some(a), Some(b)) => is_within(a, b) || is_within(b, a),
        _ => false,
    }
}

fn overlaps(a: &Location, b: &Location) -> bool {
    a.file() == b.file() && a.span().start <= b.span().end && b.span().start <= a.span().end
}

/// Whether the key path `inner` is `outer`, or leads on from it.
fn is_within(inner: &str, outer: &str) -> bool {
    inner.strip_prefix(outer).is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '[']))
}
