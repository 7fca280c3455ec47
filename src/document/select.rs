//! GPath: key paths that match several values.

use std::str::FromStr;

use crate::collections::{LeanMap, sort_by_key};
use crate::de::{Load, Subject};
use crate::error::{Error, Fault, Result};
use crate::eval::{Eval, Item, Val, WillRead};
use crate::syntax::{PathStep, Pattern, parse_pattern};
use crate::{Map, Value, stack};

/// One or more patterns for [`Document::select`](crate::Document::select).
///
/// | Pattern | Matches |
/// |---|---|
/// | `a.b` | the key `b` of `a`, even if it is private |
/// | `a.{b,c}` | both of those keys |
/// | `a.*` | every exported key, or every element |
/// | `a.[0]`, `a[0]` or `a.0` | one element |
///
/// What is not there is not matched, and is no error.
///
/// ```
/// let source = "web = { port = 80; tls = false }; db = { port = 5432 }";
/// let document = gcl_serde::Options::new().open_str(source)?;
/// let ports = document.select("*.port".parse()?)?;
/// let paths: Vec<_> = ports.iter().map(|(path, value)| format!("{path} = {value}")).collect();
/// assert_eq!(paths, ["web.port = 80", "db.port = 5432"]);
/// assert_eq!(ports.into_tree().to_string(), "{ web = { port = 80 }; db = { port = 5432 } }");
/// # Ok::<(), gcl_serde::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct GPath(Vec<Vec<Pattern>>);

impl GPath {
    /// Matches what `self` does, and then what `other` does.
    pub fn or(mut self, other: Self) -> Self {
        self.0.extend(other.0);
        self
    }
}

impl FromStr for GPath {
    type Err = Error;

    fn from_str(pattern: &str) -> Result<Self> {
        parse_pattern(pattern).map(|steps| Self(vec![steps])).map_err(Fault::into_bare_error)
    }
}

/// The values that a [`GPath`] matched, in the order of its patterns.
#[derive(Clone, Debug)]
pub struct Selection(Vec<Selected>);

#[derive(Clone, Debug)]
struct Selected {
    steps: Vec<PathStep>,
    path: String,
    value: Value,
}

impl Selection {
    /// Each value with its path.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &Value)> {
        self.0.iter().map(|it| (it.path.as_str(), &it.value))
    }

    /// The values alone.
    pub fn values(&self) -> impl ExactSizeIterator<Item = &Value> {
        self.0.iter().map(|it| &it.value)
    }

    /// The document with everything else cut away. A list keeps its matched elements in
    /// their order, without gaps. If nothing matched, this is an empty tuple.
    pub fn into_tree(self) -> Value {
        let mut root = PartialValue::Leaf(Value::Tuple(Map::new()));
        for Selected { steps, value, .. } in self.0 {
            let mut node = &mut root;
            for step in steps {
                node = node.child(step);
            }
            node.merge(value);
        }
        root.into_value()
    }
}

/// A value that is being put together from matches. Its lists may have gaps.
enum PartialValue {
    Leaf(Value),
    List(LeanMap<usize, PartialValue>),
    Tuple(LeanMap<String, PartialValue>),
}

impl Default for PartialValue {
    fn default() -> Self {
        Self::Leaf(Value::Null)
    }
}

impl PartialValue {
    /// The part at `step`, which is added if it is not there. A leaf is opened up for that.
    fn child(&mut self, step: PathStep) -> &mut Self {
        if let Self::Leaf(value) = self {
            *self = match (std::mem::take(value), &step) {
                (Value::List(elements), _) => {
                    Self::List(elements.into_iter().map(Self::Leaf).enumerate().collect())
                }
                (Value::Tuple(map), _) if !map.is_empty() => {
                    Self::Tuple(map.into_iter().map(|(key, it)| (key, Self::Leaf(it))).collect())
                }
                (_, PathStep::Index(_)) => Self::List(LeanMap::new()),
                (_, PathStep::Key(_)) => Self::Tuple(LeanMap::new()),
            };
        }
        // The numbered keys that variables make are matched both as keys and as elements.
        match (self, step.as_index(), step) {
            (Self::List(elements), Some(index), _) => elements.get_or_default(index),
            (Self::Tuple(map), _, PathStep::Key(key)) => map.get_or_default(key),
            (Self::Tuple(map), Some(index), _) => map.get_or_default(index.to_string()),
            (same, ..) => same,
        }
    }

