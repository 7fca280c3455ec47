//! Gives each comment and blank line of the source to an entry.

mod paragraphs;

use super::read_toml::is_commented_out_key;
use super::tree::{ForeignTree, Notation, Region};
use crate::arena::Id;
use paragraphs::{Paragraph, SourceLines};

/// Among lines of comments, it stands for a blank line.
pub(super) const BLANK_LINE: &str = "";

/// The comments of one entry, in the order in which they are written.
#[derive(Clone, Default)]
pub(super) struct EntryComments<'a> {
    pub(super) above: Vec<&'a str>,
    /// The side comment of its opening bracket, and the lines that continue it.
    pub(super) heading: Vec<&'a str>,
    /// Inside its brackets, before the first entry.
    pub(super) leading: Vec<&'a str>,
    /// Inside its brackets, after the last entry.
    pub(super) trailing: Vec<&'a str>,
    /// The side comment of its last line, and the lines that continue it.
    pub(super) beside: Vec<&'a str>,
    pub(super) below: Vec<&'a str>,
}

impl<'a> EntryComments<'a> {
    pub(super) fn lines(&self) -> impl Iterator<Item = &'a str> {
        let Self { above, heading, leading, trailing, beside, below } = self;
        [above, heading, leading, trailing, beside, below].into_iter().flatten().copied()
    }
}

pub(super) struct FileComments<'a> {
    /// Those that open the file.
    pub(super) header: Vec<&'a str>,
    /// By region.
    pub(super) entries: Vec<EntryComments<'a>>,
}

pub(super) fn assign<'a>(text: &'a str, tree: &ForeignTree) -> FileComments<'a> {
    let mut order: Vec<_> = tree.regions.all().ids().collect();
    order.sort_by_key(|&it| tree.regions[it].range.start);
    let entries = vec![EntryComments::default(); order.len()];
    let comments = FileComments { header: Vec::new(), entries };
    let mut assigner = Assigner { tree, source: SourceLines::new(text), order, comments };

    let next_code = |offset| assigner.next_entry(offset).map(|it| assigner.start_of(it));
    let paragraphs = assigner.source.paragraphs(&tree.comments, next_code);
    let position = |paragraph: &Paragraph<'_>| assigner.entries_before(paragraph.start);
    let gaps: Vec<_> = paragraphs.chunk_by(|a, b| position(a) == position(b)).collect();
    for gap in gaps {
        assigner.assign_gap(gap);
    }
    assigner.assign_blank_lines();
    assigner.comments
}

struct Assigner<'a, 't> {
    tree: &'t ForeignTree,
    source: SourceLines<'a>,
    /// All regions by their starts, and an outer one first.
    order: Vec<Id<Region>>,
    comments: FileComments<'a>,
}

