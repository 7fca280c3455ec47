//! Edits that an editor can offer for an error or a warning.

/// An edit at some place, which is kept beside it.
#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Fix {
    /// The place is to read `text`.
    Replace { title: String, text: String },
    /// The place is a tuple, which is to get this key.
    AddKey(String),
}
