//! Which files a load may read, and finding them.

use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use super::journal::Journal;
use super::loader::{FileSystem, Loader};

/// No system takes a longer path, and looking at each ancestor of one would be slow.
const LONGEST_PATH: usize = 4096;

#[derive(Clone, Default)]
pub(crate) struct Files {
    pub(crate) loader: Option<Arc<dyn Loader>>,
    pub(crate) include_dirs: Vec<PathBuf>,
    pub(crate) confinement: Option<PathBuf>,
    /// Set for a load that is being watched.
    pub(crate) journal: Option<Arc<Journal>>,
}

/// A file that may be read.
pub(crate) struct FoundFile {
    /// As the user would name it.
    pub(crate) path: PathBuf,
    pub(crate) canonical: PathBuf,
}

impl Files {
    fn loader(&self) -> &dyn Loader {
        self.loader.as_deref().unwrap_or(&FileSystem)
    }

    /// Where an include in `includer` is looked for. It is empty if includes are off.
    pub(crate) fn search_path<'a>(&'a self, includer: Option<&'a Path>) -> Vec<&'a Path> {
        let beside = match includer {
            Some(file) => file.parent(),
            None => self.loader.is_some().then_some(Path::new("")),
        };
        beside.into_iter().chain(self.include_dirs.iter().map(PathBuf::as_path)).collect()
    }

    /// Whether `path` is a pipe or a device, and neither a loader nor `confine_to` is in the way.
    pub(crate) fn is_unrestricted_stream(&self, path: &Path) -> bool {
        self.loader.is_none()
            && self.confinement.is_none()
            && path.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir())
    }

    pub(crate) fn find(&self, path: &Path) -> io::Result<FoundFile> {
        let found = self.resolve(path);
        if let Some(journal) = &self.journal {
            journal.note_lookup(path, &found);
        }
        found
    }

    fn resolve(&self, path: &Path) -> io::Result<FoundFile> {
        if path.as_os_str().len() > LONGEST_PATH {
            return Err(io::Error::new(io::ErrorKind::InvalidFilename, "the path is too long"));
        }
        let canonical = self.loader().canonicalize(path);
        if let Some(directory) = &self.confinement {
            let boundary = self.loader().canonicalize(directory)?;
            // A missing file is judged by its nearest folder, so that the answer does not
            // tell which files exist outside.
            let nearest = path.ancestors().find_map(|it| self.loader().canonicalize(it).ok());
            let judged = canonical.as_ref().ok().or(nearest.as_ref());
            if !judged.is_some_and(|judged| is_inside(judged, &boundary)) {
                let message = format!(
                    "it is outside `{}`, to which reading is confined",
                    directory.display()
                );
                return Err(io::Error::new(io::ErrorKind::PermissionDenied, message));
            }
        }
        Ok(FoundFile { path: path.components().collect(), canonical: canonical? })
    }

    /// The folder that the file's includes are found in: that of its link, if it is one.
    pub(crate) fn folder_of(&self, file: &FoundFile) -> Option<PathBuf> {
        self.loader().canonicalize(file.path.parent()?).ok()
    }

    pub(crate) fn is_file(&self, path: &Path) -> bool {
        match self.loader {
            None => path.is_file(),
            Some(_) => self.find(path).and_then(|it| self.loader().open(&it.canonical)).is_ok(),
        }
    }

    pub(crate) fn is_missing(&self, path: &Path) -> bool {
        let opened = self.find(path).and_then(|found| self.loader().open(&found.canonical));
        opened.is_err_and(|error| error.kind() == io::ErrorKind::NotFound)
    }

    pub(crate) fn read(&self, file: &FoundFile, most: usize) -> io::Result<Vec<u8>> {
        let bytes = self.loader().open(&file.canonical).and_then(|it| read_limited(it, most));
        if let Some(journal) = &self.journal {
            journal.note_read(file, most, &bytes);
        }
        bytes
    }
}

fn is_inside(path: &Path, directory: &Path) -> bool {
    path.strip_prefix(directory)
        .is_ok_and(|rest| rest.components().all(|part| matches!(part, Component::Normal(_))))
}

/// Stops one byte after `most`, which is enough for the caller to see the excess.
pub(crate) fn read_limited(reader: impl Read, most: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(most as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}
