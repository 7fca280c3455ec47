//! A first file for a schema. It has what is required, and the rest in comments.

use indexmap::IndexSet;

use super::Schema;
use super::outline::{Field, Outline};
use super::subschema::{JsonType, Subschema};
use crate::arena::Id;
use crate::error::{code, listing, printable};
use crate::ser::layout::{self, LocalStyle};
use crate::{Value, spelling};

/// Deeper tuples are left for the user, which also ends a type that holds itself.
const DEEPEST: usize = 4;
/// After this many lines, optional keys are only counted.
const MOST_LINES: usize = 2_000;
const INDENT: &str = "  ";

struct Starter<'a> {
    schema: &'a Schema,
    text: String,
    lines: usize,
    /// What each line starts with: its indent, and a `#` inside an optional key.
    margin: String,
    /// Whether anything stands since the last opening bracket.
    has_sibling: bool,
}

/// `directive` is the path by which the file is to name the schema.
pub(crate) fn starter(schema: &Schema, directive: &str) -> String {
    let mut starter = Starter {
        schema,
        text: String::new(),
        lines: 0,
        margin: String::new(),
        has_sibling: false,
    };
    let outline = schema.outline(&[]);
    starter.line(&format!("#:schema {directive}"));
    starter.comment("#", outline.description().unwrap_or_default());
    starter.line("");
    let types = outline.types();
    if types.is_empty() && outline.constants().is_empty() || types.contains(&JsonType::Tuple) {
        starter.members(&outline, 0);
    } else if types.first() == Some(&JsonType::List) {
        starter.root_list(&outline);
    } else {
        starter.line(&layout::expression_as_file(literal(&outline.example().unwrap_or_default())));
    }
    // A long default is written on one line, and the formatter knows where to break it.
    crate::format(&starter.text).unwrap_or(starter.text)
}

impl<'a> Starter<'a> {
    fn line(&mut self, text: &str) {
        self.text.push_str(format!("{}{text}", self.margin).trim_end());
        self.text.push('\n');
        self.lines += 1;
    }

    /// Writes `text` after `mark`, wrapped between words.
    fn comment(&mut self, mark: &str, text: &str) {
        for paragraph in text.trim().lines() {
            let paragraph = printable(paragraph, usize::MAX);
            let mut line = mark.to_owned();
            for word in paragraph.split(' ') {
                let width = self.margin.len() + layout::width(&line) + 1 + layout::width(word);
                if !layout::fits(width) && line != mark {
                    self.line(&line);
                    line = mark.to_owned();
                }
                line.push(' ');
                line.push_str(word);
            }
            self.line(&line);
        }
    }

    /// Runs `write` with `more` added to the margin.
    fn inside(&mut self, more: &str, write: impl FnOnce(&mut Self)) {
        let outer = self.margin.len();
        self.margin.push_str(more);
        write(self);
        self.margin.truncate(outer);
    }

    fn tuple(&mut self, (open, close): (&str, &str), outline: &Outline<'a>, depth: usize) {
        self.line(open);
        self.has_sibling = false;
        self.inside(INDENT, |starter| starter.members(outline, depth + 1));
        self.line(close);
    }

    fn root_list(&mut self, outline: &Outline<'a>) {
        let least = outline.parts().iter().map(|it| it.list.count.least).max().unwrap_or(0);
        self.line("[");
        for index in 0..least.clamp(1, MOST_LINES) {
            let element =
                self.schema.outline_of(outline.parts().iter().filter_map(|it| it.element(index)));
            let margin = if index < least { INDENT.into() } else { format!("{INDENT}# ") };
            self.inside(&margin, |starter| {
                starter.comment("#", element.description().unwrap_or_default());
                if is_struct(&element) {
                    starter.tuple(("{", "},"), &element, 0);
                } else {
                    starter.line(&format!("{},", literal(&element.example().unwrap_or_default())));
                }
            });
        }
        self.line("]");
    }

    fn members(&mut self, outline: &Outline<'a>, depth: usize) {
        let form = self.first_form(outline);
        let needed: IndexSet<&str> =
            form.iter().flat_map(|it| &it.tuple.required).map(String::as_str).collect();
        let mut left_out = 0;
        for mut field in outline.fields() {
            let is_needed = needed.contains(field.name);
            if !is_needed && self.lines > MOST_LINES {
                left_out += 1;
                continue;
            }
            if self.has_sibling && (depth == 0 || field.outline.description().is_some()) {
                self.line("");
            }
            self.comment(
                if is_needed { "#." } else { "#" },
                field.outline.description().unwrap_or_default(),
            );
            if !is_needed {
                self.inside("# ", |starter| starter.optional(&field, depth));
            } else {
                if !field.is_required {
                    self.name_other_forms(outline, &needed);
                }
                // Of a tag, only this form's value goes with this form's keys.
                let own: Vec<_> = form.iter().filter_map(|it| it.property(field.name)).collect();
                if !own.is_empty() {
                    let all_values = field.outline.constants();
                    field.outline = self.schema.outline_of(own);
                    if all_values.len() > field.outline.constants().len() {
                        let values = listing(all_values.into_iter().map(literal), ", ");
                        self.comment("#.", &format!("The other keys depend on this: {values}."));
                    }
                }
                self.required(&field, depth);
            }
            self.has_sibling = true;
        }
        if left_out > 0 {
            self.line("");
            self.line(&format!("# The schema has {left_out} more optional keys here."));
        }
    }

