//! Writes a foreign tree as GCL. It chooses the expressions, and where the source had its line
//! breaks and comments. Spelling is left to `ser::literals`, and indentation and width to the
//! formatter.

mod names;
mod values;

use std::collections::HashSet;

use super::comments::{self, BLANK_LINE, EntryComments};
use super::tree::{Anchor, ForeignEntry, ForeignTree, ForeignValue, Notation, Region};
use crate::arena::Id;
use crate::ser::layout::{self, BEFORE_SIDE_COMMENT, EQUALS};
use crate::ser::literals::FLOAT;
use crate::spelling::{self, is_hazard};
use crate::syntax::{Bracket, before_on_line};
use names::HelperNames;

struct Renderer<'a> {
    source: &'a str,
    tree: &'a ForeignTree,
    /// By region. They are taken out as they are written.
    comments: Vec<EntryComments<'a>>,
    names: HelperNames,
    /// The anchors whose names are in the text.
    named: HashSet<Id<Anchor>>,
    /// Those among them whose private keys are yet to be written.
    undefined: Vec<Id<Anchor>>,
    text: String,
}

pub(super) fn render(source: &str, tree: &ForeignTree) -> String {
    let comments = comments::assign(source, tree);
    let mut renderer = Renderer {
        source,
        tree,
        comments: comments.entries,
        names: HelperNames::new(tree),
        named: HashSet::new(),
        undefined: Vec::new(),
        text: String::new(),
    };
    renderer.lines(&comments.header);
    match &tree.documents[..] {
        [] => {}
        [only] => renderer.document(only, Position::WholeFile),
        several => {
            renderer.text += "[\n";
            for document in several {
                renderer.document(document, Position::InList);
            }
            renderer.text += "]";
        }
    }
    renderer.text
}

/// Where a document stands in the GCL.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    WholeFile,
    InList,
}

impl<'a> Renderer<'a> {
    fn document(&mut self, document: &'a ForeignEntry, position: Position) {
        let mut comments = self.take_comments(document.region);
        self.lines(&comments.above);
        match self.without_unused_anchor(&document.value) {
            ForeignValue::Tuple(tuple)
                if tuple.bases.is_empty()
                    && self.names.float == FLOAT
                    && !tuple.members.iter().any(has_computed_key) =>
            {
                if position == Position::InList {
                    self.text += "{\n";
                }
                self.comments_of_merges(&tuple.merges);
                for member in &tuple.members {
                    self.outermost_member(member);
                }
                if position == Position::InList {
                    self.text += "}";
                }
            }
            value => self.document_as_expression(value, document.region, &mut comments, position),
        }
        let separator = if position == Position::InList { "," } else { "" };
        self.end_line(separator, &mut comments);
    }

    /// If it needs private keys, it becomes `{ name : private = …; data = …; }.data`.
    fn document_as_expression(
        &mut self,
        value: &'a ForeignValue,
        region: Option<Id<Region>>,
        comments: &mut EntryComments<'a>,
        position: Position,
    ) {
        let start = self.text.len();
        self.value(value, region, comments);
        let mut expression = self.text.split_off(start);
        if self.undefined.is_empty() && self.names.float == FLOAT {
            if position == Position::WholeFile {
                expression = layout::expression_as_file(expression);
            }
            return self.text.push_str(&expression);
        }
        self.text += "{\n";
        if self.names.float != FLOAT {
            self.text += &format!("{} : private = {FLOAT};\n", self.names.float);
        }
        self.missing_definitions();
        // A side comment in its first line stays aligned only if it starts a line, as it did above.
        // The formatter joins a bracket to its `=` again.
        let gap = if expression.starts_with(['[', '{']) { "\n" } else { " " };
        self.text += &format!("{0} ={gap}{expression};\n}}.{0}", self.names.data);
    }

    /// The private keys for the anchors that it uses stand beside it.
    fn outermost_member(&mut self, member: &'a ForeignEntry) {
        if let ForeignValue::Anchored(anchor) = member.value
            && self.tree.anchors[anchor].is_used
        {
            // The comments describe the value, so they go with it to the private key.
            let mut comments = self.take_comments(member.region);
            self.lines(&comments.above);
            self.named.insert(anchor);
            self.definition(anchor, member.region, &mut comments);
            let key = spelling::key(member.key.as_deref().unwrap_or_default());
            self.text += &format!("{key}{EQUALS}{};\n", self.names.of(anchor));
        } else {
            self.entry_on_own_line(member, Bracket::Curly);
        }
        self.missing_definitions();
    }

    fn missing_definitions(&mut self) {
        while !self.undefined.is_empty() {
            for anchor in std::mem::take(&mut self.undefined) {
                self.definition(anchor, None, &mut EntryComments::default());
            }
        }
    }

