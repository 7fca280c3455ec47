//! A place in a file, as the public API has it.

use std::fmt;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use crate::spelling::printable;

/// A place in a file. It displays as `file:line:column`, or `line:column` for a string.
///
/// ```
/// let source = "name = 'é';\nsize = 1 / 0";
/// let error = gcl_serde::from_str::<gcl_serde::Value>(source).unwrap_err();
/// let location = error.location().unwrap();
/// assert_eq!((location.line(), location.column()), (2, 8));
/// assert_eq!(&source[location.span()], "1 / 0");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Location {
    file: Option<Arc<Path>>,
    line: usize,
    column: usize,
    span: Range<usize>,
}

impl Location {
    pub(crate) fn new(
        file: Option<Arc<Path>>,
        line: usize,
        column: usize,
        span: Range<usize>,
    ) -> Self {
        Self { file, line, column, span }
    }

    /// The file, or `None` for a string or a reader.
    pub fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    /// The line, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column in characters, from 1.
    pub fn column(&self) -> usize {
        self.column
    }

    /// The byte range in the file. For a file in another encoding, it counts in the text
    /// as UTF-8.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.file {
            write!(f, "{}:", printable(&file.to_string_lossy(), 400))?;
        }
        write!(f, "{}:{}", self.line, self.column)
    }
}
