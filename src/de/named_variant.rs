//! An enum's variant that is written as a string, or as a map's key.

use serde_core::de::value::StrDeserializer;
use serde_core::de::{DeserializeSeed, EnumAccess, VariantAccess, Visitor};

use crate::error::{Error, Result, code};
use crate::spelling;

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
