//! The serializer, whose output is a [`Value`].

use std::cell::Cell;

use serde_core::ser::{self, Error as _, Serialize};

use crate::error::{Error, ErrorKind, Result, code};
use crate::value::INTEGER_TOO_LARGE;
use crate::{Limits, Map, Value, spelling, stack};

/// As deep as the default limits read back.
pub(super) const DEEPEST: usize = Limits::new().nesting;

pub(crate) struct Converted {
    pub(crate) value: Value,
    /// Whether one of its tuples stands for an enum variant.
    pub(crate) has_variant: bool,
}

pub(crate) fn convert<T: Serialize + ?Sized>(value: &T) -> Result<Converted> {
    let has_variant = Cell::new(false);
    let value =
        stack::with_room(|| value.serialize(Serializer { depth: 0, has_variant: &has_variant }))?;
    Ok(Converted { value, has_variant: has_variant.get() })
}

pub(super) fn too_deep() -> Error {
    Error::new(
        ErrorKind::Limit,
        format!("the data is too deep to write: more than {DEEPEST} levels"),
    )
}

#[derive(Clone, Copy)]
struct Serializer<'a> {
    depth: usize,
    has_variant: &'a Cell<bool>,
}

impl Serializer<'_> {
    /// For the contents of a list or a tuple.
    fn deeper(self) -> Result<Self> {
        if self.depth > DEEPEST {
            Err(too_deep())
        } else {
            Ok(Self { depth: self.depth + 1, ..self })
        }
    }

    fn in_variant(self) -> Result<Self> {
        self.has_variant.set(true);
        self.deeper()
    }

    fn part<T: Serialize + ?Sized>(
        self,
        value: &T,
        step: impl FnOnce(&mut String),
    ) -> Result<Value> {
        stack::descend(|| value.serialize(self)).map_err(|error| below(error, step))
    }
}

fn below(error: Error, push_step: impl FnOnce(&mut String)) -> Error {
    let mut step = String::new();
    push_step(&mut step);
    let path = spelling::join_paths(&step, error.path().unwrap_or_default());
    error.with_path(path)
}

fn wrapped(variant: Option<&str>, value: Value) -> Value {
    match variant {
        Some(name) => Value::Tuple(Map::from([(name.to_owned(), value)])),
        None => value,
    }
}

macro_rules! serialize_into {
    ($($method:ident($type:ty))+) => {$(
        fn $method(self, value: $type) -> Result<Value> {
            Ok(value.into())
        }
    )+};
}

impl<'a> ser::Serializer for Serializer<'a> {
    type Ok = Value;
    type Error = Error;
    type SerializeSeq = List<'a>;
    type SerializeTuple = List<'a>;
    type SerializeTupleStruct = List<'a>;
    type SerializeTupleVariant = List<'a>;
    type SerializeMap = Tuple<'a>;
    type SerializeStruct = Tuple<'a>;
    type SerializeStructVariant = Tuple<'a>;

    serialize_into! {
        serialize_bool(bool) serialize_f64(f64) serialize_str(&str)
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64) serialize_i128(i128)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64)
    }

    fn serialize_u128(self, value: u128) -> Result<Value> {
        value.try_into().map(Value::Int).map_err(|_| Error::custom(INTEGER_TOO_LARGE))
    }

    /// `0.1_f32` is written as `0.1`, and not with the digits of its nearest `f64`.
    fn serialize_f32(self, value: f32) -> Result<Value> {
        let short = value.to_string().parse::<f64>().ok().filter(|&short| short as f32 == value);
        Ok(short.unwrap_or(value.into()).into())
    }

    fn serialize_char(self, value: char) -> Result<Value> {
        Ok(value.to_string().into())
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result<Value> {
        self.collect_seq(bytes)
    }

    fn serialize_none(self) -> Result<Value> {
        Ok(Value::Null)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<Value> {
        stack::descend(|| value.serialize(self))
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
        self.serialize_some(value)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<Value> {
        let value = self.in_variant()?.part(value, |path| spelling::push_key(path, variant))?;
        Ok(wrapped(Some(variant), value))
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<List<'a>> {
        Ok(List { inner: self.deeper()?, variant: None, elements: Vec::new() })
    }

    fn serialize_tuple(self, _: usize) -> Result<List<'a>> {
        self.serialize_seq(None)
    }

    fn serialize_tuple_struct(self, _: &'static str, _: usize) -> Result<List<'a>> {
        self.serialize_seq(None)
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<List<'a>> {
        Ok(List { variant: Some(variant), ..self.in_variant()?.serialize_seq(None)? })
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Tuple<'a>> {
        Ok(Tuple { inner: self.deeper()?, variant: None, map: Map::new(), key: None })
    }

    fn serialize_struct(self, _: &'static str, _: usize) -> Result<Tuple<'a>> {
        self.serialize_map(None)
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Tuple<'a>> {
        Ok(Tuple { variant: Some(variant), ..self.in_variant()?.serialize_map(None)? })
    }
}

struct List<'a> {
    inner: Serializer<'a>,
    variant: Option<&'static str>,
    elements: Vec<Value>,
}

macro_rules! serialize_as_list {
    ($($trait:ident::$method:ident)+) => {$(
        impl ser::$trait for List<'_> {
            type Ok = Value;
            type Error = Error;

            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
                let element = self.inner.part(value, |path| {
                    self.variant.into_iter().for_each(|name| spelling::push_key(path, name));
                    spelling::push_index(path, self.elements.len());
                })?;
                self.elements.push(element);
                Ok(())
            }

            fn end(self) -> Result<Value> {
                Ok(wrapped(self.variant, Value::List(self.elements)))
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

struct Tuple<'a> {
    inner: Serializer<'a>,
    variant: Option<&'static str>,
    map: Map,
    /// The key whose value comes next.
    key: Option<String>,
}

impl Tuple<'_> {
    fn insert<T: Serialize + ?Sized>(&mut self, key: String, value: &T) -> Result<()> {
        let step = |path: &mut String| {
            self.variant
                .into_iter()
                .chain([key.as_str()])
                .for_each(|name| spelling::push_key(path, name));
        };
        if self.map.contains_key(&key) {
            return Err(below(
                Error::custom(format!("the key {} is given twice", code(&key))),
                step,
            ));
        }
        let value = self.inner.part(value, step)?;
        self.map.insert(key, value);
        Ok(())
    }
}

impl ser::SerializeMap for Tuple<'_> {
    type Ok = Value;
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        self.key = Some(key_text(key.serialize(self.inner)?)?);
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let key =
            self.key.take().ok_or_else(|| Error::custom("a value was given before its key"))?;
        self.insert(key, value)
    }

    fn end(self) -> Result<Value> {
        Ok(Value::Tuple(self.map))
    }
}

macro_rules! serialize_as_tuple {
    ($($trait:ident)+) => {$(
        impl ser::$trait for Tuple<'_> {
            type Ok = Value;
            type Error = Error;

            fn serialize_field<T: Serialize + ?Sized>(&mut self, key: &'static str, value: &T) -> Result<()> {
                self.insert(key.into(), value)
            }

            fn end(mut self) -> Result<Value> {
                let date = self.map.shift_remove(spelling::DATETIME_FIELD);
                Ok(wrapped(self.variant, date.unwrap_or(Value::Tuple(self.map))))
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
