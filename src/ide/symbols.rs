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
        Some(symbols_in(&view, view.root, 0))
    }
}

fn symbols_in(view: &View<'_>, node: Id<Node>, depth: usize) -> Vec<Symbol> {
    stack::descend(|| match view.tree.nodes[node].expr {
        Expr::Tuple(_) if depth >= DEEPEST => Vec::new(),
        Expr::Tuple(literal) => {
            view.tree.literals[literal].members.ids().map(|it| symbol(view, it, depth)).collect()
        }
        _ => view
            .tree
            .children(node)
            .into_iter()
            .flat_map(|it| symbols_in(view, it, depth))
            .collect(),
    })
}

fn symbol(view: &View<'_>, id: Id<Member>, depth: usize) -> Symbol {
    let tree = &view.tree;
    // For a dotted key, the member of its last step has the value.
    let leaf = tree.members[tree.leaf(id)];
    let key = tree.members[id].key.start()..leaf.key.end();
    let children = match leaf.value {
        Some(value) => symbols_in(view, value, depth + 1),
        None => Vec::new(),
    };
    let mut end = key.end;
    if let Some((block, position)) = view.entry_at(key.start) {
        end = end.max(block.entries[position].range.end);
    }
    if let Some(last) = children.last() {
        end = end.max(last.whole.end);
    }
    let kind = match leaf.value.map(|value| tree.nodes[value].expr) {
        Some(Expr::List(_) | Expr::Comprehension { .. }) => SymbolKind::List,
        Some(Expr::Tuple(_) | Expr::Computed(_)) => SymbolKind::Tuple,
        _ if !children.is_empty() => SymbolKind::Tuple,
        _ => SymbolKind::Other,
    };
    let name = printable(&view.text[key.clone()], LONGEST_NAME);
    Symbol { name, kind, whole: key.start..end, key, children }
}
