//! Decides which lines break, and writes the text.

use super::gaps::{Gap, Indent, holds_members};
use super::measure::{BlockShape, FlatBrackets, Measures};
use super::output::Output;
use crate::arena::Id;
use crate::ser::layout::{self, BEFORE_SIDE_COMMENT, INDENT, LINE_WIDTH};
use crate::spelling::is_text_block;
use crate::stack;
use crate::syntax::{
    Block, Bracket, Entry, Kind, LexemeIndex, Part, View, before_on_line, is_no_format,
};

/// Nothing is gained by breaking parentheses this narrow, such as `(0)`.
const NARROW_PARENTHESES: usize = LINE_WIDTH / 10;

/// Whether a long expression may go on in the next line, before a `+` or an `else`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wrapping {
    Allowed,
    Forbidden,
}

struct Printer<'a> {
    view: &'a View<'a>,
    measures: Measures<'a>,
    out: Output,
    /// Whether the next line is the first of its block, and so gets no blank line before it.
    is_block_start: bool,
}

pub(super) fn print(view: &View<'_>) -> String {
    let out = Output::new(view.line_end());
    let mut printer = Printer { view, measures: Measures::new(view), out, is_block_start: true };
    printer.broken_block(view.file(), 0);
    let byte_order_mark = if view.text.starts_with('\u{FEFF}') { "\u{FEFF}" } else { "" };
    [byte_order_mark, &printer.out.finish()].concat()
}

