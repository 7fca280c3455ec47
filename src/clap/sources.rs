//! Finds, for each value that the application's type holds, the layer that has given it.

use std::collections::HashMap;

use crate::de::{Load, Subject};
use crate::document::traced::{Secrecy, Traced, TracedData, TracedMember};
use crate::edit::{Kind, Part};
use crate::syntax::PathStep;
use crate::{Origin, Value, stack};

/// A shorter secret is inside too many other texts by chance.
const SHORTEST_PART: usize = 4;

/// A value as the application has it.
pub(super) struct Setting<'a> {
    pub(super) source: Source<'a>,
    pub(super) content: Content<'a>,
}

#[derive(Clone, Copy)]
pub(super) enum Source<'a> {
    Layer(&'a Origin),
    /// No layer has it.
    Default,
    /// No layer has it under this name, but one has a key that may be an alias.
    DefaultOrAlias,
}

pub(super) enum Content<'a> {
    Public(&'a Value),
    Secret(&'a Value),
    List(Vec<Setting<'a>>),
    Tuple(Vec<Member<'a>>),
}

pub(super) struct Member<'a> {
    pub(super) key: &'a str,
    pub(super) is_key_secret: bool,
    pub(super) setting: Setting<'a>,
}

/// A part of the layers' data that a value may have been read from.
#[derive(Clone)]
struct Candidate<'a> {
    traced: &'a Traced,
    path: Vec<PathStep>,
    /// Whether it has the value's own name or index, and not one that may be an alias.
    is_namesake: bool,
}

struct Finder<'a, 'l> {
    /// It has been read as the type.
    load: &'l mut Load<'static>,
    secrets: Vec<&'a str>,
}

pub(super) fn settings<'a>(
    load: &mut Load<'static>,
    typed: Part<'a>,
    traced: &'a Traced,
) -> Setting<'a> {
    let mut secrets = Vec::new();
    for_each_secret(traced, &mut |secret| secrets.extend(secret.as_str()));
    let root = Candidate { traced, path: Vec::new(), is_namesake: true };
    Finder { load, secrets }.setting(typed, &[root])
}

fn for_each_secret<'a>(traced: &'a Traced, visit: &mut dyn FnMut(&'a Value)) {
    stack::descend(|| match &traced.data {
        TracedData::Scalar(_, Secrecy::Public) => {}
        TracedData::Scalar(value, _) => visit(value),
        TracedData::List(elements) => elements.iter().for_each(|it| for_each_secret(it, visit)),
        TracedData::Tuple(members) => {
            members.iter().for_each(|it| for_each_secret(&it.value, visit))
        }
    });
}

/// Whether `typed`, if it was read from `traced`, may hold a secret.
fn is_secret_for(traced: &Traced, typed: &Value) -> bool {
    if let TracedData::Scalar(_, Secrecy::SecretIfString) = traced.data {
        return typed.as_str().is_some();
    }
    let mut has_secret = false;
    for_each_secret(traced, &mut |_| has_secret = true);
    has_secret
}

