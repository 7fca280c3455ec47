//! Loads a draft, to see what it says and whether an edit has broken it.

use std::collections::HashSet;
use std::mem::take;

use serde_core::Serialize;
use serde_core::de::DeserializeOwned;

use super::compare::Snapshot;
use super::draft::Role;
use super::plan::{Lengths, Plan, plan};
use super::{Action, Draft, Edit, Splice};
use crate::analysis::{unused_keys, warnings};
use crate::de::{KeyUsage, Load, Subject};
use crate::error::{Error, Fault, code};
use crate::eval::{Item, Root, Val};
use crate::syntax::{PathStep, View};
use crate::{Limits, Options, Result, Value, Warning, spelling};

pub(super) const NOT_READ_BACK: &str = "the edit would not read back, since this has the last word";

/// A draft, loaded under the editor's options. Each question to it gets a fresh budget.
pub(super) struct Trial {
    pub(super) draft: Draft,
    pub(super) load: Load<'static>,
    /// An error for each removal that was left out when this draft was made.
    pub(super) refused_removals: Vec<Error>,
    /// As in the [`Plan`] that has made this draft.
    pub(super) renamed: HashSet<Vec<PathStep>>,
    pub(super) spelt_out: HashSet<Vec<PathStep>>,
}

impl Trial {
    pub(super) fn new(options: &Options, draft: Draft) -> Result<Self> {
        let bytes = draft.bytes();
        let load = match draft.role() {
            Role::Root => options.load("", Root::Bytes(&bytes, draft.name()))?,
            Role::Overlay => options.with_edited_text(&bytes).load("", Root::Nothing)?,
            Role::OverlayOn(root) => options.with_edited_text(&bytes).load("", Root::File(root))?,
        };
        Ok(Self::of(draft, load))
    }

    pub(super) fn of(draft: Draft, load: Load<'static>) -> Self {
        let (renamed, spelt_out) = Default::default();
        Self { draft, load, refused_removals: Vec::new(), renamed, spelt_out }
    }

    /// The draft with nothing around it: no override, no other file, no variable and no host.
    pub(super) fn alone(&self, options: &Options) -> Result<Self> {
        let load = options.isolated().load("", Root::Bytes(&self.draft.bytes(), None))?;
        Ok(Self::of(self.draft.clone(), load))
    }

    pub(super) fn limits(&self) -> &Limits {
        &self.load.store.budget.limits
    }

