//! Checks values against their keys' types, and tuples for their required keys.

mod assertions;
mod conform;
mod mismatch;
mod remedy;
mod types;
mod unions;
mod validate;

pub(super) use types::{TYPES, type_names};
pub(crate) use types::{Type, integer_bounds};

pub(crate) use remedy::Remedy;

use super::tuples::{Cell, CellRow, Definition};
use super::{Eval, Item, Key, Store, Tuple, Val};
use crate::arena::{Arena, Id, Table};
use crate::syntax::{Expr, Link, Node, Operation, Operator};

/// The tuple `inner` under the tuple type `schema`, as in `db : Db = { … }`. It is lazy: each key
/// is checked against its type when it is read.
#[derive(Clone, Copy)]
pub(in crate::eval) struct Contract {
    inner: Id<Tuple>,
    schema: Id<Tuple>,
    /// The checked values, one for each definition.
    cells: Id<Cell>,
}

#[derive(Default)]
pub(super) struct Schemas {
    contracts: Arena<Contract>,
    assertions: assertions::AssertionResults,
    /// The types that are the same in every tuple, such as `int`, so that each is evaluated once.
    fixed: Arena<Item>,
    fixed_of_node: Table<Node, Id<Item>>,
}

/// The declaration that a value is being held to.
#[derive(Clone, Copy)]
struct Requirement {
    declaration: Key,
    /// False for a value that a later layer overrides. Only that layer reads it, through `base`,
    /// and may be about to add the required keys.
    wants_required_keys: bool,
}

impl Store<'_> {
    fn earlier_typed(&self, key: Key) -> Option<Id<Definition>> {
        self.earlier(key, |it| it.typed).map(|it| it.definition)
    }

    #[inline]
    fn declared_type(&mut self, declaration: Key) -> Eval {
        match self.fixed_type(declaration) {
            Some(fixed) => Ok(fixed),
            None => self.evaluate_type(declaration),
        }
    }

    #[inline]
    fn fixed_type(&self, declaration: Key) -> Option<Item> {
        let fixed = self.schemas.fixed_of_node.get(self.member(declaration).type_expr?)?;
        Some(self.schemas.fixed[fixed])
    }

    fn evaluate_type(&mut self, declaration: Key) -> Eval {
        let Key { tuple, definition } = declaration;
        let member = *self.member(declaration);
        let declared = self.evaluate_once(tuple, CellRow::Type, definition, member.type_expr)?;
        if let Some(node) = member.type_expr
            && matches!(declared.val, Val::Type(_) | Val::Union(_))
            && self.is_fixed(node)
        {
            self.schemas.fixed_of_node.insert(node, self.schemas.fixed.push(declared));
        }
        self.require_type(declared).map_err(|fault| {
            fault.related(member.declaration(&self.tree), "used as a schema here")
        })?;
        Ok(declared)
    }

    /// Whether `node`, which has been evaluated, is the same in every tuple: standard names and
    /// literals, or a union of those.
    fn is_fixed(&self, node: Id<Node>) -> bool {
        let is_simple = |node: Id<Node>| match self.tree.nodes[node].expr {
            Expr::Name(reference) => self.is_standard(reference),
            expr => matches!(expr, Expr::Null) || self.constant(node).is_some(),
        };
        let Expr::Chain { head, links } = self.tree.nodes[node].expr else {
            return is_simple(node);
        };
        let is_member = |link: &Link| match link.operation {
            Operation::Binary(Operator::Union, member) => is_simple(member),
            _ => false,
        };
        is_simple(head) && self.tree.links[links].iter().all(is_member)
    }

    /// Whether each schema in `tuple` is a fixed type that has been evaluated. So it is in most
    /// uses of a template but the first.
    fn has_only_fixed_types(&self, tuple: Id<Tuple>) -> bool {
        for layer in self.tuple(tuple).layers.ids() {
            let members = self.tree.literals[self.layer(layer).literal].members;
            for member in &self.tree.members[members] {
                if member.type_expr.is_some_and(|it| self.schemas.fixed_of_node.get(it).is_none()) {
                    return false;
                }
            }
        }
        true
    }

    /// The tuple type that `tuple` is seen under.
    pub(in crate::eval) fn type_of_view(&self, tuple: Id<Tuple>) -> Option<Id<Tuple>> {
        self.tuple(tuple).contract.map(|it| self.schemas.contracts[it].schema)
    }

    /// The types that all layers give the key.
    pub(crate) fn types_of(&mut self, key: Key) -> Eval<Vec<Item>> {
        let mut types = Vec::new();
        let mut next = self.definition(key).typed;
        while let Some(definition) = next {
            types.push(self.declared_type(Key { definition, ..key })?);
            next = self.earlier_typed(Key { definition, ..key });
        }
        Ok(types)
    }
}
