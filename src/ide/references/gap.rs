//! Why a search may have missed some uses.

use std::fmt;
use std::path::{Path, PathBuf};

/// From the least severe.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum SearchGap {
    /// In the file that was asked about.
    OwnSyntaxError(PathBuf),
    SyntaxError(PathBuf),
    /// Such as an `#:overlay` or a `#:schema` that leads nowhere.
    Directive(PathBuf),
    /// A file or a folder.
    Unreadable(PathBuf),
    Limit(PathBuf),
    Time,
    Cancelled,
}

impl fmt::Display for SearchGap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |path: &Path| path.file_name().unwrap_or_default().display().to_string();
        let reason = match self {
            Self::OwnSyntaxError(file) | Self::SyntaxError(file) => {
                format!("{} has a syntax error", name(file))
            }
            Self::Directive(file) => format!("a `#:` line of {} cannot be followed", name(file)),
            Self::Unreadable(path) => format!("{} cannot be read", name(path)),
            Self::Limit(file) => format!("{} takes too long to evaluate", name(file)),
            Self::Time => "searching all files takes too long".into(),
            Self::Cancelled => "the search was cancelled".into(),
        };
        write!(f, "not all uses can be found: {reason}")
    }
}
