//! Making tuples, and finding their keys.

use super::shape::Shape;
use super::{Cell, Definition, WillRead};
use crate::arena::{Id, Run};
use crate::eval::names::Scope;
use crate::eval::schemas::Contract;
use crate::eval::{Eval, Store, Val};
use crate::source::Span;
use crate::syntax::{Assertion, Literal, LiteralKind, Member, Name};

/// A tuple, or a view that shares another's cells: `base`, or a tuple under a tuple type.
#[derive(Clone, Copy)]
pub(crate) struct Tuple {
    pub(super) shape: Id<Shape>,
    pub(super) layers: Run<LayerFrame>,
    /// Those of `layers`, which for `base` are only the first of the shape's.
    pub(in crate::eval) definitions: Run<Definition>,
    pub(super) cells: Id<Cell>,
    pub(in crate::eval) contract: Option<Id<Contract>>,
    pub(in crate::eval) origin: Span,
    /// Whether there is nothing left for `Store::validate` to check.
    pub(in crate::eval) validated: bool,
}

/// A literal, with the scope in which it was evaluated.
#[derive(Clone, Copy)]
pub(in crate::eval) struct Layer {
    pub(in crate::eval) literal: Id<Literal>,
    pub(in crate::eval) scope: Scope,
}

/// One layer of `tuple`. Its members' definitions start at `first`.
#[derive(Clone, Copy)]
pub(crate) struct LayerFrame {
    pub(in crate::eval) parent: Scope,
    pub(in crate::eval) tuple: Id<Tuple>,
    pub(in crate::eval) literal: Id<Literal>,
    pub(super) first: Id<Definition>,
}

/// The same for a tuple and for its views under a type.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct TupleIdentity(Id<LayerFrame>, usize);

#[derive(Clone, Copy)]
pub(crate) struct Key {
    pub(crate) tuple: Id<Tuple>,
    pub(in crate::eval) definition: Id<Definition>,
}

/// A position among a tuple's keys, for [`Store::next_key`].
#[derive(Clone, Copy)]
pub(crate) struct Keys {
    tuple: Id<Tuple>,
    rest: Run<Definition>,
}

impl Keys {
    pub(crate) fn tuple(self) -> Id<Tuple> {
        self.tuple
    }

    pub(crate) fn most_left(self) -> usize {
        self.rest.len()
    }
}

