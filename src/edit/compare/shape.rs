//! What serde tells of a value beyond its data: which lists are sets, and which keys are fields.

use serde_core::ser::{self, Serialize, Serializer};

use crate::serde_internals::{Collection, is_field_name};
use crate::{Error, Result, stack};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Scalar,
    /// An enum's variant without data.
    Name,
    /// An enum's variant with data: a tuple whose one key is its name.
    Variant,
    List,
    /// A Rust array or tuple, in which each position has a meaning.
    Row,
    Set,
    /// A struct or a map.
    Tuple,
}

#[derive(Clone)]
pub(super) struct Shape {
    pub(super) kind: Kind,
    /// Whether it is the value of a struct's field, and not an element or the entry of a map.
    pub(super) is_field: bool,
    /// Whether its parts may come in another order in the next run, as those of a `HashSet` do.
    pub(super) has_arbitrary_order: bool,
    /// One for each element or key.
    pub(super) parts: Vec<Shape>,
}

impl Shape {
    pub(super) const fn new(kind: Kind) -> Self {
        Self { kind, is_field: false, has_arbitrary_order: false, parts: Vec::new() }
    }

    pub(super) fn of<T: Serialize + ?Sized>(value: &T) -> Result<Self> {
        stack::descend(|| value.serialize(ShapeSerializer))
    }

    fn in_variant(self) -> Self {
        Self { parts: vec![self], ..Self::new(Kind::Variant) }
    }

    fn add<T: Serialize + ?Sized>(&mut self, value: &T, is_field: bool) -> Result<()> {
        self.parts.push(Self { is_field, ..Self::of(value)? });
        Ok(())
    }
}

struct ShapeSerializer;

macro_rules! scalars {
    ($($method:ident($($type:ty)?))+) => {$(
        fn $method(self $(, _: $type)?) -> Result<Shape> {
            Ok(Shape::new(Kind::Scalar))
        }
    )+};
}

macro_rules! containers {
    ($($method:ident($($type:ty),+) -> $kind:ident;)+) => {$(
        fn $method(self, $(_: $type),+) -> Result<Shape> {
            Ok(Shape::new(Kind::$kind))
        }
    )+};
}

impl Serializer for ShapeSerializer {
    type Ok = Shape;
    type Error = Error;
    type SerializeSeq = Shape;
    type SerializeTuple = Shape;
    type SerializeTupleStruct = Shape;
    type SerializeTupleVariant = Shape;
    type SerializeMap = Shape;
    type SerializeStruct = Shape;
    type SerializeStructVariant = Shape;

    scalars! {
        serialize_bool(bool) serialize_char(char) serialize_str(&str)
        serialize_f32(f32) serialize_f64(f64)
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64)
        serialize_i128(i128) serialize_u128(u128)
        serialize_none() serialize_unit() serialize_unit_struct(&'static str)
    }

    containers! {
        serialize_bytes(&[u8]) -> List;
        serialize_seq(Option<usize>) -> List;
        serialize_tuple(usize) -> Row;
        serialize_tuple_struct(&'static str, usize) -> Row;
        serialize_struct(&'static str, usize) -> Tuple;
        serialize_unit_variant(&'static str, u32, &'static str) -> Name;
        serialize_tuple_variant(&'static str, u32, &'static str, usize) -> Row;
        serialize_struct_variant(&'static str, u32, &'static str, usize) -> Tuple;
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<Shape> {
        Shape::of(value)
    }

    fn serialize_newtype_struct<T>(self, _: &'static str, value: &T) -> Result<Shape>
    where
        T: Serialize + ?Sized,
    {
        Shape::of(value)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        _: &'static str,
        value: &T,
    ) -> Result<Shape> {
        Shape::of(value).map(Shape::in_variant)
    }

    /// A struct with `flatten` has no length, and does not tell what kind of map is in it.
    fn serialize_map(self, length: Option<usize>) -> Result<Shape> {
        Ok(Shape { has_arbitrary_order: length.is_none(), ..Shape::new(Kind::Tuple) })
    }

    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, elements: I) -> Result<Shape> {
        let collection = Collection::of::<I>();
        let mut shape = Shape::new(if collection.is_set { Kind::Set } else { Kind::List });
        shape.has_arbitrary_order = collection.is_hashed;
        for element in elements {
            shape.add(&element, false)?;
        }
        Ok(shape)
    }

    fn collect_map<K, V, I>(self, entries: I) -> Result<Shape>
    where
        K: Serialize,
        V: Serialize,
        I: IntoIterator<Item = (K, V)>,
    {
        let mut shape = Shape::new(Kind::Tuple);
        shape.has_arbitrary_order = Collection::of::<I>().is_hashed;
        for (_, value) in entries {
            shape.add(&value, false)?;
        }
        Ok(shape)
    }
}

/// A `key` is the name of a field. `finish` makes the result from the parts.
macro_rules! collect_parts {
    ($($trait:ident::$method:ident($($key:ty)?), $is_field:literal, $finish:expr;)+) => {$(
        impl ser::$trait for Shape {
            type Ok = Shape;
            type Error = Error;

            fn $method<T: Serialize + ?Sized>(&mut self, $(_: $key,)? value: &T) -> Result<()> {
                self.add(value, $is_field)
            }

            fn end(self) -> Result<Shape> {
                Ok($finish(self))
            }
        }
    )+};
}

collect_parts! {
    SerializeSeq::serialize_element(), false, std::convert::identity;
    SerializeTuple::serialize_element(), false, std::convert::identity;
    SerializeTupleStruct::serialize_field(), false, std::convert::identity;
    SerializeTupleVariant::serialize_field(), false, Shape::in_variant;
    SerializeStruct::serialize_field(&'static str), true, std::convert::identity;
    SerializeStructVariant::serialize_field(&'static str), true, Shape::in_variant;
}

impl ser::SerializeMap for Shape {
    type Ok = Shape;
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, _: &T) -> Result<()> {
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.add(value, false)
    }

    fn serialize_entry<K, V>(&mut self, _: &K, value: &V) -> Result<()>
    where
        K: Serialize + ?Sized,
        V: Serialize + ?Sized,
    {
        self.add(value, is_field_name::<K>())
    }

    fn end(self) -> Result<Shape> {
        Ok(self)
    }
}
