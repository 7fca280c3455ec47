//! The compositions that a load has made, for the warnings about them.
//!
//! One tuple can have thousands of layers, since each dotted key is one. So nothing here goes
//! through a tuple's keys once for each of its layers.

use super::{Key, LayerFrame, Tuple};
use crate::arena::Id;
use crate::collections::LeanSet;
use crate::eval::names::Frame;
use crate::eval::{Eval, Store, Val};
use crate::source::Span;
use crate::syntax::{Literal, LiteralKind, Name};

/// A literal as a layer on top of others: the braces of `Service { port = 80 }`.
#[derive(Clone, Copy)]
pub(crate) struct Composition {
    pub(crate) literal: Id<Literal>,
    pub(crate) tuple: Id<Tuple>,
    layer: Id<LayerFrame>,
}

impl Store<'_> {
    /// One composition for each pair of literals that were put directly on top of each other, so
    /// that a loop or a recursion counts once.
    pub(crate) fn compositions(&self) -> Vec<Composition> {
        let mut seen = LeanSet::new();
        let mut compositions = Vec::new();
        for layer in self.tuples.layers.all().ids() {
            if !self.has_base(layer) {
                continue;
            }
            let LayerFrame { literal, tuple, .. } = *self.layer(layer);
            let below = self.layer(Id::new(layer.index() - 1)).literal;
            if seen.insert((self.tree.literals[below].span, self.tree.literals[literal].span)) {
                compositions.push(Composition { literal, tuple, layer });
            }
        }
        compositions
    }

    /// The exported keys that the layer adds to those of the layers below it.
    pub(crate) fn new_keys(&self, composition: Composition) -> Vec<Key> {
        let literal = self.tree.literals[composition.literal];
        if matches!(literal.kind, LiteralKind::Computed { .. }) {
            return Vec::new();
        }
        let first = self.layer(composition.layer).first;
        let mut keys = Vec::new();
        for position in 0..literal.members.len() {
            let is_new = self.tuples.shapes.definitions[first.plus(position)].previous.is_none();
            let key = self.key_in(composition.layer, position);
            if is_new && self.has_value(key) && !self.is_private(key) {
                keys.push(key);
            }
        }
        keys
    }

    /// The definitions with which the layer replaces a value of the layers below it.
    pub(crate) fn replacing_keys(&self, composition: Composition) -> Vec<Key> {
        let first = self.layer(composition.layer).first;
        let mut keys = Vec::new();
        for position in 0..self.tree.literals[composition.literal].members.len() {
            let key = Key { tuple: composition.tuple, definition: first.plus(position) };
            let definition = self.definition(key);
            if definition.valued == Some(key.definition)
                && !definition.is_change
                && self.earlier(key, |it| it.valued).is_some()
            {
                keys.push(key);
            }
        }
        keys
    }

    /// The key `name`, if a layer below this one declares it, and this or a later one does too.
    pub(crate) fn overridden_key(
        &mut self,
        composition: Composition,
        name: Name,
    ) -> Eval<Option<Key>> {
        let Some(key) = self.find(composition.tuple, name) else { return Ok(None) };
        let first = self.first_definition(key)?;
        Ok((self.is_below(first, composition) && !self.is_below(key, composition)).then_some(key))
    }

    /// The key `name`, if only layers below this one declare it.
    pub(crate) fn untouched_key(&mut self, composition: Composition, name: Name) -> Option<Key> {
        let key = self.find(composition.tuple, name)?;
        self.is_below(key, composition).then_some(key)
    }

    /// Where a layer below this one first declares `name`, if that key has a value.
    pub(crate) fn declared_below(
        &mut self,
        composition: Composition,
        name: Name,
    ) -> Eval<Option<Span>> {
        let Some(key) = self.find(composition.tuple, name) else { return Ok(None) };
        if !self.has_value(key) {
            return Ok(None);
        }
        let first = self.first_definition(key)?;
        Ok(self.is_below(first, composition).then(|| self.member(first).key))
    }

    /// Whether `name`, written in the layer, has another value than the tuple's key of that name.
    pub(crate) fn name_differs_from_key(
        &mut self,
        composition: Composition,
        name: Name,
        at: Span,
    ) -> Eval<bool> {
        let Some(key) = self.find(composition.tuple, name) else { return Ok(false) };
        let of_name = self.lookup_by_name(name, Some(Frame::Layer(composition.layer)), at)?;
        let of_key = self.read(key)?;
        // A template that inherits the name has the very same list or string, however long.
        match (of_name.val, of_key.val) {
            (Val::List(a), Val::List(b)) if a.start() == b.start() && a.len() == b.len() => {
                Ok(false)
            }
            (Val::String(a), Val::String(b)) if a == b => Ok(false),
            _ => Ok(!self.equal(of_name, of_key)?),
        }
    }

    /// A number that rises with the order of a tuple's keys.
    pub(crate) fn key_rank(&mut self, key: Key) -> Eval<usize> {
        Ok(self.first_definition(key)?.definition.index())
    }

    fn first_definition(&mut self, mut key: Key) -> Eval<Key> {
        while let Some(previous) = self.definition(key).previous {
            self.budget.spend(1)?;
            key.definition = previous;
        }
        Ok(key)
    }

    /// A key of `Options::defaults` does not count. No one has read it in a file and then slipped, and
    /// the struct may have more fields than it has serialized.
    fn is_below(&self, key: Key, composition: Composition) -> bool {
        key.definition.index() < self.layer(composition.layer).first.index()
            && !self.is_in_defaults(self.member(key).key)
    }
}
