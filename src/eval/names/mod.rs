//! The values of names. `syntax` says which declaration a name means; this finds it among the
//! frames of one evaluation. Scope is lexical, so a reference is resolved once and remembered.

mod cycle;
mod editor;
mod habits;
mod help;
mod inputs;
mod keys;
mod left_open;
mod peek;
mod provenance;

pub(super) use help::PendingHelp;
pub(crate) use help::{NameContext, ROUNDING_HELP};
pub(crate) use keys::joined_help;
pub(crate) use peek::{DeclaredType, Peek};

use super::tuples::LayerFrame;
use super::{Eval, Item, Key, Store, Val, stdlib};
use crate::arena::{Arena, Id, Table};
use crate::error::Fault;
use crate::source::Span;
use crate::syntax::{Clause, Declaration, Enclosure, Name, Reference, Role};

/// The innermost frame, or `None` at the top of a file.
pub(crate) type Scope = Option<Frame>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Frame {
    Layer(Id<LayerFrame>),
    Variable(Id<VariableFrame>),
}

/// The variable of a `for`, in one iteration.
#[derive(Clone, Copy)]
pub(crate) struct VariableFrame {
    pub(super) parent: Scope,
    pub(super) clause: Id<Clause>,
    pub(super) value: Id<Item>,
}

#[derive(Default)]
pub(super) struct Bindings {
    of_reference: Table<Reference, Binding>,
    variables: Arena<VariableFrame>,
}

/// What a name was resolved to. It holds in every evaluation of that name's expression.
#[derive(Clone, Copy)]
enum Binding {
    /// Something in the frame that is `hops` levels out.
    Local {
        hops: u32,
        what: Local,
    },
    Host(Item),
    Standard(Val),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Local {
    /// By its position in its literal.
    Member(u32),
    Variable,
    Base,
    Itself,
}

/// What a name leads to in one scope: a key that may not have been evaluated yet, or a value.
#[derive(Clone, Copy)]
pub(crate) enum Referent {
    Key(Key),
    Value(Item),
}

impl Referent {
    pub(crate) fn as_key(self) -> Option<Key> {
        match self {
            Self::Key(key) => Some(key),
            Self::Value(_) => None,
        }
    }
}

impl Store<'_> {
    /// Adds a frame. It overwrites `free`, if that is a frame which nothing needs any more.
    pub(super) fn add_variable(&mut self, frame: VariableFrame, free: Scope) -> Eval<Scope> {
        if let Some(Frame::Variable(id)) = free {
            self.bindings.variables[id] = frame;
            return Ok(free);
        }
        self.budget.allocate::<VariableFrame>(1)?;
        Ok(Some(Frame::Variable(self.bindings.variables.push(frame))))
    }

    #[inline]
    pub(crate) fn parent(&self, scope: Scope) -> Scope {
        match scope? {
            Frame::Layer(layer) => self.layer(layer).parent,
            Frame::Variable(variable) => self.bindings.variables[variable].parent,
        }
    }

    /// From the innermost.
    fn frames(&self, scope: Scope) -> impl Iterator<Item = Frame> {
        std::iter::successors(scope, |&frame| self.parent(Some(frame)))
    }

    fn enclosures(&self, scope: Scope) -> impl Iterator<Item = Enclosure> {
        self.frames(scope).map(|frame| match frame {
            Frame::Layer(layer) => Enclosure::Tuple {
                literal: self.layer(layer).literal,
                has_base: self.has_base(layer),
            },
            Frame::Variable(variable) => {
                Enclosure::Variable(self.bindings.variables[variable].clause)
            }
        })
    }

    #[inline]
    pub(super) fn lookup(&mut self, reference: Id<Reference>, scope: Scope, at: Span) -> Eval {
        let referent = self.referent(reference, scope, at)?;
        self.value_of(referent)
    }

    /// Looks up a name that is not in the tree, such as one in a `fmt` placeholder.
    pub(crate) fn lookup_by_name(&mut self, name: Name, scope: Scope, at: Span) -> Eval {
        let binding = self
            .resolve(name, scope)
            .ok_or_else(|| self.unbound(name, scope, at, Role::Placeholder))?;
        let referent = self.follow(binding, scope, at)?;
        self.value_of(referent)
    }

    /// Whether `name` means something where no file declares it.
    pub(crate) fn is_global(&self, name: &str) -> bool {
        self.is_host_name(name) || stdlib::named(name).is_some()
    }

    pub(crate) fn is_host_name(&self, name: &str) -> bool {
        self.host_value(name).is_some() || self.is_declared_host_name(name)
    }

