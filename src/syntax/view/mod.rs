//! A file with nothing left out: every token, sorted into the members and elements that it
//! belongs to. Only the tools build one.

mod grouping;
mod side_comment;

use std::ops::Range;

pub(crate) use side_comment::{before_on_line, continues_side_comment, is_no_format};

use super::{Bracket, Expr, Input, Kind, Language, Lexeme, Lexer, Node, Tree};
use crate::arena::{Arena, Id};
use crate::collections::LeanMap;
use crate::error::Fault;
use crate::limits::Limits;
use crate::source::Sources;

/// A position in [`View::lexemes`].
pub(crate) type LexemeIndex = usize;

pub(crate) struct View<'a> {
    pub(crate) text: &'a str,
    pub(crate) lexemes: Vec<Lexeme>,
    /// The first is the file itself, and an outer block comes before those inside it.
    pub(crate) blocks: Arena<Block>,
    /// The file's own tree, whose spans are offsets in `text`.
    pub(crate) tree: Tree,
    pub(crate) sources: Sources<'a>,
    pub(crate) root: Id<Node>,
    pub(crate) mistakes: Vec<Fault>,
    /// From each comment that continues a side comment to that side comment.
    continuations: LeanMap<LexemeIndex, LexemeIndex>,
}

/// What stands between two brackets, or in a whole file.
#[derive(Default)]
pub(crate) struct Block {
    pub(crate) bracket: Option<Bracket>,
    pub(crate) open: Option<LexemeIndex>,
    pub(crate) close: Option<LexemeIndex>,
    /// The side comment of the opening bracket, and the lines that continue it.
    pub(crate) heading: Vec<LexemeIndex>,
    pub(crate) entries: Vec<Entry>,
    /// The comments after the last entry.
    pub(crate) trailing: Vec<LexemeIndex>,
}

/// A member, an element or an argument.
#[derive(Default)]
pub(crate) struct Entry {
    /// The comments on the lines between the previous entry and this one.
    pub(crate) above: Vec<LexemeIndex>,
    /// Its code, and the comments inside that.
    pub(crate) parts: Vec<Part>,
    /// From its first token to its last, without the separator.
    pub(crate) range: Range<usize>,
    pub(crate) separator: Option<LexemeIndex>,
    /// The side comment of its last line, and the lines that continue it.
    pub(crate) beside: Vec<LexemeIndex>,
}

/// One token of an entry, or a pair of brackets with all that is in them.
#[derive(Clone, Copy)]
pub(crate) enum Part {
    Lexeme(LexemeIndex),
    Block(Id<Block>),
}

impl<'a> View<'a> {
    /// Fails only at a limit.
    pub(crate) fn new(text: &'a str, limits: &Limits) -> Result<Self, Fault> {
        Self::with_damage(text, &[], limits)
    }

    /// `damage` has the offsets at which the file had bytes that are not valid in its encoding.
    pub(crate) fn with_damage(
        text: &'a str,
        damage: &[usize],
        limits: &Limits,
    ) -> Result<Self, Fault> {
        let (mut tree, mut sources) = (Tree::default(), Sources::new(text));
        let input =
            Input { language: Language::Gcl, text, span: sources.borrowed_input().1, damage };
        let parsed = tree.parse(input, &mut sources, limits)?;
        let mut view = Self {
            text,
            lexemes: Lexer::new(text, 0).collect(),
            blocks: Arena::default(),
            tree,
            sources,
            root: parsed.root,
            mistakes: parsed.mistakes,
            continuations: LeanMap::new(),
        };
        view.continuations = side_comment::find_continuations(&view);
        view.blocks = grouping::group(&view);
        Ok(view)
    }