impl<'a> Finder<'a, '_> {
    fn setting(&mut self, typed: Part<'a>, candidates: &[Candidate<'a>]) -> Setting<'a> {
        let is_equal = |it: &&Candidate<'_>| matches!(&it.traced.data, TracedData::Scalar(value, _) if value == typed.value);
        let equal = candidates.iter().find(is_equal);
        let source = match equal.or(candidates.iter().find(|it| it.is_namesake)) {
            Some(found) => Source::Layer(&found.traced.origin),
            None if candidates.is_empty() => Source::Default,
            None => Source::DefaultOrAlias,
        };
        let content = stack::descend(|| match typed.value {
            Value::List(_) => Content::List(self.elements(typed, candidates)),
            Value::Tuple(_) => Content::Tuple(self.members(typed, candidates)),
            value if self.is_secret(typed, candidates, equal) => Content::Secret(value),
            value => Content::Public(value),
        });
        Setting { source, content }
    }

    fn is_secret(
        &self,
        typed: Part<'_>,
        candidates: &[Candidate<'_>],
        equal: Option<&Candidate<'_>>,
    ) -> bool {
        if typed.kind() == Kind::Name || typed.value.is_null() {
            return false;
        }
        if let Some(equal) = equal {
            return is_secret_for(equal.traced, typed.value);
        }
        // The type has changed what it read, or has made this value of others.
        let text = typed.value.as_str().unwrap_or_default();
        let may_be_source = |it: &&Candidate<'_>| it.is_namesake || !text.is_empty();
        candidates.iter().filter(may_be_source).any(|it| is_secret_for(it.traced, typed.value))
            || self.overlaps_secret(text)
    }

    fn overlaps_secret(&self, text: &str) -> bool {
        let holds = |long: &str, short: &str| short.len() >= SHORTEST_PART && long.contains(short);
        self.secrets.iter().any(|secret| holds(text, secret.trim()) || holds(secret, text))
    }

    fn elements(&mut self, typed: Part<'a>, candidates: &[Candidate<'a>]) -> Vec<Setting<'a>> {
        let length = typed.elements().count();
        let mut settings = Vec::new();
        for (index, element) in typed.elements().enumerate() {
            let mut inner = Vec::new();
            for list in candidates {
                let TracedData::List(elements) = &list.traced.data else {
                    inner.extend(list.as_whole());
                    continue;
                };
                let is_in_order = typed.kind() != Kind::Set && elements.len() == length;
                for it in if is_in_order { index..index + 1 } else { 0..elements.len() } {
                    inner.push(list.then(PathStep::Index(it), &elements[it], true));
                }
            }
            settings.push(self.setting(element, &inner));
        }
        settings
    }

    fn members(&mut self, typed: Part<'a>, candidates: &[Candidate<'a>]) -> Vec<Member<'a>> {
        let mut namesakes = HashMap::<&str, Vec<_>>::new();
        let (mut wholes, mut aliases) = (Vec::new(), Vec::new());
        for tuple in candidates {
            let TracedData::Tuple(members) = &tuple.traced.data else {
                wholes.extend(tuple.as_whole());
                continue;
            };
            for TracedMember { key, is_key_secret, value } in members {
                let is_namesake = typed.get(key).is_some();
                let inner = tuple.then(PathStep::Key(key.clone()), value, is_namesake);
                if is_namesake {
                    namesakes.entry(key).or_default().push((inner, *is_key_secret));
                } else if self.fills_field(&inner.path) {
                    aliases.push(inner);
                }
            }
        }
        let mut members = Vec::new();
        for (key, part) in typed.entries() {
            let (mut inner, secret_keys): (Vec<_>, Vec<_>) =
                namesakes.remove(key).unwrap_or_default().into_iter().unzip();
            let is_key_secret = !part.is_field()
                && typed.kind() != Kind::Variant
                && (secret_keys.contains(&true) || (inner.is_empty() && self.overlaps_secret(key)));
            inner.extend(wholes.iter().cloned());
            inner.extend(aliases.iter().filter(|it| is_same_kind(it.traced, part.value)).cloned());
            members.push(Member { key, is_key_secret, setting: self.setting(part, &inner) });
        }
        members
    }

    fn fills_field(&mut self, path: &[PathStep]) -> bool {
        let Ok((Subject::Key(key), _)) = self.load.subject_at(&PathStep::join(path)) else {
            return false;
        };
        let written = self.load.store.key_member(key).key;
        self.load.usage.as_ref().is_some_and(|it| it.is_claimed(written))
    }
}

impl<'a> Candidate<'a> {
    fn then(&self, step: PathStep, traced: &'a Traced, is_namesake: bool) -> Self {
        let path = [&self.path[..], &[step]].concat();
        Self { traced, path, is_namesake: is_namesake && self.is_namesake }
    }

    /// Itself as the source of each part, where the type has made a list or a struct of one value.
    fn as_whole(&self) -> Option<Self> {
        self.is_namesake.then(|| self.clone())
    }
}

fn is_same_kind(traced: &Traced, typed: &Value) -> bool {
    match (&traced.data, typed) {
        (TracedData::List(_), Value::List(_)) | (TracedData::Tuple(_), Value::Tuple(_)) => true,
        (TracedData::Scalar(_, Secrecy::SecretIfString), Value::String(_)) => true,
        (TracedData::Scalar(value, _), _) => {
            std::mem::discriminant(value) == std::mem::discriminant(typed)
        }
        _ => false,
    }
}
