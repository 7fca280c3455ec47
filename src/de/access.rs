//! Hands the parts of lists, tuples and enums to a visitor.

use serde::de::value::StrDeserializer;
use serde::de::{
    DeserializeSeed, Deserializer, EnumAccess, Error as _, MapAccess, SeqAccess, VariantAccess,
    Visitor,
};

use super::key::KeyReader;
use super::load::{Load, Subject};
use super::reader::Reader;
use super::trail::{Step, Trail};
use crate::arena::Run;
use crate::error::{Error, Result, Seen, code};
use crate::eval::{Item, Key, Keys, same_variable_name};
use crate::spelling;

pub(super) struct ListAccess<'a, 'de> {
    load: &'a mut Load<'de>,
    items: Run<Item>,
    next: usize,
    trail: &'a Trail<'a>,
}

impl<'a, 'de> ListAccess<'a, 'de> {
    pub(super) fn new(load: &'a mut Load<'de>, items: Run<Item>, trail: &'a Trail<'a>) -> Self {
        Self { load, items, next: 0, trail }
    }

    /// Fails if the visitor left elements over.
    pub(super) fn finish(&self) -> Result<()> {
        if self.next == self.items.len() {
            return Ok(());
        }
        let expected = format!("a list of {}", self.next);
        Err(Error::mismatch(Seen::ListOf(self.items.len()), &expected.as_str()))
    }
}

impl<'de> SeqAccess<'de> for ListAccess<'_, 'de> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some(id) = self.items.get(self.next) else { return Ok(None) };
        let trail = self.trail.then(Step::Index(self.next));
        self.next += 1;
        let element = Subject::Item(self.load.store.items[id]);
        self.load.read(element, &trail, &[], |reader| seed.deserialize(reader)).map(Some)
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.items.len() - self.next)
    }
}

pub(super) struct TupleAccess<'a, 'de> {
    load: &'a mut Load<'de>,
    keys: Keys,
    current: Option<Key>,
    fields: &'static [&'static str],
    trail: &'a Trail<'a>,
}

impl<'a, 'de> TupleAccess<'a, 'de> {
    pub(super) fn new(
        load: &'a mut Load<'de>,
        keys: Keys,
        fields: &'static [&'static str],
        trail: &'a Trail<'a>,
    ) -> Self {
        Self { load, keys, current: None, fields, trail }
    }
}

impl<'de> MapAccess<'de> for TupleAccess<'_, 'de> {
    type Error = Error;

    #[inline]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.current = self.load.store.next_exported(&mut self.keys);
        let Some(key) = self.current else { return Ok(None) };
        self.load.read_key(key, self.fields, self.trail, seed).map(Some)
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let key =
            self.current.ok_or_else(|| Error::custom("a value was asked for before its key"))?;
        let trail = self.trail.then(Step::Key(key));
        self.load.read(Subject::Key(key), &trail, self.fields, |reader| seed.deserialize(reader))
    }
}

impl<'de> Load<'de> {
    /// Gives a key's name to `seed`. `outer` leads to its tuple.
    #[inline]
    fn read_key<S: DeserializeSeed<'de>>(
        &mut self,
        key: Key,
        fields: &'static [&'static str],
        outer: &Trail<'_>,
        seed: S,
    ) -> Result<S::Value> {
        self.last_key = Some(key);
        let spelling = self.store.key_spelling(key);
        if let Err(fault) = self.store.budget.export_bytes(spelling.len()) {
            return Err(self.error(fault, &outer.then(Step::Key(key))));
        }
        let store = &self.store;
        // A variable's name does not tell the case of a key that no file has.
        let lent = match store.is_invented(key) {
            true => fields.iter().copied().find(|it| same_variable_name(it, store.key_text(key))),
            false => store.sources.lend(spelling),
        };
        let result = seed.deserialize(KeyReader { store, key, lent });
        result.map_err(|error| self.place_at_key(error, key, &outer.then(Step::Key(key))))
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
        Ok((self.load.read_key(self.key, &[], self.outer, seed)?, self))
    }
}

impl<'de> VariantAccess<'de> for ValuedVariant<'_, 'de> {
    type Error = Error;

    fn unit_variant(self) -> Result<()> {
        self.read(|reader| serde::Deserialize::deserialize(reader))
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        self.read(|reader| seed.deserialize(reader))
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.read(|reader| reader.deserialize_seq(visitor))
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.read(|reader| reader.deserialize_struct("", fields, visitor))
    }
}
