//! Reads the keywords of one object.
//!
//! A keyword counts in every draft, also in those before it was added or after it was replaced,
//! since its author has plainly meant it. One whose value has the wrong form is noted as unchecked.

use indexmap::IndexMap;
use referencing::Draft;

use super::files::named_draft;
use super::graph::{GraphBuilder, Source};
use crate::Value;
use crate::arena::Id;
use crate::check::schema::numbers::{normalized, number_of};
use crate::check::schema::subschema::{
    Anchor, Bound, Condition, Contains, Count, Dependent, JsonType, Subschema,
};
use crate::error::code;

/// The keywords that have a meaning only together, or that another may replace.
#[derive(Default)]
struct Pending {
    items: Option<Id<Subschema>>,
    item_list: Option<Vec<Id<Subschema>>>,
    additional_items: Option<Id<Subschema>>,
    contains: Option<Id<Subschema>>,
    least_contained: Option<usize>,
    most_contained: Option<usize>,
    test: Option<Id<Subschema>>,
    then: Option<Id<Subschema>>,
    otherwise: Option<Id<Subschema>>,
}

struct KeywordReader<'a, 'd> {
    graph: &'a mut GraphBuilder<'d>,
    source: &'a Source<'d>,
    rules: Subschema,
    pending: Pending,
}

impl<'d> GraphBuilder<'d> {
    pub(super) fn read_keywords(&mut self, source: &Source<'d>) -> Subschema {
        let mut rules = Subschema { pointer: source.pointer.clone(), ..Subschema::default() };
        let Value::Tuple(object) = source.value else {
            rules.allows_nothing = *source.value == Value::Bool(false);
            return rules;
        };
        read_annotations(source.value, &mut rules);
        let mut reader = KeywordReader { graph: self, source, rules, pending: Pending::default() };
        // Up to draft 7, a `$ref` stands for the whole object.
        let has_only_reference = source.draft <= Draft::Draft7 && object.contains_key("$ref");
        for (keyword, value) in object {
            if (keyword == "$ref" || !has_only_reference) && reader.read(keyword, value).is_none() {
                let place = code(&format!("{}/{keyword}", source.pointer));
                reader
                    .rules
                    .unchecked
                    .push(format!("the schema's {place} has no form that is known"));
            }
        }
        reader.finish()
    }
}

fn read_annotations(object: &Value, rules: &mut Subschema) {
    let text = |keyword: &str| object[keyword].as_str().map(String::from);
    rules.title = text("title");
    rules.description = text("description");
    rules.default = object.as_tuple().and_then(|it| it.get("default")).cloned();
    rules.is_deprecated = object["deprecated"] == Value::Bool(true);
    rules.deprecation = text("deprecationMessage");
}

