//! Edits of the text that may mend an error or a warning.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use crate::source::{Sources, Span};

/// A fix as a [`Fault`](super::Fault) carries it, with spans in place of offsets.
#[derive(Clone)]
pub(super) struct Proposal {
    pub(super) title: String,
    pub(super) question: Option<String>,
    pub(super) edits: Vec<(Span, String)>,
}

/// Edits of one file that belong together.
#[derive(Clone)]
pub(crate) struct Fix {
    /// What it does, as an entry of a menu: "Add the comma".
    pub(crate) title: String,
    /// For a name that is spelt anew, the "did you mean" that goes with it.
    #[expect(dead_code, reason = "only the trial of a fix needs it")]
    pub(crate) question: Option<String>,
    /// `None` for a string or a reader.
    pub(crate) file: Option<Arc<Path>>,
    /// In order, and none overlaps another.
    pub(crate) edits: Vec<Edit>,
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Edit {
    /// In bytes of the file's text. It is empty for an insertion.
    pub(crate) range: Range<usize>,
    pub(crate) text: String,
}

impl Proposal {
    /// `None` unless all edits are in one file.
    pub(super) fn into_fix(self, sources: &Sources<'_>) -> Option<Fix> {
        let first = self.edits.first()?.0;
        let source = sources.source_of(first)?;
        let mut edits = Vec::new();
        for (span, text) in self.edits {
            if !source.span.contains(span) {
                return None;
            }
            edits.push(Edit { range: sources.location(span)?.span(), text });
        }
        Fix { title: self.title, question: self.question, file: source.path().cloned(), edits }
            .in_order()
    }
}

impl Fix {
    /// Sorts the edits. `None` if two overlap.
    pub(crate) fn in_order(mut self) -> Option<Self> {
        self.edits.sort_by_cached_key(|it| Span::new(it.range.start, it.range.end).rank());
        let is_apart = self.edits.windows(2).all(|two| two[0].range.end <= two[1].range.start);
        is_apart.then_some(self)
    }
}
