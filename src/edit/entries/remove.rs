//! How much text goes with an entry that is removed.

use std::ops::Range;

use super::{BlockEditor, Neighbours};
use crate::spelling::is_blank;
use crate::syntax::is_no_format;

impl BlockEditor<'_> {
    pub(super) fn range_to_remove(
        self,
        position: usize,
        neighbours: Neighbours<'_>,
    ) -> Range<usize> {
        let entry = &self.block.entries[position];
        let (start, end) = (entry.range.start, self.end_of(entry));
        if let Some(next) = neighbours.next
            && self.is_one_line(end..next.range.start)
        {
            return start..next.range.start;
        }
        // A side comment stays here, since it is also beside the previous entry.
        if let Some(previous) = neighbours.previous
            && self.is_one_line(previous.range.end..start)
        {
            return match entry.separator {
                Some(separator) => self.end_of(previous)..self.view.range_of(separator).end,
                None if neighbours.next.is_none() => previous.range.end..entry.range.end,
                None => self.end_of(previous)..entry.range.end,
            };
        }
        if !self.ends_line(end) {
            return start..end;
        }
        if !self.starts_line(start) {
            return self.view.text[..start].trim_end_matches(is_blank).len()..end;
        }
        let start = self.start_with_own_comments(position);
        self.with_spare_blank_line(self.start_of_line(start)..self.start_of_next_line(end))
    }

    fn start_of_line(self, offset: usize) -> usize {
        offset - self.left_of(offset).len()
    }

    fn start_of_next_line(self, offset: usize) -> usize {
        let end = offset + self.right_of(offset).len();
        match self.view.text.as_bytes()[end..] {
            [] => end,
            [b'\r', b'\n', ..] => end + 2,
            _ => end + 1,
        }
    }

    /// An entry's own comments are those right above it, up to a blank line or a `#:` directive.
    /// Those that open the file are its header, unless they plainly speak of the entry.
    pub(in crate::edit) fn start_with_own_comments(self, position: usize) -> usize {
        let entry = &self.block.entries[position];
        let touches_next_line = |&comment: &_| self.view.line_ends_after(comment) < 2;
        let is_header =
            self.block.open.is_none() && position == 0 && entry.above.iter().all(touches_next_line);
        let mut start = entry.range.start;
        for comment in entry.above.iter().rev() {
            let text = self.view.text_of(*comment);
            let is_own = if is_header {
                text.starts_with("#.") || text.contains("gcl: allow") || is_no_format(text)
            } else {
                touches_next_line(comment) && !text.starts_with("#:")
            };
            if !is_own {
                break;
            }
            start = self.view.range_of(*comment).start;
        }
        start
    }

    /// Adds a blank line to whole `lines` that are removed, if it would otherwise end up next to
    /// another blank line or to a bracket.
    fn with_spare_blank_line(self, lines: Range<usize>) -> Range<usize> {
        let inside = self.view.inside(self.block);
        let blank_line_above = self.blank_line_before(lines.start);
        if let Some(start) = blank_line_above
            && self.is_white_space(lines.end..inside.end)
        {
            return start..lines.end;
        }
        let end = self.start_of_next_line(lines.end);
        if self.is_white_space(lines.end..end)
            && (blank_line_above.is_some() || self.is_white_space(inside.start..lines.start))
        {
            return lines.start..end;
        }
        lines
    }

    /// The start of the line before the one that starts at `line`, if it is blank.
    fn blank_line_before(self, line: usize) -> Option<usize> {
        let end = self.view.text[..line].strip_suffix(self.view.line_end())?.len();
        let start = self.start_of_line(end);
        self.is_white_space(start..end).then_some(start)
    }

    fn is_white_space(self, range: Range<usize>) -> bool {
        self.view.text[range].trim_start_matches('\u{FEFF}').trim().is_empty()
    }
}
