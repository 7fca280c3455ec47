//! Adds members and elements in the style of their neighbours, and removes them with their comments.

use std::collections::HashSet;
use std::ops::Range;

use super::Splice;
use crate::Value;
use crate::ser::{INDENT, Style};
use crate::spelling::is_blank;
use crate::syntax::{Block, Bracket, Entry, Index, Kind, Part, View};

/// Keys are as they are written.
pub(crate) enum NewEntry {
    Element(Value),
    /// `prefix` stands before the value.
    Member {
        key: String,
        prefix: String,
        value: Value,
    },
    /// A member without a value.
    Declaration(String),
}

/// One block of a file.
#[derive(Clone, Copy)]
pub(crate) struct Surroundings<'a> {
    pub(crate) view: &'a View<'a>,
    pub(crate) block: &'a Block,
}

fn insertion(at: usize, text: impl Into<String>) -> Splice {
    Splice { range: at..at, text: text.into() }
}

fn deletion(range: Range<usize>) -> Splice {
    Splice { range, text: String::new() }
}

impl NewEntry {
    pub(super) fn on_one_line(&self, style: &Style) -> String {
        match self {
            Self::Element(value) => style.one_line(value),
            Self::Member { key, prefix, value } => {
                format!("{key} = {prefix}{}", style.one_line(value))
            }
            Self::Declaration(text) => text.clone(),
        }
    }
}

impl<'a> Surroundings<'a> {
    fn range(self, lexeme: Index) -> Range<usize> {
        self.view.lexemes[lexeme].range.clone()
    }

    fn line(self, offset: usize) -> Range<usize> {
        let (before, after) = self.view.text.split_at(offset);
        let start = before.rfind(['\n', '\r']).map_or(0, |it| it + 1);
        start..offset + after.find(['\n', '\r']).unwrap_or(after.len())
    }

