//! Key tables. Literals that declare the same keys in the same way share one, and so do
//! compositions of such literals.

use super::Layer;
use crate::arena::{Arena, Id, Run, Table};
use crate::collections::{HashIndex, KeyHash, LeanMap};
use crate::eval::overrides::Overrides;
use crate::eval::{Eval, Store};
use crate::syntax::{Literal, Member, Name, Spelling, Tree};

/// Up to this many definitions, a scan is faster than a hash.
const SHORT: usize = 12;

/// One member of one layer, and what the layers up to that one say about its key.
///
/// A key is its last definition. `base` sees the same key through an earlier one.
#[derive(Clone, Copy)]
pub(crate) struct Definition {
    pub(in crate::eval) name: Name,
    pub(in crate::eval) layer: u32,
    /// Among the members of that layer's literal.
    pub(in crate::eval) position: u32,
    pub(in crate::eval) previous: Option<Id<Definition>>,
    pub(in crate::eval) last: Id<Definition>,
    /// The nearest definition, this one included, that gives a value.
    pub(in crate::eval) valued: Option<Id<Definition>>,
    /// The nearest definition, this one included, that gives a type.
    pub(in crate::eval) typed: Option<Id<Definition>>,
    pub(in crate::eval) private: bool,
    pub(in crate::eval) required: bool,
    /// Whether this very member changes the value to its left, and does not replace it.
    pub(in crate::eval) is_change: bool,
}

pub(in crate::eval) struct Shape {
    /// Of all layers, from left to right.
    pub(in crate::eval) definitions: Run<Definition>,
    pub(in crate::eval) has_types: bool,
    /// Whether a required key has no value, even in the last layer.
    pub(in crate::eval) lacks_required: bool,
    /// The shapes of the layers, for a composition.
    layers: Run<Id<Shape>>,
    /// Built when a key of a large shape is first looked up.
    index: Option<Id<NameIndex>>,
}

type NameIndex = LeanMap<Name, Id<Definition>>;

#[derive(Default)]
pub(in crate::eval) struct Shapes {
    pub(in crate::eval) shapes: Arena<Shape>,
    pub(in crate::eval) definitions: Arena<Definition>,
    layers: Arena<Id<Shape>>,
    indices: Arena<NameIndex>,
    of_literal: Table<Literal, Id<Shape>>,
    /// Likewise where the literal is a layer that merges, since more of its members are changes.
    of_merging_literal: Table<Literal, Id<Shape>>,
    /// The latest shape of one literal that starts with each key.
    by_first: Table<Spelling, Id<Shape>>,
    /// The shapes of single literals and of compositions.
    single: HashIndex,
    composed: HashIndex,
    /// The latest definition with each name, which links a key's definitions in one pass.
    latest: Table<Spelling, Id<Definition>>,
}

/// All that a shape says of one member.
#[derive(Clone, Copy, PartialEq, Eq)]
struct MemberShape {
    name: Name,
    has_value: bool,
    has_type: bool,
    private: bool,
    required: bool,
    is_change: bool,
}

impl MemberShape {
    fn of_member(member: &Member, is_change: bool) -> Self {
        let Member { name, private, required, value, type_expr, .. } = *member;
        let has_value = value.is_some() || is_change;
        Self { name, has_value, has_type: type_expr.is_some(), private, required, is_change }
    }

    /// All of it in one number, to hash.
    #[inline]
    fn packed(self) -> u64 {
        let flags = [self.has_value, self.has_type, self.private, self.required, self.is_change];
        flags.into_iter().fold(self.name.index() as u64, |bits, flag| bits << 1 | u64::from(flag))
    }

    /// For a definition in the shape of one literal.
    fn of_definition(definition: &Definition) -> Self {
        let Definition { name, private, required, valued, typed, is_change, .. } = *definition;
        let (has_value, has_type) = (valued.is_some(), typed.is_some());
        Self { name, has_value, has_type, private, required, is_change }
    }
}

impl Shapes {
    pub(super) fn reserve(&mut self, shapes: usize, definitions: usize) {
        self.shapes.reserve(shapes);
        self.single.reserve(shapes);
        self.definitions.reserve(definitions);
    }

    #[inline]
    fn of_layer(&mut self, layer: &Layer, tree: &Tree, overrides: &Overrides) -> Id<Shape> {
        if let Some(shape) = self.known_for(layer).get(layer.literal) {
            return shape;
        }
        let shape = self.of_members(layer, tree, overrides);
        self.known_for(layer).insert(layer.literal, shape);
        shape
    }

    #[inline]
    fn known_for(&mut self, layer: &Layer) -> &mut Table<Literal, Id<Shape>> {
        if layer.merge.is_some() { &mut self.of_merging_literal } else { &mut self.of_literal }
    }

