//! The table of the layers that declare a key, for an `Explanation` and the editor's hover.

use std::fmt::Write as _;

use crate::collections::LeanSet;
use crate::error::printable;
use crate::eval::{Key, Store};
use crate::source::Span;

pub(crate) const LONGEST_LINE: usize = 160;

/// One row for each layer, from the first: `file:line`, that line's text, and whether it wins.
pub(crate) fn rows(store: &Store<'_>, key: Key) -> Vec<[String; 3]> {
    placed_rows(store, key).into_iter().map(|(_, row)| row).collect()
}

/// Each of the [`rows`], with the place of its key.
pub(crate) fn placed_rows(store: &Store<'_>, key: Key) -> Vec<(Span, [String; 3])> {
    let mut rows = Vec::new();
    let mut has_winner = false;
    let merged: LeanSet<_> = store.merged_members(key).into_iter().collect();
    for member in store.key_members(key) {
        let effect = if !store.gives_value(member) {
            "(declares)"
        } else if merged.contains(&member) {
            "(merged)"
        } else if has_winner {
            "(overridden)"
        } else {
            has_winner = true;
            "<- wins"
        };
        let at = store.tree.members[member].key;
        rows.push((at, [place(store, at), source_line(store, at), effect.into()]));
    }
    rows.reverse();
    rows
}

/// `file:line`, or the flag that supplied the value.
pub(crate) fn place(store: &Store<'_>, span: Span) -> String {
    let described = store.sources.describe(span).unwrap_or_default();
    if store.sources.location(span).is_some()
        && let Some((without_column, _)) = described.rsplit_once(':')
    {
        return without_column.into();
    }
    printable(&described, LONGEST_LINE)
}

pub(crate) fn source_line(store: &Store<'_>, span: Span) -> String {
    let (before, after) = store.sources.line_beside(span.part(0..0));
    printable(format!("{before}{after}").replace('\t', " ").trim(), LONGEST_LINE)
}

pub(crate) fn write_table(text: &mut String, heading: &str, rows: &[[String; 3]]) {
    if rows.is_empty() {
        return;
    }
    _ = writeln!(text, "\n{heading}:");
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let left_width = width(0).unwrap_or(0);
    let middle_width = width(1).unwrap_or(0);
    for [left, middle, right] in rows {
        let line = format!("  {left:left_width$}  {middle:middle_width$}  {right}");
        _ = writeln!(text, "{}", line.trim_end());
    }
}
