//! Names are compared as numbers. Their text stays in the source.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use crate::arena::{Arena, Id};
use crate::source::{Sources, Span};

/// Where a name was first seen.
pub(crate) struct Spelling(Span);

pub(crate) type Name = Id<Spelling>;

#[derive(Default)]
pub(crate) struct Names {
    spellings: Arena<Spelling>,
    /// With each name's hash, so that growing need not go back to the source.
    table: HashTable<(u32, Name)>,
    /// Seeded, so that a file cannot choose names that collide.
    hasher: RandomState,
}

impl Names {
    pub(super) fn reserve(&mut self, count: usize) {
        self.spellings.reserve(count);
        self.table.reserve(count, |(hash, _)| widen(*hash));
    }

    pub(crate) fn intern(&mut self, spelling: Span, sources: &Sources<'_>) -> Name {
        let text = sources.text(spelling);
        let hash = self.hash(text);
        self.find_hashed(text, hash, sources).unwrap_or_else(|| {
            let name = self.spellings.push(Spelling(spelling));
            self.table.insert_unique(widen(hash), (hash, name), |(hash, _)| widen(*hash));
            name
        })
    }

    /// `None` if no source has the name, so that no tuple has such a key.
    pub(crate) fn find(&self, text: &str, sources: &Sources<'_>) -> Option<Name> {
        self.find_hashed(text, self.hash(text), sources)
    }

    fn hash(&self, text: &str) -> u32 {
        self.hasher.hash_one(text) as u32
    }

    #[inline]
    fn find_hashed(&self, text: &str, hash: u32, sources: &Sources<'_>) -> Option<Name> {
        let is_same =
            |&(other, name): &(u32, Name)| other == hash && sources.text(self.span(name)) == text;
        self.table.find(widen(hash), is_same).map(|(_, name)| *name)
    }

    pub(crate) fn span(&self, name: Name) -> Span {
        self.spellings[name].0
    }
}

/// The table reads both ends of a hash.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}
