//! Strings and brackets that were left open, which the parser only notices much later.

use std::ops::Range;

use super::builder::Builder;
use crate::error::{ErrorKind, Fault};
use crate::source::Span;

impl Builder<'_, '_> {
    /// In `a = 'x;⏎b = 'y';` the first string ends at the second's opening quote, so it runs
    /// straight into that string's text.
    #[inline]
    pub(super) fn note_runaway(&mut self, string: &Range<usize>) {
        let next = self.input.text.as_bytes().get(string.end);
        let is_plausible = next.is_none_or(|next| b";,\n )]}+=\r\t#".contains(next));
        if !is_plausible && self.runaway_string.is_none() {
            let text = &self.input.text[string.clone()];
            let inside = text[..text.len() - 1].trim_end();
            let before_value = inside.ends_with(['=', ',', '[', '(', '+']);
            if before_value || next.is_some_and(u8::is_ascii_alphabetic) {
                self.runaway_string = Some(string.clone());
            }
        }
    }

    /// Blames a runaway string for the confusion that follows it.
    pub(super) fn root_cause(&self, fault: Fault) -> Fault {
        let Some(string) = self.runaway_string.clone().filter(|_| fault.kind == ErrorKind::Syntax)
        else {
            return fault;
        };
        let (opening, closing) = (self.span_at(string.start), self.span_at(string.end - 1));
        let mut cause = if self.input.text[string].contains(['\n', '\r', '=', ',']) {
            self.unclosed_string(opening).related(closing, "so it runs on to this quote")
        } else {
            Fault::syntax(closing, "a quote ends this string too early")
                .label("the string ends here")
                .related(opening, "it starts here")
                .help(r#"put a backslash before the quote, or use the other kind: "it's""#)
        };
        cause.inner_path.clone_from(&fault.inner_path);
        cause
    }

    pub(super) fn unclosed_string(&self, opening: Span) -> Fault {
        Fault::syntax(opening, "this string is never closed")
            .label("the string starts here")
            .help("end it with the same kind of quote")
    }

    pub(super) fn unclosed_bracket(&self, opening: usize) -> Fault {
        let (open, close) = self.bracket_pair(opening);
        let fault = Fault::syntax(self.span_at(opening), format!("this `{open}` is never closed"))
            .label("opened here")
            .help(format!("add the missing `{close}`"));
        match self.misaligned_tuple(self.span_at(opening)).filter(|_| open == '{') {
            Some(tuple) => fault
                .related(tuple.part(0..1), "this may be the one that lacks its `}`...")
                .related(
                    tuple.part(tuple.len() - 1..tuple.len()),
                    "...as it ends here, further left",
                ),
            None => fault,
        }
    }

    pub(super) fn bracket_pair(&self, opening: usize) -> (char, char) {
        match self.input.text.as_bytes().get(opening) {
            Some(b'{') => ('{', '}'),
            Some(b'[') => ('[', ']'),
            _ => ('(', ')'),
        }
    }

    /// The first tuple after `outer` whose `}` is indented less than the line of its `{`.
    fn misaligned_tuple(&self, outer: Span) -> Option<Span> {
        let indent = |at: Span| {
            let (before, _) = self.sources.line_beside(at);
            (before.len() - before.trim_start().len(), before.trim_start().is_empty())
        };
        let literals = &self.tree.literals[self.tree.literals.since(self.first_literal)];
        let recent = &literals[literals.len().saturating_sub(10_000)..];
        recent.iter().map(|literal| literal.span).filter(|span| *span > outer).find(|span| {
            let (closing, starts_line) = indent(span.part(span.len() - 1..span.len()));
            starts_line && closing < indent(span.part(0..1)).0
        })
    }
}
