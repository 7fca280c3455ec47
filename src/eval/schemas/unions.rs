//! Finds the member of a union, such as `Tcp | Unix`, that a list or a tuple belongs to.

use crate::arena::{Id, Run};
use crate::eval::{Eval, Item, Store, Tuple, TupleIdentity, Val};

impl Store<'_> {
    /// The member of a union that a list or tuple belongs to. Only where several are of
    /// its kind does that take a look inside.
    pub(super) fn choose_member(&mut self, members: Run<Item>, item: Item) -> Eval<Option<Item>> {
        let kind = std::mem::discriminant(&item.val);
        let mut candidates = self.items[members].to_vec();
        candidates.retain(|member| std::mem::discriminant(&member.val) == kind);
        if let [only] = candidates[..] {
            return Ok(Some(only));
        }
        for candidate in candidates {
            if self.fits(item, candidate, &mut Vec::new())? {
                return Ok(Some(candidate));
            }
        }
        Ok(None)
    }

    /// Whether `item` is of the type at every depth. `assumed` holds each tuple and type that is
    /// being compared further up. Where cyclic data comes back to such a pair, that pair fits.
    fn fits(
        &mut self,
        mut item: Item,
        wanted: Item,
        assumed: &mut Vec<[TupleIdentity; 2]>,
    ) -> Eval<bool> {
        if let Val::Loose(text) = item.val {
            item = self.text_as_type(text, wanted, item.origin)?;
        }
        self.nested(item.origin, |store| match (wanted.val, item.val) {
            (Val::Union(members), _) => {
                for member in members.ids() {
                    if store.fits(item, store.items[member], assumed)? {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
            (Val::List(element_type), Val::List(elements)) => {
                let Some(wanted) = element_type.first() else { return Ok(true) };
                for element in elements.ids() {
                    if !store.fits(store.items[element], store.items[wanted], assumed)? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
            (Val::Tuple(schema), Val::Tuple(tuple)) => {
                let pair = [store.identity(tuple), store.identity(schema)];
                store.budget.spend(assumed.len() / 8)?;
                if assumed.contains(&pair) {
                    return Ok(true);
                }
                assumed.push(pair);
                let fits = store.tuple_fits(tuple, schema, assumed);
                assumed.pop();
                fits
            }
            _ => store.admits(wanted, item),
        })
    }

    fn tuple_fits(
        &mut self,
        tuple: Id<Tuple>,
        schema: Id<Tuple>,
        assumed: &mut Vec<[TupleIdentity; 2]>,
    ) -> Eval<bool> {
        if self.first_missing(tuple, schema)?.is_some() {
            return Ok(false);
        }
        for declared in self.all_keys(schema)? {
            let Some(key) = self.find(tuple, self.key_name(declared)) else { continue };
            if !self.has_value(key) {
                continue;
            }
            for wanted in self.types_of(declared)? {
                let item = self.read(key)?;
                if !self.fits(item, wanted, assumed)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }
}
