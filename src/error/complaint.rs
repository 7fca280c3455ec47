//! What a serde visitor says is wrong, kept typed until the deserializer finds the place.

use std::fmt;

use serde_core::de::{self, Expected, Unexpected};

use super::{Error, ErrorKind, code, code_listing, redact, refusals};
use crate::serde_internals::{expected, in_gcl_words, unknown_field_in};
use crate::spelling;

#[derive(Clone, PartialEq)]
pub(crate) enum Complaint {
    Mismatch { seen: Seen, expected: String, words: Words },
    UnknownVariant { name: String, variants: &'static [&'static str] },
    UnknownField { name: String, fields: &'static [&'static str] },
    MissingField(&'static str),
    DuplicateField(&'static str),
    Other(Words),
}

/// Whether the words of a complaint can depend on the text of a string.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Words {
    Fixed,
    /// A visitor has chosen them, and may quote what it was given.
    MayQuote,
}

/// The value that a visitor refused.
#[derive(Clone, PartialEq)]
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

impl Error {
    fn complaining(message: String, complaint: Complaint) -> Self {
        refusals::add(match &complaint {
            Complaint::Mismatch { seen, expected, .. } if expected == expected::DATETIME => {
                Some(seen)
            }
            _ => None,
        });
        let mut error = Self::new(ErrorKind::Data, message);
        error.0.complaint = Some(complaint);
        error
    }

    /// A complaint of our own, which is given its place as a visitor's is.
    pub(crate) fn unplaced(message: String) -> Self {
        Self::complaining(message, Complaint::Other(Words::Fixed))
    }

    pub(crate) fn mismatch(seen: Seen, expected: &dyn Expected) -> Self {
        Self::mismatch_worded(Words::Fixed, seen, expected)
    }

    fn mismatch_worded(words: Words, seen: Seen, expected: &dyn Expected) -> Self {
        let expected = in_gcl_words(expected.to_string());
        let message = format!("expected {expected}, found {seen}");
        Self::complaining(message, Complaint::Mismatch { seen, expected, words })
    }

    /// `size` is that of the value which displays as `message`.
    fn worded_by_visitor(message: &dyn fmt::Display, size: usize) -> Self {
        let message = message.to_string();
        if let Some(name) = unknown_field_in(&message) {
            return de::Error::unknown_field(name, &[]);
        }
        // A value of one byte, such as an `AddrParseError`, has no room for the input, nor for a
        // pointer to it. At most it holds one character, which it would put in quotes.
        let is_fixed = size <= 1 && !message.contains(redact::is_quote);
        let words = if is_fixed { Words::Fixed } else { Words::MayQuote };
        let line = redact::without_quotations(&message);
        Self::complaining(message, Complaint::Other(words)).logged_as("", &line)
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
        _ => format!(", expected one of {}", code_listing(names, ", ")),
    }
}

impl de::Error for Error {
    fn custom<T: fmt::Display>(message: T) -> Self {
        Self::worded_by_visitor(&message, size_of::<T>())
    }

    fn invalid_type(unexpected: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::mismatch_worded(Words::MayQuote, unexpected.into(), expected)
    }

    fn invalid_value(unexpected: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::mismatch_worded(Words::MayQuote, unexpected.into(), expected)
    }

    fn invalid_length(length: usize, expected: &dyn Expected) -> Self {
        Self::mismatch(Seen::ListOf(length), expected)
    }

    fn unknown_variant(name: &str, variants: &'static [&'static str]) -> Self {
        let message = format!("unknown variant {}{}", code(name), one_of(variants));
        let logged_name =
            if redact::is_name_like(name) { code(name) } else { redact::HIDDEN.into() };
        let line = format!("unknown variant {logged_name}{}", one_of(variants));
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
