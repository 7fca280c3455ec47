//! Names are compared as numbers. Their text stays in the source.

use crate::arena::{Arena, Id};
use crate::collections::{HashIndex, KeyHash};
use crate::source::{Sources, Span};

/// Where a name was first seen.
pub(crate) struct Spelling(Span);

pub(crate) type Name = Id<Spelling>;

#[derive(Default)]
pub(crate) struct Names {
    spellings: Arena<Spelling>,
    index: HashIndex,
}

impl Names {
    pub(super) fn reserve(&mut self, count: usize) {
        self.spellings.reserve(count);
        self.index.reserve(count);
    }

    pub(crate) fn intern(&mut self, spelling: Span, sources: &Sources<'_>) -> Name {
        let text = sources.text(spelling);
        let hash = KeyHash::of_text(text);
        self.find_hashed(text, hash, sources).unwrap_or_else(|| {
            let name = self.spellings.push(Spelling(spelling));
            self.index.add(hash, name.index());
            name
        })
    }

    /// `None` if no source has the name, so that no tuple has such a key.
    #[inline(never)]
    pub(crate) fn find(&self, text: &str, sources: &Sources<'_>) -> Option<Name> {
        self.find_hashed(text, KeyHash::of_text(text), sources)
    }

    #[inline]
    fn find_hashed(&self, text: &str, hash: KeyHash, sources: &Sources<'_>) -> Option<Name> {
        let is_same = |position| sources.text(self.span(Id::new(position))) == text;
        self.index.find(hash, is_same).map(Id::new)
    }

    pub(crate) fn span(&self, name: Name) -> Span {
        self.spellings[name].0
    }
}
