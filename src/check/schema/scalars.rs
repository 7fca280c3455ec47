//! Types, constants, and the bounds of numbers and strings.

use std::cmp::Ordering;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use super::Node;
use super::walk::{Class, Outcome, Place, Walk};
use crate::Value;
use crate::de::Subject;
use crate::error::{Fault, code, listing, nearest, redact};
use crate::eval::{Item, Number, Val, integer_bounds};

/// A type in GCL's words.
pub(super) fn type_name(name: &str) -> &str {
    match name {
        "string" => "a string",
        "integer" => "an int",
        "number" => "a number",
        "boolean" => "a bool",
        "array" => "a list",
        "object" => "a tuple",
        other => other,
    }
}

/// Rust's name for one of `schemars`' formats of integers, whose bounds it does not write.
fn integer_name(format: &str) -> Option<String> {
    let (sign, bits) = format.split_once("int")?;
    let name = format!(
        "{}{}",
        if sign == "u" { "u" } else { "i" },
        if bits.is_empty() { "size" } else { bits }
    );
    integer_bounds(&name).filter(|_| matches!(sign, "" | "u")).map(|_| name)
}

fn order(number: Number, bound: &Value) -> Option<Ordering> {
    match (number, bound) {
        (Number::Int(a), Value::Int(b)) => Some(a.cmp(b)),
        _ => number.to_f64().partial_cmp(&bound.as_f64()?),
    }
}

impl Walk<'_, '_> {
    pub(super) fn has_type(
        &mut self,
        node: Node<'_>,
        place: Place<'_>,
        outcome: &mut Outcome<'_>,
    ) -> bool {
        // As for serde, a float is no integer even if it is whole.
        let is_of = |name: &str| {
            matches!(
                (name, place.item.val),
                ("null", Val::Null)
                    | ("boolean", Val::Bool(_))
                    | ("integer" | "number", Val::Int(_))
                    | ("number", Val::Float(_))
                    | ("string", Val::String(_) | Val::Loose(_))
                    | ("array", Val::List(_))
                    | ("object", Val::Tuple(_))
            )
        };
        if node.types().next().is_none() || node.types().any(is_of) {
            return true;
        }
        self.wrong_type(node.types().map(|it| type_name(it).into()).collect(), place, outcome);
        false
    }

    pub(super) fn wrong_type(
        &mut self,
        mut types: Vec<String>,
        place: Place<'_>,
        outcome: &mut Outcome<'_>,
    ) {
        let class = Class::Type(types.clone());
        let mut seen = std::collections::HashSet::new();
        types.retain(|it| seen.insert(it.clone()));
        if types.len() > 1 {
            types.retain(|it| it != "null");
        }
        let fault = self.load.mismatch(&types.join(" or "), place.subject, place.item);
        self.find(outcome, class, fault, place.subject, place.trail);
    }

    pub(super) fn is_constant(
        &mut self,
        node: Node<'_>,
        place: Place<'_>,
        outcome: &mut Outcome<'_>,
    ) -> bool {
        if node.constants().next().is_none() {
            return true;
        }
        let value = self.export(place.item, place.trail);
        let is_equal = |constant: &Value| match place.item.val.as_number() {
            Some(number) => order(number, constant) == Some(Ordering::Equal),
            None => Some(constant) == value.as_ref(),
        };
        if node.constants().any(is_equal) {
            return true;
        }
        let constants: Vec<Value> = node.constants().cloned().collect();
        let fault = self.none_of(&constants, place.subject, place.item);
        self.find(outcome, Class::Constant(constants), fault, place.subject, place.trail);
        false
    }

