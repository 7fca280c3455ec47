//! The GCL expression for each kind of foreign value.

use super::{Renderer, has_computed_key, is_computed};
use crate::arena::Id;
use crate::import::comments::{BLANK_LINE, EntryComments};
use crate::import::tree::{Anchor, ForeignEntry, ForeignTuple, ForeignValue, Notation, Region};
use crate::ser::layout::{self, EQUALS};
use crate::ser::literals::{Speller, TextBlock};
use crate::syntax::Bracket;
use crate::{Value, spelling, stack};

/// What goes between one pair of brackets.
#[derive(Clone, Copy)]
struct Contents<'a> {
    bracket: Bracket,
    entries: &'a [ForeignEntry],
    merges: &'a [Id<Region>],
}

impl<'a> Renderer<'a> {
    /// It takes those of `comments` that stand inside its brackets.
    pub(super) fn value(
        &mut self,
        value: &'a ForeignValue,
        region: Option<Id<Region>>,
        comments: &mut EntryComments<'a>,
    ) {
        stack::descend(|| match self.without_unused_anchor(value) {
            ForeignValue::Scalar(Value::String(text)) => {
                self.string(text, TextBlock::of_several_lines(text));
            }
            ForeignValue::BlockText(text) => self.string(text, TextBlock::new(text)),
            ForeignValue::Scalar(value) => self.text += &self.scalar(value),
            ForeignValue::Number(text) => self.text += text,
            ForeignValue::Anchored(anchor) | ForeignValue::Alias(anchor) => self.name(*anchor),
            ForeignValue::ElementOf(anchor, index) => {
                self.name(*anchor);
                self.text += &format!("({index})");
            }
            ForeignValue::Variant(name, inner) => {
                self.text += &format!("{{ {}", self.key_and_equals(name));
                self.value(inner, region, comments);
                self.text += " }";
            }
            ForeignValue::List(entries) => {
                let contents = Contents { bracket: Bracket::Square, entries, merges: &[] };
                self.brackets(contents, region, comments);
            }
            ForeignValue::Tuple(tuple) => self.tuple(tuple, region, comments),
        })
    }

    pub(super) fn key_and_equals(&self, key: &str) -> String {
        if is_computed(key) {
            format!("[{}]{EQUALS}", self.scalar(&key.into()))
        } else {
            format!("{}{EQUALS}", spelling::key(key))
        }
    }

    fn scalar(&self, value: &Value) -> String {
        let is_key = |name: &str| self.tree.keys.contains(name);
        let quote = spelling::USUAL_QUOTE;
        Speller { quote, float: &self.names.float, is_key: &is_key }.scalar(value)
    }

    /// A text block ends with a line break. Lines without one are written as `trim '''…'''`.
    fn string(&mut self, text: &str, block: Option<TextBlock<'_>>) {
        if let Some(block) = block {
            return self.text.push_str(&block.write(""));
        }
        if text.contains('\n')
            && text.trim() == text
            && !self.tree.keys.contains("trim")
            && let Some(block) = TextBlock::new(&format!("{text}\n"))
        {
            return self.text.extend(["trim ", &block.write("")]);
        }
        self.text += &self.scalar(&text.into());
    }

    fn name(&mut self, anchor: Id<Anchor>) {
        if self.named.insert(anchor) {
            self.undefined.push(anchor);
        }
        self.text += self.names.of(anchor);
    }

    fn tuple(
        &mut self,
        tuple: &'a ForeignTuple,
        region: Option<Id<Region>>,
        comments: &mut EntryComments<'a>,
    ) {
        for base in &tuple.bases {
            self.value(base, None, &mut EntryComments::default());
            self.text += " ";
        }
        let mut contents =
            Contents { bracket: Bracket::Curly, entries: &[], merges: &tuple.merges };
        if tuple.members.is_empty() {
            if tuple.bases.is_empty() || self.holds_comments(contents) {
                self.brackets(contents, region, comments);
            }
            return;
        }
        // A computed key needs braces of its own: `{ a = 1 } { ['\t'] = 2 } { c = 3 }`.
        let share_braces = |a: &_, b: &_| !has_computed_key(a) && !has_computed_key(b);
        let mut layers = tuple.members.chunk_by(share_braces).peekable();
        let mut trailing = std::mem::take(&mut comments.trailing);
        while let Some(entries) = layers.next() {
            let is_last = layers.peek().is_none();
            if is_last {
                comments.trailing = std::mem::take(&mut trailing);
            }
            contents.entries = entries;
            self.brackets(contents, region, comments);
            if !is_last {
                self.text += " ";
            }
        }
    }

    fn brackets(
        &mut self,
        contents: Contents<'a>,
        region: Option<Id<Region>>,
        comments: &mut EntryComments<'a>,
    ) {
        let Contents { bracket, entries, merges } = contents;
        let heading = std::mem::take(&mut comments.heading);
        let leading = std::mem::take(&mut comments.leading);
        let trailing = std::mem::take(&mut comments.trailing);
        let has_comments = [&heading, &leading, &trailing].iter().any(|it| !it.is_empty())
            || self.holds_comments(contents);

        self.text += bracket.open();
        if !has_comments && (entries.is_empty() || self.was_one_line(entries, region)) {
            for (position, entry) in entries.iter().enumerate() {
                if position > 0 {
                    self.text += layout::inline_separator(bracket);
                }
                let (key, last) = self.dotted_key(entry);
                self.text += &key;
                self.value(&last.value, last.region, &mut EntryComments::default());
            }
        } else {
            self.end_line_with_side_comment(&heading);
            self.lines(&leading);
            self.comments_of_merges(merges);
            for entry in entries {
                self.entry_on_own_line(entry, bracket);
            }
            self.lines(&trailing);
        }
        self.text += bracket.close();
    }

    /// Where the source does not tell, a list of scalars counts as one line.
    fn was_one_line(&self, entries: &[ForeignEntry], region: Option<Id<Region>>) -> bool {
        let Some(region) = region else {
            return entries.iter().all(|it| {
                it.key.is_none()
                    && it.region.is_none()
                    && matches!(it.value, ForeignValue::Scalar(_))
            });
        };
        let Region { range, notation, .. } = &self.tree.regions[region];
        *notation == Notation::Bracketed && !self.source[range.clone()].contains(['\n', '\r'])
    }

    fn holds_comments(&self, contents: Contents<'a>) -> bool {
        let entries = contents.entries.iter().filter_map(|it| self.dotted_key(it).1.region);
        let mut regions = entries.chain(contents.merges.iter().copied());
        regions.any(|it| self.comments[it.index()].lines().any(|line| line != BLANK_LINE))
    }
}
