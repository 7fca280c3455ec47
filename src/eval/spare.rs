//! Vectors that are lent out again and again, so that common expressions allocate nothing.

use super::tuples::Layer;
use super::{Item, Val};

#[derive(Default)]
pub(super) struct Spares {
    pub(super) items: Spare<Item>,
    pub(super) layers: Spare<Layer>,
    pub(super) values: Spare<Val>,
}

/// While it is lent out, a nested expression gets a new vector. So does the next one after a fault.
pub(super) struct Spare<T>(Vec<T>);

impl<T> Spare<T> {
    /// An empty vector, which may have room.
    pub(super) fn take(&mut self) -> Vec<T> {
        std::mem::take(&mut self.0)
    }

    pub(super) fn give_back(&mut self, mut vector: Vec<T>) {
        vector.clear();
        self.0 = vector;
    }
}

impl<T> Default for Spare<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}
