//! Hands the parts of lists, tuples and enums to a visitor.

use std::cell::Cell;

use serde_core::de::value::StrDeserializer;
use serde_core::de::{
    DeserializeSeed, Deserializer, EnumAccess, Error as _, MapAccess, SeqAccess, VariantAccess,
    Visitor,
};

use super::load::{Load, Subject};
use super::naming::Fields;
use super::reader::Reader;
use super::resume::Start;
use super::revision::{is_copy, spoilt};
use super::trail::{Step, Trail};
use crate::arena::Run;
use crate::error::{Error, Result, Seen, code};
use crate::eval::{Item, Key, Keys, WillRead};
use crate::spelling;

pub(super) struct ListAccess<'a, 'de> {
    load: &'a mut Load<'de>,
    items: Run<Item>,
    next: usize,
    trail: &'a Trail<'a>,
    is_resumed: bool,
}

/// Whether a list's elements are all of one type, so that it can start anywhere.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Elements {
    Alike,
    Fixed,
}

impl Elements {
    /// For a visitor that takes any value, and makes a `T`.
    pub(super) fn of<T>() -> Self {
        if is_copy::<T>() || std::any::type_name::<T>().ends_with("::Value") {
            Self::Alike
        } else {
            Self::Fixed
        }
    }
}

impl<'a, 'de> ListAccess<'a, 'de> {
    pub(super) fn new(
        load: &'a mut Load<'de>,
        items: Run<Item>,
        elements: Elements,
        trail: &'a Trail<'a>,
    ) -> Result<Self> {
        let start = load.resumption.start(trail);
        let next = match (start, elements) {
            (None, _) => 0,
            (Some(Start::At(Step::Index(index))), _)
                if index == 0 || elements == Elements::Alike =>
            {
                index
            }
            (Some(Start::After(Step::Index(index))), Elements::Alike) => index + 1,
            (Some(_), _) => return Err(load.resumption.end(trail)),
        };
        Ok(Self { load, items, next, trail, is_resumed: start.is_some() })
    }

    /// Gives the visitor's result, unless it left elements over.
    pub(super) fn finish<T>(self, result: Result<T>) -> Result<T> {
        if self.is_resumed {
            return Err(self.load.end_resumed(result.err(), self.trail));
        }
        let value = result?;
        if self.next == self.items.len() {
            return Ok(value);
        }
        let expected = format!("a list of {}", self.next);
        Err(Error::mismatch(Seen::ListOf(self.items.len()), &expected.as_str()))
    }
}

impl<'de> SeqAccess<'de> for ListAccess<'_, 'de> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some(id) = self.items.get(self.next) else {
            return if self.is_resumed {
                Err(self.load.resumption.end(self.trail))
            } else {
                Ok(None)
            };
        };
        let trail = self.trail.then(Step::Index(self.next));
        self.next += 1;
        let element = Subject::Item(self.load.store.items[id]);
        let result = self.load.read(element, &trail, &[], |reader| seed.deserialize(reader));
        self.load.resumption.leave_way();
        result.map(Some)
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.items.len().saturating_sub(self.next))
    }
}

pub(super) struct TupleAccess<'a, 'de> {
    load: &'a mut Load<'de>,
    keys: Keys,
    current: Option<Key>,
    fields: Fields,
    trail: &'a Trail<'a>,
    /// Whether the visitor takes the keys for names of fields.
    as_fields: Cell<bool>,
    /// Whether a key is to be offered again, in another spelling.
    is_spoilt: bool,
    is_resumed: bool,
}

impl<'a, 'de> TupleAccess<'a, 'de> {
    pub(super) fn new(
        load: &'a mut Load<'de>,
        mut keys: Keys,
        start: Option<Start>,
        fields: Fields,
        trail: &'a Trail<'a>,
    ) -> Self {
        if let Some(Start::At(Step::Key(goal)) | Start::After(Step::Key(goal))) = start {
            let mut rest = keys;
            while load
                .store
                .next_key(&mut rest)
                .is_some_and(|it| load.store.key_name(it) != load.store.key_name(goal))
            {
                keys = rest;
            }
            keys = if let Some(Start::After(_)) = start { rest } else { keys };
        }
        Self {
            is_resumed: start.is_some(),
            load,
            keys,
            current: None,
            fields,
            trail,
            as_fields: Cell::new(false),
            is_spoilt: false,
        }
    }

