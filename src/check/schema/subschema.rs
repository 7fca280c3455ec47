//! One object of a schema, with its keywords sorted out.

use std::cmp::Ordering;

use indexmap::IndexMap;

use super::pattern::Pattern;
use crate::Value;
use crate::arena::Id;
use crate::eval::{Number, Val};

#[derive(Default)]
pub(crate) struct Subschema {
    /// Where it stands, for messages: `#/properties/port`.
    pub(super) pointer: String,
    pub(super) resource: Option<Id<Resource>>,
    /// Whether it is the schema `false`.
    pub(super) allows_nothing: bool,
    /// What it has that cannot be checked, each as a sentence.
    pub(super) unchecked: Vec<String>,

    pub(super) title: Option<String>,
    pub(super) description: Option<String>,
    pub(super) default: Option<Value>,
    pub(super) is_deprecated: bool,
    /// `deprecationMessage`, which VS Code has made common.
    pub(super) deprecation: Option<String>,

    /// Empty for any type.
    pub(super) types: Vec<JsonType>,
    /// What `const` and `enum` both allow.
    pub(super) constants: Option<Vec<Value>>,
    pub(super) format: Option<String>,
    pub(super) bounds: Vec<(Bound, Number)>,
    pub(super) multiple_of: Option<Number>,
    pub(super) length: Count,
    pub(super) pattern: Option<Id<Pattern>>,

    pub(super) list: ListRules,
    pub(super) tuple: TupleRules,

    pub(super) references: Vec<Reference>,
    pub(super) all_of: Vec<Id<Subschema>>,
    pub(super) any_of: Vec<Id<Subschema>>,
    pub(super) one_of: Vec<Id<Subschema>>,
    pub(super) not: Option<Id<Subschema>>,
    pub(super) condition: Option<Condition>,
}

#[derive(Default)]
pub(super) struct ListRules {
    pub(super) count: Count,
    /// One for each of the first elements.
    pub(super) first: Vec<Id<Subschema>>,
    pub(super) others: Option<Id<Subschema>>,
    pub(super) unevaluated: Option<Id<Subschema>>,
    pub(super) contains: Option<Contains>,
    pub(super) is_set: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Contains {
    pub(super) wanted: Id<Subschema>,
    pub(super) count: Count,
    /// Whether `unevaluatedItems` passes over the elements that fit, as it does since 2020-12.
    pub(super) evaluates: bool,
}

#[derive(Default)]
pub(super) struct TupleRules {
    pub(super) count: Count,
    /// `None` if the schema has no `properties`, which is less than an empty one says.
    pub(super) properties: Option<IndexMap<String, Id<Subschema>>>,
    pub(super) by_pattern: Vec<(Id<Pattern>, Id<Subschema>)>,
    pub(super) others: Option<Id<Subschema>>,
    pub(super) unevaluated: Option<Id<Subschema>>,
    pub(super) names: Option<Id<Subschema>>,
    pub(super) required: Vec<String>,
    /// What else must hold if a key is there.
    pub(super) dependents: Vec<(String, Dependent)>,
}

pub(super) enum Dependent {
    Keys(Vec<String>),
    Schema(Id<Subschema>),
}

/// `if`, `then` and `else`
#[derive(Clone, Copy)]
pub(super) struct Condition {
    pub(super) test: Id<Subschema>,
    pub(super) then: Option<Id<Subschema>>,
    pub(super) otherwise: Option<Id<Subschema>>,
}

pub(super) enum Reference {
    Fixed(Id<Subschema>),
    /// It leads to the outermost resource on the way there that has this anchor, or else to `own`.
    Dynamic {
        anchor: Anchor,
        own: Id<Subschema>,
    },
    /// The reference as it is written, which leads nowhere.
    Dangling(String),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Anchor {
    /// `$dynamicAnchor`
    Named(String),
    /// `$recursiveAnchor`
    Recursive,
}

/// A file, or a part of one that has an `$id`.
#[derive(Default)]
pub(crate) struct Resource {
    /// Those of its anchors that a dynamic reference asks for.
    pub(super) anchors: Vec<(Anchor, Id<Subschema>)>,
}

impl Subschema {
    pub(super) fn properties(&self) -> impl Iterator<Item = (&str, Id<Subschema>)> {
        self.tuple.properties.iter().flatten().map(|(name, &id)| (name.as_str(), id))
    }

