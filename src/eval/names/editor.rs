//! Scopes for the editor, which walks the text and evaluates what it finds there.

use super::{Frame, Referent, Scope, VariableFrame};
use crate::arena::{Id, Run};
use crate::eval::tuples::Layer;
use crate::eval::{Eval, Item, Store, Tuple, Val, stdlib};
use crate::source::Span;
use crate::syntax::{Clause, Declaration, Literal, Name};

impl Store<'_> {
    /// The scope of the members of `literal`, if it is a layer of `tuple`.
    pub(crate) fn scope_in(&self, tuple: Id<Tuple>, literal: Id<Literal>) -> Scope {
        self.layers(tuple).find(|&layer| self.layer(layer).literal == literal).map(Frame::Layer)
    }

    /// The scope of the members of `literal`, which is `scope` or lies around it.
    pub(crate) fn scope_of_enclosing(&self, literal: Id<Literal>, scope: Scope) -> Scope {
        let mut frames = self.frames(scope);
        frames.find(|&it| matches!(it, Frame::Layer(layer) if self.layer(layer).literal == literal))
    }

    /// The tuple whose members have this scope.
    pub(crate) fn tuple_of(&self, scope: Scope) -> Option<Id<Tuple>> {
        let Frame::Layer(layer) = scope? else { return None };
        Some(self.layer(layer).tuple)
    }

    /// Makes a tuple of `literal` alone. Returns the scope of its members, and the tuple.
    pub(crate) fn instantiate_alone(
        &mut self,
        literal: Id<Literal>,
        scope: Scope,
    ) -> Eval<Option<(Scope, Id<Tuple>)>> {
        let span = self.tree.literals[literal].span;
        let item = self.instantiate(&[Layer::new(literal, scope)], span)?;
        Ok(item.val.as_tuple().map(|tuple| (self.scope_in(tuple, literal), tuple)))
    }

    /// The first value that the `for` goes through.
    pub(crate) fn first_element(
        &mut self,
        clause: Id<Clause>,
        scope: Scope,
    ) -> Eval<Option<Id<Item>>> {
        let source = self.eval(self.tree.clauses[clause].source, scope)?;
        Ok(self.elements(source)?.first())
    }

    /// The scope in which the variable of the `for` has `value`, or else is `null`.
    pub(crate) fn scope_of_iteration(
        &mut self,
        clause: Id<Clause>,
        parent: Scope,
        value: Option<Id<Item>>,
    ) -> Eval<Scope> {
        let null = Val::Null.at(self.tree.clauses[clause].place);
        let value = value.unwrap_or_else(|| self.items.push(null));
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

    /// From the innermost. A name that an inner one hides is listed again.
    pub(crate) fn names_in(&self, scope: Scope) -> Vec<Name> {
        self.tree.visible_names(&mut self.enclosures(scope))
    }

    /// The keys that the innermost braces have in full, and not as the start of a dotted key.
    pub(crate) fn written_in(&self, scope: Scope) -> impl Iterator<Item = Name> {
        let members = match scope {
            Some(Frame::Layer(layer)) => self.tree.literals[self.layer(layer).literal].members,
            _ => Run::EMPTY,
        };
        self.tree.members[members].iter().filter(|it| !it.is_dotted).map(|it| it.name)
    }

    /// What no file declares: the application's names, and then the standard ones.
    pub(crate) fn global_names(&self) -> Vec<&str> {
        let mut names = self.host_names();
        names.append(&mut stdlib::standard_names());
        names
    }
}
