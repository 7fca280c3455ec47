//! Sets and removes values in a file, and leaves the rest of it as it is.

use std::collections::HashSet;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use serde_core::Serialize;
use serde_core::de::DeserializeOwned;

use super::difference::Difference;
use super::trial::{NOT_READ_BACK, Trial};
use super::update::Update;
use super::{Action, Draft, Edit, Privacy, save};
use crate::error::{ErrorKind, Fault, code};
use crate::eval::Override;
use crate::syntax::{PathStep, parse_path};
use crate::{Error, Map, Options, Result, Value, from_value, stack, to_value};

/// A file whose values are being changed, while its comments, layout and encoding stay.
/// [`Options::edit`] makes one.
///
/// A key that is inherited or included gets an override at its own place, so no template and no
/// other file changes. Each edit is tried under the options, with their overrides. If it would
/// break a schema or an assertion, or not read back as asked, it fails and changes nothing.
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
    /// Where to save, and what that file held when it was last read or saved.
    home: Option<(PathBuf, Mutex<Vec<u8>>)>,
}

impl Options {
    /// Opens a file for changes that keep its comments. See [`Editor`].
    ///
    /// # Errors
    ///
    /// If the file or an overlay cannot be read, or is not GCL.
    pub fn edit(&self, path: impl AsRef<Path>) -> Result<Editor> {
        let (path, files) = (path.as_ref(), self.files());
        let cannot = |error| {
            Fault::io(&format!("read {}", code(&path.to_string_lossy())), &error).into_bare_error()
        };
        let found = files.find(path).map_err(cannot)?;
        if path.extension().is_some_and(|it| it.eq_ignore_ascii_case("json")) {
            return Err(Error::new(ErrorKind::Io, "a JSON file cannot be edited as GCL"));
        }
        let bytes = files.read(&found, self.source_limit()).map_err(cannot)?;
        let draft = Draft::of_file(&found.path, &bytes);
        let home = std::path::absolute(path).ok().filter(|_| files.loader.is_none());
        Editor::new(self, draft, home.map(|path| (path, Mutex::new(bytes))))
    }

    /// As [`edit`](Self::edit), for text. [`Editor::text`] gives the result.
    ///
    /// # Errors
    ///
    /// As there.
    pub fn edit_str(&self, src: &str) -> Result<Editor> {
        Editor::new(self, Draft::of_text(src), None)
    }
}

impl Editor {
    fn new(
        options: &Options,
        draft: Draft,
        home: Option<(PathBuf, Mutex<Vec<u8>>)>,
    ) -> Result<Self> {
        let draft = Trial::new(options, draft)?.draft;
        Ok(Self { options: options.clone(), draft, home })
    }

    /// Gives the key or element at `path` this value, which is data and never an expression.
    /// Tuples are created on the way, and an index one past the end appends.
    ///
    /// # Errors
    ///
    /// If `path` is malformed or leads through a scalar, if `value` cannot be serialized, or if
    /// the edit is refused.
    pub fn set(&mut self, path: &str, value: impl Serialize) -> Result<()> {
        self.set_value(parse_path(path).map_err(Fault::into_bare_error)?, to_value(&value)?)
    }

    /// As `set`, with text that is typed as a variable is.
    pub(crate) fn set_text(&mut self, path: &str, text: &str) -> Result<()> {
        let path = parse_path(path).map_err(Fault::into_bare_error)?;
        let typing = self
            .options
            .clone()
            .with_override(Override::Text { path: path.clone(), text: text.into() });
        let value = stack::with_room(|| {
            let mut typed = Trial::new(&typing, self.draft.clone())?;
            let path = typed.resolved(path.clone())?;
            let missing = |typed: &mut Trial| {
                typed.absence(&path).unwrap_or_else(|| typed.complaint(&path, NOT_READ_BACK))
            };
            typed.value(&path).unwrap_or_else(|| Err(missing(&mut typed)))
        })?;
        self.set_value(path, value)
    }

