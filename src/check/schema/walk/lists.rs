//! What a schema says of the elements of a list.

use std::collections::HashMap;

use super::outcome::{Class, Outcome};
use super::{Checker, Instance, Move};
use crate::arena::{Id, Run};
use crate::check::schema::numbers::normalized;
use crate::check::schema::subschema::{Contains, Subschema};
use crate::de::{Step, Subject};
use crate::error::Fault;
use crate::eval::Item;

impl<'s> Checker<'_, 's, '_> {
    pub(super) fn list(
        &mut self,
        rules: &Subschema,
        items: Run<Item>,
        instance: Instance<'_>,
        outcome: &mut Outcome<'s>,
    ) {
        if let Some(expected) = rules.list.count.unlike(items.len()) {
            let message = format!("expected a list of {expected}, found a list of {}", items.len());
            return self.refuse(outcome, instance.fault(message), instance);
        }
        for index in 0..items.len() {
            let Some(schema) = rules.element(index) else { break };
            outcome.looks_inside = true;
            outcome.elements.first = index + 1;
            outcome.adopt(self.element(schema, items, index, instance));
        }
        if let Some(contains) = rules.list.contains {
            self.contains(contains, items, instance, outcome);
        }
        // `schemars` says so of a Rust set too, but that drops what comes twice.
        if rules.list.is_set {
            self.refuse_repeats(items, instance, outcome);
        }
    }

    fn element(
        &mut self,
        schema: Id<Subschema>,
        items: Run<Item>,
        index: usize,
        list: Instance<'_>,
    ) -> Outcome<'s> {
        let element = Subject::Item(self.load.store.items[items][index]);
        let position = self.next_position(list.position, Move::Element(index));
        self.value(Some(schema), element, &list.trail.then(Step::Index(index)), position)
    }

    /// Those that nothing has described so far.
    pub(super) fn other_elements(
        &mut self,
        schema: Id<Subschema>,
        items: Run<Item>,
        instance: Instance<'_>,
        outcome: &mut Outcome<'s>,
    ) {
        for index in outcome.elements.first..items.len() {
            if !outcome.elements.others.contains(&index) {
                outcome.adopt(self.element(schema, items, index, instance));
            }
        }
        outcome.elements.first = usize::MAX;
    }

    fn contains(
        &mut self,
        contains: Contains,
        items: Run<Item>,
        instance: Instance<'_>,
        outcome: &mut Outcome<'s>,
    ) {
        let (mut sure, mut possible) = (0, 0);
        let mut doubtful = Outcome::default();
        for index in 0..items.len() {
            let element = self.element(contains.wanted, items, index, instance);
            if !element.may_fit() {
                continue;
            }
            possible += 1;
            sure += usize::from(element.surely_fits());
            doubtful.add_doubts(&element.doubts);
            if contains.evaluates {
                outcome.elements.others.insert(index);
            }
        }
        // The count that is nearest to what is wanted.
        let count = contains.count.least.clamp(sure, possible);
        if let Some(expected) = contains.count.unlike(count) {
            let wanted = self.schema.in_words(contains.wanted);
            let message =
                format!("expected {expected} of the elements to be {wanted}, found {count}");
            self.refuse(outcome, instance.fault(message), instance);
        } else if [sure, possible].iter().any(|&it| contains.count.unlike(it).is_some()) {
            outcome.add_doubts(&doubtful.doubts);
        }
    }

    fn refuse_repeats(&mut self, items: Run<Item>, list: Instance<'_>, outcome: &mut Outcome<'s>) {
        let mut seen = HashMap::new();
        for (index, id) in items.ids().enumerate() {
            let (item, trail) = (self.load.store.items[id], list.trail.then(Step::Index(index)));
            if let Some(value) = self.export(item, &trail)
                && let Some(first) = seen.insert(normalized(&value), item.origin)
            {
                let fault = Fault::data(item.origin, "this element comes twice");
                let fault = fault.related(first, "first here");
                self.find(outcome, Class::Other, fault, (Subject::Item(item), &trail));
            }
        }
    }
}
