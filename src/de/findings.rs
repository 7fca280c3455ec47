//! What an attempt has found out, for the loop to act on.

use super::path::DataPath;
use super::plan::{FieldIds, Slot};
use super::route::Route;
use crate::arena::Id;
use crate::collections::LeanSet;
use crate::error::{Complaint, Error, Refusals, Seen};
use crate::eval::{Key, Tuple};
use crate::serde_internals::FieldId;
use crate::source::Span;
use crate::syntax::Name;

#[derive(Default)]
pub(super) struct AttemptFindings {
    /// If this is set, the attempt was abandoned, and its result means nothing.
    pub(super) question: Option<(DataPath, Question)>,
    /// Where to go on after the attempt's error.
    pub(super) failure: Option<Route>,
    /// Whether that error is only ours, for the end of a resumed list or tuple.
    pub(super) is_end_of_resumed: bool,
    /// Found beside the attempt's own error.
    pub(super) other_errors: Vec<Error>,
    pub(super) field_ids: FieldIds,
    /// The outcome of an experiment that has reached its value.
    pub(super) response: Option<Response>,
}

/// A key that has been read, and the field that the visitor took it for.
#[derive(Clone, Copy)]
pub(super) struct FilledField {
    pub(super) key: Key,
    pub(super) field: FieldId,
}

/// What has to be found out about a value before it can be read, or its error be worded.
pub(super) enum Question {
    /// Would the type take the open values in it in other forms?
    Forms,
    /// Has the struct fields for these made-up keys, in their next spellings?
    Spellings(Vec<DataPath>),
    /// Which of the struct's names are aliases of one field?
    Aliases,
    /// These two keys fill one field. Does the type take the later one alone?
    SameField([Name; 2]),
    /// Does the type's message quote these strings, or only happen to share words with them?
    Quotation(LeanSet<Span>),
}

/// What the type has made of the value of an experiment.
#[derive(Default)]
pub(super) struct Response {
    /// `None` if it has accepted the value.
    pub(super) error: Option<Error>,
    /// All that it has refused, also in the variants that an untagged enum tried and dropped.
    pub(super) refusals: Refusals,
    pub(super) open: Vec<Open>,
}

impl Response {
    pub(super) fn is_accepted(&self) -> bool {
        self.error.is_none()
    }

    pub(super) fn complaint(&self) -> Option<&Complaint> {
        self.error.as_ref()?.complaint()
    }
}

/// A key or a value that could be offered in another form.
pub(super) struct Open {
    pub(super) slot: Slot,
    pub(super) content: OpenContent,
    /// What a visitor that refuses it will say that it has seen.
    pub(super) offered: Seen,
}

#[derive(Clone, Copy)]
pub(super) enum OpenContent {
    /// A key that a variable has made up.
    Key(Key),
    /// A variable's text that nothing has given a type.
    Loose(Span),
    /// A string that may be a date, or that comes from a variable and may name a variant.
    String(Span),
    Tuple(Id<Tuple>),
}
