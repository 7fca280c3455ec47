//! `gcl explain`: why a key has its value.

use std::fmt::Write as _;

use super::args::Explain;
use super::console::{self, Outcome};
use crate::arena::Id;
use crate::de::{Load, Subject};
use crate::error::printable;
use crate::eval::{Key, Store};
use crate::source::Span;
use crate::syntax::Member;
use crate::{Result, Value};

const LONGEST_LINE: usize = 160;

pub(super) fn run(args: &Explain) -> Outcome {
    let document = args.loading.open(&args.file)?;
    console::emit_text(&document.query(|load| explain(load, &args.path))?)
}

fn explain(load: &mut Load<'_>, path: &str) -> Result<String> {
    let (subject, path) = load.subject_at(path)?;
    let value: Value = load.deserialize_at(subject, &path)?;
    let origin = load.value(subject).map_err(|fault| load.error_at(fault, &path))?.origin;
    let name = if path.is_empty() { "the root" } else { &path };
    let mut text = format!("{} = {value}\n", printable(name, usize::MAX));

    let mut is_origin_shown = false;
    if let Subject::Key(key) = subject {
        write_table(&mut text, "layers, from first to last", &layers(&load.store, key));
        let reads = reads(load, key);
        write_table(&mut text, "it reads", &reads);
        let member = load.store.key_member(key).span(&load.store.tree);
        is_origin_shown = member.contains(origin) || load.store.sources.supplier(member).is_some();
    }
    if !is_origin_shown {
        let row = [place(&load.store, origin), source_line(&load.store, origin), String::new()];
        write_table(&mut text, "the value is written at", &[row]);
    }
    Ok(text)
}

fn layers(store: &Store<'_>, key: Key) -> Vec<[String; 3]> {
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

fn reads(load: &mut Load<'_>, key: Key) -> Vec<[String; 3]> {
    let inputs = load.store.inputs_of_key(key);
    let row = |(name, item): (String, crate::eval::Eval)| {
        let (value, from) = match item {
            Ok(item) => {
                // A template has no value to show.
                let value = load.deserialize_at::<Value>(Subject::Item(item), &name);
                let value =
                    value.map_or_else(|_| format!("({})", item.val.kind()), |it| it.to_string());
                (value, format!("from {}", place(&load.store, item.origin)))
            }
            Err(fault) => (format!("<{}>", fault.message), "not needed for this value".into()),
        };
        [printable(&name, LONGEST_LINE), format!("= {}", printable(&value, LONGEST_LINE)), from]
    };
    inputs.into_iter().map(row).collect()
}

/// `file:line`, or the flag that supplied the value.
fn place(store: &Store<'_>, span: Span) -> String {
    let described = store.sources.describe(span).unwrap_or_default();
    match store.sources.location(span).and_then(|_| described.rsplit_once(':')) {
        Some((without_column, _)) => without_column.into(),
        None => printable(&described, LONGEST_LINE),
    }
}

fn source_line(store: &Store<'_>, span: Span) -> String {
    let (before, after) = store.sources.line_beside(span.part(0..0));
    printable(format!("{before}{after}").replace('\t', " ").trim(), LONGEST_LINE)
}

fn write_table(text: &mut String, heading: &str, rows: &[[String; 3]]) {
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
