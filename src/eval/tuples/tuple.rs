//! Making tuples, and views of them.

use super::shape::Shape;
use super::{Cell, Definition, Key};
use crate::arena::{Id, Run};
use crate::eval::names::Scope;
use crate::eval::overrides::Merge;
use crate::eval::schemas::Contract;
use crate::eval::{Eval, Store, Val};
use crate::source::Span;
use crate::syntax::{Assertion, Literal, LiteralKind};

/// A tuple, or a view that shares another's cells: `base`, or a tuple under a tuple type.
#[derive(Clone, Copy)]
pub(crate) struct Tuple {
    pub(super) shape: Id<Shape>,
    pub(in crate::eval) layers: Run<LayerFrame>,
    /// The members of `layers`: all of the shape's, except in a `base`, which stops at its layer.
    pub(in crate::eval) definitions: Run<Definition>,
    pub(super) cells: Id<Cell>,
    pub(in crate::eval) contract: Option<Id<Contract>>,
    pub(in crate::eval) origin: Span,
    /// Whether there is nothing left for `Store::validate` to check.
    pub(in crate::eval) validated: bool,
}

impl Tuple {
    pub(in crate::eval) fn first_layer(&self) -> Id<LayerFrame> {
        self.layers.start()
    }
}

/// A literal, with the scope in which it was evaluated.
#[derive(Clone, Copy)]
pub(in crate::eval) struct Layer {
    pub(in crate::eval) literal: Id<Literal>,
    pub(in crate::eval) scope: Scope,
    /// Set for an override's layer, whose tuple literals merge with the tuples below them.
    pub(in crate::eval) merge: Option<Id<Merge>>,
}

impl Layer {
    #[inline]
    pub(in crate::eval) fn new(literal: Id<Literal>, scope: Scope) -> Self {
        Self { literal, scope, merge: None }
    }
}

/// One layer of `tuple`. Its members' definitions start at `first`.
#[derive(Clone, Copy)]
pub(crate) struct LayerFrame {
    pub(in crate::eval) parent: Scope,
    pub(in crate::eval) tuple: Id<Tuple>,
    pub(in crate::eval) literal: Id<Literal>,
    pub(in crate::eval) merge: Option<Id<Merge>>,
    pub(super) first: Id<Definition>,
}

/// Tells tuples apart. A view under a type has the identity of the tuple that it shows.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct TupleIdentity(Id<LayerFrame>, usize);

