//! One load as serde sees it.

use serde_core::de::Deserialize;

use super::naming::Fields;
use super::reader::Reader;
use super::resume::Resumption;
use super::revision::{Revisions, spoilt};
use super::trail::{Step, Trail};
use super::unused::KeyUsage;
use crate::error::{Error, Fault, Result};
use crate::eval::{Eval, ExportsLeft, Item, Key, Store};
use crate::stack;

pub(crate) struct Load<'de> {
    pub(crate) store: Store<'de>,
    pub(crate) root: Item,
    /// How the visitor took the value that was read last.
    pub(super) manner: Manner,
    pub(super) has_overrides: bool,
    pub(crate) most_errors: usize,
    pub(super) revisions: Revisions,
    pub(super) resumption: Resumption,
    /// The key whose name was read last, and the fields of its struct.
    pub(super) last_key: Option<(Key, Fields)>,
    /// Those of the struct that has failed last.
    pub(super) last_fields: Fields,
    pub(super) last_placed: Option<Error>,
    /// The keys of the open tuples that serde may have copied, to look at them later.
    pub(super) buffered: Vec<Key>,
    /// Which keys the structs wanted, if someone will ask.
    pub(crate) usage: Option<KeyUsage>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Manner {
    #[default]
    Typed,
    /// Through `deserialize_any`, which is how serde fills its buffers.
    Untyped,
    Ignored,
}

/// A value, which for a key may not have been computed.
#[derive(Clone, Copy)]
pub(crate) enum Subject {
    Key(Key),
    Item(Item),
}

impl<'de> Load<'de> {
    pub(crate) fn new(
        store: Store<'de>,
        root: Item,
        has_overrides: bool,
        most_errors: usize,
    ) -> Self {
        Self {
            store,
            root,
            manner: Manner::Typed,
            has_overrides,
            most_errors,
            revisions: Revisions::default(),
            resumption: Resumption::default(),
            last_key: None,
            last_fields: &[],
            last_placed: None,
            buffered: Vec::new(),
            usage: None,
        }
    }

    /// Reads the whole root.
    pub(crate) fn deserialize<T: Deserialize<'de>>(&mut self) -> Result<T> {
        self.deserialize_at(Subject::Item(self.root), "")
    }

    /// Reads the value at `path`.
    pub(crate) fn deserialize_at<T: Deserialize<'de>>(
        &mut self,
        subject: Subject,
        path: &str,
    ) -> Result<T> {
        let mut value = None;
        let outcome = self
            .run(subject, path, &mut |reader| T::deserialize(reader).map(|it| value = Some(it)));
        outcome.and_then(|()| value.ok_or_else(spoilt))
    }

    /// Not generic, so that each type adds little code.
    fn run(
        &mut self,
        subject: Subject,
        path: &str,
        visit: &mut dyn FnMut(Reader<'_, 'de>) -> Result<()>,
    ) -> Result<()> {
        let (trail, exports) = (Trail::new(path), self.store.budget.exports_left());
        (self.revisions, self.resumption) = (Revisions::repeatable(), Resumption::default());
        let mut attempt = |load: &mut Self| {
            let goal = load.resumption.goal.clone();
            loop {
                let result = load.read(subject, &trail, &[], &mut *visit);
                if !load.starts_over(exports, &trail)? {
                    return result;
                }
                load.resumption = Resumption::towards(goal.clone());
            }
        };
        stack::with_room(|| {
            attempt(self).map_err(|first| {
                self.with_further_errors(first, &mut |load| {
                    load.store.budget.refund_exports(exports).ok()?;
                    attempt(load).err()
                })
            })
        })
    }

    /// Whether the attempt that has just ended is to be made again.
    fn starts_over(&mut self, exports: ExportsLeft, trail: &Trail<'_>) -> Result<bool> {
        self.store.end_query().map_err(|fault| self.error(fault, trail))?;
        let is_due = std::mem::take(&mut self.revisions.is_due) | self.store.take_stale_export();
        if is_due {
            self.store.budget.refund_exports(exports).map_err(|fault| self.error(fault, trail))?;
            self.buffered.clear();
            self.usage.iter_mut().for_each(|it| *it = KeyUsage::default());
        }
        Ok(is_due)
    }

    pub(crate) fn read_root<T>(
        &mut self,
        visit: impl FnOnce(Reader<'_, 'de>) -> Result<T>,
    ) -> Result<T> {
        let trail = Trail::new("");
        let value = stack::with_room(|| self.read(Subject::Item(self.root), &trail, &[], visit))?;
        self.store.end_query().map(|()| value).map_err(|fault| self.error(fault, &trail))
    }

    /// Lets `visit` read one value, and gives its complaint a place.
    /// `fields` are those of the struct that the value is a member of.
    #[inline]
    pub(super) fn read<T>(
        &mut self,
        subject: Subject,
        trail: &Trail<'_>,
        fields: &'static [&'static str],
        visit: impl FnOnce(Reader<'_, 'de>) -> Result<T>,
    ) -> Result<T> {
        let first_buffered = self.buffered.len();
        let result = visit(Reader { load: self, subject, trail });
        let manner = std::mem::take(&mut self.manner);
        let result =
            result.map_err(|error| self.place(error, subject, trail, manner, first_buffered));
        self.buffered.truncate(first_buffered);
        if let Subject::Key(key) = subject
            && (manner == Manner::Untyped || self.usage.is_some())
        {
            self.note(key, manner, trail, fields);
        }
        result
    }

    fn note(&mut self, key: Key, manner: Manner, trail: &Trail<'_>, fields: Fields) {
        if manner == Manner::Untyped {
            self.buffered.push(key);
        }
        match &mut self.usage {
            Some(usage) if manner == Manner::Ignored => {
                usage.ignore(&self.store, key, trail.path(&self.store), fields)
            }
            Some(usage) if !fields.is_empty() => usage.claim(&self.store, key),
            _ => {}
        }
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
        self.resumption.fail_at(trail);
        // Data that contains itself runs into one limit or another, so only then is it sought.
        let cycle = fault.is_limit().then(|| trail.cycle(&self.store)).flatten();
        let (mut fault, path) = cycle.unwrap_or_else(|| (fault, trail.path(&self.store)));
        if let Some(Step::Key(key)) = trail.steps_back().next() {
            fault = fault.at(self.store.key_member(key).key);
        }
        let error = self.store.error(fault.at(self.root.origin), path);
        self.last_placed.insert(error).clone()
    }
}
