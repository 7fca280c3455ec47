//! Collects what the lints find, and words the first of it.

use super::allow::Allowances;
use crate::collections::{LeanSet, sort_by_key};
use crate::error::{Fault, Lint, LintLevel, Warning};
use crate::eval::Store;
use crate::source::Span;

/// More would not be read, and each takes time to word. The last says how many are left out.
pub(super) const MOST_WARNINGS: usize = 200;

#[derive(Default)]
pub(super) struct Findings {
    allowances: Allowances,
    /// The place of every finding that is not allowed. All that one call supplies has the same
    /// place, so there the message tells them apart.
    places: LeanSet<(Lint, Option<Span>, Option<String>)>,
    /// Those among them that may still be among the first.
    kept: Vec<(Lint, Fault)>,
}

impl Findings {
    pub(super) fn add(
        &mut self,
        store: &Store<'_>,
        lint: Lint,
        faults: impl IntoIterator<Item = Fault>,
    ) {
        if store.lint_levels().of(lint) == LintLevel::Allow {
            return;
        }
        for fault in faults {
            self.add_one(store, lint, fault);
        }
    }

    /// Whether a comment allows `lint` at this place.
    pub(super) fn is_allowed(&mut self, store: &Store<'_>, lint: Lint, at: Span) -> bool {
        self.allowances.allows(store, lint, at)
    }

    #[inline(never)]
    fn add_one(&mut self, store: &Store<'_>, lint: Lint, fault: Fault) {
        let is_allowed = fault.span.is_some_and(|at| self.is_allowed(store, lint, at));
        let is_supplied = fault.span.is_some_and(|at| store.sources.supplier(at).is_some());
        let message = is_supplied.then(|| fault.message.clone());
        if is_allowed || !self.places.insert((lint, fault.span, message)) {
            return;
        }
        self.kept.push((lint, fault));
        if self.kept.len() >= 2 * MOST_WARNINGS {
            self.keep_only_the_first(store);
        }
    }

    /// Denied warnings come before all others, so that no number of those lets one pass.
    fn keep_only_the_first(&mut self, store: &Store<'_>) {
        let place = |(_, fault): &(Lint, Fault)| fault.span.map(|it| (it.start(), it.end()));
        let levels = store.lint_levels();
        sort_by_key(&mut self.kept, place);
        sort_by_key(&mut self.kept, |(lint, _)| !levels.denies(*lint));
        self.kept.truncate(MOST_WARNINGS);
        sort_by_key(&mut self.kept, place);
    }

    /// In the order of their places.
    pub(super) fn into_warnings(mut self, store: &mut Store<'_>) -> Vec<Warning> {
        self.keep_only_the_first(store);
        let mut warnings = Vec::new();
        for (index, (lint, fault)) in self.kept.into_iter().enumerate() {
            let path = fault.span.and_then(|at| key_path_to(store, at)).unwrap_or_default();
            let fault = noting_the_rest(fault, index, self.places.len());
            warnings.push(Warning::new(lint, store.error(fault, path)));
        }
        warnings
    }
}

/// If the warning at `index` of `total` is the last that is shown, says how many follow it.
pub(super) fn noting_the_rest(fault: Fault, index: usize, total: usize) -> Fault {
    if index + 1 == MOST_WARNINGS && total > MOST_WARNINGS {
        fault.note(format!("only the first {MOST_WARNINGS} of {total} warnings are shown"))
    } else {
        fault
    }
}

fn key_path_to(store: &Store<'_>, at: Span) -> Option<String> {
    let file = store.files.iter().find(|file| file.span.contains(at))?;
    Some(store.tree.path_to(file.root, at.start(), &store.sources))
}
