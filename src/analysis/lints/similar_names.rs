//! Finds the names that one may be a typo of, without comparing it with them all.

use std::hash::{BuildHasher, Hash, Hasher};

use foldhash::fast::FixedState;

use super::typos::{LONGEST, MOST_BYTES_APART, SHORTEST};
use crate::collections::sort_by_key;
use crate::spelling::folded;
use crate::syntax::Name;

/// Names, filed under their [signatures]. Two names that are one slip apart always share one.
pub(super) struct SimilarNames {
    /// In rising order of signature.
    entries: Vec<(u32, Name)>,
}

impl SimilarNames {
    pub(super) fn new<'a>(names: impl Iterator<Item = (Name, &'a str)>) -> Self {
        let mut entries = Vec::new();
        for (name, text) in names {
            for signature in signatures(text) {
                entries.push((signature, name));
            }
        }
        sort_by_key(&mut entries, |&(signature, _)| signature);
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
    let mut signatures = vec![hash(folded(name).chars())];
    signatures.push(hash(name.chars()));
    if name.chars().count() >= SHORTEST {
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

#[cfg(test)]
mod tests {
    use super::super::typos::is_typo_of;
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
