//! Scopes for a tool that walks the text, and evaluates what it finds there.

use super::{Frame, Referent, Scope, VariableFrame};
use crate::arena::Id;
use crate::eval::tuples::Layer;
use crate::eval::{Eval, Store, Tuple, Val, stdlib};
use crate::source::Span;
use crate::syntax::{Clause, Declaration, Literal, Name};

impl Store<'_> {
    /// The scope of the members of `literal`, if it is a layer of `tuple`.
    pub(crate) fn scope_in(&self, tuple: Id<Tuple>, literal: Id<Literal>) -> Scope {
        self.layers(tuple).find(|&it| self.layer(it).literal == literal).map(Frame::Layer)
    }

    /// Likewise, with nothing composed onto it, and that tuple.
    pub(crate) fn scope_alone(
        &mut self,
        literal: Id<Literal>,
        scope: Scope,
    ) -> Option<(Scope, Id<Tuple>)> {
        let span = self.tree.literals[literal].span;
        let tuple = self.instantiate(&[Layer { literal, scope }], span).ok()?.val.as_tuple()?;
        Some((self.scope_in(tuple, literal), tuple))
    }

    /// The scope of a comprehension's first turn. If it has none, the variable is `null`.
    pub(crate) fn first_turn(&mut self, clause: Id<Clause>, parent: Scope) -> Eval<Scope> {
        let Clause { source, place, .. } = self.tree.clauses[clause];
        let first = self
            .eval(source, parent)
            .and_then(|it| self.elements(it))
            .ok()
            .and_then(|it| it.first());
        let value = first.unwrap_or_else(|| self.items.push(Val::Null.at(place)));
        self.budget.renew();
        self.add_variable(VariableFrame { parent, clause, value }, None)
    }

    pub(crate) fn declaration_of(&self, name: Name, scope: Scope) -> Option<Declaration> {
        let found = self.tree.resolve(Some(name), self.name_text(name), self.enclosures(scope));
        found.map(|(_, declaration)| declaration)
    }

    /// What a name leads to, without reading it.
    pub(crate) fn referent_of(&mut self, name: Name, scope: Scope, at: Span) -> Option<Referent> {
        let binding = self.resolve(name, scope)?;
        self.follow(binding, scope, at).ok()
    }

    /// From the innermost. One that is hidden comes again.
    pub(crate) fn names_in(&self, scope: Scope) -> Vec<Name> {
        self.tree.visible(self.enclosures(scope)).map(|(name, _)| name).collect()
    }

    /// The keys that the innermost braces have in full, and not as the start of a dotted key.
    pub(crate) fn written_in(&self, scope: Scope) -> impl Iterator<Item = Name> {
        let members = match scope {
            Some(Frame::Layer(layer)) => self.tree.literals[self.layer(layer).literal].members,
            _ => crate::arena::Run::EMPTY,
        };
        self.tree.members[members].iter().filter(|it| !it.is_dotted).map(|it| it.name)
    }

    /// What no file declares: the application's names, and then the standard ones.
    pub(crate) fn global_names(&self) -> impl Iterator<Item = &str> {
        let own = self.settings.unknown_names.iter().map(String::as_str).chain(self.host_names());
        own.chain(stdlib::function_names())
            .chain(crate::eval::schemas::TYPES.iter().map(|(name, _)| *name))
    }
}
