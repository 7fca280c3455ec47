//! What a YAML scalar means. As in YAML 1.2, `no` is text. So is `0755`, whose meaning depends on
//! the version.

use granit_parser::Tag;

use crate::Value;
use crate::error::{Fault, code};
use crate::source::Span;

/// A scalar without quotes or a tag, at `at`.
pub(super) fn plain(text: &str, at: Span) -> Result<Value, Fault> {
    Ok(match text {
        "" | "~" | "null" | "Null" | "NULL" => Value::Null,
        "true" | "True" | "TRUE" => true.into(),
        "false" | "False" | "FALSE" => false.into(),
        ".nan" | ".NaN" | ".NAN" => f64::NAN.into(),
        _ => number(text, at)?.unwrap_or_else(|| text.into()),
    })
}

/// `None` if it is text.
fn number(text: &str, at: Span) -> Result<Option<Value>, Fault> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let sign = &text[..text.len() - unsigned.len()];
    if matches!(unsigned, ".inf" | ".Inf" | ".INF") {
        return Ok(Some(if sign == "-" { f64::NEG_INFINITY } else { f64::INFINITY }.into()));
    }

    let (radix, digits) = match unsigned.as_bytes() {
        [b'0', b'x' | b'X', ..] => (16, &unsigned[2..]),
        [b'0', b'o' | b'O', ..] => (8, &unsigned[2..]),
        [b'0', b'b' | b'B', ..] => (2, &unsigned[2..]),
        _ => (10, unsigned),
    };
    let is_group = |group: &str| !group.is_empty() && group.chars().all(|it| it.is_digit(radix));
    if digits.split('_').all(is_group) {
        if radix == 10 && digits.len() > 1 && digits.starts_with('0') {
            return Ok(None);
        }
        return match i128::from_str_radix(&format!("{sign}{}", digits.replace('_', "")), radix) {
            Ok(int) => Ok(Some(int.into())),
            Err(_) => Err(does_not_fit("an int", at)),
        };
    }

    // Rust would also read `inf` and `nan`, which are text here.
    if !unsigned.starts_with(|it: char| it.is_ascii_digit() || it == '.') {
        return Ok(None);
    }
    let Ok(float) = text.parse::<f64>() else { return Ok(None) };
    let mut mantissa = unsigned.chars().take_while(|it| !matches!(it, 'e' | 'E'));
    let is_too_small = float == 0.0 && mantissa.any(|it| matches!(it, '1'..='9'));
    if !float.is_finite() || is_too_small {
        return Err(does_not_fit("a float", at));
    }
    Ok(Some(float.into()))
}

fn does_not_fit(kind: &str, at: Span) -> Fault {
    Fault::syntax(at, format!("YAML reads this as a number, and {kind} cannot hold it"))
        .help("if it is text, such as a hash, put it in quotes")
}

/// A scalar after a tag such as `!!int`.
pub(super) fn tagged(tag: &Tag, text: &str, at: Span) -> Result<Value, Fault> {
    let value = match tag.suffix_in_namespace("tag:yaml.org,2002:").as_deref() {
        Some("str" | "timestamp") => return Ok(text.into()),
        None if tag.original() == "!" => return Ok(text.into()),
        Some("null") => plain(text, at)?.is_null().then_some(Value::Null),
        Some("bool") => plain(text, at)?.as_bool().map(Value::from),
        Some("int") => plain(text, at)?.as_i128().map(Value::from),
        Some("float") => plain(text, at)?.as_f64().map(Value::from),
        _ => return Err(unknown_tag(tag, at)),
    };
    value.ok_or_else(|| {
        Fault::syntax(at, format!("this is no {}", code(&tag.original()))).help("remove the tag")
    })
}

pub(super) fn unknown_tag(tag: &Tag, at: Span) -> Fault {
    let help = match tag.original().as_str() {
        "!!binary" => "GCL has no bytes; without the tag, the base64 is kept as text",
        _ => "remove the tag, or write an enum's variant as `!Name value`",
    };
    Fault::syntax(at, format!("the tag {} has no meaning in GCL", code(&tag.original()))).help(help)
}
