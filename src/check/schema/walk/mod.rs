//! Holds the data of a load against a schema, and evaluates only what that describes.
//!
//! Two ways through a schema can meet only at the target of a reference. The outcome of each target
//! for each value is remembered, so the work is linear in the data.

mod blame;
mod branches;
mod lists;
mod outcome;
mod references;
mod scalars;
mod tuples;

use std::rc::Rc;

use foldhash::HashMap;
use outcome::{Cause, Class, Doubt, Finding, Outcome, Remark};
use references::References;

use super::Schema;
use super::subschema::{JsonType, Subschema};
use crate::analysis::as_warnings;
use crate::arena::Id;
use crate::de::{KeyUsage, Load, Step, Subject, Trail};
use crate::error::{Fault, Lint, printable};
use crate::eval::{Item, Key, Reading, Root, Val};
use crate::source::Span;
use crate::syntax::Name;
use crate::{Error, ErrorKind, Options, Value, stack};

const SCHEMA_STEPS: usize = 8;
/// How much of a description a warning quotes.
const LONGEST_NOTE: usize = 400;

/// Stands for one place in the data, by whichever schemas it is reached.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Position(usize);

/// How one position follows from another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Move {
    Key(Name),
    Element(usize),
    /// To the name of a key, as a string.
    Name(Name),
    /// To the same tuple, seen with this key alone.
    Variant(Name),
}

/// A value that is being checked.
#[derive(Clone, Copy)]
struct Instance<'t> {
    subject: Subject,
    item: Item,
    trail: &'t Trail<'t>,
    position: Position,
    /// Its exported keys, if it is a tuple.
    keys: &'t [Key],
}

struct Checker<'a, 's, 'de> {
    load: &'a mut Load<'de>,
    schema: &'s Schema,
    /// Whether a limit has ended the work.
    is_over: bool,
    /// The limits that were reached. A branch's findings may be dropped, and these never are.
    limits: Vec<Error>,
    positions: HashMap<(Position, Move), Position>,
    references: References<'s>,
    /// What is wrong inside the values that no schema looks into.
    findings_inside: HashMap<Position, Vec<Rc<Finding>>>,
}

impl Schema {
    /// The errors, and the warnings that only a schema can raise.
    pub(crate) fn check(&self, load: &mut Load<'_>) -> Vec<Error> {
        self.check_against(self.root(), load)
    }

    /// Whether nothing is known to be wrong with `value`, under one of the subschemas.
    pub(in crate::check::schema) fn admits(&self, schema: Id<Subschema>, value: &Value) -> bool {
        let Ok(mut load) = Options::new().load("", Root::Data(value)) else { return false };
        let problems = stack::with_room(|| self.check_against(schema, &mut load));
        problems.iter().all(|it| it.lint().is_some())
    }

    fn check_against(&self, schema: Id<Subschema>, load: &mut Load<'_>) -> Vec<Error> {
        let root = Subject::Item(load.root);
        let mut checker = Checker {
            load,
            schema: self,
            is_over: false,
            limits: Vec::new(),
            positions: HashMap::default(),
            references: References::default(),
            findings_inside: HashMap::default(),
        };
        let outcome = checker.value(Some(schema), root, &Trail::new(""), Position(0));
        checker.report(&outcome)
    }
}

impl<'s> Checker<'_, 's, '_> {
    fn report(self, outcome: &Outcome<'s>) -> Vec<Error> {
        let Self { load, is_over, limits, .. } = self;
        let mut usage = KeyUsage::default();
        let mut warnings = Vec::new();
        outcome.for_each_remark(&mut |remark| match remark {
            Remark::Claimed(key) => usage.claim(&load.store, *key),
            // After a limit, the schemas that were not reached may describe the key.
            Remark::Ignored(key, path, fields) if !is_over => {
                usage.ignore(&load.store, *key, path.clone(), fields);
            }
            Remark::Deprecated(fault) => warnings.push((Lint::Deprecated, fault.clone())),
            Remark::Ignored(..) | Remark::Inner(_) => {}
        });
        load.usage = Some(usage);

        let mut errors = Vec::new();
        for finding in &outcome.findings {
            errors.push(match &finding.cause {
                Cause::Fault(fault) => load.error_at(fault.clone(), &finding.path),
                Cause::Error(error) => error.clone(),
            });
        }
        for doubt in &outcome.doubts {
            match &**doubt {
                Doubt::Format => {}
                Doubt::Unchecked(fault) => warnings.push((Lint::UncheckedSchema, fault.clone())),
                Doubt::Dangling(fault, path) => errors.push(load.error_at(fault.clone(), path)),
            }
        }
        errors.extend(limits);
        if let Err(fault) = load.store.end_query() {
            errors.push(load.error_at(fault, ""));
        }
        let mut errors = errors.into_iter();
        let mut problems = Vec::from_iter(errors.next().map(|first| first.with_more(errors)));
        problems.extend(as_warnings(&mut load.store, warnings));
        problems
    }

