//! The text around the place where the grammar stopped.

use super::Expecting;
use crate::error::{Fault, is_hazard};
use crate::source::Span;
use crate::spelling::{KEYWORDS, continues_word, leading_word};
use crate::syntax::build::Builder;

pub(super) fn is_invisible(character: char) -> bool {
    is_hazard(character)
        || character.is_whitespace()
        || ('\u{2000}'..'\u{2010}').contains(&character)
}

/// The place where the grammar stopped.
pub(super) struct Stop<'a> {
    pub(super) expecting: Expecting,
    pub(super) offset: usize,
    /// The character there.
    pub(super) span: Span,
    pub(super) before: &'a str,
    pub(super) rest: &'a str,
    /// The text up to the end of the last thing that is no white space.
    pub(super) read: &'a str,
    /// Whether the innermost bracket is a `(`.
    pub(super) is_in_call: bool,
}

impl Stop<'_> {
    pub(super) fn found(&self) -> String {
        let word = leading_word(self.rest);
        match self.rest.chars().next() {
            None => "the end of the file".into(),
            Some(_) if KEYWORDS.contains(&word) => format!("the keyword `{word}`"),
            Some(_) if !word.is_empty() => "a name".into(),
            Some('0'..='9') => "a number".into(),
            Some('\'' | '"') => "a string".into(),
            Some('`') => "a name in backticks".into(),
            Some(it) if it.is_ascii_graphic() => format!("`{it}`"),
            Some(it) if is_invisible(it) => {
                format!("the invisible character U+{:04X}", u32::from(it))
            }
            Some(it) => format!("`{it}` (U+{:04X})", u32::from(it)),
        }
    }

    pub(super) fn expected(&self, what: &str) -> Fault {
        let width = leading_word(self.rest).len().max(self.span.len());
        Fault::syntax(self.span.part(0..width), format!("expected {what}, found {}", self.found()))
            .label(format!("expected {what}"))
    }

    /// `place` reads on from "missing `;`".
    pub(super) fn missing_semicolon(&self, place: &str) -> Fault {
        let end = self.end_of_read();
        Fault::syntax(end, format!("missing `;` {place}")).label("add `;` here").fix(
            end,
            "Add the `;`",
            ";",
        )
    }

    /// The place just after what was read.
    pub(super) fn end_of_read(&self) -> Span {
        let end = self.span.start() - (self.offset - self.read.len());
        Span::new(end, end)
    }

    /// The name that was read last, if that was a name.
    pub(super) fn last_word(&self) -> &str {
        let word = &self.read[self.read.trim_end_matches(continues_word).len()..];
        if leading_word(word) == word { word } else { "" }
    }

    pub(super) fn starts_line(&self) -> bool {
        self.before[self.read.len()..].contains(['\n', '\r'])
    }

    /// Whether the `if` that lacks its `then` has no value before it, as Python's would.
    pub(super) fn if_starts_value(&self) -> bool {
        let Expecting::Then(keyword) = self.expecting else { return true };
        let before = self.before[..keyword].trim_end();
        before.ends_with(['=', '[', '(', ',', '+'])
            || before.ends_with("then")
            || before.ends_with("else")
    }

    /// The key or the path that stands next.
    pub(super) fn next_key(&self) -> &str {
        let length = match self.rest.strip_prefix('`') {
            Some(quoted) => quoted.find('`').map_or(0, |end| end + 2),
            None if leading_word(self.rest).is_empty() => 0,
            None => {
                let rest =
                    self.rest.trim_start_matches(|it| continues_word(it) || ".[]".contains(it));
                self.rest[..self.rest.len() - rest.len()].trim_end_matches(':').len()
            }
        };
        &self.rest[..length]
    }

    pub(super) fn at_member(&self) -> bool {
        let after = self.rest[self.next_key().len()..].trim_start();
        !self.next_key().is_empty() && after.starts_with(['=', ':']) && !after.starts_with("==")
    }

    /// Whether the text from here to an `=` could be a key, were it not for its characters.
    pub(super) fn is_in_odd_key(&self) -> bool {
        let line = self.rest.split(['\n', '\r']).next().unwrap_or_default();
        line.split_once('=').is_some_and(|(key, after)| {
            !key.trim().is_empty()
                && !key.contains([';', '{', '\'', '"', '#', '<', '>'])
                && !after.starts_with('=')
        })
    }
}

impl<'a> Builder<'a, '_> {
    pub(super) fn stop(&self, expecting: Expecting) -> Stop<'a> {
        let offset = self.cursor.position();
        let (before, rest) = self.input.text.split_at(offset);
        let is_in_call = self.open_bracket.is_some_and(|it| self.input.text[it..].starts_with('('));
        let read = &before[..self.end_of_code()];
        Stop { expecting, offset, span: self.span_at(offset), before, rest, read, is_in_call }
    }

    /// Where the white space and the comments before the cursor start.
    fn end_of_code(&self) -> usize {
        let (mut start, offset) = (self.cursor.end_of_last_token(), self.cursor.position());
        let mut end = start;
        for line in self.input.text[start..offset].split_inclusive(['\n', '\r']) {
            let code = line.split('#').next().unwrap_or_default().trim_end();
            if !code.trim_start().is_empty() {
                end = start + code.len();
            }
            start += line.len();
        }
        end
    }

    /// Whether this sign, which leaves no token, stands right before the cursor.
    pub(in crate::syntax) fn follows(&self, sign: char) -> bool {
        self.input.text[..self.end_of_code()].ends_with(sign)
    }
}
