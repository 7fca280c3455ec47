//! Questions about a load, which the tools ask. It knows no flags and no protocol.

mod broken_lines;
mod certainly_unused;
mod comments;
mod data;
pub(crate) mod layers;
mod lints;
mod review;
mod unknown_names;

use std::path::Path;

use broken_lines::BrokenLines;
pub(crate) use certainly_unused::certainly_unused;
pub(crate) use comments::DocComments;
pub(crate) use lints::{as_warnings, unused_keys, warnings, warnings_so_far};
pub(crate) use review::Review;
use unknown_names::unknown_names;

use crate::collections::sort_by;
use crate::de::Load;
use crate::error::{Error, Fault, Warning};
use crate::eval::{Item, Store};
use crate::syntax::Parsed;

/// A load that keeps what it has read, however it ended.
pub(crate) enum Analysis {
    /// The root may have syntax errors.
    Loaded(Load<'static>),
    Failed(Store<'static>, Fault),
}

impl Analysis {
    pub(crate) fn store(&mut self) -> &mut Store<'static> {
        match self {
            Self::Loaded(load) => &mut load.store,
            Self::Failed(store, _) => store,
        }
    }

    #[inline(never)]
    pub(crate) fn into_parts(self) -> (Store<'static>, Option<Item>) {
        match self {
            Self::Loaded(load) => (load.store, Some(load.root)),
            Self::Failed(store, _) => (store, None),
        }
    }

    pub(crate) fn load(&mut self) -> Option<&mut Load<'static>> {
        if let Self::Loaded(load) = self { Some(load) } else { None }
    }

    /// Every error and warning that can be found, by file and in order of place. `check_data`
    /// finds the errors that take evaluation.
    pub(crate) fn problems(
        &mut self,
        check_data: impl FnOnce(&mut Load<'static>) -> Vec<Error>,
    ) -> Vec<Error> {
        let mut errors = self.syntax_errors();
        let has_syntax_error = !errors.is_empty();
        let found = match self {
            Self::Loaded(load) => crate::stack::with_room(|| check_data(load)),
            Self::Failed(..) if has_syntax_error => Vec::new(),
            Self::Failed(store, fault) => vec![store.error(fault.clone(), String::new())],
        };
        errors.extend(self.certain(each_of(found)));
        let has_failed = !errors.is_empty();
        let mut problems = each_of(errors);
        let reported = problems.iter().filter_map(Error::location).cloned().collect();
        problems.extend(unknown_names(self.store(), &reported));
        problems.retain(|error| !error.is_follow_on());
        let mut untold = Vec::new();
        for warning in self.warnings(has_failed) {
            if !problems.iter().any(|it| review::is_told_by(&warning, it)) {
                untold.push(warning.as_error().clone());
            }
        }
        problems.extend(self.certain(untold));
        sort_by(&mut problems, |a, b| place_of(a).cmp(&place_of(b)));
        problems
    }

    /// Those of `problems` that no syntax error can have caused.
    fn certain(&mut self, mut problems: Vec<Error>) -> Vec<Error> {
        let store = &*self.store();
        let is_broken = |it: &Parsed| !it.mistakes.is_empty() && store.sources.is_root(it.span);
        if problems.iter().any(|it| !it.is_follow_on()) && store.files.iter().any(is_broken) {
            let broken = BrokenLines::of(store);
            problems.retain(|problem| !broken.may_have_caused(problem));
        }
        problems
    }

    fn warnings(&mut self, has_failed: bool) -> Vec<Warning> {
        let (unused, usage) = match self {
            Self::Loaded(load) => (load.unused(), load.usage.take()),
            Self::Failed(..) => (Vec::new(), None),
        };
        let find = if has_failed { warnings_so_far } else { warnings };
        let mut found = crate::stack::with_room(|| find(self.store(), usage.as_ref()));
        found.extend(unused_keys(self.store(), &unused, &found));
        found
    }

    /// Those of the root and its overlays. An include's are errors of the key that includes it.
    fn syntax_errors(&mut self) -> Vec<Error> {
        let store = self.store();
        let mut mistakes = Vec::new();
        for file in store.files.iter() {
            if store.sources.is_root(file.span) {
                mistakes.extend_from_slice(&file.mistakes);
            }
        }
        let mut errors = Vec::new();
        for mistake in mistakes {
            errors.push(store.error(mistake, String::new()));
        }
        errors
    }
}

/// With the further errors of each taken out of it.
fn each_of(errors: Vec<Error>) -> Vec<Error> {
    let mut each = Vec::new();
    for error in errors {
        each.append(&mut error.into_each());
    }
    each
}

/// The file and the offset, for sorting.
fn place_of(problem: &Error) -> Option<(Option<&Path>, usize)> {
    problem.location().map(|at| (at.file(), at.span().start))
}
