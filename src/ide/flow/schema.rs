//! Goes through all that can be exported, beside the JSON Schema that applies there.

use indexmap::IndexSet;

use super::queries::Keys;
use super::{Findings, Flow, Layer, Shape};
use crate::arena::Id;
use crate::check::{Schema, SchemaPart};
use crate::ide::doubt::{Doubt, DoubtReason, Subject};
use crate::source::Span;
use crate::syntax::Name;

impl Flow<'_> {
    /// Adds a doubt for each key called `name` that can be exported where `schema` names it.
    pub(in crate::ide) fn add_schema(&self, schema: &Schema, name: Name, findings: &mut Findings) {
        let text = self.store.name_text(name);
        for (shape, part) in self.exports(schema) {
            if schema.has_constant_with_key(part, text) {
                for at in self.declared_below(vec![shape], name, Keys::Exported) {
                    let subject = Subject::Declarations(vec![at]);
                    findings.doubts.push(Doubt { at, reason: DoubtReason::Schema, subject });
                }
            }
            match shape {
                Shape::Tuple(layer) => {
                    let Some(&slot) = self.layers[layer].slots.get(&name) else { continue };
                    if !self.slots[slot].is_private && schema.names_key(part, text) {
                        let (at, reason) = (self.slots[slot].places[0], DoubtReason::Schema);
                        let subject = Subject::Declarations(vec![at]);
                        findings.doubts.push(Doubt { at, reason, subject });
                    }
                }
                Shape::UnknownFile(path) if schema.names_key_at_any_depth(part, text) => {
                    self.add_unknown_file(path, Vec::new(), findings);
                }
                _ => {}
            }
        }
    }

    /// The schemas of the exported tuples that have the key which is written at `key`.
    pub(in crate::ide) fn schemas_around(&self, schema: &Schema, key: Span) -> Vec<SchemaPart> {
        let has_key = |layer: &Id<Layer>| {
            self.layers[*layer].all_slots().any(|slot| self.slots[slot].places.contains(&key))
        };
        let own = self.layers.all().ids().find(has_key).map(Shape::Tuple);
        let exports = self.exports(schema).into_iter();
        exports.filter(|&(shape, _)| Some(shape) == own).map(|(_, part)| part).collect()
    }

    /// Each shape at any depth of the export, with each part of `schema` that may apply to it.
    fn exports(&self, schema: &Schema) -> IndexSet<(Shape, SchemaPart)> {
        let mut found: IndexSet<_> =
            self.shapes(self.root).map(|it| (it, schema.whole())).collect();
        let mut next = 0;
        while let Some(&(shape, part)) = found.get_index(next) {
            next += 1;
            let mut inside = Vec::new();
            match shape {
                Shape::List(elements) => inside.push((elements, schema.for_elements(part))),
                Shape::Tuple(layer) => {
                    let layer = &self.layers[layer];
                    let named = layer.slots.iter().map(|(&key, &slot)| (Some(key), slot));
                    for (key, slot) in named.chain(layer.computed.map(|slot| (None, slot))) {
                        let key = key.map(|key| self.store.name_text(key));
                        if !self.slots[slot].is_private {
                            inside.push((self.slots[slot].read, schema.for_key(part, key)));
                        }
                    }
                }
                _ => {}
            }
            for (set, parts) in inside {
                for part in parts {
                    found.extend(self.shapes(set).map(|shape| (shape, part)));
                }
            }
        }
        found
    }
}
