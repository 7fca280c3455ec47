//! The layers that have a say in a key.

use std::fmt::Write as _;

use crate::arena::Id;
use crate::error::printable;
use crate::eval::{Key, Store};
use crate::source::Span;
use crate::syntax::Member;

pub(crate) const LONGEST_LINE: usize = 160;

/// For each, from the first: its place, its line and its part.
pub(crate) fn rows(store: &Store<'_>, key: Key) -> Vec<[String; 3]> {
    let mut has_winner = false;
    let row = |id: Id<Member>| {
        let member = &store.tree.members[id];
        let role = match (store.gives_value(id), has_winner) {
            (false, _) => "(declares)",
            (true, true) => "(overridden)",
            (true, false) => "<- wins",
        };
        has_winner |= store.gives_value(id);
        [place(store, member.key), source_line(store, member.key), role.into()]
    };
    let mut rows: Vec<_> = store.key_members(key).map(row).collect();
    rows.reverse();
    rows
}

/// `file:line`, or the flag that supplied the value.
pub(crate) fn place(store: &Store<'_>, span: Span) -> String {
    let described = store.sources.describe(span).unwrap_or_default();
    match store.sources.location(span).and_then(|_| described.rsplit_once(':')) {
        Some((without_column, _)) => without_column.into(),
        None => printable(&described, LONGEST_LINE),
    }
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
    let [first, second] =
        [0, 1].map(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0));
    for [a, b, c] in rows {
        _ = writeln!(text, "{}", format!("  {a:first$}  {b:second$}  {c}").trim_end());
    }
}
