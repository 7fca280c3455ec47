//! Changes to a file's text that keep its comments: formatting, and setting values.
//!
//! `set` and `update` work out [`Edit`]s of the data. `plan` finds their places in the text, and
//! `entries` writes the splices. A `Trial` loads the resulting `Draft` to check it.

mod access;
mod allow;
mod difference;
mod draft;
mod editor;
mod entries;
mod format;
mod plan;
mod save;
mod set;
mod splice;
mod trial;
mod update;

pub(crate) use allow::allow_all_warnings;
pub(crate) use draft::Draft;
pub use editor::Editor;
pub(crate) use entries::{BlockEditor, NewEntry};
pub use format::format;
pub(crate) use save::save;
pub(crate) use splice::Splice;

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
    /// Replaces the middle of a list by more or fewer elements.
    Resize {
        /// The list as it is to be.
        whole: Vec<Value>,
        /// How many elements stay at its start.
        start: usize,
        /// How many elements stay at its end.
        end: usize,
        old_length: usize,
    },
}

/// What becomes of a member that says only `key : private`, when the key is set.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Privacy {
    Kept,
    /// The `: private` goes, since the key is meant to be in the data.
    Lifted,
}
