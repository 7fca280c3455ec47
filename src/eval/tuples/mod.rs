//! Tuples, and the values of their keys.
//!
//! A tuple is a row of cells beside a *shape*, the key table that all compositions of the same
//! literals share. Each of its layers is a *frame*, in which that layer's expressions look up
//! names.

mod compositions;
mod export;
mod inspect;
mod read;
mod shape;
mod tuple;

pub(crate) use compositions::Composition;
pub(crate) use export::WillRead;
use read::Computed;
pub(in crate::eval) use read::{Cell, CellRow};
pub(in crate::eval) use shape::Definition;
use shape::Shapes;
pub(in crate::eval) use tuple::Layer;
pub(crate) use tuple::{Key, Keys, LayerFrame, Tuple, TupleIdentity};

use super::Store;
use crate::arena::Arena;
use crate::error::Fault;

#[derive(Default)]
pub(super) struct Tuples {
    all: Arena<Tuple>,
    layers: Arena<LayerFrame>,
    shapes: Shapes,
    cells: Arena<Cell>,
    computed: Arena<Computed>,
    failures: Arena<Fault>,
}

impl Store<'_> {
    /// Growing an arena copies it, while room that stays unused is never touched. So after
    /// the first file is parsed, this guesses generously from the size of its tree.
    pub(super) fn make_room(&mut self) {
        const MOST: usize = 1 << 17;
        let (literals, members) =
            (self.tree.literals.len().min(MOST), self.tree.members.len().min(MOST));
        self.tuples.shapes.reserve((2 * literals).min(28), (3 * members).min(256));
        self.tuples.cells.reserve(members + 12 * literals);
        self.tuples.computed.reserve(4 * literals);
        self.tuples.layers.reserve(4 * literals);
        self.tuples.all.reserve(3 * literals);
        self.items.reserve(self.tree.elements.len().min(MOST) + 2 * literals);
    }
}
