//! Types, constants, and the bounds of numbers and strings.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use super::outcome::{Class, Doubt, Outcome};
use super::{Checker, Instance};
use crate::Value;
use crate::arena::Id;
use crate::check::schema::numbers::{compare, is_multiple, normalized, value_of};
use crate::check::schema::pattern::{Matched, Pattern};
use crate::check::schema::subschema::{JsonType, Subschema, types_in_words};
use crate::de::Subject;
use crate::error::{ErrorKind, Fault, code, listing, nearest, redact};
use crate::eval::{Item, Number, integer_bounds};
use crate::source::Span;

impl Checker<'_, '_, '_> {
    pub(super) fn has_type(
        &mut self,
        rules: &Subschema,
        instance: Instance<'_>,
        outcome: &mut Outcome<'_>,
    ) -> bool {
        if rules.types.is_empty() || rules.types.iter().any(|it| it.admits(instance.item.val)) {
            return true;
        }
        self.wrong_type(rules.types.clone(), instance, outcome);
        false
    }

    pub(super) fn wrong_type(
        &mut self,
        types: Vec<JsonType>,
        instance: Instance<'_>,
        outcome: &mut Outcome<'_>,
    ) {
        let fault = self.load.mismatch(&types_in_words(&types), instance.subject, instance.item);
        self.find(outcome, Class::Type(types), fault, instance.place());
    }

    pub(super) fn is_constant(
        &mut self,
        rules: &Subschema,
        instance: Instance<'_>,
        outcome: &mut Outcome<'_>,
    ) -> bool {
        let Some(constants) = &rules.constants else { return true };
        if constants.is_empty() {
            let fault = instance.fault("the schema allows no value here").help("remove it");
            self.refuse(outcome, fault, instance);
            return false;
        }
        // A list or a tuple is evaluated only if it could be one of them.
        let is_container = |it: &Value| matches!(it, Value::List(_) | Value::Tuple(_));
        if (instance.item.val.is_scalar() || constants.iter().any(is_container))
            && let Some(value) = self.export_exactly(instance)
            && constants.iter().any(|constant| normalized(constant) == value)
        {
            return true;
        }
        let fault = self.none_of(constants, instance.subject, instance.item);
        self.find(outcome, Class::Constant(constants.clone()), fault, instance.place());
        false
    }

    /// The value in its normal form. Text stays text, since the schema has chosen its type already.
    fn export_exactly(&mut self, instance: Instance<'_>) -> Option<Value> {
        match instance.item.val.as_text() {
            Some(text) => Some(self.load.store.sources.text(text).into()),
            None => Some(normalized(&self.export(instance.item, instance.trail)?)),
        }
    }

    pub(super) fn none_of(&mut self, constants: &[Value], subject: Subject, item: Item) -> Fault {
        let expected = listing(constants.iter().map(Value::to_string), " or ");
        let Some(text) = item.val.as_text() else {
            return self.load.mismatch(&expected, subject, item);
        };
        let store = &mut self.load.store;
        let name = store.sources.text(text);
        // The report quotes a string that is written in a file anyway.
        let is_quoted = item.origin.contains(text) && store.sources.location(text).is_some();
        let is_secret = store.is_secret_name(name);
        let shown = if is_secret && !is_quoted { redact::HIDDEN.into() } else { code(name) };
        let words: Vec<&str> = constants.iter().filter_map(Value::as_str).collect();
        let near = nearest(name, &words);
        let mut fault =
            Fault::data(item.origin, format!("unknown variant {shown}, expected {expected}"))
                .label("unknown variant")
                .suggest_string(item.origin, near);
        if is_secret {
            fault = fault.concealing(&shown);
        }
        match subject {
            Subject::Key(key) => store.with_references(fault, key, item),
            Subject::Item(_) => fault,
        }
    }

    pub(super) fn scalar(
        &mut self,
        rules: &Subschema,
        instance: Instance<'_>,
        outcome: &mut Outcome<'_>,
    ) {
        if let Some(number) = instance.item.val.as_number()
            && let Some(expected) = unlike_number(rules, number)
        {
            let fault = self.load.mismatch(&expected, instance.subject, instance.item);
            self.find(outcome, Class::Unlike(expected), fault, instance.place());
        } else if let Some(text) = instance.item.val.as_text()
            && let Some(expected) = self.unlike_text(rules, text, instance, outcome)
        {
            self.refuse_text(expected, instance, outcome);
        }
    }

    /// The message does not say what was found, since that is a string as well.
    pub(super) fn refuse_text(
        &mut self,
        expected: String,
        instance: Instance<'_>,
        outcome: &mut Outcome<'_>,
    ) {
        let mut fault = instance.fault(format!("expected {expected}"));
        if let Subject::Key(key) = instance.subject {
            fault = self.load.store.with_references(fault, key, instance.item);
        }
        self.find(outcome, Class::Unlike(expected), fault, instance.place());
    }

    /// What was expected, if `text` is not that.
    fn unlike_text(
        &mut self,
        rules: &Subschema,
        text: Span,
        instance: Instance<'_>,
        outcome: &mut Outcome<'_>,
    ) -> Option<String> {
        self.load.store.budget.record_steps(text.len());
        if let Some(expected) =
            rules.length.unlike(self.load.store.sources.text(text).chars().count())
        {
            return Some(format!("a string whose length is {expected}"));
        }
        if let Some(pattern) = rules.pattern
            && self.matches(pattern, text, instance, outcome) == Some(false)
        {
            return Some(format!(
                "a string that matches {}",
                code(&self.schema.patterns[pattern].source)
            ));
        }
        let text = self.load.store.sources.text(text);
        let (fits, expected) = match rules.format.as_deref()? {
            "ip" => (text.parse::<IpAddr>().is_ok(), "an IP address"),
            "ipv4" => (text.parse::<Ipv4Addr>().is_ok(), "an IPv4 address"),
            "ipv6" => (text.parse::<Ipv6Addr>().is_ok(), "an IPv6 address"),
            _ => {
                outcome.doubt(Doubt::Format);
                return None;
            }
        };
        if fits { None } else { Some(expected.into()) }
    }

    /// `None` if that cannot be told, which is then noted.
    pub(super) fn matches(
        &mut self,
        pattern: Id<Pattern>,
        text: Span,
        instance: Instance<'_>,
        outcome: &mut Outcome<'_>,
    ) -> Option<bool> {
        if self.is_over {
            return None;
        }
        let pattern = &self.schema.patterns[pattern];
        match pattern.test(self.load.store.sources.text(text)) {
            Matched::Yes => return Some(true),
            Matched::No => return Some(false),
            Matched::Unusable => {
                let reason = format!("the pattern {} cannot be used", code(&pattern.source));
                outcome.doubt(instance.unchecked(&reason));
            }
            Matched::TooCostly => {
                let message =
                    format!("the pattern {} takes too long on this", code(&pattern.source));
                let fault = Fault::new(ErrorKind::Limit, message).at(instance.item.origin);
                let error = self.load.error(fault, instance.trail);
                self.limits.push(error);
                self.is_over = true;
            }
        }
        None
    }
}

