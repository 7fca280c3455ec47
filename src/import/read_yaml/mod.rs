//! Reads YAML. An alias stays a name, so it costs nothing here, however much it stands for.

mod ambiguity;
mod events;
mod mapping;
mod scalar;

use std::collections::HashMap;

use granit_parser::{Event, ScalarStyle, StructureStyle, Tag};

use super::ForeignText;
use super::tree::{Anchor, ForeignEntry, ForeignTree, ForeignValue, Notation, Region};
use crate::arena::Id;
use crate::error::{Fault, Limit};
use crate::source::Span;
use crate::syntax::PathStep;
use crate::{Limits, Value, stack};
use events::YamlEvent;

/// More would not be read. The last says how many are left out.
const MAX_WARNINGS: usize = 200;

struct YamlImporter<'a> {
    source: ForeignText<'a>,
    limits: &'a Limits,
    events: std::vec::IntoIter<YamlEvent<'a>>,
    tree: ForeignTree,
    /// The anchors whose values have been read to their end, by the parser's number for them.
    anchors: HashMap<usize, Id<Anchor>>,
    /// The way from the document to the value that is being read.
    path: Vec<PathStep>,
    /// Where the last value ended.
    end: usize,
    /// With those that are left out of the tree.
    warning_count: usize,
}

pub(super) fn read(source: ForeignText<'_>, limits: &Limits) -> Result<ForeignTree, Fault> {
    let mut tree = ForeignTree::default();
    let events = events::parse(source, limits, &mut tree.comments)?.into_iter();
    let mut importer = YamlImporter {
        source,
        limits,
        events,
        tree,
        anchors: HashMap::new(),
        path: Vec::new(),
        end: 0,
        warning_count: 0,
    };
    importer.documents()?;

    let YamlImporter { mut tree, warning_count, .. } = importer;
    if warning_count > MAX_WARNINGS
        && let Some((path, last)) = tree.warnings.pop()
    {
        let note = format!("only the first {MAX_WARNINGS} of {warning_count} warnings are shown");
        tree.warnings.push((path, last.note(note)));
    }
    Ok(tree)
}

impl<'a> YamlImporter<'a> {
    fn documents(&mut self) -> Result<(), Fault> {
        if self.events.len() == 0 {
            self.warn_of_empty_document(0);
        }
        while let Some(first) = self.events.next() {
            if first.is_empty && first.event.tag().is_none() {
                self.warn_of_empty_document(first.range.start);
            } else {
                let document = self.entry(first.range.start, first, None)?;
                self.tree.documents.push(document);
            }
        }
        Ok(())
    }

    fn warn_of_empty_document(&mut self, offset: usize) {
        let message = "an empty document is left out, but other readers take it for null";
        let fault = Fault::data(self.source.span(offset..offset), message);
        self.warn(fault.help("if it is meant, write `null`"));
    }

    fn warn(&mut self, fault: Fault) {
        self.warning_count += 1;
        if self.warning_count <= MAX_WARNINGS {
            self.tree.warnings.push((PathStep::join(&self.path), fault));
        }
    }

