//! Gives each comment and blank line of the source to an entry.

use std::ops::Range;

use super::outline::{Form, Outline, Spot};
use crate::arena::Id;

/// An empty line of these is a blank one.
#[derive(Clone, Default)]
pub(super) struct Notes<'a> {
    pub(super) above: Vec<&'a str>,
    /// After its opening bracket.
    pub(super) heading: Option<&'a str>,
    /// Before its closing bracket.
    pub(super) trailing: Vec<&'a str>,
    pub(super) beside: Option<&'a str>,
    pub(super) below: Vec<&'a str>,
}

struct Sorter<'a, 'o> {
    text: &'a str,
    outline: &'o Outline,
    line_starts: Vec<usize>,
    /// By their starts, and an outer one first.
    order: Vec<Id<Spot>>,
    notes: Vec<Notes<'a>>,
    /// The comments of a file without entries.
    homeless: Vec<&'a str>,
}

/// By spot, and those that have none.
pub(super) fn sort<'a>(text: &'a str, outline: &Outline) -> (Vec<Notes<'a>>, Vec<&'a str>) {
    let ends = text.match_indices(['\n', '\r']).filter(|&(at, _)| !text[at..].starts_with("\r\n"));
    let line_starts = [0].into_iter().chain(ends.map(|(at, _)| at + 1)).collect();
    let mut order: Vec<_> = outline.spots.all().ids().collect();
    order.sort_by_key(|&it| outline.spots[it].range.start);
    let notes = vec![Notes::default(); order.len()];
    let mut sorter = Sorter { text, outline, line_starts, order, notes, homeless: Vec::new() };

    let mut comments = outline.comments.clone();
    comments.sort_by_key(|it| it.start);
    let is_paragraph = |a: &Range<usize>, b: &Range<usize>| {
        let (a, b) = (sorter.place(a.start), sorter.place(b.start));
        a.is_first && b.is_first && a.line + 1 == b.line && a.column == b.column
    };
    for paragraph in Vec::from_iter(comments.chunk_by(is_paragraph)) {
        sorter.paragraph(paragraph);
    }
    sorter.blank_lines();
    (sorter.notes, sorter.homeless)
}

#[derive(Clone, Copy)]
struct Place {
    line: usize,
    /// Of the first character of the line that is no blank.
    column: usize,
    /// Whether no more than a list's `-` stands before it.
    is_first: bool,
}

impl<'a> Sorter<'a, '_> {
    fn place(&self, offset: usize) -> Place {
        let line = self.line_starts.partition_point(|&it| it <= offset) - 1;
        let before = &self.text[self.line_starts[line]..offset];
        let column = before.len() - before.trim_start().len();
        Place { line, column, is_first: before.bytes().all(|it| b" \t-".contains(&it)) }
    }

    fn is_blank(&self, line: Option<usize>) -> bool {
        let start = line.and_then(|it| self.line_starts.get(it));
        start.is_some_and(|&it| {
            self.text[it..].trim_start_matches([' ', '\t']).starts_with(['\n', '\r'])
        })
    }

    fn spot(&self, id: Id<Spot>) -> &Spot {
        &self.outline.spots[id]
    }

    fn ancestry(&self, id: Id<Spot>) -> impl Iterator<Item = Id<Spot>> {
        std::iter::successors(Some(id), |&it| self.spot(it).parent)
    }

    /// The entry that starts last before `offset`, or the brackets around it that have closed since.
    fn before(&self, offset: usize) -> (Option<Id<Spot>>, Option<Id<Spot>>) {
        let (before, after) = self
            .order
            .split_at(self.order.partition_point(|&it| self.spot(it).range.start < offset));
        let is_closed = |&it: &Id<Spot>| {
            self.spot(it).form == Form::Bracketed && self.spot(it).range.end <= offset
        };
        let previous = before
            .last()
            .map(|&last| self.ancestry(last).skip(1).take_while(is_closed).last().unwrap_or(last));
        (previous, after.first().copied())
    }

    fn paragraph(&mut self, comments: &[Range<usize>]) {
        let (offset, text) = (comments[0].start, self.text);
        let (place, (previous, next)) = (self.place(offset), self.before(offset));
        if let Some(owner) = previous.filter(|_| !place.is_first) {
            return self.beside(owner, offset, &text[comments[0].clone()]);
        }
        let follows_blank = self.is_blank(place.line.checked_sub(1));
        let lines = follows_blank
            .then_some("")
            .into_iter()
            .chain(comments.iter().map(|it| &text[it.clone()]));
        let Some(previous) = previous else {
            return next
                .map_or(&mut self.homeless, |it| &mut self.notes[it.index()].above)
                .extend(lines);
        };
        let is_open = |&it: &Id<Spot>| {
            self.spot(it).form == Form::Bracketed && offset < self.spot(it).range.end
        };
        let brackets = self.ancestry(previous).find(is_open);
        let next = next.filter(|&next| {
            brackets.is_none_or(|it| self.spot(next).range.start < self.spot(it).range.end)
        });
        let looks_back = |next: &Id<Spot>| {
            let is_deeper = place.column > self.place(self.spot(*next).range.start).column;
            let is_afterword = !follows_blank && self.is_blank(Some(place.line + comments.len()));
            let is_first_inside = self.ancestry(*next).any(|it| it == previous);
            (is_deeper || is_afterword)
                && !is_first_inside
                && self.notes[next.index()].above.is_empty()
        };
        match (next.filter(|it| !looks_back(it)), brackets) {
            (Some(next), _) => self.notes[next.index()].above.extend(lines),
            (None, Some(brackets)) if next.is_none() => {
                self.notes[brackets.index()].trailing.extend(lines)
            }
            (None, _) => {
                let is_level =
                    |&it: &Id<Spot>| self.place(self.spot(it).range.start).column <= place.column;
                let owner = self.ancestry(previous).find(is_level).unwrap_or(previous);
                self.notes[owner.index()].below.extend(lines);
            }
        }
    }

    fn beside(&mut self, owner: Id<Spot>, offset: usize, comment: &'a str) {
        let (spot, notes) = (&self.outline.spots[owner], &mut self.notes[owner.index()]);
        let is_inside = spot.form == Form::Open || offset < spot.range.end;
        match if is_inside { &mut notes.heading } else { &mut notes.beside } {
            Some(_) => notes.below.push(comment),
            free => *free = Some(comment),
        }
    }

    fn blank_lines(&mut self) {
        let mut last_line = None;
        for position in 0..self.order.len() {
            let id = self.order[position];
            let line = self.place(self.spot(id).range.start).line;
            if last_line.replace(line) != Some(line) && self.is_blank(line.checked_sub(1)) {
                self.notes[id.index()].above.push("");
            }
        }
    }
}