impl Printer<'_> {
    /// `after` is the width of what must follow on the line of its closing bracket.
    fn block(&mut self, id: Id<Block>, after: usize) {
        let block = &self.view.blocks[id];
        let Some(bracket) = block.bracket else { return };
        let stays_inline = match self.measures.shape(id) {
            BlockShape::Flat(width) => {
                layout::fits(self.out.column() + width + after) || self.never_breaks(id, width)
            }
            BlockShape::Hugging => true,
            BlockShape::Broken => false,
        };
        let level = self.out.level();
        self.out.write(bracket.open());
        if stays_inline {
            self.inline_block(block, bracket, after);
        } else {
            self.broken_block(block, level + 1);
            self.out.new_line(level);
        }
        self.out.write(bracket.close());
    }

    fn never_breaks(&self, id: Id<Block>, width: usize) -> bool {
        let block = &self.view.blocks[id];
        match &block.entries[..] {
            [] => true,
            [_] if block.bracket == Some(Bracket::Round) => width <= NARROW_PARENTHESES,
            // The `[0]` of the key `servers[0].port`.
            _ => block.open.is_some_and(|open| {
                block.close == Some(open + 2)
                    && self.view.lexemes[open + 1].kind == Kind::Number
                    && self.measures.gap_before(Part::Block(id)) == Gap::None
            }),
        }
    }

    fn inline_block(&mut self, block: &Block, bracket: Bracket, after: usize) {
        let level = self.out.level();
        let padding = layout::padding(bracket, block.entries.len());
        self.out.write(padding);
        for (position, entry) in block.entries.iter().enumerate() {
            if position > 0 {
                self.out.write(layout::inline_separator(bracket));
            }
            let after = if position + 1 == block.entries.len() {
                padding.len() + bracket.close().len() + after
            } else {
                layout::separator(bracket).len()
            };
            self.parts(&entry.parts, level, after, Wrapping::Forbidden);
        }
        self.out.write(padding);
    }

    /// One entry to a line.
    fn broken_block(&mut self, block: &Block, level: usize) {
        self.is_block_start = true;
        self.side_comment(&block.heading, BEFORE_SIDE_COMMENT, level);
        let separator = self.separator(block);
        for entry in &block.entries {
            self.comment_lines(&entry.above, level);
            self.entry(entry, separator, level);
        }
        self.comment_lines(&block.trailing, level);
        self.is_block_start = false;
    }

    /// What ends each entry of a broken block.
    fn separator(&self, block: &Block) -> &'static str {
        if holds_members(self.view, block) {
            return layout::separator(Bracket::Curly);
        }
        match (block.bracket, &block.entries[..]) {
            (None, _) | (Some(Bracket::Round), [_]) => "",
            (_, [only]) if self.is_comprehension(only) || self.is_computed_key(block) => "",
            _ => layout::separator(Bracket::Square),
        }
    }

    fn is_comprehension(&self, entry: &Entry) -> bool {
        let mut previous_code = None;
        for &part in &entry.parts {
            let is_for = self.view.text_of(self.view.first_lexeme(part)) == "for";
            if is_for && previous_code != Some(Kind::Dot) {
                return true;
            }
            if self.view.kind_of(part).is_code() {
                previous_code = Some(self.view.kind_of(part));
            }
        }
        false
    }

    fn is_computed_key(&self, block: &Block) -> bool {
        let next = block.close.and_then(|close| self.view.next_code(close));
        next.is_some_and(|it| self.view.lexemes[it].kind == Kind::Equals)
    }

    fn entry(&mut self, entry: &Entry, separator: &str, level: usize) {
        let Some(&first) = entry.parts.first() else { return };
        let first = self.view.first_lexeme(first);
        let keeps_text = entry.above.iter().any(|&it| is_no_format(self.view.text_of(it)));
        let (before_separator, moved) = self.split_at_separator(entry, separator);

        self.keep_blank_line_before(first);
        if keeps_text {
            self.unformatted(entry, before_separator, level);
        } else {
            self.out.new_line(level);
            self.parts(before_separator, level, separator.len(), Wrapping::Allowed);
        }
        if before_separator.last().is_some_and(|&it| self.view.kind_of(it) == Kind::Comment) {
            self.out.new_line(level);
        }
        self.out.write(separator);

        let moved = moved.iter().map(|&part| self.view.first_lexeme(part));
        let comments: Vec<_> = moved.chain(entry.beside.iter().copied()).collect();
        let gap = match comments.first() {
            Some(&comment) if keeps_text => self.view.space_before(comment),
            _ => BEFORE_SIDE_COMMENT,
        };
        self.side_comment(&comments, gap, level);
    }

    /// Writes `parts` as they are. If they have several lines, the first keeps its indentation too,
    /// since the others may be aligned with it.
    fn unformatted(&mut self, entry: &Entry, parts: &[Part], level: usize) {
        let Some(&last) = parts.last() else { return };
        let end = self.view.range_of(self.view.last_lexeme(last)).end;
        let text = &self.view.text[entry.range.start..end];
        if text.contains(['\n', '\r']) {
            self.out.end_line();
            self.out.write(before_on_line(self.view.text, entry.range.start));
        } else {
            self.out.new_line(level);
        }
        self.out.write(text);
    }

    /// Comments between an entry's code and its separator move behind the separator, unless that
    /// would give them another owner. Returns the parts that stay before it, and those that move.
    fn split_at_separator<'e>(
        &self,
        entry: &'e Entry,
        separator: &str,
    ) -> (&'e [Part], &'e [Part]) {
        let last_code = entry.parts.iter().rposition(|&it| self.view.kind_of(it).is_code());
        let (code, comments) = entry.parts.split_at(last_code.map_or(0, |it| it + 1));
        let is_side_comment =
            matches!(comments, &[only] if self.measures.gap_before(only) == Gap::Space);
        // The style in which `, next` starts a line.
        let separator_leads = entry.separator.is_some_and(|it| self.view.line_ends_after(it) == 0);
        let can_move = entry.beside.is_empty() && (is_side_comment || separator_leads);
        if separator.is_empty() || can_move { (code, comments) } else { (&entry.parts, &[]) }
    }

    /// `after` is the width of what must follow on their last line.
    fn parts(&mut self, parts: &[Part], level: usize, after: usize, wrapping: Wrapping) {
        for (position, &part) in parts.iter().enumerate() {
            if let Part::Lexeme(lexeme) = part
                && self.view.is_continuation(lexeme)
            {
                self.out.continue_comment(self.view.text_of(lexeme));
                continue;
            }
            self.gap_before(&parts[position..], level, after, wrapping);
            match part {
                Part::Lexeme(lexeme) => self.lexeme(lexeme),
                Part::Block(id) => {
                    let rest = &parts[position + 1..];
                    let after = match rest.first() {
                        Some(&next) if self.measures.gap_before(next).can_break() => 0,
                        _ => self.measures.width_to_first_break(rest, after, FlatBrackets::Break),
                    };
                    stack::descend(|| self.block(id, after));
                }
            }
        }
    }

    fn gap_before(&mut self, parts: &[Part], level: usize, after: usize, wrapping: Wrapping) {
        let level_of = |indent| if indent == Indent::Deeper { level + 1 } else { level };
        match self.measures.gap_before(parts[0]) {
            Gap::None => {}
            Gap::Break(indent) => self.out.new_line(level_of(indent)),
            Gap::Soft(indent)
                if wrapping == Wrapping::Allowed
                    && self.is_better_on_new_line(parts, after, level_of(indent)) =>
            {
                self.out.new_line(level_of(indent));
            }
            Gap::Space | Gap::Soft(_) => self.out.write(" "),
        }
    }

    /// Whether `parts` do not fit here, and would gain room on a new line of that level.
    fn is_better_on_new_line(&self, parts: &[Part], after: usize, level: usize) -> bool {
        let margin = level * INDENT.len();
        let mut needed = self.measures.width_to_first_break(parts, after, FlatBrackets::StayFlat);
        if !layout::fits(margin + needed) {
            needed = self.measures.width_to_first_break(parts, after, FlatBrackets::Break);
        }
        let column = self.out.column();
        !layout::fits(column + needed) && column > margin + INDENT.len()
    }

    fn lexeme(&mut self, lexeme: LexemeIndex) {
        let text = self.view.text_of(lexeme);
        match self.view.lexemes[lexeme].kind {
            Kind::Comment => self.out.comment(text),
            Kind::String if is_text_block(text) => self.out.text_block(text),
            _ => self.out.write(text),
        }
    }

    /// The first of `comments` stays beside the code if it was there. The others get lines below.
    fn side_comment(&mut self, comments: &[LexemeIndex], gap: &str, level: usize) {
        match comments {
            &[first, ref rest @ ..] if self.view.line_ends_before(first) == 0 => {
                self.out.write(gap);
                self.out.comment(self.view.text_of(first));
                self.comment_lines(rest, level);
            }
            _ => self.comment_lines(comments, level),
        }
    }

    fn comment_lines(&mut self, comments: &[LexemeIndex], level: usize) {
        for &comment in comments {
            self.keep_blank_line_before(comment);
            if self.view.is_continuation(comment) {
                self.out.continue_comment(self.view.text_of(comment));
            } else {
                self.out.new_line(level);
                self.out.comment(self.view.text_of(comment));
            }
        }
    }

    fn keep_blank_line_before(&mut self, lexeme: LexemeIndex) {
        if !self.is_block_start && self.view.line_ends_before(lexeme) > 1 {
            self.out.end_line();
        }
        self.is_block_start = false;
    }
}
