//! The keys that can be written in braces, or read after a dot.

use std::collections::HashSet;

use super::words::Completer;
use super::{Candidate, CandidateKind};
use crate::arena::Id;
use crate::eval::{Key, Referent, Tuple};
use crate::spelling;

impl Completer {
    fn keys_of(&mut self, tuple: Option<Id<Tuple>>) -> Vec<Key> {
        let Some(tuple) = tuple else { return Vec::new() };
        self.loaded.store.all_keys(tuple).unwrap_or_default()
    }

    fn keys_of_types(&mut self) -> Vec<Key> {
        let types = self.loaded.alternatives(&self.marker.context.declared.types);
        types.into_iter().flat_map(|it| self.keys_of(it.val.as_tuple())).collect()
    }

    /// After a dot: those of the value, and those that its type promises.
    pub(super) fn keys_to_read(&mut self, owner: Option<Id<Tuple>>) -> Vec<Candidate> {
        let mut keys = self.keys_of(owner);
        keys.extend(self.keys_of_types());
        keys.into_iter().map(|key| self.candidate_for(key, CandidateKind::Key)).collect()
    }

    /// The keys of the layers below, of the tuple's types and of the JSON Schema, without those
    /// that the marker's braces have.
    pub(super) fn keys_to_add(&mut self, owner: Option<Id<Tuple>>) -> Vec<Candidate> {
        let mut keys = self.keys_of(owner);
        let store = &self.loaded.store;
        let with_value = keys.iter().filter(|&&key| store.has_value(key));
        let with_value: HashSet<String> =
            with_value.map(|&key| store.key_text(key).into()).collect();
        let kind_of = |name: &str, is_required: bool| {
            if is_required && !with_value.contains(name) {
                CandidateKind::RequiredKey
            } else {
                CandidateKind::Key
            }
        };

        keys.extend(self.keys_of_types());
        let mut found = Vec::new();
        for key in keys {
            let kind = kind_of(self.loaded.store.key_text(key), self.loaded.store.needs_value(key));
            found.push(self.candidate_for(key, kind));
        }
        for field in self.loaded.outline_around(&self.marker).fields() {
            let type_name = field.outline.kind();
            found.push(Candidate {
                detail: if type_name.is_empty() { None } else { Some(type_name) },
                documentation: field.outline.description().map(String::from),
                ..Candidate::key(field.name, kind_of(field.name, field.is_required))
            });
        }

        let store = &self.loaded.store;
        let (before, _) = store.sources.line_beside(self.marker.span);
        // After the dot of `db.`, the key belongs to `db` and not to these braces.
        if !before.ends_with('.') {
            let written = store.written_in(self.marker.context.scope);
            let written: HashSet<&str> = written.map(|name| store.name_text(name)).collect();
            found.retain(|candidate| !written.contains(candidate.label.as_str()));
        }
        found.sort_by_key(|candidate| candidate.kind);
        found
    }

    /// The keys that other layers bring in. No name in scope means them, so they are inserted as
    /// `self.key` or `base.key`. They are labelled so too if one of `names` has their label.
    pub(super) fn inherited_keys(&mut self, names: &[Candidate]) -> Vec<Candidate> {
        let store = &self.loaded.store;
        let mut passed: HashSet<_> = store.written_in(self.marker.context.scope).collect();
        // `port = base.port + 1` is the one way to use the key that is being defined.
        let own_key = self.marker.context.declared.key;
        let own = own_key
            .and_then(|(key, _)| store.tree.names.find(&self.loaded.name_in(key), &store.sources));
        let mut found = Vec::new();
        for holder in ["self", "base"] {
            let tuple = self.tuple_named(holder);
            for key in self.keys_of(tuple) {
                let name = self.loaded.store.key_name(key);
                let is_own = own == Some(name);
                let is_wanted = if is_own { holder == "base" } else { passed.insert(name) };
                if !is_wanted {
                    continue;
                }
                let mut candidate = self.candidate_for(key, CandidateKind::Name);
                candidate.text = format!("{holder}.{}", spelling::key(&candidate.label));
                if names.iter().any(|it| it.label == candidate.label) {
                    candidate.label = candidate.text.clone();
                }
                found.push(candidate);
            }
        }
        found
    }

    /// `None` also if a key hides `self` or `base`.
    fn tuple_named(&mut self, holder: &str) -> Option<Id<Tuple>> {
        let name = self.loaded.store.intern(holder);
        match self.loaded.store.referent_of(name, self.marker.context.scope, self.marker.span)? {
            Referent::Value(item) => item.val.as_tuple(),
            Referent::Key(_) => None,
        }
    }
}
