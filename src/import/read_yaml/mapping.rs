//! YAML's mappings: their keys, and the merge key `<<`.

use std::collections::HashSet;

use granit_parser::Event;

use super::events::YamlEvent;
use super::{YamlImporter, scalar};
use crate::Value;
use crate::arena::Id;
use crate::error::{Fault, code};
use crate::import::tree::{ForeignEntry, ForeignTuple, ForeignValue, Region};
use crate::syntax::PathStep;

impl<'a> YamlImporter<'a> {
    pub(super) fn mapping(&mut self, parent: Option<Id<Region>>) -> Result<ForeignValue, Fault> {
        let mut tuple = ForeignTuple::default();
        let mut seen = HashSet::new();
        while let Some(key_event) = self.next_in_collection() {
            let key = self.key(&key_event)?;
            let Some(value_event) = self.next_in_collection() else { break };
            self.path.push(PathStep::Key(key.clone()));
            let ForeignEntry { region, value, .. } =
                self.entry(key_event.range.start, value_event, parent)?;
            self.path.pop();

            if is_merge_key(&key_event) {
                tuple.merges.extend(region);
                if !self.can_be_merged(&value) {
                    let message = "`<<` takes a mapping, or a list of them";
                    return Err(self.source.fault(key_event.range, message));
                }
                self.merge(value, &mut tuple);
            } else if seen.insert(key.clone()) {
                tuple.members.push(self.tree.member(&key, region, value));
            } else {
                let message = format!("the key {} is given twice", code(&key));
                return Err(self.source.fault(key_event.range, &message));
            }
        }
        // In YAML the first merge wins, and in GCL the last layer.
        tuple.bases.reverse();
        Ok(ForeignValue::Tuple(tuple))
    }

    fn key(&mut self, key: &YamlEvent<'a>) -> Result<String, Fault> {
        let at = self.source.span(key.range.clone());
        let plain_value = key.plain_text().and_then(|text| scalar::plain(text, at).ok());
        let text = match &key.event {
            Event::Scalar { tag: None, .. } if plain_value == Some(Value::Null) => None,
            Event::Scalar { value, .. } => Some(value.to_string()),
            Event::Alias { anchor_id, .. } => {
                key_text(&self.tree.anchors[self.anchor(*anchor_id, at)?].value)
            }
            _ => None,
        };
        let Some(text) = text else {
            return Err(Fault::syntax(at, "a key must be text, a number or a bool"));
        };
        if key.anchor.is_some() {
            let value = plain_value.unwrap_or_else(|| text.as_str().into());
            let value = self.tree.scalar(value, "");
            self.with_anchor(key, value);
        }
        Ok(text)
    }

    /// What an alias stands for.
    fn resolved<'v>(&'v self, value: &'v ForeignValue) -> &'v ForeignValue {
        match value {
            ForeignValue::Alias(anchor) | ForeignValue::Anchored(anchor) => {
                &self.tree.anchors[*anchor].value
            }
            _ => value,
        }
    }

    fn can_be_merged(&self, value: &ForeignValue) -> bool {
        let is_mapping = |value| matches!(self.resolved(value), ForeignValue::Tuple(_));
        match self.resolved(value) {
            ForeignValue::Tuple(_) | ForeignValue::Scalar(Value::Null) => true,
            ForeignValue::List(elements) => elements.iter().all(|it| is_mapping(&it.value)),
            _ => false,
        }
    }

    fn merge(&mut self, value: ForeignValue, into: &mut ForeignTuple) {
        if matches!(self.resolved(&value), ForeignValue::Tuple(_)) {
            return into.bases.push(value);
        }
        match value {
            ForeignValue::List(elements) => {
                for element in elements {
                    into.merges.extend(element.region);
                    into.bases.push(element.value);
                }
            }
            ForeignValue::Alias(id) | ForeignValue::Anchored(id) => {
                let anchor = &mut self.tree.anchors[id];
                for index in 0..anchor.value.entries().len() {
                    anchor.is_used = true;
                    into.bases.push(ForeignValue::ElementOf(id, index));
                }
            }
            _ => {}
        }
    }
}

fn is_merge_key(key: &YamlEvent<'_>) -> bool {
    key.plain_text() == Some("<<") && key.event.tag().is_none_or(|it| it.suffix() == "merge")
}

fn key_text(value: &ForeignValue) -> Option<String> {
    match value {
        ForeignValue::Scalar(Value::String(text))
        | ForeignValue::Number(text)
        | ForeignValue::BlockText(text) => Some(text.clone()),
        ForeignValue::Scalar(value) if !value.is_null() => Some(value.to_string()),
        _ => None,
    }
}
