//! What a name comes to, and why.

use std::ops::Range;
use std::path::Path;

use super::functions::meaning_of;
use super::tour::{Sight, Stop};
use super::{Insight, Workspace};
use crate::analysis::{DocComments, layers};
use crate::error::printable;
use crate::eval::{Item, Key, Referent, Val, signature_of};
use crate::syntax::PathStep;
use crate::{Value, spelling};

/// How many members and elements of one value are shown, and how deep.
const MOST_ENTRIES: usize = 24;
const DEEPEST: usize = 4;
const LONGEST_SCALAR: usize = 400;
const ONE_LINE: usize = 60;
/// Stands for a value that fails, that is secret, or that there is no room for.
const UNSHOWN: &str = "…";

pub(crate) enum Block {
    Code(String),
    /// Markdown, which reads as plain text too.
    Prose(String),
    /// Columns that are lined up with spaces.
    Table(String),
}

impl Workspace {
    pub(crate) fn hover(&self, file: &Path, offset: usize) -> Option<(Range<usize>, Vec<Block>)> {
        let mut insight = self.insight(file)?;
        let mut stops = insight.stops_at(offset);
        stops.retain(|it| !matches!(it.sight, Sight::Braces(_) | Sight::Text | Sight::Include));
        let stop = stops
            .into_iter()
            .min_by_key(|it| (std::cmp::Reverse(it.span.start()), it.span.len()))?;
        let blocks = insight.describe(&stop, file.parent().unwrap_or(file));
        (!blocks.is_empty()).then(|| (insight.range(stop.span), blocks))
    }
}

impl Insight {
    fn describe(&mut self, stop: &Stop, folder: &Path) -> Vec<Block> {
        let word = printable(self.store.sources.text(stop.span), LONGEST_SCALAR);
        if let Sight::Name(name, _) = stop.sight
            && self.store.declaration_of(name, stop.setting.scope).is_none()
        {
            let name = self.store.name_text(name);
            let meaning = stop.referent.and(meaning_of(name));
            let meaning = meaning
                .or(self.store.is_global(name).then_some("The application binds this name."));
            let blocks = meaning.map(|it| {
                [Block::Code(signature_of(name).unwrap_or(word)), Block::Prose(it.into())]
            });
            return blocks.into_iter().flatten().collect();
        }
        let Some(referent) = stop.referent else { return Vec::new() };
        let item = self.value_of(referent).or_else(|| self.unchecked_value_of(referent));
        let own = if let Referent::Key(key) = referent { Some(key) } else { None };
        let is_key = matches!(stop.sight, Sight::Key { .. });
        let declared = own
            .filter(|_| is_key)
            .map(|it| self.declared_in(&stop.setting.types, self.store.key_name(it)));
        let keys: Vec<Key> = own.into_iter().chain(declared.unwrap_or_default()).collect();
        let path = stop.setting.path.as_deref().filter(|_| is_key);

        let kind = self
            .schema_text(&keys)
            .or_else(|| item.and_then(|it| it.val.kind().rsplit(' ').next()).map(String::from));
        let value = item.map(|it| self.shown(it, 0, &mut { MOST_ENTRIES }));
        let parts = [kind.map(|it| format!(" : {it}")), value.map(|it| format!(" = {it}"))];
        let mut blocks = vec![Block::Code(word + &String::from_iter(parts.into_iter().flatten()))];
        if stop.setting.is_repeated && item.is_some() {
            blocks.push(Block::Prose("This is the first turn of the `for`.".into()));
        }
        blocks.extend(self.documentation(&mut DocComments::default(), &keys).map(Block::Prose));
        blocks.extend(path.and_then(|it| self.description(it)).map(Block::Prose));
        blocks.extend(own.and_then(|it| self.layers(it, is_key, folder)).map(Block::Table));
        blocks
    }

    pub(super) fn description(&self, path: &[PathStep]) -> Option<String> {
        self.schema.as_ref()?.outline(path).description().map(String::from)
    }

