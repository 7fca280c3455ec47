//! The rows under one source line: its underlines, and their labels.
//!
//! ```text
//! port : uint16 = 70000;
//! -------------   ^^^^^ expected uint16
//! |
//! the schema
//! ```

use super::page::{Page, Style, width};

/// How many columns stay free between a label and whatever follows it in its row.
const CLEARANCE: usize = 1;

pub(super) struct Underline {
    /// In a terminal's columns. `end` is above `start`.
    pub(super) start: usize,
    pub(super) end: usize,
    pub(super) is_primary: bool,
    pub(super) style: Style,
    pub(super) label: String,
}

impl Underline {
    /// Where the label would end if it stood beside the underline, with its clearance.
    fn reach(&self) -> usize {
        self.end + 1 + width(&self.label) + CLEARANCE
    }

    /// Where two overlap, the one that is lower by this shows.
    fn precedence(&self) -> (usize, bool) {
        (self.end - self.start, !self.is_primary)
    }
}

/// `underlines` are in the order of their starts.
pub(super) fn write(page: &mut Page, underlines: &[Underline]) {
    let depths = label_depths(underlines);
    write_underlines(page, underlines, &depths);
    let deepest = depths.iter().copied().max().unwrap_or(0);
    if deepest > 0 {
        for row in 0..=deepest {
            write_hanging_row(page, underlines, &depths, row);
        }
    }
}

/// How many rows each label hangs down. One of depth 0 stands beside its underline.
///
/// A label never hangs less deep than one to its right, so it crosses no other label's bar.
fn label_depths(underlines: &[Underline]) -> Vec<usize> {
    let mut depths = vec![0; underlines.len()];
    let mut depth = 0;
    let mut label_to_the_right = usize::MAX;
    for index in (0..underlines.len()).rev() {
        let underline = &underlines[index];
        if underline.label.is_empty() {
            continue;
        }
        let has_room = match depth {
            0 => has_room_beside(underlines, index),
            _ => underline.reach() <= label_to_the_right,
        };
        if !has_room {
            depth += 1;
        }
        depths[index] = depth;
        label_to_the_right = underline.start;
    }
    depths
}

/// Whether a label beside the underline at `index` would cover nothing, and plainly belong to it.
fn has_room_beside(underlines: &[Underline], index: usize) -> bool {
    let own = &underlines[index];
    for (other_index, other) in underlines.iter().enumerate() {
        let is_near = other.start < own.reach() && own.start < other.end;
        let is_inside = own.start <= other.start && other.end < own.end;
        if other_index != index && is_near && !(is_inside && other.label.is_empty()) {
            return false;
        }
    }
    true
}

fn write_underlines(page: &mut Page, underlines: &[Underline], depths: &[usize]) {
    page.start_line(" | ");
    let end = underlines.iter().map(|it| it.end).max().unwrap_or(0);
    let mut column = 0;
    while column < end {
        match shown_at(underlines, column) {
            Some(shown) => page.write(shown.style, if shown.is_primary { "^" } else { "-" }),
            None => page.write_spaces(1),
        }
        column += 1;
        for (underline, &depth) in underlines.iter().zip(depths) {
            if depth == 0 && underline.end == column && !underline.label.is_empty() {
                page.write_spaces(1);
                page.write(underline.style, &underline.label);
                column += 1 + width(&underline.label);
            }
        }
    }
}

fn shown_at(underlines: &[Underline], column: usize) -> Option<&Underline> {
    let mut shown: Option<&Underline> = None;
    for underline in underlines {
        if (underline.start..underline.end).contains(&column)
            && shown.is_none_or(|it| underline.precedence() < it.precedence())
        {
            shown = Some(underline);
        }
    }
    shown
}

/// Row 0 has only bars. Each other has the labels of that depth, and the bars of deeper ones.
fn write_hanging_row(page: &mut Page, underlines: &[Underline], depths: &[usize], row: usize) {
    page.start_line(" | ");
    let mut column = 0;
    for (index, underline) in underlines.iter().enumerate() {
        if depths[index] < row.max(1) || is_covered(underlines, depths, index, row) {
            continue;
        }
        let text = if depths[index] == row { &underline.label } else { "|" };
        page.write_spaces(underline.start.saturating_sub(column));
        page.write(underline.style, text);
        column = underline.start + width(text);
    }
}

/// Of the labels that hang from one column, the highest that is still to come has the row.
fn is_covered(underlines: &[Underline], depths: &[usize], index: usize, row: usize) -> bool {
    for other in index + 1..underlines.len() {
        if underlines[other].start > underlines[index].start {
            break;
        }
        if depths[other] >= row.max(1) {
            return true;
        }
    }
    false
}
