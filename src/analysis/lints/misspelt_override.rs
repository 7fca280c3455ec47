//! `Service { replcias = 4 }` adds a key, and the default stays.

use crate::de::{FieldAccesses, KeyUsage, Mentions};
use crate::error::{Fault, code};
use crate::eval::{Composition, Key, Store, Val, matches_loosely};

/// A shorter name is too close to too many others.
const SHORTEST: usize = 3;
/// In a shorter name, one other letter makes another word: `mode`, `node`.
const SHORTEST_WITH_WRONG_LETTER: usize = 6;
const LONGEST: usize = 64;

pub(super) fn check(
    store: &mut Store<'_>,
    compositions: &[Composition],
    usage: Option<&KeyUsage>,
) -> Vec<Fault> {
    let mut suspects = Vec::new();
    for &composition in compositions {
        let (new, untouched) = store.new_and_untouched_keys(composition);
        for key in new {
            if store.budget.spend(untouched.len()).is_err() {
                break;
            }
            let is_slip = |&old: &Key| is_slip(store.key_text(key), store.key_text(old));
            suspects.extend(untouched.iter().copied().find(is_slip).map(|old| (key, old)));
        }
    }
    suspects.retain(|&(key, old)| {
        !usage.is_some_and(|it| it.is_claimed(store.key_member(key).key))
            && could_replace(store, key, old)
    });
    let mentions = if suspects.is_empty() {
        Mentions::default()
    } else {
        Mentions::new(store, FieldAccesses::All)
    };
    suspects.retain(|&(key, _)| !mentions.has(store, key));
    let fault = |(key, old): (Key, Key)| {
        let (place, meant) = (store.key_member(key).key, store.key_text(old));
        Fault::data(
            place,
            format!(
                "{} is a new key, and does not override {}",
                code(store.key_text(key)),
                code(meant)
            ),
        )
        .related(store.key_member(old).key, "this stays as it is")
        .suggest(place, Some(meant))
    };
    suspects.into_iter().map(fault).collect()
}

/// `hosts = […]` beside `host = '…'` is a key of its own, as is `server` beside `Server`.
fn could_replace(store: &mut Store<'_>, key: Key, old: Key) -> bool {
    let [new, old] = [key, old].map(|it| store.read(it).map(|item| item.val).ok());
    let is_container = |val| matches!(val, Val::List(_) | Val::Tuple(_));
    match new.zip(old) {
        Some((_, Val::Null)) | Some((Val::Null | Val::Loose(_), _)) | None => true,
        Some((new, old)) if is_container(new) || is_container(old) => new.kind() == old.kind(),
        Some(_) => true,
    }
}

fn is_slip(new: &str, old: &str) -> bool {
    if new.len().abs_diff(old.len()) > 3 || new.len() > LONGEST {
        return false;
    }
    if matches_loosely(new, old) {
        // A template and its instance, or a variable in both of its customary cases.
        let is_convention = new.to_lowercase() == old.to_lowercase()
            && old.starts_with(char::is_uppercase)
            || new == old.to_uppercase() && old.contains('_');
        return !is_convention;
    }
    let [a, b]: [Vec<char>; 2] = [new, old].map(|it| it.chars().collect());
    let same_start = a.iter().zip(&b).take_while(|(a, b)| a == b).count();
    let same_end = a[same_start..]
        .iter()
        .rev()
        .zip(b[same_start..].iter().rev())
        .take_while(|(a, b)| a == b)
        .count();
    let [x, y] = [&a, &b].map(|it| &it[same_start..it.len() - same_end]);
    // `zone_a` and `zone_b`, or `port` and `port2`, are a series.
    let is_own_word =
        same_end == 0 && a[..same_start].iter().rev().take(2).any(|it| matches!(it, '_' | '-'));
    if a.len().min(b.len()) < SHORTEST
        || is_own_word
        || x.iter().chain(y).any(|it| !it.is_alphabetic())
    {
        return false;
    }
    match (x, y) {
        ([p, q], [r, s]) => p == s && q == r,
        ([_], [_]) => {
            same_start > 0
                && a.len() >= SHORTEST_WITH_WRONG_LETTER
                && (x[0].is_lowercase() || same_end > 0)
        }
        // `https` beside `http`, and `rhost` beside `host`, are words of their own.
        ([_], []) | ([], [_]) => {
            same_start > 0
                && !(new.starts_with("http") && same_start == 4)
                && a.len().max(b.len()) > SHORTEST
        }
        _ => false,
    }
}
