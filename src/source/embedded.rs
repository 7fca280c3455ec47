//! Files that the application holds in memory, beside those on the disk.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{FoundFile, normalize};
use crate::collections::LeanMap;

#[derive(Clone, Default)]
pub(crate) struct Embedded(LeanMap<PathBuf, Arc<str>>);

impl Embedded {
    pub(crate) fn insert(&mut self, name: &Path, text: Arc<str>) {
        self.0.insert(normalize(name), text);
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &Path> {
        self.0.keys().map(PathBuf::as_path)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn find(&self, path: &Path) -> Option<FoundFile> {
        if self.is_empty() {
            return None;
        }
        let name = normalize(path);
        let text = self.0.get(&name)?.clone();
        Some(FoundFile { path: name.clone(), canonical: name, embedded: Some(text) })
    }
}