    pub(super) fn none_of(&mut self, constants: &[Value], subject: Subject, item: Item) -> Fault {
        let expected = listing(constants.iter().map(Value::to_string), " or ");
        let Some(text) = item.val.as_text() else {
            return self.load.mismatch(&expected, subject, item);
        };
        let store = &mut self.load.store;
        let name = store.sources.text(text);
        let shown = if store.is_secret_name(name) { redact::HIDDEN.into() } else { code(name) };
        let fault =
            Fault::data(item.origin, format!("unknown variant {shown}, expected {expected}"))
                .label("unknown variant")
                .suggest_string(
                    item.origin,
                    nearest(name, constants.iter().filter_map(Value::as_str)),
                );
        if let Subject::Key(key) = subject {
            store.with_references(fault, key, item)
        } else {
            fault
        }
    }

    pub(super) fn scalar(&mut self, node: Node<'_>, place: Place<'_>, outcome: &mut Outcome<'_>) {
        let expected = match (place.item.val.as_number(), place.item.val.as_text()) {
            (Some(number), _) => unlike_number(node, number),
            (_, Some(text)) => {
                self.load.store.budget.record_steps(text.len());
                unlike_text(node, self.load.store.sources.text(text))
            }
            _ => None,
        };
        let Some(expected) = expected else { return };
        if place.item.val.as_text().is_some() {
            return self.refuse(outcome, Class::Other, format!("expected {expected}"), place);
        }
        let fault = self.load.mismatch(&expected, place.subject, place.item);
        self.find(outcome, Class::Other, fault, place.subject, place.trail);
    }
}

/// What was expected, if `number` is not that.
fn unlike_number(node: Node<'_>, number: Number) -> Option<String> {
    let format = node.text("format").unwrap_or_default();
    if let (Number::Int(value), Some(name)) = (number, integer_name(format))
        && integer_bounds(&name).is_some_and(|(least, most)| !(least..=most).contains(&value))
    {
        return Some(name);
    }
    if format == "float" && number.to_f64().is_finite() && (number.to_f64() as f32).is_infinite() {
        return Some("f32".into());
    }
    let bounds = [
        ("minimum", "at least", Ordering::is_ge as fn(Ordering) -> bool),
        ("maximum", "at most", Ordering::is_le),
        ("exclusiveMinimum", "more than", Ordering::is_gt),
        ("exclusiveMaximum", "less than", Ordering::is_lt),
    ];
    let broken = bounds.into_iter().find_map(|(keyword, words, holds)| {
        let bound = node.get(keyword)?.value;
        (!holds(order(number, bound)?)).then(|| format!("{words} {bound}"))
    });
    broken.or_else(|| {
        let factor = node.get("multipleOf")?.value;
        let quotient = number.to_f64() / factor.as_f64()?;
        ((quotient - quotient.round()).abs() > 1e-9).then(|| format!("a multiple of {factor}"))
    })
}

fn unlike_text(node: Node<'_>, text: &str) -> Option<String> {
    if let Some(expected) = unlike_count(node, "Length", text.chars().count()) {
        return Some(format!("a string whose length is {expected}"));
    }
    if let Some(pattern) = node.text("pattern").filter(|it| !node.schema.matches(it, text)) {
        return Some(format!("a string that matches {}", code(pattern)));
    }
    match node.text("format")? {
        "ip" if text.parse::<IpAddr>().is_err() => Some("an IP address".into()),
        "ipv4" if text.parse::<Ipv4Addr>().is_err() => Some("an IPv4 address".into()),
        "ipv6" if text.parse::<Ipv6Addr>().is_err() => Some("an IPv6 address".into()),
        _ => None,
    }
}

/// For `minItems` and `maxItems`, and their like.
pub(super) fn unlike_count(node: Node<'_>, noun: &str, count: usize) -> Option<String> {
    match (node.count(&format!("min{noun}")), node.count(&format!("max{noun}"))) {
        (Some(least), Some(most)) if least == most && count != least => Some(least.to_string()),
        (Some(least), _) if count < least => Some(format!("at least {least}")),
        (_, Some(most)) if count > most => Some(format!("at most {most}")),
        _ => None,
    }
}
