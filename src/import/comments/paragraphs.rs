//! Groups the comments of the source into paragraphs, each of which stays together.

use std::ops::Range;

use crate::syntax::{before_on_line, continues_side_comment};

/// The source, by line.
pub(super) struct SourceLines<'a> {
    text: &'a str,
    starts: Vec<usize>,
}

impl<'a> SourceLines<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        let mut starts = vec![0];
        for (offset, _) in text.match_indices(['\n', '\r']) {
            if !text[offset..].starts_with("\r\n") {
                starts.push(offset + 1);
            }
        }
        Self { text, starts }
    }

    /// The number of the line that holds `offset`, from 0.
    pub(super) fn line_of(&self, offset: usize) -> usize {
        self.starts.partition_point(|&it| it <= offset) - 1
    }

    /// The indentation of the line that holds `offset`.
    pub(super) fn indent_at(&self, offset: usize) -> usize {
        let line = &self.text[self.starts[self.line_of(offset)]..offset];
        line.len() - line.trim_start().len()
    }

    pub(super) fn is_blank(&self, line: usize) -> bool {
        let Some(&start) = self.starts.get(line) else { return false };
        self.text[start..].trim_start_matches([' ', '\t']).starts_with(['\n', '\r'])
    }

    pub(super) fn follows_blank(&self, line: usize) -> bool {
        line > 0 && self.is_blank(line - 1)
    }

    fn left_of(&self, offset: usize) -> &'a str {
        before_on_line(self.text, offset)
    }

    /// Whether more than the `-` of a YAML list stands before `offset` on its line.
    fn follows_code(&self, offset: usize) -> bool {
        self.left_of(offset).contains(|it| !matches!(it, ' ' | '\t' | '-'))
    }

    /// `next_code` gives the start of the first entry after an offset.
    pub(super) fn paragraphs(
        &self,
        comments: &[Range<usize>],
        next_code: impl Fn(usize) -> Option<usize>,
    ) -> Vec<Paragraph<'a>> {
        let mut comments = comments.to_vec();
        comments.sort_by_key(|it| it.start);
        let mut paragraphs: Vec<Paragraph<'a>> = Vec::new();
        for comment in comments {
            let start = comment.start;
            match paragraphs.last_mut() {
                Some(last) if self.continues(last, start, next_code(start)) => {
                    last.lines.push(&self.text[comment]);
                }
                _ => paragraphs.push(Paragraph {
                    start,
                    first_line: self.line_of(start),
                    is_side_comment: self.follows_code(start),
                    lines: vec![&self.text[comment]],
                }),
            }
        }
        paragraphs
    }

    fn continues(
        &self,
        paragraph: &Paragraph<'_>,
        comment: usize,
        next_code: Option<usize>,
    ) -> bool {
        if self.line_of(comment) != paragraph.line_after() || self.follows_code(comment) {
            return false;
        }
        if !paragraph.is_side_comment {
            return self.indent_at(comment) == self.indent_at(paragraph.start);
        }
        let left_of_next_code = next_code.map_or("", |it| self.left_of(it));
        continues_side_comment(
            self.left_of(paragraph.start),
            self.left_of(comment),
            left_of_next_code,
        )
    }
}

/// Comments that stand right under each other.
pub(super) struct Paragraph<'a> {
    /// The offset of the first.
    pub(super) start: usize,
    pub(super) first_line: usize,
    /// Whether the first follows code on its line.
    pub(super) is_side_comment: bool,
    pub(super) lines: Vec<&'a str>,
}

impl Paragraph<'_> {
    pub(super) fn line_after(&self) -> usize {
        self.first_line + self.lines.len()
    }
}
