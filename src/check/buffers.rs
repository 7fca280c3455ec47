//! Text that stands in for files: an editor's unsaved buffers, or what a pipe gave.

use std::collections::HashMap;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::Loader;
use crate::source::{FileSystem, normalize};

/// Any other path goes to the file system.
#[derive(Clone, Default)]
pub(crate) struct Buffers(HashMap<PathBuf, Arc<[u8]>>);

impl Buffers {
    /// The same for all paths to a file, also for one that has not been saved yet.
    pub(crate) fn identity(path: &Path) -> PathBuf {
        let in_folder =
            || Some(FileSystem.canonicalize(path.parent()?).ok()?.join(path.file_name()?));
        FileSystem.canonicalize(path).ok().or_else(in_folder).unwrap_or_else(|| normalize(path))
    }

    pub(crate) fn insert(&mut self, path: &Path, bytes: &[u8]) {
        self.0.insert(Self::identity(path), bytes.into());
    }

    pub(crate) fn remove(&mut self, path: &Path) {
        self.0.remove(&Self::identity(path));
    }
}

impl Loader for Buffers {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        match self.0.get(path) {
            Some(bytes) => Ok(Box::new(&bytes[..])),
            None => FileSystem.open(path),
        }
    }

    fn canonicalize(&self, path: &Path) -> io::Result<PathBuf> {
        FileSystem.canonicalize(path).or_else(|error| {
            Some(Self::identity(path)).filter(|it| self.0.contains_key(it)).ok_or(error)
        })
    }
}
