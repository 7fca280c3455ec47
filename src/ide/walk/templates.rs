//! Walks the placeholders in the text that is given to `fmt`.

use super::Walker;
use crate::arena::Id;
use crate::eval::{Item, Referent};
use crate::ide::occurrence::{Declared, ValueContext};
use crate::ide::strings::placeholders_in;
use crate::source::Span;
use crate::syntax::{Accessor, Expr, Name, Node, Placeholder, Role};

/// Where `fmt` finds the names in its placeholders.
enum PlaceholderSource {
    Scope,
    /// Its second argument, whose value is `None` if that fails.
    Argument(Option<Item>, Declared),
}

impl Walker<'_> {
    /// Does nothing unless this is a call of `fmt` with a string literal.
    pub(super) fn visit_template(
        &mut self,
        callee: Id<Node>,
        arguments: &[Id<Node>],
        context: &ValueContext,
    ) {
        let Some(&text) = arguments.first() else { return };
        let Node { expr: Expr::String(_), span } = self.tree().nodes[text] else { return };
        if !self.is_in_focus(span) || !self.is_standard_fmt(callee, context) {
            return;
        }
        let scope = context.scope;
        let source = match arguments.get(1) {
            Some(&tuple) => {
                PlaceholderSource::Argument(self.eval(tuple, scope), self.declared(tuple, scope))
            }
            None => PlaceholderSource::Scope,
        };
        for placeholder in placeholders_in(self.loaded.store.sources.text(span)) {
            self.visit_placeholder(placeholder, span, &source, &context.scope_only());
        }
    }

    fn is_standard_fmt(&self, node: Id<Node>, context: &ValueContext) -> bool {
        let Node { expr: Expr::Name(reference), span } = self.tree().nodes[node] else {
            return false;
        };
        let store = &self.loaded.store;
        store.sources.text(span) == "fmt"
            && store.declaration_of(store.tree.references[reference].0, context.scope).is_none()
    }

    fn visit_placeholder(
        &mut self,
        placeholder: Placeholder,
        literal: Span,
        source: &PlaceholderSource,
        context: &ValueContext,
    ) {
        let span = literal.part(placeholder.name);
        let name = self.name_at(span);
        let (mut referent, mut declared) = match source {
            PlaceholderSource::Scope => (
                self.visit_name(name, span, Role::Placeholder, context),
                self.declared_of_name(name, context.scope),
            ),
            PlaceholderSource::Argument(tuple, declared) => {
                self.visit_field(*tuple, declared, name, span, context)
            }
        };
        for accessor in placeholder.accessors {
            let object = referent.and_then(|referent| self.loaded.unchecked_value_of(referent));
            (referent, declared) = match accessor {
                Accessor::Key(range) => {
                    let span = literal.part(range);
                    let name = self.name_at(span);
                    self.visit_field(object, &declared, name, span, context)
                }
                Accessor::Index(index) => {
                    let index = usize::try_from(index).unwrap_or(0);
                    let element = object.and_then(|list| self.element(list, index));
                    (element.map(Referent::Value), self.declared_of_element(&declared, index))
                }
            };
        }
    }

    fn name_at(&mut self, span: Span) -> Name {
        let store = &mut self.loaded.store;
        store.tree.names.intern(span, &store.sources)
    }
}
