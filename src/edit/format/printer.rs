//! Decides which brackets break, and writes the text.

use super::gaps::{Gap, Indent, gaps, holds_members};
use crate::arena::Id;
use crate::ser::{INDENT, LINE_WIDTH};
use crate::spelling::{is_blank, is_text_block};
use crate::stack;
use crate::syntax::{Block, Bracket, Entry, Index, Kind, Part, View};

#[derive(Clone, Copy)]
enum Shape {
    /// It may stand on one line, with this width.
    Flat(usize),
    /// Something in it has several lines, and its brackets stay close around that.
    Hugging,
    Broken,
}

struct Printer<'a> {
    view: &'a View<'a>,
    gaps: Vec<Gap>,
    /// By block.
    shapes: Vec<Shape>,
    line_end: &'a str,
    text: String,
    column: usize,
    /// The level of the current line.
    level: usize,
}

pub(super) fn print(view: &View<'_>) -> String {
    let mut printer = Printer {
        view,
        gaps: gaps(view),
        shapes: vec![Shape::Broken; view.blocks.len()],
        line_end: view.line_end(),
        text: String::with_capacity(view.text.len()),
        column: 0,
        level: 0,
    };
    // An inner block comes after its outer one.
    for id in view.blocks.all().ids().skip(1).rev() {
        printer.shapes[id.index()] = printer.shape(&view.blocks[id]);
    }
    printer.lines(view.file(), 0);
    if !printer.text.is_empty() {
        printer.text.push_str(printer.line_end);
    }
    let mark = if view.text.starts_with('\u{FEFF}') { "\u{FEFF}" } else { "" };
    printer.text.insert_str(0, mark);
    printer.text
}

/// The width of the first line, and whether there is another.
fn first_line(text: &str) -> (usize, bool) {
    let end = text.find(['\n', '\r']);
    (text[..end.unwrap_or(text.len())].chars().count(), end.is_some())
}

