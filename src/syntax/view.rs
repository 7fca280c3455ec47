//! A file with nothing left out: every token, sorted into the members and elements that it
//! belongs to. Only the tools build one.

use std::collections::HashSet;
use std::ops::Range;

use super::{Bracket, Expr, Input, Kind, Language, Lexeme, Lexer, LiteralKind, Node, Tree};
use crate::arena::{Arena, Id};
use crate::error::Fault;
use crate::limits::Limits;
use crate::source::{Sources, Span};

/// A position in [`View::lexemes`].
pub(crate) type Index = usize;

pub(crate) struct View<'a> {
    pub(crate) text: &'a str,
    pub(crate) lexemes: Vec<Lexeme>,
    /// The first is the file itself.
    pub(crate) blocks: Arena<Block>,
    /// The file's own tree, whose spans are offsets in `text`.
    pub(crate) tree: Tree,
    pub(crate) sources: Sources<'a>,
    pub(crate) root: Id<Node>,
    pub(crate) mistakes: Vec<Fault>,
}

/// What stands between two brackets, or in a whole file.
#[derive(Default)]
pub(crate) struct Block {
    pub(crate) bracket: Option<Bracket>,
    pub(crate) open: Option<Index>,
    pub(crate) close: Option<Index>,
    /// A comment on the line of the opening bracket.
    pub(crate) heading: Option<Index>,
    pub(crate) entries: Vec<Entry>,
    /// The comments after the last entry.
    pub(crate) trailing: Vec<Index>,
}

/// A member, an element or an argument.
#[derive(Default)]
pub(crate) struct Entry {
    /// The comments on the lines since the entry before.
    pub(crate) above: Vec<Index>,
    /// Its code, and the comments inside that.
    pub(crate) parts: Vec<Part>,
    /// From its first token to its last, without the separator.
    pub(crate) range: Range<usize>,
    pub(crate) separator: Option<Index>,
    /// A comment at the end of its last line.
    pub(crate) beside: Option<Index>,
}

#[derive(Clone, Copy)]
pub(crate) enum Part {
    Lexeme(Index),
    Block(Id<Block>),
}

/// A block that is being filled.
struct Open {
    block: Id<Block>,
    /// Comments whose owner depends on what follows, and whether each ends a line of code.
    comments: Vec<(Index, bool)>,
}

impl<'a> View<'a> {
    /// Fails only at a limit.
    pub(crate) fn new(text: &'a str, limits: &Limits) -> Result<Self, Fault> {
        Self::with_damage(text, &[], limits)
    }

    /// `damage` is where the file had bytes that are no text.
    pub(crate) fn with_damage(
        text: &'a str,
        damage: &[usize],
        limits: &Limits,
    ) -> Result<Self, Fault> {
        let (mut tree, mut sources) = (Tree::default(), Sources::new(text));
        let input =
            Input { language: Language::Gcl, text, span: sources.borrowed_input().1, damage };
        let parsed = tree.parse(input, &mut sources, limits)?;
        let (lexemes, blocks) = (Lexer::new(text, 0).collect(), Arena::default());
        let mut view = Self {
            text,
            lexemes,
            blocks,
            tree,
            sources,
            root: parsed.root,
            mistakes: parsed.mistakes,
        };
        view.sort_into_blocks();
        Ok(view)
    }

