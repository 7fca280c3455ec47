//! Where files come from.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fmt;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use super::windows;

/// Serves files in place of the file system: see [`Options::loader`](crate::Options::loader).
///
/// ```
/// use std::io::{self, Read};
/// use std::path::Path;
///
/// struct Generated;
///
/// impl gcl_serde::Loader for Generated {
///     fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
///         match path.to_str() {
///             Some("cores.gcl") => Ok(Box::new(io::Cursor::new(format!("count = {}", 8)))),
///             _ => Err(io::ErrorKind::NotFound.into()),
///         }
///     }
/// }
///
/// let options = gcl_serde::Options::new().loader(Generated);
/// assert_eq!(options.from_str::<u32>("(include 'cores.gcl').count")?, 8);
/// # Ok::<(), gcl_serde::Error>(())
/// ```
pub trait Loader: Send + Sync {
    /// Opens the file at a path that [`canonicalize`](Self::canonicalize) returned.
    ///
    /// # Errors
    ///
    /// [`io::ErrorKind::NotFound`] lets the search go on to the next include directory.
    /// Any other error ends the load.
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>>;

    /// The one path that stands for all paths to this file or directory. A load reads each
    /// such path once for each directory that it is reached in, and
    /// [`Options::confine_to`](crate::Options::confine_to) tests it.
    ///
    /// The default resolves `.` and `..`, which is enough where there are no links.
    ///
    /// # Errors
    ///
    /// As for [`open`](Self::open).
    fn canonicalize(&self, path: &Path) -> io::Result<PathBuf> {
        Ok(normalize(path))
    }

    /// The names of the files right inside a directory that [`canonicalize`](Self::canonicalize)
    /// returned, in any order. [`Options::overlay_dir`](crate::Options::overlay_dir) asks, and so
    /// does a load that has failed for a missing include, to find the name that was meant.
    ///
    /// # Errors
    ///
    /// [`io::ErrorKind::NotFound`] counts as an empty directory. Any other error fails
    /// `overlay_dir`, and the default gives one.
    fn list_files(&self, directory: &Path) -> io::Result<Vec<OsString>> {
        _ = directory;
        Err(io::Error::new(io::ErrorKind::Unsupported, "the loader has no `list_files`"))
    }
}

/// A [`Loader`] over files held in memory, such as those of [`include_str!`].
///
/// ```
/// use gcl_serde::{MemoryLoader, Options};
///
/// let files = MemoryLoader::new()
///     .file("app.gcl", "port = (include 'lib/defaults.gcl').port + 1")
///     .file("lib/defaults.gcl", "port = 8080");
/// let app = Options::new().loader(files).open("app.gcl")?;
/// assert_eq!(app.get::<u16>("port")?, 8081);
/// # Ok::<(), gcl_serde::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct MemoryLoader {
    files: BTreeMap<PathBuf, Cow<'static, str>>,
}

impl MemoryLoader {
    /// A loader with no files.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a file, or replaces the one at that path.
    pub fn file(mut self, path: impl AsRef<Path>, text: impl Into<Cow<'static, str>>) -> Self {
        self.files.insert(normalize(path.as_ref()), text.into());
        self
    }
}

impl Loader for MemoryLoader {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        let text = self.files.get(path).ok_or(io::ErrorKind::NotFound)?;
        Ok(Box::new(text.as_bytes()))
    }

    fn list_files(&self, directory: &Path) -> io::Result<Vec<OsString>> {
        let mut names = Vec::new();
        for path in self.files.keys() {
            if path.parent() == Some(directory) {
                names.extend(path.file_name().map(OsString::from));
            }
        }
        Ok(names)
    }
}

impl fmt::Debug for MemoryLoader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MemoryLoader").field("files", &self.files.keys()).finish()
    }
}

pub(crate) struct FileSystem;

impl Loader for FileSystem {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        // Opening a pipe waits for a writer, and a device may never end.
        if !fs::metadata(path)?.is_file() {
            return Err(not_a_regular_file());
        }
        Ok(Box::new(File::open(path)?))
    }

    fn canonicalize(&self, path: &Path) -> io::Result<PathBuf> {
        // Windows would open the device to resolve its path.
        if windows::is_device(path) {
            return Err(not_a_regular_file());
        }
        fs::canonicalize(if path.as_os_str().is_empty() { Path::new(".") } else { path })
    }

    fn list_files(&self, directory: &Path) -> io::Result<Vec<OsString>> {
        let mut names = Vec::new();
        for entry in fs::read_dir(directory)? {
            let entry = entry?;
            // A link that leads nowhere stays in the list, so that reading it fails.
            if !entry.path().is_dir() {
                names.push(entry.file_name());
            }
        }
        Ok(names)
    }
}

fn not_a_regular_file() -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, "it is not a regular file")
}

/// Resolves `.` and `..` without asking the file system.
pub(crate) fn normalize(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match (component, normal.components().next_back()) {
            (Component::CurDir, _) | (Component::ParentDir, Some(Component::RootDir)) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => _ = normal.pop(),
            _ => normal.push(component),
        }
    }
    normal
}

/// The path that a part of a URI spells.
pub(crate) fn percent_decoded(text: &str) -> String {
    let mut parts = text.split('%');
    let mut bytes = parts.next().unwrap_or_default().as_bytes().to_vec();
    for part in parts {
        if let Some((digits, rest)) = part.split_at_checked(2)
            && let Ok(byte) = u8::from_str_radix(digits, 16)
        {
            bytes.push(byte);
            bytes.extend(rest.bytes());
        } else {
            bytes.push(b'%');
            bytes.extend(part.bytes());
        }
    }
    String::from_utf8_lossy(&bytes).into()
}
