//! The deserializer for one value.

use serde::de::{Deserializer, Visitor};

use super::access::{ListAccess, NamedVariant, TupleAccess, ValuedVariant};
use super::load::{Load, Manner, Subject};
use super::spanned;
use super::trail::Trail;
use crate::arena::{Id, Run};
use crate::error::{Error, Fault, Result, Seen, code, listing};
use crate::eval::{Eval, Item, Number, Tuple, Val, guess, parse_bool};
use crate::source::Span;
use crate::stack;
use crate::syntax::Packed;

pub(super) struct Reader<'a, 'de> {
    pub(super) load: &'a mut Load<'de>,
    pub(super) subject: Subject,
    pub(super) trail: &'a Trail<'a>,
}

impl<'de> Reader<'_, 'de> {
    #[inline]
    fn item(&mut self) -> Result<Item> {
        let item = self.load.value(self.subject);
        item.map_err(|fault| self.load.error(fault, self.trail))
    }

    #[inline]
    fn checked<T>(&mut self, outcome: Eval<T>, item: Item) -> Result<T> {
        outcome.map_err(|fault| self.load.error(fault.at(item.origin), self.trail))
    }

    #[cold]
    fn refuse<V: Visitor<'de>>(&mut self, item: Item, visitor: &V) -> Error {
        let seen = match item.val {
            Val::Null => Seen::Null,
            Val::String(text) | Val::Loose(text) => {
                Seen::String(self.load.store.sources.text(text).into())
            }
            Val::List(_) => Seen::List,
            Val::Tuple(_) => Seen::Tuple,
            Val::Function(_) | Val::Type(_) | Val::Union(_) => {
                let fault = self.load.not_data(item, self.subject);
                return self.load.error(fault, self.trail);
            }
            scalar => scalar.seen(),
        };
        Error::mismatch(seen, visitor)
    }

    #[inline]
    fn number<V: Visitor<'de>>(&mut self, visitor: &V) -> Result<Number> {
        let item = self.item()?;
        self.load.store.number(item.val).ok_or_else(|| self.refuse(item, visitor))
    }

    #[inline]
    fn integer<V: Visitor<'de>>(&mut self, visitor: &V) -> Result<i128> {
        match self.number(visitor)? {
            Number::Int(value) => Ok(value),
            Number::Float(value) => Err(Error::mismatch(Seen::Float(value), visitor)),
        }
    }

    #[inline]
    fn visit_text<V: Visitor<'de>>(
        &mut self,
        text: Span,
        item: Item,
        visitor: V,
    ) -> Result<V::Value> {
        let counted = self.load.store.budget.export_bytes(text.len());
        self.checked(counted, item)?;
        let sources = &self.load.store.sources;
        match sources.lend(text) {
            Some(lent) => visitor.visit_borrowed_str(lent),
            None => visitor.visit_str(sources.text(text)),
        }
    }

    fn visit_list<V: Visitor<'de>>(
        &mut self,
        items: Run<Item>,
        item: Item,
        visitor: V,
    ) -> Result<V::Value> {
        let opened = self.load.store.open_list(items, self.trail.depth);
        self.checked(opened, item)?;
        let mut access = ListAccess::new(self.load, items, self.trail);
        let value = stack::descend(|| visitor.visit_seq(&mut access))?;
        access.finish().map(|()| value)
    }

    fn visit_tuple<V: Visitor<'de>>(
        &mut self,
        tuple: Id<Tuple>,
        fields: &'static [&'static str],
        item: Item,
        visitor: V,
    ) -> Result<V::Value> {
        let keys = self.load.store.open_tuple(tuple, self.trail.depth);
        let keys = self.checked(keys, item)?;
        stack::descend(|| visitor.visit_map(TupleAccess::new(self.load, keys, fields, self.trail)))
    }

    /// A map or a struct. Once it is built, what it copied can no longer fail.
    fn visit_typed_tuple<V: Visitor<'de>>(
        mut self,
        tuple: Id<Tuple>,
        fields: &'static [&'static str],
        item: Item,
        visitor: V,
    ) -> Result<V::Value> {
        let first_buffered = self.load.buffered.len();
        let result = self.visit_tuple(tuple, fields, item, visitor);
        match &result {
            Err(error) if !error.lacks_one_of(fields) => {}
            _ => self.load.buffered.truncate(first_buffered),
        }
        result
    }

    fn visit_variant<V: Visitor<'de>>(
        &mut self,
        tuple: Id<Tuple>,
        item: Item,
        visitor: V,
    ) -> Result<V::Value> {
        let store = &mut self.load.store;
        // A variant's name is capitalized, but it is no template to skip.
        let key = store.open_tuple(tuple, self.trail.depth).and_then(|_| {
            let mut keys = store.all_keys(tuple)?;
            keys.retain(|&key| !store.is_private(key) && !store.is_absent(key));
            let [only] = keys[..] else {
                let names = listing(keys.iter().map(|&key| code(store.key_text(key))), ", ");
                let found = if keys.is_empty() { "none".into() } else { names };
                let message = format!("expected one key that names a variant, found {found}");
                return Err(Fault::data(item.origin, message)
                    .help("write a variant as `'Name'`, or with its value as `{ Name = … }`"));
            };
            Ok(only)
        });
        let key = self.checked(key, item)?;
        stack::descend(|| {
            visitor.visit_enum(ValuedVariant { load: self.load, key, outer: self.trail })
        })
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

fn is_narrow(value: i128) -> bool {
    (i128::from(i64::MIN)..=i128::from(u64::MAX)).contains(&value)
}

macro_rules! forward {
    ($target:ident: $($method:ident)+) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            self.$target(visitor)
        }
    )+};
}

