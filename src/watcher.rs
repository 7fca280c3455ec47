//! Loading a file again when it has changed.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_core::de::DeserializeOwned;

use crate::eval::Root;
use crate::source::{Journal, Snapshot};
use crate::{Options, Result};

/// Loads a file again when it, or any file that it needs, has changed.
/// [`Options::watch`] and [`Options::watch_layers`] make one.
///
/// It has no thread: call [`poll`](Self::poll) as often as you like, such as once a second.
/// It compares contents, so it follows a save by rename, a swapped link, and an overlay that
/// comes or goes. A change to the environment alone causes no load.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("app.gcl");
/// std::fs::write(&path, "[80]")?;
/// let mut watcher = gcl_serde::Options::new().watch(&path);
/// assert_eq!(watcher.poll()?, Some([80]));
///
/// std::fs::write(&path, "[8080]")?;
/// assert_eq!(watcher.poll::<[u16; 1]>()?, None); // It may be half written.
/// assert_eq!(watcher.poll()?, Some([8080]));
/// assert_eq!(watcher.poll::<[u16; 1]>()?, None);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Watcher {
    options: Options,
    /// The root file, if there is one.
    path: Option<PathBuf>,
    /// What the last load that was reported has read.
    loaded: Option<Snapshot>,
    /// A change that one poll has seen.
    pending: Option<Snapshot>,
}

impl Watcher {
    pub(crate) fn new(options: Options, path: Option<PathBuf>) -> Self {
        Self { options, path, loaded: None, pending: None }
    }

    /// The first call loads. A later one gives `Some` once for each change, and otherwise
    /// `None`. A change counts when two calls in a row have seen the same contents, so that
    /// a file is not read while it is being written.
    ///
    /// # Errors
    ///
    /// As for [`from_file`](crate::from_file), once for each change that does not load.
    pub fn poll<T: DeserializeOwned>(&mut self) -> Result<Option<T>> {
        let settled = self.settled_change();
        if settled.is_none() && self.loaded.is_some() {
            return Ok(None);
        }
        let journal = Arc::new(Journal::default());
        let root = self.path.as_deref().map_or(Root::Nothing, Root::File);
        let result = self.options.clone().with_journal(journal.clone()).read("", root);
        let read = journal.take();
        // A file may have changed again during the load, or a new include may be half written.
        if let Some(mut settled) = settled
            && (!read.agrees_with(&settled) || read.adds_empty_file_to(&settled))
        {
            settled.update(read);
            self.pending = Some(settled);
            return Ok(None);
        }
        self.loaded = Some(read);
        result.map(Some)
    }

    /// The files as they are, if they have changed, but not since the previous poll.
    fn settled_change(&mut self) -> Option<Snapshot> {
        let loaded = self.loaded.as_ref()?;
        let pending = self.pending.take();
        let known = pending.as_ref().unwrap_or(loaded);
        let now = known.reread(self.options.files(), self.options.source_limit());
        if now.agrees_with(loaded) {
            return None;
        }
        if pending.is_some_and(|pending| pending.agrees_with(&now)) {
            return Some(now);
        }
        self.pending = Some(now);
        None
    }

    /// Every path that the last load read or tried, in that order.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.loaded.iter().flat_map(Snapshot::paths)
    }
}

/// Shows no contents, since they may be secrets.
impl fmt::Debug for Watcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Watcher").field("path", &self.path).finish_non_exhaustive()
    }
}
