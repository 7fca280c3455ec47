//! What an application decides about a load.

mod layers;
mod load;
mod warnings;

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use serde_core::Serialize;

use crate::analysis::Review;
use crate::eval::{Host, Override, Settings};
use crate::source::{Files, Journal};
use crate::{Error, Limits, Loader, Value, ser};

/// Everything around a load: host values, includes, overrides and limits.
///
/// Each override is one more layer on the file, applied in the order of the calls. Values
/// that are derived from an overridden key follow it. The [guide](crate::manual::guide#stack-layers)
/// has an example, and [the manual](crate::manual::embedding) the rules.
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

    /// Adds a file from memory, such as one of [`include_str!`], beside those on the disk. It can
    /// be the root or an overlay, and any file or string can include it by `name`. It is no layer
    /// until you pass `name` to [`overlay`](Self::overlay).
    ///
    /// For an include, a file beside the includer or in an [`include_dir`](Self::include_dir) comes
    /// first. For the root and an overlay, the embedded file does.
    ///
    /// ```
    /// let options = gcl_serde::Options::new().embed("lib.gcl", "Server = { port = 80 }");
    /// assert_eq!(options.from_str::<u16>("(include 'lib.gcl').Server.port")?, 80);
    /// # Ok::<(), gcl_serde::Error>(())
    /// ```
    pub fn embed(mut self, name: impl Into<PathBuf>, text: impl Into<String>) -> Self {
        self.settings.files.embedded.insert(&name.into(), text.into().into());
        self
    }

    /// Whether files may call `getenv`. By default they may not.
    pub fn allow_getenv(mut self, allow: bool) -> Self {
        self.settings.allow_getenv = allow;
        self
    }

    /// Whether a tuple under a key that starts with a capital counts as private, for files
    /// that name their templates so. By default it does not.
    pub fn skip_capitalized(mut self, skip: bool) -> Self {
        self.settings.skip_capitalized = skip;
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

    pub(crate) fn files(&self) -> &Files {
        &self.settings.files
    }

    pub(crate) fn load_limits(&self) -> &Limits {
        &self.settings.limits
    }

    pub(crate) fn source_limit(&self) -> usize {
        self.settings.limits.source_bytes
    }

    /// A copy that looks in `folders` after those that it has.
    pub(crate) fn with_include_dirs(&self, folders: Vec<PathBuf>) -> Self {
        let mut options = self.clone();
        options.settings.files.include_dirs.extend(folders);
        options
    }

    pub(crate) fn with_journal(mut self, journal: Arc<Journal>) -> Self {
        self.settings.files.journal = Some(journal);
        self
    }

    fn fail(&mut self, error: Error) {
        self.failure.get_or_insert(error);
    }
}

/// Shows no values, since they may be secrets.
impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Settings { host, files, allow_getenv, skip_capitalized, limits, .. } = &self.settings;
        f.debug_struct("Options")
            .field("names", &Vec::from_iter(host.keys()))
            .field("include_dirs", &files.include_dirs)
            .field("confine_to", &files.confinement)
            .field("allow_getenv", allow_getenv)
            .field("skip_capitalized", skip_capitalized)
            .field("limits", limits)
            .finish_non_exhaustive()
    }
}
