//! Which keys a schema knows by name, under any condition and in any branch.

use super::subschema::{Dependent, Subschema};
use super::{Outline, Schema};
use crate::Value;
use crate::arena::Id;

/// One of the schemas that may apply to a value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct SchemaPart(Id<Subschema>);

impl Schema {
    pub(crate) fn whole(&self) -> SchemaPart {
        SchemaPart(self.root())
    }

    pub(crate) fn outline_of_parts(&self, parts: &[SchemaPart]) -> Outline<'_> {
        self.outline_of(parts.iter().map(|part| part.0))
    }

    pub(crate) fn names_key(&self, part: SchemaPart, name: &str) -> bool {
        self.reachable(&[part.0], for_same_value).into_iter().any(|it| self.lists(it, name))
    }

    /// Whether a `const` or an `enum` has a tuple with this key, at any depth.
    pub(crate) fn has_constant_with_key(&self, part: SchemaPart, name: &str) -> bool {
        let all = self.reachable(&[part.0], for_same_value);
        let mut pending: Vec<&Value> = all.iter().flat_map(|it| &it.constants).flatten().collect();
        while let Some(value) = pending.pop() {
            match value {
                Value::Tuple(map) if map.contains_key(name) => return true,
                Value::Tuple(map) => pending.extend(map.values()),
                Value::List(elements) => pending.extend(elements),
                _ => {}
            }
        }
        false
    }

    pub(crate) fn names_key_at_any_depth(&self, part: SchemaPart, name: &str) -> bool {
        let inner =
            |it: &Subschema| [for_same_value(it), for_any_key(it), for_elements(it)].concat();
        self.reachable(&[part.0], inner).into_iter().any(|it| self.lists(it, name))
    }

    /// What may apply to the value of this key. `None` stands for any key.
    pub(crate) fn for_key(&self, part: SchemaPart, name: Option<&str>) -> Vec<SchemaPart> {
        self.inside(part, |rules| match name {
            Some(name) => {
                let named = self.schemas_for_key(rules, name);
                if named.is_empty() { Vec::from_iter(rules.tuple.unevaluated) } else { named }
            }
            None => for_any_key(rules),
        })
    }

    pub(crate) fn for_elements(&self, part: SchemaPart) -> Vec<SchemaPart> {
        self.inside(part, for_elements)
    }

    fn inside(
        &self,
        part: SchemaPart,
        inner: impl Fn(&Subschema) -> Vec<Id<Subschema>>,
    ) -> Vec<SchemaPart> {
        let all = self.reachable(&[part.0], for_same_value);
        all.into_iter().flat_map(inner).map(SchemaPart).collect()
    }

    /// Whether `rules` itself has `name` as the name of a key.
    fn lists(&self, rules: &Subschema, name: &str) -> bool {
        let is_among = |names: &[String]| names.iter().any(|it| it == name);
        let is_dependent = rules.tuple.dependents.iter().any(|(key, dependent)| {
            key == name || matches!(dependent, Dependent::Keys(keys) if is_among(keys))
        });
        let is_allowed_name = rules.tuple.names.is_some_and(|names| {
            self.outline_of([names]).constants().iter().any(|it| it.as_str() == Some(name))
        });
        rules.property(name).is_some()
            || is_among(&rules.tuple.required)
            || is_dependent
            || is_allowed_name
    }
}

fn for_same_value(rules: &Subschema) -> Vec<Id<Subschema>> {
    let mut inner = [&rules.all_of[..], &rules.any_of, &rules.one_of].concat();
    inner.extend(rules.not);
    if let Some(condition) = rules.condition {
        inner.push(condition.test);
        inner.extend(condition.then);
        inner.extend(condition.otherwise);
    }
    for (_, dependent) in &rules.tuple.dependents {
        if let Dependent::Schema(schema) = dependent {
            inner.push(*schema);
        }
    }
    inner
}

fn for_any_key(rules: &Subschema) -> Vec<Id<Subschema>> {
    let mut inner: Vec<_> = rules.properties().map(|(_, schema)| schema).collect();
    inner.extend(rules.tuple.by_pattern.iter().map(|&(_, schema)| schema));
    inner.extend(rules.tuple.others);
    inner.extend(rules.tuple.unevaluated);
    inner
}

fn for_elements(rules: &Subschema) -> Vec<Id<Subschema>> {
    let mut inner = rules.list.first.clone();
    inner.extend(rules.list.others);
    inner.extend(rules.list.unevaluated);
    inner.extend(rules.list.contains.map(|contains| contains.wanted));
    inner
}