    pub(super) fn view(&self) -> Result<View<'_>> {
        self.draft.view(self.limits())
    }

    /// Makes the edits in a copy of the draft, and loads that.
    pub(super) fn with(&mut self, options: &Options, edits: &[Edit]) -> Result<Self> {
        let lengths = self.lengths_for(edits);
        let (mut draft, plan) = edited(&self.draft, self.limits(), edits, &lengths)?;
        if !plan.second_round.is_empty() {
            draft = edited(&draft, self.limits(), &plan.second_round, &lengths)?.0;
        }
        let mut result = Self::new(options, draft)?;
        for fault in plan.refused_removals {
            result.refused_removals.push(self.draft.error(fault, ""));
        }
        (result.renamed, result.spelt_out) = (plan.renamed, plan.spelt_out);
        Ok(result)
    }

    /// Makes those of the keys private that are still part of the data, since they are inherited.
    pub(super) fn hiding<'a>(
        mut self,
        options: &Options,
        paths: impl Iterator<Item = &'a [PathStep]>,
    ) -> Result<Self> {
        let inherited = paths.filter(|it| self.exports(it));
        let edits =
            Vec::from_iter(inherited.map(|it| Edit { path: it.into(), action: Action::Hide }));
        if edits.is_empty() { Ok(self) } else { self.with(options, &edits) }
    }

    /// What the edits would do to the text.
    pub(super) fn splices_for(&mut self, edits: &[Edit]) -> Result<Vec<Splice>> {
        let lengths = self.lengths_for(edits);
        let plan = plan(&self.view()?, edits, &lengths).map_err(|it| self.draft.error(it, ""))?;
        Ok(plan.splices)
    }

    /// Whether the draft has a member or an element at `path`.
    pub(super) fn is_written(&mut self, path: &[PathStep]) -> bool {
        // The first fails for a key that is in use, and the second for the start of a dotted key.
        path.is_empty()
            || [Action::Remove, Action::Respell(String::new())].into_iter().any(|action| {
                self.splices_for(&[Edit { path: path.into(), action }])
                    .is_ok_and(|it| !it.is_empty())
            })
    }

    fn lengths_for(&mut self, edits: &[Edit]) -> Lengths {
        let mut lengths = Lengths::new();
        for Edit { path, .. } in edits {
            for depth in (0..path.len()).filter(|&it| matches!(path[it], PathStep::Index(_))) {
                if let Some(length) = self.list_length(&path[..depth]) {
                    lengths.insert(path[..depth].into(), length);
                }
            }
        }
        lengths
    }

    /// Fails with the errors that `earlier` did not have. Old ones do not count, so that a file can
    /// be mended one key at a time.
    pub(super) fn require_no_new_errors(&mut self, earlier: &mut Self) -> Result<()> {
        let mut errors = self.errors();
        if !errors.is_empty() {
            let known: HashSet<_> = earlier.errors().iter().map(Error::fingerprint).collect();
            // A limit ends the check, so even an old one may hide a new error.
            errors.retain(|it| it.limit().is_some() || !known.contains(&it.fingerprint()));
        }
        let mut errors = errors.into_iter();
        match errors.next() {
            Some(first) => Err(first.with_more(errors)),
            None => Ok(()),
        }
    }

    fn errors(&mut self) -> Vec<Error> {
        self.load.store.budget.renew();
        self.load.check()
    }

    /// The warnings that do not depend on the application's type.
    pub(super) fn warnings(&mut self, _: &Options) -> Result<Vec<Warning>> {
        // Some are found only in compositions that have been evaluated.
        self.errors();
        Ok(warnings(&mut self.load.store, None))
    }

    /// As `warnings`, and also the keys that neither `T` nor an expression reads.
    pub(super) fn warnings_for<T: DeserializeOwned>(
        &mut self,
        options: &Options,
    ) -> Result<Vec<Warning>> {
        // A key that has been evaluated counts as used, so this takes a load of its own.
        let mut fresh = Self::new(options, self.draft.clone())?;
        fresh.load.usage = Some(KeyUsage::default());
        _ = fresh.load.deserialize::<T>();
        let unused = fresh.load.unused();
        let mut found = fresh.warnings(options)?;
        found.extend(unused_keys(&mut fresh.load.store, &unused, &found));
        Ok(found)
    }

    /// The data as `T` sees it.
    pub(super) fn typed<T: Serialize + DeserializeOwned>(&mut self) -> Result<Snapshot> {
        self.load.store.budget.renew();
        Snapshot::of(&self.load.deserialize::<T>()?)
    }

    /// The key or element at `path`. Unlike a `Document`, this ignores errors in other keys.
    pub(super) fn subject(&mut self, path: &[PathStep]) -> Option<Subject> {
        self.load.store.budget.renew();
        let mut subject = Subject::Item(self.load.root);
        for step in path {
            subject = self.child(subject, step)?;
        }
        Some(subject)
    }

    fn child(&mut self, parent: Subject, step: &PathStep) -> Option<Subject> {
        let container = self.item(parent)?;
        let store = &mut self.load.store;
        match (container.val, step) {
            (Val::Tuple(tuple), PathStep::Key(name)) => {
                let key = store.find_text(tuple, name)?;
                store.has_value(key).then_some(Subject::Key(key))
            }
            (Val::List(items), PathStep::Index(index)) => {
                Some(Subject::Item(store.items[items.get(*index)?]))
            }
            _ => None,
        }
    }

    /// `None` if it fails to evaluate.
    fn item(&mut self, subject: Subject) -> Option<Item> {
        self.load.value(subject).ok()
    }

    pub(super) fn item_at(&mut self, path: &[PathStep]) -> Option<Item> {
        let subject = self.subject(path)?;
        self.item(subject)
    }

    /// `None` if nothing is at `path`.
    pub(super) fn value(&mut self, path: &[PathStep]) -> Option<Result<Value>> {
        let subject = self.subject(path)?;
        Some(self.load.deserialize_at(subject, &PathStep::join(path)))
    }

    pub(super) fn holds(&mut self, path: &[PathStep], value: &Value) -> bool {
        matches!(self.value(path), Some(Ok(found)) if found == *value)
    }

    /// Whether `path` leads to a key that is part of the data, and so is not private.
    pub(super) fn exports(&mut self, path: &[PathStep]) -> bool {
        matches!(self.subject(path), Some(Subject::Key(key)) if self.load.store.is_exported(key))
    }

    pub(super) fn list_length(&mut self, path: &[PathStep]) -> Option<usize> {
        match self.item_at(path)?.val {
            Val::List(items) => Some(items.len()),
            _ => None,
        }
    }

    /// Turns `servers.0` into `servers[0]` where `servers` is a list. Fails if no value could be
    /// written at the path.
    pub(super) fn resolve_path(&mut self, mut path: Vec<PathStep>) -> Result<Vec<PathStep>> {
        for depth in 0..path.len() {
            let container = self.item_at(&path[..depth]);
            match resolve_step(container.map(|it| it.val), &path[depth]) {
                Ok(step) => path[depth] = step,
                Err(message) => {
                    let fault = Fault::data(container.unwrap_or(self.load.root).origin, message);
                    return Err(self.load.error_at(fault, &PathStep::join(&path[..depth])));
                }
            }
        }
        Ok(path)
    }

    /// An error that points to where the value at `path` comes from.
    pub(super) fn error_at(&mut self, path: &[PathStep], message: &str) -> Error {
        let at = match self.subject(path) {
            Some(Subject::Key(key)) => self.load.store.key_member(key).key,
            Some(Subject::Item(item)) => item.origin,
            None => self.load.root.origin.part(0..0),
        };
        self.load.error_at(Fault::data(at, message), &PathStep::join(path))
    }

    /// Fails with the error of the first value around `path` that cannot be evaluated.
    pub(super) fn require_way_to(&mut self, path: &[PathStep]) -> Result<()> {
        for depth in 1..path.len() {
            if let Some(subject) = self.subject(&path[..depth])
                && let Err(fault) = self.load.value(subject)
            {
                return Err(self.load.error_at(fault, &PathStep::join(&path[..depth])));
            }
        }
        Ok(())
    }

    /// Fails, with a did-you-mean, if nothing is at `path`.
    pub(super) fn require_path(&mut self, path: &[PathStep]) -> Result<()> {
        if self.subject(path).is_none() {
            self.load.subject_at(&PathStep::join(path))?;
        }
        Ok(())
    }
}

