//! `oneOf`, `anyOf`, `if` and `not`. Where no branch fits, the errors are those of the one that
//! was plainly meant.

use super::Node;
use super::walk::{Cause, Class, Finding, Outcome, Place, Walk};
use crate::Value;
use crate::de::{Step, Subject};
use crate::error::{code, listing};

/// A branch that does not fit.
struct Misfit<'s> {
    node: Node<'s>,
    outcome: Outcome<'s>,
}

impl<'s> Misfit<'s> {
    /// Its finding that the value at this depth is of another type, or is another constant.
    fn rejection(&self, depth: usize) -> Option<&Finding> {
        self.outcome.findings.iter().find(|it| it.depth == depth && it.class != Class::Other)
    }

    /// Its finding that a key is not the one constant that it has there.
    fn wrong_tag(&self, depth: usize) -> Option<&Finding> {
        let is_tag = |it: &&Finding| {
            it.depth == depth + 1 && matches!(&it.class, Class::Constant(all) if all.len() == 1)
        };
        self.outcome.findings.iter().find(is_tag)
    }

    /// The key of an enum's variant that has a value.
    fn variant(&self) -> Option<&'s str> {
        let node = self.node.target().unwrap_or(self.node);
        let name = node.required().next().filter(|_| node.required().count() == 1)?;
        (node.entries("properties").count() == 1
            && node.get("properties")?.get(name)?.constants().next().is_none())
        .then_some(name)
    }
}

