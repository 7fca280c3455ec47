//! What the caller has changed, as a tree, and whether a value that was read back has it.

use std::collections::{HashMap, HashSet};

use super::facts::{distance, facts_of, is_container};
use super::{Doubt, Identity, Kind, Matching, Part};
use crate::syntax::PathStep;
use crate::{Map, Value, stack};

pub(in crate::edit) struct Change<'a> {
    /// `None` if the key or the element is new.
    pub(in crate::edit) old: Option<Part<'a>>,
    pub(in crate::edit) new: Part<'a>,
    pub(in crate::edit) detail: Detail<'a>,
}

pub(in crate::edit) enum Detail<'a> {
    Same,
    Replaced,
    /// One change for each new key. The matching counts keys in the order of their tuples.
    Keys(Vec<KeyChange<'a>>, Matching),
    /// One change for each new element.
    Elements(Vec<Change<'a>>, Matching),
}

pub(in crate::edit) struct KeyChange<'a> {
    pub(in crate::edit) key: &'a str,
    /// `None` if it is new, and another than `key` if it was renamed.
    pub(in crate::edit) old_key: Option<&'a str>,
    pub(in crate::edit) change: Change<'a>,
}

impl<'a> Change<'a> {
    pub(in crate::edit) fn between(old: Option<Part<'a>>, new: Part<'a>) -> Self {
        let detail = match old {
            Some(old) => stack::descend(|| Detail::between(old, new)),
            None => Detail::Replaced,
        };
        Self { old, new, detail }
    }

    pub(in crate::edit) fn is_in(&self, read: Option<&Value>) -> bool {
        self.first_missing_in(read).is_none()
    }

    /// The path of the first changed value that `read` does not have. The values that did not
    /// change may differ there, since they may be derived from those that did.
    pub(in crate::edit) fn first_missing_in(&self, read: Option<&Value>) -> Option<Vec<PathStep>> {
        stack::descend(|| match (&self.detail, read) {
            (Detail::Same, _) => None,
            _ if read == Some(self.new.value) => None,
            (Detail::Keys(keys, _), Some(Value::Tuple(read))) => self.first_missing_key(keys, read),
            (Detail::Elements(changes, _), Some(Value::List(read))) => {
                self.first_missing_element(changes, read)
            }
            _ => Some(Vec::new()),
        })
    }

    fn first_missing_key(&self, keys: &[KeyChange<'_>], read: &Map) -> Option<Vec<PathStep>> {
        let old = self.old?;
        for (key, _) in old.entries() {
            if self.new.get(key).is_none() && read.contains_key(key) {
                return Some(vec![PathStep::Key(key.into())]);
            }
        }
        for &KeyChange { key, old_key, ref change } in keys {
            let found = read.get(key);
            let mut missing = change.first_missing_in(found);
            if old_key != Some(key) && !has_arrived(found, change.new.value, old.value.get(key)) {
                missing = Some(Vec::new());
            }
            if let Some(path) = missing {
                return Some(below(PathStep::Key(key.into()), path));
            }
        }
        None
    }

    fn first_missing_element(&self, changes: &[Self], read: &[Value]) -> Option<Vec<PathStep>> {
        let new = self.new.value.as_list()?;
        let matching = matching_of(self.new.kind(), read, new);
        let is_set = self.new.kind() == Kind::Set;
        if read.len() != new.len() || !(is_set || matching.is_aligned(read, new)) {
            return Some(Vec::new());
        }
        for (index, change) in changes.iter().enumerate() {
            let position = if is_set { matching.sources[index] } else { Some(index) };
            if let Some(path) = change.first_missing_in(position.map(|it| &read[it])) {
                return Some(below(PathStep::Index(index), path));
            }
        }
        None
    }
}

fn below(step: PathStep, mut path: Vec<PathStep>) -> Vec<PathStep> {
    path.insert(0, step);
    path
}

/// Whether the entry that was `found` under a key is the `new` one, and not the one it `replaced`.
fn has_arrived(found: Option<&Value>, new: &Value, replaced: Option<&Value>) -> bool {
    let (Some(found), Some(replaced)) = (found, replaced) else { return found.is_some() };
    let facts = facts_of(found);
    found == new || distance(&facts, &facts_of(new)) < distance(&facts, &facts_of(replaced))
}

fn matching_of(kind: Kind, old: &[Value], new: &[Value]) -> Matching {
    // In a colour or a size, equal numbers are so by chance.
    let is_numbers = || old.iter().all(|it| it.as_f64().is_some() || it.as_bool().is_some());
    match kind {
        Kind::Row if old.len() == new.len() && is_numbers() => Matching::by_position(new.len()),
        Kind::Set => Matching::of_lists(old, new, Identity::ByContent),
        _ => Matching::of_lists(old, new, Identity::ByPlace),
    }
}

impl<'a> Detail<'a> {
    fn between(old: Part<'a>, new: Part<'a>) -> Self {
        match (old.value, new.value) {
            (a, b) if a == b => Self::Same,
            (Value::Tuple(a), Value::Tuple(b))
                if new.kind() != Kind::Variant || a.keys().eq(b.keys()) =>
            {
                Self::of_keys(old, new)
            }
            (Value::List(a), Value::List(b)) => {
                // The caller of `set` may write any list as an array.
                let is_array_for_list = new.kind() == Kind::Row && old.kind() != Kind::Row;
                let matching =
                    matching_of(if is_array_for_list { Kind::List } else { new.kind() }, a, b);
                let old: Vec<_> = old.elements().collect();
                let mut changes = Vec::new();
                for (element, source) in new.elements().zip(&matching.sources) {
                    changes.push(Change::between(source.map(|it| old[it]), element));
                }
                Self::Elements(changes, matching)
            }
            _ => Self::Replaced,
        }
    }

