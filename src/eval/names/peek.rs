//! Finds out about values and types for the warnings, with no effect that anyone can see.
//!
//! It takes what the load has evaluated, and beyond that follows only names, keys, tuples and
//! unions. It calls no function, reads no file or variable, and marks no key as read. Where that
//! is not enough, the answer is `None`. It fails only at a limit.

use super::{Referent, Scope};
use crate::arena::{Id, Run};
use crate::collections::LeanMap;
use crate::eval::tuples::{Cell, CellRow, Layer};
use crate::eval::{Eval, Item, Key, Store, Val};
use crate::source::Span;
use crate::syntax::{Expr, Link, Member, Name, Node, Operation, Operator};

#[derive(Default)]
pub(crate) struct Peek {
    /// In place of the cells, which stay as they are. One in progress is `None`, which ends a cycle.
    cells: LeanMap<Id<Cell>, Option<Item>>,
    /// A literal has the same keys in every instance of its template, so one tuple will do.
    replaced_literals: LeanMap<Id<Node>, Option<Item>>,
}

#[derive(Clone, Copy)]
pub(crate) struct DeclaredType {
    pub(crate) item: Item,
    pub(crate) member: Id<Member>,
}

impl Peek {
    /// The key's value, unchecked.
    pub(crate) fn value(&mut self, store: &mut Store<'_>, key: Key) -> Eval<Option<Item>> {
        let Some(definition) = store.definition(key).valued else { return Ok(None) };
        let key = Key { definition, ..key };
        let node = store.member(key).value.filter(|_| !store.definition(key).is_change);
        self.cell(store, key, CellRow::Value, node)
    }

    /// The value that the definition `key` replaces, of which only the keys can be relied on.
    /// Changes to it that were never evaluated are left out.
    pub(crate) fn replaced(&mut self, store: &mut Store<'_>, key: Key) -> Eval<Option<Item>> {
        let Some(mut below) = store.earlier(key, |it| it.valued) else { return Ok(None) };
        while store.definition(below).is_change
            && store.evaluated_value(below).is_none()
            && let Some(earlier) = store.earlier(below, |it| it.valued)
        {
            store.budget.spend(1)?;
            below = earlier;
        }
        let is_literal = |node: &Id<Node>| matches!(store.tree.nodes[*node].expr, Expr::Tuple(_));
        let literal = store.member(below).value.filter(is_literal);
        let Some(node) = literal.filter(|_| store.evaluated_value(below).is_none()) else {
            return self.value(store, below);
        };
        if let Some(&known) = self.replaced_literals.get(&node) {
            return Ok(known);
        }
        let scope = store.scope_of(below.tuple, below.definition);
        let item = self.node(store, node, scope)?;
        self.replaced_literals.insert(node, item);
        Ok(item)
    }

    /// Those of the key's types that can be told.
    pub(crate) fn types(&mut self, store: &mut Store<'_>, key: Key) -> Eval<Vec<DeclaredType>> {
        let mut types = Vec::new();
        let mut next = store.definition(key).typed.map(|definition| Key { definition, ..key });
        while let Some(typed) = next {
            store.budget.spend(1)?;
            let (member, node) = (store.member_id(typed), store.member(typed).type_expr);
            if let Some(item) = self.cell(store, typed, CellRow::Type, node)? {
                types.push(DeclaredType { item, member });
            }
            next = store.earlier(typed, |it| it.typed);
        }
        Ok(types)
    }

    fn cell(
        &mut self,
        store: &mut Store<'_>,
        key: Key,
        row: CellRow,
        node: Option<Id<Node>>,
    ) -> Eval<Option<Item>> {
        let cell = store.cell(key.tuple, row, key.definition);
        if let Some(outcome) = store.outcome(cell) {
            return Ok(outcome.ok());
        }
        let Some(node) = node else { return Ok(None) };
        if let Some(&known) = self.cells.get(&cell) {
            return Ok(known);
        }
        self.cells.insert(cell, None);
        let scope = store.scope_of(key.tuple, key.definition);
        let outcome = self.node(store, node, scope);
        match outcome {
            Ok(item) => self.cells.insert(cell, item),
            Err(_) => self.cells.remove(&cell),
        };
        outcome
    }

