//! `anyOf`, `oneOf`, `if` and `not`.
//!
//! A branch of which it cannot be told whether it fits never makes a value wrong. Its doubts are
//! passed on wherever the result depends on it.

use super::blame::Branch;
use super::outcome::Outcome;
use super::{Checker, Instance};
use crate::arena::Id;
use crate::check::schema::subschema::{Condition, Subschema};
use crate::error::{Fault, code, code_listing, listing};
use crate::eval::Key;

impl<'s> Checker<'_, 's, '_> {
    pub(super) fn branches(
        &mut self,
        rules: &Subschema,
        instance: Instance<'_>,
        outcome: &mut Outcome<'s>,
    ) {
        if !rules.one_of.is_empty() {
            self.one_of(rules, instance, outcome);
        }
        if !rules.any_of.is_empty() {
            self.any_of(&rules.any_of, instance, outcome);
        }
        if let Some(condition) = rules.condition {
            self.conditional(condition, instance, outcome);
        }
        if let Some(forbidden) = rules.not {
            let tried = self.outcome_of(forbidden, instance);
            if tried.surely_fits() {
                self.refuse_forbidden(forbidden, instance, outcome);
            } else if tried.may_fit() {
                outcome.add_doubts(&tried.doubts);
            }
        }
    }

    /// The branches that may fit. If there are none, it adds the reason to `outcome`.
    fn fitting(
        &mut self,
        schemas: &[Id<Subschema>],
        instance: Instance<'_>,
        outcome: &mut Outcome<'s>,
    ) -> Vec<Branch<'s>> {
        let mut branches = Vec::new();
        for &schema in schemas {
            branches.push(Branch { schema, outcome: self.outcome_of(schema, instance) });
        }
        if branches.iter().any(|it| it.outcome.may_fit()) {
            for branch in branches.iter().filter(|it| it.wrong_tag(instance.trail.depth).is_none())
            {
                outcome.add_objections(&branch.outcome.findings);
            }
            branches.retain(|it| it.outcome.may_fit());
            return branches;
        }
        // The value is wrong already, so a key that any branch knows is not unknown as well.
        for branch in &branches {
            outcome.describe_like(&branch.outcome);
        }
        self.blame(branches, instance, outcome);
        Vec::new()
    }

    fn any_of(
        &mut self,
        schemas: &[Id<Subschema>],
        instance: Instance<'_>,
        outcome: &mut Outcome<'s>,
    ) {
        let fitting = self.fitting(schemas, instance, outcome);
        let is_sure = fitting.iter().any(|it| it.outcome.surely_fits());
        for mut branch in fitting {
            if is_sure {
                branch.outcome.doubts.clear();
            }
            outcome.merge(branch.outcome);
        }
    }

    fn one_of(&mut self, rules: &Subschema, instance: Instance<'_>, outcome: &mut Outcome<'s>) {
        let fitting = self.fitting(&rules.one_of, instance, outcome);
        let sure: Vec<_> =
            fitting.iter().filter(|it| it.outcome.surely_fits()).map(|it| it.schema).collect();
        if let [first, second, ..] = sure[..] {
            self.refuse_both(rules, [first, second], instance, outcome);
        }
        for branch in fitting {
            outcome.merge(branch.outcome);
        }
    }

    fn conditional(
        &mut self,
        condition: Condition,
        instance: Instance<'_>,
        outcome: &mut Outcome<'s>,
    ) {
        let test = self.outcome_of(condition.test, instance);
        let mut branch = |schema: Option<Id<Subschema>>| match schema {
            Some(schema) => self.outcome_of(schema, instance),
            None => Outcome::default(),
        };
        if !test.may_fit() {
            return outcome.merge(branch(condition.otherwise));
        }
        let mut taken = branch(condition.then);
        if !test.surely_fits() && !taken.may_fit() {
            let other = branch(condition.otherwise);
            if other.may_fit() {
                taken = other;
            }
        }
        outcome.describe_like(&test);
        outcome.add_doubts(&test.doubts);
        outcome.merge(taken);
    }

    /// The keys of the value that `schema` requires.
    fn keys_required_by(&self, schema: Id<Subschema>, instance: Instance<'_>) -> Vec<Key> {
        let required = self.schema.required_by(schema);
        required.into_iter().filter_map(|name| self.key_named(instance, name)).collect()
    }

    /// For a value that fits two branches of the `oneOf` in `rules`.
    fn refuse_both(
        &mut self,
        rules: &Subschema,
        both: [Id<Subschema>; 2],
        instance: Instance<'_>,
        outcome: &mut Outcome<'s>,
    ) {
        let [first, second] = both.map(|schema| self.keys_required_by(schema, instance));
        let store = &self.load.store;
        let only_in = |keys: &[Key], others: &[Key]| {
            let is_shared =
                |key| others.iter().any(|&it| store.key_name(it) == store.key_name(key));
            keys.iter().copied().find(|&key| !is_shared(key))
        };
        if let (Some(a), Some(b)) = (only_in(&first, &second), only_in(&second, &first)) {
            return self.refuse_together(&[a, b], &both, instance, outcome);
        }
        let mut forms = both.map(|schema| self.schema.in_words(schema));
        if forms[0] == forms[1] {
            forms = both.map(|schema| code(&self.schema[schema].pointer));
        }
        let message =
            format!("this is both {} and {}, but may be only one of them", forms[0], forms[1]);
        let mut fault = instance.fault(message);
        let telling: Vec<_> = both.iter().flat_map(|&it| self.schema.own_keys(it, both)).collect();
        if instance.item.val.as_tuple().is_some() && !telling.is_empty() {
            let keys = listing(telling.into_iter().map(code), ", ");
            fault = fault.note(format!("the two forms differ in {keys}"));
        }
        fault = fault.help("change it so that one of the two no longer takes it");
        let fault = fault
            .note(format!("the schema says so at {}", code(&format!("{}/oneOf", rules.pointer))));
        self.refuse(outcome, fault, instance);
    }

    /// For a value that fits the schema of a `not`.
    fn refuse_forbidden(
        &mut self,
        forbidden: Id<Subschema>,
        instance: Instance<'_>,
        outcome: &mut Outcome<'s>,
    ) {
        let rules = &self.schema[forbidden];
        // `not` of an `anyOf` forbids each of its branches.
        for &branch in rules.any_of.iter().chain(&rules.one_of) {
            if self.outcome_of(branch, instance).surely_fits() {
                return self.refuse_forbidden(branch, instance, outcome);
            }
        }
        let keys = self.keys_required_by(forbidden, instance);
        if !keys.is_empty() && rules.tuple.properties.is_none() {
            return self.refuse_together(&keys, &[], instance, outcome);
        }
        let mut fault =
            instance.fault(format!("this may not be {}", self.schema.in_words(forbidden)));
        for &key in instance.keys {
            if rules.property(self.load.store.key_text(key)).is_some() {
                fault = fault.related(self.load.store.key_member(key).key, "change or remove this");
            }
        }
        self.refuse(
            outcome,
            fault.note(format!("the schema says so at {}", code(&rules.pointer))),
            instance,
        );
    }

    /// For keys that may not all be there, or not with the values that `forms` look for.
    fn refuse_together(
        &mut self,
        keys: &[Key],
        forms: &[Id<Subschema>],
        instance: Instance<'_>,
        outcome: &mut Outcome<'s>,
    ) {
        let store = &self.load.store;
        let is_told_by_value =
            |key: Key| forms.iter().any(|&it| self.schema.looks_for_value(it, store.key_text(key)));
        let by_value = keys.iter().copied().find(|&key| is_told_by_value(key));
        let Some((&last, others)) = keys.split_last() else { return };
        let (name, at) = (code(store.key_text(last)), store.key_member(last).key);
        let mut fault = if others.is_empty() {
            Fault::data(at, format!("the key {name} is not allowed here")).help("remove it")
        } else if let Some(telling) = by_value {
            let telling = code(store.key_text(telling));
            let names = code_listing(&store.key_texts(keys), " and ");
            Fault::data(
                at,
                format!("the keys {names} do not go together with this value of {telling}"),
            )
            .help(format!("change {telling}, or remove one of them"))
        } else {
            let names = code_listing(&store.key_texts(others), ", ");
            Fault::data(at, format!("the keys {names} and {name} exclude each other"))
                .help("remove one of them")
        };
        for &key in others {
            fault = fault.related(store.key_member(key).key, "it is given together with this");
        }
        self.refuse_key(outcome, fault, last, instance);
    }
}
