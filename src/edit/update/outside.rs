//! Keeps what came from outside the file from being written into it.
//!
//! A value in the caller's struct does not say where it came from. So whatever is equal to a value
//! from outside counts as a copy of it, unless the file gives that value on its own.

use std::collections::{HashMap, HashSet};

use super::translate::Place;
use crate::edit::compare::{Kind, Part};
use crate::edit::trial::Trial;
use crate::syntax::PathStep;
use crate::{Error, Options, Result, Value, stack};

/// A smaller number is too common for an equal one to be a copy.
const SMALLEST_SECRET_NUMBER: u128 = 1_000;
/// A shorter text is inside too many others by chance.
const SHORTEST_PART: usize = 4;

pub(super) fn refusal(file: &mut Trial, path: &[PathStep]) -> Error {
    let message = "the change would copy a value into this file that comes from outside it, and \
        may be a secret";
    let help = "if the file is meant to hold that value, write it with `set`";
    file.error_at(path, message).with_help(help)
}

/// The scalars and keys that the file spells, or computes without any help from outside.
pub(super) struct Own(HashSet<Value>);

impl Own {
    pub(super) fn of(options: &Options, file: &Trial) -> Result<Self> {
        let mut own = HashSet::new();
        // Whatever needs another file, a variable or the host fails in this load, and is left out.
        if let Ok(mut alone) = file.alone(options)
            && let Ok(Some(data)) = alone.raw(&[])
        {
            for_each_atom(&data, &mut |atom| _ = own.insert(atom));
        }
        own.extend(file.own_literals()?);
        Ok(Self(own))
    }

    pub(super) fn has_all_of(&self, value: &Value) -> bool {
        let mut has_all = true;
        for_each_atom(value, &mut |atom| has_all &= atom.is_null() || self.0.contains(&atom));
        has_all
    }
}

/// Calls `visit` for each scalar and each key.
fn for_each_atom(value: &Value, visit: &mut dyn FnMut(Value)) {
    stack::descend(|| match value {
        Value::List(elements) => {
            for element in elements {
                for_each_atom(element, visit);
            }
        }
        Value::Tuple(map) => {
            for (key, value) in map {
                visit(key.as_str().into());
                for_each_atom(value, visit);
            }
        }
        scalar => visit(scalar.clone()),
    });
}

/// For each text or large number, the fields that hold it.
type Holders<'a> = HashMap<&'a Value, HashSet<&'a str>>;

fn add_holders<'a>(part: Part<'a>, field: &'a str, holders: &mut Holders<'a>) {
    if could_be_secret(part) {
        holders.entry(part.value).or_default().insert(field);
    }
    stack::descend(|| {
        for element in part.elements() {
            add_holders(element, field, holders);
        }
        for (key, inner) in part.entries() {
            add_holders(inner, if inner.is_field() { key } else { field }, holders);
        }
    });
}

fn could_be_secret(part: Part<'_>) -> bool {
    match part.value {
        Value::String(text) => !text.is_empty() && part.kind() != Kind::Name,
        Value::Int(number) => number.unsigned_abs() >= SMALLEST_SECRET_NUMBER,
        _ => false,
    }
}

pub(super) struct Outside<'a> {
    own: Own,
    /// The values from outside, before the change.
    before: Holders<'a>,
    /// All values after it.
    after: Holders<'a>,
    /// What includes and overlays spell. The rest is from variables, flags, functions and the like.
    in_files: HashSet<Value>,
}

