//! Where no branch of an `anyOf` or a `oneOf` fits, the errors are those of the one that was
//! plainly meant: by its type, its one key, its tag, or the keys that it knows.

use std::cmp::Reverse;
use std::rc::Rc;

use indexmap::IndexSet;

use super::outcome::{Cause, Class, Finding, Outcome};
use super::tuples::Unknown;
use super::{Checker, Instance, Move};
use crate::Value;
use crate::arena::Id;
use crate::check::schema::subschema::{JsonType, Subschema, types_in_words};
use crate::error::{Fault, code, code_listing, listing};

pub(super) struct Branch<'s> {
    pub(super) schema: Id<Subschema>,
    pub(super) outcome: Outcome<'s>,
}

impl Branch<'_> {
    /// Its finding that the value at this depth is of another type, or is another constant.
    fn rejection(&self, depth: usize) -> Option<&Finding> {
        let mut findings = self.outcome.findings.iter().map(Rc::as_ref);
        findings
            .find(|it| it.depth == depth && matches!(it.class, Class::Type(_) | Class::Constant(_)))
    }

    /// What it wanted of a number or a string that has the right type.
    fn wanted(&self) -> Option<&str> {
        match &self.outcome.findings.first()?.class {
            Class::Unlike(expected) => Some(expected),
            _ => None,
        }
    }

    /// Its finding that a key is not the one constant that it has there.
    pub(super) fn wrong_tag(&self, depth: usize) -> Option<&Finding> {
        self.outcome.findings.iter().map(Rc::as_ref).find(|it| {
            it.depth == depth + 1 && matches!(&it.class, Class::Constant(all) if all.len() == 1)
        })
    }
}

