//! What a YAML scalar means. As in YAML 1.2, `no` is text. So is `0755`, whose meaning depends on
//! the version.

use granit_parser::Tag;

use crate::Value;
use crate::error::code;

const QUOTE_HELP: &str = "if it is text, such as a hash, put it in quotes";

pub(super) struct Refusal {
    pub(super) message: String,
    pub(super) help: &'static str,
}

impl Refusal {
    pub(super) fn of_tag(tag: &Tag) -> Self {
        let help = match tag.original().as_str() {
            "!!binary" => "GCL has no bytes; without the tag, the base64 is kept as text",
            _ => "remove the tag, or write an enum's variant as `!Name value`",
        };
        Self { message: format!("the tag {} has no meaning in GCL", code(&tag.original())), help }
    }
}

pub(super) fn plain(text: &str) -> Result<Value, Refusal> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let sign = if text.starts_with('-') { -1.0 } else { 1.0 };
    Ok(match (text, unsigned) {
        ("" | "~" | "null" | "Null" | "NULL", _) => Value::Null,
        ("true" | "True" | "TRUE", _) => true.into(),
        ("false" | "False" | "FALSE", _) => false.into(),
        (".nan" | ".NaN" | ".NAN", _) => f64::NAN.into(),
        (_, ".inf" | ".Inf" | ".INF") => (sign * f64::INFINITY).into(),
        _ => number(text, unsigned).unwrap_or(Ok(text.into()))?,
    })
}

fn number(text: &str, unsigned: &str) -> Option<Result<Value, Refusal>> {
    let beyond = |what| Refusal {
        message: format!("YAML reads this as a number, and {what} cannot hold it"),
        help: QUOTE_HELP,
    };
    let (radix, digits) = match unsigned.as_bytes() {
        [b'0', b'x' | b'X', ..] => (16, &unsigned[2..]),
        [b'0', b'o' | b'O', ..] => (8, &unsigned[2..]),
        [b'0', b'b' | b'B', ..] => (2, &unsigned[2..]),
        _ => (10, unsigned),
    };
    if digits
        .split('_')
        .all(|group| !group.is_empty() && group.chars().all(|it| it.is_digit(radix)))
    {
        let has_leading_zero = radix == 10 && digits.len() > 1 && digits.starts_with('0');
        let signed = format!("{}{}", &text[..text.len() - unsigned.len()], digits.replace('_', ""));
        let int = i128::from_str_radix(&signed, radix).map_err(|_| beyond("an int"));
        return (!has_leading_zero).then(|| int.map(Value::from));
    }
    let float: f64 = text
        .parse()
        .ok()
        .filter(|_| unsigned.starts_with(|it: char| it.is_ascii_digit() || it == '.'))?;
    let is_zero = unsigned.split(['e', 'E']).next()?.chars().all(|it| matches!(it, '0' | '.'));
    Some(if float.is_finite() && (float != 0.0 || is_zero) {
        Ok(float.into())
    } else {
        Err(beyond("a float"))
    })
}

pub(super) fn tagged(tag: &Tag, text: &str) -> Result<Value, Refusal> {
    let value = match tag.suffix_in_namespace("tag:yaml.org,2002:").as_deref() {
        Some("str" | "timestamp") => return Ok(text.into()),
        None if tag.original() == "!" => return Ok(text.into()),
        Some("null") => Some(plain(text)?).filter(Value::is_null),
        Some("bool") => plain(text)?.as_bool().map(Value::from),
        Some("int") => plain(text)?.as_i128().map(Value::from),
        Some("float") => plain(text)?.as_f64().map(Value::from),
        _ => return Err(Refusal::of_tag(tag)),
    };
    value.ok_or_else(|| Refusal {
        message: format!("this is no {}", code(&tag.original())),
        help: "remove the tag",
    })
}
