//! Parses one file: strictly at first, and again with recovery if that fails.

use super::build::{Builder, Cursor, PieceSize, Pieces, most_pairs};
use super::grammar::ParseFailure;
use super::recover::{Recovery, repair};
use super::{Expr, Node, Tree};
use crate::arena::{Id, Run};
use crate::collections::sort_by_key;
use crate::error::{Fault, Limit};
use crate::limits::Limits;
use crate::source::{Sources, Span};
use crate::stack;

/// The sizes of the stacks for a file that is too deep for the caller's.
const FIRST_STACK: usize = 16 << 20;
const LARGEST_STACK: usize = 1 << 30;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Language {
    Gcl,
    Json,
}

/// A source that is ready to be parsed.
#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    pub(crate) language: Language,
    pub(crate) text: &'a str,
    /// Where [`Sources`] holds the same text.
    pub(crate) span: Span,
    /// See [`Decoded::damage`](crate::source::Decoded::damage).
    pub(crate) damage: &'a [usize],
}

/// One file in the tree.
#[derive(Clone)]
pub(crate) struct Parsed {
    pub(crate) root: Id<Node>,
    /// Of the whole text.
    pub(crate) span: Span,
    pub(crate) language: Language,
    /// Its syntax errors, in order. A load never evaluates a file that has one.
    pub(crate) mistakes: Vec<Fault>,
    /// The text that is no part of the tree.
    pub(crate) skipped: Vec<Span>,
}

impl Input<'_> {
    /// The character at `offset`.
    pub(super) fn span_at(&self, offset: usize) -> Span {
        let length = self.text[offset..].chars().next().map_or(0, char::len_utf8);
        self.span.part(offset..offset + length)
    }
}

/// The tree's root or the first fault in it, unless pest gave no result.
type Outcome = Result<Result<Id<Node>, Fault>, ParseFailure>;

/// One pass over a file: the strict one, or the one with recovery.
struct Pass<'a, 'src> {
    input: Input<'a>,
    sources: &'a mut Sources<'src>,
    limits: &'a Limits,
    piece_size: PieceSize,
    /// What pest is given: the file's text, or a repaired copy.
    text: &'a str,
    /// Where `text` has bytes that the file lacks.
    insertions: &'a [usize],
    recovery: Option<Recovery>,
}

impl Tree {
    /// Adds a file to the tree. It fails only at a limit.
    pub(crate) fn parse(
        &mut self,
        input: Input<'_>,
        sources: &mut Sources<'_>,
        limits: &Limits,
    ) -> Result<Parsed, Fault> {
        self.parse_in_pieces(input, sources, limits, PieceSize::USUAL)
    }

    pub(super) fn parse_in_pieces(
        &mut self,
        input: Input<'_>,
        sources: &mut Sources<'_>,
        limits: &Limits,
        piece_size: PieceSize,
    ) -> Result<Parsed, Fault> {
        let text = input.text;
        let mut strict =
            Pass { input, sources, limits, piece_size, text, insertions: &[], recovery: None };
        let (root, mistakes) = match self.run(&mut strict) {
            Ok(root) => (root, Vec::new()),
            Err(fault) if fault.is_limit() => return Err(fault),
            Err(fault) => match self.recover(strict) {
                Some(parsed) => return Ok(parsed),
                None => (self.add(Expr::Broken(Run::EMPTY), input.span), vec![fault]),
            },
        };
        let Input { span, language, .. } = input;
        Ok(Parsed { root, span, language, mistakes, skipped: Vec::new() })
    }

    /// Parses a file again after its `strict` pass has failed, to find all its mistakes. It gives
    /// `None` for JSON, for text in another encoding, and where a limit stands in the way.
    #[cold]
    fn recover(&mut self, strict: Pass<'_, '_>) -> Option<Parsed> {
        let input = strict.input;
        if input.language == Language::Json || has_wide_encoding(input.text) {
            return None;
        }
        let repaired = repair(input, most_pairs(strict.limits.memory))?;
        let mut pass = Pass {
            text: &repaired.text,
            insertions: &repaired.insertions,
            recovery: Some(repaired.recovery),
            ..strict
        };
        let root = self.run(&mut pass).ok()?;
        let Recovery { mut mistakes, skipped, .. } = pass.recovery?;
        sort_by_key(&mut mistakes, |fault| fault.span.map_or(0, Span::start));
        mistakes.dedup_by_key(|fault| fault.span.map(Span::start));
        for fault in &mut mistakes {
            fault.inner_path = self.path_to(root, fault.span?.start(), pass.sources);
        }
        Some(Parsed { root, span: input.span, language: input.language, mistakes, skipped })
    }

    /// Makes the pass, on larger stacks if it has to. So `Limits::nesting` decides what is too
    /// deep, and not the thread that the caller happens to be on.
    fn run(&mut self, pass: &mut Pass<'_, '_>) -> Result<Id<Node>, Fault> {
        let whole = pass.text;
        let mut outcome = stack::with_room(|| self.attempt(pass, whole));
        let mut stack_size = FIRST_STACK;
        loop {
            let offset = match outcome {
                Ok(result) => return result,
                Err(ParseFailure::OutOfStack { offset }) => offset,
                Err(failure) => return Err(pass.fault(failure)),
            };
            // The text before the place where pest stopped is usually too deep already.
            let before = whole.get(..offset).unwrap_or_default();
            if let Ok(Err(fault)) = stack::with_stack(stack_size, || self.attempt(pass, before))
                && fault.is_limit()
            {
                return Err(fault);
            }
            // Recovery cannot start again, since it has noted mistakes.
            if stack_size >= LARGEST_STACK || pass.recovery.is_some() {
                return Err(pass.fault(ParseFailure::OutOfStack { offset }));
            }
            outcome = stack::with_stack(stack_size, || self.attempt(pass, whole));
            stack_size *= 2;
        }
    }

    /// `text` is that of the pass, or a start of it.
    fn attempt(&mut self, pass: &mut Pass<'_, '_>, text: &str) -> Outcome {
        let pieces = Pieces::new(text, pass.input.language, pass.piece_size, pass.limits.memory);
        let cursor = Cursor::new(pieces, pass.insertions)?;
        let recovery = pass.recovery.as_mut();
        let mut builder =
            Builder::new(cursor, pass.input, self, pass.sources, pass.limits, recovery);
        let root = builder.build();
        match builder.cursor.failure {
            Some(failure) => Err(failure),
            None => Ok(root),
        }
    }
}

/// UTF-16 or UTF-32 that has been read as UTF-8 has a NUL in each of its ASCII characters.
fn has_wide_encoding(text: &str) -> bool {
    text.bytes().filter(|&byte| byte == 0).count() > text.len() / 4
}

impl Pass<'_, '_> {
    #[cold]
    fn fault(&self, failure: ParseFailure) -> Fault {
        match failure {
            ParseFailure::OutOfStack { offset } => {
                self.limits.exceeded(Limit::Nesting).at(self.place(offset))
            }
            ParseFailure::TooLarge { offset } => {
                let fault = self.limits.exceeded(Limit::Memory).at(self.place(offset));
                fault.note("there are too many values to parse at once")
            }
            ParseFailure::GaveUp { offset, reason } => {
                Fault::syntax(self.place(offset), format!("the parser gave up: {reason}"))
            }
        }
    }

    /// The place in the file of an offset in the parsed text.
    fn place(&self, offset: usize) -> Span {
        let offset = offset - self.insertions.partition_point(|&it| it < offset);
        self.input.span.part(offset..offset)
    }
}
