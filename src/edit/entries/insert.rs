//! Where new entries go, and their text.

use super::{BlockEditor, Neighbours, NewEntry};
use crate::edit::Splice;
use crate::ser::layout::{self, LocalStyle};
use crate::syntax::{Bracket, Entry};

impl BlockEditor<'_> {
    pub(super) fn insertion(self, new: &[NewEntry], neighbours: Neighbours<'_>) -> Vec<Splice> {
        if new.is_empty() {
            return Vec::new();
        }
        let separator = layout::inline_separator(self.bracket());
        match (neighbours.previous, neighbours.next) {
            (Some(previous), next) if self.shares_line(previous, next) => {
                let at = previous.range.end;
                vec![Splice::insert(at, format!("{separator}{}", self.on_one_line(new, at)))]
            }
            (Some(previous), _) => self.lines_after(previous, new),
            (None, Some(next)) if !self.starts_line(next.range.start) => {
                let at = next.range.start;
                vec![Splice::insert(at, self.on_one_line(new, at) + separator)]
            }
            (None, _) => vec![self.lines_at_start(new)],
        }
    }

    /// Whether an entry between brackets has a neighbour or a bracket on its line.
    fn shares_line(self, entry: &Entry, next: Option<&Entry>) -> bool {
        let following = next.map_or(self.view.inside(self.block).end, |it| it.range.start);
        self.block.open.is_some()
            && (self.is_one_line(self.end_of(entry)..following)
                || !self.starts_line(entry.range.start))
    }

    pub(super) fn on_one_line(self, new: &[NewEntry], at: usize) -> String {
        let style = self.style_at(at);
        let texts: Vec<String> = new.iter().map(|entry| entry.on_one_line(&style)).collect();
        texts.join(layout::inline_separator(self.bracket()))
    }

    fn lines_after(self, previous: &Entry, new: &[NewEntry]) -> Vec<Splice> {
        let end = self.end_of(previous);
        let margin = self.margin(previous.range.start).into();
        let style = LocalStyle { margin, ..self.style_at(end) };
        let separator = self.separator_after(previous, new);

        let mut text = String::new();
        for (position, entry) in new.iter().enumerate() {
            text.extend([
                style.line_end,
                &style.margin,
                &self.own_line(entry, Some(previous), &style),
            ]);
            // If the last entry had no separator, the new last one has none.
            if position + 1 < new.len() || previous.separator.is_some() {
                text += separator;
            }
        }

        let mut splices = Vec::new();
        if previous.separator.is_none() {
            splices.push(Splice::insert(previous.range.end, separator));
        }
        let at = if self.ends_line(end) { end + self.right_of(end).len() } else { end };
        splices.push(Splice::insert(at, text));
        splices
    }

    /// Nothing in a tuple that has no `;`, as long as each of the members has a value.
    fn separator_after(self, previous: &Entry, new: &[NewEntry]) -> &'static str {
        let needs_none = self.bracket() == Bracket::Curly
            && self.equals_of(previous).is_some()
            && self.block.entries.iter().all(|it| it.separator.is_none())
            && !new.iter().any(|it| matches!(it, NewEntry::Declaration(_)));
        if needs_none { "" } else { layout::separator(self.bracket()) }
    }

    fn lines_at_start(self, new: &[NewEntry]) -> Splice {
        let inside = self.view.inside(self.block);
        let style = LocalStyle { margin: self.margin_of_entries(), ..self.style_at(inside.start) };
        let mut lines = Vec::new();
        for entry in new {
            let text = self.own_line(entry, None, &style);
            lines.push([&style.margin, &text, layout::separator(self.bracket())].concat());
        }
        let lines = lines.join(style.line_end);

        if let Some(&opening) = self.block.heading.last().or(self.block.open.as_ref()) {
            return Splice::insert(
                self.view.range_of(opening).end,
                [style.line_end, &lines].concat(),
            );
        }
        // In a file without other members, they follow its comments.
        let ends_in_comment = self.block.entries.is_empty() && !self.left_of(inside.end).is_empty();
        let before = if ends_in_comment { style.line_end } else { "" };
        Splice::insert(inside.end, [before, &lines, style.line_end].concat())
    }

    fn margin_of_entries(self) -> String {
        match (self.block.entries.first(), self.block.open) {
            (Some(first), _) if self.starts_line(first.range.start) => {
                self.margin(first.range.start).into()
            }
            (_, Some(open)) => {
                [self.margin(self.view.range_of(open).start), self.one_level()].concat()
            }
            (_, None) => String::new(),
        }
    }

    /// The text of an entry that starts a line, without its margin and separator.
    fn own_line(self, entry: &NewEntry, neighbour: Option<&Entry>, style: &LocalStyle) -> String {
        let (before, value) = match entry {
            NewEntry::Element(value) => (String::new(), value),
            NewEntry::Member { key, prefix, value } => {
                (self.key_and_equals(key, neighbour) + prefix, value)
            }
            NewEntry::Declaration(text) => return text.clone(),
        };
        let taken = layout::width(&before) + layout::separator(self.bracket()).len();
        before + &style.write(value, taken)
    }
}
