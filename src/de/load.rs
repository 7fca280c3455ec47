//! An evaluator with its root, ready to be read.

use super::trail::{Step, Trail};
use super::unused::{KeyUsage, Unused};
use crate::error::{Error, Fault};
use crate::eval::{Eval, Item, Key, Store};

pub(crate) struct Load<'de> {
    pub(crate) store: Store<'de>,
    pub(crate) root: Item,
    pub(super) has_overrides: bool,
    pub(crate) most_errors: usize,
    /// Which keys the structs wanted, if someone will ask.
    pub(crate) usage: Option<KeyUsage>,
}

/// A value, which for a key may not have been computed.
#[derive(Clone, Copy)]
pub(crate) enum Subject {
    Key(Key),
    Item(Item),
}

/// The names of a struct's fields or of an enum's variants, aliases included.
pub(super) type Fields = &'static [&'static str];

impl<'de> Load<'de> {
    pub(crate) fn new(
        store: Store<'de>,
        root: Item,
        has_overrides: bool,
        most_errors: usize,
    ) -> Self {
        Self { store, root, has_overrides, most_errors, usage: None }
    }

    #[inline]
    pub(crate) fn value(&mut self, subject: Subject) -> Eval {
        match subject {
            Subject::Key(key) => self.store.read(key),
            Subject::Item(item) => Ok(item),
        }
    }

    /// The error for a fault that arose in reading the end of `trail`.
    #[cold]
    pub(crate) fn error(&mut self, fault: Fault, trail: &Trail<'_>) -> Error {
        // Data that contains itself runs into one limit or another, so only then is it sought.
        let cycle = if fault.is_limit() { trail.cycle(&self.store) } else { None };
        let (mut fault, path) = cycle.unwrap_or_else(|| (fault, trail.path(&self.store)));
        if let Some(Step::Key(key)) = trail.last_step() {
            fault = fault.at(self.store.key_member(key).key);
        }
        self.store.error(fault.at(self.root.origin), path)
    }

    pub(crate) fn unused(&mut self) -> Vec<Unused> {
        match &mut self.usage {
            Some(usage) => usage.take_unused(&mut self.store),
            None => Vec::new(),
        }
    }
}
