//! The compositions that a load has made, for the warnings about them.

use std::collections::HashSet;

use super::Tuple;
use crate::syntax::Member;

use super::{Key, LayerFrame};
use crate::arena::Id;
use crate::eval::Store;
use crate::eval::names::Frame;
use crate::source::Span;
use crate::syntax::{Literal, LiteralKind, Name};

/// A literal as a layer on top of others.
#[derive(Clone, Copy)]
pub(crate) struct Composition {
    pub(crate) literal: Id<Literal>,
    layer: Id<LayerFrame>,
}

impl Store<'_> {
    /// The first time that each literal was put on top of each other one.
    pub(crate) fn compositions(&self) -> Vec<Composition> {
        let mut seen = HashSet::new();
        let layers = self.tuples.layers.all().ids().filter(|&layer| self.has_base(layer));
        let is_new = |&layer: &Id<LayerFrame>| {
            let below = self.layer(Id::new(layer.index() - 1)).literal;
            seen.insert((
                self.tree.literals[below].span,
                self.tree.literals[self.layer(layer).literal].span,
            ))
        };
        layers
            .filter(is_new)
            .map(|layer| Composition { literal: self.layer(layer).literal, layer })
            .collect()
    }

    /// The key `name` of the layers below, if its value is not the one that the name has there.
    pub(crate) fn hidden_by_scope(&mut self, composition: Composition, name: Name) -> Option<Span> {
        let LayerFrame { tuple, .. } = *self.layer(composition.layer);
        let key = self.find(tuple, name).filter(|&it| self.has_value(it))?;
        let first = self.key_members(key).last()?;
        let position = self.tuple(tuple).layers.ids().position(|it| it == composition.layer)?;
        let is_below = self.layers_of(key).any(|layer| layer < position);
        let at = self.tree.members[first].key;
        let outer = self
            .lookup_by_name(name, Some(Frame::Layer(composition.layer)), at)
            .ok()
            .filter(|_| is_below)?;
        let own = self.read(key).ok()?;
        (!self.equal(outer, own).ok()?).then_some(at)
    }

    pub(in crate::eval) fn layers(&self, tuple: Id<Tuple>) -> impl Iterator<Item = Id<LayerFrame>> {
        self.tuple(tuple).layers.ids()
    }

    /// The braces of the last layer.
    pub(crate) fn last_braces(&self, tuple: Id<Tuple>) -> Option<Span> {
        self.layers(tuple).last().map(|it| self.tree.literals[self.layer(it).literal].span)
    }

    /// For each tuple so far, the members that are one key of that name, in its layers and its type.
    pub(crate) fn namesakes(&mut self, name: Name) -> Vec<Vec<Id<Member>>> {
        let all = self.tuples.all.all();
        let namesakes = |tuple| {
            let keys = [Some(tuple), self.type_of_view(tuple)].map(|it| self.find(it?, name));
            keys.into_iter().flatten().flat_map(|it| self.key_members(it)).collect()
        };
        all.ids().map(namesakes).collect()
    }

    /// Where keys of these two names are declared, for each tuple so far that has both.
    pub(crate) fn keys_beside(&mut self, first: Name, second: Name) -> Vec<(Span, Span)> {
        let all = self.tuples.all.all();
        let both = |tuple| {
            let keys = [self.find(tuple, first)?, self.find(tuple, second)?];
            Some(keys.map(|it| self.key_member(it).key).into())
        };
        all.ids().filter_map(both).collect()
    }

    fn layers_of(&self, key: Key) -> impl Iterator<Item = usize> {
        let definitions = &self.tuples.shapes.definitions;
        std::iter::successors(Some(key.definition), |&it| definitions[it].previous)
            .map(|it| definitions[it].layer as usize)
    }

    /// The exported keys that the layer adds, and those below it that no layer overrides from there on.
    pub(crate) fn new_and_untouched_keys(
        &mut self,
        composition: Composition,
    ) -> (Vec<Key>, Vec<Key>) {
        let (tuple, literal) =
            (self.layer(composition.layer).tuple, self.tree.literals[composition.literal]);
        let position = composition.layer.index() - self.tuple(tuple).layers.start().index();
        let mut new: Vec<Key> =
            (0..literal.members.len()).map(|it| self.key_in(composition.layer, it)).collect();
        new.retain(|&key| {
            self.layers_of(key).all(|it| it >= position)
                && self.has_value(key)
                && !self.is_private(key)
        });
        if new.is_empty() || matches!(literal.kind, LiteralKind::Computed { .. }) {
            return (Vec::new(), Vec::new());
        }
        let mut untouched = self.all_keys(tuple).unwrap_or_default();
        untouched.retain(|&key| (self.definition(key).layer as usize) < position);
        (new, untouched)
    }
}
