//! Notices where one variable discards what another has set.

use super::apply::Effect;
use super::change::{Author, Change};
use super::spelling::matches_loosely;
use crate::eval::{Item, Store, Val};
use crate::source::Span;
use crate::syntax::Selector;

impl Store<'_> {
    /// Variables of one batch have no order, so it is worth a warning if `next` discards what
    /// `previous` has set, which is `value`.
    pub(super) fn note_if_undone(
        &mut self,
        previous: &Change,
        value: Option<Item>,
        next: &Change,
        effect: Effect,
    ) {
        let Change { author, origin, .. } = *next;
        if !matches!(author, Author::Variable(_)) || previous.author != author {
            return;
        }
        let is_undone = match (effect, value.map(|it| it.val)) {
            (Effect::Replaces, _) => true,
            (Effect::ChangesElement, _) | (_, Some(Val::Tuple(_))) => false,
            // `APP_STORE=disk` agrees with `APP_STORE__DISK__PATH`.
            (_, Some(Val::String(text) | Val::Loose(text))) => !self.starts_at(next, text),
            _ => true,
        };
        if is_undone {
            self.overrides.undone_variables.insert(previous.origin, origin);
        }
    }

    /// Whether what is left of the path of `change` starts with the key in `text`, loosely.
    fn starts_at(&self, change: &Change, text: Span) -> bool {
        match change.steps.first().map(|step| self.tree.steps[step].selector) {
            Some(Selector::Key(name)) => {
                matches_loosely(self.name_text(name), self.sources.text(text))
            }
            _ => false,
        }
    }

    /// Each variable that another of the same call has undone, and that other one.
    pub(crate) fn undone_variables(&self) -> Vec<(Span, Span)> {
        self.overrides.undone_variables.clone().into_entries()
    }
}
