//! Adds members and elements in their neighbours' style, and removes them with their comments.

mod insert;
mod remove;
mod reorder;
mod style;

use std::collections::HashSet;
use std::ops::Range;

use super::Splice;
use crate::Value;
use crate::ser::layout::{self, EQUALS, LocalStyle};
use crate::spelling::is_blank;
use crate::syntax::{Block, Bracket, Entry, Kind, LexemeIndex, View, before_on_line};

pub(crate) enum NewEntry {
    Element(Value),
    Member {
        /// As it is to be written, with its backticks and dots.
        key: String,
        /// Code before the value, such as `base.hosts + `.
        prefix: String,
        value: Value,
    },
    /// The whole text of a member without a value.
    Declaration(String),
}

impl NewEntry {
    pub(super) fn on_one_line(&self, style: &LocalStyle) -> String {
        match self {
            Self::Element(value) => style.write_on_one_line(value),
            Self::Member { key, prefix, value } => {
                format!("{key}{EQUALS}{prefix}{}", style.write_on_one_line(value))
            }
            Self::Declaration(text) => text.clone(),
        }
    }
}

/// Works out the splices that change the entries of one block.
#[derive(Clone, Copy)]
pub(crate) struct BlockEditor<'a> {
    pub(crate) view: &'a View<'a>,
    pub(crate) block: &'a Block,
}

/// The nearest entries that stay, on either side of a position in a block.
#[derive(Clone, Copy)]
struct Neighbours<'a> {
    previous: Option<&'a Entry>,
    next: Option<&'a Entry>,
}

impl<'a> BlockEditor<'a> {
    pub(crate) fn append(self, new: &[NewEntry]) -> Vec<Splice> {
        self.change(&HashSet::new(), &[(self.block.entries.len(), new)])
    }

    /// Removes the entries at `removed`, and adds each run of `added` before the entry at its
    /// position. An entry must stay between any two runs.
    pub(crate) fn change(
        self,
        removed: &HashSet<usize>,
        added: &[(usize, &[NewEntry])],
    ) -> Vec<Splice> {
        let entries = &self.block.entries;
        let kept: Vec<usize> = (0..entries.len()).filter(|it| !removed.contains(it)).collect();
        let neighbours = |position| {
            let (before, after) = kept.split_at(kept.partition_point(|&it| it < position));
            Neighbours {
                previous: before.last().map(|&it| &entries[it]),
                next: after.first().map(|&it| &entries[it]),
            }
        };

        let inside = self.view.inside(self.block);
        if kept.is_empty() && self.block.open.is_some() && self.is_one_line(inside.clone()) {
            let new = added.first().map_or(&[][..], |&(_, new)| new);
            let padding = layout::padding(self.bracket(), new.len());
            let text = [padding, &self.on_one_line(new, inside.start), padding].concat();
            return vec![Splice { range: inside, text }];
        }

        let mut splices = Vec::new();
        for &(position, new) in added {
            splices.extend(self.insertion(new, neighbours(position)));
        }
        for &position in removed {
            let neighbours = neighbours(position);
            splices.push(Splice::delete(self.range_to_remove(position, neighbours)));
            if !removed.contains(&(position + 1)) {
                splices.extend(self.separator_between(neighbours));
            }
        }
        splices
    }

    /// A value without a `;` ends only at the next `key =`. If something else comes to follow it,
    /// it needs one.
    fn separator_between(self, neighbours: Neighbours<'_>) -> Option<Splice> {
        let (previous, next) = (neighbours.previous?, neighbours.next?);
        if previous.separator.is_some() || self.equals_of(next).is_some() {
            return None;
        }
        Some(Splice::insert(previous.range.end, layout::separator(self.bracket())))
    }

    /// A file counts as a pair of braces.
    fn bracket(self) -> Bracket {
        self.block.bracket.unwrap_or(Bracket::Curly)
    }

    /// Whether the first entry, or the closing bracket, is on the line of the opening one.
    pub(super) fn is_inline(self) -> bool {
        let inside = self.view.inside(self.block);
        let first = self.block.entries.first().map_or(inside.end, |it| it.range.start);
        self.block.open.is_some() && self.is_one_line(inside.start..first)
    }

    fn equals_of(self, entry: &Entry) -> Option<LexemeIndex> {
        let equals = entry.parts.iter().find(|&&part| self.view.kind_of(part) == Kind::Equals)?;
        Some(self.view.first_lexeme(*equals))
    }

    /// The code of an element, or of a member after its `=`.
    pub(super) fn value_of(self, entry: &Entry) -> Range<usize> {
        let start = match self.equals_of(entry).and_then(|it| self.view.next_code(it)) {
            Some(first) => self.view.range_of(first).start.min(entry.range.end),
            None => entry.range.start,
        };
        start..entry.range.end
    }

    /// Where an entry ends, with its separator and its side comment.
    fn end_of(self, entry: &Entry) -> usize {
        match entry.beside.last().or(entry.separator.as_ref()) {
            Some(&last) => self.view.range_of(last).end,
            None => entry.range.end,
        }
    }

    /// The text before `offset` on its line.
    fn left_of(self, offset: usize) -> &'a str {
        before_on_line(self.view.text, offset)
    }

    /// The text from `offset` to the end of its line.
    fn right_of(self, offset: usize) -> &'a str {
        let rest = &self.view.text[offset..];
        &rest[..rest.find(['\n', '\r']).unwrap_or(rest.len())]
    }

    pub(super) fn starts_line(self, offset: usize) -> bool {
        self.left_of(offset).chars().all(is_blank)
    }

    fn ends_line(self, offset: usize) -> bool {
        self.right_of(offset).chars().all(is_blank)
    }

    /// The blanks at the start of the line that holds `offset`.
    fn margin(self, offset: usize) -> &'a str {
        let left = self.left_of(offset);
        &left[..left.len() - left.trim_start_matches(is_blank).len()]
    }

    fn is_one_line(self, range: Range<usize>) -> bool {
        !self.view.text[range].contains(['\n', '\r'])
    }
}
