//! Text that stands in for files: an editor's unsaved buffers, or what a pipe gave.

use std::collections::{HashMap, HashSet};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard};

use crate::Loader;
use crate::source::{FileSystem, normalize};

/// A loader that serves these files from memory, and all others from the file system.
#[derive(Clone, Default)]
pub(crate) struct Buffers {
    files: HashMap<PathBuf, Arc<[u8]>>,
    /// Every path that a load has asked for, if this loader is [recording](Self::recording).
    record: Option<Arc<Mutex<HashSet<PathBuf>>>>,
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

    /// A copy that records the paths that it, or any clone of it, is asked for.
    pub(crate) fn recording(&self) -> Self {
        Self { files: self.files.clone(), record: Some(Arc::default()) }
    }

    /// The identities of the paths that were asked for.
    pub(crate) fn recorded(&self) -> HashSet<PathBuf> {
        match self.lock_record() {
            Some(paths) => paths.iter().map(|path| Self::identity(path)).collect(),
            None => HashSet::new(),
        }
    }

    fn lock_record(&self) -> Option<MutexGuard<'_, HashSet<PathBuf>>> {
        self.record.as_ref()?.lock().ok()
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
        if let Some(mut record) = self.lock_record() {
            record.insert(path.into());
        }
        FileSystem.canonicalize(path).or_else(|error| {
            let unsaved = Self::identity(path);
            if self.files.contains_key(&unsaved) { Ok(unsaved) } else { Err(error) }
        })
    }
}