    fn of_members(&mut self, layer: &Layer, tree: &Tree, overrides: &Overrides) -> Id<Shape> {
        let members = tree.literals[layer.literal].members;
        let member_shapes = tree.members[members].iter().enumerate().map(|(position, member)| {
            let is_change = member.is_dotted
                || overrides.is_change(members.start().plus(position))
                || layer.merge.is_some() && overrides.merges.is_merged(member.value, tree);
            MemberShape::of_member(member, is_change)
        });
        let is_same = |shape: Id<Shape>| {
            let definitions = &self.definitions[self.shapes[shape].definitions];
            let is_alike = |(a, b)| MemberShape::of_definition(a) == b;
            definitions.len() == members.len()
                && definitions.iter().zip(member_shapes.clone()).all(is_alike)
        };
        // Siblings are mostly alike, so the last shape with this first key saves the hash.
        let first = tree.members[members].first().map(|member| member.name);
        if let Some(name) = first
            && let Some(shape) = self.by_first.get(name)
            && is_same(shape)
        {
            return shape;
        }
        let hash = KeyHash::of_all(member_shapes.clone().map(MemberShape::packed));
        if let Some(position) = self.single.find(hash, |position| is_same(Id::new(position))) {
            return Id::new(position);
        }
        let start = self.definitions.next_id();
        self.definitions.reserve(members.len());
        for (position, member) in member_shapes.enumerate() {
            self.define(member, 0, position as u32, start);
        }
        let shape = self.finish(start, Run::new(self.layers.next_id(), 0));
        self.single.add(hash, shape.index());
        if let Some(name) = first {
            self.by_first.insert(name, shape);
        }
        shape
    }

    fn compose(&mut self, layers: Run<Id<Shape>>) -> Id<Shape> {
        let start = self.definitions.next_id();
        for (layer, shape) in layers.ids().enumerate() {
            for id in self.shapes[self.layers[shape]].definitions.ids() {
                let definition = &self.definitions[id];
                let member = MemberShape::of_definition(definition);
                self.define(member, layer as u32, definition.position, start);
            }
        }
        self.finish(start, layers)
    }

    /// Adds a definition to the shape whose definitions begin at `start`.
    fn define(&mut self, member: MemberShape, layer: u32, position: u32, start: Id<Definition>) {
        let id = self.definitions.next_id();
        let previous = self.latest.insert(member.name, id).filter(|it| it.index() >= start.index());
        let earlier = previous.map(|previous| self.definitions[previous]);
        self.definitions.push(Definition {
            name: member.name,
            layer,
            position,
            previous,
            last: id,
            valued: member.has_value.then_some(id).or(earlier.and_then(|it| it.valued)),
            typed: member.has_type.then_some(id).or(earlier.and_then(|it| it.typed)),
            private: member.private || earlier.is_some_and(|it| it.private),
            required: member.required || earlier.is_some_and(|it| it.required),
            is_change: member.is_change,
        });
    }

    /// Makes a shape of the definitions from `start` on, and tells each which is its key's last.
    fn finish(&mut self, start: Id<Definition>, layers: Run<Id<Shape>>) -> Id<Shape> {
        let definitions = self.definitions.since(start);
        let mut has_types = false;
        let mut lacks_required = false;
        for id in definitions.ids().rev() {
            let Definition { previous, last, valued, typed, required, .. } = self.definitions[id];
            if let Some(previous) = previous {
                self.definitions[previous].last = last;
            }
            has_types |= typed.is_some();
            lacks_required |= required && last == id && valued.is_none();
        }
        self.shapes.push(Shape { definitions, has_types, lacks_required, layers, index: None })
    }

    /// The last definition of `name`.
    pub(in crate::eval) fn find(&mut self, shape: Id<Shape>, name: Name) -> Option<Id<Definition>> {
        let Shape { definitions, index, .. } = &mut self.shapes[shape];
        let all = &self.definitions[*definitions];
        if all.len() <= SHORT {
            return all.iter().find(|it| it.name == name).map(|it| it.last);
        }
        let build = || self.indices.push(all.iter().map(|it| (it.name, it.last)).collect());
        let index = *index.get_or_insert_with(build);
        self.indices[index].get(&name).copied()
    }
}

impl Store<'_> {
    pub(in crate::eval) fn shape_of(&mut self, layers: &[Layer]) -> Eval<Id<Shape>> {
        let shapes = &mut self.tuples.shapes;
        if let [only] = layers {
            return Ok(shapes.of_layer(only, &self.tree, &self.overrides));
        }
        let start = shapes.layers.next_id();
        for layer in layers {
            let shape = shapes.of_layer(layer, &self.tree, &self.overrides);
            shapes.layers.push(shape);
        }
        let parts = &shapes.layers[shapes.layers.since(start)];
        let hash = KeyHash::of(parts);
        let is_same = |position| shapes.layers[shapes.shapes[Id::new(position)].layers] == *parts;
        if let Some(position) = shapes.composed.find(hash, is_same) {
            shapes.layers.truncate(start);
            return Ok(Id::new(position));
        }

        let members = parts.iter().map(|&part| shapes.shapes[part].definitions.len());
        // Each definition may also get an entry in the index.
        self.budget.allocate::<(Definition, [u64; 2])>(members.fold(0, usize::saturating_add))?;
        self.budget.allocate::<Id<Shape>>(layers.len())?;
        self.budget.allocate::<(Shape, [u64; 4])>(1)?;
        let shape = shapes.compose(shapes.layers.since(start));
        shapes.composed.add(hash, shape.index());
        Ok(shape)
    }
}
