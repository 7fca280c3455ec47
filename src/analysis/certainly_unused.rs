//! Which keys are unused for certain, although a load has failed before it had evaluated all.
//!
//! What did not run might have read a key by its name, or by getting hold of the whole tuple, as
//! `values db` or `other = db` do. So a key counts only if no expression has its name, and none
//! could have its tuple or one around that.

use crate::arena::{Id, Run};
use crate::collections::{LeanMap, LeanSet};
use crate::de::{FieldAccesses, Load, Mentions, Unused};
use crate::eval::{Item, Key, Store, Val};
use crate::stack;
use crate::syntax::{
    Expr, Link, Node, Operation, Operator, PathStep, Prefix, Role, Use, for_each_use, parse_path,
};

pub(crate) fn certainly_unused(load: &mut Load<'_>) -> Vec<Unused> {
    let mut unused = load.unused();
    if unused.is_empty() {
        return unused;
    }
    let store = &mut load.store;
    store.budget.renew();
    let mentions = Mentions::new(store, FieldAccesses::All);
    let uses = WholeUses::new(store);
    unused.retain(|it| {
        uses.unshared_key(store, load.root, it.path()).is_some_and(|key| !mentions.has(store, key))
    });
    unused
}

/// What the expressions take whole, and not only to read one key of it or to compose onto it.
#[derive(Default)]
struct WholeUses {
    names: LeanSet<String>,
    /// Whether `self`, `base` or a computed template for `fmt` lets an expression at any tuple.
    reaches_anything: bool,
    /// How often each path is included. `None` stands for the paths that are computed.
    includes: LeanMap<Option<String>, usize>,
}

impl WholeUses {
    fn new(store: &Store<'_>) -> Self {
        let mut uses = Self::default();
        let mut partly_used = LeanSet::new();
        for file in &store.files {
            for_each_use(&store.tree, &store.sources, file.root, &mut |found| match found {
                Use::Node(node, _) => match store.tree.nodes[node].expr {
                    Expr::Chain { head, links } => {
                        if links.first().is_some_and(|link| takes_a_part(store, link)) {
                            partly_used.insert(head);
                        }
                        uses.add_keys(store, links);
                    }
                    Expr::Name(it) if !partly_used.contains(&node) => {
                        uses.add_name(store.name_text(store.tree.references[it].0));
                    }
                    Expr::Prefix(Prefix::Include, path) => {
                        *uses.includes.get_or_default(string_at(store, path)) += 1;
                    }
                    _ => {}
                },
                Use::Name(name) if name.role == Role::Inherited => uses.add_name(name.text),
                Use::Key(name) => uses.add_name(name),
                _ => {}
            });
        }
        uses
    }

    fn add_name(&mut self, name: &str) {
        self.reaches_anything |= matches!(name, "self" | "base" | "fmt");
        self.names.insert(name.into());
    }

    /// Adds the `b` of `a.b`, but not that of `a.b.c`.
    fn add_keys(&mut self, store: &Store<'_>, mut links: Run<Link>) {
        while let Some(link) = links.pop_first() {
            if let Operation::Field(name) = store.tree.links[link].operation
                && !links.first().is_some_and(|next| takes_a_part(store, next))
            {
                self.names.insert(store.name_text(name).into());
            }
        }
    }

    /// The key at `path`, if that path is the only way to its tuple.
    fn unshared_key(&self, store: &mut Store<'_>, root: Item, path: &str) -> Option<Key> {
        if self.reaches_anything {
            return None;
        }
        let steps = parse_path(path).ok()?;
        let (PathStep::Key(last), way) = steps.split_last()? else { return None };
        let mut item = root;
        for step in way {
            item = match (item.val, step) {
                (Val::Tuple(tuple), PathStep::Key(name)) if !self.names.contains(name) => {
                    let key = store.find_text(tuple, name)?;
                    let value = store.key_member(key).value;
                    if !value.is_none_or(|node| self.makes_new_value(store, node)) {
                        return None;
                    }
                    store.read(key).ok()?
                }
                (Val::List(elements), PathStep::Index(index)) => {
                    store.items[elements.get(*index)?]
                }
                _ => return None,
            };
        }
        store.find_text(item.val.as_tuple()?, last)
    }

    /// Whether `node` makes its own tuples, and does not pass on those of another key.
    fn makes_new_value(&self, store: &Store<'_>, node: Id<Node>) -> bool {
        let is_new = |node| stack::descend(|| self.makes_new_value(store, node));
        match store.tree.nodes[node].expr {
            Expr::Tuple(_) | Expr::Computed(_) | Expr::Dotted { .. } => true,
            Expr::Null | Expr::Bool(_) | Expr::Int(_) | Expr::Float(_) | Expr::String(_) => true,
            Expr::List(elements) => store.tree.elements[elements].iter().all(|&it| is_new(it)),
            Expr::Comprehension { body, .. } => is_new(body),
            Expr::If { then, otherwise, .. } => is_new(then) && is_new(otherwise),
            Expr::Chain { links, .. } => {
                links.ids().next_back().is_some_and(|last| composes_braces(store, last))
            }
            Expr::Prefix(Prefix::Include, path) => {
                !self.includes.contains_key(&None)
                    && self.includes.get(&string_at(store, path)) == Some(&1)
            }
            _ => false,
        }
    }
}

/// Whether `link` reads one key of what stands before it, or composes onto that, or gives `fmt` a
/// template whose names can be seen.
fn takes_a_part(store: &Store<'_>, link: Id<Link>) -> bool {
    match store.tree.links[link].operation {
        Operation::Field(_) => true,
        Operation::Binary(Operator::Juxtapose, operand) => {
            composes_braces(store, link) || string_at(store, operand).is_some()
        }
        Operation::Call(arguments) => {
            store.tree.elements[arguments].first().is_some_and(|&it| string_at(store, it).is_some())
        }
        Operation::Binary(..) => false,
    }
}

fn composes_braces(store: &Store<'_>, link: Id<Link>) -> bool {
    matches!(
        store.tree.links[link].operation,
        Operation::Binary(Operator::Juxtapose, it) if matches!(store.tree.nodes[it].expr, Expr::Tuple(_))
    )
}

fn string_at(store: &Store<'_>, node: Id<Node>) -> Option<String> {
    let Expr::String(text) = store.tree.nodes[node].expr else { return None };
    Some(store.sources.text(text).into())
}
