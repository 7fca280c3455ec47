//! Walks a chain such as `a.b(c) { … } + d`: its operands and its `.key`s.

use super::Walker;
use crate::arena::{Id, Run};
use crate::eval::{Item, Referent, Tuple};
use crate::ide::occurrence::{Declared, OccurrenceKind, ValueContext};
use crate::source::Span;
use crate::stack;
use crate::syntax::{Comparison, Expr, Link, Literal, Name, Node, Operation, Operator};

/// How many operands without a value are passed over, to find what braces are composed onto.
const MOST_SKIPPED: usize = 4;

#[derive(Clone, Copy)]
struct ChainParts {
    head: Id<Node>,
    links: Run<Link>,
    span: Span,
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
        self.visit_head(chain, context);
        // What is declared of the chain so far.
        let mut declared = self.declared(head, context.scope);
        // What the link before has led to, if it is a `.key`.
        let mut last_field = None;
        for (position, id) in links.ids().enumerate() {
            let link = self.tree().links[id];
            let operation = self.operation_of(link);
            if link.span.start() > self.focus.end() {
                break;
            }
            let previous = last_field.take();
            match operation {
                Operation::Field(name) => {
                    let object = previous.and_then(|key| self.loaded.unchecked_value_of(key));
                    let object = object.or_else(|| self.value_after(position, chain, context));
                    (last_field, declared) =
                        self.visit_field(object, &declared, name, link.span, context);
                    continue;
                }
                Operation::Binary(operator, right) => {
                    let inner = self.context_of_operand(operator, &declared, context);
                    self.visit_operand(right, chain, position + 1, &inner);
                    if operator == Operator::Juxtapose && position == 0 {
                        self.visit_template(head, &[right], context);
                    }
                }
                Operation::Call(arguments) => {
                    let arguments = self.tree().elements[arguments].to_vec();
                    for &argument in &arguments {
                        self.visit(argument, &context.scope_only());
                    }
                    if position == 0 {
                        self.visit_template(head, &arguments, context);
                    }
                }
            }
            declared = self.declared_after(&declared, operation);
        }
    }

    fn visit_head(&mut self, chain: ChainParts, context: &ValueContext) {
        match self.tree().links[chain.links].first().map(|link| link.operation) {
            Some(Operation::Binary(
                operator @ Operator::Compare(Comparison::Equal | Comparison::NotEqual),
                right,
            )) if self.is_in_focus(self.tree().nodes[chain.head].span) => {
                let other = self.declared(right, context.scope);
                let inner = self.context_of_operand(operator, &other, context);
                self.visit_operand(chain.head, chain, 0, &inner);
            }
            _ => self.visit_operand(chain.head, chain, 0, context),
        }
    }

    /// `other` is what is declared of the operator's other side.
    fn context_of_operand(
        &mut self,
        operator: Operator,
        other: &Declared,
        chain: &ValueContext,
    ) -> ValueContext {
        match operator {
            Operator::Compare(Comparison::Equal | Comparison::NotEqual) => {
                ValueContext { declared: other.clone(), ..chain.scope_only() }
            }
            Operator::Compare(Comparison::In | Comparison::NotIn) => {
                ValueContext { of_elements: Some(other.clone()), ..chain.scope_only() }
            }
            Operator::Juxtapose => {
                let mut context = chain.clone();
                let types = self.loaded.alternatives(&other.types).into_iter();
                context.declared.types.extend(types.filter(|it| it.val.as_tuple().is_some()));
                context
            }
            _ => chain.clone(),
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
        let mut context = context.clone();
        // The braces of `T { a = 1 } Mixin == x` are no layer of the chain's value, but they are
        // one of `T { a = 1 } Mixin`.
        if let Expr::Tuple(literal) = expr
            && self.as_layer_of(context.value, literal).is_none()
        {
            let rest = self.tree().links[chain.links][links..].iter();
            let composed = rest.take_while(|&&link| self.is_juxtaposed(link)).count();
            let value = self.value_after(links + composed, chain, &context);
            context.value = value.or_else(|| self.value_after(links, chain, &context));
        }
        let may_be_left_out = match expr {
            Expr::Tuple(_) => context.value.is_none(),
            _ => matches!(expr, Expr::If { .. }),
        };
        if may_be_left_out && let Some(below) = self.tuple_before(links, chain, &context) {
            self.visit_composed(node, below, &context);
        } else {
            self.visit(node, &context);
        }
    }

    /// What the operand that ends after `links` links is composed onto, as far as that has a value.
    fn tuple_before(
        &mut self,
        links: usize,
        chain: ChainParts,
        context: &ValueContext,
    ) -> Option<Id<Tuple>> {
        for before in (0..links).rev().take(MOST_SKIPPED) {
            if !self.is_juxtaposed(self.tree().links[chain.links][before]) {
                break;
            }
            if let Some(value) = self.value_after(before, chain, context) {
                return value.val.as_tuple();
            }
        }
        None
    }

    /// Visits each branch of `node` as composed onto `below`, whether or not it is taken.
    fn visit_composed(&mut self, node: Id<Node>, below: Id<Tuple>, context: &ValueContext) {
        let Node { expr, span } = self.tree().nodes[node];
        if !self.is_in_focus(span) {
            return;
        }
        if let Expr::If { condition, then, otherwise } = expr {
            self.visit(condition, &context.scope_only());
            for branch in [then, otherwise] {
                stack::descend(|| self.visit_composed(branch, below, context));
            }
            return;
        }
        let mut value = context.value;
        if self.last_braces(node).is_some_and(|braces| self.as_layer_of(value, braces).is_none()) {
            value = self.eval(node, context.scope).and_then(|own| {
                let own = own.val.as_tuple()?;
                self.loaded.probe(|store| store.compose(&[below, own], span))
            });
        }
        self.visit(node, &ValueContext { value, ..context.clone() });
    }

    /// The braces that `node` is, or ends in.
    fn last_braces(&self, mut node: Id<Node>) -> Option<Id<Literal>> {
        let tree = self.tree();
        if let Expr::Chain { links, .. } = tree.nodes[node].expr
            && let Operation::Binary(Operator::Juxtapose, last) =
                tree.links[links].last()?.operation
        {
            node = last;
        }
        if let Expr::Tuple(literal) = tree.nodes[node].expr { Some(literal) } else { None }
    }

    /// `outer` is what is declared of `object`. Returns the key, and what is declared of that.
    pub(super) fn visit_field(
        &mut self,
        object: Option<Item>,
        outer: &Declared,
        name: Name,
        span: Span,
        context: &ValueContext,
    ) -> (Option<Referent>, Declared) {
        let owner = object.and_then(|object| object.val.as_tuple());
        let key = owner.and_then(|tuple| self.loaded.store.find(tuple, name));
        let referent = key.map(Referent::Key);
        let of_field = ValueContext { declared: outer.clone(), ..context.scope_only() };
        self.record(span, OccurrenceKind::Field(owner), referent, &of_field);
        (referent, self.declared_of_key(object, outer, name))
    }

    /// `T (if a then { … } else {})` parses as a call, and composes all the same.
    fn operation_of(&self, link: Link) -> Operation {
        if let Operation::Call(arguments) = link.operation
            && let [only] = self.tree().elements[arguments]
            && matches!(self.tree().nodes[only].expr, Expr::Tuple(_) | Expr::If { .. })
        {
            return Operation::Binary(Operator::Juxtapose, only);
        }
        link.operation
    }

    fn is_juxtaposed(&self, link: Link) -> bool {
        matches!(self.operation_of(link), Operation::Binary(Operator::Juxtapose, _))
    }
}
