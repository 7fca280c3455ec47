//! What an application decides about a load.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, io};

use serde_core::Serialize;
use serde_core::de::{Deserialize, DeserializeOwned};

use crate::analysis::{Analysis, Review};
use crate::de::Load;
use crate::error::{Fault, Limit};
use crate::eval::{Eval, Host, Item, Override, Purpose, Root, Settings, Store};
use crate::source::{Files, Journal, read_limited};
use crate::syntax::parse_path;
use crate::{Document, Error, Limits, Loader, Result, Unused, Value, Warning, Watcher, ser, stack};

const MOST_ERRORS: usize = 20;

/// Everything around a load: host values, includes, overrides and limits.
///
/// Each override is one more layer on the file, applied in the order of the calls. Values
/// that are derived from an overridden key follow it.
///
/// ```
/// #[derive(serde::Deserialize)]
/// struct Database {
///     url: String,
/// }
///
/// let source = "port = 5432; url = fmt 'pg://db.{region}:{port}'";
/// let database: Database = gcl_serde::Options::new()
///     .bind("region", "eu")
///     .env_prefix("MYAPP")
///     .set("port", 6543)
///     .from_str(source)?;
/// assert_eq!(database.url, "pg://db.eu:6543");
/// # Ok::<(), gcl_serde::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Options {
    settings: Settings,
    overrides: Vec<Override>,
    review: Review,
    /// `None` for the default.
    most_errors: Option<usize>,
    /// The first setter that failed.
    failure: Option<Error>,
}

impl Options {
    /// The defaults, which the free functions use.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives `name` a value in the outermost scope of every file.
    ///
    /// A file's own key of that name hides it, even one without a value (`port;`):
    /// fill that with [`set`](Self::set). If `value` cannot be serialized, loading fails.
    pub fn bind(mut self, name: &str, value: impl Serialize) -> Self {
        match ser::to_value(&value) {
            Ok(value) => _ = self.settings.host.insert(name.into(), Host::Data(Arc::new(value))),
            Err(error) => self.fail(error.with_supplier(&format!("Options::bind({name:?})"))),
        }
        self
    }

    /// Gives `name` a function in the outermost scope of every file. Its arguments are
    /// exported data, and its `Err` becomes an error at the call.
    ///
    /// ```
    /// let options = gcl_serde::Options::new().function("kib", |arguments| {
    ///     let count = arguments.first().and_then(gcl_serde::Value::as_i64);
    ///     let bytes = count.and_then(|count| count.checked_mul(1024));
    ///     bytes.map(Into::into).ok_or("expected a number of KiB".into())
    /// });
    /// assert_eq!(options.from_str::<Vec<u32>>("[kib 4]")?, [4096]);
    /// # Ok::<(), gcl_serde::Error>(())
    /// ```
    pub fn function(
        mut self,
        name: &str,
        f: impl Fn(&[Value]) -> Result<Value, String> + Send + Sync + 'static,
    ) -> Self {
        self.settings.host.insert(name.into(), Host::Function(Arc::new(f)));
        self
    }

    /// Adds a directory in which includes are looked for, after the including file's own.
    /// It also lets a string include files.
    pub fn include_dir(mut self, dir: impl Into<PathBuf>) -> Self {
        self.settings.files.include_dirs.push(dir.into());
        self
    }

    /// Refuses to read any file outside `dir`, whether through `..`, an absolute path or
    /// a symbolic link. That goes for the root file and for overlays too.
    pub fn confine_to(mut self, dir: impl Into<PathBuf>) -> Self {
        self.settings.files.confinement = Some(dir.into());
        self
    }

    /// Reads all files through `loader`, and none from the file system. It also lets a
    /// string include files.
    pub fn loader(mut self, loader: impl Loader + 'static) -> Self {
        self.settings.files.loader = Some(Arc::new(loader));
        self
    }

    /// Whether files may call `getenv`. By default they may not.
    pub fn allow_getenv(mut self, allow: bool) -> Self {
        self.settings.allow_getenv = allow;
        self
    }

    /// Composes a file onto the root. A tuple literal in it whose key already holds a
    /// tuple is composed onto that tuple, at any depth; any other value replaces.
    pub fn overlay(self, path: impl Into<PathBuf>) -> Self {
        self.with_override(Override::Overlay(path.into()))
    }

