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

/// A range of the old text that takes the place of another.
pub(super) struct Move {
    pub(super) from: Range<usize>,
    pub(super) to: Range<usize>,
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
pub(super) fn apply(old: &str, splices: Vec<Splice>, moves: Vec<Move>) -> (String, OffsetMap) {
    // Each splice, with the range that its text is from, if it is a move.
    let mut changes = Vec::new();
    for Move { from, to } in moves {
        changes.push((Splice { range: to, text: old[from.clone()].into() }, Some(from)));
    }
    changes.extend(splices.into_iter().map(|it| (it, None)));
    changes.sort_by_key(|(it, _)| (it.range.start, it.range.end));
    changes.push((Splice::insert(old.len(), ""), None));
    let mut new = String::new();
    let mut kept = Vec::new();
    let mut done = 0;
    for (Splice { range, text }, moved) in changes {
        if done < range.start {
            kept.push((done..range.start, new.len()));
            new += &old[done..range.start];
        }
        if let Some(moved) = moved {
            kept.push((moved, new.len()));
        }
        new += &text;
        done = done.max(range.end);
    }
    kept.sort_by_key(|(range, _)| (range.start, range.end));
    (new, OffsetMap(kept))
}
