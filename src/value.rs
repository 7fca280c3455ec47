//! Data of any shape.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Index;

use indexmap::IndexMap;
use ordered_float::OrderedFloat;
use serde_core::de::{self, Deserialize, MapAccess, SeqAccess, Visitor};
use serde_core::ser::{Serialize, Serializer};

pub(crate) const INTEGER_TOO_LARGE: &str =
    "an integer is too large: GCL's have 128 bits with the sign";

/// The keys of a tuple with their values, in source order.
pub type Map = IndexMap<String, Value>;

/// Any data that GCL can export. It displays as a GCL expression on one line.
///
/// ```
/// use gcl_serde::Value;
///
/// let value: Value = gcl_serde::from_str("name = 'web'; ports = [80, 400 + 43]")?;
/// assert_eq!(value["ports"][1].as_i64(), Some(443));
/// assert!(value["absent"].is_null());
/// assert_eq!(value.to_string(), "{ name = 'web'; ports = [80, 443] }");
/// # Ok::<(), gcl_serde::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Value {
    /// `null`
    #[default]
    Null,
    /// `true` or `false`
    Bool(bool),
    /// `8080`
    Int(i128),
    /// `0.5`
    Float(OrderedFloat<f64>),
    /// `'text'`
    String(String),
    /// `[1, 2]`
    List(Vec<Value>),
    /// `{ key = 1 }`. Two tuples are equal whatever the order of their keys.
    Tuple(Map),
}

impl Value {
    /// Whether this is `null`.
    pub fn is_null(&self) -> bool {
        matches!(self, Self::Null)
    }

    /// The boolean, if this is one.
    pub fn as_bool(&self) -> Option<bool> {
        if let Self::Bool(value) = self { Some(*value) } else { None }
    }

    /// The integer, if this is one.
    pub fn as_i128(&self) -> Option<i128> {
        if let Self::Int(value) = self { Some(*value) } else { None }
    }

    /// The integer, if this is one that fits.
    pub fn as_i64(&self) -> Option<i64> {
        self.as_i128()?.try_into().ok()
    }

    /// The integer, if this is one that fits.
    pub fn as_u64(&self) -> Option<u64> {
        self.as_i128()?.try_into().ok()
    }

    /// The number, if this is a float or an integer.
    pub fn as_f64(&self) -> Option<f64> {
        match self {
            Self::Float(value) => Some(value.0),
            Self::Int(value) => Some(*value as f64),
            _ => None,
        }
    }

    /// The text, if this is a string.
    pub fn as_str(&self) -> Option<&str> {
        if let Self::String(text) = self { Some(text) } else { None }
    }

    /// The elements, if this is a list.
    pub fn as_list(&self) -> Option<&[Value]> {
        if let Self::List(elements) = self { Some(elements) } else { None }
    }

    /// The keys and values, if this is a tuple.
    pub fn as_tuple(&self) -> Option<&Map> {
        if let Self::Tuple(map) = self { Some(map) } else { None }
    }

    /// The value of `key`, if this is a tuple that has it.
    pub fn get(&self, key: &str) -> Option<&Value> {
        self.as_tuple()?.get(key)
    }
}

static NULL: Value = Value::Null;

/// Gives `null` where there is no such key.
impl Index<&str> for Value {
    type Output = Value;

    fn index(&self, key: &str) -> &Value {
        self.get(key).unwrap_or(&NULL)
    }
}

/// Gives `null` where there is no such element.
impl Index<usize> for Value {
    type Output = Value;

    fn index(&self, index: usize) -> &Value {
        self.as_list().and_then(|elements| elements.get(index)).unwrap_or(&NULL)
    }
}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::mem::discriminant(self).hash(state);
        match self {
            Self::Null => {}
            Self::Bool(value) => value.hash(state),
            Self::Int(value) => value.hash(state),
            Self::Float(value) => value.hash(state),
            Self::String(text) => text.hash(state),
            Self::List(elements) => elements.hash(state),
            Self::Tuple(map) => {
                // Equality ignores the order of keys, so the hash must.
                let mut entries: Vec<_> = map.iter().collect();
                entries.sort_unstable_by_key(|(key, _)| *key);
                entries.hash(state);
            }
        }
    }
}

macro_rules! value_from {
    ($($variant:ident: $($source:ty),+;)+) => {$($(
        impl From<$source> for Value {
            fn from(value: $source) -> Self {
                Self::$variant(value.into())
            }
        }
    )+)+};
}

value_from! {
    Bool: bool;
    Int: i8, i16, i32, i64, i128, u8, u16, u32, u64;
    Float: f64;
    String: String, &str;
    List: Vec<Value>;
    Tuple: Map;
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Null => serializer.serialize_unit(),
            Self::Bool(value) => serializer.serialize_bool(*value),
            // Many formats have no 128-bit integers.
            Self::Int(value) => match (self.as_i64(), self.as_u64()) {
                (Some(signed), _) => serializer.serialize_i64(signed),
                (None, Some(unsigned)) => serializer.serialize_u64(unsigned),
                (None, None) => serializer.serialize_i128(*value),
            },
            Self::Float(value) => serializer.serialize_f64(value.0),
            Self::String(text) => serializer.serialize_str(text),
            Self::List(elements) => serializer.collect_seq(elements),
            Self::Tuple(map) => serializer.collect_map(map),
        }
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: de::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ValueVisitor)
    }
}

struct ValueVisitor;

/// Another format's size hint may come from its input, so it is trusted only so far.
fn capacity_for(hint: Option<usize>) -> usize {
    hint.unwrap_or(0).min(4096)
}

macro_rules! visit_into {
    ($($method:ident($source:ty))+) => {$(
        fn $method<E>(self, value: $source) -> Result<Value, E> {
            Ok(value.into())
        }
    )+};
}

impl<'de> Visitor<'de> for ValueVisitor {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any GCL value")
    }

    visit_into! {
        visit_bool(bool) visit_i64(i64) visit_u64(u64) visit_i128(i128) visit_f64(f64)
        visit_str(&str) visit_string(String)
    }

    fn visit_u128<E: de::Error>(self, value: u128) -> Result<Value, E> {
        value.try_into().map(Value::Int).map_err(|_| E::custom(INTEGER_TOO_LARGE))
    }

    fn visit_bytes<E>(self, bytes: &[u8]) -> Result<Value, E> {
        Ok(Value::List(bytes.iter().map(|&byte| byte.into()).collect()))
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_none<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_some<D: de::Deserializer<'de>>(self, inner: D) -> Result<Value, D::Error> {
        Value::deserialize(inner)
    }

    fn visit_newtype_struct<D: de::Deserializer<'de>>(self, inner: D) -> Result<Value, D::Error> {
        Value::deserialize(inner)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Value, A::Error> {
        let mut elements = Vec::with_capacity(capacity_for(access.size_hint()));
        while let Some(element) = access.next_element()? {
            elements.push(element);
        }
        Ok(Value::List(elements))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Value, A::Error> {
        let mut map = Map::with_capacity(capacity_for(access.size_hint()));
        while let Some((key, value)) = access.next_entry()? {
            map.insert(key, value);
        }
        Ok(Value::Tuple(map))
    }
}
