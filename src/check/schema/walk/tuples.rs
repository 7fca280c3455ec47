//! What a schema says of the keys of a tuple.

use std::rc::Rc;

use super::outcome::{Class, Finding, Outcome, Remark};
use super::{Checker, Instance, Move};
use crate::arena::Id;
use crate::check::schema::subschema::{Dependent, Subschema};
use crate::de::{Step, Subject};
use crate::error::{Fault, code, code_listing, listing, nearest};
use crate::eval::{Key, Tuple, Val};
use crate::spelling;

/// The key by which a JSON file names its schema. Editors read it, and applications do not.
const SCHEMA_KEY: &str = "$schema";

/// What a key that the schema does not know was taken for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unknown {
    Field,
    Variant,
}

impl<'s> Checker<'_, 's, '_> {
    pub(super) fn tuple(
        &mut self,
        rules: &'s Subschema,
        tuple: Id<Tuple>,
        instance: Instance<'_>,
        outcome: &mut Outcome<'s>,
    ) {
        outcome.fields.extend(rules.properties().map(|(name, _)| name));
        outcome.looks_inside |=
            rules.tuple.properties.is_some() || !rules.tuple.by_pattern.is_empty();
        for &key in instance.keys {
            self.named_key(rules, key, instance, outcome);
            if let Some(names) = rules.tuple.names {
                outcome.adopt(self.name_of_key(names, key, instance));
            }
        }
        for name in &rules.tuple.required {
            self.require(name, rules, tuple, instance, outcome);
        }
        if let Some(expected) = rules.tuple.count.unlike(instance.keys.len()) {
            let fault = instance.fault(format!("the number of keys must be {expected}"));
            self.refuse(outcome, fault, instance);
        }
        // This goes by the keywords above alone, so it comes before any other schema is applied.
        if let Some(rest) = rules.tuple.others {
            self.other_keys(rest, rules, instance, outcome);
        }
        for (name, dependent) in &rules.tuple.dependents {
            match dependent {
                _ if self.key_named(instance, name).is_none() => {}
                Dependent::Schema(schema) => self.apply(*schema, instance, outcome),
                Dependent::Keys(names) => {
                    for name in names {
                        self.require(name, rules, tuple, instance, outcome);
                    }
                }
            }
        }
    }

    pub(super) fn key_named(&self, instance: Instance<'_>, name: &str) -> Option<Key> {
        let store = &self.load.store;
        let name = store.tree.names.find(name, &store.sources)?;
        instance.keys.iter().copied().find(|&key| store.key_name(key) == name)
    }

    /// Applies the schemas that name `key`, or match it by a pattern.
    fn named_key(
        &mut self,
        rules: &Subschema,
        key: Key,
        instance: Instance<'_>,
        outcome: &mut Outcome<'s>,
    ) {
        if let Some(schema) = rules.property(self.load.store.key_text(key)) {
            outcome.remark(Remark::Claimed(key));
            self.key(Some(schema), key, instance, outcome);
        }
        for &(pattern, schema) in &rules.tuple.by_pattern {
            match self.matches(pattern, self.load.store.key_spelling(key), instance, outcome) {
                Some(true) => self.key(Some(schema), key, instance, outcome),
                Some(false) => {}
                None => self.key(None, key, instance, outcome),
            }
        }
    }

    fn key(
        &mut self,
        schema: Option<Id<Subschema>>,
        key: Key,
        tuple: Instance<'_>,
        outcome: &mut Outcome<'s>,
    ) {
        let name = self.load.store.key_name(key);
        outcome.described.insert(name);
        // That it has no value has been reported with its tuple.
        if !self.load.store.lacks_required(key) {
            let position = self.next_position(tuple.position, Move::Key(name));
            let trail = tuple.trail.then(Step::Key(key));
            outcome.adopt(self.value(schema, Subject::Key(key), &trail, position));
        }
    }

