//! Values during evaluation. They are `Copy`: their contents live in the store.

use super::operators::exact_int;
use super::schemas::Type;
use super::stdlib::Builtin;
use super::{HostFunction, Tuple};
use crate::arena::{Id, Run};
use crate::error::Seen;
use crate::source::Span;
use crate::syntax::{Name, Packed};

/// A value, with the place where it was written or computed.
#[derive(Clone, Copy)]
pub(crate) struct Item {
    pub(crate) val: Val,
    pub(crate) origin: Span,
}

/// Its tag fills the room before its numbers. Odd bytes of padding would slow every copy.
#[derive(Clone, Copy)]
#[repr(u32)]
pub(crate) enum Val {
    Null,
    Bool(bool),
    Int(Packed<i128>),
    Float(Packed<f64>),
    String(Span),
    /// Text from the environment that nothing has given a type yet.
    Loose(Span),
    List(Run<Item>),
    Tuple(Id<Tuple>),
    Function(Function),
    Type(Type),
    Union(Run<Item>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Function {
    Standard(Builtin),
    Host(Id<(Name, HostFunction)>),
}

#[derive(Clone, Copy)]
pub(crate) enum Number {
    Int(i128),
    Float(f64),
}

impl Number {
    pub(crate) fn to_f64(self) -> f64 {
        match self {
            Self::Int(value) => value as f64,
            Self::Float(value) => value,
        }
    }

    /// `None` for an integer that would lose digits.
    pub(crate) fn to_exact_f64(self) -> Option<f64> {
        match self {
            Self::Int(value) => {
                let float = value as f64;
                (exact_int(float) == Some(value)).then_some(float)
            }
            Self::Float(value) => Some(value),
        }
    }
}

impl From<Number> for Val {
    fn from(number: Number) -> Self {
        match number {
            Number::Int(value) => Self::int(value),
            Number::Float(value) => Self::float(value),
        }
    }
}

impl Val {
    pub(crate) fn int(value: i128) -> Self {
        Self::Int(Packed(value))
    }

    pub(crate) fn float(value: f64) -> Self {
        Self::Float(Packed(value))
    }

    pub(crate) fn at(self, origin: Span) -> Item {
        Item { val: self, origin }
    }

    pub(crate) fn as_number(self) -> Option<Number> {
        match self {
            Self::Int(Packed(value)) => Some(Number::Int(value)),
            Self::Float(Packed(value)) => Some(Number::Float(value)),
            _ => None,
        }
    }

    pub(crate) fn as_text(self) -> Option<Span> {
        match self {
            Self::String(text) | Self::Loose(text) => Some(text),
            _ => None,
        }
    }

    pub(crate) fn is_scalar(self) -> bool {
        matches!(self, Self::Null | Self::Bool(_))
            || self.as_number().is_some()
            || self.as_text().is_some()
    }

    pub(crate) fn as_tuple(self) -> Option<Id<Tuple>> {
        if let Self::Tuple(tuple) = self { Some(tuple) } else { None }
    }

    /// Its type, for a message.
    #[inline(never)]
    pub(crate) fn kind(self) -> &'static str {
        match self {
            Self::Null => "null",
            Self::Bool(_) => "a bool",
            Self::Int(_) => "an int",
            Self::Float(_) => "a float",
            Self::String(_) | Self::Loose(_) => "a string",
            Self::List(_) => "a list",
            Self::Tuple(_) => "a tuple",
            Self::Function(_) => "a function",
            Self::Type(_) | Self::Union(_) => "a type",
        }
    }

    /// What a message may say of it: a number or a boolean itself, otherwise its type.
    #[inline(never)]
    pub(crate) fn seen(self) -> Seen {
        match self {
            Self::Bool(value) => Seen::Bool(value),
            Self::Int(Packed(value)) => Seen::Int(value),
            Self::Float(Packed(value)) => Seen::Float(value),
            _ => Seen::Other(self.kind().into()),
        }
    }
}
