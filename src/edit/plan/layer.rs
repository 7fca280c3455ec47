//! What to write for edits whose paths lead to nothing in the text.

use super::PendingEdit;
use super::lists::{appended, whole_list};
use crate::edit::{Action, NewEntry};
use crate::ser::layout::{self, LocalStyle};
use crate::syntax::{Bracket, PathStep};
use crate::{Map, Value, spelling};

/// Braces with one member for each edit. Each key starts with `first_key`, if there is one.
pub(super) fn new_layer(
    first_key: Option<&str>,
    edits: &[PendingEdit<'_>],
    style: &LocalStyle,
) -> String {
    let mut members = Vec::new();
    for pending in edits {
        let mut steps = pending.steps().to_vec();
        if let Some(key) = first_key {
            steps.insert(0, PathStep::Key(key.into()));
        }
        members.push(new_member(&steps, &pending.edit.action).on_one_line(style));
    }
    layout::inline(Bracket::Curly, &members)
}

/// A member whose dotted key is `steps`.
pub(super) fn new_member(steps: &[PathStep], action: &Action) -> NewEntry {
    let key = dotted_key(steps);
    let (prefix, value) = match action {
        Action::Set(value, _) => (String::new(), value.clone()),
        Action::Rearrange { slots, old } => match appended(slots, old) {
            Some(added) => (format!("{} + ", inherited_value(steps)), added),
            None => (String::new(), whole_list(slots, old)),
        },
        // Of these, only `Hide` comes here, since the others need something that is written.
        Action::Hide | Action::Remove | Action::Rename(_) | Action::Respell(_) => {
            return NewEntry::Declaration(key + " : private");
        }
    };
    NewEntry::Member { key, prefix, value }
}

/// Such as `servers[0].ports`.
fn dotted_key(steps: &[PathStep]) -> String {
    let mut key = String::new();
    for step in steps {
        match step {
            PathStep::Key(name) if key.is_empty() => key += &spelling::key(name),
            PathStep::Key(name) => key.extend([".", &spelling::key(name)]),
            PathStep::Index(index) => spelling::push_index(&mut key, *index),
        }
    }
    key
}

/// Such as `base.servers(0).ports`.
fn inherited_value(steps: &[PathStep]) -> String {
    let mut expression = String::from("base");
    for step in steps {
        match step {
            PathStep::Key(name) => expression.extend([".", &spelling::key(name)]),
            PathStep::Index(index) => expression += &format!("({index})"),
        }
    }
    expression
}

/// The value that `edits` build from nothing, with a tuple for each key on their paths.
pub(super) fn value_from_nothing(edits: &[PendingEdit<'_>]) -> Value {
    value_at_paths(edits.iter().map(|it| (it.steps(), &it.edit.action)))
}

pub(in crate::edit) fn value_at_paths<'a>(
    edits: impl Iterator<Item = (&'a [PathStep], &'a Action)>,
) -> Value {
    let mut root = Value::Tuple(Map::new());
    for (steps, action) in edits {
        if let Action::Set(value, _) = action
            && let Some(target) = make_path(&mut root, steps)
        {
            *target = value.clone();
        }
    }
    root
}

fn make_path<'v>(mut value: &'v mut Value, steps: &[PathStep]) -> Option<&'v mut Value> {
    for step in steps {
        let (Value::Tuple(map), PathStep::Key(name)) = (value, step) else { return None };
        value = map.entry(name.clone()).or_insert(Value::Tuple(Map::new()));
    }
    Some(value)
}
