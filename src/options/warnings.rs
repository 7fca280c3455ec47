//! What a load does about likely mistakes.

use std::sync::Arc;

use super::Options;
use crate::{Unused, Warning};

impl Options {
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

    pub(crate) fn denies_warnings(&self) -> bool {
        self.review.deny_warnings
    }
}
