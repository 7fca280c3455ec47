//! `Service { replcias = 4 }` adds a key, and the default stays.

use std::collections::HashSet;

use super::similar_names::{SimilarNames, is_typo_of};
use super::undecided;
use crate::de::{FieldAccesses, KeyUsage, Mentions};
use crate::error::{Fault, Limit, code};
use crate::eval::{Composition, Eval, Key, Store, Val};

/// So many comparisons for each new key cost no step. Only a name among thousands that differ in
/// the same one letter needs more, and that would take quadratic time.
const FREE_COMPARISONS: usize = 2_000;

/// A new key whose name looks like a typo.
struct Typo {
    key: Key,
    /// The key of a lower layer that it may be meant to override.
    meant: Key,
}

pub(super) fn check(
    store: &mut Store<'_>,
    compositions: &[Composition],
    usage: Option<&KeyUsage>,
) -> Vec<Fault> {
    let new_keys = new_keys_without_a_field(store, compositions, usage);
    let names = names_beside(store, &new_keys);
    let mut typos = Vec::new();
    let mut faults = Vec::new();
    for (composition, key) in new_keys {
        match meant_key(store, &names, composition, key) {
            Ok(Some(meant)) => typos.push(Typo { key, meant }),
            Ok(None) => {}
            Err(_) => {
                let question = format!("{} is misspelt", code(store.key_text(key)));
                faults.push(undecided(store, store.key_member(key).key, &question, Limit::Steps));
            }
        }
    }
    typos.retain(|typo| could_replace(store, typo));
    if !typos.is_empty() {
        // A key that some expression reads is meant to be there.
        let mentions = Mentions::new(store, FieldAccesses::All);
        typos.retain(|typo| !mentions.has(store, typo.key));
    }
    faults.extend(typos.iter().map(|typo| fault_for(store, typo)));
    faults
}

/// The keys that the compositions add, but for those that have filled a struct's field.
fn new_keys_without_a_field(
    store: &Store<'_>,
    compositions: &[Composition],
    usage: Option<&KeyUsage>,
) -> Vec<(Composition, Key)> {
    let mut keys = Vec::new();
    for &composition in compositions {
        for key in store.new_keys(composition) {
            if !usage.is_some_and(|usage| usage.is_claimed(store.key_member(key).key)) {
                keys.push((composition, key));
            }
        }
    }
    keys
}

/// The names of all keys of the tuples that have new ones.
fn names_beside(store: &Store<'_>, new_keys: &[(Composition, Key)]) -> SimilarNames {
    let mut tuples = HashSet::new();
    let mut names = HashSet::new();
    for (composition, _) in new_keys {
        if tuples.insert(composition.tuple) {
            names.extend(store.member_names(composition.tuple));
        }
    }
    SimilarNames::new(names.into_iter().map(|name| (name, store.name_text(name))))
}

/// The first key from a lower layer that nothing overrides, and that `key` looks like a typo of.
/// It fails only for want of steps.
fn meant_key(
    store: &mut Store<'_>,
    names: &SimilarNames,
    composition: Composition,
    key: Key,
) -> Eval<Option<Key>> {
    let candidates = names.candidates(store.key_text(key));
    store.budget.spend(candidates.count().saturating_sub(FREE_COMPARISONS))?;
    let mut first: Option<(usize, Key)> = None;
    for name in candidates.names() {
        if let Some(old) = store.untouched_key(composition, name)
            && is_typo_of(store.key_text(key), store.key_text(old))
        {
            let rank = store.key_rank(old)?;
            if first.is_none_or(|(first_rank, _)| rank < first_rank) {
                first = Some((rank, old));
            }
        }
    }
    Ok(first.map(|(_, old)| old))
}

/// `hosts = […]` beside `host = '…'` is a key of its own. Where a value fails, the names decide.
fn could_replace(store: &mut Store<'_>, typo: &Typo) -> bool {
    let (Ok(new), Ok(old)) = (store.read(typo.key), store.read(typo.meant)) else { return true };
    match (new.val, old.val) {
        (Val::Null | Val::Loose(_), _) | (_, Val::Null) => true,
        (Val::List(_) | Val::Tuple(_), _) | (_, Val::List(_) | Val::Tuple(_)) => {
            new.val.kind() == old.val.kind()
        }
        _ => true,
    }
}

fn fault_for(store: &Store<'_>, typo: &Typo) -> Fault {
    let at = store.key_member(typo.key).key;
    let (new, meant) = (store.key_text(typo.key), store.key_text(typo.meant));
    Fault::data(at, format!("{} is a new key, and does not override {}", code(new), code(meant)))
        .related(store.key_member(typo.meant).key, "this stays as it is")
        .suggest(at, Some(meant))
}