    pub(crate) fn text_of(&self, lexeme: LexemeIndex) -> &'a str {
        &self.text[self.range_of(lexeme)]
    }

    pub(crate) fn range_of(&self, lexeme: LexemeIndex) -> Range<usize> {
        self.lexemes[lexeme].range.clone()
    }

    pub(crate) fn file(&self) -> &Block {
        &self.blocks[Id::new(0)]
    }

    /// Whether the file is one expression, and not a tuple without braces.
    pub(crate) fn is_one_expression(&self) -> bool {
        let Node { expr, span } = self.tree.nodes[self.root];
        !matches!(expr, Expr::Tuple(_)) || self.text[span.start()..].starts_with('{')
    }

    /// The file's kind of line end, judged by the first that is not inside a string or a name.
    pub(crate) fn line_end(&self) -> &'static str {
        for lexeme in self.lexemes.iter().filter(|it| it.kind == Kind::Space) {
            let space = &self.text[lexeme.range.clone()];
            match space.find(['\n', '\r']).map(|at| &space.as_bytes()[at..]) {
                Some([b'\r', b'\n', ..]) => return "\r\n",
                Some([b'\r', ..]) => return "\r",
                Some(_) => return "\n",
                None => {}
            }
        }
        "\n"
    }

    pub(crate) fn first_lexeme(&self, part: Part) -> LexemeIndex {
        match part {
            Part::Lexeme(lexeme) => lexeme,
            Part::Block(id) => self.blocks[id].open.unwrap_or_default(),
        }
    }

    pub(crate) fn last_lexeme(&self, part: Part) -> LexemeIndex {
        match part {
            Part::Lexeme(lexeme) => lexeme,
            Part::Block(id) => self.blocks[id].close.unwrap_or(self.first_lexeme(part)),
        }
    }

    /// The kind of the part's first lexeme.
    pub(crate) fn kind_of(&self, part: Part) -> Kind {
        self.lexemes[self.first_lexeme(part)].kind
    }

    /// The first lexeme after `lexeme` that is neither white space nor a comment.
    pub(crate) fn next_code(&self, lexeme: LexemeIndex) -> Option<LexemeIndex> {
        (lexeme + 1..self.lexemes.len()).find(|&it| self.lexemes[it].kind.is_code())
    }

    /// The white space right before a lexeme, if there is any.
    pub(crate) fn space_before(&self, lexeme: LexemeIndex) -> &'a str {
        match lexeme.checked_sub(1) {
            Some(space) if self.lexemes[space].kind == Kind::Space => self.text_of(space),
            _ => "",
        }
    }

    /// How many lines end in the white space before a lexeme.
    pub(crate) fn line_ends_before(&self, lexeme: LexemeIndex) -> usize {
        let space = self.space_before(lexeme);
        space.matches('\n').count().max(space.matches('\r').count())
    }

    /// How many lines end in the white space after a lexeme.
    pub(crate) fn line_ends_after(&self, lexeme: LexemeIndex) -> usize {
        if lexeme + 1 < self.lexemes.len() { self.line_ends_before(lexeme + 2) } else { 0 }
    }

    /// Each comment that continues a side comment, as the side comment and then itself.
    pub(crate) fn continuations(&self) -> impl Iterator<Item = (LexemeIndex, LexemeIndex)> {
        self.continuations.iter().map(|&(continuation, side)| (side, continuation))
    }

    pub(crate) fn is_continuation(&self, comment: LexemeIndex) -> bool {
        self.continuations.contains_key(&comment)
    }

    /// The innermost entry that holds `offset`, as its block and its position in that.
    pub(crate) fn entry_at(&self, offset: usize) -> Option<(&Block, usize)> {
        self.entries_at(offset).pop()
    }

    /// All entries that hold `offset`, from the outermost.
    pub(crate) fn entries_at(&self, offset: usize) -> Vec<(&Block, usize)> {
        let mut found = Vec::new();
        let mut next = Some(self.file());
        while let Some(block) = next {
            let started = block.entries.partition_point(|it| it.range.start <= offset);
            if started == 0 || block.entries[started - 1].range.end <= offset {
                break;
            }
            found.push((block, started - 1));
            next = self.inner_block_at(&block.entries[started - 1], offset);
        }
        found
    }

    fn inner_block_at(&self, entry: &Entry, offset: usize) -> Option<&Block> {
        for &part in &entry.parts {
            if let Part::Block(id) = part
                && self.inside(&self.blocks[id]).contains(&offset)
            {
                return Some(&self.blocks[id]);
            }
        }
        None
    }

    /// The text between a block's brackets.
    pub(crate) fn inside(&self, block: &Block) -> Range<usize> {
        let start = block.open.map_or(0, |it| self.range_of(it).end);
        let end = block.close.map_or(self.text.len(), |it| self.range_of(it).start);
        start..end
    }

    /// The lines of the doc comment of the member whose key is at `offset`, each without its `#.`
    /// and one space. That of an `inherit` belongs to its first name.
    pub(crate) fn doc_lines(&self, offset: usize) -> Vec<&'a str> {
        let Some((block, position)) = self.entry_at(offset) else { return Vec::new() };
        let entry = &block.entries[position];
        let is_key = |&part: &Part| self.range_of(self.first_lexeme(part)).start == offset;
        if !entry.parts.iter().take(2).any(is_key) {
            return Vec::new();
        }
        let mut lines = Vec::new();
        // A `#.` describes what follows it, even where it stands beside something else.
        for &comment in block.side_comment_before(position).iter().chain(&entry.above) {
            if let Some(line) = self.text_of(comment).strip_prefix("#.") {
                lines.push(line.strip_prefix(' ').unwrap_or(line).trim_end());
            }
        }
        lines
    }
}

impl Block {
    /// The side comment of whatever comes before the entry at `position`.
    pub(crate) fn side_comment_before(&self, position: usize) -> &[LexemeIndex] {
        if position == 0 { &self.heading } else { &self.entries[position - 1].beside }
    }
}