    /// What `propertyNames` makes of the name of `key`.
    fn name_of_key(&mut self, schema: Id<Subschema>, key: Key, tuple: Instance<'_>) -> Outcome<'s> {
        let store = &self.load.store;
        let name = Val::String(store.key_spelling(key)).at(store.key_member(key).key);
        let position = self.next_position(tuple.position, Move::Name(store.key_name(key)));
        self.value(Some(schema), Subject::Item(name), &tuple.trail.then(Step::Key(key)), position)
    }

    fn require(
        &mut self,
        name: &'s str,
        rules: &Subschema,
        tuple: Id<Tuple>,
        instance: Instance<'_>,
        outcome: &mut Outcome<'s>,
    ) {
        if self.key_named(instance, name).is_some() {
            if rules.property(name).is_none() {
                outcome.required.push(name);
            }
            return;
        }
        // A misspelt key is both unknown and the cause of a missing one, but only one mistake.
        let store = &self.load.store;
        let is_closed = rules.tuple.others.is_some_and(|rest| self.schema[rest].allows_nothing);
        let is_misspelling = |&key: &Key| {
            !outcome.described.contains(&store.key_name(key))
                && nearest(store.key_text(key), &outcome.fields) == Some(name)
        };
        if is_closed && instance.keys.iter().any(is_misspelling) {
            return;
        }
        let fault = instance.fault(format!("missing field {}", code(name)));
        let fault = self.load.missing_field(fault, instance.subject, tuple, name, &outcome.fields);
        self.find(outcome, Class::Other, fault, instance.place());
    }

    /// Those that nothing has described so far.
    pub(super) fn other_keys(
        &mut self,
        schema: Id<Subschema>,
        rules: &Subschema,
        instance: Instance<'_>,
        outcome: &mut Outcome<'s>,
    ) {
        outcome.looks_inside = true;
        for &key in instance.keys {
            let name = self.load.store.key_name(key);
            if outcome.described.contains(&name) {
                continue;
            }
            if self.schema[schema].allows_nothing {
                outcome.described.insert(name);
                if let Some(objection) = self.objection_to(key, instance, outcome) {
                    outcome.findings.push(objection);
                    continue;
                }
                let mut fault = self.unknown(Unknown::Field, key, &outcome.fields);
                if !rules.tuple.by_pattern.is_empty() {
                    let patterns = rules.tuple.by_pattern.iter();
                    let sources = patterns.map(|&(it, _)| code(&self.schema.patterns[it].source));
                    fault = fault
                        .note(format!("it takes names that match {}", listing(sources, " or ")));
                }
                self.refuse_key(outcome, fault, key, instance);
            } else {
                self.key(Some(schema), key, instance, outcome);
            }
        }
    }

    /// What a branch that did not fit had against the value of `key`.
    fn objection_to(
        &self,
        key: Key,
        tuple: Instance<'_>,
        outcome: &Outcome<'_>,
    ) -> Option<Rc<Finding>> {
        let path = tuple.trail.then(Step::Key(key)).path(&self.load.store);
        let is_inside = |finding: &Finding| {
            let rest = finding.path.strip_prefix(&path);
            rest.is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '[']))
        };
        outcome.objections.iter().find(|it| is_inside(it)).cloned()
    }

    /// For when all schemas have had their turn. A key that one requires may hold any data, and
    /// the others are unused.
    pub(super) fn undescribed_keys(&mut self, instance: Instance<'_>, outcome: &mut Outcome<'s>) {
        for &key in instance.keys {
            let store = &self.load.store;
            let name = store.key_text(key);
            if outcome.described.contains(&store.key_name(key)) || name == SCHEMA_KEY {
                continue;
            }
            if outcome.required.contains(&name) {
                outcome.remark(Remark::Claimed(key));
                self.key(None, key, instance, outcome);
            } else {
                let path = instance.trail.then(Step::Key(key)).path(store);
                outcome.remark(Remark::Ignored(key, path, outcome.fields.clone()));
            }
        }
    }

    pub(super) fn unknown(&self, what: Unknown, key: Key, known: &[&str]) -> Fault {
        let (name, at) = (self.load.store.key_text(key), self.load.store.key_member(key).key);
        let noun = if what == Unknown::Field { "field" } else { "variant" };
        let fault = Fault::data(at, format!("unknown {noun} {}", code(name)))
            .label("the schema does not allow this key");
        let near = nearest(name, known);
        if near.is_some() || known.is_empty() {
            return fault.suggest(at, near);
        }
        let fault = fault.note(format!("it knows {}", code_listing(known, ", ")));
        if what == Unknown::Variant {
            return fault;
        }
        let key = spelling::key(name);
        fault.help(format!("remove it, or mark a helper `private`: `{key} : private = …;`"))
    }
}
