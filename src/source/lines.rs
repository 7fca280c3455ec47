//! Lines and columns. LF, CRLF and CR each end a line, and a column is a character.

use std::ops::Range;

const BYTE_ORDER_MARK: &str = "\u{FEFF}";

/// How far apart the index notes a position, so that a lookup is short on any line.
const STRIDE: usize = 128;

/// How far [`line_around`] looks to each side.
const REACH: usize = 400;

#[derive(Clone, Copy)]
pub(super) struct Position {
    pub(super) line: usize,
    pub(super) column: usize,
}

impl Position {
    /// Where it is after going through `range`.
    fn after(mut self, text: &str, range: Range<usize>) -> Self {
        let bytes = text.as_bytes();
        for offset in range {
            match bytes[offset] {
                0xEF if offset == 0 && text.starts_with(BYTE_ORDER_MARK) => {}
                b'\r' if bytes.get(offset + 1) == Some(&b'\n') => {}
                b'\n' | b'\r' => self = Self { line: self.line + 1, column: 1 },
                _ => self.column += usize::from(text.is_char_boundary(offset)),
            }
        }
        self
    }
}

/// The position at every [`STRIDE`]th byte.
pub(super) struct LineIndex(Vec<Position>);

impl LineIndex {
    pub(super) fn new(text: &str) -> Self {
        let mut position = Position { line: 1, column: 1 };
        let mut positions = vec![position];
        for end in (STRIDE..=text.len()).step_by(STRIDE) {
            position = position.after(text, end - STRIDE..end);
            positions.push(position);
        }
        Self(positions)
    }

    pub(super) fn position(&self, text: &str, offset: usize) -> Position {
        self.0[offset / STRIDE].after(text, offset - offset % STRIDE..offset)
    }
}

/// The line that holds `offset`, without its end. A very long one is cut.
pub(crate) fn line_around(text: &str, offset: usize) -> Range<usize> {
    let (before, after) = text.split_at(offset);
    let in_line = |character: &char| !matches!(character, '\n' | '\r');
    let back: usize =
        before.chars().rev().take(REACH).take_while(in_line).map(char::len_utf8).sum();
    let forward: usize = after.chars().take(REACH).take_while(in_line).map(char::len_utf8).sum();
    let starts_with_mark = back == offset && before.starts_with(BYTE_ORDER_MARK);
    let start = if starts_with_mark { BYTE_ORDER_MARK.len() } else { offset - back };
    start..offset + forward
}