    /// `None` at the end of the collection.
    fn next_in_collection(&mut self) -> Option<YamlEvent<'a>> {
        let next = self.events.next()?;
        if next.event.is_node() {
            return Some(next);
        }
        let rest = self.source.text.get(next.range.start..).unwrap_or_default();
        if rest.starts_with([']', '}']) {
            self.end = next.range.start + 1;
        }
        None
    }

    /// The entry that begins at `start`, with its key if it has one, and whose value begins with
    /// the event `first`.
    fn entry(
        &mut self,
        start: usize,
        first: YamlEvent<'a>,
        parent: Option<Id<Region>>,
    ) -> Result<ForeignEntry, Fault> {
        if self.path.len() > self.limits.nesting.min(Limits::new().nesting) {
            return Err(self.limits.exceeded(Limit::Nesting).at(self.source.span(first.range)));
        }
        let notation = match first.event {
            Event::SequenceStart { style, .. } | Event::MappingStart { style, .. } => {
                if style == StructureStyle::Flow { Notation::Bracketed } else { Notation::Indented }
            }
            _ => Notation::Scalar,
        };
        // A whole document without brackets has no line of its own for a comment to belong to.
        let region = if self.path.is_empty() && notation == Notation::Indented {
            None
        } else {
            Some(self.tree.regions.push(Region { range: start..start, parent, notation }))
        };
        self.end = if first.is_empty { start } else { first.range.end };
        let value = stack::descend(|| self.value(&first, region))?;
        if let Some(region) = region {
            self.tree.regions[region].range.end = self.end.max(start);
        }
        Ok(ForeignEntry { key: None, region, value })
    }

    fn value(
        &mut self,
        first: &YamlEvent<'a>,
        region: Option<Id<Region>>,
    ) -> Result<ForeignValue, Fault> {
        let at = self.source.span(first.range.clone());
        let variant = first.event.tag().and_then(variant_of);
        let tag = if variant.is_some() { None } else { first.event.tag() };
        let mut value = match (&first.event, tag) {
            (Event::Alias { anchor_id, .. }, _) => {
                let anchor = self.anchor(*anchor_id, at)?;
                self.tree.anchors[anchor].is_used = true;
                return Ok(ForeignValue::Alias(anchor));
            }
            (Event::Scalar { value, style, .. }, _) => {
                self.scalar(if first.is_empty { "" } else { value }, *style, tag, at)?
            }
            (_, Some(tag)) if !is_collection_tag(tag) => return Err(scalar::unknown_tag(tag, at)),
            (Event::SequenceStart { .. }, _) => self.sequence(region)?,
            _ => self.mapping(region)?,
        };
        if let Some(variant) = variant {
            self.tree.keys.insert(variant.into());
            value = ForeignValue::Variant(variant.into(), Box::new(value));
        }
        Ok(self.with_anchor(first, value))
    }

    fn scalar(
        &mut self,
        text: &str,
        style: ScalarStyle,
        tag: Option<&Tag>,
        at: Span,
    ) -> Result<ForeignValue, Fault> {
        let value = match (tag, style) {
            (Some(tag), _) => scalar::tagged(tag, text, at)?,
            (None, ScalarStyle::Plain { .. }) => {
                let value = scalar::plain(text, at)?;
                if let Some(warning) = ambiguity::check(text, &value, at) {
                    self.warn(warning);
                }
                value
            }
            (None, _) => text.into(),
        };
        Ok(match (value, style) {
            (Value::String(text), ScalarStyle::Literal { .. } | ScalarStyle::Folded { .. }) => {
                ForeignValue::BlockText(text)
            }
            (value, _) => self.tree.scalar(value, text),
        })
    }

    fn sequence(&mut self, parent: Option<Id<Region>>) -> Result<ForeignValue, Fault> {
        let mut elements = Vec::new();
        while let Some(first) = self.next_in_collection() {
            self.path.push(PathStep::Index(elements.len()));
            elements.push(self.entry(first.range.start, first, parent)?);
            self.path.pop();
        }
        Ok(ForeignValue::List(elements))
    }

    /// If `first` has an anchor, `value` moves there.
    fn with_anchor(&mut self, first: &YamlEvent<'a>, value: ForeignValue) -> ForeignValue {
        let (Some(name), Some(number)) = (&first.anchor, first.event.anchor_id()) else {
            return value;
        };
        let anchor = self.tree.anchors.push(Anchor { name: name.clone(), value, is_used: false });
        self.anchors.insert(number, anchor);
        ForeignValue::Anchored(anchor)
    }

    fn anchor(&self, number: usize, alias: Span) -> Result<Id<Anchor>, Fault> {
        match self.anchors.get(&number) {
            Some(&anchor) => Ok(anchor),
            None => Err(Fault::syntax(alias, "this alias stands inside its own anchor")),
        }
    }
}

/// The `Name` of `!Name`.
fn variant_of(tag: &Tag) -> Option<&str> {
    (tag.handle() == "!" && !tag.suffix().is_empty()).then(|| tag.suffix())
}

fn is_collection_tag(tag: &Tag) -> bool {
    matches!(tag.core_suffix(), Some("seq" | "map")) || tag.original() == "!"
}
