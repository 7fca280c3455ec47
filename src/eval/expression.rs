//! Evaluates the tree.

use super::names::Scope;
use super::tuples::Layer;
use super::{Eval, Item, Store, Val};
use crate::arena::{Id, Run};
use crate::error::Fault;
use crate::source::Span;
use crate::syntax::{Arithmetic, Expr, Link, Node, Operation, Operator, Prefix};

/// A chain whose links are being applied.
pub(super) struct Chain {
    rest: Run<Link>,
    pub(super) scope: Scope,
    /// From the head to the end of the last link taken.
    pub(super) span: Span,
}

impl Store<'_> {
    #[inline]
    pub(crate) fn eval(&mut self, node: Id<Node>, scope: Scope) -> Eval {
        match self.constant(node) {
            Some(item) => Ok(item),
            None => self.eval_out_of_line(node, scope),
        }
    }

    /// One copy for all the callers of `eval`. A key has its own, which saves moving the result.
    #[inline(never)]
    fn eval_out_of_line(&mut self, node: Id<Node>, scope: Scope) -> Eval {
        self.eval_nested(node, scope)
    }

    /// The value of a scalar literal, which costs no step.
    #[inline(always)]
    pub(crate) fn constant(&self, node: Id<Node>) -> Option<Item> {
        let Node { expr, span } = &self.tree.nodes[node];
        let val = match *expr {
            Expr::Bool(value) => Val::Bool(value),
            Expr::Int(value) => Val::Int(value),
            Expr::Float(value) => Val::Float(value),
            Expr::String(text) => Val::String(text),
            _ => return None,
        };
        Some(val.at(*span))
    }

    #[inline(always)]
    pub(super) fn eval_nested(&mut self, node: Id<Node>, scope: Scope) -> Eval {
        self.nested(self.tree.nodes[node].span, |store| store.dispatch(node, scope))
    }

    #[inline]
    fn dispatch(&mut self, node: Id<Node>, scope: Scope) -> Eval {
        let Node { expr, span } = self.tree.nodes[node];
        match expr {
            Expr::Null => Ok(Val::Null.at(span)),
            Expr::Bool(value) => Ok(Val::Bool(value).at(span)),
            Expr::Int(value) => Ok(Val::Int(value).at(span)),
            Expr::Float(value) => Ok(Val::Float(value).at(span)),
            Expr::String(text) => Ok(Val::String(text).at(span)),
            Expr::Name(reference) => self.lookup(reference, scope, span),
            Expr::Inherit(reference) => {
                let referent = self.inherited(reference, scope, span)?;
                self.value_of(referent)
            }
            Expr::List(elements) => self.list(elements, scope, span),
            Expr::Tuple(literal) => self.instantiate(&[Layer::new(literal, scope)], span),

            Expr::Comprehension { body, clauses } => self.comprehension(body, clauses, scope, span),
            Expr::Computed(computed) => self.computed_keys(computed, scope, span),
            // The syntax error has been reported. A dotted key never gets here: `force` hands it
            // to `overrides`.
            Expr::Broken(_) | Expr::Dotted { .. } => Err(Fault::follow_on(span)),
            Expr::If { condition, then, otherwise } => {
                let condition = self.eval(condition, scope)?;
                self.eval(if self.is_true(condition.val) { then } else { otherwise }, scope)
            }
            Expr::Prefix(prefix, operand) => self.prefix(prefix, operand, scope, span),
            Expr::Chain { head, links } => self.chain(head, links, scope, span),
        }
    }

    #[inline(never)]
    fn prefix(&mut self, prefix: Prefix, operand: Id<Node>, scope: Scope, span: Span) -> Eval {
        let operand = self.eval(operand, scope)?;
        match prefix {
            Prefix::Not => Ok(Val::Bool(!self.is_true(operand.val)).at(span)),
            Prefix::Negate => {
                let result = self.negate(operand, span)?;
                Ok(self.derived(&[operand], result))
            }
            Prefix::Include => self.include(operand, span),
        }
    }

    pub(super) fn eval_all(&mut self, nodes: Run<Id<Node>>, scope: Scope) -> Eval<Vec<Item>> {
        self.budget.allocate::<Item>(nodes.len())?;
        let mut items = self.spare.items.take();
        items.reserve(nodes.len());
        for node in nodes.ids() {
            items.push(self.eval(self.tree.elements[node], scope)?);
        }
        Ok(items)
    }

    #[inline(never)]
    fn list(&mut self, elements: Run<Id<Node>>, scope: Scope, span: Span) -> Eval {
        // An element that makes a list of its own would put that list's items among these. Scalar
        // literals make none, so they need no vector in between.
        if self.tree.elements[elements].iter().all(|&node| self.constant(node).is_some()) {
            self.budget.allocate::<Item>(elements.len())?;
            let start = self.items.next_id();
            for id in elements.ids() {
                let item = self.eval(self.tree.elements[id], scope)?;
                self.items.push(item);
            }
            return Ok(Val::List(self.items.since(start)).at(span));
        }
        let items = self.eval_all(elements, scope)?;
        let list = self.items.extend_from_slice(&items);
        self.spare.items.give_back(items);
        Ok(Val::List(list).at(span))
    }

    pub(crate) fn chain(
        &mut self,
        head: Id<Node>,
        links: Run<Link>,
        scope: Scope,
        span: Span,
    ) -> Eval {
        let mut left = self.eval(head, scope)?;
        let mut chain = Chain { rest: links, scope, span };
        while let Some(id) = chain.rest.pop_first() {
            let link = self.tree.links[id];
            chain.span = span.to(link.span);
            self.budget.spend(1)?;
            left = match link.operation {
                Operation::Field(name) => {
                    self.followed.insert(id, ());
                    // `self.key` is like a plain name, and does not validate the tuple.
                    let is_key_of_self = id == links.start()
                        && matches!(self.tree.nodes[head].expr, Expr::Name(it) if self.is_self(it));
                    if !is_key_of_self && let Val::Tuple(tuple) = left.val {
                        self.validate(tuple)
                            .map_err(|fault| fault.related(link.span, "read here"))?;
                    }
                    self.field(left, name, link.span)?
                }
                Operation::Call(arguments) => self.call_with(left, arguments, &chain)?,
                Operation::Binary(operator, right) => {
                    self.binary(operator, left, right, &mut chain)?
                }
            };
        }
        Ok(left)
    }

    #[inline]
    fn binary(
        &mut self,
        operator: Operator,
        left: Item,
        right: Id<Node>,
        chain: &mut Chain,
    ) -> Eval {
        match (operator, left.val) {
            (Operator::And | Operator::Or, _) => {
                let is_decided = self.is_true(left.val) == (operator == Operator::Or);
                if is_decided { Ok(left) } else { self.eval(right, chain.scope) }
            }
            (Operator::Juxtapose, Val::Tuple(tuple)) => self.compose_run(tuple, right, chain),
            (Operator::Juxtapose, _) => {
                let argument = self.eval(right, chain.scope)?;
                self.call(left, &[argument], chain.scope, chain.span)
            }
            (Operator::Arithmetic(Arithmetic::Add), Val::String(_) | Val::List(_)) => {
                self.concatenate_run(left, right, chain)
            }
            (Operator::Arithmetic(operator), _) => {
                let right = self.eval(right, chain.scope)?;
                let result = self.arithmetic(operator, left, right, chain.span)?;
                Ok(self.derived(&[left, right], result))
            }
            (Operator::Compare(comparison), _) => {
                let right = self.eval(right, chain.scope)?;
                Ok(Val::Bool(self.compare(comparison, left, right, chain.span)?).at(chain.span))
            }
            (Operator::Union, _) => self.union_run(left, right, chain),
        }
    }

    /// The next link's operand, if the link is another `operator`. Taking a whole run at
    /// once keeps `a + b + c + …` and `A B C …` from copying what they have built so far.
    pub(super) fn continue_run(&self, operator: Operator, chain: &mut Chain) -> Option<Id<Node>> {
        let link = self.tree.links[chain.rest.first()?];
        let Operation::Binary(next, operand) = link.operation else { return None };
        if next != operator {
            return None;
        }
        chain.rest.pop_first();
        chain.span = chain.span.to(link.span);
        Some(operand)
    }
}
