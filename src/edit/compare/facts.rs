//! How alike two values are.

use std::collections::HashSet;

use crate::{Value, stack};

/// One scalar in a value, with the keys that lead to it. Positions in lists do not count.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Fact<'a> {
    keys: Vec<&'a str>,
    scalar: &'a Value,
}

impl Fact<'_> {
    /// Whether it could tell one element from another, as a name or a number can.
    pub(super) fn can_identify(&self) -> bool {
        self.is_text() || matches!(self.scalar, Value::Int(_) | Value::Float(_))
    }

    pub(super) fn is_text(&self) -> bool {
        self.scalar.as_str().is_some_and(|it| !it.is_empty())
    }
}

pub(super) type Facts<'a> = HashSet<Fact<'a>>;

pub(super) fn facts_of(value: &Value) -> Facts<'_> {
    let mut facts = Facts::new();
    collect(value, &mut Vec::new(), &mut facts);
    facts
}

fn collect<'a>(value: &'a Value, keys: &mut Vec<&'a str>, facts: &mut Facts<'a>) {
    stack::descend(|| match value {
        Value::List(elements) => {
            for element in elements {
                collect(element, keys, facts);
            }
        }
        Value::Tuple(map) => {
            for (key, value) in map {
                keys.push(key);
                collect(value, keys, facts);
                keys.pop();
            }
        }
        scalar => _ = facts.insert(Fact { keys: keys.clone(), scalar }),
    });
}

/// About how many scalars have to change to make one of the other.
pub(super) fn distance(a: &Facts<'_>, b: &Facts<'_>) -> usize {
    a.len().max(b.len()) - a.intersection(b).count()
}

pub(super) fn is_container(value: &Value) -> bool {
    matches!(value, Value::List(_) | Value::Tuple(_))
}
