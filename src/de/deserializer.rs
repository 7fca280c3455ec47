//! `serde::Deserializer` for one value.

use serde_core::de::{Deserializer, Visitor};

use super::attempt::Request;
use super::containers::Container;
use super::marker::Marker;
use super::named_variant::NamedVariant;
use super::plan::OfferedAs;
use super::reading::ValueDeserializer;
use super::spanned;
use super::values::is_narrow;
use crate::error::{Error, Result, Seen};
use crate::eval::{Item, Number, Reading, Val, parse_bool};
use crate::serde_internals::TypeName;
use crate::source::Span;
use crate::stack;
use crate::syntax::Packed;

impl<'de> ValueDeserializer<'_, '_, 'de> {
    #[inline]
    fn visit_text<V: Visitor<'de>>(
        &mut self,
        text: Span,
        form: Option<OfferedAs>,
        item: Item,
        visitor: V,
    ) -> Result<V::Value> {
        let counted = self.attempt.load.store.budget.export_bytes(text.len());
        self.checked(counted, item)?;
        let sources = &self.attempt.load.store.sources;
        match (form, sources.borrowed_text(text)) {
            (Some(OfferedAs::Name(name)), _) => visitor.visit_borrowed_str(name),
            (_, Some(borrowed)) => visitor.visit_borrowed_str(borrowed),
            (_, None) => visitor.visit_str(sources.text(text)),
        }
    }

    /// The revision for a string that is asked for as one. The tag of an enum may have one.
    #[inline(never)]
    fn form_of_string(&mut self, item: Item) -> Option<OfferedAs> {
        let form = self.attempt.form(self.trail());
        self.note_if_open(item, item, form);
        form
    }
}

/// Most visitors know nothing wider than 64 bits.
#[inline]
fn visit_narrow<'de, V: Visitor<'de>>(value: i128, visitor: V) -> Result<V::Value> {
    match (u64::try_from(value), i64::try_from(value)) {
        (Ok(unsigned), _) => visitor.visit_u64(unsigned),
        (_, Ok(signed)) => visitor.visit_i64(signed),
        _ => Err(Error::mismatch(Seen::Int(value), &visitor)),
    }
}

macro_rules! forward {
    ($target:ident: $($method:ident)+) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            self.$target(visitor)
        }
    )+};
}

impl<'de> Deserializer<'de> for ValueDeserializer<'_, '_, 'de> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let (item, form) = self.untyped_item(TypeName::of::<V::Value>())?;
        let result = match item.val {
            _ if form == Some(OfferedAs::Marker) => Marker::NEW.deserialize_any(visitor),
            Val::Null => visitor.visit_unit(),
            Val::Bool(value) => visitor.visit_bool(value),
            Val::Int(value) if is_narrow(value.0) => visit_narrow(value.0, visitor),
            Val::Int(Packed(value)) => visitor.visit_i128(value),
            Val::Float(Packed(value)) => visitor.visit_f64(value),
            Val::String(text) | Val::Loose(text) => match form {
                Some(OfferedAs::Datetime) => {
                    self.visit_container(Container::Datetime(text), visitor)
                }
                Some(OfferedAs::InvalidDatetime) => {
                    self.visit_container(Container::Datetime(text.part(0..0)), visitor)
                }
                _ => self.visit_text(text, form, item, visitor),
            },
            Val::List(items) => self.visit_container(Container::List(items, item.origin), visitor),
            Val::Tuple(tuple) => {
                self.visit_container(Container::Tuple(tuple, item.origin), visitor)
            }
            Val::Function(_) | Val::Type(_) | Val::Union(_) => Err(self.refuse(item, &visitor)),
        };
        self.attempt.request = Request::Any;
        self.attempt.untyped_as = Some(TypeName::of::<V::Value>());
        result
    }

    #[inline]
    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.attempt.request = Request::Ignored;
        visitor.visit_unit()
    }

    fn deserialize_bool<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let item = self.item()?;
        let value = match item.val {
            Val::Bool(value) => Some(value),
            Val::Loose(text) => parse_bool(self.attempt.load.store.sources.text(text)),
            _ => None,
        };
        let value = value.ok_or_else(|| self.refuse(item, &visitor))?;
        self.attempt.load.store.read_as(item.val, Reading::Bool);
        visitor.visit_bool(value)
    }

    forward! {
        deserialize_i64: deserialize_i8 deserialize_i16 deserialize_i32
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64
    }

    fn deserialize_i64<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        visit_narrow(self.integer(&visitor)?, visitor)
    }

    fn deserialize_i128<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let value = self.integer(&visitor)?;
        visitor.visit_i128(value)
    }

    fn deserialize_u128<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let value = self.integer(&visitor)?;
        let unsigned = value.try_into().map_err(|_| Error::mismatch(Seen::Int(value), &visitor))?;
        visitor.visit_u128(unsigned)
    }

    fn deserialize_f32<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        match self.number(&visitor)? {
            Number::Float(value) if value.is_finite() && (value as f32).is_infinite() => {
                Err(Error::mismatch(Seen::Float(value), &visitor))
            }
            _ => self.deserialize_f64(visitor),
        }
    }

    fn deserialize_f64<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let value = self.number(&visitor)?.to_f64();
        visitor.visit_f64(value)
    }

    forward!(deserialize_str: deserialize_char deserialize_string deserialize_identifier);

    fn deserialize_str<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let item = self.item()?;
        let Some(text) = item.val.as_text() else { return Err(self.refuse(item, &visitor)) };
        let form = if self.attempt.load.has_overrides { self.form_of_string(item) } else { None };
        self.visit_text(text, form, item, visitor)
    }

    forward!(deserialize_bytes: deserialize_byte_buf);

    fn deserialize_bytes<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let item = self.item()?;
        let Some(text) = item.val.as_text() else { return self.deserialize_seq(visitor) };
        let counted = self.attempt.load.store.budget.export_bytes(text.len());
        self.checked(counted, item)?;
        let sources = &self.attempt.load.store.sources;
        match sources.borrowed_text(text) {
            Some(borrowed) => visitor.visit_borrowed_bytes(borrowed.as_bytes()),
            None => visitor.visit_bytes(sources.text(text).as_bytes()),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        match self.item_or_variant_name()?.val {
            Val::Null => visitor.visit_none(),
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_unit<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let item = self.item()?;
        match item.val {
            Val::Null => visitor.visit_unit(),
            _ => Err(self.refuse(item, &visitor)),
        }
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_unit(visitor)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        mut self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        if name != spanned::NAME {
            return visitor.visit_newtype_struct(self);
        }
        let origin = self.item_or_variant_name()?.origin;
        spanned::visit(self.attempt.load.store.sources.location(origin), self, visitor)
    }

    fn deserialize_seq<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let container = self.as_seq(&visitor)?;
        self.visit_container(container, visitor)
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: usize,
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let container = self.as_map(&visitor)?;
        self.visit_container(container, visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        mut self,
        name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let container = self.as_struct(name, fields, &visitor)?;
        self.visit_container(container, visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        mut self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let item = self.variant_item()?;
        match item.val {
            Val::String(text) | Val::Loose(text) => {
                visitor.visit_enum(NamedVariant(self.variant_name(text, variants)))
            }
            Val::Tuple(tuple) => {
                let variant = self.valued_variant(tuple, variants, item)?;
                stack::descend(|| visitor.visit_enum(variant))
            }
            _ => Err(self.refuse(item, &visitor)),
        }
    }
}
