//! What a name comes to, and why.

use std::cmp::Reverse;
use std::ops::Range;
use std::path::Path;

use super::functions::meaning_of;
use super::occurrence::{Declared, Occurrence, OccurrenceKind};
use super::{LoadedFile, Workspace};
use crate::analysis::layers;
use crate::error::printable;
use crate::eval::{Item, Key, Referent, Val, signature_of};
use crate::spelling;
use crate::syntax::{Name, PathStep};

/// How many members and elements of one value are shown, and how deep.
const MOST_ENTRIES: usize = 24;
const DEEPEST: usize = 4;
const LONGEST_SCALAR: usize = 400;
/// A longer list or tuple gets a line for each entry.
const LONGEST_ON_ONE_LINE: usize = 60;
/// Stands for a value that fails, that is secret, or that there is no room for.
const ELLIPSIS: &str = "…";

pub(crate) enum HoverPart {
    Code(String),
    /// Markdown, which reads as plain text too.
    Prose(String),
    /// Columns that are lined up with spaces.
    Table(String),
}

impl Workspace {
    pub(crate) fn hover(
        &self,
        file: &Path,
        offset: usize,
    ) -> Option<(Range<usize>, Vec<HoverPart>)> {
        let mut loaded = self.load(file)?;
        let mut words = loaded.occurrences_at(offset);
        words.retain(Occurrence::is_word);
        // Between two words, the one that starts here is meant.
        let word = words.into_iter().min_by_key(|it| (Reverse(it.span.start()), it.span.len()))?;
        let parts = loaded.describe(&word, file.parent().unwrap_or(file));
        if parts.is_empty() { None } else { Some((loaded.range(word.span), parts)) }
    }
}

impl LoadedFile {
    /// Paths are shown relative to `folder`.
    fn describe(&mut self, word: &Occurrence, folder: &Path) -> Vec<HoverPart> {
        if let OccurrenceKind::Name(name, _) = word.kind
            && self.store.declaration_of(name, word.context.scope).is_none()
        {
            return self.describe_global(name, word);
        }
        let keys = self.keys_meant_by(word);
        if word.referent.is_none() && keys.is_empty() {
            return Vec::new();
        }
        let item =
            word.referent.and_then(|it| self.value_of(it).or_else(|| self.unchecked_value_of(it)));
        let is_at_key = matches!(word.kind, OccurrenceKind::Key { .. });

        let mut parts = vec![HoverPart::Code(self.as_member(word, &keys, item))];
        if word.context.is_in_loop && item.is_some() {
            parts.push(HoverPart::Prose("This is the first turn of the `for`.".into()));
        }
        parts.extend(self.doc_comment(&keys).map(HoverPart::Prose));
        if is_at_key {
            parts.extend(self.description_in_schema(word).map(HoverPart::Prose));
        }
        if let Some(key) = word.key() {
            parts.extend(self.table_of_layers(key, is_at_key, folder).map(HoverPart::Table));
        }
        parts
    }

    /// For a name that no file declares.
    fn describe_global(&self, name: Name, word: &Occurrence) -> Vec<HoverPart> {
        let name = self.store.name_text(name);
        let meaning = match meaning_of(name) {
            Some(meaning) if word.referent.is_some() => meaning,
            _ if self.store.is_global(name) => "The application binds this name.",
            _ => return Vec::new(),
        };
        let heading = signature_of(name).unwrap_or_else(|| self.text_of(word));
        vec![HoverPart::Code(heading), HoverPart::Prose(meaning.into())]
    }

    fn text_of(&self, word: &Occurrence) -> String {
        printable(self.store.sources.text(word.span), LONGEST_SCALAR)
    }

    /// `name : type = value`, as far as those are known.
    fn as_member(&mut self, word: &Occurrence, keys: &[Key], item: Option<Item>) -> String {
        let mut text = self.text_of(word);
        if let Some(schema) = self.schema_text(keys) {
            text += &format!(" : {schema}");
        } else if let Some(item) = item {
            let without_article = item.val.kind().rsplit(' ').next().unwrap_or_default();
            text += &format!(" : {without_article}");
        }
        if let Some(item) = item {
            let mut entries_left = MOST_ENTRIES;
            text += &format!(" = {}", self.preview(item, 0, &mut entries_left));
        }
        text
    }

