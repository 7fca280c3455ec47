//! Writes an outline as GCL, one entry to a line where the source had that. The formatter indents it.

use std::collections::HashSet;

use super::comments::{Notes, sort};
use super::outline::{Anchor, Entry, Form, Outline, Shape, Spot};
use crate::arena::Id;
use crate::ser::literals::{Speller, TextBlock};
use crate::spelling::{self, KEYWORDS};
use crate::{Value, stack};

const SPECIAL: [&str; 8] = ["true", "false", "null", "base", "self", "assert", "float", "trim"];

struct Renderer<'a> {
    source: &'a str,
    outline: &'a Outline,
    notes: Vec<Notes<'a>>,
    /// By anchor.
    names: Vec<String>,
    /// `float`, or another name for it where a key hides that one.
    float: String,
    wrapped: String,
    /// The anchors that have been named, and those whose definitions are yet to be written.
    known: HashSet<Id<Anchor>>,
    undefined: Vec<Id<Anchor>>,
    text: String,
}

/// Several documents make a list.
pub(super) fn render(source: &str, outline: &Outline, documents: &[Entry]) -> String {
    let (notes, homeless) = sort(source, outline);
    let mut taken: HashSet<String> =
        KEYWORDS.into_iter().chain(SPECIAL).map(String::from).collect();
    let mut fresh = |wish: &str| {
        let stem: String =
            wish.chars().map(|it| if spelling::continues_word(it) { it } else { '_' }).collect();
        let stem = if spelling::is_word(&stem) { stem } else { format!("_{stem}_") };
        let names = [stem.clone(), format!("shared_{stem}")].into_iter();
        let mut names = names.chain((taken.len()..).map(|number| format!("{stem}_{number}")));
        names.find(|it| !outline.keys.contains(it) && taken.insert(it.clone())).unwrap_or_default()
    };
    let names = outline.anchors[outline.anchors.all()].iter().map(|it| fresh(&it.name)).collect();
    let is_float_hidden = outline.has_non_finite && outline.keys.contains("float");
    let float = if is_float_hidden { fresh("float") } else { "float".into() };
    let (wrapped, (known, undefined, text)) = (fresh("data"), Default::default());
    let mut renderer =
        Renderer { source, outline, notes, names, float, wrapped, known, undefined, text };
    renderer.lines(&homeless);
    match documents {
        [] => {}
        [only] => renderer.document(only, true),
        _ => {
            renderer.text += "[\n";
            documents.iter().for_each(|it| renderer.document(it, false));
            renderer.text += "]";
        }
    }
    renderer.text
}

impl<'a> Renderer<'a> {
    fn lines(&mut self, lines: &[&str]) {
        lines.iter().for_each(|line| self.text.extend([line, "\n"]));
    }

