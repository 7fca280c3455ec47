//! What may be typed at a place. A mark is put there, so that unfinished text parses, and the
//! tour says what the mark has turned out to be.

mod cursor;

use std::collections::HashSet;
use std::ops::Range;
use std::path::Path;

use cursor::{Cursor, MARK};

use super::functions::meaning_of;
use super::tour::{Setting, Sight, Stop, Usage};
use super::{Insight, Workspace};
use crate::Value;
use crate::analysis::DocComments;
use crate::arena::Id;
use crate::check::{Buffers, Outline};
use crate::edit::Splice;
use crate::eval::{Key, Referent, Tuple, Type, Val, signature_of};
use crate::spelling::{self, KEYWORDS};
use crate::syntax::PathStep;

pub(crate) struct Candidate {
    pub(crate) label: String,
    /// What is inserted.
    pub(crate) text: String,
    pub(crate) kind: CandidateKind,
    pub(crate) detail: Option<String>,
    pub(crate) documentation: Option<String>,
}

/// In the order in which they are offered.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum CandidateKind {
    RequiredKey,
    Constant,
    Key,
    Name,
    Type,
    Function,
    Keyword,
    File,
    Folder,
}

impl Candidate {
    fn new(text: impl Into<String>, kind: CandidateKind) -> Self {
        let text = text.into();
        Self { label: text.clone(), text, kind, detail: None, documentation: None }
    }

    fn key(name: &str, kind: CandidateKind) -> Self {
        Self { label: name.into(), ..Self::new(spelling::key(name), kind) }
    }
}

struct Completer {
    insight: Insight,
    comments: DocComments,
}

impl Workspace {
    /// The best first, and the range that each replaces.
    pub(crate) fn completions(
        &self,
        file: &Path,
        offset: usize,
    ) -> Option<(Range<usize>, Vec<Candidate>)> {
        let text = self.text(file)?;
        let marked = |range: Range<usize>, text: String| {
            let start = range.start;
            let mut insight =
                self.clone().changed(file, vec![Splice { range, text }]).insight(file)?;
            let mut stops = insight.stops_at(start + 1).into_iter();
            let stop = stops.rfind(|it| {
                !matches!(it.sight, Sight::Braces(_)) && insight.store.sources.text(it.span) == MARK
            })?;
            Some((Completer { insight, comments: DocComments::default() }, stop))
        };
        let (range, mut found) = match cursor::at(&text, offset)? {
            Cursor::Word { range, patch } => {
                let (mut completer, stop) = marked(range.clone(), patch)?;
                (range, completer.words(&stop))
            }
            Cursor::String { typed, literal } => {
                let (mut completer, stop) = marked(literal, MARK.into())?;
                let constants = completer.constants(&stop.setting);
                let texts = constants
                    .iter()
                    .filter_map(Value::as_str)
                    .filter(|it| !it.contains(['\'', '"', '\\']));
                (typed, texts.map(|it| Candidate::new(it, CandidateKind::Constant)).collect())
            }
            Cursor::Path(typed) => {
                let start =
                    text[typed.clone()].rfind('/').map_or(typed.start, |it| typed.start + it + 1);
                (start..offset, self.paths(file, &text[typed.start..start]))
            }
        };
        let mut seen = HashSet::new();
        found.retain(|it| it.label != MARK && seen.insert(it.label.clone()));
        found.sort_by_key(|it| it.kind);
        Some((range, found))
    }

    fn paths(&self, file: &Path, typed: &str) -> Vec<Candidate> {
        let folder = Buffers::identity(&file.with_file_name("").join(typed));
        let saved = folder.read_dir().into_iter().flatten().flatten().map(|it| it.path());
        let unsaved =
            self.buffers.paths().filter(|it| it.parent() == Some(&folder)).map(Path::to_owned);
        let (mut paths, own) = (Vec::from_iter(saved.chain(unsaved)), Buffers::identity(file));
        paths.sort();
        let candidate = |path: &Path| {
            let name =
                path.file_name()?.to_str().filter(|it| !it.starts_with('.') && path != own)?;
            match path.is_dir() {
                true => Some(Candidate::new(format!("{name}/"), CandidateKind::Folder)),
                false => (name.ends_with(".gcl") || name.ends_with(".json"))
                    .then(|| Candidate::new(name, CandidateKind::File)),
            }
        };
        paths.iter().filter_map(|it| candidate(it)).collect()
    }
}

impl Completer {
    fn words(&mut self, stop: &Stop) -> Vec<Candidate> {
        let setting = &stop.setting;
        match stop.sight {
            Sight::Key { owner, .. } => self.new_keys(owner, stop),
            Sight::Field(owner) => self
                .keys_of(owner)
                .into_iter()
                .map(|it| self.described(it, CandidateKind::Key))
                .collect(),
            Sight::Name(_, usage) => {
                let mut found = Vec::new();
                if usage == Usage::Value {
                    let constants = self.constants(setting).into_iter();
                    found.extend(
                        constants.map(|it| Candidate::new(it.to_string(), CandidateKind::Constant)),
                    );
                }
                found.extend(self.names(stop, usage));
                let keywords: &[&str] = match usage {
                    Usage::Value => &["true", "false", "null", "if", "not", "include"],
                    Usage::Type => &["private", "required", "null"],
                    Usage::Inherited | Usage::Placeholder => &[],
                };
                found.extend(keywords.iter().map(|&it| Candidate::new(it, CandidateKind::Keyword)));
                found
            }
            Sight::Braces(_) | Sight::Variable | Sight::Include | Sight::Text => Vec::new(),
        }
    }

