//! The lines that a fix changes, before and after, for a report.

use std::ops::Range;

use super::Fix;
use super::excerpt::{safe_for_terminal, visible};
use super::report::{Page, Style};
use crate::source::{Sources, line_around};
use crate::spelling::printable;

const MOST_LINES: usize = 16;
const LONGEST_LINE: usize = 160;
/// How many characters of a longer line are kept before its first change.
const LEAD: usize = 50;

#[derive(Clone, Default)]
pub(super) struct Difference(Vec<ChangedLine>);

#[derive(Clone)]
struct ChangedLine {
    number: usize,
    side: Side,
    text: String,
}

#[derive(Clone, Copy)]
enum Side {
    Before,
    After,
}

impl Difference {
    pub(super) fn of(fix: &Fix, sources: &Sources<'_>) -> Option<Self> {
        let file = sources.file_named(fix.file.as_deref())?.span;
        let text = sources.text(file);
        let edited = fix.applied_to(text)?;
        // Edits that share a line are shown together.
        let mut hunks: Vec<(Range<usize>, Range<usize>)> = Vec::new();
        for (edit, after) in fix.edits.iter().zip(fix.ranges_after()) {
            match hunks.last_mut() {
                Some((old, new)) if edit.range.start <= line_around(text, old.end).end => {
                    (old.end, new.end) = (edit.range.end, after.end);
                }
                _ => hunks.push((edit.range.clone(), after)),
            }
        }
        let (mut difference, mut added_lines) = (Self::default(), 0);
        for (old, new) in hunks.into_iter().take(MOST_LINES) {
            let number = sources.location(file.part(old.clone()))?.line();
            let (before, after) = (lines_of(text, old), lines_of(&edited, new));
            let new_number = number.saturating_add_signed(added_lines);
            added_lines += after.len() as isize - before.len() as isize;
            for (side, first, lines, others) in [
                (Side::Before, number, &before, &after),
                (Side::After, new_number, &after, &before),
            ] {
                for (index, line) in lines.iter().take(MOST_LINES).enumerate() {
                    if others.get(index) != Some(line) {
                        let text = line.clone();
                        difference.0.push(ChangedLine { number: first + index, side, text });
                    }
                }
            }
        }
        Some(difference)
    }

    pub(super) fn largest_line_number(&self) -> Option<usize> {
        self.0.iter().map(|line| line.number).max()
    }

    pub(super) fn write(&self, page: &mut Page) {
        if !self.0.is_empty() {
            page.start_line(" |");
        }
        for ChangedLine { number, side, text } in self.0.iter().take(MOST_LINES) {
            let (style, sign) = match side {
                Side::Before => (Style::Removed, " - "),
                Side::After => (Style::Added, " + "),
            };
            page.start_numbered_line(style, *number, sign);
            page.write(style, text);
        }
        if self.0.len() > MOST_LINES {
            page.new_line();
            page.write(Style::Margin, "...");
        }
    }
}

/// The lines that `range` touches, fit for a terminal.
fn lines_of(text: &str, range: Range<usize>) -> Vec<String> {
    let (mut start, end) = (line_around(text, range.start).start, line_around(text, range.end).end);
    let mut lead = "";
    if let Some(before) = text.get(start..range.start)
        && before.chars().count() > LONGEST_LINE - LEAD
    {
        start = range.start - before.chars().rev().take(LEAD).map(char::len_utf8).sum::<usize>();
        lead = "...";
    }
    let shown = text.get(start..end).unwrap_or_default().trim_start_matches('\u{FEFF}');
    let shown = safe_for_terminal(&format!("{lead}{shown}"));
    shown.split('\n').map(|line| printable(visible(line).trim_end(), LONGEST_LINE)).collect()
}
