//! A file of another format, with the places of its entries, so that its comments can find them.

use std::collections::HashSet;
use std::ops::Range;

use crate::Value;
use crate::arena::{Arena, Id};

#[derive(Default)]
pub(super) struct Outline {
    pub(super) spots: Arena<Spot>,
    pub(super) anchors: Arena<Anchor>,
    pub(super) comments: Vec<Range<usize>>,
    /// Every key, since one could hide a name.
    pub(super) keys: HashSet<String>,
    pub(super) has_non_finite: bool,
}

/// Where a member or an element stands in the source.
pub(super) struct Spot {
    pub(super) range: Range<usize>,
    pub(super) parent: Option<Id<Spot>>,
    pub(super) form: Form,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Scalar,
    Bracketed,
    /// A table under a header, or what YAML nests by indentation.
    Open,
}

pub(super) struct Anchor {
    pub(super) name: String,
    pub(super) shape: Shape,
    pub(super) is_used: bool,
}

pub(super) enum Shape {
    Scalar(Value),
    /// A number whose spelling is GCL too.
    Number(String),
    /// A string that was written as a block.
    Block(String),
    Definition(Id<Anchor>),
    Alias(Id<Anchor>),
    /// An element of an anchored list.
    Element(Id<Anchor>, usize),
    /// `!Name value`
    Variant(String, Box<Shape>),
    List(Vec<Entry>),
    Tuple {
        /// What it is composed onto, from the bottom.
        bases: Vec<Shape>,
        members: Vec<Entry>,
        /// Those of the merge keys, for their comments.
        merges: Vec<Id<Spot>>,
    },
}

pub(super) struct Entry {
    pub(super) key: Option<String>,
    /// `None` for what is only implied, as `a` is by `[a.b]`.
    pub(super) spot: Option<Id<Spot>>,
    pub(super) shape: Shape,
}

impl Shape {
    pub(super) fn tuple(members: Vec<Entry>) -> Self {
        Self::Tuple { bases: Vec::new(), members, merges: Vec::new() }
    }
}

impl Outline {
    pub(super) fn member(&mut self, key: &str, spot: Option<Id<Spot>>, shape: Shape) -> Entry {
        self.keys.insert(key.into());
        Entry { key: Some(key.into()), spot, shape }
    }

    /// `0o755` and `1_000` say more than their values do.
    pub(super) fn scalar(&mut self, value: Value, written: &str) -> Shape {
        self.has_non_finite |= value.as_f64().is_some_and(|it| !it.is_finite());
        let is_telling = value.as_f64().is_some() && written.contains(['_', 'x', 'o', 'b']);
        match is_telling && crate::from_str::<Value>(written).is_ok_and(|it| it == value) {
            true => Shape::Number(written.into()),
            false => Shape::Scalar(value),
        }
    }

    /// For data that has no comments.
    pub(super) fn plain(&mut self, value: Value) -> Shape {
        crate::stack::descend(|| match value {
            Value::List(elements) => {
                let element = |it| Entry { key: None, spot: None, shape: self.plain(it) };
                Shape::List(elements.into_iter().map(element).collect())
            }
            Value::Tuple(map) => {
                let member = |(key, value): (String, _)| {
                    let shape = self.plain(value);
                    self.member(&key, None, shape)
                };
                Shape::tuple(map.into_iter().map(member).collect())
            }
            scalar => self.scalar(scalar, ""),
        })
    }
}
