//! The keys that one tuple has and another lacks, for `replaced-tuple` and `unapplied-default`.

use crate::arena::Id;
use crate::collections::LeanSet;
use crate::error::{Fault, code};
use crate::eval::{Eval, Key, Store, Tuple};
use crate::source::Span;
use crate::spelling;

/// The search ends soon after so many, so its time does not grow with the tuple that has them.
const MOST_NAMED: usize = 3;

pub(super) struct LostKeys {
    /// The tuple that has them.
    pub(super) holder: Id<Tuple>,
    first: Vec<Key>,
    has_more: bool,
}

impl LostKeys {
    /// The public keys that have a value in `holder`, and none in `other`.
    pub(super) fn find(
        store: &mut Store<'_>,
        holder: Id<Tuple>,
        other: Id<Tuple>,
    ) -> Eval<Option<Self>> {
        let mut first = Vec::new();
        let mut keys = store.keys_from(holder, None);
        while first.len() <= MOST_NAMED {
            let left_before = keys.most_left();
            let next = store.next_key(&mut keys);
            store.budget.spend(left_before - keys.most_left())?;
            let Some(key) = next else { break };
            if !store.has_value(key) || store.is_private(key) {
                continue;
            }
            // To make a key private is to drop it on purpose.
            let same = store.find(other, store.key_name(key));
            if !same.is_some_and(|it| store.has_value(it) || store.is_private(it)) {
                first.push(key);
            }
        }
        let has_more = first.len() > MOST_NAMED;
        first.truncate(MOST_NAMED);
        Ok((!first.is_empty()).then_some(Self { holder, first, has_more }))
    }

    /// For a message. A computed key may come from a secret, so it is not named.
    pub(super) fn names(&self, store: &Store<'_>) -> String {
        let mut names = Vec::new();
        for &key in &self.first {
            let name = spelling::key(store.key_text(key));
            let at = store.key_member(key).key;
            if store.sources.text(at) == name {
                names.push(code(&name));
            }
        }
        if names.is_empty() {
            return "some keys".into();
        }
        let has_more = self.has_more || names.len() < self.first.len();
        names.join(", ") + if has_more { " and more" } else { "" }
    }

    pub(super) fn pointing_to_each(
        &self,
        store: &Store<'_>,
        mut fault: Fault,
        label: &str,
    ) -> Fault {
        for &key in &self.first {
            fault = fault.related(store.key_member(key).key, label);
        }
        fault
    }
}

/// Only there can a warning be mended or allowed: not in JSON, nor in the application's data.
pub(super) fn is_in_gcl_file(store: &Store<'_>, gcl_files: &LeanSet<Span>, at: Span) -> bool {
    store.sources.source_of(at).is_some_and(|source| gcl_files.contains(&source.span))
}
