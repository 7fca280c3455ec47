//! Walks a chain such as `a.b(c) { … } + d`: its operands, its `.key`s and the strings that it
//! passes to functions.

use super::Walker;
use crate::arena::{Id, Run};
use crate::eval::{Item, Referent};
use crate::ide::occurrence::{OccurrenceKind, ValueContext};
use crate::source::Span;
use crate::syntax::{
    Accessor, Expr, Link, Name, Node, Operation, Operator, Placeholder, Role, TemplatePart,
    next_template_part,
};

#[derive(Clone, Copy)]
struct ChainParts {
    head: Id<Node>,
    links: Run<Link>,
    span: Span,
}

/// Where `fmt` finds the names in its placeholders.
#[derive(Clone, Copy)]
enum PlaceholderSource {
    Scope,
    /// Its second argument. `None` if that fails.
    Argument(Option<Item>),
}

impl Walker<'_> {
    pub(super) fn visit_chain(
        &mut self,
        head: Id<Node>,
        links: Run<Link>,
        span: Span,
        context: &ValueContext,
    ) {
        let chain = ChainParts { head, links, span };
        self.visit_operand(head, chain, 0, context);
        // What the link before has led to, if it is a `.key`.
        let mut last_field = None;
        for (position, id) in links.ids().enumerate() {
            let link = self.tree().links[id];
            let previous = last_field.take();
            let callee = (position == 0).then_some(head);
            match link.operation {
                Operation::Field(_) if link.span.start() > self.focus.end() => {}
                Operation::Field(name) => {
                    let object = previous.and_then(|key| self.loaded.unchecked_value_of(key));
                    let object = object.or_else(|| self.value_after(position, chain, context));
                    last_field = self.visit_field(object, name, link.span, context);
                }
                Operation::Binary(operator, right) => {
                    self.visit_operand(right, chain, position + 1, context);
                    if operator == Operator::Juxtapose {
                        self.visit_string_arguments(callee, &[right], context);
                    }
                }
                Operation::Call(arguments) => {
                    let arguments = self.tree().elements[arguments].to_vec();
                    for &argument in &arguments {
                        self.visit(argument, &context.scope_only());
                    }
                    self.visit_string_arguments(callee, &arguments, context);
                }
            }
        }
    }

    /// The value of the chain, cut off after `links` links.
    fn value_after(
        &mut self,
        links: usize,
        chain: ChainParts,
        context: &ValueContext,
    ) -> Option<Item> {
        let links = Run::new(chain.links.start(), links);
        self.loaded.probe(|store| store.chain(chain.head, links, context.scope, chain.span))
    }

    /// `node` is the operand with which the first `links` links of the chain end.
    fn visit_operand(
        &mut self,
        node: Id<Node>,
        chain: ChainParts,
        links: usize,
        context: &ValueContext,
    ) {
        let Node { expr, span } = self.tree().nodes[node];
        if !self.is_in_focus(span) {
            return;
        }
        let mut value = context.value;
        // The braces of `T { a = 1 } Mixin == x` are no layer of the chain's value, but they are
        // one of `T { a = 1 } Mixin`.
        if let Expr::Tuple(literal) = expr
            && self.as_layer_of(value, literal).is_none()
        {
            let rest = self.tree().links[chain.links][links..].iter();
            let composed = rest
                .take_while(|it| matches!(it.operation, Operation::Binary(Operator::Juxtapose, _)))
                .count();
            value = self.value_after(links + composed, chain, context);
            value = value.or_else(|| self.value_after(links, chain, context));
        }
        self.visit(node, &ValueContext { value, ..context.clone() });
    }

    fn visit_field(
        &mut self,
        object: Option<Item>,
        name: Name,
        span: Span,
        context: &ValueContext,
    ) -> Option<Referent> {
        let owner = object.and_then(|object| object.val.as_tuple());
        let key = owner.and_then(|tuple| self.loaded.store.find(tuple, name));
        let referent = key.map(Referent::Key);
        self.record(span, OccurrenceKind::Field(owner), referent, context);
        referent
    }

    fn visit_string_arguments(
        &mut self,
        callee: Option<Id<Node>>,
        arguments: &[Id<Node>],
        context: &ValueContext,
    ) {
        let calls_fmt = callee.is_some_and(|callee| self.is_standard_fmt(callee, context));
        for (position, &argument) in arguments.iter().enumerate() {
            let Node { expr: Expr::String(text), span } = self.tree().nodes[argument] else {
                continue;
            };
            if calls_fmt && position == 0 && self.is_in_focus(span) {
                let source = match arguments.get(1) {
                    Some(&tuple) => PlaceholderSource::Argument(self.eval(tuple, context.scope)),
                    None => PlaceholderSource::Scope,
                };
                self.visit_template(span, source, &context.scope_only());
            } else if span.contains(text) {
                // It has no escapes, so its content stands in the source as it is.
                self.record(text, OccurrenceKind::StringArgument, None, context);
            }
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

    /// Reads the literal's source and not its value, in which escapes and indentation have moved
    /// the placeholders.
    fn visit_template(&mut self, literal: Span, source: PlaceholderSource, context: &ValueContext) {
        let text = self.loaded.store.sources.text(literal).to_owned();
        let mut offset = 0;
        while offset < text.len() {
            let Ok((piece, next)) = next_template_part(&text, offset) else {
                offset += 1;
                continue;
            };
            let is_unicode_escape = !text.starts_with('r') && text[..offset].ends_with("\\u");
            if let TemplatePart::Placeholder(placeholder) = piece
                && !is_unicode_escape
            {
                self.visit_placeholder(placeholder, literal, source, context);
            }
            offset = next;
        }
    }

    fn visit_placeholder(
        &mut self,
        placeholder: Placeholder,
        literal: Span,
        source: PlaceholderSource,
        context: &ValueContext,
    ) {
        let span = literal.part(placeholder.name);
        let name = self.name_at(span);
        let mut referent = match source {
            PlaceholderSource::Scope => self.visit_name(name, span, Role::Placeholder, context),
            PlaceholderSource::Argument(tuple) => self.visit_field(tuple, name, span, context),
        };
        for accessor in placeholder.accessors {
            let object = referent.and_then(|referent| self.loaded.unchecked_value_of(referent));
            referent = match accessor {
                Accessor::Key(range) => {
                    let span = literal.part(range);
                    let name = self.name_at(span);
                    self.visit_field(object, name, span, context)
                }
                Accessor::Index(index) => match (object, usize::try_from(index)) {
                    (Some(list), Ok(index)) => {
                        Some(Referent::Value(self.element_or_itself(list, index)))
                    }
                    _ => None,
                },
            };
        }
    }

    fn name_at(&mut self, span: Span) -> Name {
        let store = &mut self.loaded.store;
        store.tree.names.intern(span, &store.sources)
    }
}
