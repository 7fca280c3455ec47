//! `gcl export` and `gcl2json`.

use std::io::{self, IsTerminal};

use serde_core::ser::Error as _;

use super::args::{ExportArgs, ExportFormat};
use super::console::{self, CommandFailure, CommandResult};
use super::loading::open;
use super::warnings::refuse_warning_name;
use crate::analysis::{warnings, warnings_so_far};
use crate::de::Load;
use crate::error::{ErrorKind, Fault, code};
use crate::json::{self, JsonStyle};
use crate::syntax::{PathStep, parse_path};
use crate::{Document, Error, GPath, Result, Selection, Value, ser, spelling, stack};

pub(super) fn export(args: &ExportArgs, format: ExportFormat) -> CommandResult {
    let value = evaluate(args, format)?;
    let text = match format {
        ExportFormat::Json => return console::print_json(&value),
        ExportFormat::Yaml => serde_saphyr::to_string(&value).map_err(Error::custom)?,
        ExportFormat::Toml => toml::to_string(&value).map_err(Error::custom)?,
        ExportFormat::Gcl => ser::write_file(&value)?,
    };
    console::print_text(&text)
}

/// Gives a script the same bytes as Python's `gcl2json`, which ends without a newline.
///
/// A word `after_deny` that is neither the file nor a selected key is refused as a warning's name.
/// As a selector, it would match nothing in silence.
pub(super) fn as_python_gcl2json(args: &ExportArgs, after_deny: &[String]) -> CommandResult {
    let is_file = |word: &str| args.input.file.as_os_str() == word;
    for word in after_deny {
        if is_file(word) && !args.input.file.exists() {
            refuse_warning_name(word);
        }
    }
    let value = evaluate(args, ExportFormat::Json)?;
    for word in after_deny {
        // With a root, it is an error already that nothing matches.
        if !is_file(word) && args.root.is_none() && value.get(word.as_str()).is_none() {
            refuse_warning_name(word);
        }
    }
    let end: &[u8] = if io::stdout().is_terminal() { b"\n" } else { b"" };
    console::print(|out| {
        json::write(out, &value, JsonStyle::IndentedAscii)?;
        out.write_all(end)
    })
}

/// The selected data, after its warnings have been shown. Fails if `format` cannot hold it.
fn evaluate(args: &ExportArgs, format: ExportFormat) -> Result<Value, CommandFailure> {
    let options = args.warnings.apply(args.input.loading.options());
    let document = open(&options, &args.input.file)?;
    let value = select(&document, args, format);
    let has_read_all = value.is_ok() && args.root.is_none() && args.input.selectors().is_none();
    let find = if has_read_all { warnings } else { warnings_so_far };
    let warnings = document.query(|load| find(&mut load.store, None));
    let is_denied = warnings.iter().any(|warning| options.denies(warning.lint()));
    let warnings: Vec<Error> = warnings.iter().map(|it| it.as_error().clone()).collect();
    match value {
        Err(error) => Err(CommandFailure(error.into_each().into_iter().chain(warnings).collect())),
        Ok(_) if is_denied => Err(CommandFailure(warnings)),
        Ok(value) => {
            console::report(warnings);
            Ok(value)
        }
    }
}

fn select(document: &Document, args: &ExportArgs, format: ExportFormat) -> Result<Value> {
    let root = args.root.as_deref().unwrap_or_default();
    let selected =
        document.query_with_fixes(|load| select_below(load, root, args.input.selectors()))?;
    for (path, value) in selected.iter() {
        let mut steps = Vec::new();
        if let Some(what) = find_unsupported(value, format, &mut steps) {
            let path = spelling::join_paths(path, &PathStep::join(&steps));
            return Err(cannot_hold(document, &path, format, what));
        }
    }
    let value = selected.into_tree();
    if matches!(format, ExportFormat::Toml) && value.as_tuple().is_none() {
        return Err(cannot_hold(document, root, format, "anything but a tuple at its root"));
    }
    Ok(value)
}

/// What `selectors` match of the value at `root`.
fn select_below(load: &mut Load<'_>, root: &str, selectors: Option<GPath>) -> Result<Selection> {
    let steps = parse_path(root).map_err(Fault::into_bare_error)?;
    let (subject, _) = load.subject_at(root)?;
    let mut matches = Vec::new();
    match selectors {
        None => matches.push((steps.clone(), subject)),
        Some(selectors) => {
            for (path, found) in load.matches(&selectors)? {
                if leads_to(&path, &steps) {
                    // The match holds the root, so all of the root is selected.
                    matches.push((steps.clone(), subject));
                } else if leads_to(&steps, &path) {
                    matches.push((path, found));
                }
            }
        }
    }
    if matches.is_empty() && !steps.is_empty() {
        let message = format!("the selectors match nothing at {}", code(&PathStep::join(&steps)));
        return Err(Error::new(ErrorKind::Eval, message));
    }
    load.evaluate_matches(matches, steps.len())
}

/// Whether `path` starts with `start`, where `a.0` is the same as `a[0]`.
fn leads_to(start: &[PathStep], path: &[PathStep]) -> bool {
    let is_same = |(a, b): (&PathStep, &PathStep)| {
        a == b || a.as_index().is_some() && a.as_index() == b.as_index()
    };
    start.len() <= path.len() && start.iter().zip(path).all(is_same)
}

/// Describes the first part of `value` that `format` cannot hold, and adds the way there to `path`.
fn find_unsupported(
    value: &Value,
    format: ExportFormat,
    path: &mut Vec<PathStep>,
) -> Option<&'static str> {
    let children: Vec<(PathStep, &Value)> = match (value, format) {
        (Value::List(elements), _) => (0..).map(PathStep::Index).zip(elements).collect(),
        (Value::Tuple(map), _) => {
            map.keys().cloned().map(PathStep::Key).zip(map.values()).collect()
        }
        (Value::Float(value), ExportFormat::Json) if value.is_nan() => return Some("NaN"),
        (Value::Float(value), ExportFormat::Json) if value.is_infinite() => {
            return Some("infinity");
        }
        (Value::Null, ExportFormat::Toml) => return Some("null"),
        (Value::Int(_), ExportFormat::Toml) if value.as_i64().is_none() => {
            return Some("an integer of more than 64 bits");
        }
        _ => return None,
    };
    for (step, child) in children {
        path.push(step);
        if let Some(what) = stack::descend(|| find_unsupported(child, format, path)) {
            return Some(what);
        }
        path.pop();
    }
    None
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
