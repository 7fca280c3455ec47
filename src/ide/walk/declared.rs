//! What types and the JSON Schema say of an expression, which holds also where it has no value.

use super::Walker;
use crate::arena::{Id, Run};
use crate::eval::{Item, Scope, Val};
use crate::ide::occurrence::Declared;
use crate::syntax::{Declaration, Expr, Name, Node, Operation, Operator, PathStep};

/// How many expressions are looked at for one answer, by way of aliases such as `inherit db`.
const MOST_VISITS: usize = 32;

impl Walker<'_> {
    pub(super) fn declared(&mut self, node: Id<Node>, scope: Scope) -> Declared {
        self.declared_within(node, scope, &mut { MOST_VISITS })
    }

    pub(super) fn declared_of_name(&mut self, name: Name, scope: Scope) -> Declared {
        self.declared_of_name_within(name, scope, &mut { MOST_VISITS })
    }

    fn declared_within(&mut self, node: Id<Node>, scope: Scope, visits: &mut usize) -> Declared {
        if *visits == 0 {
            return Declared::default();
        }
        *visits -= 1;
        let Node { expr, span } = self.tree().nodes[node];
        match expr {
            Expr::Name(reference) => {
                self.declared_of_name_within(self.tree().references[reference].0, scope, visits)
            }
            Expr::Inherit(reference) => {
                let outside = self.loaded.store.parent(scope);
                self.declared_of_name_within(self.tree().references[reference].0, outside, visits)
            }
            Expr::If { then, otherwise, .. } => {
                let mut declared = self.declared_within(then, scope, visits);
                declared.types.extend(self.declared_within(otherwise, scope, visits).types);
                declared
            }
            Expr::Chain { head, links } if links.len() <= *visits => {
                let mut declared = self.declared_within(head, scope, visits);
                for (position, id) in links.ids().enumerate() {
                    declared = match self.tree().links[id].operation {
                        Operation::Field(name) => {
                            let before = Run::new(links.start(), position);
                            let object =
                                self.loaded.probe(|it| it.chain(head, before, scope, span));
                            self.declared_of_key(object, &declared, name)
                        }
                        operation => self.declared_after(&declared, operation),
                    };
                }
                declared
            }
            _ => Declared::default(),
        }
    }

    fn declared_of_name_within(
        &mut self,
        name: Name,
        scope: Scope,
        visits: &mut usize,
    ) -> Declared {
        let store = &mut self.loaded.store;
        let declaration = store.declaration_of(name, scope);
        let (literal, member) = match declaration {
            Some(Declaration::Member(literal, member)) => (literal, store.tree.members[member]),
            Some(Declaration::Variable(clause)) => {
                return self.variables.get(&clause).cloned().unwrap_or_default();
            }
            Some(Declaration::Base(literal) | Declaration::Itself(literal)) => {
                return self.braces.get(&literal).cloned().unwrap_or_default();
            }
            None => return Declared::default(),
        };
        let home = store.scope_of_enclosing(literal, scope);
        let tuple = store.tuple_of(home).map(|tuple| Val::Tuple(tuple).at(member.key));
        let braces = self.braces.get(&literal).cloned().unwrap_or_default();
        let mut declared = self.declared_of_key(tuple, &braces, name);
        if declared.types.is_empty()
            && let Some(value) = member.value
        {
            let alias = self.declared_within(value, home, visits);
            let is_inherit = matches!(self.tree().nodes[value].expr, Expr::Inherit(_));
            declared = if is_inherit { alias } else { Declared { types: alias.types, ..declared } };
        }
        declared
    }

    /// For `object.name`, where `outer` is what is declared of `object`.
    pub(super) fn declared_of_key(
        &mut self,
        object: Option<Item>,
        outer: &Declared,
        name: Name,
    ) -> Declared {
        let owner = object.and_then(|object| object.val.as_tuple());
        let mut types = self.loaded.types_of_key(owner, &outer.types, name);
        let in_types = self.loaded.keys_in_types(&outer.types, name);
        // With `Db = { pool = { min : int } }`, the nested braces say which keys `db.pool` has.
        for &key in &in_types {
            let value = self.loaded.probe(|store| store.read_unchecked(key)).flatten();
            types.extend(value.filter(|value| value.val.as_tuple().is_some()));
        }
        let store = &mut self.loaded.store;
        let key = owner.and_then(|tuple| store.find(tuple, name)).or(in_types.first().copied());
        let mut path = outer.path_to(PathStep::Key(store.name_text(name).into()));
        if key.is_some_and(|key| store.is_private(key)) {
            path = None;
        }
        Declared { types, path, key: key.map(|key| (store.key_member(key).key, 0)) }
    }

    pub(super) fn declared_of_element(&self, list: &Declared, index: usize) -> Declared {
        let list_types = self.loaded.alternatives(&list.types);
        Declared {
            types: list_types.into_iter().filter_map(|it| self.element(it, 0)).collect(),
            path: list.path_to(PathStep::Index(index)),
            key: list.key.map(|(key, depth)| (key, depth + 1)),
        }
    }

    /// For an operation that is no `.key`.
    pub(super) fn declared_after(&self, left: &Declared, operation: Operation) -> Declared {
        match operation {
            // A list is indexed, and a tuple keeps its keys when it is composed.
            Operation::Call(_) | Operation::Binary(Operator::Juxtapose, _) => {
                let mut types = self.declared_of_element(left, 0).types;
                let alternatives = self.loaded.alternatives(&left.types).into_iter();
                let is_composed = match operation {
                    Operation::Binary(_, right) => {
                        matches!(self.tree().nodes[right].expr, Expr::Tuple(_) | Expr::If { .. })
                    }
                    _ => false,
                };
                types.extend(alternatives.filter(|it| is_composed && it.val.as_tuple().is_some()));
                Declared { types, ..Declared::default() }
            }
            Operation::Binary(Operator::Or | Operator::Arithmetic(_), _) => {
                Declared { types: left.types.clone(), ..Declared::default() }
            }
            _ => Declared::default(),
        }
    }
}
