//! What every export does on entering a list or a tuple: it counts, and it validates.

use crate::arena::{Id, Run};
use crate::eval::{Eval, Item, Key, Keys, Store, Tuple, Val};
use crate::syntax::{Expr, Node, Operation, Operator, Prefix};

/// Which values of a tuple the caller is going to read. With `skip_capitalized`, only those may be
/// evaluated to tell whether they are templates.
#[derive(Clone, Copy)]
pub(crate) enum WillRead<'a> {
    Everything,
    /// The fields of a struct.
    Fields(&'a [&'a str]),
    NamesOnly,
}

impl Store<'_> {
    /// `depth` counts the lists and tuples around this one.
    #[inline]
    pub(crate) fn open_list(&mut self, items: Run<Item>, depth: usize) -> Eval<()> {
        self.budget.export_depth(depth)?;
        self.budget.export_nodes(items.len())
    }

    #[inline]
    pub(crate) fn open_tuple(&mut self, tuple: Id<Tuple>, depth: usize) -> Eval<Keys> {
        let keys = self.count_tuple(tuple, depth)?;
        self.validate_to_export(tuple)?;
        Ok(keys)
    }

    /// As [`open_tuple`](Self::open_tuple), for a caller that validates the tuple itself.
    #[inline]
    pub(crate) fn count_tuple(&mut self, tuple: Id<Tuple>, depth: usize) -> Eval<Keys> {
        self.budget.export_depth(depth)?;
        self.budget.export_tuple()?;
        let keys = self.keys(tuple)?;
        self.budget.export_nodes(keys.most_left())?;
        Ok(keys)
    }

    #[inline(always)]
    pub(crate) fn next_exported(
        &mut self,
        keys: &mut Keys,
        will_read: WillRead<'_>,
    ) -> Option<Key> {
        loop {
            let key = self.next_key(keys)?;
            if self.is_exported_to(key, will_read) {
                return Some(key);
            }
        }
    }

    /// Whether `skip_capitalized` hides the key.
    #[cold]
    pub(in crate::eval) fn is_skipped_template(
        &mut self,
        key: Key,
        will_read: WillRead<'_>,
    ) -> bool {
        if !self.key_text(key).starts_with(char::is_uppercase) {
            return false;
        }
        let value = self.key_member(key).value;
        if let Some(is_tuple) = value.and_then(|node| self.is_plainly_tuple(node)) {
            return is_tuple;
        }
        match will_read {
            WillRead::Fields(fields) if !fields.contains(&self.key_text(key)) => true,
            WillRead::NamesOnly => value.is_some_and(|node| self.names_template(node)),
            _ => self.read(key).is_ok_and(|item| matches!(item.val, Val::Tuple(_))),
        }
    }

    /// Whether `node` gives a tuple, by its text alone. `None` where only evaluation can tell.
    fn is_plainly_tuple(&self, node: Id<Node>) -> Option<bool> {
        match self.tree.nodes[node].expr {
            Expr::Tuple(_) | Expr::Computed(_) | Expr::Dotted { .. } => Some(true),
            Expr::Name(_) | Expr::Inherit(_) | Expr::Prefix(Prefix::Include, _) => None,
            Expr::If { then, otherwise, .. } => {
                let first = crate::stack::descend(|| self.is_plainly_tuple(then))?;
                self.is_plainly_tuple(otherwise).filter(|second| *second == first)
            }
            Expr::Chain { head, links } => match self.tree.links[links].last()?.operation {
                Operation::Binary(Operator::Juxtapose, last) => {
                    // `len { … }` is no tuple, and `lib.Service { … }` is.
                    let is_call = matches!(self.tree.nodes[head].expr, Expr::Name(_))
                        && links.len() == 1
                        && !self.names_template(head);
                    let ends_in_braces = matches!(self.tree.nodes[last].expr, Expr::Tuple(_));
                    if ends_in_braces && !is_call { Some(true) } else { None }
                }
                Operation::Binary(Operator::And | Operator::Or, _)
                | Operation::Field(_)
                | Operation::Call(_) => None,
                Operation::Binary(..) => Some(false),
            },
            _ => Some(false),
        }
    }

    /// Whether `node` is an include, a composition, or a name that is capitalized itself.
    fn names_template(&self, node: Id<Node>) -> bool {
        let name = match self.tree.nodes[node].expr {
            Expr::Prefix(Prefix::Include, _) => return true,
            Expr::Name(it) | Expr::Inherit(it) => self.tree.references[it].0,
            Expr::Chain { head, links } => {
                match self.tree.links[links].last().map(|it| it.operation) {
                    Some(Operation::Field(name)) => name,
                    Some(Operation::Binary(Operator::Juxtapose, last)) => {
                        return matches!(self.tree.nodes[last].expr, Expr::Tuple(_))
                            || crate::stack::descend(|| self.names_template(head));
                    }
                    _ => return false,
                }
            }
            _ => return false,
        };
        self.name_text(name).starts_with(char::is_uppercase)
    }
}
