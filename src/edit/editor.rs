//! Sets and removes values in a file, and leaves the rest of it as it is.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use serde_core::Serialize;
use serde_core::de::DeserializeOwned;

use super::allow::{FindWarnings, allow_new_warnings};
use super::set::set;
use super::trial::{NOT_READ_BACK, Trial};
use super::update::Update;
use super::{Action, Draft, Edit, save};
use crate::error::Lint;
use crate::error::{ErrorKind, Fault, code};
use crate::eval::Override;
use crate::syntax::{PathStep, parse_path};
use crate::{Error, Options, Result, Value, Warning, from_value, stack, to_value};

/// A file whose values are being changed, while its comments, layout and encoding stay.
/// [`Options::edit`] makes one.
///
/// A key that is inherited or included gets an override at its own place, so no template and no
/// other file changes. Each edit is tried under the options, with their overrides. If it would
/// break a schema or an assertion, or not read back as asked, it fails and changes nothing.
/// A file that was [formatted](crate::format) stays formatted, and none gains a warning.
///
/// ```
/// let source = "
/// Service : private = { port = 80; pool = { max = 8 } };
/// web = Service { port = 8080 }; # behind the proxy
/// ";
/// let mut editor = gcl_serde::Options::new().edit_str(source)?;
/// editor.set("web.pool.max", 32)?;
/// editor.remove("web.port")?;
/// assert!(editor.text().ends_with("web = Service { pool.max = 32 }; # behind the proxy\n"));
/// # Ok::<(), gcl_serde::Error>(())
/// ```
pub struct Editor {
    options: Options,
    draft: Draft,
    /// `None` for text from a string or a loader, which cannot be saved.
    file: Option<FileOnDisk>,
    new_warnings: NewWarnings,
}

struct FileOnDisk {
    path: PathBuf,
    /// What it held when it was last read or saved. `None` if it was missing.
    content: Mutex<Option<Vec<u8>>>,
}

/// What becomes of a warning that an edit brings about.
#[derive(Clone, Copy, PartialEq, Eq)]
enum NewWarnings {
    /// It gets a comment that allows it, since a program has asked for exactly this data.
    Allowed,
    /// It stays, for the person who typed the edit to see.
    Kept,
}

impl Options {
    /// Opens a file for changes that keep its comments. See [`Editor`].
    ///
    /// # Errors
    ///
    /// If the file or an overlay cannot be read, or is not GCL.
    pub fn edit(&self, path: impl AsRef<Path>) -> Result<Editor> {
        let path = path.as_ref();
        let files = self.files();
        let cannot_read = |error| {
            Fault::io(&format!("read {}", code(&path.to_string_lossy())), &error).into_bare_error()
        };
        let found = files.find(path).map_err(cannot_read)?;
        if path.extension().is_some_and(|it| it.eq_ignore_ascii_case("json")) {
            return Err(Error::new(ErrorKind::Io, "a JSON file cannot be edited as GCL"));
        }
        let bytes = files.read(&found, self.source_limit()).map_err(cannot_read)?;
        let draft = Draft::of_file(&found.path, &bytes);
        let mut editor = Editor::new(self, draft)?;
        if files.loader.is_none() {
            let path = std::path::absolute(path).map_err(cannot_read)?;
            editor.file = Some(FileOnDisk { path, content: Mutex::new(Some(bytes)) });
        }
        Ok(editor)
    }

    /// As [`edit`](Self::edit), for text. [`Editor::text`] gives the result.
    ///
    /// # Errors
    ///
    /// If the text or an overlay is not GCL, or an overlay cannot be read.
    pub fn edit_str(&self, src: &str) -> Result<Editor> {
        Editor::new(self, Draft::of_text(src))
    }
}

impl Editor {
    fn new(options: &Options, draft: Draft) -> Result<Self> {
        let draft = Trial::new(options, draft)?.draft;
        Ok(Self { options: options.clone(), draft, file: None, new_warnings: NewWarnings::Allowed })
    }

    /// For a tool that shows the warnings which an edit brings about, such as a misspelt key.
    pub(crate) fn keeping_new_warnings(self) -> Self {
        Self { new_warnings: NewWarnings::Kept, ..self }
    }

    /// Gives the key or element at `path` this value, which is data and never an expression.
    /// Tuples are created on the way, and an index one past the end appends.
    ///
    /// # Errors
    ///
    /// If `path` is malformed or leads through a scalar, if `value` cannot be serialized, or if
    /// the edit is refused.
    pub fn set(&mut self, path: &str, value: impl Serialize) -> Result<()> {
        let path = parse_path(path).map_err(Fault::into_bare_error)?;
        let value = to_value(&value)?;
        self.change(Trial::warnings, |options, file| set(options, file, path, &value))
    }

    /// As `set`, with text that takes its type from the file, as that of a variable does.
    pub(crate) fn set_text(&mut self, path: &str, text: &str) -> Result<()> {
        let path = parse_path(path).map_err(Fault::into_bare_error)?;
        let value = stack::with_room(|| self.value_of_text(path.clone(), text))?;
        self.change(Trial::warnings, |options, file| set(options, file, path, &value))
    }