    fn before(self, offset: usize) -> &'a str {
        self.view.text[self.line(offset).start..offset].trim_start_matches('\u{FEFF}')
    }

    fn starts_line(self, offset: usize) -> bool {
        self.before(offset).chars().all(is_blank)
    }

    fn margin(self, offset: usize) -> &'a str {
        let before = self.before(offset);
        &before[..before.len() - before.trim_start_matches(is_blank).len()]
    }

    fn are_on_one_line(self, from: usize, to: usize) -> bool {
        !self.view.text[from..to].contains(['\n', '\r'])
    }

    /// With its separator and the comment beside it.
    fn end_of(self, entry: &Entry) -> usize {
        entry.beside.or(entry.separator).map_or(entry.range.end, |it| self.range(it).end)
    }

    pub(super) fn equals_of(self, entry: &Entry) -> Option<Index> {
        let mut lexemes = entry.parts.iter().map(|&it| self.view.ends_of(it).0);
        lexemes.find(|&it| self.view.lexemes[it].kind == Kind::Equals)
    }

    /// The code of an element, or of a member after its `=`.
    pub(super) fn value_of(self, entry: &Entry) -> Range<usize> {
        let equals = self.equals_of(entry);
        let is_value = |&it: &Index| Some(it) > equals && self.view.lexemes[it].kind.is_code();
        let first = entry.parts.iter().map(|&it| self.view.ends_of(it).0).find(is_value);
        first.map_or(entry.range.end, |it| self.range(it).start)..entry.range.end
    }

    /// How a value at `offset` is written.
    pub(super) fn style(self, offset: usize) -> Style {
        let lexemes = &self.view.lexemes;
        let (before, after) =
            lexemes.split_at(lexemes.partition_point(|it| it.range.start < offset));
        let nearby =
            after.iter().take(1).chain(before.iter().rev().take(200)).chain(after.iter().take(200));
        let string = nearby
            .filter(|it| it.kind == Kind::String)
            .map(|it| &self.view.text[it.range.clone()])
            .next();
        let is_double = string.is_some_and(|it| it.trim_start_matches('r').starts_with('"'));
        Style {
            margin: self.margin(offset).into(),
            indent: self.indent().into(),
            line_end: self.view.line_end(),
            quote: if is_double { '"' } else { '\'' },
            separator: if self.does_without_semicolons() { "" } else { ";" },
            ..Style::unsuspicious()
        }
    }

    /// One level, as the file has it.
    fn indent(self) -> &'a str {
        let blocks = self.view.blocks[self.view.blocks.all()].iter().take(200);
        let mut steps = [self.block].into_iter().chain(blocks).filter_map(|block| {
            let first =
                Some(block.entries.first()?.range.start).filter(|&it| self.starts_line(it))?;
            self.margin(first).strip_prefix(self.margin(self.range(block.open?).start))
        });
        steps.find(|it| !it.is_empty()).unwrap_or(INDENT)
    }

    fn does_without_semicolons(self) -> bool {
        let members = [self.block, self.view.file()]
            .into_iter()
            .find(|it| it.bracket.is_none_or(|it| it == Bracket::Curly) && it.entries.len() > 1);
        members.is_some_and(|it| it.entries[0].separator.is_none())
    }

    pub(super) fn is_on_one_line(self) -> bool {
        let first = self
            .block
            .entries
            .first()
            .map_or(self.view.inside(self.block).end, |it| it.range.start);
        self.block.open.is_some_and(|open| self.are_on_one_line(self.range(open).end, first))
    }

    fn separator(self) -> &'static str {
        if self.block.bracket == Some(Bracket::Square) { "," } else { ";" }
    }

    /// Removes the entries at `removed`, and adds `new` before the one at `position`.
    pub(crate) fn change(
        self,
        removed: &HashSet<usize>,
        position: usize,
        new: &[NewEntry],
    ) -> Vec<Splice> {
        let entries = &self.block.entries;
        let kept: Vec<usize> = (0..entries.len()).filter(|it| !removed.contains(it)).collect();
        let neighbours = |position| {
            let (before, after) = kept.split_at(kept.partition_point(|&it| it < position));
            (before.last().map(|&it| &entries[it]), after.first().map(|&it| &entries[it]))
        };
        let inside = self.view.inside(self.block);
        if kept.is_empty()
            && self.block.open.is_some()
            && self.are_on_one_line(inside.start, inside.end)
        {
            let padding = if self.separator() == ";" && !new.is_empty() { " " } else { "" };
            let text = format!("{padding}{}{padding}", self.joined(new, inside.start));
            return vec![Splice { range: inside, text }];
        }
        let mut splices = match neighbours(position) {
            _ if new.is_empty() => Vec::new(),
            (Some(previous), next) => self.after(previous, next, new),
            (None, next) => vec![self.at_start(next, new)],
        };
        for &position in removed {
            let (previous, next) = neighbours(position);
            splices.push(self.removal(position, previous, next));
            // Only `key =` or `key :` ends a value that has no `;`.
            let runs_on = next.is_some_and(|it| self.equals_of(it).is_none());
            let previous = previous.filter(|it| {
                it.separator.is_none() && runs_on && !removed.contains(&(position + 1))
            });
            splices.extend(previous.map(|it| insertion(it.range.end, self.separator())));
        }
        splices
    }

    fn joined(self, new: &[NewEntry], at: usize) -> String {
        let style = self.style(at);
        Vec::from_iter(new.iter().map(|it| it.on_one_line(&style)))
            .join(&format!("{} ", self.separator()))
    }

    fn after(self, previous: &Entry, next: Option<&Entry>, new: &[NewEntry]) -> Vec<Splice> {
        let (end, separator) = (self.end_of(previous), self.separator());
        let follower = next.map_or(self.view.inside(self.block).end, |it| it.range.start);
        let shares_line = self.block.open.is_some()
            && (self.are_on_one_line(end, follower) || !self.starts_line(previous.range.start));
        if shares_line {
            let text = format!("{separator} {}", self.joined(new, previous.range.end));
            return vec![insertion(previous.range.end, text)];
        }
        let style = Style { margin: self.margin(previous.range.start).into(), ..self.style(end) };
        let is_bare_style = separator == ";"
            && self.equals_of(previous).is_some()
            && self.block.entries.iter().all(|it| it.separator.is_none())
            && !new.iter().any(|it| matches!(it, NewEntry::Declaration(_)));
        let between = if is_bare_style { "" } else { separator };
        let lines = new.iter().enumerate().map(|(position, entry)| {
            let is_open = position + 1 == new.len() && previous.separator.is_none();
            let line = self.line_of(entry, Some(previous), &style);
            format!(
                "{}{}{line}{}",
                style.line_end,
                style.margin,
                if is_open { "" } else { between }
            )
        });
        let missing = previous.separator.is_none().then(|| insertion(previous.range.end, between));
        let line_end = self.line(end).end;
        let is_blank_after = self.view.text[end..line_end].chars().all(is_blank);
        let at = if is_blank_after { line_end } else { end };
        missing.into_iter().chain([insertion(at, String::from_iter(lines))]).collect()
    }

    fn at_start(self, next: Option<&Entry>, new: &[NewEntry]) -> Splice {
        let (inside, separator) = (self.view.inside(self.block), self.separator());
        if let Some(next) = next.filter(|it| !self.starts_line(it.range.start)) {
            return insertion(
                next.range.start,
                format!("{}{separator} ", self.joined(new, next.range.start)),
            );
        }
        let margin = match (self.block.entries.first(), self.block.open) {
            (Some(first), _) if self.starts_line(first.range.start) => {
                self.margin(first.range.start).into()
            }
            (_, Some(open)) => format!("{}{}", self.margin(self.range(open).start), self.indent()),
            (_, None) => String::new(),
        };
        let style = Style { margin, ..self.style(inside.start) };
        let lines = new
            .iter()
            .map(|it| format!("{}{}{separator}", style.margin, self.line_of(it, None, &style)));
        let lines = Vec::from_iter(lines).join(style.line_end);
        match self.block.heading.or(self.block.open) {
            Some(opening) => {
                insertion(self.range(opening).end, format!("{}{lines}", style.line_end))
            }
            None => {
                let is_fresh = self.before(inside.end).is_empty() || !self.block.entries.is_empty();
                insertion(
                    inside.end,
                    format!(
                        "{}{lines}{1}",
                        if is_fresh { "" } else { style.line_end },
                        style.line_end
                    ),
                )
            }
        }
    }

    fn line_of(self, entry: &NewEntry, neighbour: Option<&Entry>, style: &Style) -> String {
        let (start, value) = match entry {
            NewEntry::Element(value) => (String::new(), value),
            NewEntry::Member { key, prefix, value } => {
                (self.key_and_equals(key, neighbour) + prefix, value)
            }
            NewEntry::Declaration(text) => return text.clone(),
        };
        let value = style.write(value, start.chars().count() + 1);
        start + &value
    }

    fn key_and_equals(self, key: &str, neighbour: Option<&Entry>) -> String {
        let column = |entry: &Entry| {
            let equals = self.range(self.equals_of(entry)?).start;
            let head = Some(&self.view.text[entry.range.start..equals])
                .filter(|it| !it.contains(['\n', '\r']))?;
            Some((head.chars().count(), head.len() - head.trim_end().len(), equals))
        };
        let Some((width, padding, equals)) = neighbour.and_then(column) else {
            return format!("{key} = ");
        };
        let others = self.block.entries.iter().rev().take(8).map_while(column);
        let is_aligned = others.take_while(|it| it.0 == width).any(|(_, padding, _)| padding > 1);
        let width = if is_aligned { width.saturating_sub(1) } else { 0 };
        let space = if padding == 0 { "" } else { " " };
        let after =
            if self.view.text[equals + 1..].starts_with(char::is_whitespace) { " " } else { "" };
        format!("{key:width$}{space}={after}")
    }

    fn removal(self, position: usize, previous: Option<&Entry>, next: Option<&Entry>) -> Splice {
        let entry = &self.block.entries[position];
        let (start, end) = (entry.range.start, self.end_of(entry));
        if let Some(next) = next.filter(|it| self.are_on_one_line(end, it.range.start)) {
            return deletion(start..next.range.start);
        }
        if let Some(previous) = previous.filter(|it| self.are_on_one_line(it.range.end, start)) {
            return deletion(match entry.separator {
                Some(separator) => self.end_of(previous)..self.range(separator).end,
                None if next.is_none() => previous.range.end..entry.range.end,
                None => self.end_of(previous)..entry.range.end,
            });
        }
        let rest = &self.view.text[end..self.line(end).end];
        if !rest.chars().all(is_blank) {
            return deletion(start..end);
        }
        if !self.starts_line(start) {
            return deletion(self.view.text[..start].trim_end_matches(is_blank).len()..end);
        }
        let first = self.own_comments(position).map_or(start, |it| self.range(it).start);
        deletion(self.with_spare_blank_line(first - self.before(first).len()..self.next_line(end)))
    }

    fn next_line(self, offset: usize) -> usize {
        let end = self.line(offset).end;
        let rest = &self.view.text[end..];
        end + if rest.starts_with("\r\n") { 2 } else { rest.len().min(1) }
    }

    /// The first of the comments right above an entry. Those that open the file are its header.
    fn own_comments(self, position: usize) -> Option<Index> {
        let entry = &self.block.entries[position];
        let code = entry.parts.first().map(|&it: &Part| self.view.ends_of(it).0);
        let followers = code.into_iter().chain(entry.above.iter().rev().copied());
        let attached = entry.above.iter().rev().zip(followers);
        let attached =
            attached.take_while(|&(_, follower)| self.view.line_ends_before(follower) < 2);
        let attached: Vec<Index> = attached.map(|(&comment, _)| comment).collect();
        let opens_file =
            self.block.open.is_none() && position == 0 && attached.len() == entry.above.len();
        let is_own = |&comment: &Index| match self.view.text_of(comment) {
            text if opens_file => text.starts_with("#.") || text.contains("gcl: allow"),
            text => !text.starts_with("#:"),
        };
        attached.into_iter().take_while(is_own).last()
    }

    /// So that the blank lines around whole lines do not meet, nor end up next to a bracket.
    fn with_spare_blank_line(self, lines: Range<usize>) -> Range<usize> {
        let (text, inside) = (self.view.text, self.view.inside(self.block));
        let is_empty =
            |range: Range<usize>| text[range].trim_start_matches('\u{FEFF}').trim().is_empty();
        let above = text[..lines.start].strip_suffix(self.view.line_end());
        let above =
            above.map(|it| self.line(it.len()).start).filter(|&it| is_empty(it..lines.start));
        let below =
            Some(self.next_line(lines.end)).filter(|&it| it > lines.end && is_empty(lines.end..it));
        match (above, below) {
            (Some(above), _) if is_empty(lines.end..inside.end) => above..lines.end,
            (_, Some(below)) if above.is_some() || is_empty(inside.start..lines.start) => {
                lines.start..below
            }
            _ => lines,
        }
    }
}