    fn next_position(&mut self, from: Position, way: Move) -> Position {
        let new = Position(self.positions.len() + 1);
        *self.positions.entry((from, way)).or_insert(new)
    }

    /// Adds a finding about `subject`, to which `trail` leads.
    fn find(
        &mut self,
        outcome: &mut Outcome<'_>,
        class: Class,
        fault: Fault,
        (subject, trail): (Subject, &Trail<'_>),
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
        let finding = Finding { cause: Cause::Fault(fault), path, depth, class, subject };
        outcome.findings.push(Rc::new(finding));
    }

    /// Adds a finding about the value itself.
    fn refuse(&mut self, outcome: &mut Outcome<'_>, mut fault: Fault, instance: Instance<'_>) {
        if let Subject::Key(key) = instance.subject {
            fault = self.load.store.with_references(fault, key, instance.item);
        }
        self.find(outcome, Class::Other, fault, instance.place());
    }

    /// Adds a finding about one of the value's keys.
    fn refuse_key(&mut self, outcome: &mut Outcome<'_>, fault: Fault, key: Key, of: Instance<'_>) {
        self.find(
            outcome,
            Class::Other,
            fault,
            (Subject::Key(key), &of.trail.then(Step::Key(key))),
        );
    }

    fn note_limit(&mut self, error: Error) {
        self.limits.push(error);
        self.is_over |= !self.load.store.budget.renew_after_limit();
    }

    /// The whole value, to compare it. A limit is reported here, and any other fault elsewhere.
    fn export(&mut self, item: Item, trail: &Trail<'_>) -> Option<Value> {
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

    /// Evaluates `subject`, and holds it against a schema. Without one, any data fits.
    fn value(
        &mut self,
        schema: Option<Id<Subschema>>,
        subject: Subject,
        trail: &Trail<'_>,
        position: Position,
    ) -> Outcome<'s> {
        let mut outcome = Outcome::default();
        if self.is_over {
            return outcome;
        }
        let (mut item, keys) = match self.open(subject, trail) {
            Ok(opened) => opened,
            Err(fault) => {
                self.find(&mut outcome, Class::Other, fault, (subject, trail));
                return outcome;
            }
        };
        if let (Val::Loose(text), Some(schema)) = (item.val, schema) {
            item = self.as_wanted(text, schema).unwrap_or(item);
        }
        if let Val::Tuple(tuple) = item.val {
            for fault in self.load.store.validation_faults(tuple) {
                self.find(&mut outcome, Class::Other, fault, (subject, trail));
            }
        }
        let instance = Instance { subject, item, trail, position, keys: &keys };
        if let Some(schema) = schema {
            self.apply(schema, instance, &mut outcome);
        }
        if outcome.looks_inside {
            self.undescribed_keys(instance, &mut outcome);
        } else if outcome.may_fit() && !item.val.is_scalar() && !self.is_over {
            outcome.findings = self.findings_inside(instance);
        }
        outcome
    }

    /// The value, and its exported keys if it is a tuple.
    fn open(&mut self, subject: Subject, trail: &Trail<'_>) -> Result<(Item, Vec<Key>), Fault> {
        let item = self.load.value(subject)?;
        let store = &mut self.load.store;
        let keys = store.budget.spend(SCHEMA_STEPS).and_then(|()| match item.val {
            Val::Tuple(tuple) => {
                store.budget.export_depth(trail.depth)?;
                store.exported_keys(tuple)
            }
            Val::List(_) => store.budget.export_depth(trail.depth).map(|()| Vec::new()),
            _ => Ok(Vec::new()),
        });
        if matches!(item.val, Val::Function(_) | Val::Type(_) | Val::Union(_)) {
            return Err(self.load.not_data(item, subject));
        }
        Ok((item, keys.map_err(|fault| fault.at(item.origin))?))
    }

    /// The text of a variable or a `--set` that no file has a type for, as the schema wants it.
    fn as_wanted(&mut self, text: Span, schema: Id<Subschema>) -> Option<Item> {
        let wanted = *self.schema.outline_of([schema]).types().first()?;
        let store = &mut self.load.store;
        let reading = match wanted {
            JsonType::List => return store.as_list(text).ok(),
            JsonType::Tuple => return store.as_json(text).ok()?,
            JsonType::Bool => Reading::Bool,
            JsonType::Int | JsonType::Number => Reading::Number,
            JsonType::Null | JsonType::String => return None,
        };
        Some(store.in_reading(text, reading).at(text.part(0..0)))
    }

    /// For a list or a tuple that may hold any data, so that all of it is evaluated.
    fn findings_inside(&mut self, instance: Instance<'_>) -> Vec<Rc<Finding>> {
        if let Some(known) = self.findings_inside.get(&instance.position) {
            return known.clone();
        }
        let mut findings = Vec::new();
        for error in self.load.check_below(instance.subject, instance.trail) {
            if error.kind() == ErrorKind::Limit {
                self.note_limit(error.clone());
            }
            findings.push(Rc::new(Finding {
                cause: Cause::Error(error),
                path: String::new(),
                // Too deep to be taken for a wrong type or a wrong tag.
                depth: instance.trail.depth + 2,
                class: Class::Other,
                subject: instance.subject,
            }));
        }
        self.findings_inside.insert(instance.position, findings.clone());
        findings
    }

    /// Adds what one more schema makes of the value.
    fn apply(&mut self, schema: Id<Subschema>, instance: Instance<'_>, outcome: &mut Outcome<'s>) {
        let own = self.outcome_of(schema, instance);
        outcome.merge(own);
    }

    /// What one schema makes of the value.
    fn outcome_of(&mut self, schema: Id<Subschema>, instance: Instance<'_>) -> Outcome<'s> {
        let mut outcome = Outcome::default();
        if let Err(fault) = self.load.store.budget.spend(SCHEMA_STEPS) {
            self.find(&mut outcome, Class::Other, fault.at(instance.item.origin), instance.place());
        } else if !self.is_over {
            let rules = &self.schema[schema];
            let outer_scope = self.enter_resource(rules);
            stack::descend(|| self.apply_keywords(rules, instance, &mut outcome));
            self.leave_resource(outer_scope);
        }
        outcome
    }

    fn apply_keywords(
        &mut self,
        rules: &'s Subschema,
        instance: Instance<'_>,
        outcome: &mut Outcome<'s>,
    ) {
        if rules.allows_nothing {
            let fault = instance.fault("the schema allows no value here").help("remove it");
            return self.refuse(outcome, fault, instance);
        }
        if !self.has_type(rules, instance, outcome) || !self.is_constant(rules, instance, outcome) {
            return;
        }
        for reason in &rules.unchecked {
            outcome.doubt(instance.unchecked(reason));
        }
        if rules.is_deprecated {
            outcome.remark(Remark::Deprecated(self.deprecation(rules, instance)));
        }
        match instance.item.val {
            Val::List(items) => self.list(rules, items, instance, outcome),
            Val::Tuple(tuple) => self.tuple(rules, tuple, instance, outcome),
            _ => self.scalar(rules, instance, outcome),
        }
        for reference in &rules.references {
            self.follow(reference, instance, outcome);
        }
        for &part in &rules.all_of {
            self.apply(part, instance, outcome);
        }
        self.branches(rules, instance, outcome);
        match (instance.item.val, rules.list.unevaluated, rules.tuple.unevaluated) {
            (Val::List(items), Some(rest), _) => {
                self.other_elements(rest, items, instance, outcome)
            }
            (Val::Tuple(_), _, Some(rest)) => self.other_keys(rest, rules, instance, outcome),
            _ => {}
        }
    }

    fn deprecation(&self, rules: &Subschema, instance: Instance<'_>) -> Fault {
        let fault = match instance.subject {
            Subject::Key(key) if rules.constants.as_ref().is_none_or(|it| it.len() > 1) => {
                Fault::data(self.load.store.key_member(key).key, "this key is deprecated")
            }
            _ => instance.fault("this value is deprecated"),
        };
        match rules.deprecation.as_ref().or(rules.description.as_ref()) {
            Some(text) => {
                let words: Vec<&str> = text.split_whitespace().collect();
                fault.note(printable(&words.join(" "), LONGEST_NOTE))
            }
            None => fault,
        }
    }
}

impl<'t> Instance<'t> {
    fn place(self) -> (Subject, &'t Trail<'t>) {
        (self.subject, self.trail)
    }

    fn fault(self, message: impl Into<String>) -> Fault {
        Fault::data(self.item.origin, message)
    }

    fn unchecked(self, reason: &str) -> Doubt {
        Doubt::Unchecked(self.fault(format!("this is not fully checked: {reason}")))
    }
}
