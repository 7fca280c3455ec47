//! What a schema allows at a path, whichever branch the data takes.

use indexmap::{IndexMap, IndexSet};

use super::Schema;
use super::pattern::Matched;
use super::subschema::{JsonType, Subschema, types_in_words};
use crate::Value;
use crate::arena::Id;
use crate::error::{code, listing};
use crate::syntax::PathStep;

pub(crate) struct Field<'a> {
    pub(crate) name: &'a str,
    /// Whether every form of the tuple needs it.
    pub(crate) is_required: bool,
    pub(crate) outline: Outline<'a>,
}

/// The schemas that may apply to one value.
#[derive(Clone, Default)]
pub(crate) struct Outline<'a> {
    /// `None` for the outline that is empty.
    schema: Option<&'a Schema>,
    /// Those that name the value.
    pub(super) roots: Vec<Id<Subschema>>,
    /// The roots, and all that they refer to or branch into.
    parts: Vec<&'a Subschema>,
}

impl Schema {
    pub(crate) fn outline(&self, path: &[PathStep]) -> Outline<'_> {
        let mut outline = self.outline_of([self.root()]);
        for step in path {
            let mut inner = Vec::new();
            for part in outline.parts {
                match step {
                    PathStep::Index(index) => {
                        inner.extend(part.element(*index).or(part.list.unevaluated))
                    }
                    PathStep::Key(name) => inner.extend(self.schemas_for_key(part, name)),
                }
            }
            outline = self.outline_of(inner);
        }
        outline
    }

    pub(super) fn outline_of(&self, roots: impl IntoIterator<Item = Id<Subschema>>) -> Outline<'_> {
        let roots = Vec::from_iter(roots);
        let parts = self.reachable(&roots, |it| [&it.all_of[..], &it.any_of, &it.one_of].concat());
        Outline { schema: Some(self), roots, parts }
    }

    /// `roots`, with all that they refer to and that `inner` gives, at any depth and each once.
    pub(super) fn reachable(
        &self,
        roots: &[Id<Subschema>],
        inner: impl Fn(&Subschema) -> Vec<Id<Subschema>>,
    ) -> Vec<&Subschema> {
        let mut ids: IndexSet<_> = roots.iter().copied().collect();
        let mut parts = Vec::new();
        while let Some(&id) = ids.get_index(parts.len()) {
            parts.push(&self[id]);
            ids.extend(self[id].targets());
            ids.extend(inner(&self[id]));
        }
        parts
    }

    /// All that holds wherever `schema` does.
    pub(super) fn conjuncts(&self, schema: Id<Subschema>) -> Vec<&Subschema> {
        self.reachable(&[schema], |it| it.all_of.clone())
    }

    /// The keys that `schema` requires, whichever of its branches is taken.
    pub(super) fn required_by(&self, schema: Id<Subschema>) -> IndexSet<&str> {
        let parts = self.conjuncts(schema).into_iter();
        parts.flat_map(|it| &it.tuple.required).map(String::as_str).collect()
    }

    /// Whether `schema` wants a certain value under `key`, or in the list there.
    pub(super) fn looks_for_value(&self, schema: Id<Subschema>, key: &str) -> bool {
        let of_key = self.conjuncts(schema).into_iter().filter_map(|it| it.property(key));
        let mut parts = of_key.flat_map(|it| self.conjuncts(it));
        parts.any(|it| it.constants.is_some() || it.list.contains.is_some())
    }

    /// The keys that `schema` names, and the other of `both` does not.
    pub(super) fn own_keys(&self, schema: Id<Subschema>, both: [Id<Subschema>; 2]) -> Vec<&str> {
        let others = self.conjuncts(if both[0] == schema { both[1] } else { both[0] });
        let names = self.conjuncts(schema).into_iter().flat_map(Subschema::properties);
        let mut names: Vec<&str> = names.map(|(name, _)| name).collect();
        names.retain(|name| others.iter().all(|it| it.property(name).is_none()));
        names
    }

    /// What `schema` takes, for a message: "a string", "'none'", "a tuple with `url`".
    pub(super) fn in_words(&self, schema: Id<Subschema>) -> String {
        let parts = self.conjuncts(schema);
        if let Some(constants) = parts.iter().find_map(|it| it.constants.as_ref()) {
            return listing(constants.iter().map(Value::to_string), " or ");
        }
        if let Some(pattern) = parts.iter().find_map(|it| it.pattern) {
            return format!("a string that matches {}", code(&self.patterns[pattern].source));
        }
        let mut keys = IndexSet::new();
        for (name, inner) in parts.iter().flat_map(|it| it.properties()) {
            if let Some([only]) = self[inner].constants.as_deref() {
                keys.insert(code(&format!("{name} = {only}")));
            }
        }
        if keys.is_empty() {
            keys.extend(self.required_by(schema).into_iter().map(code));
        }
        if !keys.is_empty() {
            return format!("a tuple with {}", listing(keys.into_iter(), " and "));
        }
        if let Some(title) = parts.iter().find_map(|it| it.title.as_ref()) {
            return code(title);
        }
        let kind = match parts.iter().find(|it| !it.types.is_empty()) {
            Some(typed) => types_in_words(&typed.types),
            None => "a value".into(),
        };
        format!("{kind} as at {}", code(&self[schema].pointer))
    }

    pub(super) fn schemas_for_key(&self, rules: &Subschema, name: &str) -> Vec<Id<Subschema>> {
        let mut schemas = Vec::from_iter(rules.property(name));
        for &(pattern, schema) in &rules.tuple.by_pattern {
            if self.patterns[pattern].test(name) == Matched::Yes {
                schemas.push(schema);
            }
        }
        if schemas.is_empty() {
            schemas.extend(rules.tuple.others);
        }
        schemas
    }
}

