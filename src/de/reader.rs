//! The deserializer for one value.

use serde_core::de::value::MapDeserializer;
use serde_core::de::{Deserializer, Visitor};

use super::access::{Elements, ListAccess, NamedVariant, TupleAccess, ValuedVariant};
use super::load::{Load, Manner, Subject};
use super::resume::Start;
use super::revision::{Form, is_copy};
use super::spanned;
use super::trail::Trail;
use crate::arena::{Id, Run};
use crate::error::{Error, Fault, Result, Seen, code, listing};
use crate::eval::{Eval, Item, Keys, Match, Number, Reading, Tuple, Val, best_match, parse_bool};
use crate::source::Span;
use crate::syntax::Packed;
use crate::{spelling, stack};

pub(crate) struct Reader<'a, 'de> {
    pub(super) load: &'a mut Load<'de>,
    pub(super) subject: Subject,
    pub(super) trail: &'a Trail<'a>,
}

impl<'de> Reader<'_, 'de> {
    #[inline(always)]
    fn item(&mut self) -> Result<Item> {
        match self.plain_item() {
            Some(item) => Ok(item),
            None => self.computed_item(),
        }
    }

    /// The value, if it takes no evaluation. Most are such literals.
    #[inline(always)]
    fn plain_item(&mut self) -> Option<Item> {
        match self.subject {
            Subject::Key(key) => self.load.store.read_constant(key),
            Subject::Item(item) => Some(item).filter(|it| !matches!(it.val, Val::Loose(_))),
        }
    }

    #[inline(never)]
    fn computed_item(&mut self) -> Result<Item> {
        let item = self.any_item()?;
        if let Val::Loose(_) = item.val {
            self.checked(self.load.store.refuse_displacing(item), item)?;
        }
        Ok(item)
    }

    /// Also a name that stands for a variant.
    #[inline]
    fn any_item(&mut self) -> Result<Item> {
        let item = self.load.value(self.subject);
        item.map_err(|fault| self.load.error(fault, self.trail))
    }

    /// The value, with a variable's text read as JSON if it looks like that.
    #[inline]
    fn tuple_item(&mut self) -> Result<Item> {
        let item = self.item()?;
        let Val::Loose(text) = item.val else { return Ok(item) };
        let parsed = self.load.store.as_json(text);
        Ok(self.checked(parsed, item)?.unwrap_or(item))
    }

    /// The value, with whatever variables have said of a list that no file declares.
    #[inline]
    fn list_item(&mut self) -> Result<Item> {
        let item = self.item()?;
        let list = match item.val {
            Val::Loose(text) => self.load.store.as_list(text),
            Val::Tuple(tuple) => self.load.store.numbered_keys_as_list(tuple, item),
            _ => return Ok(item),
        };
        self.checked(list, item)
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
        match (self.load.revisions.form(text), sources.borrowed_text(text)) {
            (Some(Form::Variant(name)), _) => visitor.visit_borrowed_str(name),
            (_, Some(lent)) => visitor.visit_borrowed_str(lent),
            (_, None) => visitor.visit_str(sources.text(text)),
        }
    }

    #[cold]
    fn visit_datetime<V: Visitor<'de>>(&self, text: Span, visitor: V) -> Result<V::Value> {
        let entry = (spelling::DATETIME_FIELD, self.load.store.sources.text(text));
        visitor.visit_map(MapDeserializer::new(std::iter::once(entry)))
    }

    fn read_list<V: Visitor<'de>>(mut self, elements: Elements, visitor: V) -> Result<V::Value> {
        let item = self.list_item()?;
        match item.val {
            Val::List(items) => self.visit_list(items, elements, item, visitor),
            _ => Err(self.refuse(item, &visitor)),
        }
    }

    fn visit_list<V: Visitor<'de>>(
        &mut self,
        items: Run<Item>,
        elements: Elements,
        item: Item,
        visitor: V,
    ) -> Result<V::Value> {
        let opened = self.load.store.open_list(items, self.trail.depth);
        self.checked(opened, item)?;
        let mut access = ListAccess::new(self.load, items, elements, self.trail)?;
        let result = stack::descend(|| visitor.visit_seq(&mut access));
        access.finish(result)
    }

    fn visit_tuple<V: Visitor<'de>>(
        &mut self,
        tuple: Id<Tuple>,
        fields: &'static [&'static str],
        item: Item,
        visitor: V,
    ) -> Result<V::Value> {
        let start = self.load.resumption.start(self.trail);
        let keys = self.open_tuple(tuple, start, item)?;
        let access = TupleAccess::new(self.load, keys, start, fields, self.trail);
        let result = stack::descend(|| visitor.visit_map(access));
        if start.is_some() { Err(self.load.end_resumed(result.err(), self.trail)) } else { result }
    }

    #[inline]
    fn open_tuple(&mut self, tuple: Id<Tuple>, start: Option<Start>, item: Item) -> Result<Keys> {
        let keys = self.load.store.count_tuple(tuple, self.trail.depth);
        let keys = self.checked(keys, item)?;
        // What is wrong with a resumed tuple as a whole has been reported.
        let validity =
            if start.is_some() { Ok(()) } else { self.load.store.validate_to_export(tuple) };
        validity
            .map(|()| keys)
            .map_err(|fault| self.load.invalid(fault.at(item.origin), tuple, self.trail))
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
        if result.is_err() {
            self.load.last_fields = fields;
        }
        match &result {
            Err(error) if !error.lacks_one_of(fields) => {}
            _ => self.load.buffered.truncate(first_buffered),
        }
        result
    }

    fn visit_variant<V: Visitor<'de>>(
        &mut self,
        tuple: Id<Tuple>,
        variants: &'static [&'static str],
        item: Item,
        visitor: V,
    ) -> Result<V::Value> {
        let start = self.load.resumption.start(self.trail);
        if let Some(Start::After(_)) = start {
            return Err(self.load.resumption.end(self.trail));
        }
        let store = &mut self.load.store;
        // A variant's name is capitalized, but it is no template to skip.
        let key = store.open_tuple(tuple, self.trail.depth).and_then(|_| {
            let mut keys = store.all_keys(tuple)?;
            keys.retain(|&key| !store.is_private(key) && !store.is_absent(key));
            let only = if let [only] = keys[..] { Some(only) } else { store.latest_key(&keys) };
            let Some(only) = only else {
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
            visitor.visit_enum(ValuedVariant { load: self.load, key, variants, outer: self.trail })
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
        let mut item = if self.load.has_overrides && is_copy::<V::Value>() {
            self.any_item()?
        } else {
            self.item()?
        };
        let form = item.val.as_text().and_then(|text| self.load.revisions.form(text));
        let val = match (item.val, form) {
            (Val::Loose(text), Some(Form::Reading(reading))) => {
                self.load.store.in_reading(text, reading)
            }
            (Val::Loose(_), Some(Form::Container)) => {
                item = self.list_item()?;
                item.val
            }
            (Val::Loose(text), None) => self.load.store.exported(text),
            (val, _) => val,
        };
        let result = match val {
            Val::Null => visitor.visit_unit(),
            Val::Bool(value) => visitor.visit_bool(value),
            Val::Int(value) if is_narrow(value.0) => visit_narrow(value.0, visitor),
            Val::Int(Packed(value)) => visitor.visit_i128(value),
            Val::Float(Packed(value)) => visitor.visit_f64(value),
            Val::String(text) | Val::Loose(text) => match form {
                Some(Form::Datetime) => self.visit_datetime(text, visitor),
                _ => self.visit_text(text, item, visitor),
            },
            Val::List(items) => self.visit_list(items, Elements::of::<V::Value>(), item, visitor),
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
        self.load.store.read_as(item.val, Reading::Bool);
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
        match sources.borrowed_text(text) {
            Some(lent) => visitor.visit_borrowed_bytes(lent.as_bytes()),
            None => visitor.visit_bytes(sources.text(text).as_bytes()),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        match self.any_item()?.val {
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
        let origin = self.any_item()?.origin;
        spanned::visit(self.load.store.sources.location(origin), self, visitor)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.read_list(Elements::Alike, visitor)
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.read_list(Elements::Fixed, visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: usize,
        visitor: V,
    ) -> Result<V::Value> {
        self.read_list(Elements::Fixed, visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let item = self.tuple_item()?;
        match item.val {
            Val::Tuple(tuple) => self.visit_typed_tuple(tuple, &[], item, visitor),
            _ => Err(self.refuse(item, &visitor)),
        }
    }

    fn deserialize_struct<V: Visitor<'de>>(
        mut self,
        name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let item = self.tuple_item()?;
        match item.val {
            Val::Tuple(tuple) => self.visit_typed_tuple(tuple, fields, item, visitor),
            Val::List(items) => self.visit_list(items, Elements::Fixed, item, visitor),
            Val::String(text) | Val::Loose(text) if name == spelling::DATETIME_STRUCT => {
                self.visit_datetime(text, visitor)
            }
            _ => Err(self.refuse(item, &visitor)),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        mut self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let mut item = self.any_item()?;
        if let Some(text) = item.val.as_text()
            && self.load.store.sources.text(text).starts_with('{')
            && self.load.store.sources.supplier(text).is_some()
        {
            let parsed = self.load.store.as_json(text);
            item = self.checked(parsed, item)?.unwrap_or(item);
        }
        match item.val {
            Val::String(text) | Val::Loose(text) => {
                let mut name = self.load.store.sources.text(text);
                if !variants.contains(&name)
                    && self.load.store.is_in_variable(text)
                    && let Match::One(variant) = best_match(name, variants.iter().copied(), |it| it)
                {
                    name = variant;
                }
                visitor.visit_enum(NamedVariant(name))
            }
            Val::Tuple(tuple) => self.visit_variant(tuple, variants, item, visitor),
            _ => Err(self.refuse(item, &visitor)),
        }
    }
}
