//! Reads again, with what a failed attempt has shown of the type.
//!
//! serde names no fields beside `flatten`, and no types where it copies. But a variable has no
//! case and no type of its own, and a date is a string until someone wants a date. So they are
//! offered in one way, and in another if that is refused. Values are computed only once.

use std::any::type_name;
use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, RandomState};

use super::load::{Load, Subject};
use crate::error::{Complaint, Error, ErrorKind, Seen};
use crate::eval::{
    Item, Key, Match, Reading, TupleIdentity, Val, best_match, integer_bounds, matches_loosely,
};
use crate::source::Span;
use crate::syntax::Name;

/// How many copied values are looked at for one to revise.
const MOST_COPIES: usize = 100_000;

/// Another way to offer a string.
#[derive(Clone, Copy)]
pub(super) enum Form {
    Reading(Reading),
    Container,
    Datetime,
    Variant(&'static str),
}

/// Another way to offer a key that a variable has made up.
enum Spelling {
    /// This one of its [`spellings`].
    Trying(usize),
    Settled(String),
}

/// Stands for one field of one struct, whichever alias names it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct FieldId(u64);

#[derive(Default)]
pub(super) struct Revisions {
    /// False where the visitor is at hand only once.
    pub(super) can_repeat: bool,
    /// Whether the current attempt has revised something, and so does not count.
    pub(super) is_due: bool,
    forms: HashMap<Span, Form>,
    spellings: HashMap<(TupleIdentity, Name), Spelling>,
    /// The tuples that stand for an enum, and the variant of each.
    variants: HashMap<TupleIdentity, Key>,
    /// The field that each name has filled in a struct with these names. It is kept only after
    /// two keys have clashed.
    pub(super) fields: Option<HashMap<(&'static [&'static str], String), FieldId>>,
    hasher: Option<RandomState>,
}

/// What ends an attempt that does not count.
pub(super) fn spoilt() -> Error {
    Error::new(ErrorKind::Data, "this attempt to read the value was given up")
}

/// Whether `T` is serde's copy of a value whose type it does not know yet.
pub(super) fn is_copy<T>() -> bool {
    let name = type_name::<T>();
    name.starts_with("serde") && name.contains("::Content")
}

/// `max_size` in each style of serde's `rename_all`.
fn spellings(key: &str) -> Vec<String> {
    let capitalized = |word: &str| {
        let mut letters = word.chars();
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect::<String>()
    };
    let words: Vec<&str> = key.split(['_', '-']).collect();
    let tail: String = words[1..].iter().map(|word| capitalized(word)).collect();
    let plain = [words.join("_"), words.join("-"), words.concat()];
    let mixed = [format!("{}{tail}", words[0]), format!("{}{tail}", capitalized(words[0]))];
    let upper = plain.clone().map(|it| it.to_uppercase());
    let mut seen = HashSet::new();
    let all = [key.to_owned()].into_iter().chain(plain).chain(mixed).chain(upper);
    all.filter(|it| seen.insert(it.clone())).collect()
}

impl Revisions {
    pub(super) fn repeatable() -> Self {
        Self { can_repeat: true, ..Self::default() }
    }

    #[inline]
    pub(super) fn form(&self, text: Span) -> Option<Form> {
        if self.forms.is_empty() { None } else { self.forms.get(&text).copied() }
    }

    #[inline]
    pub(super) fn variant(&self, tuple: TupleIdentity) -> Option<Key> {
        if self.variants.is_empty() { None } else { self.variants.get(&tuple).copied() }
    }

    pub(super) fn id_of<T>(&mut self, field: &T) -> FieldId {
        FieldId(self.hasher.get_or_insert_default().hash_one(std::mem::discriminant(field)))
    }
}

