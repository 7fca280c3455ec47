//! The serializer, whose output is a [`Value`].

use serde_core::ser::{self, Error as _, Serialize};

use super::paths::{PathLog, Paths, remove_key};
use crate::error::{Error, ErrorKind, Result, code};
use crate::eval::LayerData;
use crate::serde_internals::DATETIME_FIELD;
use crate::syntax::PathStep;
use crate::value::INTEGER_TOO_LARGE;
use crate::{Limits, Map, Value, spelling, stack};

/// Anything deeper could not be read back under the default limits.
pub(super) const MAX_DEPTH: usize = Limits::new().nesting;

pub(super) fn convert<T: Serialize + ?Sized>(value: &T) -> Result<Value> {
    stack::with_room(|| value.serialize(ValueSerializer { depth: 0, log: None }))
}

/// What a `None` in the data of a layer does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum NoneSets {
    Null,
    Nothing,
}

pub(crate) fn to_layer<T: Serialize + ?Sized>(value: &T, none_sets: NoneSets) -> Result<LayerData> {
    let log = PathLog::default();
    let value = stack::with_room(|| value.serialize(ValueSerializer { depth: 0, log: Some(&log) }));
    Ok(layer_of(value?, log.finish(), none_sets))
}

fn layer_of(mut value: Value, paths: Paths, none_sets: NoneSets) -> LayerData {
    if none_sets == NoneSets::Nothing {
        for path in &paths.nones {
            if path.is_empty() {
                value = Value::Tuple(Map::new());
            }
            remove_key(&mut value, path, &paths.variants);
        }
    }
    LayerData { value, variants: paths.variants }
}

pub(super) fn too_deep() -> Error {
    Error::new(
        ErrorKind::Limit,
        format!("the data is too deep to write: more than {MAX_DEPTH} levels"),
    )
}

#[derive(Clone, Copy)]
struct ValueSerializer<'a> {
    depth: usize,
    /// Only a layer needs one.
    log: Option<&'a PathLog>,
}

impl ValueSerializer<'_> {
    /// For the contents of a list or a tuple.
    fn deeper(self) -> Result<Self> {
        if self.depth > MAX_DEPTH {
            Err(too_deep())
        } else {
            Ok(Self { depth: self.depth + 1, ..self })
        }
    }

    /// For the contents of a variant, which [`end_variant`](Self::end_variant) then wraps.
    fn in_variant(self, name: &str) -> Result<Self> {
        if let Some(log) = self.log {
            log.enter_variant(name);
        }
        self.deeper()
    }

    /// An enum variant with data is a tuple with one key, the variant's name.
    fn end_variant(self, variant: Option<&str>, value: Value) -> Value {
        let Some(name) = variant else { return value };
        if let Some(log) = self.log {
            log.leave();
        }
        Value::Tuple(Map::from([(name.to_owned(), value)]))
    }

    /// As [`child`](Self::child), for an element or the value of a key.
    fn child_at<T: Serialize + ?Sized>(
        self,
        step: impl FnOnce() -> PathStep,
        value: &T,
    ) -> Result<Value> {
        if let Some(log) = self.log {
            log.enter(step());
        }
        let child = self.child(value);
        if let Some(log) = self.log {
            log.leave();
        }
        child
    }

    fn child<T: Serialize + ?Sized>(self, value: &T) -> Result<Value> {
        stack::descend(|| value.serialize(self))
    }
}

/// Puts `step`, and before it the enum variant that holds it, at the start of an error's path.
fn inside(variant: Option<&str>, step: PathStep, error: Error) -> Error {
    let mut steps = Vec::new();
    if let Some(name) = variant {
        steps.push(PathStep::Key(name.into()));
    }
    steps.push(step);
    let path = spelling::join_paths(&PathStep::join(&steps), error.path().unwrap_or_default());
    error.with_path(path)
}

macro_rules! serialize_into {
    ($($method:ident($type:ty))+) => {$(
        fn $method(self, value: $type) -> Result<Value> {
            Ok(value.into())
        }
    )+};
}

impl<'a> ser::Serializer for ValueSerializer<'a> {
    type Ok = Value;
    type Error = Error;
    type SerializeSeq = ListBuilder<'a>;
    type SerializeTuple = ListBuilder<'a>;
    type SerializeTupleStruct = ListBuilder<'a>;
    type SerializeTupleVariant = ListBuilder<'a>;
    type SerializeMap = TupleBuilder<'a>;
    type SerializeStruct = TupleBuilder<'a>;
    type SerializeStructVariant = TupleBuilder<'a>;