impl<'a> Outline<'a> {
    pub(super) fn parts(&self) -> &[&'a Subschema] {
        &self.parts
    }

    /// Whether the schema says nothing at all of the value.
    pub(crate) fn is_empty(&self) -> bool {
        self.parts.is_empty()
    }

    pub(crate) fn description(&self) -> Option<&'a str> {
        self.parts.iter().find_map(|it| it.description.as_deref())
    }

    pub(crate) fn default_value(&self) -> Option<&'a Value> {
        self.parts.iter().find_map(|it| it.default.as_ref())
    }

    /// The values that it names, such as an enum's variants without data.
    pub(crate) fn constants(&self) -> Vec<&'a Value> {
        let all = self.parts.iter().flat_map(|it| it.constants.iter().flatten());
        let distinct: IndexSet<&Value> = all.filter(|it| !it.is_null()).collect();
        distinct.into_iter().collect()
    }

    /// All but `null`.
    pub(crate) fn types(&self) -> Vec<JsonType> {
        let all = self.parts.iter().flat_map(|it| &it.types).copied();
        let distinct: IndexSet<JsonType> = all.filter(|it| *it != JsonType::Null).collect();
        distinct.into_iter().collect()
    }

    /// Its default, or else [`emptiest`](Self::emptiest).
    pub(crate) fn example(&self) -> Option<Value> {
        self.default_value().cloned().or_else(|| self.emptiest())
    }

    /// Its first constant, or else the emptiest value of its type.
    pub(super) fn emptiest(&self) -> Option<Value> {
        if let Some(&first) = self.constants().first() {
            return Some(first.clone());
        }
        Some(match self.types().first()? {
            JsonType::Bool => false.into(),
            JsonType::Int | JsonType::Number => 0.into(),
            JsonType::List => Value::List(Vec::new()),
            JsonType::Tuple => Value::Tuple(crate::Map::new()),
            JsonType::String | JsonType::Null => "".into(),
        })
    }

    /// Such as "a string or a list".
    pub(crate) fn kind(&self) -> String {
        types_in_words(&self.types())
    }

    /// Each once. An enum's variants with data are among them.
    pub(crate) fn fields(&self) -> Vec<Field<'a>> {
        let Some(schema) = self.schema else { return Vec::new() };
        let mut roots_by_name: IndexMap<&str, Vec<Id<Subschema>>> = IndexMap::new();
        for part in &self.parts {
            for (name, inner) in part.properties() {
                roots_by_name.entry(name).or_default().push(inner);
            }
        }
        for name in self.parts.iter().flat_map(|it| &it.tuple.required) {
            roots_by_name.entry(name).or_default();
        }
        let required = self.always_required(schema);
        let mut fields = Vec::new();
        for (name, roots) in roots_by_name {
            let is_required = required.contains(name);
            fields.push(Field { name, is_required, outline: schema.outline_of(roots) });
        }
        fields
    }

    /// The keys that it needs in any case, or in each of its branches that is a tuple.
    fn always_required(&self, schema: &'a Schema) -> IndexSet<&'a str> {
        let mut required = IndexSet::new();
        for part in schema.reachable(&self.roots, |it| it.all_of.clone()) {
            required.extend(part.tuple.required.iter().map(String::as_str));
            for branches in [&part.one_of, &part.any_of] {
                let tuples = branches.iter().filter(|&&it| schema.may_be_tuple(it));
                let each = tuples.map(|&it| schema.required_by(it));
                required.extend(each.reduce(|all, next| &all & &next).unwrap_or_default());
            }
        }
        required
    }
}

impl Schema {
    pub(super) fn may_be_tuple(&self, schema: Id<Subschema>) -> bool {
        self.conjuncts(schema).iter().all(|it| {
            let has_type = it.types.is_empty() || it.types.contains(&JsonType::Tuple);
            has_type && it.constants.is_none() && !it.allows_nothing
        })
    }
}
