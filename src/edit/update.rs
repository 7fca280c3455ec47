//! Makes a file load as a given value of the application's type.

use std::cell::OnceCell;
use std::collections::HashSet;

use super::difference::{Difference, at};
use super::trial::{NOT_READ_BACK, Trial};
use super::{Action, Edit};
use crate::syntax::PathStep;
use crate::{Options, Result, Value};

/// How many changed expressions are each tried without their edit, since each try is a load.
const MOST_TRIED: usize = 16;
/// How often the type is filled again, to see whether its lists keep their order.
const REFILLS: usize = 24;

pub(super) struct Update<'a> {
    pub(super) options: &'a Options,
    pub(super) goal: &'a Value,
    /// Loads a file as the type.
    pub(super) read: fn(&mut Trial) -> Result<Value>,
    /// `goal`, after it has been through the type once more.
    pub(super) refilled: &'a dyn Fn() -> Option<Value>,
}

impl Update<'_> {
    pub(super) fn of(&self, file: &mut Trial) -> Result<Trial> {
        let (old, refills) = ((self.read)(file)?, OnceCell::<Vec<Value>>::new());
        // serde does not tell a `HashSet` from a `Vec`.
        let is_unordered = |path: &[PathStep]| {
            let refills =
                refills.get_or_init(|| (0..REFILLS).filter_map(|_| (self.refilled)()).collect());
            refills.iter().any(|it| at(it, path) != at(&refills[0], path))
        };
        let mut failed = HashSet::new();
        loop {
            let Difference { edits, choices, .. } =
                Difference::new(file, &failed, &is_unordered).at_path(Vec::new(), &old, self.goal);
            let error = match self.attempt(file, edits, &choices) {
                Ok(result) => return Ok(result),
                Err(error) => error,
            };
            let mut open: Vec<_> = choices.iter().map(|it| PathStep::join(it)).collect();
            open.retain(|it| !failed.contains(it));
            let is_blamed = |choice: &String| {
                error.all().any(|it| it.path().is_some_and(|it| it.starts_with(choice)))
            };
            if open.iter().any(is_blamed) && failed.len() < MOST_TRIED {
                open.retain(is_blamed);
            }
            if open.is_empty() {
                return Err(error);
            }
            failed.extend(open);
        }
    }

    fn attempt(
        &self,
        file: &mut Trial,
        edits: Vec<Edit>,
        choices: &[Vec<PathStep>],
    ) -> Result<Trial> {
        let needed = self.needed(file, &edits)?;
        let mut result = file.with(self.options, &needed)?;
        let removed = edits.iter().filter(|it| matches!(it.action, Action::Remove));
        let inherited = removed.filter(|it| result.exports(&it.path));
        let hidden: Vec<_> =
            inherited.map(|it| Edit { path: it.path.clone(), action: Action::Hide }).collect();
        if !hidden.is_empty() {
            result = result.with(self.options, &hidden)?;
        }
        let read = (self.read)(&mut result)?;
        for path in edits.iter().map(|it| &it.path).chain(choices) {
            let wanted = at(self.goal, path);
            if at(&read, path) != wanted
                && !wanted.is_some_and(|it| it.as_list().is_some() && result.holds(path, it))
            {
                return Err(result.error_at(path, NOT_READ_BACK));
            }
        }
        Ok(result)
    }

    /// Without the edits of values that come right by following the others.
    fn needed(&self, file: &mut Trial, edits: &[Edit]) -> Result<Vec<Edit>> {
        let is_derived = |it: &Edit| {
            matches!(it.action, Action::Set(..)) && edits.len() > 1 && file.may_be_derived(&it.path)
        };
        let (mut derived, plain): (Vec<_>, Vec<_>) = edits.iter().cloned().partition(is_derived);
        let follows = |result: &mut Trial, edit: &Edit| matches!(&edit.action, Action::Set(value, _) if result.holds(&edit.path, value));
        if !derived.is_empty() {
            let mut result = file.with(self.options, &plain)?;
            derived.retain(|it| !follows(&mut result, it));
        }
        if (2..=MOST_TRIED).contains(&derived.len()) {
            for position in (0..derived.len()).rev() {
                let edit = derived.remove(position);
                if !follows(&mut file.with(self.options, &[&plain[..], &derived].concat())?, &edit)
                {
                    derived.insert(position, edit);
                }
            }
        }
        Ok([plain, derived].concat())
    }
}