    /// As [`overlay`](Self::overlay), but does nothing if there is no such file.
    pub fn overlay_if_exists(self, path: impl Into<PathBuf>) -> Self {
        self.with_override(Override::OverlayIfExists(path.into()))
    }

    /// Overrides keys from the environment at each load: with `"APP"`, the variable
    /// `APP_DB__PORT` sets `db.port`.
    ///
    /// `__` separates keys, which match existing ones ignoring case, `-` and `_`. The text
    /// takes the type of the key's schema, or else of the value that it replaces, or else of
    /// its field. A list or a tuple is written as JSON, and a list of scalars also as `a,b,c`.
    pub fn env_prefix(self, prefix: &str) -> Self {
        self.with_override(Override::Environment { prefix: with_separator(prefix), given: None })
    }

    /// As [`env_prefix`](Self::env_prefix), with `vars` in place of the process's environment.
    /// Their names still start with the prefix, and of two with one name the later counts.
    ///
    /// ```
    /// // Any source will do: a `.env` file, or `std::env::vars()` with some left out.
    /// let variables = [("APP_PORT", "8080"), ("APP_HOST", ""), ("HOME", "/")];
    /// let filled = variables.into_iter().filter(|(_, text)| !text.is_empty());
    /// let options = gcl_serde::Options::new().env_vars("APP", filled);
    /// let document = options.open_str("host = 'web'; port = 80; url = fmt '{host}:{port}'")?;
    /// assert_eq!(document.get::<String>("url")?, "web:8080");
    /// # Ok::<(), gcl_serde::Error>(())
    /// ```
    pub fn env_vars<K: AsRef<str>, V: AsRef<str>>(
        self,
        prefix: &str,
        vars: impl IntoIterator<Item = (K, V)>,
    ) -> Self {
        let owned = |(name, text): (K, V)| (name.as_ref().into(), text.as_ref().into());
        let unique: BTreeMap<OsString, OsString> = vars.into_iter().map(owned).collect();
        let given = Some(unique.into_iter().collect());
        self.with_override(Override::Environment { prefix: with_separator(prefix), given })
    }

    /// Overrides the key at `path`, such as `db.port` or `servers[0].port`, and creates
    /// tuples on the way. An index one past the end appends. The value is data, and is never
    /// parsed as GCL.
    ///
    /// A struct or a map is composed onto a tuple that is there, as in an overlay, unless
    /// it holds an enum variant with data. If `path` is malformed or `value` cannot be
    /// serialized, loading fails.
    pub fn set(mut self, path: &str, value: impl Serialize) -> Self {
        let steps = parse_path(path).map_err(Fault::into_bare_error);
        match steps.and_then(|steps| Ok((steps, ser::convert(&value)?))) {
            Ok((path, ser::Converted { value, has_variant })) => {
                self.overrides.push(Override::Set {
                    path,
                    value: Arc::new(value),
                    replaces: has_variant,
                });
            }
            Err(error) => self.fail(error.with_supplier(&format!("Options::set({path:?})"))),
        }
        self
    }

    /// Whether a tuple under a key that starts with a capital counts as private, for files
    /// that name their templates so. By default it does not.
    pub fn skip_capitalized(mut self, skip: bool) -> Self {
        self.settings.skip_capitalized = skip;
        self
    }

    /// After a successful `from_*`, calls `f` for each exported key that neither the target
    /// type nor any expression uses. Such a key is usually misspelt.
    ///
    /// A struct with a `#[serde(flatten)]` field takes all keys, as do untagged and
    /// internally tagged enums, so nothing in those is reported.
    ///
    /// ```
    /// #[derive(serde::Deserialize)]
    /// struct Server {
    ///     port: Option<u16>,
    /// }
    ///
    /// let (sender, warnings) = std::sync::mpsc::channel();
    /// let options = gcl_serde::Options::new()
    ///     .on_unused(move |key| _ = sender.send(key.to_string()));
    /// options.from_str::<Server>("prot = 80")?;
    /// assert_eq!(warnings.recv().unwrap(), "1:1: unused key `prot`; did you mean `port`?");
    /// # Ok::<(), gcl_serde::Error>(())
    /// ```
    pub fn on_unused(mut self, f: impl Fn(&Unused) + Send + Sync + 'static) -> Self {
        self.review.on_unused = Some(Arc::new(f));
        self
    }

