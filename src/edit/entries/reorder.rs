//! Lets the elements of a list trade places, each with its own comments.

use std::ops::Range;

use super::BlockEditor;
use crate::edit::Splice;
use crate::edit::splice::Move;
use crate::syntax::Entry;

impl BlockEditor<'_> {
    /// Puts the entry at `from` in the place of the one at `to`. Separators and blank lines stay
    /// where they are. Returns the moves, and the line ends that the comments need there.
    pub(in crate::edit) fn move_entry(self, from: usize, to: usize) -> ([Move; 2], Vec<Splice>) {
        let (source, target) = (&self.block.entries[from], &self.block.entries[to]);
        let code = Move { from: self.with_comments_above(from), to: self.with_comments_above(to) };
        let beside = Move { from: self.side_comment(source), to: self.side_comment(target) };

        let new_line = || [self.view.line_end(), self.margin(target.range.start)].concat();
        let mut line_ends = Vec::new();
        if code.from.start < source.range.start && !self.starts_line(code.to.start) {
            line_ends.push(Splice::insert(code.to.start, new_line()));
        }
        if !beside.from.is_empty() && !self.ends_line(beside.to.end) {
            line_ends.push(Splice::insert(beside.to.end, new_line()));
        }
        ([code, beside], line_ends)
    }

    fn with_comments_above(self, position: usize) -> Range<usize> {
        self.start_with_own_comments(position)..self.block.entries[position].range.end
    }

    /// With the blanks before it. Without one, this is the empty range where one would go.
    fn side_comment(self, entry: &Entry) -> Range<usize> {
        let start = entry.separator.map_or(entry.range.end, |it| self.view.range_of(it).end);
        start..self.end_of(entry)
    }
}
