//! `gcl explain`: why a key has its value.

use super::args::ExplainArgs;
use super::console::{self, CommandResult};
use crate::analysis::layers::{LONGEST_LINE, place, rows, source_line, write_table};
use crate::de::{Load, Subject};
use crate::error::printable;
use crate::eval::Key;
use crate::{Result, Value};

pub(super) fn run(args: &ExplainArgs) -> CommandResult {
    let document = args.loading.open(&args.file)?;
    console::print_text(&document.query(|load| explain(load, &args.path))?)
}

fn explain(load: &mut Load<'_>, path: &str) -> Result<String> {
    let (subject, path) = load.subject_at(path)?;
    let value: Value = load.deserialize_at(subject, &path)?;
    let origin = load.value(subject).map_err(|fault| load.error_at(fault, &path))?.origin;
    let name = if path.is_empty() { "the root" } else { &path };
    let mut text = format!("{} = {value}\n", printable(name, usize::MAX));

    let mut is_origin_shown = false;
    if let Subject::Key(key) = subject {
        write_table(&mut text, "layers, from first to last", &rows(&load.store, key));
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

/// A row for each name in the key's expression: the name, its value, and where that comes from.
fn reads(load: &mut Load<'_>, key: Key) -> Vec<[String; 3]> {
    let mut rows = Vec::new();
    for (name, item) in load.store.inputs_of_key(key) {
        let (value, from) = match item {
            Ok(item) => {
                let value = match load.deserialize_at::<Value>(Subject::Item(item), &name) {
                    Ok(value) => value.to_string(),
                    Err(error) if error.limit().is_some() => format!("<{}>", error.message()),
                    // A template has no value to show.
                    Err(_) => format!("({})", item.val.kind()),
                };
                (value, format!("from {}", place(&load.store, item.origin)))
            }
            Err(fault) => (format!("<{}>", fault.message), "not needed for this value".into()),
        };
        let value = format!("= {}", printable(&value, LONGEST_LINE));
        rows.push([printable(&name, LONGEST_LINE), value, from]);
    }
    rows
}
