//! A problem with the tokens around it, which is what a generator looks at. The text may have
//! syntax errors, so most questions are answered from tokens, and not from the tree.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use crate::error::{Edit, Error, Fix};
use crate::eval::Store;
use crate::source::{Span, line_around};
use crate::spelling::KEYWORDS;
use crate::syntax::{Bracket, Kind, Language, Lexer, Parsed};

/// How many tokens, or pairs of brackets, a generator goes from the problem.
pub(super) const REACH: usize = 60;
/// Running all generators once, in steps, besides reading the file.
const GENERATOR_STEPS: u64 = 10_000;

pub(super) struct Site<'a> {
    pub(super) store: &'a Store<'a>,
    pub(super) problem: &'a Error,
    pub(super) file: &'a Parsed,
    path: Option<Arc<Path>>,
    pub(super) text: &'a str,
    /// Of the problem in `text`.
    pub(super) at: Range<usize>,
    /// Without white space and comments.
    pub(super) tokens: Vec<Token>,
}

pub(super) struct Token {
    pub(super) kind: Kind,
    pub(super) range: Range<usize>,
    pub(super) starts_line: bool,
    /// For a bracket, the other one of its pair.
    pub(super) partner: Option<usize>,
    /// The opening bracket around it.
    pub(super) parent: Option<usize>,
}

impl<'a> Site<'a> {
    /// `None` unless the problem is in a file of GCL.
    pub(super) fn new(store: &'a Store<'a>, problem: &'a Error) -> Option<Self> {
        let at = problem.location()?;
        let source = store.sources.file_named(at.file())?;
        let file = store.files.iter().find(|it| it.span == source.span)?;
        if file.language != Language::Gcl || store.is_in_foreign_file(file.span) {
            return None;
        }
        let (text, path) = (store.sources.text(file.span), source.path().cloned());
        text.get(at.span())?;
        Some(Self { store, problem, file, path, text, at: at.span(), tokens: tokens_of(text) })
    }

    pub(super) fn work(&self) -> u64 {
        GENERATOR_STEPS + 2 * self.text.len() as u64
    }

    #[inline(never)]
    pub(super) fn fix(&self, title: &str, edits: Vec<Edit>) -> Option<Fix> {
        Fix { title: title.into(), meant: None, file: self.path.clone(), edits }.in_order()
    }

    pub(super) fn span(&self) -> Span {
        self.file.span.part(self.at.clone())
    }

    /// Where a part of the file's tree stands in `text`.
    pub(super) fn range(&self, span: Span) -> Range<usize> {
        span.start() - self.file.span.start()..span.end() - self.file.span.start()
    }

    /// The problem's own place, and the others in its file that it points to.
    pub(super) fn places(&self) -> Vec<Range<usize>> {
        let mut places = vec![self.at.clone()];
        for (related, _) in self.problem.related() {
            if related.file() == self.path.as_deref() {
                places.push(related.span());
            }
        }
        places
    }

