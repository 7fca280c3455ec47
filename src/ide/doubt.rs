//! A place that may depend on what a key is called, and that a rename cannot edit.

use std::collections::HashSet;

use super::FileRange;
use crate::error::code;

/// `Place` is a span within one load, and a [`FileRange`] across loads.
pub(super) struct Doubt<Place> {
    pub(super) at: Place,
    pub(super) reason: DoubtReason,
    pub(super) subject: Subject<Place>,
}

/// The keys that a doubt is about.
pub(super) enum Subject<Place> {
    Declarations(Vec<Place>),
    AnyKey,
    /// Those of any other file, or of any that has this name.
    OtherFile(Option<String>),
}

/// From the most telling.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum DoubtReason {
    Schema,
    /// `has(t, 'key')`, `'key' in t`, `t 'key'`
    WrittenString,
    /// `keys t`, `for name in t`, `to_json t`
    BecomesText,
    ComputedString,
    ComputedKey,
    Template,
    Input,
    UnknownFile,
    /// A `.key` of which no load can tell what it means.
    UnknownField,
    /// An operand is a parameter without a type, which nothing gives a value.
    Parameter,
}

impl Doubt<FileRange> {
    pub(super) fn concerns(&self, declarations: &HashSet<FileRange>) -> bool {
        match &self.subject {
            Subject::Declarations(own) => own.iter().any(|at| declarations.contains(at)),
            Subject::AnyKey => true,
            Subject::OtherFile(name) => declarations.iter().any(|at| {
                at.file != self.at.file && name.as_ref().is_none_or(|it| at.file.ends_with(it))
            }),
        }
    }
}

impl DoubtReason {
    /// Whether a use of the key may hide there, as opposed to its name being seen.
    pub(super) fn may_hide_use(self) -> bool {
        matches!(self, Self::UnknownFile | Self::UnknownField | Self::Parameter)
    }

    /// `at` is such as `app.gcl:12`.
    pub(super) fn explain(self, name: &str, at: &str) -> String {
        let name = code(name);
        match self {
            Self::Schema => {
                format!("the schema names the {name} at {at}, so the application reads it")
            }
            Self::WrittenString => {
                format!("the string {name} at {at} may or may not be this key, and is not renamed")
            }
            Self::BecomesText => {
                format!("that would change a value: the key's name becomes a string at {at}")
            }
            Self::ComputedString => {
                format!("the value that is computed at {at} may name the key {name}")
            }
            Self::ComputedKey => format!("the key that is computed at {at} may be {name}"),
            Self::Template => {
                format!(
                    "the text for `fmt` at {at} is computed, and may have {name} in a placeholder"
                )
            }
            Self::Input => format!("data from outside the files may have the {name} at {at} too"),
            Self::UnknownFile => {
                format!("the file that is included at {at} is not known, and may have this key")
            }
            Self::UnknownField => format!(
                "the {name} at {at} may or may not be this key: no value or type tells whose it is"
            ),
            Self::Parameter => format!(
                "what stands at {at} may or may not use this key: a parameter there has no type"
            ),
        }
    }
}
