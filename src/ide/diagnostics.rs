//! What `gcl check` finds in a file, and which files that rests on.

use std::collections::HashSet;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Workspace, find_parsed, path_of};
use crate::check::{Buffers, Checked, check};
use crate::error::Limit;
use crate::eval::{Purpose, Store};
use crate::source::{Journal, Snapshot, Span};
use crate::{Error, Options};

pub(crate) struct Problem {
    pub(crate) error: Error,
    /// If it lies in another file, the `include` that leads there.
    pub(crate) reached_from: Option<Range<usize>>,
}

impl Problem {
    /// Whether it is one of the limits that are lower in the editor than in a real load.
    pub(crate) fn is_over_budget(&self) -> bool {
        matches!(self.error.limit(), Some(Limit::Steps | Limit::EvalDepth))
    }
}

/// The result of checking one file.
#[derive(Default)]
pub(crate) struct Findings {
    /// In any file.
    pub(crate) problems: Vec<Problem>,
    /// The [identities](Buffers::identity) of the files that were read or tried.
    pub(crate) dependencies: HashSet<PathBuf>,
    /// What those held.
    contents: Snapshot,
}

impl Findings {
    /// Keeps only the dependencies, for a file whose problems are not shown.
    pub(crate) fn forget_details(&mut self) {
        self.problems.clear();
        self.contents = Snapshot::default();
    }
}

impl Workspace {
    /// All that `gcl check` finds, but for what a library leaves open.
    pub(crate) fn findings(&self, file: &Path) -> Findings {
        let journal = Arc::new(Journal::default());
        let options = self.options(file, self.buffers.clone()).with_journal(journal.clone());
        let Checked { mut analysis, problems: errors, .. } =
            check(&options, file, self.schema(), Purpose::EditorCheck).with_fixes();
        let store = analysis.store();
        let checked = find_parsed(store, file).map(|parsed| parsed.span);
        let mut problems = Vec::new();
        for error in errors {
            let reached_from = checked.and_then(|file| include_leading_to(store, file, &error));
            problems.push(Problem { error, reached_from });
        }
        let contents = journal.take();
        let dependencies = contents.paths().map(Buffers::identity).collect();
        Findings { problems, dependencies, contents }
    }

    /// Whether a file that `findings` rest on has changed, come or gone.
    pub(crate) fn has_outdated(&self, findings: &Findings) -> bool {
        let options = Options::new().loader(self.buffers.clone());
        let now = findings.contents.reread(options.files(), options.source_limit());
        !now.agrees_with(&findings.contents)
    }
}

/// The `include` in `file` that leads, directly or not, to the file with the error.
fn include_leading_to(store: &Store<'_>, file: Span, error: &Error) -> Option<Range<usize>> {
    let path = error.location()?.file();
    let mut span = store.files.iter().find(|parsed| path_of(store, parsed) == path)?.span;
    if span == file {
        return None;
    }
    while !file.contains(span) {
        span = store.sources.source_of(span)?.included_at?;
    }
    Some(store.sources.location(span)?.span())
}