    #[inline(never)]
    pub(super) fn marked_text(&self) -> &'a str {
        &self.text[self.at.clone()]
    }

    /// That of the problem's start.
    #[inline(never)]
    pub(super) fn line(&self) -> Range<usize> {
        line_around(self.text, self.at.start)
    }

    /// Whether any tuple or loop of the load declares `name`.
    pub(super) fn is_declared_anywhere(&self, name: &str) -> bool {
        let tree = &self.store.tree;
        let Some(known) = tree.names.find(name, &self.store.sources) else { return false };
        tree.members[tree.members.all()].iter().any(|member| member.name == known)
            || self.is_loop_variable(name)
    }

    pub(super) fn is_loop_variable(&self, name: &str) -> bool {
        let tree = &self.store.tree;
        let name = tree.names.find(name, &self.store.sources);
        tree.clauses[tree.clauses.all()].iter().any(|clause| Some(clause.variable) == name)
    }

    /// The token that has `offset`, or else the next.
    #[inline(never)]
    pub(super) fn token_at(&self, offset: usize) -> usize {
        self.tokens.partition_point(|token| token.range.end <= offset)
    }

    pub(super) fn kind(&self, index: usize) -> Option<Kind> {
        self.tokens.get(index).map(|token| token.kind)
    }

    pub(super) fn kind_before(&self, index: usize) -> Option<Kind> {
        self.kind(index.checked_sub(1)?)
    }

    /// `""` where there is no token.
    #[inline(never)]
    pub(super) fn spelling(&self, index: usize) -> &'a str {
        self.tokens.get(index).map_or("", |token| &self.text[token.range.clone()])
    }

    #[inline(never)]
    pub(super) fn spelling_before(&self, index: usize) -> &'a str {
        index.checked_sub(1).map_or("", |before| self.spelling(before))
    }

    pub(super) fn start(&self, index: usize) -> usize {
        self.tokens.get(index).map_or(self.text.len(), |token| token.range.start)
    }

    /// The offset at which the token before `index` ends.
    #[inline(never)]
    pub(super) fn end_before(&self, index: usize) -> usize {
        self.tokens[..index.min(self.tokens.len())].last().map_or(0, |token| token.range.end)
    }

    /// Whether no white space stands before the token.
    #[inline(never)]
    pub(super) fn is_attached(&self, index: usize) -> bool {
        self.end_before(index) == self.start(index)
    }

    pub(super) fn starts_line(&self, index: usize) -> bool {
        self.tokens.get(index).is_none_or(|token| token.starts_line)
    }

    #[inline(never)]
    pub(super) fn is_name(&self, index: usize) -> bool {
        self.kind(index) == Some(Kind::Word) && !KEYWORDS.contains(&self.spelling(index))
    }

    pub(super) fn bracket_around(&self, index: usize) -> Option<Bracket> {
        match self.kind(self.tokens.get(index)?.parent?)? {
            Kind::Open(bracket) => Some(bracket),
            _ => None,
        }
    }

    #[inline(never)]
    pub(super) fn starts_member(&self, index: usize) -> bool {
        let follows_separator =
            matches!(self.kind_before(index), Some(Kind::Semicolon | Kind::Comma | Kind::Open(_)));
        matches!(self.bracket_around(index), None | Some(Bracket::Curly))
            && (follows_separator || self.starts_line(index))
    }

    pub(super) fn starts_value(&self, index: usize) -> bool {
        matches!(self.spelling_before(index), "=" | "[" | "(" | "," | "then" | "else")
    }

    /// The next token, or the one after the partner of an opening bracket.
    pub(super) fn step_over(&self, index: usize) -> usize {
        self.tokens.get(index).and_then(|token| token.partner).unwrap_or(index).max(index) + 1
    }

    /// Whether the value that has reached this token has ended before it.
    pub(super) fn ends_value(&self, index: usize) -> bool {
        let is_open = |index: usize| match self.kind(index) {
            Some(Kind::Word) => !self.is_name(index) && self.spelling(index) != "inherit",
            kind => matches!(kind, Some(Kind::Operator | Kind::Dot | Kind::Other | Kind::Colon)),
        };
        match self.kind(index) {
            None | Some(Kind::Semicolon | Kind::Comma | Kind::Close(_)) => true,
            _ => self.starts_line(index) && !is_open(index) && !is_open(index.saturating_sub(1)),
        }
    }

    /// The token after a name, a literal or brackets, and then the one after each `.key` and `(…)`
    /// that follows. It is empty if no such term starts here.
    pub(super) fn term_ends(&self, index: usize) -> Vec<usize> {
        let is_term = match self.tokens.get(index) {
            Some(Token { kind: Kind::Open(_), partner, .. }) => partner.is_some(),
            Some(Token { kind: Kind::Number | Kind::String, .. }) => true,
            _ => self.is_name(index),
        };
        let mut ends = Vec::new();
        if !is_term || self.kind_before(index) == Some(Kind::Dot) {
            return ends;
        }
        let mut end = self.step_over(index);
        while ends.len() < REACH {
            ends.push(end);
            end = match (self.spelling(end), self.kind(end + 1)) {
                (".", Some(Kind::Word)) => end + 2,
                ("(", _) if self.is_attached(end) => self.step_over(end),
                _ => break,
            };
        }
        ends
    }

    /// The tokens of the innermost member's value that has the problem.
    pub(super) fn value_around(&self) -> Range<usize> {
        let here = self.token_at(self.at.start);
        let is_boundary = |kind| matches!(kind, None | Some(Kind::Semicolon | Kind::Equals));
        let (mut start, mut end) = (here, here);
        for _ in 0..REACH {
            if is_boundary(self.kind_before(start)) {
                break;
            }
            start = self.tokens[start - 1].partner.unwrap_or(start).min(start - 1);
        }
        for _ in 0..REACH {
            if is_boundary(self.kind(end)) || self.spelling(end) == "}" {
                break;
            }
            end = self.step_over(end);
        }
        start..end
    }
}

fn tokens_of(text: &str) -> Vec<Token> {
    let mut tokens: Vec<Token> = Vec::new();
    let mut open: Vec<usize> = Vec::new();
    let mut starts_line = true;
    for lexeme in Lexer::new(text, 0) {
        if !lexeme.kind.is_code() {
            starts_line |= text[lexeme.range].contains(['\n', '\r']);
            continue;
        }
        let (index, kind) = (tokens.len(), lexeme.kind);
        let mut partner = None;
        if let Kind::Close(bracket) = kind
            && let Some(opener) = open.pop_if(|it| tokens[*it].kind == Kind::Open(bracket))
        {
            partner = Some(opener);
            tokens[opener].partner = Some(index);
        }
        let parent = open.last().copied();
        tokens.push(Token { kind, range: lexeme.range, starts_line, partner, parent });
        if let Kind::Open(_) = kind {
            open.push(index);
        }
        starts_line = false;
    }
    tokens
}