impl<'d> KeywordReader<'_, 'd> {
    /// `None` if `value` has the wrong form for `keyword`.
    fn read(&mut self, keyword: &str, value: &'d Value) -> Option<()> {
        match keyword {
            "$schema" => _ = named_draft(self.source.value)?,
            "$ref" => self.reference(value, None)?,
            "$recursiveRef" => self.reference(value, Some(Anchor::Recursive))?,
            "$dynamicRef" => {
                let name = value.as_str()?.split_once('#').map(|(_, name)| name.to_owned());
                self.reference(value, name.map(Anchor::Named))?;
            }
            "allOf" => self.rules.all_of = self.schemas(keyword, value)?,
            "anyOf" => {
                self.rules.any_of = self.schemas(keyword, value).filter(|it| !it.is_empty())?
            }
            "oneOf" => {
                self.rules.one_of = self.schemas(keyword, value).filter(|it| !it.is_empty())?
            }
            "not" => self.rules.not = Some(self.schema(keyword)?),
            "if" => self.pending.test = Some(self.schema(keyword)?),
            "then" => self.pending.then = Some(self.schema(keyword)?),
            "else" => self.pending.otherwise = Some(self.schema(keyword)?),

            "type" => self.rules.types = types(value)?,
            "const" => self.allow_only(std::slice::from_ref(value)),
            "enum" => self.allow_only(value.as_list()?),
            "format" => self.rules.format = Some(value.as_str()?.into()),
            "minimum" => self.bound(value, Bound::AtLeast, "exclusiveMinimum", Bound::MoreThan)?,
            "maximum" => self.bound(value, Bound::AtMost, "exclusiveMaximum", Bound::LessThan)?,
            "exclusiveMinimum" | "exclusiveMaximum" if value.as_bool().is_some() => {}
            "exclusiveMinimum" => self.rules.bounds.push((Bound::MoreThan, number_of(value)?)),
            "exclusiveMaximum" => self.rules.bounds.push((Bound::LessThan, number_of(value)?)),
            "multipleOf" => {
                self.rules.multiple_of = Some(number_of(value).filter(|it| it.to_f64() > 0.0)?);
            }
            "minLength" => self.rules.length.least = count(value)?,
            "maxLength" => self.rules.length.most = Some(count(value)?),
            "pattern" => self.rules.pattern = Some(self.graph.add_pattern(value.as_str()?)),
            _ => {
                self.read_for_list(keyword, value)?;
                self.read_for_tuple(keyword, value)?;
            }
        }
        Some(())
    }

    fn read_for_list(&mut self, keyword: &str, value: &Value) -> Option<()> {
        match keyword {
            "minItems" => self.rules.list.count.least = count(value)?,
            "maxItems" => self.rules.list.count.most = Some(count(value)?),
            "prefixItems" => self.rules.list.first = self.schemas(keyword, value)?,
            "items" if value.as_list().is_some() => {
                self.pending.item_list = Some(self.schemas(keyword, value)?);
            }
            "items" => self.pending.items = Some(self.schema(keyword)?),
            "additionalItems" => self.pending.additional_items = Some(self.schema(keyword)?),
            "unevaluatedItems" => self.rules.list.unevaluated = Some(self.schema(keyword)?),
            "contains" => self.pending.contains = Some(self.schema(keyword)?),
            "minContains" => self.pending.least_contained = Some(count(value)?),
            "maxContains" => self.pending.most_contained = Some(count(value)?),
            "uniqueItems" => self.rules.list.is_set = value.as_bool()?,
            _ => {}
        }
        Some(())
    }

    fn read_for_tuple(&mut self, keyword: &str, value: &'d Value) -> Option<()> {
        match keyword {
            "minProperties" => self.rules.tuple.count.least = count(value)?,
            "maxProperties" => self.rules.tuple.count.most = Some(count(value)?),
            "required" => self.rules.tuple.required = names(value)?,
            "additionalProperties" => self.rules.tuple.others = Some(self.schema(keyword)?),
            "unevaluatedProperties" => self.rules.tuple.unevaluated = Some(self.schema(keyword)?),
            "propertyNames" => self.rules.tuple.names = Some(self.schema(keyword)?),
            "properties" | "patternProperties" | "dependencies" | "dependentRequired"
            | "dependentSchemas" => {
                if keyword == "properties" {
                    self.rules.tuple.properties = Some(IndexMap::new());
                }
                // One wrong entry does not keep the others from being checked.
                let mut are_all_right = true;
                for (name, inner) in value.as_tuple()? {
                    are_all_right &= self.read_entry(keyword, name, inner).is_some();
                }
                return are_all_right.then_some(());
            }
            _ => {}
        }
        Some(())
    }

    fn read_entry(&mut self, keyword: &str, name: &'d str, value: &Value) -> Option<()> {
        let schema = self.graph.add_inner(self.source, &[keyword, name]);
        let rules = &mut self.rules.tuple;
        match (keyword, schema) {
            ("properties", _) => _ = rules.properties.as_mut()?.insert(name.into(), schema?),
            ("patternProperties", _) => {
                rules.by_pattern.push((self.graph.add_pattern(name), schema?))
            }
            (_, Some(schema)) => rules.dependents.push((name.into(), Dependent::Schema(schema))),
            (_, None) => rules.dependents.push((name.into(), Dependent::Keys(names(value)?))),
        }
        Some(())
    }

    fn schema(&mut self, keyword: &str) -> Option<Id<Subschema>> {
        self.graph.add_inner(self.source, &[keyword])
    }

    fn schemas(&mut self, keyword: &str, value: &Value) -> Option<Vec<Id<Subschema>>> {
        let mut schemas = Vec::new();
        for index in 0..value.as_list()?.len() {
            schemas.push(self.graph.add_inner(self.source, &[keyword, &index.to_string()])?);
        }
        Some(schemas)
    }

    fn reference(&mut self, value: &Value, anchor: Option<Anchor>) -> Option<()> {
        let reference = self.graph.add_reference(self.source, value.as_str()?, anchor);
        self.rules.references.push(reference);
        Some(())
    }

    fn allow_only(&mut self, values: &[Value]) {
        let mut allowed = values.to_vec();
        if let Some(earlier) = &self.rules.constants {
            allowed.retain(|value| earlier.iter().any(|it| normalized(it) == normalized(value)));
        }
        self.rules.constants = Some(allowed);
    }

    /// In draft 4, a `true` under the keyword `switch` makes the bound `strict`.
    fn bound(&mut self, value: &Value, usual: Bound, switch: &str, strict: Bound) -> Option<()> {
        let bound = if self.source.value[switch] == Value::Bool(true) { strict } else { usual };
        self.rules.bounds.push((bound, number_of(value)?));
        Some(())
    }

    fn finish(self) -> Subschema {
        let Self { mut rules, pending, source, .. } = self;
        match pending.item_list {
            Some(first) => {
                (rules.list.first, rules.list.others) = (first, pending.additional_items)
            }
            None => rules.list.others = pending.items,
        }
        if let Some(wanted) = pending.contains {
            let least = pending.least_contained.unwrap_or(1);
            let count = Count { least, most: pending.most_contained };
            let evaluates = source.draft >= Draft::Draft202012;
            rules.list.contains = Some(Contains { wanted, count, evaluates });
        }
        if let Some(test) = pending.test {
            rules.condition =
                Some(Condition { test, then: pending.then, otherwise: pending.otherwise });
        }
        rules
    }
}

fn count(value: &Value) -> Option<usize> {
    match normalized(value) {
        Value::Int(count) if count >= 0 => Some(count.try_into().unwrap_or(usize::MAX)),
        _ => None,
    }
}

fn names(value: &Value) -> Option<Vec<String>> {
    value.as_list()?.iter().map(|name| name.as_str().map(String::from)).collect()
}

fn types(value: &Value) -> Option<Vec<JsonType>> {
    let names = value.as_list().filter(|it| !it.is_empty()).unwrap_or(std::slice::from_ref(value));
    names.iter().map(|name| JsonType::named(name.as_str()?)).collect()
}
