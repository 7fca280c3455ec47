//! A first file for a schema.

use super::outline::{Field, Outline};
use super::{Node, Schema};
use crate::ser::layout::LocalStyle;
use crate::{Value, spelling};

/// Deeper tuples are left for the user, which also ends a type that holds itself.
const DEEPEST: usize = 4;
const MOST_LINES: usize = 2_000;

/// `directive` is the path by which the file is to name the schema.
pub(crate) fn starter(schema: &Schema, directive: &str) -> String {
    let outline = schema.outline(&[]);
    let mut lines = vec![format!("#:schema {directive}")];
    lines.extend(outline.description().map(|it| comment(it, "#")).into_iter().flatten());
    lines.push(String::new());
    lines.extend(members(&outline, 0));
    lines.pop_if(|it| it.is_empty());
    lines.into_iter().map(|line| line.trim_end().to_owned() + "\n").collect()
}

fn comment(text: &str, mark: &str) -> Vec<String> {
    text.split(['\n', '\r'])
        .map(|line| format!("{mark} {}", crate::error::printable(line, usize::MAX)))
        .collect()
}

fn members(outline: &Outline<'_>, depth: usize) -> Vec<String> {
    let mut lines = Vec::new();
    for field in outline.fields() {
        if lines.len() > MOST_LINES {
            break;
        }
        if !lines.is_empty() && (depth == 0 || field.outline.description().is_some()) {
            lines.push(String::new());
        }
        let mark = if field.is_required { "#." } else { "#" };
        lines.extend(field.outline.description().map(|it| comment(it, mark)).into_iter().flatten());
        let member = member(&field, depth);
        lines.extend(
            member
                .into_iter()
                .map(|line| if field.is_required { line } else { format!("# {line}") }),
        );
    }
    lines
}

fn member(field: &Field<'_>, depth: usize) -> Vec<String> {
    let (key, outline) = (spelling::key(field.name), &field.outline);
    let default = outline.default_value().filter(|it| !it.is_null());
    // Below an optional key, a large schema would fill pages that no one asked for.
    let is_struct = outline.types() == ["object"]
        && !outline.fields().is_empty()
        && (field.is_required || depth == 0);
    match default {
        Some(default) => vec![format!("{key} = {};", literal(default))],
        None if is_struct && depth < DEEPEST && !is_enum(outline) => {
            let inside = members(outline, depth + 1).into_iter().map(|line| format!("  {line}"));
            [format!("{key} = {{")].into_iter().chain(inside).chain(["};".into()]).collect()
        }
        None if field.is_required => {
            vec![format!("{};", format!("{key} : required {}", type_of(outline)).trim_end())]
        }
        None => vec![format!("{key} = {};", literal(&example(outline)))],
    }
}

fn literal(value: &Value) -> String {
    LocalStyle::default().write_on_one_line(value)
}

fn is_enum(outline: &Outline<'_>) -> bool {
    outline.0.iter().any(|it| it.list("oneOf").count() > 1 && it.get("properties").is_none())
}

/// Nothing where GCL has no type that says the same.
fn type_of(outline: &Outline<'_>) -> String {
    let constants = outline.constants();
    if constants.len() > 1 && outline.types().len() <= 1 {
        return Vec::from_iter(constants.iter().map(|it| literal(it))).join(" | ");
    }
    let format = outline.0.iter().find_map(|it: &Node<'_>| it.text("format")).unwrap_or_default();
    let name = |json| match json {
        "integer"
            if ["8", "16", "32", "64"]
                .contains(&format.trim_start_matches('u').trim_start_matches("int")) =>
        {
            format
        }
        "integer" => "int",
        "number" => "float",
        "boolean" => "bool",
        "array" => "[]",
        "object" => "{}",
        other => other,
    };
    Vec::from_iter(outline.types().into_iter().map(name)).join(" | ")
}

fn example(outline: &Outline<'_>) -> Value {
    if let Some(&first) = outline.constants().first() {
        return first.clone();
    }
    match outline.types().first() {
        _ if outline.default_value().is_some() => Value::Null,
        Some(&"string") => "".into(),
        Some(&"integer" | &"number") => 0.into(),
        Some(&"boolean") => false.into(),
        Some(&"array") => Value::List(Vec::new()),
        Some(&"object") => Value::Tuple(crate::Map::new()),
        _ => Value::Null,
    }
}