    fn set_value(&mut self, path: Vec<PathStep>, value: Value) -> Result<()> {
        self.change(|options, file| {
            let path = file.resolved(path)?;
            let failed = HashSet::new();
            let fewest = file.value(&path).and_then(Result::ok).map(|old| {
                Difference::new(file, &failed, &|_| false).at_path(path.clone(), &old, &value).edits
            });
            // An override may give the value already, and the file still needs it.
            let fewest = fewest.filter(|_| !options.has_overrides());
            let result = fewest.and_then(|edits| file.with(options, &edits).ok());
            if let Some(result) = result.and_then(|mut it| it.holds(&path, &value).then_some(it)) {
                return Ok(result);
            }
            let edits = whole(file, &path, &value);
            let mut result = file.with(options, &edits)?;
            match result.value(&path) {
                Some(Ok(read)) if read == value => Ok(result),
                Some(Err(error)) => Err(error),
                _ => result
                    .require_no_worse_than(file)
                    .and(Err(result.complaint(&path, NOT_READ_BACK))),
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
        self.change(|options, file| {
            let path = file.resolved(path)?;
            let mut result = file.with(options, &[Edit { path: path.clone(), action: Action::Remove }])?;
            if result.draft.text() != file.draft.text() {
                return Ok(result);
            }
            let reason = result.refusals.pop().or_else(|| file.absence(&path));
            Err(reason.unwrap_or_else(|| file.complaint(&path, "it cannot be removed, since it is not written at that path, but comes from here")))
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
    /// If the file does not load as a `T`, if `value` cannot be serialized, or if the edit is refused.
    pub fn update<T: Serialize + DeserializeOwned>(&mut self, value: &T) -> Result<()> {
        let goal = to_value(value)?;
        let refilled = || to_value(&from_value::<T>(goal.clone()).ok()?).ok();
        self.change(|options, file| {
            Update { options, goal: &goal, read: Trial::typed::<T>, refilled: &refilled }.of(file)
        })
    }

    fn change(&mut self, edit: impl FnOnce(&Options, &mut Trial) -> Result<Trial>) -> Result<()> {
        self.draft = stack::with_room(|| {
            let mut file = Trial::new(&self.options, self.draft.clone())?;
            let mut result = edit(&self.options, &mut file)?;
            result.require_no_worse_than(&mut file).map(|()| result.draft)
        })?;
        Ok(())
    }

    /// The file's text, with the edits so far.
    pub fn text(&self) -> &str {
        self.draft.text()
    }

    /// Replaces the file at once, in its own encoding. Its permissions and the links to it stay.
    ///
    /// # Errors
    ///
    /// If the file has changed since it was read or last saved, or cannot be written, or if the
    /// text came from a string or a [`Loader`](crate::Loader). The file is then as it was.
    pub fn save(&self) -> Result<()> {
        let Some((path, known)) = &self.home else {
            return Err(Error::new(
                ErrorKind::Io,
                "cannot save text that did not come from the file system",
            ));
        };
        let (mut known, new) =
            (known.lock().unwrap_or_else(PoisonError::into_inner), self.draft.bytes());
        save(path, &known, &new).map(|()| *known = new)
    }
}

/// Shows no text, since that may hold secrets.
impl fmt::Debug for Editor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Editor").field("file", &self.draft.name()).finish_non_exhaustive()
    }
}

/// Writes all of `value`.
fn whole(file: &mut Trial, path: &[PathStep], value: &Value) -> Vec<Edit> {
    let is_past_end = |depth: &usize| matches!(path[*depth], PathStep::Index(index) if file.length(&path[..*depth]) == Some(index));
    let appended = (0..path.len()).find(is_past_end).and_then(|depth| {
        let element =
            path[depth + 1..].iter().rev().try_fold(value.clone(), |inner, step| match step {
                PathStep::Key(name) => Some(Value::Tuple(Map::from_iter([(name.clone(), inner)]))),
                PathStep::Index(_) => None,
            })?;
        // Only the new element is written.
        let old_length = file.length(&path[..depth])?;
        let whole = std::iter::repeat_n(Value::Null, old_length).chain([element]).collect();
        Some(Edit {
            path: path[..depth].into(),
            action: Action::Resize { whole, start: old_length, end: 0, old_length },
        })
    });
    match (appended, value) {
        (Some(edit), _) => vec![edit],
        // The root has no braces to replace.
        (None, Value::Tuple(new))
            if path.is_empty()
                && let Some(Ok(Value::Tuple(old))) = file.value(path) =>
        {
            let removed =
                old.into_keys().filter(|it| !new.contains_key(it)).map(|it| (it, Action::Remove));
            let set = new
                .iter()
                .map(|(name, value)| (name.clone(), Action::Set(value.clone(), Privacy::Kept)));
            removed
                .chain(set)
                .map(|(name, action)| Edit { path: vec![PathStep::Key(name)], action })
                .collect()
        }
        (None, _) => {
            vec![Edit { path: path.into(), action: Action::Set(value.clone(), Privacy::Kept) }]
        }
    }
}
