//! Whether two texts say the same.

use std::mem::discriminant;

use crate::arena::Id;
use crate::spelling::is_text_block;
use crate::stack;
use crate::syntax::{Expr, Kind, Member, Node, View};

/// The same tokens and comments in the same order, which make the same tree.
pub(super) fn is_same(a: &View<'_>, b: &View<'_>) -> bool {
    tokens(a).eq(tokens(b)) && same_shape(a, a.root, b, b.root)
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

fn same_shape(a: &View<'_>, x: Id<Node>, b: &View<'_>, y: Id<Node>) -> bool {
    let is_alike = match (a.tree.nodes[x].expr, b.tree.nodes[y].expr) {
        (Expr::String(x), Expr::String(y)) => a.sources.text(x) == b.sources.text(y),
        (Expr::Chain { links: x, .. }, Expr::Chain { links: y, .. }) => {
            let [x, y] = [&a.tree.links[x], &b.tree.links[y]]
                .map(|links| links.iter().map(|it| discriminant(&it.operation)));
            x.eq(y)
        }
        (Expr::Tuple(x), Expr::Tuple(y)) => {
            let [x, y] =
                [(a, x), (b, y)].map(|(it, id)| &it.tree.members[it.tree.literals[id].members]);
            let parts = |it: &Member| [it.type_expr, it.value];
            x.len() == y.len()
                && x.iter().flat_map(parts).zip(y.iter().flat_map(parts)).all(|pair| match pair {
                    (Some(x), Some(y)) => stack::descend(|| same_shape(a, x, b, y)),
                    (x, y) => x.is_none() && y.is_none(),
                })
        }
        (x, y) => discriminant(&x) == discriminant(&y),
    };
    let (x, y) = (a.tree.children(x), b.tree.children(y));
    is_alike
        && x.len() == y.len()
        && x.into_iter().zip(y).all(|(x, y)| stack::descend(|| same_shape(a, x, b, y)))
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
            assert!(is_same(&a, &a) && !is_same(&a, &b), "{}", a.text);
        }
    }
}
