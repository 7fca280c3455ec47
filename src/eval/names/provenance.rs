//! Retraces where a key's value came from, after the fact, so that evaluation need not record it.

use super::{Referent, Scope};
use crate::arena::{Id, Run};
use crate::error::{Fault, code};
use crate::eval::{Item, Key, Store};
use crate::syntax::{Expr, Node, Operation};

/// How many references between a key and its value are shown.
const MOST_REFERENCES: usize = 3;

impl Store<'_> {
    /// For a fault in `item`, shows how the key came by it, if it is written elsewhere.
    #[cold]
    pub(crate) fn with_references(&mut self, mut fault: Fault, mut key: Key, item: Item) -> Fault {
        if !fault.span.is_some_and(|span| item.origin.contains(span)) {
            return fault;
        }
        for _ in 0..MOST_REFERENCES {
            let member = self.key_member(key);
            let whole = member.span(&self.tree);
            if whole.contains(item.origin)
                || item.origin.contains(whole)
                || self.sources.supplier(whole).is_some()
            {
                break;
            }
            let reference = member.value.map_or(whole, |value| self.tree.nodes[value].span);
            fault = fault
                .related(reference, format!("{} gets the value here", code(self.key_text(key))));
            let Some(next) = self.refers_to(key) else { break };
            key = next;
        }
        fault
    }

    /// The key that `key` merely refers to, as in `a = b`, `a = t.b` or `inherit a`.
    fn refers_to(&mut self, key: Key) -> Option<Key> {
        let (mut node, scope) = self.winning_expression(key)?;
        loop {
            let Node { expr, span } = self.tree.nodes[node];
            let referent = match expr {
                Expr::Name(reference) => self.referent(reference, scope, span),
                Expr::Inherit(reference) => self.inherited(reference, scope, span),
                Expr::If { condition, then, otherwise } => {
                    let condition = self.replay(condition, scope)?;
                    node = if self.is_true(condition.val) { then } else { otherwise };
                    continue;
                }
                Expr::Chain { head, links } if self.only_reads(node) => {
                    let last = self.tree.links[links.ids().next_back()?];
                    let Operation::Field(name) = last.operation else { return None };
                    let all_but_last = Run::new(links.start(), links.len() - 1);
                    let object = self.chain(head, all_but_last, scope, span).ok()?;
                    self.field_key(object, name, span).map(Referent::Key)
                }
                _ => return None,
            };
            return referent.ok()?.as_key();
        }
    }

    /// Evaluates `node` again, unless that could call a function again.
    fn replay(&mut self, node: Id<Node>, scope: Scope) -> Option<Item> {
        if self.only_reads(node) { self.eval(node, scope).ok() } else { None }
    }

    /// Whether `node` is a name and its fields, so that evaluating it again calls nothing.
    pub(in crate::eval) fn only_reads(&self, node: Id<Node>) -> bool {
        match self.tree.nodes[node].expr {
            Expr::Name(_) => true,
            Expr::Chain { head, links } => {
                matches!(self.tree.nodes[head].expr, Expr::Name(_))
                    && self.tree.links[links]
                        .iter()
                        .all(|it| matches!(it.operation, Operation::Field(_)))
            }
            _ => false,
        }
    }

    /// Whether `node` is a name that has been evaluated, or a string that `fmt` has been given.
    pub(crate) fn has_looked_up_names_of(&self, node: Id<Node>) -> bool {
        let Node { expr, span } = self.tree.nodes[node];
        match expr {
            Expr::Name(reference) => self.bindings.of_reference.get(reference).is_some(),
            Expr::String(_) => self.was_template(span),
            _ => false,
        }
    }

    /// The expression that gives the key its value, and the scope that it is evaluated in.
    pub(crate) fn winning_expression(&self, key: Key) -> Option<(Id<Node>, Scope)> {
        let node = self.key_member(key).value?;
        Some((node, self.scope_of(key.tuple, self.definition(key).valued?)))
    }
}
