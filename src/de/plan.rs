//! What earlier attempts have shown of the type. An attempt only consults this.

use super::load::Fields;
use super::path::DataPath;
use super::route::Route;
use crate::collections::{LeanMap, LeanSet};
use crate::error::Error;
use crate::eval::Reading;
use crate::serde_internals::FieldId;
use crate::source::Span;
use crate::syntax::Name;

#[derive(Default)]
pub(super) struct ReadingPlan {
    /// False where the visitor is at hand only once, so that there is no second attempt.
    pub(super) can_repeat: bool,
    /// The revisions.
    pub(super) forms: LeanMap<Slot, OfferedAs>,
    /// For a key that a variable has made up beside a `flatten`, how many of its spellings the
    /// struct has no field for.
    pub(super) failed_spellings: LeanMap<DataPath, usize>,
    /// The values that have been searched for revisions, so that what the type says of them stands.
    pub(super) searched: LeanSet<DataPath>,
    /// The fields that names are known to fill. It is `None` until aliases have to be told apart.
    pub(super) field_ids: Option<FieldIds>,
    /// For a tuple, the groups of its keys that have turned out to fill one field.
    pub(super) aliases: LeanMap<DataPath, Vec<Vec<Name>>>,
    /// The fields that a struct has missed in a shortened tuple, and that are therefore kept.
    pub(super) needed_keys: Vec<&'static str>,
    /// What the type has said of a value when it was given a decoy, if it refused that.
    pub(super) decoy_errors: LeanMap<DataPath, Option<Error>>,
}

pub(super) type FieldIds = LeanMap<(Fields, String), FieldId>;

/// What a revision is about.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Slot {
    Value(DataPath),
    /// The name of the key at this path.
    Key(DataPath),
}

impl Slot {
    pub(super) fn path(&self) -> &DataPath {
        match self {
            Self::Value(path) | Self::Key(path) => path,
        }
    }
}

/// Another way to offer an open value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum OfferedAs {
    /// A variable's text as a number, a bool or a string.
    Scalar(Reading),
    /// A variable's text, or a tuple with the keys 0, 1, 2…, as a list.
    List,
    /// A variable's text as the JSON that it holds.
    Json,
    Datetime,
    /// A key or a string, spelt as the field or the variant that it means.
    Name(&'static str),
    /// A tuple with only the key of its latest layer, which names a variant.
    LatestKey,
    /// Only in an experiment: something that every type refuses, and thereby says what it expects.
    Marker,
    /// Only in an experiment: a date that a `Datetime` refuses, while a map would take it.
    InvalidDatetime,
}

/// What one attempt is to do.
#[derive(Clone, Copy)]
pub(super) enum Task<'a> {
    /// Make the value.
    Whole,
    /// Go on from where the last attempt stopped, to find what else is wrong.
    Resume(&'a Route),
    /// Read only the value at the end of the route, and tell what the type makes of it.
    Experiment(&'a Route, Conditions<'a>),
}

/// How the data of an experiment differs from the true data, beside the revisions.
#[derive(Clone, Copy, Default)]
pub(super) struct Conditions<'a> {
    /// Long lists and tuples show only their first members, and the one that leads to this path.
    pub(super) shortened_around: Option<&'a DataPath>,
    /// Each of these strings is replaced by a decoy.
    pub(super) withheld: Option<&'a LeanSet<Span>>,
}

impl ReadingPlan {
    pub(super) fn add_aliases(&mut self, tuple: &DataPath, names: [Name; 2]) {
        let groups = self.aliases.get_or_default(tuple.clone());
        match groups.iter_mut().find(|group| names.iter().any(|name| group.contains(name))) {
            Some(group) => {
                group.retain(|name| !names.contains(name));
                group.extend(names);
            }
            None => groups.push(names.into()),
        }
    }

    /// Has the values around `path` searched again, since the type will now get further in them.
    pub(super) fn reopen(&mut self, path: &DataPath) {
        for outer in std::iter::successors(Some(path.clone()), DataPath::parent) {
            self.searched.remove(&outer);
        }
    }
}

/// Whether some enum may have a variant with this index. None in a configuration has more than 256.
pub(super) fn may_be_variant_index(number: i128) -> bool {
    (0..256).contains(&number)
}

/// The spelling of a made-up key that is offered after `failures` others: `max_size` goes through
/// the styles of serde's `rename_all`. `None` if there are no more.
pub(super) fn spelling(key: &str, failures: usize) -> Option<String> {
    let words: Vec<&str> = key.split(['_', '-']).collect();
    let mut tail = String::new();
    for word in &words[1..] {
        tail += &capitalized(word);
    }
    let (snake, kebab, joined) = (words.join("_"), words.join("-"), words.concat());
    let styles = [
        key.to_owned(),
        snake.clone(),
        kebab.clone(),
        joined.clone(),
        format!("{}{tail}", words[0]),
        format!("{}{tail}", capitalized(words[0])),
        snake.to_uppercase(),
        kebab.to_uppercase(),
        joined.to_uppercase(),
    ];
    let mut distinct = Vec::new();
    for style in styles {
        if !distinct.contains(&style) {
            distinct.push(style);
        }
    }
    distinct.into_iter().nth(failures)
}

fn capitalized(word: &str) -> String {
    let mut letters = word.chars();
    match letters.next() {
        Some(first) => first.to_uppercase().chain(letters).collect(),
        None => String::new(),
    }
}
