//! What every export does on entering a list or a tuple: it counts, and it validates.

use super::{Eval, Item, Key, Keys, Store, Tuple};
use crate::arena::{Id, Run};

impl Store<'_> {
    /// `depth` counts the lists and tuples around this one.
    #[inline]
    pub(crate) fn open_list(&mut self, items: Run<Item>, depth: usize) -> Eval<()> {
        self.budget.export_depth(depth)?;
        self.budget.export_nodes(items.len())
    }

    #[inline]
    pub(crate) fn open_tuple(&mut self, tuple: Id<Tuple>, depth: usize) -> Eval<Keys> {
        let keys = self.count_tuple(tuple, depth)?;
        self.validate_to_export(tuple)?;
        Ok(keys)
    }

    /// For a caller that validates the keys one by one.
    #[inline]
    pub(crate) fn count_tuple(&mut self, tuple: Id<Tuple>, depth: usize) -> Eval<Keys> {
        self.budget.export_depth(depth)?;
        self.budget.export_tuple()?;
        let keys = self.keys(tuple)?;
        self.budget.export_nodes(keys.most_left())?;
        Ok(keys)
    }

    #[inline]
    pub(crate) fn next_exported(&mut self, keys: &mut Keys) -> Option<Key> {
        loop {
            let key = self.next_key(keys)?;
            if self.is_exported(key) {
                return Some(key);
            }
        }
    }
}
