//! Goes through all exported data, and keeps going after an error.

use std::collections::HashSet;
use std::ops::ControlFlow;

use crate::de::{Load, Step, Subject, Trail};
use crate::error::{Error, Fault};
use crate::eval::{Eval, Item, Key, Val};
use crate::source::Span;
use crate::stack;

/// Building a fault, and the error that is kept for a new one, in steps.
const FAULT_STEPS: usize = 50;
const ERROR_STEPS: usize = 2_000;

struct Check<'a, 'de> {
    load: &'a mut Load<'de>,
    seen: HashSet<(Option<Span>, String)>,
    errors: Vec<Error>,
}

impl Load<'_> {
    pub(crate) fn check(&mut self) -> Vec<Error> {
        self.check_below(Subject::Item(self.root), &Trail::new(""))
    }

    pub(crate) fn check_below(&mut self, subject: Subject, trail: &Trail<'_>) -> Vec<Error> {
        let mut check = Check { load: self, seen: HashSet::new(), errors: Vec::new() };
        _ = check.visit(subject, trail);
        if let Err(fault) = check.load.store.end_query() {
            _ = check.report(fault, &Trail::new(""));
        }
        check.errors
    }
}

impl Check<'_, '_> {
    /// Breaks at a limit, after which everything would fail.
    fn visit(&mut self, subject: Subject, trail: &Trail<'_>) -> ControlFlow<()> {
        let outcome = self.load.value(subject).and_then(|item| {
            stack::descend(|| self.contents(subject, item, trail))
                .map_err(|fault| fault.at(item.origin))
        });
        outcome.unwrap_or_else(|fault| self.report(fault, trail))
    }

    fn contents(
        &mut self,
        subject: Subject,
        item: Item,
        trail: &Trail<'_>,
    ) -> Eval<ControlFlow<()>> {
        let store = &mut self.load.store;
        Ok(match item.val {
            Val::List(items) => {
                store.open_list(items, trail.depth)?;
                items.ids().enumerate().try_for_each(|(index, id)| {
                    self.visit(
                        Subject::Item(self.load.store.items[id]),
                        &trail.then(Step::Index(index)),
                    )
                })
            }
            Val::Tuple(tuple) => {
                store.count_tuple(tuple, trail.depth)?;
                let keys = store.all_keys(tuple)?;
                let is_complete = keys.iter().all(|&key| !store.lacks_required(key));
                let claims = if is_complete { store.assertions(tuple) } else { Vec::new() };
                match keys.into_iter().try_for_each(|key| self.key(key, trail)) {
                    ControlFlow::Continue(()) => claims.into_iter().try_for_each(|claim| {
                        let outcome = self.load.store.check_assertion(claim);
                        outcome
                            .map_or_else(|fault| self.report(fault, trail), ControlFlow::Continue)
                    }),
                    stopped => stopped,
                }
            }
            Val::String(text) | Val::Loose(text) => {
                ControlFlow::Continue(store.budget.export_bytes(text.len())?)
            }
            val if val.is_scalar() => ControlFlow::Continue(()),
            _ => return Err(self.load.not_data(item, subject)),
        })
    }

    fn key(&mut self, key: Key, outer: &Trail<'_>) -> ControlFlow<()> {
        let store = &mut self.load.store;
        let trail = outer.then(Step::Key(key));
        if let Err(fault) = store.validate_types(key) {
            return self.report(fault, &trail);
        }
        if let Err(fault) = store.validate_required(key) {
            return self.report(fault, outer);
        }
        if !store.is_exported(key) {
            return ControlFlow::Continue(());
        }
        store.budget.record_steps(outer.depth / 4);
        if outer.passes(key, store)
            && let Some((fault, path)) = trail.cycle(store)
        {
            return self.report(fault, &Trail::new(&path));
        }
        self.visit(Subject::Key(key), &trail)
    }

    fn report(&mut self, fault: Fault, trail: &Trail<'_>) -> ControlFlow<()> {
        let flow = if fault.is_limit() && !self.load.store.budget.take_spare() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        };
        self.load.store.budget.record_steps(FAULT_STEPS + fault.trace().len() + trail.depth);
        if self
            .seen
            .insert((fault.span, fault.cause.clone().unwrap_or_else(|| fault.message.clone())))
        {
            self.load.store.budget.record_steps(ERROR_STEPS);
            self.errors.extend(self.load.error(fault, trail).into_each());
        }
        flow?;
        match self.load.store.budget.spend(1) {
            Ok(()) => ControlFlow::Continue(()),
            Err(limit) => self.report(limit, trail),
        }
    }
}