    pub(crate) fn text_of(&self, lexeme: Index) -> &'a str {
        &self.text[self.lexemes[lexeme].range.clone()]
    }

    pub(crate) fn file(&self) -> &Block {
        &self.blocks[Id::new(0)]
    }

    /// Whether the file is one expression, and not a tuple without braces.
    pub(crate) fn is_one_expression(&self) -> bool {
        let Node { expr, span } = self.tree.nodes[self.root];
        !matches!(expr, Expr::Tuple(_)) || self.text[span.start()..].starts_with('{')
    }

    /// The first that is not inside a string or a name.
    pub(crate) fn line_end(&self) -> &'static str {
        let mut spaces = self.lexemes.iter().filter(|it| it.kind == Kind::Space);
        let first = spaces
            .find_map(|it| Some(it.range.start + self.text[it.range.clone()].find(['\n', '\r'])?));
        match first.map(|at| &self.text.as_bytes()[at..]) {
            Some([b'\r', b'\n', ..]) => "\r\n",
            Some([b'\r', ..]) => "\r",
            _ => "\n",
        }
    }

    /// The first lexeme of a part, and its last.
    pub(crate) fn ends_of(&self, part: Part) -> (Index, Index) {
        match part {
            Part::Lexeme(lexeme) => (lexeme, lexeme),
            Part::Block(id) => {
                let open = self.blocks[id].open.unwrap_or_default();
                (open, self.blocks[id].close.unwrap_or(open))
            }
        }
    }

    /// How many lines end in the white space before a lexeme.
    pub(crate) fn line_ends_before(&self, lexeme: Index) -> usize {
        let is_space = |&it: &Index| self.lexemes.get(it).is_some_and(|it| it.kind == Kind::Space);
        let space = lexeme.checked_sub(1).filter(is_space);
        let space = space.map_or("", |it| self.text_of(it));
        space.matches('\n').count().max(space.matches('\r').count())
    }

    /// Where members start, which a `;` does not always show.
    fn member_starts(&self) -> HashSet<usize> {
        let braces = self.tree.literals[self.tree.literals.all()]
            .iter()
            .filter(|it| it.kind == LiteralKind::Braces);
        let members = braces.flat_map(|it| &self.tree.members[it.members]);
        let assertions = self.tree.assertions[self.tree.assertions.all()].iter().map(|it| it.span);
        let is_inherited =
            |value: Id<Node>| matches!(self.tree.nodes[value].expr, Expr::Inherit(_));
        members
            .filter(|it| !it.value.is_some_and(is_inherited))
            .map(|it| it.key)
            .chain(assertions)
            .map(Span::start)
            .collect()
    }

    fn sort_into_blocks(&mut self) {
        let starts = self.member_starts();
        let mut outer: Vec<Open> = Vec::new();
        let mut open = Open { block: self.blocks.push(Block::default()), comments: Vec::new() };
        let mut previous = None;
        for index in 0..self.lexemes.len() {
            let Lexeme { kind, range } = self.lexemes[index].clone();
            let bracket = self.blocks[open.block].bracket;
            match kind {
                Kind::Space => continue,
                Kind::Comment => {
                    open.comments
                        .push((index, previous.is_some() && self.line_ends_before(index) == 0));
                    continue;
                }
                Kind::Close(closing) if Some(closing) == bracket => {
                    self.end_block(&mut open);
                    self.blocks[open.block].close = Some(index);
                    open = outer.pop().unwrap_or(open);
                    self.blocks[open.block]
                        .entries
                        .last_mut()
                        .into_iter()
                        .for_each(|it| it.range.end = range.end);
                }
                Kind::Semicolon | Kind::Comma => {
                    self.entry(&mut open, range.start, false).separator = Some(index)
                }
                _ => {
                    let is_inherit = self.text_of(index) == "inherit"
                        && previous != Some(Kind::Dot)
                        && self.line_ends_before(index) > 0;
                    let is_start = is_inherit || starts.contains(&range.start);
                    let inner = match kind {
                        Kind::Open(bracket) => Some(self.blocks.push(Block {
                            bracket: Some(bracket),
                            open: Some(index),
                            ..Block::default()
                        })),
                        _ => None,
                    };
                    let entry = self.entry(&mut open, range.start, is_start);
                    entry.parts.push(inner.map_or(Part::Lexeme(index), Part::Block));
                    entry.range.end = range.end;
                    if let Some(block) = inner {
                        outer.push(std::mem::replace(
                            &mut open,
                            Open { block, comments: Vec::new() },
                        ));
                    }
                }
            }
            previous = Some(kind);
        }
        self.end_block(&mut open);
    }

    /// The entry that the token at `offset` belongs to, with the comments before it.
    fn entry(&mut self, open: &mut Open, offset: usize, is_start: bool) -> &mut Entry {
        let goes_on = !is_start
            && self.blocks[open.block].entries.last().is_some_and(|it| it.separator.is_none());
        let above = if goes_on { Vec::new() } else { self.own_line_comments(open) };
        let entries = &mut self.blocks[open.block].entries;
        if !goes_on {
            entries.push(Entry { above, range: offset..offset, ..Entry::default() });
        }
        let last = entries.len() - 1;
        entries[last]
            .parts
            .extend(open.comments.drain(..).map(|(comment, _)| Part::Lexeme(comment)));
        &mut entries[last]
    }

    fn end_block(&mut self, open: &mut Open) {
        self.blocks[open.block].trailing = self.own_line_comments(open);
    }

    /// Gives a comment at the end of a line to what stands on that line, and returns the others.
    fn own_line_comments(&mut self, open: &mut Open) -> Vec<Index> {
        let beside =
            open.comments.first().filter(|(_, is_beside)| *is_beside).map(|(comment, _)| *comment);
        let block = &mut self.blocks[open.block];
        *block.entries.last_mut().map_or(&mut block.heading, |it| &mut it.beside) = beside;
        open.comments
            .drain(..)
            .skip(usize::from(beside.is_some()))
            .map(|(comment, _)| comment)
            .collect()
    }

    /// The innermost entry that holds `offset`, its block, and its position in that.
    pub(crate) fn entry_at(&self, offset: usize) -> Option<(&Block, usize)> {
        let (mut block, mut found) = (self.file(), None);
        loop {
            let position =
                block.entries.partition_point(|it| it.range.start <= offset).checked_sub(1);
            let Some(position) = position.filter(|&it| offset < block.entries[it].range.end) else {
                return found;
            };
            found = Some((block, position));
            let inner = block.entries[position].parts.iter().find_map(|part| {
                let Part::Block(inner) = part else { return None };
                Some(&self.blocks[*inner]).filter(|it| self.inside(it).contains(&offset))
            });
            let Some(inner) = inner else { return found };
            block = inner;
        }
    }

    /// The text between a block's brackets.
    pub(crate) fn inside(&self, block: &Block) -> Range<usize> {
        let start = block.open.map_or(0, |it| self.lexemes[it].range.end);
        start..block.close.map_or(self.text.len(), |it| self.lexemes[it].range.start)
    }

    /// The lines of the doc comment of the member whose key is at `offset`, each without its `#.`
    /// and one space. That of an `inherit` belongs to its first name.
    pub(crate) fn doc_lines(&self, offset: usize) -> Vec<&'a str> {
        let Some((block, position)) = self.entry_at(offset) else { return Vec::new() };
        let entry = &block.entries[position];
        let is_key = |part: &Part| matches!(part, Part::Lexeme(it) if self.lexemes[*it].range.start == offset);
        if !entry.parts.iter().take(2).any(is_key) {
            return Vec::new();
        }
        let before = position.checked_sub(1).map_or(block.heading, |it| block.entries[it].beside);
        let lines =
            before.iter().chain(&entry.above).filter_map(|&it| self.text_of(it).strip_prefix("#."));
        lines.map(|line| line.strip_prefix(' ').unwrap_or(line).trim_end()).collect()
    }
}
