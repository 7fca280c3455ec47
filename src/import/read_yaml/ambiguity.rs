//! The scalars without quotes that YAML's readers disagree on, or whose text is lost as a number.
//!
//! A message does not quote one that becomes a string, since that may be a secret.

use crate::error::Fault;
use crate::source::Span;
use crate::{Value, spelling};

/// The bools of YAML 1.1 that are text in YAML 1.2.
const OLD_BOOLS: [&str; 16] = [
    "y", "Y", "yes", "Yes", "YES", "on", "On", "ON", "n", "N", "no", "No", "NO", "off", "Off",
    "OFF",
];

/// The warning, if any, for `text` at `at`, which we read as `value`.
pub(super) fn check(text: &str, value: &Value, at: Span) -> Option<Fault> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    match value {
        Value::String(_) => check_string(text, unsigned, at),
        Value::Int(_) => check_int(text, unsigned, value, at),
        Value::Float(float) if float.is_finite() => check_float(text, unsigned, float.0, at),
        _ => None,
    }
}

fn check_string(text: &str, unsigned: &str, at: Span) -> Option<Fault> {
    let (reading, help) = if OLD_BOOLS.contains(&text) {
        ("YAML 1.1 reads it as a bool", "if it is a bool, write `true` or `false`")
    } else if is_digits(unsigned) && unsigned.starts_with('0') {
        (
            "other readers take it for an octal or a decimal number",
            "if it is a number, start it with `0o` for octal, or else leave out the zeros",
        )
    } else if is_base_60(unsigned) {
        ("YAML 1.1 reads it as a number in base 60", "if it is a number, write it in decimal")
    } else if unsigned.contains('_') && is_decimal(unsigned) {
        ("YAML 1.1 reads it as a number", "if it is a number, leave out the `_`")
    } else {
        return None;
    };
    Some(Fault::data(at, format!("this is kept as text, but {reading}")).help(help))
}

fn check_int(text: &str, unsigned: &str, value: &Value, at: Span) -> Option<Fault> {
    let is_signed_radix = text != unsigned && !is_digits(unsigned);
    let is_text_in_yaml_1_2 = text.contains(['_', 'X', 'O']) && !text.starts_with("0o")
        || unsigned.starts_with("0b")
        || unsigned.starts_with("0B")
        || is_signed_radix;
    if is_text_in_yaml_1_2 {
        return Some(as_number(at, "this becomes a number, but YAML 1.2 reads it as text"));
    }
    // Such as a telephone number.
    if text.starts_with('+') || text == "-0" {
        let lost = if value.as_i128() == Some(0) { "its sign" } else { "its `+`" };
        return Some(as_number(at, &format!("this becomes a number, and loses {lost}")));
    }
    None
}

fn check_float(text: &str, unsigned: &str, value: f64, at: Span) -> Option<Fault> {
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "+0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    if !mantissa.contains('.') || !exponent.starts_with(['+', '-']) {
        return Some(as_number(at, "this becomes a number, but YAML 1.1 reads it as text"));
    }
    let has_spare_zero = (fraction.len() > 1 && fraction.ends_with('0'))
        || (whole.len() > 1 && whole.starts_with('0'));
    let shortest = format!("{:e}", value.abs());
    let is_rounded = significant_digits(mantissa) != significant_digits(&shortest);
    if has_spare_zero || is_rounded || text.starts_with('+') {
        let message =
            format!("this becomes the number {}, so its text is lost", spelling::float(value));
        return Some(as_number(at, &message));
    }
    None
}

fn as_number(at: Span, message: &str) -> Fault {
    Fault::data(at, message).help("if it is text, such as a version, put it in quotes")
}

/// The `102` of `0.01020` or of `1.02e-2`.
fn significant_digits(number: &str) -> String {
    let digits: String =
        number.chars().take_while(|&it| it != 'e').filter(|&it| it != '.').collect();
    digits.trim_matches('0').into()
}

fn is_digits(text: &str) -> bool {
    text.starts_with(|it: char| it.is_ascii_digit())
        && text.chars().all(|it| it.is_ascii_digit() || it == '_')
}

/// Digits, with or without a fraction.
fn is_decimal(text: &str) -> bool {
    match text.split_once('.') {
        Some((whole, fraction)) => is_digits(whole) && (fraction.is_empty() || is_digits(fraction)),
        None => is_digits(text),
    }
}

/// Such as `22:22`, which is more often meant as two ports or a time.
fn is_base_60(text: &str) -> bool {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, "0"));
    let Some((first, rest)) = whole.split_once(':') else { return false };
    let is_sixtieth =
        |part: &str| matches!(part.as_bytes(), [b'0'..=b'9'] | [b'0'..=b'5', b'0'..=b'9']);
    is_digits(first)
        && (!first.starts_with('0') || text.contains('.'))
        && rest.split(':').all(is_sixtieth)
        && is_digits(fraction)
}
