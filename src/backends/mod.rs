//! GCL as a source for other configuration crates.

#[cfg(feature = "config")]
pub mod config;
#[cfg(feature = "figment")]
pub mod figment;

use std::fmt;
use std::path::PathBuf;

use serde_core::de::DeserializeOwned;

use crate::{Options, Result};

#[derive(Clone)]
enum FileOrText {
    File(PathBuf),
    Text(String),
}

impl FileOrText {
    fn read<T: DeserializeOwned>(&self, options: &Options) -> Result<T> {
        match self {
            Self::File(path) => options.from_file(path),
            Self::Text(src) => options.from_str(src),
        }
    }
}

/// Shows no text, since it may hold secrets.
impl fmt::Debug for FileOrText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File(path) => f.debug_tuple("File").field(path).finish(),
            Self::Text(_) => f.debug_tuple("Text").finish_non_exhaustive(),
        }
    }
}
