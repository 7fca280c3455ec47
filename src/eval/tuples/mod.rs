//! Tuples, and the values of their keys.
//!
//! In `T { port = 1 }`, the literals of `T` and the one in braces are the tuple's *layers*. Each
//! member of each layer is a *definition*, and has a *cell* that holds its value once it has been
//! computed. The definitions form a *shape*, which all tuples with the same keys share, so a tuple
//! itself is little more than its cells. Each layer is also a *frame*, in which its expressions
//! look up names.

mod compositions;
mod export;
mod inspect;
mod keys;
mod read;
mod shape;
mod tuple;

pub(crate) use compositions::Composition;
pub(crate) use export::WillRead;
pub(crate) use inspect::KeyDeclaration;
pub(crate) use keys::{Key, Keys};
use read::StoredValue;
pub(in crate::eval) use read::{Cell, CellRow};
pub(in crate::eval) use shape::Definition;
use shape::Shapes;
pub(in crate::eval) use tuple::Layer;
pub(crate) use tuple::{LayerFrame, Tuple, TupleIdentity};

use super::Store;
use crate::arena::Arena;
use crate::error::Fault;

#[derive(Default)]
pub(super) struct Tuples {
    all: Arena<Tuple>,
    layers: Arena<LayerFrame>,
    shapes: Shapes,
    cells: Arena<Cell>,
    values: Arena<StoredValue>,
    failures: Arena<Fault>,
}

impl Store<'_> {
    /// Reserves room in the arenas, by the size of the first file's tree. It guesses generously:
    /// growing an arena copies it, while room that stays unused costs nothing.
    pub(super) fn reserve_for_tree(&mut self) {
        const MOST: usize = 1 << 17;
        let literals = self.tree.literals.len().min(MOST);
        let members = self.tree.members.len().min(MOST);
        // Any of these may compose a template, whose keys then have cells and values once more.
        let links = self.tree.links.len().min(MOST);
        self.tuples.shapes.reserve((2 * literals).min(28), (3 * members).min(256));
        self.tuples.cells.reserve(members + 16 * links);
        self.tuples.values.reserve(members.min(4 * literals) + 4 * links);
        self.tuples.layers.reserve(literals + 2 * links);
        self.tuples.all.reserve(literals + 2 * links);
        self.items.reserve(self.tree.elements.len().min(MOST) + 2 * literals);
    }
}