    fn node(&mut self, store: &mut Store<'_>, node: Id<Node>, scope: Scope) -> Eval<Option<Item>> {
        if let Some(item) = store.constant(node) {
            return Ok(Some(item));
        }
        let Node { expr, span } = store.tree.nodes[node];
        store.nested(span, |store| match expr {
            Expr::Null => Ok(Some(Val::Null.at(span))),
            Expr::Name(reference) => {
                let name = store.tree.references[reference].0;
                self.name(store, name, scope, span)
            }
            Expr::Inherit(reference) => {
                let (name, outside) = (store.tree.references[reference].0, store.parent(scope));
                self.name(store, name, outside, span)
            }
            Expr::Tuple(literal) => {
                store.instantiate(&[Layer::new(literal, scope)], span).map(Some)
            }
            // As much of a list as a type needs.
            Expr::List(elements) if elements.len() == 1 => {
                let only = store.tree.elements[elements.start()];
                let Some(element) = self.node(store, only, scope)? else { return Ok(None) };
                store.budget.allocate::<Item>(1)?;
                Ok(Some(Val::List(store.items.extend([element])).at(span)))
            }
            Expr::If { condition, then, otherwise } => {
                match self.node(store, condition, scope)?.map(|it| it.val) {
                    Some(Val::Bool(true)) => self.node(store, then, scope),
                    Some(Val::Bool(false)) => self.node(store, otherwise, scope),
                    _ => Ok(None),
                }
            }
            Expr::Chain { head, links } => self.chain(store, head, links, scope, span),
            _ => Ok(None),
        })
    }

    fn name(
        &mut self,
        store: &mut Store<'_>,
        name: Name,
        scope: Scope,
        at: Span,
    ) -> Eval<Option<Item>> {
        match store.peek_at_name(name, scope, at)? {
            Some(Referent::Key(key)) => self.value(store, key),
            Some(Referent::Value(item)) => Ok(Some(item)),
            None => Ok(None),
        }
    }

    /// Keys, and then either a composition or a union: `lib.Db { … }`, `'a' | 'b'`.
    fn chain(
        &mut self,
        store: &mut Store<'_>,
        head: Id<Node>,
        links: Run<Link>,
        scope: Scope,
        at: Span,
    ) -> Eval<Option<Item>> {
        let Some(first) = self.node(store, head, scope)? else { return Ok(None) };
        let mut operands = vec![first];
        let mut joined_by = None;
        for link in links.ids() {
            store.budget.spend(1)?;
            let next = match store.tree.links[link].operation {
                Operation::Field(name) if joined_by.is_none() => {
                    let tuple = operands.pop().and_then(|it| it.val.as_tuple());
                    let key = tuple.and_then(|tuple| store.find(tuple, name));
                    let Some(key) = key else { return Ok(None) };
                    self.value(store, key)?
                }
                Operation::Binary(operator @ (Operator::Juxtapose | Operator::Union), right)
                    if joined_by.is_none_or(|it| it == operator) =>
                {
                    joined_by = Some(operator);
                    self.node(store, right, scope)?
                }
                _ => None,
            };
            let Some(next) = next else { return Ok(None) };
            operands.push(next);
        }
        match joined_by {
            None => Ok(operands.pop()),
            Some(Operator::Union) => union_of(store, &operands, at).map(Some),
            Some(_) => {
                let mut tuples = Vec::new();
                for operand in &operands {
                    let Val::Tuple(tuple) = operand.val else { return Ok(None) };
                    tuples.push(tuple);
                }
                store.compose(&tuples, at).map(Some)
            }
        }
    }
}

fn union_of(store: &mut Store<'_>, operands: &[Item], at: Span) -> Eval {
    let mut members = Vec::new();
    for operand in operands {
        if let Val::Union(inner) = operand.val {
            store.budget.allocate::<Item>(inner.len())?;
            members.extend_from_slice(&store.items[inner]);
        } else {
            store.budget.allocate::<Item>(1)?;
            members.push(*operand);
        }
    }
    Ok(Val::Union(store.items.extend(members)).at(at))
}

impl Store<'_> {
    /// What `name` means in `scope`. It does not count as looked up.
    pub(crate) fn peek_at_name(
        &mut self,
        name: Name,
        scope: Scope,
        at: Span,
    ) -> Eval<Option<Referent>> {
        let Some(binding) = self.resolve(name, scope) else { return Ok(None) };
        self.follow(binding, scope, at).map(Some)
    }

    /// The key's unchecked value, if the load has computed one. A scalar literal is not computed.
    pub(crate) fn evaluated_value(&self, key: Key) -> Option<Item> {
        let valued = self.definition(key).valued?;
        self.outcome(self.cell(key.tuple, CellRow::Value, valued))?.ok()
    }
}
