//! `Service { replcias = 4 }` adds a key, and the default stays.

use super::similar_names::SimilarNames;
use super::typos::{is_plain_typo_of, is_short_typo_of, is_typo_of};
use super::undecided;
use crate::collections::LeanSet;
use crate::de::{FieldAccesses, KeyUsage, Mentions};
use crate::error::{Fault, Limit, code};
use crate::eval::{Composition, Eval, Key, Peek, Store, Val};

/// So many comparisons for each new key cost no step. Only a name among thousands that differ in
/// the same one letter needs more, and that would take quadratic time.
const FREE_COMPARISONS: usize = 2_000;

/// A new key whose name looks like a typo.
struct Typo {
    key: Key,
    /// The key of a lower layer that it may be meant to override.
    meant: Key,
    evidence: Evidence,
}

/// From the strongest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    /// Nothing overrides the key that it is one slip from.
    Untouched,
    /// Likewise, but it has only two letters.
    Short,
    /// That key is overridden too, in its right spelling.
    Overridden,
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
    let mut peek = Peek::default();
    for (composition, key) in new_keys {
        match as_typo(store, &mut peek, &names, composition, key) {
            Ok(typo) => typos.extend(typo),
            Err(fault) => {
                let limit = fault.limit.unwrap_or(Limit::Steps);
                let question = format!("{} is misspelt", code(store.key_text(key)));
                faults.push(undecided(store, store.key_member(key).key, &question, limit));
            }
        }
    }
    typos.retain(|typo| typo.evidence != Evidence::Untouched || could_replace(store, typo));
    if !typos.is_empty() {
        // A key that some expression reads is meant to be there.
        let mentions = Mentions::new(store, FieldAccesses::All);
        typos.retain(|typo| !mentions.has(store, typo.key));
    }
    for typo in &typos {
        faults.push(fault_for(store, typo));
    }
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
    let mut tuples = LeanSet::new();
    let mut names = LeanSet::new();
    for (composition, _) in new_keys {
        if tuples.insert(composition.tuple) {
            names.extend(store.member_names(composition.tuple));
        }
    }
    SimilarNames::new(names.iter().map(|&name| (name, store.name_text(name))))
}

/// `key` with the first key of a lower layer that it looks like a typo of. It fails only at a limit.
fn as_typo(
    store: &mut Store<'_>,
    peek: &mut Peek,
    names: &SimilarNames,
    composition: Composition,
    key: Key,
) -> Eval<Option<Typo>> {
    let candidates = names.candidates(store.key_text(key));
    store.budget.spend(candidates.count().saturating_sub(FREE_COMPARISONS))?;
    let mut first: Option<((Evidence, usize), Typo)> = None;
    for name in candidates.names() {
        let untouched = store.untouched_key(composition, name);
        let (new, old) = (store.key_text(key), store.name_text(name));
        let (meant, evidence) = match untouched {
            Some(_) if is_typo_of(new, old) => (untouched, Evidence::Untouched),
            Some(_) if is_short_typo_of(new, old) => (untouched, Evidence::Short),
            None if is_plain_typo_of(new, old) => {
                (store.overridden_key(composition, name)?, Evidence::Overridden)
            }
            _ => continue,
        };
        let Some(meant) = meant else { continue };
        if evidence != Evidence::Untouched && !are_of_one_kind(store, peek, key, meant)? {
            continue;
        }
        let rank = (evidence, store.key_rank(meant)?);
        if first.as_ref().is_none_or(|(first_rank, _)| rank < *first_rank) {
            first = Some((rank, Typo { key, meant, evidence }));
        }
    }
    Ok(first.map(|(_, typo)| typo))
}

/// Where the names alone leave doubt, the values must be known to be alike.
fn are_of_one_kind(store: &mut Store<'_>, peek: &mut Peek, new: Key, old: Key) -> Eval<bool> {
    let (Some(new), Some(old)) = (peek.value(store, new)?, peek.value(store, old)?) else {
        return Ok(false);
    };
    let are_numbers = new.val.as_number().is_some() && old.val.as_number().is_some();
    let may_be_read_so = matches!(old.val, Val::Loose(_)) && new.val.is_scalar();
    Ok(are_numbers || may_be_read_so || new.val.kind() == old.val.kind())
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
    let other = store.key_member(typo.meant).key;
    let message = format!("{} is a new key, and does not override {}", code(new), code(meant));
    let fault = Fault::data(at, message);
    let fault = if typo.evidence == Evidence::Overridden {
        // To respell it could give the key twice, and only the user knows which value is right.
        let help = format!("if it is a misspelling of {}, keep only one of the two", code(meant));
        fault.related(other, "this gives the value").help(help)
    } else {
        fault.related(other, "this stays as it is").suggest(at, Some(meant))
    };
    if store.sources.supplier(at).is_some() {
        return fault;
    }
    fault.note("if it is a key of its own, put `# gcl: allow(misspelt-override)` above it")
}
