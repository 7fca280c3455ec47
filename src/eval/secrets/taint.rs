//! Knows which values are secret: the text of a variable, of `getenv` and of `read_file`, and the
//! strings and numbers that are computed from a secret.
//!
//! **The law:** each operation that makes a string or a number hands its operands and its result to
//! [`Store::derived`] or [`Store::derived_from_contents`]. All else only moves values, and a value
//! that moves keeps its text and its origin, which are what is marked.
//!
//! A choice is not followed: bools are never secret, nor is a written value that an `if` or an
//! index has picked because of a secret.

use crate::collections::LeanSet;
use crate::eval::{Eval, Item, Key, Store, Val};
use crate::source::Span;

const VALUES_PER_STEP: usize = 8;

#[derive(Default)]
pub(super) struct Taint {
    /// The secret stretches of the sources, in rising order. So any part of a secret is one too.
    texts: Vec<Span>,
    /// The expressions that have given a secret with no text of its own, such as a number. All
    /// their results count, also those in another instance of a template.
    expressions: LeanSet<Span>,
}

impl Taint {
    /// `text` lies after all that has been added.
    pub(super) fn add_text(&mut self, text: Span) {
        match self.texts.last_mut() {
            Some(last) if last.end() >= text.start() => *last = last.to(text),
            _ => self.texts.push(text),
        }
    }

    fn overlaps(&self, text: Span) -> bool {
        let first_to_reach = self.texts.partition_point(|secret| secret.end() <= text.start());
        self.texts.get(first_to_reach).is_some_and(|secret| secret.start() < text.end())
    }
}

impl Store<'_> {
    /// Whether the load has met any secret so far.
    #[inline]
    pub(crate) fn has_secrets(&self) -> bool {
        !self.secrets.taint.texts.is_empty()
    }

    /// Whether `item` is a secret string or number. A list or a tuple is none, whatever it holds.
    #[inline(never)]
    pub(crate) fn is_secret(&self, item: Item) -> bool {
        let taint = &self.secrets.taint;
        match item.val {
            Val::String(text) | Val::Loose(text) => {
                text.len() > 0 && (taint.overlaps(text) || taint.expressions.contains(&item.origin))
            }
            Val::Int(_) | Val::Float(_) => taint.expressions.contains(&item.origin),
            _ => false,
        }
    }

    pub(crate) fn is_secret_key(&self, key: Key) -> bool {
        self.is_secret(self.key_as_string(key))
    }

    /// Gives `result` back, and makes it a secret if one of `operands` is.
    #[inline]
    pub(in crate::eval) fn derived(&mut self, operands: &[Item], result: Item) -> Item {
        if self.has_secrets() && operands.iter().any(|&operand| self.is_secret(operand)) {
            self.mark_secret(result);
        }
        result
    }

    /// Likewise for an operation that also reads what lists and tuples hold, such as `to_json`.
    #[inline]
    pub(in crate::eval) fn derived_from_contents(
        &mut self,
        operands: &[Item],
        result: Item,
    ) -> Eval {
        if self.has_secrets() && self.holds_secret(operands)? {
            self.mark_secret(result);
        }
        Ok(result)
    }

    /// For a list or a tuple, it marks the parts that were made together with it, as by `split`.
    #[cold]
    pub(in crate::eval) fn mark_secret(&mut self, item: Item) {
        match item.val.as_text() {
            Some(text) if text.len() == 0 || self.secrets.taint.overlaps(text) => {}
            Some(text) if text.end() == self.sources.end() => self.secrets.taint.add_text(text),
            _ => self.mark_secret_expression(item.origin),
        }
    }

    pub(in crate::eval) fn mark_secret_expression(&mut self, expression: Span) {
        self.secrets.taint.expressions.insert(expression);
    }

    /// Marks all text that has been added since the sources ended at `start`.
    pub(in crate::eval) fn mark_secret_since(&mut self, start: usize) {
        self.secrets.taint.add_text(Span::new(start, self.sources.end()));
    }

    /// It passes over the values that an export has not seen: private and unevaluated ones.
    #[cold]
    fn holds_secret(&mut self, items: &[Item]) -> Eval<bool> {
        let mut pending = items.to_vec();
        let mut seen_tuples = LeanSet::new();
        let mut visited = 0;
        while let Some(item) = pending.pop() {
            visited += 1;
            if visited % VALUES_PER_STEP == 0 {
                self.budget.spend(1)?;
            }
            match item.val {
                Val::List(elements) => pending.extend(&self.items[elements]),
                Val::Tuple(tuple) if seen_tuples.insert(tuple) => {
                    for key in self.all_keys_without_steps(tuple) {
                        pending.push(self.key_as_string(key));
                        if !self.is_private(key) && self.was_evaluated(key) {
                            pending.extend(self.read(key).ok());
                        }
                    }
                }
                _ if self.is_secret(item) => return Ok(true),
                _ => {}
            }
        }
        Ok(false)
    }
}
