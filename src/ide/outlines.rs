//! What the JSON Schema says of a place in the text, also in a private template.

use super::LoadedFile;
use super::flow::Flow;
use super::occurrence::{Declared, Occurrence};
use crate::check::{Outline, Schema, SchemaPart};
use crate::source::Span;

impl LoadedFile {
    /// For the tuple that holds `key`.
    pub(super) fn outline_around(&self, key: &Occurrence) -> Outline<'_> {
        let Some(schema) = &self.schema else { return Outline::default() };
        outline_by_path(schema, &key.context.declared)
            .unwrap_or_else(|| schema.outline_of_parts(&self.schemas_around(schema, key.span)))
    }

    pub(super) fn outline_of(&self, value: &Declared) -> Outline<'_> {
        let Some(schema) = &self.schema else { return Outline::default() };
        if let Some(outline) = outline_by_path(schema, value) {
            return outline;
        }
        let Some((key, lists)) = value.key else { return Outline::default() };
        let name = self.name_in(key);
        let around = self.schemas_around(schema, key).into_iter();
        let mut parts: Vec<_> = around.flat_map(|it| schema.for_key(it, Some(&name))).collect();
        for _ in 0..lists {
            parts = parts.into_iter().flat_map(|it| schema.for_elements(it)).collect();
        }
        schema.outline_of_parts(&parts)
    }

    /// A template has no place in the export, but the tuples that are made from it have.
    fn schemas_around(&self, schema: &Schema, key: Span) -> Vec<SchemaPart> {
        Flow::of(&self.store).map(|flow| flow.schemas_around(schema, key)).unwrap_or_default()
    }
}

fn outline_by_path<'a>(schema: &'a Schema, value: &Declared) -> Option<Outline<'a>> {
    let outline = schema.outline(value.path.as_ref()?);
    if outline.is_empty() { None } else { Some(outline) }
}
