//! What a schema says of the elements of a list and the keys of a tuple.

use std::collections::HashMap;

use super::Node;
use super::scalars::unlike_count;
use super::walk::{Class, Outcome, Place, Walk};
use crate::arena::{Id, Run};
use crate::de::{Step, Subject};
use crate::error::{ErrorKind, Fault, code, listing, nearest};
use crate::eval::{Item, Key, Tuple, Val};
use crate::spelling;

impl Walk<'_, '_> {
    pub(super) fn list<'s>(
        &mut self,
        node: Node<'s>,
        items: Run<Item>,
        place: Place<'_>,
        outcome: &mut Outcome<'s>,
    ) {
        if let Some(expected) = unlike_count(node, "Items", items.len()) {
            let message = format!("expected a list of {expected}, found a list of {}", items.len());
            return self.refuse(outcome, Class::Other, message, place);
        }
        let (mut seen, mut has_wanted) = (HashMap::new(), false);
        for (index, id) in items.ids().enumerate() {
            let (item, trail) = (self.load.store.items[id], place.trail.then(Step::Index(index)));
            if let Some(schema) = node.element(index) {
                outcome.looks_inside = true;
                outcome.adopt(self.value(schema, Subject::Item(item), &trail));
            }
            if let Some(wanted) = node.get("contains").filter(|_| !has_wanted) {
                has_wanted = self.value(wanted, Subject::Item(item), &trail).findings.is_empty();
            }
            // `schemars` says so of a Rust set too, but that drops what comes twice.
            let is_set = node.get("uniqueItems").is_some_and(|it| it.value.as_bool() == Some(true));
            let value = if is_set { self.export(item, &trail) } else { None };
            if let Some(first) = value.and_then(|it| seen.insert(it, item.origin)) {
                let fault = Fault::data(item.origin, "this element comes twice")
                    .related(first, "first here");
                self.find(outcome, Class::Other, fault, Subject::Item(item), &trail);
            }
        }
        if node.get("contains").is_some() && !has_wanted && node.count("minContains") != Some(0) {
            self.refuse(
                outcome,
                Class::Other,
                "this list lacks an element that the schema asks for".into(),
                place,
            );
        }
    }

    pub(super) fn tuple<'s>(
        &mut self,
        node: Node<'s>,
        tuple: Id<Tuple>,
        place: Place<'_>,
        outcome: &mut Outcome<'s>,
    ) {
        outcome.fields.extend(node.entries("properties").map(|(name, _)| name));
        outcome.looks_inside |=
            node.get("properties").is_some() || node.get("patternProperties").is_some();
        for &key in place.keys {
            let schemas = node.named(self.load.store.key_text(key));
            outcome.claimed.extend(
                node.get("properties")
                    .and_then(|it| it.get(self.load.store.key_text(key)))
                    .map(|_| key),
            );
            schemas.into_iter().for_each(|schema| self.key(schema, key, place, outcome));
            self.key_name(node, key, place, outcome);
        }
        let mut required: Vec<&str> = node.required().collect();
        let dependents = ["dependencies", "dependentRequired", "dependentSchemas"]
            .into_iter()
            .flat_map(|it| node.entries(it));
        for (_, dependent) in
            dependents.filter(|(name, _)| self.has_key(place, name)).collect::<Vec<_>>()
        {
            match dependent.value.as_list() {
                Some(names) => required.extend(names.iter().filter_map(crate::Value::as_str)),
                None => crate::stack::descend(|| self.apply(dependent, place, outcome)),
            }
        }
        required.retain(|name| !self.has_key(place, name));
        // A misspelt key is both unknown and the cause of a missing one.
        let is_closed = node.get("additionalProperties").is_some_and(Node::is_false);
        for name in required {
            let store = &self.load.store;
            let is_misspelling = |&key: &Key| {
                !outcome.described.contains(&store.key_name(key))
                    && nearest(store.key_text(key), outcome.fields.iter().copied()) == Some(name)
            };
            if !(is_closed && place.keys.iter().any(is_misspelling)) {
                let fault = Fault::new(ErrorKind::Data, format!("missing field {}", code(name)))
                    .at(place.item.origin);
                let fault =
                    self.load.missing_field(fault, place.subject, tuple, name, &outcome.fields);
                self.find(outcome, Class::Other, fault, place.subject, place.trail);
            }
        }
        if let Some(expected) = unlike_count(node, "Properties", place.keys.len()) {
            self.refuse(
                outcome,
                Class::Other,
                format!("the number of keys must be {expected}"),
                place,
            );
        }
        if let Some(rest) = node.get("additionalProperties") {
            self.other_keys(rest, place, outcome);
        }
    }

    pub(super) fn has_key(&self, place: Place<'_>, name: &str) -> bool {
        place.keys.iter().any(|&key| self.load.store.key_text(key) == name)
    }

    fn key<'s>(&mut self, schema: Node<'s>, key: Key, place: Place<'_>, outcome: &mut Outcome<'s>) {
        outcome.described.insert(self.load.store.key_name(key));
        // That it has no value has been reported with its tuple.
        if !self.load.store.lacks_required(key) {
            outcome.adopt(self.value(schema, Subject::Key(key), &place.trail.then(Step::Key(key))));
        }
    }

    fn key_name<'s>(
        &mut self,
        node: Node<'s>,
        key: Key,
        place: Place<'_>,
        outcome: &mut Outcome<'s>,
    ) {
        if let Some(names) = node.get("propertyNames") {
            let name = Val::String(self.load.store.key_spelling(key)).at(self
                .load
                .store
                .key_member(key)
                .key);
            outcome.adopt(self.value(
                names,
                Subject::Item(name),
                &place.trail.then(Step::Key(key)),
            ));
        }
    }

    /// Those that nothing has described so far.
    pub(super) fn other_keys<'s>(
        &mut self,
        schema: Node<'s>,
        place: Place<'_>,
        outcome: &mut Outcome<'s>,
    ) {
        outcome.looks_inside = true;
        for &key in place.keys {
            if outcome.described.contains(&self.load.store.key_name(key)) {
                continue;
            }
            if !schema.is_false() {
                self.key(schema, key, place, outcome);
                continue;
            }
            let fault = self.unknown("field", key, &outcome.fields);
            outcome.described.insert(self.load.store.key_name(key));
            self.find(
                outcome,
                Class::Other,
                fault,
                Subject::Key(key),
                &place.trail.then(Step::Key(key)),
            );
        }
    }

    /// `what` is "field" or "variant".
    pub(super) fn unknown(&self, what: &str, key: Key, known: &[&str]) -> Fault {
        let (name, at) = (self.load.store.key_text(key), self.load.store.key_member(key).key);
        let near = nearest(name, known.iter().copied());
        let fault = Fault::data(at, format!("unknown {what} {}", code(name)))
            .label("the schema does not allow this key");
        if near.is_some() || known.is_empty() {
            return fault.suggest(at, near);
        }
        let private = format!(
            "remove it, or mark a helper `private`: `{} : private = …;`",
            spelling::key(name)
        );
        fault
            .note(format!("it knows {}", listing(known.iter().map(|it| code(it)), ", ")))
            .maybe_help((what == "field").then_some(private))
    }
}
