//! `gcl export` and `gcl2json`.

use std::io::{self, IsTerminal};

use serde_core::ser::Error as _;

use super::args::{ExportFormat, Selection};
use super::console::{self, Failure, Outcome};
use crate::analysis::warnings;
use crate::de::Load;
use crate::error::{ErrorKind, Fault, code};
use crate::json::{self, JsonStyle};
use crate::syntax::{PathStep, parse_path};
use crate::{Document, Error, GPath, Result, Value, ser, spelling, stack};

pub(super) fn export(selection: &Selection, format: ExportFormat) -> Outcome {
    let value = evaluate(selection, format)?;
    let text = match format {
        ExportFormat::Json => {
            return console::emit(|out| {
                json::write(out, &value, JsonStyle::Indented).and_then(|()| writeln!(out))
            });
        }
        ExportFormat::Yaml => serde_saphyr::to_string(&value).map_err(Error::custom)?,
        ExportFormat::Toml => toml::to_string(&value).map_err(Error::custom)?,
        ExportFormat::Gcl => ser::write_file(&value)?,
    };
    console::emit_text(&text)
}

/// Gives a script the same bytes as Python's `gcl2json`, which ends without a newline.
pub(super) fn classic(selection: &Selection) -> Outcome {
    let value = evaluate(selection, ExportFormat::Json)?;
    let end: &[u8] = if io::stdout().is_terminal() { b"\n" } else { b"" };
    console::emit(|out| {
        json::write(out, &value, JsonStyle::IndentedAscii).and_then(|()| out.write_all(end))
    })
}

/// The selected data, which `format` can hold.
fn evaluate(selection: &Selection, format: ExportFormat) -> Result<Value, Failure> {
    let document = selection.input.loading.open(&selection.input.file)?;
    let value = select(&document, selection, format);
    let warnings = document.query(|load| warnings(&mut load.store, None));
    let warnings: Vec<Error> = warnings.iter().map(|it| it.as_error().clone()).collect();
    match value {
        Err(error) => Err(Failure(error.into_each().chain(warnings).collect())),
        Ok(_) if selection.deny_warnings && !warnings.is_empty() => Err(Failure(warnings)),
        Ok(value) => {
            console::complain(warnings);
            Ok(value)
        }
    }
}

fn select(
    document: &Document,
    Selection { root, input, .. }: &Selection,
    format: ExportFormat,
) -> Result<Value> {
    let root = root.as_deref().unwrap_or_default();
    let selected = document.query(|load| select_below(load, root, input.selectors()))?;
    for (path, value) in selected.iter() {
        if let Some((inner, what)) = misfit(value, format) {
            return Err(cannot_hold(document, &spelling::join_paths(path, &inner), format, what));
        }
    }
    let value = selected.into_tree();
    if matches!(format, ExportFormat::Toml) && value.as_tuple().is_none() {
        return Err(cannot_hold(document, root, format, "anything but a tuple at its root"));
    }
    Ok(value)
}

/// What `selectors` match of the value at `root`.
fn select_below(
    load: &mut Load<'_>,
    root: &str,
    selectors: Option<GPath>,
) -> Result<crate::Selection> {
    let steps = parse_path(root).map_err(Fault::into_bare_error)?;
    let (subject, _) = load.subject_at(root)?;
    let everything = || Ok(vec![(Vec::new(), subject)]);
    let mut matches = selectors.map_or_else(everything, |it| load.matches(&it))?;
    matches.retain_mut(|found| {
        if steps.starts_with(&found.0) {
            *found = (steps.clone(), subject);
        }
        found.0.starts_with(&steps)
    });
    if matches.is_empty() && !steps.is_empty() {
        let message = format!("the selectors match nothing at {}", code(&PathStep::join(&steps)));
        return Err(Error::new(ErrorKind::Eval, message));
    }
    load.evaluate_matches(matches, steps.len())
}

/// The path of the first part of `value` that `format` cannot hold, and what it is.
fn misfit(value: &Value, format: ExportFormat) -> Option<(String, &'static str)> {
    let below = |step: PathStep, (inner, what): (String, _)| {
        (spelling::join_paths(&PathStep::join(&[step]), &inner), what)
    };
    let what = match (value, format) {
        (Value::List(elements), _) => {
            let mut elements = elements.iter().enumerate();
            return stack::descend(|| {
                elements.find_map(|(index, it)| {
                    misfit(it, format).map(|it| below(PathStep::Index(index), it))
                })
            });
        }
        (Value::Tuple(map), _) => {
            return stack::descend(|| {
                map.iter().find_map(|(key, it)| {
                    misfit(it, format).map(|it| below(PathStep::Key(key.clone()), it))
                })
            });
        }
        (Value::Float(value), ExportFormat::Json) if value.is_nan() => "NaN",
        (Value::Float(value), ExportFormat::Json) if value.is_infinite() => "infinity",
        (Value::Null, ExportFormat::Toml) => "null",
        (Value::Int(_), ExportFormat::Toml) if value.as_i64().is_none() => {
            "an integer of more than 64 bits"
        }
        _ => return None,
    };
    Some((String::new(), what))
}

fn cannot_hold(document: &Document, path: &str, format: ExportFormat, what: &str) -> Error {
    let format = match format {
        ExportFormat::Json => "JSON",
        ExportFormat::Yaml => "YAML",
        ExportFormat::Toml => "TOML",
        ExportFormat::Gcl => "GCL",
    };
    document.query(|load| {
        let mut fault = Fault::new(ErrorKind::Data, format!("{format} cannot hold {what}"));
        if let Ok((subject, _)) = load.subject_at(path) {
            fault.span = load.value(subject).ok().map(|item| item.origin);
        }
        load.error_at(fault, path)
    })
}