    fn take_notes(&mut self, spot: Option<Id<Spot>>) -> Notes<'a> {
        spot.map(|it| std::mem::take(&mut self.notes[it.index()])).unwrap_or_default()
    }

    fn end_line(&mut self, separator: &str, notes: &mut Notes<'a>) {
        let mut comments = notes.heading.take().into_iter().chain(notes.beside.take());
        self.text.extend([separator, " ", comments.next().unwrap_or_default(), "\n"]);
        self.lines(&Vec::from_iter(
            comments.chain(notes.trailing.drain(..)).chain(notes.below.drain(..)),
        ));
    }

    /// Its anchors become private keys of its own, or else of braces around it.
    fn document(&mut self, document: &'a Entry, is_file: bool) {
        let mut notes = self.take_notes(document.spot);
        self.lines(&notes.above);
        match self.without_unused_anchor(&document.shape) {
            Shape::Tuple { bases, members, merges }
                if bases.is_empty() && self.float == "float" =>
            {
                self.text += if is_file { "" } else { "{\n" };
                self.merge_notes(merges);
                members.iter().for_each(|it| self.outermost_member(it));
                self.text += if is_file { "" } else { "}" };
            }
            shape => {
                let start = self.text.len();
                self.shape(shape, document.spot, &mut notes);
                if !self.undefined.is_empty() || self.float != "float" {
                    let data = self.text.split_off(start);
                    self.text += "{\n";
                    if self.float != "float" {
                        self.text += &format!("{} : private = float;\n", self.float);
                    }
                    self.definitions();
                    self.text += &format!("{0} = {data};\n}}.{0}", self.wrapped);
                }
            }
        }
        self.end_line(if is_file { "" } else { "," }, &mut notes);
    }

    fn outermost_member(&mut self, member: &'a Entry) {
        if let Shape::Definition(anchor) = member.shape
            && self.outline.anchors[anchor].is_used
            && let Some(spot) = member.spot
        {
            // The comments describe the value.
            let mut notes = self.take_notes(Some(spot));
            self.lines(&notes.above);
            self.known.insert(anchor);
            self.definition(anchor, Some(spot), &mut notes);
            let key = spelling::key(member.key.as_deref().unwrap_or_default());
            self.text += &format!("{key} = {};\n", self.names[anchor.index()]);
        } else {
            self.entry(member);
        }
        self.definitions();
    }

    fn definitions(&mut self) {
        while !self.undefined.is_empty() {
            for anchor in std::mem::take(&mut self.undefined) {
                self.definition(anchor, None, &mut Notes::default());
            }
        }
    }

    fn definition(&mut self, anchor: Id<Anchor>, spot: Option<Id<Spot>>, notes: &mut Notes<'a>) {
        self.text.extend([&self.names[anchor.index()], " : private = "]);
        self.shape(&self.outline.anchors[anchor].shape, spot, notes);
        self.end_line(";", notes);
    }

    fn without_unused_anchor(&self, shape: &'a Shape) -> &'a Shape {
        match shape {
            Shape::Definition(it) if !self.outline.anchors[*it].is_used => {
                &self.outline.anchors[*it].shape
            }
            _ => shape,
        }
    }

    /// The key of a member, dotted as far as the source's was, and the entry at its end.
    fn dotted(&self, mut entry: &'a Entry) -> (String, &'a Entry) {
        let mut keys = Vec::from_iter(entry.key.as_deref().map(spelling::key));
        while let (Some(_), None, Shape::Tuple { members, .. }) =
            (&entry.key, entry.spot, &entry.shape)
            && let [only] = &members[..]
            && self.outline.spots.len() > 0
        {
            entry = only;
            keys.extend(entry.key.as_deref().map(spelling::key));
        }
        (if keys.is_empty() { String::new() } else { keys.join(".") + " = " }, entry)
    }

    fn entry(&mut self, entry: &'a Entry) {
        let (start, last) = self.dotted(entry);
        let mut notes = self.take_notes(last.spot);
        if last.spot.is_none() && self.starts_after_blank(last) {
            notes.above.push("");
        }
        self.lines(&notes.above);
        self.text += &start;
        self.shape(&last.shape, last.spot, &mut notes);
        self.end_line(if entry.key.is_some() { ";" } else { "," }, &mut notes);
    }

    /// For an entry that is only implied by those inside it.
    fn starts_after_blank(&self, mut entry: &Entry) -> bool {
        while let (None, Shape::List(inner) | Shape::Tuple { members: inner, .. }) =
            (entry.spot, &entry.shape)
        {
            let Some(first) = inner.first() else { return false };
            entry = first;
        }
        entry.spot.is_some_and(|it| self.notes[it.index()].above.first() == Some(&""))
    }

    fn merge_notes(&mut self, merges: &[Id<Spot>]) {
        for &spot in merges {
            let Notes { above, heading, trailing, beside, below } = self.take_notes(Some(spot));
            self.lines(
                &[above, Vec::from_iter(heading), trailing, Vec::from_iter(beside), below].concat(),
            );
        }
    }

    fn has_notes(&self, spot: Id<Spot>) -> bool {
        let Notes { above, heading, trailing, beside, below } = &self.notes[spot.index()];
        [above, trailing, below]
            .into_iter()
            .flatten()
            .chain(heading)
            .chain(beside)
            .any(|it| !it.is_empty())
    }

    /// It takes the notes that stand inside its brackets.
    fn shape(&mut self, shape: &'a Shape, spot: Option<Id<Spot>>, notes: &mut Notes<'a>) {
        stack::descend(|| match self.without_unused_anchor(shape) {
            Shape::Scalar(Value::String(text)) => {
                self.string(text, TextBlock::of_several_lines(text).map(|it| it.write("")))
            }
            Shape::Scalar(Value::Float(it)) if !it.is_finite() => {
                self.text += &format!("{} '{}'", self.float, spelling::float(it.0));
            }
            Shape::Scalar(value) => self.text += &value.to_string(),
            Shape::Number(text) => self.text += text,
            Shape::Block(text) => self.string(text, TextBlock::new(text).map(|it| it.write(""))),
            Shape::Definition(anchor) | Shape::Alias(anchor) => self.name(*anchor),
            Shape::Element(anchor, index) => {
                self.name(*anchor);
                self.text += &format!("({index})");
            }
            Shape::Variant(name, inner) => {
                self.text += &format!("{{ {} = ", spelling::key(name));
                self.shape(inner, spot, notes);
                self.text += " }";
            }
            Shape::List(elements) => self.brackets(["[", ", ", "]"], elements, &[], spot, notes),
            Shape::Tuple { bases, members, merges } => {
                for base in bases {
                    self.shape(base, None, &mut Notes::default());
                    self.text += " ";
                }
                if bases.is_empty()
                    || !members.is_empty()
                    || merges.iter().any(|&it| self.has_notes(it))
                {
                    self.brackets(["{", "; ", "}"], members, merges, spot, notes);
                }
            }
        })
    }

    fn name(&mut self, anchor: Id<Anchor>) {
        if self.known.insert(anchor) {
            self.undefined.push(anchor);
        }
        self.text += &self.names[anchor.index()];
    }

    fn string(&mut self, text: &str, block: Option<String>) {
        let is_trimmed =
            text.contains('\n') && text.trim() == text && !self.outline.keys.contains("trim");
        let trimmed = || {
            Some(format!(
                "trim {}",
                TextBlock::of_several_lines(&format!("{text}\n"))
                    .map(|it| it.write(""))
                    .filter(|_| is_trimmed)?
            ))
        };
        let is_key = |name: &str| self.outline.keys.contains(name);
        let speller = Speller { quote: spelling::USUAL_QUOTE, float: &self.float, is_key: &is_key };
        self.text += &block.or_else(trimmed).unwrap_or_else(|| speller.string(text));
    }

    fn brackets(
        &mut self,
        [open, separator, close]: [&str; 3],
        entries: &'a [Entry],
        merges: &[Id<Spot>],
        spot: Option<Id<Spot>>,
        notes: &mut Notes<'a>,
    ) {
        let was_one_line = match spot.map(|it| &self.outline.spots[it]) {
            Some(spot) => {
                spot.form == Form::Bracketed
                    && !self.source[spot.range.clone()].contains(['\n', '\r'])
            }
            None => entries.iter().all(|it| {
                it.key.is_none() && it.spot.is_none() && matches!(it.shape, Shape::Scalar(_))
            }),
        };
        let mut spots =
            entries.iter().filter_map(|it| self.dotted(it).1.spot).chain(merges.iter().copied());
        let is_bare = notes.heading.is_none()
            && notes.trailing.is_empty()
            && !spots.any(|it| self.has_notes(it));
        self.text += open;
        if is_bare && (was_one_line || entries.is_empty()) {
            for (position, entry) in entries.iter().enumerate() {
                let (start, last) = self.dotted(entry);
                self.text.extend([if position > 0 { separator } else { "" }, &start]);
                self.shape(&last.shape, last.spot, &mut Notes::default());
            }
        } else {
            self.lines(&[notes.heading.take().unwrap_or_default()]);
            self.merge_notes(merges);
            entries.iter().for_each(|it| self.entry(it));
            self.lines(&std::mem::take(&mut notes.trailing));
        }
        self.text += close;
    }
}
