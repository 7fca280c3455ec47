//! Finds the key by which the file names a field. serde does not tell which names are aliases of
//! one field, so this tries the file with the one name in place of the other.

use std::collections::HashMap;

use super::translate::Place;
use super::{Read, then};
use crate::edit::trial::Trial;
use crate::edit::{Action, Edit, Privacy};
use crate::syntax::PathStep;
use crate::{Options, Value};

/// Whether `key` is an alias of `field`.
#[derive(PartialEq, Eq, Hash)]
struct Question {
    field: String,
    key: String,
    /// All keys of the tuple, and the field that holds it. They stand for the struct.
    context: Vec<String>,
}

pub(super) struct Aliases<'a> {
    options: &'a Options,
    read: Read,
    /// The whole file, as the type reads it.
    current: &'a Value,
    /// So that a long list of one struct takes no more loads than a short one.
    answers: HashMap<Question, bool>,
}

impl<'a> Aliases<'a> {
    pub(super) fn new(options: &'a Options, read: Read, current: &'a Value) -> Self {
        Self { options, read, current, answers: HashMap::new() }
    }

    /// The key of `tuple` that fills `field` in the place of that name.
    pub(super) fn find(
        &mut self,
        file: &mut Trial,
        tuple: &Place<'_>,
        field: &str,
    ) -> Option<String> {
        let typed = tuple.current.and_then(Value::as_tuple);
        let raw = tuple.raw?.as_tuple()?;
        for (key, value) in raw {
            if typed.is_some_and(|it| it.contains_key(key)) {
                continue;
            }
            let mut context = Vec::from_iter(raw.keys().cloned());
            context.push(tuple.field.into());
            let question = Question { field: field.into(), key: key.clone(), context };
            let is_alias = match self.answers.get(&question) {
                Some(&known) => known,
                None => self.is_alias(file, &tuple.path, [field, key], value),
            };
            self.answers.insert(question, is_alias);
            if is_alias {
                return Some(key.clone());
            }
        }
        None
    }

    /// The file must read the same with `field` in the place of `key`. That is also so for an
    /// unknown key that happens to hold the field's default, but such a key can be dropped, and can
    /// stand beside the field.
    fn is_alias(
        &self,
        file: &mut Trial,
        tuple: &[PathStep],
        [field, key]: [&str; 2],
        value: &Value,
    ) -> bool {
        let edit =
            |name: &str, action| Edit { path: then(tuple, PathStep::Key(name.into())), action };
        let add_field = edit(field, Action::Set(value.clone(), Privacy::Lifted));
        let hide_key = edit(key, Action::Hide);
        let mut reads_same = |edits: &[Edit]| {
            let read = file.with(self.options, edits).and_then(|mut it| (self.read)(&mut it));
            read.is_ok_and(|it| it.root().value == self.current)
        };
        reads_same(&[add_field.clone(), hide_key.clone()])
            && !(reads_same(&[add_field]) && reads_same(&[hide_key]))
    }
}
