//! What a schema allows at a path, whichever branch the data takes.

use super::scalars::type_name;
use super::{Node, Schema};
use crate::Value;
use crate::syntax::PathStep;

/// A schema that refers to itself has no end of alternatives.
const MOST_ALTERNATIVES: usize = 256;

pub(crate) struct Field<'a> {
    pub(crate) name: &'a str,
    pub(crate) is_required: bool,
    pub(crate) outline: Outline<'a>,
}

/// The schemas that may apply to one value.
#[derive(Clone, Default)]
pub(crate) struct Outline<'a>(pub(super) Vec<Node<'a>>);

impl Schema {
    pub(crate) fn outline(&self, path: &[PathStep]) -> Outline<'_> {
        path.iter().fold(Outline(self.root().alternatives()), |outline, step| {
            let inner = outline.0.into_iter().flat_map(|node| match step {
                PathStep::Index(index) => Vec::from_iter(node.element(*index)),
                PathStep::Key(name) => Some(node.named(name))
                    .filter(|it| !it.is_empty())
                    .unwrap_or(Vec::from_iter(node.get("additionalProperties"))),
            });
            Outline(inner.flat_map(Node::alternatives).take(MOST_ALTERNATIVES).collect())
        })
    }
}

impl<'a> Node<'a> {
    /// Itself, and all that it refers to or branches into.
    pub(super) fn alternatives(self) -> Vec<Self> {
        self.with_parts(&["allOf", "anyOf", "oneOf"])
    }

    pub(super) fn with_parts(self, keywords: &[&str]) -> Vec<Self> {
        let (mut all, mut done) = (vec![self], 0);
        while let Some(&node) = all.get(done).filter(|_| done < MOST_ALTERNATIVES) {
            for part in
                node.target().into_iter().chain(keywords.iter().flat_map(|it| node.list(it)))
            {
                if !all.iter().any(|it| std::ptr::eq(it.value, part.value)) {
                    all.push(part);
                }
            }
            done += 1;
        }
        all
    }

    /// The schemas that name this key, or match it by a pattern.
    pub(super) fn named(self, key: &str) -> Vec<Self> {
        let matching = self
            .entries("patternProperties")
            .filter(|(pattern, _)| self.schema.matches(pattern, key));
        self.get("properties")
            .and_then(|it| it.get(key))
            .into_iter()
            .chain(matching.map(|(_, it)| it))
            .collect()
    }

    pub(super) fn element(self, index: usize) -> Option<Self> {
        match self.get("items").filter(|it| it.value.as_list().is_some()) {
            Some(_) => self.list("items").nth(index).or(self.get("additionalItems")),
            None => self
                .list("prefixItems")
                .nth(index)
                .or(self.get("items"))
                .or(self.get("unevaluatedItems")),
        }
    }
}

impl<'a> Outline<'a> {
    pub(crate) fn description(&self) -> Option<&'a str> {
        self.0.iter().find_map(|it| it.text("description"))
    }

    pub(crate) fn default_value(&self) -> Option<&'a Value> {
        self.0.iter().find_map(|it| it.get("default")).map(|it| it.value)
    }

    /// The values that it names, such as an enum's variants without data.
    pub(crate) fn constants(&self) -> Vec<&'a Value> {
        self.0.iter().flat_map(|it| it.constants()).filter(|it| !it.is_null()).collect()
    }

    pub(crate) fn types(&self) -> Vec<&'a str> {
        let all: indexmap::IndexSet<&str> =
            self.0.iter().flat_map(|it| it.types()).filter(|it| *it != "null").collect();
        all.into_iter().collect()
    }

    /// Its default, or else the emptiest value of its type.
    pub(crate) fn example(&self) -> Option<Value> {
        let named = self.default_value().or(self.constants().first().copied()).cloned();
        named.or_else(|| {
            Some(match *self.types().first()? {
                "boolean" => false.into(),
                "integer" | "number" => 0.into(),
                "array" => Value::List(Vec::new()),
                "object" => Value::Tuple(crate::Map::new()),
                _ => "".into(),
            })
        })
    }

    /// Such as "a string or a list".
    pub(crate) fn kind(&self) -> String {
        Vec::from_iter(self.types().into_iter().map(type_name)).join(" or ")
    }

    /// Each once. An enum's variants with data are among them.
    pub(crate) fn fields(&self) -> Vec<Field<'a>> {
        let mut fields: Vec<Field<'a>> = Vec::new();
        for (name, schema) in self.0.iter().flat_map(|it| it.entries("properties")) {
            match fields.iter_mut().find(|it| it.name == name) {
                Some(known) => known.outline.0.extend(schema.alternatives()),
                None => fields.push(Field {
                    name,
                    is_required: self.requires(name),
                    outline: Outline(schema.alternatives()),
                }),
            }
        }
        fields
    }

    /// In every branch that is a tuple.
    fn requires(&self, name: &str) -> bool {
        let is_in = |node: &Node<'_>| node.required().any(|it| it == name);
        let branches = self.0.iter().flat_map(|it| it.list("oneOf").chain(it.list("anyOf")));
        let branches: Vec<_> = branches
            .map(|it| it.with_parts(&["allOf"]))
            .filter(|it| it.iter().any(|it| it.get("properties").is_some()))
            .collect();
        let is_in_branch = |node: &Node<'_>| {
            branches.iter().flatten().any(|it| std::ptr::eq(it.value, node.value))
        };
        self.0.iter().any(|it| is_in(it) && !is_in_branch(it))
            || !branches.is_empty() && branches.iter().all(|it| it.iter().any(is_in))
    }
}
