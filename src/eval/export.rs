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

    /// Names the key whose schema failed, since the path stops at the tuple.
    #[inline]
    pub(crate) fn validate_to_export(&mut self, tuple: Id<Tuple>) -> Eval<()> {
        self.validate(tuple).map_err(|mut fault| {
            let mut keys = self.all_keys(tuple).unwrap_or_default().into_iter();
            let failed = keys.find(|&key| self.validate_key(key).is_err());
            let failed =
                failed.filter(|&key| !fault.is_limit() && self.validate_types(key).is_err());
            fault.failed_key = failed.map(|key| self.key_spelling(key));
            fault
        })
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
