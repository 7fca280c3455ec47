//! The formatter's text so far, and where its last line stands.

use crate::ser::layout::{self, INDENT};
use crate::spelling::is_blank;
use crate::syntax::before_on_line;

pub(super) struct Output {
    text: String,
    line_end: &'static str,
    column: usize,
    /// The indentation of the current line, in levels.
    level: usize,
    /// The offset of the last comment.
    last_comment: usize,
}

impl Output {
    pub(super) fn new(line_end: &'static str) -> Self {
        Self { text: String::new(), line_end, column: 0, level: 0, last_comment: 0 }
    }

    pub(super) fn column(&self) -> usize {
        self.column
    }

    pub(super) fn level(&self) -> usize {
        self.level
    }

    pub(super) fn finish(mut self) -> String {
        self.end_line();
        self.text
    }

    pub(super) fn write(&mut self, text: &str) {
        self.text += text;
        self.column = match text.rfind(['\n', '\r']) {
            Some(line_end) => layout::width(&text[line_end + 1..]),
            None => self.column + layout::width(text),
        };
    }

    /// Does nothing at the start of the file.
    pub(super) fn end_line(&mut self) {
        if !self.text.is_empty() {
            self.write(self.line_end);
        }
    }

    pub(super) fn new_line(&mut self, level: usize) {
        self.end_line();
        self.level = level;
        for _ in 0..level {
            self.write(INDENT);
        }
    }

    pub(super) fn comment(&mut self, comment: &str) {
        self.last_comment = self.text.len();
        self.write(comment.trim_end());
    }

    /// On a new line, right under the last comment.
    pub(super) fn continue_comment(&mut self, comment: &str) {
        let code = before_on_line(&self.text, self.last_comment);
        let margin = layout::margin_under_side_comment(code);
        self.end_line();
        self.write(&margin);
        self.comment(comment);
    }

    /// Indents its lines one level deeper than the current one, which does not change its value.
    pub(super) fn text_block(&mut self, literal: &str) {
        let (quotes, rest) = literal.split_at(3);
        let last_line = rest.rsplit(['\n', '\r']).next().unwrap_or_default();
        let old_margin = last_line.strip_suffix(quotes).unwrap_or_default();
        let new_margin = INDENT.repeat(self.level + 1);
        self.write(quotes);
        for (position, line) in rest.split_inclusive(['\n', '\r']).enumerate() {
            match line.strip_prefix(old_margin) {
                Some(content) if position > 0 && !content.starts_with(['\n', '\r']) => {
                    self.write(&new_margin);
                    self.write(content);
                }
                // The rest of the opening line, or an empty line.
                _ => self.write(line.trim_start_matches(is_blank)),
            }
        }
    }
}
