//! Edits that an editor can offer for an error or a warning.

/// It goes with a place.
#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Fix {
    /// The place is to read `text`.
    Replace { title: String, text: String },
    /// The place is a tuple, which is to get this key.
    AddKey(String),
}
