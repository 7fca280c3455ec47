//! The outline of a file.

use std::ops::Range;
use std::path::Path;

use super::Workspace;
use crate::arena::Id;
use crate::error::printable;
use crate::syntax::{Expr, Member, Node, View};
use crate::{Limits, stack};

const LONGEST_NAME: usize = 200;
/// A client's JSON parser may refuse more.
const DEEPEST: usize = 32;

pub(crate) struct Symbol {
    pub(crate) name: String,
    pub(crate) kind: SymbolKind,
    pub(crate) key: Range<usize>,
    pub(crate) whole: Range<usize>,
    pub(crate) children: Vec<Symbol>,
}

#[derive(Clone, Copy)]
pub(crate) enum SymbolKind {
    Tuple,
    List,
    Other,
}

impl Workspace {
    pub(crate) fn symbols(&self, file: &Path) -> Option<Vec<Symbol>> {
        let text = self.text(file)?;
        let view = View::new(&text, &Limits::new()).ok()?;
        Some(inside(&view, view.root, 0))
    }
}

fn inside(view: &View<'_>, node: Id<Node>, depth: usize) -> Vec<Symbol> {
    stack::descend(|| match view.tree.nodes[node].expr {
        Expr::Tuple(_) if depth >= DEEPEST => Vec::new(),
        Expr::Tuple(literal) => {
            view.tree.literals[literal].members.ids().map(|it| symbol(view, it, depth)).collect()
        }
        _ => view.tree.children(node).into_iter().flat_map(|it| inside(view, it, depth)).collect(),
    })
}

fn symbol(view: &View<'_>, id: Id<Member>, depth: usize) -> Symbol {
    let (member, leaf) = (view.tree.members[id], view.tree.members[view.tree.leaf(id)]);
    let key = member.key.start()..leaf.key.end();
    let entry =
        view.entry_at(key.start).map(|(block, position)| block.entries[position].range.clone());
    let children = leaf.value.map(|it| inside(view, it, depth + 1)).unwrap_or_default();
    let end = [entry.map(|it| it.end), children.last().map(|it| it.whole.end)]
        .into_iter()
        .flatten()
        .fold(key.end, usize::max);
    let kind = match leaf.value.map(|it| view.tree.nodes[it].expr) {
        Some(Expr::List(_) | Expr::Comprehension { .. }) => SymbolKind::List,
        Some(Expr::Tuple(_) | Expr::Computed(_)) => SymbolKind::Tuple,
        _ if !children.is_empty() => SymbolKind::Tuple,
        _ => SymbolKind::Other,
    };
    Symbol {
        name: printable(&view.text[key.clone()], LONGEST_NAME),
        kind,
        whole: key.start..end,
        key,
        children,
    }
}
