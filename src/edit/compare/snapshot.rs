//! A value of the application's type, in a form that is the same in every run.

use serde_core::Serialize;

use super::shape::{Kind, Shape};
use crate::{Result, Value, stack, to_value};

static UNKNOWN_SHAPE: Shape = Shape::new(Kind::Scalar);

/// Data with its shape. What a hasher has put in an order of its own is sorted.
#[derive(Clone)]
pub(crate) struct Snapshot {
    value: Value,
    shape: Shape,
}

impl Snapshot {
    pub(crate) fn of<T: Serialize + ?Sized>(value: &T) -> Result<Self> {
        // `to_value` comes first, since it refuses what is too deep.
        let mut snapshot = Self { value: to_value(value)?, shape: Shape::of(value)? };
        sort(&mut snapshot.value, &mut snapshot.shape);
        Ok(snapshot)
    }

    pub(crate) fn root(&self) -> Part<'_> {
        Part { value: &self.value, shape: &self.shape }
    }
}

fn sort(value: &mut Value, shape: &mut Shape) {
    let parts: Vec<&mut Value> = match value {
        Value::List(elements) => elements.iter_mut().collect(),
        Value::Tuple(map) => map.values_mut().collect(),
        _ => return,
    };
    let can_sort = shape.has_arbitrary_order && parts.len() == shape.parts.len();
    for (part, shape) in parts.into_iter().zip(&mut shape.parts) {
        stack::descend(|| sort(part, shape));
    }
    match value {
        Value::List(elements) if can_sort => {
            let mut pairs: Vec<_> = elements.drain(..).zip(shape.parts.drain(..)).collect();
            pairs.sort_by_cached_key(|(it, _)| (it.as_i128(), it.to_string()));
            (*elements, shape.parts) = pairs.into_iter().unzip();
        }
        Value::Tuple(map) if can_sort => {
            let mut pairs: Vec<_> = map.drain(..).zip(shape.parts.drain(..)).collect();
            // The fields beside a flattened map come first, and keep their order.
            pairs.sort_by_cached_key(|((key, _), shape)| (!shape.is_field).then(|| key.clone()));
            (*map, shape.parts) = pairs.into_iter().unzip();
        }
        _ => {}
    }
}

/// A snapshot, or a value inside one.
#[derive(Clone, Copy)]
pub(crate) struct Part<'a> {
    pub(crate) value: &'a Value,
    shape: &'a Shape,
}

impl<'a> Part<'a> {
    /// For data that has not been through a type.
    pub(crate) fn untyped(value: &'a Value) -> Self {
        Self { value, shape: &UNKNOWN_SHAPE }
    }

    pub(crate) fn kind(self) -> Kind {
        self.shape.kind
    }

    /// Whether it is the value of a struct's field.
    pub(crate) fn is_field(self) -> bool {
        self.shape.is_field
    }

    /// Whether it is a struct, with at least one field.
    pub(crate) fn has_fields(self) -> bool {
        self.value.as_tuple().is_some() && self.shape.parts.iter().any(|it| it.is_field)
    }

    pub(crate) fn get(self, key: &str) -> Option<Self> {
        let (position, _, value) = self.value.as_tuple()?.get_full(key)?;
        Some(self.part(position, value))
    }

    /// Empty unless it is a tuple.
    pub(crate) fn entries(self) -> impl Iterator<Item = (&'a str, Self)> {
        let entries = self.value.as_tuple().into_iter().flatten().enumerate();
        entries.map(move |(position, (key, value))| (key.as_str(), self.part(position, value)))
    }

    /// Empty unless it is a list.
    pub(crate) fn elements(self) -> impl Iterator<Item = Self> {
        let elements = self.value.as_list().unwrap_or_default().iter().enumerate();
        elements.map(move |(position, value)| self.part(position, value))
    }

    fn part(self, position: usize, value: &'a Value) -> Self {
        Self { value, shape: self.shape.parts.get(position).unwrap_or(&UNKNOWN_SHAPE) }
    }
}