impl<'a> Assigner<'a, '_> {
    fn start_of(&self, region: Id<Region>) -> usize {
        self.tree.regions[region].range.start
    }

    fn is_header(&self, region: Id<Region>) -> bool {
        self.tree.regions[region].notation == Notation::Header
    }

    fn comments_of(&mut self, region: Id<Region>) -> &mut EntryComments<'a> {
        &mut self.comments.entries[region.index()]
    }

    /// `region` and those around it, from the inside.
    fn ancestry(&self, region: Id<Region>) -> impl Iterator<Item = Id<Region>> {
        std::iter::successors(Some(region), |&it| self.tree.regions[it].parent)
    }

    fn entries_before(&self, offset: usize) -> usize {
        self.order.partition_point(|&it| self.start_of(it) < offset)
    }

    fn next_entry(&self, offset: usize) -> Option<Id<Region>> {
        self.order.get(self.entries_before(offset)).copied()
    }

    /// The entry that starts last before `offset`. After `a = [1, 2]`, that is `a` and not `2`.
    fn previous_entry(&self, offset: usize) -> Option<Id<Region>> {
        let mut previous = *self.order[..self.entries_before(offset)].last()?;
        while let Some(parent) = self.tree.regions[previous].parent
            && self.closing_bracket(parent).is_some_and(|it| it <= offset)
        {
            previous = parent;
        }
        Some(previous)
    }

    /// The offset after it, if the entry has brackets.
    fn closing_bracket(&self, region: Id<Region>) -> Option<usize> {
        let region = &self.tree.regions[region];
        (region.notation == Notation::Bracketed).then_some(region.range.end)
    }

    /// `gap` has all the paragraphs between the start of one entry and that of the next.
    fn assign_gap(&mut self, gap: &[Paragraph<'a>]) {
        // If a paragraph stays in its table, so must those before it, to keep their order.
        let last_to_stay = gap.iter().rposition(|it| self.must_stay_in_table(it));
        for (position, paragraph) in gap.iter().enumerate() {
            let stays_in_table = last_to_stay.is_some_and(|last| position <= last);
            let mut lines = paragraph.lines.clone();
            if !paragraph.is_side_comment && self.source.follows_blank(paragraph.first_line) {
                lines.insert(0, BLANK_LINE);
            }
            match self.previous_entry(paragraph.start) {
                None => self.before_first_entry(paragraph, lines, stays_in_table),
                Some(previous) if paragraph.is_side_comment => {
                    self.side_comment(previous, paragraph.start, lines);
                }
                Some(previous) => self.owner(paragraph, previous, stays_in_table).extend(lines),
            }
        }
    }

    /// Whether a paragraph before a TOML header has keys of the table that ends there. They are
    /// commented out, and must be inside that table's braces to work when they are uncommented.
    fn must_stay_in_table(&self, paragraph: &Paragraph<'_>) -> bool {
        if paragraph.is_side_comment
            || !self.next_entry(paragraph.start).is_some_and(|it| self.is_header(it))
        {
            return false;
        }
        // The keys after a commented-out header are those of another table.
        let is_old_header = |line: &str| line.trim_start_matches(['#', ' ']).starts_with('[');
        let mut lines = paragraph.lines.iter().take_while(|it| !is_old_header(it));
        // If it is set off from a table with keys, and touches the header, it is about the header.
        let introduces_header = self.source.follows_blank(paragraph.first_line)
            && !self.source.is_blank(paragraph.line_after())
            && self.previous_entry(paragraph.start).is_some_and(|it| !self.is_header(it));
        !introduces_header && lines.any(|it| is_commented_out_key(it))
    }

    fn before_first_entry(&mut self, paragraph: &Paragraph<'_>, lines: Vec<&'a str>, stays: bool) {
        let Some(first) = self.order.first().copied() else {
            return self.comments.header.extend(lines);
        };
        let is_set_off = self.source.is_blank(paragraph.line_after());
        // A lone paragraph above `[[a]]` would end up deep inside brackets.
        let is_only_candidate = self.comments.header.is_empty() && self.is_header(first);
        if is_set_off || is_only_candidate || stays {
            // What was taken to be above the entry comes before this, and so is not.
            let earlier = std::mem::take(&mut self.comments_of(first).above);
            self.comments.header.extend(earlier.into_iter().chain(lines));
            if is_set_off {
                self.comments.header.push(BLANK_LINE);
            }
        } else {
            self.comments_of(first).above.extend(lines);
        }
    }

    fn side_comment(&mut self, owner: Id<Region>, offset: usize, lines: Vec<&'a str>) {
        let region = &self.tree.regions[owner];
        let is_at_opening = matches!(region.notation, Notation::Indented | Notation::Header)
            || offset < region.range.end;
        let comments = self.comments_of(owner);
        let side = if is_at_opening { &mut comments.heading } else { &mut comments.beside };
        if side.is_empty() {
            *side = lines;
        } else {
            comments.below.extend(lines);
        }
    }

    /// Where a paragraph goes that has lines of its own.
    fn owner(
        &mut self,
        paragraph: &Paragraph<'_>,
        previous: Id<Region>,
        stays_in_table: bool,
    ) -> &mut Vec<&'a str> {
        let next = self.next_entry(paragraph.start);
        let is_open = |&it: &_| self.closing_bracket(it).is_some_and(|end| paragraph.start < end);
        let open_brackets = self.ancestry(previous).find(is_open);
        if let Some(brackets) = open_brackets
            && next.is_none_or(|it| self.start_of(it) >= self.tree.regions[brackets].range.end)
        {
            return &mut self.comments_of(brackets).trailing;
        }
        if let Some(next) = next
            && !stays_in_table
            && self.is_about_next(paragraph, previous, next)
        {
            return &mut self.comments_of(next).above;
        }
        if self.is_header(previous) {
            return &mut self.comments_of(previous).leading;
        }
        // In YAML, its indentation says which of the entries that end here it follows.
        let indent = self.source.indent_at(paragraph.start);
        let mut ending = self.ancestry(previous).take_while(|&it| !self.is_header(it));
        let owner = ending.find(|&it| self.source.indent_at(self.start_of(it)) <= indent);
        drop(ending);
        &mut self.comments_of(owner.unwrap_or(previous)).below
    }

    /// It is, unless it is indented deeper than `next`, or only a blank line follows it.
    fn is_about_next(
        &self,
        paragraph: &Paragraph<'_>,
        previous: Id<Region>,
        next: Id<Region>,
    ) -> bool {
        let is_first_inside = self.ancestry(next).any(|it| it == previous);
        let follows_one_about_next = !self.comments.entries[next.index()].above.is_empty();
        if is_first_inside || follows_one_about_next {
            return true;
        }
        let is_deeper =
            self.source.indent_at(paragraph.start) > self.source.indent_at(self.start_of(next));
        let touches_only_previous = !self.source.follows_blank(paragraph.first_line)
            && self.source.is_blank(paragraph.line_after());
        !is_deeper && !touches_only_previous
    }

    /// A blank line goes above the first entry of the line after it.
    fn assign_blank_lines(&mut self) {
        let mut previous_line = None;
        for &region in &self.order {
            let line = self.source.line_of(self.tree.regions[region].range.start);
            if previous_line != Some(line) && self.source.follows_blank(line) {
                self.comments.entries[region.index()].above.push(BLANK_LINE);
            }
            previous_line = Some(line);
        }
    }
}
