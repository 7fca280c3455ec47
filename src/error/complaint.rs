//! What a serde visitor says is wrong, kept typed until the deserializer finds the place.

use std::fmt;

use serde_core::de::{self, Expected, Unexpected};

use super::{Error, ErrorKind, code, listing, redact};
use crate::spelling;

#[derive(Clone)]
pub(crate) enum Complaint {
    Mismatch { seen: Seen, expected: String, voice: Voice },
    UnknownVariant { name: String, variants: &'static [&'static str] },
    UnknownField { name: String, fields: &'static [&'static str] },
    MissingField(&'static str),
    DuplicateField(&'static str),
    Other(Voice),
}

/// Who chose the words of a complaint.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Voice {
    /// Someone who had not seen the text of any string.
    Blind,
    /// A visitor, which may quote what it was given.
    Visitor,
}

/// The value that a visitor refused.
#[derive(Clone)]
pub(crate) enum Seen {
    Null,
    Bool(bool),
    Int(i128),
    Float(f64),
    String(String),
    List,
    ListOf(usize),
    Tuple,
    Other(String),
}

impl From<Unexpected<'_>> for Seen {
    fn from(unexpected: Unexpected<'_>) -> Self {
        match unexpected {
            Unexpected::Unit => Self::Null,
            Unexpected::Bool(value) => Self::Bool(value),
            Unexpected::Unsigned(value) => Self::Int(value.into()),
            Unexpected::Signed(value) => Self::Int(value.into()),
            Unexpected::Float(value) => Self::Float(value),
            Unexpected::Char(value) => Self::String(value.into()),
            Unexpected::Str(value) => Self::String(value.into()),
            Unexpected::Seq => Self::List,
            Unexpected::Map => Self::Tuple,
            other => Self::Other(other.to_string()),
        }
    }
}

impl fmt::Display for Seen {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => f.write_str("null"),
            Self::Bool(value) => write!(f, "{value}"),
            Self::Int(value) => write!(f, "{value}"),
            Self::Float(value) => f.write_str(&spelling::float(*value)),
            // It may be a secret.
            Self::String(_) => f.write_str("a string"),
            Self::List => f.write_str("a list"),
            Self::ListOf(length) => write!(f, "a list of {length}"),
            Self::Tuple => f.write_str("a tuple"),
            Self::Other(description) => f.write_str(description),
        }
    }
}

/// serde's words for what it expected, in GCL's where they differ.
fn in_gcl_words(expected: &dyn Expected) -> String {
    let expected = expected.to_string();
    if let Some(size) = expected.strip_prefix("a tuple of size ") {
        return format!("a list of {size}");
    }
    if let Some(length) = expected.strip_prefix("an array of length ") {
        return format!("a list of {length}");
    }
    match expected.as_str() {
        "a sequence" => "a list".into(),
        "a map" => "a tuple".into(),
        "unit" => "null".into(),
        "variant identifier" => "the name of a variant".into(),
        other if other.starts_with("struct ") && !other.contains(" with ") => {
            format!("a tuple ({other})")
        }
        _ => expected,
    }
}

impl Error {
    fn complaining(message: String, complaint: Complaint) -> Self {
        let mut error = Self::new(ErrorKind::Data, message);
        error.0.complaint = Some(complaint);
        error
    }

    /// A complaint of our own.
    pub(crate) fn unplaced(message: String) -> Self {
        Self::complaining(message, Complaint::Other(Voice::Blind))
    }

    pub(crate) fn mismatch(seen: Seen, expected: &dyn Expected) -> Self {
        Self::mismatch_in(Voice::Blind, seen, expected)
    }

    fn mismatch_in(voice: Voice, seen: Seen, expected: &dyn Expected) -> Self {
        let expected = in_gcl_words(expected);
        let message = format!("expected {expected}, found {seen}");
        Self::complaining(message, Complaint::Mismatch { seen, expected, voice })
    }

    /// Whether a struct with these fields itself says that one of them is missing.
    pub(crate) fn lacks_one_of(&self, fields: &[&str]) -> bool {
        matches!(self.complaint(), Some(Complaint::MissingField(name)) if fields.contains(name))
    }

    /// `None` once the error has its place.
    pub(crate) fn complaint(&self) -> Option<&Complaint> {
        self.0.complaint.as_ref()
    }
}

fn one_of(names: &[&str]) -> String {
    match names {
        [] => String::new(),
        [only] => format!(", expected {}", code(only)),
        _ => format!(", expected one of {}", listing(names.iter().map(|name| code(name)), ", ")),
    }
}

impl de::Error for Error {
    fn custom<T: fmt::Display>(message: T) -> Self {
        let message = message.to_string();
        // Beside `flatten`, serde reports an unknown field in words only.
        let field = message.strip_prefix("unknown field `").and_then(|it| it.strip_suffix('`'));
        match field {
            Some(name) => Self::unknown_field(name, &[]),
            None => {
                let line = redact::without_quotations(&message);
                Self::complaining(message, Complaint::Other(Voice::Visitor)).logged_as("", &line)
            }
        }
    }

    fn invalid_type(unexpected: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::mismatch_in(Voice::Visitor, unexpected.into(), expected)
    }

    fn invalid_value(unexpected: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::mismatch_in(Voice::Visitor, unexpected.into(), expected)
    }

    fn invalid_length(length: usize, expected: &dyn Expected) -> Self {
        Self::mismatch(Seen::ListOf(length), expected)
    }

    fn unknown_variant(name: &str, variants: &'static [&'static str]) -> Self {
        let message = format!("unknown variant {}{}", code(name), one_of(variants));
        let line = match redact::is_name_like(name) {
            true => message.clone(),
            false => format!("unknown variant {}{}", redact::HIDDEN, one_of(variants)),
        };
        Self::complaining(message, Complaint::UnknownVariant { name: name.into(), variants })
            .logged_as("", &line)
    }

    fn unknown_field(name: &str, fields: &'static [&'static str]) -> Self {
        let message = format!("unknown field {}{}", code(name), one_of(fields));
        Self::complaining(message, Complaint::UnknownField { name: name.into(), fields })
    }

    fn duplicate_field(name: &'static str) -> Self {
        Self::complaining(
            format!("duplicate field {}", code(name)),
            Complaint::DuplicateField(name),
        )
    }

    fn missing_field(name: &'static str) -> Self {
        Self::complaining(format!("missing field {}", code(name)), Complaint::MissingField(name))
    }
}