    pub(super) fn property(&self, name: &str) -> Option<Id<Subschema>> {
        self.tuple.properties.as_ref()?.get(name).copied()
    }

    /// What it refers to, as far as that can be told without the way that has led to it.
    pub(super) fn targets(&self) -> impl Iterator<Item = Id<Subschema>> {
        self.references.iter().filter_map(|reference| match reference {
            Reference::Fixed(id) | Reference::Dynamic { own: id, .. } => Some(*id),
            Reference::Dangling(_) => None,
        })
    }

    pub(super) fn element(&self, index: usize) -> Option<Id<Subschema>> {
        self.list.first.get(index).copied().or(self.list.others)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum JsonType {
    Null,
    Bool,
    Int,
    Number,
    String,
    List,
    Tuple,
}

impl JsonType {
    pub(super) fn named(name: &str) -> Option<Self> {
        Some(match name {
            "null" => Self::Null,
            "boolean" => Self::Bool,
            "integer" => Self::Int,
            "number" => Self::Number,
            "string" => Self::String,
            "array" => Self::List,
            "object" => Self::Tuple,
            _ => return None,
        })
    }

    /// As for serde, a float is no integer even if it is whole.
    pub(super) fn admits(self, val: Val) -> bool {
        matches!(
            (self, val),
            (Self::Null, Val::Null)
                | (Self::Bool, Val::Bool(_))
                | (Self::Int | Self::Number, Val::Int(_))
                | (Self::Number, Val::Float(_))
                | (Self::String, Val::String(_) | Val::Loose(_))
                | (Self::List, Val::List(_))
                | (Self::Tuple, Val::Tuple(_))
        )
    }

    /// In GCL's words.
    pub(super) fn words(self) -> &'static str {
        match self {
            Self::Null => "null",
            Self::Bool => "a bool",
            Self::Int => "an int",
            Self::Number => "a number",
            Self::String => "a string",
            Self::List => "a list",
            Self::Tuple => "a tuple",
        }
    }
}

/// Such as "a string or a list".
pub(super) fn types_in_words(types: &[JsonType]) -> String {
    let mut words = Vec::new();
    for json_type in types {
        if !words.contains(&json_type.words()) {
            words.push(json_type.words());
        }
    }
    // Any `Option` takes `null`, but that is seldom what was meant.
    if words.len() > 1 {
        words.retain(|&it| it != JsonType::Null.words());
    }
    words.join(" or ")
}

#[derive(Clone, Copy)]
pub(super) enum Bound {
    AtLeast,
    AtMost,
    MoreThan,
    LessThan,
}

impl Bound {
    /// `order` is that of a number against the bound.
    pub(super) fn holds(self, order: Ordering) -> bool {
        match self {
            Self::AtLeast => order.is_ge(),
            Self::AtMost => order.is_le(),
            Self::MoreThan => order.is_gt(),
            Self::LessThan => order.is_lt(),
        }
    }

    pub(super) fn words(self) -> &'static str {
        match self {
            Self::AtLeast => "at least",
            Self::AtMost => "at most",
            Self::MoreThan => "more than",
            Self::LessThan => "less than",
        }
    }
}

/// `minItems` and `maxItems`, and their like.
#[derive(Clone, Copy, Default)]
pub(super) struct Count {
    pub(super) least: usize,
    pub(super) most: Option<usize>,
}

impl Count {
    /// What was expected, if `count` is not that.
    pub(super) fn unlike(self, count: usize) -> Option<String> {
        match self.most {
            Some(most) if most == self.least && count != most => Some(most.to_string()),
            _ if count < self.least => Some(format!("at least {}", self.least)),
            Some(most) if count > most => Some(format!("at most {most}")),
            _ => None,
        }
    }
}