    fn of_keys(old: Part<'a>, new: Part<'a>) -> Self {
        let [old, new] = [old, new].map(|it| Vec::from_iter(it.entries()));
        let matching = match_keys(&old, &new);
        let mut keys = Vec::new();
        for (&(key, part), source) in new.iter().zip(&matching.sources) {
            let (old_key, old_part) = source.map(|it| old[it]).unzip();
            keys.push(KeyChange { key, old_key, change: Change::between(old_part, part) });
        }
        Self::Keys(keys, matching)
    }
}

type Entry<'a> = (&'a str, Part<'a>);

/// A field is known by its name. So is the entry of a map, unless it has been renamed.
fn match_keys(old: &[Entry<'_>], new: &[Entry<'_>]) -> Matching {
    let positions: HashMap<&str, usize> =
        old.iter().enumerate().map(|(position, &(key, _))| (key, position)).collect();
    let mut sources: Vec<_> = new.iter().map(|(key, _)| positions.get(key).copied()).collect();

    let old_entries: Vec<usize> = (0..old.len()).filter(|&it| !old[it].1.is_field()).collect();
    let new_entries: Vec<usize> = (0..new.len()).filter(|&it| !new[it].1.is_field()).collect();
    let old_values: Vec<&Value> = old_entries.iter().map(|&it| old[it].1.value).collect();
    let new_values: Vec<&Value> = new_entries.iter().map(|&it| new[it].1.value).collect();
    let mut same_key = Vec::new();
    for &to in &new_entries {
        same_key.push(sources[to].and_then(|from| old_entries.binary_search(&from).ok()));
    }
    let known = without_reused_keys(&same_key, &old_values, &new_values);
    let found = Matching::completing(known, &old_values, &new_values, Identity::ByContent);

    for (&to, source) in new_entries.iter().zip(found.sources) {
        sources[to] = source.map(|it| old_entries[it]);
    }
    let renumbered = |doubt| match doubt {
        Doubt::Twins(all) => Doubt::Twins(all.into_iter().map(|it| old_entries[it]).collect()),
        Doubt::Likely(it) => Doubt::Likely(old_entries[it]),
        Doubt::Unknown(it) => Doubt::Unknown(old_entries[it]),
    };
    Matching { sources, doubts: found.doubts.into_iter().map(renumbered).collect() }
}

/// `same_key` pairs the entries by their keys. This undoes the pairs in which the key has passed to
/// another entry, as after a swap, or after `b` has become `c` and `a` has become `b`.
fn without_reused_keys(
    same_key: &[Option<usize>],
    old: &[&Value],
    new: &[&Value],
) -> Vec<Option<usize>> {
    let mut stays = vec![false; old.len()];
    let mut arrivals = HashSet::new();
    for (to, &source) in same_key.iter().enumerate() {
        match source {
            Some(from) if old[from] == new[to] => stays[from] = true,
            _ => _ = arrivals.insert(new[to]),
        }
    }
    let departures: HashSet<&Value> =
        (0..old.len()).filter(|&it| !stays[it]).map(|it| old[it]).collect();

    let mut known = same_key.to_vec();
    for (to, source) in known.iter_mut().enumerate() {
        let Some(from) = source.filter(|&it| !stays[it] && is_container(old[it])) else { continue };
        let (before, after) = (facts_of(old[from]), facts_of(new[to]));
        // Flags and numbers that trade places have more likely been set one by one.
        let changed_texts = before.difference(&after).filter(|it| it.is_text()).count();
        let kept_texts = before.intersection(&after).filter(|it| it.is_text()).count();
        let has_left = arrivals.contains(old[from]) && changed_texts >= kept_texts;
        if changed_texts > 0 && (has_left || departures.contains(new[to])) {
            *source = None;
        }
    }
    known
}
