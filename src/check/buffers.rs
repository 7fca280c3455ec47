//! Text that stands in for files: an editor's unsaved buffers, or what a pipe gave.

use std::collections::HashMap;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::Loader;
use crate::source::{FileSystem, normalize};

/// A loader that serves these files from memory, and all others from the file system.
#[derive(Clone, Default)]
pub(crate) struct Buffers {
    files: HashMap<PathBuf, Arc<[u8]>>,
}

impl Buffers {
    /// One path for all paths to a file, also for a file that has not been saved yet.
    pub(crate) fn identity(path: &Path) -> PathBuf {
        if let Ok(canonical) = FileSystem.canonicalize(path) {
            return canonical;
        }
        if let (Some(folder), Some(name)) = (path.parent(), path.file_name())
            && let Ok(folder) = FileSystem.canonicalize(folder)
        {
            return folder.join(name);
        }
        normalize(path)
    }

    pub(crate) fn insert(&mut self, path: &Path, bytes: &[u8]) {
        self.files.insert(Self::identity(path), bytes.into());
    }

    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.keys().map(PathBuf::as_path)
    }

    pub(crate) fn remove(&mut self, identity: &Path) {
        self.files.remove(identity);
    }
}

impl Loader for Buffers {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        match self.files.get(path) {
            Some(bytes) => Ok(Box::new(&bytes[..])),
            None => FileSystem.open(path),
        }
    }

    fn canonicalize(&self, path: &Path) -> io::Result<PathBuf> {
        FileSystem.canonicalize(path).or_else(|error| {
            let unsaved = Self::identity(path);
            if self.files.contains_key(&unsaved) { Ok(unsaved) } else { Err(error) }
        })
    }
}
