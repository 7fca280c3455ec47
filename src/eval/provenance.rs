//! Retraces where a key's value came from, after the fact, so that evaluation need not record it.

use super::scope::{Referent, Scope};
use super::{Key, Store};
use crate::arena::{Id, Run};
use crate::syntax::{Expr, Node, Operation};

impl Store<'_> {
    /// The key that `key` merely refers to, as in `a = b`, `a = t.b` or `inherit a`.
    pub(crate) fn refers_to(&mut self, key: Key) -> Option<Key> {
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
                    let object = self
                        .chain(head, Run::new(links.start(), links.len() - 1), scope, span)
                        .ok()?;
                    self.field_key(object, name, span).map(Referent::Key)
                }
                _ => return None,
            };
            return match referent {
                Ok(Referent::Key(next)) => Some(next),
                _ => None,
            };
        }
    }

    fn replay(&mut self, node: Id<Node>, scope: Scope) -> Option<super::Item> {
        self.only_reads(node).then(|| self.eval(node, scope).ok())?
    }

    /// Whether `node` is a name and its fields, so that evaluating it again calls nothing.
    fn only_reads(&self, node: Id<Node>) -> bool {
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

    pub(super) fn winning_expression(&self, key: Key) -> Option<(Id<Node>, Scope)> {
        Some((self.key_member(key).value?, self.scope_of(key.tuple, self.definition(key).valued?)))
    }
}
