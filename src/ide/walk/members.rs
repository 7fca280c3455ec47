//! Walks a tuple literal: its keys, schemas, values and assertions.

use super::Walker;
use crate::arena::{Id, Run};
use crate::eval::{Item, Referent, Scope, Tuple, Val};
use crate::ide::occurrence::{Declared, OccurrenceKind, ValueContext};
use crate::source::Span;
use crate::syntax::{Expr, Literal, Member, Name, PathStep, Role, Selector, Step};

impl Walker<'_> {
    /// If `literal` is a layer of `value`: the scope of its members there, and that tuple.
    pub(super) fn as_layer_of(
        &self,
        value: Option<Item>,
        literal: Id<Literal>,
    ) -> Option<(Scope, Id<Tuple>)> {
        let tuple = value?.val.as_tuple()?;
        let layer = self.loaded.store.scope_in(tuple, literal)?;
        Some((Some(layer), tuple))
    }

    pub(super) fn visit_braces(&mut self, literal: Id<Literal>, outer: &ValueContext) {
        let layer = self.as_layer_of(outer.value, literal);
        let layer = layer.or_else(|| self.loaded.instantiate_alone(literal, outer.scope));
        let Some((scope, tuple)) = layer else { return };
        let Literal { members, assertions, span, .. } = self.tree().literals[literal];
        let value = Some(Val::Tuple(tuple).at(span));
        let context = ValueContext { scope, value, is_in_type: false, ..outer.clone() };
        self.braces.insert(literal, context.declared.clone());
        self.record(span, OccurrenceKind::Braces(tuple), None, &context);
        for id in members.ids() {
            if self.is_in_focus(self.tree().members[id].span(self.tree())) {
                self.visit_member(id, &context, outer.scope);
            }
        }
        for id in assertions.ids() {
            let assertion = self.tree().assertions[id];
            self.visit(assertion.condition, &context.scope_only());
            self.visit(assertion.message, &context.scope_only());
        }
    }

    /// `outside` is the scope around the member's braces.
    fn visit_member(&mut self, id: Id<Member>, braces: &ValueContext, outside: Scope) {
        let mut member = self.tree().members[id];
        let mut context = self.visit_key(member.name, member.key, id, braces);
        match member.value.map(|value| self.tree().nodes[value].expr) {
            Some(Expr::Inherit(_)) => {
                context.scope = outside;
                self.visit_name(member.name, member.key, Role::Inherited, &context);
                return;
            }
            Some(Expr::Dotted { steps, leaf }) => {
                context = self.visit_steps(id, steps, context);
                // A resolved name remembers how many frames out its key is. So the value needs
                // the same extra frame here that the evaluator gives it.
                let Some((scope, _)) = self.loaded.instantiate_alone(leaf, braces.scope) else {
                    return;
                };
                context.scope = scope;
                member = self.tree().members[self.tree().leaf(id)];
            }
            _ => {}
        }
        if let Some(type_expr) = member.type_expr {
            self.visit(type_expr, &ValueContext { is_in_type: true, ..context.scope_only() });
        }
        if let Some(value) = member.value {
            self.visit(value, &context);
        }
    }

    /// The `.b[0].c` of the dotted key `a.b[0].c`. Returns the context of its value.
    fn visit_steps(
        &mut self,
        member: Id<Member>,
        steps: Run<Step>,
        mut context: ValueContext,
    ) -> ValueContext {
        for id in steps.ids() {
            let Step { selector, span } = self.tree().steps[id];
            let is_last = id.plus(1) == steps.end();
            let member = if is_last { self.tree().leaf(member) } else { member };
            context = match selector {
                Selector::Key(name) => self.visit_key(name, span, member, &context),
                Selector::Index(index) => self.element_context(&context, index),
            };
        }
        context
    }

    /// `outer` is the context of the tuple that has the key. Returns that of the key's value.
    fn visit_key(
        &mut self,
        name: Name,
        span: Span,
        member: Id<Member>,
        outer: &ValueContext,
    ) -> ValueContext {
        let owner = outer.value.and_then(|value| value.val.as_tuple());
        let key = owner.and_then(|tuple| self.loaded.store.find(tuple, name));
        let referent = key.map(Referent::Key);
        let is_private = key.is_some_and(|key| self.loaded.store.is_private(key));
        let path = outer.declared.path_to(PathStep::Key(self.loaded.store.name_text(name).into()));
        let inner = ValueContext {
            value: referent.and_then(|referent| self.loaded.unchecked_value_of(referent)),
            declared: Declared {
                types: self.loaded.types_of_key(owner, &outer.declared.types, name),
                path: if is_private { None } else { path },
                key: Some((span, 0)),
            },
            of_elements: None,
            ..*outer
        };
        let value = self.tree().members[member].value.map(|value| self.tree().nodes[value].expr);
        let is_inherit = matches!(value, Some(Expr::Inherit(_)));
        let of_key = ValueContext { declared: outer.declared.clone(), ..inner.clone() };
        self.record(span, OccurrenceKind::Key { owner, member, is_inherit }, referent, &of_key);
        inner
    }
}