    /// Loads the file with `text` as an override, and reads what has become of it.
    fn value_of_text(&self, path: Vec<PathStep>, text: &str) -> Result<Value> {
        let as_override = Override::Text {
            path: path.clone(),
            text: text.into(),
            supplier: crate::eval::TextSupplier::CommandLine,
        };
        let options = self.options.clone().with_override(as_override);
        let mut trial = Trial::new(&options, self.draft.clone())?;
        let path = trial.resolve_path(path)?;
        trial.require_path(&path)?;
        trial.value(&path).unwrap_or_else(|| Err(trial.error_at(&path, NOT_READ_BACK)))
    }

    /// Removes the member or element that is written at `path`, with its own comments. If it was
    /// an override, the value below it shows again.
    ///
    /// # Errors
    ///
    /// If nothing is written there, if an expression uses the key, or if the edit is refused.
    pub fn remove(&mut self, path: &str) -> Result<()> {
        let path = parse_path(path).map_err(Fault::into_bare_error)?;
        self.change(Trial::warnings, |options, file| {
            let path = file.resolve_path(path)?;
            let removal = Edit { path: path.clone(), action: Action::Remove };
            let mut result = file.with(options, &[removal])?;
            if result.draft.text() != file.draft.text() {
                return Ok(result);
            }
            if let Some(refusal) = result.refused_removals.pop() {
                return Err(refusal);
            }
            file.require_path(&path)?;
            let message =
                "it cannot be removed, since it is not written at that path, but comes from here";
            Err(file.error_at(&path, message))
        })
    }

    /// Writes what differs between `value` and a `T` that is loaded from the file. So defaults
    /// are not spelt out, expressions stay, and what is derived from a changed value follows it.
    ///
    /// ```
    /// #[derive(serde::Serialize, serde::Deserialize)]
    /// struct Server {
    ///     port: u16,
    ///     url: String,
    ///     #[serde(default)]
    ///     verbose: bool,
    /// }
    ///
    /// let source = "port = 80; url = fmt 'http://web:{port}'";
    /// let mut server: Server = gcl_serde::from_str(source)?;
    /// server.port = 81;
    /// let mut editor = gcl_serde::Options::new().edit_str(source)?;
    /// editor.update(&server)?;
    /// assert_eq!(editor.text(), "port = 81; url = fmt 'http://web:{port}'");
    /// # Ok::<(), gcl_serde::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the file does not load as a `T`, if `value` cannot be serialized, or if the edit is
    /// refused.
    pub fn update<T: Serialize + DeserializeOwned>(&mut self, value: &T) -> Result<()> {
        let goal = to_value(value)?;
        let refilled = || to_value(&from_value::<T>(goal.clone()).ok()?).ok();
        // An unused key is a warning only where warnings are denied.
        let find_warnings: FindWarnings = if self.options.denies(Lint::UnusedKey) {
            Trial::warnings_for::<T>
        } else {
            Trial::warnings
        };
        self.change(find_warnings, |options, file| {
            Update { options, goal: &goal, read: Trial::typed::<T>, refilled: &refilled }.of(file)
        })
    }

    /// Every edit goes through here. The draft changes only if all steps succeed.
    fn change(
        &mut self,
        find_warnings: FindWarnings,
        edit: impl FnOnce(&Options, &mut Trial) -> Result<Trial>,
    ) -> Result<()> {
        self.draft = stack::with_room(|| {
            let mut before = Trial::new(&self.options, self.draft.clone())?;
            let after = edit(&self.options, &mut before)?;
            self.finish(before, after, find_warnings)
        })?;
        Ok(())
    }

    /// Refuses `after` if it has a new error. Otherwise it is formatted if `before` was, and its
    /// new warnings are allowed.
    fn finish(&self, mut before: Trial, mut after: Trial, find: FindWarnings) -> Result<Draft> {
        if after.draft.text() == before.draft.text() {
            return Ok(after.draft);
        }
        after.require_no_new_errors(&mut before)?;
        if before.draft.is_formatted(before.limits()) {
            let formatted = after.draft.formatted(after.limits())?;
            if formatted.text() != after.draft.text() {
                after = Trial::new(&self.options, formatted)?;
            }
        }
        if self.new_warnings == NewWarnings::Kept {
            return Ok(after.draft);
        }
        let allowed = allow_new_warnings(&self.options, Some(&mut before), after, find)?;
        let denied = allowed.remaining.into_iter().filter(|it| self.options.denies(it.lint()));
        let mut remaining = denied.map(Warning::denied);
        match remaining.next() {
            Some(first) => Err(first.with_more(remaining)),
            None => Ok(allowed.draft),
        }
    }

    /// The file's text, with the edits so far.
    pub fn text(&self) -> &str {
        self.draft.text()
    }

    /// Replaces the file at once, in its own encoding. Its owner, its permissions and the links to
    /// it stay, and on Unix its extended attributes, which hold Linux's ACLs.
    ///
    /// # Errors
    ///
    /// If the file has changed since it was read or last saved, or cannot be written, or if the
    /// text came from a string or a [`Loader`](crate::Loader). The file is then as it was.
    pub fn save(&self) -> Result<()> {
        let Some(file) = &self.file else {
            let message = "cannot save text that did not come from the file system";
            return Err(Error::new(ErrorKind::Io, message));
        };
        let mut content = file.content.lock().unwrap_or_else(PoisonError::into_inner);
        let new = self.draft.bytes();
        save(&file.path, content.as_deref(), &new)?;
        *content = Some(new);
        Ok(())
    }
}

/// Shows no text, since that may hold secrets.
impl fmt::Debug for Editor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Editor").field("file", &self.draft.name()).finish_non_exhaustive()
    }
}