    fn definition(
        &mut self,
        anchor: Id<Anchor>,
        region: Option<Id<Region>>,
        comments: &mut EntryComments<'a>,
    ) {
        self.text.extend([self.names.of(anchor), " : private", EQUALS]);
        self.value(&self.tree.anchors[anchor].value, region, comments);
        self.end_line(layout::separator(Bracket::Curly), comments);
    }

    fn without_unused_anchor(&self, value: &'a ForeignValue) -> &'a ForeignValue {
        match *value {
            ForeignValue::Anchored(anchor) if !self.tree.anchors[anchor].is_used => {
                &self.tree.anchors[anchor].value
            }
            _ => value,
        }
    }

    fn entry_on_own_line(&mut self, entry: &'a ForeignEntry, bracket: Bracket) {
        let (key, last) = self.dotted_key(entry);
        let mut comments = self.take_comments(last.region);
        if last.region.is_none() {
            if self.starts_after_blank_line(last) {
                comments.above.push(BLANK_LINE);
            }
            self.take_comments_below_dotted_keys(last, &mut comments.below);
        }
        self.lines(&comments.above);
        self.text += &key;
        self.value(&last.value, last.region, &mut comments);
        self.end_line(layout::separator(bracket), &mut comments);
    }

    /// What stands before the value of an entry, and the entry that has that value. The key is
    /// dotted as far as the source's was: `[a.b]` becomes `a.b = `.
    fn dotted_key(&self, mut entry: &'a ForeignEntry) -> (String, &'a ForeignEntry) {
        let Some(first) = &entry.key else { return (String::new(), entry) };
        if has_computed_key(entry) {
            return (self.key_and_equals(first), entry);
        }
        let mut key = spelling::key(first).into_owned();
        // JSON has no regions at all, and none of its keys is implied.
        while entry.region.is_none()
            && self.tree.regions.len() > 0
            && let [only @ ForeignEntry { key: Some(next), .. }] = entry.value.entries()
            && !has_computed_key(only)
        {
            key.extend([".", &spelling::key(next)]);
            entry = only;
        }
        (key + EQUALS, entry)
    }

    /// For an entry that is only implied by those inside it.
    fn starts_after_blank_line(&self, mut entry: &ForeignEntry) -> bool {
        loop {
            match (entry.region, entry.value.entries().first()) {
                (Some(region), _) => {
                    return self.comments[region.index()].above.first() == Some(&BLANK_LINE);
                }
                (None, Some(first)) => entry = first,
                (None, None) => return false,
            }
        }
    }

    /// `tls.port = 1` and `tls.key = 2` get braces that the source did not have. A comment that
    /// follows them is not inside those.
    fn take_comments_below_dotted_keys(
        &mut self,
        implied: &ForeignEntry,
        below: &mut Vec<&'a str>,
    ) {
        for entry in implied.value.entries() {
            match entry.region {
                Some(region) if self.tree.regions[region].notation != Notation::Header => {
                    below.append(&mut self.comments[region.index()].below);
                }
                Some(_) => {}
                None if self.tree.regions.len() > 0 => {
                    crate::stack::descend(|| self.take_comments_below_dotted_keys(entry, below));
                }
                None => {}
            }
        }
    }

    fn take_comments(&mut self, region: Option<Id<Region>>) -> EntryComments<'a> {
        match region {
            Some(region) => std::mem::take(&mut self.comments[region.index()]),
            None => EntryComments::default(),
        }
    }

    /// A `<<` leaves no member, so its comments open the tuple.
    fn comments_of_merges(&mut self, merges: &[Id<Region>]) {
        for &region in merges {
            let lines: Vec<_> = self.take_comments(Some(region)).lines().collect();
            self.lines(&lines);
        }
    }

    fn lines(&mut self, lines: &[&str]) {
        for line in lines {
            self.text.extend([line, "\n"]);
        }
    }

    /// Ends an entry, with those of its comments that no brackets have taken.
    fn end_line(&mut self, separator: &str, comments: &mut EntryComments<'a>) {
        let EntryComments { heading, leading, trailing, beside, below, .. } =
            std::mem::take(comments);
        self.text += separator;
        self.end_line_with_side_comment(&[heading, beside].concat());
        self.lines(&[leading, trailing, below].concat());
    }

    fn end_line_with_side_comment(&mut self, lines: &[&str]) {
        let Some((first, continuations)) = lines.split_first() else { return self.text.push('\n') };
        self.text += BEFORE_SIDE_COMMENT;
        let margin = layout::margin_under_side_comment(before_on_line(&self.text, self.text.len()));
        self.text.extend([first, "\n"]);
        for line in continuations {
            self.text.extend([&margin, *line, "\n"]);
        }
    }
}

/// Backticks have no escapes, so a control character would stand in the file as it is. There it
/// would be invisible, and a terminal would obey it. Such a key is written as `['a\u0001']`.
fn is_computed(key: &str) -> bool {
    key.contains(is_hazard)
}

fn has_computed_key(entry: &ForeignEntry) -> bool {
    entry.key.as_deref().is_some_and(is_computed)
}
