//! What a [`Value`] does not show of the data that it was made from, and a layer needs to know.

use std::cell::RefCell;

use crate::Value;
use crate::syntax::PathStep;

/// Notes the paths of enum variants and of `None`s while a value is serialized.
#[derive(Default)]
pub(super) struct PathLog(RefCell<Paths>);

#[derive(Default)]
pub(super) struct Paths {
    current: Vec<PathStep>,
    pub(super) variants: Vec<Vec<PathStep>>,
    pub(super) nones: Vec<Vec<PathStep>>,
}

impl PathLog {
    pub(super) fn enter(&self, step: PathStep) {
        self.0.borrow_mut().current.push(step);
    }

    pub(super) fn leave(&self) {
        self.0.borrow_mut().current.pop();
    }

    /// Notes a variant with data, and enters it.
    pub(super) fn enter_variant(&self, name: &str) {
        let paths = &mut *self.0.borrow_mut();
        paths.variants.push(paths.current.clone());
        paths.current.push(PathStep::Key(name.into()));
    }

    pub(super) fn note_none(&self) {
        let paths = &mut *self.0.borrow_mut();
        paths.nones.push(paths.current.clone());
    }

    /// `Some(None)` is no `None`, but a request to clear a key.
    pub(super) fn forget_none_here(&self) {
        let paths = &mut *self.0.borrow_mut();
        if paths.nones.last() == Some(&paths.current) {
            paths.nones.pop();
        }
    }

    pub(super) fn finish(self) -> Paths {
        self.0.into_inner()
    }
}

/// Removes the key at `path`, and each tuple around it that has nothing left. A list or a variant
/// replaces as a whole, so it keeps all that it has.
pub(super) fn remove_key(value: &mut Value, path: &[PathStep], variants: &[Vec<PathStep>]) {
    if variants.iter().any(|variant| path.starts_with(variant)) {
        return;
    }
    remove_and_prune(value, path);
}

/// Returns whether that has left `value` empty.
fn remove_and_prune(value: &mut Value, path: &[PathStep]) -> bool {
    let (Value::Tuple(map), [PathStep::Key(key), rest @ ..]) = (value, path) else { return false };
    let Some(inner) = map.get_mut(key) else { return false };
    if rest.is_empty() || remove_and_prune(inner, rest) {
        map.shift_remove(key);
    }
    map.is_empty()
}
