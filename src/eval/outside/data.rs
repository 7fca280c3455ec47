//! Data from the application becomes literals directly, so it is never read as GCL.

use crate::arena::Id;
use crate::eval::{Eval, Store};
use crate::source::Span;
use crate::stack;
use crate::syntax::{Expr, LiteralKind, Member, Node, Packed};
use crate::value::Value;

impl Store<'_> {
    /// Every node gets the span `origin`.
    pub(in crate::eval) fn add_data(&mut self, value: &Value, origin: Span) -> Eval<Id<Node>> {
        self.budget.allocate::<u8>(bytes_as_nodes(value)).map_err(|fault| fault.at(origin))?;
        Ok(self.add_nodes(value, origin))
    }

    fn add_nodes(&mut self, value: &Value, origin: Span) -> Id<Node> {
        let expr = stack::descend(|| match value {
            Value::Null => Expr::Null,
            Value::Bool(value) => Expr::Bool(*value),
            Value::Int(value) => Expr::Int(Packed(*value)),
            Value::Float(value) => Expr::Float(Packed(value.0)),
            Value::String(text) => Expr::String(self.sources.push(text)),
            Value::List(values) => {
                let mut elements = Vec::with_capacity(values.len());
                for value in values {
                    elements.push(self.add_nodes(value, origin));
                }
                Expr::List(self.tree.elements.extend_from_slice(&elements))
            }
            Value::Tuple(map) => {
                let mut members = Vec::with_capacity(map.len());
                for (key, value) in map {
                    let name = self.intern(key);
                    members.push(Member::plain(name, origin, Some(self.add_nodes(value, origin))));
                }
                Expr::Tuple(self.tree.add_literal(members, LiteralKind::Braces, origin))
            }
        });
        self.tree.add(expr, origin)
    }
}

/// About how much memory `value` takes once it is in the tree.
fn bytes_as_nodes(value: &Value) -> usize {
    let contents = stack::descend(|| match value {
        Value::String(text) => text.len(),
        Value::List(elements) => elements.iter().map(bytes_as_nodes).sum(),
        // A member also gets a definition, which is about as large.
        Value::Tuple(map) => {
            let entries = map.iter().map(|(key, value)| key.len() + bytes_as_nodes(value));
            entries.sum::<usize>() + (map.len() + 1) * 2 * size_of::<Member>()
        }
        _ => 0,
    });
    size_of::<Node>() + contents
}
