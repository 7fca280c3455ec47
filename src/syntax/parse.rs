//! Parses one file: strictly at first, and again with recovery if that fails.

use pest::error::ErrorVariant;

use super::build::{Builder, Cursor, Pieces, Refusal, most_pairs};
use super::recover::{Recovery, repair};
use super::{Expr, Node, Rule, Tree};
use crate::arena::{Id, Run};
use crate::error::{Fault, Limit};
use crate::limits::Limits;
use crate::order::sort_by_rank;
use crate::source::{Sources, Span};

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

enum Outcome {
    Done(Result<Id<Node>, Fault>),
    /// pest's stack guard stopped the parse at this offset.
    OutOfStack(usize),
}

/// One way to parse a file.
struct Job<'a, 'src> {
    input: Input<'a>,
    sources: &'a mut Sources<'src>,
    limits: &'a Limits,
    /// What pest is given, and where that has bytes that the file lacks.
    text: &'a str,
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
        let mut strict =
            Job { input, sources, limits, text: input.text, insertions: &[], recovery: None };
        let parsed = |root, mistakes| Parsed {
            root,
            span: input.span,
            language: input.language,
            mistakes,
            skipped: Vec::new(),
        };
        match self.run(&mut strict) {
            Ok(root) => Ok(parsed(root, Vec::new())),
            Err(fault) if fault.is_limit() => Err(fault),
            Err(fault) => Ok(self.recover(input, sources, limits).unwrap_or_else(|| {
                parsed(self.add(Expr::Broken(Run::EMPTY), input.span), vec![fault])
            })),
        }
    }

    /// `None` for JSON, and where a limit stands in the way.
    #[cold]
    fn recover(
        &mut self,
        input: Input<'_>,
        sources: &mut Sources<'_>,
        limits: &Limits,
    ) -> Option<Parsed> {
        let repaired = repair(
            Some(input).filter(|it| it.language == Language::Gcl)?,
            most_pairs(limits.memory),
        )?;
        let (text, insertions) = (&repaired.text, &repaired.insertions);
        let mut job =
            Job { input, sources, limits, text, insertions, recovery: Some(repaired.recovery) };
        let root = self.run(&mut job).ok()?;
        let Recovery { mut mistakes, skipped, .. } = job.recovery?;
        sort_by_rank(&mut mistakes, |fault| fault.span.map_or(0, Span::start) as u64);
        mistakes.dedup_by_key(|fault| fault.span.map(Span::start));
        for fault in &mut mistakes {
            fault.inner_path = self.path_to(root, fault.span?.start(), sources);
        }
        Some(Parsed { root, span: input.span, language: input.language, mistakes, skipped })
    }

    fn run(&mut self, job: &mut Job<'_, '_>) -> Result<Id<Node>, Fault> {
        let mut outcome = crate::stack::with_room(|| self.attempt(job, job.text.len()));
        // The builder, not the size of the stack, decides what is too deep. So that it gets
        // to see the deep part, parse just up to there on a larger stack.
        let mut stack = 16 << 20;
        loop {
            let reached = match outcome {
                Outcome::Done(result) => return result,
                Outcome::OutOfStack(reached) => reached,
            };
            outcome = match stacker::grow(stack, || self.attempt(job, reached)) {
                Outcome::Done(Err(fault)) if fault.is_limit() => return Err(fault),
                _ if stack >= 1 << 30 || job.recovery.is_some() => {
                    return Err(job.limits.exceeded(Limit::Nesting).at(job.place(reached)));
                }
                _ => stacker::grow(stack, || self.attempt(job, job.text.len())),
            };
            stack *= 2;
        }
    }

    /// Parses the text up to `end`.
    fn attempt(&mut self, job: &mut Job<'_, '_>, end: usize) -> Outcome {
        let rule = match job.input.language {
            Language::Gcl => Rule::file,
            Language::Json => Rule::json_file,
        };
        let pieces = Pieces::new(&job.text[..end], rule, job.limits.memory);
        let pieces = if job.recovery.is_some() { pieces.undivided() } else { pieces };
        let built = Cursor::new(pieces, job.insertions).and_then(|cursor| {
            let mut builder = Builder::new(
                cursor,
                job.input,
                self,
                job.sources,
                job.limits,
                job.recovery.as_mut(),
            );
            let root = builder.build();
            builder.cursor.refusal.map_or(Ok(root), Err)
        });
        let (error, offset) = match built {
            Ok(root) => return Outcome::Done(root),
            Err(Refusal::Parser(error, offset)) => (error, offset),
            Err(Refusal::Memory(start)) => {
                let fault = job.limits.exceeded(Limit::Memory).at(job.place(start));
                return Outcome::Done(
                    Err(fault.note("there are too many values to parse at once")),
                );
            }
        };
        let reached = job.text.floor_char_boundary(offset);
        match error.variant {
            ErrorVariant::CustomError { message } if message.contains("stack") => {
                Outcome::OutOfStack(reached)
            }
            // The grammar takes any text, so this is `pest::set_call_limit` in the host.
            variant => Outcome::Done(Err(Fault::syntax(
                job.place(reached),
                format!("the parser gave up: {}", variant.message()),
            ))),
        }
    }
}

impl Job<'_, '_> {
    fn place(&self, offset: usize) -> Span {
        let offset = self.input.text.floor_char_boundary(offset);
        self.input.span.part(offset..offset)
    }
}
