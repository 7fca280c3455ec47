//! What names mean. Scope is lexical, so a reference is resolved once and then remembered.

use super::shape::Definition;
use super::{Eval, Item, Key, Store, Tuple, Val, stdlib};
use crate::arena::{Id, Run};
use crate::source::Span;
use crate::syntax::{Literal, Name, Reference, Role};

/// The innermost frame, or `None` at the top of a file.
pub(super) type Scope = Option<Id<Frame>>;

#[derive(Clone, Copy)]
pub(crate) enum Frame {
    /// One layer of `tuple`. Its members' definitions start at `first`.
    Layer { parent: Scope, tuple: Id<Tuple>, literal: Id<Literal>, first: Id<Definition> },
    /// A comprehension's variable.
    Variable { parent: Scope, name: Name, value: Id<Item> },
}

impl Frame {
    pub(super) fn parent(self) -> Scope {
        let (Self::Layer { parent, .. } | Self::Variable { parent, .. }) = self;
        parent
    }
}

#[derive(Clone, Copy)]
pub(super) enum Binding {
    /// Something in the frame that is `hops` levels out.
    Local {
        hops: u32,
        what: Local,
    },
    Host(Item),
    Standard(Val),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Local {
    Member(u32),
    Variable,
    Base,
    /// `self`
    Whole,
}

/// What a binding leads to from one scope.
pub(super) enum Referent {
    Key(Key),
    Value(Item),
}

impl Store<'_> {
    #[inline]
    pub(super) fn lookup(&mut self, reference: Id<Reference>, scope: Scope, at: Span) -> Eval {
        let referent = self.referent(reference, scope, at)?;
        self.value_of(referent)
    }

    /// Looks up a name that is not in the tree, such as one in a `fmt` placeholder.
    pub(super) fn lookup_by_name(&mut self, name: Name, scope: Scope, at: Span) -> Eval {
        let binding = self
            .resolve(name, scope)
            .ok_or_else(|| self.unbound(name, scope, at, Role::Placeholder))?;
        let referent = self.follow(binding, scope, at)?;
        self.value_of(referent)
    }

    /// Whether `name` means something where no file declares it.
    #[cfg(feature = "cli")]
    pub(crate) fn is_global(&self, name: &str) -> bool {
        matches!(name, "self" | "base")
            || self.host_values.contains_key(name)
            || stdlib::named(name).is_some()
    }

    #[inline]
    pub(super) fn value_of(&mut self, referent: Referent) -> Eval {
        match referent {
            Referent::Key(key) => self.read(key),
            Referent::Value(item) => Ok(item),
        }
    }

    #[inline]
    pub(super) fn referent(
        &mut self,
        reference: Id<Reference>,
        scope: Scope,
        at: Span,
    ) -> Eval<Referent> {
        let binding = match self.bindings.get(reference) {
            Some(binding) => binding,
            None => self.bind(reference, scope, at)?,
        };
        self.follow(binding, scope, at)
    }

    fn bind(&mut self, reference: Id<Reference>, scope: Scope, at: Span) -> Eval<Binding> {
        let Reference(name) = self.tree.references[reference];
        let binding =
            self.resolve(name, scope).ok_or_else(|| self.unbound(name, scope, at, Role::Value))?;
        // Whether a layer has a `base` depends on where it stands in each composition.
        if self.name_text(name) != "base" {
            self.bindings.insert(reference, binding);
        }
        Ok(binding)
    }

    /// What `inherit` in the layer `scope` refers to.
    pub(super) fn inherited(
        &mut self,
        reference: Id<Reference>,
        scope: Scope,
        at: Span,
    ) -> Eval<Referent> {
        let outside = scope.and_then(|frame| self.frames[frame].parent());
        let Reference(name) = self.tree.references[reference];
        if self.bindings.get(reference).is_none() && self.resolve(name, outside).is_none() {
            return Err(self.unbound(name, scope, at, Role::Inherited));
        }
        self.referent(reference, outside, at)
    }

    pub(super) fn resolve(&mut self, name: Name, mut scope: Scope) -> Option<Binding> {
        let is_base = self.name_text(name) == "base";
        let (mut hops, mut nearest_tuple) = (0, None);
        while let Some(frame) = scope {
            self.budget.spent(1);
            let what = match self.frames[frame] {
                Frame::Variable { name: variable, .. } => {
                    (variable == name).then_some(Local::Variable)
                }
                Frame::Layer { tuple, literal, .. } => {
                    nearest_tuple.get_or_insert(hops);
                    let has_base = is_base && frame != self.tuples[tuple].layers.start();
                    let member =
                        self.declares(literal, name).map(|index| Local::Member(index as u32));
                    member.or(has_base.then_some(Local::Base))
                }
            };
            if let Some(what) = what {
                return Some(Binding::Local { hops, what });
            }
            (scope, hops) = (self.frames[frame].parent(), hops + 1);
        }
        let text = self.name_text(name);
        match self.host_values.get(text) {
            Some(&item) => Some(Binding::Host(item)),
            None if text == "self" => {
                nearest_tuple.map(|hops| Binding::Local { hops, what: Local::Whole })
            }
            None => stdlib::named(text).map(Binding::Standard),
        }
    }

    #[inline]
    pub(super) fn follow(
        &mut self,
        binding: Binding,
        mut scope: Scope,
        at: Span,
    ) -> Eval<Referent> {
        let (hops, what) = match binding {
            Binding::Local { hops, what } => (hops, what),
            Binding::Host(item) => return Ok(Referent::Value(item)),
            Binding::Standard(val) => return Ok(Referent::Value(val.at(at))),
        };
        self.budget.spent(hops as usize / 8);
        for _ in 0..hops {
            scope = scope.and_then(|frame| self.frames[frame].parent());
        }
        // A reference always stands in the same frames as when it was resolved.
        let Some(frame) = scope else { return Ok(Referent::Value(Val::Null.at(at))) };
        Ok(match (self.frames[frame], what) {
            (Frame::Variable { value, .. }, _) => Referent::Value(self.items[value]),
            (Frame::Layer { tuple, first, .. }, Local::Member(index)) => {
                let definition = self.shapes.definitions[first.plus(index as usize)].last;
                Referent::Key(Key { tuple, definition })
            }
            (Frame::Layer { tuple, first, .. }, Local::Base) => {
                Referent::Value(Val::Tuple(self.left_of(tuple, frame, first)?).at(at))
            }
            (Frame::Layer { tuple, .. }, _) => Referent::Value(Val::Tuple(tuple).at(at)),
        })
    }

    /// The layers of `tuple` before `layer`, as a view that shares its cells.
    pub(super) fn left_of(
        &mut self,
        tuple: Id<Tuple>,
        layer: Id<Frame>,
        first: Id<Definition>,
    ) -> Eval<Id<Tuple>> {
        let whole = self.tuples[tuple];
        let (layers, definitions) = (whole.layers.start(), whole.definitions.start());
        self.add_tuple(Tuple {
            layers: Run::new(layers, layer.index() - layers.index()),
            definitions: Run::new(definitions, first.index() - definitions.index()),
            validated: true,
            ..whole
        })
    }

    /// Whether `reference` is the built-in `self`.
    pub(super) fn is_self(&self, reference: Id<Reference>) -> bool {
        matches!(self.bindings.get(reference), Some(Binding::Local { what: Local::Whole, .. }))
    }
}
