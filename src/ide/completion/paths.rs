//! The files and folders that a path can go on with.

use std::path::{Path, PathBuf};

use super::{Candidate, CandidateKind};
use crate::check::{Buffers, include_dirs};
use crate::ide::Workspace;

/// What a path is for.
#[derive(Clone, Copy)]
pub(super) enum PathKind {
    Include,
    Overlay,
    Schema,
    /// That of `read_file`.
    AnyFile,
    Folder,
}

impl PathKind {
    fn takes_file(self, name: &str) -> bool {
        match self {
            Self::Include | Self::Overlay => name.ends_with(".gcl") || name.ends_with(".json"),
            Self::Schema => name.ends_with(".json"),
            Self::AnyFile => true,
            Self::Folder => false,
        }
    }
}

impl Workspace {
    /// What is in `folder`, as `file` names it. What is hidden comes only once `name` has its dot.
    pub(super) fn paths(
        &self,
        file: &Path,
        folder: &str,
        name: &str,
        kind: PathKind,
    ) -> Vec<Candidate> {
        let shows_hidden = name.starts_with('.');
        let mut roots = vec![file.with_file_name("")];
        if matches!(kind, PathKind::Include | PathKind::AnyFile) {
            roots.extend_from_slice(&self.include_dirs);
            roots.extend(include_dirs(&self.options(file, self.buffers.clone()), file));
        }
        let mut paths: Vec<PathBuf> = Vec::new();
        for root in roots {
            let folder = Buffers::identity(&root.join(folder));
            let unsaved = self.buffers.paths().filter(|path| path.parent() == Some(&folder));
            paths.extend(unsaved.map(Path::to_owned));
            if let Ok(entries) = folder.read_dir() {
                paths.extend(entries.flatten().map(|entry| entry.path()));
            }
        }
        paths.sort();

        let own = Buffers::identity(file);
        let mut candidates = Vec::new();
        for path in paths {
            let Some(name) = path.file_name().and_then(|name| name.to_str()) else { continue };
            if name.starts_with('.') && !shows_hidden || path == own {
                continue;
            }
            if path.is_dir() {
                candidates.push(Candidate::new(format!("{name}/"), CandidateKind::Folder));
            } else if kind.takes_file(name) {
                candidates.push(Candidate::new(name, CandidateKind::File));
            }
        }
        candidates
    }
}