impl Walk<'_, '_> {
    pub(super) fn branches<'s>(
        &mut self,
        node: Node<'s>,
        place: Place<'_>,
        outcome: &mut Outcome<'s>,
    ) {
        for keyword in ["oneOf", "anyOf"].into_iter().filter(|it| node.list(it).next().is_some()) {
            let (mut fitting, mut misfits) = (Vec::new(), Vec::new());
            for node in node.list(keyword) {
                let outcome = self.try_branch(node, place);
                if outcome.findings.is_empty() {
                    fitting.push(outcome)
                } else {
                    misfits.push(Misfit { node, outcome })
                }
            }
            if keyword == "oneOf" && fitting.len() > 1 {
                self.refuse(
                    outcome,
                    Class::Other,
                    "this fits several forms of the schema, which allows one".into(),
                    place,
                );
            }
            if fitting.is_empty() {
                self.blame(misfits, place, outcome);
            }
            fitting.into_iter().for_each(|it| outcome.merge(it));
        }
        if let Some(condition) = node.get("if") {
            let tried = self.try_branch(condition, place);
            let branch = node.get(if tried.findings.is_empty() { "then" } else { "else" });
            outcome.described.extend(tried.described.iter().filter(|_| tried.findings.is_empty()));
            if let Some(branch) = branch {
                crate::stack::descend(|| self.apply(branch, place, outcome));
            }
        }
        if node.get("not").is_some_and(|it| self.try_branch(it, place).findings.is_empty()) {
            self.refuse(outcome, Class::Other, "the schema rules this value out".into(), place);
        }
    }

    fn blame<'s>(&mut self, all: Vec<Misfit<'s>>, place: Place<'_>, outcome: &mut Outcome<'s>) {
        let depth = place.trail.depth;
        let variants: Vec<&str> = all.iter().filter_map(Misfit::variant).collect();
        let (rejected, mut alike): (Vec<_>, Vec<_>) =
            all.into_iter().partition(|it| it.rejection(depth).is_some());
        let constants = constants_of(rejected.iter().filter_map(|it| it.rejection(depth)));
        if alike.is_empty() {
            return self.blame_value(&rejected, constants, &variants, place, outcome);
        }
        if alike.iter().all(|it| it.variant().is_some())
            && (variants.len() > 1
                || rejected.iter().any(|it| it.node.constants().next().is_some()))
        {
            return self.blame_variant(alike, &variants, place, outcome);
        }
        if alike.len() > 1 && alike.iter().all(|it| it.wrong_tag(depth).is_some()) {
            return self.blame_tag(&alike, place, outcome);
        }
        if alike.iter().any(|it| it.wrong_tag(depth).is_none()) {
            alike.retain(|it| it.wrong_tag(depth).is_none());
        }
        // The branch that knows the most of the keys, and then has the least against them.
        let known = |it: &Misfit<'_>| {
            it.outcome.fields.iter().filter(|name| self.has_key(place, name)).count()
        };
        let score = |it: &Misfit<'_>| (std::cmp::Reverse(known(it)), it.outcome.findings.len());
        alike.sort_by_key(score);
        let is_plain = alike
            .get(1)
            .is_none_or(|second| score(second).0 != score(&alike[0]).0 || known(second) > 0);
        let lacked = |it: &Misfit<'_>| {
            Some(
                it.node
                    .target()
                    .unwrap_or(it.node)
                    .required()
                    .find(|name| !self.has_key(place, name))?
                    .to_owned(),
            )
        };
        let mut missing: Vec<String> = alike.iter().filter_map(lacked).collect();
        missing.dedup();
        let mut best = alike.swap_remove(0).outcome;
        if !is_plain && !missing.is_empty() {
            best.findings.clear();
            best.described.extend(place.keys.iter().map(|&key| self.load.store.key_name(key)));
            self.refuse(
                &mut best,
                Class::Other,
                format!("missing field {}", listing(missing.iter().map(|it| code(it)), " or ")),
                place,
            );
        }
        outcome.merge(best);
    }

    /// No branch takes a value like this one.
    fn blame_value(
        &mut self,
        rejected: &[Misfit<'_>],
        mut constants: Vec<Value>,
        variants: &[&str],
        place: Place<'_>,
        outcome: &mut Outcome<'_>,
    ) {
        let text = place.item.val.as_text().map(|it| self.load.store.sources.text(it));
        if let Some(name) = text.filter(|it| variants.contains(it)) {
            let message =
                format!("the variant {} needs a value, as in `{{ {name} = … }}`", code(name));
            return self.refuse(outcome, Class::Other, message, place);
        }
        if !constants.is_empty() {
            constants.extend(variants.iter().map(|&it| Value::from(it)));
            let fault = self.none_of(&constants, place.subject, place.item);
            return self.find(
                outcome,
                Class::Constant(constants),
                fault,
                place.subject,
                place.trail,
            );
        }
        let types =
            rejected.iter().filter_map(|it| match &it.rejection(place.trail.depth)?.class {
                Class::Type(types) => Some(types.clone()),
                _ => None,
            });
        self.wrong_type(types.flatten().collect(), place, outcome);
    }

    /// Each branch is `{ Name = value }`. As for an enum, the latest layer's name counts.
    fn blame_variant<'s>(
        &mut self,
        branches: Vec<Misfit<'s>>,
        variants: &[&str],
        place: Place<'_>,
        outcome: &mut Outcome<'s>,
    ) {
        let store = &self.load.store;
        let named =
            || place.keys.iter().copied().filter(|&key| variants.contains(&store.key_text(key)));
        let is_flattened = branches.iter().any(|it| it.node.get("additionalProperties").is_none());
        let key = match place.keys {
            &[only] => Some(only),
            _ if is_flattened => named().next(),
            keys => store.latest_key(keys),
        };
        let branch = key.and_then(|key| {
            branches.into_iter().find(|it| it.variant() == Some(store.key_text(key)))
        });
        let names: Vec<_> = place.keys.iter().map(|&key| store.key_name(key)).collect();
        match (key, branch) {
            (_, Some(branch)) if is_flattened => return outcome.merge(branch.outcome),
            (Some(key), Some(branch)) => {
                outcome.merge(self.try_branch(branch.node, Place { keys: &[key], ..place }))
            }
            (Some(key), None) if !is_flattened => {
                let fault = self.unknown("variant", key, variants);
                self.find(
                    outcome,
                    Class::Other,
                    fault,
                    Subject::Key(key),
                    &place.trail.then(Step::Key(key)),
                );
            }
            _ => {
                let message = format!(
                    "expected one key that names a variant: {}",
                    listing(variants.iter().map(|it| code(it)), ", ")
                );
                self.refuse(outcome, Class::Other, message, place);
            }
        }
        outcome.described.extend(names);
    }

    /// Each branch wants another constant under the same key.
    fn blame_tag(&mut self, branches: &[Misfit<'_>], place: Place<'_>, outcome: &mut Outcome<'_>) {
        let tags = || branches.iter().filter_map(|it| it.wrong_tag(place.trail.depth));
        let Some(first) = tags().next() else { return };
        let constants = constants_of(tags().filter(|it| it.path == first.path));
        let fault = self
            .load
            .value(first.subject)
            .map_or_else(|fault| fault, |item| self.none_of(&constants, first.subject, item));
        let (path, class) = (first.path.clone(), Class::Other);
        outcome.findings.push(Finding {
            cause: Cause::Fault(fault),
            path,
            depth: first.depth,
            class,
            subject: first.subject,
        });
        outcome.described.extend(place.keys.iter().map(|&key| self.load.store.key_name(key)));
    }
}

fn constants_of<'a>(findings: impl Iterator<Item = &'a Finding>) -> Vec<Value> {
    let constants = findings
        .filter_map(|it| if let Class::Constant(all) = &it.class { Some(all) } else { None });
    constants.flatten().cloned().collect()
}