impl<'de> Deserializer<'de> for Reader<'_, 'de> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let item = self.item()?;
        let val = match item.val {
            Val::Loose(text) => guess(self.load.store.sources.text(text)).unwrap_or(item.val),
            val => val,
        };
        let result = match val {
            Val::Null => visitor.visit_unit(),
            Val::Bool(value) => visitor.visit_bool(value),
            Val::Int(value) if is_narrow(value.0) => visit_narrow(value.0, visitor),
            Val::Int(Packed(value)) => visitor.visit_i128(value),
            Val::Float(Packed(value)) => visitor.visit_f64(value),
            Val::String(text) | Val::Loose(text) => self.visit_text(text, item, visitor),
            Val::List(items) => self.visit_list(items, item, visitor),
            Val::Tuple(tuple) => self.visit_tuple(tuple, &[], item, visitor),
            Val::Function(_) | Val::Type(_) | Val::Union(_) => Err(self.refuse(item, &visitor)),
        };
        self.load.manner = Manner::Untyped;
        result
    }

    #[inline]
    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.load.manner = Manner::Ignored;
        visitor.visit_unit()
    }

    fn deserialize_bool<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let item = self.item()?;
        let value = match item.val {
            Val::Bool(value) => Some(value),
            Val::Loose(text) => parse_bool(self.load.store.sources.text(text)),
            _ => None,
        };
        let value = value.ok_or_else(|| self.refuse(item, &visitor))?;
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
        match item.val.as_text() {
            Some(text) => self.visit_text(text, item, visitor),
            None => Err(self.refuse(item, &visitor)),
        }
    }

    forward!(deserialize_bytes: deserialize_byte_buf);

    fn deserialize_bytes<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let item = self.item()?;
        let Some(text) = item.val.as_text() else { return self.deserialize_seq(visitor) };
        let counted = self.load.store.budget.export_bytes(text.len());
        self.checked(counted, item)?;
        let sources = &self.load.store.sources;
        match sources.lend(text) {
            Some(lent) => visitor.visit_borrowed_bytes(lent.as_bytes()),
            None => visitor.visit_bytes(sources.text(text).as_bytes()),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        match self.item()?.val {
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
        let origin = self.item()?.origin;
        spanned::visit(self.load.store.sources.location(origin), self, visitor)
    }

    fn deserialize_seq<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let item = self.item()?;
        match item.val {
            Val::List(items) => self.visit_list(items, item, visitor),
            _ => Err(self.refuse(item, &visitor)),
        }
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
        let item = self.item()?;
        match item.val {
            Val::Tuple(tuple) => self.visit_typed_tuple(tuple, &[], item, visitor),
            _ => Err(self.refuse(item, &visitor)),
        }
    }

    fn deserialize_struct<V: Visitor<'de>>(
        mut self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let item = self.item()?;
        match item.val {
            Val::Tuple(tuple) => self.visit_typed_tuple(tuple, fields, item, visitor),
            _ => self.deserialize_seq(visitor),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        mut self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let item = self.item()?;
        match item.val {
            Val::String(name) | Val::Loose(name) => {
                visitor.visit_enum(NamedVariant(self.load.store.sources.text(name)))
            }
            Val::Tuple(tuple) => self.visit_variant(tuple, item, visitor),
            _ => Err(self.refuse(item, &visitor)),
        }
    }
}
