//! The places in one file where the key or variable at the cursor is written.

use std::ops::Range;
use std::path::Path;

use super::Workspace;
use super::references::Reach;
use crate::check::Buffers;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Access {
    Declaration,
    Read,
}

impl Workspace {
    /// In the order of the text. It reads no file but those that `file` loads.
    pub(crate) fn highlights(&self, file: &Path, offset: usize) -> Vec<(Range<usize>, Access)> {
        let Some(references) = self.find_references(file, offset, Reach::OwnLoad) else {
            return Vec::new();
        };
        let own = Buffers::identity(file);
        let mut highlights = Vec::new();
        for (at, is_declaration) in references.places() {
            if at.file == own {
                let access = if is_declaration { Access::Declaration } else { Access::Read };
                highlights.push((at.range.clone(), access));
            }
        }
        highlights
    }
}
