//! Tells a typo from another word, and finds the names that one may be a typo of without comparing
//! it with them all.

use std::hash::{BuildHasher, Hash, Hasher};

use foldhash::fast::FixedState;

use crate::eval::{folded, matches_loosely};
use crate::syntax::Name;

/// A shorter name is too close to too many others.
const SHORTEST: usize = 3;
/// In a shorter name, one other letter makes another word: `mode`, `node`.
const SHORTEST_WITH_WRONG_LETTER: usize = 6;
/// A key with more bytes is a URL or a phrase, where one letter often does tell two apart.
const LONGEST: usize = 64;
/// How many more or fewer bytes a typo can have.
const MOST_BYTES_APART: usize = 3;

/// Names, filed under their [signatures]. Two names that [`is_typo_of`] accepts always share one.
pub(super) struct SimilarNames {
    /// In rising order of signature.
    entries: Vec<(u32, Name)>,
}

impl SimilarNames {
    pub(super) fn new<'a>(names: impl Iterator<Item = (Name, &'a str)>) -> Self {
        let mut entries = Vec::new();
        for (name, text) in names {
            entries.extend(signatures(text).into_iter().map(|signature| (signature, name)));
        }
        entries.sort_unstable_by_key(|&(signature, _)| signature);
        Self { entries }
    }

    /// Every name that `text` is a typo of, among a few that it is not. One may come twice.
    pub(super) fn candidates(&self, text: &str) -> Candidates<'_> {
        let mut groups = Vec::new();
        for wanted in signatures(text) {
            let start = self.entries.partition_point(|&(signature, _)| signature < wanted);
            let end = self.entries.partition_point(|&(signature, _)| signature <= wanted);
            groups.push(&self.entries[start..end]);
        }
        Candidates { groups }
    }
}

/// They can be counted before they are gone through.
pub(super) struct Candidates<'a> {
    groups: Vec<&'a [(u32, Name)]>,
}

impl Candidates<'_> {
    pub(super) fn count(&self) -> usize {
        self.groups.iter().map(|group| group.len()).sum()
    }

    pub(super) fn names(&self) -> impl Iterator<Item = Name> {
        self.groups.iter().copied().flatten().map(|&(_, name)| name)
    }
}

/// The hashes of the name itself, of the name without case, `-` and `_`, and of the name with each
/// one of its letters left out. `prot` and `port` share `pot`; `replica` is one of `replicas`.
fn signatures(name: &str) -> Vec<u32> {
    if name.len() > LONGEST + MOST_BYTES_APART {
        return Vec::new();
    }
    let mut signatures = vec![hash(folded(name))];
    if name.chars().count() >= SHORTEST {
        signatures.push(hash(name.chars()));
        for (offset, letter) in name.char_indices().filter(|(_, it)| it.is_alphabetic()) {
            let (before, after) = (&name[..offset], &name[offset + letter.len_utf8()..]);
            signatures.push(hash(before.chars().chain(after.chars())));
        }
    }
    signatures.dedup();
    signatures
}

fn hash(characters: impl Iterator<Item = char>) -> u32 {
    let mut hasher = FixedState::default().build_hasher();
    for character in characters {
        character.hash(&mut hasher);
    }
    hasher.finish() as u32
}

/// Whether `new` is `old` in another case style, or with one letter wrong, missing, extra or
/// swapped with the next.
pub(super) fn is_typo_of(new: &str, old: &str) -> bool {
    if new.len().abs_diff(old.len()) > MOST_BYTES_APART || new.len() > LONGEST {
        return false;
    }
    if matches_loosely(new, old) {
        let is_instance_of_template =
            old.starts_with(char::is_uppercase) && new.to_lowercase() == old.to_lowercase();
        // Programs read both `http_proxy` and `HTTP_PROXY`.
        let is_variable_in_capitals = old.contains('_') && new == old.to_uppercase();
        return !is_instance_of_template && !is_variable_in_capitals;
    }
    let is_http = new.starts_with("http");
    let new: Vec<char> = new.chars().collect();
    let old: Vec<char> = old.chars().collect();
    if new.len().min(old.len()) < SHORTEST {
        return false;
    }
    let same_start = count_alike(new.iter(), old.iter());
    let same_end = count_alike(new[same_start..].iter().rev(), old[same_start..].iter().rev());
    let only_in_new = &new[same_start..new.len() - same_end];
    let only_in_old = &old[same_start..old.len() - same_end];

    // `zone_a` and `zone_b` are a series, and so are `port` and `port2`.
    let follows_separator =
        new[..same_start].iter().rev().take(2).any(|it| matches!(it, '_' | '-'));
    let differs_in_letters = only_in_new.iter().chain(only_in_old).all(|it| it.is_alphabetic());
    if (same_end == 0 && follows_separator) || !differs_in_letters {
        return false;
    }
    match (only_in_new, only_in_old) {
        ([first, second], [old_first, old_second]) => first == old_second && second == old_first,
        // Another first letter makes another word: `host` and `rhost`.
        _ if same_start == 0 => false,
        ([letter], [_]) => {
            // `queueA` and `queueB` are a series too.
            let is_last_capital = same_end == 0 && !letter.is_lowercase();
            new.len() >= SHORTEST_WITH_WRONG_LETTER && !is_last_capital
        }
        // `https` is a word of its own.
        ([_], []) | ([], [_]) => !(is_http && same_start == "http".len()),
        _ => false,
    }
}

/// How many characters the two have in common before their first difference.
fn count_alike<'a>(a: impl Iterator<Item = &'a char>, b: impl Iterator<Item = &'a char>) -> usize {
    a.zip(b).take_while(|(a, b)| a == b).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn index_of(names: &[String]) -> SimilarNames {
        let numbered = names.iter().enumerate();
        SimilarNames::new(numbered.map(|(index, text)| (Name::new(index), text.as_str())))
    }

    #[test]
    fn the_index_misses_nothing_that_comparing_all_pairs_finds() {
        // Every word of up to three of these, alone and inside a longer name.
        let mut words = vec![String::new()];
        for length in 0..3 {
            for word in words.clone().iter().filter(|word| word.chars().count() == length) {
                words.extend("abAé_1".chars().map(|letter| format!("{word}{letter}")));
            }
        }
        let names: Vec<String> = words
            .iter()
            .flat_map(|word| [word.clone(), format!("long{word}"), format!("lo{word}ng")])
            .collect();
        let index = index_of(&names);
        let mut typos = 0;
        for new in &names {
            let candidates: Vec<_> = index.candidates(new).names().map(Name::index).collect();
            for (position, old) in names.iter().enumerate().filter(|(_, old)| is_typo_of(new, old))
            {
                assert!(candidates.contains(&position), "{new} for {old}");
                typos += 1;
            }
        }
        assert!(typos > 2_000, "{typos}");
    }

    #[test]
    fn the_candidates_of_a_name_do_not_grow_with_the_other_names() {
        for count in [1_000, 30_000] {
            let names: Vec<_> = (0..count).map(|number| format!("service_{number}")).collect();
            let index = index_of(&names);
            let compared: usize = names.iter().map(|name| index.candidates(name).count()).sum();
            assert!(compared < 10 * count, "{compared} for {count}");
        }
    }
}
