//! The ways to start a load.

use std::io;
use std::path::{Path, PathBuf};

use serde_core::de::{Deserialize, DeserializeOwned};

use super::Options;
use crate::analysis::Analysis;
use crate::de::{Load, Visit, deserialize_with};
use crate::error::{Fault, Limit};
use crate::eval::{Eval, Item, Override, Purpose, Root, Settings, Store};
use crate::fixes::Replay;
use crate::source::read_limited;
use crate::{Document, Error, Result, Watcher, stack};

const MOST_ERRORS: usize = 20;

impl Options {
    /// As [`from_str`](crate::from_str), with these options.
    ///
    /// # Errors
    ///
    /// As there, and if an override fails.
    pub fn from_str<'de, T: Deserialize<'de>>(&self, src: &'de str) -> Result<T> {
        self.read(src, Root::Borrowed)
    }

    /// As [`from_slice`](crate::from_slice), with these options.
    ///
    /// # Errors
    ///
    /// As there, and if an override fails.
    pub fn from_slice<'de, T: Deserialize<'de>>(&self, src: &'de [u8]) -> Result<T> {
        match std::str::from_utf8(src) {
            Ok(text) => self.from_str(text),
            Err(_) => self.read("", Root::Bytes(src, None)),
        }
    }

    /// As [`from_reader`](crate::from_reader), with these options.
    ///
    /// # Errors
    ///
    /// As there, and if an override fails.
    pub fn from_reader<R: io::Read, T: DeserializeOwned>(&self, reader: R) -> Result<T> {
        self.from_slice(&self.read_all(reader)?)
    }

    /// As [`from_file`](crate::from_file), with these options.
    ///
    /// # Errors
    ///
    /// As there, and if an override fails.
    pub fn from_file<T: DeserializeOwned>(&self, path: impl AsRef<Path>) -> Result<T> {
        self.read("", Root::File(path.as_ref()))
    }

    /// Loads the layers alone, with no root file.
    ///
    /// ```
    /// # #[derive(Default, serde::Deserialize, serde::Serialize)]
    /// # struct Config { port: u16, workers: u8 }
    /// let config: Config = gcl_serde::Options::new()
    ///     .defaults(Config::default())
    ///     .embed("base.gcl", "port = 80; workers = 4")
    ///     .overlay("base.gcl")
    ///     .overlay_dir("/etc/myapp/conf.d")
    ///     .env_prefix("MYAPP")
    ///     .from_layers()?;
    /// assert_eq!(config.port, 80);
    /// # Ok::<(), gcl_serde::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`from_file`](Self::from_file).
    pub fn from_layers<T: DeserializeOwned>(&self) -> Result<T> {
        self.read("", Root::Nothing)
    }

