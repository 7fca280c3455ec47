//! Follows a key path from the root.

use crate::arena::Id;
use crate::de::{Load, Subject, Trail};
use crate::error::{Error, Fault, Result, code};
use crate::eval::{Eval, Item, Key, Match, Tuple, Val, best_match};
use crate::syntax::{PathStep, parse_path};

/// Where a path leads.
pub(super) enum Lookup {
    /// With the path in its plain spelling.
    Found(Subject, String),
    /// The tuple is there, but the last key is not.
    NoLastKey(DeadEnd),
    Absent(DeadEnd),
}

/// The step at which a path leads nowhere. It becomes an error only if the caller needs a value.
pub(super) struct DeadEnd {
    container: Item,
    step: PathStep,
    path: String,
}

impl Load<'_> {
    /// The value at `path`, and that path in its plain spelling.
    pub(crate) fn subject_at(&mut self, path: &str) -> Result<(Subject, String)> {
        match self.look_up(path)? {
            Lookup::Found(subject, path) => Ok((subject, path)),
            Lookup::NoLastKey(dead_end) | Lookup::Absent(dead_end) => {
                Err(self.dead_end_error(&dead_end))
            }
        }
    }

    pub(super) fn dead_end_error(&mut self, dead_end: &DeadEnd) -> Error {
        let fault = self.no_child(dead_end.container, &dead_end.step);
        self.error_at(fault, &dead_end.path)
    }

    pub(super) fn look_up(&mut self, path: &str) -> Result<Lookup> {
        let steps = parse_path(path).map_err(Fault::into_bare_error)?;
        let mut subject = Subject::Item(self.root);
        let mut path = String::new();
        for (position, step) in steps.iter().enumerate() {
            let container = self.value(subject).map_err(|fault| self.error_at(fault, &path))?;
            let child = self.child(container, step).map_err(|fault| self.error_at(fault, &path))?;
            step.push_onto(&mut path);
            let Some(child) = child else {
                let dead_end = DeadEnd { container, step: step.clone(), path };
                let may_have_keys = matches!(container.val, Val::Tuple(_) | Val::Loose(_));
                if position + 1 == steps.len() && may_have_keys && matches!(step, PathStep::Key(_))
                {
                    return Ok(Lookup::NoLastKey(dead_end));
                }
                return Ok(Lookup::Absent(dead_end));
            };
            subject = child;
        }
        Ok(Lookup::Found(subject, path))
    }

    /// What variables have given takes its form from the step into it: a list for an index.
    pub(super) fn as_container(&mut self, item: Item, step: &PathStep) -> Eval {
        match (item.val, step) {
            (Val::Loose(text), _) if step.as_index().is_some() => self.store.as_list(text),
            (Val::Loose(text), _) => Ok(self.store.as_json(text)?.unwrap_or(item)),
            (Val::Tuple(tuple), PathStep::Index(_)) => {
                self.store.numbered_keys_as_list(tuple, item)
            }
            _ => Ok(item),
        }
    }

    /// One step down. An optional key without a value is not there.
    pub(super) fn child(&mut self, container: Item, step: &PathStep) -> Eval<Option<Subject>> {
        let container = self.as_container(container, step)?;
        Ok(match (container.val, step) {
            (Val::Tuple(tuple), PathStep::Key(name)) => {
                self.store.validate_to_export(tuple)?;
                let key = match self.store.find_text(tuple, name) {
                    None if self.store.has_invented_keys() => self.invented_key(tuple, name)?,
                    key => key,
                };
                key.filter(|&key| !self.store.is_absent(key)).map(Subject::Key)
            }
            (Val::List(items), _) => step
                .as_index()
                .and_then(|index| items.get(index))
                .map(|id| Subject::Item(self.store.items[id])),
            _ => None,
        })
    }

    /// The key that stands for `name` among those that only variables declare. Their case is
    /// unknown, so they match loosely.
    fn invented_key(&mut self, tuple: Id<Tuple>, name: &str) -> Eval<Option<Key>> {
        let store = &mut self.store;
        let mut keys = store.all_keys(tuple)?;
        keys.retain(|&key| store.is_invented(key));
        match best_match(name, &keys, |key| store.key_text(key)) {
            Match::None => Ok(None),
            Match::One(key) => Ok(Some(key)),
            Match::Several(keys) => {
                let (first, second) =
                    (store.key_member(keys[0]).key, store.key_member(keys[1]).key);
                Err(Fault::eval(second, format!("two variables could mean {}", code(name)))
                    .related(first, "the other one"))
            }
        }
    }

    fn no_child(&mut self, container: Item, step: &PathStep) -> Fault {
        if let (Val::List(items), Some(index)) = (container.val, step.as_index()) {
            let length = items.len();
            let message = format!("index {index} is out of range for a list of length {length}");
            return Fault::eval(container.origin, message);
        }
        let kind = container.val.kind();
        let message = match (container.val, step) {
            (Val::Tuple(tuple), PathStep::Key(name))
                if self.store.find_text(tuple, name).is_none() =>
            {
                return self.store.unknown_key(tuple, name).at(container.origin);
            }
            (Val::Tuple(_), PathStep::Key(name)) => format!("the key {} has no value", code(name)),
            (_, PathStep::Key(name)) => format!("cannot read the key {} of {kind}", code(name)),
            (_, PathStep::Index(index)) => format!("cannot read element {index} of {kind}"),
        };
        Fault::eval(container.origin, message)
    }

    pub(crate) fn error_at(&mut self, fault: Fault, path: &str) -> Error {
        self.error(fault, &Trail::new(path))
    }
}
