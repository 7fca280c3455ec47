//! Keys of one tuple that are aliases of one field. The key of the latest layer wins.

use super::attempt::Attempt;
use super::findings::Question;
use super::load::Subject;
use super::trail::{Step, Trail};
use crate::error::Result;
use crate::eval::Key;

impl Attempt<'_, '_> {
    /// Call this when the struct at the end of `trail` has refused its last key as a duplicate. It
    /// asks for another attempt, if the layers decide between that key and its rival.
    #[cold]
    pub(super) fn settle_duplicate(&mut self, trail: &Trail<'_>) {
        let Some((last_key, _)) = self.clues.last_key else { return };
        let Some([earlier @ .., last]) = self.filled.get(&self.path(trail)).map(Vec::as_slice)
        else {
            return;
        };
        let store = &self.load.store;
        if last.key.tuple != last_key.tuple || store.key_name(last.key) != store.key_name(last_key)
        {
            return;
        }
        let mut rivals = earlier.iter().filter(|it| it.field == last.field);
        if let (Some(rival), None) = (rivals.next(), rivals.next())
            && store.latest_key(&[rival.key, last.key]).is_some()
        {
            let names = [store.key_name(rival.key), store.key_name(last.key)];
            self.ask(Question::SameField(names), trail);
        }
    }

    /// The keys that are known to fill the same field as `key`, itself among them. It is empty if
    /// there is no other. `outer` leads to their tuple.
    fn aliases_of(&mut self, key: Key, outer: &Trail<'_>) -> Vec<Key> {
        let Some(groups) = self.plan.aliases.get(&self.path(outer)) else { return Vec::new() };
        let store = &mut self.load.store;
        let name = store.key_name(key);
        match groups.iter().find(|group| group.contains(&name)) {
            Some(group) => group.iter().filter_map(|&it| store.find(key.tuple, it)).collect(),
            None => Vec::new(),
        }
    }

    /// Whether a later layer has given the key again, under another name of its field.
    #[cold]
    pub(super) fn has_later_alias(&mut self, key: Key, outer: &Trail<'_>) -> bool {
        let aliases = self.aliases_of(key, outer);
        let store = &self.load.store;
        store.latest_key(&aliases).is_some_and(|it| store.key_name(it) != store.key_name(key))
    }

    /// What to read for `key`. If it only changes a part of its field, the rest is in its aliases.
    #[cold]
    pub(super) fn subject_with_aliases(&mut self, key: Key, outer: &Trail<'_>) -> Result<Subject> {
        let aliases = self.aliases_of(key, outer);
        match self.load.store.changed_over_aliases(key, &aliases) {
            Ok(Some(item)) => Ok(Subject::Item(item)),
            Ok(None) => Ok(Subject::Key(key)),
            Err(fault) => Err(self.error(fault, &outer.then(Step::Key(key)))),
        }
    }
}
