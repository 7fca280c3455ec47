//! Opens a list, a tuple or an enum for a visitor.

use serde_core::de::Visitor;

use super::list::ListAccess;
use super::load::Fields;
use super::reading::ValueDeserializer;
use super::route::Start;
use super::tuple::TupleAccess;
use super::valued_variant::ValuedVariant;
use crate::arena::{Id, Run};
use crate::error::{Fault, Result, code, listing};
use crate::eval::{Eval, Item, Key, Tuple};
use crate::serde_internals::TypeName;
use crate::source::Span;
use crate::stack;

impl<'de> ValueDeserializer<'_, '_, 'de> {
    pub(super) fn visit_list<V: Visitor<'de>>(
        &mut self,
        items: Run<Item>,
        origin: Span,
        visitor: V,
    ) -> Result<V::Value> {
        let name = TypeName::of::<V>();
        let mut access = ListAccess::open(self.attempt, items, origin, name, self.trail)?;
        let result = stack::descend(|| visitor.visit_seq(&mut access));
        access.finish(result)
    }

    pub(super) fn visit_tuple<V: Visitor<'de>>(
        &mut self,
        tuple: Id<Tuple>,
        fields: Fields,
        origin: Span,
        visitor: V,
    ) -> Result<V::Value> {
        let name = TypeName::of::<V>();
        let mut access = TupleAccess::open(self.attempt, tuple, origin, fields, name, self.trail)?;
        let result = stack::descend(|| visitor.visit_map(&mut access));
        access.finish(result)
    }

    /// For a map or a struct.
    pub(super) fn visit_typed_tuple<V: Visitor<'de>>(
        mut self,
        tuple: Id<Tuple>,
        fields: Fields,
        origin: Span,
        visitor: V,
    ) -> Result<V::Value> {
        let copied_before = self.attempt.clues.copied_keys.len();
        let result = self.visit_tuple(tuple, fields, origin, visitor);
        self.attempt.clues.end_typed_tuple(result.as_ref().err(), fields, copied_before);
        result
    }

    pub(super) fn visit_variant<V: Visitor<'de>>(
        &mut self,
        tuple: Id<Tuple>,
        variants: Fields,
        item: Item,
        visitor: V,
    ) -> Result<V::Value> {
        if let Some(Start::After(_)) = self.attempt.progress.start(self.trail) {
            return Err(self.attempt.end_resumed(None, self.trail));
        }
        let key = self.variant_key(tuple, item.origin);
        let key = self.checked(key, item)?;
        let variant = ValuedVariant { attempt: self.attempt, key, variants, outer: self.trail };
        stack::descend(|| visitor.visit_enum(variant))
    }

    /// The tuple's only key, or else the one of its latest layer.
    fn variant_key(&mut self, tuple: Id<Tuple>, origin: Span) -> Eval<Key> {
        let store = &mut self.attempt.load.store;
        store.open_tuple(tuple, self.trail.depth)?;
        // A variant's name is capitalized, but it is no template for `skip_capitalized` to hide.
        let mut keys = store.all_keys(tuple)?;
        keys.retain(|&key| !store.is_private(key) && !store.is_absent(key));
        if let [only] = keys[..] {
            return Ok(only);
        }
        if let Some(latest) = store.latest_key(&keys) {
            return Ok(latest);
        }
        let names = listing(keys.iter().map(|&key| code(store.key_text(key))), ", ");
        let found = if keys.is_empty() { "none".into() } else { names };
        let message = format!("expected one key that names a variant, found {found}");
        let help = "write a variant as `'Name'`, or with its value as `{ Name = … }`";
        // Where variables have named them, the tuple's own braces are in a layer that is not to blame.
        let mut places = keys.iter().map(|&key| store.key_member(key).key);
        let place = places.rfind(|&it| store.is_in_variable(it)).unwrap_or(origin);
        Err(Fault::data(place, message).help(help))
    }
}
