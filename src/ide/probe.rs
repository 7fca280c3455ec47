//! Evaluates single things for the editor, each with a budget of its own.

use super::Insight;
use crate::arena::Id;
use crate::eval::{Eval, Item, Key, Referent, Store, Tuple, Val};
use crate::syntax::Name;

/// All attempts together get this many budgets.
const MOST_BUDGETS: u64 = 24;

impl Insight {
    pub(super) fn has_given_up(&self) -> bool {
        self.steps_spent >= MOST_BUDGETS * self.store.budget.limits.steps
    }

    pub(super) fn attempt<T>(
        &mut self,
        work: impl FnOnce(&mut Store<'static>) -> Eval<T>,
    ) -> Option<T> {
        self.store.budget.renew();
        let result = (!self.has_given_up()).then(|| work(&mut self.store))?;
        self.steps_spent += self.store.budget.limits.steps - self.store.budget.steps_left();
        self.store.budget.renew();
        result.ok()
    }

    pub(super) fn value_of(&mut self, referent: Referent) -> Option<Item> {
        match referent {
            Referent::Key(key) if !self.store.has_value(key) => None,
            _ => self.attempt(|store| store.value_of(referent)),
        }
    }

    /// Also one that breaks its schema, as a tuple does while it is being written.
    pub(super) fn unchecked_value_of(&mut self, referent: Referent) -> Option<Item> {
        match referent {
            Referent::Key(key) => self.attempt(|store| store.read_unchecked(key)).flatten(),
            Referent::Value(item) => Some(item),
        }
    }

    /// With the members of each union in its place.
    pub(super) fn alternatives(&self, types: &[Item]) -> Vec<Item> {
        let members = |it: &Item| match it.val {
            Val::Union(members) => self.store.items[members].to_vec(),
            _ => vec![*it],
        };
        types.iter().flat_map(members).collect()
    }

    /// The keys of that name in the tuple types among `types`.
    pub(super) fn declared_in(&mut self, types: &[Item], name: Name) -> Vec<Key> {
        let tuples = self.alternatives(types).into_iter().filter_map(|it| it.val.as_tuple());
        tuples.filter_map(|it| self.store.find(it, name)).collect()
    }

    /// Those of the key `name` of `owner`, whose own types are `outer`.
    pub(super) fn types_of(
        &mut self,
        owner: Option<Id<Tuple>>,
        outer: &[Item],
        name: Name,
    ) -> Vec<Item> {
        let own = owner.and_then(|it| self.store.find(it, name));
        let keys = own.into_iter().chain(self.declared_in(outer, name));
        keys.flat_map(|key| self.attempt(|store| store.types_of(key)).unwrap_or_default()).collect()
    }
}