/// The constants and the types that the branches have wanted instead of the value at this depth.
fn alternatives(rejected: &[Branch<'_>], depth: usize) -> (Vec<Value>, Vec<JsonType>) {
    let (mut constants, mut types) = (Vec::new(), Vec::new());
    for rejection in rejected.iter().filter_map(|it| it.rejection(depth)) {
        match &rejection.class {
            Class::Constant(values) => constants.extend_from_slice(values),
            Class::Type(wanted) => types.extend(wanted),
            Class::Unlike(_) | Class::Other => {}
        }
    }
    (constants, types)
}

impl<'s> Checker<'_, 's, '_> {
    /// What a branch refers to, or else the branch itself.
    fn body(&self, branch: &Branch<'_>) -> &'s Subschema {
        let own = &self.schema[branch.schema];
        own.targets().next().map_or(own, |target| &self.schema[target])
    }

    /// The key of a branch that stands for an enum's variant with a value.
    fn variant(&self, branch: &Branch<'_>) -> Option<&'s str> {
        let body = self.body(branch);
        let [name] = &body.tuple.required[..] else { return None };
        let is_tag = self.schema[body.property(name)?].constants.is_some();
        (body.properties().count() == 1 && !is_tag).then_some(name)
    }

    /// Adds at least one finding, unless the latest layer names a variant that fits.
    pub(super) fn blame(
        &mut self,
        all: Vec<Branch<'s>>,
        instance: Instance<'_>,
        outcome: &mut Outcome<'s>,
    ) {
        let depth = instance.trail.depth;
        let variants: Vec<&str> = all.iter().filter_map(|it| self.variant(it)).collect();
        let (rejected, mut alike): (Vec<_>, Vec<_>) =
            all.into_iter().partition(|it| it.rejection(depth).is_some());
        if alike.is_empty() {
            return self.blame_value(&rejected, &variants, instance, outcome);
        }
        if instance.item.val.is_scalar() && alike.iter().all(|it| it.wanted().is_some()) {
            return self.blame_scalar(&alike, &rejected, instance, outcome);
        }
        let has_unit_variant = rejected.iter().any(|it| self.schema[it.schema].constants.is_some());
        if alike.iter().all(|it| self.variant(it).is_some())
            && (variants.len() > 1 || has_unit_variant)
        {
            return self.blame_variant(alike, &variants, instance, outcome);
        }
        if alike.iter().any(|it| it.wrong_tag(depth).is_none()) {
            alike.retain(|it| it.wrong_tag(depth).is_none());
        } else if alike.len() > 1 {
            return self.blame_tag(&alike, instance, outcome);
        }
        match self.missing_tag(&alike, instance) {
            Some(fault) => {
                self.refuse(outcome, fault, instance);
                self.describe_all_keys(instance, outcome);
            }
            None => self.blame_nearest(alike, instance, outcome),
        }
    }

    /// For a tuple that lacks the key by whose value the branches are told apart.
    fn missing_tag(&mut self, branches: &[Branch<'_>], instance: Instance<'_>) -> Option<Fault> {
        let tuple = instance.item.val.as_tuple().filter(|_| branches.len() > 1)?;
        let bodies: Vec<&Subschema> = branches.iter().map(|it| self.body(it)).collect();
        for name in &bodies[0].tuple.required {
            let mut tags = Vec::new();
            for body in bodies.iter().filter(|it| it.tuple.required.contains(name)) {
                tags.extend(body.property(name).and_then(|it| self.schema[it].constants.as_ref()));
            }
            if tags.len() == bodies.len() && self.key_named(instance, name).is_none() {
                let values: IndexSet<_> =
                    tags.into_iter().flatten().map(Value::to_string).collect();
                let fault = instance.fault(format!("missing field {}", code(name)));
                let fault = fault.note(format!("it is {}", listing(values.into_iter(), " or ")));
                return Some(self.load.missing_field(
                    fault,
                    instance.subject,
                    tuple,
                    name,
                    &[name],
                ));
            }
        }
        None
    }

    /// Takes the branch that knows the most of the keys, and then has the least against them.
    fn blame_nearest(
        &mut self,
        mut branches: Vec<Branch<'s>>,
        instance: Instance<'_>,
        outcome: &mut Outcome<'s>,
    ) {
        let known_keys = |branch: &Branch<'_>| {
            branch
                .outcome
                .fields
                .iter()
                .filter(|name| self.key_named(instance, name).is_some())
                .count()
        };
        branches.sort_by_cached_key(|it| (Reverse(known_keys(it)), it.outcome.findings.len()));
        let mut missing = Vec::new();
        // If no branch knows a key, none was plainly meant, so say what each would need first.
        if branches.len() > 1 && known_keys(&branches[0]) == 0 {
            for branch in &branches {
                let mut required = self.body(branch).tuple.required.iter();
                let lacked = required.find(|name| self.key_named(instance, name).is_none());
                missing.extend(lacked.filter(|name| !missing.contains(name)));
            }
        }
        let mut nearest = branches.swap_remove(0).outcome;
        if !missing.is_empty() && instance.item.val.as_tuple().is_some() {
            nearest.findings.clear();
            self.describe_all_keys(instance, &mut nearest);
            let names = listing(missing.iter().map(|name| code(name)), " or ");
            self.refuse(&mut nearest, instance.fault(format!("missing field {names}")), instance);
        }
        outcome.merge(nearest);
    }

    /// Some branches take the value's type, but none is more plainly meant, so all are named.
    fn blame_scalar(
        &mut self,
        alike: &[Branch<'_>],
        rejected: &[Branch<'_>],
        instance: Instance<'_>,
        outcome: &mut Outcome<'_>,
    ) {
        let (constants, mut types) = alternatives(rejected, instance.trail.depth);
        let mut forms = IndexSet::new();
        types.retain(|it| *it != JsonType::Null);
        if !types.is_empty() {
            forms.insert(types_in_words(&types));
        }
        forms.extend(alike.iter().filter_map(Branch::wanted).map(String::from));
        let forms = listing(forms.into_iter(), ", or ");
        if constants.iter().any(|it| !it.is_null()) {
            let fault = self.none_of(&constants, instance.subject, instance.item);
            let fault = fault.note(format!("it may also be {forms}"));
            self.find(outcome, Class::Other, fault, instance.place());
        } else if instance.item.val.as_text().is_some() {
            self.refuse_text(forms, instance, outcome);
        } else {
            let fault = self.load.mismatch(&forms, instance.subject, instance.item);
            self.find(outcome, Class::Unlike(forms), fault, instance.place());
        }
    }

    /// No branch takes a value like this one.
    fn blame_value(
        &mut self,
        rejected: &[Branch<'_>],
        variants: &[&str],
        instance: Instance<'_>,
        outcome: &mut Outcome<'_>,
    ) {
        if let Some(text) = instance.item.val.as_text()
            && let name = self.load.store.sources.text(text)
            && variants.contains(&name)
        {
            let message =
                format!("the variant {} needs a value, as in `{{ {name} = … }}`", code(name));
            return self.refuse(outcome, instance.fault(message), instance);
        }
        let (mut constants, types) = alternatives(rejected, instance.trail.depth);
        if constants.is_empty() {
            return self.wrong_type(types, instance, outcome);
        }
        constants.extend(variants.iter().map(|&name| Value::from(name)));
        let fault = self.none_of(&constants, instance.subject, instance.item);
        self.find(outcome, Class::Constant(constants), fault, instance.place());
    }

    /// Each branch is `{ Name = value }`. As for an enum, the latest layer's name counts.
    fn blame_variant(
        &mut self,
        branches: Vec<Branch<'s>>,
        variants: &[&str],
        instance: Instance<'_>,
        outcome: &mut Outcome<'s>,
    ) {
        let store = &self.load.store;
        let is_flattened = branches.iter().any(|it| self.body(it).tuple.others.is_none());
        let key = match instance.keys {
            &[only] => Some(only),
            keys if is_flattened => {
                keys.iter().copied().find(|&it| variants.contains(&store.key_text(it)))
            }
            keys => store.latest_key(keys),
        };
        let name = key.map(|key| store.key_text(key));
        let branch = branches.into_iter().find(|it| self.variant(it) == name);
        match (key, branch) {
            (_, Some(branch)) if is_flattened => return outcome.merge(branch.outcome),
            (Some(key), Some(branch)) => {
                let position =
                    self.next_position(instance.position, Move::Variant(store.key_name(key)));
                self.apply(branch.schema, Instance { keys: &[key], position, ..instance }, outcome);
            }
            (Some(key), None) if !is_flattened => {
                let fault = self.unknown(Unknown::Variant, key, variants);
                self.refuse_key(outcome, fault, key, instance);
            }
            _ => {
                let names = code_listing(variants, ", ");
                let fault =
                    instance.fault(format!("expected one key that names a variant: {names}"));
                self.refuse(outcome, fault, instance);
            }
        }
        self.describe_all_keys(instance, outcome);
    }

    /// Each branch wants another constant under the same key.
    fn blame_tag(
        &mut self,
        branches: &[Branch<'_>],
        instance: Instance<'_>,
        outcome: &mut Outcome<'_>,
    ) {
        let tags: Vec<&Finding> =
            branches.iter().filter_map(|it| it.wrong_tag(instance.trail.depth)).collect();
        let &Finding { ref path, depth, subject, .. } = tags[0];
        let mut constants = Vec::new();
        for tag in tags.iter().filter(|it| it.path == *path) {
            if let Class::Constant(values) = &tag.class {
                constants.extend_from_slice(values);
            }
        }
        let cause = Cause::Fault(match self.load.value(subject) {
            Ok(item) => self.none_of(&constants, subject, item),
            Err(fault) => fault,
        });
        let finding = Finding { cause, path: path.clone(), depth, class: Class::Other, subject };
        outcome.findings.push(Rc::new(finding));
        self.describe_all_keys(instance, outcome);
    }

    /// Keeps the keys from being called unused as well, when it is not known which form was meant.
    pub(super) fn describe_all_keys(&self, instance: Instance<'_>, outcome: &mut Outcome<'_>) {
        outcome.described.extend(instance.keys.iter().map(|&key| self.load.store.key_name(key)));
    }
}