impl Store<'_> {
    /// `layers` is not empty.
    pub(in crate::eval) fn instantiate(&mut self, layers: &[Layer], origin: Span) -> Eval {
        let shape = self.shape_of(layers)?;
        let Shape { definitions, has_types, has_required, .. } = self.tuples.shapes.shapes[shape];
        let cells = self.new_cells(definitions.len() * if has_types { 3 } else { 1 })?;
        self.budget.allocate::<LayerFrame>(layers.len())?;
        let tuple = self.add_tuple(Tuple {
            shape,
            layers: Run::new(self.tuples.layers.next_id(), layers.len()),
            definitions,
            cells,
            contract: None,
            origin,
            validated: !has_types && !has_required && !self.has_assertions(layers),
        })?;
        let mut first = definitions.start();
        for &Layer { literal, scope } in layers {
            self.tuples.layers.push(LayerFrame { parent: scope, tuple, literal, first });
            first = first.plus(self.tree.literals[literal].members.len());
        }
        Ok(Val::Tuple(tuple).at(origin))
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
        let layers = self.tuple(tuple).layers.ids();
        let of = |layer| {
            self.tree.literals[self.layer(layer).literal]
                .assertions
                .ids()
                .map(move |it| (it, layer))
        };
        layers.flat_map(of).collect()
    }

    fn add_tuple(&mut self, tuple: Tuple) -> Eval<Id<Tuple>> {
        self.budget.allocate::<Tuple>(1)?;
        Ok(self.tuples.all.push(tuple))
    }

    pub(in crate::eval) fn push_layers(
        &mut self,
        tuple: Id<Tuple>,
        layers: &mut Vec<Layer>,
    ) -> Eval<()> {
        let frames = &self.tuples.layers[self.tuples.all[tuple].layers];
        self.budget.allocate::<Layer>(frames.len())?;
        layers.extend(frames.iter().map(|it| Layer { literal: it.literal, scope: it.parent }));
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

    /// Each computed key is a layer, but those of one pair of braces have one `base`.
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
        let (layers, definitions) = (whole.layers.start(), whole.definitions.start());
        self.add_tuple(Tuple {
            layers: Run::new(layers, layer.index() - layers.index()),
            definitions: Run::new(definitions, first.index() - definitions.index()),
            validated: true,
            ..whole
        })
    }

    /// The nearest definition before this one that has `part`: a value, or a type.
    pub(in crate::eval) fn earlier(
        &self,
        key: Key,
        part: fn(&Definition) -> Option<Id<Definition>>,
    ) -> Option<Key> {
        let previous = self.definition(Key { definition: self.definition(key).previous?, ..key });
        Some(Key { definition: part(previous)?, ..key })
    }

    pub(crate) fn identity(&self, tuple: Id<Tuple>) -> TupleIdentity {
        let layers = self.tuples.all[tuple].layers;
        TupleIdentity(layers.start(), layers.len())
    }

    pub(crate) fn tuple_origin(&self, tuple: Id<Tuple>) -> Span {
        self.tuples.all[tuple].origin
    }

    pub(crate) fn find(&mut self, tuple: Id<Tuple>, name: Name) -> Option<Key> {
        let Tuple { shape, layers, definitions, .. } = self.tuples.all[tuple];
        // `x = base.x` need not search back from the last layer.
        if definitions.len() < self.tuples.shapes.shapes[shape].definitions.len()
            && let LayerFrame { literal, first, .. } = self.tuples.layers[layers.end()]
            && let Some(index) = self.tree.position_of(literal, name)
        {
            let definition = self.tuples.shapes.definitions[first.plus(index)].previous?;
            return Some(Key { tuple, definition });
        }
        let last = self.tuples.shapes.find(shape, name)?;
        self.visible(tuple, last)
    }

    pub(crate) fn find_text(&mut self, tuple: Id<Tuple>, name: &str) -> Option<Key> {
        self.find(tuple, self.tree.names.find(name, &self.sources)?)
    }

    pub(in crate::eval) fn find_span(&mut self, tuple: Id<Tuple>, name: Span) -> Eval<Option<Key>> {
        self.budget.scan(name.len())?;
        let name = self.tree.names.find(self.sources.text(name), &self.sources);
        Ok(name.and_then(|name| self.find(tuple, name)))
    }

    /// The key as `tuple` sees it, given its last definition in the whole shape.
    #[inline(always)]
    fn visible(&mut self, tuple: Id<Tuple>, mut definition: Id<Definition>) -> Option<Key> {
        while definition.index() >= self.tuples.all[tuple].definitions.end().index() {
            self.budget.record_steps(1);
            definition = self.tuples.shapes.definitions[definition].previous?;
        }
        Some(Key { tuple, definition })
    }

    pub(crate) fn keys(&mut self, tuple: Id<Tuple>) -> Eval<Keys> {
        let rest = self.tuples.all[tuple].definitions;
        self.budget.spend(rest.len())?;
        Ok(Keys { tuple, rest })
    }

    /// Goes through the keys in the order of their first declarations.
    #[inline(always)]
    pub(crate) fn next_key(&mut self, keys: &mut Keys) -> Option<Key> {
        while let Some(id) = keys.rest.pop_first() {
            if let Definition { previous: None, last, .. } = self.tuples.shapes.definitions[id] {
                return self.visible(keys.tuple, last);
            }
        }
        None
    }

    pub(crate) fn all_keys(&mut self, tuple: Id<Tuple>) -> Eval<Vec<Key>> {
        let mut keys = self.keys(tuple)?;
        Ok(std::iter::from_fn(|| self.next_key(&mut keys)).collect())
    }

    /// As [`all_keys`](Self::all_keys), for a caller that has a budget other than the steps.
    pub(in crate::eval) fn all_keys_without_steps(&mut self, tuple: Id<Tuple>) -> Vec<Key> {
        let mut keys = Keys { tuple, rest: self.tuples.all[tuple].definitions };
        std::iter::from_fn(|| self.next_key(&mut keys)).collect()
    }

    pub(crate) fn exported_keys(&mut self, tuple: Id<Tuple>) -> Eval<Vec<Key>> {
        let mut keys = self.all_keys(tuple)?;
        keys.retain(|&key| self.is_exported(key));
        Ok(keys)
    }

    #[inline]
    pub(crate) fn is_exported(&mut self, key: Key) -> bool {
        self.is_exported_to(key, WillRead::Everything)
    }

    #[inline(always)]
    pub(crate) fn is_exported_to(&mut self, key: Key, will_read: WillRead<'_>) -> bool {
        let is_skipped = |store: &mut Self| {
            store.settings.skip_capitalized && store.is_skipped_template(key, will_read)
        };
        !self.is_private(key) && !self.is_absent(key) && !is_skipped(self)
    }

    #[inline(always)]
    pub(in crate::eval) fn definition(&self, key: Key) -> &Definition {
        &self.tuples.shapes.definitions[key.definition]
    }

    pub(crate) fn is_private(&self, key: Key) -> bool {
        self.definition(key).private
    }

    /// Whether an export would fail for want of its value.
    pub(crate) fn needs_value(&self, key: Key) -> bool {
        !self.has_value(key) && !self.is_absent(key)
    }

    /// Whether the key is optional and has no value.
    pub(crate) fn is_absent(&self, key: Key) -> bool {
        let definition = self.definition(key);
        definition.valued.is_none() && definition.typed.is_some() && !definition.required
    }

    pub(crate) fn has_value(&self, key: Key) -> bool {
        self.definition(key).valued.is_some()
    }

    pub(crate) fn key_name(&self, key: Key) -> Name {
        self.definition(key).name
    }

    pub(crate) fn key_spelling(&self, key: Key) -> Span {
        self.tree.names.span(self.key_name(key))
    }

    pub(crate) fn key_text(&self, key: Key) -> &str {
        self.name_text(self.key_name(key))
    }

    /// The member behind this very definition.
    #[inline(always)]
    pub(in crate::eval) fn member(&self, key: Key) -> &Member {
        &self.tree.members[self.member_id(key)]
    }

    #[inline(always)]
    pub(in crate::eval) fn member_id(&self, key: Key) -> Id<Member> {
        let Definition { layer, position, .. } = *self.definition(key);
        let layer = self.layer(self.tuple(key.tuple).layers.start().plus(layer as usize));
        self.tree.literals[layer.literal].members.start().plus(position as usize)
    }

    /// The member that gives the key its value, or else the last to declare it.
    pub(crate) fn key_member(&self, key: Key) -> &Member {
        let definition = self.definition(key).valued.unwrap_or(key.definition);
        self.member(Key { definition, ..key })
    }

    /// The members that declare the key, from the last layer to the first.
    pub(crate) fn key_members(&self, key: Key) -> impl Iterator<Item = Id<Member>> {
        let definitions = &self.tuples.shapes.definitions;
        std::iter::successors(Some(key.definition), |&it| definitions[it].previous)
            .map(move |definition| self.member_id(Key { definition, ..key }))
    }
}
