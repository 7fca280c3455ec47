//! The type that `gcl set` gives its text: by the file on top of its `#:overlay`, unless its
//! `#:schema` asks for another.

use std::path::Path;

use crate::analysis::Analysis;
use crate::check::{JsonType, Schema, SchemaCache, SchemaSource, open};
use crate::edit::{value_in, with_text};
use crate::eval::Purpose;
use crate::syntax::{PathStep, parse_path};
use crate::{Map, Options, Result, Value, spelling, stack};

/// `None` if the file does not load in that way.
pub(super) fn type_text(
    options: &Options,
    file: &Path,
    path: &str,
    text: &str,
) -> Option<Result<Value>> {
    let schemas = SchemaCache::default();
    let load = |model: Option<&Value>| {
        let options = with_text(options, path, text, model).ok()?;
        let checked = open(&options, file, SchemaSource::Directive(&schemas), Purpose::Analysis);
        let Analysis::Loaded(load) = checked.analysis else { return None };
        Some((stack::with_room(|| value_in(load, path)), checked.schema))
    };
    let (by_file, schema) = load(None)?;
    let Some(schema) = schema else { return Some(by_file) };
    let steps = steps_in(&schema, parse_path(path).ok()?);
    if !by_file.as_ref().is_ok_and(|it| has_type(&schema, &steps, it)) {
        for model in models(&schema, &steps) {
            if let Some((Ok(value), _)) = load(Some(&model)) {
                return Some(Ok(value));
            }
        }
    }
    Some(by_file)
}

/// Turns `servers.0` into `servers[0]` where the schema has a list.
fn steps_in(schema: &Schema, mut path: Vec<PathStep>) -> Vec<PathStep> {
    for depth in 0..path.len() {
        if let PathStep::Key(key) = &path[depth]
            && let Some(index) = spelling::index(key)
            && schema.outline(&path[..depth]).types().contains(&JsonType::List)
        {
            path[depth] = PathStep::Index(index);
        }
    }
    path
}

/// The types that the schema names at `path`, also by way of its constants.
fn types_at(schema: &Schema, path: &[PathStep]) -> Vec<JsonType> {
    let outline = schema.outline(path);
    let mut types = outline.types();
    for constant in outline.constants() {
        types.push(type_of(constant));
    }
    types
}

fn type_of(value: &Value) -> JsonType {
    match value {
        Value::Null => JsonType::Null,
        Value::Bool(_) => JsonType::Bool,
        Value::Int(_) => JsonType::Int,
        Value::Float(_) => JsonType::Number,
        Value::String(_) => JsonType::String,
        Value::List(_) => JsonType::List,
        Value::Tuple(_) => JsonType::Tuple,
    }
}

/// Whether `value`, and each of its elements, is of a type that the schema names.
fn has_type(schema: &Schema, path: &[PathStep], value: &Value) -> bool {
    let is_named = |path: &[PathStep], value: &Value| {
        let types = types_at(schema, path);
        types.is_empty()
            || value.is_null()
            || types.contains(&type_of(value))
            || (value.as_i128().is_some() && types.contains(&JsonType::Number))
    };
    let mut elements = value.as_list().unwrap_or_default().iter().enumerate();
    is_named(path, value)
        && elements.all(|(index, it)| is_named(&[path, &[PathStep::Index(index)]].concat(), it))
}

/// A value of each type that the schema allows. Lists come last, since any text makes one.
fn models(schema: &Schema, path: &[PathStep]) -> Vec<Value> {
    let types = types_at(schema, path);
    let mut models = models_without_lists(&types);
    if types.contains(&JsonType::List) {
        let element_types = types_at(schema, &[path, &[PathStep::Index(0)]].concat());
        for element in models_without_lists(&element_types) {
            models.push(Value::List(vec![element]));
        }
        models.push(Value::List(Vec::new()));
    }
    models
}

/// A string comes last, for the same reason.
fn models_without_lists(types: &[JsonType]) -> Vec<Value> {
    let all = [0.into(), 0.0.into(), false.into(), Value::Tuple(Map::new()), "".into()];
    all.into_iter().filter(|it| types.contains(&type_of(it))).collect()
}
