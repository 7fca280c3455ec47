//! Finds a name that a renamed key or variable would collide with. There are four ways:
//!
//! - under some input, a tuple has both the key and another that has the new name
//! - such a tuple is asked for the new name, as in `has(t, 'new')`
//! - a use of the key would find another declaration of the new name first
//! - a use of another declaration of the new name would find the key first

use crate::arena::Id;
use crate::ide::flow::Flow;
use crate::ide::references::{References, Stack};
use crate::ide::{FileRange, LoadedFile, Workspace};
use crate::source::Span;
use crate::syntax::{Context, Enclosure, Expr, Name, NameUse, Node, Use, for_each_use};

/// A declaration of the old name, and a place that would collide with it if it had the new one.
struct Collision {
    old: Span,
    new: Span,
}

impl Workspace {
    /// Where the new name stands that `references` would collide with, in the load of `stack`.
    pub(super) fn first_collision(
        &self,
        stack: &Stack,
        references: &References,
        new: &str,
    ) -> Option<FileRange> {
        let mut loaded = self.load_with(&stack.root, &stack.siblings)?;
        loaded.walk_all_files(&references.name);
        let old = loaded.store.intern(&references.name);
        let new = loaded.store.intern(new);
        for collision in loaded.collisions(old, new) {
            if let Some(declaration) = loaded.canonical_range(collision.old)
                && references.declarations.contains(&declaration)
                && let Some(at) = loaded.canonical_range(collision.new)
            {
                return Some(at);
            }
        }
        None
    }
}

impl LoadedFile {
    /// For all declarations of `old`, whether or not they are the key to be renamed.
    fn collisions(&mut self, old: Name, new: Name) -> Vec<Collision> {
        let mut keys = self.store.keys_in_one_tuple(old, new);
        keys.extend(
            Flow::of(&self.store).map(|flow| flow.collisions(old, new)).unwrap_or_default(),
        );
        let mut collisions: Vec<_> =
            keys.into_iter().map(|(old, new)| Collision { old, new }).collect();
        let store = &self.store;
        for file in &store.files {
            for_each_use(&store.tree, &store.sources, file.root, &mut |used| {
                if let Use::Node(node, context) = used {
                    collisions.extend(self.collision_at_inherit(node, context, old, new));
                }
                let Use::Name(used) = used else { return };
                if used.text == store.name_text(new) {
                    for declaration in self.declarations_on_the_way(&used, new, old) {
                        collisions.push(Collision { old: declaration, new: used.span });
                    }
                } else if used.text == store.name_text(old)
                    && let Some(own) = used.declaration.and_then(|it| self.span_of(it))
                {
                    for declaration in self.declarations_on_the_way(&used, old, new) {
                        collisions.push(Collision { old: own, new: declaration });
                    }
                }
            });
        }
        collisions
    }

    /// `inherit old` becomes `old = new`, which would read a key `new` of the same braces.
    fn collision_at_inherit(
        &self,
        node: Id<Node>,
        context: Context<'_>,
        old: Name,
        new: Name,
    ) -> Option<Collision> {
        let tree = &self.store.tree;
        let Expr::Tuple(literal) = tree.nodes[node].expr else { return None };
        let members = &tree.members[tree.literals[literal].members];
        let member = |name| Some(members[tree.position_of(literal, name)?]);
        let Expr::Inherit(_) = tree.nodes[member(old)?.value?].expr else { return None };
        let (_, outer) =
            tree.resolve(Some(old), self.store.name_text(old), context.enclosures())?;
        Some(Collision { old: self.span_of(outer)?, new: member(new)?.key })
    }

    /// The declarations of `other` from `used` outwards, up to the scope that declares its `own`.
    fn declarations_on_the_way(&self, used: &NameUse<'_>, own: Name, other: Name) -> Vec<Span> {
        let mut passed = Vec::new();
        for enclosure in used.context.enclosures() {
            passed.extend(self.declared_by(enclosure, other));
            if self.declared_by(enclosure, own).is_some() {
                break;
            }
        }
        passed
    }

    fn declared_by(&self, enclosure: Enclosure, name: Name) -> Option<Span> {
        let text = self.store.name_text(name);
        let (_, declaration) =
            self.store.tree.resolve(Some(name), text, [enclosure].into_iter())?;
        self.span_of(declaration)
    }
}
