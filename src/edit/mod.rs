//! Changes to a file's text that keep its comments: formatting, and setting values.
//!
//! `set` and `update` work out [`Edit`]s of the data, with `compare`. `plan` finds their places in
//! the text, and `entries` writes the splices. A `Trial` loads the resulting `Draft` to check it.

mod access;
mod allow;
mod compare;
mod draft;
mod editor;
mod entries;
mod format;
mod inspect;
mod layer;
mod plan;
mod radix;
mod save;
mod set;
mod splice;
mod text;
mod trial;
mod update;

pub(crate) use allow::allow_all_warnings;
pub(crate) use compare::{Kind, Part, Snapshot};
pub(crate) use draft::Draft;
pub use editor::Editor;
pub(crate) use entries::{BlockEditor, NewEntry};
pub use format::format;
pub(crate) use save::save;
pub(crate) use splice::Splice;
pub(crate) use text::{value_in, with_text};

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
    /// Gives a member that is written there another key.
    Rename(String),
    /// Gives a value that is written there another spelling.
    Respell(String),
    /// Moves, removes and adds elements.
    Rearrange {
        /// The list as it is to be.
        slots: Vec<Slot>,
        /// The elements as they are, for a list that has no text to move.
        old: Vec<Value>,
    },
}

impl Action {
    /// Whether it does nothing where nothing is written. The others then write an override.
    fn needs_text(&self) -> bool {
        matches!(self, Self::Remove | Self::Rename(_) | Self::Respell(_))
    }
}

/// One element of a list that is rearranged.
#[derive(Clone)]
enum Slot {
    /// The one that had this index.
    Old(usize),
    New(Value),
}

/// What becomes of a member that says only `key : private`, when the key is set.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Privacy {
    Kept,
    /// The `: private` goes, since the key is meant to be in the data.
    Lifted,
}
