//! Finds the entries of a vector by their hashes.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::LazyLock;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

/// Seeded, so that a file cannot choose keys that collide. One seed can serve the whole process,
/// since no collection shows its entries in the order of their hashes.
static HASHER: LazyLock<RandomState> = LazyLock::new(RandomState::default);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct KeyHash(u32);

impl KeyHash {
    #[inline(never)]
    pub(crate) fn of<K: Hash + ?Sized>(key: &K) -> Self {
        Self(HASHER.hash_one(key) as u32)
    }

    /// For the names of a file, of which there are many. It is not the hash that `of` gives.
    #[inline]
    pub(crate) fn of_text(text: &str) -> Self {
        let mut state = HASHER.build_hasher();
        state.write(text.as_bytes());
        Self(state.finish() as u32)
    }

    pub(crate) fn of_all(parts: impl Iterator<Item = impl Hash>) -> Self {
        let mut state = HASHER.build_hasher();
        for part in parts {
            part.hash(&mut state);
        }
        Self(state.finish() as u32)
    }

    /// The table reads both ends of a hash.
    fn widened(self) -> u64 {
        u64::from(self.0) << 32 | u64::from(self.0)
    }
}

/// The positions of entries that are kept elsewhere. The limits keep those within 32 bits.
#[derive(Clone, Default)]
pub(crate) struct HashIndex(HashTable<Slot>);

/// It keeps the hash, so that the table can grow without a look at the entries.
#[derive(Clone, Copy)]
struct Slot {
    hash: KeyHash,
    position: u32,
}

impl HashIndex {
    pub(crate) fn reserve(&mut self, additional: usize) {
        self.0.reserve(additional, |slot| slot.hash.widened());
    }

    /// The position with this hash for which `is_wanted` holds.
    #[inline]
    pub(crate) fn find(&self, hash: KeyHash, is_wanted: impl Fn(usize) -> bool) -> Option<usize> {
        let is_match = |slot: &Slot| slot.hash == hash && is_wanted(slot.position as usize);
        self.0.find(hash.widened(), is_match).map(|slot| slot.position as usize)
    }

    /// The position with this hash that comes after `skipped` others. Unlike [`find`](Self::find),
    /// it is compiled once.
    #[inline(never)]
    pub(super) fn candidate(&self, hash: KeyHash, skipped: usize) -> Option<usize> {
        let mut candidates = self.0.iter_hash(hash.widened()).filter(|slot| slot.hash == hash);
        candidates.nth(skipped).map(|slot| slot.position as usize)
    }

    /// Adds an entry that [`find`](Self::find) has not found.
    #[inline(never)]
    pub(crate) fn add(&mut self, hash: KeyHash, position: usize) {
        let slot = Slot { hash, position: position as u32 };
        self.0.insert_unique(hash.widened(), slot, |slot| slot.hash.widened());
    }

    #[inline(never)]
    pub(super) fn remove(&mut self, hash: KeyHash, position: usize) {
        let is_match = |slot: &Slot| slot.position as usize == position;
        if let Ok(entry) = self.0.find_entry(hash.widened(), is_match) {
            entry.remove();
        }
    }
}
