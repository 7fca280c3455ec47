//! What an application has asked to be told about a load, beside its value.

use std::sync::Arc;

use super::lints::{unused_keys, warnings};
use crate::de::{KeyUsage, Load, UnusedHandler};
use crate::error::{Error, ErrorKind, Warning};
use crate::eval::Store;
use crate::source::Location;

/// How many warnings a failed load's report shows.
const MOST_SUSPECTS: usize = 3;

type WarningHandler = Arc<dyn Fn(&Warning) + Send + Sync>;

#[derive(Clone, Default)]
pub(crate) struct Review {
    pub(crate) on_unused: Option<UnusedHandler>,
    pub(crate) on_warning: Option<WarningHandler>,
    pub(crate) denies: bool,
}

impl Review {
    fn wants_warnings(&self) -> bool {
        self.denies || self.on_warning.is_some()
    }

    pub(crate) fn prepare(&self, load: &mut Load<'_>) {
        load.usage = (self.wants_warnings() || self.on_unused.is_some()).then(KeyUsage::default);
    }

    /// For a load that has succeeded. The error is for what is denied.
    pub(crate) fn conclude(&self, load: &mut Load<'_>) -> Option<Error> {
        let unused = load.unused();
        self.on_unused.iter().for_each(|report| unused.iter().for_each(|it| report(it)));
        if !self.wants_warnings() {
            return None;
        }
        let mut found = warnings(&mut load.store, load.usage.as_ref());
        self.tell(&found);
        if !self.denies {
            return None;
        }
        found.extend(unused_keys(&mut load.store, &unused, &found));
        let mut errors = found.into_iter().take(load.most_errors).map(Warning::denied);
        Some(errors.next()?.with_more(errors))
    }

    /// For a load that has failed: adds the warnings that may be the cause.
    #[cold]
    pub(crate) fn explain(
        &self,
        store: &mut Store<'_>,
        usage: Option<&KeyUsage>,
        error: Error,
    ) -> Error {
        if matches!(error.kind(), ErrorKind::Limit | ErrorKind::Syntax) {
            return error;
        }
        let mut found = warnings(store, usage);
        self.tell(&found);
        found.retain(|warning| error.all().any(|it| may_cause(warning.as_error(), it)));
        found.retain(|warning| !error.all().any(|it| it.help() == warning.as_error().help()));
        found.truncate(MOST_SUSPECTS);
        error.with_suspects(found)
    }

    fn tell(&self, warnings: &[Warning]) {
        self.on_warning.iter().for_each(|report| warnings.iter().for_each(|it| report(it)));
    }
}

fn may_cause(warning: &Error, error: &Error) -> bool {
    let overlaps = |a: &Location, b: &Location| {
        a.file() == b.file() && a.span().start <= b.span().end && b.span().start <= a.span().end
    };
    let mut places = error.location().into_iter().chain(error.related().iter().map(|(at, _)| at));
    let is_inside = |inner: Option<&str>, outer: Option<&str>| {
        let rest = inner.zip(outer).and_then(|(inner, outer)| inner.strip_prefix(outer));
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '[']))
    };
    warning.location().is_some_and(|at| places.any(|it| overlaps(at, it)))
        || is_inside(error.path(), warning.path())
        || is_inside(warning.path(), error.path())
}
