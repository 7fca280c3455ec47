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
    table: HashTable<Name>,
    /// Seeded, so that a file cannot choose names that collide.
    hasher: RandomState,
}

impl Names {
    pub(crate) fn intern(&mut self, spelling: Span, sources: &Sources<'_>) -> Name {
        let text = sources.text(spelling);
        let hash = self.hasher.hash_one(text);
        let Self { spellings, table, hasher } = self;
        if let Some(&name) = table.find(hash, |&name| sources.text(spellings[name].0) == text) {
            return name;
        }
        let name = spellings.push(Spelling(spelling));
        table.insert_unique(hash, name, |&name| hasher.hash_one(sources.text(spellings[name].0)));
        name
    }

    /// `None` if no source has the name, so that no tuple has such a key.
    pub(crate) fn find(&self, text: &str, sources: &Sources<'_>) -> Option<Name> {
        let hash = self.hasher.hash_one(text);
        self.table.find(hash, |&name| sources.text(self.span(name)) == text).copied()
    }

    pub(crate) fn span(&self, name: Name) -> Span {
        self.spellings[name].0
    }
}
