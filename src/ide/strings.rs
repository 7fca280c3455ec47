//! What can be read from string literals without evaluating them.

use crate::arena::Id;
use crate::syntax::{Expr, Node, Placeholder, TemplatePart, Tree, next_template_part};

/// The literals that `node` chooses from, if it is a string or an `if` of nothing but strings.
pub(super) fn written_strings(tree: &Tree, node: Id<Node>) -> Option<Vec<Id<Node>>> {
    let (mut strings, mut pending) = (Vec::new(), vec![node]);
    while let Some(node) = pending.pop() {
        match tree.nodes[node].expr {
            Expr::String(_) => strings.push(node),
            Expr::If { then, otherwise, .. } => pending.extend([otherwise, then]),
            _ => return None,
        }
    }
    Some(strings)
}

/// Takes a literal's source and not its value, in which escapes and indentation have moved the
/// placeholders.
pub(super) fn placeholders_in(literal: &str) -> Vec<Placeholder> {
    let mut placeholders = Vec::new();
    let mut offset = 0;
    while offset < literal.len() {
        let Ok((piece, next)) = next_template_part(literal, offset) else {
            offset += 1;
            continue;
        };
        let is_unicode_escape = !literal.starts_with('r') && literal[..offset].ends_with("\\u");
        if let TemplatePart::Placeholder(placeholder) = piece
            && !is_unicode_escape
        {
            placeholders.push(placeholder);
        }
        offset = next;
    }
    placeholders
}
