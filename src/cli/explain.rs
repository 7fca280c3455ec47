//! `gcl explain`: why a key has its value.

use super::args::Explain;
use super::console::{self, Outcome};
use crate::analysis::layers::{LONGEST_LINE, place, rows, source_line, write_table};
use crate::de::{Load, Subject};
use crate::error::printable;
use crate::eval::Key;
use crate::{Result, Value};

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
