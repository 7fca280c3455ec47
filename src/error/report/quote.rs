//! The marked lines of an excerpt, as a terminal shows them.

use super::LONGEST_REMARK;
use super::page::{Page, Style, width};
use super::underline::{self, Underline};
use crate::error::excerpt::{Excerpt, MarkRole, visible};
use crate::error::printable;

/// An excerpt whose lines are all indented further than this loses the rest, to fit a terminal.
const DEEPEST_INDENT: usize = 26;
/// What such a line then starts with.
const CUT_INDENT: &str = "...                   ";

/// Writes each line that has a mark. `primary` is the style of the primary marks.
pub(super) fn write(page: &mut Page, excerpt: &Excerpt, primary: Style) {
    let cut = columns_to_cut(excerpt);
    let mut skipped = 0;
    let mut last_skipped = "";
    let mut line_start = 0;
    for (index, line) in excerpt.text.split('\n').enumerate() {
        let number = excerpt.first_line + index;
        let underlines = underlines_of(excerpt, line, line_start, cut, primary);
        line_start += line.len() + 1;
        if underlines.is_empty() {
            skipped += 1;
            last_skipped = line;
            continue;
        }
        // One line takes no more room than the `...` that would stand for it.
        if skipped == 1 {
            write_line(page, number - 1, last_skipped, cut);
        } else if skipped > 1 {
            page.new_line();
            page.write(Style::Margin, "...");
        }
        skipped = 0;
        write_line(page, number, line, cut);
        underline::write(page, &underlines);
    }
}

/// How many blank columns each line can do without. No mark starts in them.
fn columns_to_cut(excerpt: &Excerpt) -> usize {
    let mut least = usize::MAX;
    for line in excerpt.text.split('\n') {
        let content = line.trim_start_matches([' ', '\t']);
        if !content.is_empty() {
            least = least.min(column_at(line, line.len() - content.len()));
        }
    }
    for (range, ..) in &excerpt.marks {
        let before = excerpt.text.get(..range.start).unwrap_or_default();
        least = least.min(width(&visible(before.rsplit('\n').next().unwrap_or_default())));
    }
    if least > DEEPEST_INDENT { least - CUT_INDENT.len() } else { 0 }
}

fn write_line(page: &mut Page, number: usize, line: &str, cut: usize) {
    page.start_numbered_line(Style::Margin, number, " |");
    if line.is_empty() {
        return;
    }
    page.write_spaces(1);
    let line = visible(line);
    if cut == 0 {
        page.write(Style::Plain, &line);
    } else {
        page.write(Style::Margin, CUT_INDENT);
        page.write(Style::Plain, line.get(cut + CUT_INDENT.len()..).unwrap_or_default());
    }
}

/// The marks that start in `line`, from left to right. `line_start` is its offset in the excerpt.
fn underlines_of(
    excerpt: &Excerpt,
    line: &str,
    line_start: usize,
    cut: usize,
    primary: Style,
) -> Vec<Underline> {
    let mut underlines: Vec<Underline> = Vec::new();
    for (range, label, role) in &excerpt.marks {
        if range.start < line_start || range.start > line_start + line.len() {
            continue;
        }
        let column =
            |offset: usize| column_at(line, offset.saturating_sub(line_start)).saturating_sub(cut);
        let start = column(range.start);
        let end = column(range.end).max(start + 1);
        let is_primary = *role == MarkRole::Primary;
        let style = if is_primary { primary } else { Style::Margin };
        let label = printable(label, LONGEST_REMARK);
        let position = underlines.partition_point(|it| it.start < start);
        underlines.insert(position, Underline { start, end, is_primary, style, label });
    }
    underlines
}

fn column_at(line: &str, offset: usize) -> usize {
    width(&visible(line.get(..offset).unwrap_or(line)))
}