/// The draft after one round of edits, and what is left of their plan.
fn edited(
    draft: &Draft,
    limits: &Limits,
    edits: &[Edit],
    lengths: &Lengths,
) -> Result<(Draft, Plan)> {
    let view = draft.view(limits)?;
    let mut plan = plan(&view, edits, lengths).map_err(|fault| draft.error(fault, ""))?;
    Ok((draft.edited(&view, take(&mut plan.splices), take(&mut plan.moves)), plan))
}

/// A key can be added to a tuple, to `null` or to nothing, and an element at the end of a list.
fn resolve_step(container: Option<Val>, step: &PathStep) -> Result<PathStep, String> {
    let index = match step {
        PathStep::Index(index) => Some(*index),
        PathStep::Key(name) => spelling::index(name),
    };
    if let (Some(Val::List(items)), Some(index)) = (container, index) {
        let length = items.len();
        if index > length {
            return Err(format!("index {index} is out of range for a list of length {length}"));
        }
        return Ok(PathStep::Index(index));
    }
    match (container, step) {
        (None | Some(Val::Null | Val::Tuple(_)), PathStep::Key(_)) => Ok(step.clone()),
        (Some(other), PathStep::Key(name)) => {
            Err(format!("{} has no key {}", other.kind(), code(name)))
        }
        (Some(other), PathStep::Index(_)) => {
            Err(format!("expected a list, found {}", other.kind()))
        }
        (None, PathStep::Index(_)) => Err("expected a list, found no value".into()),
    }
}
