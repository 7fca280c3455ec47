//! Holds the data of a load against a schema, and evaluates only what that describes.

use std::collections::HashSet;

use super::{Node, Schema};
use crate::Error;
use crate::de::{KeyUsage, Load, Step, Subject, Trail};
use crate::error::Fault;
use crate::eval::{Item, Key, Val};
use crate::stack;
use crate::syntax::Name;

const SCHEMA_STEPS: usize = 8;
const MOST_FINDINGS: usize = 500;

/// What tells the branches of a `oneOf` apart.
#[derive(Clone, PartialEq)]
pub(super) enum Class {
    /// The value is of none of these types.
    Type(Vec<String>),
    /// It is none of these.
    Constant(Vec<crate::Value>),
    Other,
}

pub(super) struct Finding {
    pub(super) cause: Cause,
    pub(super) path: String,
    /// How many keys and indices lead there.
    pub(super) depth: usize,
    pub(super) class: Class,
    pub(super) subject: Subject,
}

pub(super) enum Cause {
    Fault(Fault),
    Error(Error),
}

/// What the schemas for one value have made of it.
#[derive(Default)]
pub(super) struct Outcome<'s> {
    pub(super) findings: Vec<Finding>,
    /// The keys that they describe.
    pub(super) described: HashSet<Name>,
    /// The keys that they would know.
    pub(super) fields: Vec<&'s str>,
    /// Whether they say anything of what a list or a tuple holds.
    pub(super) looks_inside: bool,
    pub(super) claimed: Vec<Key>,
    pub(super) ignored: Vec<(Key, String, Vec<&'s str>)>,
}

impl<'s> Outcome<'s> {
    /// For another schema of the same value.
    pub(super) fn merge(&mut self, mut other: Self) {
        self.described.extend(other.described.drain());
        self.fields.append(&mut other.fields);
        self.looks_inside |= other.looks_inside;
        self.adopt(other);
    }

    /// For a key or an element.
    pub(super) fn adopt(&mut self, mut inner: Self) {
        inner.findings.truncate(MOST_FINDINGS.saturating_sub(self.findings.len()));
        self.findings.append(&mut inner.findings);
        self.claimed.append(&mut inner.claimed);
        self.ignored.append(&mut inner.ignored);
    }
}

/// One value on the way.
#[derive(Clone, Copy)]
pub(super) struct Place<'t> {
    pub(super) subject: Subject,
    pub(super) item: Item,
    pub(super) trail: &'t Trail<'t>,
    /// Its exported keys, if it is a tuple.
    pub(super) keys: &'t [Key],
    pub(super) hops: usize,
}

pub(super) struct Walk<'a, 'de> {
    pub(super) load: &'a mut Load<'de>,
    /// Whether a limit has ended the work.
    is_over: bool,
    /// The limits that were reached. A branch's findings may be dropped, and these never are.
    limits: Vec<Error>,
    /// The schemas that are being applied. The last `hops` of them apply to the current value.
    open: Vec<*const crate::Value>,
}

impl Schema {
    pub(crate) fn check(&self, load: &mut Load<'_>) -> Vec<Error> {
        let root = Subject::Item(load.root);
        let mut walk = Walk { load, is_over: false, limits: Vec::new(), open: Vec::new() };
        let mut outcome = walk.value(self.root(), root, &Trail::new(""));
        let Walk { is_over, limits, .. } = walk;
        if is_over {
            // The schemas that were not reached may describe these keys.
            outcome.ignored.clear();
        }
        let mut usage = KeyUsage::default();
        outcome.claimed.iter().for_each(|&key| usage.claim(&load.store, key));
        for (key, path, fields) in outcome.ignored {
            usage.ignore(&load.store, key, path, &fields);
        }
        load.usage = Some(usage);
        let worded = |finding: Finding| match finding.cause {
            Cause::Fault(fault) => load.error_at(fault, &finding.path),
            Cause::Error(error) => error,
        };
        let mut errors: Vec<Error> = outcome.findings.into_iter().map(worded).collect();
        errors.extend(limits);
        errors.extend(load.store.end_query().err().map(|fault| load.error_at(fault, "")));
        let mut errors = errors.into_iter();
        errors.next().map(|first| first.with_more(errors)).into_iter().collect()
    }
}

impl Walk<'_, '_> {
    pub(super) fn find(
        &mut self,
        outcome: &mut Outcome<'_>,
        class: Class,
        fault: Fault,
        subject: Subject,
        trail: &Trail<'_>,
    ) {
        // After a limit every branch seems to fit, so what follows from that is no finding.
        if self.is_over {
            return;
        }
        let (path, depth) = (trail.path(&self.load.store), trail.depth);
        if fault.is_limit() {
            let error = self.load.error_at(fault.clone(), &path);
            self.note_limit(error);
        }
        outcome.findings.push(Finding { cause: Cause::Fault(fault), path, depth, class, subject });
    }

    fn note_limit(&mut self, error: Error) {
        self.limits.push(error);
        self.is_over |= !self.load.store.budget.renew_after_limit();
    }

    /// The whole value, to compare it. A limit is reported here, and any other fault elsewhere.
    pub(super) fn export(&mut self, item: Item, trail: &Trail<'_>) -> Option<crate::Value> {
        match self.load.store.export_argument(item, trail.depth) {
            Ok(value) => Some(value),
            Err(fault) => {
                if fault.is_limit() && !self.is_over {
                    let error = self.load.error(fault, trail);
                    self.note_limit(error);
                }
                None
            }
        }
    }

    /// For a fault of the value itself.
    pub(super) fn refuse(
        &mut self,
        outcome: &mut Outcome<'_>,
        class: Class,
        message: String,
        place: Place<'_>,
    ) {
        let mut fault = Fault::data(place.item.origin, message);
        if let Subject::Key(key) = place.subject {
            fault = self.load.store.with_references(fault, key, place.item);
        }
        self.find(outcome, class, fault, place.subject, place.trail);
    }

