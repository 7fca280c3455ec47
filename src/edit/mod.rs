//! Changes to a file's text that keep its comments: formatting, and setting values.

mod difference;
mod draft;
mod editor;
mod entries;
mod format;
mod plan;
mod save;
mod trial;
mod update;

pub(crate) use draft::{Draft, Splice};
pub use editor::Editor;
pub(crate) use entries::{NewEntry, Surroundings};
pub use format::format;
pub(crate) use save::save;

use crate::Value;
use crate::syntax::PathStep;

/// One change to the data.
#[derive(Clone)]
struct Edit {
    path: Vec<PathStep>,
    action: Action,
}

#[derive(Clone)]
enum Action {
    Set(Value, Privacy),
    /// Deletes what is written there. An inherited value shows again.
    Remove,
    /// Makes the key private.
    Hide,
    /// Makes the list `whole`, whose first `start` and last `end` elements are there already.
    Resize {
        whole: Vec<Value>,
        start: usize,
        end: usize,
        old_length: usize,
    },
}

/// What becomes of a member that says only `key : private`, when the key is set.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Privacy {
    Kept,
    /// The key is meant to be in the data.
    Lifted,
}
