//! The edits that take a value of the application's own type.

use std::any::type_name;

use serde_core::Serialize;
use serde_core::de::DeserializeOwned;

use super::Editor;
use crate::edit::Draft;
use crate::edit::allow::FindWarnings;
use crate::edit::compare::Snapshot;
use crate::edit::trial::Trial;
use crate::edit::update::{Read, path_in_file, update};
use crate::error::Lint;
use crate::syntax::PathStep;
use crate::{Result, stack};

/// All that an update needs of the application's type, so that the rest is not generic.
struct AppType {
    name: &'static str,
    read: Read,
    warnings: FindWarnings,
}

impl AppType {
    fn of<T: Serialize + DeserializeOwned>() -> Self {
        Self { name: type_name::<T>(), read: Trial::typed::<T>, warnings: Trial::warnings_for::<T> }
    }
}

impl Editor {
    /// Writes what differs between `old`, which was loaded from this file, and `new`. So defaults
    /// are not spelt out, expressions stay, and what is derived from a changed value follows it.
    ///
    /// An element or a renamed entry moves with its comments, its expressions and the keys that `T`
    /// does not write. Text from a variable, an overlay or another file is not copied into this
    /// one. [The manual](crate::manual::editing) has the rules.
    ///
    /// ```
    /// #[derive(Clone, serde::Serialize, serde::Deserialize)]
    /// struct Server {
    ///     port: u16,
    ///     url: String,
    ///     #[serde(default)]
    ///     verbose: bool,
    /// }
    ///
    /// let source = "port = 80; url = fmt 'http://web:{port}'";
    /// let old: Server = gcl_serde::from_str(source)?;
    /// let new = Server { port: 81, ..old.clone() };
    /// let mut editor = gcl_serde::Options::new().edit_str(source)?;
    /// editor.update_from(&old, &new)?;
    /// assert_eq!(editor.text(), "port = 81; url = fmt 'http://web:{port}'");
    /// # Ok::<(), gcl_serde::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the file does not load as a `T`, if a value cannot be serialized, or if the edit is
    /// refused: it would not read back, it would copy what may be a secret, or it is unclear which
    /// element is which. The text is then as it was.
    pub fn update_from<T: Serialize + DeserializeOwned>(&mut self, old: &T, new: &T) -> Result<()> {
        let (old, new) = (Snapshot::of(old)?, Snapshot::of(new)?);
        self.update_as(&AppType::of::<T>(), Some(old), new)
    }

    /// As [`update_from`](Self::update_from), from the value that this editor was last given, or
    /// else from the `T` that the file loaded as when it was opened.
    ///
    /// The editor must have the options that `value` was loaded with. Otherwise it takes what they
    /// have supplied for the caller's changes, and writes it.
    ///
    /// # Errors
    ///
    /// As there.
    pub fn update<T: Serialize + DeserializeOwned>(&mut self, value: &T) -> Result<()> {
        self.update_as(&AppType::of::<T>(), None, Snapshot::of(value)?)
    }

    /// `path`, with each of `T`'s fields under the name that the file has for it. `None` if the
    /// file does not load as a `T`.
    pub(crate) fn path_in_file<T: Serialize + DeserializeOwned>(
        &self,
        path: &[PathStep],
    ) -> Option<Vec<PathStep>> {
        stack::with_room(|| {
            let mut file = Trial::new(&self.options, self.draft.clone()).ok()?;
            path_in_file(&self.options, &mut file, Trial::typed::<T>, path).ok()
        })
    }

    fn update_as(&mut self, app: &AppType, old: Option<Snapshot>, new: Snapshot) -> Result<()> {
        let old = match old.or_else(|| self.last_given.get(app.name).cloned()) {
            Some(old) => old,
            None => stack::with_room(|| self.as_opened(app.read))?,
        };
        if old.root().value != new.root().value {
            // An unused key is a warning only where warnings are denied.
            let find =
                if self.options.denies(Lint::UnusedKey) { app.warnings } else { Trial::warnings };
            self.change(find, |options, file| {
                update(options, file, app.read, [old.root(), new.root()])
            })?;
        }
        self.last_given.insert(app.name, new);
        Ok(())
    }

    /// A file that did not load then may have been mended since.
    fn as_opened(&self, read: Read) -> Result<Snapshot> {
        let load = |draft: &Draft| read(&mut Trial::new(&self.options, draft.clone())?);
        load(&self.opened).or_else(|_| load(&self.draft))
    }
}
