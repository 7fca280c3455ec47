//! Text that stands in for files: an editor's unsaved buffers, or what a pipe gave.

use std::collections::{HashMap, HashSet};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use crate::Loader;
use crate::source::{FileSystem, normalize};

/// Any other path goes to the file system.
#[derive(Clone, Default)]
pub(crate) struct Buffers {
    files: HashMap<PathBuf, Arc<[u8]>>,
    /// Every path that was asked for, if someone wants to know.
    record: Option<Arc<Mutex<HashSet<PathBuf>>>>,
}

impl Buffers {
    /// The same for all paths to a file, also for one that has not been saved yet.
    pub(crate) fn identity(path: &Path) -> PathBuf {
        let in_folder =
            || Some(FileSystem.canonicalize(path.parent()?).ok()?.join(path.file_name()?));
        FileSystem.canonicalize(path).ok().or_else(in_folder).unwrap_or_else(|| normalize(path))
    }

    pub(crate) fn insert(&mut self, path: &Path, bytes: &[u8]) {
        self.files.insert(Self::identity(path), bytes.into());
    }

    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.keys().map(PathBuf::as_path)
    }

    /// A copy that, with its own copies, keeps a record.
    pub(crate) fn recording(&self) -> Self {
        Self { files: self.files.clone(), record: Some(Arc::default()) }
    }

    pub(crate) fn recorded(&self) -> HashSet<PathBuf> {
        let record = self.record.as_ref().and_then(|it| it.lock().ok());
        record.iter().flat_map(|it| it.iter()).map(|it| Self::identity(it)).collect()
    }

    pub(crate) fn remove(&mut self, path: &Path) {
        self.files.remove(&Self::identity(path));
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
        if let Some(mut record) = self.record.as_ref().and_then(|it| it.lock().ok()) {
            record.insert(path.into());
        }
        FileSystem.canonicalize(path).or_else(|error| {
            Some(Self::identity(path)).filter(|it| self.files.contains_key(it)).ok_or(error)
        })
    }
}