impl Store<'_> {
    /// `layers` is not empty.
    #[inline]
    pub(in crate::eval) fn instantiate(&mut self, layers: &[Layer], origin: Span) -> Eval {
        Ok(Val::Tuple(self.new_tuple(layers, origin)?).at(origin))
    }

    /// `layers` is not empty.
    pub(in crate::eval) fn new_tuple(&mut self, layers: &[Layer], origin: Span) -> Eval<Id<Tuple>> {
        let shape = self.shape_of(layers)?;
        let Shape { definitions, has_types, lacks_required, .. } = self.tuples.shapes.shapes[shape];
        let cells = self.new_cells(definitions.len() * if has_types { 3 } else { 1 })?;
        self.budget.allocate::<LayerFrame>(layers.len())?;
        let tuple = self.add_tuple(Tuple {
            shape,
            layers: Run::new(self.tuples.layers.next_id(), layers.len()),
            definitions,
            cells,
            contract: None,
            origin,
            validated: !has_types && !lacks_required && !self.has_assertions(layers),
        })?;
        let mut first = definitions.start();
        for &Layer { literal, scope, merge } in layers {
            self.tuples.layers.push(LayerFrame { parent: scope, tuple, literal, merge, first });
            first = first.plus(self.tree.literals[literal].members.len());
        }
        Ok(tuple)
    }

    #[inline]
    fn has_assertions(&self, layers: &[Layer]) -> bool {
        self.tree.assertions.len() > 0
            && layers.iter().any(|it| !self.tree.literals[it.literal].assertions.is_empty())
    }

    /// The assertions of all layers, each with its layer.
    pub(crate) fn assertions(&self, tuple: Id<Tuple>) -> Vec<(Id<Assertion>, Id<LayerFrame>)> {
        if self.tree.assertions.len() == 0 {
            return Vec::new();
        }
        let mut all = Vec::new();
        for layer in self.tuple(tuple).layers.ids() {
            let assertions = self.tree.literals[self.layer(layer).literal].assertions;
            all.extend(assertions.ids().map(|assertion| (assertion, layer)));
        }
        all
    }

    fn add_tuple(&mut self, tuple: Tuple) -> Eval<Id<Tuple>> {
        self.budget.allocate::<Tuple>(1)?;
        Ok(self.tuples.all.push(tuple))
    }

    #[inline(never)]
    pub(in crate::eval) fn push_layers(
        &mut self,
        tuple: Id<Tuple>,
        layers: &mut Vec<Layer>,
    ) -> Eval<()> {
        let frames = &self.tuples.layers[self.tuples.all[tuple].layers];
        self.budget.allocate::<Layer>(frames.len())?;
        layers.extend(frames.iter().map(|it| Layer {
            literal: it.literal,
            scope: it.parent,
            merge: it.merge,
        }));
        Ok(())
    }

    #[inline]
    pub(in crate::eval) fn tuple(&self, tuple: Id<Tuple>) -> &Tuple {
        &self.tuples.all[tuple]
    }

    pub(in crate::eval) fn set_validated(&mut self, tuple: Id<Tuple>, validated: bool) {
        self.tuples.all[tuple].validated = validated;
    }

    pub(in crate::eval) fn has_types(&self, tuple: Id<Tuple>) -> bool {
        self.tuples.shapes.shapes[self.tuple(tuple).shape].has_types
    }

    pub(in crate::eval) fn lacks_any_required(&self, tuple: Id<Tuple>) -> bool {
        self.tuples.shapes.shapes[self.tuple(tuple).shape].lacks_required
    }

    /// A view of `tuple` that shares its cells.
    pub(in crate::eval) fn view_under(
        &mut self,
        tuple: Id<Tuple>,
        contract: Id<Contract>,
    ) -> Eval<Id<Tuple>> {
        self.add_tuple(Tuple { contract: Some(contract), ..*self.tuple(tuple) })
    }

    pub(in crate::eval) fn tuple_count(&self) -> usize {
        self.tuples.all.len()
    }

    #[inline]
    pub(in crate::eval) fn layer(&self, layer: Id<LayerFrame>) -> &LayerFrame {
        &self.tuples.layers[layer]
    }

    /// The key that the layer's member at `position` declares, as the whole tuple has it.
    #[inline]
    pub(in crate::eval) fn key_in(&self, layer: Id<LayerFrame>, position: usize) -> Key {
        let LayerFrame { tuple, first, .. } = *self.layer(layer);
        Key { tuple, definition: self.tuples.shapes.definitions[first.plus(position)].last }
    }

    /// The first layer that comes from the same braces. Each computed key is a layer of its own,
    /// but their `base` is what stands before them all.
    fn first_of_braces(&self, layer: Id<LayerFrame>) -> Id<LayerFrame> {
        match self.tree.literals[self.layer(layer).literal].kind {
            LiteralKind::Computed { rank } => Id::new(layer.index() - rank as usize),
            LiteralKind::Braces | LiteralKind::Step => layer,
        }
    }

    pub(in crate::eval) fn has_base(&self, layer: Id<LayerFrame>) -> bool {
        self.first_of_braces(layer) != self.tuple(self.layer(layer).tuple).layers.start()
    }

    /// The layers before `layer`, as a view that shares their tuple's cells.
    pub(in crate::eval) fn base_of(&mut self, layer: Id<LayerFrame>) -> Eval<Id<Tuple>> {
        let layer = self.first_of_braces(layer);
        let LayerFrame { tuple, first, .. } = *self.layer(layer);
        let whole = *self.tuple(tuple);
        let layers = whole.layers.start();
        let definitions = whole.definitions.start();
        self.add_tuple(Tuple {
            layers: Run::new(layers, layer.index() - layers.index()),
            definitions: Run::new(definitions, first.index() - definitions.index()),
            validated: true,
            ..whole
        })
    }

    pub(crate) fn identity(&self, tuple: Id<Tuple>) -> TupleIdentity {
        let layers = self.tuples.all[tuple].layers;
        TupleIdentity(layers.start(), layers.len())
    }

    pub(crate) fn tuple_origin(&self, tuple: Id<Tuple>) -> Span {
        self.tuples.all[tuple].origin
    }
}
