//! Checks that formatting has not changed what a file says.

use std::mem::discriminant;

use crate::arena::Id;
use crate::spelling::is_text_block;
use crate::stack;
use crate::syntax::{Expr, Kind, Literal, Node, View};

/// Whether both have the same tokens and comments in the same order, and these make the same tree.
pub(super) fn says_the_same(old: &View<'_>, new: &View<'_>) -> bool {
    tokens(old).eq(tokens(new)) && Trees { old, new }.same_node(old.root, new.root)
}

fn tokens<'a>(view: &'a View<'_>) -> impl Iterator<Item = &'a str> {
    view.lexemes.iter().filter_map(|lexeme| {
        let text = &view.text[lexeme.range.clone()];
        match lexeme.kind {
            Kind::Space | Kind::Semicolon | Kind::Comma => None,
            Kind::Comment => Some(text.trim_end()),
            // Its indent may change, so its value is compared in the tree.
            Kind::String if is_text_block(text) => text.get(..3),
            _ => Some(text),
        }
    })
}

/// Names, numbers and operators are not compared here, since the tokens show them.
struct Trees<'a> {
    old: &'a View<'a>,
    new: &'a View<'a>,
}

impl Trees<'_> {
    fn same_node(&self, old: Id<Node>, new: Id<Node>) -> bool {
        let (old_children, new_children) =
            (self.old.tree.children(old), self.new.tree.children(new));
        stack::descend(|| {
            self.same_expr(self.old.tree.nodes[old].expr, self.new.tree.nodes[new].expr)
                && old_children.len() == new_children.len()
                && old_children.iter().zip(&new_children).all(|(&a, &b)| self.same_node(a, b))
        })
    }

    fn same_expr(&self, old: Expr, new: Expr) -> bool {
        match (old, new) {
            (Expr::String(old), Expr::String(new)) => {
                self.old.sources.text(old) == self.new.sources.text(new)
            }
            (Expr::Chain { links: old, .. }, Expr::Chain { links: new, .. }) => {
                let old = self.old.tree.links[old].iter().map(|it| discriminant(&it.operation));
                let new = self.new.tree.links[new].iter().map(|it| discriminant(&it.operation));
                old.eq(new)
            }
            (Expr::Tuple(old), Expr::Tuple(new)) => self.same_members(old, new),
            _ => discriminant(&old) == discriminant(&new),
        }
    }

    fn same_members(&self, old: Id<Literal>, new: Id<Literal>) -> bool {
        let old = &self.old.tree.members[self.old.tree.literals[old].members];
        let new = &self.new.tree.members[self.new.tree.literals[new].members];
        old.len() == new.len()
            && old.iter().zip(new).all(|(old, new)| {
                self.same_if_any(old.type_expr, new.type_expr)
                    && self.same_if_any(old.value, new.value)
            })
    }

    fn same_if_any(&self, old: Option<Id<Node>>, new: Option<Id<Node>>) -> bool {
        match (old, new) {
            (Some(old), Some(new)) => self.same_node(old, new),
            _ => old.is_none() && new.is_none(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Limits;

    #[test]
    fn it_sees_what_white_space_and_separators_change() {
        let pairs = [
            ("a = [b, c]", "a = [b c]"),
            ("a = t.l(0) + 1", "a = t.l (0) + 1"),
            ("a = b; c", "a = b c"),
            ("a = 1 # c", "# c\na = 1"),
            ("a = '''\n  x\n  '''", "a = '''\n  x\n'''"),
        ];
        for (a, b) in pairs {
            let [a, b] = [a, b].map(|it| View::new(it, &Limits::new()).ok().unwrap());
            assert!(says_the_same(&a, &a) && !says_the_same(&a, &b), "{}", a.text);
        }
    }
}
