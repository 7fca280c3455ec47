//! Key tables. All tuples made of the same literals, in the same order, share one.

use std::collections::HashMap;
use std::hash::{BuildHasher, Hash, Hasher};

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::tuple::Layer;
use super::{Eval, Store};
use crate::arena::{Arena, Id, Run, Table};
use crate::syntax::{Literal, Member, Name, Spelling, Tree};

/// Up to this many definitions, a scan is faster than a hash.
const SHORT: usize = 12;

/// One member of one layer, and what the layers up to that one say about its key.
///
/// A key is its last definition. `base` sees the same key through an earlier one.
#[derive(Clone, Copy)]
pub(crate) struct Definition {
    pub(super) name: Name,
    pub(super) member: Id<Member>,
    pub(super) layer: u32,
    pub(super) previous: Option<Id<Definition>>,
    pub(super) last: Id<Definition>,
    /// The nearest definition, this one included, that gives a value.
    pub(super) valued: Option<Id<Definition>>,
    /// The nearest definition, this one included, that gives a type.
    pub(super) typed: Option<Id<Definition>>,
    pub(super) private: bool,
    pub(super) required: bool,
}

pub(super) struct Shape {
    /// Of all layers, from left to right.
    pub(super) definitions: Run<Definition>,
    pub(super) has_types: bool,
    pub(super) has_required: bool,
    literals: Run<Id<Literal>>,
    /// Built when a key of a large shape is first looked up.
    index: Option<Id<Index>>,
}

type Index = HashMap<Name, Id<Definition>, RandomState>;

#[derive(Default)]
pub(super) struct Shapes {
    pub(super) shapes: Arena<Shape>,
    pub(super) definitions: Arena<Definition>,
    literals: Arena<Id<Literal>>,
    indices: Arena<Index>,
    of_literal: Table<Literal, Id<Shape>>,
    composed: HashTable<Id<Shape>>,
    hasher: RandomState,
    /// The latest definition with each name, which links a key's definitions in one pass.
    latest: Table<Spelling, Id<Definition>>,
}

impl Shapes {
    fn of_literal(&mut self, literal: Id<Literal>, tree: &Tree) -> Id<Shape> {
        self.of_literal.get(literal).unwrap_or_else(|| {
            let shape = self.build([literal].into_iter(), tree);
            self.of_literal.insert(literal, shape);
            shape
        })
    }

    fn build(&mut self, literals: impl Iterator<Item = Id<Literal>>, tree: &Tree) -> Id<Shape> {
        let literals = self.literals.extend(literals);
        let start = self.definitions.next_id();
        let (mut has_types, mut has_required) = (false, false);
        for (layer, literal) in literals.ids().enumerate() {
            for member_id in tree.literals[self.literals[literal]].members.ids() {
                let member = &tree.members[member_id];
                let id = self.definitions.next_id();
                let previous =
                    self.latest.insert(member.name, id).filter(|it| it.index() >= start.index());
                let left = previous.map(|previous| self.definitions[previous]);
                has_types |= member.type_expr.is_some();
                has_required |= member.required;
                self.definitions.push(Definition {
                    name: member.name,
                    member: member_id,
                    layer: layer as u32,
                    previous,
                    last: id,
                    valued: member.value.map(|_| id).or(left.and_then(|it| it.valued)),
                    typed: member.type_expr.map(|_| id).or(left.and_then(|it| it.typed)),
                    private: member.private || left.is_some_and(|it| it.private),
                    required: member.required || left.is_some_and(|it| it.required),
                });
            }
        }
        let definitions = self.definitions.since(start);
        if literals.len() > 1 {
            for id in definitions.ids().rev() {
                if let Definition { previous: Some(previous), last, .. } = self.definitions[id] {
                    self.definitions[previous].last = last;
                }
            }
        }
        self.shapes.push(Shape { definitions, has_types, has_required, literals, index: None })
    }

    /// The last definition of `name`.
    pub(super) fn find(&mut self, shape: Id<Shape>, name: Name) -> Option<Id<Definition>> {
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

fn hash_of(hasher: &RandomState, literals: impl Iterator<Item = Id<Literal>>) -> u64 {
    let mut state = hasher.build_hasher();
    literals.for_each(|literal| literal.hash(&mut state));
    state.finish()
}

impl Store<'_> {
    pub(super) fn shape_of(&mut self, layers: &[Layer]) -> Eval<Id<Shape>> {
        let shapes = &mut self.shapes;
        if let [only] = layers {
            return Ok(shapes.of_literal(only.literal, &self.tree));
        }
        let literals = layers.iter().map(|layer| layer.literal);
        let hash = hash_of(&shapes.hasher, literals.clone());
        let is_same = |&shape: &Id<Shape>| {
            shapes.literals[shapes.shapes[shape].literals].iter().copied().eq(literals.clone())
        };
        if let Some(&shape) = shapes.composed.find(hash, is_same) {
            return Ok(shape);
        }

        let members = literals.clone().map(|literal| self.tree.literals[literal].members.len());
        let members = members.fold(0, usize::saturating_add);
        // Each definition may also get an entry in the index.
        self.budget.allocate::<(Definition, [u64; 2])>(members)?;
        self.budget.allocate::<Id<Literal>>(layers.len())?;
        self.budget.allocate::<Shape>(1)?;
        let shape = shapes.build(literals, &self.tree);
        let Shapes { composed, hasher, shapes, literals, .. } = shapes;
        composed.insert_unique(hash, shape, |&it| {
            hash_of(hasher, literals[shapes[it].literals].iter().copied())
        });
        Ok(shape)
    }

    /// The position of the member `name` in `literal`.
    pub(super) fn declares(&mut self, literal: Id<Literal>, name: Name) -> Option<usize> {
        let members = &self.tree.members[self.tree.literals[literal].members];
        if members.len() <= SHORT {
            return members.iter().position(|member| member.name == name);
        }
        let shape = self.shapes.of_literal(literal, &self.tree);
        let definition = self.shapes.find(shape, name)?;
        Some(definition.index() - self.shapes.shapes[shape].definitions.start().index())
    }
}
