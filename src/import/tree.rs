//! A file of another format: its data, and where each entry stands, so that comments can find them.

use std::collections::HashSet;
use std::ops::Range;

use crate::arena::{Arena, Id};
use crate::error::Fault;
use crate::{Value, stack};

#[derive(Default)]
pub(super) struct ForeignTree {
    /// Only YAML can have more or fewer than one.
    pub(super) documents: Vec<ForeignEntry>,
    pub(super) regions: Arena<Region>,
    pub(super) anchors: Arena<Anchor>,
    pub(super) comments: Vec<Range<usize>>,
    /// Every key, since one could hide a name that the GCL needs.
    pub(super) keys: HashSet<String>,
    pub(super) has_infinity_or_nan: bool,
    /// Each with its key path.
    pub(super) warnings: Vec<(String, Fault)>,
}

/// Where a member or an element stands in the source.
pub(super) struct Region {
    pub(super) range: Range<usize>,
    pub(super) parent: Option<Id<Region>>,
    pub(super) notation: Notation,
}

/// How the source writes a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Notation {
    Scalar,
    /// `[1, 2]` or `{ a = 1 }`
    Bracketed,
    /// What YAML nests by indentation.
    Indented,
    /// A TOML table under `[a]` or `[[a]]`. Its region is only that header.
    Header,
}

/// YAML's `&name`.
pub(super) struct Anchor {
    pub(super) name: String,
    pub(super) value: ForeignValue,
    pub(super) is_used: bool,
}

pub(super) enum ForeignValue {
    Scalar(Value),
    /// A number that GCL can spell as the source does.
    Number(String),
    /// A string that the source writes on several lines.
    BlockText(String),
    /// The value after a `&name`.
    Anchored(Id<Anchor>),
    /// `*name`
    Alias(Id<Anchor>),
    /// One element of a list that has an anchor.
    ElementOf(Id<Anchor>, usize),
    /// `!Name value`
    Variant(String, Box<ForeignValue>),
    List(Vec<ForeignEntry>),
    Tuple(ForeignTuple),
}

#[derive(Default)]
pub(super) struct ForeignTuple {
    /// What `<<` merges into it, from the one that counts least.
    pub(super) bases: Vec<ForeignValue>,
    pub(super) members: Vec<ForeignEntry>,
    /// Where the `<<` entries stand. They become no members, but may have comments.
    pub(super) merges: Vec<Id<Region>>,
}

/// A member, an element or a document.
pub(super) struct ForeignEntry {
    pub(super) key: Option<String>,
    /// `None` for what is only implied, as `a` is by `[a.b]` or by `a.b = 1`.
    pub(super) region: Option<Id<Region>>,
    pub(super) value: ForeignValue,
}

impl ForeignValue {
    /// The members or elements that are written in it.
    pub(super) fn entries(&self) -> &[ForeignEntry] {
        match self {
            Self::List(entries) | Self::Tuple(ForeignTuple { members: entries, .. }) => entries,
            _ => &[],
        }
    }
}

impl ForeignTree {
    /// For data that has no comments.
    pub(super) fn of_value(value: Value) -> Self {
        let mut tree = Self::default();
        let value = tree.value_without_regions(value);
        tree.documents.push(ForeignEntry { key: None, region: None, value });
        tree
    }

    fn value_without_regions(&mut self, value: Value) -> ForeignValue {
        stack::descend(|| match value {
            Value::List(values) => {
                let mut elements = Vec::new();
                for value in values {
                    let value = self.value_without_regions(value);
                    elements.push(ForeignEntry { key: None, region: None, value });
                }
                ForeignValue::List(elements)
            }
            Value::Tuple(map) => {
                let mut tuple = ForeignTuple::default();
                for (key, value) in map {
                    let value = self.value_without_regions(value);
                    tuple.members.push(self.member(&key, None, value));
                }
                ForeignValue::Tuple(tuple)
            }
            scalar => self.scalar(scalar, ""),
        })
    }

    pub(super) fn member(
        &mut self,
        key: &str,
        region: Option<Id<Region>>,
        value: ForeignValue,
    ) -> ForeignEntry {
        self.keys.insert(key.into());
        ForeignEntry { key: Some(key.into()), region, value }
    }

    /// `written` is its text in the source. That is kept for `0o755` and `1_000`, which say more
    /// than their values do.
    pub(super) fn scalar(&mut self, value: Value, written: &str) -> ForeignValue {
        let Some(number) = value.as_f64() else { return ForeignValue::Scalar(value) };
        self.has_infinity_or_nan |= !number.is_finite();
        if written.contains(['_', 'x', 'o', 'b'])
            && crate::from_str::<Value>(written).is_ok_and(|it| it == value)
        {
            return ForeignValue::Number(written.into());
        }
        ForeignValue::Scalar(value)
    }
}
