//! The last check of each file, and which files need another.
//!
//! The problems of every open document are shown, and those of every closed file that depends on an
//! open one. Other closed files are checked only to learn what they depend on.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use super::documents::Documents;
use super::transport;
use crate::check::Buffers;
use crate::ide::Findings;

#[derive(Default)]
pub(super) struct Checks {
    /// By the file's [identity](Buffers::identity), as are all paths here.
    findings: BTreeMap<PathBuf, Findings>,
    /// The last is checked first.
    stale_documents: Vec<PathBuf>,
    stale_closed_files: BTreeSet<PathBuf>,
}

impl Checks {
    pub(super) fn has_stale_document(&self) -> bool {
        !self.stale_documents.is_empty()
    }

    pub(super) fn is_stale_document(&self, file: &Path) -> bool {
        self.stale_documents.iter().any(|stale| stale == file)
    }

    /// The next file to check. Open documents come first.
    pub(super) fn take_stale(&mut self) -> Option<PathBuf> {
        self.stale_documents.pop().or_else(|| self.stale_closed_files.pop_first())
    }

    /// Leaves out the stale ones, whose offsets are those of an older text.
    pub(super) fn current(&self) -> impl Iterator<Item = (&PathBuf, &Findings)> {
        self.findings.iter().filter(|(file, _)| {
            !self.is_stale_document(file) && !self.stale_closed_files.contains(*file)
        })
    }

    /// Has the files that depend on `file` checked again, and before them itself if it is open.
    pub(super) fn note_change(&mut self, file: &Path, documents: &Documents) {
        let mut affected = Vec::new();
        for (other, findings) in &self.findings {
            if other != file && findings.dependencies.contains(file) {
                affected.push(other.clone());
            }
        }
        if documents.open.contains_key(file) || self.findings.contains_key(file) {
            affected.push(file.into());
        }
        for file in affected {
            self.mark_stale(file, documents);
        }
    }

    pub(super) fn mark_stale(&mut self, file: PathBuf, documents: &Documents) {
        self.stale_documents.retain(|stale| *stale != file);
        self.stale_closed_files.remove(&file);
        // An open JSON file is a schema or an include, and has a server of its own.
        if file.extension().is_some_and(|extension| extension == "json") {
            return;
        }
        if documents.open.contains_key(&file) {
            self.stale_documents.push(file);
        } else {
            self.stale_closed_files.insert(file);
        }
    }

    /// Compares what the checks of the `wanted` files have read with what is on the disk now.
    pub(super) fn mark_outdated(&mut self, documents: &Documents, wanted: impl Fn(&Path) -> bool) {
        let mut outdated = Vec::new();
        for (file, findings) in self.current() {
            if wanted(file) && documents.workspace.has_outdated(findings) {
                outdated.push(file.clone());
            }
        }
        for file in outdated {
            self.mark_stale(file, documents);
        }
    }

    /// Forgets `file`, and returns the other files that its problems were in.
    pub(super) fn remove(&mut self, file: &Path) -> HashSet<PathBuf> {
        self.stale_documents.retain(|stale| stale != file);
        self.stale_closed_files.remove(file);
        let mut others = self.findings.remove(file).as_ref().map(files_of).unwrap_or_default();
        others.remove(file);
        others
    }

    pub(super) fn closed_files(&self, documents: &Documents) -> Vec<PathBuf> {
        let known = self.findings.keys().chain(&self.stale_closed_files);
        known.filter(|file| !documents.open.contains_key(*file)).cloned().collect()
    }

    /// Returns the other files whose diagnostics may have changed by it.
    pub(super) fn check(&mut self, file: &Path, documents: &Documents) -> HashSet<PathBuf> {
        let document = documents.open.get(file);
        let path = document.map_or(file, |document| &document.path);
        let checked = catch_unwind(AssertUnwindSafe(|| documents.workspace.findings(path)));
        let mut findings = checked.unwrap_or_else(|_| {
            let path = path.display();
            transport::warn(format!("{path} was not checked, because of a bug in `gcl lsp`"));
            Findings::default()
        });
        let mut others = self.remove(file);
        if document.is_none() {
            // A closed file's problems show only in itself.
            others.clear();
            if !findings.dependencies.iter().any(|it| documents.open.contains_key(it)) {
                findings.forget_details();
            }
        } else {
            others.extend(files_of(&findings));
        }
        self.findings.insert(file.into(), findings);
        others
    }
}

/// The files that the problems lie in.
fn files_of(findings: &Findings) -> HashSet<PathBuf> {
    let locations = findings.problems.iter().filter_map(|problem| problem.error.location());
    let files: HashSet<&Path> = locations.filter_map(|location| location.file()).collect();
    files.into_iter().map(Buffers::identity).collect()
}