impl Printer<'_> {
    fn gap_before(&self, part: Part) -> Gap {
        self.gaps[self.view.ends_of(part).0]
    }

    fn is_comment(&self, part: Part) -> bool {
        matches!(part, Part::Lexeme(it) if self.view.lexemes[it].kind == Kind::Comment)
    }

    fn starts_with(&self, entry: &Entry, kind: Kind) -> bool {
        entry
            .parts
            .first()
            .is_some_and(|&it| self.view.lexemes[self.view.ends_of(it).0].kind == kind)
    }

    fn shape(&self, block: &Block) -> Shape {
        let blank_before = |entry: &Entry| {
            entry
                .parts
                .first()
                .is_some_and(|&it| self.view.line_ends_before(self.view.ends_of(it).0) > 1)
        };
        let needs_lines = |entry: &Entry| {
            let breaks = |&part: &Part| {
                self.is_comment(part) || matches!(self.gap_before(part), Gap::Break(_))
            };
            !entry.above.is_empty()
                || entry.beside.is_some()
                || blank_before(entry)
                || entry.parts.iter().any(breaks)
        };
        let is_broken = block.open.is_some_and(|open| self.view.line_ends_before(open + 2) > 0);
        if is_broken
            || block.heading.is_some()
            || !block.trailing.is_empty()
            || block.entries.iter().any(needs_lines)
        {
            return Shape::Broken;
        }
        let parts = block.entries.iter().flat_map(|it| &it.parts);
        let widths = parts.map(|&part| Some(self.width(part)? + self.gap_width(part)));
        let around = match (block.entries.len(), block.bracket) {
            (0, _) => "[]".len(),
            (count, Some(Bracket::Curly)) => "{  }".len() + (count - 1) * "; ".len(),
            (count, _) => count * ", ".len(),
        };
        match (widths.sum::<Option<usize>>(), block.bracket, &block.entries[..]) {
            (Some(width), ..) => Shape::Flat(width + around),
            (None, Some(Bracket::Round), _) | (None, Some(Bracket::Square), [_]) => Shape::Hugging,
            (None, _, [only]) if self.starts_with(only, Kind::Open(Bracket::Square)) => {
                Shape::Hugging
            }
            _ => Shape::Broken,
        }
    }

    fn gap_width(&self, part: Part) -> usize {
        usize::from(self.gap_before(part) != Gap::None)
    }

    /// `None` if it takes several lines.
    fn width(&self, part: Part) -> Option<usize> {
        match part {
            Part::Lexeme(lexeme) => {
                let (width, goes_on) = first_line(self.view.text_of(lexeme));
                (!goes_on).then_some(width)
            }
            Part::Block(id) => match self.shapes[id.index()] {
                Shape::Flat(width) => Some(width),
                Shape::Hugging | Shape::Broken => None,
            },
        }
    }

    /// How much of `parts` must stand on the current line. `ends_at` says which bracket of that
    /// width would break, and `after` what follows them all.
    fn run(&self, parts: &[Part], after: usize, ends_at: impl Fn(usize) -> bool) -> usize {
        let mut total = 0;
        for (position, &part) in parts.iter().enumerate() {
            let is_break = matches!(self.gap_before(part), Gap::Soft(_) | Gap::Break(_));
            if position > 0 && is_break || self.is_comment(part) || total > LINE_WIDTH {
                return total;
            }
            total += self.gap_width(part);
            match (part, self.width(part)) {
                (Part::Lexeme(lexeme), None) => {
                    return total + first_line(self.view.text_of(lexeme)).0;
                }
                (Part::Block(_), None) => return total + 1,
                (Part::Block(_), Some(width)) if width > "[]".len() && ends_at(width) => {
                    return total + 1;
                }
                (_, Some(width)) => total += width,
            }
        }
        total + after
    }

    fn write(&mut self, text: &str) {
        self.text.push_str(text);
        self.column = match text.rfind(['\n', '\r']) {
            Some(end) => text[end + 1..].chars().count(),
            None => self.column + text.chars().count(),
        };
    }

    fn new_line(&mut self, level: usize) {
        if !self.text.is_empty() {
            self.text.push_str(self.line_end);
        }
        self.text.extend(std::iter::repeat_n(INDENT, level));
        (self.level, self.column) = (level, level * INDENT.len());
    }

    /// Starts the line of `lexeme`, after a blank one if it had one.
    fn line_of(&mut self, lexeme: Index, level: usize, is_first: &mut bool) {
        if !std::mem::take(is_first) && self.view.line_ends_before(lexeme) > 1 {
            self.text.push_str(self.line_end);
        }
        self.new_line(level);
    }

    fn comment(&mut self, comment: Index) {
        self.write(self.view.text_of(comment).trim_end());
    }

    fn beside(&mut self, comment: Option<Index>) {
        if let Some(comment) = comment {
            self.write(" ");
            self.comment(comment);
        }
    }

    fn comment_lines(&mut self, comments: &[Index], level: usize, is_first: &mut bool) {
        for &comment in comments {
            self.line_of(comment, level, is_first);
            self.comment(comment);
        }
    }

    /// One entry to a line.
    fn lines(&mut self, block: &Block, level: usize) {
        let (separator, mut is_first) = (self.separator(block), true);
        for entry in &block.entries {
            self.comment_lines(&entry.above, level, &mut is_first);
            let Some(&first) = entry.parts.first() else { continue };
            self.line_of(self.view.ends_of(first).0, level, &mut is_first);
            let (parts, late) = self.without_late_comments(entry, separator);
            self.parts(parts, level, separator.len(), true);
            if parts.last().is_some_and(|&it| self.is_comment(it)) {
                self.new_line(level);
            }
            self.write(separator);
            for comment in late.iter().map(|&it| self.view.ends_of(it).0).chain(entry.beside) {
                match self.view.line_ends_before(comment) == 0
                    && !self.ends_in_comment(late, comment)
                {
                    true => self.beside(Some(comment)),
                    false => self.comment_lines(&[comment], level, &mut is_first),
                }
            }
        }
        self.comment_lines(&block.trailing, level, &mut is_first);
    }

    /// Whether one of `late` has been written before `comment`.
    fn ends_in_comment(&self, late: &[Part], comment: Index) -> bool {
        late.first().is_some_and(|&it| self.view.ends_of(it).0 < comment)
    }

    /// Splits off the comments before a separator, if they stay with their owners after it.
    fn without_late_comments<'e>(
        &self,
        entry: &'e Entry,
        separator: &str,
    ) -> (&'e [Part], &'e [Part]) {
        let code = entry.parts.iter().rposition(|&it| !self.is_comment(it)).map_or(0, |it| it + 1);
        let (parts, late) = entry.parts.split_at(code);
        let is_beside = matches!(late, [only] if self.gap_before(*only) == Gap::Space);
        let leads_next = entry.separator.is_some_and(|it| self.view.line_ends_before(it + 2) == 0);
        if separator.is_empty() || entry.beside.is_none() && (is_beside || leads_next) {
            (parts, late)
        } else {
            (&entry.parts, &[])
        }
    }

    fn separator(&self, block: &Block) -> &'static str {
        let is_clause = |&part: &Part| match part {
            Part::Lexeme(it) => self.view.text_of(it) == "for" && !self.follows_dot(it),
            Part::Block(_) => false,
        };
        match (block.bracket, &block.entries[..]) {
            _ if holds_members(self.view, block) => ";",
            (None, _) | (Some(Bracket::Round), [_]) => "",
            (_, [only]) if only.parts.iter().any(is_clause) || self.is_computed_key(block) => "",
            _ => ",",
        }
    }

    fn is_computed_key(&self, block: &Block) -> bool {
        let mut after = self.view.lexemes[block.close.unwrap_or_default()..].iter().skip(1);
        after.find(|it| it.kind.is_code()).is_some_and(|it| it.kind == Kind::Equals)
    }

    fn follows_dot(&self, lexeme: Index) -> bool {
        let before = self.view.lexemes[..lexeme].iter().rfind(|it| it.kind.is_code());
        before.is_some_and(|it| it.kind == Kind::Dot)
    }

    /// `after` is the width of what follows on the last line.
    fn parts(&mut self, parts: &[Part], level: usize, after: usize, may_wrap: bool) {
        let level_of = |indent| level + usize::from(indent == Indent::Deeper);
        for (position, &part) in parts.iter().enumerate() {
            match self.gap_before(part) {
                Gap::None => {}
                Gap::Break(indent) => self.new_line(level_of(indent)),
                Gap::Soft(indent)
                    if may_wrap && self.overflows(&parts[position..], after, level_of(indent)) =>
                {
                    self.new_line(level_of(indent));
                }
                Gap::Space | Gap::Soft(_) => self.write(" "),
            }
            match part {
                Part::Lexeme(lexeme) => self.lexeme(lexeme),
                Part::Block(id) => {
                    let rest = &parts[position + 1..];
                    let after = match rest.first().map(|&it| self.gap_before(it)) {
                        Some(Gap::Soft(_) | Gap::Break(_)) => 0,
                        _ => self.run(rest, after, |_| true),
                    };
                    stack::descend(|| self.block(id, after));
                }
            }
        }
    }

    /// Whether `parts` start better on a new line of that level.
    fn overflows(&self, parts: &[Part], after: usize, level: usize) -> bool {
        let room = LINE_WIDTH.saturating_sub(level * INDENT.len());
        let whole = self.run(parts, after, |_| false);
        let needed = if whole <= room { whole } else { self.run(parts, after, |_| true) };
        self.column + needed > LINE_WIDTH && self.column > (level + 1) * INDENT.len()
    }

    fn lexeme(&mut self, lexeme: Index) {
        let text = self.view.text_of(lexeme);
        match self.view.lexemes[lexeme].kind {
            Kind::Comment => self.comment(lexeme),
            Kind::String if is_text_block(text) => self.text_block(text),
            _ => self.write(text),
        }
    }

    fn text_block(&mut self, literal: &str) {
        let (quotes, rest) = literal.split_at(3);
        let last_line = rest.rsplit(['\n', '\r']).next().unwrap_or_default();
        let old = last_line.strip_suffix(quotes).unwrap_or_default();
        let new = INDENT.repeat(self.level + 1);
        self.write(quotes);
        for (position, line) in rest.split_inclusive(['\n', '\r']).enumerate() {
            let content = line.strip_prefix(old).filter(|_| position > 0);
            match content.filter(|it| !it.starts_with(['\n', '\r'])) {
                Some(content) => [&new, content].into_iter().for_each(|it| self.write(it)),
                None => self.write(line.trim_start_matches(is_blank)),
            }
        }
    }

    fn block(&mut self, id: Id<Block>, after: usize) {
        let block = &self.view.blocks[id];
        let Some(bracket) = block.bracket else { return };
        let fits = |width| self.column + width <= LINE_WIDTH;
        let stays_inline = match self.shapes[id.index()] {
            Shape::Flat(_) if block.entries.is_empty() => true,
            // Nothing is gained by breaking `(0)` for the sake of what follows it.
            Shape::Flat(width) if bracket == Bracket::Round && block.entries.len() == 1 => {
                width <= LINE_WIDTH / 10 || fits(width + after)
            }
            Shape::Flat(width) => self.is_in_key(block) || fits(width + after),
            Shape::Hugging => true,
            Shape::Broken => false,
        };
        let level = self.level;
        self.write(bracket.open());
        if stays_inline {
            self.inline(block, level, after);
        } else {
            self.beside(block.heading);
            self.lines(block, level + 1);
            self.new_line(level);
        }
        self.write(bracket.close());
    }

    /// The `[0]` of `servers[0].port`, which may not break.
    fn is_in_key(&self, block: &Block) -> bool {
        block.open.is_some_and(|open| {
            block.close == Some(open + 2)
                && self.view.lexemes[open + 1].kind == Kind::Number
                && self.gaps[open] == Gap::None
        })
    }

    fn inline(&mut self, block: &Block, level: usize, after: usize) {
        let is_tuple = block.bracket == Some(Bracket::Curly) && !block.entries.is_empty();
        let (padding, separator) = if is_tuple { (" ", "; ") } else { ("", ", ") };
        self.write(padding);
        for (position, entry) in block.entries.iter().enumerate() {
            self.write(if position > 0 { separator } else { "" });
            let is_last = position + 1 == block.entries.len();
            self.parts(
                &entry.parts,
                level,
                if is_last { padding.len() + 1 + after } else { 1 },
                false,
            );
        }
        self.write(padding);
    }
}
