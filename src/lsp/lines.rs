//! Between byte offsets and the protocol's lines and UTF-16 columns.

use gen_lsp_types::{Position, Range};

pub(super) struct Lines {
    text: String,
    starts: Vec<usize>,
    /// For some offsets, in rising order: how many UTF-16 units come before. It keeps a very long
    /// line from being counted again for each position.
    checkpoints: Vec<(usize, usize)>,
}

const CHECKPOINT_DISTANCE: usize = 256;

fn utf16_length(text: &str) -> usize {
    text.chars().map(char::len_utf16).sum()
}

/// `offset`, moved back to where a character starts or the text ends.
fn start_of_character(text: &str, offset: usize) -> usize {
    let mut offset = offset.min(text.len());
    while !text.is_char_boundary(offset) {
        offset -= 1;
    }
    offset
}

impl Lines {
    pub(super) fn new(text: String) -> Self {
        let bytes = text.as_bytes();
        let mut starts = vec![0];
        for (offset, &byte) in bytes.iter().enumerate() {
            if byte == b'\n' || (byte == b'\r' && bytes.get(offset + 1) != Some(&b'\n')) {
                starts.push(offset + 1);
            }
        }
        let mut checkpoints = vec![(0, 0)];
        let (mut offset, mut units) = (0, 0);
        while offset + CHECKPOINT_DISTANCE < text.len() {
            let next = start_of_character(&text, offset + CHECKPOINT_DISTANCE);
            units += utf16_length(&text[offset..next]);
            offset = next;
            checkpoints.push((offset, units));
        }
        Self { text, starts, checkpoints }
    }

    /// An editor shows a file without its byte-order mark.
    pub(super) fn of_file(text: String) -> Self {
        const BYTE_ORDER_MARK: char = '\u{FEFF}';
        let mut lines = Self::new(text);
        if lines.text.starts_with(BYTE_ORDER_MARK) {
            lines.starts[0] = BYTE_ORDER_MARK.len_utf8();
        }
        lines
    }

    pub(super) fn text(&self) -> &str {
        &self.text
    }

    fn units_before(&self, offset: usize) -> usize {
        let (checkpoint, before) =
            self.checkpoints[self.checkpoints.partition_point(|&(it, _)| it <= offset) - 1];
        before + utf16_length(&self.text[checkpoint..offset])
    }

    pub(super) fn position(&self, offset: usize) -> Position {
        let offset = start_of_character(&self.text, offset).max(self.starts[0]);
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
        let mut offset = start;
        let mut units_left = position.character as usize;
        for character in self.text[start..].chars().take_while(|it| !matches!(it, '\n' | '\r')) {
            if character.len_utf16() > units_left {
                break;
            }
            units_left -= character.len_utf16();
            offset += character.len_utf8();
        }
        offset
    }

    pub(super) fn offsets(&self, range: Range) -> std::ops::Range<usize> {
        let start = self.offset(range.start);
        start..self.offset(range.end).max(start)
    }
}