    /// The words and types that the layers of `keys` declare.
    pub(super) fn schema_text(&self, keys: &[Key]) -> Option<String> {
        let (tree, sources) = (&self.store.tree, &self.store.sources);
        let members = Vec::from_iter(
            keys.iter().flat_map(|&it| self.store.key_members(it)).map(|it| tree.members[it]),
        );
        let required = members.iter().any(|it| it.required).then_some("required");
        let first =
            members.iter().find_map(|it| it.type_expr).map(|it| sources.text(tree.nodes[it].span));
        let words = required.into_iter().chain(first.into_iter().flat_map(str::split_whitespace));
        Some(printable(&Vec::from_iter(words).join(" "), LONGEST_SCALAR))
            .filter(|it| !it.is_empty())
    }

    /// The nearest doc comment.
    pub(super) fn documentation(&self, comments: &mut DocComments, keys: &[Key]) -> Option<String> {
        let members = keys.iter().flat_map(|&it| self.store.key_members(it));
        let mut texts = members.map(|it| {
            let lines = comments.of(&self.store, self.store.tree.members[it].key).iter();
            Vec::from_iter(lines.filter(|it| !it.starts_with('@')).map(String::as_str)).join("\n")
        });
        texts.find(|it| !it.is_empty())
    }

    fn layers(&self, key: Key, is_at_key: bool, folder: &Path) -> Option<String> {
        let mut rows = layers::rows(&self.store, key);
        let folder = folder.join("").to_string_lossy().into_owned();
        for [place, ..] in &mut rows {
            *place = place.strip_prefix(&folder).unwrap_or(place).to_owned();
        }
        rows.drain(..rows.len().saturating_sub(MOST_ENTRIES));
        let mut text = String::new();
        layers::write_table(&mut text, "layers, from first to last", &rows);
        (rows.len() > usize::from(is_at_key)).then(|| text.trim().into())
    }

    pub(super) fn scalar(&mut self, item: Item) -> Option<Value> {
        item.val.is_scalar().then(|| self.attempt(|store| store.export_argument(item, 0)))?
    }

    fn shown(&mut self, item: Item, depth: usize, room: &mut usize) -> String {
        let (brackets, entries): (_, Vec<_>) = match item.val {
            Val::Tuple(tuple) => {
                let mut keys = self.attempt(|store| store.all_keys(tuple)).unwrap_or_default();
                keys.retain(|&it| !self.store.is_private(it) && !self.store.is_absent(it));
                (["{", ";", "}"], keys.into_iter().map(Referent::Key).collect())
            }
            Val::List(items) => (
                ["[", ",", "]"],
                self.store.items[items]
                    .iter()
                    .take(MOST_ENTRIES + 1)
                    .copied()
                    .map(Referent::Value)
                    .collect(),
            ),
            Val::Type(_) | Val::Union(_) | Val::Function(_) => {
                return printable(self.store.sources.text(item.origin), LONGEST_SCALAR);
            }
            _ => {
                return self
                    .scalar(item)
                    .map_or(UNSHOWN.into(), |it| printable(&it.to_string(), LONGEST_SCALAR));
            }
        };
        let mut lines = Vec::new();
        for entry in entries {
            let Some(left) = room.checked_sub(1).filter(|_| depth < DEEPEST) else {
                lines.push(UNSHOWN.into());
                break;
            };
            *room = left;
            let value =
                self.value_of(entry).map_or(UNSHOWN.into(), |it| self.shown(it, depth + 1, room));
            lines.push(match entry {
                Referent::Key(key) if !self.store.has_value(key) => {
                    spelling::key(self.store.key_text(key)).into()
                }
                Referent::Key(key) => {
                    format!("{} = {value}", spelling::key(self.store.key_text(key)))
                }
                Referent::Value(_) => value,
            });
        }
        laid_out(brackets, &lines)
    }
}

fn laid_out([open, separator, close]: [&str; 3], entries: &[String]) -> String {
    let line = entries.join(&format!("{separator} "));
    if line.len() <= ONE_LINE && !line.contains('\n') {
        let padding = if open == "{" && !line.is_empty() { " " } else { "" };
        return format!("{open}{padding}{line}{padding}{close}");
    }
    let lines = entries.iter().map(|it| format!("  {}{separator}\n", it.replace('\n', "\n  ")));
    format!("{open}\n{}{close}", String::from_iter(lines))
}
