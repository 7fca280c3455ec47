//! The few source lines that an error keeps for its report.

use std::ops::Range;

use super::Location;
use super::is_hazard;
use crate::source::{Sources, Span, line_around};

/// A longer line is cut to a window around its mark.
const LONGEST_LINE: usize = 160;
/// How many characters of a cut line are kept on each side of the mark's start.
const WINDOW: usize = 50;
/// Marks further apart than this get an excerpt each.
const LONGEST_EXCERPT: usize = 4096;
/// Unicode's picture of the control character 0. Those up to 0x1F follow it.
const FIRST_PICTURE: u32 = 0x2400;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum MarkRole {
    Primary,
    Related,
}

pub(super) struct Mark {
    pub(super) span: Span,
    pub(super) label: String,
    pub(super) role: MarkRole,
}

#[derive(Clone)]
pub(super) struct Excerpt {
    /// Of the primary mark, or else of the one that comes first in `text`.
    pub(super) location: Location,
    pub(super) first_line: usize,
    pub(super) text: String,
    pub(super) marks: Vec<(Range<usize>, String, MarkRole)>,
}

/// Marks that lie close together in one file share an excerpt.
pub(super) fn excerpts(marks: Vec<Mark>, sources: &Sources<'_>) -> Vec<Excerpt> {
    let mut groups: Vec<(Span, Vec<Mark>)> = Vec::new();
    for mut mark in marks {
        let Some(line) = first_line(mark.span, sources) else { continue };
        mark.span = Span::new(mark.span.start(), mark.span.end().min(line.end()));
        add_to_group(&mut groups, mark, line, sources);
    }
    let mut excerpts = Vec::new();
    for (lines, marks) in groups {
        if let Some(excerpt) = excerpt(lines, marks, sources) {
            excerpts.push(excerpt);
        }
    }
    excerpts
}

/// A group is a stretch of whole lines, and the marks in it. `line` is that of `mark`.
fn add_to_group(
    groups: &mut Vec<(Span, Vec<Mark>)>,
    mark: Mark,
    line: Span,
    sources: &Sources<'_>,
) {
    for (lines, marks) in groups.iter_mut() {
        if let Some(joined) = join(*lines, line, sources) {
            *lines = joined;
            marks.push(mark);
            return;
        }
    }
    groups.push((line, vec![mark]));
}

fn first_line(span: Span, sources: &Sources<'_>) -> Option<Span> {
    let (text, range) = sources.in_source(span)?;
    Some(sources.source_of(span)?.span.part(line_around(text, range.start)))
}

/// The stretch that covers both, if it is in one file and fit to show.
fn join(a: Span, b: Span, sources: &Sources<'_>) -> Option<Span> {
    let joined = Span::new(a.start().min(b.start()), a.end().max(b.end()));
    sources.source_of(joined)?;
    (joined.len() <= LONGEST_EXCERPT && has_short_lines(sources.text(joined))).then_some(joined)
}

fn has_short_lines(text: &str) -> bool {
    text.split(['\n', '\r']).all(|line| line.chars().count() <= LONGEST_LINE)
}

fn excerpt(lines: Span, marks: Vec<Mark>, sources: &Sources<'_>) -> Option<Excerpt> {
    let first = marks.first()?.span;
    let mut shown = lines;
    if !has_short_lines(sources.text(lines)) {
        let (before, after) = sources.text(lines).split_at(first.start() - lines.start());
        let back: usize = before.chars().rev().take(WINDOW).map(char::len_utf8).sum();
        let forward: usize = after.chars().take(WINDOW).map(char::len_utf8).sum();
        shown = Span::new(first.start() - back, first.start() + forward);
    }
    let lead = if shown.start() > lines.start() { "..." } else { "" };
    let tail = if shown.end() < lines.end() { "..." } else { "" };
    let offset = |at: usize| at.min(shown.end()) - shown.start() + lead.len();
    let is_about_first = marks[0].role == MarkRole::Primary;
    let (mut placed, mut heading) = (Vec::new(), first);
    for Mark { span, label, role } in marks {
        if !is_about_first && span.start() < heading.start() {
            heading = span;
        }
        placed.push((offset(span.start())..offset(span.end()), label, role));
    }
    Some(Excerpt {
        location: sources.location(heading)?,
        first_line: sources.location(shown)?.line(),
        text: format!("{lead}{}{tail}", safe_for_terminal(sources.text(shown))),
        marks: placed,
    })
}

/// Replaces what a terminal would act on with characters of the same length in bytes.
pub(super) fn safe_for_terminal(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for (offset, character) in text.char_indices() {
        safe.push(match character {
            '\r' if text[offset..].starts_with("\r\n") => ' ',
            '\r' => '\n',
            // The report draws ASCII's control characters as pictures.
            _ if character.is_ascii() || !is_hazard(character) => character,
            '\u{80}'..='\u{9F}' => '¿',
            _ => char::REPLACEMENT_CHARACTER,
        });
    }
    safe
}

/// `text` with spaces for a tab, and a picture for each other control character of ASCII.
pub(super) fn visible(text: &str) -> String {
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
