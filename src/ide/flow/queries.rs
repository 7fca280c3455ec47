//! Questions about the sets, once none grows any more.

use indexmap::IndexSet;

use super::{Flow, Layer, Scope, Set, Shape, Slot};
use crate::arena::Id;
use crate::source::Span;
use crate::syntax::{Enclosure, Name};

/// Whether private keys count.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Keys {
    All,
    Exported,
}

impl Flow<'_> {
    /// Whether it is a parameter of which nothing is known.
    pub(super) fn is_open(&self, set: Set) -> bool {
        self.sets[set].shapes.is_empty()
    }

    /// Whether one of the strings that `text` is made from has a brace, and `name` after it.
    pub(super) fn may_mention(&self, text: Set, name: Name) -> bool {
        self.shapes(text).any(|shape| {
            let Shape::Template(literal) = shape else { return false };
            let (_, after) = self.store.sources.text(literal).split_once('{').unwrap_or_default();
            after
                .split(['{', '}', '.', '[', ']', ':', '!'])
                .any(|it| it == self.store.name_text(name))
        })
    }

    pub(super) fn places_in(&self, layer: Id<Layer>, name: Name) -> &[Span] {
        self.layers[layer].slots.get(&name).map_or(&[], |&slot| &self.slots[slot].places)
    }

    fn counts(&self, slot: Id<Slot>, keys: Keys) -> bool {
        keys == Keys::All || !self.slots[slot].is_private
    }

    /// Where the tuples in `set` declare `name`.
    pub(super) fn declared_in(&self, set: Set, name: Name, keys: Keys) -> Vec<Span> {
        self.shapes(set).flat_map(|shape| self.declared_by(shape, name, keys)).copied().collect()
    }

    fn declared_by(&self, shape: Shape, name: Name, keys: Keys) -> &[Span] {
        let Shape::Tuple(layer) = shape else { return &[] };
        match self.layers[layer].slots.get(&name) {
            Some(&slot) if self.counts(slot, keys) => &self.slots[slot].places,
            _ => &[],
        }
    }

    /// Where `shapes` declare `name`, at any depth.
    pub(super) fn declared_below(&self, shapes: Vec<Shape>, name: Name, keys: Keys) -> Vec<Span> {
        let all = self.shapes_below(shapes, keys).into_iter();
        all.flat_map(|shape| self.declared_by(shape, name, keys)).copied().collect()
    }

    /// `shapes`, and all that they hold at any depth.
    pub(super) fn shapes_below(&self, mut shapes: Vec<Shape>, keys: Keys) -> IndexSet<Shape> {
        let mut seen = IndexSet::new();
        while let Some(shape) = shapes.pop() {
            if !seen.insert(shape) {
                continue;
            }
            match shape {
                Shape::List(elements) => shapes.extend(self.shapes(elements)),
                Shape::Tuple(layer) => {
                    for slot in self.layers[layer].all_slots().filter(|&it| self.counts(it, keys)) {
                        shapes.extend(self.shapes(self.slots[slot].read));
                    }
                }
                _ => {}
            }
        }
        seen
    }

    /// The keys and variables called `name` that a placeholder can reach.
    pub(super) fn within_reach(&self, tuple: Option<Set>, scope: Scope, name: Name) -> Vec<Span> {
        let (mut places, mut sets) = (Vec::new(), Vec::from_iter(tuple));
        for enclosure in self.enclosures(scope) {
            match enclosure {
                Enclosure::Tuple { literal, .. } => {
                    sets.extend(self.layer_of.get(&literal).map(|&it| self.layers[it].whole));
                }
                Enclosure::Variable(id) => {
                    sets.extend(self.variables.get(&id));
                    let clause = self.store.tree.clauses[id];
                    if clause.variable == name {
                        places.push(clause.place);
                    }
                }
            }
        }
        let shapes = sets.into_iter().flat_map(|set| self.shapes(set)).collect();
        places.extend(self.declared_below(shapes, name, Keys::All));
        places
    }
}
