//! Finds the member that a complaint is about, when serde has read it from a copy.
//!
//! Under `flatten` and in untagged and tagged enums, serde first copies values through
//! `deserialize_any`, and complains later with no word of where. But it does say what it
//! saw, and everything that it copied has been evaluated, so the copy's source is searched.

use super::load::{Load, Manner, Subject};
use super::trail::{Step, Trail};
use crate::error::{Complaint, Seen};
use crate::eval::{Item, Key, Val};
use crate::source::Span;
use crate::stack;
use crate::syntax::Packed;

/// More suspects than a message lists.
const ENOUGH: usize = 10;

/// Paths start at the value whose visitor complained.
pub(super) enum Verdict {
    Itself,
    Value(String, Subject, Item),
    Key(String, Key),
    /// One of several members, and not the value itself.
    OneOf(Vec<(String, Span)>),
    ItselfOr(Vec<(String, Item)>),
}

enum Suspect {
    Value(Subject, Item),
    Key(Key),
}

struct Search<'a, 'de> {
    load: &'a mut Load<'de>,
    complaint: &'a Complaint,
    suspects: Vec<(String, Suspect)>,
}

impl Load<'_> {
    pub(super) fn search_buffers(
        &mut self,
        complaint: &Complaint,
        item: Item,
        manner: Manner,
        first_buffered: usize,
    ) -> Verdict {
        let keys = self.buffered.split_off(first_buffered);
        if let (Complaint::DuplicateField(_), Some((key, _)), Val::Tuple(tuple)) =
            (complaint, self.last_key, item.val)
            && key.tuple == tuple
        {
            return Verdict::Key(Trail::new("").then(Step::Key(key)).path(&self.store), key);
        }
        if let (Complaint::DuplicateField(field), Val::Tuple(tuple)) = (complaint, item.val)
            && let Some(key) = self.store.find_text(tuple, field)
        {
            // The alias is among the copies. It is likely to be of the same type.
            let kind = |load: &mut Self, key| load.store.read(key).ok().map(|it| it.val.kind());
            let wanted = kind(self, key);
            let mut others = keys.clone();
            others.retain(|&it| self.store.key_text(it) != *field && kind(self, it) == wanted);
            if let [other] = others[..] {
                return Verdict::Key(
                    Trail::new("").then(Step::Key(other)).path(&self.store),
                    other,
                );
            }
        }
        if matches!(complaint, Complaint::Other(_) | Complaint::DuplicateField(_)) {
            // These name no value to look for.
            let member = |&key: &Key| {
                Some((self.store.key_text(key).to_owned(), self.store.read(key).ok()?))
            };
            let members: Vec<_> = keys.iter().take(ENOUGH).filter_map(member).collect();
            return if members.is_empty() { Verdict::Itself } else { Verdict::ItselfOr(members) };
        }

        let mut search = Search { load: self, complaint, suspects: Vec::new() };
        let start = Trail::new("");
        keys.into_iter().for_each(|key| search.key(key, &start));
        if manner == Manner::Untyped && matches!(item.val, Val::List(_)) {
            search.inside(item, &start);
        }
        // The value itself was taken as a tuple, so only what it lacks can be held against it.
        let may_be_itself = search.fits(item.val)
            && matches!(
                complaint,
                Complaint::MissingField(_) | Complaint::Mismatch { seen: Seen::ListOf(_), .. }
            );

        let mut suspects = search.suspects;
        if may_be_itself && !suspects.is_empty() {
            let value = |(path, suspect)| {
                if let Suspect::Value(_, item) = suspect { Some((path, item)) } else { None }
            };
            return Verdict::ItselfOr(suspects.into_iter().filter_map(value).collect());
        }
        if suspects.len() > 1 {
            let span = |suspect| match suspect {
                Suspect::Value(_, item) => item.origin,
                Suspect::Key(key) => self.store.key_member(key).key,
            };
            return Verdict::OneOf(
                suspects.into_iter().map(|(path, it)| (path, span(it))).collect(),
            );
        }
        match suspects.pop() {
            Some((path, Suspect::Value(subject, item))) => Verdict::Value(path, subject, item),
            Some((path, Suspect::Key(key))) => Verdict::Key(path, key),
            None => Verdict::Itself,
        }
    }
}

impl Search<'_, '_> {
    fn add(&mut self, suspect: Suspect, trail: &Trail<'_>) {
        if self.suspects.len() < ENOUGH {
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
        stack::descend(|| self.inside(item, trail));
    }

    fn inside(&mut self, item: Item, trail: &Trail<'_>) {
        // A visitor of the user's own may have left parts unread, and those may be endless.
        let budget = &mut self.load.store.budget;
        if self.suspects.len() == ENOUGH
            || budget.spend(1).and(budget.export_depth(trail.depth)).is_err()
        {
            return;
        }
        match item.val {
            Val::List(items) => {
                self.load.store.budget.record_steps(items.len());
                for (index, id) in items.ids().enumerate() {
                    let element = self.load.store.items[id];
                    self.value(Subject::Item(element), element, &trail.then(Step::Index(index)));
                }
            }
            Val::Tuple(tuple) => {
                let keys = self.load.store.exported_keys(tuple).unwrap_or_default();
                keys.into_iter().for_each(|key| self.key(key, trail));
            }
            _ => {}
        }
    }

    /// Whether the complaint could be about `val`.
    fn fits(&mut self, val: Val) -> bool {
        let store = &mut self.load.store;
        let val = if let Val::Loose(text) = val { store.exported(text) } else { val };
        match (self.complaint, val) {
            (
                Complaint::UnknownVariant { name, .. }
                | Complaint::Mismatch { seen: Seen::String(name), .. },
                Val::String(text) | Val::Loose(text),
            ) => store.sources.text(text) == name,
            (Complaint::MissingField(name), Val::Tuple(tuple)) => {
                !store.find_text(tuple, name).is_some_and(|key| store.is_exported(key))
            }
            (Complaint::Mismatch { seen, .. }, _) => match (seen, val) {
                (Seen::Null, Val::Null)
                | (Seen::List, Val::List(_))
                | (Seen::Tuple, Val::Tuple(_)) => true,
                (Seen::Bool(seen), Val::Bool(value)) => *seen == value,
                (Seen::Int(seen), Val::Int(Packed(value))) => *seen == value,
                (Seen::Float(seen), Val::Float(Packed(value))) => seen.to_bits() == value.to_bits(),
                (Seen::ListOf(length), Val::List(items)) => *length == items.len(),
                _ => false,
            },
            _ => false,
        }
    }
}
