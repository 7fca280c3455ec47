//! What follows when a shape arrives in a set.

use super::calls::Call;
use super::{Effect, Flow, Layer, Set, Shape, Slot};
use crate::arena::Id;
use crate::syntax::Name;

/// Each last `Set` is where the result goes, unless it says otherwise.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Rule {
    Copy(Set),
    Key(Name, Set),
    AnyKey(Set),
    /// What a `for` goes through.
    Elements(Set),
    /// The strings that a string, or a list of them, is made from.
    Strings(Set),
    /// The shape is the callee.
    Call(Id<Call>),
    /// The shape is the one argument of this tuple.
    ArgumentOf(Id<Layer>, Set),
    /// The shape is the left side, and each shape of this set a right side.
    RelateToAll(Relation, Set),
    /// The shape is the right side, and this is the left one.
    RelateTo(Relation, Shape),
}

/// The ways in which the keys of two tuples are matched by their names.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Relation {
    Compose,
    /// An overlay, whose nested tuples are composed too.
    Merge,
    /// A type and its value.
    Conform,
    Compare,
}

impl Flow<'_> {
    pub(super) fn apply(&mut self, rule: Rule, shape: Shape) {
        match (rule, shape) {
            (Rule::Call(call), _) => self.apply_call(call, shape),
            (Rule::ArgumentOf(layer, into), _) => self.apply_tuple(layer, shape, into),
            (Rule::RelateToAll(relation, right), _) => {
                if !matches!(shape, Shape::Scalar | Shape::Text | Shape::Template(_)) {
                    self.add_rule(right, Rule::RelateTo(relation, shape));
                }
            }
            (Rule::RelateTo(relation, left), _) => self.meet(relation, left, shape),
            (Rule::Copy(into), _)
            | (Rule::Elements(into) | Rule::Strings(into), Shape::Text | Shape::Template(_))
            | (
                Rule::Key(_, into)
                | Rule::AnyKey(into)
                | Rule::Elements(into)
                | Rule::Strings(into),
                Shape::Input | Shape::UnknownFile(_),
            ) => self.add(into, shape),
            (Rule::Key(name, into), Shape::Tuple(layer)) => {
                if let Some(slot) = self.layers[layer].slot_for(name) {
                    self.copy(self.slots[slot].read, into);
                }
            }
            (Rule::AnyKey(into), Shape::Tuple(layer)) => {
                for slot in Vec::from_iter(self.layers[layer].all_slots()) {
                    self.copy(self.slots[slot].read, into);
                }
            }
            (Rule::Elements(into), Shape::List(elements)) => self.copy(elements, into),
            (Rule::Elements(into), Shape::Tuple(_)) => self.add(into, Shape::Text),
            (Rule::Strings(_), Shape::List(elements)) => self.add_rule(elements, rule),
            (Rule::Key(..) | Rule::AnyKey(_) | Rule::Elements(_) | Rule::Strings(_), _) => {}
        }
    }

    /// `tuple argument`, where the argument is not a string that is written there.
    fn apply_tuple(&mut self, layer: Id<Layer>, argument: Shape, into: Set) {
        let tuple = Shape::Tuple(layer);
        if matches!(argument, Shape::Tuple(_) | Shape::Input | Shape::UnknownFile(_)) {
            self.meet(Relation::Compose, tuple, argument);
            self.add(into, tuple);
            self.add(into, argument);
        }
        if matches!(argument, Shape::Text | Shape::Template(_) | Shape::Input) {
            self.apply(Rule::AnyKey(into), tuple);
        }
    }

    fn meet(&mut self, relation: Relation, left: Shape, right: Shape) {
        match (left, right) {
            // An overlay replaces a list whole.
            (Shape::List(left), Shape::List(right)) if relation != Relation::Merge => {
                self.relate(relation, left, right);
            }
            (Shape::Tuple(lower), Shape::Tuple(upper)) => {
                let is_new = self.meetings.insert((relation, left, right));
                if is_new {
                    self.meet_layers(relation, lower, upper);
                }
            }
            (Shape::Tuple(_) | Shape::List(_), Shape::Input | Shape::UnknownFile(_))
            | (Shape::Input | Shape::UnknownFile(_), Shape::Tuple(_) | Shape::List(_)) => {
                self.meetings.insert((relation, left, right));
            }
            _ => {}
        }
    }

    fn meet_layers(&mut self, relation: Relation, lower: Id<Layer>, upper: Id<Layer>) {
        // A type's assertions see the value as if it were composed onto the type.
        if relation != Relation::Compare {
            self.add(self.layers[lower].whole, Shape::Tuple(upper));
        }
        if matches!(relation, Relation::Compose | Relation::Merge) {
            self.add(self.layers[upper].whole, Shape::Tuple(lower));
            self.add(self.layers[upper].base, Shape::Tuple(lower));
        }
        for (lower, upper) in self.matching_slots(lower, upper) {
            self.meet_slots(relation, lower, upper);
        }
    }

    /// The pairs that are the same key, or may be.
    fn matching_slots(&self, lower: Id<Layer>, upper: Id<Layer>) -> Vec<(Id<Slot>, Id<Slot>)> {
        let (lower, upper) = (&self.layers[lower], &self.layers[upper]);
        let mut pairs = Vec::new();
        for (&name, &slot) in &upper.slots {
            pairs.extend(lower.slot_for(name).map(|below| (below, slot)));
        }
        if let Some(computed) = upper.computed {
            pairs.extend(lower.all_slots().map(|below| (below, computed)));
        }
        pairs
    }

    fn meet_slots(&mut self, relation: Relation, lower: Id<Slot>, upper: Id<Slot>) {
        let Slot { value, types, read, late, effect, .. } = self.slots[upper];
        let Slot { value: value_below, types: types_below, .. } = self.slots[lower];
        let Slot { read: read_below, late: late_below, .. } = self.slots[lower];
        if relation == Relation::Compare {
            return self.relate(relation, read_below, read);
        }
        self.copy(read, late_below);
        self.relate(Relation::Conform, types_below, read);
        if relation == Relation::Conform {
            return;
        }
        self.copy(types_below, late);
        if effect != Effect::Replaces || relation == Relation::Merge {
            self.copy(read_below, late);
            self.relate(Relation::Conform, types, value_below);
        }
        if effect == Effect::Changes {
            self.relate(Relation::Compose, read_below, value);
        } else if relation == Relation::Merge {
            self.relate(Relation::Merge, read_below, value);
        }
    }
}
