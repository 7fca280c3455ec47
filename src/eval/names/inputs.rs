//! The values that one expression reads, for `gcl explain` and for a failed assertion.

use super::Scope;
use crate::arena::Id;
use crate::collections::LeanMap;
use crate::eval::{Eval, Key, Store, Val};
use crate::source::Span;
use crate::spelling::leading_word;
use crate::syntax::{Expr, Node, Role, Use, for_each_use};

impl Store<'_> {
    /// The [inputs](Self::inputs) of the expression that gives the key its value.
    pub(crate) fn inputs_of_key(&mut self, key: Key) -> Vec<(String, Eval)> {
        let Some((node, scope)) = self.winning_expression(key) else { return Vec::new() };
        let Node { expr: Expr::Inherit(_), span } = self.tree.nodes[node] else {
            return self.inputs(node, scope);
        };
        let outer = self.lookup_by_name(self.key_name(key), self.parent(scope), span);
        vec![(self.key_text(key).into(), outer)]
    }

    /// The names, with their `.key`s, that `node` takes from outside itself, each once.
    pub(crate) fn inputs(&mut self, node: Id<Node>, scope: Scope) -> Vec<(String, Eval)> {
        let mut names: Vec<(String, Span)> = Vec::new();
        for_each_use(&self.tree, &self.sources, node, &mut |found| {
            if let Use::Name(name) = found
                && name.declaration.is_none()
                && name.role != Role::Type
            {
                names.push((name.text.into(), name.span));
            }
        });
        let mut inputs = LeanMap::new();
        for (name, span) in names {
            let path = format!("{name}{}", self.fields_after(span));
            if !inputs.contains_key(&path) {
                let value = self.read_path(&name, &path[name.len()..], scope, span);
                inputs.insert(path, value);
            }
        }
        let mut inputs = inputs.into_entries();
        inputs.retain(|(_, value)| {
            !value.as_ref().is_ok_and(|it| matches!(it.val, Val::Function(_) | Val::Type(_)))
        });
        inputs
    }

    /// `.b.c`, for the `a` of `a.b.c`.
    fn fields_after(&self, name: Span) -> &str {
        let (_, line) = self.sources.line_beside(name);
        let mut rest = line;
        while let Some(after_dot) = rest.strip_prefix('.') {
            let word = leading_word(after_dot);
            if word.is_empty() {
                break;
            }
            rest = &after_dot[word.len()..];
        }
        &line[..line.len() - rest.len()]
    }

    fn read_path(&mut self, name: &str, fields: &str, scope: Scope, at: Span) -> Eval {
        let name = self.intern(name);
        let mut item = self.lookup_by_name(name, scope, at)?;
        for field in fields.split('.').skip(1) {
            let field = self.intern(field);
            item = self.field(item, field, at)?;
        }
        Ok(item)
    }
}
