//! The edits for one change, and the order in which they are made.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};

use indexmap::IndexMap;

use super::moves::make_moves;
use crate::edit::plan::value_at_paths;
use crate::edit::trial::Trial;
use crate::edit::{Action, Edit, Privacy};
use crate::syntax::PathStep;
use crate::{Options, Result};

/// Which call a script is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    /// The caller has spelt out all of the value, so any of it may be written.
    Set,
    /// Only what the caller has changed may be written.
    Update,
}

#[derive(Default)]
pub(super) struct Script {
    /// Their paths are those of the file before anything moves.
    pub(super) steps: Vec<Step>,
    /// The paths at which there is a second way to write the change.
    pub(super) choices: Vec<String>,
    /// The tuples that the file lacked, and that get only their changed keys. Their other keys may
    /// then get other defaults.
    pub(super) started_tuples: Vec<Vec<PathStep>>,
}

pub(super) struct Step {
    pub(super) edit: Edit,
    /// Whether the value may come right without it, by following others or as a default.
    pub(super) is_optional: bool,
    /// Whether it sets a key that a renamed entry has to leave first.
    pub(super) follows_rename: bool,
    /// The length of the path of the new struct that it fills, if any.
    pub(super) new_struct: Option<usize>,
    /// The path of a value from outside the file that it would write.
    pub(super) copy: Option<Vec<PathStep>>,
}

impl Step {
    /// The length of the path of the list or map in which it moves something.
    fn depth_of_move(&self) -> Option<usize> {
        let length = self.edit.path.len();
        match self.edit.action {
            Action::Rearrange { .. } => Some(length),
            Action::Rename(_) => Some(length - 1),
            _ if self.follows_rename => Some(length - 1),
            _ => None,
        }
    }
}

impl Script {
    pub(super) fn optional_edits(&self) -> Vec<usize> {
        (0..self.steps.len()).filter(|&it| self.steps[it].is_optional).collect()
    }

    fn without<'a>(&'a self, omitted: &HashSet<usize>) -> Vec<&'a Step> {
        let kept = self.steps.iter().enumerate().filter(|(it, _)| !omitted.contains(it));
        kept.map(|(_, step)| step).collect()
    }

    pub(super) fn first_copy(&self, omitted: &HashSet<usize>) -> Option<&[PathStep]> {
        self.without(omitted).into_iter().find_map(|it| it.copy.as_deref())
    }

    /// Values change first, and then things move, from the innermost. So no edit changes the path
    /// of a later one.
    pub(super) fn run(
        &self,
        options: &Options,
        file: &mut Trial,
        omitted: &HashSet<usize>,
        mode: Mode,
    ) -> Result<Trial> {
        let mut in_place = Vec::new();
        let mut moves: BTreeMap<Reverse<usize>, Vec<Edit>> = BTreeMap::new();
        for step in self.without(omitted) {
            match step.depth_of_move() {
                Some(depth) => moves.entry(Reverse(depth)).or_default().push(step.edit.clone()),
                None => in_place.push(step),
            }
        }
        let edits = with_new_structs_in_braces(&in_place);
        let mut result = file.with(options, &edits)?;
        // `set` rather replaces a tuple that inherits a key, but cannot replace a lower layer.
        if mode == Mode::Update || options.has_overrides() {
            let removals = edits.iter().filter(|it| matches!(it.action, Action::Remove));
            result = result.hiding(options, removals.map(|it| &it.path[..]))?;
        }
        for edits in moves.into_values() {
            result = make_moves(options, &mut result, edits, mode)?;
        }
        Ok(result)
    }
}

/// One key of a new struct is written as `tls.port = 1`, and several as `tls = { … }`.
fn with_new_structs_in_braces(steps: &[&Step]) -> Vec<Edit> {
    let mut groups: IndexMap<&[PathStep], Vec<&Edit>> = IndexMap::new();
    for step in steps {
        let path = &step.edit.path;
        groups.entry(&path[..step.new_struct.unwrap_or(path.len())]).or_default().push(&step.edit);
    }
    let mut edits = Vec::new();
    for (path, group) in groups {
        if let [only] = group[..] {
            edits.push(only.clone());
            continue;
        }
        let value = value_at_paths(group.iter().map(|it| (&it.path[path.len()..], &it.action)));
        edits.push(Edit { path: path.into(), action: Action::Set(value, Privacy::Lifted) });
    }
    edits
}
