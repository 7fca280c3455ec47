//! The parser that pest derives, and its output as a flat list of events.

use pest::error::{ErrorVariant, InputLocation};
use pest::{Parser as _, Token};

pub(super) use derived::{Grammar, Rule};

mod derived {
    #[derive(pest_derive::Parser)]
    #[grammar = "../grammar.pest"]
    #[grammar = "syntax/grammar/shortcuts.pest"]
    #[grammar = "syntax/grammar/lexemes.pest"]
    #[grammar = "syntax/grammar/json.pest"]
    pub(in crate::syntax) struct Grammar;
}

/// Where a rule starts or ends. A list of these is much cheaper to walk than pest's nested pairs.
#[derive(Clone, Copy)]
pub(super) struct Event {
    pub(super) rule: Rule,
    pub(super) is_start: bool,
    pub(super) offset: u32,
}

/// Why pest gave no result. The rules for whole files take any text, so it is never a mistake in
/// the text.
pub(super) enum ParseFailure {
    /// pest's stack guard stopped the parse.
    OutOfStack { offset: usize },
    /// The application has called `pest::set_call_limit`.
    GaveUp { offset: usize, reason: String },
    /// The part that starts here makes more pairs than the limit on memory allows.
    TooLarge { offset: usize },
}

/// A text to parse, which stands for a part of a file.
#[derive(Clone, Copy)]
pub(super) struct ParserInput<'a> {
    pub(super) text: &'a str,
    /// How many bytes at its start are not from the file.
    pub(super) prefix: usize,
    /// The offset in the file of the first byte that is.
    pub(super) start: usize,
}

impl ParserInput<'_> {
    /// Replaces `events` with those that `rule` gives, at their offsets in the file. The start of
    /// `rule` itself is left out, and a shortcut's events become those of its plain rule.
    pub(super) fn parse(self, rule: Rule, events: &mut Vec<Event>) -> Result<(), ParseFailure> {
        let pairs = Grammar::parse(rule, self.text).map_err(|error| self.failure(error))?;
        let mut tokens = pairs.tokens();
        events.clear();
        events.reserve(tokens.len());
        tokens.next();
        for token in tokens {
            let (mut rule, is_start, mut position) = match token {
                Token::Start { rule, pos } => (rule, true, pos.pos()),
                Token::End { rule, pos } => (rule, false, pos.pos()),
            };
            if rule == Rule::atom_shortcut {
                rule = Rule::atom;
            } else if rule == Rule::key_shortcut {
                rule = Rule::key;
                if !is_start {
                    // The shortcut has also read the spaces and the `= ` after the key.
                    position -= "= ".len();
                    while self.text.as_bytes()[position - 1] == b' ' {
                        position -= 1;
                    }
                }
            }
            if position >= self.prefix {
                events.push(Event { rule, is_start, offset: self.in_file(position) as u32 });
            }
        }
        Ok(())
    }

    fn in_file(self, position: usize) -> usize {
        self.start + position.saturating_sub(self.prefix)
    }

    #[cold]
    fn failure(self, error: pest::error::Error<Rule>) -> ParseFailure {
        let (InputLocation::Pos(position) | InputLocation::Span((position, _))) = error.location;
        let offset = self.in_file(position);
        match error.variant {
            ErrorVariant::CustomError { message } if message.contains("stack") => {
                ParseFailure::OutOfStack { offset }
            }
            variant => ParseFailure::GaveUp { offset, reason: variant.message().into() },
        }
    }
}

/// Whether `text` starts with an assertion, by the grammar's rule for a line after a value that has
/// no `;`. It is `None` if pest could not tell.
pub(super) fn starts_assertion(text: &str) -> Option<bool> {
    Some(Grammar::parse(Rule::assertion_start_if_any, text).ok()?.peek().is_some())
}
