//! Gives each pair of braces its layer, and each member its slot.

use indexmap::IndexMap;

use super::rules::Relation;
use super::{Effect, Flow, Layer, Scope, Set, Shape, Slot};
use crate::arena::Id;
use crate::source::Span;
use crate::syntax::{Computed, Enclosure, Expr, Literal, Member, Name, Selector, Step};

impl Flow<'_> {
    pub(super) fn braces(&mut self, literal: Id<Literal>, outside: Scope) -> Set {
        let tree = &self.store.tree;
        let Literal { members, assertions, .. } = tree.literals[literal];
        let (layer, scope) = self.enter_braces(literal, outside);
        // All slots come first, since a value may name a later key.
        let members = &tree.members[members];
        let slots: Vec<_> = members.iter().map(|it| self.slot_in(layer, it.name, it.key)).collect();
        for (&member, slot) in members.iter().zip(slots) {
            self.member(member, slot, scope);
        }
        for assertion in &tree.assertions[assertions] {
            self.expression(assertion.condition, scope);
            self.expression(assertion.message, scope);
        }
        self.set_of(Shape::Tuple(layer))
    }

    /// `{ [key] = value for … }`
    pub(super) fn computed_keys(&mut self, computed: Id<Computed>, outside: Scope) -> Set {
        let tree = &self.store.tree;
        let Computed { key, value, clauses, literal } = tree.computed[computed];
        let iteration = self.clauses(clauses, outside);
        self.expression(key, iteration);
        let (layer, scope) = self.enter_braces(literal, iteration);
        let place = tree.nodes[key].span;
        let slot = match self.written_name(Some(key)) {
            Some(name) => self.slot_in(layer, name, place),
            None => {
                let slot = self.new_slot();
                self.slots[slot].places.push(place);
                self.layers[layer].computed = Some(slot);
                slot
            }
        };
        let value = self.expression(value, scope);
        self.slots[slot].effect = Effect::Replaces;
        self.copy(value, self.slots[slot].value);
        self.set_of(Shape::Tuple(layer))
    }

    fn enter_braces(&mut self, literal: Id<Literal>, outside: Scope) -> (Id<Layer>, Scope) {
        let layer = self.new_layer();
        self.layer_of.insert(literal, layer);
        (layer, self.enter(Enclosure::Tuple { literal, has_base: true }, outside))
    }

    fn member(&mut self, mut member: Member, mut slot: Id<Slot>, scope: Scope) {
        let tree = &self.store.tree;
        if let Some(Expr::Dotted { steps, leaf }) = member.value.map(|it| tree.nodes[it].expr) {
            for &step in &tree.steps[steps] {
                slot = self.step(slot, step);
            }
            member = tree.members[tree.literals[leaf].members.start()];
        }
        self.slots[slot].is_private |= member.private;
        let Slot { value, types, .. } = self.slots[slot];
        if let Some(node) = member.type_expr {
            let written = self.expression(node, scope);
            self.copy(written, types);
            self.relate(Relation::Conform, types, value);
        }
        if let Some(node) = member.value {
            let written = self.expression(node, scope);
            self.copy(written, value);
            self.slots[slot].effect = Effect::Replaces;
        }
    }

    /// Takes `a.b = 1` as `a = { b = 1 }` and `a[0] = 1` as `a = [1]`, which change what is below.
    fn step(&mut self, outer: Id<Slot>, step: Step) -> Id<Slot> {
        self.slots[outer].effect = Effect::Changes;
        let (shape, inner) = match step.selector {
            Selector::Key(name) => {
                let layer = self.slots[outer].next_step.unwrap_or_else(|| self.new_layer());
                self.slots[outer].next_step = Some(layer);
                (Shape::Tuple(layer), self.slot_in(layer, name, step.span))
            }
            Selector::Index(_) => {
                let element = self.new_slot();
                (Shape::List(self.slots[element].read), element)
            }
        };
        self.add(self.slots[outer].value, shape);
        inner
    }

    fn new_layer(&mut self) -> Id<Layer> {
        let (base, whole) = (self.new_set(), self.new_set());
        let layer = self.layers.push(Layer { slots: IndexMap::new(), computed: None, base, whole });
        self.add(whole, Shape::Tuple(layer));
        layer
    }

    fn slot_in(&mut self, layer: Id<Layer>, name: Name, place: Span) -> Id<Slot> {
        let slot = self.layers[layer].slots.get(&name).copied().unwrap_or_else(|| self.new_slot());
        self.layers[layer].slots.insert(name, slot);
        self.slots[slot].places.push(place);
        slot
    }

    fn new_slot(&mut self) -> Id<Slot> {
        let [value, types, read, late] = [(); 4].map(|()| self.new_set());
        self.copy(value, read);
        self.copy(types, read);
        self.copy(read, late);
        self.slots.push(Slot {
            places: Vec::new(),
            value,
            types,
            read,
            late,
            effect: Effect::Keeps,
            is_private: false,
            next_step: None,
        })
    }
}
