//! `# gcl: allow(name)`, which holds for the member that it stands on or above.

use std::ops::RangeInclusive;

use crate::collections::{LeanMap, sort_by_key};
use crate::error::Lint;
use crate::eval::Store;
use crate::source::{Span, line_around};
use crate::syntax::{Block, Kind, Part, View};

/// By the name of a warning, the offsets in one file where it is allowed. The ranges are in
/// rising order and do not overlap.
type AllowedRanges = LeanMap<String, Vec<RangeInclusive<usize>>>;

/// Each file is parsed for its comments once, when it first has a warning.
#[derive(Default)]
pub(super) struct Allowances {
    by_file: LeanMap<Span, AllowedRanges>,
}

impl Allowances {
    pub(super) fn allows(&mut self, store: &Store<'_>, lint: Lint, at: Span) -> bool {
        let Some(source) = store.sources.source_of(at) else { return false };
        let file = source.span;
        let allowed = self.by_file.get_or_insert_with(file, || allowed_in(store, file));
        let Some(ranges) = allowed.get(lint.name()) else { return false };
        let offset = at.start() - file.start();
        let first_to_reach = ranges.partition_point(|range| *range.end() < offset);
        ranges.get(first_to_reach).is_some_and(|range| range.contains(&offset))
    }
}

fn allowed_in(store: &Store<'_>, file: Span) -> AllowedRanges {
    let text = store.sources.text(file);
    let mut allowed = AllowedRanges::new();
    if text.contains("allow(")
        && let Ok(view) = View::new(text, &store.budget.limits)
    {
        for block in &view.blocks[view.blocks.all()] {
            for position in 0..block.entries.len() {
                add_allowed_by(&view, block, position, &mut allowed);
            }
        }
    }
    for ranges in allowed.values_mut() {
        *ranges = merged(std::mem::take(ranges));
    }
    allowed
}

fn add_allowed_by(view: &View<'_>, block: &Block, position: usize, allowed: &mut AllowedRanges) {
    let entry = &block.entries[position];
    let mut comments = entry.above.clone();
    // The lines that continue the previous side comment are above this entry too.
    comments.extend(block.side_comment_before(position).iter().skip(1));
    for part in &entry.parts {
        match *part {
            Part::Lexeme(id) if view.lexemes[id].kind == Kind::Comment => comments.push(id),
            Part::Lexeme(_) => {}
            Part::Block(inner) => comments.extend(&view.blocks[inner].heading),
        }
    }
    comments.extend(&entry.beside);
    for comment in comments {
        let Some(names) = allowed_names(view.text_of(comment)) else { continue };
        // Several members may share the line that the comment stands on.
        let line = line_around(view.text, view.lexemes[comment].range.start);
        let covered = line.start.min(entry.range.start)..=entry.range.end;
        for name in names.split(',') {
            allowed.get_or_default(name.trim().into()).push(covered.clone());
        }
    }
}

/// The `a, b` of `# gcl: allow(a, b)`.
fn allowed_names(comment: &str) -> Option<&str> {
    let (_, request) = comment.split_once("gcl:")?;
    let (names, _) = request.trim_start().strip_prefix("allow(")?.split_once(')')?;
    Some(names)
}

fn merged(mut ranges: Vec<RangeInclusive<usize>>) -> Vec<RangeInclusive<usize>> {
    sort_by_key(&mut ranges, |range| *range.start());
    let mut merged: Vec<RangeInclusive<usize>> = Vec::new();
    for range in ranges {
        match merged.last_mut() {
            Some(last) if range.start() <= last.end() => {
                *last = *last.start()..=*last.end().max(range.end());
            }
            _ => merged.push(range),
        }
    }
    merged
}
