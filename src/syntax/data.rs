//! Data from the application becomes literals directly, so it is never read as GCL.

use super::{Expr, Member, Node, Packed, Tree};
use crate::arena::Id;
use crate::source::{Sources, Span};
use crate::stack;
use crate::value::Value;

impl Tree {
    /// Every node gets the span `origin`.
    pub(crate) fn add_data(
        &mut self,
        value: &Value,
        origin: Span,
        sources: &mut Sources<'_>,
    ) -> Id<Node> {
        let expr = stack::descend(|| match value {
            Value::Null => Expr::Null,
            Value::Bool(value) => Expr::Bool(*value),
            Value::Int(value) => Expr::Int(Packed(*value)),
            Value::Float(value) => Expr::Float(Packed(value.0)),
            Value::String(text) => Expr::String(sources.push(text)),
            Value::List(values) => {
                let elements: Vec<_> =
                    values.iter().map(|it| self.add_data(it, origin, sources)).collect();
                Expr::List(self.elements.extend(elements))
            }
            Value::Tuple(map) => {
                let member = |(key, value): (&String, _)| {
                    let name = self.names.intern(sources.push(key), sources);
                    Member::plain(name, origin, Some(self.add_data(value, origin, sources)))
                };
                let members: Vec<_> = map.iter().map(member).collect();
                Expr::Tuple(self.add_literal(members, origin))
            }
        });
        self.add(expr, origin)
    }
}