    /// Parses a file, and leaves its keys to be evaluated when they are asked for.
    ///
    /// # Errors
    ///
    /// If the file or an overlay cannot be read, or is not GCL.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Document> {
        self.document(Root::File(path.as_ref()))
    }

    /// As [`open`](Self::open), for text.
    ///
    /// # Errors
    ///
    /// As there.
    pub fn open_str(&self, src: &str) -> Result<Document> {
        self.document(Root::Bytes(src.as_bytes(), None))
    }

    /// As [`open`](Self::open), for the layers alone.
    ///
    /// # Errors
    ///
    /// As there.
    pub fn open_layers(&self) -> Result<Document> {
        self.document(Root::Nothing)
    }

    fn document(&self, root: Root<'_>) -> Result<Document> {
        let mut load = self.load("", root)?;
        stack::with_room(|| self.review.after_success(&mut load))
            .map_err(|error| self.with_fixes(error, &load.store, root))?;
        Ok(Document::new(load, self.replay(root, Purpose::Load)))
    }

    /// As [`open`](Self::open), but it leaves the warnings to the caller.
    pub(crate) fn open_without_review(&self, root: Root<'_>) -> Result<Document> {
        Ok(Document::new(self.load("", root)?, self.replay(root, Purpose::Load)))
    }

    /// Loads the file at `path` when asked to, and again whenever it has changed.
    /// See [`Watcher`].
    pub fn watch(&self, path: impl AsRef<Path>) -> Watcher {
        Watcher::new(self.clone(), Some(path.as_ref().into()))
    }

    /// As [`watch`](Self::watch), for the layers alone.
    pub fn watch_layers(&self) -> Watcher {
        Watcher::new(self.clone(), None)
    }

    pub(crate) fn read_all(&self, mut reader: impl io::Read) -> Result<Vec<u8>> {
        read_limited(&mut reader, self.settings.limits.source_bytes)
            .map_err(|error| Fault::io("read the input", &error).into_bare_error())
    }

    pub(crate) fn read<'de, T: Deserialize<'de>>(
        &self,
        borrowed: &'de str,
        root: Root<'_>,
    ) -> Result<T> {
        deserialize_with(|visit| stack::with_room(|| self.visit(borrowed, root, visit)))
    }

    fn visit<'de>(&self, borrowed: &'de str, root: Root<'_>, visit: Visit<'_, 'de>) -> Result<()> {
        let mut load = self.load(borrowed, root)?;
        self.review.prepare(&mut load);
        let result = match load.visit_root(visit) {
            Ok(()) => self.review.after_success(&mut load),
            Err(error) => Err(self.review.after_failed_read(&mut load, error)),
        };
        result.map_err(|error| self.with_fixes(error, &load.store, root))
    }

    /// Gets ready for deserializing. `borrowed` is the text of [`Root::Borrowed`], or else empty.
    pub(crate) fn load<'de>(&self, borrowed: &'de str, root: Root<'_>) -> Result<Load<'de>> {
        if let Some(failure) = &self.failure {
            return Err(failure.clone());
        }
        // Offsets have 32 bits, so a string that is too long must not get into the store.
        if borrowed.len() > self.settings.limits.source_bytes {
            return Err(self.settings.limits.exceeded(Limit::SourceBytes).into_bare_error());
        }
        match self.start(borrowed, root, Purpose::Load) {
            (store, Ok(root)) => Ok(self.loaded(store, root)),
            (mut store, Err(fault)) => {
                let error = store.error(fault, String::new()).with_at_most(self.most_errors());
                let error = self.review.after_failure(&mut store, None, error);
                Err(self.with_fixes(error, &store, root))
            }
        }
    }

    /// `overlays` come before all other overrides.
    pub(crate) fn for_analysis(
        mut self,
        overlays: Vec<PathBuf>,
        declared_host_names: Vec<String>,
    ) -> Self {
        self.overrides.splice(..0, overlays.into_iter().map(Override::Overlay));
        self.settings.declared_host_names = declared_host_names;
        self
    }

    /// As [`load`](Self::load), for the tools: it keeps what it has read even if it fails.
    pub(crate) fn analyse(&self, root: Root<'_>, purpose: Purpose) -> Analysis {
        match self.start("", root, purpose) {
            (store, Ok(root)) => Analysis::Loaded(self.loaded(store, root)),
            (store, Err(fault)) => Analysis::Failed(store, fault),
        }
    }

    #[cold]
    fn with_fixes(&self, error: Error, store: &Store<'_>, root: Root<'_>) -> Error {
        self.replay(root, Purpose::Load).mend(store, error)
    }

    /// What it takes to try fixes for a load of `root`.
    pub(crate) fn replay(&self, root: Root<'_>, purpose: Purpose) -> Replay {
        Replay::new(Settings { purpose, ..self.settings.clone() }, self.overrides.clone(), root)
    }

    fn most_errors(&self) -> usize {
        self.most_errors.unwrap_or(MOST_ERRORS)
    }

    fn loaded<'de>(&self, store: Store<'de>, root: Item) -> Load<'de> {
        Load::new(store, root, self.has_overrides(), self.most_errors())
    }

    /// Parses the root and applies the overrides. No key is evaluated yet.
    fn start<'de>(
        &self,
        borrowed: &'de str,
        root: Root<'_>,
        purpose: Purpose,
    ) -> (Store<'de>, Eval) {
        let mut store = Store::new(borrowed, Settings { purpose, ..self.settings.clone() });
        let root = store.load_layers(root, &self.overrides);
        (store, root)
    }
}
