//! The fewest edits that turn one value into another.

use std::collections::HashSet;

use super::trial::Trial;
use super::{Action, Edit, Privacy};
use crate::de::Subject;
use crate::eval::Val;
use crate::syntax::PathStep;
use crate::{Map, Value, stack};

pub(super) struct Difference<'a> {
    /// The file as it is, whose shape may not be that of the values.
    file: &'a mut Trial,
    /// The paths at which the first way has failed.
    failed: &'a HashSet<String>,
    /// Whether the order of a list means nothing, as in a set.
    is_unordered: &'a dyn Fn(&[PathStep]) -> bool,
    pub(super) edits: Vec<Edit>,
    /// Where there is a second way: to write a tuple that the file lacks with its defaults, or to
    /// leave a key out in place of `null`.
    pub(super) choices: Vec<Vec<PathStep>>,
}

pub(super) fn at<'a>(value: &'a Value, path: &[PathStep]) -> Option<&'a Value> {
    path.iter().try_fold(value, |value, step| match step {
        PathStep::Key(name) => value.get(name),
        PathStep::Index(index) => value.as_list()?.get(*index),
    })
}

impl<'a> Difference<'a> {
    pub(super) fn new(
        file: &'a mut Trial,
        failed: &'a HashSet<String>,
        is_unordered: &'a dyn Fn(&[PathStep]) -> bool,
    ) -> Self {
        Self { file, failed, is_unordered, edits: Vec::new(), choices: Vec::new() }
    }

    pub(super) fn at_path(mut self, mut path: Vec<PathStep>, old: &Value, new: &Value) -> Self {
        let written = self.file.subject(&path);
        self.compare(&mut path, written, Some(old), new);
        self
    }

    fn push(&mut self, path: &[PathStep], action: Action) {
        self.edits.push(Edit { path: path.into(), action });
    }

    /// Whether the first way is still to be tried.
    fn choose(&mut self, path: &[PathStep]) -> bool {
        self.choices.push(path.into());
        !self.failed.contains(&PathStep::join(path))
    }

    fn compare(
        &mut self,
        path: &mut Vec<PathStep>,
        written: Option<Subject>,
        old: Option<&Value>,
        new: &Value,
    ) {
        if old == Some(new) {
            return;
        }
        let shape = written.and_then(|it| self.file.item(it)).map(|it| it.val);
        match (old, new, shape) {
            (Some(Value::Tuple(old)), Value::Tuple(new), Some(Val::Tuple(_)))
                if path.is_empty() || !switches_variant(old, new) =>
            {
                self.keys(path, written, old, new);
            }
            (Some(Value::Tuple(old)), Value::Tuple(new), None) if self.choose(path) => {
                self.keys(path, None, old, new)
            }
            (Some(Value::List(old)), Value::List(new), _)
                if is_permutation(old, new) && (self.is_unordered)(path) => {}
            (Some(Value::List(old)), Value::List(new), Some(Val::List(items)))
                if items.len() == old.len() && !(self.is_unordered)(path) =>
            {
                self.elements(path, written, old, new);
            }
            (_, Value::Null, Some(_))
                if matches!(path.last(), Some(PathStep::Key(_))) && !self.choose(path) =>
            {
                self.push(path, Action::Remove);
            }
            _ => self.push(
                path,
                Action::Set(
                    new.clone(),
                    if old.is_none() { Privacy::Lifted } else { Privacy::Kept },
                ),
            ),
        }
    }

    fn step(
        &mut self,
        path: &mut Vec<PathStep>,
        step: PathStep,
        parent: Option<Subject>,
        old: Option<&Value>,
        new: &Value,
    ) {
        let written = parent.and_then(|it| self.file.child(it, &step));
        path.push(step);
        stack::descend(|| self.compare(path, written, old, new));
        path.pop();
    }

    fn keys(&mut self, path: &mut Vec<PathStep>, written: Option<Subject>, old: &Map, new: &Map) {
        for name in old.keys().filter(|&name| !new.contains_key(name)) {
            self.push(&[path, &[PathStep::Key(name.clone())][..]].concat(), Action::Remove);
        }
        for (name, value) in new {
            self.step(path, PathStep::Key(name.clone()), written, old.get(name), value);
        }
    }

    fn elements(
        &mut self,
        path: &mut Vec<PathStep>,
        written: Option<Subject>,
        old: &[Value],
        new: &[Value],
    ) {
        if old.len() == new.len() {
            for (index, (old, new)) in old.iter().zip(new).enumerate() {
                self.step(path, PathStep::Index(index), written, Some(old), new);
            }
            return;
        }
        let start = old.iter().zip(new).take_while(|(a, b)| a == b).count();
        let end = old[start..]
            .iter()
            .rev()
            .zip(new[start..].iter().rev())
            .take_while(|(a, b)| a == b)
            .count();
        self.push(path, Action::Resize { whole: new.into(), start, end, old_length: old.len() });
    }
}

fn switches_variant(old: &Map, new: &Map) -> bool {
    old.len() == 1 && new.len() == 1 && old.keys().ne(new.keys())
}

fn is_permutation(old: &[Value], new: &[Value]) -> bool {
    old.len() == new.len() && {
        let [mut old, mut new] =
            [old, new].map(|it| Vec::from_iter(it.iter().map(Value::to_string)));
        old.sort();
        new.sort();
        old == new
    }
}
