//! What a load does about likely mistakes.

use std::sync::Arc;

use super::Options;
use crate::error::{Lint, LintLevel, LintSelector};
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
    /// [`open`](Self::open) can judge only the text of the root and its overlays. Unused keys go to
    /// [`on_unused`](Self::on_unused) instead.
    pub fn on_warning(mut self, f: impl Fn(&Warning) + Send + Sync + 'static) -> Self {
        self.review.on_warning = Some(Arc::new(f));
        self
    }

    /// Whether to [deny](Self::deny_warning) the first nine
    /// [warnings](crate::manual::errors#warnings), among them [unused keys](Self::on_unused). By
    /// default none is denied.
    ///
    /// It never denies a later warning, so that an upgrade stops no application.
    ///
    /// ```
    /// let strict = gcl_serde::Options::new().deny_warnings(true);
    /// assert!(strict.from_str::<Vec<u32>>("[2026-01-15]").is_err());
    /// ```
    pub fn deny_warnings(mut self, deny: bool) -> Self {
        self.settings.lint_levels.deny_warnings = deny;
        self
    }

    /// Has the warning of this [name](Warning::name) fail the load, as an
    /// [`ErrorKind::Data`](crate::ErrorKind::Data) error. `"all"` stands for every warning, also
    /// those of later releases. If the name is unknown, loading fails.
    ///
    /// A warning's own name counts before `"all"`, and that before
    /// [`deny_warnings`](Self::deny_warnings). Of two calls with one name, the later counts.
    ///
    /// ```
    /// let options = gcl_serde::Options::new().deny_warning("all").allow_warning("bare-date");
    /// assert!(options.from_str::<Vec<u32>>("[2026-01-15]").is_ok());
    /// assert!(options.from_str::<Vec<String>>("['${HOME}']").is_err());
    /// ```
    pub fn deny_warning(self, name: &str) -> Self {
        self.with_named_level(name, LintLevel::Deny, "deny_warning")
    }

    /// Has the warning of this name neither reported nor denied. The names and their order are as
    /// for [`deny_warning`](Self::deny_warning).
    pub fn allow_warning(self, name: &str) -> Self {
        self.with_named_level(name, LintLevel::Allow, "allow_warning")
    }

    fn with_named_level(mut self, name: &str, level: LintLevel, method: &str) -> Self {
        match LintSelector::parse(name) {
            Ok(selector) => self.with_level(selector, level),
            Err(error) => {
                self.fail(error.with_supplier(&format!("Options::{method}")));
                self
            }
        }
    }

    pub(crate) fn with_level(mut self, selector: LintSelector, level: LintLevel) -> Self {
        self.settings.lint_levels.set(selector, level);
        self
    }

    pub(crate) fn denies(&self, lint: Lint) -> bool {
        self.settings.lint_levels.denies(lint)
    }
}
