//! Loads a draft, to see what it says and whether an edit has broken it.

use std::collections::HashSet;

use serde_core::Serialize;
use serde_core::de::DeserializeOwned;

use super::plan::plan;
use super::{Draft, Edit};
use crate::de::{Load, Subject};
use crate::error::{Error, Fault, code};
use crate::eval::{Item, Root, Val};
use crate::syntax::{Expr, PathStep};
use crate::{Options, Result, Value, spelling, to_value};

pub(super) const NOT_READ_BACK: &str = "the edit would not read back, since this has the last word";

pub(super) struct Trial {
    pub(super) draft: Draft,
    load: Load<'static>,
    /// Why a removal was left undone.
    pub(super) refusals: Vec<Error>,
}

impl Trial {
    pub(super) fn new(options: &Options, draft: Draft) -> Result<Self> {
        let load = options.load("", Root::Bytes(&draft.bytes(), draft.name()))?;
        Ok(Self { draft, load, refusals: Vec::new() })
    }

    pub(super) fn with(&self, options: &Options, edits: &[Edit]) -> Result<Self> {
        let view = self.draft.view(&self.load.store.budget.limits)?;
        let (splices, refusals) = plan(&view, edits).map_err(|it| self.draft.error(it, ""))?;
        let refusals = refusals.into_iter().map(|it| self.draft.error(it, "")).collect();
        Ok(Self { refusals, ..Self::new(options, self.draft.spliced(splices))? })
    }

    /// The errors that `self` has and `earlier` has not. A file may be mended one key at a time.
    pub(super) fn require_no_worse_than(&mut self, earlier: &mut Self) -> Result<()> {
        let mut errors = self.errors();
        if !errors.is_empty() {
            let known: HashSet<_> = earlier.errors().iter().map(Error::fingerprint).collect();
            errors.retain(|it| !known.contains(&it.fingerprint()));
        }
        let mut errors = errors.into_iter();
        errors.next().map_or(Ok(()), |first| Err(first.with_more(errors)))
    }

    fn errors(&mut self) -> Vec<Error> {
        self.load.store.budget.renew();
        self.load.check()
    }

    /// The data as `T` sees it.
    pub(super) fn typed<T: Serialize + DeserializeOwned>(&mut self) -> Result<Value> {
        self.load.store.budget.renew();
        to_value(&self.load.deserialize::<T>()?)
    }

    pub(super) fn root(&self) -> Subject {
        Subject::Item(self.load.root)
    }

    /// `None` if it fails.
    pub(super) fn item(&mut self, subject: Subject) -> Option<Item> {
        self.load.value(subject).ok()
    }

    /// Unlike a lookup, it does not mind what is wrong with the other keys.
    pub(super) fn child(&mut self, parent: Subject, step: &PathStep) -> Option<Subject> {
        let (container, store) = (self.item(parent)?, &mut self.load.store);
        match (container.val, step) {
            (Val::Tuple(tuple), PathStep::Key(name)) => {
                store.find_text(tuple, name).filter(|&it| store.has_value(it)).map(Subject::Key)
            }
            (Val::List(items), PathStep::Index(index)) => {
                Some(Subject::Item(store.items[items.get(*index)?]))
            }
            _ => None,
        }
    }

    pub(super) fn subject(&mut self, path: &[PathStep]) -> Option<Subject> {
        self.load.store.budget.renew();
        path.iter().try_fold(self.root(), |parent, step| self.child(parent, step))
    }

    pub(super) fn value(&mut self, path: &[PathStep]) -> Option<Result<Value>> {
        let subject = self.subject(path)?;
        Some(self.load.deserialize_at(subject, &PathStep::join(path)))
    }

    pub(super) fn holds(&mut self, path: &[PathStep], value: &Value) -> bool {
        self.value(path).is_some_and(|it| it.is_ok_and(|it| it == *value))
    }

    pub(super) fn exports(&mut self, path: &[PathStep]) -> bool {
        matches!(self.subject(path), Some(Subject::Key(key)) if self.load.store.is_exported(key))
    }

    /// Whether an expression gives the value, so that it may follow another.
    pub(super) fn derives(&mut self, path: &[PathStep]) -> bool {
        let (Some(subject), store) = (self.subject(path), &self.load.store) else { return false };
        let Subject::Key(key) = subject else { return true };
        !matches!(
            store.winning_expression(key).map(|(node, _)| store.tree.nodes[node].expr),
            Some(Expr::Null | Expr::Bool(_) | Expr::Int(_) | Expr::Float(_) | Expr::String(_))
        )
    }

    /// The length of the list at `path`.
    pub(super) fn length(&mut self, path: &[PathStep]) -> Option<usize> {
        let subject = self.subject(path)?;
        if let Val::List(items) = self.item(subject)?.val { Some(items.len()) } else { None }
    }

    /// With `servers.0` as `servers[0]`. Fails if something other than a tuple is in the way.
    pub(super) fn resolved(&mut self, mut path: Vec<PathStep>) -> Result<Vec<PathStep>> {
        for depth in 0..path.len() {
            let container = self.subject(&path[..depth]).and_then(|it| self.item(it));
            let index = match &path[depth] {
                PathStep::Index(index) => Some(*index),
                PathStep::Key(name) => spelling::index(name),
            };
            let problem = match (container.map(|it| it.val), &path[depth], index) {
                (Some(Val::List(items)), _, Some(index)) if index <= items.len() => {
                    path[depth] = PathStep::Index(index);
                    continue;
                }
                (Some(Val::List(items)), _, Some(index)) => {
                    format!("index {index} is out of range for a list of length {}", items.len())
                }
                (None | Some(Val::Null | Val::Tuple(_)), PathStep::Key(_), _) => continue,
                (other, PathStep::Index(_), _) => {
                    format!("expected a list, found {}", other.map_or("no value", |it| it.kind()))
                }
                (Some(other), PathStep::Key(name), _) => {
                    format!("{} has no key {}", other.kind(), code(name))
                }
            };
            let at = container.map_or(self.load.root.origin, |it| it.origin);
            return Err(self
                .load
                .error_at(Fault::data(at, problem), &PathStep::join(&path[..depth])));
        }
        Ok(path)
    }

    /// An error that points to where the value at `path` comes from.
    pub(super) fn complaint(&mut self, path: &[PathStep], message: &str) -> Error {
        let at = match self.subject(path) {
            Some(Subject::Key(key)) => self.load.store.key_member(key).key,
            Some(Subject::Item(item)) => item.origin,
            None => self.load.root.origin.part(0..0),
        };
        self.load.error_at(Fault::data(at, message), &PathStep::join(path))
    }

    /// Why there is nothing at `path`.
    pub(super) fn absence(&mut self, path: &[PathStep]) -> Option<Error> {
        self.subject(path)
            .map_or_else(|| self.load.subject_at(&PathStep::join(path)).err(), |_| None)
    }
}