    /// Keeps what is here, which may be a private key that `value` lacks.
    fn merge(&mut self, value: Value) {
        stack::descend(|| match (&*self, value) {
            (Self::List(_), Value::List(elements)) => {
                for (index, element) in elements.into_iter().enumerate() {
                    self.child(PathStep::Index(index)).merge(element);
                }
            }
            (Self::Tuple(_), Value::Tuple(map)) => {
                for (key, value) in map {
                    self.child(PathStep::Key(key)).merge(value);
                }
            }
            (_, value) => *self = Self::Leaf(value),
        });
    }

    fn into_value(self) -> Value {
        stack::descend(|| match self {
            Self::Leaf(value) => value,
            Self::List(elements) => {
                let mut elements = elements.into_entries();
                sort_by_key(&mut elements, |&(index, _)| index);
                let mut list = Vec::new();
                for (_, element) in elements {
                    list.push(element.into_value());
                }
                Value::List(list)
            }
            Self::Tuple(members) => {
                let mut map = Map::new();
                for (key, member) in members {
                    map.insert(key, member.into_value());
                }
                Value::Tuple(map)
            }
        })
    }
}

impl Load<'_> {
    /// The tree of the result will start `skipped` steps below the root.
    pub(crate) fn evaluate_matches(
        &mut self,
        matches: Vec<(Vec<PathStep>, Subject)>,
        skipped: usize,
    ) -> Result<Selection> {
        let mut selected = Vec::new();
        for (mut steps, subject) in matches {
            let path = PathStep::join(&steps);
            selected.push(Selected {
                value: self.deserialize_at(subject, &path)?,
                steps: steps.split_off(skipped),
                path,
            });
        }
        Ok(Selection(selected))
    }

    /// What `path` matches, not yet evaluated.
    pub(crate) fn matches(&mut self, path: &GPath) -> Result<Vec<(Vec<PathStep>, Subject)>> {
        let mut all = Vec::new();
        for patterns in &path.0 {
            let mut reached = vec![(Vec::new(), Subject::Item(self.root))];
            for pattern in patterns {
                for (steps, subject) in std::mem::take(&mut reached) {
                    let children =
                        self.value(subject).and_then(|it| self.children(it, pattern, steps.len()));
                    let children =
                        children.map_err(|fault| self.error_at(fault, &PathStep::join(&steps)))?;
                    for (step, child) in children {
                        reached.push(([steps.as_slice(), &[step]].concat(), child));
                    }
                }
            }
            all.append(&mut reached);
        }
        Ok(all)
    }

    fn children(
        &mut self,
        container: Item,
        pattern: &Pattern,
        depth: usize,
    ) -> Eval<Vec<(PathStep, Subject)>> {
        self.store.budget.export_depth(depth)?;
        let mut children = Vec::new();
        match (pattern, container.val) {
            (Pattern::OneOf(steps), _) => {
                for step in steps {
                    let Some(child) = self.child(container, step)? else { continue };
                    // `a.0` is an element too, and its step has to agree with that of `a[0]`.
                    let step = match (step.as_index(), child) {
                        (Some(index), Subject::Item(_)) => PathStep::Index(index),
                        _ => step.clone(),
                    };
                    children.push((step, child));
                }
            }
            (Pattern::Any, Val::List(items)) => {
                self.store.open_list(items, depth)?;
                for (index, &item) in self.store.items[items].iter().enumerate() {
                    children.push((PathStep::Index(index), Subject::Item(item)));
                }
            }
            (Pattern::Any, Val::Tuple(tuple)) => {
                let mut keys = self.store.open_tuple(tuple, depth)?;
                while let Some(key) = self.store.next_exported(&mut keys, WillRead::Everything) {
                    self.store.budget.export_bytes(self.store.key_spelling(key).len())?;
                    let step = PathStep::Key(self.store.key_text(key).into());
                    children.push((step, Subject::Key(key)));
                }
            }
            (Pattern::Any, _) => {}
        }
        // Each match keeps its own copy of the path.
        self.store.budget.export_bytes(children.len() * (depth + 1) * 2 * size_of::<PathStep>())?;
        Ok(children)
    }
}
