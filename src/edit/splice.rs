//! Changes to a text, each of which replaces one range.

use std::ops::Range;

/// New text for a range of the old.
#[derive(Clone)]
pub(crate) struct Splice {
    pub(crate) range: Range<usize>,
    pub(crate) text: String,
}

impl Splice {
    pub(crate) fn insert(at: usize, text: impl Into<String>) -> Self {
        Self { range: at..at, text: text.into() }
    }

    pub(crate) fn delete(range: Range<usize>) -> Self {
        Self { range, text: String::new() }
    }
}

/// Where the old text has gone: each range that was kept, and its new start.
pub(super) struct OffsetMap(Vec<(Range<usize>, usize)>);

impl OffsetMap {
    /// `None` if the character at `old` was removed.
    pub(super) fn new_offset(&self, old: usize) -> Option<usize> {
        let (kept, new_start) = self.0.get(self.0.partition_point(|(kept, _)| kept.end <= old))?;
        Some(new_start + old.checked_sub(kept.start)?)
    }
}

/// Ranges may overlap, and then all of them are removed. Insertions at one place keep their order.
pub(super) fn apply(old: &str, mut splices: Vec<Splice>) -> (String, OffsetMap) {
    splices.sort_by_key(|it| (it.range.start, it.range.end));
    splices.push(Splice::insert(old.len(), ""));
    let mut new = String::new();
    let mut kept = Vec::new();
    let mut done = 0;
    for Splice { range, text } in splices {
        if done < range.start {
            kept.push((done..range.start, new.len()));
            new += &old[done..range.start];
        }
        new += &text;
        done = done.max(range.end);
    }
    (new, OffsetMap(kept))
}
