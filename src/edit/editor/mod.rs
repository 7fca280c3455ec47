//! Sets and removes values in a file, and leaves the rest of it as it is.

mod open;
mod typed;

use std::collections::HashMap;
use std::fmt;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use serde_core::Serialize;

use super::allow::{FindWarnings, allow_new_warnings};
use super::compare::{Part, Snapshot};
use super::radix::in_radix_of;
use super::set::set;
use super::text::{value_in, with_text};
use super::trial::Trial;
use super::{Action, Draft, Edit, save};
use crate::error::{ErrorKind, Fault};
use crate::syntax::parse_path;
use crate::{Error, Options, Result, Value, Warning, stack};

/// A file whose values are being changed, while its comments, layout and encoding stay.
/// [`Options::edit`] and [`Options::edit_layer`] make one. Needs the feature `edit`.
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
    /// The file as it was opened.
    opened: Draft,
    /// The value of the latest update, by the name of its type.
    last_given: HashMap<&'static str, Snapshot>,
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

impl Editor {
    pub(super) fn new(options: &Options, draft: Draft) -> Result<Self> {
        let draft = Trial::new(options, draft)?.draft;
        Ok(Self {
            options: options.clone(),
            opened: draft.clone(),
            draft,
            last_given: HashMap::new(),
            file: None,
            new_warnings: NewWarnings::Allowed,
        })
    }

    /// For a tool that shows the warnings which an edit brings about, such as a misspelt key.
    pub(crate) fn keeping_new_warnings(self) -> Self {
        Self { new_warnings: NewWarnings::Kept, ..self }
    }

    /// For a tool that makes an edit even if a later layer hides it.
    pub(crate) fn without_later_layers(self) -> Self {
        Self { options: self.options.up_to_edited_file(), ..self }
    }

    /// Gives the key or element at `path` this value, which is data and never an expression.
    /// Tuples are created on the way, and an index one past the end appends. In a list, the
    /// elements that stay move with their comments.
    ///
    /// # Errors
    ///
    /// If `path` is malformed or leads through a scalar, if `value` cannot be serialized, or if
    /// the edit is refused.
    pub fn set(&mut self, path: &str, value: impl Serialize) -> Result<()> {
        let path = parse_path(path).map_err(Fault::into_bare_error)?;
        let value = Snapshot::of(&value)?;
        self.change(Trial::warnings, |options, file| set(options, file, path, value.root()))
    }

    /// As [`set`](Self::set), with text that is typed as [a variable](Options::env_prefix) is: by
    /// the key's schema, or else like the value that it replaces.
    ///
    /// ```
    /// let mut editor = gcl_serde::Options::new().edit_str("zip = '10115'; ports = [80]")?;
    /// editor.set_text("zip", "01067")?;
    /// editor.set_text("ports", "80,443")?;
    /// assert_eq!(editor.text(), "zip = '01067'; ports = [80, 443]");
    /// # Ok::<(), gcl_serde::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As there, and if the text is not of that type.
    pub fn set_text(&mut self, path: &str, text: &str) -> Result<()> {
        let options = with_text(&self.options, path, text, None)?;
        let value =
            stack::with_room(|| value_in(Trial::new(&options, self.draft.clone())?.load, path))?;
        self.set_typed_text(path, text, &value)
    }

    /// `value` is what `text` has been typed as. An integer keeps the radix that it has there.
    pub(crate) fn set_typed_text(&mut self, path: &str, text: &str, value: &Value) -> Result<()> {
        let path = parse_path(path).map_err(Fault::into_bare_error)?;
        self.change(Trial::warnings, |options, file| {
            let path = file.resolve_path(path)?;
            let mut result = set(options, file, path.clone(), Part::untyped(value))?;
            match value.as_i128().and_then(|it| in_radix_of(text.trim(), it)) {
                Some(text) => result.with(options, &[Edit { path, action: Action::Respell(text) }]),
                None => Ok(result),
            }
        })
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

    /// Writes `value` in the place of the `: private` of a member that has nothing else.
    #[cfg(feature = "clap")]
    pub(crate) fn set_and_show(&mut self, path: &str, value: &Value) -> Result<()> {
        let path = parse_path(path).map_err(Fault::into_bare_error)?;
        self.change(Trial::warnings, |options, file| {
            let action = Action::Set(value.clone(), super::Privacy::Lifted);
            let path = file.resolve_path(path)?;
            file.with(options, &[Edit { path, action }])
        })
    }

    /// Keeps the edits of `attempt` only if it gives `Some`.
    #[cfg(feature = "clap")]
    pub(crate) fn undo_unless(&mut self, attempt: impl FnOnce(&mut Self) -> Option<()>) {
        let before = self.draft.clone();
        if attempt(self).is_none() {
            self.draft = before;
        }
    }

    /// The editor's layers, with the edits so far in the one that it has open.
    pub(crate) fn layers(&self) -> Options {
        self.with_edits(&self.options)
    }

    /// `layers` are those of this or another editor of the same overlay.
    pub(crate) fn with_edits(&self, layers: &Options) -> Options {
        layers.with_edited_text(&self.draft.bytes())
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
