//! Refuses to carry a tuple or a list from one container to another, if a part of it would be lost.
//!
//! Only within its own list or map does an element move with its text. Elsewhere it is removed, and
//! written anew from what the type shows.

use std::collections::HashSet;

use super::doubts::{has_unseen_keys, require_no_comments};
use super::script::Script;
use super::translate::Place;
use crate::edit::trial::Trial;
use crate::edit::{Action, Edit, Slot};
use crate::syntax::PathStep;
use crate::{Result, Value};

const UNSEEN_KEYS: &str =
    "this cannot move out of its container, since it has keys that the type does not write";
const COMMENTED: &str = "this comment would be lost, since its element moves out of its container";
const HELP: &str = "to do without them, remove the element in one update and add it in the next";

/// The tuples and lists that leave their places.
#[derive(Default)]
pub(super) struct Departures(Vec<Departure>);

struct Departure {
    path: Vec<PathStep>,
    /// As the type shows it.
    data: Value,
    has_unseen_keys: bool,
}

impl Departures {
    pub(super) fn add(&mut self, place: &Place<'_>) {
        if let (Some(raw), Some(data)) = (place.raw, place.current)
            && !parts_of(data).is_empty()
        {
            let has_unseen_keys = has_unseen_keys(raw, Some(data));
            self.0.push(Departure {
                path: place.path.clone(),
                data: data.clone(),
                has_unseen_keys,
            });
        }
    }

    pub(super) fn require_lossless(&self, file: &mut Trial, script: &Script) -> Result<()> {
        if self.0.is_empty() {
            return Ok(());
        }
        let arrivals = written_values(script);
        let mut removals = Vec::new();
        for departure in self.0.iter().filter(|it| arrivals.contains(&it.data)) {
            if departure.has_unseen_keys {
                return Err(file.error_at(&departure.path, UNSEEN_KEYS).with_help(HELP));
            }
            removals.push(Edit { path: departure.path.clone(), action: Action::Remove });
        }
        require_no_comments(file, &removals, COMMENTED, HELP)
    }
}

/// All that the script writes anew, with its parts at any depth.
fn written_values(script: &Script) -> HashSet<&Value> {
    let mut open = Vec::new();
    for step in &script.steps {
        match &step.edit.action {
            Action::Set(value, _) => open.push(value),
            Action::Rearrange { slots, .. } => {
                for slot in slots {
                    if let Slot::New(value) = slot {
                        open.push(value);
                    }
                }
            }
            _ => {}
        }
    }
    let mut values = HashSet::new();
    while let Some(value) = open.pop() {
        open.extend(parts_of(value));
        values.insert(value);
    }
    values
}

fn parts_of(value: &Value) -> Vec<&Value> {
    match value {
        Value::List(elements) => elements.iter().collect(),
        Value::Tuple(map) => map.values().collect(),
        _ => Vec::new(),
    }
}