    pub(super) fn value<'s>(
        &mut self,
        node: Node<'s>,
        subject: Subject,
        trail: &Trail<'_>,
    ) -> Outcome<'s> {
        let mut outcome = Outcome::default();
        if self.is_over {
            return outcome;
        }
        let opened = self.load.value(subject).and_then(|item| {
            Ok((item, self.open(item, subject, trail).map_err(|it| it.at(item.origin))?))
        });
        let (mut item, keys) = match opened {
            Ok(opened) => opened,
            Err(fault) => {
                self.find(&mut outcome, Class::Other, fault, subject, trail);
                return outcome;
            }
        };
        if let Val::Loose(text) = item.val {
            item = self.as_wanted(text, item, node);
        }
        if let Val::Tuple(tuple) = item.val {
            for fault in self.load.store.validation_faults(tuple) {
                self.find(&mut outcome, Class::Other, fault, subject, trail);
            }
        }
        let place = Place { subject, item, trail, keys: &keys, hops: 0 };
        stack::descend(|| self.apply(node, place, &mut outcome));
        self.leftovers(place, &mut outcome);
        outcome
    }

    fn open(&mut self, item: Item, subject: Subject, trail: &Trail<'_>) -> Result<Vec<Key>, Fault> {
        let store = &mut self.load.store;
        store.budget.spend(SCHEMA_STEPS)?;
        match item.val {
            Val::Tuple(tuple) => {
                store.budget.export_depth(trail.depth).and_then(|()| store.exported_keys(tuple))
            }
            Val::List(_) => store.budget.export_depth(trail.depth).map(|()| Vec::new()),
            val if val.is_scalar() => Ok(Vec::new()),
            _ => Err(self.load.not_data(item, subject)),
        }
    }

    /// The text of a `--set` that no file has a type for.
    fn as_wanted(&mut self, text: crate::source::Span, item: Item, node: Node<'_>) -> Item {
        let types: Vec<&str> = node.alternatives().into_iter().flat_map(Node::types).collect();
        let store = &mut self.load.store;
        match types.iter().find(|it| **it != "null") {
            Some(&"array") => store.as_list(text).unwrap_or(item),
            Some(&"boolean") => store.in_reading(text, crate::eval::Reading::Bool).at(item.origin),
            Some(&"integer" | &"number") => {
                store.in_reading(text, crate::eval::Reading::Number).at(item.origin)
            }
            _ => item,
        }
    }

    /// Keys that no schema describes are unused, or else are any data and so all evaluated.
    fn leftovers(&mut self, place: Place<'_>, outcome: &mut Outcome<'_>) {
        if outcome.looks_inside {
            let store = &self.load.store;
            for &key in
                place.keys.iter().filter(|&&key| !outcome.described.contains(&store.key_name(key)))
            {
                outcome.ignored.push((
                    key,
                    place.trail.then(Step::Key(key)).path(store),
                    outcome.fields.clone(),
                ));
            }
        } else if outcome.findings.is_empty() && !place.item.val.is_scalar() && !self.is_over {
            for error in self.load.check_below(place.subject, place.trail) {
                if error.kind() == crate::ErrorKind::Limit {
                    self.note_limit(error.clone());
                }
                let (path, depth) = (String::new(), place.trail.depth + 2);
                outcome.findings.push(Finding {
                    cause: Cause::Error(error),
                    path,
                    depth,
                    class: Class::Other,
                    subject: place.subject,
                });
            }
        }
    }

    /// One of the schemas of a value.
    pub(super) fn apply<'s>(
        &mut self,
        node: Node<'s>,
        mut place: Place<'_>,
        outcome: &mut Outcome<'s>,
    ) {
        // A schema that leads back to itself for the same value has nothing more to say.
        let address = std::ptr::from_ref(node.value);
        if self.is_over || self.open[self.open.len() - place.hops..].contains(&address) {
            return;
        }
        place.hops += 1;
        self.open.push(address);
        self.apply_keywords(node, place, outcome);
        self.open.pop();
    }

    fn apply_keywords<'s>(&mut self, node: Node<'s>, place: Place<'_>, outcome: &mut Outcome<'s>) {
        if let Err(fault) = self.load.store.budget.spend(SCHEMA_STEPS + place.hops / 32) {
            return self.find(
                outcome,
                Class::Other,
                fault.at(place.item.origin),
                place.subject,
                place.trail,
            );
        }
        if node.is_false() {
            return self.refuse(
                outcome,
                Class::Other,
                "the schema allows no value here".into(),
                place,
            );
        }
        if !self.has_type(node, place, outcome) || !self.is_constant(node, place, outcome) {
            return;
        }
        let mut own = Outcome::default();
        match place.item.val {
            Val::List(items) => self.list(node, items, place, &mut own),
            Val::Tuple(tuple) => self.tuple(node, tuple, place, &mut own),
            _ => self.scalar(node, place, &mut own),
        }
        for part in node.target().into_iter().chain(node.list("allOf")) {
            stack::descend(|| self.apply(part, place, &mut own));
        }
        self.branches(node, place, &mut own);
        if let (Some(rest), Val::Tuple(_)) = (node.get("unevaluatedProperties"), place.item.val) {
            self.other_keys(rest, place, &mut own);
        }
        outcome.merge(own);
    }

    pub(super) fn try_branch<'s>(&mut self, node: Node<'s>, place: Place<'_>) -> Outcome<'s> {
        let mut outcome = Outcome::default();
        stack::descend(|| self.apply(node, place, &mut outcome));
        outcome
    }
}
