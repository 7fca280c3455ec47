//! Reads YAML. An alias stays a name, so it costs nothing here, however much it stands for.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use granit_parser::{Event, Parser, ScalarStyle, StructureStyle, Tag};

use super::Source;
use super::outline::{Anchor, Entry, Form, Outline, Shape, Spot};
use super::yaml_scalar::{Refusal, plain, tagged};
use crate::arena::Id;
use crate::error::{Fault, Limit, code};
use crate::{Limits, Value, stack};

/// The events that make up the data, each with its range and the name of its anchor.
struct Token<'a> {
    event: Event<'a>,
    range: Range<usize>,
    anchor: Option<String>,
}

impl Token<'_> {
    /// The text of a scalar that has no quotes.
    fn plain(&self) -> Option<&str> {
        let (text, style) = self.event.scalar()?;
        matches!(style, ScalarStyle::Plain { .. }).then_some(text)
    }
}

struct Reader<'a> {
    source: Source<'a>,
    outline: &'a mut Outline,
    limits: &'a Limits,
    tokens: std::iter::Peekable<std::vec::IntoIter<Token<'a>>>,
    /// Those that are complete, by the parser's number.
    anchors: HashMap<usize, Id<Anchor>>,
    /// Where the last token ended.
    end: usize,
}

pub(super) fn read(
    source: Source<'_>,
    outline: &mut Outline,
    limits: &Limits,
) -> Result<Vec<Entry>, Fault> {
    let mut options = granit_parser::Options::default();
    options.emit_anchor_events = true;
    options.block_scalar_eof_without_line_feed = true;
    options.max_buffered_comment_events = usize::MAX;
    let mut tokens: Vec<Token<'_>> = Vec::new();
    for outcome in Parser::new_from_str_with_options(source.text, options) {
        let (event, span) = outcome.map_err(|error| {
            let offset = error.marker().byte_offset().unwrap_or_default();
            source.fault(offset..offset, &error.info())
        })?;
        let range = span.byte_range().unwrap_or_default();
        match event {
            Event::Comment { .. } => outline.comments.push(range),
            Event::Anchor { name, .. } => {
                tokens.last_mut().into_iter().for_each(|it| it.anchor = Some(name.to_string()))
            }
            Event::SequenceEnd { .. } | Event::MappingEnd { .. } => {
                tokens.push(Token { event, range, anchor: None })
            }
            _ if event.is_node() => tokens.push(Token { event, range, anchor: None }),
            _ => {}
        }
        if tokens.len() > limits.export_nodes.saturating_mul(3) {
            return Err(limits.exceeded(Limit::ExportNodes));
        }
    }
    let tokens = tokens.into_iter().peekable();
    let mut reader = Reader { source, outline, limits, tokens, anchors: HashMap::new(), end: 0 };
    let mut documents = Vec::new();
    while let Some(token) = reader.tokens.next() {
        // What follows a last `---` is no document.
        if token.event.tag().is_some() || !reader.is_empty(&token) {
            documents.push(reader.entry(None, token, None, 0)?);
        }
    }
    Ok(documents)
}

impl<'a> Reader<'a> {
    /// Whether a scalar has no text at all.
    fn is_empty(&self, token: &Token<'_>) -> bool {
        let is_written = |text| self.source.text.get(token.range.clone()) == Some(text);
        token.plain().is_some_and(|text| text.is_empty() || text == "~" && !is_written(text))
    }

