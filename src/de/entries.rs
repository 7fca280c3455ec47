//! The one `MapAccess` of this crate. With a second, the compiler would build each struct's
//! `visit_map` twice.

use serde_core::de::value::StrDeserializer;
use serde_core::de::{DeserializeSeed, MapAccess};

use super::tuple::TupleAccess;
use crate::error::{Error, Result};
use crate::serde_internals::{FieldId, TypeName};

pub(super) enum Entries<'e, 'a, 'p, 'de> {
    Tuple(&'e mut TupleAccess<'a, 'p, 'de>),
    /// A `toml` `Datetime`, which is a map of one string. The key is gone once it has been read.
    Datetime {
        key: Option<&'static str>,
        text: &'e str,
    },
}

// If these were inlined, each struct would have a copy for each of its fields.
impl<'de> MapAccess<'de> for Entries<'_, '_, '_, 'de> {
    type Error = Error;

    #[inline(never)]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        match self {
            Self::Tuple(tuple) => {
                let Some(key) = tuple.next_key(TypeName::of::<S::Value>())? else {
                    return Ok(None);
                };
                match seed.deserialize(key) {
                    Ok(field) => {
                        tuple.attempt.key_accepted(FieldId::of(&field), tuple.trail)?;
                        Ok(Some(field))
                    }
                    Err(error) => Err(tuple.attempt.key_refused(error, tuple.trail)),
                }
            }
            Self::Datetime { key, .. } => match key.take() {
                Some(key) => Ok(Some(seed.deserialize(StrDeserializer::<Error>::new(key))?)),
                None => Ok(None),
            },
        }
    }

    #[inline(never)]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        match self {
            Self::Tuple(tuple) => {
                let mut room = None;
                let begun = tuple.next_value(TypeName::of::<S::Value>(), &mut room)?;
                tuple.attempt.read(begun, |value| seed.deserialize(value))
            }
            Self::Datetime { text, .. } => seed.deserialize(StrDeserializer::new(text)),
        }
    }
}