/// What was expected, if `number` is not that.
fn unlike_number(rules: &Subschema, number: Number) -> Option<String> {
    let format = rules.format.as_deref().unwrap_or_default();
    if let (Number::Int(value), Some(name)) = (number, integer_name(format))
        && integer_bounds(&name).is_some_and(|(least, most)| !(least..=most).contains(&value))
    {
        return Some(name);
    }
    if format == "float" && number.to_f64().is_finite() && (number.to_f64() as f32).is_infinite() {
        return Some("f32".into());
    }
    for &(bound, limit) in &rules.bounds {
        if !compare(number, limit).is_some_and(|order| bound.holds(order)) {
            return Some(format!("{} {}", bound.words(), value_of(limit)));
        }
    }
    match rules.multiple_of {
        Some(factor) if !is_multiple(number, factor) => {
            Some(format!("a multiple of {}", value_of(factor)))
        }
        _ => None,
    }
}

/// Rust's name for one of `schemars`' formats of integers, whose bounds it does not write.
fn integer_name(format: &str) -> Option<String> {
    let (letter, bits) = match format.split_once("int")? {
        ("", bits) => ('i', bits),
        ("u", bits) => ('u', bits),
        _ => return None,
    };
    Some(format!("{letter}{}", if bits.is_empty() { "size" } else { bits }))
}
