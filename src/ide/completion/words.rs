//! The keys, names and constants that could stand where the marker does.

use std::collections::HashSet;

use super::{Candidate, CandidateKind};
use crate::Value;
use crate::analysis::DocComments;
use crate::arena::Id;
use crate::check::Outline;
use crate::eval::{Key, Referent, Tuple, Type, Val, signature_of};
use crate::ide::LoadedFile;
use crate::ide::functions::meaning_of;
use crate::ide::occurrence::{Occurrence, OccurrenceKind};
use crate::spelling::KEYWORDS;
use crate::syntax::{PathStep, Role};

pub(super) struct Completer {
    loaded: LoadedFile,
    marker: Occurrence,
    comments: DocComments,
}

impl Completer {
    pub(super) fn new(loaded: LoadedFile, marker: Occurrence) -> Self {
        Self { loaded, marker, comments: DocComments::default() }
    }

    pub(super) fn words(&mut self) -> Vec<Candidate> {
        match self.marker.kind {
            OccurrenceKind::Key { owner, .. } => self.keys_to_add(owner),
            OccurrenceKind::Field(owner) => {
                let keys = self.keys_of(owner);
                keys.into_iter().map(|key| self.candidate_for(key, CandidateKind::Key)).collect()
            }
            OccurrenceKind::Name(_, role) => self.expressions(role),
            OccurrenceKind::Braces(_)
            | OccurrenceKind::Variable
            | OccurrenceKind::Include
            | OccurrenceKind::StringArgument => Vec::new(),
        }
    }

    fn expressions(&mut self, role: Role) -> Vec<Candidate> {
        let mut found = Vec::new();
        if role == Role::Value {
            for constant in self.constants() {
                found.push(Candidate::new(constant.to_string(), CandidateKind::Constant));
            }
        }
        found.extend(self.names_in_scope());
        found.extend(self.global_names(role));
        let keywords: &[&str] = match role {
            Role::Value => &["true", "false", "null", "if", "not", "include"],
            Role::Type => &["private", "required", "null"],
            Role::Inherited | Role::Placeholder => &[],
        };
        found.extend(keywords.iter().map(|&word| Candidate::new(word, CandidateKind::Keyword)));
        found
    }

    fn keys_of(&mut self, tuple: Option<Id<Tuple>>) -> Vec<Key> {
        let Some(tuple) = tuple else { return Vec::new() };
        self.loaded.store.all_keys(tuple).unwrap_or_default()
    }

    /// With the key's schema and doc comment.
    fn candidate_for(&mut self, key: Key, kind: CandidateKind) -> Candidate {
        Candidate {
            detail: self.loaded.schema_text(&[key]),
            documentation: self.loaded.doc_comment(&mut self.comments, &[key]),
            ..Candidate::key(self.loaded.store.key_text(key), kind)
        }
    }

    /// What the JSON Schema allows at `path`. It is empty without either.
    fn outline(&self, path: Option<&[PathStep]>) -> Outline<'_> {
        match (&self.loaded.schema, path) {
            (Some(schema), Some(path)) => schema.outline(path),
            _ => Outline::default(),
        }
    }

    /// The keys of the layers below, of the tuple's types and of the JSON Schema, without those
    /// that the marker's braces have.
    fn keys_to_add(&mut self, owner: Option<Id<Tuple>>) -> Vec<Candidate> {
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

        for alternative in self.loaded.alternatives(&self.marker.context.types) {
            keys.extend(self.keys_of(alternative.val.as_tuple()));
        }
        let mut found = Vec::new();
        for key in keys {
            let kind = kind_of(self.loaded.store.key_text(key), self.loaded.store.needs_value(key));
            found.push(self.candidate_for(key, kind));
        }
        let path = self.marker.context.path.as_deref();
        let path_of_owner = path.and_then(<[_]>::split_last).map(|(_, parent)| parent);
        for field in self.outline(path_of_owner).fields() {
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

    /// The members of a union, and the variants of an enum.
    pub(super) fn constants(&mut self) -> Vec<Value> {
        let mut found = Vec::new();
        for item in self.loaded.alternatives(&self.marker.context.types) {
            match item.val {
                Val::Type(Type::Bool) => found.extend([true, false].map(Value::from)),
                _ => found.extend(self.loaded.scalar(item)),
            }
        }
        let outline = self.outline(self.marker.context.path.as_deref());
        found.extend(outline.constants().into_iter().cloned());
        found
    }

    fn names_in_scope(&mut self) -> Vec<Candidate> {
        let scope = self.marker.context.scope;
        let mut names = self.loaded.store.names_in(scope);
        names.extend(["base", "self"].map(|name| self.loaded.store.intern(name)));
        let mut found = Vec::new();
        for name in names {
            match self.loaded.store.referent_of(name, scope, self.marker.span) {
                // It would need its own value.
                Some(Referent::Key(key)) if self.is_being_defined(key) => {}
                Some(Referent::Key(key)) => {
                    let mut candidate = self.candidate_for(key, CandidateKind::Name);
                    if KEYWORDS.contains(&candidate.label.as_str()) {
                        candidate.text = format!("`{}`", candidate.label);
                    }
                    found.push(candidate);
                }
                Some(Referent::Value(_)) => {
                    let text = self.loaded.store.name_text(name);
                    found.push(Candidate::key(text, CandidateKind::Name));
                }
                None => {}
            }
        }
        found
    }

    fn global_names(&self, role: Role) -> Vec<Candidate> {
        let mut found = Vec::new();
        for name in self.loaded.store.global_names() {
            let signature = signature_of(name);
            let meaning = meaning_of(name);
            let kind = match role {
                // Only the application's names have no meaning on record.
                _ if meaning.is_none() => CandidateKind::Name,
                Role::Value if signature.is_some() => CandidateKind::Function,
                Role::Value | Role::Type if signature.is_none() => CandidateKind::Type,
                _ => continue,
            };
            let documentation = meaning.map(String::from);
            found.push(Candidate {
                detail: signature,
                documentation,
                ..Candidate::new(name, kind)
            });
        }
        found
    }

    /// Whether the marker is the whole value of `key`.
    fn is_being_defined(&self, key: Key) -> bool {
        let store = &self.loaded.store;
        let value = store.key_member(key).value;
        value.is_some_and(|value| store.tree.nodes[value].span == self.marker.span)
    }
}
