//! The marked lines of an excerpt, as a terminal shows them.

use super::LONGEST_REMARK;
use super::page::{Page, Style, width};
use super::underline::{self, Underline};
use crate::error::excerpt::{Excerpt, MarkRole};
use crate::error::printable;

/// Unicode's picture of the control character 0. Those up to 0x1F follow it.
const FIRST_PICTURE: u32 = 0x2400;

/// Writes each line that has a mark. `primary` is the style of the primary marks.
pub(super) fn write(page: &mut Page, excerpt: &Excerpt, primary: Style) {
    let mut skipped = 0;
    let mut last_skipped = "";
    let mut line_start = 0;
    for (index, line) in excerpt.text.split('\n').enumerate() {
        let number = excerpt.first_line + index;
        let underlines = underlines_of(excerpt, line, line_start, primary);
        line_start += line.len() + 1;
        if underlines.is_empty() {
            skipped += 1;
            last_skipped = line;
            continue;
        }
        // One line takes no more room than the `...` that would stand for it.
        if skipped == 1 {
            write_line(page, number - 1, last_skipped);
        } else if skipped > 1 {
            page.new_line();
            page.write(Style::Margin, "...");
        }
        skipped = 0;
        write_line(page, number, line);
        underline::write(page, &underlines);
    }
}

fn write_line(page: &mut Page, number: usize, line: &str) {
    page.start_numbered_line(Style::Margin, number, " |");
    if !line.is_empty() {
        page.write_spaces(1);
        page.write(Style::Plain, &visible(line));
    }
}

/// The marks that start in `line`, from left to right. `line_start` is its offset in the excerpt.
fn underlines_of(
    excerpt: &Excerpt,
    line: &str,
    line_start: usize,
    primary: Style,
) -> Vec<Underline> {
    let mut underlines: Vec<Underline> = Vec::new();
    for (range, label, role) in &excerpt.marks {
        if range.start < line_start || range.start > line_start + line.len() {
            continue;
        }
        let start = column_at(line, range.start - line_start);
        let end = column_at(line, range.end.saturating_sub(line_start)).max(start + 1);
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

/// `text` with spaces for a tab, and a picture for each other control character of ASCII.
fn visible(text: &str) -> String {
    let mut visible = String::new();
    for character in text.chars() {
        match character {
            '\t' => visible.push_str("    "),
            '\0'..='\x1F' => visible.extend(char::from_u32(FIRST_PICTURE + u32::from(character))),
            '\x7F' => visible.push('␡'),
            // Terminals disagree on the width of emoji that this joins.
            '\u{200D}' => {}
            _ => visible.push(character),
        }
    }
    visible
}
