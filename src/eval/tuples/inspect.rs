//! Questions that the tools ask about the tuples made so far. None evaluates or costs a step.

use super::{Key, LayerFrame, Tuple};
use crate::arena::Id;
use crate::eval::Store;
use crate::eval::names::{Frame, Scope};
use crate::source::Span;
use crate::syntax::{Ancestor, Literal, LiteralKind, Member, Name};

/// One member of one layer of a tuple.
#[derive(Clone, Copy)]
pub(crate) struct KeyDeclaration {
    /// As the whole tuple has it.
    pub(crate) key: Key,
    pub(crate) member: Id<Member>,
    /// Whether this layer or one below it has made the key private.
    pub(crate) is_private: bool,
}

impl Store<'_> {
    /// The members of each layer of each tuple, if `is_wanted` takes the place of its braces.
    pub(crate) fn declarations_in(&self, is_wanted: impl Fn(Span) -> bool) -> Vec<KeyDeclaration> {
        let mut declarations = Vec::new();
        for layer in self.tuples.layers.all().ids() {
            let LayerFrame { literal, first, .. } = *self.layer(layer);
            let literal = self.tree.literals[literal];
            if !is_wanted(literal.span) {
                continue;
            }
            for (position, member) in literal.members.ids().enumerate() {
                let is_private = self.tuples.shapes.definitions[first.plus(position)].private;
                let key = self.key_in(layer, position);
                declarations.push(KeyDeclaration { key, member, is_private });
            }
        }
        declarations
    }

    /// Each layer of each tuple, as its braces and the scope of the expressions in them.
    pub(crate) fn layer_scopes(&self) -> impl Iterator<Item = (Id<Literal>, Scope)> {
        let layers = self.tuples.layers.all().ids();
        layers.map(|layer| (self.layer(layer).literal, Some(Frame::Layer(layer))))
    }

    /// The keys of all tuples that have a type, each once.
    pub(crate) fn typed_keys(&self) -> Vec<Key> {
        let mut keys = Vec::new();
        for layer in self.tuples.layers.all().ids() {
            let LayerFrame { literal, first, .. } = *self.layer(layer);
            for position in 0..self.tree.literals[literal].members.len() {
                let key = self.key_in(layer, position);
                if self.definition(key).typed == Some(first.plus(position)) {
                    keys.push(key);
                }
            }
        }
        keys
    }

    /// The member that gives the key its value, if any does.
    pub(crate) fn winning_member(&self, key: Key) -> Option<Id<Member>> {
        Some(self.member_id(Key { definition: self.definition(key).valued?, ..key }))
    }

    pub(in crate::eval) fn layers(
        &self,
        tuple: Id<Tuple>,
    ) -> impl DoubleEndedIterator<Item = Id<LayerFrame>> {
        self.tuple(tuple).layers.ids()
    }

    /// The name of each member of each layer. An overridden key comes several times.
    pub(crate) fn member_names(&self, tuple: Id<Tuple>) -> impl ExactSizeIterator<Item = Name> {
        let definitions = &self.tuples.shapes.definitions[self.tuple(tuple).definitions];
        definitions.iter().map(|definition| definition.name)
    }

    /// The braces of the last layer.
    pub(crate) fn last_braces(&self, tuple: Id<Tuple>) -> Option<Span> {
        let last = self.layers(tuple).next_back()?;
        Some(self.tree.literals[self.layer(last).literal].span)
    }

    /// If the last layer is a dotted key in a file, its steps before the tuple's own key: the `db.`
    /// of `db.port = 1`.
    pub(in crate::eval) fn last_dotted_path(&self, tuple: Id<Tuple>) -> Option<Span> {
        let literal = self.tree.literals[self.layer(self.layers(tuple).next_back()?).literal];
        let key = self.tree.members[literal.members.first()?].key;
        if literal.kind != LiteralKind::Step || self.sources.supplier(key).is_some() {
            return None;
        }
        let file = self.files.iter().find(|file| file.span.contains(key))?;
        for around in self.tree.ancestors_at(file.root, key.start(), &self.sources).iter().rev() {
            if let &Ancestor::Member(_, member) = around
                && self.tree.members[member].is_dotted
            {
                return Some(Span::new(self.tree.members[member].key.start(), key.start()));
            }
        }
        None
    }

    /// For each tuple, the members that declare its key `name`: in its layers and in its type.
    pub(crate) fn members_of_each_key_named(&mut self, name: Name) -> Vec<Vec<Id<Member>>> {
        let mut groups = Vec::new();
        for tuple in self.tuples.all.all().ids() {
            let mut members = Vec::new();
            for holder in std::iter::once(tuple).chain(self.type_of_view(tuple)) {
                if let Some(key) = self.find(holder, name) {
                    members.extend(self.key_members(key));
                }
            }
            groups.push(members);
        }
        groups
    }

    /// Where the keys `first` and `second` are written, for each tuple that has both.
    pub(crate) fn keys_in_one_tuple(&mut self, first: Name, second: Name) -> Vec<(Span, Span)> {
        let mut pairs = Vec::new();
        for tuple in self.tuples.all.all().ids() {
            if let Some(first) = self.find(tuple, first)
                && let Some(second) = self.find(tuple, second)
            {
                pairs.push((self.key_member(first).key, self.key_member(second).key));
            }
        }
        pairs
    }
}
