//! Numbers as JSON Schema has them: decimal, exact, and the same with or without a `.0`.

use std::cmp::Ordering;

use crate::eval::Number;
use crate::{Value, stack};

pub(super) fn number_of(value: &Value) -> Option<Number> {
    match value {
        Value::Int(value) => Some(Number::Int(*value)),
        Value::Float(value) => Some(Number::Float(value.0)),
        _ => None,
    }
}

pub(super) fn value_of(number: Number) -> Value {
    match number {
        Number::Int(value) => value.into(),
        Number::Float(value) => value.into(),
    }
}

/// The int that a float is, if it is whole and not too large.
fn as_int(value: f64) -> Option<i128> {
    (value.fract() == 0.0 && value.abs() < i128::MAX as f64).then_some(value as i128)
}

pub(super) fn compare(a: Number, b: Number) -> Option<Ordering> {
    let exact = |number| match number {
        Number::Int(value) => Some(value),
        Number::Float(value) => as_int(value),
    };
    match (exact(a), exact(b)) {
        (Some(a), Some(b)) => Some(a.cmp(&b)),
        _ => a.to_f64().partial_cmp(&b.to_f64()),
    }
}

/// `value` with its whole floats as ints, so that `==` is JSON Schema's.
pub(super) fn normalized(value: &Value) -> Value {
    stack::descend(|| match value {
        Value::Float(float) => as_int(float.0).map_or_else(|| value.clone(), Value::Int),
        Value::List(elements) => Value::List(elements.iter().map(normalized).collect()),
        Value::Tuple(map) => {
            Value::Tuple(map.iter().map(|(key, value)| (key.clone(), normalized(value))).collect())
        }
        _ => value.clone(),
    })
}

/// A number's magnitude as `digits` times ten to the `exponent`.
struct Decimal {
    digits: u128,
    exponent: i32,
}

impl Decimal {
    /// A float counts as the shortest decimal that reads as it, which is what was written.
    fn of(number: Number) -> Option<Self> {
        let value = match number {
            Number::Int(value) => return Some(Self { digits: value.unsigned_abs(), exponent: 0 }),
            Number::Float(value) => value,
        };
        let text = format!("{:e}", value.abs());
        let (mantissa, exponent) = text.split_once('e')?;
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits = format!("{whole}{fraction}").parse().ok()?;
        Some(Self { digits, exponent: exponent.parse::<i32>().ok()? - fraction.len() as i32 })
    }
}

/// `factor` is above zero.
pub(super) fn is_multiple(number: Number, factor: Number) -> bool {
    let (Some(number), Some(factor)) = (Decimal::of(number), Decimal::of(factor)) else {
        return false;
    };
    let shift = number.exponent - factor.exponent;
    if shift < 0 {
        let power = 10_u128.checked_pow(shift.unsigned_abs());
        let divisor = power.and_then(|power| power.checked_mul(factor.digits));
        return number.digits == 0 || divisor.is_some_and(|it| number.digits.is_multiple_of(it));
    }
    // Multiplying the digits by ten could overflow, so take those tens out of the divisor.
    let mut divisor = factor.digits;
    for prime in [2, 5] {
        for _ in 0..shift {
            if divisor.is_multiple_of(prime) {
                divisor /= prime;
            }
        }
    }
    number.digits.is_multiple_of(divisor)
}
