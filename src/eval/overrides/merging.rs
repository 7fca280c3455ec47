//! How an overlay, or data from the application, merges with what lies below it.
//!
//! **The law:** an overlay means what it would mean as a file of its own. Where that makes a tuple
//! literal the value of a key, the literal is composed onto the tuple below the overlay, and so on
//! at any depth. Nothing else merges: not the overlay's own layers with each other, and not a tuple
//! that is later composed with the result.
//!
//! So merging is no property of a literal, but of a layer in the one tuple where it was applied.

use super::change::{Author, Change, Leaf};
use crate::arena::{Arena, Id, Run};
use crate::collections::LeanSet;
use crate::eval::tuples::Layer;
use crate::eval::{Eval, Key, Store};
use crate::syntax::{Expr, Node, Tree};

/// The layers that one override has added to one tuple.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Group {
    number: usize,
    author: Author,
}

/// What a layer of a [`Group`] merges with.
#[derive(Clone, Copy)]
pub(in crate::eval) struct Merge {
    group: Group,
    /// How many layers stood before it when it was added. A later composition may put more there.
    reach: usize,
}

#[derive(Default)]
pub(in crate::eval) struct Merges {
    all: Arena<Merge>,
    groups: usize,
    /// The tuples in data that stand for an enum's variant.
    variants: LeanSet<Id<Node>>,
}

impl Merges {
    /// Whether `value` is composed onto the tuple below it, if it stands in a layer that merges.
    pub(in crate::eval) fn is_merged(&self, value: Option<Id<Node>>, tree: &Tree) -> bool {
        value.is_some_and(|node| self.leaf(node, tree).is_some())
    }

    pub(super) fn leaf(&self, value: Id<Node>, tree: &Tree) -> Option<Leaf> {
        match tree.nodes[value].expr {
            Expr::Tuple(literal) if !self.variants.contains(&value) => Some(Leaf::Merging(literal)),
            Expr::Computed(_) => Some(Leaf::Computed(value)),
            _ => None,
        }
    }

    pub(super) fn add_variant(&mut self, node: Id<Node>) {
        self.variants.insert(node);
    }

    pub(super) fn new_group(&mut self, author: Author) -> Group {
        self.groups += 1;
        Group { number: self.groups, author }
    }
}

/// Sorts the layers that a run of changes adds to one tuple into groups.
#[derive(Default)]
pub(super) struct Grouping {
    /// The group that the last change came from.
    outer: Option<Group>,
    /// The group of that change's layers. There is none if no layer is below them.
    inner: Option<Group>,
}

impl Store<'_> {
    /// Makes `layers` merge from `first` on, which `change` has just added, if `change` merges.
    pub(super) fn mark_merging(
        &mut self,
        layers: &mut [Layer],
        first: usize,
        change: &Change,
        grouping: &mut Grouping,
    ) -> Eval<()> {
        if change.group != grouping.outer {
            grouping.outer = change.group;
            grouping.inner = match change.group {
                Some(outer) if first > 0 => Some(self.overrides.merges.new_group(outer.author)),
                _ => None,
            };
        }
        let Some(group) = grouping.inner else { return Ok(()) };
        self.budget.allocate::<Merge>(layers.len() - first)?;
        for (reach, layer) in layers.iter_mut().enumerate().skip(first) {
            layer.merge = Some(self.overrides.merges.all.push(Merge { group, reach }));
        }
        Ok(())
    }

    fn merge_at(&self, key: Key) -> Option<Merge> {
        let layer = self.tuple(key.tuple).first_layer().plus(self.definition(key).layer as usize);
        Some(self.overrides.merges.all[self.layer(layer).merge?])
    }

    /// The group of the layer that has this very definition.
    pub(super) fn group_at(&self, key: Key) -> Option<Group> {
        self.merge_at(key).map(|merge| merge.group)
    }

    /// The change that composes `value` onto what is below `group`, if it is a tuple literal.
    pub(super) fn merging_change(&self, value: Id<Node>, group: Group) -> Option<Change> {
        let leaf = self.overrides.merges.leaf(value, &self.tree)?;
        let change = Change::new(Run::EMPTY, leaf, group.author, self.tree.nodes[value].span);
        Some(Change { group: Some(group), ..change })
    }

    /// The definition that the literal of the definition `key` merges with. `aliases` are as for
    /// [`definition_below`](Self::definition_below).
    pub(super) fn merge_target(&mut self, key: Key, aliases: &[Key]) -> Option<Key> {
        let mut below = self.definition_below(key, aliases)?;
        let Some(merge) = self.merge_at(key) else { return Some(below) };
        // As in any file, the literal replaces what its own overlay has said of the key before.
        while self.group_at(below) == Some(merge.group) {
            self.budget.record_steps(1);
            below = self.definition_below(below, aliases)?;
        }
        let distance = self.definition(key).layer - self.definition(below).layer;
        (distance as usize <= merge.reach).then_some(below)
    }
}