    /// What holds for a tuple that takes the first way through each `oneOf` and `anyOf`.
    fn first_form(&self, outline: &Outline<'a>) -> Vec<&'a Subschema> {
        let schema = self.schema;
        schema.reachable(&outline.roots, |part| {
            let mut inner: Vec<Id<Subschema>> = part.all_of.clone();
            for branches in [&part.one_of, &part.any_of] {
                inner.extend(branches.iter().find(|&&it| schema.may_be_tuple(it)));
            }
            inner
        })
    }

    fn name_other_forms(&mut self, outline: &Outline<'a>, needed: &IndexSet<&str>) {
        let required = outline.parts().iter().flat_map(|it| &it.tuple.required);
        let others: IndexSet<&str> =
            required.map(String::as_str).filter(|it| !needed.contains(it)).collect();
        if !others.is_empty() {
            let names = listing(others.into_iter().map(code), ", ");
            self.comment(
                "#.",
                &format!("Another form of this tuple goes without it, and has one of {names}."),
            );
        }
    }

    fn required(&mut self, field: &Field<'a>, depth: usize) {
        let (key, outline) = (spelling::key(field.name), &field.outline);
        // Some schemas have a default that they would refuse.
        let is_admitted = |value| outline.roots.iter().all(|&it| self.schema.admits(it, value));
        if let Some(default) = outline.default_value().filter(|it| !it.is_null() && is_admitted(it))
        {
            self.line(&format!("{key} = {};", literal(default)));
        } else if let ([only], true) = (&outline.constants()[..], has_only_constants(outline)) {
            self.line(&format!("{key} = {};", literal(only)));
        } else if is_struct(outline) && !is_enum(outline) && depth < DEEPEST {
            self.tuple((&format!("{key} = {{"), "};"), outline, depth);
        } else {
            self.name_inner_keys(outline);
            let declaration = format!("{key} : required {}", self.type_of(outline));
            self.line(&format!("{};", declaration.trim_end()));
        }
    }

    /// For a key that is only declared: what its tuple, or each of its elements, has to have.
    fn name_inner_keys(&mut self, outline: &Outline<'a>) {
        let element = self.schema.outline_of(outline.parts().iter().filter_map(|it| it.element(0)));
        for (subject, tuple) in [("It", outline), ("Each element", &element)] {
            let form = self.first_form(tuple);
            let keys: IndexSet<&String> = form.iter().flat_map(|it| &it.tuple.required).collect();
            if !keys.is_empty() {
                let keys = listing(keys.into_iter().map(|it| code(it)), ", ");
                let forms = if is_enum(tuple) { ", in the first of its forms" } else { "" };
                self.comment("#.", &format!("{subject} needs {keys}{forms}."));
            }
        }
    }

    fn optional(&mut self, field: &Field<'a>, depth: usize) {
        let (key, outline) = (spelling::key(field.name), &field.outline);
        let value = match outline.default_value() {
            Some(default) if !default.is_null() => default.clone(),
            // Further down, a large schema would fill pages that no one asked for.
            _ if depth == 0 && is_struct(outline) && !is_enum(outline) => {
                return self.tuple((&format!("{key} = {{"), "};"), outline, depth);
            }
            Some(_) if outline.constants().is_empty() => Value::Null,
            _ => outline.emptiest().unwrap_or_default(),
        };
        self.line(&format!("{key} = {};", literal(&value)));
    }

    /// A GCL type that takes all that the schema does. It is empty where there is none.
    fn type_of(&self, outline: &Outline<'_>) -> String {
        let constants = outline.constants();
        let mut members: Vec<String> = if has_only_constants(outline) {
            constants.iter().map(|it| literal(it)).collect()
        } else if constants.is_empty() || outline.types().len() == 1 {
            let format = outline.parts().iter().find_map(|it| it.format.as_deref());
            outline.types().into_iter().map(|it| type_name(it, format).into()).collect()
        } else {
            Vec::new()
        };
        // A key with the name of a type would hide that type.
        let hides_type =
            |part: &Subschema| members.iter().any(|name| part.property(name).is_some());
        if self.schema.subschemas[self.schema.subschemas.all()].iter().any(hides_type) {
            return String::new();
        }
        if !members.is_empty()
            && outline.parts().iter().any(|it| it.types.contains(&JsonType::Null))
        {
            members.push("null".into());
        }
        members.join(" | ")
    }
}

fn literal(value: &Value) -> String {
    LocalStyle::default().write_on_one_line(value)
}

fn is_struct(outline: &Outline<'_>) -> bool {
    matches!(outline.types()[..], [JsonType::Tuple] | []) && !outline.fields().is_empty()
}

fn is_enum(outline: &Outline<'_>) -> bool {
    outline.parts().iter().any(|it| it.one_of.len() > 1 && it.tuple.properties.is_none())
}

/// Whether it takes nothing but some scalars that it names.
fn has_only_constants(outline: &Outline<'_>) -> bool {
    let is_open = |part: &Subschema| {
        let stands_alone = part.references.is_empty()
            && part.all_of.is_empty()
            && part.any_of.is_empty()
            && part.one_of.is_empty();
        part.constants.is_none() && stands_alone && part.types != [JsonType::Null]
    };
    let constants = outline.constants();
    !constants.is_empty()
        && constants.iter().all(|it| !matches!(it, Value::List(_) | Value::Tuple(_)))
        && !outline.parts().iter().any(|part| is_open(part))
}

fn type_name(json_type: JsonType, format: Option<&str>) -> &str {
    match (json_type, format) {
        (JsonType::Int, Some(name @ ("int8" | "int16" | "int32" | "int64"))) => name,
        (JsonType::Int, Some(name @ ("uint8" | "uint16" | "uint32" | "uint64"))) => name,
        (JsonType::Int, _) => "int",
        (JsonType::Number, _) => "float",
        (JsonType::Bool, _) => "bool",
        (JsonType::String, _) => "string",
        (JsonType::List, _) => "[]",
        (JsonType::Tuple, _) => "{}",
        (JsonType::Null, _) => "null",
    }
}
