//! Opens a list, a tuple or an enum for a visitor.

use serde_core::de::{Expected, Visitor};

use super::attempt::abandoned_attempt;
use super::entries::Entries;
use super::list::ListAccess;
use super::load::Fields;
use super::reading::ValueDeserializer;
use super::route::Start;
use super::tuple::TupleAccess;
use super::valued_variant::ValuedVariant;
use crate::arena::{Id, Run};
use crate::error::{Fault, Result, code_listing};
use crate::eval::{Eval, Item, Key, Match, Tuple, Val, best_name};
use crate::serde_internals::{DATETIME_FIELD, DATETIME_STRUCT, TypeName};
use crate::source::Span;
use crate::stack;

/// What a visitor gets as a sequence or a map. The last `Span` of a list or a tuple is its origin.
#[derive(Clone, Copy)]
pub(super) enum Container {
    List(Run<Item>, Span),
    /// For a visitor that takes any type.
    Tuple(Id<Tuple>, Span),
    /// For a map or a struct.
    TypedTuple(Id<Tuple>, Fields, Span),
    /// The text for a `toml` `Datetime`.
    Datetime(Span),
}

/// A container that has been opened.
enum Contents<'c, 'a, 'p, 'de> {
    Elements(&'c mut ListAccess<'a, 'p, 'de>),
    Entries(Entries<'c, 'a, 'p, 'de>),
}

type VisitContents<'v, 'de> = &'v mut dyn FnMut(Contents<'_, '_, '_, 'de>) -> Result<()>;

impl<'p, 'de> ValueDeserializer<'_, 'p, 'de> {
    pub(super) fn as_seq(&mut self, expected: &dyn Expected) -> Result<Container> {
        let item = self.list_item()?;
        match item.val {
            Val::List(items) => Ok(Container::List(items, item.origin)),
            _ => Err(self.refuse(item, expected)),
        }
    }

    pub(super) fn as_map(&mut self, expected: &dyn Expected) -> Result<Container> {
        let item = self.tuple_item()?;
        match item.val {
            Val::Tuple(tuple) => Ok(Container::TypedTuple(tuple, &[], item.origin)),
            _ => Err(self.refuse(item, expected)),
        }
    }

    pub(super) fn as_struct(
        &mut self,
        name: &str,
        fields: Fields,
        expected: &dyn Expected,
    ) -> Result<Container> {
        let item = self.tuple_item()?;
        match item.val {
            Val::Tuple(tuple) => Ok(Container::TypedTuple(tuple, fields, item.origin)),
            Val::List(items) => Ok(Container::List(items, item.origin)),
            Val::String(text) | Val::Loose(text) if name == DATETIME_STRUCT => {
                Ok(Container::Datetime(text))
            }
            _ => Err(self.refuse(item, expected)),
        }
    }

    pub(super) fn visit_container<V: Visitor<'de>>(
        &mut self,
        container: Container,
        visitor: V,
    ) -> Result<V::Value> {
        let mut visitor = Some(visitor);
        let mut value = None;
        self.open(container, TypeName::of::<V>(), &mut |contents| {
            if let Some(visitor) = visitor.take() {
                value = Some(match contents {
                    Contents::Elements(elements) => visitor.visit_seq(elements),
                    Contents::Entries(entries) => visitor.visit_map(entries),
                }?);
            }
            Ok(())
        })?;
        value.ok_or_else(abandoned_attempt)
    }

    fn open(
        &mut self,
        container: Container,
        visitor: TypeName,
        visit: VisitContents<'_, 'de>,
    ) -> Result<()> {
        match container {
            Container::List(items, origin) => {
                let trail = self.trail();
                let mut list = ListAccess::open(self.attempt, items, origin, visitor, trail)?;
                let result = stack::descend(|| visit(Contents::Elements(&mut list)));
                list.finish(result)
            }
            Container::Tuple(tuple, origin) => self.open_tuple(tuple, &[], origin, visitor, visit),
            Container::TypedTuple(tuple, fields, origin) => {
                let copied_before = self.attempt.clues.copied_keys.len();
                let result = self.open_tuple(tuple, fields, origin, visitor, visit);
                self.attempt.clues.end_typed_tuple(result.as_ref().err(), fields, copied_before);
                result
            }
            Container::Datetime(text) => {
                let text = self.attempt.load.store.sources.text(text);
                visit(Contents::Entries(Entries::Datetime { key: Some(DATETIME_FIELD), text }))
            }
        }
    }

    #[inline]
    fn open_tuple(
        &mut self,
        tuple: Id<Tuple>,
        fields: Fields,
        origin: Span,
        visitor: TypeName,
        visit: VisitContents<'_, 'de>,
    ) -> Result<()> {
        let trail = self.trail();
        let mut tuple = TupleAccess::open(self.attempt, tuple, origin, fields, visitor, trail)?;
        let result = stack::descend(|| visit(Contents::Entries(Entries::Tuple(&mut tuple))));
        tuple.finish(result)
    }

    /// The value for an enum, with a variable's text read as JSON if it looks like that.
    pub(super) fn variant_item(&mut self) -> Result<Item> {
        let item = self.item_or_variant_name()?;
        let sources = &self.attempt.load.store.sources;
        match item.val.as_text() {
            Some(text)
                if sources.text(text).starts_with('{') && sources.supplier(text).is_some() =>
            {
                self.parsed(text, item)
            }
            _ => Ok(item),
        }
    }

    /// `text`, or the variant that it stands for if it is a variable's.
    pub(super) fn variant_name(&self, text: Span, variants: Fields) -> &str {
        let name = self.attempt.load.store.sources.text(text);
        if !variants.contains(&name)
            && self.attempt.load.store.is_in_variable(text)
            && let Match::One(variant) = best_name(name, variants)
        {
            return variant;
        }
        name
    }

    pub(super) fn valued_variant(
        &mut self,
        tuple: Id<Tuple>,
        variants: Fields,
        item: Item,
    ) -> Result<ValuedVariant<'_, 'p, 'de>> {
        if let Some(Start::After(_)) = self.attempt.progress.start(self.trail()) {
            return Err(self.attempt.end_resumed(None, self.trail()));
        }
        let key = self.variant_key(tuple, item.origin);
        let key = self.checked(key, item)?;
        Ok(ValuedVariant { outer: self.trail(), attempt: self.attempt, key, variants })
    }

    /// The tuple's only key, or else the one of its latest layer.
    fn variant_key(&mut self, tuple: Id<Tuple>, origin: Span) -> Eval<Key> {
        let depth = self.trail().depth;
        let store = &mut self.attempt.load.store;
        store.open_tuple(tuple, depth)?;
        // A variant's name is capitalized, but it is no template for `skip_capitalized` to hide.
        let mut keys = store.all_keys(tuple)?;
        keys.retain(|&key| !store.is_private(key) && !store.is_absent(key));
        if let [only] = keys[..] {
            return Ok(only);
        }
        if let Some(latest) = store.latest_key(&keys) {
            return Ok(latest);
        }
        let names = code_listing(&store.key_texts(&keys), ", ");
        let found = if keys.is_empty() { "none".into() } else { names };
        let message = format!("expected one key that names a variant, found {found}");
        let help = "write a variant as `'Name'`, or with its value as `{ Name = … }`";
        // Where variables have named them, the tuple's own braces are in a layer that is not to blame.
        let mut places = keys.iter().map(|&key| store.key_member(key).key);
        let place = places.rfind(|&it| store.is_in_variable(it)).unwrap_or(origin);
        Err(Fault::data(place, message).help(help))
    }
}
