//! Evaluates all exported data, and keeps going after an error.

use std::ops::ControlFlow;

use crate::arena::{Id, Run};
use crate::collections::LeanSet;
use crate::de::{Load, Step, Subject, Trail};
use crate::error::{Error, Fault};
use crate::eval::{Eval, Item, Key, Tuple, Val};
use crate::source::Span;
use crate::stack;

/// Building a fault, in steps.
const FAULT_STEPS: usize = 50;
/// Wording the error for a fault that has not been seen before, in steps.
const ERROR_STEPS: usize = 2_000;

/// `Break` once a limit has been reported, after which everything would fail.
type Flow = ControlFlow<()>;

struct DataCheck<'a, 'de> {
    load: &'a mut Load<'de>,
    /// The place and the cause of each error, since many keys can run into one mistake.
    seen: LeanSet<(Option<Span>, String)>,
    /// Likewise for those that the editor leaves open in templates. They must hide no other.
    seen_in_templates: LeanSet<(Option<Span>, String)>,
    errors: Vec<Error>,
}

impl Load<'_> {
    pub(crate) fn check(&mut self) -> Vec<Error> {
        self.check_below(Subject::Item(self.root), &Trail::new(""))
    }

    pub(crate) fn check_below(&mut self, subject: Subject, trail: &Trail<'_>) -> Vec<Error> {
        let mut check = DataCheck {
            load: self,
            seen: LeanSet::new(),
            seen_in_templates: LeanSet::new(),
            errors: Vec::new(),
        };
        _ = check.visit(subject, trail);
        if let Err(fault) = check.load.store.end_query() {
            _ = check.report(fault, &Trail::new(""));
        }
        check.errors
    }
}

impl DataCheck<'_, '_> {
    fn visit(&mut self, subject: Subject, trail: &Trail<'_>) -> Flow {
        let item = match self.load.value(subject) {
            Ok(item) => item,
            Err(fault) => return self.report(fault, trail),
        };
        match stack::descend(|| self.visit_value(subject, item, trail)) {
            Ok(flow) => flow,
            Err(fault) => self.report(fault.at(item.origin), trail),
        }
    }

    /// Returns a fault of the value itself, and reports those of its parts.
    fn visit_value(&mut self, subject: Subject, item: Item, trail: &Trail<'_>) -> Eval<Flow> {
        let store = &mut self.load.store;
        match item.val {
            Val::List(items) => {
                store.open_list(items, trail.depth)?;
                Ok(self.visit_elements(items, trail))
            }
            Val::Tuple(tuple) => {
                store.count_tuple(tuple, trail.depth)?;
                let keys = store.all_keys(tuple)?;
                Ok(self.visit_members(tuple, &keys, trail))
            }
            Val::String(text) | Val::Loose(text) => {
                store.budget.export_bytes(text.len())?;
                Ok(Flow::Continue(()))
            }
            val if val.is_scalar() => Ok(Flow::Continue(())),
            _ => Err(self.load.not_data(item, subject)),
        }
    }

    fn visit_elements(&mut self, items: Run<Item>, trail: &Trail<'_>) -> Flow {
        for (index, id) in items.ids().enumerate() {
            let element = Subject::Item(self.load.store.items[id]);
            self.visit(element, &trail.then(Step::Index(index)))?;
        }
        Flow::Continue(())
    }

    fn visit_members(&mut self, tuple: Id<Tuple>, keys: &[Key], trail: &Trail<'_>) -> Flow {
        for &key in keys {
            self.visit_key(key, trail)?;
        }
        // An assertion that reads a missing key would only report that key again.
        if keys.iter().any(|&key| self.load.store.lacks_required(key)) {
            return Flow::Continue(());
        }
        for assertion in self.load.store.assertions(tuple) {
            if let Err(fault) = self.load.store.check_assertion(assertion) {
                self.report(fault, trail)?;
            }
        }
        Flow::Continue(())
    }

    fn visit_key(&mut self, key: Key, to_tuple: &Trail<'_>) -> Flow {
        let store = &mut self.load.store;
        let to_key = to_tuple.then(Step::Key(key));
        if let Err(fault) = store.validate_types(key) {
            return self.report(fault, &to_key);
        }
        if let Err(fault) = store.validate_required(key) {
            return self.report(fault, to_tuple);
        }
        if !store.is_exported(key) {
            return Flow::Continue(());
        }
        // Data that contains itself comes to the same key again, further down.
        store.budget.record_steps(to_tuple.depth / 4);
        if to_tuple.passes(key, store)
            && let Some((fault, path)) = to_key.cycle(store)
        {
            return self.report(fault, &Trail::new(&path));
        }
        self.visit(Subject::Key(key), &to_key)
    }

    fn report(&mut self, fault: Fault, trail: &Trail<'_>) -> Flow {
        let store = &mut self.load.store;
        let is_open =
            fault.is_missing_value() && store.is_open_in_template(&fault, &trail.path(store));
        let seen = if is_open { &mut self.seen_in_templates } else { &mut self.seen };
        let budget = &mut store.budget;
        let must_stop = fault.is_limit() && !budget.renew_after_limit();
        budget.record_steps(FAULT_STEPS + fault.trace().len() + trail.depth);
        let cause = fault.cause.as_ref().unwrap_or(&fault.message);
        if seen.insert((fault.span, cause.clone())) {
            budget.record_steps(ERROR_STEPS);
            self.errors.append(&mut self.load.error(fault, trail).into_each());
        }
        if must_stop {
            return Flow::Break(());
        }
        // The errors themselves may have used up the steps.
        match self.load.store.budget.spend(1) {
            Ok(()) => Flow::Continue(()),
            Err(limit) => self.report(limit, trail),
        }
    }
}
