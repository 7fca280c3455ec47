//! Makes one path of a file read as a given value.

use super::compare::Part;
use super::trial::{NOT_READ_BACK, Trial};
use super::update::write_difference;
use super::{Action, Edit, Privacy, Slot};
use crate::syntax::PathStep;
use crate::{Map, Options, Result, Value};

pub(super) fn set(
    options: &Options,
    file: &mut Trial,
    path: Vec<PathStep>,
    new: Part<'_>,
) -> Result<Trial> {
    let value = new.value;
    let path = file.resolve_path(path)?;
    if let Some(mut result) = with_parts_changed(options, file, &path, new)
        && result.holds(&path, value)
    {
        return Ok(result);
    }
    let edits = edits_for_whole_value(file, &path, value);
    let mut result = file.with(options, &edits)?;
    if result.value(&path).transpose()?.as_ref() == Some(value) {
        return Ok(result);
    }
    // A tuple has merged with one in a lower layer, whose other keys are still to be hidden.
    if options.has_overrides()
        && let Some(mut result) = with_parts_changed(options, &mut result, &path, new)
        && result.holds(&path, value)
    {
        return Ok(result);
    }
    // A new error says better what went wrong.
    result.require_no_new_errors(file)?;
    result.require_way_to(&path)?;
    Err(result.error_at(&path, NOT_READ_BACK))
}

/// Changes only the parts of the old value that differ, which keeps the comments and expressions
/// of the others.
fn with_parts_changed(
    options: &Options,
    file: &mut Trial,
    path: &[PathStep],
    new: Part<'_>,
) -> Option<Trial> {
    if !options.has_overrides() {
        let old = file.value(path)?.ok()?;
        return write_difference(options, file, path, &old, new).ok();
    }
    // What seems equal may come from another layer, and the file still needs it.
    let lower = options.up_to_edited_file();
    let mut file = Trial::new(&lower, file.draft.clone()).ok()?;
    if lower.has_overrides() && !file.is_written(path) {
        return None;
    }
    let old = file.value(path)?.ok()?;
    let result = write_difference(&lower, &mut file, path, &old, new).ok()?;
    Trial::new(options, result.draft).ok()
}

fn edits_for_whole_value(file: &mut Trial, path: &[PathStep], value: &Value) -> Vec<Edit> {
    if let Some(edit) = edit_that_appends(file, path, value) {
        return vec![edit];
    }
    // The root has no braces to replace, so each of its keys gets an edit.
    if path.is_empty()
        && let Value::Tuple(new) = value
        && let Some(Ok(Value::Tuple(old))) = file.value(path)
    {
        let edit = |name: &String, action| Edit { path: vec![PathStep::Key(name.clone())], action };
        let mut edits = Vec::new();
        for name in old.keys().filter(|&name| !new.contains_key(name)) {
            edits.push(edit(name, Action::Remove));
        }
        for (name, value) in new {
            edits.push(edit(name, Action::Set(value.clone(), Privacy::Kept)));
        }
        return edits;
    }
    vec![Edit { path: path.into(), action: Action::Set(value.clone(), Privacy::Kept) }]
}

/// For a path with an index that is one past the end of its list, such as `servers[2].port`.
fn edit_that_appends(file: &mut Trial, path: &[PathStep], value: &Value) -> Option<Edit> {
    for depth in 0..path.len() {
        let PathStep::Index(index) = path[depth] else { continue };
        if file.list_length(&path[..depth]) != Some(index) {
            continue;
        }
        let mut element = value.clone();
        for step in path[depth + 1..].iter().rev() {
            let PathStep::Key(name) = step else { return None };
            element = Value::Tuple(Map::from([(name.clone(), element)]));
        }
        // The old elements are not written again, so anything can stand for them.
        let old = vec![Value::Null; index];
        let slots = (0..index).map(Slot::Old).chain([Slot::New(element)]).collect();
        let action = Action::Rearrange { slots, old };
        return Some(Edit { path: path[..depth].into(), action });
    }
    None
}