    pub(crate) fn is_declared_host_name(&self, name: &str) -> bool {
        self.settings.declared_host_names.iter().any(|it| it == name)
    }

    #[inline(never)]
    pub(crate) fn is_function(&self, name: &str) -> bool {
        let val = self.host_value(name).map(|it| it.val).or_else(|| stdlib::named(name));
        matches!(val, Some(Val::Function(_) | Val::Type(_)))
    }

    #[inline]
    pub(crate) fn value_of(&mut self, referent: Referent) -> Eval {
        match referent {
            Referent::Key(key) => self.read(key),
            Referent::Value(item) => Ok(item),
        }
    }

    #[inline(always)]
    fn referent(&mut self, reference: Id<Reference>, scope: Scope, at: Span) -> Eval<Referent> {
        let binding = match self.bindings.of_reference.get(reference) {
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
            self.bindings.of_reference.insert(reference, binding);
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
        let outside = self.parent(scope);
        let Reference(name) = self.tree.references[reference];
        if self.bindings.of_reference.get(reference).is_none()
            && self.resolve(name, outside).is_none()
        {
            return Err(self.unbound(name, scope, at, Role::Inherited));
        }
        self.referent(reference, outside, at)
    }

    fn resolve(&mut self, name: Name, scope: Scope) -> Option<Binding> {
        // Most names are keys of the innermost tuple, and `fmt` resolves its own at each call.
        if let Some(Frame::Layer(layer)) = scope
            && let Some(position) = self.tree.position_of(self.layer(layer).literal, name)
        {
            self.budget.record_steps(1);
            return Some(Binding::Local { hops: 0, what: Local::Member(position as u32) });
        }
        self.resolve_in_all_frames(name, scope)
    }

    fn resolve_in_all_frames(&mut self, name: Name, scope: Scope) -> Option<Binding> {
        let text = self.name_text(name);
        let mut visited = 0;
        let enclosures = self.enclosures(scope).inspect(|_| visited += 1);
        let local = |hops: usize, what| Some(Binding::Local { hops: hops as u32, what });
        let host = || self.host_value(text).map(Binding::Host);
        let binding = match self.tree.resolve(Some(name), text, enclosures) {
            Some((hops, Declaration::Member(literal, member))) => {
                let first = self.tree.literals[literal].members.start();
                local(hops, Local::Member((member.index() - first.index()) as u32))
            }
            Some((hops, Declaration::Variable(_))) => local(hops, Local::Variable),
            Some((hops, Declaration::Base(_))) => local(hops, Local::Base),
            Some((hops, Declaration::Itself(_))) => host().or(local(hops, Local::Itself)),
            None if self.is_declared_host_name(text) => None,
            None => host().or_else(|| stdlib::named(text).map(Binding::Standard)),
        };
        self.budget.record_steps(visited);
        binding
    }

    #[inline(always)]
    fn follow(&mut self, binding: Binding, mut scope: Scope, at: Span) -> Eval<Referent> {
        let (hops, what) = match binding {
            Binding::Local { hops, what } => (hops, what),
            Binding::Host(item) => return Ok(Referent::Value(item)),
            Binding::Standard(val) => return Ok(Referent::Value(val.at(at))),
        };
        self.budget.record_steps(hops as usize / 8);
        for _ in 0..hops {
            scope = self.parent(scope);
        }
        Ok(match (scope, what) {
            (Some(Frame::Layer(layer)), Local::Member(position)) => {
                Referent::Key(self.key_in(layer, position as usize))
            }
            (Some(Frame::Variable(variable)), Local::Variable) => {
                Referent::Value(self.items[self.bindings.variables[variable].value])
            }
            (Some(Frame::Layer(layer)), Local::Base) => {
                Referent::Value(Val::Tuple(self.base_of(layer)?).at(at))
            }
            (Some(Frame::Layer(layer)), Local::Itself) => {
                Referent::Value(Val::Tuple(self.layer(layer).tuple).at(at))
            }
            _ => return Err(out_of_scope(at)),
        })
    }

    pub(super) fn is_standard(&self, reference: Id<Reference>) -> bool {
        matches!(self.bindings.of_reference.get(reference), Some(Binding::Standard(_)))
    }

    /// Whether `reference` is the built-in `self`.
    pub(super) fn is_self(&self, reference: Id<Reference>) -> bool {
        let binding = self.bindings.of_reference.get(reference);
        matches!(binding, Some(Binding::Local { what: Local::Itself, .. }))
    }
}

/// It cannot happen, since a name is always evaluated in frames like those it was resolved in.
#[cold]
fn out_of_scope(at: Span) -> Fault {
    Fault::eval(at, "this name was evaluated outside its scope, which is a bug in gcl_serde")
}
