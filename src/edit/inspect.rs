//! Asks a loaded draft for its data as no type has seen it, and where that comes from.

use std::collections::HashSet;

use super::trial::Trial;
use crate::de::Subject;
use crate::eval::{Eval, Item, Store, Val};
use crate::source::{SourceKind, Sources};
use crate::syntax::{Expr, Lexer, Node, Packed, PathStep};
use crate::{Map, Result, Value, stack};

impl Trial {
    /// The data at `path`, without the keys that fail. No assertion is checked, since the file may
    /// be half way through a change. Fails only at a limit.
    pub(super) fn raw(&mut self, path: &[PathStep]) -> Result<Option<Value>> {
        let Some(item) = self.item_at(path) else { return Ok(None) };
        match raw(&mut self.load.store, item, path.len()) {
            Ok(value) => Ok(Some(value)),
            Err(fault) => Err(self.load.error_at(fault.at(item.origin), &PathStep::join(path))),
        }
    }

    /// Whether the value at `path` may change with another, since it is not written out.
    pub(super) fn may_be_derived(&mut self, path: &[PathStep]) -> bool {
        match self.subject(path) {
            Some(Subject::Key(key)) => {
                let store = &self.load.store;
                let node = store.winning_expression(key).map(|(node, _)| &store.tree.nodes[node]);
                !node.is_some_and(|node| {
                    matches!(node.expr, Expr::List(_)) || literal(node, &store.sources).is_some()
                })
            }
            Some(Subject::Item(element)) => {
                let Some((_, list)) = path.split_last() else { return false };
                let is_in_list =
                    self.item_at(list).is_some_and(|it| it.origin.contains(element.origin));
                let code = self.load.store.sources.text(element.origin);
                let is_one_token = Lexer::new(code, 0).nth(1).is_none();
                !is_in_list || (element.val.is_scalar() && !is_one_token)
            }
            None => false,
        }
    }

    /// Whether the key at `path` gets its value from the draft itself.
    pub(super) fn has_last_word(&mut self, path: &[PathStep]) -> bool {
        let Some(Subject::Key(key)) = self.subject(path) else { return false };
        let store = &self.load.store;
        match store.sources.source_of(store.key_member(key).key).map(|it| &it.origin) {
            Some(SourceKind::File(file)) => Some(&**file) == self.draft.name(),
            Some(SourceKind::Unnamed) => true,
            _ => false,
        }
    }

    /// Whether the last key of `path` is the value of an expression, as in `{ [name] = … }`.
    pub(super) fn has_computed_key(&mut self, path: &[PathStep]) -> bool {
        let Some(Subject::Key(key)) = self.subject(path) else { return false };
        let store = &self.load.store;
        store.key_members(key).all(|member| {
            let written = store.tree.members[member].key;
            store.sources.supplier(written).is_none()
                && !store.sources.text(written).contains(store.key_text(key))
        })
    }

    /// The scalars and the names that the draft spells.
    pub(super) fn own_literals(&self) -> Result<Vec<Value>> {
        let view = self.view()?;
        let tree = &view.tree;
        let nodes = tree.nodes[tree.nodes.all()].iter();
        let mut literals: Vec<Value> = nodes.filter_map(|it| literal(it, &view.sources)).collect();
        for member in &tree.members[tree.members.all()] {
            literals.push(view.sources.text(tree.names.span(member.name)).into());
        }
        Ok(literals)
    }

    /// The scalars that are spelt in any file that has been read as GCL or JSON.
    pub(super) fn literals_in_files(&self) -> HashSet<Value> {
        let Store { tree, sources, .. } = &self.load.store;
        let mut literals = HashSet::new();
        for node in &tree.nodes[tree.nodes.all()] {
            if sources
                .source_of(node.span)
                .is_some_and(|it| matches!(it.origin, SourceKind::File(_)))
            {
                literals.extend(literal(node, sources));
            }
        }
        literals
    }
}

fn literal(node: &Node, sources: &Sources<'_>) -> Option<Value> {
    Some(match node.expr {
        Expr::Null => Value::Null,
        Expr::Bool(value) => value.into(),
        Expr::Int(Packed(value)) => value.into(),
        Expr::Float(Packed(value)) => value.into(),
        Expr::String(text) => sources.text(text).into(),
        _ => return None,
    })
}

/// What is not data, such as a function, is given as `null`.
fn raw(store: &mut Store<'_>, item: Item, depth: usize) -> Eval<Value> {
    Ok(match item.val {
        Val::Bool(value) => value.into(),
        Val::Int(Packed(value)) => value.into(),
        Val::Float(Packed(value)) => value.into(),
        Val::String(text) | Val::Loose(text) => {
            store.budget.export_bytes(text.len())?;
            store.sources.text(text).into()
        }
        Val::List(items) => {
            store.open_list(items, depth)?;
            let mut elements = Vec::new();
            for id in items.ids() {
                let element = store.items[id];
                elements.push(stack::descend(|| raw(store, element, depth + 1))?);
            }
            Value::List(elements)
        }
        Val::Tuple(tuple) => {
            store.count_tuple(tuple, depth)?;
            let mut map = Map::new();
            for key in store.exported_keys(tuple)? {
                match store.read(key) {
                    Ok(item) => {
                        let value = stack::descend(|| raw(store, item, depth + 1))?;
                        map.insert(store.key_text(key).into(), value);
                    }
                    Err(fault) if fault.is_limit() => return Err(fault),
                    Err(_) => {}
                }
            }
            Value::Tuple(map)
        }
        Val::Null | Val::Function(_) | Val::Type(_) | Val::Union(_) => Value::Null,
    })
}
