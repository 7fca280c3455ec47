//! Edits of the text that may mend an error or a warning. `fixes` proposes more, and tries them.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use super::Lint;
use crate::collections::sort_by_key;
use crate::source::{Location, Sources, Span, line_around};

/// What kind of slip a problem shows, for those that have fixes of their own.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Symptom {
    Other,
    UnknownName,
    /// An unknown name that evaluation has not come to.
    UnreachedName,
    UnknownKey,
    /// A key has been declared, and given no value.
    NoValue,
    /// A key reads itself.
    OwnValue,
    AddedTuples,
    AddedToList,
    LoneQuote,
    LacksKeyword(&'static str),
    /// Also if it is denied, and so an error.
    Warning(Lint),
}

impl Symptom {
    pub(crate) fn is_unknown_name(self) -> bool {
        matches!(self, Self::UnknownName | Self::UnreachedName)
    }
}

/// A fix as a [`Fault`](super::Fault) carries it, with spans in place of offsets.
#[derive(Clone)]
pub(super) struct Proposal {
    pub(super) title: String,
    pub(super) meant: Option<String>,
    pub(super) edits: Vec<(Span, String)>,
}

/// Edits of one file that belong together.
#[derive(Clone)]
pub(crate) struct Fix {
    /// What it does, as an entry of a menu: "Add the comma".
    pub(crate) title: String,
    /// For a word that is spelt anew, what it becomes.
    pub(crate) meant: Option<String>,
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

impl Edit {
    pub(crate) fn insert(offset: usize, text: &str) -> Self {
        Self::replace(offset..offset, text)
    }

    #[inline(never)]
    pub(crate) fn replace(range: Range<usize>, text: &str) -> Self {
        Self { range, text: text.into() }
    }

    /// The shortest edit that makes `new` of `old`, which stands at `offset`.
    pub(crate) fn difference(old: &str, new: &str, offset: usize) -> Self {
        let same = |(a, b): (char, char)| (a == b).then_some(a.len_utf8());
        let start: usize = old.chars().zip(new.chars()).map_while(same).sum();
        let (old, new) = (&old[start..], &new[start..]);
        let end: usize = old.chars().rev().zip(new.chars().rev()).map_while(same).sum();
        Self::replace(offset + start..offset + start + old.len() - end, &new[..new.len() - end])
    }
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
        Fix { title: self.title, meant: self.meant, file: source.path().cloned(), edits }.in_order()
    }
}

impl Fix {
    /// Sorts the edits. `None` if two overlap.
    pub(crate) fn in_order(mut self) -> Option<Self> {
        sort_by_key(&mut self.edits, |it| (it.range.start, it.range.end));
        let is_apart = self.edits.windows(2).all(|two| two[0].range.end <= two[1].range.start);
        is_apart.then_some(self)
    }

    pub(crate) fn has_same_edits(&self, other: &Self) -> bool {
        self.file == other.file && self.edits == other.edits
    }

    /// The title as a part of a sentence.
    pub(super) fn advice(&self) -> String {
        let mut characters = self.title.chars();
        characters.next().into_iter().flat_map(char::to_lowercase).chain(characters).collect()
    }

    /// `None` if the edits do not fit `text`.
    pub(crate) fn applied_to(&self, text: &str) -> Option<String> {
        let (mut edited, mut copied) = (String::new(), 0);
        for edit in &self.edits {
            edited += text.get(copied..edit.range.start)?;
            edited += &edit.text;
            copied = edit.range.end;
        }
        Some(edited + text.get(copied..)?)
    }

    /// Where the new text of each edit stands once all are made.
    pub(crate) fn ranges_after(&self) -> impl Iterator<Item = Range<usize>> {
        let (mut added, mut removed) = (0, 0);
        self.edits.iter().map(move |edit| {
            let start = edit.range.start + added - removed;
            added += edit.text.len();
            removed += edit.range.len();
            start..start + edit.text.len()
        })
    }

    /// Where an offset of the edited text was before. All new text was at the start of its edit.
    pub(crate) fn offset_before(&self, offset: usize) -> usize {
        let mut before = offset;
        for (edit, after) in self.edits.iter().zip(self.ranges_after()) {
            if offset < after.start {
                break;
            }
            before = if offset < after.end {
                edit.range.start
            } else {
                edit.range.end + offset - after.end
            };
        }
        before
    }

    /// Whether `place`, in the text `edited`, starts on a line that this fix has changed.
    pub(crate) fn has_edited_line_of(&self, place: &Location, edited: &str) -> bool {
        if place.file() != self.file.as_deref() || !edited.is_char_boundary(place.span().start) {
            return false;
        }
        let line = line_around(edited, place.span().start);
        self.ranges_after().any(|range| range.start <= line.end && line.start <= range.end)
    }

    /// One fix of `text` that makes this one, and then `next` in the result.
    pub(crate) fn followed_by(&self, next: &Self, text: &str) -> Option<Self> {
        if next.file != self.file {
            return None;
        }
        let edited = next.applied_to(&self.applied_to(text)?)?;
        let mut title = self.title.clone();
        if !title.to_lowercase().contains(&next.title.to_lowercase()) {
            title = format!("{title}; {}", next.advice());
        }
        let edits = vec![Edit::difference(text, &edited, 0)];
        Some(Self { title, meant: None, file: self.file.clone(), edits })
    }
}
