//! What has changed between two values, with no regard to any file.

mod change;
mod facts;
mod matching;
mod shape;
mod snapshot;

pub(super) use change::{Change, Detail, KeyChange};
pub(super) use matching::{Doubt, Identity, Matching};
pub(crate) use shape::Kind;
pub(crate) use snapshot::{Part, Snapshot};
