//! Opens a file for changes.

use std::path::{Path, PathBuf};
use std::sync::Mutex;

use super::{Editor, FileOnDisk};
use crate::edit::Draft;
use crate::error::{ErrorKind, Fault, code};
use crate::{Error, Options, Result};

impl Options {
    /// Opens a file for changes that keep its comments. See [`Editor`]. Needs the feature `edit`.
    ///
    /// # Errors
    ///
    /// If the file or an overlay cannot be read, or is not GCL.
    pub fn edit(&self, path: impl AsRef<Path>) -> Result<Editor> {
        let path = path.as_ref();
        let (name, bytes) = Editor::read(self, path)?;
        Editor::new(self, Draft::of_file(&name, &bytes))?.saving_to(path, Some(bytes))
    }

    /// As [`edit`](Self::edit), for text. [`Editor::text`] gives the result. Needs the feature
    /// `edit`.
    ///
    /// # Errors
    ///
    /// If the text or an overlay is not GCL, or an overlay cannot be read.
    pub fn edit_str(&self, src: &str) -> Result<Editor> {
        Editor::new(self, Draft::of_text(src))
    }
}

impl Editor {
    /// The file's name in messages, and its content.
    pub(in crate::edit) fn read(options: &Options, path: &Path) -> Result<(PathBuf, Vec<u8>)> {
        if path.extension().is_some_and(|it| it.eq_ignore_ascii_case("json")) {
            return Err(Error::new(ErrorKind::Io, "a JSON file cannot be edited as GCL"));
        }
        let files = options.files();
        let found = files.find_named(path).map_err(|it| cannot_read(path, &it))?;
        let bytes = files.read(&found, options.source_limit());
        Ok((found.path, bytes.map_err(|it| cannot_read(path, &it))?))
    }

    /// `content` is `None` if the file is missing.
    pub(in crate::edit) fn saving_to(
        mut self,
        path: &Path,
        content: Option<Vec<u8>>,
    ) -> Result<Self> {
        let files = self.options.files();
        if files.loader.is_none() && files.embedded.find(path).is_none() {
            let path = std::path::absolute(path).map_err(|it| cannot_read(path, &it))?;
            self.file = Some(FileOnDisk { path, content: Mutex::new(content) });
        }
        Ok(self)
    }
}

fn cannot_read(path: &Path, error: &std::io::Error) -> Error {
    Fault::io(&format!("read {}", code(&path.to_string_lossy())), error).into_bare_error()
}