    fn keys_of(&mut self, tuple: Option<Id<Tuple>>) -> Vec<Key> {
        tuple.and_then(|tuple| self.insight.store.all_keys(tuple).ok()).unwrap_or_default()
    }

    fn described(&mut self, key: Key, kind: CandidateKind) -> Candidate {
        Candidate {
            detail: self.insight.schema_text(&[key]),
            documentation: self.insight.documentation(&mut self.comments, &[key]),
            ..Candidate::key(self.insight.store.key_text(key), kind)
        }
    }

    fn outline(&self, path: Option<&[PathStep]>) -> Outline<'_> {
        self.insight
            .schema
            .as_ref()
            .zip(path)
            .map(|(schema, path)| schema.outline(path))
            .unwrap_or_default()
    }

    /// Those of the layers below, of the tuple's types and of the application's struct, without
    /// those that these braces have.
    fn new_keys(&mut self, owner: Option<Id<Tuple>>, stop: &Stop) -> Vec<Candidate> {
        let (own, setting) = (self.keys_of(owner), &stop.setting);
        let store = &self.insight.store;
        let is_first_step = !store.sources.line_beside(stop.span).0.ends_with('.');
        let written = store.written_in(setting.scope).filter(|_| is_first_step);
        let written: HashSet<String> = written.map(|it| store.name_text(it).into()).collect();
        let valued = own.iter().filter(|&&it| store.has_value(it));
        let valued: HashSet<String> = valued.map(|&it| store.key_text(it).into()).collect();
        let kind = |name: &str, is_required: bool| match is_required && !valued.contains(name) {
            true => CandidateKind::RequiredKey,
            false => CandidateKind::Key,
        };

        let types = self.insight.alternatives(&setting.types);
        let declared = Vec::from_iter(types.iter().flat_map(|it| self.keys_of(it.val.as_tuple())));
        let mut found = Vec::new();
        for key in own.into_iter().chain(declared) {
            let kind = kind(self.insight.store.key_text(key), self.insight.store.needs_value(key));
            found.push(self.described(key, kind));
        }
        let parent = setting.path.as_deref().and_then(|it| Some(it.split_last()?.1));
        found.extend(self.outline(parent).fields().into_iter().map(|field| Candidate {
            detail: Some(field.outline.kind()).filter(|it| !it.is_empty()),
            documentation: field.outline.description().map(String::from),
            ..Candidate::key(field.name, kind(field.name, field.is_required))
        }));
        found.retain(|it| !written.contains(&it.label));
        found.sort_by_key(|it| it.kind);
        found
    }

    /// The members of a union, and the variants of an enum.
    fn constants(&mut self, setting: &Setting) -> Vec<Value> {
        let mut found = Vec::new();
        for item in self.insight.alternatives(&setting.types) {
            match item.val {
                Val::Type(Type::Bool) => found.extend([true, false].map(Value::from)),
                _ => found.extend(self.insight.scalar(item)),
            }
        }
        found.extend(self.outline(setting.path.as_deref()).constants().into_iter().cloned());
        found
    }

    fn names(&mut self, stop: &Stop, usage: Usage) -> Vec<Candidate> {
        let (scope, mut found) = (stop.setting.scope, Vec::new());
        let special = ["base", "self"].map(|it| self.insight.store.intern(it));
        for name in self.insight.store.names_in(scope).into_iter().chain(special) {
            let referent = self.insight.store.referent_of(name, scope, stop.span);
            let text = self.insight.store.name_text(name).to_owned();
            match referent {
                // Its own key would be a cycle.
                Some(Referent::Key(key)) if self.is_being_defined(key, stop) => {}
                Some(Referent::Key(key)) if KEYWORDS.contains(&&*text) => {
                    found.push(Candidate {
                        text: format!("`{text}`"),
                        ..self.described(key, CandidateKind::Name)
                    });
                }
                Some(Referent::Key(key)) => found.push(self.described(key, CandidateKind::Name)),
                Some(Referent::Value(_)) => found.push(Candidate::key(&text, CandidateKind::Name)),
                None => {}
            }
        }
        for name in self.insight.store.global_names() {
            let (detail, meaning) = (signature_of(name), meaning_of(name));
            let kind = match (&detail, meaning, usage) {
                (_, None, _) => CandidateKind::Name,
                (Some(_), _, Usage::Value) => CandidateKind::Function,
                (None, _, Usage::Value | Usage::Type) => CandidateKind::Type,
                _ => continue,
            };
            found.push(Candidate {
                detail,
                documentation: meaning.map(String::from),
                ..Candidate::new(name, kind)
            });
        }
        found
    }

    fn is_being_defined(&self, key: Key, stop: &Stop) -> bool {
        let store = &self.insight.store;
        store.key_member(key).value.is_some_and(|it| store.tree.nodes[it].span == stop.span)
    }
}