    /// Calls `f` for each form that loads but is almost never meant, such as a missing comma.
    /// See [`Warning`]. A `from_*` does so when it ends, for the files that it has read;
    /// [`open`](Self::open) can judge only the text of the root and its overlays.
    pub fn on_warning(mut self, f: impl Fn(&Warning) + Send + Sync + 'static) -> Self {
        self.review.on_warning = Some(Arc::new(f));
        self
    }

    /// Whether a [warning](Self::on_warning) or an [unused key](Self::on_unused) fails the load,
    /// as an [`ErrorKind::Data`](crate::ErrorKind::Data) error. By default they do not.
    ///
    /// ```
    /// let strict = gcl_serde::Options::new().deny_warnings(true);
    /// assert!(strict.from_str::<Vec<u32>>("[2026-01-15]").is_err());
    /// ```
    pub fn deny_warnings(mut self, deny: bool) -> Self {
        self.review.deny_warnings = deny;
        self
    }

    /// How many errors a failed load looks for: see [`Error::all`]. The default is 20. With 1,
    /// it stops at the first.
    pub fn max_errors(mut self, most: usize) -> Self {
        self.most_errors = Some(most.max(1));
        self
    }

    /// Bounds what each load may cost.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.settings.limits = limits;
        self
    }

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
        match str::from_utf8(src) {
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

    fn document(&self, root: Root<'_>) -> Result<Document> {
        let mut load = self.load("", root)?;
        stack::with_room(|| self.review.after_success(&mut load))?;
        Ok(Document::new(load))
    }

    /// Loads the file at `path` when asked to, and again whenever it has changed.
    /// See [`Watcher`].
    pub fn watch(&self, path: impl AsRef<Path>) -> Watcher {
        Watcher::new(self.clone(), path.as_ref().into())
    }

    pub(crate) fn with_override(mut self, layer: Override) -> Self {
        self.overrides.push(layer);
        self
    }

    pub(crate) fn has_overrides(&self) -> bool {
        !self.overrides.is_empty()
    }

    pub(crate) fn files(&self) -> &Files {
        &self.settings.files
    }

    pub(crate) fn source_limit(&self) -> usize {
        self.settings.limits.source_bytes
    }

    pub(crate) fn denies_warnings(&self) -> bool {
        self.review.deny_warnings
    }

    pub(crate) fn with_journal(mut self, journal: Arc<Journal>) -> Self {
        self.settings.files.journal = Some(journal);
        self
    }

    fn fail(&mut self, error: Error) {
        self.failure.get_or_insert(error);
    }

    pub(crate) fn read_all(&self, reader: impl io::Read) -> Result<Vec<u8>> {
        read_limited(reader, self.settings.limits.source_bytes)
            .map_err(|error| Fault::io("read the input", &error).into_bare_error())
    }

    pub(crate) fn read<'de, T: Deserialize<'de>>(
        &self,
        borrowed: &'de str,
        root: Root<'_>,
    ) -> Result<T> {
        stack::with_room(|| {
            let mut load = self.load(borrowed, root)?;
            self.review.prepare(&mut load);
            match load.deserialize() {
                Ok(value) => self.review.after_success(&mut load).map(|()| value),
                Err(error) => {
                    Err(self.review.after_failure(&mut load.store, load.usage.as_ref(), error))
                }
            }
        })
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
                Err(self.review.after_failure(&mut store, None, error))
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
        let root = stack::with_room(|| {
            let root = store.load_root(root)?;
            if self.overrides.is_empty() {
                Ok(root)
            } else {
                store.apply_overrides(root, &self.overrides)
            }
        });
        (store, root)
    }
}

fn with_separator(prefix: &str) -> String {
    let separator = if prefix.is_empty() || prefix.ends_with('_') { "" } else { "_" };
    format!("{prefix}{separator}")
}

/// Shows no values, since they may be secrets.
impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Settings { host, files, allow_getenv, skip_capitalized, limits, .. } = &self.settings;
        f.debug_struct("Options")
            .field("names", &host.keys())
            .field("include_dirs", &files.include_dirs)
            .field("confine_to", &files.confinement)
            .field("allow_getenv", allow_getenv)
            .field("skip_capitalized", skip_capitalized)
            .field("limits", limits)
            .finish_non_exhaustive()
    }
}