impl Load<'_> {
    fn spelling_id(&self, key: Key) -> (TupleIdentity, Name) {
        (self.store.identity(key.tuple), self.store.key_name(key))
    }

    pub(super) fn revised_spelling(&self, key: Key) -> Option<String> {
        match self.revisions.spellings.get(&self.spelling_id(key))? {
            Spelling::Trying(index) => spellings(self.store.key_text(key)).into_iter().nth(*index),
            Spelling::Settled(name) => Some(name.clone()),
        }
    }

    /// The struct beside a `flatten` has no field of the made-up key's present spelling.
    /// Returns whether there is another to offer.
    pub(super) fn respell(&mut self, key: Key) -> bool {
        let all = spellings(self.store.key_text(key));
        let next = match self.revisions.spellings.get(&self.spelling_id(key)) {
            Some(Spelling::Settled(_)) => return false,
            None if all.len() == 1 || !self.revisions.can_repeat => return false,
            None => Spelling::Trying(1),
            Some(Spelling::Trying(index)) if index + 1 < all.len() => Spelling::Trying(index + 1),
            Some(Spelling::Trying(_)) => Spelling::Settled(self.store.key_text(key).into()),
        };
        self.revisions.spellings.insert(self.spelling_id(key), next);
        self.revisions.is_due = true;
        true
    }

    /// Changes how something in `item` is offered, if that may answer the complaint.
    #[cold]
    pub(super) fn revise(&mut self, complaint: &Complaint, item: Item, first_buffered: usize) {
        let is_about_date = matches!(complaint, Complaint::Mismatch { expected, .. } if expected == "a TOML datetime");
        if let Complaint::DuplicateField(_) = complaint {
            self.revisions.is_due |= self.revisions.fields.is_none();
            self.revisions.fields.get_or_insert_default();
        } else if is_about_date || self.has_overrides {
            let (keys, values) = self.copies(item, first_buffered);
            self.revise_keys(complaint, item, &keys);
            self.revise_variant(complaint, &values);
            for text in values.iter().filter_map(|it| Some((it.val.as_text()?, it.val))) {
                let form = self.better_form(complaint, text.0, text.1);
                if let Some(form) = form.filter(|_| !self.revisions.forms.contains_key(&text.0)) {
                    self.revisions.forms.insert(text.0, form);
                    self.revisions.is_due = true;
                }
            }
        }
    }

    /// `item`, and the keys and values in it that serde has copied.
    fn copies(&mut self, item: Item, first_buffered: usize) -> (Vec<Key>, Vec<Item>) {
        let mut keys = self.buffered.get(first_buffered..).unwrap_or_default().to_vec();
        let mut values = vec![item];
        if let Val::List(items) = item.val {
            values.extend(&self.store.items[items]);
        }
        let (mut keys_done, mut values_done) = (0, 1);
        while (keys_done < keys.len() || values_done < values.len()) && values.len() < MOST_COPIES {
            for &key in &keys[std::mem::replace(&mut keys_done, keys.len())..] {
                values.extend(
                    self.store
                        .was_evaluated(key)
                        .then(|| self.value(Subject::Key(key)).ok())
                        .flatten(),
                );
            }
            for index in std::mem::replace(&mut values_done, values.len())..values.len() {
                match values[index].val {
                    _ if values.len() + keys.len() >= MOST_COPIES => break,
                    Val::List(items) => values.extend(&self.store.items[items]),
                    Val::Tuple(tuple) => {
                        keys.extend(self.store.all_keys(tuple).unwrap_or_default())
                    }
                    _ => {}
                }
            }
        }
        self.store.budget.record_steps(values.len());
        (keys, values)
    }

    fn revise_keys(&mut self, complaint: &Complaint, item: Item, copied: &[Key]) {
        let wanted: &[&str] = match complaint {
            Complaint::MissingField(name) => std::slice::from_ref(name),
            Complaint::UnknownField { fields, .. } => fields,
            Complaint::UnknownVariant { variants, .. } => variants,
            _ => return,
        };
        let own = match item.val {
            Val::Tuple(tuple) if self.store.has_invented_keys() => self.store.all_keys(tuple).ok(),
            _ => None,
        };
        for &key in copied.iter().chain(&own.unwrap_or_default()) {
            let text = self.store.key_text(key);
            let known = self.revisions.spellings.get(&self.spelling_id(key));
            let is_open = !matches!(known, Some(Spelling::Settled(name)) if name != text);
            if let Match::One(name) = best_match(text, wanted.iter().copied(), |it| it)
                && is_open
                && name != text
                && self.store.is_invented(key)
            {
                self.revisions
                    .spellings
                    .insert(self.spelling_id(key), Spelling::Settled(name.into()));
                self.revisions.is_due = true;
            }
        }
    }

    /// Only where a single tuple can be meant, since any other would lose its keys.
    fn revise_variant(&mut self, complaint: &Complaint, values: &[Item]) {
        if !matches!(complaint, Complaint::Mismatch { expected, .. } if expected == "map with a single key")
        {
            return;
        }
        let mut switched = Vec::new();
        for item in values.iter().skip(1) {
            let Val::Tuple(tuple) = item.val else { continue };
            let (keys, id) =
                (self.store.exported_keys(tuple).unwrap_or_default(), self.store.identity(tuple));
            let latest = self.store.latest_key(&keys).filter(|_| keys.len() > 1);
            switched.extend(
                latest.filter(|_| self.revisions.variant(id).is_none()).map(|key| (id, key)),
            );
        }
        if let [(tuple, key)] = switched[..] {
            self.revisions.variants.insert(tuple, key);
            self.revisions.is_due = true;
        }
    }

    fn better_form(&self, complaint: &Complaint, text: Span, val: Val) -> Option<Form> {
        let content = self.store.sources.text(text);
        match complaint {
            Complaint::UnknownVariant { name, variants }
                if name == content && self.store.is_in_variable(text) =>
            {
                let mut alike = variants.iter().filter(|it| matches_loosely(it, name));
                alike.next().filter(|_| alike.next().is_none()).map(|it| Form::Variant(it))
            }
            Complaint::Mismatch { seen: Seen::String(seen), expected, .. }
                if seen == content && expected == "a TOML datetime" =>
            {
                Some(Form::Datetime)
            }
            Complaint::Mismatch { seen, expected, .. }
                if matches!(val, Val::Loose(_)) && self.was_offered_as(text, seen) =>
            {
                Some(match expected.as_str() {
                    "a boolean" => Form::Reading(Reading::Bool),
                    "f32" | "f64" => Form::Reading(Reading::Number),
                    name if integer_bounds(name).is_some() => Form::Reading(Reading::Number),
                    name if name.starts_with("a list") || name.starts_with("a tuple") => {
                        Form::Container
                    }
                    _ => Form::Reading(Reading::Text),
                })
            }
            _ => None,
        }
    }

    fn was_offered_as(&self, text: Span, seen: &Seen) -> bool {
        match (self.store.exported(text), seen) {
            (Val::Loose(_), Seen::String(seen)) => self.store.sources.text(text) == seen,
            (Val::Loose(_), _) => false,
            (val, seen) => val.seen().to_string() == seen.to_string(),
        }
    }
}
