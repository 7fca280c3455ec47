//! The deserializer for a key's name, which a map may want as a number or a bool.

use std::cell::Cell;

use serde_core::de::{Deserializer, Visitor};

use super::named_variant::NamedVariant;
use super::spanned;
use crate::error::{Error, Result, Seen, code};
use crate::eval::{Key, Match, Store, best_name};

pub(super) struct KeyDeserializer<'a, 'de> {
    pub(super) store: &'a Store<'de>,
    pub(super) key: Key,
    pub(super) text: &'a str,
    /// The same, if it outlives the load.
    pub(super) borrowed: Option<&'de str>,
    /// Set if the visitor takes the key for the name of a field.
    pub(super) as_field: &'a Cell<bool>,
}

impl<'de> KeyDeserializer<'_, 'de> {
    fn refuse<V: Visitor<'de>>(&self, visitor: &V) -> Error {
        Error::mismatch(Seen::Other(format!("the key {}", code(self.text))), visitor)
    }
}

/// Only the plain spelling counts, or `1` and `01` would be one entry of the map.
macro_rules! parse_exactly {
    ($($method:ident => $visit:ident($type:ty))+) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            match self.text.parse::<$type>() {
                Ok(value) if value.to_string() == self.text => visitor.$visit(value),
                _ => Err(self.refuse(&visitor)),
            }
        }
    )+};
}

macro_rules! parse_float {
    ($($method:ident => $visit:ident($type:ty))+) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            match self.text.parse::<$type>() {
                Ok(value) if value.is_finite() => visitor.$visit(value),
                _ => Err(self.refuse(&visitor)),
            }
        }
    )+};
}

impl<'de> Deserializer<'de> for KeyDeserializer<'_, 'de> {
    type Error = Error;

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.borrowed {
            Some(text) => visitor.visit_borrowed_str(text),
            None => visitor.visit_str(self.text),
        }
    }

    #[inline]
    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.as_field.set(true);
        self.deserialize_any(visitor)
    }

    parse_exactly! {
        deserialize_bool => visit_bool(bool)
        deserialize_char => visit_char(char)
        deserialize_i8 => visit_i8(i8)
        deserialize_i16 => visit_i16(i16)
        deserialize_i32 => visit_i32(i32)
        deserialize_i64 => visit_i64(i64)
        deserialize_i128 => visit_i128(i128)
        deserialize_u8 => visit_u8(u8)
        deserialize_u16 => visit_u16(u16)
        deserialize_u32 => visit_u32(u32)
        deserialize_u64 => visit_u64(u64)
        deserialize_u128 => visit_u128(u128)
    }

    parse_float! {
        deserialize_f32 => visit_f32(f32)
        deserialize_f64 => visit_f64(f64)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        if name != spanned::NAME {
            return visitor.visit_newtype_struct(self);
        }
        let location = self.store.sources.location(self.store.key_member(self.key).key);
        spanned::visit(location, self, visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        if self.store.is_invented(self.key)
            && let Match::One(variant) = best_name(self.text, variants)
        {
            return visitor.visit_enum(NamedVariant(variant));
        }
        visitor.visit_enum(NamedVariant(self.text))
    }

    serde_core::forward_to_deserialize_any! {
        str string bytes byte_buf unit unit_struct seq tuple tuple_struct map struct
        ignored_any
    }
}
