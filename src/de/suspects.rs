//! Finds the member that a complaint is about, when serde has read it from a copy.
//!
//! Under `flatten` and in untagged and tagged enums, serde first copies values through
//! `deserialize_any`, and complains later with no word of where. But it does say what it
//! saw, and everything that it copied has been evaluated, so the copy's source is searched.

use super::clues::Clues;
use super::load::{Load, Subject};
use super::trail::{Step, Trail};
use crate::arena::Id;
use crate::error::{Complaint, Seen};
use crate::eval::{Item, Key, Reading, Tuple, Val};
use crate::source::Span;
use crate::stack;

/// More suspects than a message lists before it ends in `…`.
const MOST_SUSPECTS: usize = 10;

/// What a complaint is about. Paths start at the value whose visitor complained.
pub(super) enum Culprit {
    Itself,
    Value(String, Subject, Item),
    Key(String, Key),
    /// One of several members, and not the value itself.
    OneOf(Vec<(String, Span)>),
    /// The value itself, or one of these members.
    ItselfOr(Vec<(String, Item)>),
    /// A limit has ended the search.
    Unknown,
}

enum Suspect {
    Value(Subject, Item),
    Key(Key),
}

struct SuspectSearch<'a, 'de> {
    load: &'a mut Load<'de>,
    complaint: &'a Complaint,
    suspects: Vec<(String, Suspect)>,
    was_cut_short: bool,
}

impl Load<'_> {
    pub(super) fn find_culprit(
        &mut self,
        complaint: &Complaint,
        item: Item,
        clues: &Clues,
    ) -> Culprit {
        if let (Complaint::DuplicateField(field), Val::Tuple(tuple)) = (complaint, item.val)
            && let Some(key) = self.duplicate_key(field, tuple, clues)
        {
            return Culprit::Key(Trail::new("").then(Step::Key(key)).path(&self.store), key);
        }
        if matches!(complaint, Complaint::Other(_) | Complaint::DuplicateField(_)) {
            // These name no value to look for.
            let mut members = Vec::new();
            for &key in clues.copied_keys.iter().take(MOST_SUSPECTS) {
                if let Ok(value) = self.store.read(key) {
                    members.push((self.store.key_text(key).to_owned(), value));
                }
            }
            return if members.is_empty() { Culprit::Itself } else { Culprit::ItselfOr(members) };
        }

        let mut search =
            SuspectSearch { load: self, complaint, suspects: Vec::new(), was_cut_short: false };
        let start = Trail::new("");
        for &key in &clues.copied_keys {
            search.key(key, &start);
        }
        if clues.is_copy && matches!(item.val, Val::List(_)) {
            search.inside(item, &start);
        }
        search.conclude(item)
    }

    /// The key of `tuple` that has filled `field` a second time.
    fn duplicate_key(&mut self, field: &str, tuple: Id<Tuple>, clues: &Clues) -> Option<Key> {
        if let Some((key, _)) = clues.last_key
            && key.tuple == tuple
        {
            return Some(key);
        }
        // The alias is among the copies. It is likely to be of the same type as the field's key.
        let store = &mut self.store;
        let own_key = store.find_text(tuple, field)?;
        let kind = store.read(own_key).ok()?.val.kind();
        let mut others = clues.copied_keys.clone();
        others.retain(|&key| {
            store.key_text(key) != field && store.read(key).is_ok_and(|it| it.val.kind() == kind)
        });
        if let [only] = others[..] { Some(only) } else { None }
    }
}

impl SuspectSearch<'_, '_> {
    /// `item` is the value whose visitor complained.
    fn conclude(mut self, item: Item) -> Culprit {
        if self.was_cut_short {
            return Culprit::Unknown;
        }
        // The visitor has accepted `item` as a list or a tuple. So the complaint can be about `item`
        // itself only if it says that a key or an element is missing.
        let may_be_about_item = matches!(
            self.complaint,
            Complaint::MissingField(_) | Complaint::Mismatch { seen: Seen::ListOf(_), .. }
        );
        if may_be_about_item && self.fits(item.val) && !self.suspects.is_empty() {
            let mut values = Vec::new();
            for (path, suspect) in self.suspects {
                if let Suspect::Value(_, item) = suspect {
                    values.push((path, item));
                }
            }
            return Culprit::ItselfOr(values);
        }
        if self.suspects.len() > 1 {
            let mut places = Vec::new();
            for (path, suspect) in self.suspects {
                places.push(match suspect {
                    Suspect::Value(_, item) => (path, item.origin),
                    Suspect::Key(key) => (path, self.load.store.key_member(key).key),
                });
            }
            return Culprit::OneOf(places);
        }
        match self.suspects.pop() {
            Some((path, Suspect::Value(subject, item))) => Culprit::Value(path, subject, item),
            Some((path, Suspect::Key(key))) => Culprit::Key(path, key),
            None => Culprit::Itself,
        }
    }