impl<'a> Outside<'a> {
    /// `raw` is the file's data, and `current` what the type makes of it.
    pub(super) fn find(
        options: &Options,
        file: &Trial,
        raw: &Value,
        current: Part<'a>,
        [old, new]: [Part<'a>; 2],
    ) -> Result<Self> {
        let own = Own::of(options, file)?;
        let (mut before, mut after) = (Holders::new(), Holders::new());
        add_holders(old, "", &mut before);
        add_holders(current, "", &mut before);
        add_holders(new, "", &mut after);

        let mut foreign = HashSet::new();
        for_each_atom(raw, &mut |atom| {
            if !own.0.contains(&atom) {
                foreign.insert(atom);
            }
        });
        let mut made_by_type = HashMap::new();
        find_made_by_type(current, Some(raw), &own, &mut made_by_type);
        before.retain(|&value, _| {
            let is_types_own = made_by_type.get(value) == Some(&true)
                && !foreign.contains(value)
                && !foreign.iter().any(|it| overlap(it, value));
            !own.0.contains(value) && !is_types_own
        });
        Ok(Self { own, before, after, in_files: file.literals_in_files() })
    }

    /// The path in `new` of the first value that may be a copy. `field` is the one that holds `new`.
    pub(super) fn first_copy(&self, new: Part<'_>, field: &str) -> Option<Vec<PathStep>> {
        if could_be_secret(new) && self.is_copy(new.value, field) {
            return Some(Vec::new());
        }
        let elements = new.elements().enumerate().map(|(it, part)| (PathStep::Index(it), part));
        let entries = new.entries().map(|(key, part)| (PathStep::Key(key.into()), part));
        for (step, part) in elements.chain(entries) {
            let field = match &step {
                PathStep::Key(key) if part.is_field() => key,
                PathStep::Key(key) if self.is_secret_key(key) => return Some(Vec::new()),
                _ => field,
            };
            if let Some(path) = stack::descend(|| self.first_copy(part, field)) {
                return Some([vec![step], path].concat());
            }
        }
        None
    }

    fn is_copy(&self, value: &Value, field: &str) -> bool {
        let Some(holders) = self.before.get(value) else { return false };
        let is_in_file = self.in_files.contains(value);
        if value.as_str().is_none() {
            return !is_in_file && holders.contains(field);
        }
        // A setting may well get the value that another setting has, and keeps, in another file.
        let stays = self.after.get(value).is_some_and(|after| holders.is_subset(after));
        !is_in_file || holders.contains(field) || !stays
    }

    fn is_secret_key(&self, key: &str) -> bool {
        let key = Value::from(key);
        self.before.contains_key(&key) && !self.in_files.contains(&key)
    }

    /// An edit spells the keys on its path, and those may be computed from outside, too. This gives
    /// the path of the tuple that has such a key.
    pub(super) fn first_copied_key(
        &self,
        file: &mut Trial,
        place: &Place<'_>,
    ) -> Option<Vec<PathStep>> {
        for (depth, step) in place.path.iter().enumerate() {
            if let PathStep::Key(key) = step
                && !self.own.0.contains(&key.as_str().into())
                && file.has_computed_key(&place.path[..=depth])
            {
                return Some(place.path[..depth].into());
            }
        }
        match place.new_path.split_last()? {
            (PathStep::Key(key), tuple) if key != place.field && self.is_secret_key(key) => {
                Some(tuple.into())
            }
            _ => None,
        }
    }
}

/// Notes for each value whether the type has made it of nothing, as a default, or only of what is
/// the file's own, as when it writes `90s` as `1m 30s`.
fn find_made_by_type<'a>(
    typed: Part<'a>,
    raw: Option<&Value>,
    own: &Own,
    found: &mut HashMap<&'a Value, bool>,
) {
    stack::descend(|| match (typed.value, raw) {
        (Value::Tuple(_), None | Some(Value::Tuple(_))) => {
            for (key, part) in typed.entries() {
                find_made_by_type(part, raw.and_then(|it| it.get(key)), own, found);
            }
        }
        (Value::List(elements), Some(Value::List(raw)))
            if elements.len() == raw.len() && typed.kind() != Kind::Set =>
        {
            for (part, raw) in typed.elements().zip(raw) {
                find_made_by_type(part, Some(raw), own, found);
            }
        }
        _ => {
            let is_own = raw.is_none_or(|it| own.has_all_of(it));
            let mut holders = Holders::new();
            add_holders(typed, "", &mut holders);
            for value in holders.into_keys() {
                *found.entry(value).or_insert(true) &= is_own;
            }
        }
    });
}

/// Whether one text holds the other, as when the type has trimmed what it read under an alias.
fn overlap(foreign: &Value, typed: &Value) -> bool {
    let (Some(foreign), Some(typed)) = (foreign.as_str(), typed.as_str()) else { return false };
    let (short, long) =
        if foreign.len() < typed.len() { (foreign, typed) } else { (typed, foreign) };
    short.len() >= SHORTEST_PART && long.contains(short.trim())
}
