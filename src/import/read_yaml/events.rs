//! The events of the YAML parser, without those that say nothing about the data.

use std::ops::Range;

use granit_parser::{Event, Parser, ScalarStyle};

use crate::Limits;
use crate::error::{Fault, Limit};
use crate::import::ForeignText;

/// A scalar, an alias, or the start or end of a collection.
pub(super) struct YamlEvent<'a> {
    pub(super) event: Event<'a>,
    pub(super) range: Range<usize>,
    /// The name after its `&`.
    pub(super) anchor: Option<String>,
    /// Whether it is a scalar of which nothing is written, as in `key:`.
    pub(super) is_empty: bool,
}

impl YamlEvent<'_> {
    /// The text of a scalar that has no quotes.
    pub(super) fn plain_text(&self) -> Option<&str> {
        match self.event.scalar()? {
            (text, ScalarStyle::Plain { .. }) => Some(text),
            _ => None,
        }
    }
}

/// Adds the places of the comments to `comments`.
pub(super) fn parse<'a>(
    source: ForeignText<'a>,
    limits: &Limits,
    comments: &mut Vec<Range<usize>>,
) -> Result<Vec<YamlEvent<'a>>, Fault> {
    let mut options = granit_parser::Options::default();
    options.emit_anchor_events = true;
    options.block_scalar_eof_without_line_feed = true;
    options.max_buffered_comment_events = usize::MAX;

    let mut events: Vec<YamlEvent<'a>> = Vec::new();
    for outcome in Parser::new_from_str_with_options(source.text, options) {
        let (event, span) = outcome.map_err(|error| {
            let offset = error.marker().byte_offset().unwrap_or_default();
            source.fault(offset..offset, &error.info())
        })?;
        let range = span.byte_range().unwrap_or_default();
        let is_end = matches!(event, Event::SequenceEnd { .. } | Event::MappingEnd { .. });
        match event {
            Event::Comment { .. } => comments.push(range),
            // It follows the event of the node that it names.
            Event::Anchor { name, .. } => {
                if let Some(node) = events.last_mut() {
                    node.anchor = Some(name.to_string());
                }
            }
            _ if is_end || event.is_node() => {
                let written = source.text.get(range.clone());
                let mut new = YamlEvent { event, range, anchor: None, is_empty: false };
                // The parser gives some empty scalars the text `~`.
                new.is_empty = match new.plain_text() {
                    Some("~") => written != Some("~"),
                    text => text == Some(""),
                };
                events.push(new);
            }
            _ => {}
        }
        // A value takes at most three events: its key, its start and its end.
        if events.len() > limits.export_nodes.saturating_mul(3) {
            return Err(limits.exceeded(Limit::ExportNodes));
        }
    }
    Ok(events)
}
