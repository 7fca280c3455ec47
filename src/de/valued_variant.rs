//! An enum's variant that is written as a tuple with one key.

use std::cell::Cell;

use serde_core::de::{DeserializeSeed, Deserializer, EnumAccess, VariantAccess, Visitor};

use super::attempt::Attempt;
use super::key::KeyDeserializer;
use super::load::{Fields, Subject};
use super::reading::ValueDeserializer;
use super::trail::{Step, Trail};
use crate::error::{Error, Result};
use crate::eval::Key;
use crate::serde_internals::FieldId;

pub(super) struct ValuedVariant<'a, 'p, 'de> {
    pub(super) attempt: &'a mut Attempt<'p, 'de>,
    pub(super) key: Key,
    pub(super) variants: Fields,
    pub(super) outer: &'a Trail<'a>,
}

impl<'p, 'de> ValuedVariant<'_, 'p, 'de> {
    fn name<'k>(&'k mut self, as_field: &'k Cell<bool>) -> Result<KeyDeserializer<'k, 'de>> {
        self.attempt.begin_key(self.key, self.variants, self.outer, as_field)
    }

    fn read<T>(self, visit: impl FnOnce(ValueDeserializer<'_, 'p, 'de>) -> Result<T>) -> Result<T> {
        let copied_before = self.attempt.clues.copied_keys.len();
        let trail = self.outer.then(Step::Key(self.key));
        let mut room = None;
        let begun = self.attempt.begin(Subject::Key(self.key), trail, &[], &mut room);
        let result = self.attempt.read(begun, visit);
        // The variant is complete, so a later complaint is not about this key.
        self.attempt.clues.copied_keys.truncate(copied_before);
        result
    }
}

impl<'de> EnumAccess<'de> for ValuedVariant<'_, '_, 'de> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(mut self, seed: S) -> Result<(S::Value, Self)> {
        let as_field = Cell::new(false);
        match seed.deserialize(self.name(&as_field)?) {
            Ok(variant) => {
                self.attempt.key_accepted(FieldId::of(&variant), self.outer)?;
                Ok((variant, self))
            }
            Err(error) => Err(self.attempt.key_refused(error, self.outer)),
        }
    }
}

impl<'de> VariantAccess<'de> for ValuedVariant<'_, '_, 'de> {
    type Error = Error;

    fn unit_variant(self) -> Result<()> {
        self.read(|value| serde_core::Deserialize::deserialize(value))
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        self.read(|value| seed.deserialize(value))
    }

    fn tuple_variant<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value> {
        self.read(|value| value.deserialize_tuple(length, visitor))
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.read(|value| value.deserialize_struct("", fields, visitor))
    }
}