    serialize_into! {
        serialize_bool(bool) serialize_f64(f64) serialize_str(&str)
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64)
        serialize_i128(i128)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64)
    }

    fn serialize_u128(self, value: u128) -> Result<Value> {
        value.try_into().map(Value::Int).map_err(|_| Error::custom(INTEGER_TOO_LARGE))
    }

    /// `0.1_f32` is written as `0.1`, and not with the digits of its nearest `f64`.
    fn serialize_f32(self, value: f32) -> Result<Value> {
        match value.to_string().parse::<f64>() {
            Ok(short) if short as f32 == value => Ok(short.into()),
            _ => Ok(f64::from(value).into()),
        }
    }

    fn serialize_char(self, value: char) -> Result<Value> {
        Ok(value.to_string().into())
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result<Value> {
        self.collect_seq(bytes)
    }

    fn serialize_none(self) -> Result<Value> {
        if let Some(log) = self.log {
            log.note_none();
        }
        Ok(Value::Null)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<Value> {
        let value = self.child(value);
        if let Some(log) = self.log {
            log.forget_none_here();
        }
        value
    }

    fn serialize_unit(self) -> Result<Value> {
        Ok(Value::Null)
    }

    fn serialize_unit_struct(self, _: &'static str) -> Result<Value> {
        Ok(Value::Null)
    }

    fn serialize_unit_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
    ) -> Result<Value> {
        Ok(variant.into())
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        value: &T,
    ) -> Result<Value> {
        self.child(value)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<Value> {
        match self.in_variant(variant)?.child(value) {
            Ok(value) => Ok(self.end_variant(Some(variant), value)),
            Err(error) => Err(inside(None, PathStep::Key(variant.into()), error)),
        }
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<ListBuilder<'a>> {
        Ok(ListBuilder { inner: self.deeper()?, variant: None, elements: Vec::new() })
    }

    fn serialize_tuple(self, _: usize) -> Result<ListBuilder<'a>> {
        self.serialize_seq(None)
    }

    fn serialize_tuple_struct(self, _: &'static str, _: usize) -> Result<ListBuilder<'a>> {
        self.serialize_seq(None)
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<ListBuilder<'a>> {
        Ok(ListBuilder { variant: Some(variant), ..self.in_variant(variant)?.serialize_seq(None)? })
    }

    fn serialize_map(self, _: Option<usize>) -> Result<TupleBuilder<'a>> {
        Ok(TupleBuilder { inner: self.deeper()?, variant: None, map: Map::new(), key: None })
    }

    fn serialize_struct(self, _: &'static str, _: usize) -> Result<TupleBuilder<'a>> {
        self.serialize_map(None)
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<TupleBuilder<'a>> {
        Ok(TupleBuilder {
            variant: Some(variant),
            ..self.in_variant(variant)?.serialize_map(None)?
        })
    }
}

struct ListBuilder<'a> {
    inner: ValueSerializer<'a>,
    variant: Option<&'static str>,
    elements: Vec<Value>,
}

impl ListBuilder<'_> {
    fn push<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let index = self.elements.len();
        match self.inner.child_at(|| PathStep::Index(index), value) {
            Ok(element) => self.elements.push(element),
            Err(error) => return Err(inside(self.variant, PathStep::Index(index), error)),
        }
        Ok(())
    }
}

macro_rules! serialize_as_list {
    ($($trait:ident::$method:ident)+) => {$(
        impl ser::$trait for ListBuilder<'_> {
            type Ok = Value;
            type Error = Error;

            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
                self.push(value)
            }

            fn end(self) -> Result<Value> {
                Ok(self.inner.end_variant(self.variant, Value::List(self.elements)))
            }
        }
    )+};
}

serialize_as_list! {
    SerializeSeq::serialize_element
    SerializeTuple::serialize_element
    SerializeTupleStruct::serialize_field
    SerializeTupleVariant::serialize_field
}

struct TupleBuilder<'a> {
    inner: ValueSerializer<'a>,
    variant: Option<&'static str>,
    map: Map,
    /// The key whose value comes next.
    key: Option<String>,
}

impl TupleBuilder<'_> {
    fn insert<T: Serialize + ?Sized>(&mut self, key: String, value: &T) -> Result<()> {
        if self.map.contains_key(&key) {
            let error = Error::custom(format!("the key {} is given twice", code(&key)));
            return Err(inside(self.variant, PathStep::Key(key), error));
        }
        match self.inner.child_at(|| PathStep::Key(key.clone()), value) {
            Ok(value) => self.map.insert(key, value),
            Err(error) => return Err(inside(self.variant, PathStep::Key(key), error)),
        };
        Ok(())
    }
}

impl ser::SerializeMap for TupleBuilder<'_> {
    type Ok = Value;
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        self.key = Some(key_text(key.serialize(ValueSerializer { log: None, ..self.inner })?)?);
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        match self.key.take() {
            Some(key) => self.insert(key, value),
            None => Err(Error::custom("a value was given before its key")),
        }
    }

    fn end(self) -> Result<Value> {
        Ok(Value::Tuple(self.map))
    }
}

macro_rules! serialize_as_tuple {
    ($($trait:ident)+) => {$(
        impl ser::$trait for TupleBuilder<'_> {
            type Ok = Value;
            type Error = Error;

            fn serialize_field<T>(&mut self, key: &'static str, value: &T) -> Result<()>
            where
                T: Serialize + ?Sized,
            {
                self.insert(key.into(), value)
            }

            fn end(mut self) -> Result<Value> {
                // `toml::value::Datetime` is a struct around its text, and is written as that text.
                let date = self.map.shift_remove(DATETIME_FIELD);
                Ok(self.inner.end_variant(self.variant, date.unwrap_or(Value::Tuple(self.map))))
            }
        }
    )+};
}

serialize_as_tuple!(SerializeStruct SerializeStructVariant);

fn key_text(key: Value) -> Result<String> {
    match key {
        Value::String(text) => Ok(text),
        Value::Bool(value) => Ok(value.to_string()),
        Value::Int(value) => Ok(value.to_string()),
        Value::Float(value) if value.is_finite() => Ok(spelling::float(value.0)),
        _ => {
            Err(Error::custom("a key must be a string, a finite number, a bool or a unit variant"))
        }
    }
}