    fn add(&mut self, suspect: Suspect, trail: &Trail<'_>) {
        if self.suspects.len() < MOST_SUSPECTS {
            self.suspects.push((trail.path(&self.load.store), suspect));
        }
    }

    fn key(&mut self, key: Key, outer: &Trail<'_>) {
        let trail = outer.then(Step::Key(key));
        if let Complaint::UnknownField { name, .. }
        | Complaint::UnknownVariant { name, .. }
        | Complaint::Mismatch { seen: Seen::String(name), .. } = self.complaint
            && name == self.load.store.key_text(key)
        {
            self.add(Suspect::Key(key), &trail);
        }
        if self.load.store.was_evaluated(key)
            && let Ok(item) = self.load.store.read(key)
        {
            self.value(Subject::Key(key), item, &trail);
        }
    }

    fn value(&mut self, subject: Subject, item: Item, trail: &Trail<'_>) {
        if self.fits(item.val) {
            self.add(Suspect::Value(subject, item), trail);
        }
        // A variable may have gone into the copy as the list or the JSON that it spells.
        let mut container = item;
        if let Val::Loose(text) = item.val
            && self.load.store.sources.text(text).contains([',', '[', '{'])
        {
            container = self.load.store.as_list(text).unwrap_or(item);
        }
        stack::descend(|| self.inside(container, trail));
    }

    fn inside(&mut self, item: Item, trail: &Trail<'_>) {
        if self.suspects.len() == MOST_SUSPECTS || !matches!(item.val, Val::List(_) | Val::Tuple(_))
        {
            return;
        }
        // A visitor of the user's own may have left parts unread, and those may be endless.
        let store = &mut self.load.store;
        self.was_cut_short |=
            store.budget.spend(1).and(store.budget.export_depth(trail.depth)).is_err();
        if self.was_cut_short {
            return;
        }
        if let Val::List(items) = item.val {
            store.budget.record_steps(items.len());
            for (index, id) in items.ids().enumerate() {
                let element = self.load.store.items[id];
                self.value(Subject::Item(element), element, &trail.then(Step::Index(index)));
            }
        } else if let Val::Tuple(tuple) = item.val {
            let keys = store.exported_keys(tuple);
            self.was_cut_short |= keys.is_err();
            for key in keys.unwrap_or_default() {
                self.key(key, trail);
            }
        }
    }

    /// Whether the complaint could be about `val`.
    fn fits(&mut self, val: Val) -> bool {
        let store = &mut self.load.store;
        match (self.complaint, val) {
            (
                Complaint::UnknownVariant { name, .. }
                | Complaint::Mismatch { seen: Seen::String(name), .. },
                Val::String(text) | Val::Loose(text),
            ) => store.sources.text(text) == name,
            (Complaint::MissingField(name), Val::Tuple(tuple)) => {
                !store.find_text(tuple, name).is_some_and(|key| store.is_exported(key))
            }
            (Complaint::Mismatch { seen: Seen::ListOf(length), .. }, Val::List(items)) => {
                *length == items.len()
            }
            (Complaint::Mismatch { seen, .. }, Val::Loose(text)) => {
                let forms = [store.exported(text), store.in_reading(text, Reading::Number)];
                forms.into_iter().any(|offered| *seen == self.load.seen(offered))
            }
            (Complaint::Mismatch { .. }, Val::String(_)) => false,
            (Complaint::Mismatch { seen, .. }, _) => *seen == self.load.seen(val),
            _ => false,
        }
    }
}
