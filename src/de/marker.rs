//! A value that every type refuses, in words that show that it was this value.
//!
//! serde does not say which value of a copy a complaint is about. If a marker is put in the place
//! of one, and the complaint then names the marker, it is about that place.

use serde_core::de::{Deserializer, Unexpected, Visitor};

use crate::error::{Error, Result, Seen};

/// Bytes that are no text, inside this many newtypes. GCL itself never offers either to a copy.
#[derive(Clone, Copy)]
pub(super) struct Marker(usize);

const NO_TEXT: &[u8] = &[0xFF];

impl Marker {
    /// A newtype struct unwraps one level, and would then take the bytes for a string's.
    pub(super) const NEW: Self = Self(8);

    pub(super) fn is_what_was(seen: &Seen) -> bool {
        *seen == Unexpected::NewtypeStruct.into() || *seen == Unexpected::Bytes(NO_TEXT).into()
    }
}

impl<'de> Deserializer<'de> for Marker {
    type Error = Error;

    #[cold]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.0.checked_sub(1) {
            Some(levels) => visitor.visit_newtype_struct(Self(levels)),
            None => visitor.visit_bytes(NO_TEXT),
        }
    }

    serde_core::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier
        ignored_any
    }
}
