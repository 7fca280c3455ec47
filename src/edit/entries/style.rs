//! Learns a file's habits from the text near an edit.

use super::BlockEditor;
use crate::ser::layout::{self, EQUALS, LocalStyle};
use crate::syntax::{Block, Bracket, Entry, Kind};

/// How many lexemes or blocks are searched for an example. Without one, the usual style holds.
const SAMPLE_SIZE: usize = 200;
/// How many of a block's last members are looked at to see whether they align their `=`.
const ALIGNMENT_SAMPLE_SIZE: usize = 8;

/// How a member is spaced around its `=`.
struct EqualsSpacing {
    /// The width of all that comes before the `=`.
    column: usize,
    blanks_before: usize,
    has_blank_after: bool,
}

impl<'a> BlockEditor<'a> {
    /// How a value at `offset` is to be written.
    pub(in crate::edit) fn style_at(self, offset: usize) -> LocalStyle {
        let mut style = LocalStyle {
            margin: self.margin(offset).into(),
            indent: self.one_level().into(),
            line_end: self.view.line_end(),
            ..LocalStyle::default()
        };
        if self.string_near(offset).is_some_and(|it| it.trim_start_matches('r').starts_with('"')) {
            style.quote = '"';
        }
        if self.omits_semicolons() {
            style.member_end = "";
        }
        style
    }

    /// The string literal at `offset`, or else the nearest before it, or else the nearest after.
    fn string_near(self, offset: usize) -> Option<&'a str> {
        let lexemes = &self.view.lexemes;
        let (before, after) =
            lexemes.split_at(lexemes.partition_point(|it| it.range.start < offset));
        let before = before.iter().rev().take(SAMPLE_SIZE);
        let mut nearby = after.iter().take(1).chain(before).chain(after.iter().take(SAMPLE_SIZE));
        let string = nearby.find(|it| it.kind == Kind::String)?;
        Some(&self.view.text[string.range.clone()])
    }

    /// One level of indentation, as this block or else another has it.
    pub(super) fn one_level(self) -> &'a str {
        let others = self.view.blocks[self.view.blocks.all()].iter().take(SAMPLE_SIZE);
        for block in std::iter::once(self.block).chain(others) {
            if let Some(indent) = self.indent_of(block)
                && !indent.is_empty()
            {
                return indent;
            }
        }
        layout::INDENT
    }

    /// How much deeper its first entry is indented than the line of its opening bracket.
    fn indent_of(self, block: &Block) -> Option<&'a str> {
        let open = self.view.range_of(block.open?).start;
        let first = block.entries.first()?.range.start;
        if !self.starts_line(first) {
            return None;
        }
        self.margin(first).strip_prefix(self.margin(open))
    }

    fn omits_semicolons(self) -> bool {
        for block in [self.block, self.view.file()] {
            // A last member often lacks its `;`, so it says nothing.
            if let (None | Some(Bracket::Curly), [first, _, ..]) =
                (block.bracket, &block.entries[..])
            {
                return first.separator.is_none();
            }
        }
        false
    }

    /// `key = `, spaced as in the neighbour, and aligned with it if the block aligns its `=`.
    pub(super) fn key_and_equals(self, key: &str, neighbour: Option<&Entry>) -> String {
        let Some(spacing) = neighbour.and_then(|it| self.equals_spacing(it)) else {
            return format!("{key}{EQUALS}");
        };
        let width = if self.aligns_equals_at(spacing.column) { spacing.column - 1 } else { 0 };
        let before = if spacing.blanks_before > 0 { " " } else { "" };
        let after = if spacing.has_blank_after { " " } else { "" };
        format!("{key:width$}{before}={after}")
    }

    /// Whether the last members have their `=` in this column, and one is padded to get it there.
    fn aligns_equals_at(self, column: usize) -> bool {
        for entry in self.block.entries.iter().rev().take(ALIGNMENT_SAMPLE_SIZE) {
            match self.equals_spacing(entry) {
                Some(spacing) if spacing.column == column && spacing.blanks_before > 1 => {
                    return true;
                }
                Some(spacing) if spacing.column == column => {}
                _ => break,
            }
        }
        false
    }

    fn equals_spacing(self, entry: &Entry) -> Option<EqualsSpacing> {
        let equals = self.view.range_of(self.equals_of(entry)?);
        if !self.is_one_line(entry.range.start..equals.start) {
            return None;
        }
        let before = &self.view.text[entry.range.start..equals.start];
        Some(EqualsSpacing {
            column: layout::width(before),
            blanks_before: before.len() - before.trim_end().len(),
            has_blank_after: self.view.text[equals.end..].starts_with(char::is_whitespace),
        })
    }
}