    fn description_in_schema(&self, key: &Occurrence) -> Option<String> {
        let path = key.context.declared.path_to(PathStep::Key(self.name_in(key.span).into()));
        let value = Declared { types: Vec::new(), path, key: Some((key.span, 0)) };
        self.outline_of(&value).description().map(String::from)
    }

    /// `required` if a layer of `keys` says so, and the nearest type, on one line.
    pub(super) fn schema_text(&self, keys: &[Key]) -> Option<String> {
        let tree = &self.store.tree;
        let members =
            || keys.iter().flat_map(|&key| self.store.key_members(key)).map(|id| &tree.members[id]);
        let mut words = Vec::new();
        if members().any(|member| member.required) {
            words.push("required");
        }
        if let Some(type_expr) = members().find_map(|member| member.type_expr) {
            words.extend(self.store.sources.text(tree.nodes[type_expr].span).split_whitespace());
        }
        if words.is_empty() { None } else { Some(printable(&words.join(" "), LONGEST_SCALAR)) }
    }

    /// `None` if the only layer is the one under the cursor.
    fn table_of_layers(&self, key: Key, is_at_key: bool, folder: &Path) -> Option<String> {
        let mut rows = layers::rows(&self.store, key);
        if is_at_key && rows.len() == 1 {
            return None;
        }
        let folder = folder.join("").to_string_lossy().into_owned();
        for [place, ..] in &mut rows {
            *place = place.strip_prefix(&folder).unwrap_or(place).to_owned();
        }
        let last_rows = &rows[rows.len().saturating_sub(MOST_ENTRIES)..];
        let mut text = String::new();
        layers::write_table(&mut text, "layers, from first to last", last_rows);
        Some(text.trim().into())
    }

    /// The value as GCL, cut short.
    fn preview(&mut self, item: Item, depth: usize, entries_left: &mut usize) -> String {
        match item.val {
            Val::Tuple(tuple) => {
                let mut keys = self.probe(|store| store.all_keys(tuple)).unwrap_or_default();
                keys.retain(|&key| !self.store.is_private(key) && !self.store.is_absent(key));
                let members = keys.into_iter().map(Referent::Key).collect();
                enclosed(["{", ";", "}"], &self.preview_entries(members, depth, entries_left))
            }
            Val::List(items) => {
                let first = self.store.items[items].iter().take(MOST_ENTRIES + 1);
                let elements = first.map(|&element| Referent::Value(element)).collect();
                enclosed(["[", ",", "]"], &self.preview_entries(elements, depth, entries_left))
            }
            Val::Type(_) | Val::Union(_) | Val::Function(_) => {
                printable(self.store.sources.text(item.origin), LONGEST_SCALAR)
            }
            _ => match self.scalar(item) {
                Some(value) => printable(&value.to_string(), LONGEST_SCALAR),
                None => ELLIPSIS.into(),
            },
        }
    }

    fn preview_entries(
        &mut self,
        entries: Vec<Referent>,
        depth: usize,
        entries_left: &mut usize,
    ) -> Vec<String> {
        let mut texts = Vec::new();
        for entry in entries {
            if *entries_left == 0 || depth >= DEEPEST {
                texts.push(ELLIPSIS.into());
                break;
            }
            *entries_left -= 1;
            let value = match self.value_of(entry) {
                Some(item) => self.preview(item, depth + 1, entries_left),
                None => ELLIPSIS.into(),
            };
            let Referent::Key(key) = entry else {
                texts.push(value);
                continue;
            };
            let name = spelling::key(self.store.key_text(key));
            texts.push(if self.store.has_value(key) {
                format!("{name} = {value}")
            } else {
                name.into()
            });
        }
        texts
    }
}

/// The entries in their brackets, on one line if they fit.
fn enclosed([open, separator, close]: [&str; 3], entries: &[String]) -> String {
    let line = entries.join(&format!("{separator} "));
    if line.len() <= LONGEST_ON_ONE_LINE && !line.contains('\n') {
        let padding = if open == "{" && !line.is_empty() { " " } else { "" };
        return format!("{open}{padding}{line}{padding}{close}");
    }
    let mut text = format!("{open}\n");
    for entry in entries {
        text += &format!("  {}{separator}\n", entry.replace('\n', "\n  "));
    }
    text + close
}
