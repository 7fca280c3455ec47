//! Groups a flat run of lexemes into blocks and entries, and gives each comment an owner.

use super::{Block, Entry, LexemeIndex, Part, View};
use crate::arena::{Arena, Id};
use crate::collections::LeanSet;
use crate::syntax::{Bracket, Expr, Kind, LiteralKind};

struct Grouper<'a> {
    view: &'a View<'a>,
    member_starts: LeanSet<usize>,
    blocks: Arena<Block>,
    /// The block that is being filled.
    current: Id<Block>,
    /// The blocks around `current`, from the outermost.
    outer: Vec<Id<Block>>,
    /// The comments since the last code. Their owner depends on what follows them.
    comments: Vec<LexemeIndex>,
    previous_code: Option<Kind>,
}

pub(super) fn group(view: &View<'_>) -> Arena<Block> {
    let mut blocks = Arena::default();
    let file = blocks.push(Block::default());
    let mut grouper = Grouper {
        view,
        member_starts: member_starts(view),
        blocks,
        current: file,
        outer: Vec::new(),
        comments: Vec::new(),
        previous_code: None,
    };
    for lexeme in 0..view.lexemes.len() {
        grouper.add(lexeme);
    }
    grouper.place_trailing_comments();
    grouper.blocks
}

/// The offsets at which members start. A `;` does not show them all, since it may be left out.
fn member_starts(view: &View<'_>) -> LeanSet<usize> {
    let tree = &view.tree;
    let mut starts = LeanSet::new();
    for literal in &tree.literals[tree.literals.all()] {
        if literal.kind != LiteralKind::Braces {
            continue;
        }
        for member in &tree.members[literal.members] {
            // `inherit a b` is two members of the tree, and one entry that starts at neither key.
            let value = member.value.map(|it| tree.nodes[it].expr);
            if !matches!(value, Some(Expr::Inherit(_))) {
                starts.insert(member.key.start());
            }
        }
    }
    for assertion in &tree.assertions[tree.assertions.all()] {
        starts.insert(assertion.span.start());
    }
    starts
}

impl Grouper<'_> {
    fn add(&mut self, lexeme: LexemeIndex) {
        let kind = self.view.lexemes[lexeme].kind;
        match kind {
            Kind::Space => {}
            Kind::Comment => self.comments.push(lexeme),
            Kind::Open(bracket) => self.open_block(lexeme, bracket),
            Kind::Close(bracket) if self.blocks[self.current].bracket == Some(bracket) => {
                self.close_block(lexeme);
            }
            Kind::Semicolon | Kind::Comma => self.entry_for(lexeme).separator = Some(lexeme),
            _ => self.add_part(lexeme, Part::Lexeme(lexeme)),
        }
        if kind.is_code() {
            self.previous_code = Some(kind);
        }
    }

    fn add_part(&mut self, lexeme: LexemeIndex, part: Part) {
        let end = self.view.range_of(lexeme).end;
        let entry = self.entry_for(lexeme);
        entry.parts.push(part);
        entry.range.end = end;
    }

    fn open_block(&mut self, open: LexemeIndex, bracket: Bracket) {
        let block = Block { bracket: Some(bracket), open: Some(open), ..Block::default() };
        let inner = self.blocks.push(block);
        self.add_part(open, Part::Block(inner));
        self.outer.push(self.current);
        self.current = inner;
    }

    fn close_block(&mut self, close: LexemeIndex) {
        self.place_trailing_comments();
        self.blocks[self.current].close = Some(close);
        if let Some(outer) = self.outer.pop() {
            self.current = outer;
        }
        if let Some(entry) = self.blocks[self.current].entries.last_mut() {
            entry.range.end = self.view.range_of(close).end;
        }
    }

    fn starts_entry(&self, lexeme: LexemeIndex) -> bool {
        let last_entry = self.blocks[self.current].entries.last();
        let is_inherit = self.view.text_of(lexeme) == "inherit"
            && self.previous_code != Some(Kind::Dot)
            && self.view.line_ends_before(lexeme) > 0;
        last_entry.is_none_or(|it| it.separator.is_some())
            || is_inherit
            || self.member_starts.contains(&self.view.range_of(lexeme).start)
    }

    /// The entry that `lexeme` belongs to, which may be a new one. The comments before `lexeme`
    /// get their owners here.
    fn entry_for(&mut self, lexeme: LexemeIndex) -> &mut Entry {
        if self.starts_entry(lexeme) {
            self.place_side_comment();
            let start = self.view.range_of(lexeme).start;
            let above = std::mem::take(&mut self.comments);
            let entry = Entry { above, range: start..start, ..Entry::default() };
            self.blocks[self.current].entries.push(entry);
        }
        let entries = &mut self.blocks[self.current].entries;
        let last = entries.len() - 1;
        entries[last].parts.extend(self.comments.drain(..).map(Part::Lexeme));
        &mut entries[last]
    }

    fn place_trailing_comments(&mut self) {
        self.place_side_comment();
        self.blocks[self.current].trailing = std::mem::take(&mut self.comments);
    }

    /// If the waiting comments start with a side comment, it goes to the entry or the opening
    /// bracket on its line, together with the lines that continue it.
    fn place_side_comment(&mut self) {
        let Some((&first, rest)) = self.comments.split_first() else { return };
        if self.previous_code.is_none() || self.view.line_ends_before(first) > 0 {
            return;
        }
        let continuations = rest.iter().take_while(|&&it| self.view.is_continuation(it)).count();
        let side_comment = self.comments.drain(..1 + continuations).collect();
        let block = &mut self.blocks[self.current];
        match block.entries.last_mut() {
            Some(entry) => entry.beside = side_comment,
            None => block.heading = side_comment,
        }
    }
}
