//! From text to a compact tree. `grammar.pest` decides what parses; this module gives the
//! result its shape, and explains what did not parse.

mod builder;
mod cursor;
mod diagnose;
mod expression;
mod json;
mod literal;
mod members;
mod names;
mod path;
mod pieces;
mod scope;
mod template;
mod tree;
mod unclosed;
mod uses;

use pest::error::{ErrorVariant, InputLocation};

use builder::Builder;
use cursor::Cursor;
pub(crate) use diagnose::{COMMENT_HELP, SECTION_HELP, YAML_HELP, is_section_header};
pub(crate) use names::{Name, Spelling};
pub(crate) use path::{PathStep, Pattern, parse_path, parse_pattern};
use pieces::{Pieces, Refusal};
pub(crate) use scope::{Declaration, Enclosure};
pub(crate) use template::{Accessor, Piece, Placeholder, next_piece};
pub(crate) use tree::*;
pub(crate) use uses::{Context, NameUse, Role, Use, for_each_use};

use crate::arena::Id;
use crate::error::Fault;
use crate::error::Limit;
use crate::limits::Limits;
use crate::source::{Sources, Span};
use grammar::{Grammar, Rule};

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "../grammar.pest"]
    pub(super) struct Grammar;
}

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
pub(crate) struct Parsed {
    pub(crate) root: Id<Node>,
    /// Of the whole text.
    pub(crate) span: Span,
    /// Its syntax errors, in order. A load never evaluates a file that has one.
    pub(crate) mistakes: Vec<Fault>,
    /// The text that is no part of the tree.
    pub(crate) skipped: Vec<Span>,
}

enum Outcome {
    Done(Result<Id<Node>, Fault>),
    /// pest's stack guard stopped the parse at this offset.
    OutOfStack(usize),
}

impl Tree {
    /// Adds a file to the tree, and returns its root.
    pub(crate) fn parse(
        &mut self,
        input: Input<'_>,
        sources: &mut Sources<'_>,
        limits: &Limits,
    ) -> Result<Parsed, Fault> {
        let mut attempt = |text| self.attempt(Input { text, ..input }, sources, limits);
        let mut outcome = crate::stack::with_room(|| attempt(input.text));

        // The builder, not the size of the stack, decides what is too deep. So that it gets
        // to see the deep part, parse just up to there on a larger stack.
        let mut stack = 16 << 20;
        loop {
            let reached = match outcome {
                Outcome::Done(result) => {
                    return result.map(|root| Parsed {
                        root,
                        span: input.span,
                        mistakes: Vec::new(),
                        skipped: Vec::new(),
                    });
                }
                Outcome::OutOfStack(reached) => reached,
            };
            outcome = match stacker::grow(stack, || attempt(&input.text[..reached])) {
                Outcome::Done(Err(fault)) if fault.is_limit() => return Err(fault),
                _ if stack >= 1 << 30 => {
                    return Err(limits
                        .exceeded(Limit::Nesting)
                        .at(input.span.part(reached..reached)));
                }
                _ => stacker::grow(stack, || attempt(input.text)),
            };
            stack *= 2;
        }
    }

    fn attempt(&mut self, input: Input<'_>, sources: &mut Sources<'_>, limits: &Limits) -> Outcome {
        let rule = match input.language {
            Language::Gcl => Rule::file,
            Language::Json => Rule::json_file,
        };
        let built = Cursor::new(rule, Pieces::new(input.text, limits.memory)).and_then(|cursor| {
            let mut builder = Builder::new(cursor, input, self, sources, limits);
            let root = builder.build();
            builder.cursor.refusal.map_or(Ok(root), Err)
        });
        let (error, start) = match built {
            Ok(root) => return Outcome::Done(root),
            Err(Refusal::Parser(error, start)) => (error, start),
            Err(Refusal::Memory(start)) => {
                let fault = limits.exceeded(Limit::Memory).at(input.span.part(start..start));
                return Outcome::Done(
                    Err(fault.note("there are too many values to parse at once")),
                );
            }
        };
        let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
        let reached = start + offset;
        match error.variant {
            ErrorVariant::CustomError { message } if message.contains("stack") => {
                Outcome::OutOfStack(reached)
            }
            // The grammar takes any text, so this is `pest::set_call_limit` in the host.
            variant => Outcome::Done(Err(Fault::syntax(
                input.span.part(reached..reached),
                format!("the parser gave up: {}", variant.message()),
            ))),
        }
    }
}