    /// The next token inside a collection.
    fn next_inside(&mut self) -> Option<Token<'a>> {
        let token = self.tokens.next()?;
        if token.event.is_node() {
            return Some(token);
        }
        if matches!(self.source.text.get(token.range.start..), Some(rest) if rest.starts_with([']', '}']))
        {
            self.end = token.range.start + 1;
        }
        None
    }

    /// `key` is where a member starts.
    fn entry(
        &mut self,
        key: Option<usize>,
        token: Token<'a>,
        parent: Option<Id<Spot>>,
        depth: usize,
    ) -> Result<Entry, Fault> {
        if depth > self.limits.nesting.min(Limits::new().nesting) {
            return Err(self.limits.exceeded(Limit::Nesting).at(self.source.span(token.range)));
        }
        let form = match token.event {
            Event::SequenceStart { style, .. } | Event::MappingStart { style, .. } => {
                if style == StructureStyle::Flow { Form::Bracketed } else { Form::Open }
            }
            _ => Form::Scalar,
        };
        let start = key.unwrap_or(token.range.start);
        // A block at the root has no line of its own for a comment to stand by.
        let is_implied = depth == 0 && form == Form::Open;
        let spot = (!is_implied)
            .then(|| self.outline.spots.push(Spot { range: start..start, parent, form }));
        self.end = if self.is_empty(&token) { start } else { token.range.end };
        let shape = stack::descend(|| self.node(token, spot, depth))?;
        spot.into_iter().for_each(|it| self.outline.spots[it].range.end = self.end.max(start));
        Ok(Entry { key: None, spot, shape })
    }

    fn node(
        &mut self,
        token: Token<'a>,
        spot: Option<Id<Spot>>,
        depth: usize,
    ) -> Result<Shape, Fault> {
        let refuse = |source: Source<'_>, Refusal { message, help }| {
            source.fault(token.range.clone(), &message).help(help)
        };
        let variant = token.event.tag().and_then(variant_of);
        let tag = token.event.tag().filter(|_| variant.is_none());
        let mut shape = match &token.event {
            Event::Alias { anchor_id, .. } => {
                return self.alias(*anchor_id, token.range).map(Shape::Alias);
            }
            Event::Scalar { value, style, .. } => {
                let text = if self.is_empty(&token) { "" } else { value };
                let value = match (tag, style) {
                    (Some(tag), _) => tagged(tag, text),
                    (None, ScalarStyle::Plain { .. }) => plain(text),
                    (None, _) => Ok(text.into()),
                };
                match value.map_err(|it| refuse(self.source, it))? {
                    Value::String(text)
                        if matches!(
                            style,
                            ScalarStyle::Literal { .. } | ScalarStyle::Folded { .. }
                        ) =>
                    {
                        Shape::Block(text)
                    }
                    value => self.outline.scalar(value, text),
                }
            }
            _ if let Some(tag) = tag.filter(|it| {
                !matches!(it.core_suffix(), Some("seq" | "map")) && it.original() != "!"
            }) =>
            {
                return Err(refuse(self.source, Refusal::of_tag(tag)));
            }
            Event::SequenceStart { .. } => {
                let mut elements = Vec::new();
                while let Some(token) = self.next_inside() {
                    elements.push(self.entry(None, token, spot, depth + 1)?);
                }
                Shape::List(elements)
            }
            _ => self.mapping(spot, depth)?,
        };
        if let Some(variant) = variant {
            shape = Shape::Variant(variant.into(), Box::new(shape));
            self.outline.keys.insert(variant.into());
        }
        Ok(match token.anchor.zip(token.event.anchor_id()) {
            Some((name, number)) => Shape::Definition(self.define(name, number, shape)),
            None => shape,
        })
    }

    fn define(&mut self, name: String, number: usize, shape: Shape) -> Id<Anchor> {
        let id = self.outline.anchors.push(Anchor { name, shape, is_used: false });
        self.anchors.insert(number, id);
        id
    }

    fn anchor(&self, number: usize, range: Range<usize>) -> Result<Id<Anchor>, Fault> {
        self.anchors
            .get(&number)
            .copied()
            .ok_or_else(|| self.source.fault(range, "this alias stands inside its own anchor"))
    }

    fn alias(&mut self, number: usize, range: Range<usize>) -> Result<Id<Anchor>, Fault> {
        self.anchor(number, range).inspect(|&it| self.outline.anchors[it].is_used = true)
    }

    fn key(&mut self, token: &Token<'a>) -> Result<String, Fault> {
        let text = match &token.event {
            Event::Scalar { value, tag, .. } => {
                let is_null = token.plain().is_some()
                    && tag.is_none()
                    && plain(value).is_ok_and(|it| it.is_null());
                Some(value.to_string()).filter(|_| !is_null)
            }
            Event::Alias { anchor_id, .. } => {
                match &self.outline.anchors[self.anchor(*anchor_id, token.range.clone())?].shape {
                    Shape::Scalar(Value::String(text))
                    | Shape::Number(text)
                    | Shape::Block(text) => Some(text.clone()),
                    Shape::Scalar(value) if !value.is_null() => Some(value.to_string()),
                    _ => None,
                }
            }
            _ => None,
        };
        let text = text.ok_or_else(|| {
            self.source.fault(token.range.clone(), "a key must be text, a number or a bool")
        })?;
        if let Some((name, number)) = token.anchor.clone().zip(token.event.anchor_id()) {
            let value = token.plain().and_then(|it| plain(it).ok()).unwrap_or(text.as_str().into());
            self.define(name, number, Shape::Scalar(value));
        }
        Ok(text)
    }

    fn mapping(&mut self, parent: Option<Id<Spot>>, depth: usize) -> Result<Shape, Fault> {
        let (mut bases, mut members, mut merges, mut seen) =
            (Vec::new(), Vec::new(), Vec::new(), HashSet::new());
        while let Some(token) = self.next_inside() {
            let key = self.key(&token)?;
            let Some(value) = self.next_inside() else { break };
            let Entry { spot, shape, .. } =
                self.entry(Some(token.range.start), value, parent, depth + 1)?;
            if token.plain() == Some("<<")
                && token.event.tag().is_none_or(|it| it.suffix() == "merge")
            {
                merges.extend(spot);
                let more = self.merged(shape, &mut merges);
                bases.extend(more.ok_or_else(|| {
                    self.source.fault(token.range, "`<<` takes a mapping, or a list of them")
                })?);
            } else if seen.insert(key.clone()) {
                members.push(self.outline.member(&key, spot, shape));
            } else {
                return Err(self
                    .source
                    .fault(token.range, &format!("the key {} is given twice", code(&key))));
            }
        }
        // The first merge wins, and the last layer.
        bases.reverse();
        Ok(Shape::Tuple { bases, members, merges })
    }

    fn resolved<'s>(&'s self, shape: &'s Shape) -> &'s Shape {
        match shape {
            Shape::Alias(anchor) | Shape::Definition(anchor) => {
                &self.outline.anchors[*anchor].shape
            }
            _ => shape,
        }
    }

    fn merged(&mut self, shape: Shape, spots: &mut Vec<Id<Spot>>) -> Option<Vec<Shape>> {
        let length = match self.resolved(&shape) {
            Shape::Tuple { .. } => return Some(vec![shape]),
            Shape::Scalar(Value::Null) => return Some(Vec::new()),
            Shape::List(all)
                if all.iter().all(|it| matches!(self.resolved(&it.shape), Shape::Tuple { .. })) =>
            {
                all.len()
            }
            _ => return None,
        };
        match shape {
            Shape::List(elements) => {
                spots.extend(elements.iter().filter_map(|it| it.spot));
                Some(elements.into_iter().map(|it| it.shape).collect())
            }
            Shape::Alias(anchor) | Shape::Definition(anchor) => {
                self.outline.anchors[anchor].is_used = true;
                Some((0..length).map(|index| Shape::Element(anchor, index)).collect())
            }
            _ => None,
        }
    }
}

/// The `Name` of `!Name`.
fn variant_of(tag: &Tag) -> Option<&str> {
    Some(tag.suffix()).filter(|it| tag.handle() == "!" && !it.is_empty())
}
