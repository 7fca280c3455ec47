//! A place in the exported data. One value that two keys share is at two paths.

use super::trail::{Step, Trail};
use crate::eval::Store;
use crate::syntax::Name;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Segment {
    Key(Name),
    Index(usize),
}

impl Segment {
    pub(super) fn of(step: Step, store: &Store<'_>) -> Self {
        match step {
            Step::Key(key) => Self::Key(store.key_name(key)),
            Step::Index(index) => Self::Index(index),
        }
    }
}

/// It starts at the value that is being deserialized. Unlike a [`Trail`], it outlives an attempt.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct DataPath(Vec<Segment>);

impl DataPath {
    #[inline(never)]
    pub(super) fn of(trail: &Trail<'_>, store: &Store<'_>) -> Self {
        Self(trail.steps().into_iter().map(|step| Segment::of(step, store)).collect())
    }

    pub(super) fn segments(&self) -> &[Segment] {
        &self.0
    }

    pub(super) fn parent(&self) -> Option<Self> {
        let (_, outer) = self.0.split_last()?;
        Some(Self(outer.to_vec()))
    }

    /// The member of the list or tuple at `outer` that this path goes through, if it does.
    pub(super) fn segment_after(&self, outer: &Self) -> Option<Segment> {
        self.0.strip_prefix(outer.segments())?.first().copied()
    }
}
