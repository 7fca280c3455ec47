//! Reads on after a mistake, so that each is reported once and the rest of the file has a tree.
//!
//! The grammar skips what it cannot take. That is not enough where a quote or a bracket is
//! missing, since that changes the meaning of all that follows. So those are first put right in
//! a copy of the text, by the layout of its lines.

mod brackets;
mod diagnose;
mod habits;
mod quotes;
mod repair;
mod stop;
mod symbols;

use std::ops::Range;

pub(super) use diagnose::Expecting;
pub(super) use habits::COMPUTED_HELP;
pub(crate) use habits::{COMMENT_HELP, SECTION_HELP, YAML_HELP, is_section_header};
pub(super) use repair::repair;

use super::build::{Builder, Built};
use super::{Expr, Member, Node, Rule};
use crate::arena::Id;
use crate::error::Fault;
use crate::source::Span;

/// No file gets more errors than this. It is refused all the same, and shows the rest once these
/// are mended.
const MOST_MISTAKES: usize = 100;

#[derive(Default)]
pub(super) struct Recovery {
    pub(super) mistakes: Vec<Fault>,
    pub(super) skipped: Vec<Span>,
    /// Where a mistake that is known already explains any other, so that none is reported.
    explained: Vec<Range<usize>>,
    /// Where the grammar last went on after a mistake.
    resumed: Option<usize>,
}

impl Recovery {
    fn is_full(&self) -> bool {
        self.mistakes.len() >= MOST_MISTAKES
    }

    fn should_report(&self, offset: usize) -> bool {
        let is_explained = self.explained.iter().any(|it| (it.start..=it.end).contains(&offset));
        !self.is_full() && !is_explained
    }
}

impl Builder<'_, '_> {
    /// For something that the grammar takes, but that is wrong.
    #[cold]
    pub(super) fn mistake(&mut self, fault: Fault) -> Built<()> {
        let Some(recovery) = &mut self.recovery else { return Err(fault) };
        self.is_broken = true;
        let offset = fault.span.map_or(0, |span| span.start() - self.input.span.start());
        if recovery.should_report(offset) {
            recovery.mistakes.push(fault);
        }
        Ok(())
    }

    /// For a place where the grammar could not go on. A member or an element gets one such error,
    /// and so does a line, unless another member has begun on it.
    #[cold]
    pub(super) fn report_unexpected(&mut self, expecting: Expecting) -> Built<()> {
        let Some(recovery) = &mut self.recovery else { return Err(self.diagnose(expecting)) };
        let offset = self.cursor.position();
        let is_new = match recovery.resumed.replace(offset) {
            Some(resumed) => {
                let is_new_member = self.last_assignment >= resumed.max(1);
                is_new_member || self.input.text[resumed.min(offset)..offset].contains(['\n', '\r'])
            }
            None => true,
        };
        if is_new && !self.is_broken && recovery.should_report(offset) {
            let fault = self.diagnose(expecting);
            if let Some(recovery) = &mut self.recovery {
                recovery.mistakes.push(fault);
            }
        }
        self.is_broken = true;
        Ok(())
    }

    /// Reports and skips text that the grammar could not read. The result is a broken node that
    /// holds the value `before` that text, and whatever the text has in brackets.
    #[cold]
    pub(super) fn stray(&mut self, expecting: Expecting, before: Option<Id<Node>>) -> Built {
        self.report_unexpected(expecting)?;
        let first = self.elements.len();
        let start = self.cursor.advance();
        self.elements.extend(before);
        while let Some(rule) = self.cursor.peek() {
            if matches!(rule, Rule::lexeme | Rule::unclosed) {
                self.cursor.leaf();
                continue;
            }
            // Brackets on the line of the mistake are likely to be part of it.
            let is_on_that_line = |text: &str| text.len() < 400 && !text.contains(['\n', '\r']);
            let at = self.cursor.position();
            if let Some(recovery) = &mut self.recovery
                && is_on_that_line(&self.input.text[start..at])
                && recovery.explained.len() < 4 * MOST_MISTAKES
            {
                recovery.explained.push(at..crate::source::line_around(self.input.text, at).end);
            }
            let inside = self.operand()?;
            self.elements.push(inside);
        }
        let end = self.cursor.advance();
        let skipped = self.span(start..end);
        // Each wrong element of a list gets its own error, as in `[1x, 2y]`. A wrong sign, as in
        // `[a = 1, b = 2]`, is one habit, and gets one error for its line.
        let is_wrong_sign = self.input.text[start..end].starts_with(['=', ':', ';', ',']);
        let is_on_its_own = expecting == Expecting::Element && !is_wrong_sign;
        if let Some(recovery) = &mut self.recovery {
            recovery.resumed = if is_on_its_own { None } else { Some(end) };
            recovery.skipped.push(skipped);
        }
        let span = before.map_or(skipped, |it| self.tree.nodes[it].span.to(skipped));
        let parts = self.take_elements(first);
        Ok(self.tree.add(Expr::Broken(parts), span))
    }

    /// Reports and skips what stands between a member's `value` and its end, if anything does.
    pub(super) fn bad_end(
        &mut self,
        expecting: Expecting,
        value: Option<Id<Node>>,
    ) -> Built<Option<Id<Node>>> {
        if self.cursor.peek() != Some(Rule::unexpected) || self.follows(';') {
            return Ok(value);
        }
        let (was_broken, start) = (self.is_broken, self.cursor.position());
        self.report_unexpected(expecting)?;
        self.cursor.leaf();
        if self.cursor.peek() != Some(Rule::stray) {
            return Ok(value);
        }
        let broken = self.stray(expecting, value)?;
        // Where only the separator is wrong, the value is good.
        let skipped = self.input.text[start..self.cursor.passed()].trim_end();
        self.is_broken =
            was_broken || !matches!(skipped, "," | "") || skipped.is_empty() && value.is_none();
        Ok(if self.is_broken { Some(broken) } else { value })
    }

    /// Whether a mistake may have made a member of what is none, or put it in the wrong tuple.
    pub(super) fn is_doubtful(&self, member: &Member) -> bool {
        let offset = member.key.start() - self.input.span.start();
        member.value.is_some_and(|it| matches!(self.tree.nodes[it].expr, Expr::Broken(_)))
            || self.recovery.as_ref().is_some_and(|it| !it.should_report(offset))
    }

    /// For the end of the file.
    pub(super) fn expect_end(&mut self, expecting: Expecting) -> Built<()> {
        if self.cursor.peek() == Some(Rule::unexpected) {
            self.report_unexpected(expecting)?;
            let rest = self.span(self.cursor.position()..self.input.text.len());
            if let Some(recovery) = &mut self.recovery {
                recovery.skipped.push(rest);
            }
        }
        Ok(())
    }

    /// Ends a member or an element, and marks its value if it has had a mistake.
    #[inline]
    pub(super) fn wrap_if_broken(&mut self, node: Id<Node>) -> Id<Node> {
        if std::mem::take(&mut self.is_broken) { self.wrap_broken([node]) } else { node }
    }

    #[cold]
    pub(super) fn wrap_broken(&mut self, parts: impl IntoIterator<Item = Id<Node>>) -> Id<Node> {
        let parts = self.tree.elements.extend(parts);
        let whole = self.tree.elements[parts].first().map(|&it| self.tree.nodes[it].span);
        self.tree.add(Expr::Broken(parts), whole.unwrap_or(self.span_from(self.cursor.passed())))
    }
}
