//! How wide each part of a file is, and which brackets cannot stand on one line.

use super::gaps::{Gap, gaps};
use crate::arena::Id;
use crate::ser::layout;
use crate::syntax::{Block, Bracket, Entry, Kind, Part, View};

/// How a block is laid out, as far as that depends only on what is in it.
#[derive(Clone, Copy)]
pub(super) enum BlockShape {
    /// It may stand on one line, and then has this width.
    Flat(usize),
    /// Something in it has several lines, and its brackets stay close around that, as in `[{`.
    Hugging,
    /// One entry to a line.
    Broken,
}

/// What a measurement assumes of the brackets that could stand on one line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum FlatBrackets {
    StayFlat,
    Break,
}

pub(super) struct Measures<'a> {
    view: &'a View<'a>,
    /// By lexeme.
    gaps: Vec<Gap>,
    /// By block.
    shapes: Vec<BlockShape>,
}

impl<'a> Measures<'a> {
    pub(super) fn new(view: &'a View<'a>) -> Self {
        let shapes = vec![BlockShape::Broken; view.blocks.len()];
        let mut measures = Self { view, gaps: gaps(view), shapes };
        // Backwards, so that inner blocks come first. The file itself is always broken.
        for id in view.blocks.all().ids().skip(1).rev() {
            measures.shapes[id.index()] = measures.find_shape(&view.blocks[id]);
        }
        measures
    }

    pub(super) fn shape(&self, block: Id<Block>) -> BlockShape {
        self.shapes[block.index()]
    }

    pub(super) fn gap_before(&self, part: Part) -> Gap {
        self.gaps[self.view.first_lexeme(part)]
    }

    fn find_shape(&self, block: &Block) -> BlockShape {
        let Some(bracket) = block.bracket else { return BlockShape::Broken };
        if block.open.is_some_and(|open| self.view.line_ends_after(open) > 0)
            || !block.heading.is_empty()
            || !block.trailing.is_empty()
            || block.entries.iter().any(|entry| self.needs_own_line(entry))
        {
            return BlockShape::Broken;
        }
        if let Some(width) = self.width_of_entries(block) {
            return BlockShape::Flat(
                width + layout::punctuation_width(bracket, block.entries.len()),
            );
        }
        let hugs = match (bracket, &block.entries[..]) {
            (Bracket::Round, _) | (Bracket::Square, [_]) => true,
            // A computed key: `{ [name] = … }`.
            (Bracket::Curly, [only]) => {
                let first = only.parts.first().map(|&part| self.view.kind_of(part));
                first == Some(Kind::Open(Bracket::Square))
            }
            _ => false,
        };
        if hugs { BlockShape::Hugging } else { BlockShape::Broken }
    }

    /// Whether it has a comment, a blank line before it, or a line break that stays.
    fn needs_own_line(&self, entry: &Entry) -> bool {
        let follows_blank_line =
            |&first: &Part| self.view.line_ends_before(self.view.first_lexeme(first)) > 1;
        let breaks_line = |&part: &Part| {
            self.view.kind_of(part) == Kind::Comment
                || matches!(self.gap_before(part), Gap::Break(_))
        };
        !entry.above.is_empty()
            || !entry.beside.is_empty()
            || entry.parts.first().is_some_and(follows_blank_line)
            || entry.parts.iter().any(breaks_line)
    }

    /// `None` if one of them has several lines.
    fn width_of_entries(&self, block: &Block) -> Option<usize> {
        let mut width = 0;
        for &part in block.entries.iter().flat_map(|entry| &entry.parts) {
            width += self.gap_width(part) + self.width(part)?;
        }
        Some(width)
    }

    fn gap_width(&self, part: Part) -> usize {
        if self.gap_before(part) == Gap::None { 0 } else { 1 }
    }

    /// `None` if it has several lines.
    fn width(&self, part: Part) -> Option<usize> {
        match part {
            Part::Lexeme(lexeme) => {
                let text = self.view.text_of(lexeme);
                if text.contains(['\n', '\r']) { None } else { Some(layout::width(text)) }
            }
            Part::Block(id) => match self.shape(id) {
                BlockShape::Flat(width) => Some(width),
                BlockShape::Hugging | BlockShape::Broken => None,
            },
        }
    }

    /// The width of `parts` up to the first place where their line can end. If there is no such
    /// place, `after` counts too, which is the width of what must follow them.
    pub(super) fn width_to_first_break(
        &self,
        parts: &[Part],
        after: usize,
        brackets: FlatBrackets,
    ) -> usize {
        let mut total = 0;
        for (position, &part) in parts.iter().enumerate() {
            let can_break_before = position > 0 && self.gap_before(part).can_break();
            if can_break_before || self.view.kind_of(part) == Kind::Comment || !layout::fits(total)
            {
                return total;
            }
            total += self.gap_width(part);
            let can_break_inside =
                matches!(part, Part::Block(_)) && brackets == FlatBrackets::Break;
            match self.width(part) {
                Some(width) if !can_break_inside || width <= "[]".len() => total += width,
                _ => return total + self.width_of_first_line(part),
            }
        }
        total + after
    }

    /// For a block, that is its opening bracket.
    fn width_of_first_line(&self, part: Part) -> usize {
        let text = self.view.text_of(self.view.first_lexeme(part));
        layout::width(text.split(['\n', '\r']).next().unwrap_or(text))
    }
}