    #[inline]
    fn advance(&mut self) -> Option<Key> {
        let audience = if self.fields.is_empty() {
            WillRead::Everything
        } else {
            WillRead::Fields(self.fields)
        };
        if self.load.has_overrides {
            return self.advance_past_overridden(audience);
        }
        self.load.store.next_exported(&mut self.keys, audience)
    }

    #[inline(never)]
    fn advance_past_overridden(&mut self, audience: WillRead<'_>) -> Option<Key> {
        let variant = self.load.revisions.variant(self.load.store.identity(self.keys.tuple()));
        loop {
            let key = self.load.store.next_exported(&mut self.keys, audience)?;
            let store = &self.load.store;
            if variant.is_none_or(|it| store.key_name(it) == store.key_name(key))
                && !(store.is_invented(key) && self.load.is_superseded(key))
            {
                return Some(key);
            }
        }
    }
}

impl<'de> MapAccess<'de> for TupleAccess<'_, 'de> {
    type Error = Error;

    #[inline]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.current = self.advance();
        match self.current {
            Some(key) => {
                self.load.read_key(key, self.fields, self.trail, &self.as_fields, seed).map(Some)
            }
            None if self.is_spoilt => Err(spoilt()),
            None if self.is_resumed => Err(self.load.resumption.end(self.trail)),
            None => {
                self.load.last_key = None;
                Ok(None)
            }
        }
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let key =
            self.current.ok_or_else(|| Error::custom("a value was asked for before its key"))?;
        if self.load.store.is_invented(key) && self.as_fields.get() && is_copy::<S::Value>() {
            self.is_spoilt |= self.load.respell(key);
        }
        // An enum that has not seen its tag copies its content, and would evaluate all of it.
        if self.is_resumed && !self.fields.is_empty() && is_copy::<S::Value>() {
            return Err(self.load.resumption.end(self.trail));
        }
        let trail = self.trail.then(Step::Key(key));
        let result = self
            .load
            .read(Subject::Key(key), &trail, self.fields, |reader| seed.deserialize(reader));
        self.load.resumption.leave_way();
        result
    }
}

/// A variant that is written as a string.
pub(super) struct NamedVariant<'a>(pub(super) &'a str);

impl NamedVariant<'_> {
    fn needs_value(&self) -> Error {
        let (name, key) = (code(self.0), spelling::key(self.0));
        Error::unplaced(format!("the variant {name} needs a value, as in `{{ {key} = … }}`"))
    }
}

impl<'de> EnumAccess<'de> for NamedVariant<'_> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        Ok((seed.deserialize(StrDeserializer::<Error>::new(self.0))?, self))
    }
}

impl<'de> VariantAccess<'de> for NamedVariant<'_> {
    type Error = Error;

    fn unit_variant(self) -> Result<()> {
        Ok(())
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, _: S) -> Result<S::Value> {
        Err(self.needs_value())
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, _: V) -> Result<V::Value> {
        Err(self.needs_value())
    }

    fn struct_variant<V: Visitor<'de>>(self, _: &'static [&'static str], _: V) -> Result<V::Value> {
        Err(self.needs_value())
    }
}

/// A variant that is written as a tuple with one key.
pub(super) struct ValuedVariant<'a, 'de> {
    pub(super) load: &'a mut Load<'de>,
    pub(super) key: Key,
    pub(super) variants: Fields,
    pub(super) outer: &'a Trail<'a>,
}

impl<'de> ValuedVariant<'_, 'de> {
    fn read<T>(self, visit: impl FnOnce(Reader<'_, 'de>) -> Result<T>) -> Result<T> {
        let first_buffered = self.load.buffered.len();
        let trail = self.outer.then(Step::Key(self.key));
        let result = self.load.read(Subject::Key(self.key), &trail, &[], visit);
        self.load.buffered.truncate(first_buffered);
        result
    }
}

impl<'de> EnumAccess<'de> for ValuedVariant<'_, 'de> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        Ok((
            self.load.read_key(self.key, self.variants, self.outer, &Cell::new(false), seed)?,
            self,
        ))
    }
}

impl<'de> VariantAccess<'de> for ValuedVariant<'_, 'de> {
    type Error = Error;

    fn unit_variant(self) -> Result<()> {
        self.read(|reader| serde_core::Deserialize::deserialize(reader))
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        self.read(|reader| seed.deserialize(reader))
    }

    fn tuple_variant<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value> {
        self.read(|reader| reader.deserialize_tuple(length, visitor))
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.read(|reader| reader.deserialize_struct("", fields, visitor))
    }
}
