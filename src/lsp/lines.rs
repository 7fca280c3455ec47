//! Between byte offsets and the protocol's lines and UTF-16 columns.

use gen_lsp_types::{Position, Range};

pub(super) struct Lines {
    text: String,
    starts: Vec<usize>,
    /// For some offsets, in rising order: how many UTF-16 units come before. It keeps a very long
    /// line from being counted again for each position.
    marks: Vec<(usize, usize)>,
}

const MARK_DISTANCE: usize = 256;

fn units(text: &str) -> usize {
    text.chars().map(char::len_utf16).sum()
}

impl Lines {
    pub(super) fn new(text: String) -> Self {
        let bytes = text.as_bytes();
        let ends_line = |&at: &usize| {
            bytes[at] == b'\n' || bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n')
        };
        let starts =
            [0].into_iter().chain((0..bytes.len()).filter(ends_line).map(|it| it + 1)).collect();
        let next = |&(offset, before): &(usize, usize)| {
            let end = text.ceil_char_boundary(offset + MARK_DISTANCE);
            (end < text.len()).then(|| (end, before + units(&text[offset..end])))
        };
        let marks = std::iter::successors(Some((0, 0)), next).collect();
        Self { text, starts, marks }
    }

    /// An editor shows a file without its byte-order mark.
    pub(super) fn of_file(text: String) -> Self {
        let mut lines = Self::new(text);
        lines.starts[0] =
            lines.text.len() - lines.text.strip_prefix('\u{FEFF}').unwrap_or(&lines.text).len();
        lines
    }

    pub(super) fn text(&self) -> &str {
        &self.text
    }

    fn units_before(&self, offset: usize) -> usize {
        let (mark, before) = self.marks[self.marks.partition_point(|&(it, _)| it <= offset) - 1];
        before + units(&self.text[mark..offset])
    }

    pub(super) fn position(&self, offset: usize) -> Position {
        let offset = self.text.floor_char_boundary(offset).max(self.starts[0]);
        let line = self.starts.partition_point(|&it| it <= offset) - 1;
        let character = self.units_before(offset) - self.units_before(self.starts[line]);
        Position { line: line as u32, character: character as u32 }
    }

    pub(super) fn range(&self, range: std::ops::Range<usize>) -> Range {
        Range { start: self.position(range.start), end: self.position(range.end) }
    }

    /// What lies past the end of a line, or of the text, is at that end.
    pub(super) fn offset(&self, position: Position) -> usize {
        let Some(&start) = self.starts.get(position.line as usize) else { return self.text.len() };
        let (mut offset, mut left) = (start, position.character as usize);
        for character in self.text[start..].chars().take_while(|it| !matches!(it, '\n' | '\r')) {
            let Some(rest) = left.checked_sub(character.len_utf16()) else { break };
            (offset, left) = (offset + character.len_utf8(), rest);
        }
        offset
    }

    pub(super) fn offsets(&self, range: Range) -> std::ops::Range<usize> {
        let start = self.offset(range.start);
        start..self.offset(range.end).max(start)
    }
}
