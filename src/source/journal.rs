//! What a load found at each path that it tried.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::{Files, FoundFile};
use crate::collections::LeanMap;

#[derive(Clone, PartialEq, Eq)]
enum Content {
    /// With the limit under which it was read. A longer file is cut one byte after that.
    Bytes(Arc<[u8]>, usize),
    Failure(io::ErrorKind),
    /// The overlays in a folder.
    Listing(Result<Vec<PathBuf>, io::ErrorKind>),
}

impl Content {
    fn of(read: &io::Result<Vec<u8>>, most: usize) -> Self {
        match read {
            Ok(bytes) => Self::Bytes(bytes[..].into(), most),
            Err(error) => Self::Failure(error.kind()),
        }
    }

    fn of_listing(listed: &io::Result<Vec<PathBuf>>) -> Self {
        Self::Listing(listed.as_ref().cloned().map_err(io::Error::kind))
    }

    fn agrees_with(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Bytes(a, a_most), Self::Bytes(b, b_most)) => {
                let compared = a_most.min(b_most) + 1;
                a.iter().take(compared).eq(b.iter().take(compared))
            }
            _ => self == other,
        }
    }
}

/// The contents of files, by their paths as written and not the canonical ones, since a link on the
/// way may be changed to lead elsewhere.
#[derive(Clone, Default)]
pub(crate) struct Snapshot(LeanMap<PathBuf, Content>);

impl Snapshot {
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.0.keys().map(PathBuf::as_path)
    }

    /// What the same paths hold now.
    pub(crate) fn reread(&self, files: &Files, most: usize) -> Self {
        let read = |path: &Path| files.find(path).and_then(|found| files.read(&found, most));
        let mut now = LeanMap::new();
        for (path, content) in self.0.iter() {
            if !matches!(content, Content::Listing(_)) {
                now.get_or_insert_with(path.clone(), || Content::of(&read(path), most));
                continue;
            }
            let listed = files.overlays_in(path);
            now.insert(path.clone(), Content::of_listing(&listed));
            // A new file is read at once, so that it too has to be the same in two polls.
            for file in listed.unwrap_or_default() {
                now.get_or_insert_with(file.clone(), || Content::of(&read(&file), most));
            }
        }
        Self(now)
    }

    /// Whether they agree on the paths that both have.
    pub(crate) fn agrees_with(&self, other: &Self) -> bool {
        self.0
            .iter()
            .all(|(path, content)| other.0.get(path).is_none_or(|it| it.agrees_with(content)))
    }

    /// Whether it has an empty file that `other` lacks. Such a file is probably being written.
    pub(crate) fn adds_empty_file_to(&self, other: &Self) -> bool {
        self.0.iter().any(|(path, content)| {
            matches!(content, Content::Bytes(bytes, _) if bytes.is_empty())
                && !other.0.contains_key(path)
        })
    }

    pub(crate) fn update(&mut self, later: Self) {
        self.0.extend(later.0);
    }
}

/// Records what one load reads, for a [`Watcher`](crate::Watcher).
#[derive(Default)]
pub(crate) struct Journal(Mutex<Entries>);

#[derive(Default)]
struct Entries {
    lookups: LeanMap<PathBuf, Lookup>,
    /// By canonical path, since several paths may share one reading.
    reads: LeanMap<PathBuf, Content>,
}

enum Lookup {
    /// With its canonical path.
    File(PathBuf),
    /// There was nothing more to read.
    Known(Content),
}

impl Journal {
    fn entries(&self) -> MutexGuard<'_, Entries> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn note_lookup(&self, path: &Path, found: &io::Result<FoundFile>) {
        let outcome = match found {
            Ok(file) => Lookup::File(file.canonical.clone()),
            Err(error) => Lookup::Known(Content::Failure(error.kind())),
        };
        self.entries().lookups.get_or_insert(path.components().collect(), outcome);
    }

    pub(super) fn note_listing(&self, folder: &Path, listed: &io::Result<Vec<PathBuf>>) {
        let outcome = Lookup::Known(Content::of_listing(listed));
        self.entries().lookups.get_or_insert(folder.into(), outcome);
    }

    pub(super) fn note_read(&self, file: &FoundFile, most: usize, bytes: &io::Result<Vec<u8>>) {
        self.entries()
            .reads
            .get_or_insert_with(file.canonical.clone(), || Content::of(bytes, most));
    }

    pub(crate) fn take(&self) -> Snapshot {
        let Entries { lookups, reads } = std::mem::take(&mut *self.entries());
        let mut contents = LeanMap::new();
        for (path, lookup) in lookups {
            let content = match lookup {
                Lookup::File(canonical) => reads.get(&canonical).cloned(),
                Lookup::Known(content) => Some(content),
            };
            if let Some(content) = content {
                contents.insert(path, content);
            }
        }
        Snapshot(contents)
    }
}
