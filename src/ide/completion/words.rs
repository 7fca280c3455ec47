//! The names and constants that could stand where the marker does.

use super::{Candidate, CandidateKind};
use crate::Value;
use crate::eval::{Key, Referent, Type, Val, signature_of};
use crate::ide::LoadedFile;
use crate::ide::functions::meaning_of;
use crate::ide::occurrence::{Occurrence, OccurrenceKind};
use crate::spelling::KEYWORDS;
use crate::syntax::Role;

pub(super) struct Completer {
    pub(super) loaded: LoadedFile,
    pub(super) marker: Occurrence,
}

impl Completer {
    pub(super) fn words(&mut self) -> Vec<Candidate> {
        match self.marker.kind {
            OccurrenceKind::Key { owner, .. } => self.keys_to_add(owner),
            OccurrenceKind::Field(owner) => self.keys_to_read(owner),
            OccurrenceKind::Name(_, role) => self.expressions(role),
            OccurrenceKind::Braces(_) | OccurrenceKind::Variable | OccurrenceKind::Include => {
                Vec::new()
            }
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
        if matches!(role, Role::Value | Role::Placeholder) {
            found.extend(self.inherited_keys(&found));
        }
        found.extend(self.global_names(role));
        let keywords: &[&str] = match role {
            Role::Value => &["true", "false", "null", "if", "not", "include"],
            Role::Type => &["private", "required", "null"],
            Role::Inherited | Role::Placeholder => &[],
        };
        found.extend(super::keywords(keywords));
        found.sort_by_key(|candidate| candidate.kind);
        found
    }

    /// With the key's schema and doc comment.
    pub(super) fn candidate_for(&self, key: Key, kind: CandidateKind) -> Candidate {
        Candidate {
            detail: self.loaded.schema_text(&[key]),
            documentation: self.loaded.doc_comment(&[key]),
            ..Candidate::key(self.loaded.store.key_text(key), kind)
        }
    }

    /// The members of a union, and the variants of an enum.
    pub(super) fn constants(&mut self) -> Vec<Value> {
        let mut found = Vec::new();
        for item in self.loaded.alternatives(&self.marker.context.declared.types) {
            match item.val {
                Val::Type(Type::Bool) => found.extend([true, false].map(Value::from)),
                _ => found.extend(self.loaded.scalar(item)),
            }
        }
        let outline = self.loaded.outline_of(&self.marker.context.declared);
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
