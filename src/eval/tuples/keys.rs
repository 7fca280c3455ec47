//! Finding a tuple's keys, and what its layers say of each.

use super::{Definition, LayerFrame, Tuple, WillRead};
use crate::arena::{Id, Run};
use crate::eval::{Eval, Store};
use crate::source::Span;
use crate::syntax::{Member, Name};

/// One key of one tuple, named by the last of its definitions that the tuple sees.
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
    /// No more keys than this are left.
    pub(crate) fn most_left(self) -> usize {
        self.rest.len()
    }
}

impl Store<'_> {
    /// The nearest definition before this one that has `part`: a value, or a type.
    pub(in crate::eval) fn earlier(
        &self,
        key: Key,
        part: fn(&Definition) -> Option<Id<Definition>>,
    ) -> Option<Key> {
        let previous = self.definition(Key { definition: self.definition(key).previous?, ..key });
        Some(Key { definition: part(previous)?, ..key })
    }

    pub(crate) fn find(&mut self, tuple: Id<Tuple>, name: Name) -> Option<Key> {
        let Tuple { shape, layers, definitions, .. } = self.tuples.all[tuple];
        // In `x = base.x`, the key is the definition just before that `x`. Searching back to it
        // from the last layer would be quadratic in a tuple of many such layers.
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

    #[inline(never)]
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

    /// The keys from the one called `name` on, or else all. Unlike [`keys`](Self::keys) it charges
    /// nothing, since it is for going back into a tuple that has been paid for.
    pub(crate) fn keys_from(&mut self, tuple: Id<Tuple>, name: Option<Name>) -> Keys {
        let all = self.tuples.all[tuple].definitions;
        let Some(key) = name.and_then(|name| self.find(tuple, name)) else {
            return Keys { tuple, rest: all };
        };
        let mut first = key.definition;
        while let Some(previous) = self.tuples.shapes.definitions[first].previous {
            first = previous;
        }
        Keys { tuple, rest: Run::new(first, all.end().index() - first.index()) }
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

    #[inline(never)]
    pub(crate) fn all_keys(&mut self, tuple: Id<Tuple>) -> Eval<Vec<Key>> {
        self.keys(tuple)?;
        Ok(self.all_keys_without_steps(tuple))
    }

    /// As [`all_keys`](Self::all_keys), for a caller that has a budget other than the steps.
    #[inline(never)]
    pub(in crate::eval) fn all_keys_without_steps(&mut self, tuple: Id<Tuple>) -> Vec<Key> {
        let mut keys = Keys { tuple, rest: self.tuples.all[tuple].definitions };
        let mut all = Vec::new();
        while let Some(key) = self.next_key(&mut keys) {
            all.push(key);
        }
        all
    }

    #[inline(never)]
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
        if self.is_private(key) || self.is_absent(key) {
            return false;
        }
        !self.settings.skip_capitalized || !self.is_skipped_template(key, will_read)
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

    /// The key's name as a string. To point to where it is written, use its member's `key`.
    pub(crate) fn key_spelling(&self, key: Key) -> Span {
        self.tree.names.span(self.key_name(key))
    }

    #[inline(never)]
    pub(crate) fn key_text(&self, key: Key) -> &str {
        self.name_text(self.key_name(key))
    }

    pub(crate) fn key_texts(&self, keys: &[Key]) -> Vec<&str> {
        keys.iter().map(|&key| self.key_text(key)).collect()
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
    #[inline(never)]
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
